// SPDX-License-Identifier: GPL-2.0
/*
 * Finding a master's reply among noise, echoes and other units' frames.
 *
 * Each byte in turn is tried as the start of our echo, of the reply, and of some
 * other frame. The first of those that may start there is awaited, because any
 * of them can contain what looks like a valid reply.
 */

#include <linux/string.h>

#include "core.h"

enum verdict {
	WAIT,		/* for more bytes */
	GO_ON,		/* some were consumed */
	FOUND,
};

void mbrtu_reply_begin(struct mbrtu_core *core, struct mbrtu_reply *reply, bool raw)
{
	reply->raw = raw;
	reply->echoed = false;
	reply->doubtful = false;
	reply->damaged = false;
	reply->result = MBRTU_RESULT_TIMEOUT;
	reply->skipped = 0;
	reply->damaged_left = 0;
	reply->bad_chars = core->rx.bad_chars;
}

static void passed(struct mbrtu_reply *reply, unsigned int len)
{
	reply->damaged_left -= min(reply->damaged_left, len);
}

static void blame(struct mbrtu_reply *reply, u8 result)
{
	if (!reply->damaged)
		reply->result = result;
}

static void keep(struct mbrtu_core *core, struct mbrtu_reply *reply, unsigned int len)
{
	struct mbrtu_seen seen = mbrtu_rx_peek(core, len);

	memcpy(reply->adu.data, seen.data, len);
	reply->adu.len = len;
	reply->start = seen.start;
}

static bool content_fits(const struct mbrtu_core *core, const struct mbrtu_reply *reply,
			 const u8 *frame)
{
	const struct mbrtu_adu *request = &core->line.adu;

	return reply->raw || frame[1] & MBRTU_FC_EXCEPTION ||
	       mbrtu_pdu_answers(mbrtu_adu_pdu(request), mbrtu_adu_pdu_len(request), frame + 1);
}

/* The view begins like the request. Returns false if that is no reason to stop. */
static bool try_echo(struct mbrtu_core *core, struct mbrtu_reply *reply,
		     const struct mbrtu_view *view, const struct mbrtu_match *own,
		     enum verdict *verdict)
{
	enum mbrtu_fit fit = mbrtu_rtu_copy(view, &core->line.adu);
	bool good = own->fit == MBRTU_FIT_GOOD;
	u8 belief = core->line.echo;

	/* A reply that is the start of the request is as doubtful as a copy. */
	if (fit == MBRTU_FIT_NO && good && belief != MBRTU_ECHO_NO && !view->whole &&
	    own->len < core->line.adu.len && !memcmp(view->data, core->line.adu.data, own->len)) {
		reply->doubtful = belief == MBRTU_ECHO_AUTO;
		keep(core, reply, own->len);
		reply->echoed = true;
		mbrtu_rx_take(core, own->len, MBRTU_FRAME_REPLY, MBRTU_FRAME_F_STRAY);
		*verdict = GO_ON;
		return true;
	}
	if (fit == MBRTU_FIT_NO || (good && belief == MBRTU_ECHO_NO))
		return false;

	if (good && belief == MBRTU_ECHO_AUTO) {
		reply->doubtful = true;
		keep(core, reply, own->len);
	}
	*verdict = WAIT;
	if (fit == MBRTU_FIT_MORE ||
	    (own->fit == MBRTU_FIT_MORE && belief != MBRTU_ECHO_YES && !view->ended))
		return true;

	reply->echoed = true;
	if (!good)
		mbrtu_line_learn_echo(core, true);
	mbrtu_rx_take(core, core->line.adu.len, MBRTU_FRAME_ECHO, 0);
	passed(reply, core->line.adu.len);
	*verdict = GO_ON;
	return true;
}

/* A valid frame that is not the reply */
static enum verdict stray(struct mbrtu_core *core, struct mbrtu_reply *reply, unsigned int len,
			  u8 kind, u8 result)
{
	struct mbrtu_seen seen = mbrtu_rx_take(core, len, kind, MBRTU_FRAME_F_STRAY);

	if (kind == MBRTU_FRAME_REPLY && seen.data[0] == core->line.adu.data[0])
		blame(reply, result);
	else
		mbrtu_master_overheard(core, &seen);
	passed(reply, len);
	return GO_ON;
}

static enum verdict accept(struct mbrtu_core *core, struct mbrtu_reply *reply,
			   const struct mbrtu_view *view, unsigned int len)
{
	/* Noise as long as the request may have been its echo, damaged. */
	bool no_echo = !reply->echoed && reply->skipped < core->line.adu.len;

	if (!content_fits(core, reply, view->data))
		return stray(core, reply, len, MBRTU_FRAME_REPLY, MBRTU_RESULT_MISMATCH);
	if (no_echo && core->cfg.echo == MBRTU_ECHO_YES)
		return stray(core, reply, len, MBRTU_FRAME_REPLY, MBRTU_RESULT_ECHO);

	if (no_echo && reply->skipped <= MBRTU_GLITCH_MAX)
		mbrtu_line_learn_echo(core, false);
	reply->doubtful = false;
	keep(core, reply, len);
	mbrtu_rx_take(core, len, MBRTU_FRAME_REPLY, 0);
	return FOUND;
}

static enum verdict skip(struct mbrtu_core *core, struct mbrtu_reply *reply,
			 const struct mbrtu_view *view)
{
	unsigned int len = view->whole ? view->len : 1;

	mbrtu_rx_skip(core, view);
	reply->skipped += len;
	passed(reply, len);
	return GO_ON;
}

static enum verdict try_others(struct mbrtu_core *core, struct mbrtu_reply *reply,
			       const struct mbrtu_view *view)
{
	struct mbrtu_match answer = mbrtu_rtu_reply(view), request = mbrtu_rtu_request(view);
	u8 wrong = MBRTU_RESULT_MISMATCH;

	if (view->len >= 2 && view->data[1] == core->line.adu.data[1])
		wrong = MBRTU_RESULT_LENGTH;

	if (answer.fit == MBRTU_FIT_GOOD)
		return stray(core, reply, answer.len, MBRTU_FRAME_REPLY, wrong);
	if (request.fit == MBRTU_FIT_GOOD)
		return stray(core, reply, request.len, MBRTU_FRAME_REQUEST, wrong);
	if (answer.fit == MBRTU_FIT_MORE || request.fit == MBRTU_FIT_MORE)
		return WAIT;
	if (view->whole && mbrtu_rtu_unsized(view).fit == MBRTU_FIT_GOOD)
		return stray(core, reply, view->len, MBRTU_FRAME_REPLY, wrong);
	return skip(core, reply, view);
}

static enum verdict look(struct mbrtu_core *core, struct mbrtu_reply *reply,
			 const struct mbrtu_view *view)
{
	struct mbrtu_match own = mbrtu_rtu_answer(view, &core->line.adu, reply->raw);
	enum verdict verdict;

	if (!reply->echoed && core->cfg.echo != MBRTU_ECHO_NO &&
	    try_echo(core, reply, view, &own, &verdict))
		return verdict;

	switch (own.fit) {
	case MBRTU_FIT_MORE:
		mbrtu_rx_await(core, own.len);
		return WAIT;
	case MBRTU_FIT_GOOD:
		if (own.len <= reply->damaged_left)
			return skip(core, reply, view);
		return accept(core, reply, view, own.len);
	case MBRTU_FIT_DAMAGED:
		blame(reply, own.result);
		reply->damaged = true;
		/* Without a length, the damage may end anywhere. */
		if (!reply->raw)
			reply->damaged_left = max_t(unsigned int, reply->damaged_left, own.len);
		return skip(core, reply, view);
	default:
		return try_others(core, reply, view);
	}
}

/* Goes on through what has arrived, and returns whether @reply->adu holds it. */
bool mbrtu_reply_find(struct mbrtu_core *core, struct mbrtu_reply *reply, bool last_look)
{
	enum verdict verdict = GO_ON;
	struct mbrtu_view view;

	while (verdict == GO_ON && mbrtu_rx_view(core, &view, last_look))
		verdict = look(core, reply, &view);
	return verdict == FOUND;
}

/* Ends a search that found nothing, and returns the enum mbrtu_result of that. */
u8 mbrtu_reply_give_up(struct mbrtu_core *core, struct mbrtu_reply *reply)
{
	unsigned int unfinished = core->rx.len - core->rx.pos;
	bool cut_short = unfinished > MBRTU_GLITCH_MAX || core->rx.ascii.inside;

	mbrtu_rx_discard(core);
	/* Silence disproves an echo only once the port cannot be holding it back. */
	if (core->rx.last < core->line.start &&
	    core->now >= mbrtu_line_done_at(core) + core->line.settle_ns)
		mbrtu_line_learn_echo(core, false);

	if (reply->result != MBRTU_RESULT_TIMEOUT)
		return reply->result;
	if (reply->skipped + unfinished <= MBRTU_GLITCH_MAX && !cut_short)
		return core->cfg.echo == MBRTU_ECHO_YES && !reply->echoed ? MBRTU_RESULT_ECHO :
									    MBRTU_RESULT_TIMEOUT;
	if (core->rx.bad_chars != reply->bad_chars)
		return MBRTU_RESULT_PARITY;
	if (cut_short && reply->skipped <= MBRTU_GLITCH_MAX)
		return MBRTU_RESULT_LENGTH;
	return reply->skipped >= MBRTU_ADU_MIN ? MBRTU_RESULT_CRC : MBRTU_RESULT_TIMEOUT;
}
