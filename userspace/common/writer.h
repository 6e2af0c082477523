/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writes to points, asked for over a network. Those to one slave are carried out
 * in order, and none waits long enough to come as a surprise.
 */
#ifndef COMMON_WRITER_H
#define COMMON_WRITER_H

#include <sys/queue.h>

#include <event2/event.h>
#include <rtu/point.h>

#include "json_add.h"

enum write_result {
	WRITE_ACCEPTED,		/* by the device */
	WRITE_REFUSED,		/* by the device */
	WRITE_UNKNOWN,		/* it may or may not have happened */
	/* Nothing was written: */
	WRITE_INVALID,		/* the value, or the request */
	WRITE_FORBIDDEN,
	WRITE_NOT_SENT,		/* the bus or the slave is not ready */
};

/* @error is NULL if it was accepted. */
typedef void writer_done_fn(void *arg, enum write_result result, const char *error);

TAILQ_HEAD(write_jobs, write_job);

struct writer {
	struct event_base *base;
	struct event *pump;
	struct write_jobs jobs;
	unsigned int count;
};

void writer_start(struct writer *writer, struct event_base *base);
/* Reports on every write that is left. Takes a writer that was never started. */
void writer_stop(struct writer *writer);

/* @done is called exactly once, perhaps before this returns. @origin is for the log. */
void writer_add(struct writer *writer, const struct rtu_point *point, const char *text,
		const char *origin, writer_done_fn *done, void *arg);

/* These two read a request, and return NULL with a message for rtu_error() if it is wrong. */
struct json_object *writer_parse(const void *data, size_t size);
/* The member @key as text, which lives as long as @request. */
const char *writer_member(struct json_object *request, const char *key);

/* Adds "result" and, unless that is NULL, "error". */
void writer_add_result(struct json_object *object, enum write_result result, const char *error);

#endif
