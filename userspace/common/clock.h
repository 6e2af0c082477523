/* SPDX-License-Identifier: GPL-2.0 */
/* Time as the kernel's side keeps it: nanoseconds of CLOCK_MONOTONIC. */
#ifndef COMMON_CLOCK_H
#define COMMON_CLOCK_H

#include <stdint.h>
#include <sys/time.h>
#include <time.h>

#define NS_PER_US	1000ULL
#define NS_PER_MS	1000000ULL
#define NS_PER_S	1000000000ULL

static inline uint64_t clock_now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

/* Rounds up, so that a timer does not fire before its time. */
static inline struct timeval clock_timeval(uint64_t span_ns)
{
	span_ns += NS_PER_US - 1;
	return (struct timeval){ span_ns / NS_PER_S, span_ns % NS_PER_S / NS_PER_US };
}

#endif
