// SPDX-License-Identifier: GPL-2.0
/* Frames in words. Nothing in them is trusted: what does not fit its function is shown in hex. */
#include <string.h>

#include "request.h"
#include "trace.h"

enum shape { OTHER, READ, WRITE_ONE, WRITE_MANY };

static const struct {
	enum shape shape;
	unsigned int table;
} functions[128] = {
	[1] = { READ, MBRTU_TABLE_COIL },
	[2] = { READ, MBRTU_TABLE_DISCRETE },
	[3] = { READ, MBRTU_TABLE_HOLDING },
	[4] = { READ, MBRTU_TABLE_INPUT },
	[5] = { WRITE_ONE, MBRTU_TABLE_COIL },
	[6] = { WRITE_ONE, MBRTU_TABLE_HOLDING },
	[15] = { WRITE_MANY, MBRTU_TABLE_COIL },
	[16] = { WRITE_MANY, MBRTU_TABLE_HOLDING },
};

const char *frame_kind(const struct mbrtu_frame *frame)
{
	static const char *const kinds[] = { "request", "reply", "echo", "noise" };

	return frame->kind < ARRAY_SIZE(kinds) ? kinds[frame->kind] : "unknown";
}

static void put_hex(char *out, const uint8_t *data, size_t size)
{
	for (size_t i = 0; i < size; i++)
		out += sprintf(out, i ? " %02X" : "%02X", data[i]);
}

static void put_values(char *out, unsigned int table, const uint8_t *data, size_t count)
{
	bool bits = rtu_table_is_bits(table);

	for (size_t i = 0; i < count; i++)
		out += sprintf(out, bits && i % 8 ? "%u" : " %u", item_at(table, data, i));
}

static bool put_read_reply(char *out, const uint8_t *pdu, size_t len,
			   const struct mbrtu_frame *request)
{
	unsigned int table = functions[pdu[0]].table;
	size_t count = rtu_table_is_bits(table) ? 8 * (len - 2) : (len - 2) / 2;

	if (len < 3 || pdu[1] != len - 2)
		return false;
	out = stpcpy(out, rtu_table_name(table));
	if (request && request->len == 8 && rtu_table_bytes(table, word_at(request->data + 4)) == pdu[1]) {
		out += sprintf(out, ":%u", word_at(request->data + 2));
		count = word_at(request->data + 4);
	}
	put_values(stpcpy(out, " ="), table, pdu + 2, count);
	return true;
}

static bool put_access(char *out, const uint8_t *pdu, size_t len, bool reply)
{
	enum shape shape = functions[pdu[0]].shape;
	unsigned int table = functions[pdu[0]].table, word = word_at(pdu + 3);
	bool values = shape == WRITE_MANY && !reply;

	if (shape == OTHER || len != (values ? 6 + rtu_table_bytes(table, word) : 5) ||
	    (pdu[0] == 5 && word && word != 0xff00))
		return false;
	out += sprintf(out, "%s %s:%u", shape == READ ? "read" : reply ? "wrote" : "write",
		       rtu_table_name(table), word_at(pdu + 1));
	if (shape == WRITE_ONE)
		sprintf(out, " = %u", pdu[0] == 5 ? !!word : word);
	else if (values)
		put_values(stpcpy(out, " ="), table, pdu + 6, word);
	else
		sprintf(out, " x%u", word);
	return true;
}

char *frame_text(const struct mbrtu_frame *frame, const struct mbrtu_frame *request,
		 char text[FRAME_TEXT_SIZE])
{
	bool reply = frame->kind == MBRTU_FRAME_REPLY;
	const uint8_t *pdu = frame->data + 1;
	size_t len = frame->len - 3;
	unsigned int code = pdu[0] & 0x7f;
	char *out = text;

	*text = '\0';
	if (frame->kind >= MBRTU_FRAME_NOISE || frame->len < 4) {
		put_hex(text, frame->data, frame->len);
		return text;
	}
	if (reply && code != pdu[0] && len == 2) {
		sprintf(text, "exception %u (%s) to %s", pdu[1], rtu_exception_text(pdu[1]),
			rtu_function_text(code));
		return text;
	}
	if ((frame->flags & MBRTU_FRAME_F_STRAY) || frame->lost || memcmp(request->data, frame->data, 2))
		request = NULL;
	if (code == pdu[0] && (reply && functions[code].shape == READ ?
			       put_read_reply(text, pdu, len, request) :
			       put_access(text, pdu, len, reply)))
		return text;
	out += sprintf(out, "function %u (%s)%s", pdu[0], rtu_function_text(pdu[0]), len > 1 ? ": " : "");
	put_hex(out, pdu + 1, len - 1);
	return text;
}
