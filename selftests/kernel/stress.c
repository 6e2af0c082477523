// SPDX-License-Identifier: GPL-2.0
// runs: smp 6.1 6.12 6.12-rt timeout=900
/*
 * Races on two CPUs. Each test disturbs a bus again and again under the clients
 * of client.h, which must then all get on with their work. The runner fails a
 * kernel that complains or leaks. RTU_STRESS_MS makes each test longer.
 */
#include <pthread.h>
#include <sys/syscall.h>
#include <termios.h>

#include "client.h"
#include "test.h"

#define SETTINGS	ALL(ATTRS(SET(BAUD, 921600), SET(TIMEOUT_US, 20000), SET(WATCHDOG_MS, 20)))
#define PATIENCE_MS	120000

static __thread uint64_t seed = 1;

static void plug(bool in)
{
	set_port(.delivery = VLINE_FIFO, .unplugged = !in);
}

static void prepare(void)
{
	may_collide = true;
	plug(true);
	start(SETTINGS);
	OK(clients_load(false));
}

SUITE(stress, prepare());

static void pause_a_little(void)
{
	sleep_us(draw(&seed, 4) ? draw(&seed, 3000) : draw(&seed, 30000));
}

static void *repeat(void *disturb)
{
	uint64_t end = now_ns() + atol(getenv("RTU_STRESS_MS") ?: "700") * 1000000;

	seed = (uintptr_t)disturb % 4096;
	for (unsigned int i = 0; i < 8 || now_ns() < end; i++) {
		((void (*)(void))disturb)();
		pause_a_little();
	}
	return NULL;
}

/* Like bus_attach(), but any step may lose a race. */
static void try_attach(void)
{
	int fd = open(TTY, O_RDWR | O_NOCTTY | O_NONBLOCK), ldisc = ldisc_number();

	if (fd < 0)
		return;
	if (!ioctl(fd, TIOCEXCL) && !ioctl(fd, TIOCSETD, &ldisc))
		nl_do(BUS_ATTACH, NAME("line"), U32(MBRTU_A_FD, fd));
	close(fd);
}

static void race(void (*one)(void), void (*other)(void))
{
	pthread_t thread;

	for (unsigned int i = 0; i < CLIENTS; i++)
		client_start(i);
	OK(pthread_create(&thread, NULL, repeat, other));
	repeat(one);
	OK(pthread_join(thread, NULL));

	plug(true);
	TRUE(wait_until_ms((try_attach(), nl_number(bus_attrs(), MBRTU_A_STATUS) &
					  MBRTU_STATUS_PORT), PATIENCE_MS));
	OK(bus_set(SETTINGS, SET(TIMEOUT_US, 500000), SET(WATCHDOG_MS, 0)));
	for (unsigned int round = 0; round < 2; round++)
		EXPECT_TRUE(wait_until_ms(clients_progressed(), PATIENCE_MS));
	for (unsigned int i = 0; i < CLIENTS; i++)
		TRUE(client_kill(i));
	OK(bus_do(BUS_DEL));
	TRUE(wait_until_ms(!vline_totals(wire).sender[0].open, PATIENCE_MS));
}

static void hang_up(void)
{
	int fd = open(TTY, O_RDWR | O_NOCTTY | O_NONBLOCK);

	if (draw(&seed, 2)) {
		ioctl(fd, TIOCVHANGUP);
	} else {
		plug(false);
		plug(true);
	}
	close(fd);
	try_attach();
}

static void detach(void)
{
	nl_do(BUS_DETACH, NAME("line"));
	try_attach();
}

static void swap_list(void)
{
	OK(clients_load(draw(&seed, 2)));
}

static void make_bus(void)
{
	OK(bus_create("line", NULL, ATTRS(SETTINGS)));
	try_attach();
	swap_list();
}

static void delete_bus(void)
{
	OK(bus_do(BUS_DEL));
	make_bus();
}

static void change_discipline(void)
{
	int fd = open(TTY, O_RDWR | O_NOCTTY | O_NONBLOCK);

	ioctl(fd, TIOCSETD, &(int){ N_TTY });
	close(fd);
	try_attach();
}

static void change_termios(void)
{
	int fd = open(TTY, O_RDWR | O_NOCTTY | O_NONBLOCK);
	struct termios t;

	if (!tcgetattr(fd, &t) && !cfsetspeed(&t, B460800))
		tcsetattr(fd, TCSANOW, &t);
	tcflush(fd, TCIOFLUSH);
	close(fd);
	nl_do(BUS_SET, NAME("line"),
	      CONFIG(SET(BAUD, 230400 << draw(&seed, 3)), SET(PARITY, draw(&seed, 3)),
		     SET(DIRECTION, draw(&seed, 2) * MBRTU_DIRECTION_RTS)));
}

static void kill_client(void)
{
	unsigned int which = draw(&seed, CLIENTS);

	TRUE(client_kill(which));
	client_start(which);
}

static void work_controls(void)
{
	nl_do(BUS_CONTROL, NAME("line"), U8(MBRTU_A_RUN, 0), U32(MBRTU_A_ACTIONS, draw(&seed, 16)));
	nl_do(BUS_CONTROL, NAME("line"), U8(MBRTU_A_RUN, 1));
}

static void choke_port(void)
{
	set_port(.delivery = VLINE_FIFO, .write_limit = draw(&seed, 3), .stall = !draw(&seed, 4),
		 .hold = !draw(&seed, 4));
}

/* Our discipline without TIOCEXCL makes a bus of its own, which a hangup leaves behind. */
static void attach_plainly(void)
{
	int fd = open(vline_tty(1, 0), O_RDWR | O_NOCTTY | O_NONBLOCK), ldisc = ldisc_number();

	ioctl(fd, TIOCSETD, &ldisc);
	pause_a_little();
	if (!draw(&seed, 3))
		ioctl(fd, TIOCVHANGUP);
	close(fd);
}

static void delete_plain_bus(void)
{
	nl_do(BUS_DEL, NAME(fmt("rtu%u", 1 + draw(&seed, 2))));
}

/* Only this one makes the bus, so whichever deletion wins, the name must then be free. */
static void remake_spare_bus(void)
{
	for (unsigned int i = 0; i < 10; i++) {
		OK(nl_do(BUS_NEW, NAME("spare")));
		nl_do(BUS_DEL, NAME("spare"));
	}
}

static void delete_spare_bus(void)
{
	for (unsigned int i = 0; i < 100; i++)
		nl_do(BUS_DEL, NAME("spare"));
}

/* The module may go only while no client holds a descriptor or a mapping. */
static void reload_module(void)
{
	static unsigned int rounds;

	TRUE(syscall(SYS_delete_module, "modbus_rtu", O_NONBLOCK));
	if (rounds++ % 4)
		return;
	bus_close();
	OK(bus_do(BUS_DEL));
	TRUE(wait_until_ms(!syscall(SYS_delete_module, "modbus_rtu", O_NONBLOCK), PATIENCE_MS));
	OK(system("modprobe modbus_rtu"));
	/* The family has a new number, which the first call finds out. */
	bus_do(BUS_GET);
	make_bus();
}

TEST_F(stress, a_hangup_races_a_swap)
{
	race(swap_list, hang_up);
}

TEST_F(stress, a_hangup_races_a_detach)
{
	race(detach, hang_up);
}

TEST_F(stress, a_hangup_races_a_deletion)
{
	race(delete_bus, hang_up);
}

TEST_F(stress, a_hangup_races_a_change_of_termios)
{
	race(change_termios, hang_up);
}

TEST_F(stress, two_deletions_race)
{
	race(remake_spare_bus, delete_spare_bus);
}

TEST_F(stress, a_change_of_discipline_races_a_deletion)
{
	race(delete_bus, change_discipline);
}

TEST_F(stress, a_change_of_discipline_races_a_change_of_termios)
{
	race(change_termios, change_discipline);
}

TEST_F(stress, a_swap_races_the_controls)
{
	race(swap_list, work_controls);
}

TEST_F(stress, clients_are_killed_with_requests_in_flight)
{
	race(kill_client, detach);
}

TEST_F(stress, a_port_stalls_and_trickles_during_swaps)
{
	race(swap_list, choke_port);
}

TEST_F(stress, a_port_stalls_and_trickles_during_deletions)
{
	race(delete_bus, choke_port);
}

TEST_F(stress, the_module_is_unloaded_as_soon_as_it_is_free)
{
	race(reload_module, pause_a_little);
}

TEST_F(stress, closing_the_discipline_races_the_deletion_of_its_bus)
{
	vline_open(1);
	race(attach_plainly, delete_plain_bus);
}

TEST_HARNESS_MAIN
