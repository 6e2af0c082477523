/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_STATS_H
#define MBRTU_STATS_H

#include <linux/ktime.h>
#include <linux/modbus_rtu_netlink.h>

struct mbrtu_core;
struct mbrtu_entry;
struct mbrtu_unit;

/* The netlink attributes are the one list of counters. */
#define MBRTU_COUNTER(name)	(MBRTU_A_STATS_##name - MBRTU_A_STATS_REQUESTS)
#define MBRTU_ENTRY_COUNTERS	(MBRTU_COUNTER(OVERRUNS) + 1)
#define MBRTU_UNIT_COUNTERS	(MBRTU_COUNTER(OFFLINE) + 1)
#define MBRTU_BUS_COUNTERS	(MBRTU_COUNTER(MAX) + 1)

/* What a bus, a unit and an entry each keep beside their counters */
struct mbrtu_record {
	ktime_t last_good;
	u64 reply_sum_us;
	u32 reply_min_us;
	u32 reply_max_us;
	u8 last_error;
	u8 last_exception;
	bool timed;		/* the reply times hold a sample */
};

/* How one try ended */
struct mbrtu_outcome {
	u8 unit;
	u8 function;
	u8 result;
	u8 exception;
	bool sent;		/* the request was on the line */
	bool replied;		/* a valid reply followed it */
	u32 reply_us;
	ktime_t time;
};

u32 mbrtu_elapsed_us(ktime_t from, ktime_t to);
void mbrtu_count(struct mbrtu_core *core, struct mbrtu_unit *unit, unsigned int counter,
		 unsigned int amount);
void mbrtu_stats_try(struct mbrtu_core *core, struct mbrtu_unit *unit, struct mbrtu_entry *entry,
		     const struct mbrtu_outcome *outcome);
void mbrtu_stats_error(struct mbrtu_core *core, struct mbrtu_unit *unit, u8 result);
void mbrtu_stats_clear(struct mbrtu_core *core, bool errors, bool counters);

#endif
