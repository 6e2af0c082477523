/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_H
#define PANEL_H

#include <event2/buffer.h>
#include <event2/http.h>
#include <event2/keyvalq_struct.h>

#include "auth.h"
#include "health.h"
#include "listen.h"
#include "plant.h"
#include "trend.h"
#include "writer.h"

/* Those that libevent has no name for. */
#define HTTP_UNAUTHORIZED	401
#define HTTP_FORBIDDEN		403
#define HTTP_MEDIA_TYPE		415
#define HTTP_UNPROCESSABLE	422
#define HTTP_TOO_MANY		429
#define HTTP_BAD_GATEWAY	502
#define HTTP_GATEWAY_TIMEOUT	504

struct panel {
	const struct rtu_section *section;
	struct plant plant;
	struct health health;
	struct trends trends;
	struct auth auth;
	struct writer writer;
	struct listeners listeners;
	struct evhttp *http;
	int first_fd;		/* from here on, descriptors are connections */
};

/* A request that has passed the guards. */
struct call {
	struct panel *panel;
	struct evhttp_request *request;
	const struct sockaddr *peer;
	struct evkeyvalq query;
	struct json_object *body;	/* of a POST */
};

/* http.c. http_start() fails as librtu does; call http_stop() either way. */
int http_start(struct panel *panel, struct event_base *base);
void http_stop(struct panel *panel);

/* reply.c */
const char *request_header(struct evhttp_request *request, const char *name);
void reply_header(struct evhttp_request *request, const char *name, const char *value);
/* Sends what the request's output buffer holds. */
void reply_send(struct evhttp_request *request, int status, const char *type);
/* Frees @body. */
void reply_json(struct evhttp_request *request, int status, struct json_object *body);
void reply_error(struct evhttp_request *request, int status, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* page.c: false, with no reply, if the page has no such file. */
bool page_serve(struct evhttp_request *request, const char *path);

/* Each of these replies, now or later. */
void api_status(struct call *call);
void api_points(struct call *call);
void api_unlock(struct call *call);
void api_lock(struct call *call);
void api_write(struct call *call);
void metrics_serve(struct call *call);

#endif
