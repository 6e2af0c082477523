/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands "request NAME TARGET UNIT ..." share. */
#ifndef RTUCTL_REQUEST_H
#define RTUCTL_REQUEST_H

#include "rtuctl.h"

#define REQUEST_TRAITS	(COMMAND_JSON | COMMAND_REQUEST)

static inline void put_word(uint8_t *at, unsigned int word)
{
	at[0] = word >> 8;
	at[1] = word;
}

static inline unsigned int word_at(const uint8_t *at)
{
	return at[0] << 8 | at[1];
}

/*
 * Send @pdu to the call's target and unit, and return a reply of at least
 * @least bytes, or end the program. A broadcast ends it too, with success.
 */
struct mbrtu_request request_ask(const struct call *call, unsigned int flags, const void *pdu,
				 size_t len, size_t least);

/* End the program unless the reply is as @sound as its function demands. */
void request_expect(const struct call *call, bool sound);

#endif /* RTUCTL_REQUEST_H */
