// SPDX-License-Identifier: GPL-2.0
/* The target tcp://HOST[:PORT]: a Modbus TCP server in place of a bus. */
#include <errno.h>
#include <netdb.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "adu.h"
#include "clock.h"
#include "rtuctl.h"

#define MODBUS_PORT	502
/* Longer than a gateway takes to give up on a unit, so that we hear its verdict. */
#define TIMEOUT_US	5000000

struct tcp_target {
	struct target target;
	int fd;
	uint16_t transaction;
	size_t len;
	uint8_t input[ADU_MAX];
};

/* Returns false at the deadline. */
static bool wait_for(int fd, short events, uint64_t deadline_ns)
{
	uint64_t now_ns = rtu_now_ns();

	return now_ns < deadline_ns &&
	       poll(&(struct pollfd){ .fd = fd, .events = events }, 1,
		    (deadline_ns - now_ns) / NS_PER_MS + 1) > 0;
}

static int connect_to(int fd, const struct addrinfo *address, uint32_t timeout_us)
{
	socklen_t size = sizeof(int);
	int code;

	if (connect(fd, address->ai_addr, address->ai_addrlen) && errno != EINPROGRESS)
		return -errno;
	if (!wait_for(fd, POLLOUT, rtu_now_ns() + timeout_us * NS_PER_US))
		return -ETIMEDOUT;
	return getsockopt(fd, SOL_SOCKET, SO_ERROR, &code, &size) ? -errno : -code;
}

static int open_socket(const char *url)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV };
	char host[RTU_HOST_SIZE], service[6];
	const char *where = url + strlen(TCP_SCHEME);
	struct addrinfo *found;
	int code, fd = -1;
	uint16_t port;

	if (strchr(where, ',') || rtu_net_endpoint(where, 0, host, &port) <= 0)
		exit(fail_usage("%s: write it like tcp://192.0.2.1:502 or tcp://[2001:db8::1]", url));

	snprintf(service, sizeof(service), "%u", port ?: MODBUS_PORT);
	code = getaddrinfo(host, service, &hints, &found);
	if (code)
		return rtu_fail(EHOSTUNREACH, "%s: %s; check the name", url, gai_strerror(code));

	for (const struct addrinfo *a = found; a && fd < 0; a = a->ai_next) {
		fd = socket(a->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
		code = fd < 0 ? errno : -connect_to(fd, a, TIMEOUT_US);
		if (code && fd >= 0) {
			close(fd);
			fd = -1;
		}
	}
	freeaddrinfo(found);
	if (fd < 0)
		return rtu_fail(code, "%s: %m; check the address, and that the server runs", url);
	return fd;
}

/* A server is trusted no more than a line: the reply must fit the request. */
static enum mbrtu_result judge(const struct mbrtu_request *request, const struct adu *reply)
{
	const uint8_t *pdu = request->pdu;
	size_t bytes, count = adu_get16(pdu + 3);

	/* Some servers answer as unit 0 or 255, whatever was asked. */
	if ((reply->pdu[0] & 0x7f) != pdu[0] ||
	    (reply->unit != request->unit && reply->unit != 0 && reply->unit != 255))
		return MBRTU_RESULT_MISMATCH;
	if (reply->pdu[0] & 0x80)
		return reply->len == 2 ? MBRTU_RESULT_EXCEPTION : MBRTU_RESULT_LENGTH;
	if (request->flags & MBRTU_REQUEST_RAW)
		return MBRTU_RESULT_OK;

	switch (pdu[0]) {
	case 1 ... 4:
		bytes = pdu[0] <= 2 ? (count + 7) / 8 : 2 * count;
		if (reply->len != 2 + bytes || reply->pdu[1] != bytes)
			return MBRTU_RESULT_LENGTH;
		break;
	case 5: case 6: case 15: case 16:
		if (reply->len != 5 || memcmp(reply->pdu, pdu, 5))
			return MBRTU_RESULT_MISMATCH;
		break;
	case 22:
		if (reply->len != request->len || memcmp(reply->pdu, pdu, reply->len))
			return MBRTU_RESULT_MISMATCH;
		break;
	}
	return MBRTU_RESULT_OK;
}

/* Returns the size of the frame that starts tcp->input, or 0 at the deadline. */
static int receive(struct tcp_target *tcp, struct adu *reply, uint64_t deadline_ns)
{
	int size;

	while (!(size = adu_parse_mbap(tcp->input, tcp->len, reply))) {
		ssize_t got;

		if (!wait_for(tcp->fd, POLLIN, deadline_ns))
			return 0;
		got = read(tcp->fd, tcp->input + tcp->len, sizeof(tcp->input) - tcp->len);
		if (got <= 0)
			return rtu_fail(ECONNRESET, "%s: the server closed the connection; %s",
					tcp->target.name, "it may be full, or not allow this client");
		tcp->len += got;
	}
	if (size < 0)
		return rtu_fail(EPROTO, "%s: the reply is not Modbus TCP; check the port",
				tcp->target.name);
	return size;
}

static int try_once(struct tcp_target *tcp, struct mbrtu_request *request)
{
	const struct adu adu = { request->pdu, request->len, ++tcp->transaction, request->unit };
	uint64_t start_ns = rtu_now_ns();
	uint8_t frame[ADU_MAX];
	struct adu reply;
	int size = adu_build_mbap(&adu, frame);

	if (send(tcp->fd, frame, size, MSG_NOSIGNAL) != size)
		return rtu_fail(ECONNRESET, "%s: the connection is lost", tcp->target.name);
	request->tries++;
	request->result = MBRTU_RESULT_TIMEOUT;

	/* Late replies to earlier tries are passed over. */
	while (request->result == MBRTU_RESULT_TIMEOUT) {
		size = receive(tcp, &reply, start_ns + request->timeout_us * NS_PER_US);
		if (size <= 0)
			return size;
		if (reply.transaction == adu.transaction) {
			request->result = judge(request, &reply);
			request->len = reply.len;
			request->reply_us = (rtu_now_ns() - start_ns) / NS_PER_US;
			memcpy(request->pdu, reply.pdu, reply.len);
		}
		tcp->len -= size;
		memmove(tcp->input, tcp->input + size, tcp->len);
	}
	return 0;
}

static int transact(struct target *target, struct mbrtu_request *request)
{
	unsigned int retries = request->flags & MBRTU_REQUEST_RETRIES ? request->retries : 0;
	int err;

	request->timeout_us = request->timeout_us ?: TIMEOUT_US;
	request->tries = 0;
	do
		err = try_once((struct tcp_target *)target, request);
	while (!err && request->result == MBRTU_RESULT_TIMEOUT && retries--);

	request->time_ns = rtu_now_ns();
	if (request->result != MBRTU_RESULT_OK && request->result != MBRTU_RESULT_EXCEPTION)
		request->len = 0;
	return err;
}

static void close_target(struct target *target)
{
	close(((struct tcp_target *)target)->fd);
	free(target);
}

struct target *tcp_target_open(const char *url)
{
	struct tcp_target *tcp;
	int fd = open_socket(url);

	if (fd < 0)
		return NULL;
	tcp = need_memory(calloc(1, sizeof(*tcp)));
	tcp->fd = fd;
	tcp->target = (struct target){ .name = url, .transact = transact, .close = close_target };
	return &tcp->target;
}
