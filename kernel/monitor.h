/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_MONITOR_H
#define MBRTU_MONITOR_H

#include "stats.h"

struct mbrtu_monitor {
	bool waiting;			/* for the reply to the request last heard */
	struct mbrtu_outcome request;	/* its unit, function and end */
};

void mbrtu_monitor_run(struct mbrtu_core *core);

#endif
