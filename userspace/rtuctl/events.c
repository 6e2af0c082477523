// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "rtuctl.h"

static const char *const kinds[] = {
	[RTU_RECORD_BUS] = "bus", [RTU_RECORD_SLAVE] = "slave", [RTU_RECORD_ENTRY] = "entry",
	[RTU_RECORD_BUS_GONE] = "bus-deleted",
};

static void print_json(const struct rtu_record *record)
{
	struct json_object *root = json_root();

	json_add_time(root, "time", rtu_now_ns());
	json_add_string(root, "event", kinds[rtu_record_type(record)]);
	json_add_string(root, "bus", rtu_record_bus(record));
	record_json(root, record);
	json_print(root);
}

static void print_slave(const struct rtu_record *slave)
{
	unsigned int identity = rtu_record_get(slave, MBRTU_A_SLAVE_IDENTITY);
	unsigned int state = rtu_record_get(slave, MBRTU_A_SLAVE_STATE);
	char text[32];

	printf("unit %u %s", (unsigned int)rtu_record_get(slave, MBRTU_A_SLAVE_UNIT),
	       rtu_slave_state_name(state));
	if (state == MBRTU_SLAVE_OFFLINE && record_error(slave, text))
		printf(" (%s)", record_error(slave, text));
	if (identity != MBRTU_IDENTITY_NONE)
		printf(", identity %s", rtu_identity_name(identity));
	putchar('\n');
}

static void print_text(const struct rtu_record *record)
{
	time_t now = time(NULL);
	char text[96];

	strftime(text, sizeof(text), "%T", localtime(&now));
	printf("%s %s: ", text, rtu_record_bus(record));
	if (rtu_record_type(record) == RTU_RECORD_SLAVE)
		print_slave(record);
	else if (rtu_record_type(record) == RTU_RECORD_BUS)
		printf("%s, %u entries\n", record_bus_state(record, text),
		       (unsigned int)rtu_record_get(record, MBRTU_A_LIST_LENGTH));
	else
		puts("deleted");
}

static int run(struct call *call)
{
	const char *count = call_flag(call, "count");
	uint64_t left = count ? need_uint("--count", count, 1, UINT32_MAX) : UINT64_MAX;
	struct rtu_events *events = rtu_events_open();
	const struct rtu_record *record;

	if (!events)
		return fail_rtu();
	while (left && !fflush(stdout)) {
		struct rtu_records *records;

		poll(&(struct pollfd){ .fd = rtu_events_fd(events), .events = POLLIN }, 1, -1);
		records = rtu_events_read(events);
		if (!records && errno != ENOBUFS)
			return fail_rtu();
		if (!records)
			warning("%s; see rtuctl status", rtu_error());
		for (size_t i = 0; records && left && (record = rtu_records_at(records, i)); i++) {
			if (call->argc && strcmp(call->argv[0], rtu_record_bus(record)))
				continue;
			(call->json ? print_json : print_text)(record);
			left--;
		}
		rtu_records_free(records);
	}
	rtu_events_close(events);
	return EXIT_SUCCESS;
}

const struct command cmd_events = {
	.name = "events", .args = "[BUS]", .max_args = 1,
	.summary = "print changes of buses and slaves as they happen",
	.example = "rtuctl events line1 --json\n",
	.traits = COMMAND_JSON,
	.flags = (const struct flag[]){
		{ "count", 'n', "N", "end after this many" },
		{ }
	},
	.run = run,
};
