// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>

#include "rtuctl.h"

static void print_reply(const struct call *call, const struct mbrtu_request *reply)
{
	struct json_object *root = json_root();

	json_add_uint(root, "unit", reply->unit);
	json_add_string(root, "result", rtu_result_name(reply->result));
	json_add_hex(root, "pdu", reply->pdu, reply->len);
	json_add_uint(root, "tries", reply->tries);
	json_add_uint(root, "reply_us", reply->reply_us);
	if (call->json)
		puts(json_text(root));
	else if (reply->len)
		puts(json_object_get_string(json_object_object_get(root, "pdu")));
	json_object_put(root);
}

static int run(struct call *call)
{
	unsigned int unit = need_unit(call->argv[1]);
	uint8_t pdu[MBRTU_PDU_MAX];
	size_t len = need_bytes(call, 2, pdu, sizeof(pdu));
	struct mbrtu_request request;
	struct target *target;
	int ret;

	if (!pdu[0] || pdu[0] > 0x7f)
		return fail_usage("%02X is no function code; those are 01 to 7F", pdu[0]);
	/* Whoever may only read can still send what the kernel knows to be a read. */
	target = target_open(call, call->argv[0], RTU_OPEN_WRITE);
	if (!target && errno == EACCES)
		target = target_open(call, call->argv[0], 0);
	if (!target)
		return fail_rtu();
	if (target->retries < 0)
		target->retries = 0;
	rtu_request_init(&request, unit, pdu, len);
	request.flags = call_flag(call, "unchecked") ? MBRTU_REQUEST_RAW : 0;
	ret = target_request(target, &request);
	if (ret == -EINVAL && unit) {
		request.flags |= MBRTU_REQUEST_RAW;
		ret = target_request(target, &request);
	}
	target_close(target);
	if (!ret || ret == -EREMOTEIO)
		print_reply(call, &request);
	return ret ? fail_rtu() : EXIT_SUCCESS;
}

const struct command cmd_raw = {
	.name = "raw", .args = "TARGET UNIT HEX...", .min_args = 3, .max_args = -1,
	.summary = "send any PDU, and print the reply",
	.help = "Give the function code and its data; the unit and the CRC are added. It is sent\n"
		"once. An exception is printed too, with exit status 1.\n",
	.example = "rtuctl raw line1 5 41 01 02 03\n",
	.traits = COMMAND_JSON | COMMAND_REQUEST,
	.flags = (const struct flag[]){
		{ "unchecked", 0, NULL, "let silence end the reply, even to a standard function" },
		{ }
	},
	.run = run,
};
