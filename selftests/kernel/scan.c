// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* The scan list: the image's layout, periods, failing inputs, joined reads and swaps. */
#include "test.h"

SUITE(scan, start(SET(TIMEOUT_US, 50000)));

TEST_F(scan, the_example_of_a_gateway_manual_runs_in_list_order)
{
	static const char * const cycle[] = {
		"0A 01 00 00 00 18", "0A 04 00 00 00 04", "0A 0F 00 00 00 10 02 A5 01",
		"0A 10 00 00 00 04 08 00 01 00 02 00 03 00 04", "0A 05 00 17 FF 00",
		"0A 06 00 27 BE EF", "0A 03 00 00 00 28",
	};

	OK(bus_switch(RUN, 0));
	OK(load(READ(10, COIL, 0, 24), READ(10, INPUT, 0, 4), ALWAYS(10, COIL, 0, 16),
		ALWAYS(10, HOLDING, 0, 4), ALWAYS(10, COIL, 23, 1), ALWAYS(10, HOLDING, 39, 1),
		READ(10, HOLDING, 0, 40)));
	IS(bus.info.input_size, 3 + 8 + 80);
	IS(bus.info.output_size, 2 + 8 + 1 + 2);
	OK(supply(0, "A501 0001000200030004 01 BEEF"));
	OK(bus_switch(RUN, 1));
	for (unsigned int i = 0; i < 21; i++)
		SAME(sent_hex("", i), cycle[i % 7]);
	SAME(input_hex(0, 3), "A5 01 92");
	IS(input_word(3), 10500);
	SAME(input_hex(11, 8), "00 01 00 02 00 03 00 04");
	IS(input_word(11 + 78), 0xbeef);
}

TEST_F(scan, registers_are_big_endian_and_bits_start_at_the_least_significant)
{
	script("01 01 05 CD 6B B2 0E 1B crc");
	script("01 02 03 AC DB 35 crc");
	script("01 03 06 022B 0106 2A64 crc");
	script("01 04 02 0101 crc");
	OK(load(READ(1, COIL, 0x13, 0x25, EVERY(9000)), READ(1, DISCRETE, 0xc4, 0x16, EVERY(9000)),
		READ(1, HOLDING, 0x6b, 3, EVERY(9000)), READ(1, INPUT, 8, 1, EVERY(9000))));
	SOON(entry_is(3, GOOD));
	SAME(input_hex(0, 16), "CD 6B B2 0E 1B AC DB 35 02 2B 01 06 2A 64 01 01");
}

TEST_F(scan, the_padding_bits_of_a_reply_do_not_reach_the_image)
{
	script("01 01 01 FF crc");
	OK(load(READ(1, COIL, 0, 3, EVERY(9000))));
	SOON(entry_is(0, GOOD));
	SAME(input_hex(0, 1), "07");
}

TEST_F(scan, an_entry_follows_the_one_before_unless_it_gives_an_offset)
{
	OK(load(READ(1, HOLDING, 0, 1, AT(101)), ON_CHANGE(1, HOLDING, 9, 1), READ(2, COIL, 0, 9),
		READ(3, HOLDING, 0, 1, AT(0))));
	IS(entry(1).offset, 0);
	IS(entry(2).offset, 103);
	IS(bus.info.input_size, 105);
	SOON(entry_is(3, GOOD));
	IS(input_word(101), 1000);
	IS(input_word(0), 3000);
	IS(input_word(50), 0);
}

TEST_F(scan, the_last_register_and_the_highest_units_are_read)
{
	for (unsigned int unit = 247; unit <= 255; unit++) {
		set_slave(unit);
		OK(load(READ(unit, HOLDING, 65535, 1)));
		SOON(entry_is(0, GOOD));
		IS(input_word(0), first_held(unit, 65535));
	}
	REFUSED(load(READ(1, HOLDING, 65535, 2)), "65535");
}

TEST_F(scan, the_longest_reads_fit)
{
	OK(load(READ(1, HOLDING, 0, 125), READ(3, COIL, 0, 2000)));
	SOON(entry_is(1, GOOD));
	IS(input_word(248), 1124);
	SAME(input_hex(497, 3), "92 24 49");
}

TEST_F(scan, a_period_does_not_drift_on_a_busy_line)
{
	OK(load(READ(1, HOLDING, 0, 1, EVERY(100)), READ(2, HOLDING, 0, 7)));
	for (unsigned int i = 1; i <= 40; i++)
		WITHIN((sent("01", i)->start_ns - sent("01", 0)->start_ns) / 1000,
		       i * 100000 - 22000, i * 100000 + 22000);
	IS(entry_stat(0, OVERRUNS), 0);
}

TEST_F(scan, periods_are_exact_on_an_idle_line)
{
	OK(load(READ(1, HOLDING, 0, 1, EVERY(50))));
	TIMED((sent("", 101)->start_ns - sent("", 1)->start_ns) / 1000, 4999900, 5000100);
}

TEST_F(scan, each_entry_keeps_its_own_period)
{
	OK(load(READ(1, HOLDING, 0, 1, EVERY(1000)), READ(2, HOLDING, 0, 1, EVERY(200)),
		READ(3, HOLDING, 0, 1, EVERY(50))));
	sleep_ms(3990);
	IS(count_sent("01"), 4);
	IS(count_sent("02"), 20);
	IS(count_sent("03"), 80);
}

/* Served in list order, the last entry would wait for 15 times 13 ms. */
static void put_urgent_last(struct nl_msg *msg, unsigned int i)
{
	nl_put(msg, ATTRS(READ(i < 15 ? 1 : 2, HOLDING, i, 1, EVERY(i < 15 ? 1000 : 40))));
}

TEST_F(scan, the_earliest_deadline_goes_first)
{
	OK(list_generate(16, put_urgent_last));
	sleep_ms(2500);
	IS(entry_stat(15, OVERRUNS), 0);
	for (unsigned int i = 0; i < 55; i++)
		WITHIN(spacing_us("02", i), 20000, 60000);
}

TEST_F(scan, missed_periods_are_counted_and_starve_nobody)
{
	OK(load(READ(1, HOLDING, 0, 10, EVERY(10)), READ(2, HOLDING, 0, 1),
		READ(3, HOLDING, 0, 1, EVERY(500))));
	sleep_ms(2000);
	WITHIN(entry_stat(0, OVERRUNS) + entry_stat(0, REQUESTS), 190, 205);
	AT_LEAST(count_sent("02") * 16 + 16, count_sent(""));
	AT_LEAST(count_sent("03"), 2);
}

TEST_F(scan, missed_periods_are_not_made_up_for_in_a_burst)
{
	OK(load(READ(1, HOLDING, 0, 1, EVERY(100))));
	OK(bus_switch(RUN, 0));
	sleep_ms(2000);
	mark();
	OK(bus_switch(RUN, 1));
	sleep_ms(500);
	WITHIN(count_sent(""), 5, 6);
}

TEST_F(scan, a_failing_input_is_stale_and_held_or_zeroed)
{
	uint64_t time_ns;

	OK(load(READ(1, HOLDING, 0, 1), READ(1, HOLDING, 1, 1, WITH(ZERO))));
	SOON(entry_is(1, GOOD));
	set_slave(1, .dead = 1);
	SOON(entry_is(0, STALE) && entry_is(1, STALE));
	IS(input_word(0), 1000);
	IS(input_word(2), 0);
	time_ns = entry(0).time_ns;
	sleep_ms(1000);
	IS(entry(0).time_ns, time_ns);
	WITHIN(entry_stat(0, AGE_NS), now_ns() - time_ns - 5000000, now_ns() - time_ns + 5000000);
	set_slave(1);
	SOON(entry_is(0, GOOD) && entry_is(1, GOOD));
	IS(input_word(2), 1001);
}

TEST_F(scan, an_exception_fails_its_entry_alone_and_is_not_retried)
{
	set_slave(1, .hole_start = 5, .hole_count = 1);
	OK(load(READ(1, HOLDING, 5, 1), READ(1, HOLDING, 0, 1)));
	SOON(bus_header().scans > 5);
	IS(entry(0).result, RESULT(EXCEPTION));
	IS(entry(0).exception, 2);
	TRUE(entry_is(1, GOOD) && !entry_is(0, GOOD) && slave_is(1, ONLINE));
	IS(bus_stat(RETRIES), 0);
}

/* Both slaves count their requests, so they agree only at the end of a scan. */
static bool ever_disagree(enum mbrtu_update update)
{
	uint16_t words[2];

	set_slave(1, .counting = 1);
	set_slave(2, .counting = 1);
	OK(bus_set(SET(UPDATE, update)));
	OK(load(READ(1, INPUT, 0, 1), READ(2, INPUT, 0, 1)));
	SOON(input_word(0) > 2);
	return wait_until_ms(pread(bus.fd, words, 4, 0) == 4 && words[0] != words[1], 500);
}

TEST_F(scan, the_image_changes_with_each_reply)
{
	TRUE(ever_disagree(MBRTU_UPDATE_REPLY));
}

TEST_F(scan, the_image_can_change_once_a_scan_instead)
{
	TRUE(!ever_disagree(MBRTU_UPDATE_SCAN));
	AT_LEAST(input_word(0), 15);
}

TEST_F(scan, an_update_once_a_scan_goes_on_beside_a_dead_slave_and_with_periods)
{
	OK(bus_set(SET(UPDATE, MBRTU_UPDATE_SCAN)));
	OK(load(READ(1, HOLDING, 0, 1, EVERY(100)), READ(20, HOLDING, 0, 1)));
	SOON(slave_is(20, OFFLINE));
	hold(1, 0, 77);
	TRUE(wait_until_ms(input_word(0) == 77, 400));
}

TEST_F(scan, joined_entries_share_a_request)
{
	OK(load(READ(1, HOLDING, 10, 2), READ(1, HOLDING, 20, 1, WITH(JOIN), AT(100)),
		READ(3, COIL, 1, 2), READ(3, COIL, 5, 9, WITH(JOIN))));
	SOON(entry_is(3, GOOD));
	SAME(sent_hex("", 0), "01 03 00 0A 00 0B");
	SAME(sent_hex("", 1), "03 01 00 01 00 0D");
	IS(input_word(2), 1011);
	IS(input_word(100), 1020);
	SAME(input_hex(102, 3), "00 92 00");
}

TEST_F(scan, a_joined_read_is_split_at_the_hole)
{
	set_slave(1, .hole_start = 10, .hole_count = 5);
	OK(load(READ(1, HOLDING, 0, 2), READ(1, HOLDING, 3, 2, WITH(JOIN)),
		READ(1, HOLDING, 20, 2, WITH(JOIN)), READ(1, HOLDING, 22, 2, WITH(JOIN))));
	SOON(entry_is(0, GOOD) && entry_is(3, GOOD));
	SAME(input_hex(0, 16), "03 E8 03 E9 03 EB 03 EC 03 FC 03 FD 03 FE 03 FF");
	IS(nl_number(entry_attrs(2), MBRTU_A_ENTRY_SPLIT), 1);
	mark();
	sleep_ms(300);
	IS(count_sent("01 03 00 00 00 05") + count_sent("01 03 00 14 00 04"), count_sent(""));
}

TEST_F(scan, the_neighbours_of_a_missing_register_still_arrive)
{
	set_slave(1, .hole_start = 1, .hole_count = 1);
	OK(load(READ(1, HOLDING, 0, 1, EVERY(5000)),
		READ(1, HOLDING, 1, 1, EVERY(5000), WITH(JOIN)),
		READ(1, HOLDING, 2, 1, EVERY(5000), WITH(JOIN))));
	TRUE(wait_until_ms(entry_is(0, GOOD) && entry_is(2, GOOD), 1000));
	SOON(entry(1).exception == 2);
	TRUE(!entry_is(1, GOOD));
	IS(input_word(4), 1002);
}

TEST_F(scan, other_failures_do_not_split_a_joined_read)
{
	set_slave(1, .exception = 6);
	OK(load(READ(1, HOLDING, 0, 1), READ(1, HOLDING, 9, 1, WITH(JOIN))));
	sleep_ms(200);
	IS(entry(1).exception, 6);
	IS(count_sent("01 03 00 00 00 0A"), count_sent(""));
}

TEST_F(scan, the_same_list_again_changes_nothing)
{
	uint32_t generation;

	OK(load(READ(1, HOLDING, 0, 1, EVERY(5000))));
	SOON(entry_is(0, GOOD));
	generation = bus.info.generation;
	OK(load(READ(1, HOLDING, 0, 1, EVERY(5000))));
	sleep_ms(100);
	IS(entry_stat(0, REQUESTS), 1);
	OK(load(READ(1, HOLDING, 0, 1, EVERY(50))));
	IS(bus.info.generation, generation);
	IS(entry(0).period_ms, 50);
	TRUE(wait_until_ms(count_sent("") > 3, 300));
}

TEST_F(scan, an_identical_entry_keeps_its_value_over_a_swap)
{
	OK(load(READ(1, HOLDING, 0, 1), READ(2, HOLDING, 0, 1)));
	SOON(entry_is(1, GOOD));
	OK(bus_switch(RUN, 0));
	OK(load(READ(2, HOLDING, 1, 1), READ(1, HOLDING, 0, 1)));
	TRUE(entry_is(0, EMPTY));
	SAME(input_hex(0, 4), "00 00 03 E8");
	AT_LEAST(entry_stat(1, REPLIES), 1);
}

TEST_F(scan, a_reply_on_its_way_does_not_land_in_the_new_list)
{
	OK(bus_set(SET(TIMEOUT_US, 5000000)));
	for (unsigned int ms = 30; ms <= 3000; ms *= 10) {
		set_slave(1, .delay_us = ms * 1000);
		mark();
		OK(load(READ(1, HOLDING, ms, 1, EVERY(60000))));
		sent("", 0);
		set_slave(1, .delay_us = 2000000);
		OK(load(READ(1, HOLDING, 7, 1, EVERY(60000))));
		TRUE(wait_until(entry_is(0, GOOD)));
		IS(input_word(0), 1007);
	}
}

TEST_HARNESS_MAIN
