/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_PROBE_H
#define MBRTU_PROBE_H

#include "list.h"
#include "master.h"

void mbrtu_probe_plan(struct mbrtu_core *core, struct mbrtu_unit *unit);
void mbrtu_probe_soon(struct mbrtu_core *core, struct mbrtu_unit *unit);
bool mbrtu_probe_pick(struct mbrtu_core *core, struct mbrtu_job *job, bool idle);
void mbrtu_probe_done(struct mbrtu_core *core, const struct mbrtu_job *job);

#endif
