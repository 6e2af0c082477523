/* SPDX-License-Identifier: GPL-2.0 */
/* What every program here begins with: kselftest's harness, a clean line, and short assertions. */
#ifndef SELFTESTS_KERNEL_TEST_H
#define SELFTESTS_KERNEL_TEST_H

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>

#include <kselftest_harness.h>

#include "bytes.h"
#include "line.h"
#include "must.h"
#include "wait.h"

/* The runner keeps the time limit: a guest's 30 s can pass in an instant, or in a stall. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 0

/* The running test, so that its helper functions can assert too. */
static struct __test_metadata *_metadata;
/* For a test in which another device may start to send just as we do. */
static bool may_collide;

static inline void set_up(struct __test_metadata *test)
{
	_metadata = test;
	line_reset();
}

/* Whatever else a test is about, the bus must never have sent before t3.5. */
static inline void tear_down(void)
{
	if (!may_collide)
		EXPECT_EQ(0, vline_totals(wire).sender[0].early);
	bus_delete_all();
}

/* Completes a FIXTURE() that has variants; @prepare runs before each test. */
#define PREPARE(name, prepare)						\
	struct _test_data_##name;					\
	FIXTURE_SETUP(name) { set_up(_metadata); prepare; }		\
	FIXTURE_TEARDOWN(name) { tear_down(); }

/* A whole fixture without variants. */
#define SUITE(name, prepare)	struct _test_data_##name; FIXTURE(name) {}; PREPARE(name, prepare)

/* Unlike the harness's own, these are single statements. A failure ends the test. */
#define CHECK(condition, ...) do {					\
	if (!(condition)) {						\
		TH_LOG(__VA_ARGS__);					\
		_metadata->exit_code = KSFT_FAIL;			\
		abort();						\
	}								\
} while (0)

#define TRUE(condition)		CHECK(condition, " not true: %s", #condition)
#define SOON(condition)		CHECK(wait_until_ms(condition, 10000), " never: %s", #condition)
#define NEVER(condition, ms)	CHECK(!wait_until_ms(condition, ms), " happened: %s", #condition)

#define WITHIN(seen, low, high) do {							\
	long long seen_ = (seen), low_ = (low), high_ = (high);				\
											\
	CHECK(low_ <= seen_ && seen_ <= high_, " %s is %lld, not %lld to %lld", #seen,	\
	      seen_, low_, high_);							\
} while (0)

/* For a time that holds only where time is counted, and not on a debug kernel or a board */
#define TIMED(seen, low, high)	WITHIN(seen, time_is_exact() ? (low) : INT64_MIN,	\
				       time_is_exact() ? (high) : INT64_MAX)

#define AT_LEAST(seen, low)	WITHIN(seen, low, INT64_MAX)

#define IS(seen, wanted) do {								\
	long long seen_ = (seen), wanted_ = (wanted);					\
											\
	CHECK(seen_ == wanted_, " %s is %lld, not %lld %s", #seen, seen_, wanted_,	\
	      nl_refusal());								\
} while (0)

#define OK(call)		IS(call, 0)

#define SAME(seen, wanted) do {								\
	const char *seen_ = (seen), *wanted_ = (wanted);				\
											\
	CHECK(!strcmp(seen_, wanted_), " %s is '%s', not '%s'", #seen, seen_, wanted_);	\
} while (0)

/* A netlink call fails, and its extended ack has @words in it. */
#define REFUSED(call, words) do {							\
	int err_ = (call);								\
											\
	CHECK(err_ < 0 && *nl_refusal() && strcasestr(nl_refusal(), words),		\
	      " %s gave %d, '%s'", #call, err_, nl_refusal());				\
} while (0)

#define RESULT(name)		MBRTU_RESULT_##name
#define entry_is(index, what)	(entry(index).state == MBRTU_ENTRY_##what)
#define slave_is(unit, what)	(slave(unit).state == MBRTU_SLAVE_##what)

/* An ioctl without an argument, or with a pointer to a 32-bit one. */
#define act(fd, what)		sys(ioctl(fd, MBRTU_IOC_##what))
#define act_with(fd, what, v)	sys(ioctl(fd, MBRTU_IOC_##what, &(uint32_t){ v }))

#endif
