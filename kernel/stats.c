// SPDX-License-Identifier: GPL-2.0
/* Counters, last errors and reply times of a bus, its units and its entries. */

#include <linux/math64.h>
#include <linux/string.h>

#include "core.h"

u32 mbrtu_elapsed_us(ktime_t from, ktime_t to)
{
	return to > from ? min_t(u64, div_u64(to - from, NSEC_PER_USEC), U32_MAX) : 0;
}

/* Counts for the bus, and for @unit if there is one and it has that counter. */
void mbrtu_count(struct mbrtu_core *core, struct mbrtu_unit *unit, unsigned int counter,
		 unsigned int amount)
{
	core->count[counter] += amount;
	if (unit && counter < MBRTU_UNIT_COUNTERS)
		unit->count[counter] += amount;
}

static void record(struct mbrtu_record *rec, u64 *count, const struct mbrtu_outcome *outcome)
{
	if (outcome->result == MBRTU_RESULT_OK)
		rec->last_good = outcome->time;
	else
		rec->last_error = outcome->result;
	if (outcome->result == MBRTU_RESULT_EXCEPTION)
		rec->last_exception = outcome->exception;

	count[MBRTU_COUNTER(REQUESTS)] += outcome->sent;
	if (!outcome->replied)
		return;

	count[MBRTU_COUNTER(REPLIES)]++;
	rec->reply_sum_us += outcome->reply_us;
	if (!rec->timed || outcome->reply_us < rec->reply_min_us)
		rec->reply_min_us = outcome->reply_us;
	if (outcome->reply_us > rec->reply_max_us)
		rec->reply_max_us = outcome->reply_us;
	rec->timed = true;
}

static int counter_of(u8 result)
{
	switch (result) {
	case MBRTU_RESULT_OK:
		return MBRTU_COUNTER(COMPLETED);
	case MBRTU_RESULT_EXCEPTION:
		return MBRTU_COUNTER(EXCEPTIONS);
	case MBRTU_RESULT_TIMEOUT:
		return MBRTU_COUNTER(TIMEOUTS);
	case MBRTU_RESULT_CRC:
	case MBRTU_RESULT_CRC_SWAPPED:
		return MBRTU_COUNTER(CRC_ERRORS);
	case MBRTU_RESULT_LENGTH:
	case MBRTU_RESULT_MISMATCH:
	case MBRTU_RESULT_GAP:
	case MBRTU_RESULT_ECHO:
		return MBRTU_COUNTER(BAD_REPLIES);
	case MBRTU_RESULT_PORT_STALLED:
		return MBRTU_COUNTER(PORT_STALLS);
	default:
		return -1;
	}
}

/* Notes an error that belongs to no try. */
void mbrtu_stats_error(struct mbrtu_core *core, struct mbrtu_unit *unit, u8 result)
{
	core->record.last_error = result;
	if (unit)
		unit->record.last_error = result;
	if (!(core->errors & BIT(result)))
		core->events |= MBRTU_EVENT_STATUS;
	core->errors |= BIT(result);
}

/* @unit and @entry may be NULL. The entries joined to @entry share the try. */
void mbrtu_stats_try(struct mbrtu_core *core, struct mbrtu_unit *unit, struct mbrtu_entry *entry,
		     const struct mbrtu_outcome *outcome)
{
	int counter = counter_of(outcome->result);
	unsigned int i;

	if (counter >= 0)
		mbrtu_count(core, unit, counter, 1);
	if (outcome->result != MBRTU_RESULT_OK)
		mbrtu_stats_error(core, unit, outcome->result);
	if (outcome->result == MBRTU_RESULT_EXCEPTION) {
		if (outcome->exception == MBRTU_EX_BUSY)
			mbrtu_count(core, unit, MBRTU_COUNTER(BUSY), 1);
		if (outcome->exception != core->record.last_exception)
			core->events |= MBRTU_EVENT_STATUS;
	}

	record(&core->record, core->count, outcome);
	if (unit)
		record(&unit->record, unit->count, outcome);
	for (i = 0; entry && i < entry->span; i++)
		record(&entry[i].record, entry[i].count, outcome);
	core->ops->tried(core, outcome);
}

static void clear(struct mbrtu_record *rec, u64 *count, size_t size, bool errors, bool counters)
{
	if (errors) {
		rec->last_error = MBRTU_RESULT_OK;
		rec->last_exception = 0;
	}
	if (counters) {
		memset(count, 0, size);
		rec->reply_sum_us = 0;
		rec->reply_max_us = 0;
		rec->timed = false;
	}
}

void mbrtu_stats_clear(struct mbrtu_core *core, bool errors, bool counters)
{
	struct mbrtu_entry *entry;
	struct mbrtu_unit *unit;

	clear(&core->record, core->count, sizeof(core->count), errors, counters);
	mbrtu_for_each_unit(unit, core->list)
		clear(&unit->record, unit->count, sizeof(unit->count), errors, counters);
	mbrtu_for_each_entry(entry, core->list)
		clear(&entry->record, entry->count, sizeof(entry->count), errors, counters);

	if (errors) {
		core->errors = 0;
		core->events |= MBRTU_EVENT_STATUS;
	}
}
