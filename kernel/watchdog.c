// SPDX-License-Identifier: GPL-2.0
/* The watchdog over the program that supplies outputs. */

#include <linux/errno.h>

#include "core.h"
#include "output.h"
#include "unit.h"

void mbrtu_watchdog_arm(struct mbrtu_core *core)
{
	core->watchdog.armed = true;
	mbrtu_core_set_status(core, MBRTU_STATUS_WATCHDOG, false);
}

int mbrtu_watchdog_feed(struct mbrtu_core *core)
{
	core->watchdog.fed = core->now;
	return core->status & MBRTU_STATUS_WATCHDOG ? -ETIME : 0;
}

void mbrtu_watchdog_trip(struct mbrtu_core *core)
{
	struct mbrtu_list *list = core->list;
	u32 i;

	if (!core->watchdog.armed)
		return;
	core->watchdog.armed = false;
	mbrtu_core_set_status(core, MBRTU_STATUS_WATCHDOG, true);
	mbrtu_count(core, NULL, MBRTU_COUNTER(WATCHDOG), 1);

	for (i = list->inputs; i < list->length; i++)
		mbrtu_output_expire(core, list->by_offset[i]);
	mbrtu_units_review(core);
}

void mbrtu_watchdog_run(struct mbrtu_core *core)
{
	if (core->watchdog.armed && core->cfg.watchdog_ms &&
	    mbrtu_core_reached(core, core->watchdog.fed + mbrtu_ms(core->cfg.watchdog_ms)))
		mbrtu_watchdog_trip(core);
}
