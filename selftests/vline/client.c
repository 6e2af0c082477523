// SPDX-License-Identifier: GPL-2.0
#include <asm/termbits.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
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
