// SPDX-License-Identifier: GPL-2.0
/* check and apply: a configuration, first without the kernel and then with it. */
#include <stdlib.h>

#include "points.h"

struct checked_bus {
	struct rtu_section *section;
	struct rtu_scan *scan;
	struct rtu_points *points;	/* of all buses */
};

static double figure(const struct checked_bus *bus, enum rtu_figure which)
{
	return rtu_scan_figure(bus->scan, rtu_section_settings(bus->section), which);
}

static void add_entry(struct json_object *list, const struct mbrtu_map_entry *entry)
{
	struct json_object *item = json_add_object(list, NULL);

	json_add_uint(item, "unit", entry->unit);
	json_add_string(item, "kind", rtu_entry_kind_name(entry->kind));
	json_add_string(item, "table", rtu_table_name(entry->table));
	json_add_uint(item, "address", entry->address);
	json_add_uint(item, "count", entry->count);
	json_add_uint(item, "period_ms", entry->period_ms);
	json_add_uint(item, "offset", entry->offset);
	json_add_bool(item, "joined", entry->flags & MBRTU_ENTRY_F_JOIN);
}

static void add_bus(struct json_object *buses, const struct checked_bus *bus)
{
	struct json_object *item = json_add_object(buses, NULL), *list;
	struct mbrtu_map_entry entry;

	json_add_string(item, "name", rtu_section_name(bus->section));
	json_add_string(item, "port", rtu_section_string(bus->section, "port"));
	json_add_uint(item, "requests", figure(bus, RTU_FIGURE_REQUESTS));
	json_add_uint(item, "free_running", figure(bus, RTU_FIGURE_FREE_RUNNING));
	json_add_uint(item, "cycle_us", figure(bus, RTU_FIGURE_CYCLE_US) + 0.5);
	json_add_double(item, "load", figure(bus, RTU_FIGURE_LOAD), 4);
	json_add_uint(item, "input_size", figure(bus, RTU_FIGURE_INPUT_SIZE));
	json_add_uint(item, "output_size", figure(bus, RTU_FIGURE_OUTPUT_SIZE));
	list = json_add_array(item, "entries");
	for (size_t i = 0; !rtu_scan_get(bus->scan, i, &entry); i++)
		add_entry(list, &entry);
	points_json(json_add_array(item, "points"), bus->points, rtu_section_name(bus->section));
}

static void print_entries(const struct rtu_scan *scan)
{
	struct table *table = table_new(">UNIT\tADDRESS\t>COUNT\tKIND\t>EVERY\tIMAGE\t>OFFSET");
	struct mbrtu_map_entry entry;
	char time[RTU_TIME_SIZE];

	for (size_t i = 0; !rtu_scan_get(scan, i, &entry); i++) {
		table_cell(table, PLAIN, "%u", entry.unit);
		table_cell(table, PLAIN, "%s:%u", rtu_table_name(entry.table), entry.address);
		table_cell(table, PLAIN, "%u", entry.count);
		table_cell(table, PLAIN, "%s%s", rtu_entry_kind_name(entry.kind),
			   entry.flags & MBRTU_ENTRY_F_JOIN ? ", joined" : "");
		table_cell(table, PLAIN, "%s",
			   entry.period_ms ? rtu_format_time(entry.period_ms * 1000ULL, time) : "-");
		table_cell(table, PLAIN, entry.kind == MBRTU_KIND_READ ? "input" : "output");
		table_cell(table, PLAIN, "%u", entry.offset);
	}
	table_print(table, "  ");
}

static void print_bus(const struct checked_bus *bus)
{
	static const char *const roles[] = { "master", "slave", "monitor" };
	const struct rtu_settings *settings = rtu_section_settings(bus->section);
	const char *port = rtu_section_string(bus->section, "port");
	double requests = figure(bus, RTU_FIGURE_REQUESTS);
	char time[RTU_TIME_SIZE];

	printf("%s%s%s: %s on %s, %u %u%c%u\n", colour(BOLD), rtu_section_name(bus->section),
	       colour(PLAIN), roles[rtu_settings_value(settings, MBRTU_A_CONFIG_ROLE)],
	       port ?: "the port that it has", rtu_settings_value(settings, MBRTU_A_CONFIG_BAUD),
	       rtu_settings_value(settings, MBRTU_A_CONFIG_DATA_BITS),
	       "NEO"[rtu_settings_value(settings, MBRTU_A_CONFIG_PARITY)],
	       rtu_settings_value(settings, MBRTU_A_CONFIG_STOP_BITS));
	points_print(bus->points, rtu_section_name(bus->section));
	if (!rtu_scan_length(bus->scan))
		return;
	print_entries(bus->scan);
	printf("  image: %.0f bytes in, %.0f bytes out\n", figure(bus, RTU_FIGURE_INPUT_SIZE),
	       figure(bus, RTU_FIGURE_OUTPUT_SIZE));
	if (!requests)
		return;
	printf("  cycle time: %s for %.0f request%s\n",
	       format_duration(figure(bus, RTU_FIGURE_CYCLE_US), time), requests,
	       requests == 1 ? "" : "s");
	printf("  line load: %.1f%%%s\n", 100 * figure(bus, RTU_FIGURE_LOAD),
	       figure(bus, RTU_FIGURE_FREE_RUNNING) ?
	       " for the periods; entries without one take the rest" : "");
}

static struct rtu_config *need_config(const struct call *call)
{
	struct rtu_config *config = rtu_config_load(call->argv[0] ?: call->config);

	if (!config)
		exit(fail_rtu());
	return config;
}

/* Prints and frees @root, if there is one, and frees @config. */
static int finish(struct rtu_config *config, struct json_object *root)
{
	struct json_object *list = root ? json_add_array(root, "warnings") : NULL;
	const char *text;

	for (size_t i = 0; (text = rtu_config_warning(config, i)); i++) {
		if (list)
			json_add_string(list, NULL, text);
		else
			warning("%s", text);
	}
	if (root)
		json_print(root);
	rtu_config_free(config);
	return EXIT_SUCCESS;
}

static int check(struct call *call)
{
	struct rtu_config *config = need_config(call);
	struct checked_bus bus = { .section = rtu_config_section(config, "bus", NULL) };
	struct json_object *root = call->json ? json_root() : NULL;
	struct json_object *buses = root ? json_add_array(root, "buses") : NULL;

	if (!rtu_config_check(config))
		bus.points = rtu_points_load(config);
	if (!bus.points)
		return fail_rtu();
	for (; bus.section; bus.section = rtu_section_next(bus.section)) {
		bus.scan = rtu_config_scan(config, rtu_section_name(bus.section));
		if (!bus.scan)
			return fail_rtu();
		if (buses)
			add_bus(buses, &bus);
		else
			print_bus(&bus);
		rtu_scan_free(bus.scan);
	}
	rtu_points_free(bus.points);
	if (!root && !rtu_config_section(config, "bus", NULL))
		puts("The file is sound, and sets up no bus.");
	return finish(config, root);
}

const struct command cmd_check = {
	.name = "check", .args = "[FILE]", .max_args = 1,
	.summary = "check a configuration, and show what it needs of the line",
	.help = "It needs neither root nor the module. The figures hold for slaves that answer at\n"
		"once, and leave out writes on change. Warnings leave the exit status 0.\n",
	.example = "rtuctl check plant.ini\n",
	.traits = COMMAND_JSON, .run = check,
};

static void report(void *buses, const char *bus, enum rtu_applied what)
{
	static const char *const words[] = {
		[RTU_APPLIED_UNCHANGED] = "unchanged", [RTU_APPLIED_ADDED] = "added",
		[RTU_APPLIED_CHANGED] = "changed", [RTU_APPLIED_WAITING] = "waiting",
	};
	struct json_object *item;

	if (!buses) {
		printf("%s: %s\n", bus, words[what]);
		return;
	}
	item = json_add_object(buses, NULL);
	json_add_string(item, "name", bus);
	json_add_string(item, "result", words[what]);
}

static int apply(struct call *call)
{
	struct rtu_config *config = need_config(call);
	struct json_object *root = call->json ? json_root() : NULL;
	struct rtu_session *session = rtu_session_open();

	/* A fault of the file is worth more than the news that the module is missing. */
	if (!session && rtu_config_check(config))
		return fail_rtu();
	if (rtu_config_apply(config, session ?: need_session(), 0, report,
			     root ? json_add_array(root, "buses") : NULL))
		return fail_rtu();
	rtu_session_close(session);
	return finish(config, root);
}

const struct command cmd_apply = {
	.name = "apply", .args = "[FILE]", .max_args = 1,
	.summary = "make the kernel match a configuration",
	.help = "A wrong file changes nothing. Buses that it does not name are left alone, and\n"
		"one that matches already is not disturbed. The scan goes on after rtuctl exits.\n",
	.example = "rtuctl apply plant.ini\n",
	.traits = COMMAND_JSON, .run = apply,
};
