// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "protocol.h"

#define CHOICE_SUPPORTED	(CHOICE_EXPLICIT | CHOICE_POLL | CHOICE_CHANGE | CHOICE_NO_ACKS)

#define EXPLICIT_RATE_MS	2500
#define RATE_STEP_MS		10
#define RATE_MAX_MS		(UINT16_MAX / RATE_STEP_MS * RATE_STEP_MS)
#define RATES_TO_TIMEOUT	4
#define FIRST_TIMEOUT_NS	(10 * NS_PER_S)

/* The choices that each instance exists for. */
static const uint8_t choices[DN_INSTANCES] = {
	[DN_EXPLICIT] = CHOICE_EXPLICIT,
	[DN_POLL] = CHOICE_POLL | CHOICE_CHANGE,
	[DN_CHANGE] = CHOICE_CHANGE,
};

static bool is(const struct dn_slave *dn, enum dn_instance instance, enum dn_state state)
{
	return dn->connections[instance].state == state;
}

static bool exchanging(const struct dn_slave *dn)
{
	return is(dn, DN_POLL, DN_ESTABLISHED) || is(dn, DN_CHANGE, DN_ESTABLISHED);
}

void connection_feed(struct dn_slave *dn, enum dn_instance instance, uint64_t now_ns)
{
	struct dn_connection *connection = &dn->connections[instance];
	bool consumes = instance != DN_CHANGE || !(dn->allocated & CHOICE_NO_ACKS);

	connection->state = DN_ESTABLISHED;
	connection->deadline_ns = 0;
	if (connection->rate_ms && consumes)
		connection->deadline_ns = now_ns + RATES_TO_TIMEOUT * NS_PER_MS * connection->rate_ms;
}

static void create(struct dn_slave *dn, enum dn_instance instance, uint64_t now_ns)
{
	struct dn_connection *connection = &dn->connections[instance];

	*connection = (struct dn_connection){ .state = DN_CONFIGURING };
	memcpy(connection->assembly, dn->settings.assembly, sizeof(connection->assembly));
	if (instance == DN_EXPLICIT) {
		connection->action = ACTION_DELETE;
		connection->rate_ms = EXPLICIT_RATE_MS;
		connection_feed(dn, instance, now_ns);
	} else {
		dn->timed_out = false;
	}
}

static void drop(struct dn_slave *dn, uint8_t choice)
{
	if (choice & CHOICE_CHANGE)
		choice |= CHOICE_NO_ACKS;
	if (choice & choices[DN_POLL] & dn->allocated)
		io_make_safe(dn);
	if (choice & CHOICE_EXPLICIT) {
		dn->request.active = false;
		dn->response.active = false;
	}
	dn->allocated &= ~choice;
	for (int instance = 0; instance < DN_INSTANCES; instance++) {
		if (!(dn->allocated & choices[instance]))
			dn->connections[instance] = (struct dn_connection){ };
	}
}

void dn_disconnect(struct dn_slave *dn)
{
	drop(dn, CHOICE_SUPPORTED);
	dn->master = DN_NOBODY;
}

/* With nothing established, nothing would ever time out and free the slave. */
static void let_go_if_unused(struct dn_slave *dn)
{
	if (!exchanging(dn) && !is(dn, DN_EXPLICIT, DN_ESTABLISHED))
		dn_disconnect(dn);
}

/* The choices that are allocated and have not timed out. */
static uint8_t in_use(const struct dn_slave *dn)
{
	uint8_t choice = dn->allocated & ~CHOICE_NO_ACKS;

	if (is(dn, DN_POLL, DN_TIMED_OUT))
		choice &= ~choices[DN_POLL];
	if (is(dn, DN_CHANGE, DN_TIMED_OUT))
		choice &= ~CHOICE_CHANGE;
	if (is(dn, DN_EXPLICIT, DN_DEFERRED))
		choice &= ~CHOICE_EXPLICIT;
	return choice;
}

enum status connection_allocate(struct dn_slave *dn, uint8_t choice, uint8_t master,
				uint64_t now_ns)
{
	uint8_t change = choice & CHOICE_CHANGE;

	if (master > DN_MAC_MAX)
		return STATUS_BAD_PARAMETER;
	if (dn->master != DN_NOBODY && dn->master != master)
		return STATUS_OWNED;
	if (!choice || ((choice & CHOICE_NO_ACKS) && !change) || change == CHOICE_CHANGE)
		return STATUS_BAD_CHOICE;
	if (choice & ~CHOICE_SUPPORTED)
		return STATUS_UNSUPPORTED_CHOICE;
	if (!((choice | dn->allocated) & CHOICE_EXPLICIT))
		return STATUS_BAD_CHOICE;
	if ((choice | (change ? CHOICE_CHANGE : 0)) & in_use(dn))
		return STATUS_ALREADY;

	if (change)
		dn->allocated &= ~(CHOICE_CHANGE | CHOICE_NO_ACKS);
	dn->allocated |= choice;
	dn->master = master;
	if (choice & CHOICE_EXPLICIT)
		create(dn, DN_EXPLICIT, now_ns);
	if (change)
		create(dn, DN_CHANGE, now_ns);
	if ((choice & choices[DN_POLL]) &&
	    (is(dn, DN_POLL, DN_NONEXISTENT) || is(dn, DN_POLL, DN_TIMED_OUT)))
		create(dn, DN_POLL, now_ns);
	return STATUS_OK;
}

enum status connection_release(struct dn_slave *dn, uint8_t choice)
{
	if (!choice || (choice & CHOICE_NO_ACKS))
		return STATUS_BAD_CHOICE;
	if (choice & ~CHOICE_SUPPORTED)
		return STATUS_UNSUPPORTED_CHOICE;
	if (choice & ~dn->allocated)
		return STATUS_ALREADY;
	drop(dn, choice);
	let_go_if_unused(dn);
	dn->timed_out = is(dn, DN_POLL, DN_TIMED_OUT) || is(dn, DN_CHANGE, DN_TIMED_OUT);
	return STATUS_OK;
}

enum status connection_set_rate(struct dn_slave *dn, enum dn_instance instance,
				unsigned int rate_ms, uint64_t now_ns)
{
	struct dn_connection *connection = &dn->connections[instance];
	bool first = connection->state == DN_CONFIGURING;

	rate_ms = (rate_ms + RATE_STEP_MS - 1) / RATE_STEP_MS * RATE_STEP_MS;
	if (connection->state == DN_TIMED_OUT)
		return STATUS_WRONG_STATE;
	if (rate_ms && rate_ms < connection->inhibit_ms)
		return STATUS_BAD_VALUE;

	connection->rate_ms = rate_ms < RATE_MAX_MS ? rate_ms : RATE_MAX_MS;
	connection_feed(dn, instance, now_ns);
	if (first && connection->deadline_ns && connection->deadline_ns < now_ns + FIRST_TIMEOUT_NS)
		connection->deadline_ns = now_ns + FIRST_TIMEOUT_NS;
	if (instance == DN_CHANGE)
		dn->produced.started = false;
	return STATUS_OK;
}

enum status connection_reset(struct dn_slave *dn, enum dn_instance instance, uint64_t now_ns)
{
	if (is(dn, instance, DN_CONFIGURING))
		return STATUS_WRONG_STATE;
	connection_feed(dn, instance, now_ns);
	dn->timed_out = is(dn, DN_POLL, DN_TIMED_OUT) || is(dn, DN_CHANGE, DN_TIMED_OUT);
	return STATUS_OK;
}

static void time_out(struct dn_slave *dn, enum dn_instance instance, uint64_t now_ns)
{
	struct dn_connection *connection = &dn->connections[instance];

	connection->deadline_ns = 0;
	/* Missing acknowledgements end the outputs only if nothing else watches them. */
	if (instance != DN_EXPLICIT && !dn->connections[DN_POLL].deadline_ns)
		io_make_safe(dn);

	switch (connection->action) {
	case ACTION_TIME_OUT:
		connection->state = DN_TIMED_OUT;
		dn->timed_out = true;
		break;
	case ACTION_DELETE:
		drop(dn, choices[instance]);
		break;
	case ACTION_RESTART:
		connection_feed(dn, instance, now_ns);
		break;
	case ACTION_DEFER:
		connection->state = DN_DEFERRED;
		break;
	}
	let_go_if_unused(dn);
}

uint64_t connection_tick(struct dn_slave *dn, uint64_t now_ns)
{
	uint64_t next_ns = 0;

	for (int instance = 0; instance < DN_INSTANCES; instance++) {
		if (due(dn->connections[instance].deadline_ns, now_ns))
			time_out(dn, instance, now_ns);
		next_ns = sooner(next_ns, dn->connections[instance].deadline_ns);
	}
	return next_ns;
}

uint64_t dn_outputs_deadline(const struct dn_slave *dn)
{
	return dn->connections[DN_POLL].deadline_ns ?: dn->connections[DN_CHANGE].deadline_ns;
}
