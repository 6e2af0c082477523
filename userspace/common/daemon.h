/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The frame of a program that serves one section of the configuration from a
 * libevent loop: -c, RTU_CONFIG, -v, --help, --version, SIGTERM and SIGINT to
 * end, and SIGHUP to start over from the file if that is sound.
 */
#ifndef COMMON_DAEMON_H
#define COMMON_DAEMON_H

#include <stddef.h>

#include <event2/event.h>
#include <rtu/rtu.h>

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof((a)[0]))

/* An option that does something else in place of serving. */
struct daemon_action {
	const char *name;	/* without its dashes */
	const char *help;
	bool needs_section;	/* if not, run() gets NULL */
	int (*run)(struct rtu_section *section);	/* fails as librtu does */
};

struct daemon {
	const char *summary;	/* for --help */
	const char *section;	/* "tcp" for [tcp] */
	const struct daemon_action *actions;	/* optional; ends with an empty one */
	size_t size;		/* of the state, which start() gets zeroed */
	/* Fails as librtu does. The section lives until after stop(). */
	int (*start)(void *state, struct event_base *base, struct rtu_section *section);
	/* Follows every start(), also one that failed half way. */
	void (*stop)(void *state);
};

/* Returns the exit status. */
int daemon_main(const struct daemon *daemon, int argc, char **argv);

/* Returns @pointer; ends the program if that is NULL, for lack of memory. */
void *daemon_need(void *pointer);

/* event_free() that takes NULL. */
void daemon_free_event(struct event *event);

#endif
