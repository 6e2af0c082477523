// SPDX-License-Identifier: GPL-2.0
/*
 * The line's timing, and the way of a frame out of the port: switch the driver
 * on, write, wait for the last bit, switch it off.
 */

#include <linux/math64.h>

#include "core.h"

/* Modbus over serial line V1.02, 2.5.1.1: fixed times above 19200 baud */
#define FIXED_ABOVE_BAUD	19200
#define FIXED_T15_NS		(750 * NSEC_PER_USEC)
#define FIXED_T35_NS		(1750 * NSEC_PER_USEC)

/* A USB adapter holds bytes for 16 ms, and a UART for 16 and 4 characters. */
#define SETTLE_NS		(40 * NSEC_PER_MSEC)
#define SETTLE_CHARS		20

/* A port may take this long for a frame, beyond twice its time on the wire. */
#define STALL_NS		NSEC_PER_SEC
#define POLL_MIN_NS		(100 * NSEC_PER_USEC)

static void set_echo(struct mbrtu_core *core, u8 echo)
{
	core->line.echo = echo;
	mbrtu_core_set_status(core, MBRTU_STATUS_ECHO, echo == MBRTU_ECHO_YES);
}

void mbrtu_line_configure(struct mbrtu_core *core)
{
	const struct mbrtu_config *cfg = &core->cfg;
	u32 bits = 1 + cfg->data_bits + (cfg->parity != MBRTU_PARITY_NONE) + cfg->stop_bits;
	struct mbrtu_line *line = &core->line;
	u64 char_ns = div_u64((u64)bits * NSEC_PER_SEC + cfg->baud - 1, cfg->baud);

	line->char_ns = char_ns;
	line->t15_ns = (3 * char_ns + 1) >> 1;
	line->t35_ns = (7 * char_ns + 1) >> 1;
	if (cfg->baud > FIXED_ABOVE_BAUD && !cfg->exact_t35) {
		line->t15_ns = max_t(s64, line->t15_ns, FIXED_T15_NS);
		line->t35_ns = max_t(s64, line->t35_ns, FIXED_T35_NS);
	}
	line->silence_ns = line->t35_ns + mbrtu_us(cfg->frame_delay_us);
	line->settle_ns = line->t35_ns + max_t(s64, SETTLE_NS, SETTLE_CHARS * char_ns);
	line->frame_ns = char_ns *
			 (cfg->mode == MBRTU_MODE_ASCII ? MBRTU_ASCII_MAX : MBRTU_ADU_MAX);
}

/* For a port that is new, gone or set up anew. Its line driver is off. */
void mbrtu_line_reset(struct mbrtu_core *core)
{
	core->line.state = MBRTU_LINE_IDLE;
	core->line.driving = false;
	set_echo(core, core->cfg.echo);
}

/*
 * Takes the evidence of an exchange in which echo and reply could be told apart.
 * To doubt an echo wrongly lets it pass for a reply, so that takes two of them.
 */
void mbrtu_line_learn_echo(struct mbrtu_core *core, bool heard)
{
	if (core->cfg.echo != MBRTU_ECHO_AUTO)
		return;
	if (heard)
		set_echo(core, MBRTU_ECHO_YES);
	else
		set_echo(core, core->line.echo == MBRTU_ECHO_YES ? MBRTU_ECHO_AUTO : MBRTU_ECHO_NO);
}

/*
 * When our last frame has surely left. Half a character covers a UART that waits
 * for its bit clock or runs a little slow.
 */
ktime_t mbrtu_line_done_at(const struct mbrtu_core *core)
{
	return core->line.end + (core->line.char_ns >> 1) + mbrtu_us(core->cfg.margin_us);
}

/* When the next frame may start, or KTIME_MAX while one is still going out */
ktime_t mbrtu_line_free_at(const struct mbrtu_core *core)
{
	if (core->line.state != MBRTU_LINE_IDLE)
		return KTIME_MAX;
	return max(core->rx.last, mbrtu_line_done_at(core)) + core->line.silence_ns;
}

static void drive(struct mbrtu_core *core, bool on)
{
	if (!mbrtu_config_switches(&core->cfg) || core->ops->drive(core, on))
		core->line.driving = on;
}

static void release(struct mbrtu_core *core)
{
	core->line.state = MBRTU_LINE_RELEASING;
	drive(core, false);
}

/* What is left must not go out later, as a request that nobody awaits. */
static void stall(struct mbrtu_core *core)
{
	core->ops->flush(core);
	core->line.stalled = true;
	core->line.end = core->now;
	release(core);
}

/* Looks again in a while, unless the port has had its time. */
static void wait_for_port(struct mbrtu_core *core)
{
	struct mbrtu_line *line = &core->line;

	if (core->now < line->limit)
		line->due = core->now + max_t(s64, line->char_ns, POLL_MIN_NS);
	else
		stall(core);
}

/*
 * Not every port can flush. Nothing is queued behind a stalled frame, and the
 * try during which that one leaves is lost: a reply could be to either.
 */
static bool clear_to_write(struct mbrtu_core *core)
{
	struct mbrtu_line *line = &core->line;

	if (line->suspect && core->ops->unsent(core)) {
		line->clogged = true;
		wait_for_port(core);
		return false;
	}
	line->suspect = false;
	if (line->clogged)
		stall(core);
	return !line->clogged;
}

static void write_more(struct mbrtu_core *core)
{
	struct mbrtu_line *line = &core->line;
	const u8 *data = core->cfg.mode == MBRTU_MODE_ASCII ? line->text : line->adu.data;
	unsigned int taken;

	taken = core->ops->write(core, data + line->written, line->len - line->written);
	if (taken && !line->written) {
		line->start = core->now;
		if (core->cfg.direction == MBRTU_DIRECTION_RS485)
			line->start += mbrtu_us(core->cfg.delay_before_us);
		line->end = line->start;
	}
	if (taken)
		line->end = max(line->end, core->now) + taken * line->char_ns;
	line->written += taken;

	if (line->written < line->len) {
		wait_for_port(core);
		return;
	}
	line->state = MBRTU_LINE_DRAINING;
	line->due = mbrtu_line_done_at(core) + mbrtu_us(core->cfg.delay_after_us);
	line->busy_ns += line->len * line->char_ns + line->t35_ns;
	core->ops->frame(core, &(struct mbrtu_seen) {
		.data = line->adu.data,
		.len = line->adu.len,
		.kind = core->cfg.role == MBRTU_ROLE_MASTER ? MBRTU_FRAME_REQUEST :
							      MBRTU_FRAME_REPLY,
		.flags = MBRTU_FRAME_F_SENT,
		.start = line->start,
		.end = line->end,
	});
}

static void drain(struct mbrtu_core *core)
{
	struct mbrtu_line *line = &core->line;
	unsigned int unsent = core->ops->unsent(core);

	if (!unsent) {
		release(core);
		return;
	}

	/* A port does not count the character that it is shifting out. */
	line->end = core->now + (min_t(unsigned int, unsent, line->len) + 1) * line->char_ns;
	wait_for_port(core);
	line->due = max(line->due, mbrtu_line_done_at(core) + mbrtu_us(core->cfg.delay_after_us));
}

/* Takes one step, and returns whether another may follow at once. */
static bool step(struct mbrtu_core *core)
{
	struct mbrtu_line *line = &core->line;
	enum mbrtu_line_state was = line->state;

	switch (line->state) {
	case MBRTU_LINE_IDLE:
		break;
	case MBRTU_LINE_ENABLING:
		if (!line->driving)
			break;
		line->state = MBRTU_LINE_LEADING;
		line->due = core->now;
		if (mbrtu_config_switches(&core->cfg))
			line->due += mbrtu_us(core->cfg.delay_before_us);
		break;
	case MBRTU_LINE_LEADING:
		if (core->now < line->due)
			break;
		line->state = MBRTU_LINE_WRITING;
		line->limit = core->now + 2 * line->len * line->char_ns + STALL_NS;
		break;
	case MBRTU_LINE_WRITING:
		if (clear_to_write(core))
			write_more(core);
		break;
	case MBRTU_LINE_DRAINING:
		if (core->now >= line->due)
			drain(core);
		break;
	case MBRTU_LINE_RELEASING:
		if (!line->driving)
			line->state = MBRTU_LINE_IDLE;
		break;
	}
	return line->state != was;
}

void mbrtu_line_run(struct mbrtu_core *core)
{
	struct mbrtu_line *line = &core->line;

	while (step(core))
		;
	if (line->state == MBRTU_LINE_LEADING || line->state == MBRTU_LINE_WRITING ||
	    line->state == MBRTU_LINE_DRAINING)
		mbrtu_core_wake_at(core, line->due);
}

/* The line must be free. What was heard so far cannot be an answer to this. */
void mbrtu_line_send(struct mbrtu_core *core, const struct mbrtu_adu *adu)
{
	struct mbrtu_line *line = &core->line;

	mbrtu_rx_discard(core);
	line->was_free = mbrtu_line_free_at(core);
	line->adu = *adu;
	line->len = adu->len;
	if (core->cfg.mode == MBRTU_MODE_ASCII)
		line->len = mbrtu_ascii_encode(line->text, adu);
	line->written = 0;
	line->suspect = line->stalled;
	line->stalled = false;
	line->clogged = false;
	line->state = MBRTU_LINE_ENABLING;
	drive(core, true);
	mbrtu_line_run(core);
}
