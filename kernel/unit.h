/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_UNIT_H
#define MBRTU_UNIT_H

#include "list.h"

/* What the identity check says about writing; the later is the stricter. */
enum mbrtu_gate {
	MBRTU_GATE_OPEN,
	MBRTU_GATE_WAIT,	/* for a check that is under way */
	MBRTU_GATE_SHUT,
};

u32 mbrtu_unit_timeout_us(const struct mbrtu_core *core, u8 address);
u32 mbrtu_unit_retries(const struct mbrtu_core *core, u8 address);
enum mbrtu_gate mbrtu_unit_gate(const struct mbrtu_core *core, u8 address);
bool mbrtu_unit_doubted(const struct mbrtu_core *core, const struct mbrtu_unit *unit);

void mbrtu_unit_answered(struct mbrtu_core *core, struct mbrtu_unit *unit,
			 const struct mbrtu_outcome *outcome);
void mbrtu_unit_failed(struct mbrtu_core *core, struct mbrtu_unit *unit, u8 result,
		       unsigned int tries);
void mbrtu_unit_checked(struct mbrtu_core *core, struct mbrtu_unit *unit,
			const struct mbrtu_outcome *outcome, const u8 *value);

void mbrtu_units_set_gates(struct mbrtu_core *core);
void mbrtu_units_review(struct mbrtu_core *core);
void mbrtu_units_lose(struct mbrtu_core *core);
void mbrtu_units_recover(struct mbrtu_core *core);

#endif
