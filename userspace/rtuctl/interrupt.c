// SPDX-License-Identifier: GPL-2.0
/* For commands that run until they are stopped, and have something to put back then. */
#include <poll.h>
#include <signal.h>

#include "rtuctl.h"

static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGPIPE };
static sig_atomic_t caught;

static void note(int number)
{
	__atomic_store_n(&caught, number, __ATOMIC_RELAXED);
}

void interrupt_catch(void)
{
	struct sigaction action = { .sa_handler = note, .sa_flags = SA_RESTART };

	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		/* A second one ends a program that is stuck writing to a pipe. */
		action.sa_flags = SA_RESTART | (signals[i] == SIGPIPE ? 0 : SA_RESETHAND);
		sigaction(signals[i], &action, NULL);
	}
}

bool interrupted(void)
{
	return __atomic_load_n(&caught, __ATOMIC_RELAXED);
}

void interrupt_wait(int fd, uint64_t until_ns)
{
	uint64_t now_ns = rtu_now_ns(), left_ns = until_ns > now_ns ? until_ns - now_ns : 0;
	struct timespec left = { left_ns / 1000000000, left_ns % 1000000000 };
	sigset_t blocked, usual;

	sigemptyset(&blocked);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaddset(&blocked, signals[i]);
	sigprocmask(SIG_BLOCK, &blocked, &usual);
	if (!interrupted())
		ppoll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1,
		      until_ns == UINT64_MAX ? NULL : &left, &usual);
	sigprocmask(SIG_SETMASK, &usual, NULL);
}
