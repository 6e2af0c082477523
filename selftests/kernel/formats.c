// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* Rates, character formats, strict framing and ASCII. */
#include "test.h"

SUITE(formats, start(SET(RETRIES, 0)));

static void use_format(unsigned int baud, const char *name)
{
	OK(load());
	OK(bus_set(SET(BAUD, baud), SET(DATA_BITS, name[0] - '0'), SET(STOP_BITS, name[2] - '0'),
		   SET(PARITY, strchr("NEO", name[1]) - "NEO")));
	mark();
}

/* No request is early, which every test checks; none is late by 100 us either. */
static void expect_prompt_scan(unsigned int baud, const char *name)
{
	use_format(baud, name);
	OK(load(READ(1, HOLDING, 0, 3)));
	for (unsigned int i = 1; i < 4; i++)
		TIMED(sent("", i)->silence_ns - sent("", i)->t35_ns, 0, 100000);
	IS(sent("", 0)->format.baud, baud);
	SAME(sent("", 0)->format.name, name);
	IS(input_word(4), 1002);
	IS(bus_header().errors & ~1, 0);
}

TEST_F(formats, every_rate_keeps_t35)
{
	static const unsigned int rates[] = {
		300, 1200, 9600, 14400, 19200, 28800, 38400, 57600, 115200, 250000, 921600,
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(rates); i++)
		expect_prompt_scan(rates[i], "8E1");
}

TEST_F(formats, every_format_keeps_t35)
{
	static const char * const names[] = { "8E1", "8O1", "8N1", "8N2", "8E2" };

	for (unsigned int i = 0; i < ARRAY_SIZE(names); i++)
		expect_prompt_scan(9600, names[i]);
}

TEST_F(formats, t35_can_be_exact_above_19200_baud)
{
	vline_set_wire(wire, .exact_t35 = 1);
	OK(bus_set(SET(EXACT_T35, 1)));
	expect_prompt_scan(115200, "8E1");
	WITHIN(sent("", 1)->silence_ns, 334000, 434000);
}

TEST_F(formats, the_longest_reply_arrives_at_300_baud_through_a_fifo)
{
	set_port(.delivery = VLINE_FIFO);
	use_format(300, "8E1");
	IS(ask(1, "03 0000 007D").len, 252);
}

TEST_F(formats, the_longest_reply_arrives_at_921600_baud_through_usb)
{
	set_port(.delivery = VLINE_USB);
	use_format(921600, "8E1");
	IS(ask(1, "03 0000 007D").len, 252);
}

TEST_F(formats, a_new_rate_does_not_cut_the_transaction_on_the_line)
{
	OK(load(READ(1, HOLDING, 0, 100)));
	sent("", 1);
	OK(bus_set(SET(BAUD, 9600)));
	sleep_ms(1000);
	IS(bus_header().errors & ~1, 0);
	IS(vline_totals(wire).collisions, 0);
}

static int result_with_gap(unsigned int gap_us)
{
	script("05 03 02 12");
	vline_script_more(wire, gap_us, "34 44 F3");
	return ask(5, "03 0010 0001").result;
}

TEST_F(formats, strict_framing_applies_t15)
{
	IS(result_with_gap(2 * CHAR_US), RESULT(OK));
	OK(bus_set(SET(FRAMING, MBRTU_FRAMING_STRICT)));
	IS(result_with_gap(CHAR_US * 13 / 10), RESULT(OK));
	IS(result_with_gap(CHAR_US * 17 / 10), RESULT(GAP));
	TRUE(result_with_gap(16000) != RESULT(OK));
	use_format(115200, "8E1");
	IS(result_with_gap(650), RESULT(OK));
	IS(result_with_gap(850), RESULT(GAP));
}

SUITE(ascii, start(SET(RETRIES, 0), SET(MODE, MBRTU_MODE_ASCII), SET(DATA_BITS, 7)));

#define REPLY	":110306022B01062A6424\r\n"
#define VALUES	"03 06 02 2B 01 06 2A 64"

static const char *text(const char *s)
{
	return hex(s, strlen(s));
}

static const char *outcome_of(const char *reply)
{
	script(text(reply));
	return outcome(ask(0x11, "03 006B 0003"));
}

TEST_F(ascii, the_frame_of_the_manual_passes_in_each_format)
{
	static const char * const names[] = { "7E1", "7O1", "7N2", "8N1" };

	for (unsigned int i = 0; i < ARRAY_SIZE(names); i++) {
		use_format(9600, names[i]);
		SAME(outcome_of(REPLY), VALUES);
		SAME(vline_frame_hex(sent("", 0)), text(":1103006B00037E\r\n"));
		SAME(sent("", 0)->format.name, names[i]);
	}
}

TEST_F(ascii, a_colon_starts_afresh_and_case_does_not_matter)
{
	SAME(outcome_of("\x7f?:1103" REPLY), VALUES);
	SAME(outcome_of(":110306022b01062a6424\r\n"), VALUES);
	SAME(outcome_of(":1183026A\r\n"), "83 02");
}

TEST_F(ascii, a_damaged_frame_is_never_accepted)
{
	static const char * const wrong[] = {
		":110306022B01062A6425\r\n", ":110306022B01062A642\r\n", ":110306022B01062A6424",
		":110306022B01062A6424\r", ":110306022B0106 2A6424\r\n", "110306022B01062A6424\r\n",
		":110306022B01062A642400\r\n", ":110304022B0106B4\r\n", ":\r\n",
		":120306022B01062A6423\r\n", ":0000110306022B01062A6424\r\n",
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(wrong); i++)
		CHECK(!strncmp(outcome_of(wrong[i]), "result", 6), " took %s", wrong[i]);
	IS(bus_stat(REPLIES), 0);
}

TEST_F(ascii, a_pause_of_most_of_a_second_is_allowed_inside_a_frame)
{
	script(text(":110306022B"));
	vline_script_more(wire, 900000, text("01062A6424\r\n"));
	SAME(outcome(ask(0x11, "03 006B 0003")), VALUES);
}

TEST_F(ascii, the_longest_frames_pass_on_an_echoing_port)
{
	uint8_t adu[253] = { 0x11, 3, 250, [252] = 0x77 };
	struct bytes reply = ascii_frame(adu, sizeof(adu));

	set_port(.echo = 1);
	script(hex(reply.data, reply.len));
	OK(load(READ(0x11, HOLDING, 0, 125, EVERY(9000))));
	SOON(entry_is(0, GOOD));
	IS(input_word(248), 0x77);
	TRUE(bus_is(ECHO));
}

TEST_F(ascii, the_slave_role_answers_in_ascii)
{
	OK(bus_set(SET(ROLE, MBRTU_ROLE_SLAVE)));
	OK(load(ALWAYS(0x11, HOLDING, 0x6b, 3)));
	OK(supply(0, "022B 0106 2A64"));
	vline_inject(wire, 10000, text(":1103006B00037F\r\n"));
	vline_inject(wire, 50000, text(":1103006B00037E\r\n"));
	SAME(vline_frame_hex(sent("", 0)), text(REPLY));
	sleep_ms(100);
	IS(count_sent(""), 1);
}

TEST_HARNESS_MAIN
