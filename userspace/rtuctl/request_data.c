// SPDX-License-Identifier: GPL-2.0
/* The rarer functions that move data: 20 to 24. */
#include <stdlib.h>

#include "request.h"

/* Modbus application protocol, clauses 6.14 to 6.18 */
#define FILE_REFERENCE		6
#define FILE_RECORD_MAX		9999
#define FILE_READ_MAX		121
#define FILE_WRITE_MAX		122
#define READ_WRITE_MAX		121

static int print_values(const struct call *call, const uint8_t *data, size_t count)
{
	struct json_object *root = json_root();

	json_add_items(root, "values", MBRTU_TABLE_HOLDING, data, count);
	print_result(call, root);
	return EXIT_SUCCESS;
}

static unsigned int need_holding(const char *text, unsigned int count, unsigned int options)
{
	struct rtu_address address = need_address(text, options);

	if (address.table != MBRTU_TABLE_HOLDING || (address.flags & RTU_ADDRESS_BIT))
		exit(fail_usage("this function takes a holding register, not %s", text));
	if (address.address + count > 65536)
		exit(fail_usage("%u registers at %s run past the last address, 65535", count, text));
	return address.address;
}

static void put_record(const struct call *call, uint8_t *pdu, unsigned int count)
{
	pdu[2] = FILE_REFERENCE;
	put_word(pdu + 3, need_uint("file", call->argv[2], 1, 65535));
	put_word(pdu + 5, need_uint("record", call->argv[3], 0, FILE_RECORD_MAX));
	put_word(pdu + 7, count);
}

static int read_file(struct call *call)
{
	unsigned int count = need_uint("count", call->argv[4], 1, FILE_READ_MAX);
	struct mbrtu_request reply;
	uint8_t pdu[9] = { 20, 7 };

	put_record(call, pdu, count);
	reply = request_ask(call, 0, pdu, sizeof(pdu), 4 + 2 * count);
	return print_values(call, reply.pdu + 4, count);
}

const struct command cmd_read_file = {
	.name = "request read-file", .args = "TARGET UNIT NUMBER RECORD COUNT",
	.min_args = 5, .max_args = 5,
	.summary = "read registers of a file in the device (function 20)",
	.example = "rtuctl request read-file line1 10 4 1 2\n",
	.traits = REQUEST_TRAITS, .run = read_file,
};

static int write_file(struct call *call)
{
	uint8_t pdu[MBRTU_PDU_MAX] = { 21 };
	unsigned int count = need_items(call, 4, MBRTU_TABLE_HOLDING, pdu + 9, FILE_WRITE_MAX);

	pdu[1] = 7 + 2 * count;
	put_record(call, pdu, count);
	request_ask(call, RTU_OPEN_WRITE, pdu, 2 + pdu[1], 2 + pdu[1]);
	return EXIT_SUCCESS;
}

const struct command cmd_write_file = {
	.name = "request write-file", .args = "TARGET UNIT NUMBER RECORD VALUE...",
	.min_args = 5, .max_args = -1,
	.summary = "write registers of a file in the device (function 21)",
	.example = "rtuctl request write-file line1 10 4 7 0x06AF 0x04BE\n",
	.traits = COMMAND_REQUEST, .run = write_file,
};

static int mask_write(struct call *call)
{
	uint8_t pdu[7] = { 22 };

	put_word(pdu + 1, need_holding(call->argv[2], 1, RTU_PARSE_NEED_TABLE));
	need_items(call, 3, MBRTU_TABLE_HOLDING, pdu + 3, 2);
	request_ask(call, RTU_OPEN_WRITE, pdu, sizeof(pdu), sizeof(pdu));
	return EXIT_SUCCESS;
}

const struct command cmd_mask_write = {
	.name = "request mask-write", .args = "TARGET UNIT ADDRESS AND OR",
	.min_args = 5, .max_args = 5,
	.summary = "change some bits of a register (function 22)",
	.help = "Bits that are set in AND stay as they are; the others are taken from OR.\n",
	.example = "rtuctl request mask-write line1 10 holding:4 0x00F2 0x0025\n",
	.traits = COMMAND_REQUEST, .run = mask_write,
};

static int read_write(struct call *call)
{
	unsigned int reads = need_uint("count", call->argv[3], 1, RTU_READ_REGISTERS_MAX);
	uint8_t pdu[MBRTU_PDU_MAX] = { 23 };
	unsigned int writes = need_items(call, 5, MBRTU_TABLE_HOLDING, pdu + 10, READ_WRITE_MAX);
	struct mbrtu_request reply;

	put_word(pdu + 1, need_holding(call->argv[2], reads, 0));
	put_word(pdu + 3, reads);
	put_word(pdu + 5, need_holding(call->argv[4], writes, RTU_PARSE_NEED_TABLE));
	put_word(pdu + 7, writes);
	pdu[9] = 2 * writes;
	reply = request_ask(call, RTU_OPEN_WRITE, pdu, 10 + pdu[9], 2 + 2 * reads);
	return print_values(call, reply.pdu + 2, reads);
}

const struct command cmd_read_write = {
	.name = "request read-write", .args = "TARGET UNIT ADDRESS COUNT ADDRESS VALUE...",
	.min_args = 6, .max_args = -1,
	.summary = "write and then read registers at once (function 23)",
	.help = "The first address and the count are read; the values go to the second address.\n",
	.example = "rtuctl request read-write line1 10 holding:3 6 holding:14 255 255\n",
	.traits = REQUEST_TRAITS, .run = read_write,
};

static int read_fifo(struct call *call)
{
	struct mbrtu_request reply;
	uint8_t pdu[3] = { 24 };

	put_word(pdu + 1, need_holding(call->argv[2], 1, 0));
	/* Some devices empty the queue that they report. */
	reply = request_ask(call, RTU_OPEN_WRITE, pdu, sizeof(pdu), 5);
	return print_values(call, reply.pdu + 5, (reply.len - 5) / 2);
}

const struct command cmd_read_fifo = {
	.name = "request read-fifo", .args = "TARGET UNIT ADDRESS", .min_args = 3, .max_args = 3,
	.summary = "read a queue of registers (function 24)",
	.example = "rtuctl request read-fifo line1 10 holding:1246\n",
	.traits = REQUEST_TRAITS, .run = read_fifo,
};
