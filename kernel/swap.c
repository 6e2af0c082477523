// SPDX-License-Identifier: GPL-2.0
/*
 * Changing scan lists. What is identical in both keeps its value, state and
 * counters. A list can be long, so this goes an entry at a time, and the caller
 * may let go of its lock in between; the core is frozen meanwhile.
 */

#include <linux/string.h>

#include "core.h"
#include "input.h"
#include "output.h"
#include "probe.h"
#include "scan.h"
#include "swap.h"
#include "unit.h"

static bool same_identity(const struct mbrtu_unit_spec *a, const struct mbrtu_unit_spec *b)
{
	return a->has_identity == b->has_identity && a->identity_table == b->identity_table &&
	       a->identity_address == b->identity_address &&
	       a->identity_value == b->identity_value;
}

static void inherit_unit(struct mbrtu_unit *unit, const struct mbrtu_unit *old)
{
	unit->state = old->state;
	unit->result = old->result;
	unit->exception = old->exception;
	unit->failures = old->failures;
	unit->unasked = old->unasked;
	unit->record = old->record;
	memcpy(unit->count, old->count, sizeof(unit->count));
	if (unit->diag)
		*unit->diag = *old->diag;
	if (same_identity(&unit->spec, &old->spec)) {
		unit->identity = old->identity;
		unit->identity_read = old->identity_read;
		unit->identity_seen = old->identity_seen;
	}
}

static void start_unit(struct mbrtu_core *core, struct mbrtu_unit *unit,
		       const struct mbrtu_unit *old)
{
	ktime_t rest_until = core->master.rest_until[unit->spec.address];

	if (old) {
		inherit_unit(unit, old);
	} else if (mbrtu_core_outage(core)) {
		unit->state = MBRTU_SLAVE_OFFLINE;
		unit->unasked = true;
		unit->result = mbrtu_core_outage(core);
		unit->record.last_error = unit->result;
	}
	if (!old && unit->diag)
		unit->diag->base = core->slave.totals;
	if (rest_until > core->now)
		mbrtu_sched_rest(core->list, unit, rest_until);

	/* Whoever changes the list may be trying to reach it. */
	unit->free_probe = true;
	mbrtu_probe_plan(core, unit);
}

/*
 * Makes @list the core's. The core must be quiet, and configured for the list's
 * role. @same_layout is what mbrtu_list_same_layout() says.
 */
void mbrtu_swap_begin(struct mbrtu_core *core, struct mbrtu_swap *swap, struct mbrtu_list *list,
		      bool same_layout)
{
	struct mbrtu_list *old = core->list;
	struct mbrtu_unit *unit;
	unsigned int i;

	mbrtu_slave_forget(core);
	mbrtu_image_close(core);
	*swap = (struct mbrtu_swap) { .old = old, .same_layout = same_layout };
	core->frozen = true;
	core->list = list;

	if (same_layout) {
		swap(list->image, old->image);
	} else {
		mbrtu_image_number(&list->image, old->image.map->generation + 1 ?: 1);
		memcpy(list->image.slaves, old->image.slaves,
		       MBRTU_UNITS * sizeof(*list->image.slaves));
	}

	mbrtu_for_each_unit(unit, list)
		start_unit(core, unit, old->role == list->role ? old->unit[unit->spec.address] : NULL);
	for (i = 0; i < MBRTU_UNITS; i++)
		mbrtu_image_show_unit(core, i);
	mbrtu_units_set_gates(core);
}

static void inherit_value(struct mbrtu_core *core, struct mbrtu_entry *entry,
			  const struct mbrtu_list *from, const struct mbrtu_entry *old)
{
	u32 to = entry->spec.offset, at = old->spec.offset, bytes = mbrtu_spec_bytes(&old->spec);
	struct mbrtu_image *image = &core->list->image;

	mbrtu_image_set_time(core, entry, from->image.entries[mbrtu_index_of(from, old)].time_ns);
	if (mbrtu_is_output(entry)) {
		memcpy(image->outputs + to, from->image.outputs + at, bytes);
		memcpy(image->supplied + to, from->image.supplied + at, bytes);
	} else {
		memcpy(image->inputs + to, from->image.inputs + at, bytes);
	}
}

static void inherit_entry(struct mbrtu_core *core, struct mbrtu_entry *entry,
			  const struct mbrtu_entry *old)
{
	entry->state = old->state;
	entry->result = old->result;
	entry->exception = old->exception;
	entry->retry_at = old->retry_at;
	entry->release = min(old->release, core->now + mbrtu_ms(entry->spec.period_ms));
	entry->record = old->record;
	memcpy(entry->count, old->count, sizeof(entry->count));

	entry->out = old->out;
	entry->out.safe_due = false;
	if (entry->spec.has_safe)
		mbrtu_output_set_safe_due(core, entry, old->out.safe_due);
	else if (old->out.safe_due || old->state == MBRTU_ENTRY_SAFE)
		entry->state = MBRTU_ENTRY_DROPPED;
}

static void start_entry(struct mbrtu_core *core, struct mbrtu_swap *swap, struct mbrtu_entry *entry)
{
	const struct mbrtu_unit *unit = mbrtu_unit_of(core->list, entry);
	const struct mbrtu_entry *old = NULL;

	if (swap->same_layout)
		old = &swap->old->entries[swap->done];
	else if (swap->old->role == core->list->role)
		old = mbrtu_list_twin(swap->old, &entry->spec);

	if (old)
		inherit_entry(core, entry, old);
	else if (unit->state == MBRTU_SLAVE_OFFLINE)
		entry->result = unit->result;
	if (old && !swap->same_layout)
		inherit_value(core, entry, swap->old, old);

	mbrtu_image_describe(core, entry);
	mbrtu_image_set_state(core, entry, entry->state);
	mbrtu_scan_review(core, entry);
}

/* Returns false when the swap is over. The old list is then the caller's. */
bool mbrtu_swap_step(struct mbrtu_core *core, struct mbrtu_swap *swap)
{
	struct mbrtu_list *list = core->list;
	struct mbrtu_unit *unit;

	if (swap->done < list->length) {
		start_entry(core, swap, &list->entries[swap->done]);
		swap->done++;
		return true;
	}

	core->frozen = false;
	mbrtu_units_set_gates(core);
	mbrtu_for_each_unit(unit, list) {
		if (unit->check)
			mbrtu_scan_review(core, unit->check);
	}
	core->events |= MBRTU_EVENT_STATUS | (swap->same_layout ? 0 : MBRTU_EVENT_LAYOUT);
	return false;
}
