/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_SCAN_H
#define MBRTU_SCAN_H

#include "list.h"
#include "master.h"

/* A write or an identity check that failed is not repeated sooner. */
#define MBRTU_REPEAT_NS		(250 * NSEC_PER_MSEC)

bool mbrtu_scan_wants(const struct mbrtu_core *core, const struct mbrtu_entry *entry);
void mbrtu_scan_review(struct mbrtu_core *core, struct mbrtu_entry *entry);
void mbrtu_scan_restart(struct mbrtu_core *core);
bool mbrtu_scan_safe_first(struct mbrtu_core *core);
bool mbrtu_scan_pick(struct mbrtu_core *core, struct mbrtu_job *job);
void mbrtu_scan_start(struct mbrtu_core *core, struct mbrtu_entry *entry, struct mbrtu_job *job);
bool mbrtu_scan_may_retry(const struct mbrtu_core *core, const struct mbrtu_job *job);
void mbrtu_scan_done(struct mbrtu_core *core, const struct mbrtu_job *job,
		     const struct mbrtu_adu *reply);

#endif
