// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>

#include "panel.h"

const char *request_header(struct evhttp_request *request, const char *name)
{
	return evhttp_find_header(evhttp_request_get_input_headers(request), name);
}

void reply_header(struct evhttp_request *request, const char *name, const char *value)
{
	evhttp_add_header(evhttp_request_get_output_headers(request), name, value);
}

void reply_send(struct evhttp_request *request, int status, const char *type)
{
	reply_header(request, "Content-Type", type);
	reply_header(request, "Cache-Control", "no-store");
	reply_header(request, "X-Content-Type-Options", "nosniff");
	reply_header(request, "Cross-Origin-Resource-Policy", "same-origin");
	reply_header(request, "Content-Security-Policy",
		     "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'");
	/* libevent would send the body. */
	if (evhttp_request_get_command(request) == EVHTTP_REQ_HEAD)
		evbuffer_drain(evhttp_request_get_output_buffer(request), SIZE_MAX);
	evhttp_send_reply(request, status, NULL, NULL);
}

void reply_json(struct evhttp_request *request, int status, struct json_object *body)
{
	evbuffer_add_printf(evhttp_request_get_output_buffer(request), "%s\n", json_text(body));
	json_object_put(body);
	reply_send(request, status, "application/json");
}

void reply_error(struct evhttp_request *request, int status, const char *format, ...)
{
	struct json_object *body = json_root();
	char text[512];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	json_add_string(body, "error", text);
	reply_json(request, status, body);
}
