// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* The controls of a bus, and the settings that pace it. */
#include "test.h"

SUITE(controls, start(SET(ECHO, MBRTU_ECHO_NO)));

static void run_a_read_and_a_write(void)
{
	OK(load(READ(1, HOLDING, 0, 1, WITH(ZERO)), ALWAYS(2, HOLDING, 0, 1)));
	OK(supply(0, "0001"));
	SOON(entry_is(0, GOOD) && entry_is(1, GOOD));
}

/* Lets the transaction on the line end, and records what follows. */
static void observe(void)
{
	sleep_ms(20);
	mark();
	sleep_ms(300);
}

TEST_F(controls, a_new_bus_runs_with_reads_and_writes)
{
	IS(bus_header().status, MBRTU_STATUS_PORT | MBRTU_STATUS_RUNNING | MBRTU_STATUS_READS |
				MBRTU_STATUS_WRITES);
	sleep_ms(2000);
	IS(count_sent(""), 0);
}

TEST_F(controls, a_stopped_scan_is_silent_and_its_inputs_are_stale)
{
	run_a_read_and_a_write();
	OK(bus_switch(RUN, 0));
	observe();
	IS(count_sent(""), 0);
	TRUE(entry_is(0, STALE));
	IS(entry(0).result, RESULT(STOPPED));
	IS(input_word(0), 1000);
	IS(ask(3, "06 0000 0001").result, RESULT(OK));
	OK(bus_switch(RUN, 1));
	SOON(entry_is(0, GOOD));
}

TEST_F(controls, a_reply_after_the_stop_does_not_leave_its_input_good)
{
	set_slave(1, .delay_us = 100000);
	OK(load(READ(1, HOLDING, 0, 1)));
	sent("", 1);
	OK(bus_switch(RUN, 0));
	sleep_ms(500);
	TRUE(entry_is(0, STALE));
}

TEST_F(controls, writes_go_on_without_reads)
{
	run_a_read_and_a_write();
	OK(bus_switch(READS, 0));
	observe();
	IS(count_sent("01"), 0);
	AT_LEAST(count_writes(), 10);
	TRUE(entry_is(0, STALE));
}

TEST_F(controls, disabled_writes_hold_back_the_scan_and_requests)
{
	static const char * const writes[] = {
		"05 0000 FF00", "06 0000 0001", "10 0000 0001 02 0001", "16 0000 00FF 0000",
		"17 0000 0001 0000 0001 02 0001", "08 0001 0000", "41 00",
	};

	run_a_read_and_a_write();
	OK(bus_switch(WRITES, 0));
	observe();
	for (unsigned int i = 0; i < ARRAY_SIZE(writes); i++) {
		struct mbrtu_request req = ask(3, writes[i]);

		IS(req.result, RESULT(WRITES_DISABLED));
		IS(req.tries, 0);
	}
	IS(ask(0, "06 0000 0001").result, RESULT(WRITES_DISABLED));
	IS(count_sent("01 03"), count_sent(""));
	IS(ask(3, "03 0000 0001").result, RESULT(OK));
	OK(bus_switch(WRITES, 1));
	SOON(count_writes());
}

TEST_F(controls, disabling_writes_ends_the_retries_of_one)
{
	OK(load(ON_CHANGE(20, HOLDING, 0, 1)));
	OK(supply(0, "0001"));
	sent("14 06", 0);
	OK(bus_switch(WRITES, 0));
	sleep_ms(2000);
	IS(count_writes(), 1);
}

TEST_F(controls, controls_survive_a_swap_and_a_change_of_port)
{
	OK(bus_do(BUS_CONTROL, U8(MBRTU_A_RUN, 0), U8(MBRTU_A_WRITES, 0)));
	OK(load(READ(1, HOLDING, 0, 1)));
	OK(bus_do(BUS_DETACH));
	OK(bus_attach(TTY));
	IS(bus_header().status, MBRTU_STATUS_PORT | MBRTU_STATUS_READS);
}

TEST_F(controls, without_a_timeout_the_bus_waits_until_told_to_skip)
{
	OK(bus_set(SET(TIMEOUT_US, 0)));
	OK(load(READ(20, HOLDING, 0, 1), READ(1, HOLDING, 0, 1)));
	sleep_ms(20000);
	IS(count_sent(""), 1);
	IS(bus.map->active, 1);
	OK(bus_act(SKIP));
	TRUE(wait_until_ms(entry_is(1, GOOD), 100));
	IS(entry(0).result, RESULT(CANCELLED));
}

TEST_F(controls, without_a_timeout_a_very_late_reply_is_taken)
{
	OK(bus_set(SET(TIMEOUT_US, 0)));
	set_slave(1, .delay_us = 15000000);
	IS(ask(1, "03 0000 0001").result, RESULT(OK));
	IS(bus.map->active, 0);
}

TEST_F(controls, a_skipped_reply_does_not_land_at_the_next_register)
{
	vline_script(wire, 200000, "01 03 02 12 34 crc");
	set_slave(1, .delay_us = 300000);
	OK(load(READ(1, HOLDING, 0, 1), READ(1, HOLDING, 1, 1)));
	sent("", 0);
	OK(bus_act(SKIP));
	NEVER(input_word(2) == 0x1234, 1500);
	IS(input_word(2), 1001);
}

TEST_F(controls, a_restart_goes_back_to_the_first_entry)
{
	set_slave(2, .delay_us = 50000);
	OK(load(READ(1, HOLDING, 0, 1), READ(2, HOLDING, 0, 1), READ(3, HOLDING, 0, 1)));
	sent("02", 0);
	OK(bus_act(RESTART));
	SAME(sent_hex("", 2), "01 03 00 00 00 01");
}

TEST_F(controls, errors_and_counters_stay_until_each_is_cleared)
{
	script("01 83 04 crc");
	script("");
	OK(load(READ(1, HOLDING, 0, 1, EVERY(700))));
	SOON(entry_is(0, GOOD));
	OK(bus_switch(RUN, 0));
	IS(bus_header().errors, 1 << RESULT(EXCEPTION) | 1 << RESULT(TIMEOUT));
	IS(bus_header().exception, 4);

	OK(bus_act(CLEAR_ERRORS));
	IS(bus_header().errors, 0);
	IS(bus_header().exception, 0);
	TRUE(slave_stat(1, LAST_ERROR) == ABSENT || !slave_stat(1, LAST_ERROR));
	IS(slave_stat(1, TIMEOUTS), 1);

	OK(bus_act(CLEAR_COUNTERS));
	IS(bus_stat(REQUESTS) + slave_stat(1, TIMEOUTS) + entry_stat(0, REQUESTS), 0);
}

TEST_F(controls, an_extra_delay_is_added_to_t35)
{
	OK(bus_set(SET(FRAME_DELAY_US, 7000)));
	OK(load(READ(1, HOLDING, 0, 1)));
	for (unsigned int i = 1; i < 10; i++)
		TIMED(sent("", i)->silence_ns / 1000, T35_US + 7000, T35_US + 7200);
}

TEST_F(controls, requests_go_at_a_fixed_interval_whatever_the_replies)
{
	OK(bus_set(SET(INTERVAL_US, 80000)));
	set_slave(2, .delay_us = 30000);
	OK(load(READ(1, HOLDING, 0, 1), READ(2, HOLDING, 0, 20)));
	for (unsigned int i = 0; i < 10; i++)
		TIMED(spacing_us("", i), 79900, 80200);
}

TEST_F(controls, the_margin_covers_a_port_that_sends_late)
{
	set_port(.tx_delay_us = 30000);
	OK(bus_set(SET(MARGIN_US, 30000), SET(TIMEOUT_US, 5000), SET(TURNAROUND_US, 0),
		   SET(RETRIES, 0)));
	IS(ask(0, "06 0000 0001").result, RESULT(OK));
	SAME(outcome(ask(1, "03 0000 0001")), "03 02 00 01");
}

TEST_F(controls, a_broadcast_awaits_no_reply_and_is_followed_by_the_turnaround)
{
	struct mbrtu_request req = ask(0, "06 0003 0102");

	IS(req.result, RESULT(OK));
	IS(req.len, 0);
	SAME(outcome(ask(7, "03 0003 0001")), "03 02 01 02");
	TIMED(sent("07", 0)->silence_ns / 1000, 100000, 103000);
	IS(bus_stat(BROADCASTS), 1);
	IS(bus_stat(TIMEOUTS), 0);
}

TEST_F(controls, a_device_that_answers_a_broadcast_does_no_harm)
{
	OK(bus_set(SET(TURNAROUND_US, 30000)));
	OK(bus_switch(RUN, 0));
	OK(load(ALWAYS(0, HOLDING, 3, 1), READ(1, HOLDING, 0, 1)));
	OK(supply(0, "0102"));
	script("01 03 02 12 34 crc");
	OK(bus_switch(RUN, 1));
	NEVER(input_word(0) == 0x1234, 300);
	SAME(sent_hex("", 0), "00 06 00 03 01 02");
	TRUE(entry_is(0, GOOD) && entry_is(1, GOOD));
	IS(bus_header().errors & ~1, 0);
}

TEST_HARNESS_MAIN
