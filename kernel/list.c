// SPDX-License-Identifier: GPL-2.0
/* Building a scan list from its draft, and finding things in it. */

#include <linux/err.h>
#include <linux/slab.h>
#include <linux/sort.h>
#include <linux/string.h>
#include <linux/vmalloc.h>

#include "list.h"

/* Two entries are identical if they have the same key. */
static u64 key_of(const struct mbrtu_entry_spec *spec)
{
	return (u64)spec->unit << 48 | (u64)spec->table << 40 | (u64)spec->address << 24 |
	       (u64)spec->count << 8 | spec->kind;
}

static u64 place_of(const struct mbrtu_entry_spec *spec)
{
	return (u64)mbrtu_spec_is_output(spec) << 32 | spec->offset;
}

static int compare(const void *a, const void *b, u64 (*rank)(const struct mbrtu_entry_spec *))
{
	const struct mbrtu_entry *x = *(struct mbrtu_entry *const *)a;
	const struct mbrtu_entry *y = *(struct mbrtu_entry *const *)b;

	if (rank(&x->spec) != rank(&y->spec))
		return rank(&x->spec) < rank(&y->spec) ? -1 : 1;
	return (x > y) - (x < y);
}

static int by_address(const void *a, const void *b)
{
	return compare(a, b, key_of);
}

static int by_offset(const void *a, const void *b)
{
	return compare(a, b, place_of);
}

static void init_entry(struct mbrtu_entry *entry, const struct mbrtu_entry_spec *spec)
{
	entry->spec = *spec;
	entry->span = 1;
	entry->place = MBRTU_PLACE_NONE;
	timerqueue_init(&entry->node);
	INIT_LIST_HEAD(&entry->staged);
}

static void fill_units(struct mbrtu_list *list, const struct mbrtu_draft *draft)
{
	struct mbrtu_entry *check = list->entries + list->length;
	struct mbrtu_unit *unit = list->units;
	unsigned int address;

	for (address = 0; address < MBRTU_UNITS; address++) {
		if (!draft->listed[address])
			continue;
		unit->spec = draft->units[address];
		if (list->diags)
			unit->diag = &list->diags[unit - list->units];
		if (unit->spec.has_identity) {
			unit->identity = MBRTU_IDENTITY_UNCHECKED;
			unit->check = check++;
			init_entry(unit->check, &(struct mbrtu_entry_spec) {
				.unit = address,
				.table = unit->spec.identity_table,
				.address = unit->spec.identity_address,
				.count = 1,
				.period_ms = unit->spec.identity_period_ms,
			});
		}
		list->unit[address] = unit++;
	}
}

static void fill_entries(struct mbrtu_list *list, const struct mbrtu_draft *draft)
{
	struct mbrtu_entry *leader = list->entries;
	u32 i;

	for (i = 0; i < list->length; i++) {
		const struct mbrtu_draft_entry *from = &draft->entries[i];
		struct mbrtu_entry *entry = &list->entries[i];

		init_entry(entry, &from->spec);
		list->by_address[i] = entry;
		list->by_offset[i] = entry;
		list->inputs += !mbrtu_is_output(entry);
		if (from->safe)
			memcpy(list->safe + from->spec.offset, from->safe,
			       mbrtu_spec_bytes(&from->spec));

		if (from->spec.flags & MBRTU_ENTRY_F_JOIN) {
			entry->span = 0;
			leader->span++;
		} else {
			leader = entry;
			mbrtu_unit_of(list, entry)->reads += !mbrtu_is_output(entry);
		}
	}

	sort(list->by_address, list->length, sizeof(*list->by_address), by_address, NULL);
	sort(list->by_offset, list->length, sizeof(*list->by_offset), by_offset, NULL);
	for (i = 0; i < list->length; i++) {
		struct mbrtu_unit *unit = mbrtu_unit_of(list, list->by_address[i]);

		if (!unit->length++)
			unit->entries = &list->by_address[i];
	}
}

static int overlap(const struct mbrtu_list *list, const struct mbrtu_entry *a,
		   const struct mbrtu_entry *b, const char *where, struct mbrtu_why *why)
{
	u32 i = mbrtu_index_of(list, a), j = mbrtu_index_of(list, b);

	return mbrtu_refuse(why, -EINVAL, "entry %u overlaps entry %u in %s", max(i, j), min(i, j),
			    where);
}

static int check_offsets(const struct mbrtu_list *list, struct mbrtu_why *why)
{
	u32 i;

	for (i = 1; i < list->length; i++) {
		const struct mbrtu_entry *a = list->by_offset[i - 1], *b = list->by_offset[i];

		if (place_of(&a->spec) + mbrtu_spec_bytes(&a->spec) > place_of(&b->spec))
			return overlap(list, a, b, mbrtu_is_output(a) ? "the output image" :
									"the input image", why);
	}
	return 0;
}

/* A master may read an address many times, but only one entry may set it. */
static int check_addresses(const struct mbrtu_list *list, struct mbrtu_why *why)
{
	const struct mbrtu_entry *last = NULL;
	u32 i;

	for (i = 0; i < list->length; i++) {
		const struct mbrtu_entry *entry = list->by_address[i];

		if (list->role == MBRTU_ROLE_MASTER && !mbrtu_is_output(entry))
			continue;
		if (last && last->spec.unit == entry->spec.unit &&
		    last->spec.table == entry->spec.table &&
		    mbrtu_spec_end(&last->spec) > entry->spec.address)
			return overlap(list, last, entry, "its unit's addresses", why);
		last = entry;
	}
	return 0;
}

/*
 * Never of no elements, so that the end of an empty array is a proper pointer.
 * kvcalloc() would round a long one up to a power of two.
 */
static void *array(size_t count, size_t size)
{
	if (count * size > PAGE_SIZE)
		return vzalloc(count * size);
	return kcalloc(count ?: 1, size, GFP_KERNEL);
}

static int allocate(struct mbrtu_list *list, const struct mbrtu_draft *draft)
{
	unsigned int checks = 0, i;
	bool safe = false;

	for (i = 0; i < MBRTU_UNITS; i++) {
		list->unit_count += draft->listed[i];
		checks += draft->units[i].has_identity;
	}
	for (i = 0; i < draft->length; i++)
		safe |= draft->entries[i].spec.has_safe;

	list->length = draft->length;
	list->entries = array(list->length + checks, sizeof(*list->entries));
	list->by_address = array(list->length, sizeof(*list->by_address));
	list->by_offset = array(list->length, sizeof(*list->by_offset));
	list->units = array(list->unit_count, sizeof(*list->units));
	if (!list->entries || !list->by_address || !list->by_offset || !list->units)
		return -ENOMEM;

	if (safe) {
		list->safe = array(draft->size[1], 1);
		if (!list->safe)
			return -ENOMEM;
	}
	if (list->role == MBRTU_ROLE_SLAVE) {
		list->diags = array(list->unit_count, sizeof(*list->diags));
		if (!list->diags)
			return -ENOMEM;
	}
	return mbrtu_image_init(&list->image, list->length, draft->size[0], draft->size[1]);
}

/* Returns a list that is ready for mbrtu_swap_begin(), or an error pointer. */
struct mbrtu_list *mbrtu_list_build(const struct mbrtu_draft *draft, u32 role,
				    struct mbrtu_why *why)
{
	struct mbrtu_list *list;
	int err;

	err = mbrtu_draft_check(draft, role, why);
	if (err)
		return ERR_PTR(err);

	list = kzalloc(sizeof(*list), GFP_KERNEL);
	if (!list)
		return ERR_PTR(-ENOMEM);
	list->role = role;
	INIT_LIST_HEAD(&list->staged);
	err = allocate(list, draft);
	if (err)
		goto free;

	fill_units(list, draft);
	fill_entries(list, draft);
	err = check_offsets(list, why) ?: check_addresses(list, why);
	if (err)
		goto free;
	mbrtu_sched_init(list);
	return list;

free:
	mbrtu_list_free(list);
	return ERR_PTR(err);
}

struct mbrtu_list *mbrtu_list_empty(u32 role)
{
	struct mbrtu_draft *draft = mbrtu_draft_new();
	struct mbrtu_list *list;
	struct mbrtu_why why;

	if (!draft)
		return ERR_PTR(-ENOMEM);
	list = mbrtu_list_build(draft, role, &why);
	mbrtu_draft_free(draft);
	return list;
}

void mbrtu_list_free(struct mbrtu_list *list)
{
	if (!list)
		return;
	mbrtu_image_free(&list->image);
	kvfree(list->diags);
	kvfree(list->safe);
	kvfree(list->units);
	kvfree(list->by_offset);
	kvfree(list->by_address);
	kvfree(list->entries);
	kfree(list);
}

/* Whether every byte of the images means the same in both */
bool mbrtu_list_same_layout(const struct mbrtu_list *a, const struct mbrtu_list *b)
{
	u32 i;

	if (a->role != b->role || a->length != b->length)
		return false;
	for (i = 0; i < a->length; i++) {
		const struct mbrtu_entry_spec *x = &a->entries[i].spec, *y = &b->entries[i].spec;

		if (key_of(x) != key_of(y) || x->offset != y->offset)
			return false;
	}
	return true;
}

bool mbrtu_list_same(const struct mbrtu_list *a, const struct mbrtu_list *b)
{
	u32 i;

	if (a->role != b->role || a->length != b->length || a->unit_count != b->unit_count)
		return false;
	for (i = 0; i < a->unit_count; i++) {
		if (memcmp(&a->units[i].spec, &b->units[i].spec, sizeof(a->units[i].spec)))
			return false;
	}
	for (i = 0; i < a->length; i++) {
		if (memcmp(&a->entries[i].spec, &b->entries[i].spec, sizeof(a->entries[i].spec)))
			return false;
	}
	return !a->safe || !memcmp(a->safe, b->safe, a->image.output_size);
}

/* How many of @unit's entries sort before @spec, or are identical to it */
u32 mbrtu_list_search(const struct mbrtu_unit *unit, const struct mbrtu_entry_spec *spec)
{
	u32 low = 0, high = unit->length;

	while (low < high) {
		u32 middle = (low + high) / 2;

		if (key_of(&unit->entries[middle]->spec) <= key_of(spec))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* An entry that is identical to @spec, or NULL */
struct mbrtu_entry *mbrtu_list_twin(const struct mbrtu_list *list,
				    const struct mbrtu_entry_spec *spec)
{
	const struct mbrtu_unit *unit = list->unit[spec->unit];
	u32 after = unit ? mbrtu_list_search(unit, spec) : 0;

	if (!after || key_of(&unit->entries[after - 1]->spec) != key_of(spec))
		return NULL;
	return unit->entries[after - 1];
}
