// SPDX-License-Identifier: GPL-2.0
/* The master role: sending a job's request, awaiting its reply, and trying again. */

#include "core.h"
#include "scan.h"
#include "unit.h"

/* Stands in for the timeout where there is none, but something has to end. */
#define FALLBACK_US	500000U

/* Bytes that might be the reply prolong the wait, by two frames and this at most. */
#define OVERTIME_NS	NSEC_PER_SEC

/* A UART may hold the first byte of a reply back for this many characters. */
#define FIFO_CHARS	20

/* Modbus over serial line V1.02, 2.5.2.1: an ASCII frame may pause for so long. */
#define ASCII_PAUSE_US	1000000U

void mbrtu_master_overheard(struct mbrtu_core *core, const struct mbrtu_seen *seen)
{
	if (seen->kind == MBRTU_FRAME_REQUEST)
		mbrtu_count(core, NULL, MBRTU_COUNTER(FOREIGN), 1);
	else if (seen->flags & MBRTU_FRAME_F_STRAY)
		mbrtu_count(core, core->list->unit[seen->data[0]], MBRTU_COUNTER(LATE), 1);
}

/*
 * A read's reply does not say what it answers, so a unit that may still owe one
 * gets no other request for a while. A short timeout of the job's own does not
 * shorten that, or one program could put wrong values into the image.
 */
static void plan_rest(struct mbrtu_core *core)
{
	struct mbrtu_master *master = &core->master;
	u8 address = mbrtu_job_unit(&master->job);
	const struct mbrtu_unit *unit = core->list->unit[address];
	u32 usual_us = mbrtu_unit_timeout_us(core, address), guard_us = core->cfg.guard_us;
	ktime_t until = core->now;

	master->resume_at = unit && unit->spec.pause_us ? core->now + mbrtu_us(unit->spec.pause_us) :
							  0;
	master->rest_until[address] = master->resume_at;
	if (!master->job.unanswered)
		return;

	if (guard_us == MBRTU_GUARD_AUTO)
		guard_us = usual_us ?: FALLBACK_US;
	if (guard_us)
		until = max(mbrtu_line_done_at(core) + mbrtu_us(usual_us), until) + mbrtu_us(guard_us);
	master->rest_until[address] = max(master->resume_at, until);
	master->owing[address] = true;
	master->owed_until = min(master->owed_until, master->rest_until[address]);
}

/*
 * Our timer runs even while the tty layer's worker is starved. So at the end of
 * such a rest, the port has to hand over what it holds before the next job starts.
 */
static bool caught_up(struct mbrtu_core *core)
{
	struct mbrtu_master *master = &core->master;
	unsigned int address;

	if (master->owed_until <= core->rx.complete) {
		master->owed_until = KTIME_MAX;
		for (address = 0; address < MBRTU_UNITS; address++) {
			if (master->rest_until[address] <= core->rx.complete)
				master->owing[address] = false;
			if (master->owing[address])
				master->owed_until = min(master->owed_until,
							 master->rest_until[address]);
		}
	}
	if (core->now < master->owed_until)
		return true;
	core->ops->catch_up(core);
	if (mbrtu_scan_safe_first(core))
		return true;
	if (core->list->safe_due)
		mbrtu_core_wake_at(core, mbrtu_sched_next_due(core->list));
	return false;
}

/* @reply is NULL unless a valid one came. */
static void end_try(struct mbrtu_core *core, u8 result, const struct mbrtu_adu *reply, u32 reply_us)
{
	struct mbrtu_master *master = &core->master;
	struct mbrtu_job *job = &master->job;
	struct mbrtu_unit *unit = core->list->unit[mbrtu_job_unit(job)];

	job->outcome = (struct mbrtu_outcome) {
		.unit = mbrtu_job_unit(job),
		.function = job->adu.data[1],
		.result = result,
		.sent = master->learning || core->line.written,
		.replied = reply,
		.reply_us = reply_us,
		.time = core->now,
	};
	if (reply && reply->data[1] & MBRTU_FC_EXCEPTION) {
		job->outcome.result = MBRTU_RESULT_EXCEPTION;
		job->outcome.exception = reply->data[2];
	}
	job->sent += job->outcome.sent;
	master->learning = false;

	mbrtu_stats_try(core, unit, job->entry, &job->outcome);
	if (unit)
		unit->count[MBRTU_COUNTER(BAD_CHARS)] += core->rx.bad_chars - master->reply.bad_chars;
	plan_rest(core);

	if (result == MBRTU_RESULT_OK)
		mbrtu_job_finish(core, reply ?: &master->reply.adu);
	else
		master->state = MBRTU_MASTER_READY;
}

/* Ends the job, if there is one. A frame that is going out is not cut short. */
void mbrtu_master_abort(struct mbrtu_core *core, u8 result)
{
	struct mbrtu_master *master = &core->master;

	if (master->state == MBRTU_MASTER_WAITING || master->learning) {
		master->job.unanswered = mbrtu_job_unit(&master->job);
		end_try(core, result, NULL, 0);
		/* The rest of it is still to come, unless the port is gone. */
		if (!master->job.sent && core->line.state != MBRTU_LINE_IDLE &&
		    result != MBRTU_RESULT_NO_PORT)
			master->job.sent = 1;
	}
	if (master->state == MBRTU_MASTER_READY)
		mbrtu_job_finish(core, &master->reply.adu);
}

void mbrtu_master_end_unlimited_wait(struct mbrtu_core *core)
{
	if (core->master.state == MBRTU_MASTER_WAITING && !core->master.job.timeout_us)
		mbrtu_master_abort(core, MBRTU_RESULT_CANCELLED);
}

static u32 reply_time_us(const struct mbrtu_core *core)
{
	return mbrtu_elapsed_us(core->line.end, core->master.reply.start);
}

/* The read that was to show whether the port echoes has ended. */
static void end_doubt(struct mbrtu_core *core)
{
	struct mbrtu_master *master = &core->master;

	if (core->line.echo == MBRTU_ECHO_NO) {
		end_try(core, MBRTU_RESULT_OK, &master->doubt, master->doubt_us);
		return;
	}
	master->job.unanswered = true;
	end_try(core, core->line.echo == MBRTU_ECHO_YES ? MBRTU_RESULT_TIMEOUT : MBRTU_RESULT_ECHO,
		NULL, 0);
}

/* The slave has answered, but the answer is lost. A damaged echo could look the same. */
static bool surely_damaged(const struct mbrtu_core *core)
{
	const struct mbrtu_reply *reply = &core->master.reply;

	return reply->damaged && (reply->echoed || core->line.echo == MBRTU_ECHO_NO ||
				  !core->master.job.timeout_us);
}

static void give_up(struct mbrtu_core *core)
{
	struct mbrtu_master *master = &core->master;
	bool doubtful = master->reply.doubtful && !master->reply.damaged;
	u8 result = mbrtu_reply_give_up(core, &master->reply);

	if (doubtful && !master->learning) {
		master->doubt = master->reply.adu;
		master->doubt_us = reply_time_us(core);
		master->learning = true;
		master->state = MBRTU_MASTER_READY;
		return;
	}

	master->job.unanswered |= !surely_damaged(core);
	if (master->learning)
		end_doubt(core);
	else
		end_try(core, result, NULL, 0);
}

static ktime_t deadline(const struct mbrtu_core *core)
{
	const struct mbrtu_master *master = &core->master;
	const struct mbrtu_line *line = &core->line;
	ktime_t settled = core->rx.last + line->settle_ns, end;
	u32 timeout_us = master->job.timeout_us;

	if (!timeout_us && (master->reply.doubtful || master->learning || master->reply.damaged))
		timeout_us = FALLBACK_US;
	if (!timeout_us)
		return KTIME_MAX;

	/* The first byte of a reply that starts in time arrives a character later. */
	end = mbrtu_line_done_at(core) + max(mbrtu_us(timeout_us) + line->char_ns,
					     line->t35_ns + FIFO_CHARS * line->char_ns);
	if (core->rx.ascii.inside)
		settled += mbrtu_us(max(timeout_us, ASCII_PAUSE_US));
	else if (core->rx.pos == core->rx.len)
		return surely_damaged(core) ? min(end, settled) : end;

	settled = min(settled, end + 2 * line->frame_ns + OVERTIME_NS);
	return surely_damaged(core) ? settled : max(end, settled);
}

static void await_reply(struct mbrtu_core *core)
{
	struct mbrtu_master *master = &core->master;

	if (!mbrtu_reply_find(core, &master->reply, false)) {
		/* Silence may yet decide what the bytes at hand are. */
		if (core->rx.pos != core->rx.len && !mbrtu_rx_settled(core))
			mbrtu_core_wake_at(core, core->rx.last + core->line.settle_ns);
		if (core->line.state != MBRTU_LINE_IDLE || !mbrtu_core_reached(core, deadline(core)))
			return;
		if (!mbrtu_reply_find(core, &master->reply, true)) {
			give_up(core);
			return;
		}
	}

	if (master->learning)
		end_doubt(core);
	else
		end_try(core, MBRTU_RESULT_OK, &master->reply.adu, reply_time_us(core));
}

static void end_broadcast(struct mbrtu_core *core)
{
	ktime_t turned = mbrtu_line_done_at(core) + mbrtu_us(core->cfg.turnaround_us);

	core->master.not_before = max(core->master.not_before, turned);
	mbrtu_count(core, NULL, MBRTU_COUNTER(BROADCASTS), 1);
	mbrtu_listen_sent(core);
	end_try(core, MBRTU_RESULT_OK, NULL, 0);
}

static bool safe_value_waits(struct mbrtu_core *core)
{
	if (!core->list->safe_due || core->master.job.safe)
		return false;
	if (mbrtu_scan_safe_first(core))
		return true;
	mbrtu_core_wake_at(core, mbrtu_sched_next_due(core->list));
	return false;
}

/* A wait beyond the unit's usual one gives way to safe values, and ends with its program. */
static bool waited_enough(struct mbrtu_core *core)
{
	const struct mbrtu_job *job = &core->master.job;
	u32 usual_us = mbrtu_unit_timeout_us(core, mbrtu_job_unit(job));
	bool abandoned = job->one_off && (!job->slot || !job->max_tries);

	if (job->timeout_us && job->timeout_us <= usual_us)
		return false;
	if (safe_value_waits(core)) {
		if (!job->timeout_us)
			return true;
	} else if (!abandoned) {
		return false;
	}
	return core->line.state == MBRTU_LINE_IDLE &&
	       mbrtu_core_reached(core, mbrtu_line_done_at(core) + mbrtu_us(usual_us ?: FALLBACK_US));
}

static void wait(struct mbrtu_core *core)
{
	struct mbrtu_master *master = &core->master;
	const struct mbrtu_line *line = &core->line;

	if (waited_enough(core)) {
		mbrtu_master_abort(core, MBRTU_RESULT_CANCELLED);
	} else if (line->stalled) {
		master->job.unanswered = true;
		end_try(core, MBRTU_RESULT_PORT_STALLED, NULL, 0);
	} else if (!mbrtu_job_unit(&master->job)) {
		if (line->state == MBRTU_LINE_IDLE)
			end_broadcast(core);
	} else if (line->written == line->len) {
		await_reply(core);
	}
}

static void send(struct mbrtu_core *core)
{
	struct mbrtu_master *master = &core->master;
	struct mbrtu_job *job = &master->job;
	u8 address = mbrtu_job_unit(job);

	master->state = MBRTU_MASTER_WAITING;
	mbrtu_reply_begin(core, &master->reply, job->raw && !master->learning);
	if (master->learning) {
		struct mbrtu_adu read;

		mbrtu_rtu_seal(&read, address,
			       mbrtu_pdu_read(read.data + 1, MBRTU_TABLE_HOLDING, 0, 1));
		mbrtu_line_send(core, &read);
	} else {
		mbrtu_line_send(core, &job->adu);
		if (job->tries++)
			mbrtu_count(core, core->list->unit[address], MBRTU_COUNTER(RETRIES), 1);
		if (job->changes)
			mbrtu_image_written(core, address);
	}
	master->not_before = core->now + mbrtu_us(core->cfg.interval_us);
	core->listener.request.len = 0;
	core->listener.echo_due = false;
}

static void send_next(struct mbrtu_core *core)
{
	struct mbrtu_master *master = &core->master;
	ktime_t at = max(mbrtu_line_free_at(core), master->not_before);

	if (master->state == MBRTU_MASTER_READY && !master->learning && !mbrtu_job_may_retry(core))
		mbrtu_job_finish(core, &master->reply.adu);

	if (master->state == MBRTU_MASTER_READY) {
		if (mbrtu_core_reached(core, max(at, master->resume_at)))
			send(core);
	} else if (!core->held && caught_up(core) && mbrtu_core_reached(core, at) &&
		   mbrtu_job_pick(core)) {
		send(core);
	}
}

/* Returns whether the line is of no use. */
static bool watch_line(struct mbrtu_core *core)
{
	if (core->status & MBRTU_STATUS_LINE_BUSY) {
		if (!mbrtu_core_reached(core, core->rx.last + core->line.settle_ns))
			return true;
		core->rx.run_start = core->now;
		mbrtu_core_set_status(core, MBRTU_STATUS_LINE_BUSY, false);
		mbrtu_units_recover(core);
		return false;
	}
	if (!mbrtu_rx_endless(core))
		return false;

	mbrtu_core_set_status(core, MBRTU_STATUS_LINE_BUSY, true);
	mbrtu_count(core, NULL, MBRTU_COUNTER(LINE_BUSY), 1);
	mbrtu_master_abort(core, MBRTU_RESULT_LINE_BUSY);
	mbrtu_units_lose(core);
	mbrtu_requests_fail(core, MBRTU_RESULT_LINE_BUSY);
	mbrtu_core_wake_at(core, core->rx.last + core->line.settle_ns);
	return true;
}

void mbrtu_master_run(struct mbrtu_core *core)
{
	struct mbrtu_seen seen;
	bool busy;

	if (core->master.state == MBRTU_MASTER_WAITING)
		wait(core);
	busy = watch_line(core);
	if (core->master.state == MBRTU_MASTER_WAITING)
		return;

	while (mbrtu_listen(core, &seen, false))
		mbrtu_master_overheard(core, &seen);
	if (!busy)
		send_next(core);
}
