/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_REQUEST_H
#define MBRTU_REQUEST_H

#include <linux/list.h>

#include "master.h"

/* A one-off request, on one of its queue's three lists or on the line */
struct mbrtu_slot {
	struct list_head link;
	struct mbrtu_queue *queue;
	bool reads;			/* it is known to change nothing */
	struct mbrtu_request request;
};

/**
 * struct mbrtu_queue - the one-off requests of one descriptor
 * @link: in &mbrtu_requests.queues, while @waiting is not empty
 * @free: unused slots
 * @waiting: for the line
 * @done: waiting to be reaped
 * @owner: for the caller of the core
 * @writable: the descriptor is open for writing
 * @slots: all there are
 */
struct mbrtu_queue {
	struct list_head link;
	struct list_head free;
	struct list_head waiting;
	struct list_head done;
	void *owner;
	bool writable;
	struct mbrtu_slot slots[MBRTU_QUEUE_MAX];
};

/**
 * struct mbrtu_requests - the one-off requests of a bus
 * @queues: those with requests waiting; the first has the next turn
 * @next_look: none of them can go out sooner
 * @rested: when a unit that one of them waits for has had its rest
 * @last: when the last one ended
 */
struct mbrtu_requests {
	struct list_head queues;
	ktime_t next_look;
	ktime_t rested;
	ktime_t last;
};

void mbrtu_queue_init(struct mbrtu_queue *queue, bool writable);
void mbrtu_queue_close(struct mbrtu_core *core, struct mbrtu_queue *queue);
int mbrtu_queue_deliver(struct mbrtu_core *core, struct mbrtu_queue *queue,
			const struct mbrtu_request *request);

int mbrtu_request_check(const struct mbrtu_request *request);
int mbrtu_request_submit(struct mbrtu_core *core, struct mbrtu_queue *queue,
			 const struct mbrtu_request *request);
int mbrtu_request_reap(struct mbrtu_queue *queue, struct mbrtu_request *request);
int mbrtu_request_cancel(struct mbrtu_core *core, struct mbrtu_queue *queue, u64 id);

bool mbrtu_request_pick(struct mbrtu_core *core, struct mbrtu_job *job);
bool mbrtu_request_may_retry(const struct mbrtu_core *core, const struct mbrtu_job *job);
void mbrtu_request_done(struct mbrtu_core *core, const struct mbrtu_job *job,
			const struct mbrtu_adu *reply);
void mbrtu_requests_fail(struct mbrtu_core *core, u8 result);

#endif
