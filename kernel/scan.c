// SPDX-License-Identifier: GPL-2.0
/* The master's walk through its list: which entry is due, and what its reply means. */

#include <linux/math64.h>

#include "core.h"
#include "input.h"
#include "output.h"
#include "probe.h"
#include "scan.h"
#include "unit.h"

/* A key of the cyclic lane is a round above an index. */
#define ROUND_SHIFT	20

/* Keys of the urgent lane that come before any time */
#define KEY_SAFE	0
#define KEY_CHECK	1

#define RUN_READS	(MBRTU_STATUS_RUNNING | MBRTU_STATUS_READS)
#define RUN_WRITES	(MBRTU_STATUS_RUNNING | MBRTU_STATUS_WRITES)

/* Whether it is sent again and again, changed or not */
static bool repeats(const struct mbrtu_entry *entry)
{
	return entry->spec.kind == MBRTU_KIND_READ || entry->spec.kind == MBRTU_KIND_WRITE_ALWAYS;
}

/* Whether @entry is to be sent when its time comes, if its unit is there */
bool mbrtu_scan_wants(const struct mbrtu_core *core, const struct mbrtu_entry *entry)
{
	const struct mbrtu_unit *unit = mbrtu_unit_of(core->list, entry);

	if (entry == unit->check)
		return mbrtu_core_is(core, RUN_READS) || mbrtu_core_is(core, RUN_WRITES) ||
		       core->list->safe_due;
	if (!mbrtu_is_output(entry))
		return mbrtu_core_is(core, RUN_READS);
	if (mbrtu_unit_gate(core, entry->spec.unit) != MBRTU_GATE_OPEN)
		return false;
	return entry->out.safe_due || (mbrtu_core_is(core, RUN_WRITES) && entry->out.complete &&
				       (entry->out.pending || repeats(entry)));
}

struct slot {
	enum mbrtu_place lane;
	ktime_t due;
	ktime_t key;
};

static struct slot slot_of(const struct mbrtu_core *core, const struct mbrtu_entry *entry)
{
	const struct mbrtu_unit *unit = mbrtu_unit_of(core->list, entry);
	u64 round = max(entry->round, core->list->sched.round);

	if (entry->out.safe_due)
		return (struct slot) { MBRTU_LANE_URGENT, entry->retry_at, KEY_SAFE };
	if (entry == unit->check && unit->identity == MBRTU_IDENTITY_UNCHECKED)
		return (struct slot) { MBRTU_LANE_URGENT, entry->retry_at,
				       unit->safe_due ? KEY_SAFE : KEY_CHECK };
	if (!repeats(entry))
		return (struct slot) { MBRTU_LANE_URGENT, max(entry->release, entry->retry_at),
				       core->now };
	if (entry->out.urgent)
		return (struct slot) { MBRTU_LANE_URGENT, 0, core->now };
	if (entry->spec.period_ms)
		return (struct slot) { MBRTU_LANE_PERIODIC, entry->release,
				       entry->release + mbrtu_ms(entry->spec.period_ms) };
	return (struct slot) { MBRTU_LANE_CYCLIC, 0,
			       round << ROUND_SHIFT | mbrtu_index_of(core->list, entry) };
}

/* Queues @entry where it now belongs. It keeps a turn that it already has. */
static void place(struct mbrtu_core *core, struct mbrtu_entry *entry)
{
	struct mbrtu_list *list = core->list;
	struct slot slot;

	if (entry->busy || !entry->span || !mbrtu_scan_wants(core, entry) ||
	    mbrtu_unit_of(list, entry)->state == MBRTU_SLAVE_OFFLINE) {
		mbrtu_sched_put(list, entry, MBRTU_PLACE_NONE, 0);
		return;
	}

	slot = slot_of(core, entry);
	if (slot.due > core->now)
		mbrtu_sched_put(list, entry, MBRTU_PLACE_WAITING, slot.due);
	else if (entry->place != slot.lane || !slot.key != !entry->node.expires)
		mbrtu_sched_put(list, entry, slot.lane, slot.key);
}

/* Something has happened that may make @entry wanted, or unwanted. */
void mbrtu_scan_review(struct mbrtu_core *core, struct mbrtu_entry *entry)
{
	if (core->cfg.role != MBRTU_ROLE_MASTER)
		return;
	if (!mbrtu_is_output(entry) && entry != mbrtu_unit_of(core->list, entry)->check &&
	    !mbrtu_scan_wants(core, entry))
		mbrtu_input_fail(core, entry, MBRTU_RESULT_STOPPED, 0);

	/* The periods that it sat out are no overruns. */
	if (repeats(entry) && entry->place == MBRTU_PLACE_NONE && !entry->busy)
		entry->release = core->now;
	place(core, entry);
}

static void begin_scan(struct mbrtu_sched *sched)
{
	sched->scan++;
	sched->owed = sched->cyclic;
	sched->scan_start = 0;
}

void mbrtu_scan_restart(struct mbrtu_core *core)
{
	struct mbrtu_list *list = core->list;
	struct mbrtu_entry *entry;

	list->sched.round++;
	begin_scan(&list->sched);
	mbrtu_for_each_entry(entry, list) {
		if (!repeats(entry))
			continue;
		mbrtu_sched_put(list, entry, MBRTU_PLACE_NONE, 0);
		mbrtu_scan_review(core, entry);
	}
}

static void release_due(struct mbrtu_core *core)
{
	struct mbrtu_entry *entry;

	while ((entry = mbrtu_sched_due(core->list, core->now)))
		place(core, entry);
}

/* Whether a safe value could be sent now */
bool mbrtu_scan_safe_first(struct mbrtu_core *core)
{
	if (!core->list->safe_due)
		return false;
	release_due(core);
	return mbrtu_sched_first(&core->list->sched.lanes[MBRTU_LANE_URGENT]) == KEY_SAFE;
}

/* Periods count from the first release, so they do not drift. */
static void next_period(struct mbrtu_core *core, struct mbrtu_entry *leader)
{
	s64 period = mbrtu_ms(leader->spec.period_ms), late = core->now - leader->release;
	struct mbrtu_entry *entry;
	u64 missed;

	if (!period || late < 0)
		return;
	leader->release += period;
	if (late < period)
		return;

	missed = div64_u64(late, period);
	leader->release += missed * period;
	if (leader->place != MBRTU_LANE_PERIODIC ||
	    leader == mbrtu_unit_of(core->list, leader)->check)
		return;
	mbrtu_count(core, mbrtu_unit_of(core->list, leader), MBRTU_COUNTER(OVERRUNS), missed);
	mbrtu_for_each(entry, leader, leader->span)
		entry->count[MBRTU_COUNTER(OVERRUNS)] += missed;
}

/* Makes @entry the job on the line. */
void mbrtu_scan_start(struct mbrtu_core *core, struct mbrtu_entry *entry, struct mbrtu_job *job)
{
	bool once = entry->spec.kind == MBRTU_KIND_WRITE_ONCE && !entry->out.safe_due;
	bool repeat = entry->state == MBRTU_ENTRY_GOOD && !entry->out.pending;
	struct mbrtu_sched *sched = &core->list->sched;
	u8 *pdu = mbrtu_job_pdu(job);

	if (entry->place == MBRTU_LANE_CYCLIC)
		sched->round = max_t(u64, sched->round, entry->node.expires >> ROUND_SHIFT);
	if (repeats(entry))
		next_period(core, entry);
	mbrtu_sched_put(core->list, entry, MBRTU_PLACE_NONE, 0);

	mbrtu_job_init(core, job, entry->spec.unit,
		       mbrtu_is_output(entry) ? mbrtu_output_request(core, entry, pdu) :
						mbrtu_input_request(entry, pdu));
	job->entry = entry;
	job->safe = entry->out.safe_due;
	job->changes = mbrtu_is_output(entry) && !repeat;
	job->again = entry->scan == sched->scan;
	if (once || mbrtu_unit_doubted(core, mbrtu_unit_of(core->list, entry)))
		job->max_tries = 1;

	entry->busy = true;
	entry->scan = sched->scan;
	entry->round = sched->round + 1;
	if (!sched->scan_start)
		sched->scan_start = core->now;
}

bool mbrtu_scan_pick(struct mbrtu_core *core, struct mbrtu_job *job)
{
	struct mbrtu_entry *entry;

	release_due(core);
	if (!mbrtu_scan_safe_first(core) && mbrtu_probe_pick(core, job, false))
		return true;

	entry = mbrtu_sched_choose(core->list);
	if (entry)
		mbrtu_scan_start(core, entry, job);
	else
		mbrtu_core_wake_at(core, mbrtu_sched_next_due(core->list));
	return entry;
}

bool mbrtu_scan_may_retry(const struct mbrtu_core *core, const struct mbrtu_job *job)
{
	if (!mbrtu_is_output(job->entry))
		return mbrtu_scan_wants(core, job->entry);
	return !mbrtu_output_superseded(job->entry, job->safe) &&
	       (job->safe || mbrtu_core_is(core, RUN_WRITES));
}

/* Both halves are due at once, and still owed to this scan. */
static void split(struct mbrtu_core *core, struct mbrtu_entry *leader)
{
	struct mbrtu_entry *second = mbrtu_input_split(leader);

	leader->release -= mbrtu_ms(leader->spec.period_ms);
	leader->round = 0;
	leader->scan--;
	second->release = leader->release;
	second->scan = leader->scan;
	mbrtu_unit_of(core->list, leader)->reads++;
	place(core, second);
}

static void read_done(struct mbrtu_core *core, struct mbrtu_entry *leader,
		      const struct mbrtu_outcome *outcome, const u8 *data)
{
	struct mbrtu_entry *entry;

	/* Reads were stopped meanwhile, and nothing would mark this value stale. */
	if (!mbrtu_scan_wants(core, leader))
		return;

	if (outcome->result == MBRTU_RESULT_OK) {
		mbrtu_input_store(core, leader, data);
	} else if (outcome->exception == MBRTU_EX_ADDRESS && leader->span > 1) {
		split(core, leader);
	} else {
		mbrtu_for_each(entry, leader, leader->span)
			mbrtu_input_fail(core, entry, outcome->result, outcome->exception);
	}
}

/* Without cyclic entries, a scan ends when nothing is due or an entry comes round again. */
static void end_scan(struct mbrtu_core *core, const struct mbrtu_job *job)
{
	struct mbrtu_sched *sched = &core->list->sched;

	if (sched->cyclic ? sched->owed : !job->again && !mbrtu_sched_empty(core->list))
		return;

	if (sched->scan_start)
		sched->cycle_us = mbrtu_elapsed_us(sched->scan_start,
						   core->now + core->line.silence_ns);
	begin_scan(sched);
	core->scans++;
	mbrtu_count(core, NULL, MBRTU_COUNTER(SCANS), 1);
	mbrtu_input_publish(core);
}

/* The job of an entry has ended. @reply is valid if its outcome says so. */
void mbrtu_scan_done(struct mbrtu_core *core, const struct mbrtu_job *job,
		     const struct mbrtu_adu *reply)
{
	struct mbrtu_entry *entry = job->entry;
	struct mbrtu_unit *unit = mbrtu_unit_of(core->list, entry);
	const u8 *data = mbrtu_adu_pdu(reply) + 2;

	if (entry == unit->check)
		mbrtu_unit_checked(core, unit, &job->outcome, data);
	else if (mbrtu_is_output(entry))
		mbrtu_output_sent(core, entry, job->safe, &job->outcome);
	else
		read_done(core, entry, &job->outcome, data);

	if (!repeats(entry))
		entry->release = core->now + mbrtu_ms(entry->spec.period_ms);
	entry->busy = false;
	place(core, entry);

	if (!job->outcome.replied && unit->spec.address)
		mbrtu_unit_failed(core, unit, job->outcome.result, job->tries);
	end_scan(core, job);
}
