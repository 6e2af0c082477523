// SPDX-License-Identifier: GPL-2.0
/* The functions that ask a device about itself: 7, 8, 11, 12, 17 and 43/14. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "request.h"

void request_expect(const struct call *call, bool sound)
{
	if (!sound)
		exit(fail("%s: unit %s gave a reply that does not fit the function; see it with rtuctl raw",
			  call->argv[0], call->argv[1]));
}

struct mbrtu_request request_ask(const struct call *call, unsigned int flags, const void *pdu,
				 size_t len, size_t least)
{
	unsigned int unit = need_unit(call->argv[1]);
	struct target *target = target_open(call, call->argv[0], flags);
	struct mbrtu_request request;

	if (!target || rtu_request_init(&request, unit, pdu, len) || target_request(target, &request))
		exit(fail_rtu());
	target_close(target);
	if (!unit && !request.len)
		exit(EXIT_SUCCESS);
	request_expect(call, request.len >= least);
	return request;
}

void request_add_text(struct json_object *parent, const char *key, const uint8_t *data, size_t size)
{
	char text[MBRTU_PDU_MAX + 1];

	for (size_t i = 0; i < size; i++)
		text[i] = data[i] >= ' ' && data[i] < 0x7f ? data[i] : '.';
	text[size] = '\0';
	json_add_string(parent, key, text);
}

static int exception_status(struct call *call)
{
	struct mbrtu_request reply = request_ask(call, 0, "\x07", 1, 2);
	struct json_object *root = json_root();

	json_add_uint(root, "status", reply.pdu[1]);
	print_result(call, root);
	return EXIT_SUCCESS;
}

const struct command cmd_exception_status = {
	.name = "request exception-status", .args = "TARGET UNIT", .min_args = 2, .max_args = 2,
	.summary = "read the eight status bits (function 7)",
	.example = "rtuctl request exception-status line1 10\n",
	.traits = REQUEST_TRAITS, .run = exception_status,
};

static int diagnostic(struct call *call)
{
	unsigned int sub = need_uint("sub-function", call->argv[2], 0, 65535);
	bool reads = sub == 0 || sub == 2 || (sub >= 11 && sub <= 18);
	uint8_t pdu[MBRTU_PDU_MAX] = { 8, sub >> 8, sub };
	unsigned int count = need_items(call, 3, MBRTU_TABLE_HOLDING, pdu + 3, 125) ?: 1;
	struct mbrtu_request reply = request_ask(call, reads ? 0 : RTU_OPEN_WRITE, pdu,
						 3 + 2 * count, 0);
	struct json_object *root = json_root();

	json_add_items(root, "values", MBRTU_TABLE_HOLDING, reply.pdu + 3,
		       reply.len > 3 ? (reply.len - 3) / 2 : 0);
	print_result(call, root);
	return EXIT_SUCCESS;
}

const struct command cmd_diagnostic = {
	.name = "request diagnostic", .args = "TARGET UNIT SUB-FUNCTION [VALUE...]",
	.min_args = 3, .max_args = -1,
	.summary = "run a diagnostic sub-function (function 8)",
	.help = "0 echoes the values, 10 clears the counters, and 11 to 18 read one each.\n",
	.example = "rtuctl request diagnostic line1 10 0 0xA537\n",
	.traits = REQUEST_TRAITS, .run = diagnostic,
};

static int event_counter(struct call *call)
{
	struct mbrtu_request reply = request_ask(call, 0, "\x0b", 1, 5);
	struct json_object *root = json_root();

	json_add_bool(root, "busy", word_at(reply.pdu + 1));
	json_add_uint(root, "events", word_at(reply.pdu + 3));
	print_result(call, root);
	return EXIT_SUCCESS;
}

const struct command cmd_event_counter = {
	.name = "request event-counter", .args = "TARGET UNIT", .min_args = 2, .max_args = 2,
	.summary = "read the count of requests carried out (function 11)",
	.example = "rtuctl request event-counter line1 10\n",
	.traits = REQUEST_TRAITS, .run = event_counter,
};

static int event_log(struct call *call)
{
	struct mbrtu_request reply = request_ask(call, 0, "\x0c", 1, 8);
	struct json_object *root = json_root();

	json_add_bool(root, "busy", word_at(reply.pdu + 2));
	json_add_uint(root, "events", word_at(reply.pdu + 4));
	json_add_uint(root, "messages", word_at(reply.pdu + 6));
	json_add_hex(root, "log", reply.pdu + 8, reply.len - 8);
	print_result(call, root);
	return EXIT_SUCCESS;
}

const struct command cmd_event_log = {
	.name = "request event-log", .args = "TARGET UNIT", .min_args = 2, .max_args = 2,
	.summary = "read the log of events, newest first (function 12)",
	.example = "rtuctl request event-log line1 10\n",
	.traits = REQUEST_TRAITS, .run = event_log,
};

static int server_id(struct call *call)
{
	struct mbrtu_request reply = request_ask(call, 0, "\x11", 1, 2);
	struct json_object *root = json_root();

	json_add_hex(root, "data", reply.pdu + 2, reply.len - 2);
	request_add_text(root, "text", reply.pdu + 2, reply.len - 2);
	print_result(call, root);
	return EXIT_SUCCESS;
}

const struct command cmd_server_id = {
	.name = "request server-id", .args = "TARGET UNIT", .min_args = 2, .max_args = 2,
	.summary = "read the device's description of itself (function 17)",
	.example = "rtuctl request server-id line1 10\n",
	.traits = REQUEST_TRAITS, .run = server_id,
};

/* Modbus application protocol, clause 6.21 */
static bool add_objects(struct json_object *root, const struct mbrtu_request *reply)
{
	static const char *const names[] = {
		"vendor", "product_code", "revision", "url", "product", "model", "application",
	};
	const uint8_t *object = reply->pdu + 7, *end = reply->pdu + reply->len;
	char number[16];

	for (unsigned int i = 0; i < reply->pdu[6]; i++, object += 2 + object[1]) {
		if (end - object < 2 || end - object < 2 + object[1])
			return false;
		snprintf(number, sizeof(number), "object_%u", object[0]);
		request_add_text(root, object[0] < ARRAY_SIZE(names) ? names[object[0]] : number,
				 object + 2, object[1]);
	}
	return true;
}

int request_identity(struct target *target, unsigned int unit, enum identity_level level,
		     struct json_object *root)
{
	uint8_t pdu[] = { 43, 14, level, 0 };
	struct mbrtu_request reply;

	do {
		int ret = rtu_request_init(&reply, unit, pdu, sizeof(pdu)) ?:
			  target_request(target, &reply);

		if (ret)
			return ret;
		if (reply.len < 7 || !add_objects(root, &reply) ||
		    (reply.pdu[4] && reply.pdu[5] <= pdu[3]))
			return rtu_fail(EPROTO,
					"%s: unit %u gave a reply that does not fit the function; see it with rtuctl raw",
					target->name, unit);
		pdu[3] = reply.pdu[5];
	} while (reply.pdu[4]);
	return 0;
}

static int device_id(struct call *call)
{
	static const char *const levels[] = { "basic", "regular", "extended" };
	unsigned int unit = need_unit(call->argv[1]), level = IDENTITY_BASIC;
	struct json_object *root;
	struct target *target;

	while (call->argv[2] && strcmp(call->argv[2], levels[level - 1])) {
		if (level++ == ARRAY_SIZE(levels))
			return fail_usage("'%s' is not basic, regular or extended", call->argv[2]);
	}
	root = json_root();
	target = target_open(call, call->argv[0], 0);
	if (!target || request_identity(target, unit, level, root))
		return fail_rtu();
	target_close(target);
	print_result(call, root);
	return EXIT_SUCCESS;
}

const struct command cmd_device_id = {
	.name = "request device-id", .args = "TARGET UNIT [basic|regular|extended]",
	.min_args = 2, .max_args = 3,
	.summary = "read vendor, product and revision (function 43/14)",
	.example = "rtuctl request device-id line1 10 regular\n",
	.traits = REQUEST_TRAITS, .run = device_id,
};
