/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_REPLY_H
#define MBRTU_REPLY_H

#include <linux/ktime.h>

#include "rtu.h"

struct mbrtu_core;

/**
 * struct mbrtu_reply - the search for the reply to the frame last sent
 * @raw: the request says nothing about the reply's length
 * @echoed: a copy of the request has been stripped
 * @doubtful: @adu holds a reply that may as well have been that echo
 * @damaged: what looked like the reply failed its check
 * @result: the best account so far of why there is no reply
 * @skipped: bytes of noise passed over
 * @damaged_left: how many of the bytes ahead belong to the damaged reply
 * @bad_chars: the receiver's count when the search began
 * @adu: the reply
 * @start: when it began
 */
struct mbrtu_reply {
	bool raw;
	bool echoed;
	bool doubtful;
	bool damaged;
	u8 result;
	unsigned int skipped;
	unsigned int damaged_left;
	unsigned int bad_chars;
	struct mbrtu_adu adu;
	ktime_t start;
};

void mbrtu_reply_begin(struct mbrtu_core *core, struct mbrtu_reply *reply, bool raw);
bool mbrtu_reply_find(struct mbrtu_core *core, struct mbrtu_reply *reply, bool last_look);
u8 mbrtu_reply_give_up(struct mbrtu_core *core, struct mbrtu_reply *reply);

#endif
