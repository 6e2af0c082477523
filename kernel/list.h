/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_LIST_H
#define MBRTU_LIST_H

#include <linux/kernel.h>
#include <linux/list.h>

#include "diag.h"
#include "draft.h"
#include "image.h"
#include "sched.h"
#include "stats.h"

/* What decides whether an output is sent; it survives a swap. */
struct mbrtu_output_state {
	bool complete;		/* every bit has been supplied */
	bool pending;		/* the image holds a value that is to be sent */
	bool urgent;		/* and not only at the entry's next turn */
	bool spent;		/* a "once" entry has had its try */
	bool expired;		/* the watchdog has fired since it was supplied */
	bool safe_due;		/* its safe value is to be sent */
};

/**
 * struct mbrtu_entry - a range of one unit's table, and its place in the image
 * @spec: as configured
 * @scan: the last scan that visited it
 * @node: its place in a queue
 * @staged: in &mbrtu_list.staged, while its new value waits for the scan's end
 * @release: when its period next allows it to be sent
 * @retry_at: when it may be sent again after a failure
 * @round: the first round of the cyclic lane that it may join
 * @record: last errors and reply times
 * @count: indexed by MBRTU_COUNTER()
 * @span: how many entries its request reads; 0 if an earlier one's reads it
 * @place: enum mbrtu_place
 * @state: enum mbrtu_entry_state
 * @result: of its latest transaction
 * @exception: likewise
 * @busy: it is on the line
 * @out: if it is an output
 */
struct mbrtu_entry {
	struct mbrtu_entry_spec spec;
	u32 scan;
	struct timerqueue_node node;
	struct list_head staged;
	ktime_t release;
	ktime_t retry_at;
	u64 round;
	struct mbrtu_record record;
	u64 count[MBRTU_ENTRY_COUNTERS];
	u16 span;
	u8 place;
	u8 state;
	u8 result;
	u8 exception;
	bool busy;
	struct mbrtu_output_state out;
};

/**
 * struct mbrtu_unit - a slave that we scan, or that we are
 * @spec: as configured
 * @entries: its part of &mbrtu_list.by_address
 * @length: of @entries
 * @reads: how many requests read from it
 * @safe_due: how many of its entries have their safe value due
 * @probe_next: where in @entries to look for the next probe
 * @check: the hidden entry that reads its identity, or NULL
 * @diag: its diagnostic counters, in the slave role
 * @lanes: its entries that could be sent now
 * @turns: its places in the bus's lanes
 * @passed: how often it was served from another lane while each had an entry
 * @requested: its last turn went to a one-off request
 * @rest: its place among the resting units
 * @probe: its place among those to be probed
 * @failures: tries of the scan that failed in a row
 * @unasked: it has been offline, for want of a line, ever since it was listed
 * @free_probe: it was lost through no fault of its own, so a probe costs nothing
 * @state: enum mbrtu_slave_state
 * @identity: enum mbrtu_identity
 * @identity_read: @identity_seen is valid
 * @identity_seen: the value last read
 * @result: of its latest transaction
 * @exception: likewise
 * @record: last errors and reply times
 * @count: indexed by MBRTU_COUNTER()
 */
struct mbrtu_unit {
	struct mbrtu_unit_spec spec;
	struct mbrtu_entry **entries;
	u32 length;
	u32 reads;
	u32 safe_due;
	u32 probe_next;
	struct mbrtu_entry *check;
	struct mbrtu_diag *diag;
	struct timerqueue_head lanes[MBRTU_LANES];
	struct timerqueue_node turns[MBRTU_LANES];
	u8 passed[MBRTU_LANES];
	bool requested;
	struct timerqueue_node rest;
	struct timerqueue_node probe;
	u32 failures;
	bool unasked;
	bool free_probe;
	u8 state;
	u8 identity;
	bool identity_read;
	u16 identity_seen;
	u8 result;
	u8 exception;
	struct mbrtu_record record;
	u64 count[MBRTU_UNIT_COUNTERS];
};

/**
 * struct mbrtu_list - a scan list
 * @role: the role that it was built for
 * @entries: in list order, followed by the identity checks
 * @length: of @entries, without those
 * @inputs: how many of them are reads
 * @by_address: sorted by unit, table, address, count and kind
 * @by_offset: the inputs, then the outputs, each sorted by offset
 * @units: sorted by address
 * @unit_count: of @units
 * @unit: indexed by address; NULL where there is none
 * @diags: one for each unit, in the slave role
 * @safe: an output image of the safe values; NULL if there are none
 * @safe_due: the sum over the units
 * @broadcast_gate: enum mbrtu_gate, over all units
 * @staged: the inputs that wait for the scan's end
 * @image: the values
 * @sched: the queues
 */
struct mbrtu_list {
	u32 role;
	struct mbrtu_entry *entries;
	u32 length;
	u32 inputs;
	struct mbrtu_entry **by_address;
	struct mbrtu_entry **by_offset;
	struct mbrtu_unit *units;
	u32 unit_count;
	struct mbrtu_unit *unit[MBRTU_UNITS];
	struct mbrtu_diag *diags;
	u8 *safe;
	u32 safe_due;
	u8 broadcast_gate;
	struct list_head staged;
	struct mbrtu_image image;
	struct mbrtu_sched sched;
};

#define mbrtu_for_each(pos, array, length) \
	for ((pos) = (array); (pos) < (array) + (length); (pos)++)
#define mbrtu_for_each_entry(entry, list) mbrtu_for_each(entry, (list)->entries, (list)->length)
#define mbrtu_for_each_unit(unit, list) mbrtu_for_each(unit, (list)->units, (list)->unit_count)

static inline struct mbrtu_unit *mbrtu_unit_of(const struct mbrtu_list *list,
					       const struct mbrtu_entry *entry)
{
	return list->unit[entry->spec.unit];
}

static inline u32 mbrtu_index_of(const struct mbrtu_list *list, const struct mbrtu_entry *entry)
{
	return entry - list->entries;
}

static inline bool mbrtu_is_output(const struct mbrtu_entry *entry)
{
	return mbrtu_spec_is_output(&entry->spec);
}

struct mbrtu_list *mbrtu_list_build(const struct mbrtu_draft *draft, u32 role,
				    struct mbrtu_why *why);
struct mbrtu_list *mbrtu_list_empty(u32 role);
void mbrtu_list_free(struct mbrtu_list *list);
bool mbrtu_list_same_layout(const struct mbrtu_list *a, const struct mbrtu_list *b);
bool mbrtu_list_same(const struct mbrtu_list *a, const struct mbrtu_list *b);
u32 mbrtu_list_search(const struct mbrtu_unit *unit, const struct mbrtu_entry_spec *spec);
struct mbrtu_entry *mbrtu_list_twin(const struct mbrtu_list *list,
				    const struct mbrtu_entry_spec *spec);

#endif
