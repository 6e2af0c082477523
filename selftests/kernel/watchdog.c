// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* What becomes of the outputs when their program stops. */
#include "test.h"

#define SAFE_WRITE	"01 06 00 00 5A FE"

SUITE(watchdog, start(SET(ECHO, MBRTU_ECHO_NO), SET(WATCHDOG_MS, 300)));

static void prepare(enum mbrtu_watchdog action)
{
	OK(bus_set(SET(WATCHDOG_ACTION, action)));
	OK(load(ALWAYS(1, HOLDING, 0, 1, SAFE("\x5a\xfe")), ALWAYS(2, HOLDING, 0, 2),
		READ(3, HOLDING, 0, 1)));
}

static void supply_all(void)
{
	OK(supply(0, "0001 0002 0003"));
	SOON(entry_is(0, GOOD) && entry_is(1, GOOD));
}

static void observe_after_firing(void)
{
	SOON(bus_is(WATCHDOG));
	mark();
	sleep_ms(500);
}

TEST_F(watchdog, it_is_off_until_it_is_given_a_time)
{
	OK(bus_set(SET(WATCHDOG_MS, 0)));
	OK(load(ALWAYS(1, HOLDING, 0, 1, EVERY(1000))));
	OK(supply(0, "0001"));
	sleep_ms(20500);
	TRUE(!bus_is(WATCHDOG));
	IS(count_writes(), 21);
}

TEST_F(watchdog, it_is_armed_by_the_first_output)
{
	prepare(MBRTU_WATCHDOG_SAFE);
	OK(act(bus.fd, FEED));
	OK(act(bus.fd, TRIP));
	NEVER(bus_is(WATCHDOG), 1000);
	IS(count_writes(), 0);
}

TEST_F(watchdog, it_fires_on_time_and_by_default_stops_writing)
{
	uint64_t start_ns;

	IS(bus_setting(WATCHDOG_ACTION), MBRTU_WATCHDOG_STOP);
	prepare(MBRTU_WATCHDOG_STOP);
	start_ns = now_ns();
	supply_all();
	SOON(bus_is(WATCHDOG));
	TIMED((now_ns() - start_ns) / 1000, 300000, 303000);
	observe_after_firing();
	IS(count_writes(), 0);
	AT_LEAST(count_sent("03 03"), 30);
	TRUE(entry_is(0, DROPPED));
	IS(bus_stat(WATCHDOG), 1);
	IS(act(bus.fd, FEED), -ETIME);
}

TEST_F(watchdog, outputs_and_feeding_keep_it_quiet)
{
	prepare(MBRTU_WATCHDOG_STOP);
	supply_all();
	for (unsigned int i = 0; i < 6; i++) {
		OK(i % 2 ? act(bus.fd, FEED) : supply(0, "0001"));
		NEVER(bus_is(WATCHDOG), 280);
	}
}

TEST_F(watchdog, neither_reading_nor_a_swap_feeds_it)
{
	prepare(MBRTU_WATCHDOG_STOP);
	supply_all();
	for (unsigned int i = 0; i < 4; i++) {
		sleep_ms(60);
		input_word(0);
		ask(4, "03 0000 0001");
		OK(load(ALWAYS(1, HOLDING, 0, 1), READ(3, HOLDING, i, 1)));
	}
	TRUE(bus_is(WATCHDOG));
}

TEST_F(watchdog, after_a_stop_an_output_must_be_supplied_whole_again)
{
	prepare(MBRTU_WATCHDOG_STOP);
	supply_all();
	observe_after_firing();
	OK(supply(2, "0007"));
	TRUE(!bus_is(WATCHDOG));
	sleep_ms(200);
	IS(count_writes(), 0);
	OK(supply(4, "0008"));
	SAME(sent_hex("02", 0), "02 10 00 00 00 02 04 00 07 00 08");
	IS(count_sent("01"), 0);
}

TEST_F(watchdog, a_stop_ends_retries_and_drops_what_was_pending)
{
	OK(load(ON_CHANGE(20, HOLDING, 0, 1), ON_CHANGE(1, HOLDING, 0, 1)));
	OK(supply(0, "0001"));
	sent("14", 0);
	OK(supply(2, "0002"));
	sleep_ms(3000);
	IS(count_writes(), 1);
}

TEST_F(watchdog, it_can_hold_the_last_values)
{
	prepare(MBRTU_WATCHDOG_HOLD);
	supply_all();
	observe_after_firing();
	AT_LEAST(count_sent("01 06 00 00 00 01"), 8);
	IS(count_sent(SAFE_WRITE), 0);
}

TEST_F(watchdog, safe_values_go_first_and_then_writing_stops)
{
	prepare(MBRTU_WATCHDOG_SAFE);
	supply_all();
	sent("01", 3);
	OK(act(bus.fd, TRIP));
	observe_after_firing();
	SAME(sent_hex("", 0), SAFE_WRITE);
	IS(count_writes(), 1);
	TRUE(entry_is(0, SAFE) && entry_is(1, DROPPED));
	supply_all();
	IS(held(1, 0), 1);
}

TEST_F(watchdog, the_same_value_as_before_replaces_the_safe_one)
{
	OK(bus_set(SET(WATCHDOG_ACTION, MBRTU_WATCHDOG_SAFE)));
	OK(load(ON_CHANGE(1, HOLDING, 0, 1, SAFE("\x5a\xfe"))));
	OK(supply(0, "0001"));
	SOON(entry_is(0, SAFE));
	OK(supply(0, "0001"));
	TRUE(wait_until_ms(held(1, 0) == 1, 100));
}

TEST_F(watchdog, safe_values_override_a_stopped_scan_and_disabled_writes)
{
	prepare(MBRTU_WATCHDOG_SAFE);
	supply_all();
	OK(bus_do(BUS_CONTROL, U8(MBRTU_A_RUN, 0), U8(MBRTU_A_READS, 0), U8(MBRTU_A_WRITES, 0)));
	SOON(entry_is(0, SAFE));
	IS(held(1, 0), 0x5afe);
}

TEST_F(watchdog, safe_values_end_an_unlimited_wait)
{
	OK(bus_set(SET(TIMEOUT_US, 0)));
	prepare(MBRTU_WATCHDOG_SAFE);
	supply_all();
	set_slave(3, .dead = 1);
	TRUE(wait_until_ms(held(1, 0) == 0x5afe, 400));
}

TEST_F(watchdog, a_dead_slave_does_not_keep_safe_values_from_the_others)
{
	OK(bus_set(SET(TIMEOUT_US, 0), SET(WATCHDOG_ACTION, MBRTU_WATCHDOG_SAFE)));
	OK(load(ON_CHANGE(2, HOLDING, 0, 1, SAFE("\0\0")),
		ON_CHANGE(1, HOLDING, 0, 1, SAFE("\x5a\xfe"))));
	OK(supply(0, "0001 0002"));
	SOON(entry_is(0, GOOD) && entry_is(1, GOOD));
	set_slave(2, .dead = 1);
	SOON(held(1, 0) == 0x5afe);
}

TEST_F(watchdog, a_safe_value_goes_before_waiting_requests_and_is_repeated_until_taken)
{
	prepare(MBRTU_WATCHDOG_SAFE);
	supply_all();
	for (unsigned int i = 0; i < 20; i++)
		OK(submit(bus.fd, request(4, "03 0000 0020")));
	set_slave(1, .exception = 6);
	OK(act(bus.fd, TRIP));
	mark();
	SAME(sent_hex("", 0), SAFE_WRITE);
	sleep_ms(100);
	set_slave(1);
	SOON(held(1, 0) == 0x5afe);
}

TEST_F(watchdog, a_safe_value_is_not_written_to_the_wrong_device)
{
	OK(bus_set(SET(WATCHDOG_ACTION, MBRTU_WATCHDOG_SAFE)));
	OK(load(SLAVE(1, IDENTITY(7, 4711)), ALWAYS(1, HOLDING, 0, 1, SAFE("\x5a\xfe"))));
	OK(supply(0, "0001"));
	sleep_ms(2000);
	TRUE(bus_is(WATCHDOG));
	IS(count_writes(), 0);
}

TEST_F(watchdog, a_claim_shuts_others_out_and_closing_it_fires)
{
	int other = bus_open(O_RDWR);

	OK(bus_set(SET(WATCHDOG_MS, 0)));
	prepare(MBRTU_WATCHDOG_SAFE);
	supply_all();
	OK(act(other, CLAIM));
	TRUE(bus_is(CLAIMED));
	IS(act(bus.fd, CLAIM), -EBUSY);
	IS(supply(0, "0009"), -EBUSY);
	IS(supply_with(0, "0009", NULL, 0), -EBUSY);
	IS(act(bus.fd, FEED), -EBUSY);
	IS(act(bus.fd, TRIP), -EBUSY);
	close(other);
	TRUE(wait_until_ms(held(1, 0) == 0x5afe, 100));
	TRUE(!bus_is(CLAIMED));
	supply_all();
}

TEST_F(watchdog, it_fires_without_a_port_too)
{
	prepare(MBRTU_WATCHDOG_STOP);
	supply_all();
	OK(bus_do(BUS_DETACH));
	SOON(bus_is(WATCHDOG));
	mark();
	OK(bus_attach(TTY));
	sleep_ms(3000);
	IS(count_writes(), 0);
}

TEST_HARNESS_MAIN
