/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_RX_H
#define MBRTU_RX_H

#include <linux/ktime.h>

#include "ascii.h"
#include "rtu.h"

struct mbrtu_core;

/* Noise not yet reported, a frame not yet decided, and a batch of new bytes */
#define MBRTU_RX_SIZE		(3 * MBRTU_ADU_MAX + 64)
#define MBRTU_RX_BATCH		MBRTU_ADU_MAX

/* A character's error; the values of the tty layer's flags */
enum mbrtu_char_flag {
	MBRTU_CHAR_GOOD,
	MBRTU_CHAR_BREAK,
	MBRTU_CHAR_FRAMING,
	MBRTU_CHAR_PARITY,
	MBRTU_CHAR_OVERRUN,
};

/* A frame or a run of noise. @data lasts until more is received or sent. */
struct mbrtu_seen {
	const u8 *data;
	u16 len;
	u8 kind;		/* enum mbrtu_frame_kind */
	u8 flags;		/* MBRTU_FRAME_F_* */
	ktime_t start;
	ktime_t end;
};

/**
 * struct mbrtu_rx - what was received and is not yet accounted for
 * @data: bytes, in RTU form
 * @mark: MBRTU_MARK_* for each
 * @time: when each ended, reckoned back from its delivery
 * @head: the first byte of noise that has not been reported
 * @pos: the first byte that may still begin a frame
 * @len: the end of @data
 * @skipped: bytes of noise since the last frame or silence
 * @awaited: while fewer bytes are undecided, the core need not run for them
 * @last: when the last byte was delivered
 * @complete: all that the port had received by then has been delivered
 * @run_start: when the line was last seen to make sense or fall silent
 * @gap: the silence that seemed to come before the last delivery
 * @received: counts all characters; wraps
 * @bad_chars: counts characters with an error; wraps
 * @ascii: the frame being decoded, in ASCII mode
 */
struct mbrtu_rx {
	u8 data[MBRTU_RX_SIZE];
	u8 mark[MBRTU_RX_SIZE];
	ktime_t time[MBRTU_RX_SIZE];
	unsigned int head;
	unsigned int pos;
	unsigned int len;
	unsigned int skipped;
	unsigned int awaited;
	ktime_t last;
	ktime_t complete;
	ktime_t run_start;
	s64 gap;
	unsigned int received;
	unsigned int bad_chars;
	struct mbrtu_ascii ascii;
};

bool mbrtu_rx_add(struct mbrtu_core *core, const u8 *data, const u8 *flags, unsigned int count,
		  unsigned int following);
void mbrtu_rx_await(struct mbrtu_core *core, unsigned int len);
bool mbrtu_rx_settled(const struct mbrtu_core *core);
bool mbrtu_rx_endless(const struct mbrtu_core *core);
bool mbrtu_rx_view(struct mbrtu_core *core, struct mbrtu_view *view, bool ended);
void mbrtu_rx_skip(struct mbrtu_core *core, const struct mbrtu_view *view);
struct mbrtu_seen mbrtu_rx_peek(const struct mbrtu_core *core, unsigned int len);
struct mbrtu_seen mbrtu_rx_take(struct mbrtu_core *core, unsigned int len, u8 kind, u8 flags);
void mbrtu_rx_report_noise(struct mbrtu_core *core);
void mbrtu_rx_discard(struct mbrtu_core *core);

#endif
