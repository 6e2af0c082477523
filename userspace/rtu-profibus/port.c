// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

/* termios2, for rates without a constant; it cannot be used beside <termios.h>. */
#include <asm/termbits.h>
#include <linux/major.h>
#include <linux/serial.h>

#include <rtu/error.h>

#include "port.h"

#define MARK			0xff	/* PARMRK: FF FF is FF, and FF 00 X is a bad X */
#define RATE_TOLERANCE_PERMILLE	3

static bool is_pty(int fd)
{
	struct stat st;

	return !fstat(fd, &st) && major(st.st_rdev) >= UNIX98_PTY_SLAVE_MAJOR &&
	       major(st.st_rdev) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

static int set_line(struct port *port)
{
	struct termios2 line = {
		.c_iflag = INPCK | PARMRK,
		.c_cflag = BOTHER | CS8 | PARENB | CREAD | CLOCAL,
		.c_cc[VMIN] = 1, .c_ispeed = port->baud, .c_ospeed = port->baud,
	};

	if (ioctl(port->fd, TCSETS2, &line) || ioctl(port->fd, TCGETS2, &line))
		return rtu_fail(errno, "%s: %s", port->path,
				errno == ENOTTY ? "not a serial port; check the key port" :
						  "cannot set the line; is it a Modbus bus's port?");
	if (!port->paced)
		return 0;
	if (!(line.c_cflag & PARENB))
		return rtu_fail(EINVAL, "%s: the driver ignores even parity; use another port",
				port->path);
	if (llabs((long long)line.c_ospeed - port->baud) * 1000 >
	    (long long)port->baud * RATE_TOLERANCE_PERMILLE)
		return rtu_fail(EINVAL, "%s: the driver set %u baud, not %u; choose another rate",
				port->path, line.c_ospeed, port->baud);
	return 0;
}

static int set_direction(struct port *port)
{
	struct serial_rs485 mode = { };
	int rts = TIOCM_RTS;

	/* The device tree may have set the mode already, and knows the polarity. */
	ioctl(port->fd, TIOCGRS485, &mode);
	if (mode.flags & SER_RS485_ENABLED)
		return 0;
	ioctl(port->fd, TIOCMBIC, &rts);
	if (!port->rs485)
		return 0;

	if (!(mode.flags & SER_RS485_RTS_AFTER_SEND))
		mode.flags |= SER_RS485_RTS_ON_SEND;
	mode.flags |= SER_RS485_ENABLED;
	if (ioctl(port->fd, TIOCSRS485, &mode) || !(mode.flags & SER_RS485_ENABLED))
		return rtu_fail(ENOTTY,
				"%s: the driver has no RS-485 mode; use a transceiver that switches itself, and direction = none",
				port->path);
	return 0;
}

static void ask_for_low_latency(int fd)
{
	struct serial_struct serial;

	if (ioctl(fd, TIOCGSERIAL, &serial))
		return;
	serial.flags |= ASYNC_LOW_LATENCY;
	ioctl(fd, TIOCSSERIAL, &serial);
}

static int claim(struct port *port)
{
	/* Unlike TIOCEXCL, a lock also stops root and ends with its holder. */
	if (flock(port->fd, LOCK_EX | LOCK_NB))
		return rtu_fail(EBUSY, "%s: another program has the port; stop that one", port->path);
	port->paced = !is_pty(port->fd);
	return set_line(port) ?: set_direction(port);
}

int port_open(struct port *port)
{
	int err;

	port->fd = open(port->path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (port->fd < 0)
		return rtu_fail(errno, "%s: %m; %s", port->path,
				errno == EACCES ? "join the port's group, usually dialout" :
						  "check the key port in [profibus]");
	err = claim(port);
	if (err) {
		port_close(port);
		return err;
	}
	ask_for_low_latency(port->fd);
	ioctl(port->fd, TCFLSH, TCIOFLUSH);
	port->mark = 0;
	return 0;
}

void port_close(struct port *port)
{
	if (port->fd >= 0)
		close(port->fd);
	port->fd = -1;
}

bool port_receive(struct port *port, uint8_t byte, struct fdl_receiver *rx,
		  struct fdl_telegram *telegram)
{
	if (port->mark == 2) {
		port->mark = 0;
		fdl_fault(rx);
		return false;
	}
	if (port->mark ? byte != MARK : byte == MARK) {
		port->mark++;
		return false;
	}
	port->mark = 0;
	return fdl_receive(rx, byte, telegram);
}

bool port_has_input(const struct port *port)
{
	int count = 0;

	return !ioctl(port->fd, FIONREAD, &count) && count;
}

void port_send(const struct port *port, const uint8_t *bytes, size_t len)
{
	/* What does not go at once would come too late. The master will ask again. */
	if (write(port->fd, bytes, len) != (ssize_t)len)
		ioctl(port->fd, TCFLSH, TCOFLUSH);
}
