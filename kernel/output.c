// SPDX-License-Identifier: GPL-2.0
/*
 * Outputs: what programs supply, and whether it is to be sent. Only this file
 * makes an entry pending or its safe value due, and nothing else is written.
 */

#include <linux/errno.h>
#include <linux/string.h>

#include "core.h"
#include "output.h"
#include "scan.h"
#include "unit.h"

/* The first output that ends after @offset, as an index of by_offset */
static u32 first_after(const struct mbrtu_list *list, u32 offset)
{
	u32 low = list->inputs, high = list->length;

	while (low < high) {
		u32 middle = (low + high) / 2;
		const struct mbrtu_entry_spec *spec = &list->by_offset[middle]->spec;

		if (spec->offset + mbrtu_spec_bytes(spec) <= offset)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* The bits of the image's byte @at that belong to @spec; it has some. */
static u8 own_bits(const struct mbrtu_entry_spec *spec, u32 at)
{
	return at + 1 == spec->offset + mbrtu_spec_bytes(spec) ? mbrtu_spec_last_mask(spec) : 0xff;
}

/* Those of them that @supply sets */
static u8 given_bits(const struct mbrtu_supply *supply, const struct mbrtu_entry_spec *spec, u32 at)
{
	if (at < supply->offset || at - supply->offset >= supply->len)
		return 0;
	return own_bits(spec, at) & (supply->mask ? supply->mask[at - supply->offset] : 0xff);
}

static u32 first_byte(const struct mbrtu_supply *supply, const struct mbrtu_entry_spec *spec)
{
	return max(spec->offset, supply->offset);
}

static u32 end_byte(const struct mbrtu_supply *supply, const struct mbrtu_entry_spec *spec)
{
	return min(spec->offset + mbrtu_spec_bytes(spec), supply->offset + supply->len);
}

static bool touches(const struct mbrtu_supply *supply, const struct mbrtu_entry_spec *spec)
{
	u32 at;

	for (at = first_byte(supply, spec); at < end_byte(supply, spec); at++) {
		if (given_bits(supply, spec, at))
			return true;
	}
	return false;
}

static bool completes(const struct mbrtu_image *image, const struct mbrtu_supply *supply,
		      const struct mbrtu_entry *entry)
{
	const struct mbrtu_entry_spec *spec = &entry->spec;
	u32 at, end = spec->offset + mbrtu_spec_bytes(spec);

	for (at = spec->offset; !entry->out.complete && at < end; at++) {
		if ((image->supplied[at] | given_bits(supply, spec, at)) != own_bits(spec, at))
			return false;
	}
	return true;
}

/* Returns whether a bit changed. */
static bool merge(struct mbrtu_image *image, const struct mbrtu_supply *supply,
		  const struct mbrtu_entry_spec *spec)
{
	u32 at, end = end_byte(supply, spec);
	u8 changed = 0;

	mbrtu_image_open(image);
	for (at = first_byte(supply, spec); at < end; at++) {
		u8 given = given_bits(supply, spec, at);
		u8 flipped = (image->outputs[at] ^ supply->data[at - supply->offset]) & given;

		image->outputs[at] ^= flipped;
		image->supplied[at] |= given;
		changed |= flipped;
	}
	return changed;
}

static int can_send(struct mbrtu_core *core, const struct mbrtu_supply *supply,
		    struct mbrtu_entry *entry)
{
	if (!completes(&core->list->image, supply, entry))
		return -ENODATA;
	if (core->cfg.role != MBRTU_ROLE_MASTER)
		return 0;
	if (mbrtu_unit_of(core->list, entry)->state == MBRTU_SLAVE_OFFLINE)
		return -EHOSTDOWN;
	if (!mbrtu_core_is(core, MBRTU_STATUS_RUNNING | MBRTU_STATUS_WRITES))
		return -ESHUTDOWN;
	return mbrtu_unit_gate(core, entry->spec.unit) == MBRTU_GATE_SHUT ? -EKEYREJECTED : 0;
}

void mbrtu_output_set_safe_due(struct mbrtu_core *core, struct mbrtu_entry *entry, bool due)
{
	int step = due - entry->out.safe_due;

	entry->out.safe_due = due;
	mbrtu_unit_of(core->list, entry)->safe_due += step;
	core->list->safe_due += step;
}

static void make_pending(struct mbrtu_core *core, struct mbrtu_entry *entry)
{
	entry->out.pending = true;
	entry->retry_at = 0;
	if (mbrtu_unit_of(core->list, entry)->state == MBRTU_SLAVE_OFFLINE)
		mbrtu_output_lost(core, entry);
	else
		mbrtu_image_set_state(core, entry, MBRTU_ENTRY_PENDING);
}

static void take(struct mbrtu_core *core, const struct mbrtu_supply *supply,
		 struct mbrtu_entry *entry)
{
	struct mbrtu_output_state *out = &entry->out;
	bool changed = merge(&core->list->image, supply, &entry->spec) || !out->complete;

	out->complete = completes(&core->list->image, supply, entry);
	if (!out->complete)
		return;
	out->expired = false;
	if (core->cfg.role != MBRTU_ROLE_MASTER) {
		mbrtu_image_set_state(core, entry, MBRTU_ENTRY_GOOD);
		return;
	}
	if (!changed && !supply->send && entry->state != MBRTU_ENTRY_DROPPED)
		return;

	if (out->spent && !out->pending && !supply->send) {
		if (!out->safe_due)
			mbrtu_image_set_state(core, entry, MBRTU_ENTRY_DROPPED);
		return;
	}
	mbrtu_output_set_safe_due(core, entry, false);
	out->urgent |= supply->send;
	make_pending(core, entry);
	mbrtu_scan_review(core, entry);
}

/* The next output at or after index *@i of by_offset that @supply touches, or NULL */
static struct mbrtu_entry *next_touched(const struct mbrtu_list *list,
					const struct mbrtu_supply *supply, u32 *i)
{
	while (*i < list->length) {
		struct mbrtu_entry *entry = list->by_offset[(*i)++];

		if (entry->spec.offset >= supply->offset + supply->len)
			break;
		if (touches(supply, &entry->spec))
			return entry;
	}
	return NULL;
}

/* Takes all of @supply, or none of it. Bytes between entries mean nothing. */
int mbrtu_output_supply(struct mbrtu_core *core, const struct mbrtu_supply *supply)
{
	struct mbrtu_list *list = core->list;
	u32 size = list->image.output_size, first, i;
	struct mbrtu_entry *entry;
	int err;

	if (supply->offset > size || supply->len > size - supply->offset)
		return -ENOSPC;

	first = first_after(list, supply->offset);
	for (i = first; supply->send && (entry = next_touched(list, supply, &i));) {
		err = can_send(core, supply, entry);
		if (err)
			return err;
	}

	for (i = first; (entry = next_touched(list, supply, &i));) {
		mbrtu_watchdog_arm(core);
		take(core, supply, entry);
	}
	mbrtu_watchdog_feed(core);
	return 0;
}

/* Takes the value, or the safe value if that is due, for the line. */
unsigned int mbrtu_output_request(struct mbrtu_core *core, struct mbrtu_entry *entry, u8 *pdu)
{
	const u8 *image = entry->out.safe_due ? core->list->safe : core->list->image.outputs;
	const struct mbrtu_entry_spec *spec = &entry->spec;
	bool multiple = spec->flags & MBRTU_ENTRY_F_MULTIPLE ||
			mbrtu_unit_of(core->list, entry)->spec.flags & MBRTU_SLAVE_F_MULTIPLE;

	entry->out.pending = false;
	entry->out.urgent = false;
	if (spec->kind == MBRTU_KIND_WRITE_ONCE && !entry->out.safe_due)
		entry->out.spent = true;
	return mbrtu_pdu_write(pdu, spec->table, spec->address, spec->count, image + spec->offset,
			       multiple);
}

/* Whether a program or the watchdog has overtaken the value on the line */
bool mbrtu_output_superseded(const struct mbrtu_entry *entry, bool safe)
{
	return safe ? !entry->out.safe_due : entry->out.pending || !entry->out.complete;
}

void mbrtu_output_sent(struct mbrtu_core *core, struct mbrtu_entry *entry, bool safe,
		       const struct mbrtu_outcome *outcome)
{
	bool ok = outcome->result == MBRTU_RESULT_OK;
	u8 state = MBRTU_ENTRY_FAILED;

	entry->result = outcome->result;
	entry->exception = outcome->exception;
	if (ok)
		mbrtu_image_set_time(core, entry, outcome->time);

	if (mbrtu_output_superseded(entry, safe)) {
		state = entry->state;
	} else if (ok) {
		mbrtu_output_set_safe_due(core, entry, false);
		state = safe ? MBRTU_ENTRY_SAFE : MBRTU_ENTRY_GOOD;
	} else if (!safe && entry->spec.kind == MBRTU_KIND_WRITE_ONCE) {
		state = MBRTU_ENTRY_DROPPED;
	} else {
		entry->out.pending = !safe;
		entry->retry_at = core->now + MBRTU_REPEAT_NS;
	}
	mbrtu_image_set_state(core, entry, state);
}

static bool resends(const struct mbrtu_core *core, const struct mbrtu_entry *entry)
{
	return mbrtu_unit_of(core->list, entry)->spec.flags & MBRTU_SLAVE_F_RESEND &&
	       entry->spec.kind == MBRTU_KIND_WRITE_ON_CHANGE && entry->out.complete &&
	       !entry->out.expired;
}

/* Its slave is offline. */
void mbrtu_output_lost(struct mbrtu_core *core, struct mbrtu_entry *entry)
{
	struct mbrtu_output_state *out = &entry->out;
	bool always = entry->spec.kind == MBRTU_KIND_WRITE_ALWAYS && out->complete;
	bool kept = always || out->safe_due || resends(core, entry);

	if (!out->pending && !out->safe_due && !always)
		return;
	out->pending &= kept;
	out->urgent = false;
	entry->result = mbrtu_unit_of(core->list, entry)->result;
	entry->exception = 0;
	mbrtu_image_set_state(core, entry, kept ? MBRTU_ENTRY_FAILED : MBRTU_ENTRY_DROPPED);
}

/* Its slave, which is still marked offline, has answered again. */
void mbrtu_output_returned(struct mbrtu_core *core, struct mbrtu_entry *entry)
{
	if (entry->out.pending)
		mbrtu_output_lost(core, entry);
	if (resends(core, entry)) {
		entry->out.pending = true;
		mbrtu_image_set_state(core, entry, MBRTU_ENTRY_PENDING);
	}
}

/* The watchdog has fired. */
void mbrtu_output_expire(struct mbrtu_core *core, struct mbrtu_entry *entry)
{
	u32 offset = entry->spec.offset, bytes = mbrtu_spec_bytes(&entry->spec);
	struct mbrtu_image *image = &core->list->image;
	u8 state = entry->out.complete ? MBRTU_ENTRY_DROPPED : entry->state;

	entry->out.expired = true;
	if (core->cfg.watchdog_action == MBRTU_WATCHDOG_HOLD)
		return;

	memset(image->supplied + offset, 0, bytes);
	entry->out.complete = false;
	entry->out.pending = false;
	entry->out.urgent = false;
	entry->retry_at = 0;

	if (core->cfg.watchdog_action == MBRTU_WATCHDOG_SAFE && entry->spec.has_safe) {
		mbrtu_image_open(image);
		memcpy(image->outputs + offset, core->list->safe + offset, bytes);
		mbrtu_output_set_safe_due(core, entry, core->cfg.role == MBRTU_ROLE_MASTER);
		state = entry->out.safe_due ? MBRTU_ENTRY_PENDING : MBRTU_ENTRY_SAFE;
	}
	mbrtu_image_set_state(core, entry, state);
	if (mbrtu_unit_of(core->list, entry)->state == MBRTU_SLAVE_OFFLINE)
		mbrtu_output_lost(core, entry);
}
