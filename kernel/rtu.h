/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_RTU_H
#define MBRTU_RTU_H

#include <linux/modbus_rtu.h>
#include <linux/types.h>

#define MBRTU_ADU_EXTRA		3	/* the unit before a PDU, and the CRC after it */
#define MBRTU_ADU_MIN		4

/* So many stray bytes may cling to a frame, from a line driver that switches. */
#define MBRTU_GLITCH_MAX	2

/* What is known about a received byte */
#define MBRTU_MARK_BAD		0x01	/* parity, framing or overrun error */
#define MBRTU_MARK_GAP		0x02	/* strict framing: over t1.5 of silence before it */
#define MBRTU_MARK_START	0x04	/* t3.5 of silence before it, or ASCII's colon */

/* A frame in RTU form: unit, PDU and CRC */
struct mbrtu_adu {
	u16 len;
	u8 data[MBRTU_ADU_MAX];
};

/**
 * struct mbrtu_view - received bytes, from a place where a frame may start
 * @data: the bytes
 * @mark: MBRTU_MARK_* for each
 * @len: how many; at least one
 * @ended: no more will follow
 * @whole: the framing has shown that they are one frame or none
 */
struct mbrtu_view {
	const u8 *data;
	const u8 *mark;
	unsigned int len;
	bool ended;
	bool whole;
};

enum mbrtu_fit {
	MBRTU_FIT_NO,		/* the frame asked for does not start here */
	MBRTU_FIT_MORE,		/* it may, but not all of it has arrived */
	MBRTU_FIT_DAMAGED,	/* it does, but fails its check */
	MBRTU_FIT_GOOD,
};

struct mbrtu_match {
	enum mbrtu_fit fit;
	u16 len;		/* if GOOD or DAMAGED; if MORE, 0 unless it is known */
	u8 result;		/* if DAMAGED: enum mbrtu_result */
};

static inline const u8 *mbrtu_adu_pdu(const struct mbrtu_adu *adu)
{
	return adu->data + 1;
}

static inline unsigned int mbrtu_adu_pdu_len(const struct mbrtu_adu *adu)
{
	return adu->len - MBRTU_ADU_EXTRA;
}

void mbrtu_rtu_seal(struct mbrtu_adu *adu, u8 unit, unsigned int pdu_len);

struct mbrtu_match mbrtu_rtu_request(const struct mbrtu_view *view);
struct mbrtu_match mbrtu_rtu_reply(const struct mbrtu_view *view);
struct mbrtu_match mbrtu_rtu_unsized(const struct mbrtu_view *view);
struct mbrtu_match mbrtu_rtu_answer(const struct mbrtu_view *view,
				    const struct mbrtu_adu *request, bool raw);
enum mbrtu_fit mbrtu_rtu_copy(const struct mbrtu_view *view, const struct mbrtu_adu *adu);

#endif
