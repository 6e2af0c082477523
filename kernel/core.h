/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The protocol core. It touches no tty, clock or lock: its caller sets @now,
 * calls one of its functions and then mbrtu_core_run(), all under one lock.
 * Only building and freeing a list allocates or sleeps.
 */
#ifndef MBRTU_CORE_H
#define MBRTU_CORE_H

#include <linux/bits.h>
#include <linux/kernel.h>
#include <linux/ktime.h>

#include "config.h"
#include "line.h"
#include "list.h"
#include "listen.h"
#include "master.h"
#include "monitor.h"
#include "pdu.h"
#include "request.h"
#include "rx.h"
#include "slave.h"
#include "stats.h"
#include "watchdog.h"

/**
 * struct mbrtu_core_ops - the core's way out; none of them may sleep
 * @write: returns how many bytes the port took, and may advance the core's time
 * @unsent: how many of them it still holds
 * @flush: drop those
 * @catch_up: deliver all that the port has received, then advance
 *	&mbrtu_rx.complete and run the core
 * @drive: switch the line driver. If that takes a while, return false and set
 *	&mbrtu_line.driving when it is done.
 * @frame: something passed on the line
 * @tried: a request was answered, or was not
 * @finished: a queue has a request to be reaped
 * @unit_changed: a unit's state or identity changed
 */
struct mbrtu_core_ops {
	unsigned int (*write)(struct mbrtu_core *core, const u8 *data, unsigned int len);
	unsigned int (*unsent)(struct mbrtu_core *core);
	void (*flush)(struct mbrtu_core *core);
	void (*catch_up)(struct mbrtu_core *core);
	bool (*drive)(struct mbrtu_core *core, bool on);
	void (*frame)(struct mbrtu_core *core, const struct mbrtu_seen *seen);
	void (*tried)(struct mbrtu_core *core, const struct mbrtu_outcome *outcome);
	void (*finished)(struct mbrtu_core *core, struct mbrtu_queue *queue);
	void (*unit_changed)(struct mbrtu_core *core, const struct mbrtu_unit *unit);
};

#define MBRTU_CONTROLS	(MBRTU_STATUS_RUNNING | MBRTU_STATUS_READS | MBRTU_STATUS_WRITES)

/**
 * struct mbrtu_core - one bus
 * @ops: its way out
 * @cfg: its settings
 * @now: the present time; never goes back
 * @wake: when mbrtu_core_run() is next needed
 * @status: MBRTU_STATUS_*
 * @errors: see &mbrtu_map.errors
 * @events: MBRTU_EVENT_* that the caller has yet to pass on and clear
 * @scans: see &mbrtu_map.scans
 * @prompt_port: the port delivers bytes within a few characters' time
 * @held: start no transaction
 * @frozen: a swap is under way, and nothing may look at @list
 * @list: the scan list and its image; never NULL
 * @line: sending
 * @rx: receiving
 * @listener: other stations' frames
 * @master: the master role
 * @slave: the slave role
 * @monitor: the monitor role
 * @requests: the master's one-off requests
 * @watchdog: over the program that supplies outputs
 * @record: last errors and reply times
 * @count: indexed by MBRTU_COUNTER()
 */
struct mbrtu_core {
	const struct mbrtu_core_ops *ops;
	struct mbrtu_config cfg;
	ktime_t now;
	ktime_t wake;
	u32 status;
	u32 errors;
	u32 events;
	u32 scans;
	bool prompt_port;
	bool held;
	bool frozen;
	struct mbrtu_list *list;

	struct mbrtu_line line;
	struct mbrtu_rx rx;
	struct mbrtu_listener listener;
	struct mbrtu_master master;
	struct mbrtu_slave slave;
	struct mbrtu_monitor monitor;
	struct mbrtu_requests requests;
	struct mbrtu_watchdog_state watchdog;

	struct mbrtu_record record;
	u64 count[MBRTU_BUS_COUNTERS];
};

/* Whether all of these MBRTU_STATUS_* are set */
static inline bool mbrtu_core_is(const struct mbrtu_core *core, u32 status)
{
	return (core->status & status) == status;
}

static inline void mbrtu_core_wake_at(struct mbrtu_core *core, ktime_t time)
{
	if (time < core->wake)
		core->wake = time;
}

/* Returns whether @time has come, and has the core run then if not. */
static inline bool mbrtu_core_reached(struct mbrtu_core *core, ktime_t time)
{
	if (core->now >= time)
		return true;
	mbrtu_core_wake_at(core, time);
	return false;
}

void mbrtu_core_init(struct mbrtu_core *core, const struct mbrtu_core_ops *ops,
		     const struct mbrtu_config *cfg, struct mbrtu_list *empty);
ktime_t mbrtu_core_run(struct mbrtu_core *core);
void mbrtu_core_set_status(struct mbrtu_core *core, u32 status, bool on);
u8 mbrtu_core_outage(const struct mbrtu_core *core);
bool mbrtu_core_quiet(const struct mbrtu_core *core);
void mbrtu_core_attach(struct mbrtu_core *core, bool prompt_port);
void mbrtu_core_detach(struct mbrtu_core *core);
void mbrtu_core_configure(struct mbrtu_core *core, const struct mbrtu_config *cfg);
void mbrtu_core_control(struct mbrtu_core *core, u32 controls, u32 actions);

#endif
