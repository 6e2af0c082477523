// SPDX-License-Identifier: LGPL-2.1-or-later
/* The socket. Replies are read here, as libnl would drop their errno and extended ack. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include <netlink/genl/ctrl.h>
#include <rtu/address.h>
#include <rtu/error.h>

#include "netlink.h"

#define REQUEST_SIZE	16384

static int connect_session(struct rtu_session *session)
{
	int on = 1, ret;

	session->socket = nl_socket_alloc();
	if (!session->socket)
		return rtu_fail(ENOMEM, "%m");
	ret = genl_connect(session->socket);
	if (ret)
		return rtu_fail(EIO, "cannot open a netlink socket: %s", nl_geterror(ret));
	session->family = genl_ctrl_resolve(session->socket, MBRTU_FAMILY_NAME);
	if (session->family < 0)
		return rtu_fail(ENOENT, MODULE_MISSING);
	setsockopt(nl_socket_get_fd(session->socket), SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on));
	setsockopt(nl_socket_get_fd(session->socket), SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on));
	/* A dump ends without an ack; netlink_request() asks for one elsewhere. */
	nl_socket_disable_auto_ack(session->socket);
	return 0;
}

struct rtu_session *rtu_session_open(void)
{
	struct rtu_session *session = calloc(1, sizeof(*session));
	int ret = session ? connect_session(session) : rtu_fail(ENOMEM, "%m");

	if (!ret)
		return session;
	rtu_session_close(session);
	errno = -ret;
	return NULL;
}

void rtu_session_close(struct rtu_session *session)
{
	if (session)
		nl_socket_free(session->socket);
	free(session);
}

struct nl_msg *netlink_request(struct rtu_session *session, unsigned int cmd, int flags,
			       const char *bus)
{
	struct nl_msg *msg;

	if (bus && rtu_parse_bus_name(bus))
		return NULL;
	msg = nlmsg_alloc_size(REQUEST_SIZE);
	if (!msg) {
		rtu_fail(ENOMEM, "%m");
		return NULL;
	}
	genlmsg_put(msg, NL_AUTO_PORT, NL_AUTO_SEQ, session->family, 0, flags ?: NLM_F_ACK, cmd,
		    MBRTU_FAMILY_VERSION);
	if (bus)
		nla_put_string(msg, MBRTU_A_NAME, bus);
	return msg;
}

static ssize_t receive(struct rtu_session *session, int flags)
{
	struct sockaddr_nl from = { 0 };
	ssize_t len;

	do {
		socklen_t size = sizeof(from);

		len = recvfrom(nl_socket_get_fd(session->socket), session->buffer,
			       sizeof(session->buffer), flags | MSG_TRUNC, (void *)&from, &size);
	} while (len < 0 ? errno == EINTR : from.nl_pid != 0);
	if (len > (ssize_t)sizeof(session->buffer))
		return rtu_fail(EMSGSIZE, "netlink: %m");
	return len < 0 ? rtu_fail(errno, "netlink: %m") : len;
}

/* The verdict of an NLMSG_ERROR or NLMSG_DONE. */
static int verdict(struct nlmsghdr *header, const char *bus)
{
	int head = header->nlmsg_type == NLMSG_ERROR ? sizeof(struct nlmsgerr) : sizeof(int);
	int code = -*(int *)nlmsg_data(header);
	struct nlattr *text = NULL;

	if (code <= 0)
		return 0;
	if (header->nlmsg_flags & NLM_F_ACK_TLVS)
		text = nlmsg_find_attr(header, head, NLMSGERR_ATTR_MSG);
	if (code == EPERM && !text)
		return rtu_fail(code, "%s: changing a bus needs CAP_NET_ADMIN; run this as root", bus);
	if (code == EEXIST)
		return rtu_fail(code, "%s: there is a bus of this name already; change it with rtuctl bus set, or delete it",
				bus);
	if (code == ENODEV && (!text || strstr(nla_get_string(text), "bus")))
		return rtu_fail(code, "%s: there is no such bus; rtuctl status lists them", bus);
	if (text)
		return rtu_fail(code, "%s: %s", bus, nla_get_string(text));
	return rtu_fail(code, "%s: %m", bus);
}

/* Reads to the end even after a failure, so that the next call starts clean. */
static int collect(struct rtu_session *session, uint32_t seq, const char *bus,
		   struct rtu_records *replies)
{
	int ret = 0;

	for (;;) {
		struct nlmsghdr *header = (void *)session->buffer;
		int len = receive(session, 0);

		if (len < 0)
			return len;
		for (; nlmsg_ok(header, len); header = nlmsg_next(header, &len)) {
			if (header->nlmsg_seq != seq)
				continue;
			if (!ret && (header->nlmsg_flags & NLM_F_DUMP_INTR))
				ret = rtu_fail(EAGAIN, "%s: it keeps changing; try again", bus);
			if (header->nlmsg_type == NLMSG_ERROR || header->nlmsg_type == NLMSG_DONE)
				return verdict(header, bus) ?: ret;
			if (!ret && replies && header->nlmsg_type == session->family)
				ret = records_add(replies, header);
		}
	}
}

int netlink_call(struct rtu_session *session, struct nl_msg *msg, const char *bus,
		 struct rtu_records *replies)
{
	uint32_t seq;
	int ret;

	if (!msg)
		return -errno;
	ret = nl_send_auto(session->socket, msg);
	seq = nlmsg_hdr(msg)->nlmsg_seq;
	nlmsg_free(msg);
	if (ret < 0)
		return rtu_fail(EIO, "netlink: %s", nl_geterror(ret));
	return collect(session, seq, bus ?: MBRTU_FAMILY_NAME, replies);
}

int netlink_read_events(struct rtu_session *session, struct rtu_records *records)
{
	struct nlmsghdr *header = (void *)session->buffer;
	int len = receive(session, MSG_DONTWAIT), ret = 0;

	if (len < 0)
		return len;
	for (; !ret && nlmsg_ok(header, len); header = nlmsg_next(header, &len)) {
		if (header->nlmsg_type == session->family)
			ret = records_add(records, header);
	}
	return ret;
}
