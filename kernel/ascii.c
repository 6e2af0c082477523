// SPDX-License-Identifier: GPL-2.0
/*
 * ASCII mode, as a translation to and from RTU frames, so that nothing above
 * the line knows the difference.
 */

#include <linux/kernel.h>

#include "ascii.h"

static u8 sum(const u8 *data, unsigned int len)
{
	u8 total = 0;

	while (len--)
		total += *data++;
	return total;
}

/* @text has room for MBRTU_ASCII_MAX. Returns the length. */
unsigned int mbrtu_ascii_encode(u8 *text, const struct mbrtu_adu *adu)
{
	unsigned int len = adu->len - 2, i;
	char *at = (char *)text;

	*at++ = ':';
	for (i = 0; i < len; i++)
		at = hex_byte_pack_upper(at, adu->data[i]);
	at = hex_byte_pack_upper(at, -sum(adu->data, len));
	*at++ = '\r';
	*at++ = '\n';
	return at - (char *)text;
}

/* Replaces the LRC by a CRC, which is right only if the frame was. */
static enum mbrtu_ascii_step finish(struct mbrtu_ascii *ascii)
{
	unsigned int len = ascii->digits / 2;
	struct mbrtu_adu *adu = &ascii->adu;
	bool good;

	ascii->inside = false;
	if (len < 3)
		return MBRTU_ASCII_NOISE;

	good = ascii->closing && !ascii->malformed && !(ascii->digits % 2) && !sum(adu->data, len);
	mbrtu_rtu_seal(adu, adu->data[0], len - 2);
	if (!good)
		adu->data[adu->len - 1] ^= 0xff;
	return MBRTU_ASCII_FRAME;
}

/* After MBRTU_ASCII_FRAME, @ascii->adu holds it until the next call. */
enum mbrtu_ascii_step mbrtu_ascii_decode(struct mbrtu_ascii *ascii, u8 ch, bool bad,
					 ktime_t time)
{
	int digit = hex_to_bin(ch);
	u8 *byte;

	if (ch == ':' && !bad) {
		bool abandoned = ascii->inside;

		*ascii = (struct mbrtu_ascii) { .inside = true, .start = time };
		return abandoned ? MBRTU_ASCII_NOISE : MBRTU_ASCII_TAKEN;
	}
	if (!ascii->inside)
		return MBRTU_ASCII_NOISE;

	ascii->bad_char |= bad;
	if (ch == '\n')
		return finish(ascii);
	if (ascii->closing || (digit < 0 && ch != '\r'))
		ascii->malformed = true;
	ascii->closing = ch == '\r';
	if (ascii->closing)
		return MBRTU_ASCII_TAKEN;

	if (ascii->digits == 2 * (MBRTU_PDU_MAX + 2)) {
		ascii->inside = false;
		return MBRTU_ASCII_NOISE;
	}
	byte = &ascii->adu.data[ascii->digits++ / 2];
	*byte = *byte << 4 | (digit & 0xf);
	return MBRTU_ASCII_TAKEN;
}
