// SPDX-License-Identifier: GPL-2.0
// runs: fuzz runs=5000
/* Any scan list is refused with a reason, or has no overlaps and makes well-formed requests. */
#include "device.h"
#include "fuzz.h"
#include "output.h"

/* Mostly small, so that entries meet; now and then anything */
static u32 take_number(struct input *in)
{
	unsigned int code = take8(in);

	if (code < 240)
		return code % 40;
	return code < 250 ? take16(in) : -take16(in);
}

static int add_unit(struct input *in, struct mbrtu_draft *draft, struct mbrtu_why *why)
{
	struct mbrtu_unit_spec spec;

	mbrtu_unit_spec_init(&spec, take8(in) % 4);
	spec.flags = take8(in) % 5;
	spec.timeout_us = take_number(in) * 1000 - 1;
	spec.retries = take_number(in);
	spec.pause_us = take_number(in);
	spec.max_read -= take_number(in);
	spec.identity_period_ms = take_number(in);
	spec.has_identity = take8(in) & 1;
	return mbrtu_draft_add_unit(draft, &spec, why);
}

static int add_entry(struct input *in, struct mbrtu_draft *draft, struct mbrtu_why *why)
{
	static const u8 safe[2 << 16];
	unsigned int bits = take16(in);
	struct mbrtu_entry_spec spec = {
		.unit = (bits + 1) & 3, .table = bits >> 2 & 3, .kind = bits >> 4 & 3,
		.flags = bits & 1 << 9 ? bits >> 6 & 7 : 0,
	};

	spec.address = take_number(in);
	spec.count = take_number(in) + 1;
	spec.period_ms = bits & 1 << 10 ? take_number(in) : 0;
	spec.offset = bits & 1 << 11 ? take_number(in) : MBRTU_UNSET;
	return mbrtu_draft_add_entry(draft, &spec, bits & 1 << 12 ? safe : NULL,
				     mbrtu_spec_bytes(&spec) + (bits >> 13 == 7), why);
}

static void check_layout(const struct mbrtu_image *image)
{
	const struct mbrtu_map_entry *end = image->entries + image->map->entry_count, *a, *b;

	for (a = image->entries; a < end; a++) {
		u64 a_end = (u64)a->offset + mbrtu_table_bytes(a->table, a->count);

		expect(a->count && a->address + a->count <= 0x10000);
		expect(a_end <= (a->kind ? image->output_size : image->input_size));
		for (b = image->entries; b < end; b++)
			expect(a == b || !a->kind != !b->kind || b->offset < a->offset ||
			       b->offset >= a_end);
	}
}

static void on_sent(void)
{
	struct bytes reply = device_answer(sim.sent.data, sim.sent.len);

	expect(!mbrtu_pdu_check(sim.sent.data + 1, sim.sent.len - 1));
	if (!reply.len)
		return;
	reply = sim_frame(reply.data, reply.len);
	sim_deliver(sim.sent_end + sim.t35_ns, reply.data, reply.len, -1);
}

static void load_and_run(struct input *in)
{
	static const u8 ones[MBRTU_IMAGE_MAX] = { 1, 1, 1, 1 };
	struct mbrtu_draft *draft = mbrtu_draft_new();
	struct mbrtu_why why;

	for (unsigned int count = take8(in) % 32; count && in->left; count--) {
		why.text[0] = 0;
		expect(!(take8(in) % 8 == 7 ? add_unit : add_entry)(in, draft, &why) || why.text[0]);
	}
	if (sim_load(draft))
		return;
	sim_run(0);
	check_layout(&sim.core.list->image);
	mbrtu_output_supply(&sim.core, &(struct mbrtu_supply){
		ones, .len = sim.core.list->image.output_size });
	sim_run(60 * MS);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct input in = { data, size };
	struct mbrtu_config cfg = take_config(&in, take8(&in) % 4 % 3);

	cfg.watchdog_ms = 30;
	cfg.watchdog_action = MBRTU_WATCHDOG_SAFE;
	devices[1] = (struct device){ .hole = 9, .hole_len = 2 };
	devices[3].dead = true;
	sim_start(&cfg);
	sim.on_sent = on_sent;
	load_and_run(&in);
	load_and_run(&in);
	sim_stop();
	return 0;
}
