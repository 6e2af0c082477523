// SPDX-License-Identifier: GPL-2.0
/* Inputs: from a reply into the image. Joined entries share their leader's request. */

#include <linux/string.h>

#include "core.h"
#include "input.h"

unsigned int mbrtu_input_request(const struct mbrtu_entry *leader, u8 *pdu)
{
	unsigned int end = mbrtu_spec_end(&leader[leader->span - 1].spec);

	return mbrtu_pdu_read(pdu, leader->spec.table, leader->spec.address,
			      end - leader->spec.address);
}

/* The image holds the value of @entry's last good reply. */
void mbrtu_input_fresh(struct mbrtu_core *core, struct mbrtu_entry *entry, bool changed)
{
	list_del_init(&entry->staged);
	entry->result = MBRTU_RESULT_OK;
	entry->exception = 0;
	mbrtu_image_set_time(core, entry, entry->record.last_good);
	mbrtu_image_set_state(core, entry, MBRTU_ENTRY_GOOD);
	core->events |= MBRTU_EVENT_UPDATE | (changed ? MBRTU_EVENT_INPUT : 0);
}

static bool copy(u8 *image, const struct mbrtu_entry *entry, const u8 *data, unsigned int first)
{
	const struct mbrtu_entry_spec *spec = &entry->spec;

	return mbrtu_copy_bits(image + spec->offset, 0, data, mbrtu_table_bits(spec->table, first),
			       mbrtu_table_bits(spec->table, spec->count));
}

/* @data is that of a good reply to mbrtu_input_request(). */
void mbrtu_input_store(struct mbrtu_core *core, struct mbrtu_entry *leader, const u8 *data)
{
	struct mbrtu_image *image = &core->list->image;
	struct mbrtu_entry *entry;

	mbrtu_for_each(entry, leader, leader->span) {
		unsigned int first = entry->spec.address - leader->spec.address;

		if (core->cfg.update == MBRTU_UPDATE_SCAN) {
			copy(image->shadow, entry, data, first);
			list_move_tail(&entry->staged, &core->list->staged);
		} else {
			mbrtu_image_open(image);
			mbrtu_input_fresh(core, entry, copy(image->inputs, entry, data, first));
		}
	}
}

/* A scan has ended: shows what waited for that. */
void mbrtu_input_publish(struct mbrtu_core *core)
{
	struct mbrtu_image *image = &core->list->image;
	struct mbrtu_entry *entry, *next;

	list_for_each_entry_safe(entry, next, &core->list->staged, staged) {
		const u8 *value = image->shadow + entry->spec.offset;

		mbrtu_image_open(image);
		mbrtu_input_fresh(core, entry, copy(image->inputs, entry, value, 0));
	}
}

/* This shows at once, even if values wait for the scan's end. */
void mbrtu_input_fail(struct mbrtu_core *core, struct mbrtu_entry *entry, u8 result, u8 exception)
{
	struct mbrtu_image *image = &core->list->image;

	list_del_init(&entry->staged);
	entry->result = result;
	entry->exception = exception;
	mbrtu_image_set_state(core, entry, entry->state == MBRTU_ENTRY_EMPTY ? MBRTU_ENTRY_EMPTY :
									       MBRTU_ENTRY_STALE);
	if (entry->spec.flags & MBRTU_ENTRY_F_ZERO && result != MBRTU_RESULT_STOPPED)
		memset(image->inputs + entry->spec.offset, 0, mbrtu_spec_bytes(&entry->spec));
}

/* Splits a request at its widest hole, or in the middle. Returns the new leader. */
struct mbrtu_entry *mbrtu_input_split(struct mbrtu_entry *leader)
{
	unsigned int at = leader->span / 2, widest = 0, i;

	for (i = 1; i < leader->span; i++) {
		unsigned int hole = leader[i].spec.address - mbrtu_spec_end(&leader[i - 1].spec);

		if (hole > widest) {
			widest = hole;
			at = i;
		}
	}
	leader[at].span = leader->span - at;
	leader->span = at;
	return &leader[at];
}
