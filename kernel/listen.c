// SPDX-License-Identifier: GPL-2.0
/*
 * Splitting other stations' traffic into requests and replies, by their content,
 * since silences do not survive a FIFO. It serves the slave and the monitor, and
 * a master between its transactions.
 */

#include <linux/string.h>

#include "core.h"

struct guess {
	enum mbrtu_fit fit;
	unsigned int len;
	u8 kind;
	u8 flags;
};

static struct guess guessed(struct mbrtu_match match, u8 kind, u8 flags)
{
	return (struct guess) { match.fit, match.len, kind, flags };
}

/* Worth taking, or worth waiting for */
static bool holds(const struct mbrtu_view *view, enum mbrtu_fit fit)
{
	return fit == MBRTU_FIT_GOOD || (fit == MBRTU_FIT_MORE && !view->ended);
}

/*
 * A slave's reply to function 5 or 6 is also a request. Until we know the port,
 * it is an echo if it comes sooner than a master could have sent it again.
 */
static bool could_be_request(const struct mbrtu_core *core)
{
	const struct mbrtu_adu *adu = &core->line.adu;

	return core->cfg.role == MBRTU_ROLE_SLAVE && !(adu->data[1] & MBRTU_FC_EXCEPTION) &&
	       mbrtu_pdu_check(mbrtu_adu_pdu(adu), mbrtu_adu_pdu_len(adu)) != MBRTU_EX_VALUE;
}

static bool echo_expected(const struct mbrtu_core *core)
{
	const struct mbrtu_line *line = &core->line;
	s64 window = line->settle_ns;

	if (!core->listener.echo_due || core->cfg.echo == MBRTU_ECHO_NO)
		return false;
	if (!could_be_request(core))
		return true;
	if (line->echo == MBRTU_ECHO_NO)
		return false;
	if (line->echo == MBRTU_ECHO_AUTO && core->prompt_port)
		window = line->t35_ns + (line->len - 1) * line->char_ns;
	return core->rx.last < mbrtu_line_done_at(core) + window;
}

static struct mbrtu_match awaited_reply(const struct mbrtu_core *core,
					const struct mbrtu_view *view)
{
	const struct mbrtu_adu *request = &core->listener.request;
	const u8 *pdu = mbrtu_adu_pdu(request);
	struct mbrtu_match match = { MBRTU_FIT_NO };
	bool raw;

	if (!request->len)
		return match;
	raw = mbrtu_pdu_check(pdu, mbrtu_adu_pdu_len(request));
	match = mbrtu_rtu_answer(view, request, raw);
	if (match.fit == MBRTU_FIT_GOOD && !raw && view->data[1] == pdu[0] &&
	    !mbrtu_pdu_answers(pdu, mbrtu_adu_pdu_len(request), view->data + 1))
		match.fit = MBRTU_FIT_NO;
	return match;
}

/* The frame at the start of @view, among those whose length is known or awaited */
static struct guess guess_sized(const struct mbrtu_core *core, const struct mbrtu_view *view)
{
	struct mbrtu_match match = awaited_reply(core, view);

	if (holds(view, match.fit))
		return guessed(match, MBRTU_FRAME_REPLY, 0);
	match = mbrtu_rtu_request(view);
	if (holds(view, match.fit))
		return guessed(match, MBRTU_FRAME_REQUEST, 0);
	return guessed(mbrtu_rtu_reply(view), MBRTU_FRAME_REPLY, MBRTU_FRAME_F_STRAY);
}

/* A broadcast is carried out at once, so it must not be the inside of a damaged frame. */
static bool is_broadcast_in_noise(const struct mbrtu_core *core, const struct mbrtu_view *view)
{
	return core->cfg.role == MBRTU_ROLE_SLAVE && !view->data[0] && !view->whole &&
	       core->rx.skipped > MBRTU_GLITCH_MAX;
}

static struct guess guess(const struct mbrtu_core *core, const struct mbrtu_view *view)
{
	struct guess found = { MBRTU_FIT_NO, core->line.adu.len, MBRTU_FRAME_ECHO };

	if (echo_expected(core))
		found.fit = mbrtu_rtu_copy(view, &core->line.adu);
	if (holds(view, found.fit) || is_broadcast_in_noise(core, view))
		return found;

	found = guess_sized(core, view);
	if (holds(view, found.fit))
		return found;

	/* Vendors' and malformed requests. Deep in noise, a CRC alone is too little proof. */
	found.fit = MBRTU_FIT_NO;
	if ((view->whole || core->rx.skipped <= MBRTU_GLITCH_MAX) && view->len >= 2 &&
	    view->data[1] && !(view->data[1] & MBRTU_FC_EXCEPTION))
		found = guessed(mbrtu_rtu_unsized(view), MBRTU_FRAME_REQUEST, 0);
	return found;
}

/*
 * Noise can look like the start of a long frame. Rather than sit out the
 * settling time, stop waiting for it if a frame stands between two silences
 * further on. Returns where that one starts, or 0.
 */
static unsigned int later_frame(const struct mbrtu_core *core, const struct mbrtu_view *view)
{
	unsigned int at, start = 0;

	for (at = 1; at + MBRTU_ADU_MIN <= view->len; at++) {
		struct mbrtu_view rest = {
			.data = view->data + at,
			.mark = view->mark + at,
			.len = view->len - at,
		};
		struct guess found;

		if (rest.mark[0] & MBRTU_MARK_START)
			start = at;
		if (at - start > MBRTU_GLITCH_MAX)
			continue;
		found = guess_sized(core, &rest);
		if (found.fit == MBRTU_FIT_GOOD && found.len + MBRTU_GLITCH_MAX >= rest.len)
			return at;
	}
	return 0;
}

static void expire_request(struct mbrtu_core *core)
{
	struct mbrtu_listener *listener = &core->listener;

	if (listener->request.len && core->cfg.timeout_us &&
	    mbrtu_rx_peek(core, 1).start > listener->request_end + mbrtu_us(core->cfg.timeout_us))
		listener->request.len = 0;
}

/* The first frame after a slave's reply shows whether its port echoes. */
static void learn_echo(struct mbrtu_core *core, const struct mbrtu_view *view, bool echo)
{
	if (echo) {
		if (!could_be_request(core))
			mbrtu_line_learn_echo(core, true);
	} else if (core->listener.echo_noise <= MBRTU_GLITCH_MAX &&
		   mbrtu_rtu_copy(view, &core->line.adu) != MBRTU_FIT_GOOD) {
		mbrtu_line_learn_echo(core, false);
	}
}

static void heard(struct mbrtu_core *core, const struct mbrtu_view *view,
		  const struct guess *found, struct mbrtu_seen *seen)
{
	struct mbrtu_listener *listener = &core->listener;

	if (listener->echo_due && core->cfg.role == MBRTU_ROLE_SLAVE)
		learn_echo(core, view, found->kind == MBRTU_FRAME_ECHO);
	listener->echo_due = false;

	*seen = mbrtu_rx_take(core, found->len, found->kind, found->flags);
	if (found->kind == MBRTU_FRAME_REQUEST && seen->data[0]) {
		memcpy(listener->request.data, seen->data, seen->len);
		listener->request.len = seen->len;
		listener->request_end = seen->end;
	} else if (!found->flags) {
		listener->request.len = 0;
	}
}

/* Tells the listener that we have just sent a frame to which no reply is due. */
void mbrtu_listen_sent(struct mbrtu_core *core)
{
	core->listener.request.len = 0;
	core->listener.echo_due = true;
	core->listener.echo_noise = 0;
}

/*
 * Returns true with the next request or reply. A reply that is not stray answers
 * the last request. With @last_look, nothing is left waiting for more bytes.
 */
bool mbrtu_listen(struct mbrtu_core *core, struct mbrtu_seen *seen, bool last_look)
{
	ktime_t silent_at = core->rx.last + core->line.t35_ns;
	unsigned int doomed = 0;
	struct mbrtu_view view;

	while (mbrtu_rx_view(core, &view, last_look || doomed)) {
		struct guess found;

		expire_request(core);
		found = guess(core, &view);
		if (found.fit == MBRTU_FIT_GOOD) {
			heard(core, &view, &found, seen);
			if (found.kind != MBRTU_FRAME_ECHO)
				return true;
			doomed = 0;
		} else if (found.fit != MBRTU_FIT_MORE) {
			core->listener.echo_noise += view.whole ? view.len : 1;
			mbrtu_rx_skip(core, &view);
			doomed -= !!doomed;
		} else {
			if (core->now < silent_at) {
				mbrtu_core_wake_at(core, silent_at);
				return false;
			}
			doomed = later_frame(core, &view);
			if (!doomed)
				break;
		}
	}

	if (core->rx.head == core->rx.len)
		return false;
	if (mbrtu_rx_settled(core))
		mbrtu_rx_report_noise(core);
	else
		mbrtu_core_wake_at(core, core->rx.last + core->line.settle_ns);
	return false;
}
