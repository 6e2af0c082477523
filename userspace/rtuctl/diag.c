// SPDX-License-Identifier: GPL-2.0
/* All that a slave will say about itself. Few have every function, so each may fail. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "request.h"

#define DIAGNOSTICS	8
#define CLEAR_COUNTERS	10

/* Modbus application protocol, clauses 6.7 to 6.9 */
static const struct {
	const char *key, *text;
	uint8_t function, sub;
} counters[] = {
	{ "bus_messages", "frames seen on the line", DIAGNOSTICS, 11 },
	{ "bus_errors", "frames with a wrong CRC", DIAGNOSTICS, 12 },
	{ "exceptions", "exception replies sent", DIAGNOSTICS, 13 },
	{ "messages", "requests for this unit", DIAGNOSTICS, 14 },
	{ "no_responses", "requests left unanswered", DIAGNOSTICS, 15 },
	{ "naks", "negative acknowledgements sent", DIAGNOSTICS, 16 },
	{ "busy", "replies that said busy", DIAGNOSTICS, 17 },
	{ "overruns", "requests lost to an overrun", DIAGNOSTICS, 18 },
	{ "register", "the diagnostic register", DIAGNOSTICS, 2 },
	{ "events", "requests carried out", 11, 0 },
	{ "status", "the eight exception status bits", 7, 0 },
};

struct inquiry {
	struct target *target;
	unsigned int unit;
	bool heard;		/* it has answered something, if only with an exception */
	uint8_t silent;		/* a function that it ignores */
};

static bool note(struct inquiry *inquiry, int ret)
{
	inquiry->heard |= !ret || ret == -EREMOTEIO;
	return !ret;
}

static bool ask(struct inquiry *inquiry, const uint8_t *pdu, size_t len, struct mbrtu_request *reply)
{
	int ret;

	if (pdu[0] == inquiry->silent)
		return false;
	ret = rtu_request_init(reply, inquiry->unit, pdu, len) ?: target_request(inquiry->target, reply);
	if (ret == -ETIMEDOUT)
		inquiry->silent = pdu[0];
	return note(inquiry, ret);
}

static void add_counters(struct inquiry *inquiry, struct json_object *values)
{
	for (size_t i = 0; i < ARRAY_SIZE(counters); i++) {
		const uint8_t pdu[5] = { counters[i].function, 0, counters[i].sub };
		struct mbrtu_request reply;

		if (ask(inquiry, pdu, pdu[0] == DIAGNOSTICS ? 5 : 1, &reply) &&
		    reply.len == (pdu[0] == 7 ? 2 : 5))
			json_add_uint(values, counters[i].key,
				      pdu[0] == 7 ? reply.pdu[1] : word_at(reply.pdu + 3));
		else
			json_add_string(values, counters[i].key, NULL);
	}
}

static void add_identity(struct inquiry *inquiry, struct json_object *identity)
{
	struct mbrtu_request reply;
	int ret = request_identity(inquiry->target, inquiry->unit, IDENTITY_REGULAR, identity);

	if (!note(inquiry, ret) && ret == -EREMOTEIO)
		request_identity(inquiry->target, inquiry->unit, IDENTITY_BASIC, identity);
	if (!ask(inquiry, (const uint8_t[]){ 17 }, 1, &reply) || reply.len < 3)
		return;
	json_add_hex(identity, "server_id", reply.pdu + 2, reply.len - 2);
	request_add_text(identity, "server_id_text", reply.pdu + 2, reply.len - 2);
}

static void print_text(struct json_object *identity, struct json_object *values)
{
	struct table *table = NULL;

	json_object_object_foreach(identity, key, value)
		printf("%-15s %s\n", key, json_object_get_string(value));
	if (!json_object_object_length(identity))
		puts("The unit answers, but gives no identification (functions 17 and 43).");
	for (size_t i = 0; i < ARRAY_SIZE(counters); i++) {
		struct json_object *count = json_object_object_get(values, counters[i].key);

		if (!count)
			continue;
		table = table ?: table_new("COUNTER\t>VALUE\tMEANING");
		table_cell(table, PLAIN, "%s", counters[i].key);
		table_cell(table, PLAIN, "%s", json_object_get_string(count));
		table_cell(table, DIM, "%s", counters[i].text);
	}
	putchar('\n');
	if (table)
		table_print(table, "");
	else
		puts("It keeps no diagnostic counters (functions 7, 8 and 11).");
}

static int run(struct call *call)
{
	struct inquiry inquiry = { .unit = need_uint("unit", call->argv[1], 1, MBRTU_UNITS - 1) };
	struct json_object *root = json_root(), *identity, *values;
	bool clear = call_flag(call, "clear");
	struct mbrtu_request request;

	inquiry.target = target_open(call, call->argv[0], clear ? RTU_OPEN_WRITE : 0);
	if (!inquiry.target)
		return fail_rtu();
	/* Many devices meet unknown functions with silence; each try of those costs a timeout. */
	if (inquiry.target->retries < 0)
		inquiry.target->retries = 1;
	json_add_string(root, "bus", call->argv[0]);
	json_add_uint(root, "unit", inquiry.unit);
	identity = json_add_object(root, "identification");
	values = json_add_object(root, "counters");
	add_counters(&inquiry, values);
	if (!inquiry.heard)
		ask(&inquiry, (const uint8_t[]){ 3, 0, 0, 0, 1 }, 5, &request);
	if (!inquiry.heard)
		return fail_rtu();
	add_identity(&inquiry, identity);
	if (call->json)
		puts(json_text(root));
	else
		print_text(identity, values);
	json_object_put(root);

	inquiry.target->retries = 0;
	inquiry.silent = 0;
	if (clear && !ask(&inquiry, (const uint8_t[]){ DIAGNOSTICS, 0, CLEAR_COUNTERS, 0, 0 }, 5, &request))
		return fail("the counters were not cleared: %s", rtu_error());
	target_close(inquiry.target);
	return EXIT_SUCCESS;
}

const struct command cmd_diag = {
	.name = "diag", .args = "TARGET UNIT", .min_args = 2, .max_args = 2,
	.summary = "show a slave's identification and its own counters",
	.help = "It asks with functions 7, 8, 11, 17 and 43, and leaves out what the device lacks.\n",
	.example = "rtuctl diag line1 10\n",
	.traits = REQUEST_TRAITS,
	.flags = (const struct flag[]){
		{ "clear", 0, NULL, "then have the device clear its counters" },
		{ }
	},
	.run = run,
};
