// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* Seeded malformed netlink messages and ioctls, and allocations that fail. */
#include <netlink/genl/genl.h>

#include "test.h"

#define ROUNDS 3000

static const struct attr *const list = ATTRS(
	SLAVE(1, IDENTITY(7, 1007), OWN(PAUSE_US, 10), OWN(MAX_READ, 9)),
	READ(1, HOLDING, 0, 2, EVERY(50)), READ(1, HOLDING, 4, 2, EVERY(50), WITH(JOIN)),
	ON_CHANGE(2, COIL, 3, 11, AT(4), SAFE("ab")), ALWAYS(0, HOLDING, 0, 1, EVERY(900)));

static uint64_t seed = 1;

static void prepare(void)
{
	may_collide = true;
	set_port(.delivery = VLINE_FIFO);
	start(SET(TIMEOUT_US, 20000));
	OK(load(ALL(list)));
}

SUITE(malformed, prepare());

static void expect_working_module(void)
{
	line_reset();
	start();
	OK(load(READ(1, HOLDING, 0, 1)));
	SOON(input_word(0) == 1000);
}

static void mutate(uint8_t *bytes, size_t len)
{
	static const uint8_t edges[] = { 0, 1, 2, 3, 4, 8, 0x7f, 0x80, 0xfe, 0xff };

	for (unsigned int i = draw(&seed, 4); i && len; i--) {
		size_t at = draw(&seed, len), run = draw(&seed, 4) ? 1 : 4;

		memset(bytes + at, draw(&seed, 2) ? draw(&seed, 256) : edges[draw(&seed, 10)],
		       run < len - at ? run : len - at);
	}
}

/* Sends a sound message after mutating all but the name of its bus. */
static int send_mutated(int cmd, const struct attr *attrs)
{
	struct nl_msg *msg = nl_start(cmd, 0);
	uint8_t *begin;
	int err;

	nl_put(msg, ATTRS(NAME(cmd == MBRTU_CMD_BUS_NEW ? "other" : "line")));
	begin = nlmsg_tail(nlmsg_hdr(msg));
	nl_put(msg, attrs);
	mutate(begin, (uint8_t *)nlmsg_tail(nlmsg_hdr(msg)) - begin);
	if (!draw(&seed, 20))
		nlmsg_hdr(msg)->nlmsg_len -= draw(&seed, 8);
	err = nl_finish(msg, NULL, NULL);
	CHECK(!err || *nl_refusal(), " command %d gave %d and no reason", cmd, err);
	return err;
}

#define SETTING	CONFIG(U32(1 + draw(&seed, MBRTU_A_CONFIG_MAX - 1), draw(&seed, 3)),	\
		       SET(ROLE, !draw(&seed, 4)), SET(BAUD, 19200), SET(TIMEOUT_US, 20000))

static int mutated_command(void)
{
	uint32_t id;

	switch (draw(&seed, 6)) {
	case 0:
		nl_do(BUS_DEL, NAME("other"));
		return send_mutated(MBRTU_CMD_BUS_NEW, ATTRS(SETTING));
	case 1:
		return send_mutated(MBRTU_CMD_BUS_SET, ATTRS(SETTING));
	case 2:
		return send_mutated(MBRTU_CMD_BUS_CONTROL,
				    ATTRS(U8(MBRTU_A_RUN, 1), U32(MBRTU_A_ACTIONS, 3)));
	case 3:
		return send_mutated(MBRTU_CMD_BUS_ATTACH, ATTRS(U32(MBRTU_A_FD, bus.fd), SETTING));
	default:
		id = list_begin();
		return send_mutated(MBRTU_CMD_SCAN_APPEND, ATTRS(U32(MBRTU_A_LOAD, id), ALL(list))) ?:
		       send_mutated(MBRTU_CMD_SCAN_COMMIT, ATTRS(U32(MBRTU_A_LOAD, id), SETTING));
	}
}

TEST_F(malformed, a_netlink_message_is_carried_out_or_refused_with_a_reason)
{
	unsigned int refused = 0;

	for (unsigned int i = 0; i < ROUNDS; i++) {
		refused += !!mutated_command();
		if (i % 16 == 0) {
			OK(nl_call(MBRTU_CMD_SLAVE_GET + i / 16 % 2, NLM_F_DUMP, ATTRS(), NULL, NULL));
			sleep_ms(10);
		}
	}
	WITHIN(refused, ROUNDS / 10, ROUNDS * 9 / 10);
	expect_working_module();
}

static int mutated_ioctl(int fd)
{
	static const unsigned long commands[] = {
		MBRTU_IOC_INFO, MBRTU_IOC_ACCEPT, MBRTU_IOC_WATCH, MBRTU_IOC_EVENTS,
		MBRTU_IOC_OUTPUT, MBRTU_IOC_FEED, MBRTU_IOC_TRIP, MBRTU_IOC_CLAIM, MBRTU_IOC_SUBMIT,
		MBRTU_IOC_REAP, MBRTU_IOC_CANCEL, MBRTU_IOC_SERVE, MBRTU_IOC_ANSWER,
		MBRTU_IOC_TRACE, MBRTU_IOC_FRAME, MBRTU_IOC_SUBMIT, MBRTU_IOC_OUTPUT,
	};
	unsigned long command = commands[draw(&seed, ARRAY_SIZE(commands))];
	static const char data[] = "01234567";
	union {
		struct mbrtu_output output;
		struct mbrtu_request request;
		struct mbrtu_frame frame;
	} arg = {};

	if (command == MBRTU_IOC_OUTPUT) {
		arg.output = (struct mbrtu_output){ (uintptr_t)data, (uintptr_t)data, 0, 8 };
	} else if (_IOC_SIZE(command) == sizeof(arg.request)) {
		arg.request = request(draw(&seed, 3), "10 0000 0001 02 0000");
		arg.request.pdu[0] = draw(&seed, 45);
		arg.request.len = draw(&seed, 2) ? 5 : 8;
	}
	mutate((uint8_t *)&arg, _IOC_SIZE(command) < 56 ? _IOC_SIZE(command) : 56);
	if (!draw(&seed, 20))
		command ^= 1 << (16 + draw(&seed, 16));		/* its size or direction */
	return sys(ioctl(fd, command, draw(&seed, 20) ? &arg : NULL));
}

TEST_F(malformed, an_ioctl_is_carried_out_or_refused_in_each_role)
{
	int fds[] = { bus_open(O_RDWR), bus_open(O_RDWR), bus_open(O_RDONLY), bus_open(O_WRONLY) };

	for (int role = MBRTU_ROLE_MASTER; role <= MBRTU_ROLE_MONITOR; role++) {
		unsigned int refused = 0;

		OK(bus_set(SET(ROLE, role)));
		if (role == MBRTU_ROLE_SLAVE)
			OK(load(READ(20, HOLDING, 0, 4), ALWAYS(20, INPUT, 0, 4)));
		if (role != MBRTU_ROLE_MASTER)
			vline_master(wire, 1000, 1, "14 41 00");
		for (unsigned int i = 0; i < ROUNDS; i++) {
			unsigned int which = draw(&seed, ARRAY_SIZE(fds));

			refused += mutated_ioctl(fds[which]) < 0;
			if (i % 20)
				continue;
			close(fds[which]);
			fds[which] = bus_open(draw(&seed, 3));
			sleep_ms(10);
		}
		WITHIN(refused, ROUNDS / 10, ROUNDS * 9 / 10);
	}
	expect_working_module();
}

static bool put(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY);
	bool done = write(fd, text, strlen(text)) > 0;

	close(fd);
	return done;
}

/* Everything that allocates. A step that fails ends it. */
static void live_a_life(int port)
{
	struct mbrtu_request req = request(1, "03 0000 0001");
	int ldisc = 29, fd;
	uint32_t id;
	void *map;

	if (ioctl(port, TIOCEXCL) || ioctl(port, TIOCSETD, &ldisc) ||
	    nl_do(BUS_NEW, NAME("line"), U32(MBRTU_A_FD, port)) || bus_do(SCAN_BEGIN))
		return;
	id = nl_number(nl_reply(), MBRTU_A_LOAD);
	if (list_append(id, ALL(list)) || list_commit(id, CONFIG(SET(BAUD, 9600))))
		return;
	nl_call(MBRTU_CMD_ENTRY_GET, NLM_F_DUMP, ATTRS(), NULL, NULL);
	fd = open(bus.path, O_RDWR);
	map = mmap(NULL, 4096, PROT_READ, MAP_SHARED, fd, 0);
	act_with(fd, TRACE, 1);
	submit(fd, req);
	if (pread(fd, req.pdu, 8, 0) == 8 && pwrite(fd, req.pdu, 8, 0) == 8)
		bus_set(SET(ROLE, MBRTU_ROLE_SLAVE));
	act(fd, SERVE);
	munmap(map, 4096);
	close(fd);
	bus_do(BUS_DEL);
}

TEST_F(malformed, any_one_allocation_or_copy_may_fail)
{
	static const char * const knobs[][2] = {
		{ "failslab/ignore-gfp-wait", "0" }, { "failslab/verbose", "0" },
		{ "fail_page_alloc/ignore-gfp-wait", "0" }, { "fail_page_alloc/min-order", "0" },
		{ "fail_page_alloc/verbose", "0" }, { "fail_usercopy/verbose", "0" },
	};
	int nth = open("/proc/self/fail-nth", O_RDWR);
	unsigned int n = 0;
	char left[16];

	if (nth < 0)
		SKIP(return, "this kernel cannot inject faults; make test-debug does");
	for (unsigned int i = 0; i < ARRAY_SIZE(knobs); i++)
		TRUE(put(fmt("/sys/kernel/debug/%s", knobs[i][0]), knobs[i][1]));
	bus_close();
	do {
		int port;

		bus_delete_all();
		SOON(!vline_totals(wire).sender[0].open);
		port = open(TTY, O_RDWR | O_NOCTTY);
		TRUE(dprintf(nth, "%u", ++n) > 0);
		live_a_life(port);
		left[0] = '0';
		while (pread(nth, left, sizeof(left), 0) < 0 || dprintf(nth, "0") < 0)
			;
		close(port);
	} while (left[0] == '0');
	TH_LOG(" failed each of %u", n - 1);
	AT_LEAST(n, 30);
	expect_working_module();
}

TEST_HARNESS_MAIN
