// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* A two-wire adapter hears itself, and some requests are valid replies to themselves. */
#include "test.h"

FIXTURE(echoing) {};

FIXTURE_VARIANT(echoing) {
	enum mbrtu_echo setting;
	enum vline_delivery delivery;
};

FIXTURE_VARIANT_ADD(echoing, told) { MBRTU_ECHO_YES, VLINE_BYTEWISE };
FIXTURE_VARIANT_ADD(echoing, untold) { MBRTU_ECHO_AUTO, VLINE_BYTEWISE };
FIXTURE_VARIANT_ADD(echoing, untold_fifo) { MBRTU_ECHO_AUTO, VLINE_FIFO };
FIXTURE_VARIANT_ADD(echoing, untold_usb) { MBRTU_ECHO_AUTO, VLINE_USB };

PREPARE(echoing, (set_port(.echo = 1, .delivery = variant->delivery),
		  start(SET(RETRIES, 0), SET(ECHO, variant->setting), SET(TIMEOUT_US, 100000))));

TEST_F(echoing, a_coil_request_does_not_answer_itself)
{
	set_slave(5, .dead = 1);
	TRUE(ask(5, "01 0300 0018").result != RESULT(OK));
	SAME(hex(sent("05 01", 0)->data, 8), "05 01 03 00 00 18 3D C0");
	set_slave(5);
	SAME(outcome(ask(5, "01 0300 0018")), "01 03 92 24 49");
}

TEST_F(echoing, seven_bytes_of_a_request_do_not_answer_it)
{
	set_slave(5, .dead = 1);
	TRUE(ask(5, "03 02E1 0001").result != RESULT(OK));
	SAME(hex(sent("05 03 02", 0)->data, 8), "05 03 02 E1 00 01 D4 00");
}

TEST_F(echoing, the_reply_after_those_seven_bytes_is_found)
{
	hold(5, 0x2e1, 0x1234);
	SAME(outcome(ask(5, "03 02E1 0001")), "03 02 12 34");
}

TEST_F(echoing, a_dead_slave_does_not_look_alive)
{
	set_slave(5, .dead = 1);
	OK(load(ALWAYS(5, HOLDING, 0x10, 1), ALWAYS(5, COIL, 0, 1)));
	OK(supply(0, "002A 01"));
	NEVER(slave_is(5, ONLINE) || entry_is(0, GOOD) || entry_is(1, GOOD), 2000);
	TRUE(slave_is(5, OFFLINE));
	TRUE(ask(5, "06 0010 002A").result != RESULT(OK));
}

TEST_F(echoing, an_exception_after_the_echo_of_a_write_is_the_reply)
{
	set_slave(5, .exception = 3);
	SAME(outcome(ask(5, "06 0010 002A")), "86 03");
	IS(count_sent("05 06 00 10 00 2A 08 54"), 1);
}

TEST_F(echoing, a_write_is_confirmed_by_the_second_copy_and_sent_once)
{
	SAME(outcome(ask(5, "06 0010 002A")), "06 00 10 00 2A");
	IS(vline_slave(wire, 5).writes, 1);
	IS(bus_stat(ECHOES), 1);
}

TEST_F(echoing, a_scan_runs_without_errors_or_noise)
{
	char outputs[247] = { 1 };

	OK(load(READ(1, HOLDING, 0, 125), READ(2, COIL, 0, 9), ALWAYS(3, HOLDING, 0, 123),
		ALWAYS(4, COIL, 0, 1)));
	IS(pwrite(bus.fd, outputs, sizeof(outputs), 0), sizeof(outputs));
	SOON(bus_header().scans > 3);
	IS(bus_header().errors & ~1, 0);
	IS(bus_stat(NOISE), 0);
	TRUE(bus_is(ECHO));
	IS(held(3, 0), 0x100);
}

TEST_F(echoing, the_slave_role_does_not_obey_its_own_reply)
{
	OK(bus_set(SET(ROLE, MBRTU_ROLE_SLAVE)));
	OK(load(READ(20, HOLDING, 0, 1)));
	/* This port is as slow as USB without being on it, so only a read can show its echo. */
	if (variant->delivery == VLINE_USB)
		vline_inject(wire, 10000, "14 03 0000 0001 crc");
	vline_inject(wire, 100000, "14 06 0000 002A crc");
	sleep_ms(500);
	IS(count_writes(), 1);
	IS(input_word(0), 42);
}

SUITE(silent, start(SET(RETRIES, 0), SET(TIMEOUT_US, 100000)));

TEST_F(silent, a_first_write_is_confirmed_and_sent_once)
{
	SAME(outcome(ask(5, "06 0010 002A")), "06 00 10 00 2A");
	IS(count_writes(), 1);
	TRUE(!bus_is(ECHO));
}

TEST_F(silent, once_learnt_a_write_takes_one_transaction_and_no_timeout)
{
	struct mbrtu_request req;

	IS(ask(5, "03 0010 0001").result, RESULT(OK));
	mark();
	req = ask(5, "06 0010 002A");
	IS(req.result, RESULT(OK));
	IS(count_sent(""), 1);
	WITHIN(req.time_ns - sent("", 0)->end_ns, 0, 10000000);
}

TEST_F(silent, told_so_the_first_write_needs_no_other_request)
{
	OK(bus_set(SET(ECHO, MBRTU_ECHO_NO)));
	IS(ask(5, "05 0010 FF00").result, RESULT(OK));
	IS(count_sent(""), 1);
}

TEST_F(silent, a_reply_that_equals_the_request_is_accepted)
{
	IS(ask(5, "03 0010 0001").result, RESULT(OK));
	script("05 01 03 00 00 18 3D C0");
	SAME(outcome(ask(5, "01 0300 0018")), "01 03 00 00 18");
	script("05 03 02 E1 00 01 D4");
	SAME(outcome(ask(5, "03 02E1 0001")), "03 02 E1 00");
}

TEST_F(silent, a_promised_echo_that_does_not_come_is_named)
{
	OK(bus_set(SET(ECHO, MBRTU_ECHO_YES)));
	set_slave(5, .dead = 1);
	IS(ask(5, "03 0010 0001").result, RESULT(ECHO));
}

TEST_F(silent, what_was_learnt_is_forgotten_with_the_port)
{
	IS(ask(5, "03 0010 0001").result, RESULT(OK));
	OK(bus_do(BUS_DETACH));
	set_port(.echo = 1);
	set_slave(5, .dead = 1);
	OK(bus_attach(TTY));
	TRUE(ask(5, "06 0010 002A").result != RESULT(OK));
}

TEST_F(silent, one_damaged_echo_does_not_teach_that_there_is_none)
{
	/* The echo, with a wrong bit, and then the reply */
	vline_script(wire, 1, "05 03 00 10 00 01 84 4A");
	vline_script_more(wire, T35_US, "05 03 02 12 34 44 F3");
	IS(ask(5, "03 0010 0001").result, RESULT(OK));
	set_port(.echo = 1);
	set_slave(5, .dead = 1);
	TRUE(ask(5, "06 0010 002A").result != RESULT(OK));
}

TEST_HARNESS_MAIN
