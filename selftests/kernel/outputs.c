// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* No unasked write: when outputs are sent, and above all when they are not. */
#include "test.h"

#define send(offset, bytes)	supply_with(offset, bytes, NULL, MBRTU_OUTPUT_SEND)
#define RESEND			OWN(FLAGS, MBRTU_SLAVE_F_RESEND)
#define identity_is(unit, what)	(slave(unit).identity == MBRTU_IDENTITY_##what)

SUITE(outputs, start(SET(TIMEOUT_US, 50000), SET(ECHO, MBRTU_ECHO_NO)));

static void expect_no_write(void)
{
	mark();
	sleep_ms(1500);
	IS(count_writes(), 0);
}

static void lose_slave(unsigned int unit)
{
	set_slave(unit, .dead = 1);
	SOON(slave_is(unit, OFFLINE));
}

static void regain_slave(unsigned int unit)
{
	mark();
	set_slave(unit);
	SOON(slave_is(unit, ONLINE));
	sleep_ms(1000);
}

TEST_F(outputs, nothing_is_written_before_it_is_supplied)
{
	OK(load(ON_CHANGE(1, HOLDING, 0, 2), ALWAYS(1, HOLDING, 2, 1), ONCE(1, COIL, 0, 1),
		ALWAYS(0, HOLDING, 9, 1, SAFE("\0\0"))));
	OK(bus_act(RESTART));
	OK(bus_do(BUS_DETACH));
	OK(bus_attach(TTY));
	sleep_ms(3000);
	IS(count_writes(), 0);
	TRUE(entry_is(0, EMPTY));
}

TEST_F(outputs, an_entry_waits_for_its_last_bit)
{
	OK(load(ALWAYS(1, HOLDING, 0, 2)));
	OK(supply(0, "1122 33"));
	OK(supply_with(3, "44", "7F", 0));
	expect_no_write();
	TRUE(entry_is(0, EMPTY));
	OK(supply_with(3, "FF", "80", 0));
	SAME(sent_hex("", 0), "01 10 00 00 00 02 04 11 22 33 C4");
}

TEST_F(outputs, coils_need_no_padding_bits_and_send_none)
{
	OK(load(ON_CHANGE(1, COIL, 0x13, 10), ON_CHANGE(2, COIL, 0, 1)));
	OK(supply_with(0, "CD FC", "FF 03", 0));
	SAME(sent_hex("", 0), "01 0F 00 13 00 0A 02 CD 00");
	OK(supply(0, "CD FC FE"));
	SAME(sent_hex("", 1), "02 05 00 00 00 00");
	sleep_ms(20);
	expect_no_write();
}

TEST_F(outputs, a_change_is_sent_once_and_zero_is_a_value)
{
	OK(load(ON_CHANGE(1, HOLDING, 0, 1), ON_CHANGE(1, HOLDING, 1, 1)));
	OK(supply(0, "0000 0005"));
	SOON(entry_is(0, GOOD) && entry_is(1, GOOD));
	IS(held(1, 0), 0);
	OK(supply(0, "0000 0005"));
	expect_no_write();
	OK(supply(0, "0000 0006"));
	sleep_ms(500);
	IS(count_writes(), 1);
	IS(held(1, 1), 6);
	SAME(output_hex(0, 4), "00 00 00 06");
}

TEST_F(outputs, a_change_during_the_write_is_not_lost)
{
	set_slave(1, .delay_us = 30000);
	OK(load(ON_CHANGE(1, HOLDING, 0, 1)));
	OK(supply(0, "0001"));
	sent("", 0);
	OK(supply(0, "0002"));
	SOON(entry_is(0, GOOD));
	IS(held(1, 0), 2);
}

TEST_F(outputs, a_period_limits_changes_and_the_last_one_arrives)
{
	OK(load(ON_CHANGE(1, HOLDING, 0, 1, EVERY(200))));
	for (unsigned int i = 1; i <= 100; i++) {
		OK(supply(0, fmt("%04X", i)));
		sleep_ms(10);
	}
	SOON(held(1, 0) == 100);
	WITHIN(count_writes(), 5, 7);
}

TEST_F(outputs, an_always_entry_is_sent_every_period)
{
	OK(load(ALWAYS(1, HOLDING, 0, 1, EVERY(100))));
	OK(supply(0, "0001"));
	sleep_ms(1050);
	WITHIN(count_writes(), 10, 11);
}

TEST_F(outputs, a_once_entry_is_sent_once_unless_asked_again)
{
	OK(load(ONCE(1, HOLDING, 0, 1)));
	OK(supply(0, "0001"));
	SOON(entry_is(0, GOOD));
	OK(supply(0, "0002"));
	OK(bus_act(RESTART));
	OK(load(ONCE(1, HOLDING, 0, 1), READ(2, HOLDING, 0, 1)));
	sleep_ms(500);
	IS(count_writes(), 1);
	OK(send(0, "0003"));
	SOON(held(1, 0) == 3);
}

TEST_F(outputs, a_once_entry_is_neither_retried_nor_resent)
{
	OK(load(SLAVE(1, RESEND), ONCE(1, HOLDING, 0, 1), READ(1, HOLDING, 5, 1, EVERY(1000))));
	SOON(entry_is(1, GOOD));
	script("");
	OK(supply(0, "0001"));
	sleep_ms(1500);
	IS(count_writes(), 1);
	lose_slave(1);
	regain_slave(1);
	IS(count_writes(), 0);
}

TEST_F(outputs, a_failed_change_stays_pending_while_its_slave_is_online)
{
	set_slave(1, .exception = 6);
	OK(load(ON_CHANGE(1, HOLDING, 0, 1)));
	OK(supply(0, "0001"));
	SOON(entry_is(0, FAILED));
	WITHIN(spacing_us("01 06", 1), 250000, 290000);
	set_slave(1);
	SOON(entry_is(0, GOOD));
	IS(held(1, 0), 1);
}

TEST_F(outputs, a_slave_that_returns_gets_no_old_change)
{
	OK(load(ON_CHANGE(1, HOLDING, 0, 1), ON_CHANGE(1, HOLDING, 1, 1),
		ON_CHANGE(1, HOLDING, 2, 1), READ(1, HOLDING, 9, 1, EVERY(500))));
	OK(supply(0, "0001"));
	SOON(entry_is(0, GOOD));
	set_slave(1, .dead = 1);
	OK(supply(2, "0002"));
	lose_slave(1);
	OK(supply(4, "0003"));
	regain_slave(1);
	IS(count_writes(), 0);
	TRUE(entry_is(1, DROPPED) && entry_is(2, DROPPED));

	OK(supply(2, "0002"));
	SOON(held(1, 1) == 2);
	IS(held(1, 2), 1002);
}

TEST_F(outputs, a_port_that_returns_brings_no_old_change)
{
	OK(load(ON_CHANGE(1, HOLDING, 0, 1), READ(1, HOLDING, 9, 1, EVERY(500))));
	OK(bus_do(BUS_DETACH));
	OK(supply(0, "0001"));
	OK(bus_attach(TTY));
	regain_slave(1);
	IS(count_writes(), 0);
}

TEST_F(outputs, an_always_entry_goes_on_after_a_probe_that_reads)
{
	OK(load(ALWAYS(1, HOLDING, 0, 1, EVERY(100)), READ(1, HOLDING, 9, 1, EVERY(500))));
	OK(supply(0, "0001"));
	lose_slave(1);
	expect_no_write();
	regain_slave(1);
	AT_LEAST(count_writes(), 9);
}

TEST_F(outputs, resending_is_opt_in_and_follows_the_identity_check)
{
	OK(load(SLAVE(1, RESEND, IDENTITY(7, 1007)), ON_CHANGE(1, HOLDING, 0, 1),
		READ(1, HOLDING, 9, 1, EVERY(500))));
	OK(supply(0, "0001"));
	SOON(entry_is(0, GOOD));
	lose_slave(1);
	regain_slave(1);
	IS(count_writes(), 1);
	TRUE(sent("01 03 00 07", 0)->number < sent("01 06", 0)->number);

	lose_slave(1);
	hold(1, 7, 99);
	regain_slave(1);
	IS(count_writes(), 0);
}

TEST_F(outputs, nothing_is_resent_after_the_watchdog_has_fired)
{
	OK(load(SLAVE(1, RESEND), ON_CHANGE(1, HOLDING, 0, 1), READ(1, HOLDING, 9, 1, EVERY(500))));
	for (int action = MBRTU_WATCHDOG_STOP; action <= MBRTU_WATCHDOG_SAFE; action++) {
		OK(bus_set(SET(WATCHDOG_ACTION, action)));
		OK(supply(0, fmt("%04X", action)));
		SOON(entry_is(0, GOOD));
		lose_slave(1);
		OK(act(bus.fd, TRIP));
		regain_slave(1);
		CHECK(!count_writes(), " resent under action %d", action);
	}
}

TEST_F(outputs, a_wrong_identity_holds_back_every_write_but_no_read)
{
	OK(load(SLAVE(1, IDENTITY(7, 4711)), ALWAYS(1, HOLDING, 0, 1),
		READ(1, HOLDING, 9, 1, EVERY(100)), ALWAYS(0, HOLDING, 20, 1)));
	OK(supply(0, "0001 0002"));
	IS(ask(1, "06 0001 0001").result, RESULT(IDENTITY));
	IS(ask(1, "41").result, RESULT(IDENTITY));
	IS(ask(0, "06 0001 0001").result, RESULT(IDENTITY));
	IS(send(0, "0001"), -EKEYREJECTED);
	sleep_ms(1500);
	IS(count_sent("01 03"), count_sent(""));
	TRUE(identity_is(1, WRONG) && entry_is(1, GOOD));
	IS(nl_number(slave_attrs(1), MBRTU_A_SLAVE_IDENTITY_SEEN), 1007);

	hold(1, 7, 4711);
	SOON(held(1, 0) == 1 && identity_is(1, OK));
}

TEST_F(outputs, an_identity_that_changes_stops_the_writes)
{
	OK(load(SLAVE(1, IDENTITY(7, 1507), U8(MBRTU_A_SLAVE_IDENTITY_TABLE, INPUT),
		      OWN(IDENTITY_PERIOD_MS, 200)), ALWAYS(1, HOLDING, 0, 1)));
	OK(supply(0, "0001"));
	SOON(entry_is(0, GOOD));
	vline_put(wire, 1, VLINE_INPUT, 7, 0);
	TRUE(wait_until_ms(identity_is(1, WRONG), 250));
	expect_no_write();
}

TEST_F(outputs, an_identity_that_cannot_be_read_has_not_passed)
{
	set_slave(1, .hole_start = 7, .hole_count = 1);
	OK(load(SLAVE(1, IDENTITY(7, 1007)), SLAVE(20, IDENTITY(7, 7)), ALWAYS(1, HOLDING, 0, 1)));
	OK(supply(0, "0001"));
	IS(ask(1, "06 0001 0001").tries, 0);
	IS(ask(20, "06 0001 0001").tries, 0);
	IS(count_writes(), 0);
}

TEST_F(outputs, a_request_waits_for_the_check_which_a_stopped_scan_does_not_make)
{
	OK(bus_switch(RUN, 0));
	OK(load(SLAVE(1, IDENTITY(7, 1007))));
	IS(ask(1, "06 0001 0001").result, RESULT(IDENTITY));
	OK(bus_switch(RUN, 1));
	IS(ask(1, "06 0001 0001").result, RESULT(OK));
	SAME(sent_hex("", 0), "01 03 00 07 00 01");
}

TEST_F(outputs, a_new_expected_identity_is_checked_before_the_next_write)
{
	OK(load(SLAVE(1, IDENTITY(7, 1007)), ALWAYS(1, HOLDING, 0, 1)));
	OK(supply(0, "0001"));
	SOON(entry_is(0, GOOD));
	OK(load(SLAVE(1, IDENTITY(7, 4711)), ALWAYS(1, HOLDING, 0, 1)));
	expect_no_write();
}

TEST_F(outputs, only_an_identical_entry_keeps_its_output_over_a_swap)
{
	OK(load(ALWAYS(1, HOLDING, 0, 1), ALWAYS(2, HOLDING, 0, 1), ALWAYS(3, HOLDING, 0, 1),
		ON_CHANGE(4, HOLDING, 0, 1), ON_CHANGE(5, HOLDING, 0, 1)));
	OK(supply(0, "0001 0002 0003 0004 0005"));
	SOON(entry_is(3, GOOD) && entry_is(4, GOOD));
	OK(load(ALWAYS(2, HOLDING, 1, 1), ALWAYS(1, HOLDING, 0, 1), ALWAYS(3, HOLDING, 0, 2),
		ALWAYS(4, HOLDING, 0, 1), ON_CHANGE(5, HOLDING, 0, 1), ALWAYS(6, HOLDING, 0, 1)));
	mark();
	sleep_ms(500);
	AT_LEAST(count_sent("01 06 00 00 00 01"), 10);
	IS(count_sent("01 06 00 00 00 01"), count_writes());
}

TEST_F(outputs, sending_at_once_is_refused_whole_if_it_cannot_be_done)
{
	OK(load(ON_CHANGE(1, HOLDING, 0, 2), ON_CHANGE(20, HOLDING, 0, 1),
		READ(20, HOLDING, 0, 1)));
	IS(send(0, "0001"), -ENODATA);
	SOON(slave_is(20, OFFLINE));
	IS(send(0, "0001 0002 0003"), -EHOSTDOWN);
	OK(bus_switch(WRITES, 0));
	IS(send(0, "0001 0002"), -ESHUTDOWN);
	OK(bus_switch(WRITES, 1));
	SAME(output_hex(0, 6), "00 00 00 00 00 00");
	IS(count_writes(), 0);

	for (unsigned int i = 1; i <= 2; i++) {
		OK(send(0, "0001 0002"));
		SOON(!entry_is(0, PENDING));
		IS(count_writes(), i);
	}
}

TEST_F(outputs, the_time_of_a_write_is_published_but_not_of_a_repeat)
{
	uint64_t write_ns;

	OK(load(ALWAYS(1, HOLDING, 0, 1)));
	IS(ask(2, "03 0000 0001").result, RESULT(OK));
	IS(slave(2).write_ns, 0);
	IS(ask(2, "06 0000 0001").result, RESULT(OK));
	WITHIN(slave(2).write_ns, sent("02 06", 0)->start_ns - 1000000, now_ns());
	OK(supply(0, "0001"));
	SOON(entry_is(0, GOOD));
	write_ns = slave(1).write_ns;
	TRUE(write_ns);
	sleep_ms(200);
	IS(slave(1).write_ns, write_ns);
}

TEST_HARNESS_MAIN
