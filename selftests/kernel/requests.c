// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12 6.12-rt
/* One-off requests: every function code, retries, queues, and sharing the line. */
#include "test.h"

SUITE(requests, start(SET(TIMEOUT_US, 50000), SET(ECHO, MBRTU_ECHO_NO)));

static const struct {
	const char *request, *reply;
} exchanges[] = {
	{ "01 00 13 00 25", "01 05 CD 6B B2 0E 1B" },
	{ "02 00 C4 00 16", "02 03 AC DB 35" },
	{ "03 00 6B 00 03", "03 06 02 2B 01 06 2A 64" },
	{ "04 00 08 00 01", "04 02 01 01" },
	{ "05 00 AC FF 00", "05 00 AC FF 00" },
	{ "06 00 87 03 9E", "06 00 87 03 9E" },
	{ "07", "07 6D" },
	{ "08 00 00 A5 37", "08 00 00 A5 37" },
	{ "08 00 00 01 02 03 04", "08 00 00 01 02 03 04" },
	{ "08 00 0B 00 00", "08 00 0B 01 23" },
	{ "0B", "0B FF FF 01 08" },
	{ "0C", "0C 08 00 00 01 08 01 21 20 00" },
	{ "0F 00 13 00 0A 02 CD 00", "0F 00 13 00 0A" },
	{ "10 00 87 00 02 04 01 05 0A 10", "10 00 87 00 02" },
	{ "11", "11 04 41 42 43 FF" },
	{ "14 07 06 00 04 00 01 00 02", "14 06 05 06 0D FE 00 20" },
	{ "15 09 06 00 04 00 07 00 01 06 AF", "15 09 06 00 04 00 07 00 01 06 AF" },
	{ "16 00 04 00 F2 00 25", "16 00 04 00 F2 00 25" },
	{ "17 00 03 00 02 00 0E 00 01 02 00 FF", "17 04 00 FE 0A CD" },
	{ "18 04 DE", "18 00 06 00 02 01 B8 12 84" },
	{ "2B 0E 01 00", "2B 0E 01 01 00 00 02 00 02 41 42 01 01 43" },
	{ "01 04 A1 00 01", "81 02" },
};

TEST_F(requests, every_known_reply_ends_by_its_length)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(exchanges); i++) {
		unsigned int len = unhex(exchanges[i].reply).len + 3;
		struct mbrtu_request req;

		script(fmt("11 %s crc", exchanges[i].reply));
		req = ask(0x11, exchanges[i].request);
		SAME(outcome(req), exchanges[i].reply);
		SAME(sent_hex("", i), fmt("11 %s", exchanges[i].request));
		TIMED((req.time_ns - sent("", i)->end_ns) / 1000 - T35_US - len * CHAR_US, -20, 500);
		TIMED(req.reply_us, T35_US - 20, T35_US + 300);
	}
}

TEST_F(requests, whole_frames_match_those_of_the_manuals)
{
	script("03 03 06 01 7C 01 7D 01 7C F9 9B");
	script("03 10 00 2A 00 04 E1 E0");
	SAME(outcome(ask(3, "03 0001 0003")), "03 06 01 7C 01 7D 01 7C");
	SAME(outcome(ask(3, "10 002A 0004 08 07D0 000A 07D0 000A")), "10 00 2A 00 04");
	IS(ask(3, "06 002E 07D0").result, RESULT(OK));
	ask(0x11, "03 006B 0003");
	SAME(vline_frame_hex(sent("", 0)), "03 03 00 01 00 03 55 E9");
	SAME(vline_frame_hex(sent("", 1)), "03 10 00 2A 00 04 08 07 D0 00 0A 07 D0 00 0A 25 7C");
	SAME(vline_frame_hex(sent("", 2)), "03 06 00 2E 07 D0 EB 8D");
	SAME(vline_frame_hex(sent("", 3)), "11 03 00 6B 00 03 76 87");
}

TEST_F(requests, a_confirmation_of_something_else_is_a_mismatch)
{
	static const char * const pairs[][2] = {
		{ "05 0001 FF00", "05 0001 0000" },
		{ "06 0001 0002", "06 0002 0002" },
		{ "06 0001 0002", "06 0001 0003" },
		{ "0F 0001 0002 01 03", "0F 0001 0003" },
		{ "10 0001 0001 02 0000", "10 0002 0001" },
		{ "16 0004 00F2 0025", "16 0004 00F2 0026" },
		{ "08 000B 0000", "08 000C 0000" },
	};

	OK(bus_set(SET(RETRIES, 0)));
	for (unsigned int i = 0; i < ARRAY_SIZE(pairs); i++) {
		script(fmt("01 %s crc", pairs[i][1]));
		SAME(outcome(ask(1, pairs[i][0])), fmt("result %d", RESULT(MISMATCH)));
	}
}

TEST_F(requests, a_read_is_retried_and_a_write_only_if_asked)
{
	struct mbrtu_request req = request(22, "06 0000 0001");

	IS(ask(20, "03 0000 0001").tries, 3);
	IS(ask(21, "06 0000 0001").tries, 1);
	IS(ask(21, "17 0000 0001 0000 0001 02 0001").tries, 1);
	IS(ask(21, "41").tries, 1);
	req.flags = MBRTU_REQUEST_RETRIES;
	req.retries = 4;
	req = transact(req);
	IS(req.result, RESULT(TIMEOUT));
	IS(req.tries, 5);
	IS(count_sent(""), 3 + 3 + 5);
}

TEST_F(requests, a_raw_request_is_not_retried_and_takes_any_length)
{
	struct mbrtu_request req = request(1, "03 0000 0001");

	req.flags = MBRTU_REQUEST_RAW;
	script("01 03 04 00 01 00 02 crc");
	SAME(outcome(transact(req)), "03 04 00 01 00 02");
	req.unit = 20;
	IS(transact(req).tries, 1);
}

TEST_F(requests, a_request_has_its_own_timeout_and_id)
{
	struct mbrtu_request req = request(1, "03 0000 0001");

	set_slave(1, .delay_us = 200000);
	req.timeout_us = 300000;
	req.id = 0x1122334455667788;
	req = transact(req);
	IS(req.result, RESULT(OK));
	IS(req.id, 0x1122334455667788);
	IS(ask(2, "03 0000 0001").timeout_us, 50000);
}

TEST_F(requests, an_offline_slave_gets_a_single_try)
{
	OK(load(READ(20, HOLDING, 0, 1)));
	SOON(slave_is(20, OFFLINE));
	IS(ask(20, "03 0001 0001").tries, 1);
}

TEST_F(requests, a_late_reply_does_not_answer_the_next_request)
{
	struct mbrtu_request req = request(1, "03 0000 0001");

	req.flags = MBRTU_REQUEST_RETRIES;
	vline_script(wire, 70000, "01 03 02 12 34 crc");
	set_slave(1, .delay_us = 40000);
	IS(transact(req).result, RESULT(TIMEOUT));
	SAME(outcome(ask(1, "03 0001 0001")), "03 02 03 E9");
}

TEST_F(requests, senseless_requests_are_refused_and_not_sent)
{
	struct mbrtu_request good = request(1, "03 0000 0001"), req;

	IS(submit(bus.fd, request(1, "")), -EINVAL);
	IS(submit(bus.fd, request(0, "03 0000 0001")), -EINVAL);
	req = good;
	req.len = MBRTU_PDU_MAX + 1;
	IS(submit(bus.fd, req), -EINVAL);
	req = good;
	req.flags = 1 << 9;
	IS(submit(bus.fd, req), -EINVAL);
	req = good;
	req.reserved[13] = 1;
	IS(submit(bus.fd, req), -EINVAL);
	IS(sys(ioctl(bus.fd, MBRTU_IOC_SUBMIT, NULL)), -EFAULT);
	sleep_ms(100);
	IS(count_sent(""), 0);
}

static int submit_id(int fd, unsigned int unit, uint64_t id)
{
	struct mbrtu_request req = request(unit, fmt("06 0000 %04X", (unsigned int)id));

	req.id = id;
	return submit(fd, req);
}

#define cancel(fd, id)	sys(ioctl(fd, MBRTU_IOC_CANCEL, &(uint64_t){ id }))

TEST_F(requests, a_queue_is_bounded_until_reaped_and_keeps_its_order)
{
	struct mbrtu_request req;

	for (unsigned int i = 0; i < MBRTU_QUEUE_MAX; i++)
		OK(submit_id(bus.fd, 1, i));
	IS(submit_id(bus.fd, 1, 99), -EAGAIN);
	sent("", MBRTU_QUEUE_MAX - 1);
	sleep_ms(50);
	IS(submit_id(bus.fd, 1, 99), -EAGAIN);
	for (unsigned int i = 0; i < MBRTU_QUEUE_MAX; i++) {
		IS(reap(bus.fd).id, i);
		SAME(sent_hex("", i), fmt("01 06 00 00 00 %02X", i));
	}
	IS(sys(ioctl(bus.fd, MBRTU_IOC_REAP, &req)), -EAGAIN);
	OK(submit_id(bus.fd, 1, 99));
}

TEST_F(requests, a_full_queue_does_not_starve_another_descriptor)
{
	int greedy = bus_open(O_RDWR);

	for (unsigned int i = 0; i < MBRTU_QUEUE_MAX; i++)
		OK(submit_id(greedy, 1, i));
	IS(ask(2, "03 0000 0001").result, RESULT(OK));
	WITHIN(count_sent(""), 1, 4);
}

TEST_F(requests, requests_and_the_scan_share_the_line_half_and_half)
{
	OK(load(READ(2, HOLDING, 0, 1, EVERY(1))));
	for (unsigned int i = 0; i < 20; i++)
		OK(submit(bus.fd, request(1, "03 0000 0025")));
	mark();
	sent("01", 15);
	/* One of these takes as long as four of the scan's. */
	WITHIN(count_sent("02"), 15 * 3, 16 * 5);
}

TEST_F(requests, a_request_to_a_resting_slave_does_not_hold_up_the_next)
{
	OK(load(SLAVE(1, OWN(PAUSE_US, 1000000))));
	OK(submit_id(bus.fd, 1, 1));
	OK(submit_id(bus.fd, 1, 2));
	OK(submit_id(bus.fd, 2, 3));
	IS(reap(bus.fd).id, 1);
	IS(reap(bus.fd).id, 3);
	IS(reap(bus.fd).id, 2);
}

TEST_F(requests, a_cancelled_request_is_never_sent)
{
	struct mbrtu_request req = request(20, "03 0000 0001");

	req.id = 1;
	OK(submit(bus.fd, req));
	OK(submit_id(bus.fd, 1, 2));
	sent("14", 0);
	OK(cancel(bus.fd, 2));
	IS(cancel(bus.fd, 2), -ENOENT);
	IS(cancel(bus_open(O_RDWR), 1), -ENOENT);
	IS(cancel(bus.fd, 1), -EINPROGRESS);
	IS(reap(bus.fd).tries, 1);
	IS(polled(bus.fd, 300), 0);
	IS(count_sent(""), 1);
}

TEST_F(requests, closing_withdraws_what_was_not_sent)
{
	int fd = bus_open(O_RDWR);

	set_slave(1, .delay_us = 30000);
	for (unsigned int i = 0; i < 5; i++)
		OK(submit_id(fd, 1, i));
	sent("", 0);
	close(fd);
	SAME(outcome(ask(1, "03 0000 0001")), "03 02 00 00");
	IS(count_writes(), 1);
}

TEST_F(requests, losing_the_port_ends_them_all_and_tells_which_was_sent)
{
	struct mbrtu_request req;

	OK(submit_id(bus.fd, 20, 1));
	OK(submit_id(bus.fd, 1, 2));
	sent("", 0);
	set_port(.unplugged = 1);
	for (unsigned int i = 0; i < 2; i++) {
		req = reap(bus.fd);
		IS(req.result, RESULT(NO_PORT));
		IS(req.tries, req.id == 1);
	}
	IS(ask(1, "03 0000 0001").result, RESULT(NO_PORT));
}

TEST_F(requests, a_port_that_takes_one_byte_at_a_time_sends_whole_frames)
{
	set_port(.write_limit = 1);
	SAME(outcome(ask(1, "10 0000 0002 04 0001 0002")), "10 00 00 00 02");
	IS(count_sent(""), 1);
}

TEST_F(requests, a_write_that_stalled_does_not_go_out_later)
{
	set_port(.stall = 1);
	IS(ask(1, "06 0000 0001").result, RESULT(PORT_STALLED));
	set_port(.hold = 1);
	IS(ask(1, "06 0000 0002").result, RESULT(PORT_STALLED));
	set_port();
	SAME(outcome(ask(1, "03 0000 0001")), "03 02 03 E8");
	IS(bus_stat(PORT_STALLS), 2);
}

TEST_HARNESS_MAIN
