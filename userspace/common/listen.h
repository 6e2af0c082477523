/* SPDX-License-Identifier: GPL-2.0 */
/* The sockets of a section's "listen" key, and its "allow" key. */
#ifndef COMMON_LISTEN_H
#define COMMON_LISTEN_H

#include <net/if.h>
#include <netinet/in.h>

#include <event2/event.h>
#include <event2/listener.h>
#include <rtu/rtu.h>

#define LISTEN_MAX	64
#define PEER_NAME_SIZE	(INET6_ADDRSTRLEN + IF_NAMESIZE + 8)

struct listeners {
	struct evconnlistener *sockets[LISTEN_MAX];
	size_t count;
	struct event *resume;
	void *arg;
	bool (*full)(void *arg);	/* optional: a pause goes on while this holds */
};

/*
 * @accept may be NULL, and be set later. A program has one set of listeners.
 * Fails as librtu does; call listen_stop() either way.
 */
int listen_start(struct listeners *listeners, struct event_base *base,
		 const struct rtu_section *section, uint16_t default_port,
		 evconnlistener_cb accept, void *arg);
void listen_stop(struct listeners *listeners);

/* Leaves new connections in the backlog for a moment. */
void listen_pause(struct listeners *listeners);

/* Logs a refusal. */
bool listen_allows(const struct rtu_section *section, const struct sockaddr *peer);

/* "192.0.2.1:502" or "[2001:db8::1]:502". Returns @name. */
char *listen_name(const struct sockaddr *address, char name[PEER_NAME_SIZE]);

#endif
