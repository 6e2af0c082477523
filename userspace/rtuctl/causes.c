// SPDX-License-Identifier: GPL-2.0
/*
 * From counters to likely causes. Each rule wants several events and a fair share
 * of the traffic, so that a hiccup long ago raises nothing.
 */
#include "rtuctl.h"

#define SEVERAL		3
#define COUNT(record, name)	rtu_record_stat(record, MBRTU_A_STATS_##name)

struct facts {
	const struct rtu_record *bus, *slave;
	bool master, parity;
	bool slow;		/* some slave is, and its late replies spoil those of others */
	uint32_t echo, retries, status;
	size_t slaves, answering;	/* those that were asked, and that mostly answer */
};

static bool at_least(uint64_t part, unsigned int percent, uint64_t whole)
{
	return part >= SEVERAL && 100 * part >= percent * whole;
}

/* Tries that were answered with something unreadable. */
static uint64_t garbled(const struct rtu_record *record)
{
	uint64_t known = COUNT(record, REPLIES) + COUNT(record, TIMEOUTS) +
			 COUNT(record, BAD_REPLIES) + COUNT(record, BROADCASTS);

	return COUNT(record, REQUESTS) > known ? COUNT(record, REQUESTS) - known : 0;
}

static bool mostly_garbled(const struct rtu_record *record)
{
	return at_least(garbled(record), 30, COUNT(record, REQUESTS)) &&
	       COUNT(record, LAST_ERROR) != MBRTU_RESULT_CRC_SWAPPED;
}

/* A late reply is heard as such, or passes for the answer to the retry. */
static bool is_slow(const struct rtu_record *slave)
{
	uint64_t timeouts = COUNT(slave, TIMEOUTS), retries = COUNT(slave, RETRIES);

	if (at_least(timeouts, 1, COUNT(slave, REQUESTS)) && at_least(COUNT(slave, LATE), 20, timeouts))
		return true;
	return at_least(retries, 80, COUNT(slave, REPLIES)) && at_least(timeouts, 80, retries) &&
	       at_least(COUNT(slave, REPLIES), 30, timeouts);
}

/* The tries of the request that is under way have been heard, and are not counted yet. */
static bool echo_denied(const struct facts *f)
{
	return f->master && f->echo == MBRTU_ECHO_NO &&
	       at_least(COUNT(f->bus, FOREIGN), 80, COUNT(f->bus, REQUESTS)) &&
	       COUNT(f->bus, FOREIGN) <= COUNT(f->bus, REQUESTS) + 1 + f->retries;
}

static bool echo_learnt(const struct facts *f)
{
	return f->echo == MBRTU_ECHO_AUTO && (f->status & MBRTU_STATUS_ECHO);
}

static bool echo_missing(const struct facts *f)
{
	return f->echo == MBRTU_ECHO_YES && !COUNT(f->bus, ECHOES) &&
	       COUNT(f->bus, LAST_ERROR) == MBRTU_RESULT_ECHO;
}

static bool second_master(const struct facts *f)
{
	return f->master && at_least(COUNT(f->bus, FOREIGN), 1, COUNT(f->bus, REQUESTS)) &&
	       !echo_denied(f);
}

static bool endless_noise(const struct facts *f)
{
	return (f->status & MBRTU_STATUS_LINE_BUSY) && !second_master(f);
}

/* A floating line makes a byte or two whenever a driver lets go of it. */
static bool glitches(const struct facts *f)
{
	return at_least(COUNT(f->bus, NOISE), 10, COUNT(f->bus, REPLIES)) &&
	       at_least(COUNT(f->bus, REPLIES), 100, 0) && !second_master(f) &&
	       COUNT(f->bus, NOISE) > 32 * (f->master ? garbled(f->bus) : COUNT(f->bus, CRC_ERRORS)) &&
	       !endless_noise(f);
}

static bool parity_errors(const struct facts *f)
{
	return at_least(COUNT(f->bus, PARITY_ERRORS), 60, COUNT(f->bus, BAD_CHARS));
}

static bool all_silent(const struct facts *f)
{
	return f->master && !COUNT(f->bus, REPLIES) && !COUNT(f->bus, LATE) &&
	       at_least(COUNT(f->bus, TIMEOUTS), 70, COUNT(f->bus, REQUESTS)) && !endless_noise(f);
}

static bool all_garbled(const struct facts *f)
{
	if (!f->master)
		return at_least(COUNT(f->bus, CRC_ERRORS), 100,
				COUNT(f->bus, REQUESTS) + COUNT(f->bus, FOREIGN));
	return !f->answering && mostly_garbled(f->bus) && !second_master(f) && !endless_noise(f) &&
	       !f->slow && (f->slaves != 1 || !f->parity || parity_errors(f));
}

static bool some_damage(const struct facts *f)
{
	return f->master && f->answering == f->slaves && !second_master(f) &&
	       at_least(garbled(f->bus), 1, COUNT(f->bus, REQUESTS)) && !mostly_garbled(f->bus) &&
	       COUNT(f->bus, LAST_ERROR) != MBRTU_RESULT_CRC_SWAPPED && !f->slow;
}

static bool too_slow(const struct facts *f)
{
	return is_slow(f->slave);
}

static bool silent(const struct facts *f)
{
	return COUNT(f->bus, REPLIES) && !COUNT(f->slave, REPLIES) && !COUNT(f->slave, LATE) &&
	       at_least(COUNT(f->slave, TIMEOUTS), 70, COUNT(f->slave, REQUESTS));
}

static bool own_parity(const struct facts *f)
{
	return f->answering && mostly_garbled(f->slave) && parity_errors(f);
}

/* Twins answer at once and collide, or one after the other. */
static bool twins(const struct facts *f)
{
	if (mostly_garbled(f->slave))
		return !parity_errors(f) && !f->slow && (f->answering || f->slaves == 1);
	return at_least(COUNT(f->slave, LATE), 30, COUNT(f->slave, REPLIES)) &&
	       COUNT(f->slave, LATE) > 2 * COUNT(f->slave, TIMEOUTS);
}

static bool crc_swapped(const struct facts *f)
{
	return COUNT(f->slave, LAST_ERROR) == MBRTU_RESULT_CRC_SWAPPED &&
	       at_least(COUNT(f->slave, CRC_ERRORS), 30, COUNT(f->slave, REQUESTS));
}

static const struct rule {
	bool of_slave;
	bool (*holds)(const struct facts *facts);
	const char *cause;	/* a stable token */
	const char *text;
} rules[] = {
	{ false, second_master, "second-master",
	  "a second master: requests that are not ours are on the line; remove it, or set role = monitor" },
	{ false, echo_denied, "echo",
	  "an echo: the port hears its own requests, but echo = no; set echo = yes" },
	{ false, echo_learnt, "echo",
	  "an echo: the port hears its own frames, which does no harm; set echo = yes to say so" },
	{ false, echo_missing, "no-echo",
	  "echo = yes, but the port does not hear itself; set echo = auto" },
	{ false, endless_noise, "bias",
	  "missing bias: the line carries noise without end; fit bias resistors, or find a driver that is stuck on" },
	{ false, glitches, "bias",
	  "missing bias: stray bytes come between good frames; fit bias resistors at one place on the line" },
	{ false, all_silent, "line-settings",
	  "wrong rate or parity, or A and B swapped: nothing has ever answered; try rtuctl discover --sweep" },
	{ false, all_garbled, "line-settings",
	  "wrong rate or parity: most frames arrive garbled; compare baud and format with the devices'" },
	{ false, some_damage, "interference",
	  "interference: some replies arrive damaged; check termination, shield and common ground" },
	{ true, too_slow, "timeout",
	  "a timeout that is too short: its replies come after we gave up; raise timeout" },
	{ true, twins, "duplicate-address",
	  "two devices on one address: its replies collide or come twice; unplug one, and give it another address" },
	{ true, own_parity, "line-settings",
	  "wrong parity: its replies have parity errors, unlike the others'; set its format to the bus's" },
	{ true, silent, "line-settings",
	  "wrong address, rate or parity: it has never answered in time, but others do; try rtuctl discover" },
	{ true, crc_swapped, "crc-order",
	  "its CRC bytes are swapped; look for a CRC order setting in the device" },
};

static void apply_rules(const struct facts *facts, struct json_object *list)
{
	for (const struct rule *rule = rules; rule < rules + ARRAY_SIZE(rules); rule++) {
		unsigned int unit = facts->slave ? rtu_record_get(facts->slave, MBRTU_A_SLAVE_UNIT) : 0;
		struct json_object *item;

		if (rule->of_slave != !!facts->slave || !rule->holds(facts))
			continue;
		if (!list) {
			printf("  %slikely cause%s", colour(WARN), colour(PLAIN));
			if (facts->slave)
				printf(", unit %u", unit);
			printf(": %s\n", rule->text);
			continue;
		}
		item = json_add_object(list, NULL);
		json_add_string(item, "cause", rule->cause);
		if (facts->slave)
			json_add_uint(item, "unit", unit);
		else
			json_add_string(item, "unit", NULL);
		json_add_string(item, "text", rule->text);
	}
}

void causes_report(const struct rtu_record *bus, const struct rtu_records *slaves,
		   struct json_object *list)
{
	struct rtu_settings *settings = need_memory(rtu_record_settings(bus));
	struct facts facts = {
		.bus = bus, .status = rtu_record_get(bus, MBRTU_A_STATUS),
		.master = rtu_settings_value(settings, MBRTU_A_CONFIG_ROLE) == MBRTU_ROLE_MASTER,
		.parity = rtu_settings_value(settings, MBRTU_A_CONFIG_PARITY),
		.echo = rtu_settings_value(settings, MBRTU_A_CONFIG_ECHO),
		.retries = rtu_settings_value(settings, MBRTU_A_CONFIG_RETRIES),
	};
	const struct rtu_record *slave;

	rtu_settings_free(settings);
	for (size_t i = 0; (slave = rtu_records_at(slaves, i)); i++) {
		if (!COUNT(slave, REQUESTS) || !rtu_record_get(slave, MBRTU_A_SLAVE_UNIT))
			continue;
		facts.slaves++;
		facts.slow |= is_slow(slave);
		facts.answering += 10 * COUNT(slave, REPLIES) > 7 * COUNT(slave, REQUESTS);
	}
	apply_rules(&facts, list);
	/* A line that is taken by others, or by noise, says nothing about a slave. */
	if (!facts.master || second_master(&facts) || endless_noise(&facts))
		return;
	for (size_t i = 0; (facts.slave = rtu_records_at(slaves, i)); i++)
		apply_rules(&facts, list);
}
