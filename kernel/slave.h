/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_SLAVE_H
#define MBRTU_SLAVE_H

#include <linux/ktime.h>

#include "diag.h"
#include "rtu.h"

struct mbrtu_core;
struct mbrtu_queue;

enum mbrtu_slave_step {
	MBRTU_SLAVE_LISTENING,
	MBRTU_SLAVE_HEARD,	/* a request waits for t3.5 to pass */
	MBRTU_SLAVE_ASKING,	/* a program is to answer it */
	MBRTU_SLAVE_ANSWERED,	/* it has, and the reply waits for the line */
};

/**
 * struct mbrtu_slave - the slave role
 * @step: how far @request has come
 * @request: the last one for a unit of ours
 * @end: when it ended
 * @received: the receiver's count of characters at its end
 * @id: by which a program knows it
 * @reply: to it
 * @server: the queue of the program that serves other functions, or NULL
 * @totals: for the diagnostic counters
 */
struct mbrtu_slave {
	enum mbrtu_slave_step step;
	struct mbrtu_adu request;
	ktime_t end;
	unsigned int received;
	u64 id;
	struct mbrtu_adu reply;
	struct mbrtu_queue *server;
	struct mbrtu_diag_totals totals;
};

void mbrtu_slave_run(struct mbrtu_core *core);
void mbrtu_slave_forget(struct mbrtu_core *core);
int mbrtu_slave_serve(struct mbrtu_core *core, struct mbrtu_queue *queue);
int mbrtu_slave_answer(struct mbrtu_core *core, struct mbrtu_queue *queue,
		       const struct mbrtu_request *answer);

#endif
