// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* /dev/rtuN: the image, its generations, events and the trace. */
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include "test.h"

static void prepare(void)
{
	start(SET(ECHO, MBRTU_ECHO_NO));
	OK(load(READ(1, HOLDING, 0, 2, EVERY(50)), ON_CHANGE(2, HOLDING, 0, 2)));
	SOON(entry_is(0, GOOD));
}

SUITE(chardev, prepare());

static uint32_t events(int fd)
{
	uint32_t pending;

	OK(ioctl(fd, MBRTU_IOC_EVENTS, &pending));
	return pending;
}

TEST_F(chardev, the_device_tells_its_bus)
{
	char name[40] = "";
	int fd = open(fmt("/sys/class/modbus_rtu/rtu%u/name", bus.info.index), O_RDONLY);

	SAME(bus.info.name, "line");
	TRUE(read(fd, name, sizeof(name) - 1) > 0);
	SAME(name, "line\n");
}

TEST_F(chardev, reads_end_at_the_image_and_writes_must_fit_it)
{
	char bytes[8] = "";

	IS(pread(bus.fd, bytes, 8, 1), 3);
	IS(pread(bus.fd, bytes, 8, 4), 0);
	IS(pread(bus.fd, bytes, 8, 1LL << 32), 0);
	IS(sys(syscall(SYS_pread64, bus.fd, NULL, 4, 0)), -EFAULT);
	TRUE(supply(0, "0001 0002 00") < 0);
	TRUE(pwrite(bus.fd, bytes, 4, 1LL << 32) < 0);
	TRUE(supply_with(UINT32_MAX, "00 0001 0002", NULL, 0) < 0);
	IS(supply_with(0, "", NULL, 0), -EINVAL);
	IS(supply_with(0, "0001 0002", NULL, 1 << 7), -EINVAL);
	sleep_ms(100);
	IS(count_writes(), 0);
}

TEST_F(chardev, a_write_from_a_half_mapped_buffer_sets_nothing)
{
	char *pages = mmap(NULL, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);

	memset(pages, 0x55, 8192);
	munmap(pages + 4096, 4096);
	IS(sys(pwrite(bus.fd, pages + 4094, 4, 0)), -EFAULT);
	SAME(output_hex(0, 4), "00 00 00 00");
}

TEST_F(chardev, the_mapping_is_read_without_a_system_call)
{
	int status;

	if (!fork()) {
		uint8_t value[2];

		if (prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT))
			_exit(2);
		map_copy(bus.map, value, bus.map->input_offset + 2, 2);
		syscall(SYS_exit, be16(value) != 1001);
	}
	wait(&status);
	IS(status, 0);
}

TEST_F(chardev, the_mapping_describes_the_list_and_cannot_be_made_writable)
{
	struct mbrtu_map_entry e = entry(1);

	TRUE(e.unit == 2 && e.table == HOLDING && e.count == 2 && !e.address && !e.offset);
	IS(e.kind, MBRTU_KIND_WRITE_ON_CHANGE);
	TIMED(now_ns() - entry(0).time_ns, 0, 51000000);
	TRUE(slave(1).listed && slave(2).listed && !slave(3).listed);
	TRUE(mmap(NULL, 4096, PROT_WRITE, MAP_SHARED, bus.fd, 0) == MAP_FAILED);
	TRUE(mprotect((void *)bus.map, 4096, PROT_READ | PROT_WRITE));
	TRUE(mmap(NULL, bus.info.map_size + 8192, PROT_READ, MAP_SHARED, bus.fd, 0) == MAP_FAILED);
}

TEST_F(chardev, poll_tells_of_a_change_and_not_of_a_refresh)
{
	input_word(0);
	IS(polled(bus.fd, 300), 0);
	hold(1, 1, 7);
	IS(polled(bus.fd, 100), POLLIN);
	IS(input_word(2), 7);
	IS(polled(bus.fd, 0), 0);
	set_slave(1, .exception = 4);
	IS(polled(bus.fd, 100), POLLIN);
	TRUE(events(bus.fd) & MBRTU_EVENT_INPUT);
	IS(polled(bus.fd, 300), 0);
}

TEST_F(chardev, each_descriptor_has_its_own_events)
{
	int other = bus_open(O_RDONLY);

	OK(act_with(other, WATCH, MBRTU_EVENT_UPDATE));
	IS(polled(other, 100), POLLIN);
	OK(act_with(other, WATCH, MBRTU_EVENT_STATUS));
	events(other);
	hold(1, 0, 7);
	IS(polled(other, 200), 0);
	IS(polled(bus.fd, 0), POLLIN);
	OK(supply(0, "0001 0002"));
	while (!entry_is(1, GOOD)) {
		IS(polled(other, 200), POLLIN);
		events(other);
	}
	IS(act_with(other, WATCH, 1 << 20), -EINVAL);
}

TEST_F(chardev, an_older_descriptor_is_stale_until_it_accepts)
{
	const struct mbrtu_map *map = mmap(NULL, 4096, PROT_READ, MAP_SHARED, bus.fd, 0);
	uint32_t generation = bus.info.generation;
	int old = bus_open(O_RDWR);
	char bytes[4] = "";

	OK(load(READ(1, HOLDING, 0, 2), ON_CHANGE(3, HOLDING, 0, 2)));
	IS(map->generation, generation);
	IS(map->latest, bus.info.generation);
	TRUE(map->latest != generation);
	IS(sys(pread(old, bytes, 4, 0)), -ESTALE);
	IS(sys(pwrite(old, bytes, 4, 0)), -ESTALE);
	IS(act(old, FEED), -ESTALE);
	TRUE(mmap(NULL, 4096, PROT_READ, MAP_SHARED, old, 0) == MAP_FAILED && errno == ESTALE);
	TRUE(events(old) & events(old) & MBRTU_EVENT_LAYOUT);
	IS(act_with(old, ACCEPT, generation), -ESTALE);
	OK(submit(old, request(1, "03 0000 0001")));
	IS(reap(old).result, RESULT(OK));
	IS(count_writes(), 0);

	OK(act_with(old, ACCEPT, bus.info.generation));
	IS(events(old) & MBRTU_EVENT_LAYOUT, 0);
	IS(pwrite(old, bytes, 4, 0), 4);
}

TEST_F(chardev, going_back_to_a_layout_does_not_revive_its_descriptors)
{
	int old = bus_open(O_RDWR);

	OK(load());
	OK(load(READ(1, HOLDING, 0, 2, EVERY(50)), ON_CHANGE(2, HOLDING, 0, 2)));
	IS(sys(pwrite(old, "abcd", 4, 0)), -ESTALE);
}

TEST_F(chardev, a_deleted_bus_hangs_up_and_its_successor_is_out_of_reach)
{
	const struct mbrtu_map *map = mmap(NULL, 4096, PROT_READ, MAP_SHARED, bus.fd, 0);
	int old = bus_open(O_RDWR);
	char bytes[4] = "";

	OK(submit(old, request(20, "03 0000 0001")));
	may_collide = true;
	OK(bus_do(BUS_DEL));
	TRUE(access(bus.path, F_OK));
	sleep_ms(50);
	prepare();
	IS(map->latest, 0);
	TRUE(polled(old, 0) & POLLHUP);
	IS(sys(pread(old, bytes, 4, 0)), -ENODEV);
	IS(sys(pwrite(old, bytes, 4, 0)), -ENODEV);
	IS(submit(old, request(1, "03 0000 0001")), -ENODEV);
	IS(act(old, TRIP), -ENODEV);
}

TEST_F(chardev, an_unknown_ioctl_is_enotty)
{
	char termios[64];

	IS(sys(ioctl(bus.fd, _IO(MBRTU_IOC_MAGIC, 0x7f))), -ENOTTY);
	IS(sys(ioctl(bus.fd, TCGETS, termios)), -ENOTTY);
}

static struct mbrtu_frame next_frame(void)
{
	struct mbrtu_frame frame;

	SOON(!ioctl(bus.fd, MBRTU_IOC_FRAME, &frame));
	return frame;
}

TEST_F(chardev, the_trace_shows_requests_echoes_noise_and_replies)
{
	struct mbrtu_frame f;

	OK(load());
	OK(bus_set(SET(ECHO, MBRTU_ECHO_AUTO)));
	set_port(.echo = 1);
	OK(act_with(bus.fd, TRACE, 1));
	mark();
	script("FF 05 03 02 12 34 44 F3");
	ask(5, "03 0010 0001");

	f = next_frame();
	SAME(hex(f.data, f.len), "05 03 00 10 00 01 84 4B");
	TRUE(f.kind == MBRTU_FRAME_REQUEST && f.flags == MBRTU_FRAME_F_SENT);
	TIMED(f.start_ns - sent("", 0)->start_ns, -100000, 100000);
	TIMED(f.end_ns - sent("", 0)->end_ns, -100000, 100000);
	IS(next_frame().kind, MBRTU_FRAME_ECHO);
	f = next_frame();
	TRUE(f.kind == MBRTU_FRAME_NOISE && f.len == 1);
	f = next_frame();
	SAME(hex(f.data, f.len), "05 03 02 12 34 44 F3");
	TRUE(f.kind == MBRTU_FRAME_REPLY && !f.flags);

	OK(act_with(bus.fd, TRACE, 0));
	ask(5, "03 0010 0001");
	IS(sys(ioctl(bus.fd, MBRTU_IOC_FRAME, &f)), -EAGAIN);
}

TEST_F(chardev, a_slow_tracer_loses_frames_and_is_told_how_many)
{
	unsigned int seen = 0, lost = 0;
	struct mbrtu_frame frame;

	OK(load());
	OK(bus_set(SET(BAUD, 115200)));
	OK(bus_act(CLEAR_COUNTERS));
	OK(act_with(bus.fd, TRACE, 1));
	OK(load(READ(1, HOLDING, 0, 1)));
	sleep_ms(3500);
	OK(bus_switch(RUN, 0));
	sleep_ms(20);
	for (; !ioctl(bus.fd, MBRTU_IOC_FRAME, &frame); seen++)
		lost += frame.lost;
	IS(seen, MBRTU_TRACE_MAX);
	ask(1, "03 0000 0001");
	lost += next_frame().lost;
	IS(seen + lost + 2, 2 * bus_stat(REQUESTS));
	AT_LEAST(bus_stat(REQUESTS), 680);
}

TEST_HARNESS_MAIN
