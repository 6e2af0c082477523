// SPDX-License-Identifier: GPL-2.0
// runs: host
/* Random lists on a clean line: periods, turns, and the cost of dead slaves. */
#include "output.h"
#include "test.h"

#define ENTRIES_MAX	24
#define SECONDS		8

/* Entry N reads address N. */
static struct {
	u32 period_ms;
	unsigned int unit, sent;
} entries[ENTRIES_MAX];

static ktime_t start, unanswered_since;
static s64 wasted_ns;

static void on_sent(void)
{
	struct bytes reply = device_answer(sim.sent.data, sim.sent.len), line = {};

	entries[be16(sim.sent.data + 2)].sent++;
	if (unanswered_since)
		wasted_ns += sim.core.now - unanswered_since;
	unanswered_since = reply.len ? 0 : sim.core.now;
	if (!reply.len)
		return;
	add_frame(&line, reply);
	sim_deliver(sim.sent_end + sim.t35_ns + line.len * sim.char_ns, line.data, line.len, -1);
}

static void start_bus(u32 timeout_us)
{
	struct mbrtu_config cfg;

	mbrtu_config_init(&cfg);
	cfg.baud = 115200;
	cfg.timeout_us = timeout_us;
	sim_start(&cfg);
	sim.on_sent = on_sent;
	memset(entries, 0, sizeof(entries));
}

/* A transaction takes 5 ms, so entries with these periods need three fifths of the line at most. */
static unsigned int run_list(bool periods, unsigned int dead, u32 timeout_us)
{
	unsigned int length = 8 + pick(ENTRIES_MAX - 7);
	struct mbrtu_draft *draft = mbrtu_draft_new();

	start_bus(timeout_us);
	for (unsigned int i = 0; i < length; i++) {
		entries[i].unit = 1 + (i < 8 ? i : pick(8));
		entries[i].period_ms = periods && pick(4) ? length * 9 + pick(pick(2) ? 50 : 2000) : 0;
		devices[entries[i].unit].dead = entries[i].unit <= dead;
		draft_add(draft, (struct mbrtu_entry_spec){
			.unit = entries[i].unit, .table = MBRTU_TABLE_INPUT, .address = i,
			.count = 1, .period_ms = entries[i].period_ms }, NULL);
	}
	expect(!sim_load(draft));
	start = sim.core.now;
	unanswered_since = 0;
	return length;
}

static void check_turns(unsigned int length)
{
	unsigned int least = UINT_MAX, most = 0;

	for (unsigned int i = 0; i < length; i++) {
		if (entries[i].period_ms || devices[entries[i].unit].dead)
			continue;
		least = min(least, entries[i].sent);
		most = max(most, entries[i].sent);
	}
	expect(least == UINT_MAX || (least && most - least <= 1));
}

static void periods_are_met(void)
{
	unsigned int length = run_list(true, 0, 500000);

	for (unsigned int ms = 0; ms < SECONDS * 1000; ms += 50) {
		sim_run(50 * MS);
		for (unsigned int i = 0; i < length; i++) {
			s64 period_ns = entries[i].period_ms * MS;

			expect(!period_ns ||
			       entries[i].sent - (u64)((sim.core.now - start) / period_ns) <= 1);
		}
	}
	expect(!sim.core.count[MBRTU_COUNTER(OVERRUNS)]);
	check_turns(length);
}

TEST(a_list_that_fits_is_sent_once_in_each_period_and_the_rest_take_turns)
{
	run_seeds(150, periods_are_met);
}

static void probes_are_cheap(void)
{
	unsigned int dead = 1 + pick(7), timeout_ms = 5 + pick(60);
	unsigned int length = run_list(false, dead, timeout_ms * 1000);

	sim_run(5000 * MS);
	for (unsigned int i = 0; i < length; i++)
		entries[i].sent = 0;
	wasted_ns = 0;
	sim_run(SECONDS * 1000 * MS);
	expect(wasted_ns <= SECONDS * 1000 * MS / 20 + (timeout_ms + 3) * MS);
	check_turns(length);

	for (unsigned int unit = 1; unit <= dead; unit++)
		devices[unit].dead = false;
	sim_run(3000 * MS);
	for (unsigned int i = 0; i < length; i++)
		expect(sim.core.list->image.entries[i].state == MBRTU_ENTRY_GOOD);
}

TEST(dead_slaves_take_5_percent_at_most_and_are_found_again)
{
	run_seeds(60, probes_are_cheap);
}

/* Each way of asking a unit has an address of its own, and could fill all its turns. */
enum way { ON_CHANGE, PERIODIC, CYCLIC, ONE_OFF, WAYS };

static void add_ways(struct mbrtu_draft *draft, unsigned int unit, unsigned int ways)
{
	for (enum way way = 0; way < ONE_OFF; way++) {
		if (ways & 1 << way)
			draft_add(draft, (struct mbrtu_entry_spec){
				.unit = unit, .table = MBRTU_TABLE_HOLDING, .count = 1,
				.address = (unit - 1) * WAYS + way, .period_ms = way == PERIODIC,
				.kind = way == ON_CHANGE ? MBRTU_KIND_WRITE_ON_CHANGE : 0 }, NULL);
	}
}

static void turns_are_shared(void)
{
	unsigned int ways[] = { pick(1 << WAYS), pick(1 << WAYS), pick(1 << WAYS) };
	struct mbrtu_draft *draft = mbrtu_draft_new();
	struct mbrtu_request done;
	struct mbrtu_unit_spec own;
	struct mbrtu_why why;

	start_bus(500000);
	for (unsigned int unit = 1; unit <= 3; unit++) {
		mbrtu_unit_spec_init(&own, unit);
		own.pause_us = unit == 1 || !pick(3) ? 1000 * (1 + pick(40)) : 0;
		expect(!mbrtu_draft_add_unit(draft, &own, &why));
		add_ways(draft, unit, ways[unit - 1]);
	}
	expect(!sim_load(draft));

	for (u32 step = 0, waiting = 0; step < SECONDS * 500; step++) {
		u8 value[6] = { step, step, step, step, step, step };

		mbrtu_output_supply(&sim.core, &(struct mbrtu_supply){
			.data = value, .len = sim.core.list->image.output_size });
		while (!mbrtu_request_reap(&sim.queue, &done))
			waiting &= ~(1 << done.id);
		for (unsigned int i = 0; i < 3; i++) {
			u8 adu[] = { 1 + i, 3, 0, i * WAYS + ONE_OFF, 0, 1 };

			if (ways[i] & 1 << ONE_OFF && !(waiting & 1 << i))
				waiting |= !sim_submit(i, adu, sizeof(adu), 0) << i;
		}
		sim_run(2 * MS);
	}
	for (unsigned int i = 0; i < 3 * WAYS; i++)
		expect(!(ways[i / WAYS] & 1 << i % WAYS) || entries[i].sent >= 3);
}

TEST(no_way_of_asking_a_slave_that_pauses_starves_another)
{
	run_seeds(100, turns_are_shared);
}

TEST_HARNESS_MAIN
