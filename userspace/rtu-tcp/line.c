// SPDX-License-Identifier: GPL-2.0
/*
 * Shares a bus between clients. They take turns, a request at a time, and the
 * kernel gets only a few requests ahead: its queue is first come, first served.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "daemon.h"
#include "gateway.h"
#include "log.h"

/*
 * Requests in the kernel, of one client and to one unit: one on the line, and
 * one to follow it after t3.5. Requests to a dead unit thus cannot fill the queue.
 */
#define AHEAD	2

static bool may_write(const struct job *job)
{
	return job->pdu[0] > 4;
}

static void wake(struct line *line)
{
	event_active(line->pump, EV_TIMEOUT, 0);
}

void line_enqueue(struct job *job)
{
	struct flow *flow = job->flow;
	struct line *line = flow->line;

	if (TAILQ_EMPTY(&flow->waiting))
		TAILQ_INSERT_TAIL(&line->turns, flow, turn);
	TAILQ_INSERT_TAIL(&flow->waiting, job, of_flow);
	job->slot = -1;
	line->writes[job->unit] += may_write(job);
	wake(line);
}

static void leave_flow(struct line *line, struct job *job)
{
	TAILQ_REMOVE(&job->flow->waiting, job, of_flow);
	if (TAILQ_EMPTY(&job->flow->waiting))
		TAILQ_REMOVE(&line->turns, job->flow, turn);
}

/* Returns @job, of which the line then knows nothing. */
static struct job *let_go(struct line *line, struct job *job)
{
	line->writes[job->unit] -= may_write(job);
	if (job->slot < 0) {
		leave_flow(line, job);
		return job;
	}
	line->slots[job->slot] = NULL;
	line->submitted[job->unit]--;
	if (job->client)
		job->flow->submitted--;
	return job;
}

bool line_withdraw(struct job *job)
{
	struct line *line = job->flow->line;

	if (job->slot >= 0 && rtu_bus_cancel(line->link.bus, job->slot) < 0)
		return false;
	let_go(line, job);
	wake(line);
	return true;
}

static enum exception refusal(const struct job *job, int err)
{
	if (err == -EBADF)	/* read-only: the kernel knows which requests read */
		return ILLEGAL_FUNCTION;
	if (err == -EINVAL)
		return job->unit || may_write(job) ? ILLEGAL_VALUE : ILLEGAL_FUNCTION;
	return err == -EAGAIN || err == -ENOMEM ? SERVER_BUSY : PATH_UNAVAILABLE;
}

static void submit(struct line *line, struct job *job, int slot)
{
	struct mbrtu_request request = { .id = slot, .unit = job->unit, .len = job->len };
	struct flow *flow = job->flow;
	int err;

	memcpy(request.pdu, job->pdu, job->len);
	err = rtu_bus_submit(line->link.bus, &request);
	if (err < 0) {
		log_debug("%s", rtu_error());
		job_refuse(let_go(line, job), refusal(job, err));
		return;
	}

	leave_flow(line, job);
	job->slot = slot;
	line->slots[slot] = job;
	line->submitted[job->unit]++;
	flow->submitted++;
	if (!TAILQ_EMPTY(&flow->waiting)) {
		TAILQ_REMOVE(&line->turns, flow, turn);
		TAILQ_INSERT_TAIL(&line->turns, flow, turn);
	}
}

static struct job *next_in_turn(struct line *line)
{
	struct flow *flow;

	TAILQ_FOREACH(flow, &line->turns, turn) {
		struct job *job = TAILQ_FIRST(&flow->waiting);

		if (flow->submitted < AHEAD && line->submitted[job->unit] < AHEAD)
			return job;
	}
	return NULL;
}

static void on_pump(evutil_socket_t fd, short what, void *arg)
{
	struct line *line = arg;

	(void)fd;
	(void)what;
	for (int slot = 0; slot < MBRTU_QUEUE_MAX; slot++) {
		while (!line->slots[slot]) {
			struct job *job = next_in_turn(line);

			if (!job)
				return;
			submit(line, job, slot);
		}
	}
}

/* Nobody answers a broadcast, but a client waits for the reply that a write has. */
static size_t broadcast_reply_len(const struct job *job)
{
	return (job->pdu[0] == 15 || job->pdu[0] == 16) && job->len > 5 ? 5 : job->len;
}

static enum exception failure(const struct mbrtu_request *reply)
{
	if (reply->tries)
		return TARGET_SILENT;
	if (reply->result == MBRTU_RESULT_WRITES_DISABLED || reply->result == MBRTU_RESULT_IDENTITY)
		return ILLEGAL_FUNCTION;	/* which also means "in the wrong state for it" */
	return PATH_UNAVAILABLE;
}

static void on_events(struct link *link, uint32_t events)
{
	struct line *line = link->arg;
	struct mbrtu_request reply;

	(void)events;
	while (rtu_bus_reap(link->bus, &reply) >= 0) {
		struct job *job = let_go(line, line->slots[reply.id]);

		if (reply.len) {
			job_answer(job, reply.pdu, reply.len);
		} else if (reply.result == MBRTU_RESULT_OK) {
			job_answer(job, job->pdu, broadcast_reply_len(job));
		} else {
			log_debug("%s: unit %u: %s", line->name, job->unit,
				  rtu_result_text(reply.result));
			job_refuse(job, failure(&reply));
		}
	}
	wake(line);
}

/* What the kernel had may have been sent, and 0x0A would promise that it was not. */
static void refuse_all(struct line *line)
{
	for (int slot = 0; slot < MBRTU_QUEUE_MAX; slot++) {
		if (line->slots[slot])
			job_refuse(let_go(line, line->slots[slot]), TARGET_SILENT);
	}
	while (!TAILQ_EMPTY(&line->turns))
		job_refuse(let_go(line, TAILQ_FIRST(&TAILQ_FIRST(&line->turns)->waiting)),
			   PATH_UNAVAILABLE);
}

static void on_change(struct link *link, enum link_change change)
{
	if (change == LINK_DOWN)
		refuse_all(link->arg);
}

struct line *line_new(struct event_base *base, const char *name, bool read_only)
{
	struct line *line = daemon_need(calloc(1, sizeof(*line)));

	strcpy(line->name, name);
	TAILQ_INIT(&line->turns);
	line->pump = daemon_need(evtimer_new(base, on_pump, line));
	line->link = (struct link){
		.name = line->name,
		.flags = read_only ? 0 : RTU_OPEN_WRITE,
		.watch = MBRTU_EVENT_REPLY,
		.changed = on_change,
		.events = on_events,
		.arg = line,
	};
	link_start(&line->link, base);
	return line;
}

void line_free(struct line *line)
{
	link_stop(&line->link);
	refuse_all(line);
	event_free(line->pump);
	free(line);
}
