/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_INPUT_H
#define MBRTU_INPUT_H

#include "list.h"

unsigned int mbrtu_input_request(const struct mbrtu_entry *leader, u8 *pdu);
void mbrtu_input_store(struct mbrtu_core *core, struct mbrtu_entry *leader, const u8 *data);
void mbrtu_input_fresh(struct mbrtu_core *core, struct mbrtu_entry *entry, bool changed);
void mbrtu_input_publish(struct mbrtu_core *core);
void mbrtu_input_fail(struct mbrtu_core *core, struct mbrtu_entry *entry, u8 result, u8 exception);
struct mbrtu_entry *mbrtu_input_split(struct mbrtu_entry *leader);

#endif
