/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_OUTPUT_H
#define MBRTU_OUTPUT_H

#include "list.h"

/* Outputs from a program; see &struct mbrtu_output */
struct mbrtu_supply {
	const u8 *data;
	const u8 *mask;
	u32 offset;
	u32 len;
	bool send;
};

int mbrtu_output_supply(struct mbrtu_core *core, const struct mbrtu_supply *supply);
unsigned int mbrtu_output_request(struct mbrtu_core *core, struct mbrtu_entry *entry, u8 *pdu);
bool mbrtu_output_superseded(const struct mbrtu_entry *entry, bool safe);
void mbrtu_output_sent(struct mbrtu_core *core, struct mbrtu_entry *entry, bool safe,
		       const struct mbrtu_outcome *outcome);
void mbrtu_output_lost(struct mbrtu_core *core, struct mbrtu_entry *entry);
void mbrtu_output_returned(struct mbrtu_core *core, struct mbrtu_entry *entry);
void mbrtu_output_set_safe_due(struct mbrtu_core *core, struct mbrtu_entry *entry, bool due);
void mbrtu_output_expire(struct mbrtu_core *core, struct mbrtu_entry *entry);

#endif
