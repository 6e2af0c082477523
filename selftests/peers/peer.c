// SPDX-License-Identifier: GPL-2.0
/* Starts slaves that are other people's code, and looks into them. */
#include <err.h>
#include <fcntl.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <termios.h>
#include <unistd.h>

#include "peer.h"
#include "vline.h"

static const char usage[] =
"usage: peer libmodbus|pymodbus PORT UNIT[-UNIT]... [OPTION...]\n"
"           Returns once the slaves listen, and prints their process's id. Their values\n"
"           start as in selftests/vline/abi.h. PORT may be pty:LINK, for a new pty.\n"
"           --baud N (19200)  --format F (8E1)  --delay-us N (t3.5; before a reply)\n"
"           --size N (65536; addresses from N on give exception 2)\n"
"           --changing (libmodbus: inputs 0-9 wander)  --ascii (pymodbus)\n"
"       peer get UNIT TABLE:ADDRESS [COUNT]\n"
"       peer put UNIT TABLE:ADDRESS VALUE...\n"
"       peer stop|start UNIT        silences it, and brings it back\n"
"       peer requests|writes UNIT   how many it has served\n";

static struct line line;
static unsigned int baud = 19200, size = ADDRESSES;
static const char *format = "8E1";
static bool ascii;

static struct unit *map_unit(unsigned int number, int flags)
{
	struct unit *unit;
	char *path;
	int fd;

	if (asprintf(&path, "%s/peer-%u", getenv("TMPDIR") ?: "/tmp", number) < 0)
		err(1, NULL);
	fd = open(path, O_RDWR | flags, 0600);
	if (fd < 0 || ftruncate(fd, sizeof(*unit)))
		err(1, "unit %u: %s", number, path);
	unit = mmap(NULL, sizeof(*unit), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (unit == MAP_FAILED)
		err(1, "%s", path);
	close(fd);
	free(path);
	return unit;
}

static void store(struct unit *unit, enum vline_table table, uint16_t address, unsigned int value)
{
	if (table < VLINE_INPUT)
		unit->bits[table][address] = !!value;
	else
		unit->registers[table - VLINE_INPUT][address] = value;
}

static void add_units(char *range)
{
	unsigned int first, last;

	for (vline_parse_range(range, &first, &last); first <= last; first++) {
		struct unit *unit;

		if (!first || first > 247)
			errx(2, "unit %u is not one of 1-247", first);
		unit = map_unit(first, O_CREAT | O_TRUNC);
		unit->size = size;
		for (int table = VLINE_COIL; table <= VLINE_HOLDING; table++)
			for (unsigned int address = 0; address < size; address++)
				store(unit, table, address, vline_default(first, table, address));
		line.units[first] = unit;
	}
}

static int open_pty(const char *link)
{
	int fd = posix_openpt(O_RDWR | O_NOCTTY);
	struct termios settings;

	if (fd < 0 || unlockpt(fd) || tcgetattr(fd, &settings))
		err(1, "pty");
	cfmakeraw(&settings);
	unlink(link);
	if (tcsetattr(fd, TCSANOW, &settings) || symlink(ptsname(fd), link))
		err(1, "%s", link);
	return fd;
}

static void parse_options(int argc, char **argv)
{
	static const struct option options[] = {
		{ "baud", 1, NULL, 'b' }, { "format", 1, NULL, 'f' }, { "delay-us", 1, NULL, 'd' },
		{ "size", 1, NULL, 's' }, { "changing", 0, NULL, 'c' }, { "ascii", 0, NULL, 'a' },
		{}
	};
	const char *delay = NULL;

	for (int c; (c = getopt_long(argc, argv, "", options, NULL)) != -1;) {
		if (c == 'b')
			baud = vline_parse_number(optarg);
		else if (c == 'f')
			format = optarg;
		else if (c == 'd')
			delay = optarg;
		else if (c == 's')
			size = vline_parse_number(optarg);
		else if (c == 'c')
			line.changing = true;
		else if (c == 'a')
			ascii = true;
		else
			exit(2);
	}
	if (argc < optind + 2 || !baud || size > ADDRESSES || strlen(format) != 3)
		errx(2, "wrong call\n%s", usage);
	line.char_us = 11000000 / baud + 1;
	line.delay_us = baud > 19200 ? 1750 : 7 * line.char_us / 2 + 1;
	if (delay)
		line.delay_us = vline_parse_number(delay);
}

/* The script gets the port as its input, and closes its output when it listens. */
static void serve_pymodbus(void)
{
	char *args[4 + 256] = { "/usr/bin/python3" }, **next = args + 1;

	if (asprintf(next++, "%s/selftests/peers/pymodbus_slave.py", getenv("RTU_TOP") ?: ".") < 0 ||
	    asprintf(next++, "--delay-us=%u", line.delay_us) < 0)
		err(1, NULL);
	if (ascii)
		*next++ = "--ascii";
	for (int i = 1; i < 256; i++)
		if (line.units[i] && asprintf(next++, "%d", i) < 0)
			err(1, NULL);
	dup2(line.fd, STDIN_FILENO);
	execv(args[0], args);
	err(1, "%s", args[0]);
}

static int start(int argc, char **argv)
{
	bool python = !strcmp(argv[0], "pymodbus");
	int ready[2];
	pid_t child;
	char byte;

	parse_options(argc, argv);
	if (python ? line.changing : ascii)
		errx(2, "%s does not have that option", argv[0]);
	for (int i = optind + 1; i < argc; i++)
		add_units(argv[i]);
	line.fd = strncmp(argv[optind], "pty:", 4) ? vline_open_tty(argv[optind], baud, format) :
						     open_pty(argv[optind] + 4);
	child = pipe2(ready, O_CLOEXEC) ? -1 : fork();
	if (child < 0)
		err(1, "fork");
	if (!child) {
		dup2(ready[1], STDOUT_FILENO);
		if (python)
			serve_pymodbus();
		if (write(STDOUT_FILENO, "\n", 1) == 1)
			serve_libmodbus(&line);
		exit(1);
	}
	close(ready[1]);
	if (read(ready[0], &byte, 1) != 1)
		errx(1, "%s did not come up", argv[0]);
	printf("%d\n", child);
	return 0;
}

static void get(const struct unit *unit, char **args)
{
	struct vline_value v = vline_parse_place(args[0]);
	unsigned int count = args[1] ? vline_parse_number(args[1]) : 1;

	for (uint16_t address = v.address; count--; address++)
		printf("%u%c", v.table < VLINE_INPUT ? unit->bits[v.table][address] :
		       unit->registers[v.table - VLINE_INPUT][address], count ? ' ' : '\n');
}

static void put(struct unit *unit, char **args)
{
	struct vline_value v = vline_parse_place(args[0]);

	while (*++args)
		store(unit, v.table, v.address++, vline_parse_number(*args));
}

int main(int argc, char **argv)
{
	const char *command = argv[1];
	struct unit *unit;

	if (argc < 3) {
		fputs(usage, stdout);
		return command && !strcmp(command, "--help") ? 0 : 2;
	}
	if (!strcmp(command, "libmodbus") || !strcmp(command, "pymodbus"))
		return start(argc - 1, argv + 1);

	unit = map_unit(vline_parse_number(argv[2]), 0);
	if (!strcmp(command, "get") && argc > 3)
		get(unit, argv + 3);
	else if (!strcmp(command, "put") && argc > 4)
		put(unit, argv + 3);
	else if (!strcmp(command, "stop") || !strcmp(command, "start"))
		unit->stopped = !strcmp(command, "stop");
	else if (!strcmp(command, "requests"))
		printf("%u\n", unit->requests);
	else if (!strcmp(command, "writes"))
		printf("%u\n", unit->writes);
	else
		errx(2, "wrong call\n%s", usage);
	return 0;
}
