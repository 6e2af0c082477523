// SPDX-License-Identifier: GPL-2.0
/* The server: its limits, the guards that every request passes, and the routes. */
#include <arpa/inet.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include <event2/bufferevent.h>

#include "daemon.h"
#include "panel.h"

#define HTTP_PORT	8080
#define CONNECTIONS_MAX	128
#define HEADERS_MAX	16384
#define BODY_MAX	4096
#define IDLE_S		60	/* longer than a write may take */
#define JSON_TYPE	"application/json"

static const struct route {
	const char *path;
	enum evhttp_cmd_type method;
	void (*serve)(struct call *call);
} routes[] = {
	{ "/api/v1/status", EVHTTP_REQ_GET, api_status },
	{ "/api/v1/points", EVHTTP_REQ_GET, api_points },
	{ "/api/v1/session", EVHTTP_REQ_POST, api_unlock },
	{ "/api/v1/session", EVHTTP_REQ_DELETE, api_lock },
	{ "/api/v1/write", EVHTTP_REQ_POST, api_write },
	{ "/metrics", EVHTTP_REQ_GET, metrics_serve },
	{ }
};

/* @authority is HOST or HOST:PORT, as in a URL. */
static bool host_of(const char *authority, char host[RTU_HOST_SIZE])
{
	uint16_t port;

	return !strchr(authority, ',') && rtu_net_endpoint(authority, 0, host, &port) > 0;
}

static bool is_listed(const struct panel *panel, const char *host)
{
	const char *list = rtu_section_string(panel->section, "hosts") ?: "";
	char name[RTU_HOST_SIZE];
	uint16_t port;

	for (size_t i = 0; rtu_net_endpoint(list, i, name, &port) > 0; i++) {
		if (!strcasecmp(name, host))
			return true;
	}
	return false;
}

/* Any web site can point a name of its own at this machine, and would then be our origin. */
static bool is_our_name(const struct panel *panel, const char *authority)
{
	char host[RTU_HOST_SIZE], own[RTU_HOST_SIZE] = "";
	struct in6_addr address;
	size_t len;

	if (!host_of(authority, host))
		return false;
	gethostname(own, sizeof(own) - 1);
	len = strlen(own);
	return inet_pton(AF_INET, host, &address) == 1 || authority[0] == '[' ||
	       !strcasecmp(host, "localhost") || is_listed(panel, host) ||
	       (!strncasecmp(host, own, len) && (!host[len] || !strcasecmp(host + len, ".local")));
}

/* Programs send no origin. Behind a proxy it differs from the host, and must be listed. */
static bool is_our_origin(const struct panel *panel, struct evhttp_request *request)
{
	const char *origin = request_header(request, "Origin"), *authority;
	char host[RTU_HOST_SIZE];

	if (!origin)
		return true;
	authority = strstr(origin, "://");
	if (!authority)
		return false;
	authority += strlen("://");
	return !strcasecmp(authority, request_header(request, "Host") ?: "") ||
	       (host_of(authority, host) && is_listed(panel, host));
}

/* Returns why the request is refused, or NULL. */
static const char *refusal(const struct call *call)
{
	const char *host = request_header(call->request, "Host");

	if (!call->peer || !listen_allows(call->panel->section, call->peer))
		return "this address is not in 'allow' of [panel]";
	if (host && !is_our_name(call->panel, host))
		return "the panel does not know itself by this name; add it to 'hosts' of [panel]";
	if (!is_our_origin(call->panel, call->request))
		return "requests from other sites are refused";
	return NULL;
}

/* No form can send this type, and a script of another site would have to ask first. */
static bool read_body(struct call *call)
{
	struct evbuffer *input = evhttp_request_get_input_buffer(call->request);
	const char *type = request_header(call->request, "Content-Type") ?: "";

	if (strcspn(type, "; ") != strlen(JSON_TYPE) ||
	    strncasecmp(type, JSON_TYPE, strlen(JSON_TYPE))) {
		reply_error(call->request, HTTP_MEDIA_TYPE, "send Content-Type: " JSON_TYPE);
		return false;
	}
	call->body = writer_parse(evbuffer_pullup(input, -1), evbuffer_get_length(input));
	if (!call->body)
		reply_error(call->request, HTTP_BADREQUEST, "%s", rtu_error());
	return call->body;
}

static void serve(struct call *call, const struct route *route, const char *query)
{
	if (evhttp_parse_query_str(query ?: "", &call->query))
		reply_error(call->request, HTTP_BADREQUEST, "write the query as KEY=VALUE&...");
	else if (route->method != EVHTTP_REQ_POST || read_body(call))
		route->serve(call);
	evhttp_clear_headers(&call->query);
	json_object_put(call->body);
}

static void dispatch(struct call *call)
{
	const struct evhttp_uri *uri = evhttp_request_get_evhttp_uri(call->request);
	enum evhttp_cmd_type method = evhttp_request_get_command(call->request);
	const char *path = evhttp_uri_get_path(uri) ?: "";
	bool known = false;

	if (method == EVHTTP_REQ_HEAD)
		method = EVHTTP_REQ_GET;
	for (const struct route *route = routes; route->path; route++) {
		if (strcmp(route->path, path))
			continue;
		known = true;
		if (route->method == method) {
			serve(call, route, evhttp_uri_get_query(uri));
			return;
		}
	}
	if (known)
		reply_error(call->request, HTTP_BADMETHOD, "%s does not take this method", path);
	else if (method != EVHTTP_REQ_GET || !page_serve(call->request, path))
		reply_error(call->request, HTTP_NOTFOUND, "no such path; rtu-panel(8) lists them");
}

static void on_request(struct evhttp_request *request, void *panel)
{
	struct call call = {
		.panel = panel,
		.request = request,
		.peer = evhttp_connection_get_addr(evhttp_request_get_connection(request)),
	};
	const char *why = refusal(&call);

	if (!why) {
		dispatch(&call);
		return;
	}
	reply_header(request, "Connection", "close");
	reply_error(request, HTTP_FORBIDDEN, "%s", why);
}

/* evhttp does not tell when a connection ends, but a new descriptor is the lowest free one. */
static int lowest_free_fd(void)
{
	int fd = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);

	if (fd >= 0)
		close(fd);
	return fd;
}

static bool is_full(void *arg)
{
	const struct panel *panel = arg;

	return lowest_free_fd() >= panel->first_fd + CONNECTIONS_MAX;
}

static struct bufferevent *on_connection(struct event_base *base, void *arg)
{
	struct bufferevent *stream = daemon_need(bufferevent_socket_new(base, -1, 0));
	struct panel *panel = arg;

	/* evhttp reads on while a client leaves its replies unread. */
	bufferevent_setwatermark(stream, EV_READ, 0, 2 * (HEADERS_MAX + BODY_MAX));
	if (is_full(panel))
		listen_pause(&panel->listeners);
	return stream;
}

int http_start(struct panel *panel, struct event_base *base)
{
	int err = listen_start(&panel->listeners, base, panel->section, HTTP_PORT, NULL, panel);

	if (err)
		return err;
	panel->listeners.full = is_full;
	panel->first_fd = lowest_free_fd() + panel->plant.link_count;

	panel->http = daemon_need(evhttp_new(base));
	evhttp_set_allowed_methods(panel->http, UINT16_MAX);
	evhttp_set_max_headers_size(panel->http, HEADERS_MAX);
	evhttp_set_max_body_size(panel->http, BODY_MAX);
	evhttp_set_timeout(panel->http, IDLE_S);
	evhttp_set_bevcb(panel->http, on_connection, panel);
	evhttp_set_gencb(panel->http, on_request, panel);
	for (size_t i = 0; i < panel->listeners.count; i++)
		daemon_need(evhttp_bind_listener(panel->http, panel->listeners.sockets[i]));
	return 0;
}

void http_stop(struct panel *panel)
{
	if (panel->http) {
		evhttp_free(panel->http);	/* and the sockets that it was given */
		panel->listeners.count = 0;
	}
	listen_stop(&panel->listeners);
}
