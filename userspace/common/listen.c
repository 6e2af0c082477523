// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "daemon.h"
#include "listen.h"
#include "log.h"

static const struct timeval pause_time = { .tv_usec = 250000 };

/* The error callback gets the argument of the accept callback, which evhttp owns. */
static struct listeners *current;

char *listen_name(const struct sockaddr *address, char name[PEER_NAME_SIZE])
{
	char host[INET6_ADDRSTRLEN + IF_NAMESIZE - 1] = "?", port[6] = "?";
	bool v6 = address->sa_family == AF_INET6;

	getnameinfo(address, v6 ? sizeof(struct sockaddr_in6) : sizeof(struct sockaddr_in), host,
		    sizeof(host), port, sizeof(port), NI_NUMERICHOST | NI_NUMERICSERV);
	snprintf(name, PEER_NAME_SIZE, v6 ? "[%s]:%s" : "%s:%s", host, port);
	return name;
}

bool listen_allows(const struct rtu_section *section, const struct sockaddr *peer)
{
	const char *list = rtu_section_string(section, "allow");
	char name[PEER_NAME_SIZE];

	if (!list || rtu_net_allows(list, peer) > 0)
		return true;
	log_limited("%s: refused, because 'allow' does not list it", listen_name(peer, name));
	return false;
}

void listen_pause(struct listeners *listeners)
{
	for (size_t i = 0; i < listeners->count; i++)
		evconnlistener_disable(listeners->sockets[i]);
	evtimer_add(listeners->resume, &pause_time);
}

static void on_resume(evutil_socket_t fd, short what, void *arg)
{
	struct listeners *listeners = arg;

	(void)fd;
	(void)what;
	if (listeners->full && listeners->full(listeners->arg)) {
		listen_pause(listeners);
		return;
	}
	for (size_t i = 0; i < listeners->count; i++)
		evconnlistener_enable(listeners->sockets[i]);
}

/* Out of descriptors, the socket stays readable: without a pause we would spin. */
static void on_error(struct evconnlistener *listener, void *arg)
{
	(void)listener;
	(void)arg;
	log_limited("cannot accept a connection: %m");
	listen_pause(current);
}

static int open_socket(const struct addrinfo *address)
{
	/* Connections inherit these. A peer that lost power is noticed in two minutes. */
	static const struct {
		int level, name, value;
	} options[] = {
		{ SOL_SOCKET, SO_REUSEADDR, 1 },
		{ SOL_SOCKET, SO_KEEPALIVE, 1 },
		{ IPPROTO_TCP, TCP_KEEPIDLE, 60 },
		{ IPPROTO_TCP, TCP_KEEPINTVL, 15 },
		{ IPPROTO_TCP, TCP_KEEPCNT, 4 },
		{ IPPROTO_TCP, TCP_NODELAY, 1 },
		{ IPPROTO_IPV6, IPV6_V6ONLY, 1 },	/* fails on IPv4, to no harm */
	};
	int fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	int err;

	if (fd < 0)
		return -errno;
	for (size_t i = 0; i < ARRAY_SIZE(options); i++)
		setsockopt(fd, options[i].level, options[i].name, &options[i].value, sizeof(int));
	if (!bind(fd, address->ai_addr, address->ai_addrlen) && !listen(fd, SOMAXCONN))
		return fd;
	err = -errno;
	close(fd);
	return err;
}

static const char *advice(int code)
{
	if (code == EACCES)
		return "; use a port above 1023, or grant CAP_NET_BIND_SERVICE";
	if (code == EADDRINUSE)
		return "; end the program that has the port, or choose another";
	return "; check the address against 'ip address'";
}

/* A name may have addresses that this machine lacks, as localhost without IPv6. */
static int open_host(struct listeners *listeners, const struct rtu_section *section,
		     const char *host, uint16_t port)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV };
	char name[PEER_NAME_SIZE], service[6];
	size_t before = listeners->count;
	struct addrinfo *found;
	int err, fd = 0;

	snprintf(service, sizeof(service), "%u", port);
	err = getaddrinfo(host, service, &hints, &found);
	if (err)
		return rtu_section_fail(section, "listen", "cannot listen on %s: %s", host,
					gai_strerror(err));

	for (const struct addrinfo *a = found; a && !err; a = a->ai_next) {
		listen_name(a->ai_addr, name);
		fd = listeners->count < LISTEN_MAX ? open_socket(a) : -EMFILE;
		if (fd >= 0)
			listeners->sockets[listeners->count++] = daemon_need(evconnlistener_new(
				event_get_base(listeners->resume), NULL, NULL,
				LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, 0, fd));
		else if (fd != -EADDRNOTAVAIL && fd != -EAFNOSUPPORT)
			err = fd;
	}
	freeaddrinfo(found);
	if (err || listeners->count == before)
		return rtu_section_fail(section, "listen", "cannot listen on %s: %s%s", name,
					strerror(-fd), advice(-fd));
	return 0;
}

int listen_start(struct listeners *listeners, struct event_base *base,
		 const struct rtu_section *section, uint16_t default_port,
		 evconnlistener_cb accept, void *arg)
{
	const char *list = rtu_section_string(section, "listen");
	char host[RTU_HOST_SIZE];
	uint16_t port;

	current = listeners;
	listeners->arg = arg;
	listeners->resume = daemon_need(evtimer_new(base, on_resume, listeners));
	for (size_t i = 0; rtu_net_endpoint(list, i, host, &port) > 0; i++) {
		int err = open_host(listeners, section, host, port ?: default_port);

		if (err)
			return err;
	}
	for (size_t i = 0; i < listeners->count; i++) {
		evconnlistener_set_cb(listeners->sockets[i], accept, arg);
		evconnlistener_set_error_cb(listeners->sockets[i], on_error);
	}
	log_info("listening on %s", list);
	return 0;
}

void listen_stop(struct listeners *listeners)
{
	while (listeners->count)
		evconnlistener_free(listeners->sockets[--listeners->count]);
	daemon_free_event(listeners->resume);
	listeners->resume = NULL;
}
