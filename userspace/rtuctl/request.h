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

/* A device's bytes as text, with dots for what is not to be trusted on a terminal. */
void request_add_text(struct json_object *parent, const char *key, const uint8_t *data, size_t size);

enum identity_level { IDENTITY_BASIC = 1, IDENTITY_REGULAR, IDENTITY_EXTENDED };

/* Add the objects of function 43/14 to @root. Fails as librtu does. */
int request_identity(struct target *target, unsigned int unit, enum identity_level level,
		     struct json_object *root);

#endif /* RTUCTL_REQUEST_H */
