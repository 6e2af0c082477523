// SPDX-License-Identifier: GPL-2.0
/* The slave role's functions 8, 11 and 12: application protocol V1.1b3, 6.8 to 6.10. */

#include <linux/kernel.h>
#include <linux/string.h>

#include "diag.h"
#include "pdu.h"

#define EVENT_RESTART		0x00
#define EVENT_LISTEN_ONLY	0x04
#define EVENT_SENT		0x40
#define EVENT_RECEIVED		0x80
#define EVENT_F_LISTENING	0x20
#define EVENT_F_BROADCAST	0x40

#define RESTART_CLEARS_LOG	0xff00

static void log_event(struct mbrtu_diag *diag, u8 event)
{
	memmove(diag->log + 1, diag->log, MBRTU_DIAG_LOG - 1);
	diag->log[0] = event;
	if (diag->logged < MBRTU_DIAG_LOG)
		diag->logged++;
}

void mbrtu_diag_received(struct mbrtu_diag *diag, bool broadcast)
{
	diag->messages++;
	log_event(diag, EVENT_RECEIVED | (broadcast ? EVENT_F_BROADCAST : 0) |
			(diag->listen_only ? EVENT_F_LISTENING : 0));
}

static bool clears_counters(const u8 *request)
{
	return request[0] == MBRTU_FC_DIAGNOSTICS &&
	       (mbrtu_get16(request + 1) == MBRTU_DIAG_RESTART ||
		mbrtu_get16(request + 1) == MBRTU_DIAG_CLEAR);
}

/* @request has been carried out, or has earned @exception. */
void mbrtu_diag_ended(struct mbrtu_diag *diag, const u8 *request, u8 exception, bool answered)
{
	static const u8 flags[] = { 0, 0x01, 0x01, 0x01, 0x02, 0x04, 0x04, 0x08 };

	if (!exception && clears_counters(request))
		return;

	diag->unanswered += !answered;
	diag->exceptions += !!exception;
	diag->naks += exception == MBRTU_EX_NAK;
	diag->busy += exception == MBRTU_EX_BUSY;
	diag->events += !exception && request[0] != MBRTU_FC_EVENT_COUNTER;
	log_event(diag, EVENT_SENT | (exception < ARRAY_SIZE(flags) ? flags[exception] : 0) |
			(diag->listen_only ? EVENT_F_LISTENING : 0));
}

bool mbrtu_diag_serves(const u8 *request, unsigned int len)
{
	u16 sub;

	if (request[0] != MBRTU_FC_DIAGNOSTICS)
		return request[0] == MBRTU_FC_EVENT_COUNTER || request[0] == MBRTU_FC_EVENT_LOG;
	if (len < 3)
		return true;

	sub = mbrtu_get16(request + 1);
	return sub <= MBRTU_DIAG_REGISTER || sub == MBRTU_DIAG_LISTEN_ONLY ||
	       (sub >= MBRTU_DIAG_CLEAR && sub <= MBRTU_DIAG_OVERRUNS) ||
	       sub == MBRTU_DIAG_CLEAR_OVERRUNS;
}

static void clear(struct mbrtu_diag *diag, const struct mbrtu_diag_totals *totals)
{
	memset(diag, 0, offsetof(struct mbrtu_diag, listen_only));
	diag->base = *totals;
}

static u16 counter(const struct mbrtu_diag *diag, const struct mbrtu_diag_totals *totals, u16 sub)
{
	const u16 counters[] = {
		[MBRTU_DIAG_BUS_MESSAGES] = totals->messages - diag->base.messages,
		[MBRTU_DIAG_BUS_ERRORS] = totals->errors - diag->base.errors,
		[MBRTU_DIAG_EXCEPTIONS] = diag->exceptions,
		[MBRTU_DIAG_MESSAGES] = diag->messages,
		[MBRTU_DIAG_UNANSWERED] = diag->unanswered,
		[MBRTU_DIAG_NAKS] = diag->naks,
		[MBRTU_DIAG_BUSY] = diag->busy,
		[MBRTU_DIAG_OVERRUNS] = totals->overruns - diag->base.overruns,
	};

	return sub < ARRAY_SIZE(counters) ? counters[sub] : 0;
}

static int diagnostics(struct mbrtu_diag *diag, const struct mbrtu_diag_totals *totals,
		       const u8 *request, unsigned int len, u8 *reply)
{
	u16 sub = mbrtu_get16(request + 1), data = mbrtu_get16(request + 3);
	bool silent = diag->listen_only;

	memcpy(reply, request, len);
	if (sub == MBRTU_DIAG_ECHO)
		return len;
	if (data && !(sub == MBRTU_DIAG_RESTART && data == RESTART_CLEARS_LOG))
		return -MBRTU_EX_VALUE;

	switch (sub) {
	case MBRTU_DIAG_RESTART:
		clear(diag, totals);
		diag->listen_only = false;
		if (data)
			diag->logged = 0;
		log_event(diag, EVENT_RESTART);
		return silent ? 0 : len;
	case MBRTU_DIAG_LISTEN_ONLY:
		diag->listen_only = true;
		log_event(diag, EVENT_LISTEN_ONLY);
		return 0;
	case MBRTU_DIAG_CLEAR:
		clear(diag, totals);
		return len;
	case MBRTU_DIAG_CLEAR_OVERRUNS:
		diag->base.overruns = totals->overruns;
		return len;
	default:
		mbrtu_put16(reply + 3, counter(diag, totals, sub));
		return len;
	}
}

/*
 * Serves a well-formed request that mbrtu_diag_serves(). Returns the reply's
 * length, 0 for no reply, or a negative exception code.
 */
int mbrtu_diag_serve(struct mbrtu_diag *diag, const struct mbrtu_diag_totals *totals,
		     const u8 *request, unsigned int len, u8 *reply)
{
	if (request[0] == MBRTU_FC_DIAGNOSTICS)
		return diagnostics(diag, totals, request, len, reply);

	reply[0] = request[0];
	if (request[0] == MBRTU_FC_EVENT_COUNTER) {
		mbrtu_put16(reply + 1, 0);
		mbrtu_put16(reply + 3, diag->events);
		return 5;
	}

	reply[1] = 6 + diag->logged;
	mbrtu_put16(reply + 2, 0);
	mbrtu_put16(reply + 4, diag->events);
	mbrtu_put16(reply + 6, counter(diag, totals, MBRTU_DIAG_BUS_MESSAGES));
	memcpy(reply + 8, diag->log, diag->logged);
	return 8 + diag->logged;
}
