/* SPDX-License-Identifier: GPL-2.0 */
/* Time, and waiting for a condition, for tests in C. */
#ifndef SELFTESTS_WAIT_H
#define SELFTESTS_WAIT_H

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

/* CLOCK_MONOTONIC, which is also the clock of the virtual line's record. */
static inline uint64_t now_ns(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * 1000000000ULL + t.tv_nsec;
}

static inline void sleep_us(uint64_t us)
{
	struct timespec t = { us / 1000000, us % 1000000 * 1000 };

	while (nanosleep(&t, &t) && errno == EINTR)
		;
}

static inline void sleep_ms(uint64_t ms)
{
	sleep_us(ms * 1000);
}

/* Whether a test may hold the product to tight times: not in real time, nor on a debug kernel. */
static inline bool time_is_exact(void)
{
	return getenv("RTU_TIMED");
}

/* Tries the condition every millisecond; yields whether it came true in time. */
#define wait_until_ms(condition, ms) ({						\
	uint64_t deadline_ = now_ns() + (ms) * 1000000ULL;			\
	bool met_;								\
										\
	while (!(met_ = (condition)) && now_ns() < deadline_)			\
		sleep_ms(1);							\
	met_;									\
})

/* Within the 30 s that kselftest_harness.h gives a test. */
#define wait_until(condition) wait_until_ms(condition, 20000)

#endif
