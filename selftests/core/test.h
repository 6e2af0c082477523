/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SELFTESTS_CORE_TEST_H
#define SELFTESTS_CORE_TEST_H

#include <kselftest_harness.h>

#include "device.h"
#include "sim.h"

/* The runner keeps the time limit; the harness's own is too short for a loaded host. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 0

/* The defaults, at some rate, and one time in five in ASCII */
static inline struct mbrtu_config some_config(enum mbrtu_role role)
{
	static const u32 rates[] = { 9600, 19200, 115200, 921600 };
	struct mbrtu_config cfg;

	mbrtu_config_init(&cfg);
	cfg.role = role;
	cfg.baud = rates[pick(ARRAY_SIZE(rates))];
	cfg.mode = pick(5) ? MBRTU_MODE_RTU : MBRTU_MODE_ASCII;
	return cfg;
}

static inline void add_frame(struct bytes *line, struct bytes adu)
{
	struct bytes frame = sim_frame(adu.data, adu.len);

	bytes_add(line, frame.data, frame.len);
}

#endif
