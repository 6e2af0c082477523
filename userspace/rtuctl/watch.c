// SPDX-License-Identifier: GPL-2.0
/* A live table on a terminal, and a line for each change anywhere else. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "points.h"

#define ENTER_SCREEN	"\033[?1049h\033[?25l\033[?7l"	/* a spare one, no cursor, no wrapping */
#define LEAVE_SCREEN	"\033[?7h\033[?25h\033[?1049l"

struct watched_slave {
	const char *name, *bus_name;
	unsigned int unit;
	bool there;		/* its bus exists */
	struct mbrtu_map_slave now;
	int printed;		/* its state and identity, or -1 */
};

/* What was last printed of a point. */
struct printed {
	char *text;
	double number;
	uint8_t quality, alarm;
};

struct watch {
	struct selection selection;
	struct watched_slave *slaves;
	size_t slave_count;
	struct printed *printed;
	bool csv, all;
};

static bool is_selected(const struct watch *watch, const char *slave)
{
	for (size_t i = 0; i < watch->selection.count; i++) {
		if (!strcmp(rtu_point_slave(watch->selection.list[i]), slave))
			return true;
	}
	return false;
}

static void find_slaves(struct watch *watch, bool all)
{
	struct rtu_section *slave = rtu_config_section(watch->selection.config, "slave", NULL);

	for (; slave; slave = rtu_section_next(slave)) {
		if (!all && !is_selected(watch, rtu_section_name(slave)))
			continue;
		watch->slaves = need_memory(reallocarray(watch->slaves, watch->slave_count + 1,
							 sizeof(*watch->slaves)));
		watch->slaves[watch->slave_count++] = (struct watched_slave){
			.name = rtu_section_name(slave), .bus_name = rtu_section_string(slave, "bus"),
			.unit = rtu_section_uint(slave, "unit"), .printed = -1,
		};
	}
}

static void sample_slaves(struct watch *watch)
{
	for (size_t i = 0; i < watch->slave_count; i++) {
		struct watched_slave *slave = &watch->slaves[i];
		struct rtu_bus *bus = selection_bus(&watch->selection, slave->bus_name);

		slave->there = bus;
		if (!bus || rtu_bus_slave(bus, slave->unit, &slave->now))
			slave->now = (struct mbrtu_map_slave){ .result = MBRTU_RESULT_NO_PORT };
	}
}

static void sample(struct watch *watch, const struct rtu_point *point, struct rtu_value *value)
{
	rtu_point_sample(point, selection_bus_if_open(&watch->selection, rtu_point_bus(point)), value);
}

static const char *slave_note(const struct watched_slave *slave)
{
	if (!slave->there)
		return "its bus does not exist; run rtuctl apply";
	if (slave->now.identity == MBRTU_IDENTITY_WRONG)
		return "wrong identity";
	if (slave->now.result == MBRTU_RESULT_EXCEPTION)
		return rtu_exception_text(slave->now.exception);
	return slave->now.result ? rtu_result_text(slave->now.result) : "";
}

static void draw_slaves(const struct watch *watch, size_t count)
{
	struct table *table = table_new("SLAVE\tBUS\t>UNIT\tSTATE\tNOTE");

	for (size_t i = 0; i < count; i++) {
		const struct watched_slave *slave = &watch->slaves[i];

		table_cell(table, PLAIN, "%s", slave->name);
		table_cell(table, PLAIN, "%s", slave->bus_name);
		table_cell(table, PLAIN, "%u", slave->unit);
		table_cell(table, slave->now.state == MBRTU_SLAVE_ONLINE ? GOOD : BAD, "%s",
			   rtu_slave_state_name(slave->now.state));
		table_cell(table, WARN, "%s", slave_note(slave));
	}
	table_print(table, "");
}

static void draw(struct watch *watch)
{
	size_t points = watch->selection.count, slaves = watch->slave_count, rows = 24 - 4;
	struct winsize window = { 0 };
	struct rtu_value value;
	struct table *table;

	if (!ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) && window.ws_row > 5)
		rows = window.ws_row - 4;
	if (slaves + points > rows) {
		slaves = MIN(slaves, MAX(rows / 3, rows > points ? rows - points : 0));
		points = MIN(points, rows - slaves);
	}
	fputs("\033[H\033[J", stdout);
	draw_slaves(watch, slaves);
	if (points) {
		table = value_table();
		for (size_t i = 0; i < points; i++) {
			sample(watch, watch->selection.list[i], &value);
			value_row(table, watch->selection.list[i], &value);
		}
		putchar('\n');
		table_print(table, "");
	}
	if (slaves < watch->slave_count || points < watch->selection.count)
		printf("%zu more rows do not fit; choose some with a pattern",
		       watch->slave_count + watch->selection.count - slaves - points);
}

/* A spreadsheet must not take a device's text, or a map's, for a formula. */
static void csv_text(const char *text)
{
	bool formula = *text && strchr("=+-@", text[strspn(text, " ")]);

	putchar(',');
	if (!formula && !strpbrk(text, ",;\"")) {
		fputs(text, stdout);
		return;
	}
	fputs(formula ? "\"'" : "\"", stdout);
	for (; *text; text++)
		printf(*text == '"' ? "\"\"" : "%c", *text);
	putchar('"');
}

static struct json_object *start_line(const char *event)
{
	struct json_object *line = json_root();

	json_add_string(line, "event", event);
	json_add_time(line, "at", rtu_now_ns());
	return line;
}

static void print_point(const struct watch *watch, const struct rtu_point *point,
			const struct rtu_value *value)
{
	struct json_object *line = start_line("point");
	bool good = value->quality == RTU_QUALITY_GOOD;

	if (!watch->csv) {
		value_json(line, point, value);
		json_print(line);
		return;
	}
	fputs(json_object_get_string(json_object_object_get(line, "at")), stdout);
	csv_text(rtu_point_name(point));
	if (good && (value->flags & RTU_VALUE_NUMERIC))
		printf(",%s", value->text);
	else
		csv_text(good ? value->text : "");
	csv_text(rtu_point_unit(point));
	printf(",%s,%s\n", rtu_quality_name(value->quality), rtu_alarm_name(value->alarm));
	json_object_put(line);
}

static bool has_changed(const struct rtu_point *point, const struct printed *printed,
			const struct rtu_value *value)
{
	if (!printed->text || printed->quality != value->quality || printed->alarm != value->alarm)
		return true;
	return strcmp(printed->text, value->text) &&
	       !(fabs(value->number - printed->number) <
		 rtu_point_limit(point, RTU_LIMIT_DEADBAND) * (1 - 1e-9));
}

static void print_slave(struct watch *watch, struct watched_slave *slave)
{
	int state = slave->now.state << 8 | slave->now.identity;
	struct json_object *line;

	if (watch->csv || (state == slave->printed && !watch->all))
		return;
	slave->printed = state;
	line = start_line("slave");
	json_add_string(line, "name", slave->name);
	json_add_string(line, "state", rtu_slave_state_name(slave->now.state));
	json_add_string(line, "identity", rtu_identity_name(slave->now.identity));
	json_add_string(line, "reason", *slave_note(slave) ? slave_note(slave) : NULL);
	json_print(line);
}

static void print_changes(struct watch *watch)
{
	struct rtu_value value;

	for (size_t i = 0; i < watch->slave_count; i++)
		print_slave(watch, &watch->slaves[i]);
	for (size_t i = 0; i < watch->selection.count; i++) {
		const struct rtu_point *point = watch->selection.list[i];
		struct printed *printed = &watch->printed[i];

		sample(watch, point, &value);
		if (!watch->all && !has_changed(point, printed, &value))
			continue;
		print_point(watch, point, &value);
		free(printed->text);
		*printed = (struct printed){
			need_memory(strdup(value.text)), value.number, value.quality, value.alarm
		};
	}
}

static void go_round(struct watch *watch, bool live, uint64_t rounds, uint64_t interval_ns)
{
	uint64_t due_ns = rtu_now_ns();
	static char screen[65536];

	interrupt_catch();
	/* One write a picture keeps it from flickering. */
	setvbuf(stdout, screen, _IOFBF, sizeof(screen));
	fputs(live ? ENTER_SCREEN : watch->csv ? "time,name,value,unit,quality,alarm\n" : "", stdout);
	while (!interrupted()) {
		sample_slaves(watch);
		(live ? draw : print_changes)(watch);
		if (fflush(stdout) || !--rounds)
			break;
		due_ns = MAX(due_ns + interval_ns, rtu_now_ns());
		interrupt_wait(-1, due_ns);
	}
	fputs(live ? LEAVE_SCREEN : "", stdout);
}

static int run(struct call *call)
{
	const char *count = call_flag(call, "count"), *interval = call_flag(call, "interval");
	uint64_t rounds = count ? need_uint("--count", count, 1, UINT32_MAX) : UINT64_MAX;
	uint64_t interval_us = need_time_us("--interval", interval ?: "500ms");
	struct watch watch = { .csv = call_flag(call, "csv"), .all = call_flag(call, "all") };

	if (interval_us < 1000 || interval_us > 86400000000)
		return fail_usage("--interval: %s is out of range; use 1ms to 1d", interval);
	if (watch.csv && call->json)
		return fail_usage("give --csv or --json, not both");
	selection_open(&watch.selection, call, call->argc, call->argv, RTU_POINT_SCAN);
	find_slaves(&watch, !call->argc);
	if (!watch.slave_count)
		return fail("%s has no [slave] to watch", rtu_config_file(watch.selection.config));
	for (size_t i = 0; i < watch.slave_count; i++)
		selection_need_bus(&watch.selection, watch.slaves[i].bus_name);
	watch.printed = need_memory(calloc(watch.selection.count + 1, sizeof(*watch.printed)));
	go_round(&watch, isatty(STDOUT_FILENO) && !watch.csv && !call->json, rounds,
		 interval_us * 1000);
	for (size_t i = 0; i < watch.selection.count; i++)
		free(watch.printed[i].text);
	free(watch.printed);
	free(watch.slaves);
	selection_close(&watch.selection);
	return EXIT_SUCCESS;
}

const struct command cmd_watch = {
	.name = "watch", .args = "[POINT...]", .max_args = -1,
	.summary = "follow points and the health of their slaves",
	.help = "On a terminal it is a live table. Elsewhere it prints a line of JSON, or of CSV,\n"
		"for each change beyond the point's deadband. It sends nothing on the line.\n",
	.example = "rtuctl watch meter\n"
		   "rtuctl watch --csv --all --interval 10s >log.csv\n",
	.traits = COMMAND_JSON,
	.flags = (const struct flag[]){
		{ "csv", 0, NULL, "print CSV" },
		{ "all", 'a', NULL, "print every point each time, changed or not" },
		{ "interval", 'i', "TIME", "between two looks (500ms)" },
		{ "count", 'n', "N", "end after this many looks" },
		{ }
	},
	.run = run,
};
