// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* The monitor role splits the traffic of another master, and never sends. */
#include "test.h"

FIXTURE(monitor) {};

FIXTURE_VARIANT(monitor) {
	enum vline_delivery delivery;
	unsigned int latency_us;
};

FIXTURE_VARIANT_ADD(monitor, bytewise) { VLINE_BYTEWISE, 200 };
FIXTURE_VARIANT_ADD(monitor, fifo) { VLINE_FIFO, 20 * CHAR_US };
FIXTURE_VARIANT_ADD(monitor, usb) { VLINE_USB, 17000 };

static void prepare(enum vline_delivery delivery)
{
	set_port(.delivery = delivery);
	start(SET(ROLE, MBRTU_ROLE_MONITOR));
	OK(act_with(bus.fd, TRACE, 1));
}

PREPARE(monitor, prepare(variant->delivery));

/* The kind and the length of each frame recorded, as in "Q8 R7 N1 ". Noise is added up. */
static const char *recorded(void)
{
	static char text[256];
	unsigned int noise = 0, at = 0;
	struct mbrtu_frame frame;

	sleep_ms(1000);
	for (text[0] = 0; !ioctl(bus.fd, MBRTU_IOC_FRAME, &frame);) {
		if (!noise || frame.kind != MBRTU_FRAME_NOISE)
			at = strlen(text);
		noise = frame.kind == MBRTU_FRAME_NOISE ? noise + frame.len : 0;
		sprintf(text + at, "%c%u ", "QREN"[frame.kind], noise ?: frame.len);
	}
	IS(vline_totals(wire).sender[0].bytes, 0);
	return text;
}

TEST_F(monitor, every_frame_is_recorded_with_its_kind_and_time)
{
	struct vline_frame truth;
	struct mbrtu_frame seen;
	__u64 number = 0;

	set_slave(3, .dead = 1);
	set_slave(4, .exception = 2);
	vline_master(wire, 20, 5, "01 03 0000 0003");
	SOON(!vline_totals(wire).master_left);
	sleep_ms(100);
	while (vline_next_frame(wire, &number, &truth)) {
		OK(ioctl(bus.fd, MBRTU_IOC_FRAME, &seen));
		SAME(hex(seen.data, seen.len), vline_frame_hex(&truth));
		IS(seen.kind, truth.len == 8 ? MBRTU_FRAME_REQUEST : MBRTU_FRAME_REPLY);
		TIMED((int64_t)(seen.end_ns - truth.end_ns) / 1000, -1, variant->latency_us);
	}
	IS(number, 36);
	SAME(recorded(), "");
	IS(bus_stat(REQUESTS), 20);
	IS(bus_stat(REPLIES), 16);
	IS(bus_stat(EXCEPTIONS), 4);
}

TEST_F(monitor, frames_without_any_gap_are_split)
{
	vline_inject(wire, 0, fmt("%s %s %s %s", "15 03 0010 0001 crc 15 03 02 1234 crc",
				  "15 06 0001 0002 crc 15 06 0001 0002 crc 00 06 0001 0002 crc",
				  "16 10 0000 0001 02 0001 crc 16 10 0000 0001 crc",
				  "17 11 crc 17 91 01 crc"));
	SAME(recorded(), "Q8 R7 Q8 R8 Q8 Q11 R8 Q4 R5 ");
}

TEST_F(monitor, a_repeated_request_is_no_reply)
{
	vline_master(wire, 3, 1, "15 03 0010 0001");
	SAME(recorded(), "Q8 Q8 Q8 ");
}

TEST_F(monitor, a_request_whose_first_bytes_are_a_valid_reply_stays_whole)
{
	set_slave(5, .dead = 1);
	vline_master(wire, 1, 1, "05 03 02E1 0001");
	SAME(recorded(), "Q8 ");
}

TEST_F(monitor, a_reply_that_contains_an_exception_stays_whole)
{
	script("05 03 06 05 83 02 81 30 00 13 AE");
	vline_master(wire, 1, 1, "05 03 0010 0003");
	SAME(recorded(), "Q8 R11 ");
}

TEST_F(monitor, noise_is_shown_and_the_next_frame_is_found)
{
	vline_inject(wire, 0, fmt("FF %s", hex(unhex("15 03 0010 0001 crc").data, 8)));
	SAME(recorded(), "N1 Q8 ");
	vline_inject(wire, 0, "15 03 02 1234 0000");
	vline_inject(wire, 8000, "16 03 0010 0001 crc");
	SAME(recorded(), "N7 Q8 ");
}

TEST_F(monitor, vendor_frames_are_split_by_silence)
{
	vline_inject(wire, 0, "15 41 01 02 03 crc");
	vline_inject(wire, 60000, "15 41 AA crc");
	SAME(recorded(), "Q7 R5 ");
}

TEST_F(monitor, nothing_makes_it_send)
{
	IS(submit(bus.fd, request(1, "03 0000 0001")), -EOPNOTSUPP);
	TRUE(act(bus.fd, SERVE) < 0);
	OK(bus_act(RESTART));
	SAME(recorded(), "");
}

TEST_HARNESS_MAIN
