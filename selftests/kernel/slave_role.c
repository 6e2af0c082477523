// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* The kernel as units 20 and 21, on a line with other slaves. */
#include "test.h"

static void prepare(void)
{
	start(SET(ROLE, MBRTU_ROLE_SLAVE), SET(ECHO, MBRTU_ECHO_NO), SET(TIMEOUT_US, 200000));
	OK(load(READ(20, HOLDING, 0, 4), READ(20, COIL, 0x13, 10), READ(20, COIL, 0x1d, 3),
		READ(21, HOLDING, 0, 200),
		ALWAYS(20, HOLDING, 4, 2, SAFE("\x5a\xfe\x5a\xfe")), ALWAYS(20, INPUT, 65535, 1),
		ALWAYS(20, DISCRETE, 0xc4, 22), ALWAYS(20, INPUT, 0, 1)));
	OK(supply(0, "022B 0106  0101  AC DB 35"));
}

SUITE(slave_role, prepare());

/* What the bus sends after those bytes: unit and PDU, or "". */
static const char *answer_to_bytes(const char *bytes)
{
	unsigned int len = unhex(bytes).len;

	mark();
	vline_inject(wire, 5000, bytes);
	if (!wait_until_ms(count_sent(""), 250 + len * CHAR_US / 1000))
		return "";
	return sent_hex("", 0);
}

#define ANSWERS(request, reply)	SAME(answer_to_bytes(request " crc"), reply)

TEST_F(slave_role, reads_are_served_from_the_outputs)
{
	ANSWERS("14 03 0004 0002", "14 03 04 02 2B 01 06");
	ANSWERS("14 04 FFFF 0001", "14 04 02 01 01");
	ANSWERS("14 02 00C4 0016", "14 02 03 AC DB 35");
	ANSWERS("14 02 00C7 0009", "14 02 02 75 01");
}

TEST_F(slave_role, writes_land_in_the_inputs_and_can_be_read_back)
{
	TRUE(entry_is(0, EMPTY));
	ANSWERS("14 10 0000 0003 06 0105 0A10 0001", "14 10 00 00 00 03");
	ANSWERS("14 06 0003 039E", "14 06 00 03 03 9E");
	ANSWERS("14 0F 0013 000A 02 CD 00", "14 0F 00 13 00 0A");
	ANSWERS("14 05 001C FF00", "14 05 00 1C FF 00");
	IS(polled(bus.fd, 0), POLLIN);
	SAME(input_hex(0, 10), "01 05 0A 10 00 01 03 9E CD 02");
	TRUE(entry_is(0, GOOD));
	ANSWERS("14 01 0013 000A", "14 01 02 CD 02");
}

TEST_F(slave_role, a_request_may_span_entries)
{
	ANSWERS("14 06 0003 0007", "14 06 00 03 00 07");
	ANSWERS("14 03 0003 0002", "14 03 04 00 07 02 2B");
	ANSWERS("14 0F 001B 0004 01 0D", "14 0F 00 1B 00 04");
	SAME(input_hex(8, 3), "00 01 03");
	ANSWERS("14 01 001B 0005", "14 01 01 0D");
}

TEST_F(slave_role, a_mask_write_and_a_write_before_a_read_work)
{
	ANSWERS("14 06 0001 0012", "14 06 00 01 00 12");
	ANSWERS("14 16 0001 00F2 0025", "14 16 00 01 00 F2 00 25");
	ANSWERS("14 17 0001 0002 0002 0001 02 BEEF", "14 17 04 00 17 BE EF");
}

TEST_F(slave_role, the_longest_frames_are_served)
{
	uint8_t write[7 + 246] = { 21, 16, 0, 0, 0, 123, 246, [252] = 0x77 };

	SAME(answer_to_bytes(fmt("%s crc", hex(write, sizeof(write)))), "15 10 00 00 00 7B");
	IS(unhex(answer_to_bytes("15 03 0000 007D crc")).data[3 + 245], 0x77);
}

TEST_F(slave_role, exceptions_follow_the_specification)
{
	ANSWERS("14 41 00", "14 C1 01");
	ANSWERS("14 11", "14 91 01");
	ANSWERS("14 01 04A1 0001", "14 81 02");
	ANSWERS("14 03 0005 0002", "14 83 02");
	ANSWERS("14 04 FFFF 0002", "14 84 02");
	ANSWERS("14 06 0004 0001", "14 86 02");
	ANSWERS("14 03 0000 0000", "14 83 03");
	ANSWERS("14 03 F000 007E", "14 83 03");
	ANSWERS("14 01 0000 07D1", "14 81 03");
	ANSWERS("14 05 0013 1234", "14 85 03");
	ANSWERS("14 10 0000 0002 02 0001", "14 90 03");
	ANSWERS("14 04 0000 0001", "14 84 04");
	ANSWERS("14 08 0063 0000", "14 88 01");
}

TEST_F(slave_role, a_refused_write_changes_nothing)
{
	ANSWERS("14 10 0003 0002 04 1111 2222", "14 90 02");
	ANSWERS("14 17 0100 0001 0000 0001 02 3333", "14 97 02");
	OK(bus_switch(WRITES, 0));
	ANSWERS("14 06 0000 4444", "14 86 04");
	SAME(input_hex(0, 8), "00 00 00 00 00 00 00 00");
}

TEST_F(slave_role, a_broadcast_reaches_every_unit_and_gets_no_answer)
{
	ANSWERS("00 06 0001 0042", "");
	IS(input_word(2), 0x42);
	IS(input_word(11 + 2), 0x42);
	ANSWERS("00 03 0004 0001", "");
	ANSWERS("00 41", "");
}

TEST_F(slave_role, it_is_silent_for_others_for_damage_and_when_stopped)
{
	ANSWERS("16 03 0004 0001", "");
	SAME(answer_to_bytes("14 06 0000 0001 0000"), "");
	ANSWERS("14 83 02", "");
	OK(bus_switch(RUN, 0));
	ANSWERS("14 06 0000 0001", "");
	IS(input_word(0), 0);
	IS(submit(bus.fd, request(1, "03 0000 0001")), -EOPNOTSUPP);
}

TEST_F(slave_role, a_request_inside_another_frame_is_not_obeyed)
{
	const char *inner = hex(unhex("14 06 0000 0001 crc").data, 8);

	SAME(answer_to_bytes(fmt("01 10 0000 0004 08 %s crc", inner)), "");
	SAME(answer_to_bytes("01 03 0000 0004 crc"), "");
	IS(input_word(0), 0);
}

TEST_F(slave_role, a_request_inside_a_damaged_frame_is_not_obeyed)
{
	const char *inner = hex(unhex("14 06 0000 0001 crc").data, 8);

	SAME(answer_to_bytes(fmt("01 10 0000 0006 0C 1111 %s 2222 0000", inner)), "");
	IS(input_word(0), 0);
}

TEST_F(slave_role, glitches_and_pieces_do_not_hide_a_request)
{
	SAME(answer_to_bytes("00 14 03 0004 0001 C70E 00"), "14 03 02 02 2B");
	mark();
	vline_inject(wire, 5000, "14 03 00");
	vline_inject(wire, 21000, "04 0001 C70E");
	SAME(sent_hex("", 0), "14 03 02 02 2B");
}

TEST_F(slave_role, it_answers_promptly_between_the_replies_of_others)
{
	set_slave(19);
	vline_master(wire, 90, 3, "13 03 0000 0004");
	SOON(!vline_totals(wire).master_left);
	IS(vline_totals(wire).master_replies, 90);
	IS(count_sent(""), 60);
	for (unsigned int i = 0; i < 60; i++)
		TIMED(sent("", i)->silence_ns - sent("", i)->t35_ns, 0, 100000);
	IS(slave_stat(20, REQUESTS), 30);
	IS(bus_stat(FOREIGN), 30);
	IS(bus_stat(NOISE), 0);
}

TEST_F(slave_role, it_misses_no_request_behind_a_fifo_or_usb)
{
	set_slave(19);
	for (int delivery = VLINE_FIFO; delivery <= VLINE_USB; delivery++) {
		set_port(.delivery = delivery);
		vline_master(wire, 40, 4, "12 03 0000 0004");
		SOON(!vline_totals(wire).master_left);
		IS(vline_totals(wire).master_replies, 30 * delivery);
	}
}

TEST_F(slave_role, the_diagnostic_counters_count)
{
	ANSWERS("14 08 000A 0000", "14 08 00 0A 00 00");
	ANSWERS("14 03 0004 0001", "14 03 02 02 2B");
	ANSWERS("14 03 0100 0001", "14 83 02");
	ANSWERS("16 03 0000 0001", "");
	ANSWERS("00 06 0000 0001", "");
	SAME(answer_to_bytes("14 03 0004 0001 FFFF"), "");
	ANSWERS("14 08 000B 0000", "14 08 00 0B 00 05");
	ANSWERS("14 08 000C 0000", "14 08 00 0C 00 01");
	ANSWERS("14 08 000D 0000", "14 08 00 0D 00 01");
	ANSWERS("14 08 000E 0000", "14 08 00 0E 00 07");
	ANSWERS("14 08 000F 0000", "14 08 00 0F 00 01");
	ANSWERS("14 08 0011 0000", "14 08 00 11 00 00");
	ANSWERS("14 08 0000 A537", "14 08 00 00 A5 37");
}

TEST_F(slave_role, the_event_counter_counts_completed_requests)
{
	ANSWERS("14 0B", "14 0B 00 00 00 00");
	ANSWERS("14 03 0004 0001", "14 03 02 02 2B");
	ANSWERS("14 03 0100 0001", "14 83 02");
	ANSWERS("14 0B", "14 0B 00 00 00 01");
	TRUE(!strncmp(answer_to_bytes("14 0C crc") + 8, " 00 00 00 01", 12));
}

TEST_F(slave_role, listen_only_mode_lasts_until_a_restart)
{
	ANSWERS("14 08 0004 0000", "");
	ANSWERS("14 06 0000 0001", "");
	ANSWERS("15 03 0000 0001", "15 03 02 00 00");
	ANSWERS("14 08 0001 0000", "");
	ANSWERS("14 03 0000 0001", "14 03 02 00 00");
}

TEST_F(slave_role, the_watchdog_withdraws_the_outputs_or_shows_their_safe_values)
{
	OK(act(bus.fd, TRIP));
	ANSWERS("14 03 0004 0001", "14 83 04");
	OK(bus_set(SET(WATCHDOG_ACTION, MBRTU_WATCHDOG_SAFE), SET(WATCHDOG_MS, 100)));
	OK(supply(0, "0001 0002 0003"));
	SOON(bus_is(WATCHDOG));
	ANSWERS("14 03 0004 0001", "14 03 02 5A FE");
	ANSWERS("14 04 FFFF 0001", "14 84 04");
}

static int answer(int fd, struct mbrtu_request asked, const char *pdu)
{
	struct mbrtu_request reply = request(asked.unit, pdu);

	reply.id = asked.id;
	return sys(ioctl(fd, MBRTU_IOC_ANSWER, &reply));
}

TEST_F(slave_role, other_functions_go_to_one_program)
{
	int fd = bus_open(O_RDWR);
	struct mbrtu_request asked;

	OK(act(fd, SERVE));
	IS(act(bus.fd, SERVE), -EBUSY);
	vline_inject(wire, 5000, "15 41 01 02 03 crc");
	asked = reap(fd);
	IS(asked.unit, 21);
	SAME(hex(asked.pdu, asked.len), "41 01 02 03");
	TRUE(answer(bus.fd, asked, "41 00") < 0);
	OK(answer(fd, asked, "41 AA"));
	SAME(sent_hex("", 0), "15 41 AA");
	TRUE(answer(fd, asked, "41 AA") < 0);
	ANSWERS("14 03 0004 0001", "14 03 02 02 2B");
	close(fd);
	ANSWERS("15 41 01", "15 C1 01");
}

TEST_F(slave_role, an_answer_that_comes_too_late_is_not_sent)
{
	struct mbrtu_request asked;

	OK(act(bus.fd, SERVE));
	vline_inject(wire, 5000, "14 11 crc");
	asked = reap(bus.fd);
	sleep_ms(210);
	IS(answer(bus.fd, asked, "11 01 00"), -ETIME);

	vline_inject(wire, 5000, "14 11 crc");
	asked = reap(bus.fd);
	vline_inject(wire, 5000, "16 03 0000 0001 crc");
	sleep_ms(50);
	IS(answer(bus.fd, asked, "11 01 00"), -ETIME);
	sleep_ms(50);
	IS(count_sent(""), 0);
}

TEST_F(slave_role, entries_of_one_table_may_not_overlap)
{
	REFUSED(load(READ(20, HOLDING, 0, 4), ALWAYS(20, HOLDING, 3, 1)), "entry 1");
}

TEST_HARNESS_MAIN
