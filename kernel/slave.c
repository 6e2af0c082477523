// SPDX-License-Identifier: GPL-2.0
/*
 * The slave role. A request is carried out only once t3.5 has shown that it is
 * the last thing on the line; one that the master has given up on changes nothing.
 */

#include <linux/errno.h>
#include <linux/string.h>

#include "core.h"
#include "tables.h"
#include "unit.h"

static struct mbrtu_unit *addressed(const struct mbrtu_core *core)
{
	return core->list->unit[core->slave.request.data[0]];
}

/* @len is that of the reply in place, 0 for none, or a negative exception code. */
static void record(struct mbrtu_core *core, u8 result, int len)
{
	struct mbrtu_slave *slave = &core->slave;
	struct mbrtu_unit *unit = addressed(core);
	struct mbrtu_outcome outcome = {
		.unit = slave->request.data[0],
		.function = slave->request.data[1],
		.result = len < 0 ? MBRTU_RESULT_EXCEPTION : result,
		.exception = len < 0 ? -len : 0,
		.sent = true,
		.replied = len,
		.reply_us = mbrtu_elapsed_us(slave->end, core->now),
		.time = core->now,
	};

	slave->step = MBRTU_SLAVE_LISTENING;
	mbrtu_stats_try(core, unit, NULL, &outcome);
	if (unit)
		mbrtu_unit_answered(core, unit, &outcome);
}

/* The request at hand, if any, gets no reply. */
void mbrtu_slave_forget(struct mbrtu_core *core)
{
	if (core->slave.step == MBRTU_SLAVE_LISTENING)
		return;
	addressed(core)->diag->unanswered++;
	record(core, MBRTU_RESULT_TIMEOUT, 0);
}

/* @len is that of the reply in place, 0 for none, or a negative exception code. */
static void reply(struct mbrtu_core *core, int len)
{
	struct mbrtu_slave *slave = &core->slave;
	const u8 *request = mbrtu_adu_pdu(&slave->request);

	if (len < 0) {
		slave->reply.data[1] = request[0] | MBRTU_FC_EXCEPTION;
		slave->reply.data[2] = -len;
	}
	if (len) {
		mbrtu_rtu_seal(&slave->reply, slave->request.data[0], len < 0 ? 2 : len);
		mbrtu_line_send(core, &slave->reply);
		mbrtu_listen_sent(core);
	}
	mbrtu_diag_ended(addressed(core)->diag, request, len < 0 ? -len : 0, len);
	record(core, MBRTU_RESULT_OK, len);
}

/* Returns 0, or a negative exception code. */
static int ask_program(struct mbrtu_core *core)
{
	struct mbrtu_slave *slave = &core->slave;
	struct mbrtu_request request = {
		.id = ++slave->id,
		.time_ns = slave->end,
		.timeout_us = core->cfg.timeout_us,
		.unit = slave->request.data[0],
		.len = mbrtu_adu_pdu_len(&slave->request),
	};

	if (!slave->server)
		return -MBRTU_EX_FUNCTION;
	memcpy(request.pdu, mbrtu_adu_pdu(&slave->request), request.len);
	return mbrtu_queue_deliver(core, slave->server, &request) ? -MBRTU_EX_BUSY : 0;
}

static void carry_out(struct mbrtu_core *core)
{
	struct mbrtu_slave *slave = &core->slave;
	unsigned int len = mbrtu_adu_pdu_len(&slave->request);
	const u8 *request = mbrtu_adu_pdu(&slave->request);
	struct mbrtu_unit *unit = addressed(core);
	int err = -mbrtu_pdu_check(request, len);
	u8 *pdu = slave->reply.data + 1;

	if (unit->diag->listen_only && (err || request[0] != MBRTU_FC_DIAGNOSTICS ||
					mbrtu_get16(request + 1) != MBRTU_DIAG_RESTART)) {
		mbrtu_slave_forget(core);
	} else if (mbrtu_tables_serve(request[0])) {
		reply(core, err ?: mbrtu_tables_access(core, unit, request, pdu));
	} else if (mbrtu_diag_serves(request, len)) {
		err = err ?: mbrtu_diag_serve(unit->diag, &slave->totals, request, len, pdu);
		reply(core, unit->diag->listen_only ? 0 : err);
	} else {
		slave->step = MBRTU_SLAVE_ASKING;
		err = ask_program(core);
		if (err)
			reply(core, err);
	}
}

/* Every unit takes a write that it can. None answers. */
static void broadcast(struct mbrtu_core *core)
{
	struct mbrtu_slave *slave = &core->slave;
	unsigned int len = mbrtu_adu_pdu_len(&slave->request);
	const u8 *request = mbrtu_adu_pdu(&slave->request);
	bool ours = mbrtu_tables_serve(request[0]), reads = mbrtu_pdu_is_read(request, len);
	int malformed = -mbrtu_pdu_check(request, len);
	struct mbrtu_unit *unit;

	mbrtu_for_each_unit(unit, core->list) {
		int result;

		mbrtu_diag_received(unit->diag, true);
		if (!ours || reads || unit->diag->listen_only) {
			unit->diag->unanswered++;
			continue;
		}
		result = malformed ?: mbrtu_tables_access(core, unit, request,
							  slave->reply.data + 1);
		mbrtu_diag_ended(unit->diag, request, result < 0 ? -result : 0, false);
	}
	if (!ours && !reads && !mbrtu_diag_serves(request, len))
		ask_program(core);
	mbrtu_count(core, NULL, MBRTU_COUNTER(BROADCASTS), 1);
	record(core, MBRTU_RESULT_OK, 0);
}

static void heard(struct mbrtu_core *core, const struct mbrtu_seen *seen)
{
	struct mbrtu_slave *slave = &core->slave;
	struct mbrtu_unit *unit = core->list->unit[seen->data[0]];

	mbrtu_slave_forget(core);
	slave->totals.messages++;
	if (seen->kind != MBRTU_FRAME_REQUEST || !(core->status & MBRTU_STATUS_RUNNING))
		return;
	if (!unit && seen->data[0]) {
		mbrtu_count(core, NULL, MBRTU_COUNTER(FOREIGN), 1);
		return;
	}

	memcpy(slave->request.data, seen->data, seen->len);
	slave->request.len = seen->len;
	slave->end = seen->end;
	slave->received = core->rx.received - (core->rx.len - core->rx.pos);
	if (unit) {
		mbrtu_diag_received(unit->diag, false);
		slave->step = MBRTU_SLAVE_HEARD;
	} else {
		broadcast(core);
	}
}

/* Whether the master still waits for our reply */
static bool awaited(struct mbrtu_core *core)
{
	struct mbrtu_slave *slave = &core->slave;

	if (!(core->status & MBRTU_STATUS_RUNNING) ||
	    core->rx.received - slave->received >= MBRTU_ADU_MIN)
		return false;
	if (!core->cfg.timeout_us || (slave->step == MBRTU_SLAVE_HEARD && !core->held))
		return true;
	return !mbrtu_core_reached(core, slave->end + mbrtu_us(core->cfg.timeout_us));
}

void mbrtu_slave_run(struct mbrtu_core *core)
{
	struct mbrtu_slave *slave = &core->slave;
	struct mbrtu_seen seen;

	while (mbrtu_listen(core, &seen, false))
		heard(core, &seen);

	if (slave->step == MBRTU_SLAVE_HEARD && awaited(core) && !core->held &&
	    mbrtu_core_reached(core, mbrtu_line_free_at(core)))
		carry_out(core);
	if (slave->step == MBRTU_SLAVE_LISTENING)
		return;

	if (!awaited(core)) {
		mbrtu_slave_forget(core);
	} else if (slave->step == MBRTU_SLAVE_ANSWERED && !core->held &&
		   mbrtu_core_reached(core, mbrtu_line_free_at(core))) {
		bool exception = slave->reply.data[1] & MBRTU_FC_EXCEPTION;

		reply(core, exception ? -slave->reply.data[2] : (int)mbrtu_adu_pdu_len(&slave->reply));
	}
}

int mbrtu_slave_serve(struct mbrtu_core *core, struct mbrtu_queue *queue)
{
	if (core->cfg.role != MBRTU_ROLE_SLAVE)
		return -EOPNOTSUPP;
	if (core->slave.server && core->slave.server != queue)
		return -EBUSY;
	core->slave.server = queue;
	return 0;
}

int mbrtu_slave_answer(struct mbrtu_core *core, struct mbrtu_queue *queue,
		       const struct mbrtu_request *answer)
{
	struct mbrtu_slave *slave = &core->slave;
	u8 code = slave->request.data[1];

	if (core->cfg.role != MBRTU_ROLE_SLAVE)
		return -EOPNOTSUPP;
	if (mbrtu_request_check(answer) || slave->server != queue)
		return -EINVAL;
	if (slave->step != MBRTU_SLAVE_ASKING || answer->id != slave->id || !awaited(core))
		return -ETIME;
	if (answer->pdu[0] != code &&
	    (answer->pdu[0] != (code | MBRTU_FC_EXCEPTION) || answer->len != 2 || !answer->pdu[1]))
		return -EINVAL;

	memcpy(slave->reply.data + 1, answer->pdu, answer->len);
	slave->reply.len = answer->len + MBRTU_ADU_EXTRA;
	slave->step = MBRTU_SLAVE_ANSWERED;
	return 0;
}
