// SPDX-License-Identifier: GPL-2.0
/* Whose request the master sends next, and who is told how it ended. */

#include <linux/string.h>

#include "core.h"
#include "probe.h"
#include "scan.h"
#include "unit.h"

/* Neither the scan nor the one-off requests are owed more line time than this. */
#define CREDIT_MAX_NS	((s64)NSEC_PER_SEC)

/* Makes a job, with its unit's settings, of the PDU that is already in place. */
void mbrtu_job_init(struct mbrtu_core *core, struct mbrtu_job *job, u8 unit, unsigned int pdu_len)
{
	memset_after(job, 0, adu);
	mbrtu_rtu_seal(&job->adu, unit, pdu_len);
	job->timeout_us = mbrtu_unit_timeout_us(core, unit);
	job->max_tries = mbrtu_unit_retries(core, unit) + 1;
	job->start = core->now;
}

/* A side that has nothing to send saves up no credit. */
bool mbrtu_job_pick(struct mbrtu_core *core)
{
	struct mbrtu_master *master = &core->master;
	struct mbrtu_job *job = &master->job;

	if (mbrtu_scan_safe_first(core))
		return mbrtu_scan_pick(core, job);

	if (master->credit >= 0) {
		if (mbrtu_request_pick(core, job))
			return true;
		master->credit = 0;
	} else if (core->now >= core->requests.rested && mbrtu_request_pick(core, job)) {
		/* Or the scan could send the unit back to its rest, time after time. */
		return true;
	}
	if (mbrtu_scan_pick(core, job))
		return true;
	master->credit = 0;
	return mbrtu_request_pick(core, job) || mbrtu_probe_pick(core, job, true);
}

bool mbrtu_job_may_retry(struct mbrtu_core *core)
{
	struct mbrtu_job *job = &core->master.job;

	if (job->tries >= job->max_tries || (!job->safe && mbrtu_scan_safe_first(core)))
		return false;
	return job->one_off ? mbrtu_request_may_retry(core, job) : mbrtu_scan_may_retry(core, job);
}

static void settle_credit(struct mbrtu_core *core)
{
	struct mbrtu_master *master = &core->master;
	s64 took = max(core->now, master->not_before) + core->line.silence_ns - master->job.start;

	if (master->job.one_off)
		master->credit = max(master->credit - took, -CREDIT_MAX_NS);
	else if (master->credit < 0 || !list_empty(&core->requests.queues))
		master->credit = min(master->credit + took, CREDIT_MAX_NS);
}

/* @reply is valid if the job's outcome says so. */
void mbrtu_job_finish(struct mbrtu_core *core, const struct mbrtu_adu *reply)
{
	struct mbrtu_master *master = &core->master;
	struct mbrtu_job *job = &master->job;
	struct mbrtu_unit *unit = core->list->unit[mbrtu_job_unit(job)];
	ktime_t rest_until = master->rest_until[mbrtu_job_unit(job)];

	master->state = MBRTU_MASTER_IDLE;
	settle_credit(core);
	if (unit)
		unit->requested = job->one_off && rest_until > core->now;
	if (unit && rest_until > core->now)
		mbrtu_sched_rest(core->list, unit, rest_until);
	if (unit && job->outcome.replied)
		mbrtu_unit_answered(core, unit, &job->outcome);

	if (job->one_off)
		mbrtu_request_done(core, job, reply);
	else if (job->entry)
		mbrtu_scan_done(core, job, reply);
	if (job->probe)
		mbrtu_probe_done(core, job);
	job->entry = NULL;
	job->slot = NULL;
}
