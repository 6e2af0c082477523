// SPDX-License-Identifier: GPL-2.0
/*
 * A connection. Whatever happens to it, serve() runs: it takes requests, sends
 * replies and decides what to wait for. Only serve() ends a client, so no line
 * ever loses one in mid-step.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <event2/buffer.h>

#include "clock.h"
#include "daemon.h"
#include "gateway.h"
#include "log.h"

#define INPUT_SIZE	1024
#define OUTPUT_HIGH	4096	/* unsent bytes at which we stop taking requests */
/*
 * A client that has closed its side may still listen, or may have given up. In
 * that case its writes must not happen much later.
 */
#define LINGER_NS	NS_PER_S
#define NEVER		UINT64_MAX

struct client {
	LIST_ENTRY(client) all;
	struct gateway *gateway;
	char name[PEER_NAME_SIZE];
	int fd;
	struct event *readable, *writable, *timer;
	uint64_t active_ns;	/* of its last whole request, or our last reply */
	uint64_t timer_ns;
	bool ended;		/* nothing more will be read */
	struct jobs jobs;	/* oldest first */
	unsigned int job_count;
	struct evbuffer *output;
	size_t input_len;
	uint8_t input[INPUT_SIZE];
	struct flow flows[];	/* one a line */
};

static void reply(struct client *client, const struct adu *adu)
{
	uint8_t frame[ADU_MAX];

	if (!client->gateway->rtu_frames)
		evbuffer_add(client->output, frame, adu_build_mbap(adu, frame));
	else if (adu->unit)	/* as on a serial line, unit 0 is never answered */
		evbuffer_add(client->output, frame, adu_build_rtu(adu, frame));
}

static void refuse(struct client *client, const struct adu *request, enum exception code)
{
	const uint8_t pdu[] = { request->pdu[0] | EXCEPTION_FLAG, code };

	reply(client, &(struct adu){ pdu, sizeof(pdu), request->transaction, request->unit });
}

void job_answer(struct job *job, const uint8_t *pdu, size_t len)
{
	struct client *client = job->client;

	if (client) {
		reply(client, &(struct adu){ pdu, len, job->transaction, job->asked });
		TAILQ_REMOVE(&client->jobs, job, of_client);
		client->job_count--;
		client->active_ns = rtu_now_ns();
		event_active(client->writable, EV_WRITE, 0);
	}
	free(job);
}

void job_refuse(struct job *job, enum exception code)
{
	const uint8_t pdu[] = { job->pdu[0] | EXCEPTION_FLAG, code };

	job_answer(job, pdu, sizeof(pdu));
}

static void forward(struct client *client, const struct adu *request, const struct route *route)
{
	struct job *job = daemon_need(malloc(sizeof(*job) + request->len));
	struct flow *flow = client->flows;

	while (flow->line != route->line)
		flow++;
	*job = (struct job){
		.client = client,
		.flow = flow,
		.deadline_ns = client->active_ns + client->gateway->queue_timeout_ns,
		.transaction = request->transaction,
		.asked = request->unit,
		.unit = route->unit,
		.len = request->len,
	};
	memcpy(job->pdu, request->pdu, request->len);
	TAILQ_INSERT_TAIL(&client->jobs, job, of_client);
	client->job_count++;
	line_enqueue(job);
}

static void handle(struct client *client, const struct adu *request)
{
	const struct gateway *gateway = client->gateway;
	const struct route *route = &gateway->routes[request->unit];
	uint8_t pdu[MBRTU_PDU_MAX];
	size_t len;

	if (!route->line || !route->line->link.bus) {
		refuse(client, request, PATH_UNAVAILABLE);
		return;
	}
	len = cache_answer(route->line, route->unit, request, gateway->max_age_ns, pdu);
	if (len)
		reply(client, &(struct adu){ pdu, len, request->transaction, request->unit });
	else if (!request->pdu[0] || request->pdu[0] & EXCEPTION_FLAG)
		refuse(client, request, ILLEGAL_FUNCTION);
	else if (client->job_count >= gateway->queue)
		refuse(client, request, SERVER_BUSY);
	else
		forward(client, request, route);
}

static void end_input(struct client *client, uint64_t now_ns)
{
	struct job *job;

	client->ended = true;
	TAILQ_FOREACH(job, &client->jobs, of_client) {
		if (job->deadline_ns != NEVER && job->deadline_ns > now_ns + LINGER_NS)
			job->deadline_ns = now_ns + LINGER_NS;
	}
}

/* RTU frames have no transaction number, so they are answered one by one. */
static bool takes_requests(const struct client *client)
{
	return evbuffer_get_length(client->output) < OUTPUT_HIGH &&
	       !(client->gateway->rtu_frames && client->job_count);
}

/* Returns false if it stopped for lack of bytes. */
static bool take_requests(struct client *client, uint64_t now_ns)
{
	bool rtu = client->gateway->rtu_frames;
	struct adu request;
	size_t used = 0;
	int size = 1;

	while (size > 0 && takes_requests(client)) {
		size = (rtu ? adu_parse_rtu_request : adu_parse_mbap)(client->input + used,
								      client->input_len - used,
								      &request);
		if (size > 0) {
			used += size;
			client->active_ns = now_ns;
			handle(client, &request);
		}
	}
	if (size < 0) {
		/* To look for the next frame would be to guess, and a guess may be a write. */
		log_limited("%s: closed, because it sent what is not %s; check 'protocol'",
			    client->name, rtu ? "an RTU frame" : "Modbus TCP");
		used = client->input_len;
		end_input(client, now_ns);
	}
	client->input_len -= used;
	memmove(client->input, client->input + used, client->input_len);
	return size > 0;
}

/* Returns the next deadline. */
static uint64_t expire_jobs(struct client *client, uint64_t now_ns)
{
	struct job *job, *next;

	for (job = TAILQ_FIRST(&client->jobs); job; job = next) {
		next = TAILQ_NEXT(job, of_client);
		if (job->deadline_ns == NEVER)
			continue;
		if (job->deadline_ns > now_ns)
			return job->deadline_ns;
		if (line_withdraw(job))
			job_refuse(job, SERVER_BUSY);
		else
			job->deadline_ns = NEVER;
	}
	return NEVER;
}

static void client_close(struct client *client)
{
	while (!TAILQ_EMPTY(&client->jobs)) {
		struct job *job = TAILQ_FIRST(&client->jobs);

		TAILQ_REMOVE(&client->jobs, job, of_client);
		if (line_withdraw(job))
			free(job);
		else
			job->client = NULL;
	}
	log_debug("%s: closed", client->name);
	LIST_REMOVE(client, all);
	client->gateway->client_count--;
	event_free(client->readable);
	event_free(client->writable);
	event_free(client->timer);
	evbuffer_free(client->output);
	close(client->fd);
	free(client);
}

static bool passing(void)
{
	return errno == EAGAIN || errno == EINTR;
}

static void wait_for(struct event *event, bool wanted)
{
	if (wanted)
		event_add(event, NULL);
	else
		event_del(event);
}

/* Returns false when the client is done with. */
static bool step(struct client *client, short what, uint64_t now_ns)
{
	uint64_t idle_ns = client->gateway->idle_timeout_ns, wake_ns;
	bool more, unsent;

	if (what & EV_READ) {
		ssize_t got = read(client->fd, client->input + client->input_len,
				   INPUT_SIZE - client->input_len);

		if (got < 0 && !passing())
			return false;
		if (got > 0)
			client->input_len += got;
		client->ended |= !got;
	}

	more = take_requests(client, now_ns);
	if (client->ended)
		end_input(client, now_ns);
	wake_ns = expire_jobs(client, now_ns);
	if (evbuffer_get_length(client->output) &&
	    evbuffer_write(client->output, client->fd) < 0 && !passing())
		return false;

	/* Requests that were held back go on in the next round, after other clients. */
	unsent = evbuffer_get_length(client->output) || (more && takes_requests(client));
	if (!client->job_count) {
		if (client->ended && !unsent)
			return false;
		if (idle_ns)
			wake_ns = client->active_ns + idle_ns;
		if (wake_ns <= now_ns)
			return false;
	}

	wait_for(client->readable, !client->ended && client->input_len < INPUT_SIZE);
	wait_for(client->writable, unsent);
	/* A timer that is early does no harm, and moving it for each request would cost. */
	if (what & EV_TIMEOUT)
		client->timer_ns = NEVER;
	if (wake_ns < client->timer_ns) {
		struct timeval span = clock_timeval(wake_ns - now_ns);

		client->timer_ns = wake_ns;
		evtimer_add(client->timer, &span);
	}
	return true;
}

static void serve(evutil_socket_t fd, short what, void *client)
{
	(void)fd;
	if (!step(client, what, rtu_now_ns()))
		client_close(client);
}

static bool admit(struct gateway *gateway, const struct sockaddr *peer)
{
	char name[PEER_NAME_SIZE];

	if (!listen_allows(gateway->section, peer))
		return false;
	if (gateway->client_count < rtu_section_uint(gateway->section, "max-clients"))
		return true;
	log_limited("%s: refused, because there are %u clients; raise 'max-clients'",
		    listen_name(peer, name), gateway->client_count);
	return false;
}

void client_accept(struct evconnlistener *listener, evutil_socket_t fd, struct sockaddr *peer,
		   int peer_size, void *arg)
{
	struct event_base *base = evconnlistener_get_base(listener);
	struct gateway *gateway = arg;
	struct client *client;

	(void)peer_size;
	if (!admit(gateway, peer)) {
		close(fd);
		return;
	}

	client = daemon_need(calloc(1, sizeof(*client) +
				       gateway->line_count * sizeof(struct flow)));
	client->gateway = gateway;
	client->fd = fd;
	client->active_ns = rtu_now_ns();
	client->output = daemon_need(evbuffer_new());
	client->readable = daemon_need(event_new(base, fd, EV_READ | EV_PERSIST, serve, client));
	client->writable = daemon_need(event_new(base, fd, EV_WRITE | EV_PERSIST, serve, client));
	client->timer = daemon_need(evtimer_new(base, serve, client));
	TAILQ_INIT(&client->jobs);
	for (size_t i = 0; i < gateway->line_count; i++) {
		client->flows[i].line = gateway->lines[i];
		TAILQ_INIT(&client->flows[i].waiting);
	}
	LIST_INSERT_HEAD(&gateway->clients, client, all);
	gateway->client_count++;
	log_debug("%s: connected", listen_name(peer, client->name));
	serve(fd, EV_TIMEOUT, client);
}

void client_close_all(struct gateway *gateway)
{
	while (!LIST_EMPTY(&gateway->clients))
		client_close(LIST_FIRST(&gateway->clients));
}
