/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_DIAG_H
#define MBRTU_DIAG_H

#include <linux/types.h>

#define MBRTU_DIAG_LOG	64

/* What every unit on a line counts alike. Like all below, they wrap. */
struct mbrtu_diag_totals {
	u16 messages;
	u16 errors;
	u16 overruns;
};

/**
 * struct mbrtu_diag - what a unit that we are tells about itself
 * @base: the line's totals when it last cleared its counters
 * @messages: requests for it, broadcasts included
 * @unanswered: those to which it sent nothing
 * @exceptions: that it sent
 * @naks: of those, exception 7
 * @busy: of those, exception 6
 * @events: requests that it carried out
 * @listen_only: it answers nothing, until it is restarted
 * @logged: the length of @log
 * @log: its events, the latest first
 */
struct mbrtu_diag {
	struct mbrtu_diag_totals base;
	u16 messages;
	u16 unanswered;
	u16 exceptions;
	u16 naks;
	u16 busy;
	u16 events;
	bool listen_only;
	u8 logged;
	u8 log[MBRTU_DIAG_LOG];
};

void mbrtu_diag_received(struct mbrtu_diag *diag, bool broadcast);
void mbrtu_diag_ended(struct mbrtu_diag *diag, const u8 *request, u8 exception, bool answered);
bool mbrtu_diag_serves(const u8 *request, unsigned int len);
int mbrtu_diag_serve(struct mbrtu_diag *diag, const struct mbrtu_diag_totals *totals,
		     const u8 *request, unsigned int len, u8 *reply);

#endif
