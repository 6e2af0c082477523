/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The thread that answers the master. It waits for nothing but the port: the
 * kernel's bus and the log are the main thread's, which it wakes after each step.
 */
#ifndef PROFIBUS_LINE_H
#define PROFIBUS_LINE_H

#include <pthread.h>

#include "gateway.h"
#include "port.h"

struct line {
	/* Set these before line_start(). */
	struct port port;
	unsigned int max_tsdr;		/* in bits */
	int priority;			/* under SCHED_FIFO; 0 for none */

	int wake_fd;			/* readable when the main thread should look */

	pthread_mutex_t lock;		/* held for copies only; guards these four: */
	struct gateway gateway;
	unsigned long late;		/* replies dropped */
	bool port_lost;
	uint64_t heard_ns;		/* the last sound telegram, for any station */

	pthread_t thread;
	bool ready, running;
	int stop_fd;
	struct fdl_receiver rx;
	uint64_t input_ns;		/* when read() last gave something */
};

/* Fails as librtu does. */
int line_start(struct line *line);
/* Takes a line that was never started. */
void line_stop(struct line *line);

#endif
