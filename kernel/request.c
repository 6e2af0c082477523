// SPDX-License-Identifier: GPL-2.0
/* One-off requests: a bounded queue for each descriptor, and turns between them. */

#include <linux/errno.h>
#include <linux/string.h>

#include "core.h"
#include "unit.h"

#define REQUEST_FLAGS		(MBRTU_REQUEST_RETRIES | MBRTU_REQUEST_RAW)

/* A read-only descriptor may wait this long, or as long as the scan does. */
#define READER_TIMEOUT_US	2000000U

void mbrtu_queue_init(struct mbrtu_queue *queue, bool writable)
{
	struct mbrtu_slot *slot;

	INIT_LIST_HEAD(&queue->link);
	INIT_LIST_HEAD(&queue->free);
	INIT_LIST_HEAD(&queue->waiting);
	INIT_LIST_HEAD(&queue->done);
	queue->writable = writable;
	mbrtu_for_each(slot, &queue->slots[0], MBRTU_QUEUE_MAX) {
		slot->queue = queue;
		list_add_tail(&slot->link, &queue->free);
	}
}

/* The core forgets @queue. A request on the line runs out, with no more tries. */
void mbrtu_queue_close(struct mbrtu_core *core, struct mbrtu_queue *queue)
{
	struct mbrtu_job *job = &core->master.job;

	list_del_init(&queue->link);
	if (job->slot && job->slot->queue == queue)
		job->slot = NULL;
	if (core->slave.server == queue)
		core->slave.server = NULL;
}

/* Takes a free slot for @request; no byte past its PDU is kept. */
static struct mbrtu_slot *fill(struct mbrtu_queue *queue, const struct mbrtu_request *request)
{
	struct mbrtu_slot *slot = list_first_entry_or_null(&queue->free, struct mbrtu_slot, link);

	if (slot) {
		slot->request = *request;
		memset(slot->request.pdu + request->len, 0, sizeof(request->pdu) - request->len);
	}
	return slot;
}

static void move(struct mbrtu_slot *slot, struct list_head *to)
{
	list_move_tail(&slot->link, to);
	if (list_empty(&slot->queue->waiting))
		list_del_init(&slot->queue->link);
}

/* Hands @request to a program that serves it. */
int mbrtu_queue_deliver(struct mbrtu_core *core, struct mbrtu_queue *queue,
			const struct mbrtu_request *request)
{
	struct mbrtu_slot *slot = fill(queue, request);

	if (!slot)
		return -EAGAIN;
	move(slot, &queue->done);
	core->ops->finished(core, queue);
	return 0;
}

static void finish(struct mbrtu_core *core, struct mbrtu_slot *slot, u8 result,
		   const struct mbrtu_adu *reply)
{
	struct mbrtu_request *request = &slot->request;

	memset(request->pdu, 0, request->len);
	request->len = reply ? mbrtu_adu_pdu_len(reply) : 0;
	if (reply)
		memcpy(request->pdu, mbrtu_adu_pdu(reply), request->len);
	request->result = result;
	request->time_ns = core->now;
	move(slot, &slot->queue->done);
	core->ops->finished(core, slot->queue);
}

/* The enum mbrtu_result for which @slot may not go out, or 0 */
static u8 refusal(const struct mbrtu_core *core, const struct mbrtu_slot *slot)
{
	if (mbrtu_core_outage(core) || slot->reads)
		return mbrtu_core_outage(core);
	if (!(core->status & MBRTU_STATUS_WRITES))
		return MBRTU_RESULT_WRITES_DISABLED;
	if (mbrtu_unit_gate(core, slot->request.unit) == MBRTU_GATE_SHUT)
		return MBRTU_RESULT_IDENTITY;
	return 0;
}

int mbrtu_request_check(const struct mbrtu_request *request)
{
	if (request->flags & ~REQUEST_FLAGS || !request->len || request->len > MBRTU_PDU_MAX ||
	    request->timeout_us > MBRTU_TIME_MAX_US || request->retries > MBRTU_RETRIES_MAX ||
	    memchr_inv(request->reserved, 0, sizeof(request->reserved)))
		return -EINVAL;
	return 0;
}

int mbrtu_request_submit(struct mbrtu_core *core, struct mbrtu_queue *queue,
			 const struct mbrtu_request *request)
{
	struct mbrtu_slot *slot;
	bool reads;

	if (mbrtu_request_check(request) || !request->pdu[0] ||
	    request->pdu[0] & MBRTU_FC_EXCEPTION)
		return -EINVAL;
	reads = mbrtu_pdu_is_read(request->pdu, request->len);
	if (!reads && !queue->writable)
		return -EBADF;
	if (reads && !request->unit)
		return -EINVAL;
	if (core->cfg.role != MBRTU_ROLE_MASTER)
		return -EOPNOTSUPP;

	slot = fill(queue, request);
	if (!slot)
		return -EAGAIN;
	slot->reads = reads;
	slot->request.tries = 0;
	slot->request.reply_us = 0;
	if (refusal(core, slot)) {
		finish(core, slot, refusal(core, slot), NULL);
		return 0;
	}

	move(slot, &queue->waiting);
	if (list_empty(&queue->link))
		list_add_tail(&queue->link, &core->requests.queues);
	core->requests.next_look = min(core->requests.next_look,
				       core->master.rest_until[request->unit]);
	return 0;
}

int mbrtu_request_reap(struct mbrtu_queue *queue, struct mbrtu_request *request)
{
	struct mbrtu_slot *slot = list_first_entry_or_null(&queue->done, struct mbrtu_slot, link);

	if (!slot)
		return -EAGAIN;
	*request = slot->request;
	list_move(&slot->link, &queue->free);
	return 0;
}

int mbrtu_request_cancel(struct mbrtu_core *core, struct mbrtu_queue *queue, u64 id)
{
	struct mbrtu_job *job = &core->master.job;
	struct mbrtu_slot *slot;

	if (job->slot && job->slot->queue == queue && job->slot->request.id == id) {
		job->max_tries = 0;
		return -EINPROGRESS;
	}
	list_for_each_entry(slot, &queue->waiting, link) {
		if (slot->request.id == id) {
			move(slot, &queue->free);
			/* A write may have held others up, while it waited for its gate. */
			if (!slot->reads)
				core->requests.next_look = 0;
			return 0;
		}
	}
	return -ENOENT;
}

/* A unit that has to rest between its turns gives every other one to the scan, if that waits. */
static bool scan_goes_first(struct mbrtu_core *core, u8 address)
{
	struct mbrtu_unit *unit = core->list->unit[address];

	return unit && unit->requested && mbrtu_sched_awaits(core->list, unit, core->now);
}

/* The first request of @queue that can go out now. None passes one to the same unit. */
static struct mbrtu_slot *first_ready(struct mbrtu_core *core, struct mbrtu_queue *queue,
				      ktime_t *next_look)
{
	bool blocked[MBRTU_UNITS] = {};
	struct mbrtu_slot *slot, *next;

	list_for_each_entry_safe(slot, next, &queue->waiting, link) {
		u8 unit = slot->request.unit, refused = refusal(core, slot);

		if (blocked[unit])
			continue;
		if (refused) {
			finish(core, slot, refused, NULL);
			continue;
		}
		blocked[unit] = true;
		if (core->now < core->master.rest_until[unit]) {
			*next_look = min(*next_look, core->master.rest_until[unit]);
			core->requests.rested = min(core->requests.rested,
						    core->master.rest_until[unit]);
		} else if (scan_goes_first(core, unit)) {
			*next_look = core->now;
		} else if (slot->reads || mbrtu_unit_gate(core, unit) == MBRTU_GATE_OPEN) {
			return slot;
		}
	}
	return NULL;
}

static void start(struct mbrtu_core *core, struct mbrtu_slot *slot, struct mbrtu_job *job)
{
	struct mbrtu_request *request = &slot->request;
	const struct mbrtu_unit *unit = core->list->unit[request->unit];
	u32 timeout_us = request->timeout_us, retries = request->retries;

	memcpy(mbrtu_job_pdu(job), request->pdu, request->len);
	mbrtu_job_init(core, job, request->unit, request->len);
	job->one_off = true;
	job->slot = slot;
	job->changes = !slot->reads;
	job->raw = request->flags & MBRTU_REQUEST_RAW || mbrtu_pdu_check(request->pdu, request->len);

	if (!slot->queue->writable) {
		timeout_us = timeout_us ?: job->timeout_us ?: READER_TIMEOUT_US;
		timeout_us = min(timeout_us, max(job->timeout_us, READER_TIMEOUT_US));
		retries = min_t(u32, retries, job->max_tries - 1);
	}
	if (timeout_us)
		job->timeout_us = timeout_us;
	request->timeout_us = job->timeout_us;

	if (request->flags & MBRTU_REQUEST_RETRIES)
		job->max_tries = retries + 1;
	else if (!slot->reads || request->flags & MBRTU_REQUEST_RAW ||
		 (unit && unit->state == MBRTU_SLAVE_OFFLINE))
		job->max_tries = 1;
}

bool mbrtu_request_pick(struct mbrtu_core *core, struct mbrtu_job *job)
{
	struct mbrtu_requests *requests = &core->requests;
	struct mbrtu_queue *queue, *next;
	ktime_t next_look = KTIME_MAX;

	if (list_empty(&requests->queues) || !mbrtu_core_reached(core, requests->next_look))
		return false;

	requests->rested = KTIME_MAX;
	list_for_each_entry_safe(queue, next, &requests->queues, link) {
		struct mbrtu_slot *slot = first_ready(core, queue, &next_look);

		if (!slot)
			continue;
		list_del_init(&slot->link);
		list_del_init(&queue->link);
		if (!list_empty(&queue->waiting))
			list_add_tail(&queue->link, &requests->queues);
		start(core, slot, job);
		return true;
	}
	requests->next_look = next_look;
	mbrtu_core_wake_at(core, next_look);
	return false;
}

bool mbrtu_request_may_retry(const struct mbrtu_core *core, const struct mbrtu_job *job)
{
	return job->slot && !refusal(core, job->slot);
}

/* @reply is valid if the job's outcome says so. */
void mbrtu_request_done(struct mbrtu_core *core, const struct mbrtu_job *job,
			const struct mbrtu_adu *reply)
{
	core->requests.last = core->now;
	if (!job->slot)
		return;
	job->slot->request.tries = job->sent;
	job->slot->request.reply_us = job->outcome.reply_us;
	finish(core, job->slot, job->outcome.result, job->outcome.replied ? reply : NULL);
}

/* Ends all that wait, unsent. */
void mbrtu_requests_fail(struct mbrtu_core *core, u8 result)
{
	struct list_head *queues = &core->requests.queues;

	while (!list_empty(queues)) {
		struct mbrtu_queue *queue = list_first_entry(queues, struct mbrtu_queue, link);

		finish(core, list_first_entry(&queue->waiting, struct mbrtu_slot, link), result,
		       NULL);
	}
}
