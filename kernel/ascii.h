/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_ASCII_H
#define MBRTU_ASCII_H

#include <linux/ktime.h>

#include "rtu.h"

/* The colon, unit, PDU and LRC as two digits a byte, and CR LF */
#define MBRTU_ASCII_MAX		(1 + 2 * (MBRTU_PDU_MAX + 2) + 2)

struct mbrtu_ascii {
	struct mbrtu_adu adu;	/* the frame so far */
	ktime_t start;		/* when its colon arrived */
	u16 digits;
	bool inside;		/* after a colon */
	bool closing;		/* after CR */
	bool malformed;
	bool bad_char;
};

enum mbrtu_ascii_step {
	MBRTU_ASCII_TAKEN,
	MBRTU_ASCII_NOISE,
	MBRTU_ASCII_FRAME,
};

unsigned int mbrtu_ascii_encode(u8 *text, const struct mbrtu_adu *adu);
enum mbrtu_ascii_step mbrtu_ascii_decode(struct mbrtu_ascii *ascii, u8 ch, bool bad,
					 ktime_t time);

#endif
