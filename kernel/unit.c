// SPDX-License-Identifier: GPL-2.0
/* Whether a unit is there, and whether it is the right device. */

#include "core.h"
#include "input.h"
#include "output.h"
#include "probe.h"
#include "scan.h"
#include "unit.h"

#define OFFLINE_TRIES_MIN	3U

u32 mbrtu_unit_timeout_us(const struct mbrtu_core *core, u8 address)
{
	const struct mbrtu_unit *unit = core->list->unit[address];

	return unit && unit->spec.timeout_us != MBRTU_UNSET ? unit->spec.timeout_us :
							      core->cfg.timeout_us;
}

u32 mbrtu_unit_retries(const struct mbrtu_core *core, u8 address)
{
	const struct mbrtu_unit *unit = core->list->unit[address];

	return unit && unit->spec.retries != MBRTU_UNSET ? unit->spec.retries : core->cfg.retries;
}

static enum mbrtu_gate own_gate(const struct mbrtu_core *core, const struct mbrtu_unit *unit)
{
	if (unit->identity == MBRTU_IDENTITY_NONE || unit->identity == MBRTU_IDENTITY_OK)
		return MBRTU_GATE_OPEN;
	if (unit->identity == MBRTU_IDENTITY_UNCHECKED && unit->state != MBRTU_SLAVE_OFFLINE &&
	    unit->check->result == MBRTU_RESULT_OK && mbrtu_scan_wants(core, unit->check))
		return MBRTU_GATE_WAIT;
	return MBRTU_GATE_SHUT;
}

enum mbrtu_gate mbrtu_unit_gate(const struct mbrtu_core *core, u8 address)
{
	const struct mbrtu_unit *unit = core->list->unit[address];

	if (!address)
		return core->list->broadcast_gate;
	return unit ? own_gate(core, unit) : MBRTU_GATE_OPEN;
}

static void review(struct mbrtu_core *core, struct mbrtu_unit *unit)
{
	u32 i;

	if (unit->check)
		mbrtu_scan_review(core, unit->check);
	for (i = 0; i < unit->length; i++)
		mbrtu_scan_review(core, unit->entries[i]);
	mbrtu_probe_plan(core, unit);
}

/*
 * A broadcast reaches every device, so it needs all that answer to be the right
 * ones. A unit that was lost with the line may well be there.
 */
void mbrtu_units_set_gates(struct mbrtu_core *core)
{
	struct mbrtu_list *list = core->list;
	struct mbrtu_unit *unit;
	u8 gate = MBRTU_GATE_OPEN;

	mbrtu_for_each_unit(unit, list) {
		if (unit->state != MBRTU_SLAVE_OFFLINE)
			gate = max_t(u8, gate, own_gate(core, unit));
		else if (unit->check && unit->free_probe)
			gate = max_t(u8, gate, mbrtu_scan_wants(core, unit->check) ?
					       MBRTU_GATE_WAIT : MBRTU_GATE_SHUT);
	}
	core->requests.next_look = 0;
	if (gate == list->broadcast_gate)
		return;
	list->broadcast_gate = gate;
	if (list->unit[0] && !core->frozen)
		review(core, list->unit[0]);
}

static void changed(struct mbrtu_core *core, struct mbrtu_unit *unit)
{
	review(core, unit);
	mbrtu_image_show_unit(core, unit->spec.address);
	core->ops->unit_changed(core, unit);
}

static void lose(struct mbrtu_core *core, struct mbrtu_unit *unit, u8 result)
{
	bool was_offline = unit->state == MBRTU_SLAVE_OFFLINE;
	u32 i;

	unit->state = MBRTU_SLAVE_OFFLINE;
	unit->result = result;
	unit->exception = 0;
	unit->free_probe = false;
	if (unit->check)
		unit->identity = MBRTU_IDENTITY_UNCHECKED;

	for (i = 0; i < unit->length; i++) {
		if (!mbrtu_is_output(unit->entries[i]))
			mbrtu_input_fail(core, unit->entries[i], result, 0);
		else if (core->cfg.role == MBRTU_ROLE_MASTER)
			mbrtu_output_lost(core, unit->entries[i]);
	}
	if (!was_offline && unit->spec.address)
		mbrtu_count(core, unit, MBRTU_COUNTER(OFFLINE), 1);
	if (was_offline)
		mbrtu_image_show_unit(core, unit->spec.address);
	else
		changed(core, unit);
}

/* Entries that never had a value took their result from the unit, while it was offline. */
static void clear_empty_entries(struct mbrtu_core *core, struct mbrtu_unit *unit)
{
	u32 i;

	for (i = 0; i < unit->length; i++) {
		if (unit->entries[i]->state != MBRTU_ENTRY_EMPTY)
			continue;
		unit->entries[i]->result = MBRTU_RESULT_OK;
		mbrtu_image_set_state(core, unit->entries[i], MBRTU_ENTRY_EMPTY);
	}
}

static void regain(struct mbrtu_core *core, struct mbrtu_unit *unit, u8 state)
{
	u32 i;

	if (unit->state == MBRTU_SLAVE_OFFLINE)
		clear_empty_entries(core, unit);
	if (unit->state == MBRTU_SLAVE_OFFLINE && core->cfg.role == MBRTU_ROLE_MASTER) {
		for (i = 0; i < unit->length; i++) {
			if (mbrtu_is_output(unit->entries[i]))
				mbrtu_output_returned(core, unit->entries[i]);
		}
		if (unit->check) {
			unit->check->result = MBRTU_RESULT_OK;
			unit->check->retry_at = 0;
		}
	}
	unit->state = state;
	changed(core, unit);
}

/* Any valid reply, or in the slave role any request, shows that a unit is there. */
void mbrtu_unit_answered(struct mbrtu_core *core, struct mbrtu_unit *unit,
			 const struct mbrtu_outcome *outcome)
{
	unit->failures = 0;
	unit->result = outcome->result;
	unit->exception = outcome->exception;
	if (unit->state == MBRTU_SLAVE_ONLINE) {
		mbrtu_image_show_unit(core, unit->spec.address);
		return;
	}
	regain(core, unit, MBRTU_SLAVE_ONLINE);
	mbrtu_units_set_gates(core);
}

/* Whether it has failed so often that it gets no more retries */
bool mbrtu_unit_doubted(const struct mbrtu_core *core, const struct mbrtu_unit *unit)
{
	u32 tries = mbrtu_unit_retries(core, unit->spec.address) + 1;

	return unit->failures >= max(OFFLINE_TRIES_MIN, tries);
}

/* A request of the scan has had @tries, and no valid reply. */
void mbrtu_unit_failed(struct mbrtu_core *core, struct mbrtu_unit *unit, u8 result,
		       unsigned int tries)
{
	/* Some devices meet one address with silence, so a second request must fail too. */
	bool one_more = !unit->failures && unit->state == MBRTU_SLAVE_ONLINE && unit->reads > 1;

	unit->result = result;
	unit->exception = 0;
	mbrtu_image_show_unit(core, unit->spec.address);
	if (unit->state == MBRTU_SLAVE_OFFLINE || result == MBRTU_RESULT_CANCELLED)
		return;

	unit->failures += tries;
	if (mbrtu_unit_doubted(core, unit) && !one_more) {
		lose(core, unit, result);
		mbrtu_units_set_gates(core);
	}
}

/* The identity register was asked for. @value is valid after a good reply. */
void mbrtu_unit_checked(struct mbrtu_core *core, struct mbrtu_unit *unit,
			const struct mbrtu_outcome *outcome, const u8 *value)
{
	u8 was = unit->identity;

	unit->check->result = outcome->result;
	if (outcome->result == MBRTU_RESULT_OK) {
		unit->identity_read = true;
		unit->identity_seen = mbrtu_get16(value);
		unit->identity = unit->identity_seen == unit->spec.identity_value ?
				 MBRTU_IDENTITY_OK : MBRTU_IDENTITY_WRONG;
	} else if (outcome->replied && outcome->exception <= MBRTU_EX_VALUE) {
		unit->identity = MBRTU_IDENTITY_WRONG;
	} else {
		unit->check->retry_at = core->now + MBRTU_REPEAT_NS;
		if (was == MBRTU_IDENTITY_OK)
			unit->identity = MBRTU_IDENTITY_UNCHECKED;
	}

	if (unit->identity != was)
		changed(core, unit);
	if (unit->identity != was || was == MBRTU_IDENTITY_UNCHECKED)
		mbrtu_units_set_gates(core);
}

/* The controls or the watchdog have changed what is wanted. */
void mbrtu_units_review(struct mbrtu_core *core)
{
	struct mbrtu_unit *unit;

	mbrtu_units_set_gates(core);
	mbrtu_for_each_unit(unit, core->list)
		review(core, unit);
}

/* The port is gone or the line is busy. */
void mbrtu_units_lose(struct mbrtu_core *core)
{
	u8 result = mbrtu_core_outage(core);
	struct mbrtu_unit *unit;

	mbrtu_stats_error(core, NULL, result);
	mbrtu_for_each_unit(unit, core->list) {
		mbrtu_stats_error(core, unit, result);
		lose(core, unit, result);
	}
	mbrtu_units_set_gates(core);
}

/* That has ended. Only an answer makes a unit online again. */
void mbrtu_units_recover(struct mbrtu_core *core)
{
	struct mbrtu_unit *unit;

	mbrtu_for_each_unit(unit, core->list) {
		if (unit->state != MBRTU_SLAVE_OFFLINE)
			continue;
		unit->failures = 0;
		if (unit->unasked) {
			unit->result = MBRTU_RESULT_OK;
			unit->record.last_error = MBRTU_RESULT_OK;
		}
		if (core->cfg.role == MBRTU_ROLE_MASTER && unit->spec.address && !unit->unasked &&
		    (unit->length || unit->check))
			mbrtu_probe_soon(core, unit);
		else
			regain(core, unit, MBRTU_SLAVE_UNKNOWN);
		unit->unasked = false;
	}
	mbrtu_units_set_gates(core);
}
