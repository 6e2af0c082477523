// SPDX-License-Identifier: GPL-2.0
// runs: host
/* Corners in which a write could go out unasked, or a safe value or a reply could be held up. */
#include "output.h"
#include "test.h"

#define UNIT	1
#define ABSENT	9

static const u8 safe_value[] = { 0x5a, 0xfe };
static unsigned int safe_writes, broadcasts;
static s64 echo_ns;

static void on_sent(void)
{
	struct bytes reply = device_answer(sim.sent.data, sim.sent.len), line = {};

	safe_writes += sim.sent.data[1] == 6 && !memcmp(sim.sent.data + 4, safe_value, 2);
	broadcasts += !sim.sent.data[0];
	if (echo_ns) {
		add_frame(&line, sim.sent);
		sim_deliver(sim.sent_end + echo_ns, line.data, line.len, -1);
		line.len = 0;
	}
	if (!reply.len)
		return;
	add_frame(&line, reply);
	sim_deliver(sim.sent_end + echo_ns + sim.t35_ns + line.len * sim.char_ns, line.data,
		    line.len, -1);
}

static void start_bus(enum mbrtu_role role, u32 timeout_us)
{
	struct mbrtu_config cfg;

	mbrtu_config_init(&cfg);
	cfg.role = role;
	cfg.baud = 115200;
	cfg.timeout_us = timeout_us;
	cfg.watchdog_action = MBRTU_WATCHDOG_SAFE;
	sim_start(&cfg);
	sim.on_sent = on_sent;
	devices[ABSENT].dead = true;
}

static void load_entry(u8 kind)
{
	struct mbrtu_draft *draft = mbrtu_draft_new();

	draft_add(draft, (struct mbrtu_entry_spec){
		.unit = UNIT, .table = MBRTU_TABLE_HOLDING, .count = 1, .kind = kind },
		kind == MBRTU_KIND_READ ? NULL : safe_value);
	expect(!sim_load(draft));
}

static void supply(u8 value)
{
	expect(!mbrtu_output_supply(&sim.core, &(struct mbrtu_supply){
		.data = (u8[]){ 0, value }, .len = 2 }));
}

static int ask(const char *text, u32 timeout_us)
{
	struct bytes adu = unhex(text);
	struct mbrtu_request request = {
		.unit = adu.data[0], .len = adu.len - 1, .timeout_us = timeout_us,
	};

	memcpy(request.pdu, adu.data + 1, request.len);
	return mbrtu_request_submit(&sim.core, &sim.queue, &request);
}

static int result_after(s64 ns)
{
	struct mbrtu_request done;

	sim_run(ns);
	return mbrtu_request_reap(&sim.queue, &done) ?: done.result;
}

TEST(a_reader_cannot_wrap_a_write_in_a_loopback_or_a_file_read)
{
	start_bus(MBRTU_ROLE_MASTER, 500000);
	sim.queue.writable = false;
	EXPECT_EQ(ask("01 08 00 00 12 34", 0), 0);
	EXPECT_EQ(ask("01 14 07 06 00 04 00 01 00 02", 0), 0);
	EXPECT_EQ(ask("01 08 00 00 00 00 e0 0b 01 06 00 00 be ef", 0), -EBADF);
	EXPECT_EQ(ask("01 14 08 01 06 00 00 be ef b9 e6", 0), -EBADF);
	sim_stop();
}

TEST(short_timeouts_do_not_make_an_echo_pass_for_a_reply)
{
	echo_ns = 16 * MS;
	start_bus(MBRTU_ROLE_MASTER, 100000);
	ask("01 03 00 00 00 01", 0);
	EXPECT_EQ(result_after(1000 * MS), MBRTU_RESULT_OK);
	for (int i = 0; i < 2; i++) {
		ask("09 03 00 00 00 01", 2000);
		EXPECT_EQ(result_after(2000 * MS), MBRTU_RESULT_TIMEOUT);
	}
	ask("09 06 00 00 00 01", 0);
	EXPECT_EQ(result_after(2000 * MS), MBRTU_RESULT_TIMEOUT);
	sim_stop();
}

TEST(a_safe_value_waits_for_a_long_request_no_longer_than_for_any_other)
{
	start_bus(MBRTU_ROLE_MASTER, 100000);
	load_entry(MBRTU_KIND_WRITE_ON_CHANGE);
	supply(1);
	sim_run(1000 * MS);

	devices[UNIT].dead = true;
	ask("01 03 00 00 00 01", 60000000);
	EXPECT_EQ(result_after(10 * MS), -EAGAIN);
	devices[UNIT].dead = false;
	mbrtu_watchdog_trip(&sim.core);
	EXPECT_EQ(result_after(250 * MS), MBRTU_RESULT_CANCELLED);
	EXPECT_EQ(safe_writes, 1);
	sim_stop();
}

TEST(a_reader_does_not_hold_a_bus_that_has_no_timeout)
{
	start_bus(MBRTU_ROLE_MASTER, 0);
	sim.queue.writable = false;
	ask("09 03 00 00 00 01", 0);
	EXPECT_EQ(result_after(10000 * MS), MBRTU_RESULT_TIMEOUT);
	sim_stop();
}

TEST(an_unlimited_wait_ends_with_its_descriptor)
{
	start_bus(MBRTU_ROLE_MASTER, 0);
	ask("09 03 00 00 00 01", 0);
	EXPECT_EQ(result_after(10000 * MS), -EAGAIN);
	mbrtu_queue_close(&sim.core, &sim.queue);
	sim_run(0);
	EXPECT_TRUE(mbrtu_core_quiet(&sim.core));
	sim_stop();
}

TEST(a_broadcast_waits_for_the_identities_when_the_port_is_back)
{
	struct mbrtu_draft *draft = mbrtu_draft_new();
	struct mbrtu_unit_spec spec;
	struct mbrtu_why why;

	start_bus(MBRTU_ROLE_MASTER, 100000);
	mbrtu_unit_spec_init(&spec, UNIT);
	spec.has_identity = true;
	spec.identity_value = device_get(UNIT, MBRTU_TABLE_HOLDING, 0) + 1;
	ASSERT_EQ(mbrtu_draft_add_unit(draft, &spec, &why), 0);
	ASSERT_EQ(sim_load(draft), 0);
	sim_run(100 * MS);

	mbrtu_core_detach(&sim.core);
	mbrtu_core_attach(&sim.core, true);
	ask("00 06 00 00 00 01", 0);
	EXPECT_EQ(result_after(1000 * MS), MBRTU_RESULT_IDENTITY);
	EXPECT_EQ(broadcasts, 0);

	/* A slave that is gone does not hold broadcasts back for good. */
	devices[UNIT].dead = true;
	mbrtu_core_detach(&sim.core);
	mbrtu_core_attach(&sim.core, true);
	ask("00 06 00 00 00 01", 0);
	EXPECT_EQ(result_after(1000 * MS), MBRTU_RESULT_OK);
	sim_stop();
}

static unsigned int value_after(const char *text)
{
	struct bytes line = unhex(text);

	add_frame(&line, unhex("00 06 00 00 be ef"));
	sim_deliver(sim.core.now + 100 * MS, line.data, line.len, -1);
	sim_run(300 * MS);
	return be16(sim.core.list->image.inputs);
}

TEST(a_slave_takes_no_broadcast_from_inside_a_damaged_frame)
{
	start_bus(MBRTU_ROLE_SLAVE, 100000);
	load_entry(MBRTU_KIND_READ);
	EXPECT_EQ(value_after("07 90 10 f1 f2 f3"), 0);
	EXPECT_EQ(value_after("ff"), 0xbeef);
	sim_stop();
}

TEST(supplying_a_spent_once_entry_leaves_its_safe_value_due)
{
	start_bus(MBRTU_ROLE_MASTER, 100000);
	load_entry(MBRTU_KIND_WRITE_ONCE);
	supply(1);
	sim_run(1000 * MS);
	mbrtu_watchdog_trip(&sim.core);
	supply(2);
	sim_run(1000 * MS);
	EXPECT_EQ(safe_writes, 1);
	EXPECT_EQ(device_get(UNIT, MBRTU_TABLE_HOLDING, 0), 0x5afe);
	sim_stop();
}

TEST_HARNESS_MAIN
