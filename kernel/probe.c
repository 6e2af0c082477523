// SPDX-License-Identifier: GPL-2.0
/* Asking offline units whether they are back, at little cost to the others. */

#include "core.h"
#include "probe.h"
#include "scan.h"
#include "unit.h"

/* After a failed probe, the others have a busy line for so many times as long: 96%. */
#define COST_FACTOR	24
#define INTERVAL_NS	NSEC_PER_SEC

static void plan(struct mbrtu_core *core, struct mbrtu_unit *unit, ktime_t time)
{
	time = max(time, core->master.rest_until[unit->spec.address]);
	mbrtu_sched_move(&core->list->sched.probes, &unit->probe, time);
}

/* Puts @unit among those to be probed, or takes it out, as its state asks. */
void mbrtu_probe_plan(struct mbrtu_core *core, struct mbrtu_unit *unit)
{
	if (unit->state != MBRTU_SLAVE_OFFLINE || !unit->spec.address)
		plan(core, unit, KTIME_MAX);
	else if (!timerqueue_node_queued(&unit->probe))
		plan(core, unit, unit->free_probe ? core->now : core->now + INTERVAL_NS);
}

void mbrtu_probe_soon(struct mbrtu_core *core, struct mbrtu_unit *unit)
{
	unit->free_probe = true;
	plan(core, unit, core->now);
}

/* Its reads take turns. A write serves only if it would be sent anyway. */
static struct mbrtu_entry *probing_entry(struct mbrtu_core *core, struct mbrtu_unit *unit)
{
	struct mbrtu_entry *write = NULL;
	u32 i;

	if (unit->check)
		return mbrtu_scan_wants(core, unit->check) ? unit->check : NULL;

	for (i = 0; i < unit->length; i++) {
		struct mbrtu_entry *entry = unit->entries[unit->probe_next++ % unit->length];

		if (!entry->span || !mbrtu_scan_wants(core, entry))
			continue;
		if (!mbrtu_is_output(entry))
			return entry;
		if (entry->out.safe_due || entry->spec.kind == MBRTU_KIND_WRITE_ALWAYS)
			write = entry;
	}
	return write;
}

/* Returns false if the controls leave nothing to ask. */
static bool prepare(struct mbrtu_core *core, struct mbrtu_unit *unit, struct mbrtu_job *job)
{
	struct mbrtu_entry *entry = probing_entry(core, unit);
	u32 i;

	if (entry) {
		entry->release = core->now;
		mbrtu_scan_start(core, entry, job);
		return true;
	}
	if (!mbrtu_core_is(core, MBRTU_STATUS_RUNNING | MBRTU_STATUS_WRITES))
		return false;

	/* Read what it is to be written. An exception would do as an answer. */
	for (i = 0; i < unit->length; i++) {
		const struct mbrtu_entry_spec *spec = &unit->entries[i]->spec;

		if (!mbrtu_spec_is_output(spec))
			continue;
		mbrtu_job_init(core, job, spec->unit,
			       mbrtu_pdu_read(mbrtu_job_pdu(job), spec->table, spec->address, 1));
		return true;
	}
	return false;
}

/* Whether a probe that fails would delay nothing that we know of */
static bool fits(struct mbrtu_core *core, const struct mbrtu_unit *unit)
{
	const struct mbrtu_line *line = &core->line;
	s64 takes = mbrtu_us(mbrtu_unit_timeout_us(core, unit->spec.address)) + line->silence_ns +
		    2 * MBRTU_ADU_MIN * line->char_ns + mbrtu_us(core->cfg.interval_us);

	return mbrtu_sched_next_due(core->list) > core->now + takes &&
	       mbrtu_core_reached(core, core->requests.last + INTERVAL_NS);
}

/* @idle says that the line has nothing else to do. */
bool mbrtu_probe_pick(struct mbrtu_core *core, struct mbrtu_job *job, bool idle)
{
	struct timerqueue_head *probes = &core->list->sched.probes;

	while (mbrtu_core_reached(core, mbrtu_sched_first(probes))) {
		struct mbrtu_unit *unit = container_of(timerqueue_getnext(probes),
						       struct mbrtu_unit, probe);

		if (core->now < core->master.rest_until[unit->spec.address]) {
			plan(core, unit, core->now);
			continue;
		}
		if (!unit->free_probe && !mbrtu_core_reached(core, core->master.probe_at) &&
		    !(idle && fits(core, unit)))
			break;

		plan(core, unit, KTIME_MAX);
		if (prepare(core, unit, job)) {
			job->probe = true;
			job->max_tries = 1;
			mbrtu_count(core, unit, MBRTU_COUNTER(PROBES), 1);
			return true;
		}
	}
	return false;
}

void mbrtu_probe_done(struct mbrtu_core *core, const struct mbrtu_job *job)
{
	struct mbrtu_unit *unit = core->list->unit[mbrtu_job_unit(job)];
	s64 took = core->now - job->start + core->line.silence_ns;

	/* With no timeout a probe may take for ever; it need not be paid for as long. */
	took = min(took, mbrtu_us(MBRTU_TIME_MAX_US));
	if (unit->state == MBRTU_SLAVE_OFFLINE && !unit->free_probe)
		core->master.probe_at = core->now + COST_FACTOR * took;
	if (unit->free_probe) {
		unit->free_probe = false;
		mbrtu_units_set_gates(core);
	}
	mbrtu_probe_plan(core, unit);
}
