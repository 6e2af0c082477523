/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_TABLES_H
#define MBRTU_TABLES_H

#include "list.h"

bool mbrtu_tables_serve(u8 code);
int mbrtu_tables_access(struct mbrtu_core *core, const struct mbrtu_unit *unit, const u8 *request,
			u8 *reply);

#endif
