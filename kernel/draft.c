// SPDX-License-Identifier: GPL-2.0
/* A scan list in the making, and the rules for each of its slaves and entries. */

#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "draft.h"

#define UNIT_FLAGS	(MBRTU_SLAVE_F_MULTIPLE | MBRTU_SLAVE_F_RESEND)
#define ENTRY_FLAGS	(MBRTU_ENTRY_F_ZERO | MBRTU_ENTRY_F_JOIN | MBRTU_ENTRY_F_MULTIPLE)

void mbrtu_unit_spec_init(struct mbrtu_unit_spec *spec, u8 address)
{
	*spec = (struct mbrtu_unit_spec) {
		.address = address,
		.timeout_us = MBRTU_UNSET,
		.retries = MBRTU_UNSET,
		.max_read = mbrtu_pdu_max_count(MBRTU_TABLE_HOLDING, false),
		.identity_table = MBRTU_TABLE_HOLDING,
		.identity_period_ms = 1000,
	};
}

struct mbrtu_draft *mbrtu_draft_new(void)
{
	struct mbrtu_draft *draft = kvzalloc(sizeof(*draft), GFP_KERNEL);
	unsigned int i;

	for (i = 0; draft && i < MBRTU_UNITS; i++)
		mbrtu_unit_spec_init(&draft->units[i], i);
	return draft;
}

void mbrtu_draft_free(struct mbrtu_draft *draft)
{
	unsigned int i;

	if (!draft)
		return;
	for (i = 0; i < draft->length; i++)
		kvfree(draft->entries[i].safe);
	kvfree(draft->entries);
	kvfree(draft);
}

static const char *unit_fault(const struct mbrtu_unit_spec *spec)
{
	if (spec->flags & ~UNIT_FLAGS)
		return "unknown flag";
	if ((spec->timeout_us != MBRTU_UNSET && spec->timeout_us > MBRTU_TIME_MAX_US) ||
	    spec->pause_us > MBRTU_TIME_MAX_US)
		return "timeout and pause can be 600 s at most";
	if (spec->retries != MBRTU_UNSET && spec->retries > MBRTU_RETRIES_MAX)
		return "100 retries at most";
	if (!spec->max_read || spec->max_read > mbrtu_pdu_max_count(MBRTU_TABLE_HOLDING, false))
		return "the largest read must be 1 to 125 registers";
	if (spec->identity_table != MBRTU_TABLE_INPUT &&
	    spec->identity_table != MBRTU_TABLE_HOLDING)
		return "the identity must be an input or holding register";
	if (!spec->identity_period_ms || spec->identity_period_ms > MBRTU_PERIOD_MAX_MS)
		return "the identity's period must be 1 ms to one week";
	if (spec->has_identity && !spec->address)
		return "the broadcast address has no identity";
	return NULL;
}

/* @spec comes from mbrtu_unit_spec_init(). */
int mbrtu_draft_add_unit(struct mbrtu_draft *draft, const struct mbrtu_unit_spec *spec,
			 struct mbrtu_why *why)
{
	const char *fault = draft->described[spec->address] ? "listed twice" : unit_fault(spec);

	if (fault)
		return mbrtu_refuse(why, -EINVAL, "unit %u: %s", spec->address, fault);
	draft->units[spec->address] = *spec;
	draft->listed[spec->address] = true;
	draft->described[spec->address] = true;
	return 0;
}

static const char *entry_fault(const struct mbrtu_entry_spec *spec, const u8 *safe,
			       unsigned int safe_len)
{
	bool output = mbrtu_spec_is_output(spec);

	if (spec->table > MBRTU_TABLE_HOLDING)
		return "unknown table";
	if (spec->kind > MBRTU_KIND_WRITE_ONCE)
		return "unknown kind";
	if (spec->flags & ~ENTRY_FLAGS)
		return "unknown flag";
	if (!spec->count)
		return "its count is 0";
	if (mbrtu_spec_end(spec) > MBRTU_ADDRESSES)
		return "its range goes past address 65535";
	if (spec->period_ms > MBRTU_PERIOD_MAX_MS)
		return "its period is longer than a week";
	if (output && spec->flags & (MBRTU_ENTRY_F_ZERO | MBRTU_ENTRY_F_JOIN))
		return "only a read can be zeroed or joined";
	if (!output && (safe || spec->flags & MBRTU_ENTRY_F_MULTIPLE))
		return "only a write can have a safe value or a write function";
	if (safe && safe_len != mbrtu_spec_bytes(spec))
		return "its safe value is not of its size";
	if (safe_len > MBRTU_SAFE_MAX)
		return "a safe value has 2048 bytes at most";
	return NULL;
}

static int make_room(struct mbrtu_draft *draft)
{
	u32 room = max(2 * draft->room, 64U);
	struct mbrtu_draft_entry *entries;

	if (draft->length < draft->room)
		return 0;
	entries = kvcalloc(room, sizeof(*entries), GFP_KERNEL);
	if (!entries)
		return -ENOMEM;
	if (draft->length)
		memcpy(entries, draft->entries, draft->length * sizeof(*entries));
	kvfree(draft->entries);
	draft->entries = entries;
	draft->room = room;
	return 0;
}

/* @safe may be NULL. */
int mbrtu_draft_add_entry(struct mbrtu_draft *draft, const struct mbrtu_entry_spec *spec,
			  const u8 *safe, unsigned int safe_len, struct mbrtu_why *why)
{
	const char *fault = entry_fault(spec, safe, safe_len);
	unsigned int image = mbrtu_spec_is_output(spec), bytes = mbrtu_spec_bytes(spec);
	struct mbrtu_draft_entry entry = { *spec };

	if (draft->length == MBRTU_ENTRIES_MAX)
		return mbrtu_refuse(why, -E2BIG, "a bus has at most %u entries", MBRTU_ENTRIES_MAX);
	if (fault)
		return mbrtu_refuse(why, -EINVAL, "entry %u: %s", draft->length, fault);

	if (spec->offset == MBRTU_UNSET)
		entry.spec.offset = draft->next[image];
	if (max(entry.spec.offset, draft->used[image]) > MBRTU_IMAGE_MAX - bytes)
		return mbrtu_refuse(why, -E2BIG, "entry %u: an image has at most %u bytes",
				    draft->length, MBRTU_IMAGE_MAX);
	if (make_room(draft))
		return -ENOMEM;

	entry.spec.has_safe = safe;
	if (safe) {
		entry.safe = kvmalloc(bytes, GFP_KERNEL);
		if (!entry.safe)
			return -ENOMEM;
		memcpy(entry.safe, safe, bytes);
		entry.safe[bytes - 1] &= mbrtu_spec_last_mask(spec);
	}

	draft->entries[draft->length++] = entry;
	draft->listed[spec->unit] = true;
	draft->next[image] = entry.spec.offset + bytes;
	draft->size[image] = max(draft->size[image], draft->next[image]);
	draft->used[image] += bytes;
	return 0;
}

static bool can_join(const struct mbrtu_entry_spec *before, const struct mbrtu_entry_spec *spec)
{
	return before->kind == spec->kind && before->unit == spec->unit &&
	       before->table == spec->table && before->period_ms == spec->period_ms &&
	       mbrtu_spec_end(before) <= spec->address;
}

/* @start is the first address of the request that entry @index is, or is joined to. */
static int check_for_master(const struct mbrtu_draft *draft, u32 index, u16 *start,
			    struct mbrtu_why *why)
{
	const struct mbrtu_entry_spec *spec = &draft->entries[index].spec;
	bool output = mbrtu_spec_is_output(spec);
	unsigned int limit;

	if (output && !mbrtu_table_is_writable(spec->table))
		return mbrtu_refuse(why, -EINVAL, "entry %u: its table cannot be written", index);
	if (!output && !spec->unit)
		return mbrtu_refuse(why, -EINVAL, "entry %u: a broadcast cannot read", index);

	if (!(spec->flags & MBRTU_ENTRY_F_JOIN))
		*start = spec->address;
	else if (!index || !can_join(&draft->entries[index - 1].spec, spec))
		return mbrtu_refuse(why, -EINVAL, "entry %u cannot be joined to the one before it",
				    index);

	limit = mbrtu_pdu_max_count(spec->table, output);
	if (!output)
		limit = draft->units[spec->unit].max_read *
			(mbrtu_table_is_bits(spec->table) ? 16 : 1);
	if (mbrtu_spec_end(spec) - *start > limit)
		return mbrtu_refuse(why, -EINVAL, "entry %u: a request to unit %u holds %u at most",
				    index, spec->unit, limit);
	return 0;
}

static int check_for_slave(const struct mbrtu_entry_spec *spec, u32 index, struct mbrtu_why *why)
{
	if (!mbrtu_spec_is_output(spec) && !mbrtu_table_is_writable(spec->table))
		return mbrtu_refuse(why, -EINVAL, "entry %u: no master can write its table", index);
	if (spec->flags & MBRTU_ENTRY_F_JOIN)
		return mbrtu_refuse(why, -EINVAL, "entry %u: only a master joins entries", index);
	return 0;
}

/* The rules that depend on the role. Overlaps are found when the list is built. */
int mbrtu_draft_check(const struct mbrtu_draft *draft, u32 role, struct mbrtu_why *why)
{
	u16 start = 0;
	int err = 0;
	u32 i;

	if (role == MBRTU_ROLE_MONITOR && memchr_inv(draft->listed, 0, sizeof(draft->listed)))
		return mbrtu_refuse(why, -EINVAL, "a monitor has no scan list");
	if (role == MBRTU_ROLE_SLAVE && draft->listed[0])
		return mbrtu_refuse(why, -EINVAL, "a slave cannot be at unit 0, the broadcast");
	for (i = 0; role == MBRTU_ROLE_SLAVE && i < MBRTU_UNITS; i++) {
		if (draft->units[i].has_identity)
			return mbrtu_refuse(why, -EINVAL, "unit %u: only a master checks identities",
					    i);
	}

	for (i = 0; !err && i < draft->length; i++) {
		if (role == MBRTU_ROLE_MASTER)
			err = check_for_master(draft, i, &start, why);
		else
			err = check_for_slave(&draft->entries[i].spec, i, why);
	}
	return err;
}
