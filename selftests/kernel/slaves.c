// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* Slaves that are slow, dead or particular, and the record kept of each. */
#include "test.h"

SUITE(slaves, start(SET(TIMEOUT_US, 100000)));

TEST_F(slaves, a_read_is_retried_at_once_after_the_timeout)
{
	script("");
	script("01 03 02 00 00 00 00");
	OK(load(READ(1, HOLDING, 0, 1, EVERY(5000))));
	SOON(entry_is(0, GOOD));
	IS(count_sent(""), 3);
	WITHIN(sent("", 1)->silence_ns / 1000, 100000, 125000);
	IS(slave_stat(1, RETRIES), 2);
	IS(slave_stat(1, TIMEOUTS), 1);
	IS(slave_stat(1, CRC_ERRORS), 1);
	IS(slave_stat(1, OFFLINE), 0);
}

TEST_F(slaves, the_timeout_runs_to_the_start_of_the_reply)
{
	OK(bus_set(SET(TIMEOUT_US, 20000), SET(RETRIES, 0)));
	set_slave(1, .delay_us = 17000);
	IS(ask(1, "03 0000 007D").result, RESULT(OK));
}

TEST_F(slaves, a_slave_has_its_own_timeout_and_retries)
{
	set_slave(1, .delay_us = 250000);
	OK(load(SLAVE(1, OWN(TIMEOUT_US, 300000)), READ(1, HOLDING, 0, 1, EVERY(9000)),
		SLAVE(20, OWN(TIMEOUT_US, 10000), OWN(RETRIES, 5)),
		READ(20, HOLDING, 0, 1, EVERY(9000))));
	SOON(entry_is(0, GOOD) && slave_is(20, OFFLINE));
	IS(count_sent("01"), 1);
	IS(count_sent("14"), 6);
	WITHIN(spacing_us("14", 3), 14000, 40000);
}

TEST_F(slaves, others_use_the_line_while_one_pauses)
{
	OK(load(SLAVE(1, OWN(PAUSE_US, 200000)), READ(1, HOLDING, 0, 1), READ(1, HOLDING, 5, 1),
		READ(2, HOLDING, 0, 1)));
	AT_LEAST(useful_permille(2000), 970);
	for (unsigned int i = 0; i < 7; i++)
		WITHIN(spacing_us("01", i), 210000, 240000);
	AT_LEAST(count_sent("01 03 00 00"), 4);
	AT_LEAST(count_sent("01 03 00 05"), 4);
}

TEST_F(slaves, periods_and_requests_leave_the_scan_some_turns_of_one_that_pauses)
{
	OK(bus_set(SET(UPDATE, MBRTU_UPDATE_SCAN)));
	OK(load(SLAVE(1, OWN(PAUSE_US, 30000)), READ(1, HOLDING, 0, 1, EVERY(10)),
		READ(1, HOLDING, 5, 1), READ(2, HOLDING, 0, 1, EVERY(20)), READ(3, HOLDING, 0, 1)));
	for (unsigned int i = 0; i < MBRTU_QUEUE_MAX; i++)
		OK(submit(bus.fd, request(1, "04 0000 0001")));
	SOON(input_word(2) == 1005 && input_word(6) == 3000);
	WITHIN(count_sent("01 04"), 5, MBRTU_QUEUE_MAX / 2);
}

TEST_F(slaves, the_pause_holds_for_requests_and_retries_too)
{
	OK(load(SLAVE(1, OWN(PAUSE_US, 300000))));
	script("01 03 02 00 00 00 00");
	IS(ask(1, "03 0000 0001").tries, 2);
	IS(ask(1, "03 0001 0001").result, RESULT(OK));
	AT_LEAST(spacing_us("", 0), 310000);
	AT_LEAST(spacing_us("", 1), 310000);
}

TEST_F(slaves, a_slave_can_take_functions_15_and_16_only)
{
	set_slave(1, .only_multiple = 1);
	OK(load(SLAVE(1, OWN(FLAGS, MBRTU_SLAVE_F_MULTIPLE)), ON_CHANGE(1, HOLDING, 7, 1),
		ON_CHANGE(1, COIL, 7, 1), ON_CHANGE(2, HOLDING, 7, 1, WITH(MULTIPLE))));
	OK(supply(0, "1234 01 5678"));
	SOON(entry_is(0, GOOD) && entry_is(1, GOOD) && entry_is(2, GOOD));
	SAME(sent_hex("01 10", 0), "01 10 00 07 00 01 02 12 34");
	SAME(sent_hex("01 0F", 0), "01 0F 00 07 00 01 01 01");
	SAME(sent_hex("02 10", 0), "02 10 00 07 00 01 02 56 78");
}

TEST_F(slaves, no_read_is_longer_than_the_slave_takes)
{
	REFUSED(load(SLAVE(1, OWN(MAX_READ, 10)), READ(1, HOLDING, 0, 11)), "entry 0");
	REFUSED(load(SLAVE(1, OWN(MAX_READ, 10)), READ(1, COIL, 0, 161)), "entry 0");
	OK(load(SLAVE(1, OWN(MAX_READ, 10)), READ(1, HOLDING, 0, 10), READ(1, COIL, 0, 160)));
	if (!load(SLAVE(1, OWN(MAX_READ, 10)), READ(1, INPUT, 0, 6),
		  READ(1, INPUT, 6, 6, WITH(JOIN))))
		SAME(sent_hex("01 04", 0), "01 04 00 00 00 06");
}

TEST_F(slaves, a_slave_goes_offline_after_three_tries_and_comes_back)
{
	OK(bus_set(SET(RETRIES, 0)));
	OK(load(READ(20, HOLDING, 0, 1)));
	TRUE(slave_is(20, UNKNOWN));
	SOON(slave_is(20, OFFLINE));
	IS(count_sent(""), 3);
	IS(slave(20).result, RESULT(TIMEOUT));
	mark();
	sleep_ms(10000);
	WITHIN(count_sent(""), 4, 12);
	set_slave(20);
	TRUE(wait_until_ms(slave_is(20, ONLINE) && entry_is(0, GOOD), 2500));
	IS(slave_stat(20, OFFLINE), 1);
}

TEST_F(slaves, an_exception_shows_that_a_slave_is_back)
{
	OK(load(READ(20, HOLDING, 0, 1)));
	SOON(slave_is(20, OFFLINE));
	set_slave(20, .exception = 4);
	SOON(slave_is(20, ONLINE));
	IS(slave(20).exception, 4);
}

TEST_F(slaves, all_inputs_of_an_offline_slave_are_stale)
{
	OK(load(READ(1, HOLDING, 0, 1), READ(1, HOLDING, 1, 1, EVERY(3600000))));
	SOON(entry_is(0, GOOD) && entry_is(1, GOOD));
	set_slave(1, .dead = 1);
	SOON(slave_is(1, OFFLINE));
	TRUE(entry_is(1, STALE));
	set_slave(1);
	SOON(entry_is(1, GOOD));
}

static void put_ten_registers(struct nl_msg *msg, unsigned int i)
{
	nl_put(msg, ATTRS(READ(i + 1, HOLDING, 0, 10)));
}

TEST_F(slaves, one_dead_slave_of_eight_leaves_the_line_90_percent_useful)
{
	set_slave(4, .dead = 1);
	OK(list_generate(8, put_ten_registers));
	SOON(slave_is(4, OFFLINE));
	AT_LEAST(useful_permille(8000), 900);
	AT_LEAST(count_sent("04"), 1);
	WITHIN(count_sent("01") - count_sent("08") + 1, 0, 2);
}

TEST_F(slaves, probes_of_all_dead_slaves_together_take_5_percent_at_most)
{
	unsigned int probes;

	OK(bus_set(SET(TIMEOUT_US, 20000)));
	OK(list_generate(18, put_ten_registers));
	SOON(slave_is(18, OFFLINE));
	useful_permille(10000);
	probes = count_sent("") - count_sent("0?") + count_sent("0B") + count_sent("0C") +
		 count_sent("0D") + count_sent("0E") + count_sent("0F");
	/* Each costs its request and the timeout; the window may cut one. */
	WITHIN((probes - 1) * (8 * CHAR_US + 20000), 1, 10000000 / 20);
	for (unsigned int unit = 11; unit <= 18; unit++)
		WITHIN(count_sent(fmt("%02X", unit)), 1, probes / 8 + 1);
	IS(bus_stat(RETRIES), 8 * 2);
}

TEST_F(slaves, periods_are_kept_beside_a_dead_slave)
{
	OK(load(READ(1, HOLDING, 0, 1, EVERY(200)), READ(20, HOLDING, 0, 1, EVERY(200))));
	SOON(slave_is(20, OFFLINE));
	sleep_ms(200);
	mark();
	sleep_ms(10000);
	WITHIN(count_sent("01"), 49, 51);
}

TEST_F(slaves, a_slave_with_outputs_alone_is_probed_without_writing)
{
	OK(load(ON_CHANGE(20, HOLDING, 4, 2)));
	OK(supply(0, "0001 0002"));
	SOON(slave_is(20, OFFLINE));
	mark();
	set_slave(20);
	SOON(slave_is(20, ONLINE));
	sleep_ms(1000);
	IS(count_writes(), 0);
}

TEST_F(slaves, reply_times_are_recorded)
{
	vline_script(wire, 10000, "01 03 02 0001 crc");
	vline_script(wire, 20000, "01 03 02 0001 crc");
	vline_script(wire, 60000, "01 03 02 0001 crc");
	OK(load(READ(1, HOLDING, 0, 1, EVERY(500))));
	sleep_ms(1300);
	TIMED(slave_stat(1, REPLY_MIN_US), 9900, 10200);
	TIMED(slave_stat(1, REPLY_MEAN_US), 29900, 30200);
	TIMED(slave_stat(1, REPLY_MAX_US), 59900, 60200);
	IS(entry_stat(0, REPLY_MAX_US), slave_stat(1, REPLY_MAX_US));
}

TEST_F(slaves, each_outcome_has_its_counter)
{
	OK(bus_set(SET(RETRIES, 0)));
	script("01 03 02 0001 crc");
	script("01 83 06 crc");
	script("01 83 02 crc");
	script("01 03 02 0001 0000");
	script("01 03 02 0001 crc");
	script("");
	script("01 03 04 0001 0002 crc");
	OK(load(READ(1, HOLDING, 0, 1, EVERY(1000))));
	sleep_ms(7500);
	IS(slave_stat(1, REQUESTS), 8);
	IS(slave_stat(1, REPLIES), 5);
	IS(slave_stat(1, COMPLETED), 3);
	IS(slave_stat(1, EXCEPTIONS), 2);
	IS(slave_stat(1, BUSY), 1);
	IS(slave_stat(1, CRC_ERRORS), 1);
	IS(slave_stat(1, TIMEOUTS), 1);
	IS(slave_stat(1, BAD_REPLIES), 1);
	IS(slave_stat(1, LAST_ERROR), RESULT(LENGTH));
	IS(slave_stat(1, LAST_EXCEPTION), 2);
	IS(bus_stat(REPLIES), 5);
	IS(entry_stat(0, REPLIES), 5);
}

TEST_F(slaves, the_cycle_time_and_the_load_are_measured)
{
	const long transaction_us = (8 + 25) * CHAR_US + 2 * T35_US;
	uint64_t busy_ns, time_ns;

	OK(list_generate(4, put_ten_registers));
	SOON(bus_header().scans > 2);
	TIMED(nl_number(bus_attrs(), MBRTU_A_CYCLE_US), 4 * transaction_us - 10,
	      4 * transaction_us + 1000);
	OK(load(READ(1, HOLDING, 0, 10, EVERY(100))));
	sleep_ms(50);
	busy_ns = nl_number(bus_attrs(), MBRTU_A_BUSY_NS);
	time_ns = nl_number(nl_reply(), MBRTU_A_TIME_NS);
	sleep_ms(2000);
	WITHIN((nl_number(bus_attrs(), MBRTU_A_BUSY_NS) - busy_ns) / 1000, 19 * transaction_us,
	       21 * transaction_us);
	WITHIN(nl_number(nl_reply(), MBRTU_A_TIME_NS) - time_ns, 2000000000, 2010000000);
}

TEST_HARNESS_MAIN
