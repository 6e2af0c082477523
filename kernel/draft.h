/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_DRAFT_H
#define MBRTU_DRAFT_H

#include "config.h"
#include "pdu.h"

/* For a unit's timeout and retries: as the bus has it. For an offset: the next free. */
#define MBRTU_UNSET	0xffffffffU

/* A slave as configured; MBRTU_A_SLAVE_* describes each field. It has no padding. */
struct mbrtu_unit_spec {
	u32 flags;
	u32 timeout_us;
	u32 retries;
	u32 pause_us;
	u32 max_read;
	u32 identity_period_ms;
	u16 identity_address;
	u16 identity_value;
	u8 identity_table;
	bool has_identity;
	u16 address;
};

/* An entry as configured; MBRTU_A_ENTRY_* describes each field. It has no padding. */
struct mbrtu_entry_spec {
	u32 offset;
	u32 period_ms;
	u32 flags;
	u16 address;
	u16 count;
	u8 unit;
	u8 table;
	u8 kind;
	bool has_safe;
};

struct mbrtu_draft_entry {
	struct mbrtu_entry_spec spec;
	u8 *safe;
};

/**
 * struct mbrtu_draft - a scan list in the making
 * @units: indexed by address
 * @listed: which of them an entry or a slave has named
 * @described: which of them a slave has
 * @entries: in list order
 * @length: of @entries
 * @room: in @entries
 * @next: for the inputs and the outputs, where the last entry ended
 * @size: likewise, where the image ends
 * @used: likewise, the sum of the entries' sizes
 */
struct mbrtu_draft {
	struct mbrtu_unit_spec units[MBRTU_UNITS];
	bool listed[MBRTU_UNITS];
	bool described[MBRTU_UNITS];
	struct mbrtu_draft_entry *entries;
	u32 length;
	u32 room;
	u32 next[2];
	u32 size[2];
	u32 used[2];
};

static inline bool mbrtu_spec_is_output(const struct mbrtu_entry_spec *spec)
{
	return spec->kind != MBRTU_KIND_READ;
}

static inline unsigned int mbrtu_spec_bytes(const struct mbrtu_entry_spec *spec)
{
	return mbrtu_table_bytes(spec->table, spec->count);
}

/* One past its last address */
static inline unsigned int mbrtu_spec_end(const struct mbrtu_entry_spec *spec)
{
	return spec->address + spec->count;
}

/* The bits of its last byte that belong to it */
static inline u8 mbrtu_spec_last_mask(const struct mbrtu_entry_spec *spec)
{
	return 0xff >> (-mbrtu_table_bits(spec->table, spec->count) & 7);
}

void mbrtu_unit_spec_init(struct mbrtu_unit_spec *spec, u8 address);

struct mbrtu_draft *mbrtu_draft_new(void);
void mbrtu_draft_free(struct mbrtu_draft *draft);
int mbrtu_draft_add_unit(struct mbrtu_draft *draft, const struct mbrtu_unit_spec *spec,
			 struct mbrtu_why *why);
int mbrtu_draft_add_entry(struct mbrtu_draft *draft, const struct mbrtu_entry_spec *spec,
			  const u8 *safe, unsigned int safe_len, struct mbrtu_why *why);
int mbrtu_draft_check(const struct mbrtu_draft *draft, u32 role, struct mbrtu_why *why);

#endif
