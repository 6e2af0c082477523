// SPDX-License-Identifier: GPL-2.0
/* The kernel's records as JSON, and in words. */
#include <string.h>

#include "rtuctl.h"

static const struct {
	uint32_t bit;
	const char *key;
	const char *set, *clear;	/* what is worth saying */
} statuses[] = {
	{ MBRTU_STATUS_PORT, "attached", .clear = "no port" },
	{ MBRTU_STATUS_RUNNING, "running", .clear = "stopped" },
	{ MBRTU_STATUS_READS, "reads", .clear = "reads off" },
	{ MBRTU_STATUS_WRITES, "writes", .clear = "writes off" },
	{ MBRTU_STATUS_WATCHDOG, "watchdog_fired", .set = "watchdog fired" },
	{ MBRTU_STATUS_LINE_BUSY, "line_busy", .set = "line busy" },
	{ MBRTU_STATUS_ECHO, "echoes", .set = NULL },
	{ MBRTU_STATUS_CLAIMED, "claimed", .set = NULL },
};

struct field {
	const char *key;
	unsigned int attr;
	const char *(*name)(unsigned int value);	/* NULL for a number */
};

static const struct field bus_fields[] = {
	{ "generation", .attr = MBRTU_A_GENERATION },
	{ "list_length", .attr = MBRTU_A_LIST_LENGTH },
	{ "input_size", .attr = MBRTU_A_INPUT_SIZE },
	{ "output_size", .attr = MBRTU_A_OUTPUT_SIZE },
	{ "cycle_us", .attr = MBRTU_A_CYCLE_US },
	{ "busy_ns", .attr = MBRTU_A_BUSY_NS },
	{ "time_ns", .attr = MBRTU_A_TIME_NS },
	{ }
};

static const struct field slave_fields[] = {
	{ "unit", .attr = MBRTU_A_SLAVE_UNIT },
	{ "state", MBRTU_A_SLAVE_STATE, rtu_slave_state_name },
	{ "identity", MBRTU_A_SLAVE_IDENTITY, rtu_identity_name },
	{ }
};

static const struct field entry_fields[] = {
	{ "index", .attr = MBRTU_A_ENTRY_INDEX },
	{ "unit", .attr = MBRTU_A_ENTRY_UNIT },
	{ "table", MBRTU_A_ENTRY_TABLE, rtu_table_name },
	{ "address", .attr = MBRTU_A_ENTRY_ADDRESS },
	{ "count", .attr = MBRTU_A_ENTRY_COUNT },
	{ "kind", MBRTU_A_ENTRY_KIND, rtu_entry_kind_name },
	{ "period_ms", .attr = MBRTU_A_ENTRY_PERIOD_MS },
	{ "offset", .attr = MBRTU_A_ENTRY_OFFSET },
	{ "state", MBRTU_A_ENTRY_STATE, rtu_entry_state_name },
	{ }
};

static void add_fields(struct json_object *object, const struct rtu_record *record,
		       const struct field *field)
{
	for (; field->key; field++) {
		uint64_t value = rtu_record_get(record, field->attr);

		if (field->name)
			json_add_string(object, field->key, field->name(value));
		else
			json_add_uint(object, field->key, value);
	}
}

static void add_optional(struct json_object *object, const char *key, bool present, uint64_t value)
{
	if (present)
		json_add_uint(object, key, value);
	else
		json_add_string(object, key, NULL);
}

static void add_stat(struct json_object *object, const char *key, const struct rtu_record *record,
		     unsigned int stat, unsigned int divisor)
{
	add_optional(object, key, rtu_record_has_stat(record, stat),
		     rtu_record_stat(record, stat) / divisor);
}

static void add_stats(struct json_object *object, const struct rtu_record *record)
{
	unsigned int error = rtu_record_stat(record, MBRTU_A_STATS_LAST_ERROR);
	unsigned int exception = rtu_record_stat(record, MBRTU_A_STATS_LAST_EXCEPTION);
	struct json_object *counters;

	json_add_string(object, "last_error", error ? rtu_result_name(error) : NULL);
	add_optional(object, "last_exception", exception, exception);
	add_stat(object, "age_ms", record, MBRTU_A_STATS_AGE_NS, 1000000);
	add_stat(object, "reply_min_us", record, MBRTU_A_STATS_REPLY_MIN_US, 1);
	add_stat(object, "reply_mean_us", record, MBRTU_A_STATS_REPLY_MEAN_US, 1);
	add_stat(object, "reply_max_us", record, MBRTU_A_STATS_REPLY_MAX_US, 1);
	counters = json_add_object(object, "counters");
	for (unsigned int stat = 0; stat <= MBRTU_A_STATS_MAX; stat++) {
		if (rtu_counter_name(stat) && rtu_record_has_stat(record, stat))
			json_add_uint(counters, rtu_counter_name(stat), rtu_record_stat(record, stat));
	}
}

static void add_bus(struct json_object *object, const struct rtu_record *bus)
{
	struct rtu_settings *settings = need_memory(rtu_record_settings(bus));
	struct json_object *keys;
	const char *key;
	char device[32];

	snprintf(device, sizeof(device), "/dev/rtu%u", (unsigned int)rtu_record_get(bus, MBRTU_A_INDEX));
	json_add_string(object, "name", rtu_record_bus(bus));
	json_add_string(object, "device", device);
	json_add_string(object, "port", rtu_settings_get(settings, "port") ?: rtu_record_port(bus));
	for (size_t i = 0; i < ARRAY_SIZE(statuses); i++)
		json_add_bool(object, statuses[i].key,
			      rtu_record_get(bus, MBRTU_A_STATUS) & statuses[i].bit);
	add_fields(object, bus, bus_fields);
	keys = json_add_object(object, "settings");
	for (unsigned int i = 0; (key = rtu_settings_key(i)); i++) {
		if (rtu_settings_get(settings, key))
			json_add_string(keys, key, rtu_settings_get(settings, key));
	}
	rtu_settings_free(settings);
}

void record_json(struct json_object *object, const struct rtu_record *record)
{
	switch (rtu_record_type(record)) {
	case RTU_RECORD_BUS:
		add_bus(object, record);
		break;
	case RTU_RECORD_SLAVE:
		add_fields(object, record, slave_fields);
		add_optional(object, "identity_seen",
			     rtu_record_has(record, MBRTU_A_SLAVE_IDENTITY_SEEN),
			     rtu_record_get(record, MBRTU_A_SLAVE_IDENTITY_SEEN));
		break;
	case RTU_RECORD_ENTRY:
		add_fields(object, record, entry_fields);
		json_add_bool(object, "split", rtu_record_has(record, MBRTU_A_ENTRY_SPLIT));
		break;
	case RTU_RECORD_BUS_GONE:
		return;
	}
	add_stats(object, record);
}

const char *record_error(const struct rtu_record *record, char text[32])
{
	unsigned int error = rtu_record_stat(record, MBRTU_A_STATS_LAST_ERROR);

	if (error != MBRTU_RESULT_EXCEPTION)
		return error ? rtu_result_name(error) : NULL;
	snprintf(text, 32, "exception %u",
		 (unsigned int)rtu_record_stat(record, MBRTU_A_STATS_LAST_EXCEPTION));
	return text;
}

const char *record_bus_state(const struct rtu_record *bus, char text[96])
{
	uint32_t status = rtu_record_get(bus, MBRTU_A_STATUS);
	char *end = text;

	for (size_t i = 0; i < ARRAY_SIZE(statuses); i++) {
		const char *word = status & statuses[i].bit ? statuses[i].set : statuses[i].clear;

		if (word)
			end = stpcpy(stpcpy(end, end == text ? "" : ", "), word);
	}
	return end == text ? "running" : text;
}
