// SPDX-License-Identifier: GPL-2.0
/* The virtual line, for tests in shell. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "vline.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

#define BAUD_KEY(type) { "baud", offsetof(struct type, format.baud), {} }

static const struct vline_key wire_keys[] = {
	BAUD_KEY(vline_wire),
	VLINE_KEY(vline_wire, format),
	VLINE_KEY(vline_wire, exact_t35),
	VLINE_KEY(vline_wire, babble),
	VLINE_KEY(vline_wire, corrupt_permille),
	VLINE_KEY(vline_wire, seed),
	{}
};

static const struct vline_key port_keys[] = {
	VLINE_KEY(vline_port, delivery, "bytewise", "fifo", "usb"),
	VLINE_KEY(vline_port, latency_us),
	VLINE_KEY(vline_port, echo),
	VLINE_KEY(vline_port, direction, "auto", "rs485", "rts", "gpio"),
	VLINE_KEY(vline_port, active_low),
	VLINE_KEY(vline_port, no_rs485),
	VLINE_KEY(vline_port, tx_delay_us),
	VLINE_KEY(vline_port, write_limit),
	VLINE_KEY(vline_port, stall),
	VLINE_KEY(vline_port, hold),
	VLINE_KEY(vline_port, ignore_parity),
	VLINE_KEY(vline_port, only_baud),
	VLINE_KEY(vline_port, unplugged),
	{}
};

static const struct vline_key slave_keys[] = {
	VLINE_KEY(vline_slave, dead),
	VLINE_KEY(vline_slave, delay_us),
	VLINE_KEY(vline_slave, hole_start),
	VLINE_KEY(vline_slave, hole_count),
	VLINE_KEY(vline_slave, exception),
	VLINE_KEY(vline_slave, only_multiple),
	VLINE_KEY(vline_slave, counting),
	VLINE_KEY(vline_slave, twin),
	BAUD_KEY(vline_slave),
	VLINE_KEY(vline_slave, format),
	{}
};

static void do_reset(int wire, char **args)
{
	vline_call(wire, VLINE_RESET, NULL);
}

static void do_wire(int wire, char **args)
{
	struct vline_wire settings;

	vline_call(wire, VLINE_GET_WIRE, &settings);
	vline_parse_keys(&settings, wire_keys, args);
	vline_call(wire, VLINE_SET_WIRE, &settings);
}

static void do_port(int wire, char **args)
{
	struct vline_port port = { .port = vline_parse_number(args[0]) };

	vline_call(wire, VLINE_GET_PORT, &port);
	vline_parse_keys(&port, port_keys, args + 1);
	vline_call(wire, VLINE_SET_PORT, &port);
}

static void do_slave(int wire, char **args)
{
	unsigned int unit, last;

	for (vline_parse_range(args[0], &unit, &last); unit <= last; unit++) {
		struct vline_slave slave = { .unit = unit };

		ioctl(wire, VLINE_GET_SLAVE, &slave);	/* fails for a new one */
		vline_parse_keys(&slave, slave_keys, args + 1);
		vline_call(wire, VLINE_SET_SLAVE, &slave);
	}
}

static struct vline_value place(char **args)
{
	struct vline_value value = vline_parse_place(args[1]);

	value.unit = vline_parse_number(args[0]);
	return value;
}

static void do_get(int wire, char **args)
{
	struct vline_value v = place(args);
	unsigned int count = args[2] ? vline_parse_number(args[2]) : 1;

	for (unsigned int i = 0; i < count; i++)
		printf("%u%c", vline_get(wire, v.unit, v.table, v.address + i),
		       i + 1 < count ? ' ' : '\n');
}

static void do_put(int wire, char **args)
{
	struct vline_value v = place(args);

	for (args += 2; *args; args++)
		vline_put(wire, v.unit, v.table, v.address++, vline_parse_number(*args));
}

static void do_requests(int wire, char **args)
{
	printf("%u\n", vline_slave(wire, vline_parse_number(args[0])).requests);
}

static void do_writes(int wire, char **args)
{
	printf("%u\n", vline_slave(wire, vline_parse_number(args[0])).writes);
}

static void do_inject(int wire, char **args)
{
	vline_inject(wire, args[1] ? vline_parse_number(args[1]) : 0, args[0]);
}

static void do_script(int wire, char **args)
{
	vline_script(wire, args[1] ? vline_parse_number(args[1]) : 0, args[0]);
}

static void do_more(int wire, char **args)
{
	vline_script_more(wire, args[1] ? vline_parse_number(args[1]) : 0, args[0]);
}

static void do_master(int wire, char **args)
{
	vline_master(wire, args[1] ? vline_parse_number(args[1]) : 1, 1, args[0]);
}

static void do_frames(int wire, char **args)
{
	struct vline_frame frame;

	for (__u64 next = 0; vline_next_frame(wire, &next, &frame);) {
		if (!args[0])
			printf("%llu %llu %u %lld %u %s\n", frame.number, frame.start_ns / 1000,
			       frame.sender, frame.silence_ns / 1000, frame.flags,
			       vline_frame_hex(&frame));
		else if (frame.sender == vline_parse_number(args[0]))
			puts(vline_frame_hex(&frame));
	}
}

static void do_total(int wire, char **args)
{
	struct vline_totals t = vline_totals(wire);
	unsigned int sender = args[1] ? vline_parse_number(args[1]) : 0;
	const struct vline_sender_totals *s = &t.sender[sender <= VLINE_DEVICE ? sender : 0];
	const struct { const char *name; __u64 value; } totals[] = {
		{ "frames", s->frames }, { "bytes", s->bytes }, { "early", s->early },
		{ "cut", s->cut }, { "lost", s->lost }, { "enabled", s->enabled },
		{ "open", s->open }, { "all_frames", t.frames }, { "collisions", t.collisions },
		{ "corrupted", t.corrupted }, { "master_replies", t.master_replies },
		{ "master_timeouts", t.master_timeouts }, { "master_left", t.master_left },
		{ "script_left", t.script_left },
	};

	for (size_t i = 0; i < COUNT(totals) && sender <= VLINE_DEVICE; i++) {
		if (!strcmp(totals[i].name, args[0])) {
			printf("%llu\n", totals[i].value);
			return;
		}
	}
	errx(2, "there is no total '%s' of sender %u", args[0], sender);
}

static const struct command {
	const char *name;
	int least;
	void (*run)(int wire, char **args);
	const char *help;
	const struct vline_key *keys;
} commands[] = {
	{ "reset", 0, do_reset, "", NULL },
	{ "wire", 0, do_wire, "[KEY[=VALUE]...]", wire_keys },
	{ "port", 1, do_port, "PORT [KEY[=VALUE]...]", port_keys },
	{ "slave", 1, do_slave, "UNIT[-UNIT] [KEY[=VALUE]...]", slave_keys },
	{ "get", 2, do_get, "UNIT TABLE:ADDRESS [COUNT]", NULL },
	{ "put", 3, do_put, "UNIT TABLE:ADDRESS VALUE...", NULL },
	{ "requests", 1, do_requests, "UNIT", NULL },
	{ "writes", 1, do_writes, "UNIT", NULL },
	{ "inject", 1, do_inject, "HEX [DELAY_US]", NULL },
	{ "script", 1, do_script, "HEX [DELAY_US]", NULL },
	{ "more", 1, do_more, "HEX [GAP_US]", NULL },
	{ "master", 1, do_master, "HEX [COUNT]", NULL },
	{ "frames", 0, do_frames,
	  "[SENDER]: its bytes; or number, start_us, sender, silence_us, flags, bytes", NULL },
	{ "total", 1, do_total, "NAME [SENDER]: of struct vline_totals, for port 0 by default", NULL },
};

int main(int argc, char **argv)
{
	unsigned int wire = 0;

	if (argc > 2 && !strcmp(argv[1], "-w")) {
		wire = vline_parse_number(argv[2]);
		argc -= 2;
		argv += 2;
	}
	for (const struct command *c = commands; c < commands + COUNT(commands); c++) {
		if (argc >= 2 + c->least && !strcmp(argv[1], c->name)) {
			c->run(vline_attach(wire), argv + 2);
			return 0;
		}
	}

	puts("usage: vline [-w WIRE] COMMAND, where selftests/vline/abi.h explains the keys");
	for (const struct command *c = commands; c < commands + COUNT(commands); c++) {
		printf("  %s %s", c->name, c->help);
		vline_print_keys(c->keys);
	}
	return argc == 2 && !strcmp(argv[1], "--help") ? 0 : 2;
}
