// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* The virtual line judges the product, so it is tested without it. */
#include <asm/termbits.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <poll.h>
#include <sys/ioctl.h>

#include <kselftest_harness.h>

#include "vline.h"
#include "wait.h"

#define REQUEST "05 03 00 10 00 01 84 4B"
#define REPLY "05 03 02 13 98 crc"

FIXTURE(line) {
	int wire, a, b;
};

FIXTURE_SETUP(line)
{
	self->wire = vline_open(0);
	self->a = vline_open_tty(vline_tty(0, 0), 115200, "8E1");
	self->b = vline_open_tty(vline_tty(0, 1), 115200, "8E1");
	vline_set_slave(self->wire, .unit = 5);
}

FIXTURE_TEARDOWN(line)
{
	vline_call(self->wire, VLINE_RESET, NULL);
}

static void say(int fd, const char *hex)
{
	__u8 bytes[VLINE_MAX_BYTES];
	ssize_t len = vline_parse_hex(hex, bytes, sizeof(bytes));

	if (write(fd, bytes, len) != len)
		abort();
}

static bool readable(int fd, int ms)
{
	return poll(&(struct pollfd){ fd, POLLIN, 0 }, 1, ms) == 1;
}

/* Whether these bytes, and no others, arrive in the next 50 ms. */
static bool hears(int fd, const char *hex)
{
	__u8 wanted[VLINE_MAX_BYTES], got[VLINE_MAX_BYTES];
	ssize_t len = vline_parse_hex(hex, wanted, sizeof(wanted));

	sleep_ms(50);
	return (readable(fd, 0) ? read(fd, got, sizeof(got)) : 0) == len &&
	       !memcmp(got, wanted, len);
}

static struct vline_frame frame(int wire, __u64 number)
{
	struct vline_frame f = {};

	wait_until(vline_next_frame(wire, &number, &f));
	return f;
}

TEST_F(line, bytes_take_their_time_at_any_rate_without_drift)
{
	int fd = vline_open_tty(vline_tty(0, 2), 28800, "7E1");
	static const char bytes[2880];
	struct vline_frame f;

	ASSERT_EQ(2880, write(fd, bytes, sizeof(bytes)));
	f = frame(self->wire, 0);
	EXPECT_EQ(2880, f.len);
	EXPECT_EQ(1000000000, f.end_ns - f.start_ns);
}

TEST_F(line, a_slave_answers_at_exactly_t35_and_all_ports_hear_it)
{
	say(self->a, REQUEST);
	EXPECT_TRUE(hears(self->a, REPLY));
	EXPECT_TRUE(hears(self->b, "05 03 00 10 00 01 crc" REPLY));
	EXPECT_EQ(1750000, frame(self->wire, 1).silence_ns);
}

TEST_F(line, a_frame_before_t35_is_early)
{
	int fd = vline_open_tty(vline_tty(0, 0), 300, "8E1");	/* t3.5 is 128 ms */

	vline_inject(self->wire, 0, "01");
	sleep_ms(37 + 60);
	say(fd, "02");
	sleep_ms(37 + 130);
	say(fd, "03");
	sleep_ms(200);
	EXPECT_EQ(2, vline_totals(self->wire).sender[0].frames);
	EXPECT_EQ(1, vline_totals(self->wire).sender[0].early);
}

TEST_F(line, slaves_keep_writes_and_broadcasts_and_refuse_holes)
{
	vline_set_slave(self->wire, .unit = 5, .hole_start = 17, .hole_count = 1);
	say(self->a, "05 0F 0013 000A 02 CD 01 crc");
	EXPECT_TRUE(hears(self->a, "05 0F 0013 000A crc"));
	say(self->a, "05 01 0013 000A crc");
	EXPECT_TRUE(hears(self->a, "05 01 02 CD 01 crc"));
	say(self->a, "00 06 0001 1234 crc");
	EXPECT_TRUE(hears(self->a, ""));
	EXPECT_EQ(0x1234, vline_get(self->wire, 5, VLINE_HOLDING, 1));
	say(self->a, "05 03 0010 0002 crc");
	EXPECT_TRUE(hears(self->a, "05 83 02 81 30"));
}

TEST_F(line, two_senders_collide)
{
	int a = vline_open_tty(vline_tty(0, 0), 1200, "8E1");
	int b = vline_open_tty(vline_tty(0, 1), 1200, "8E1");

	say(a, REQUEST);
	say(b, "55 55 55");
	sleep_ms(200);
	EXPECT_EQ(2, vline_totals(self->wire).collisions);
	EXPECT_EQ(0, vline_slave(self->wire, 5).requests);
}

TEST_F(line, wrong_parity_and_rate_are_flagged)
{
	int odd = vline_open_tty(vline_tty(0, 2), 115200, "8O1");
	int slow = vline_open_tty(vline_tty(0, 3), 9600, "8E1");
	char bytes[8];

	say(self->a, "11 22 33 44 55 66 77 88");
	EXPECT_TRUE(hears(odd, "00 00 00 00 00 00 00 00"));	/* N_TTY's sign of an error */
	EXPECT_EQ(1, read(slow, bytes, sizeof(bytes)));
}

TEST_F(line, a_fifo_delivers_after_four_silent_characters)
{
	__u64 late_ns;

	vline_set_port(self->wire, .port = 0, .delivery = VLINE_FIFO);
	vline_inject(self->wire, 1000, "01 02 03");
	ASSERT_TRUE(readable(self->a, 100));
	late_ns = now_ns();
	late_ns -= frame(self->wire, 0).end_ns;
	EXPECT_GE(late_ns, 4 * 95486);
	EXPECT_LT(late_ns, (time_is_exact() ? 6 : 1000) * 95486);
}

TEST_F(line, a_script_replaces_the_reply_and_an_echo_comes_first)
{
	vline_set_port(self->wire, .port = 0, .echo = 1, .delivery = VLINE_USB);
	vline_script(self->wire, 0, "00 01");
	vline_script_more(self->wire, 5000, "02");
	say(self->a, REQUEST);
	EXPECT_TRUE(hears(self->a, REQUEST "00 01 02"));
	EXPECT_EQ(5000, frame(self->wire, 2).silence_ns / 1000);
}

TEST_F(line, the_master_goes_round_and_corruption_always_breaks_the_crc)
{
	unsigned int wrong = 0;
	__u8 good[7];

	vline_parse_hex(REPLY, good, sizeof(good));
	vline_set_wire(self->wire, .corrupt_permille = 500, .seed = 1);
	vline_master(self->wire, 100, 1, "05 03 0010 0001");
	ASSERT_TRUE(wait_until(!vline_totals(self->wire).master_left));
	for (int i = 1; i < 200; i += 2) {
		struct vline_frame f = frame(self->wire, i);
		char hex[32];
		__u8 resealed[7];

		snprintf(hex, sizeof(hex), "%.15scrc", vline_frame_hex(&f));
		vline_parse_hex(hex, resealed, sizeof(resealed));
		EXPECT_EQ(!memcmp(f.data, good, 7), !memcmp(f.data, resealed, 7));
		wrong += !!memcmp(f.data, good, 7);
	}
	EXPECT_EQ(wrong, vline_totals(self->wire).corrupted);
	EXPECT_GT(wrong, 30);
	EXPECT_LT(wrong, 70);
}

TEST_F(line, rts_cuts_bytes_when_low_and_loses_them_when_high)
{
	int rts = TIOCM_RTS;

	vline_set_port(self->wire, .port = 0, .direction = VLINE_RTS);
	say(self->a, REQUEST);
	EXPECT_TRUE(hears(self->a, ""));
	EXPECT_EQ(7, vline_totals(self->wire).sender[0].lost);
	ASSERT_EQ(0, ioctl(self->a, TIOCMBIC, &rts));
	say(self->a, REQUEST);
	EXPECT_TRUE(hears(self->a, ""));
	EXPECT_EQ(8, vline_totals(self->wire).sender[0].cut);
}

TEST_F(line, rs485_mode_switches_by_itself)
{
	struct serial_rs485 mode = { .flags = SER_RS485_ENABLED | SER_RS485_RTS_ON_SEND };

	vline_set_port(self->wire, .port = 0, .direction = VLINE_RS485);
	ASSERT_EQ(0, ioctl(self->a, TIOCSRS485, &mode));
	say(self->a, REQUEST);
	EXPECT_TRUE(hears(self->a, REPLY));
}

TEST_F(line, a_port_that_takes_single_bytes_still_sends_a_whole_frame)
{
	vline_set_port(self->wire, .port = 0, .write_limit = 1);
	say(vline_open_tty(vline_tty(0, 0), 1200, "8E1"), REQUEST);
	sleep_ms(150);
	EXPECT_TRUE(hears(self->a, REPLY));
}

TEST_F(line, held_bytes_leave_when_released)
{
	vline_set_port(self->wire, .port = 0, .hold = 1);
	say(self->a, REQUEST);
	EXPECT_TRUE(hears(self->a, ""));
	vline_set_port(self->wire, .port = 0);
	EXPECT_TRUE(hears(self->a, REPLY));
}

TEST_F(line, babble_lasts_until_it_is_stopped)
{
	vline_set_wire(self->wire, .babble = 1);
	sleep_ms(100);
	vline_set_wire(self->wire, .babble = 0);
	sleep_ms(100);
	EXPECT_EQ(10, vline_totals(self->wire).sender[VLINE_DEVICE].bytes / 100);
}

TEST_F(line, unplugging_hangs_up_and_removes_the_node)
{
	vline_set_port(self->wire, .port = 0, .unplugged = 1);
	EXPECT_EQ(-1, write(self->a, "x", 1));
	EXPECT_EQ(-1, access(vline_tty(0, 0), F_OK));
	vline_set_port(self->wire, .port = 0);
	self->a = vline_open_tty(vline_tty(0, 0), 115200, "8E1");
	say(self->a, REQUEST);
	EXPECT_TRUE(hears(self->a, REPLY));
}

TEST_HARNESS_MAIN
