// SPDX-License-Identifier: GPL-2.0
/* The virtual line, for tests in shell. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "vline.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* A __u32 that is set as NAME=NUMBER, NAME=WORD or NAME (for 1). */
struct key {
	const char *name;
	size_t offset;
	const char *words[5];
};

#define KEY(type, field, ...) { #field, offsetof(struct type, field), { __VA_ARGS__ } }
#define BAUD_KEY(type) { "baud", offsetof(struct type, format.baud), {} }

static const struct key wire_keys[] = {
	BAUD_KEY(vline_wire), KEY(vline_wire, format), KEY(vline_wire, exact_t35),
	KEY(vline_wire, babble), KEY(vline_wire, corrupt_permille), KEY(vline_wire, seed), {}
};

static const struct key port_keys[] = {
	KEY(vline_port, delivery, "bytewise", "fifo", "usb"), KEY(vline_port, latency_us),
	KEY(vline_port, echo), KEY(vline_port, direction, "auto", "rs485", "rts", "gpio"),
	KEY(vline_port, active_low), KEY(vline_port, no_rs485), KEY(vline_port, tx_delay_us),
	KEY(vline_port, write_limit), KEY(vline_port, stall), KEY(vline_port, hold),
	KEY(vline_port, ignore_parity), KEY(vline_port, only_baud), KEY(vline_port, unplugged), {}
};

static const struct key slave_keys[] = {
	KEY(vline_slave, dead), KEY(vline_slave, delay_us), KEY(vline_slave, hole_start),
	KEY(vline_slave, hole_count), KEY(vline_slave, exception), KEY(vline_slave, only_multiple),
	KEY(vline_slave, counting), KEY(vline_slave, twin), BAUD_KEY(vline_slave),
	KEY(vline_slave, format), {}
};

static void assign(void *object, const struct key *keys, char **args)
{
	for (; *args; args++) {
		size_t len = strcspn(*args, "=");
		const char *value = (*args)[len] ? *args + len + 1 : "1";
		const struct key *key = keys;
		void *field;

		while (key->name && (strlen(key->name) != len || strncmp(key->name, *args, len)))
			key++;
		if (!key->name)
			errx(2, "unknown setting '%s'; see vline --help", *args);
		field = object + key->offset;
		if (!strcmp(key->name, "format"))
			snprintf(((struct vline_format *)field)->name, 4, "%s", value);
		else
			*(__u32 *)field = vline_parse_word(key->words, value);
	}
}

static void do_reset(int wire, char **args __attribute__((unused)))
{
	vline_call(wire, VLINE_RESET, NULL);
}

static void do_wire(int wire, char **args)
{
	struct vline_wire settings;

	vline_call(wire, VLINE_GET_WIRE, &settings);
	assign(&settings, wire_keys, args);
	vline_call(wire, VLINE_SET_WIRE, &settings);
}

static void do_port(int wire, char **args)
{
	struct vline_port port = { .port = vline_parse_number(args[0]) };

	vline_call(wire, VLINE_GET_PORT, &port);
	assign(&port, port_keys, args + 1);
	vline_call(wire, VLINE_SET_PORT, &port);
}

static void do_slave(int wire, char **args)
{
	unsigned int unit, last;

	for (vline_parse_range(args[0], &unit, &last); unit <= last; unit++) {
		struct vline_slave slave = { .unit = unit };

		ioctl(wire, VLINE_GET_SLAVE, &slave);	/* fails for a new one */
		assign(&slave, slave_keys, args + 1);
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
	const struct key *keys;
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
		for (const struct key *key = c->keys; key && key->name; key++)
			printf("%s%s", key == c->keys ? "\n      " : " ", key->name);
		puts("");
	}
	return argc == 2 && !strcmp(argv[1], "--help") ? 0 : 2;
}
