// SPDX-License-Identifier: GPL-2.0
#include <asm/termbits.h>
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "vline.h"

void vline_call(int wire, unsigned long request, void *argument)
{
	if (ioctl(wire, request, argument))
		err(1, "vline: request %#lx of abi.h", _IOC_NR(request));
}

int vline_attach(unsigned int wire)
{
	int fd = open("/dev/vline", O_RDWR | O_CLOEXEC);

	if (fd < 0)
		err(1, "/dev/vline (is vline.ko loaded?)");
	if (ioctl(fd, VLINE_SELECT, (unsigned long)wire))
		err(1, "vline: wire %u", wire);
	return fd;
}

int vline_open(unsigned int wire)
{
	int fd = vline_attach(wire);

	vline_call(fd, VLINE_RESET, NULL);
	return fd;
}

const char *vline_tty(unsigned int wire, unsigned int port)
{
	static char paths[VLINE_WIRES][VLINE_PORTS][24];

	if (wire >= VLINE_WIRES || port >= VLINE_PORTS)
		errx(1, "vline: there is no port %u on wire %u", port, wire);
	snprintf(paths[wire][port], sizeof(paths[0][0]), "/dev/ttyVL%u", wire * VLINE_PORTS + port);
	return paths[wire][port];
}

int vline_open_tty(const char *path, unsigned int baud, const char *format)
{
	struct termios2 t = {
		.c_iflag = INPCK,
		.c_cflag = CREAD | CLOCAL | BOTHER | (format[0] == '7' ? CS7 : CS8) |
			   (format[1] != 'N' ? PARENB : 0) | (format[1] == 'O' ? PARODD : 0) |
			   (format[2] == '2' ? CSTOPB : 0),
		.c_cc[VMIN] = 1,
		.c_ispeed = baud,
		.c_ospeed = baud,
	};
	int fd = open(path, O_RDWR | O_NOCTTY | O_CLOEXEC);

	if (fd < 0 || ioctl(fd, TCSETSF2, &t))
		err(1, "%s", path);
	return fd;
}

struct vline_slave vline_slave(int wire, unsigned int unit)
{
	struct vline_slave slave = { .unit = unit };

	vline_call(wire, VLINE_GET_SLAVE, &slave);
	return slave;
}

unsigned int vline_get(int wire, unsigned int unit, enum vline_table table, unsigned int address)
{
	struct vline_value value = { unit, table, address, 0 };

	vline_call(wire, VLINE_GET_VALUE, &value);
	return value.value;
}

void vline_put(int wire, unsigned int unit, enum vline_table table, unsigned int address,
	       unsigned int value)
{
	vline_call(wire, VLINE_SET_VALUE, &(struct vline_value){ unit, table, address, value });
}

unsigned int vline_crc(const __u8 *bytes, size_t len)
{
	unsigned int crc = 0xffff;

	for (size_t bit = 0; bit < 8 * len; bit++)
		crc = crc >> 1 ^ ((crc ^ bytes[bit / 8] >> bit % 8) & 1 ? 0xa001 : 0);
	return crc;
}

unsigned int vline_parse_number(const char *text)
{
	char *end;
	unsigned long value = strtoul(text, &end, strncmp(text, "0x", 2) ? 10 : 16);

	if (end == text || *end)
		errx(2, "'%s' is neither decimal nor 0x hex", text);
	return value;
}

unsigned int vline_parse_word(const char *const *words, const char *text)
{
	for (unsigned int i = 0; words[i]; i++)
		if (!strcmp(words[i], text))
			return i;
	return vline_parse_number(text);
}

void vline_parse_range(char *text, unsigned int *first, unsigned int *last)
{
	*first = vline_parse_number(strsep(&text, "-"));
	*last = text ? vline_parse_number(text) : *first;
}

struct vline_value vline_parse_place(char *text)
{
	static const char *const tables[] = { "coil", "discrete", "input", "holding", NULL };
	struct vline_value value = { .table = vline_parse_word(tables, strsep(&text, ":")) };

	if (!text || value.table > VLINE_HOLDING)
		errx(2, "an address is coil:N, discrete:N, input:N or holding:N");
	value.address = vline_parse_number(text);
	return value;
}

size_t vline_parse_hex(const char *hex, __u8 *bytes, size_t size)
{
	size_t len = 0, start = 0;

	for (const char *p = hex; *p;) {
		if (isspace(*p)) {
			p++;
		} else if (!strncmp(p, "crc", 3) && len + 2 <= size) {
			unsigned int crc = vline_crc(bytes + start, len - start);

			bytes[len++] = crc;
			bytes[len++] = crc >> 8;
			start = len;
			p += 3;
		} else if (isxdigit(p[0]) && isxdigit(p[1]) && len < size &&
			   sscanf(p, "%2hhx", &bytes[len++]) == 1) {
			p += 2;
		} else {
			errx(1, "vline: '%s' is not up to %zu bytes in hex", hex, size);
		}
	}
	return len;
}

const char *vline_frame_hex(const struct vline_frame *frame)
{
	static char text[3 * VLINE_MAX_BYTES + 1];

	text[1] = 0;
	for (size_t i = 0; i < frame->len && i < VLINE_MAX_BYTES; i++)
		sprintf(text + 3 * i, " %02X", frame->data[i]);
	return text + 1;
}

static void send_hex(int wire, unsigned long request, unsigned int delay_us, bool more,
		     const char *hex)
{
	struct vline_bytes bytes = { .delay_us = delay_us, .more = more };

	bytes.len = vline_parse_hex(hex, bytes.data, sizeof(bytes.data));
	vline_call(wire, request, &bytes);
}

void vline_inject(int wire, unsigned int delay_us, const char *hex)
{
	send_hex(wire, VLINE_INJECT, delay_us, false, hex);
}

void vline_script(int wire, unsigned int delay_us, const char *hex)
{
	send_hex(wire, VLINE_SCRIPT, delay_us, false, hex);
}

void vline_script_more(int wire, unsigned int gap_us, const char *hex)
{
	send_hex(wire, VLINE_SCRIPT, gap_us, true, hex);
}

void vline_master(int wire, unsigned int count, unsigned int units, const char *hex)
{
	struct vline_master master = { .count = count, .units = units };

	master.len = vline_parse_hex(hex, master.request, sizeof(master.request) - 2);
	vline_call(wire, VLINE_MASTER, &master);
}

struct vline_totals vline_totals(int wire)
{
	struct vline_totals totals;

	vline_call(wire, VLINE_GET_TOTALS, &totals);
	return totals;
}

bool vline_next_frame(int wire, __u64 *number, struct vline_frame *frame)
{
	frame->number = *number;
	if (ioctl(wire, VLINE_GET_FRAME, frame)) {
		if (errno != ENODATA)
			err(1, "vline: frame %llu", *number);
		return false;
	}
	*number = frame->number + 1;
	return true;
}
