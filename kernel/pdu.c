// SPDX-License-Identifier: GPL-2.0
/*
 * The function codes of the Modbus application protocol, V1.1b3: how long their
 * PDUs are, what they may ask, and which reply fits which request.
 */

#include <linux/kernel.h>
#include <linux/string.h>

#include "pdu.h"

#define MEI_DEVICE_ID	14
#define REPEAT_ALL	0xff
#define FILE_GROUP	7
#define FILE_REFERENCE	6

/* A PDU has @fixed bytes, plus as many as the byte at @count_at says, if any. */
struct shape {
	u8 fixed;
	u8 count_at;
};

/**
 * struct function - one function code
 * @request: the shape of its request; all zero if we do not know the code
 * @reply: the shape of its normal reply
 * @reads: it changes nothing in the device
 * @table: the table that it addresses, where it does
 * @repeats: how many leading bytes of the request the reply repeats
 * @read_max: the most items that the range at byte 1 may read
 * @write_max: the most items that the range before the byte count may write
 */
struct function {
	struct shape request;
	struct shape reply;
	bool reads;
	u8 table;
	u8 repeats;
	u16 read_max;
	u16 write_max;
};

static const struct function functions[] = {
	[MBRTU_FC_READ_COILS] = { { 5 }, { 2, 1 }, true, MBRTU_TABLE_COIL, .read_max = 2000 },
	[MBRTU_FC_READ_DISCRETE] = { { 5 }, { 2, 1 }, true, MBRTU_TABLE_DISCRETE,
				     .read_max = 2000 },
	[MBRTU_FC_READ_HOLDING] = { { 5 }, { 2, 1 }, true, MBRTU_TABLE_HOLDING, .read_max = 125 },
	[MBRTU_FC_READ_INPUT] = { { 5 }, { 2, 1 }, true, MBRTU_TABLE_INPUT, .read_max = 125 },
	[MBRTU_FC_WRITE_COIL] = { { 5 }, { 5 }, false, MBRTU_TABLE_COIL, .repeats = REPEAT_ALL },
	[MBRTU_FC_WRITE_REGISTER] = { { 5 }, { 5 }, false, MBRTU_TABLE_HOLDING,
				      .repeats = REPEAT_ALL },
	[MBRTU_FC_EXCEPTION_STATUS] = { { 1 }, { 2 }, true },
	[MBRTU_FC_DIAGNOSTICS] = { { 5 }, { 5 }, false, .repeats = 3 },
	[MBRTU_FC_EVENT_COUNTER] = { { 1 }, { 5 }, true },
	[MBRTU_FC_EVENT_LOG] = { { 1 }, { 2, 1 }, true },
	[MBRTU_FC_WRITE_COILS] = { { 6, 5 }, { 5 }, false, MBRTU_TABLE_COIL, .repeats = 5,
				   .write_max = 1968 },
	[MBRTU_FC_WRITE_REGISTERS] = { { 6, 5 }, { 5 }, false, MBRTU_TABLE_HOLDING, .repeats = 5,
				       .write_max = 123 },
	[MBRTU_FC_SERVER_ID] = { { 1 }, { 2, 1 }, true },
	[MBRTU_FC_READ_FILE] = { { 2, 1 }, { 2, 1 }, true },
	[MBRTU_FC_WRITE_FILE] = { { 2, 1 }, { 2, 1 }, false, .repeats = REPEAT_ALL },
	[MBRTU_FC_MASK_WRITE] = { { 7 }, { 7 }, false, MBRTU_TABLE_HOLDING, .repeats = REPEAT_ALL },
	[MBRTU_FC_READ_WRITE] = { { 10, 9 }, { 2, 1 }, false, MBRTU_TABLE_HOLDING, .read_max = 125,
				  .write_max = 121 },
	[MBRTU_FC_READ_FIFO] = { { 3 }, { 3, 2 }, true },
	[MBRTU_FC_ENCAPSULATED] = { { 4 }, { 7 }, true, .repeats = 2 },
};

static const u8 read_codes[] = {
	[MBRTU_TABLE_COIL] = MBRTU_FC_READ_COILS,
	[MBRTU_TABLE_DISCRETE] = MBRTU_FC_READ_DISCRETE,
	[MBRTU_TABLE_INPUT] = MBRTU_FC_READ_INPUT,
	[MBRTU_TABLE_HOLDING] = MBRTU_FC_READ_HOLDING,
};

static u8 write_code(u8 table, bool multiple)
{
	if (mbrtu_table_is_bits(table))
		return multiple ? MBRTU_FC_WRITE_COILS : MBRTU_FC_WRITE_COIL;
	return multiple ? MBRTU_FC_WRITE_REGISTERS : MBRTU_FC_WRITE_REGISTER;
}

/* The row for a PDU, or NULL if its code or sub-function is not a standard one. */
static const struct function *function_of(const u8 *pdu, unsigned int have)
{
	if (pdu[0] >= ARRAY_SIZE(functions) || !functions[pdu[0]].request.fixed)
		return NULL;
	if (pdu[0] == MBRTU_FC_ENCAPSULATED && have >= 2 && pdu[1] != MEI_DEVICE_ID)
		return NULL;
	if (pdu[0] == MBRTU_FC_DIAGNOSTICS && have >= 3 &&
	    mbrtu_get16(pdu + 1) > MBRTU_DIAG_CLEAR_OVERRUNS)
		return NULL;
	return &functions[pdu[0]];
}

/* The table of a code that mbrtu_pdu_check() has passed */
u8 mbrtu_pdu_table(u8 code)
{
	return functions[code].table;
}

unsigned int mbrtu_pdu_max_count(u8 table, bool write)
{
	return write ? functions[write_code(table, true)].write_max :
		       functions[read_codes[table]].read_max;
}

static int shape_len(const struct shape *shape, const u8 *pdu, unsigned int have)
{
	unsigned int len = shape->fixed;

	if (shape->count_at) {
		if (have <= shape->count_at)
			return MBRTU_LEN_MORE;
		len += pdu[shape->count_at];
	}
	return len <= MBRTU_PDU_MAX ? (int)len : MBRTU_LEN_NEVER;
}

/* A device identification is a list of objects, each with its own length. */
static int device_id_len(const u8 *pdu, unsigned int have)
{
	unsigned int len = functions[MBRTU_FC_ENCAPSULATED].reply.fixed, objects;

	if (have < len)
		return MBRTU_LEN_MORE;
	for (objects = pdu[len - 1]; objects; objects--) {
		if (len + 2 > MBRTU_PDU_MAX)
			return MBRTU_LEN_NEVER;
		if (have < len + 2)
			return MBRTU_LEN_MORE;
		len += 2 + pdu[len + 1];
	}
	return len <= MBRTU_PDU_MAX ? (int)len : MBRTU_LEN_NEVER;
}

/* The length of the request that starts with these @have bytes, at least one */
int mbrtu_pdu_request_len(const u8 *pdu, unsigned int have)
{
	const struct function *fn = function_of(pdu, have);

	if (!pdu[0] || pdu[0] & MBRTU_FC_EXCEPTION)
		return MBRTU_LEN_NEVER;
	return fn ? shape_len(&fn->request, pdu, have) : MBRTU_LEN_UNKNOWN;
}

/* The same for a reply, whatever it answers */
int mbrtu_pdu_reply_len(const u8 *pdu, unsigned int have)
{
	const struct function *fn = function_of(pdu, have);

	if (!(pdu[0] & ~MBRTU_FC_EXCEPTION))
		return MBRTU_LEN_NEVER;
	if (pdu[0] & MBRTU_FC_EXCEPTION)
		return 2;
	if (!fn)
		return MBRTU_LEN_UNKNOWN;
	if (pdu[0] == MBRTU_FC_ENCAPSULATED)
		return device_id_len(pdu, have);
	/* Its count has two bytes, and the high one can only be zero. */
	if (pdu[0] == MBRTU_FC_READ_FIFO && have >= 2 && pdu[1])
		return MBRTU_LEN_NEVER;
	return shape_len(&fn->reply, pdu, have);
}

static bool is_diag_echo(const u8 *pdu, unsigned int len)
{
	return len >= 3 && pdu[0] == MBRTU_FC_DIAGNOSTICS &&
	       mbrtu_get16(pdu + 1) == MBRTU_DIAG_ECHO;
}

/* Each group of a file read asks for 2 bytes and its registers. */
static unsigned int file_reply_len(const u8 *request, unsigned int request_len)
{
	unsigned int len = 2, at;

	for (at = 2; at + FILE_GROUP <= request_len; at += FILE_GROUP)
		len += 2 + 2 * mbrtu_get16(request + at + 5);
	return len;
}

/* The same for a normal reply to @request, which mbrtu_pdu_check() has passed */
int mbrtu_pdu_answer_len(const u8 *request, unsigned int request_len, const u8 *pdu,
			 unsigned int have)
{
	const struct function *fn = &functions[request[0]];
	unsigned int want = 0;
	int len;

	if (is_diag_echo(request, request_len))
		return request_len;

	if (fn->read_max)
		want = 2 + mbrtu_table_bytes(fn->table, mbrtu_get16(request + 3));
	else if (fn->repeats == REPEAT_ALL)
		want = request_len;
	else if (request[0] == MBRTU_FC_READ_FILE)
		want = file_reply_len(request, request_len);

	len = mbrtu_pdu_reply_len(pdu, have);
	if (len == MBRTU_LEN_UNKNOWN || (len > 0 && want && (unsigned int)len != want))
		return MBRTU_LEN_NEVER;
	return len;
}

/* Whether a whole normal reply of the right length repeats what it should */
bool mbrtu_pdu_answers(const u8 *request, unsigned int request_len, const u8 *pdu)
{
	unsigned int repeats = functions[request[0]].repeats;

	if (repeats == REPEAT_ALL || is_diag_echo(request, request_len))
		repeats = request_len;
	return !memcmp(request, pdu, repeats);
}

static bool has_its_shape(const u8 *pdu, unsigned int len)
{
	return is_diag_echo(pdu, len) || mbrtu_pdu_request_len(pdu, len) == (int)len;
}

static bool count_fits(const u8 *range, unsigned int max)
{
	return mbrtu_get16(range + 2) >= 1 && mbrtu_get16(range + 2) <= max;
}

static bool range_fits(const u8 *range)
{
	return mbrtu_get16(range) + mbrtu_get16(range + 2) <= MBRTU_ADDRESSES;
}

/* Returns 0 for a well-formed standard request, or the exception that it earns. */
u8 mbrtu_pdu_check(const u8 *pdu, unsigned int len)
{
	const struct function *fn = function_of(pdu, len);
	const u8 *written = NULL;

	if (!fn)
		return MBRTU_EX_FUNCTION;
	if (!has_its_shape(pdu, len))
		return MBRTU_EX_VALUE;

	if (fn->read_max && !count_fits(pdu + 1, fn->read_max))
		return MBRTU_EX_VALUE;
	if (fn->write_max) {
		written = pdu + fn->request.count_at - 4;
		if (!count_fits(written, fn->write_max) ||
		    written[4] != mbrtu_table_bytes(fn->table, mbrtu_get16(written + 2)))
			return MBRTU_EX_VALUE;
	}
	if (pdu[0] == MBRTU_FC_WRITE_COIL && ((pdu[3] != 0xff && pdu[3]) || pdu[4]))
		return MBRTU_EX_VALUE;

	if ((fn->read_max && !range_fits(pdu + 1)) || (written && !range_fits(written)))
		return MBRTU_EX_ADDRESS;
	return 0;
}

static bool has_whole_groups(const u8 *pdu, unsigned int len)
{
	unsigned int at = 2;

	while (at < len && pdu[at] == FILE_REFERENCE)
		at += FILE_GROUP;
	return at == len;
}

/*
 * Whether a request is known to change nothing. One with a run of free bytes is
 * not: a slave that expects a shorter frame could find a write in them.
 */
bool mbrtu_pdu_is_read(const u8 *pdu, unsigned int len)
{
	const struct function *fn = function_of(pdu, len);
	u16 sub;

	if (!fn || mbrtu_pdu_request_len(pdu, len) != (int)len)
		return false;
	if (pdu[0] == MBRTU_FC_READ_FILE)
		return has_whole_groups(pdu, len);
	if (pdu[0] != MBRTU_FC_DIAGNOSTICS)
		return fn->reads;

	sub = mbrtu_get16(pdu + 1);
	return sub == MBRTU_DIAG_ECHO || sub == MBRTU_DIAG_REGISTER ||
	       (sub >= MBRTU_DIAG_BUS_MESSAGES && sub <= MBRTU_DIAG_OVERRUNS);
}

unsigned int mbrtu_pdu_read(u8 *pdu, u8 table, u16 address, u16 count)
{
	pdu[0] = read_codes[table];
	mbrtu_put16(pdu + 1, address);
	mbrtu_put16(pdu + 3, count);
	return 5;
}

/* @data has the image's form, with the spare bits of its last byte clear. */
unsigned int mbrtu_pdu_write(u8 *pdu, u8 table, u16 address, u16 count, const u8 *data,
			     bool multiple)
{
	multiple |= count > 1;
	pdu[0] = write_code(table, multiple);
	mbrtu_put16(pdu + 1, address);

	if (multiple) {
		mbrtu_put16(pdu + 3, count);
		pdu[5] = mbrtu_table_bytes(table, count);
		memcpy(pdu + 6, data, pdu[5]);
		return 6 + pdu[5];
	}
	if (mbrtu_table_is_bits(table))
		mbrtu_put16(pdu + 3, data[0] ? 0xff00 : 0);
	else
		memcpy(pdu + 3, data, 2);
	return 5;
}
