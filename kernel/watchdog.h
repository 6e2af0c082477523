/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_WATCHDOG_H
#define MBRTU_WATCHDOG_H

#include <linux/ktime.h>

struct mbrtu_core;

struct mbrtu_watchdog_state {
	bool armed;	/* an output has been supplied since it last fired */
	ktime_t fed;
};

void mbrtu_watchdog_arm(struct mbrtu_core *core);
int mbrtu_watchdog_feed(struct mbrtu_core *core);
void mbrtu_watchdog_trip(struct mbrtu_core *core);
void mbrtu_watchdog_run(struct mbrtu_core *core);

#endif
