/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_MASTER_H
#define MBRTU_MASTER_H

#include "reply.h"
#include "rx.h"
#include "stats.h"

struct mbrtu_slot;

/**
 * struct mbrtu_job - one request, through all its tries
 * @adu: the request
 * @entry: of the scan list that it serves, or NULL
 * @slot: the one-off request that it serves; NULL once its descriptor is closed
 * @one_off: it was one
 * @probe: its unit is offline
 * @safe: it carries a safe value
 * @again: its entry has been visited in this scan before
 * @changes: it may change the unit
 * @raw: it says nothing about its reply's length
 * @unanswered: a reply to one of its tries may still be on its way
 * @max_tries: how many it may have
 * @tries: how many it has had
 * @sent: how many of those reached the line
 * @timeout_us: 0 is none
 * @start: when the first try began
 * @outcome: of the last try
 */
struct mbrtu_job {
	struct mbrtu_adu adu;
	struct mbrtu_entry *entry;
	struct mbrtu_slot *slot;
	bool one_off;
	bool probe;
	bool safe;
	bool again;
	bool changes;
	bool raw;
	bool unanswered;
	u8 max_tries;
	u8 tries;
	u8 sent;
	u32 timeout_us;
	ktime_t start;
	struct mbrtu_outcome outcome;
};

enum mbrtu_master_state {
	MBRTU_MASTER_IDLE,	/* there is no job */
	MBRTU_MASTER_READY,	/* the job has another frame to send */
	MBRTU_MASTER_WAITING,	/* a frame of it is going out, or awaits its reply */
};

/**
 * struct mbrtu_master - the master role
 * @state: of @job
 * @job: what the line is used for
 * @reply: the search for its reply
 * @learning: the try ended in doubt, and a read is to show whether the port echoes
 * @doubt: the frame that was the reply if it does not
 * @doubt_us: its reply time
 * @not_before: no request starts sooner: the interval, or a broadcast's turnaround
 * @resume_at: nor does the job's next frame: its unit's pause
 * @probe_at: nor, on a busy line, does the next probe
 * @credit: the line time that one-off requests are owed; negative if the scan is
 * @rest_until: for each address, when a new request may go to it
 * @owing: for each address, whether the port may still hold a reply from before then
 * @owed_until: the earliest @rest_until among those
 */
struct mbrtu_master {
	enum mbrtu_master_state state;
	struct mbrtu_job job;
	struct mbrtu_reply reply;
	bool learning;
	struct mbrtu_adu doubt;
	u32 doubt_us;
	ktime_t not_before;
	ktime_t resume_at;
	ktime_t probe_at;
	s64 credit;
	ktime_t rest_until[MBRTU_UNITS];
	bool owing[MBRTU_UNITS];
	ktime_t owed_until;
};

static inline u8 *mbrtu_job_pdu(struct mbrtu_job *job)
{
	return job->adu.data + 1;
}

static inline u8 mbrtu_job_unit(const struct mbrtu_job *job)
{
	return job->adu.data[0];
}

void mbrtu_job_init(struct mbrtu_core *core, struct mbrtu_job *job, u8 unit, unsigned int pdu_len);
bool mbrtu_job_pick(struct mbrtu_core *core);
bool mbrtu_job_may_retry(struct mbrtu_core *core);
void mbrtu_job_finish(struct mbrtu_core *core, const struct mbrtu_adu *reply);

void mbrtu_master_run(struct mbrtu_core *core);
void mbrtu_master_overheard(struct mbrtu_core *core, const struct mbrtu_seen *seen);
void mbrtu_master_abort(struct mbrtu_core *core, u8 result);
void mbrtu_master_end_unlimited_wait(struct mbrtu_core *core);

#endif
