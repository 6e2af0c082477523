// SPDX-License-Identifier: GPL-2.0
/* /api/v1/session and /api/v1/write */
#include <stdio.h>
#include <string.h>

#include "clock.h"
#include "log.h"
#include "panel.h"

#define BEARER		"Bearer "
#define WRITES_OFF	"writes are off; set 'password-hash' in [panel]"

static const char *token_of(const struct call *call)
{
	const char *header = request_header(call->request, "Authorization") ?: "";

	return strncasecmp(header, BEARER, strlen(BEARER)) ? "" : header + strlen(BEARER);
}

static void ask_for_password(const struct call *call, const char *why)
{
	reply_header(call->request, "WWW-Authenticate", "Bearer");
	reply_error(call->request, HTTP_UNAUTHORIZED, "%s", why);
}

static void try_password(const struct call *call, const char *password)
{
	struct auth *auth = &call->panel->auth;
	char name[PEER_NAME_SIZE], seconds[12];
	struct json_object *body;
	unsigned int wait_s;
	const char *token = auth_unlock(auth, call->peer, password, &wait_s);

	if (token) {
		body = json_root();
		json_add_string(body, "token", token);
		json_add_uint(body, "lock_after_s", auth->lock_after_ns / NS_PER_S);
		reply_json(call->request, HTTP_OK, body);
	} else if (wait_s) {
		snprintf(seconds, sizeof(seconds), "%u", wait_s);
		reply_header(call->request, "Retry-After", seconds);
		reply_error(call->request, HTTP_TOO_MANY,
			    "too many wrong passwords; try again in %u s", wait_s);
	} else {
		log_limited("%s: wrong password", listen_name(call->peer, name));
		ask_for_password(call, "wrong password");
	}
}

void api_unlock(struct call *call)
{
	const char *password = writer_member(call->body, "password");

	if (!call->panel->auth.hash)
		reply_error(call->request, HTTP_FORBIDDEN, WRITES_OFF);
	else if (!password)
		reply_error(call->request, HTTP_BADREQUEST, "%s", rtu_error());
	else
		try_password(call, password);
}

void api_lock(struct call *call)
{
	auth_lock(&call->panel->auth, token_of(call));
	reply_json(call->request, HTTP_OK, json_root());
}

/* evhttp keeps a request until it is answered, even if its client has left. */
static void answer(void *request, enum write_result result, const char *error)
{
	static const int statuses[] = {
		[WRITE_ACCEPTED] = HTTP_OK,
		[WRITE_REFUSED] = HTTP_BAD_GATEWAY,
		[WRITE_UNKNOWN] = HTTP_GATEWAY_TIMEOUT,
		[WRITE_INVALID] = HTTP_UNPROCESSABLE,
		[WRITE_FORBIDDEN] = HTTP_FORBIDDEN,
		[WRITE_NOT_SENT] = HTTP_SERVUNAVAIL,
	};
	struct json_object *body = json_root();

	writer_add_result(body, result, error);
	reply_json(request, statuses[result], body);
}

static void start_write(const struct call *call)
{
	const char *name = writer_member(call->body, "point");
	const char *text = name ? writer_member(call->body, "value") : NULL;
	const struct rtu_point *point;
	char origin[PEER_NAME_SIZE];

	point = text ? rtu_points_find(call->panel->plant.points, name) : NULL;
	if (point)
		writer_add(&call->panel->writer, point, text, listen_name(call->peer, origin),
			   answer, call->request);
	else
		answer(call->request, WRITE_INVALID, rtu_error());
}

void api_write(struct call *call)
{
	if (!call->panel->auth.hash)
		answer(call->request, WRITE_FORBIDDEN, WRITES_OFF);
	else if (!auth_use(&call->panel->auth, token_of(call)))
		ask_for_password(call, "the panel is locked; give the password");
	else
		start_write(call);
}
