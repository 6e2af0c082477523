// SPDX-License-Identifier: GPL-2.0
/*
 * The receive buffer. Each byte leaves it as part of a frame or as noise; which
 * of the two is for reply.c and listen.c to say.
 */

#include <linux/string.h>

#include "core.h"

/* Bytes may run on for this long beyond two frames before the line is busy. */
#define ENDLESS_NS	(100 * NSEC_PER_MSEC)

static struct mbrtu_seen seen_at(const struct mbrtu_core *core, unsigned int at, unsigned int len)
{
	return (struct mbrtu_seen) {
		.data = core->rx.data + at,
		.len = len,
		.start = core->rx.time[at] - core->line.char_ns,
		.end = core->rx.time[at + len - 1],
	};
}

void mbrtu_rx_report_noise(struct mbrtu_core *core)
{
	struct mbrtu_rx *rx = &core->rx;

	while (rx->head < rx->pos) {
		unsigned int len = min_t(unsigned int, rx->pos - rx->head, MBRTU_ADU_MAX);
		struct mbrtu_seen seen = seen_at(core, rx->head, len);

		seen.kind = MBRTU_FRAME_NOISE;
		while (len--) {
			if (rx->mark[rx->head++] & MBRTU_MARK_BAD)
				seen.flags |= MBRTU_FRAME_F_BAD_CHAR;
		}
		core->ops->frame(core, &seen);
		mbrtu_count(core, NULL, MBRTU_COUNTER(NOISE), seen.len);

		/* A master counts damaged frames by its tries. */
		if (core->cfg.role != MBRTU_ROLE_MASTER && seen.len >= MBRTU_ADU_MIN) {
			mbrtu_count(core, NULL, MBRTU_COUNTER(CRC_ERRORS), 1);
			core->slave.totals.errors++;
		}
	}
}

static void make_room(struct mbrtu_core *core, unsigned int count)
{
	struct mbrtu_rx *rx = &core->rx;
	unsigned int keep;

	if (rx->head < rx->len && rx->len + count <= MBRTU_RX_SIZE)
		return;

	/* Only while the core is frozen does so much stay undecided. */
	if (rx->len - rx->head + count > MBRTU_RX_SIZE) {
		rx->pos = max(rx->pos, rx->len + count - MBRTU_RX_SIZE);
		mbrtu_rx_report_noise(core);
	}
	keep = rx->len - rx->head;
	if (keep) {
		memmove(rx->data, rx->data + rx->head, keep);
		memmove(rx->mark, rx->mark + rx->head, keep);
		memmove(rx->time, rx->time + rx->head, keep * sizeof(*rx->time));
	}
	rx->pos -= rx->head;
	rx->len = keep;
	rx->head = 0;
}

static void append(struct mbrtu_rx *rx, u8 byte, u8 mark, ktime_t time)
{
	rx->data[rx->len] = byte;
	rx->mark[rx->len] = mark;
	rx->time[rx->len++] = time;
}

static void add_ascii(struct mbrtu_core *core, u8 ch, bool bad, ktime_t time)
{
	struct mbrtu_ascii *ascii = &core->rx.ascii;
	unsigned int i;

	if (core->cfg.data_bits == 7)
		ch &= 0x7f;

	switch (mbrtu_ascii_decode(ascii, ch, bad, time)) {
	case MBRTU_ASCII_TAKEN:
		break;
	case MBRTU_ASCII_NOISE:
		mbrtu_count(core, NULL, MBRTU_COUNTER(NOISE), 1);
		break;
	case MBRTU_ASCII_FRAME:
		make_room(core, ascii->adu.len);
		append(&core->rx, ascii->adu.data[0],
		       MBRTU_MARK_START | (ascii->bad_char ? MBRTU_MARK_BAD : 0), ascii->start);
		for (i = 1; i < ascii->adu.len; i++)
			append(&core->rx, ascii->adu.data[i], 0, time);
		break;
	}
}

static void count_bad_char(struct mbrtu_core *core, u8 flag)
{
	unsigned int counter = MBRTU_COUNTER(FRAMING_ERRORS);

	if (flag == MBRTU_CHAR_PARITY) {
		counter = MBRTU_COUNTER(PARITY_ERRORS);
	} else if (flag == MBRTU_CHAR_OVERRUN) {
		counter = MBRTU_COUNTER(CHAR_OVERRUNS);
		core->slave.totals.overruns++;
	}
	mbrtu_count(core, NULL, counter, 1);
	mbrtu_count(core, NULL, MBRTU_COUNTER(BAD_CHARS), 1);
	core->rx.bad_chars++;
}

/*
 * The tty layer hands a batch over in two parts where one of its buffers ends,
 * and the first alone seems to follow a silence. So a gap ends a run only once
 * the next bytes have not taken it back.
 */
static void note_gap(struct mbrtu_core *core, s64 gap)
{
	struct mbrtu_rx *rx = &core->rx;

	if (mbrtu_rx_settled(core))
		rx->run_start = core->now;
	else if (rx->gap + min_t(s64, gap, 0) >= core->line.silence_ns)
		rx->run_start = rx->last;
	rx->gap = gap;
}

/*
 * Adds at most MBRTU_RX_BATCH characters that were delivered now, with
 * @following more behind them. They are taken to have come back to back.
 * Returns whether the core needs to run for them.
 */
bool mbrtu_rx_add(struct mbrtu_core *core, const u8 *data, const u8 *flags, unsigned int count,
		  unsigned int following)
{
	struct mbrtu_line *line = &core->line;
	struct mbrtu_rx *rx = &core->rx;
	ktime_t time = core->now - (s64)(count + following) * line->char_ns;
	s64 gap = time - rx->last;
	unsigned int i;
	u8 mark = 0;

	if (gap >= line->t35_ns)
		mark = MBRTU_MARK_START;
	else if (gap > line->t15_ns && core->cfg.framing == MBRTU_FRAMING_STRICT)
		mark = MBRTU_MARK_GAP;
	note_gap(core, gap);

	if (core->cfg.mode == MBRTU_MODE_RTU)
		make_room(core, count);
	for (i = 0; i < count; i++, mark = 0) {
		time += line->char_ns;
		if (flags && flags[i]) {
			count_bad_char(core, flags[i]);
			mark |= MBRTU_MARK_BAD;
		}
		if (core->cfg.mode == MBRTU_MODE_RTU)
			append(rx, data[i], mark, max(time, rx->last));
		else
			add_ascii(core, data[i], mark & MBRTU_MARK_BAD, max(time, rx->last));
	}
	rx->last = core->now;
	rx->received += count;
	line->busy_ns += count * line->char_ns;
	return rx->len - rx->pos >= rx->awaited;
}

/* Nothing can be decided until @len bytes are at hand, or the line has settled. */
void mbrtu_rx_await(struct mbrtu_core *core, unsigned int len)
{
	if (mbrtu_rx_settled(core))
		return;
	core->rx.awaited = len;
	mbrtu_core_wake_at(core, core->rx.last + core->line.settle_ns);
}

/* Whether the port can have nothing more of what was last on the line */
bool mbrtu_rx_settled(const struct mbrtu_core *core)
{
	return core->now >= core->rx.last + core->line.settle_ns;
}

bool mbrtu_rx_endless(const struct mbrtu_core *core)
{
	return core->rx.gap < core->line.silence_ns &&
	       core->rx.last - core->rx.run_start > 2 * core->line.frame_ns + ENDLESS_NS;
}

/*
 * Shows the undecided bytes, or returns false if there is nothing to look at
 * yet. With @ended, the caller will not wait for more.
 */
bool mbrtu_rx_view(struct mbrtu_core *core, struct mbrtu_view *view, bool ended)
{
	struct mbrtu_rx *rx = &core->rx;
	ktime_t frame_end = rx->last + core->line.t35_ns;
	unsigned int len = 1;

	if (rx->pos == rx->len)
		return false;

	*view = (struct mbrtu_view) {
		.data = rx->data + rx->pos,
		.mark = rx->mark + rx->pos,
		.len = rx->len - rx->pos,
		.ended = ended || mbrtu_rx_settled(core),
	};
	if (view->mark[0] & MBRTU_MARK_START)
		rx->skipped = 0;
	if (core->cfg.mode == MBRTU_MODE_RTU && core->cfg.framing == MBRTU_FRAMING_TOLERANT)
		return true;

	while (len < view->len && !(view->mark[len] & MBRTU_MARK_START))
		len++;
	if (core->cfg.mode == MBRTU_MODE_RTU && len == view->len && len <= MBRTU_ADU_MAX &&
	    !ended && core->now < frame_end) {
		mbrtu_core_wake_at(core, frame_end);
		return false;
	}
	view->len = len;
	view->ended = true;
	view->whole = true;
	return true;
}

/* No frame starts where @view does. */
void mbrtu_rx_skip(struct mbrtu_core *core, const struct mbrtu_view *view)
{
	unsigned int len = view->whole ? view->len : 1;
	struct mbrtu_rx *rx = &core->rx;

	if (view->mark[0] & MBRTU_MARK_START || rx->pos - rx->head >= MBRTU_ADU_MAX)
		mbrtu_rx_report_noise(core);
	rx->pos += len;
	rx->skipped += len;
}

/* The next @len bytes, which stay where they are */
struct mbrtu_seen mbrtu_rx_peek(const struct mbrtu_core *core, unsigned int len)
{
	return seen_at(core, core->rx.pos, len);
}

/* The next @len bytes are a frame. */
struct mbrtu_seen mbrtu_rx_take(struct mbrtu_core *core, unsigned int len, u8 kind, u8 flags)
{
	struct mbrtu_seen seen = mbrtu_rx_peek(core, len);
	struct mbrtu_line *line = &core->line;
	struct mbrtu_rx *rx = &core->rx;

	mbrtu_rx_report_noise(core);
	seen.kind = kind;
	seen.flags = flags;
	core->ops->frame(core, &seen);
	rx->pos += len;
	rx->head = rx->pos;
	rx->skipped = 0;

	if (kind == MBRTU_FRAME_ECHO) {
		mbrtu_count(core, NULL, MBRTU_COUNTER(ECHOES), 1);
		line->busy_ns -= line->len * line->char_ns;
	} else {
		line->busy_ns += line->t35_ns;
	}
	/* Frames that leave a master no room to send make its line busy too. */
	if (core->cfg.role != MBRTU_ROLE_MASTER || core->master.state == MBRTU_MASTER_WAITING)
		rx->run_start = core->now;
	return seen;
}

void mbrtu_rx_discard(struct mbrtu_core *core)
{
	core->rx.pos = core->rx.len;
	mbrtu_rx_report_noise(core);
	core->rx.skipped = 0;
	core->rx.ascii.inside = false;
}
