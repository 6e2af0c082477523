// SPDX-License-Identifier: GPL-2.0
// runs: fuzz runs=30000
/* Any request, and any bytes after it: a reply is one that was on the line, and fits. */
#include "fuzz.h"

static u8 heard[1 << 16];
static size_t heard_len;

static void check_reply(const struct bytes *request, const struct mbrtu_request *done, bool raw)
{
	struct bytes adu = { 1, { done->unit } }, frame;

	expect(done->len <= MBRTU_PDU_MAX && (done->pdu[0] & 0x7f) == request->data[1]);
	expect(done->result == (done->pdu[0] & 0x80 ? MBRTU_RESULT_EXCEPTION : MBRTU_RESULT_OK));
	bytes_add(&adu, done->pdu, done->len);
	frame = rtu_frame(adu.data, adu.len);
	expect(sim.core.cfg.mode == MBRTU_MODE_ASCII ||
	       memmem(heard, heard_len, frame.data, frame.len));
	if (!raw && done->pdu[0] == 3 && !mbrtu_pdu_check(request->data + 1, request->len - 1))
		expect(done->len == 2 + 2 * be16(request->data + 4) && done->pdu[1] == done->len - 2);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct input in = { data, size };
	struct mbrtu_config cfg = take_config(&in, MBRTU_ROLE_MASTER);
	struct bytes request = take_bytes(&in, 1 + MBRTU_PDU_MAX);
	u32 flags = take8(&in) & MBRTU_REQUEST_RAW;
	struct mbrtu_request done;

	sim_start(&cfg);
	if (request.len && !sim_submit(0, request.data, request.len, flags)) {
		sim_run(3 * MS + (2 * request.len + 5) * sim.char_ns);
		for (heard_len = 0; in.left && heard_len < sizeof(heard) - BYTES_MAX;) {
			struct bytes b = take_delivery(&in);

			memcpy(heard + heard_len, b.data, b.len);
			heard_len += b.len;
		}
		sim_run(10000 * MS);
		if (mbrtu_request_reap(&sim.queue, &done))
			expect(!cfg.timeout_us);
		else if (done.len)
			check_reply(&request, &done, flags);
	}
	sim_stop();
	return 0;
}
