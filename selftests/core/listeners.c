// SPDX-License-Identifier: GPL-2.0
// runs: host
/* The slave and the monitor, on a line that another master shares out among several units. */
#include "test.h"

#define UNIT	20
#define SIZE	150

static bool echoes;
static struct bytes expected[64];
static unsigned int next, count;

static void echo(void)
{
	struct bytes line = {};

	add_frame(&line, sim.sent);
	if (echoes)
		sim_trickle(sim.core.now, &line, 0, -1);
}

/* The tables that a master can write, cut into entries at random, hold zeros. */
static void load_tables(void)
{
	struct mbrtu_draft *draft = mbrtu_draft_new();

	for (u8 table = MBRTU_TABLE_COIL; table <= MBRTU_TABLE_HOLDING; table += 3) {
		struct mbrtu_entry_spec spec = { .unit = UNIT, .table = table };

		for (; spec.address < SIZE; spec.address += spec.count) {
			spec.count = 1 + pick(min(SIZE - spec.address, 40));
			draft_add(draft, spec, NULL);
		}
		for (unsigned int i = 0; i < SIZE; i++)
			device_set(UNIT, table, i, 0);
	}
	expect(!sim_load(draft));
	devices[UNIT] = (struct device){ .hole = SIZE, .hole_len = 0x10000 };
}

/* Lets bytes pass on the line, and t3.5 after them. */
static void pass(struct bytes adu)
{
	struct bytes line = {};

	if (!pick(6))
		bytes_add8(&line, pick(2) * 0xff);
	add_frame(&line, adu);
	sim_run(sim_trickle(sim.core.now, &line, 0, -1) + sim.t35_ns + 9 - sim.core.now);
}

static void serve_like_the_model(void)
{
	struct mbrtu_config cfg = some_config(MBRTU_ROLE_SLAVE);

	echoes = pick(2);
	sim_start(&cfg);
	sim.on_sent = echo;
	load_tables();
	for (unsigned int i = 0; i < 40; i++) {
		struct bytes request = device_request(UNIT + pick(2), pick(SIZE + 9), 60), reply;
		unsigned int sent = sim.sent_count;

		if (request.data[1] == 2 || request.data[1] == 4)
			continue;
		reply = device_answer(request.data, request.len);
		pass(request);
		if (request.data[0] != UNIT) {
			if (pick(4))
				pass(reply);
			else
				sim_run(100 * MS);
			expect(sim.sent_count == sent);
			continue;
		}
		expect(sim.sent_count == sent + 1);
		expect(sim.sent.len == reply.len && !memcmp(sim.sent.data, reply.data, reply.len));
		sim_run(sim.sent_end + sim.t35_ns - sim.core.now);
	}
}

TEST(the_slave_answers_at_t35_as_a_model_does_and_only_when_asked)
{
	run_seeds(500, serve_like_the_model);
}

static void check_frame(const struct mbrtu_seen *seen)
{
	const struct bytes *adu = &expected[next];

	expect(next < count && seen->kind == (next++ % 2 ? MBRTU_FRAME_REPLY : MBRTU_FRAME_REQUEST));
	expect(seen->len == adu->len + 2 && !memcmp(seen->data, adu->data, adu->len));
}

static void split_traffic(void)
{
	struct mbrtu_config cfg = some_config(MBRTU_ROLE_MONITOR);
	struct bytes line = {};

	sim_start(&cfg);
	sim.on_frame = check_frame;
	for (next = count = 0; line.len < 700 && count < ARRAY_SIZE(expected); count += 2) {
		unsigned int unit = 1 + pick(pick(2) ? 3 : 255);

		devices[unit].exception = pick(6) ? 0 : 2;
		expected[count] = device_request(unit, pick(0xf000), 30);
		expected[count + 1] = device_answer(expected[count].data, expected[count].len);
		add_frame(&line, expected[count]);
		add_frame(&line, expected[count + 1]);
	}
	sim_run(sim_trickle(sim.core.now, &line, 16 * MS, -1) + 100 * MS - sim.core.now);
	expect(next == count);
}

TEST(the_monitor_splits_traffic_however_it_is_batched)
{
	run_seeds(500, split_traffic);
}

TEST_HARNESS_MAIN
