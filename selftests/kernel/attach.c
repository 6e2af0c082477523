// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12 6.12-rt
/* The life of a bus and its port: hand-over, ldattach, hangup. And the tracepoints. */
#include <termios.h>

#include "test.h"

SUITE(attach, (void)0);

static int discipline(int fd)
{
	int number;

	OK(ioctl(fd, TIOCGETD, &number));
	return number;
}

TEST_F(attach, the_bus_holds_its_port_and_gives_it_back_as_it_was)
{
	int fd, exclusive;

	start();
	IS(vline_totals(wire).sender[0].open, 1);
	fd = open(TTY, O_RDWR | O_NOCTTY);
	IS(discipline(fd), 29);
	OK(bus_do(BUS_DEL));
	IS(discipline(fd), N_TTY);
	OK(ioctl(fd, TIOCGEXCL, &exclusive));
	IS(exclusive, 0);
	close(fd);
	SOON(!vline_totals(wire).sender[0].open);
}

TEST_F(attach, nobody_else_can_use_or_change_the_port)
{
	struct termios t;
	int fd;

	start();
	fd = open(TTY, O_RDWR | O_NOCTTY | O_NONBLOCK);
	OK(tcgetattr(fd, &t));
	cfsetspeed(&t, B9600);
	IS(sys(tcsetattr(fd, TCSANOW, &t)), -EBUSY);
	TRUE(write(fd, "x", 1) < 0 && read(fd, &t, 1) < 0);
	IS(ask(1, "03 0000 0001").result, RESULT(OK));
	IS(count_sent(""), 1);
	IS(sent("", 0)->format.baud, 19200);
}

TEST_F(attach, only_a_free_serial_port_with_our_discipline_is_taken)
{
	int ldisc = ldisc_number(), master = posix_openpt(O_RDWR | O_NOCTTY);
	int wrong[] = { 999, -1, open("/dev/null", O_RDWR), wire, master,
			open(vline_tty(0, 1), O_RDWR | O_NOCTTY) };
	int fd = port_open(TTY);

	ioctl(master, TIOCEXCL);
	ioctl(master, TIOCSETD, &ldisc);
	for (unsigned int i = 0; i < ARRAY_SIZE(wrong); i++)
		REFUSED(nl_do(BUS_NEW, NAME("a"), U32(MBRTU_A_FD, wrong[i])), "");
	OK(nl_do(BUS_NEW, NAME("a"), U32(MBRTU_A_FD, fd)));
	IS(nl_do(BUS_NEW, NAME("b"), U32(MBRTU_A_FD, fd)), -EBUSY);
	IS(nl_do(BUS_GET, NAME("b")), -ENODEV);
	IS(nl_do(BUS_ATTACH, NAME("a"), U32(MBRTU_A_FD, port_open(vline_tty(0, 2)))), -EBUSY);
}

TEST_F(attach, a_bus_outlives_a_hangup_with_its_list_image_and_descriptors)
{
	may_collide = true;
	/* If the hangup cuts a request, the guard would keep the unit from being asked at once. */
	start(SET(GUARD_US, 0));
	OK(load(READ(1, HOLDING, 0, 1)));
	SOON(entry_is(0, GOOD));
	set_port(.unplugged = 1);
	SOON(!bus_is(PORT) && slave_is(1, OFFLINE) && entry_is(0, STALE));
	IS(slave(1).result, RESULT(NO_PORT));
	IS(input_word(0), 1000);
	SOON(!vline_totals(wire).sender[0].open);

	hold(1, 0, 7);
	set_port();
	OK(bus_attach(TTY));
	TRUE(wait_until_ms(input_word(0) == 7 && slave_is(1, ONLINE), 200));
}

TEST_F(attach, an_entry_that_was_listed_before_the_port_came_shows_no_error)
{
	OK(bus_create("line", NULL, ATTRS()));
	OK(load(ON_CHANGE(1, HOLDING, 0, 1)));
	IS(entry(0).result, RESULT(NO_PORT));
	OK(bus_attach(TTY));
	IS(entry(0).result, RESULT(OK));
}

TEST_F(attach, a_change_of_discipline_takes_the_port_away)
{
	int fd;

	start();
	fd = open(TTY, O_RDWR | O_NOCTTY);
	OK(ioctl(fd, TIOCSETD, &(int){ N_TTY }));
	close(fd);
	SOON(!bus_is(PORT) && !vline_totals(wire).sender[0].open);
}

static void attach_stopped(bool by_xoff)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK), ldisc = ldisc_number(), fd;
	uint8_t request[8];

	OK(unlockpt(master));
	fd = open(ptsname(master), O_RDWR | O_NOCTTY | O_NONBLOCK);
	if (by_xoff)
		IS(write(master, "\x13", 1), 1);
	else
		OK(tcflow(fd, TCOOFF));
	sleep_ms(50);
	IS(sys(write(fd, "x", 1)), -EAGAIN);
	OK(ioctl(fd, TIOCEXCL) || ioctl(fd, TIOCSETD, &ldisc));
	OK(nl_do(BUS_NEW, NAME("a"), U32(MBRTU_A_FD, fd)));
	bus_use("a");
	OK(load(READ(1, HOLDING, 0, 1)));
	TRUE(wait_until_ms(read(master, request, sizeof(request)) > 0, 2000));
	SAME(hex(request, 8), "01 03 00 00 00 01 84 0A");
}

TEST_F(attach, a_port_that_has_heard_an_xoff_sends_all_the_same)
{
	attach_stopped(true);
}

TEST_F(attach, a_port_whose_output_was_suspended_sends_all_the_same)
{
	attach_stopped(false);
}

TEST_F(attach, the_first_request_waits_for_silence_on_a_live_line)
{
	uint8_t zeros[100] = {};

	OK(bus_create("line", NULL, ATTRS()));
	OK(load(READ(1, HOLDING, 0, 1)));
	vline_set_wire(wire, .format = { 19200, "8E1" });
	vline_inject(wire, 0, hex(zeros, sizeof(zeros)));
	OK(bus_attach(TTY));
	SOON(entry_is(0, GOOD));
}

TEST_F(attach, a_pty_carries_a_transaction)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY);
	struct bytes reply = unhex("05 03 02 12 34 44 F3");
	uint8_t heard[16];

	OK(unlockpt(master));
	OK(bus_create("pty", ptsname(master), ATTRS()));
	OK(submit(bus.fd, request(5, "03 0010 0001")));
	SAME(hex(heard, read(master, heard, sizeof(heard))), "05 03 00 10 00 01 84 4B");
	IS(write(master, reply.data, reply.len), reply.len);
	SAME(outcome(reap(bus.fd)), "03 02 12 34");
	close(master);
	SOON(!bus_is(PORT));
}

static pid_t run_ldattach(void)
{
	pid_t pid = fork();

	if (!pid) {
		dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
		execlp("ldattach", "ldattach", "-d", "-s", "9600", "-8", "-o", "-1", "29", TTY, NULL);
		_exit(127);
	}
	SOON(!nl_do(BUS_GET, NAME("rtu0")));
	bus_use("rtu0");
	return pid;
}

TEST_F(attach, ldattach_makes_a_bus_that_lasts_as_long_as_it_does)
{
	pid_t pid = run_ldattach();

	IS(bus_setting(BAUD), 9600);
	IS(bus_setting(PARITY), MBRTU_PARITY_ODD);
	OK(load(READ(1, HOLDING, 0, 1)));
	SOON(input_word(0) == 1000);
	SAME(sent("", 0)->format.name, "8O1");
	kill(pid, SIGTERM);
	SOON(bus_do(BUS_GET) == -ENODEV);
}

TEST_F(attach, such_a_bus_stays_after_a_hangup)
{
	pid_t pid = run_ldattach();

	set_port(.unplugged = 1);
	kill(pid, SIGTERM);
	sleep_ms(500);
	IS(nl_number(bus_attrs(), MBRTU_A_STATUS) & MBRTU_STATUS_PORT, 0);
}

TEST_F(attach, such_a_bus_can_be_deleted)
{
	pid_t pid = run_ldattach();

	OK(bus_do(BUS_DEL));
	kill(pid, SIGTERM);
	SOON(!vline_totals(wire).sender[0].open);
}

#define TRACING "/sys/kernel/tracing/"

static void enable_tracepoints(const char *on)
{
	int fd = open(TRACING "events/modbus_rtu/enable", O_WRONLY);

	IS(write(fd, on, 1), 1);
	close(fd);
}

TEST_F(attach, tracepoints_show_frames_results_and_states)
{
	static char log[65536];

	start();
	enable_tracepoints("1");
	OK(load(READ(5, HOLDING, 0x10, 1, EVERY(1000))));
	SOON(entry_is(0, GOOD));
	OK(bus_switch(RUN, 0));
	enable_tracepoints("0");
	TRUE(fread(log, 1, sizeof(log) - 1, fopen(TRACING "trace", "r")));
	TRUE(strstr(log, "modbus_rtu_frame:") && strcasestr(log, "05 03 00 10 00 01 84 4b"));
	TRUE(strstr(log, "modbus_rtu_result:"));
	TRUE(strstr(log, "modbus_rtu_slave:"));
	TRUE(strstr(log, "modbus_rtu_status:"));
}

TEST_HARNESS_MAIN
