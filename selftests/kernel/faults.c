// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* What real lines do to a reply, through each kind of port. Default settings, but no retry. */
#include <sched.h>

#include "test.h"

#define REQUEST	"05 03 00 10 00 01 84 4B "
#define R	"05 03 02 12 34 44 F3 "

FIXTURE(port) {};

FIXTURE_VARIANT(port) {
	enum vline_delivery delivery;
	bool echo;
};

FIXTURE_VARIANT_ADD(port, bytewise) { VLINE_BYTEWISE };
FIXTURE_VARIANT_ADD(port, fifo) { VLINE_FIFO };
FIXTURE_VARIANT_ADD(port, usb) { VLINE_USB };
FIXTURE_VARIANT_ADD(port, echoing_usb) { VLINE_USB, true };

PREPARE(port, (set_port(.delivery = variant->delivery, .echo = variant->echo),
	       start(SET(RETRIES, 0))));

/* Reads the register once a second; the first answer is what was scripted. */
static void scan(void)
{
	OK(load(READ(5, HOLDING, 0x10, 1, EVERY(1000))));
	SOON(!entry_is(0, EMPTY) || entry(0).result);
}

static void expect_value(void)
{
	scan();
	IS(entry(0).result, RESULT(OK));
	IS(input_word(0), 0x1234);
	IS(count_sent(""), 1);
	SAME(hex(sent("", 0)->data, 8), "05 03 00 10 00 01 84 4B");
}

static void expect_error(const char *reply, int result)
{
	script("05 03 02 AB CD crc");
	script(reply);
	scan();
	SOON(entry(0).result);
	IS(entry(0).result, result);
	TRUE(entry_is(0, STALE));
	IS(input_word(0), 0xabcd);
	SOON(entry_is(0, GOOD));
	IS(input_word(0), first_held(5, 0x10));
}

TEST_F(port, a_leading_zero_is_counted_as_noise)
{
	script("00 " R);
	expect_value();
	IS(bus_stat(NOISE), 1);
}

TEST_F(port, a_leading_ff_is_counted_as_noise)
{
	script("FF " R);
	expect_value();
	IS(bus_stat(NOISE), 1);
}

TEST_F(port, noise_that_looks_like_the_start_of_the_reply_is_passed_over)
{
	script("05 03 02 " R);
	expect_value();
}

TEST_F(port, trailing_zeros_leave_the_next_transaction_clean)
{
	/* A port that holds the zeros back hides them from us. */
	may_collide = variant->delivery != VLINE_BYTEWISE;
	script(R "00 00");
	OK(load(READ(5, HOLDING, 0x10, 1, EVERY(1000)), READ(5, HOLDING, 0x20, 1, EVERY(1000))));
	SOON(entry_is(1, GOOD));
	IS(input_word(0), 0x1234);
	IS(input_word(2), first_held(5, 0x20));
	IS(count_sent(""), 2);
	IS(bus_header().errors & ~1, 0);
}

TEST_F(port, an_exception_is_found_between_glitches)
{
	script("00 05 83 02 81 30 00");
	scan();
	IS(entry(0).result, RESULT(EXCEPTION));
	IS(entry(0).exception, 2);
	IS(bus_stat(TIMEOUTS), 0);
}

TEST_F(port, a_copy_of_the_request_is_passed_over)
{
	script(REQUEST R);
	expect_value();
}

TEST_F(port, a_reply_in_pieces_is_put_together)
{
	script("05");
	vline_script_more(wire, 16000, "03 02");
	vline_script_more(wire, 16000, "12 34 44");
	vline_script_more(wire, 16000, "F3");
	expect_value();
}

TEST_F(port, the_late_reply_of_another_slave_is_passed_over)
{
	script("09 03 02 00 07 18 47");
	vline_script_more(wire, 10000, R);
	expect_value();
}

TEST_F(port, that_holds_without_a_gap_between_the_two)
{
	script("09 03 02 00 07 18 47 " R);
	expect_value();
}

TEST_F(port, a_reply_of_the_wrong_length_leaves_the_image_alone)
{
	expect_error("05 03 04 12 34 56 78 C4 C7", RESULT(LENGTH));
}

TEST_F(port, a_reply_that_is_cut_short_leaves_the_image_alone)
{
	expect_error("05 03 02 12 34", RESULT(LENGTH));
}

TEST_F(port, swapped_crc_bytes_are_named)
{
	expect_error("05 03 02 12 34 F3 44", RESULT(CRC_SWAPPED));
	IS(slave_stat(5, CRC_ERRORS), 1);
}

TEST_F(port, a_wrong_crc_leaves_the_image_alone)
{
	expect_error("05 03 02 12 35 44 F3", RESULT(CRC));
	IS(slave_stat(5, CRC_ERRORS), 1);
}

TEST_F(port, a_reply_with_another_function_leaves_the_image_alone)
{
	expect_error("05 04 02 12 34 crc", RESULT(MISMATCH));
}

TEST_F(port, a_reply_from_another_unit_leaves_the_image_alone)
{
	expect_error("06 03 02 12 34 crc", RESULT(TIMEOUT));
}

TEST_F(port, a_late_reply_never_lands_at_the_next_register)
{
	vline_script(wire, 510000, R);
	OK(load(READ(5, HOLDING, 0x10, 1), READ(5, HOLDING, 0x20, 1)));
	NEVER(input_word(2) == 0x1234, 1200);
	IS(input_word(2), first_held(5, 0x20));
	IS(slave_stat(5, LATE), 1);
}

TEST_F(port, endless_bytes_are_reported_and_survived)
{
	may_collide = true;
	OK(load(READ(5, HOLDING, 0x10, 1, EVERY(100))));
	SOON(entry_is(0, GOOD));
	vline_set_wire(wire, .babble = 1);
	TRUE(wait_until_ms(bus_is(LINE_BUSY), 2000));
	SOON(entry_is(0, STALE));
	IS(entry(0).result, RESULT(LINE_BUSY));
	mark();
	IS(ask(5, "06 0010 0001").result, RESULT(LINE_BUSY));
	sleep_ms(300);
	IS(count_sent(""), 0);
	IS(input_word(0), first_held(5, 0x10));

	vline_set_wire(wire);
	SOON(entry_is(0, GOOD) && !bus_is(LINE_BUSY));
	IS(bus_stat(LINE_BUSY), 1);
}

TEST_F(port, a_reply_that_contains_an_exception_is_taken_whole)
{
	script("05 03 06 05 83 02 81 30 00 13 AE");
	SAME(outcome(ask(5, "03 0010 0003")), "03 06 05 83 02 81 30 00");
}

TEST_F(port, that_holds_when_it_pauses_after_the_exception)
{
	script("05 03 06 05 83 02 81 30");
	vline_script_more(wire, 16000, "00 13 AE");
	SAME(outcome(ask(5, "03 0010 0003")), "03 06 05 83 02 81 30 00");
}

TEST_F(port, zeros_do_not_make_a_short_reply_fit)
{
	script(R "00 00");
	TRUE(ask(5, "03 0010 0002").result != RESULT(OK));
}

TEST_F(port, a_vendor_reply_ends_by_silence)
{
	struct mbrtu_request req = request(5, "41 01 02 03");

	req.flags = MBRTU_REQUEST_RAW;
	script("05 41 AA BB CC DD EE crc");
	req = transact(req);
	SAME(outcome(req), "41 AA BB CC DD EE");
	SAME(hex(sent("", 0)->data, 7), "05 41 01 02 03 EC 9D");
	WITHIN(req.time_ns - sent("", 0)->end_ns, 0, 100000000);
}

SUITE(line, start(SET(RETRIES, 0), SET(TIMEOUT_US, 50000)));

TEST_F(line, a_parity_error_never_reaches_the_image_although_the_crc_fits)
{
	OK(load(READ(20, HOLDING, 0x10, 1, EVERY(1000))));
	vline_set_wire(wire, .format = { 19200, "8O1" });
	vline_inject(wire, 10000, "14 03 02 12 34 crc");
	SOON(entry(0).result);
	IS(entry(0).result, RESULT(PARITY));
	IS(input_word(0), 0);
	IS(bus_stat(PARITY_ERRORS), 7);
}

TEST_F(line, two_devices_on_one_address_give_no_value)
{
	set_slave(5, .twin = 1);
	OK(load(READ(5, HOLDING, 0, 4)));
	NEVER(!!entry(0).time_ns, 500);
	AT_LEAST(bus_stat(BAD_CHARS), 1);
}

/* The reply to the first try answers the retry, and the retry's own is still to come. */
TEST_F(line, a_slave_that_is_always_late_never_mixes_up_its_registers)
{
	may_collide = true;
	for (unsigned int retries = 0; retries <= 2; retries++) {
		for (unsigned int ms = 50; ms < 95; ms += 11) {
			OK(bus_set(SET(RETRIES, retries)));
			set_slave(5, .delay_us = ms * 1000);
			OK(load(READ(5, HOLDING, 0x10, 1), READ(5, HOLDING, 0x20, 1)));
			CHECK(!wait_until_ms(input_word(0) == first_held(5, 0x20) ||
					     input_word(2) == first_held(5, 0x10), 700),
			      " mixed up at %u ms with %u retries", ms, retries);
			OK(load());
			sleep_ms(300);
		}
	}
}

/* On one processor, this keeps the tty layer's worker from delivering anything. */
static void hog(unsigned int ms)
{
	uint64_t end = now_ns() + ms * 1000000ULL;

	TRUE(!sched_setscheduler(0, SCHED_FIFO, &(struct sched_param) { 1 }));
	while (now_ns() < end)
		;
	TRUE(!sched_setscheduler(0, SCHED_OTHER, &(struct sched_param) {}));
}

TEST_F(line, a_reply_that_the_tty_layer_holds_back_never_lands_at_the_next_register)
{
	set_slave(5, .delay_us = 20000);
	for (unsigned int guard_ms = 0; guard_ms <= 50; guard_ms += 50) {
		OK(bus_set(SET(RETRIES, 0), SET(GUARD_US, guard_ms * 1000)));
		OK(load(READ(5, HOLDING, 0x10, 1, EVERY(5000)), READ(5, HOLDING, 0x20, 1, EVERY(5000))));
		hog(75 + guard_ms);
		NEVER(input_word(2) == first_held(5, 0x10), 200);
		SOON(input_word(2) == first_held(5, 0x20));
		OK(load());
		sleep_ms(300);
	}
}

TEST_F(line, the_guard_time_can_be_set_and_leaves_the_line_to_others)
{
	OK(bus_set(SET(GUARD_US, 400000)));
	script("06 03 02 0000 crc");
	vline_script(wire, 300000, R);
	may_collide = true;
	OK(load(READ(5, HOLDING, 0x10, 1), READ(5, HOLDING, 0x20, 1),
		READ(6, HOLDING, 0, 1, EVERY(100))));
	WITHIN(sent("05 03 00 20", 0)->start_ns - sent("05", 0)->end_ns, 450000000, 600000000);
	AT_LEAST(count_sent("06"), 4);
}

TEST_F(line, a_request_waits_for_t35_after_any_byte)
{
	for (unsigned int i = 0; i < 15; i++)
		vline_inject(wire, i * (CHAR_US + 1200), "55");
	sleep_ms(2);
	IS(ask(5, "03 0010 0001").result, RESULT(OK));
	TIMED(sent("", 0)->silence_ns / 1000, T35_US, T35_US + 200);
}

TEST_F(line, the_requests_of_a_second_master_are_counted)
{
	vline_master(wire, 3, 1, "02 03 0000 0001");
	SOON(!vline_totals(wire).master_left);
	sleep_ms(100);
	IS(bus_stat(FOREIGN), 3);
}

TEST_HARNESS_MAIN
