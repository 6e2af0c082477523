// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "clock.h"
#include "daemon.h"
#include "log.h"
#include "writer.h"

#define JOBS_MAX	64
#define WAIT_S		5	/* behind other writes */

struct write_job {
	TAILQ_ENTRY(write_job) all;
	struct writer *writer;
	const struct rtu_point *point;
	struct rtu_write *write;	/* NULL while it waits */
	struct event *event;
	writer_done_fn *done;
	void *arg;
	char *text, *origin;
};

static const char *const result_names[] = {
	[WRITE_ACCEPTED] = "accepted",
	[WRITE_REFUSED] = "refused",
	[WRITE_UNKNOWN] = "unknown",
	[WRITE_INVALID] = "invalid",
	[WRITE_FORBIDDEN] = "forbidden",
	[WRITE_NOT_SENT] = "not-sent",
};

static enum write_result result_of(int err)
{
	switch (-err) {
	case 0:
		return WRITE_ACCEPTED;
	case EREMOTEIO:
		return WRITE_REFUSED;
	case ETIMEDOUT:
		return WRITE_UNKNOWN;
	case EINVAL:
	case ERANGE:
		return WRITE_INVALID;
	case EROFS:
		return WRITE_FORBIDDEN;
	default:
		return WRITE_NOT_SENT;
	}
}

/* @err is 0, or comes with a message in rtu_error(). */
static void finish(struct write_job *job, int err)
{
	char *error = err ? daemon_need(strdup(rtu_error())) : NULL;
	enum write_result result = result_of(err);
	struct writer *writer = job->writer;

	/* Whatever may have reached a device is on record. */
	if (result <= WRITE_UNKNOWN || log_allowed())
		log_info("%s: %s = %s: %s%s%s", job->origin, rtu_point_name(job->point), job->text,
			 result_names[result], error ? ": " : "", error ?: "");

	TAILQ_REMOVE(&writer->jobs, job, all);
	writer->count--;
	event_free(job->event);
	rtu_write_free(job->write);
	job->done(job->arg, result, error);
	free(job->origin);
	free(job->text);
	free(job);
	free(error);
	event_active(writer->pump, EV_TIMEOUT, 0);
}

static void on_step(evutil_socket_t fd, short what, void *arg)
{
	struct write_job *job = arg;
	int err = rtu_write_step(job->write), timeout_ms;
	struct timeval span;

	(void)fd;
	(void)what;
	if (err != -EINPROGRESS) {
		finish(job, err);
		return;
	}
	timeout_ms = rtu_write_timeout_ms(job->write);
	span = clock_timeval(timeout_ms * NS_PER_MS);
	event_add(job->event, timeout_ms < 0 ? NULL : &span);
}

static void begin(struct write_job *job)
{
	job->write = rtu_write_start(job->point, job->text);
	if (!job->write) {
		finish(job, -errno);
		return;
	}
	event_del(job->event);
	event_assign(job->event, job->writer->base, rtu_write_fd(job->write), EV_READ, on_step,
		     job);
	on_step(-1, 0, job);
}

static bool is_next(const struct write_job *job)
{
	const struct write_job *other = TAILQ_FIRST(&job->writer->jobs);

	while (strcmp(rtu_point_slave(other->point), rtu_point_slave(job->point)))
		other = TAILQ_NEXT(other, all);
	return other == job;
}

static void on_pump(evutil_socket_t fd, short what, void *arg)
{
	struct writer *writer = arg;
	struct write_job *job, *next;

	(void)fd;
	(void)what;
	for (job = TAILQ_FIRST(&writer->jobs); job; job = next) {
		next = TAILQ_NEXT(job, all);
		if (!job->write && is_next(job))
			begin(job);
	}
}

static void on_late(evutil_socket_t fd, short what, void *job)
{
	(void)fd;
	(void)what;
	finish(job, rtu_fail(EBUSY, "earlier writes to the slave took over %d s; try again",
			     WAIT_S));
}

void writer_add(struct writer *writer, const struct rtu_point *point, const char *text,
		const char *origin, writer_done_fn *done, void *arg)
{
	struct write_job *job = daemon_need(malloc(sizeof(*job)));

	*job = (struct write_job){
		.writer = writer,
		.point = point,
		.event = daemon_need(evtimer_new(writer->base, on_late, job)),
		.done = done,
		.arg = arg,
		.text = daemon_need(strdup(text)),
		.origin = daemon_need(strdup(origin)),
	};
	TAILQ_INSERT_TAIL(&writer->jobs, job, all);
	evtimer_add(job->event, &(struct timeval){ .tv_sec = WAIT_S });
	if (++writer->count > JOBS_MAX)
		finish(job, rtu_fail(EBUSY, "%d writes are waiting already; slow down", JOBS_MAX));
	else
		event_active(writer->pump, EV_TIMEOUT, 0);
}

void writer_start(struct writer *writer, struct event_base *base)
{
	writer->base = base;
	writer->pump = daemon_need(evtimer_new(base, on_pump, writer));
	TAILQ_INIT(&writer->jobs);
}

void writer_stop(struct writer *writer)
{
	while (writer->count) {
		struct write_job *job = TAILQ_FIRST(&writer->jobs);

		finish(job, rtu_fail(job->write ? ETIMEDOUT : ECANCELED,
				     "the gateway was stopped before the device answered"));
	}
	daemon_free_event(writer->pump);
}

struct json_object *writer_parse(const void *data, size_t size)
{
	struct json_tokener *parser = daemon_need(json_tokener_new());
	struct json_object *request;

	json_tokener_set_flags(parser, JSON_TOKENER_STRICT | JSON_TOKENER_VALIDATE_UTF8);
	request = json_tokener_parse_ex(parser, size ? data : "", size);
	if (!json_object_is_type(request, json_type_object) ||
	    json_tokener_get_parse_end(parser) != size) {
		rtu_fail(EINVAL, "the request is not one JSON object in UTF-8");
		json_object_put(request);
		request = NULL;
	}
	json_tokener_free(parser);
	return request;
}

const char *writer_member(struct json_object *request, const char *key)
{
	struct json_object *member = json_object_object_get(request, key);
	const char *text = json_object_get_string(member);

	switch (json_object_get_type(member)) {
	case json_type_boolean:
		return json_object_get_boolean(member) ? "1" : "0";
	case json_type_double:	/* json-c keeps its spelling */
		return text;
	case json_type_int:
		/* json-c turns whatever lies past these into them. */
		if (json_object_get_uint64(member) != UINT64_MAX &&
		    json_object_get_int64(member) != INT64_MIN)
			return text;
		rtu_fail(EINVAL, "\"%s\" is too large for a JSON number; put it in quotes", key);
		return NULL;
	case json_type_string:
		if (strlen(text) == (size_t)json_object_get_string_len(member))
			return text;
		rtu_fail(EINVAL, "\"%s\" contains a NUL", key);
		return NULL;
	default:
		rtu_fail(EINVAL, "the request needs \"%s\", as a string or a number", key);
		return NULL;
	}
}

void writer_add_result(struct json_object *object, enum write_result result, const char *error)
{
	json_add_string(object, "result", result_names[result]);
	if (error)
		json_add_string(object, "error", error);
}
