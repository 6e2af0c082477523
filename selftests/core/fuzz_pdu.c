// SPDX-License-Identifier: GPL-2.0
// runs: fuzz runs=100000
/* The table of function codes reads no byte that it was not given, and never changes its mind. */
#include "fuzz.h"

/* A copy that ends where ASan's red zone begins */
static u8 *exactly(const struct bytes *b, unsigned int len)
{
	return memcpy(malloc(len), b->data, len);
}

static void check_lengths(const struct bytes *pdu, int (*length_of)(const u8 *, unsigned int))
{
	int known = MBRTU_LEN_MORE;

	for (unsigned int have = 1; have <= pdu->len; have++) {
		u8 *start = exactly(pdu, have);
		int len = length_of(start, have);

		expect(len <= MBRTU_PDU_MAX);
		expect(known <= 0 || (int)have > known || len == known || len < 0);
		known = len;
		free(start);
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const u8 reads[] = { 1, 2, 3, 4, 7, 8, 11, 12, 17, 20, 24, 43 };
	struct input in = { data, size };
	struct bytes asked = take_bytes(&in, MBRTU_PDU_MAX), got = take_bytes(&in, MBRTU_PDU_MAX);
	u8 *request, *reply;

	if (!asked.len || !got.len)
		return 0;
	got.data[0] = asked.data[0];
	request = exactly(&asked, asked.len);
	reply = exactly(&got, got.len);
	check_lengths(&asked, mbrtu_pdu_request_len);
	check_lengths(&got, mbrtu_pdu_reply_len);
	expect(!mbrtu_pdu_is_read(request, asked.len) || memchr(reads, request[0], sizeof(reads)));
	if (!mbrtu_pdu_check(request, asked.len) &&
	    mbrtu_pdu_answer_len(request, asked.len, reply, got.len) == (int)got.len &&
	    mbrtu_pdu_answers(request, asked.len, reply) && (request[0] == 5 || request[0] == 6))
		expect(got.len == 5 && !memcmp(request, reply, 5));
	free(request);
	free(reply);
	return 0;
}
