// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "rtuctl.h"

/* All that is known of one bus. */
struct view {
	const struct rtu_record *bus;
	struct rtu_records *slaves, *entries;
	const char *names[MBRTU_UNITS];		/* from the configuration */
};

static void name_slaves(struct view *view, const struct rtu_config *config)
{
	struct rtu_section *slave = config ? rtu_config_section(config, "slave", NULL) : NULL;

	for (; slave; slave = rtu_section_next(slave)) {
		if (!strcmp(rtu_section_string(slave, "bus"), rtu_record_bus(view->bus)))
			view->names[rtu_section_uint(slave, "unit")] = rtu_section_name(slave);
	}
}

static const char *name_of(const struct view *view, const struct rtu_record *slave)
{
	return view->names[rtu_record_get(slave, MBRTU_A_SLAVE_UNIT)];
}

static void add_json(struct json_object *buses, const struct view *view)
{
	struct json_object *bus = json_add_object(buses, NULL), *list, *item;
	const struct rtu_record *record;

	record_json(bus, view->bus);
	causes_report(view->bus, view->slaves, json_add_array(bus, "causes"));
	list = json_add_array(bus, "slaves");
	for (size_t i = 0; (record = rtu_records_at(view->slaves, i)); i++) {
		item = json_add_object(list, NULL);
		json_add_string(item, "name", name_of(view, record));
		record_json(item, record);
	}
	list = json_add_array(bus, "entries");
	for (size_t i = 0; (record = rtu_records_at(view->entries, i)); i++)
		record_json(json_add_object(list, NULL), record);
}

static void print_head(const struct rtu_record *bus)
{
	struct rtu_settings *settings = need_memory(rtu_record_settings(bus));
	uint64_t cycle_us = rtu_record_get(bus, MBRTU_A_CYCLE_US);
	char words[96], time[RTU_TIME_SIZE];
	const char *state = record_bus_state(bus, words);

	printf("%s%s%s (/dev/rtu%" PRIu64 "): ", colour(BOLD), rtu_record_bus(bus), colour(PLAIN),
	       rtu_record_get(bus, MBRTU_A_INDEX));
	printf("%s", rtu_settings_get(settings, "role"));
	if (rtu_record_port(bus))
		printf(" on %s", rtu_settings_get(settings, "port") ?: rtu_record_port(bus));
	printf(", %u %s%s, %s%s%s", rtu_settings_value(settings, MBRTU_A_CONFIG_BAUD),
	       rtu_settings_get(settings, "format"),
	       rtu_settings_value(settings, MBRTU_A_CONFIG_MODE) ? " ascii" : "",
	       colour(state == words ? WARN : GOOD), state, colour(PLAIN));
	if (cycle_us)
		printf(", cycle %s", format_duration(cycle_us, time));
	putchar('\n');
	rtu_settings_free(settings);
}

static void count_cell(struct table *table, const struct rtu_record *record, unsigned int stat,
		       bool bad)
{
	uint64_t count = rtu_record_stat(record, stat);

	table_cell(table, bad && count ? WARN : PLAIN, "%" PRIu64, count);
}

/* The last three columns, of slaves and of entries. */
static void tail_cells(struct table *table, const struct rtu_record *record)
{
	char text[32];

	if (rtu_record_has_stat(record, MBRTU_A_STATS_AGE_NS))
		table_cell(table, PLAIN, "%s",
			   format_duration(rtu_record_stat(record, MBRTU_A_STATS_AGE_NS) / 1000, text));
	else
		table_cell(table, DIM, "-");
	if (rtu_record_stat(record, MBRTU_A_STATS_REPLY_MAX_US))
		table_cell(table, PLAIN, "%.1f/%.1f/%.1f",
			   rtu_record_stat(record, MBRTU_A_STATS_REPLY_MIN_US) / 1000.0,
			   rtu_record_stat(record, MBRTU_A_STATS_REPLY_MEAN_US) / 1000.0,
			   rtu_record_stat(record, MBRTU_A_STATS_REPLY_MAX_US) / 1000.0);
	else
		table_cell(table, DIM, "-");
	table_cell(table, PLAIN, "%s", record_error(record, text) ?: "-");
}

#define TAIL_HEADS	">AGE\t>REPLY ms\tLAST ERROR"

static void print_slaves(const struct view *view)
{
	static const enum colour colours[] = {
		[MBRTU_SLAVE_ONLINE] = GOOD, [MBRTU_SLAVE_OFFLINE] = BAD,
	};
	struct table *table = table_new("UNIT\tSTATE\t>REQUESTS\t>REPLIES\t>TIMEOUTS\t>CRC\t" TAIL_HEADS);
	const struct rtu_record *slave;

	for (size_t i = 0; (slave = rtu_records_at(view->slaves, i)); i++) {
		bool wrong = rtu_record_get(slave, MBRTU_A_SLAVE_IDENTITY) == MBRTU_IDENTITY_WRONG;
		unsigned int state = rtu_record_get(slave, MBRTU_A_SLAVE_STATE);

		table_cell(table, PLAIN, "%" PRIu64 "%s%s", rtu_record_get(slave, MBRTU_A_SLAVE_UNIT),
			   name_of(view, slave) ? " " : "", name_of(view, slave) ?: "");
		table_cell(table, wrong || state >= ARRAY_SIZE(colours) ? BAD : colours[state], "%s%s",
			   rtu_slave_state_name(state), wrong ? ", wrong identity" : "");
		count_cell(table, slave, MBRTU_A_STATS_REQUESTS, false);
		count_cell(table, slave, MBRTU_A_STATS_REPLIES, false);
		count_cell(table, slave, MBRTU_A_STATS_TIMEOUTS, true);
		count_cell(table, slave, MBRTU_A_STATS_CRC_ERRORS, true);
		tail_cells(table, slave);
	}
	table_print(table, "  ");
}

static void print_entries(const struct view *view)
{
	struct table *table = table_new("UNIT\tADDRESS\t>COUNT\tKIND\tSTATE\t>REQUESTS\t>OVERRUNS\t"
					TAIL_HEADS);
	const struct rtu_record *entry;

	for (size_t i = 0; (entry = rtu_records_at(view->entries, i)); i++) {
		unsigned int state = rtu_record_get(entry, MBRTU_A_ENTRY_STATE);

		table_cell(table, PLAIN, "%" PRIu64, rtu_record_get(entry, MBRTU_A_ENTRY_UNIT));
		table_cell(table, PLAIN, "%s:%" PRIu64,
			   rtu_table_name(rtu_record_get(entry, MBRTU_A_ENTRY_TABLE)),
			   rtu_record_get(entry, MBRTU_A_ENTRY_ADDRESS));
		table_cell(table, PLAIN, "%" PRIu64, rtu_record_get(entry, MBRTU_A_ENTRY_COUNT));
		table_cell(table, PLAIN, "%s",
			   rtu_entry_kind_name(rtu_record_get(entry, MBRTU_A_ENTRY_KIND)));
		table_cell(table, state == MBRTU_ENTRY_GOOD ? GOOD : WARN, "%s",
			   rtu_entry_state_name(state));
		count_cell(table, entry, MBRTU_A_STATS_REQUESTS, false);
		count_cell(table, entry, MBRTU_A_STATS_OVERRUNS, true);
		tail_cells(table, entry);
	}
	putchar('\n');
	table_print(table, "  ");
}

static void print_counters(const struct rtu_record *record, const char *whose)
{
	struct table *table;
	char heads[64];

	snprintf(heads, sizeof(heads), "%s\t>COUNT\tMEANING", whose);
	table = table_new(heads);
	for (unsigned int stat = 0; stat <= MBRTU_A_STATS_MAX; stat++) {
		if (!rtu_counter_name(stat) || !rtu_record_has_stat(record, stat))
			continue;
		table_cell(table, PLAIN, "%s", rtu_counter_name(stat));
		count_cell(table, record, stat, false);
		table_cell(table, DIM, "%s", rtu_counter_text(stat));
	}
	putchar('\n');
	table_print(table, "  ");
}

/* For a bus without a table of slaves: the counters that have moved. */
static void print_totals(const struct rtu_record *bus)
{
	bool any = false;

	for (unsigned int stat = 0; stat <= MBRTU_A_STATS_MAX; stat++) {
		if (!rtu_counter_name(stat) || !rtu_record_stat(bus, stat))
			continue;
		printf("%s%s %" PRIu64, any ? ", " : "  ", rtu_counter_name(stat),
		       rtu_record_stat(bus, stat));
		any = true;
	}
	puts(any ? "" : "  no traffic yet");
}

static void print_text(const struct call *call, const struct view *view)
{
	const struct rtu_record *slave;
	char whose[16];

	print_head(view->bus);
	if (rtu_records_count(view->slaves))
		print_slaves(view);
	else
		print_totals(view->bus);
	causes_report(view->bus, view->slaves, NULL);
	if (view->entries && rtu_records_count(view->entries))
		print_entries(view);
	if (!call_flag(call, "counters"))
		return;
	print_counters(view->bus, "BUS");
	for (size_t i = 0; (slave = rtu_records_at(view->slaves, i)); i++) {
		snprintf(whose, sizeof(whose), "UNIT %u",
			 (unsigned int)rtu_record_get(slave, MBRTU_A_SLAVE_UNIT));
		print_counters(slave, whose);
	}
}

/* Prints the bus unless it is to be added to @list. */
static int show(const struct call *call, struct rtu_session *session, struct view *view,
		struct json_object *list)
{
	const char *name = rtu_record_bus(view->bus);
	bool entries = list || call_flag(call, "entries");
	int ret = 0;

	view->slaves = rtu_session_slaves(session, name);
	if (view->slaves && entries)
		view->entries = rtu_session_entries(session, name);
	if (!view->slaves || (entries && !view->entries))
		ret = errno == ENODEV && !call->argc ? 0 : -errno;
	else if (list)
		add_json(list, view);
	else
		print_text(call, view);
	rtu_records_free(view->slaves);
	rtu_records_free(view->entries);
	return ret;
}

static int run(struct call *call)
{
	/* It only lends names, so it is no loss unless it was asked for. */
	struct rtu_config *config = rtu_config_load(call->config);
	struct json_object *root, *list;
	struct rtu_session *session;
	struct rtu_records *buses;

	if (!config && call->config)
		warning("%s", rtu_error());
	session = need_session();
	buses = rtu_session_buses(session, call->argv[0]);
	if (!buses)
		return fail_rtu();
	root = call->json ? json_root() : NULL;
	list = root ? json_add_array(root, "buses") : NULL;
	for (size_t i = 0; i < rtu_records_count(buses); i++) {
		struct view view = { .bus = rtu_records_at(buses, i) };

		name_slaves(&view, config);
		if (i && !root)
			putchar('\n');
		if (show(call, session, &view, list))
			return fail_rtu();
	}
	if (root)
		json_print(root);
	else if (!rtu_records_count(buses))
		puts("There are no buses; make one with rtuctl bus add, or rtuctl apply.");
	rtu_records_free(buses);
	rtu_session_close(session);
	rtu_config_free(config);
	return EXIT_SUCCESS;
}

const struct command cmd_status = {
	.name = "status", .args = "[BUS]", .max_args = 1,
	.summary = "show the buses and the health of their slaves",
	.help = "AGE is the time since the last good reply. REPLY is the least, the mean and the\n"
		"longest time that one took to start. JSON has all entries and counters.\n",
	.example = "rtuctl status line1 --entries\n",
	.traits = COMMAND_JSON,
	.flags = (const struct flag[]){
		{ "entries", 'e', NULL, "also show each entry of the scan list" },
		{ "counters", 0, NULL, "also show every counter" },
		{ }
	},
	.run = run,
};
