// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* The stated limits: reached, refused beyond, and cheap. */
#include <sys/resource.h>

#include "test.h"

SUITE(limits, (void)0);

static void count_message(int cmd, struct nl_attrs attrs, void *count)
{
	++*(unsigned int *)count;
}

static unsigned int dump_length(int cmd)
{
	unsigned int count = 0;

	OK(nl_call(cmd, NLM_F_DUMP, ATTRS(), count_message, &count));
	return count;
}

static void start_fast_line(void)
{
	vline_set_wire(wire, .exact_t35 = 1);
	set_port(.delivery = VLINE_FIFO);
	for (unsigned int unit = 1; unit < 256; unit++)
		set_slave(unit);
	start(SET(BAUD, 921600), SET(EXACT_T35, 1));
}

static unsigned int period_ms;

static void put_entry(struct nl_msg *msg, unsigned int i)
{
	nl_put(msg, ATTRS(READ(i % 255 + 1, HOLDING, i / 255, 1,
			       EVERY(period_ms ? period_ms + i % 7 : 0))));
}

TEST_F(limits, thirty_two_buses_scan_side_by_side)
{
	for (unsigned int i = 1; i <= 32; i++) {
		vline_set_slave(vline_open(i), .unit = i);
		OK(bus_create(fmt("line%u", i), vline_tty(i, 0), ATTRS()));
		OK(load(READ(i, HOLDING, 0, 1, EVERY(100))));
	}
	sleep_ms(500);
	IS(dump_length(MBRTU_CMD_SLAVE_GET), 32);
	for (unsigned int i = 1; i <= 32; i++) {
		bus_use(fmt("line%u", i));
		IS(input_word(0), first_held(i, 0));
		AT_LEAST(bus_stat(REPLIES), 5);
		IS(vline_totals(vline_attach(i)).sender[0].early, 0);
	}
}

TEST_F(limits, one_bus_too_many_is_refused)
{
	for (unsigned int i = 0; i < MBRTU_BUSES_MAX; i++)
		OK(nl_do(BUS_NEW, NAME(fmt("line%u", i))));
	REFUSED(nl_do(BUS_NEW, NAME("more")), "256");
	IS(dump_length(MBRTU_CMD_BUS_GET), MBRTU_BUSES_MAX);
}

TEST_F(limits, a_list_of_4096_entries_reaches_all_255_units)
{
	start_fast_line();
	OK(list_generate(4096, put_entry));
	SOON(bus_header().scans);
	for (unsigned int i = 0; i < 4096; i++)
		IS(input_word(2 * i), first_held(i % 255 + 1, i / 255));
	IS(dump_length(MBRTU_CMD_SLAVE_GET), 255);
	IS(dump_length(MBRTU_CMD_ENTRY_GET), 4096);
}

TEST_F(limits, one_entry_too_many_is_refused)
{
	OK(bus_create("line", NULL, ATTRS()));
	OK(list_generate(MBRTU_ENTRIES_MAX, put_entry));
	REFUSED(list_generate(MBRTU_ENTRIES_MAX + 1, put_entry), "65536");
	IS(nl_number(bus_attrs(), MBRTU_A_LIST_LENGTH), MBRTU_ENTRIES_MAX);
}

TEST_F(limits, the_largest_image_is_read_and_written_whole)
{
	static char image[MBRTU_IMAGE_MAX] = { [MBRTU_IMAGE_MAX - 1] = 7 };

	start();
	OK(load(READ(1, HOLDING, 0, 1, AT(sizeof(image) - 2)),
		ON_CHANGE(1, HOLDING, 0, 1, AT(sizeof(image) - 2))));
	IS(pwrite(bus.fd, image, sizeof(image), 0), sizeof(image));
	SOON(input_word(sizeof(image) - 2) == 7);
	IS(pread(bus.fd, image, sizeof(image), 0), sizeof(image));
}

TEST_F(limits, one_descriptor_too_many_is_refused)
{
	int last = -1;

	OK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 2048, 2048 }));
	start();
	for (unsigned int i = 1; i < MBRTU_OPEN_MAX; i++)
		last = bus_open(O_RDONLY);
	IS(sys(open(bus.path, O_RDONLY)), -EMFILE);
	close(last);
	bus_open(O_RDONLY);
}

/*
 * Where time is a count of instructions, what a spinning process does not get
 * is what the kernel took, the virtual line included.
 */
static uint64_t spins(void)
{
	uint64_t end = now_ns() + 200000000, count = 0;

	while (now_ns() < end)
		for (int i = 0; i < 1000; i++, count++)
			__asm__ volatile("");
	return count;
}

static uint64_t cost_of_list(unsigned int length, uint64_t idle)
{
	uint64_t replies, left;

	OK(list_generate(length, put_entry));
	sleep_ms(50);
	replies = bus_stat(REPLIES);
	left = spins();
	return (idle - left) / (bus_stat(REPLIES) - replies);
}

TEST_F(limits, a_transaction_costs_hardly_more_with_4096_entries_than_with_8)
{
	uint64_t idle, few;

	if (!time_is_exact())
		SKIP(return, "needs instruction-counted time on a stock kernel");
	start_fast_line();
	idle = spins();
	for (period_ms = 0; period_ms <= 1; period_ms++) {
		few = cost_of_list(8, idle);
		WITHIN(cost_of_list(4096, idle), few * 8 / 10, few * 12 / 10);
	}
}

TEST_HARNESS_MAIN
