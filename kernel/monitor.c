// SPDX-License-Identifier: GPL-2.0
/* The monitor role: counts another master's transactions, and never sends. */

#include "core.h"

static void end(struct mbrtu_core *core, u8 result, const struct mbrtu_seen *reply)
{
	struct mbrtu_outcome outcome = core->monitor.request;

	outcome.result = result;
	if (reply) {
		outcome.replied = true;
		outcome.reply_us = mbrtu_elapsed_us(outcome.time, reply->start);
		outcome.time = reply->end;
		if (reply->data[1] & MBRTU_FC_EXCEPTION) {
			outcome.result = MBRTU_RESULT_EXCEPTION;
			outcome.exception = reply->data[2];
		}
	}
	core->monitor.waiting = false;
	mbrtu_stats_try(core, NULL, NULL, &outcome);
}

static void heard_request(struct mbrtu_core *core, const struct mbrtu_seen *seen)
{
	if (core->monitor.waiting)
		end(core, MBRTU_RESULT_TIMEOUT, NULL);

	mbrtu_count(core, NULL, MBRTU_COUNTER(REQUESTS), 1);
	core->monitor.waiting = true;
	core->monitor.request = (struct mbrtu_outcome) {
		.unit = seen->data[0],
		.function = seen->data[1],
		.time = seen->end,
	};
	if (!seen->data[0]) {
		mbrtu_count(core, NULL, MBRTU_COUNTER(BROADCASTS), 1);
		end(core, MBRTU_RESULT_OK, NULL);
	}
}

void mbrtu_monitor_run(struct mbrtu_core *core)
{
	struct mbrtu_seen seen;

	while (mbrtu_listen(core, &seen, false)) {
		if (seen.kind == MBRTU_FRAME_REQUEST)
			heard_request(core, &seen);
		else if (core->monitor.waiting && !(seen.flags & MBRTU_FRAME_F_STRAY))
			end(core, MBRTU_RESULT_OK, &seen);
		else
			mbrtu_count(core, NULL, MBRTU_COUNTER(LATE), 1);
	}
}
