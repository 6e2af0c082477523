// SPDX-License-Identifier: GPL-2.0
/* get and set: points by name. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "points.h"

/* Whether the device knows better than the image, which is @value. */
static bool should_ask(const struct rtu_value *value)
{
	return (value->flags & (RTU_VALUE_OUTDATED | RTU_VALUE_UNLISTED)) ||
	       (value->quality == RTU_QUALITY_UNKNOWN && value->result == MBRTU_RESULT_OK);
}

static void fetch(const struct rtu_point *point, struct rtu_bus *bus, bool fresh,
		  struct rtu_value *value)
{
	/* A slave that did not answer is not asked again for each of its points. */
	static const char *silent;
	struct mbrtu_map state;
	struct rtu_value image;

	if (!(rtu_point_flags(point) & RTU_POINT_READ))
		exit(fail("%s can only be written", rtu_point_name(point)));
	if (rtu_point_sample(point, bus, value) || rtu_bus_state(bus, &state))
		exit(fail_rtu());
	if (state.role != MBRTU_ROLE_MASTER || !(fresh || should_ask(value)))
		return;
	image = *value;
	if (silent == rtu_point_slave(point))
		*value = (struct rtu_value){ .result = MBRTU_RESULT_TIMEOUT };
	else if (!rtu_point_read(point, bus, value))
		return;
	if (value->result == MBRTU_RESULT_OK)
		exit(fail_rtu());
	if (value->result == MBRTU_RESULT_TIMEOUT)
		silent = rtu_point_slave(point);
	if (image.quality == RTU_QUALITY_UNKNOWN)
		return;
	image.quality = RTU_QUALITY_STALE;
	image.alarm = RTU_ALARM_NONE;
	image.result = value->result;
	image.exception = value->exception;
	*value = image;
}

static void print_bare(const struct rtu_point *point, const struct rtu_value *value)
{
	char text[VALUE_TEXT_SIZE], age[RTU_TIME_SIZE];

	if (value->quality == RTU_QUALITY_GOOD) {
		puts(value_with_unit(point, value, text));
		if (value->alarm)
			warning("%s: %s", rtu_point_name(point), value_note(point, value));
	} else if (value->quality == RTU_QUALITY_STALE) {
		fail("%s is stale, %s old: %s", rtu_point_name(point),
		     format_duration(value->age_ns / 1000, age), value_note(point, value));
	} else {
		fail("%s is %s: %s", rtu_point_name(point), rtu_quality_name(value->quality),
		     value_note(point, value));
	}
}

static int get(struct call *call)
{
	struct json_object *root = call->json ? json_root() : NULL;
	struct json_object *list = root ? json_add_array(root, "points") : NULL;
	struct selection selection;
	struct table *table = NULL;
	bool all_good = true;

	selection_open(&selection, call, call->argc, call->argv, RTU_POINT_READ);
	if (!selection.count)
		return fail("%s has no points; give a [slave] a map, as in points = meter.csv",
			    rtu_config_file(selection.config));
	if (!root && (!selection.by_name || call_flag(call, "long")))
		table = value_table();
	for (size_t i = 0; i < selection.count; i++) {
		const struct rtu_point *point = selection.list[i];
		struct rtu_bus *bus = selection_need_bus(&selection, rtu_point_bus(point));
		struct rtu_value value;

		fetch(point, bus, call_flag(call, "fresh"), &value);
		all_good &= value.quality == RTU_QUALITY_GOOD;
		if (list)
			value_json(json_add_object(list, NULL), point, &value);
		else if (table)
			value_row(table, point, &value);
		else
			print_bare(point, &value);
	}
	if (root)
		json_print(root);
	if (table)
		table_print(table, "");
	selection_close(&selection);
	return all_good ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command cmd_get = {
	.name = "get", .args = "[POINT...]", .max_args = -1,
	.summary = "show named points",
	.help = "POINT is SLAVE.NAME, a slave, or a pattern with * and ?. One name prints its value\n"
		"and unit, and only if the value is good; anything else prints a table with quality\n"
		"and age. The exit status is 1 unless all are good.\n",
	.example = "rtuctl get meter.voltage\n"
		   "rtuctl get '*.voltage*' --json\n",
	.traits = COMMAND_JSON,
	.flags = (const struct flag[]){
		{ "long", 'l', NULL, "print the table for one name too" },
		{ "fresh", 0, NULL, "ask the device now, and not the scan" },
		{ }
	},
	.run = get,
};

/* The shell splits "926 W", as get printed it, into two words. */
static char *join(int count, char **words)
{
	size_t size = 1;
	char *text, *end;

	for (int i = 0; i < count; i++)
		size += strlen(words[i]) + 1;
	text = need_memory(malloc(size));
	end = text;
	for (int i = 0; i < count; i++)
		end = stpcpy(stpcpy(end, i ? " " : ""), words[i]);
	return text;
}

static void report(const struct rtu_point *point, const char *given, struct json_object *list,
		   bool quiet)
{
	uint8_t data[RTU_POINT_BYTES_MAX], mask[RTU_POINT_BYTES_MAX];
	char text[VALUE_TEXT_SIZE];
	struct json_object *item;
	struct rtu_value value;

	rtu_point_encode(point, given, data, mask);
	rtu_point_decode(point, data, &value);
	if (list) {
		item = json_add_object(list, NULL);
		json_add_string(item, "name", rtu_point_name(point));
		json_add_value(item, "value", &value);
		json_add_string(item, "text", value.text);
		json_add_string(item, "unit", rtu_point_unit(point));
	} else if (!quiet) {
		printf("%s = %s\n", rtu_point_name(point), value_with_unit(point, &value, text));
	}
}

static int set(struct call *call)
{
	struct json_object *root = call->json ? json_root() : NULL;
	struct json_object *list = root ? json_add_array(root, "points") : NULL;
	uint8_t data[RTU_POINT_BYTES_MAX], mask[RTU_POINT_BYTES_MAX];
	char *text = join(call->argc - 1, call->argv + 1);
	bool dry = call_flag(call, "dry-run");
	struct selection selection;
	int status = EXIT_SUCCESS;

	selection_open(&selection, call, 1, call->argv, RTU_POINT_WRITE);
	for (size_t i = 0; i < selection.count; i++) {
		const struct rtu_point *point = selection.list[i];

		/* For a read-only point, the write does no more than say so. */
		if (rtu_point_flags(point) & RTU_POINT_WRITE ?
		    rtu_point_encode(point, text, data, mask) : rtu_point_write(point, text))
			return fail("%s%s", rtu_error(), selection.count > 1 ? "; nothing was written" : "");
	}
	for (size_t i = 0; i < selection.count && !status; i++) {
		if (dry || !rtu_point_write(selection.list[i], text))
			report(selection.list[i], text, list, selection.by_name && !dry);
		else
			status = fail("%s%s", rtu_error(), i + 1 < selection.count ?
				      "; the points after it were left alone" : "");
	}
	if (root)
		json_print(root);
	selection_close(&selection);
	free(text);
	return status;
}

const struct command cmd_set = {
	.name = "set", .args = "POINT VALUE...", .min_args = 2, .max_args = -1,
	.summary = "write named points",
	.help = "VALUE is a number with or without the unit, a state or a string: whatever get\n"
		"prints. A pattern writes each writable point that it fits, once the value is known\n"
		"to suit them all, and stops at the first failure. Nothing is ever sent twice.\n",
	.example = "rtuctl set meter.limit 926\n"
		   "rtuctl set 'pump*.mode' manual --dry-run\n",
	.traits = COMMAND_JSON,
	.flags = (const struct flag[]){
		{ "dry-run", 'n', NULL, "only show what would be written" },
		{ }
	},
	.run = set,
};
