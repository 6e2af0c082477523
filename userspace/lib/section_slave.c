// SPDX-License-Identifier: LGPL-2.1-or-later
/* [slave NAME]: a device on a bus or, in the slave role, a unit that we answer as. */
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include <rtu/error.h>
#include <rtu/request.h>

#include "config.h"
#include "entry_line.h"
#include "parse.h"
#include "settings.h"

static int check_timeout(const char *text)
{
	uint64_t us;

	return same_key(text, "none") ? 0 : parse_time_range(text, 0, MBRTU_TIME_MAX_US, &us);
}

static const struct key keys[] = {
	{ "bus", KEY_BUS, .flags = KEY_REQUIRED },
	{ "unit", KEY_UINT, KEY_REQUIRED, .max = MBRTU_UNITS - 1 },
	{ "read", KEY_STRING, .flags = KEY_REPEATS },
	{ "write", KEY_STRING, .flags = KEY_REPEATS },
	{ "timeout", KEY_STRING, .check = check_timeout },
	{ "retries", KEY_UINT, .max = MBRTU_RETRIES_MAX },
	{ "pause", KEY_TIME, .max = MBRTU_TIME_MAX_US },
	{ "max-read", KEY_UINT, .fallback = "125", .min = 1, .max = RTU_READ_REGISTERS_MAX },
	{ "write-multiple", KEY_BOOL, .fallback = "no" },
	{ "resend", KEY_BOOL, .fallback = "no" },
	{ "on-failure", KEY_CHOICE, .fallback = "hold", .choices = "hold|zero" },
	{ "identity", .type = KEY_STRING },
	/* These two may only repeat what the bus has. */
	{ "baud", .type = KEY_STRING },
	{ "format", .type = KEY_STRING },
	{ }
};

static const struct {
	const char *key;
	unsigned int attr;
} numbers[] = {
	{ "retries", MBRTU_A_SLAVE_RETRIES },
	{ "pause", MBRTU_A_SLAVE_PAUSE_US },
	{ "max-read", MBRTU_A_SLAVE_MAX_READ },
};

/* Returns 1 if @value is such a line, and 0 if it is another key. */
static int parse_line(const struct rtu_section *slave, const struct value *value,
		      struct entry_line *line)
{
	static const char *const names[] = {
		[LINE_READ] = "read", [LINE_WRITE] = "write", [LINE_IDENTITY] = "identity",
	};

	for (size_t kind = 0; kind < ARRAY_SIZE(names); kind++) {
		if (strcmp(value->key, names[kind]))
			continue;
		if (!entry_line_parse(value->text, kind, slave->address_options, line))
			return 1;
		rtu_fail(EINVAL, "%s: %s", value->key, rtu_error());
		return config_blame(slave->config, value->line);
	}
	return 0;
}

static int check_line_setting(const struct rtu_section *slave, const struct rtu_section *bus,
			      const char *key)
{
	const char *text = rtu_section_string(slave, key);
	struct rtu_settings own = *bus->settings;

	if (text && rtu_settings_set(&own, key, text))
		return rtu_section_fail(slave, key, "%s", rtu_error());
	if (!settings_differ(&own, bus->settings))
		return 0;
	return rtu_section_fail(slave, key,
				"%s %s differs from that of [bus %s]; slaves on one line share its rate and format, so change the device or give it a port of its own",
				key, text, bus->name);
}

static int check(struct rtu_section *slave)
{
	const char *name = rtu_section_string(slave, "bus");
	struct rtu_section *bus = rtu_config_section(slave->config, "bus", name);
	struct entry_line line;
	int ret;

	if (!bus)
		return rtu_section_fail(slave, "bus", "there is no [bus %s]; add it, or correct the name",
					name);
	if (rtu_section_uint(bus, "role") == MBRTU_ROLE_MONITOR)
		return rtu_section_fail(slave, "bus", "%s is a monitor, which only listens and has no slaves",
					name);
	if (!rtu_section_uint(slave, "unit") && rtu_section_has(slave, "identity"))
		return rtu_section_fail(slave, "identity", "unit 0 broadcasts, and cannot be asked who it is");
	slave->address_options = points_address_options(slave);
	ret = check_line_setting(slave, bus, "baud") ?: check_line_setting(slave, bus, "format");
	for (size_t i = 0; ret >= 0 && i < slave->count; i++)
		ret = parse_line(slave, &slave->values[i], &line);
	return MIN(ret, 0);
}

const struct section_type section_slave = {
	.name = "slave", .flags = SECTION_NAMED, .keys = keys, .more_keys = points_keys,
	.check = check,
};

static int repeated_unit(const struct rtu_section *slave, unsigned int unit)
{
	const struct rtu_section *other = rtu_config_section(slave->config, "slave", NULL);

	while (rtu_section_uint(other, "unit") != unit ||
	       strcmp(rtu_section_string(other, "bus"), rtu_section_string(slave, "bus")))
		other = other->next;
	return rtu_section_fail(slave, "unit",
				"unit %u is also [slave %s] on line %u; give each device its own address, and one section",
				unit, other->name, other->line);
}

/* The values were checked with the file, so the list takes them. */
static void add_settings(const struct rtu_section *slave, unsigned int unit, struct rtu_scan *scan)
{
	const char *timeout = rtu_section_string(slave, "timeout");
	uint64_t us = 0;

	rtu_scan_set_slave(scan, unit, MBRTU_A_SLAVE_FLAGS,
			   (rtu_section_uint(slave, "write-multiple") ? MBRTU_SLAVE_F_MULTIPLE : 0) |
			   (rtu_section_uint(slave, "resend") ? MBRTU_SLAVE_F_RESEND : 0));
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		if (rtu_section_has(slave, numbers[i].key))
			rtu_scan_set_slave(scan, unit, numbers[i].attr,
					   rtu_section_uint(slave, numbers[i].key));
	}
	if (timeout && (same_key(timeout, "none") || !rtu_parse_time(timeout, &us)))
		rtu_scan_set_slave(scan, unit, MBRTU_A_SLAVE_TIMEOUT_US, us);
}

static void add_identity(struct rtu_scan *scan, unsigned int unit, const struct entry_line *line)
{
	rtu_scan_set_slave(scan, unit, MBRTU_A_SLAVE_IDENTITY_TABLE, line->table);
	rtu_scan_set_slave(scan, unit, MBRTU_A_SLAVE_IDENTITY_ADDRESS, line->address);
	rtu_scan_set_slave(scan, unit, MBRTU_A_SLAVE_IDENTITY_VALUE, line->expected);
	if (line->given & GIVEN_PERIOD)
		rtu_scan_set_slave(scan, unit, MBRTU_A_SLAVE_IDENTITY_PERIOD_MS, line->period_ms);
}

/* A range of more than @most becomes several entries, which adjoin in the image. */
static int add_entries(struct rtu_scan *scan, unsigned int unit, const struct entry_line *line,
		       unsigned int most)
{
	for (unsigned int done = 0; done < line->count; done += most) {
		unsigned int count = MIN(most, line->count - done);
		int index = rtu_scan_add(scan, unit, line->table, line->address + done, count,
					 line->kind);

		if (index < 0)
			return index;
		rtu_scan_set(scan, index, MBRTU_A_ENTRY_FLAGS, line->flags);
		rtu_scan_set(scan, index, MBRTU_A_ENTRY_PERIOD_MS, line->period_ms);
		if (!done && (line->given & GIVEN_OFFSET))
			rtu_scan_set(scan, index, MBRTU_A_ENTRY_OFFSET, line->offset);
		if ((line->given & GIVEN_SAFE) &&
		    rtu_scan_set_safe(scan, index, line->safe, rtu_table_bytes(line->table, count)))
			return -errno;
	}
	return 0;
}

static int add_line(const struct rtu_section *slave, unsigned int unit, bool master,
		    struct entry_line *line, struct rtu_scan *scan)
{
	bool split = master && line->kind == MBRTU_KIND_READ;
	unsigned int most = split ? scan_max_read(scan, unit, line->table) :
			    line->count > 65535 ? 32768 : line->count;

	if (split && line->count > most && !rtu_table_is_bits(line->table))
		config_warn(slave->config, scan->line,
			    "%u registers take several requests of at most %u; a value that spans two may be read torn",
			    line->count, most);
	if (master && line->period_ms && line->kind != MBRTU_KIND_READ && !(line->given & GIVEN_KIND))
		config_warn(slave->config, scan->line,
			    "this is written on change, and 'every' only limits how often; say always or on-change");
	return add_entries(scan, unit, line, most) ? config_blame(slave->config, scan->line) : 0;
}

int slave_add_to_scan(struct rtu_section *slave, const struct rtu_settings *settings,
		      struct rtu_scan *scan)
{
	bool master = rtu_settings_value(settings, MBRTU_A_CONFIG_ROLE) == MBRTU_ROLE_MASTER;
	unsigned int on_failure = rtu_section_uint(slave, "on-failure") ? MBRTU_ENTRY_F_ZERO : 0;
	unsigned int unit = rtu_section_uint(slave, "unit");
	struct entry_line line;
	int ret = 0;

	if (scan->slaves[unit].given)
		return repeated_unit(slave, unit);
	if (!unit && !master)
		return rtu_section_fail(slave, "unit", "a slave cannot answer as unit 0; use 1 to 255");
	add_settings(slave, unit, scan);
	for (size_t i = 0; ret >= 0 && i < slave->count; i++) {
		scan->line = slave->values[i].line;
		ret = parse_line(slave, &slave->values[i], &line);
		if (ret <= 0)
			continue;
		if (line.kind == MBRTU_KIND_READ && !(line.given & GIVEN_FAILURE))
			line.flags |= on_failure;
		if (!strcmp(slave->values[i].key, "identity"))
			add_identity(scan, unit, &line);
		else
			ret = add_line(slave, unit, master, &line, scan);
	}
	scan->line = (section_value(slave, "points") ?: section_value(slave, "unit"))->line;
	return ret < 0 ? ret : points_plan(slave, settings, scan);
}
