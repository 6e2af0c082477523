// SPDX-License-Identifier: GPL-2.0
// runs: fuzz runs=30000
/* Any bytes at a slave or a monitor. The slave's replies fit, and it works afterwards. */
#include "fuzz.h"
#include "output.h"

static u8 asked[2];

static void on_frame(const struct mbrtu_seen *seen)
{
	if (seen->kind == MBRTU_FRAME_REQUEST)
		memcpy(asked, seen->data, 2);
}

static void on_sent(void)
{
	expect(sim.sent.data[0] == 1 || sim.sent.data[0] == 2);
	expect(sim.sent.data[0] == asked[0] && (sim.sent.data[1] & 0x7f) == asked[1]);
	expect(!(sim.sent.data[1] & 0x80) || sim.sent.len == 3);
	asked[0] = 0;
}

static void load_tables(void)
{
	static const struct mbrtu_entry_spec specs[] = {
		{ .unit = 2, .table = MBRTU_TABLE_INPUT, .count = 1, .kind = 1 },
		{ .unit = 1, .table = MBRTU_TABLE_HOLDING, .count = 3 },
		{ .unit = 1, .table = MBRTU_TABLE_HOLDING, .address = 3, .count = 200 },
		{ .unit = 1, .table = MBRTU_TABLE_HOLDING, .address = 65535, .count = 1 },
		{ .unit = 1, .table = MBRTU_TABLE_COIL, .count = 5 },
		{ .unit = 1, .table = MBRTU_TABLE_COIL, .address = 5, .count = 2100 },
		{ .unit = 1, .table = MBRTU_TABLE_DISCRETE, .count = 9, .kind = 1 },
	};
	struct mbrtu_draft *draft = mbrtu_draft_new();

	for (unsigned int i = 0; i < ARRAY_SIZE(specs); i++)
		draft_add(draft, specs[i], NULL);
	expect(!sim_load(draft));
	expect(!mbrtu_output_supply(&sim.core, &(struct mbrtu_supply){ (u8 *)"abcd", .len = 4 }));
}

static void answer_some(struct input *in)
{
	struct mbrtu_request request;
	struct bytes pdu;

	if (mbrtu_request_reap(&sim.queue, &request))
		return;
	pdu = take_bytes(in, MBRTU_PDU_MAX);
	request.len = pdu.len;
	memcpy(request.pdu, pdu.data, pdu.len);
	mbrtu_slave_answer(&sim.core, &sim.queue, &request);
}

static void ask(const char *text)
{
	struct bytes adu = unhex(text), frame = sim_frame(adu.data, adu.len);

	sim_run(1000 * MS);
	sim_deliver(0, frame.data, frame.len, -1);
	sim_run(100 * MS);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct input in = { data, size };
	unsigned int mood = take8(&in);
	struct mbrtu_config cfg = take_config(&in, mood & 3 ? MBRTU_ROLE_SLAVE : MBRTU_ROLE_MONITOR);

	sim_start(&cfg);
	sim.on_frame = on_frame;
	sim.on_sent = on_sent;
	if (cfg.role == MBRTU_ROLE_SLAVE)
		load_tables();
	if (mood & 4)
		mbrtu_slave_serve(&sim.core, &sim.queue);
	while (in.left) {
		take_delivery(&in);
		answer_some(&in);
	}
	if (cfg.role == MBRTU_ROLE_SLAVE) {
		ask("02 08 0001 0000");
		ask("02 04 0000 0001");
		expect(sim.sent.len == 5 && !memcmp(sim.sent.data, "\2\4\2ab", 5));
	}
	sim_stop();
	return 0;
}
