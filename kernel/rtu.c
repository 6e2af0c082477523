// SPDX-License-Identifier: GPL-2.0
/* RTU frames: the CRC, and whether a given kind of frame starts at a given byte. */

#include <linux/crc16.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "pdu.h"
#include "rtu.h"

#define CRC_INIT	0xffff

/* Makes a frame of the PDU that is already in place. */
void mbrtu_rtu_seal(struct mbrtu_adu *adu, u8 unit, unsigned int pdu_len)
{
	u16 crc;

	adu->data[0] = unit;
	crc = crc16(CRC_INIT, adu->data, 1 + pdu_len);
	adu->data[1 + pdu_len] = crc;
	adu->data[2 + pdu_len] = crc >> 8;
	adu->len = pdu_len + MBRTU_ADU_EXTRA;
}

static struct mbrtu_match just(enum mbrtu_fit fit)
{
	return (struct mbrtu_match) { .fit = fit };
}

static struct mbrtu_match unfinished(const struct mbrtu_view *view)
{
	return just(view->ended ? MBRTU_FIT_NO : MBRTU_FIT_MORE);
}

static struct mbrtu_match checked(const struct mbrtu_view *view, unsigned int len)
{
	struct mbrtu_match match = { .fit = MBRTU_FIT_DAMAGED, .len = len };
	u16 crc = crc16(CRC_INIT, view->data, len - 2);
	u16 swapped = mbrtu_get16(view->data + len - 2);
	u8 marks = view->mark[0] & MBRTU_MARK_BAD;
	unsigned int i;

	for (i = 1; i < len; i++)
		marks |= view->mark[i];

	if (marks & MBRTU_MARK_BAD)
		match.result = MBRTU_RESULT_PARITY;
	else if (marks & MBRTU_MARK_GAP)
		match.result = MBRTU_RESULT_GAP;
	else if (crc == (u16)(swapped << 8 | swapped >> 8))
		match.fit = MBRTU_FIT_GOOD;
	else
		match.result = crc == swapped ? MBRTU_RESULT_CRC_SWAPPED : MBRTU_RESULT_CRC;
	return match;
}

/* @pdu_len comes from one of the length functions of pdu.c. */
static struct mbrtu_match sized(const struct mbrtu_view *view, int pdu_len)
{
	unsigned int len = pdu_len + MBRTU_ADU_EXTRA;

	if (pdu_len < 0)
		return just(MBRTU_FIT_NO);
	if (pdu_len == MBRTU_LEN_MORE || (view->len < len && view->ended))
		return unfinished(view);
	if (view->len < len)
		return (struct mbrtu_match) { .fit = MBRTU_FIT_MORE, .len = len };
	if (view->whole && view->len != len)
		return just(MBRTU_FIT_NO);
	return checked(view, len);
}

/* A request with a standard function code */
struct mbrtu_match mbrtu_rtu_request(const struct mbrtu_view *view)
{
	if (view->len < 2)
		return unfinished(view);
	return sized(view, mbrtu_pdu_request_len(view->data + 1, view->len - 1));
}

/* A reply with a standard function code, or an exception, to any request */
struct mbrtu_match mbrtu_rtu_reply(const struct mbrtu_view *view)
{
	if (!view->data[0])
		return just(MBRTU_FIT_NO);
	if (view->len < 2)
		return unfinished(view);
	return sized(view, mbrtu_pdu_reply_len(view->data + 1, view->len - 1));
}

/* Whether another frame visibly begins @at bytes into @view */
static bool next_frame_at(const struct mbrtu_view *view, unsigned int at)
{
	struct mbrtu_view rest = {
		.data = view->data + at,
		.mark = view->mark + at,
		.len = view->len - at,
	};

	/* A zero would keep the CRC valid, so it may be this frame's last byte. */
	if (rest.mark[0] & MBRTU_MARK_START && rest.data[0])
		return true;
	if (rest.len >= MBRTU_ADU_MIN && rest.data[0] == view->data[0] &&
	    !((rest.data[1] ^ view->data[1]) & ~MBRTU_FC_EXCEPTION))
		return true;
	return mbrtu_rtu_request(&rest).fit == MBRTU_FIT_GOOD ||
	       mbrtu_rtu_reply(&rest).fit == MBRTU_FIT_GOOD;
}

/*
 * A frame whose content does not tell its length. It ends where its CRC holds
 * and either another frame or silence follows. Zeros before that silence cannot
 * be told from the frame's own bytes, and count as such.
 */
struct mbrtu_match mbrtu_rtu_unsized(const struct mbrtu_view *view)
{
	unsigned int limit = min_t(unsigned int, view->len, MBRTU_ADU_MAX);
	unsigned int len, last = 0;
	u16 crc = CRC_INIT;

	if (view->len < MBRTU_ADU_MIN)
		return unfinished(view);
	if (view->whole)
		return view->len == limit ? checked(view, limit) : just(MBRTU_FIT_NO);

	for (len = 1; len <= limit; len++) {
		crc = crc16(crc, view->data + len - 1, 1);
		if (crc || len < MBRTU_ADU_MIN)
			continue;
		if (len < view->len && next_frame_at(view, len))
			return checked(view, len);
		last = len;
	}

	if (!view->ended && view->len <= MBRTU_ADU_MAX + MBRTU_GLITCH_MAX)
		return just(MBRTU_FIT_MORE);
	return checked(view, last && last + MBRTU_GLITCH_MAX >= view->len ? last : limit);
}

/*
 * The reply to @request, by its unit, function and length. With @raw the request
 * says nothing about that length. A reply of known length is awaited even in a
 * view that has ended, so that nothing inside it can pass for a frame.
 */
struct mbrtu_match mbrtu_rtu_answer(const struct mbrtu_view *view,
				    const struct mbrtu_adu *request, bool raw)
{
	struct mbrtu_view open = *view;
	int len;

	if (view->data[0] != request->data[0])
		return just(MBRTU_FIT_NO);
	if (view->len < 2)
		return just(view->whole ? MBRTU_FIT_NO : MBRTU_FIT_MORE);

	if ((view->data[1] & ~MBRTU_FC_EXCEPTION) != request->data[1])
		return just(MBRTU_FIT_NO);
	if (raw && !(view->data[1] & MBRTU_FC_EXCEPTION))
		return mbrtu_rtu_unsized(view);

	if (view->data[1] & MBRTU_FC_EXCEPTION)
		len = mbrtu_pdu_reply_len(view->data + 1, view->len - 1);
	else
		len = mbrtu_pdu_answer_len(mbrtu_adu_pdu(request), mbrtu_adu_pdu_len(request),
					   view->data + 1, view->len - 1);

	open.ended = view->whole;
	return sized(&open, len);
}

/* The bytes of @adu again */
enum mbrtu_fit mbrtu_rtu_copy(const struct mbrtu_view *view, const struct mbrtu_adu *adu)
{
	if (view->whole && view->len != adu->len)
		return MBRTU_FIT_NO;
	if (memcmp(view->data, adu->data, min_t(unsigned int, view->len, adu->len)))
		return MBRTU_FIT_NO;
	return view->len < adu->len ? MBRTU_FIT_MORE : MBRTU_FIT_GOOD;
}
