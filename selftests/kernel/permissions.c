// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* Who may configure, who may write, and what the kernel gives away. */
#include <linux/capability.h>
#include <sched.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "test.h"

static void prepare(void)
{
	start(SET(ECHO, MBRTU_ECHO_NO), SET(TIMEOUT_US, 20000));
	OK(load(READ(1, HOLDING, 0, 1, EVERY(100)), ON_CHANGE(1, HOLDING, 1, 1)));
}

SUITE(permissions, prepare());

static void drop_net_admin(void)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct data[2];

	OK(syscall(SYS_capget, &header, data));
	data[0].effective &= ~(1 << CAP_NET_ADMIN);
	OK(syscall(SYS_capset, &header, data));
}

static void enter_user_namespace(void)
{
	OK(unshare(CLONE_NEWUSER));
}

static void enter_user_and_net_namespaces(void)
{
	OK(unshare(CLONE_NEWUSER | CLONE_NEWNET));
}

static void expect_powerless(void (*lose_power)(void))
{
	int fd = open(vline_tty(0, 1), O_RDWR | O_NOCTTY), ldisc = ldisc_number(), status;

	if (!fork()) {
		lose_power();
		IS(sys(ioctl(fd, TIOCSETD, &ldisc)), -EPERM);
		for (int cmd = MBRTU_CMD_BUS_NEW; cmd <= MBRTU_CMD_SCAN_COMMIT; cmd++) {
			int err = nl_call(cmd, 0, ATTRS(NAME("line")), NULL, NULL);

			/* Another network namespace does not see the family at all. */
			CHECK(err == -EPERM || err == -ENOENT, " command %d gave %d", cmd, err);
		}
		_exit(0);
	}
	wait(&status);
	IS(status, 0);
	IS(nl_number(bus_attrs(), MBRTU_A_LIST_LENGTH), 2);
}

TEST_F(permissions, without_cap_net_admin_nobody_attaches_or_configures)
{
	expect_powerless(drop_net_admin);
}

TEST_F(permissions, nor_does_the_root_of_a_user_namespace)
{
	expect_powerless(enter_user_namespace);
}

TEST_F(permissions, nor_with_a_network_namespace_of_its_own)
{
	expect_powerless(enter_user_and_net_namespaces);
}

TEST_F(permissions, anyone_sees_the_status_and_the_device_follows_its_mode)
{
	int status;

	for (unsigned int mode = 0600; mode <= 0604; mode += 4) {
		if (mode != 0600)
			OK(chmod(bus.path, mode));
		if (!fork()) {
			OK(setgid(65534) || setuid(65534));
			IS(nl_number(slave_attrs(1), MBRTU_A_SLAVE_UNIT), 1);
			IS(sys(open(bus.path, O_RDWR)), -EACCES);
			IS(open(bus.path, O_RDONLY) >= 0, mode == 0604);
			_exit(0);
		}
		wait(&status);
		IS(status, 0);
	}
}

TEST_F(permissions, a_read_only_descriptor_cannot_touch_the_outputs)
{
	bus.fd = bus_open(O_RDONLY);
	IS(supply(0, "0001"), -EBADF);
	IS(supply_with(0, "0001", NULL, 0), -EBADF);
	IS(act(bus.fd, FEED), -EBADF);
	IS(act(bus.fd, TRIP), -EBADF);
	IS(act(bus.fd, CLAIM), -EBADF);
	IS(act(bus.fd, SERVE), -EBADF);
	IS(sys(ioctl(bus.fd, MBRTU_IOC_ANSWER, &(struct mbrtu_request){ .len = 1 })), -EBADF);
	SOON(input_word(0) == 1000);
	IS(count_writes(), 0);
}

/* Whether a read-only descriptor may send it. */
static bool allowed(int fd, const char *pdu, unsigned int flags)
{
	struct mbrtu_request req = request(1, pdu);
	int err;

	req.flags = flags;
	err = submit(fd, req);
	if (!err)
		reap(fd);
	return !err;
}

TEST_F(permissions, a_read_only_descriptor_sends_known_reads_and_nothing_else)
{
	static const char * const reads[] = {
		"01 0000 0001", "02 0000 0001", "03 0000 0001", "04 0000 0001", "07", "0B", "0C",
		"11", "14 07 06 0004 0001 0002", "18 0000", "2B 0E 01 00",
	};
	int fd = bus_open(O_RDONLY);

	for (unsigned int i = 0; i < ARRAY_SIZE(reads); i++)
		CHECK(allowed(fd, reads[i], 0), " refused %s", reads[i]);
	for (unsigned int code = 5; code < 256; code++)
		CHECK(code == 8 || !allowed(fd, fmt("%02X 0001 0001", code), 0), " sent %u", code);
	for (unsigned int sub = 0; sub < 0x120; sub++)
		IS(allowed(fd, fmt("08 %04X 0000", sub), 0),
		   sub == 0 || sub == 2 || (sub >= 0x0b && sub <= 0x12));
	TRUE(!allowed(fd, "2B 0D 01 00", 0));
	TRUE(!allowed(fd, "17 0000 0001 0000 0001 02 0001", 0));
	IS(count_writes(), 0);
}

TEST_F(permissions, a_write_cannot_ride_behind_a_read)
{
	int fd = bus_open(O_RDONLY);
	const char *write = hex(unhex("01 06 0000 0001 crc").data, 8);

	TRUE(!allowed(fd, fmt("03 0000 0001 840A %s", write), 0));
	TRUE(!allowed(fd, fmt("03 0000 0001 840A %s", write), MBRTU_REQUEST_RAW));
}

static bool all_zero(const void *bytes, size_t len)
{
	return !len || (!*(const char *)bytes && !memcmp(bytes, bytes + 1, len - 1));
}

TEST_F(permissions, no_byte_beyond_the_answer_leaves_the_kernel)
{
	struct mbrtu_request req;
	struct mbrtu_frame frame;
	struct mbrtu_info info;
	size_t end;

	OK(act_with(bus.fd, TRACE, 1));
	for (unsigned int i = 0; i < 8; i++) {
		OK(submit(bus.fd, request(i == 7 ? 20 : 2, i < 4 ? "03 0000 007D" : "03 0000 0001")));
		sleep_ms(300);
		memset(&req, 0xff, sizeof(req));
		OK(ioctl(bus.fd, MBRTU_IOC_REAP, &req));
		TRUE(all_zero(req.reserved, sizeof(req.reserved)));
		TRUE(all_zero(req.pdu + 5, sizeof(req.pdu) - 5) == (i >= 4));
	}
	while (memset(&frame, 0xff, sizeof(frame)), !ioctl(bus.fd, MBRTU_IOC_FRAME, &frame))
		TRUE(all_zero(frame.reserved, sizeof(frame.reserved)) &&
		     all_zero(frame.data + frame.len, sizeof(frame.data) - frame.len));
	memset(&info, 0xff, sizeof(info));
	OK(ioctl(bus.fd, MBRTU_IOC_INFO, &info));
	TRUE(all_zero(info.name + 4, sizeof(info.name) - 4));
	TRUE(all_zero(info.reserved, sizeof(info.reserved)));

	end = bus.map->output_offset + bus.map->output_size;
	TRUE(all_zero((char *)bus.map + end, -end % getpagesize()));
	TRUE(all_zero(bus.map->reserved, sizeof(bus.map->reserved)));
}

TEST_HARNESS_MAIN
