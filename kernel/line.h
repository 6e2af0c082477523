/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_LINE_H
#define MBRTU_LINE_H

#include <linux/ktime.h>

#include "ascii.h"
#include "rtu.h"

struct mbrtu_core;

enum mbrtu_line_state {
	MBRTU_LINE_IDLE,
	MBRTU_LINE_ENABLING,	/* the line driver is being switched on */
	MBRTU_LINE_LEADING,	/* the delay before the first byte */
	MBRTU_LINE_WRITING,	/* the port has not taken all bytes yet */
	MBRTU_LINE_DRAINING,	/* they are on their way out */
	MBRTU_LINE_RELEASING,	/* the line driver is being switched off */
};

/**
 * struct mbrtu_line - the timing of a line, and our sending on it
 * @char_ns: the time of one character
 * @t15_ns: the longest gap inside a frame, under strict framing
 * @t35_ns: the silence between frames
 * @silence_ns: the silence before one of ours
 * @settle_ns: after this much silence, no port still holds received bytes back
 * @frame_ns: the time of the longest frame
 * @state: of sending
 * @driving: the line driver is on; set by whoever switches it
 * @stalled: the port did not send the last frame in time
 * @suspect: nor the one before, and may still hold some of it
 * @clogged: it did, when this frame was to start
 * @adu: the last frame sent
 * @text: its ASCII form
 * @len: of what goes on the wire
 * @written: how much of that the port has taken
 * @was_free: since when the line had been free for it
 * @start: when the first byte began
 * @end: when the last byte ends, at the earliest
 * @due: when @state needs attention
 * @limit: when to give up on the port
 * @echo: enum mbrtu_echo, as set or learnt; MBRTU_ECHO_AUTO while unknown
 * @busy_ns: see MBRTU_A_BUSY_NS
 */
struct mbrtu_line {
	s64 char_ns;
	s64 t15_ns;
	s64 t35_ns;
	s64 silence_ns;
	s64 settle_ns;
	s64 frame_ns;

	enum mbrtu_line_state state;
	bool driving;
	bool stalled;
	bool suspect;
	bool clogged;
	struct mbrtu_adu adu;
	u8 text[MBRTU_ASCII_MAX];
	u16 len;
	u16 written;
	ktime_t was_free;
	ktime_t start;
	ktime_t end;
	ktime_t due;
	ktime_t limit;

	u8 echo;
	u64 busy_ns;
};

static inline s64 mbrtu_us(u32 us)
{
	return (s64)us * NSEC_PER_USEC;
}

static inline s64 mbrtu_ms(u32 ms)
{
	return (s64)ms * NSEC_PER_MSEC;
}

void mbrtu_line_configure(struct mbrtu_core *core);
void mbrtu_line_reset(struct mbrtu_core *core);
ktime_t mbrtu_line_free_at(const struct mbrtu_core *core);
ktime_t mbrtu_line_done_at(const struct mbrtu_core *core);
void mbrtu_line_send(struct mbrtu_core *core, const struct mbrtu_adu *adu);
void mbrtu_line_run(struct mbrtu_core *core);
void mbrtu_line_learn_echo(struct mbrtu_core *core, bool heard);

#endif
