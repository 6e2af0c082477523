// SPDX-License-Identifier: LGPL-2.1-or-later
/* Opening a port. The kernel sets its rate and format after the hand-over. */
#include <errno.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <rtu/error.h>

#include "netlink.h"
#include "port.h"
#include "settings.h"
#include "text.h"

#define CONFIG(name)	MBRTU_A_CONFIG_##name
#define OTHER_WAYS	"set direction to rts or gpio, or to none if the adapter switches itself"

bool port_must_open(const struct rtu_settings *old, const struct rtu_settings *new)
{
	uint64_t rs485 = SETTING_BIT(CONFIG(DIRECTION)) | (SETTINGS_RS485 & new->given);

	if (!settings_has(new, SETTING_PORT))
		return false;
	if (!old->device || !port_is(new, old->device))
		return true;
	return (settings_differ(old, new) & rs485) &&
	       (old->value[CONFIG(DIRECTION)] == MBRTU_DIRECTION_RS485 ||
		new->value[CONFIG(DIRECTION)] == MBRTU_DIRECTION_RS485);
}

static int open_node(const char *path)
{
	int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

	if (fd >= 0)
		return fd;
	if (errno == EACCES || errno == EPERM)
		return rtu_fail(errno, "cannot be opened: %m; run this as root");
	if (errno == EBUSY)
		return rtu_fail(errno, "is in use by another program; stop that first");
	return rtu_fail(errno, "cannot be opened: %m; is there hardware behind it?");
}

/* Root opens past TIOCEXCL, and may not see every process. */
static int take(int fd, bool force, int ours)
{
	int exclusive = 0, ldisc;

	if (ioctl(fd, TIOCGETD, &ldisc))
		return rtu_fail(errno, "is not a working serial port: %m");
	if (ldisc == ours)
		return rtu_fail(EBUSY, "is in use by another bus; see rtuctl status");
	ioctl(fd, TIOCGEXCL, &exclusive);
	if ((flock(fd, LOCK_EX | LOCK_NB) || exclusive || ldisc != N_TTY) && !force)
		return rtu_fail(EBUSY, "is locked by another program; stop that, or set force to yes");
	return 0;
}

static bool rts_idles_high(const struct rtu_settings *settings)
{
	return settings->value[CONFIG(DIRECTION)] == MBRTU_DIRECTION_RTS &&
	       settings->value[CONFIG(DIRECTION_INVERT)];
}

/* A pty has no modem lines, and a driver in RS-485 mode keeps RTS to itself. */
static void release_rts(int fd, const struct rtu_settings *settings)
{
	ioctl(fd, rts_idles_high(settings) ? TIOCMBIS : TIOCMBIC, &(int){ TIOCM_RTS });
}

/* A fresh tty has RTS up, and echoes what it hears. */
static int silence(int fd, const struct rtu_settings *settings)
{
	struct termios tio;

	release_rts(fd, settings);
	if (tcgetattr(fd, &tio))
		return rtu_fail(errno, "is not a working serial port: %m");
	cfmakeraw(&tio);
	tio.c_iflag = INPCK;
	tio.c_cflag &= ~(CRTSCTS | CMSPAR | HUPCL);
	tio.c_cflag |= CLOCAL | CREAD | (rts_idles_high(settings) ? 0 : HUPCL);
	if (cfgetospeed(&tio) == B0)
		cfsetspeed(&tio, B19200);
	/* This unthrottles the port, which only works under its old flow control. */
	tcflush(fd, TCIFLUSH);
	if (tcsetattr(fd, TCSANOW, &tio))
		return rtu_fail(errno, "cannot be set to raw mode: %m");
	tcflush(fd, TCIOFLUSH);
	release_rts(fd, settings);
	return 0;
}

static void leave_rs485(int fd)
{
	struct serial_rs485 mode;

	if (ioctl(fd, TIOCGRS485, &mode) || !(mode.flags & SER_RS485_ENABLED))
		return;
	mode.flags &= ~SER_RS485_ENABLED;
	ioctl(fd, TIOCSRS485, &mode);
}

static int enter_rs485(int fd, struct rtu_settings *settings)
{
	struct serial_rs485 mode = { 0 };
	struct rtu_settings got = *settings;
	uint32_t *v = got.value;

	ioctl(fd, TIOCGRS485, &mode);
	if (settings_has(settings, CONFIG(DIRECTION_INVERT)) || !(mode.flags & SER_RS485_ENABLED)) {
		mode.flags &= ~(SER_RS485_RTS_ON_SEND | SER_RS485_RTS_AFTER_SEND);
		mode.flags |= v[CONFIG(DIRECTION_INVERT)] ? SER_RS485_RTS_AFTER_SEND :
							    SER_RS485_RTS_ON_SEND;
	}
	if (settings_has(settings, CONFIG(DELAY_BEFORE_US)))
		mode.delay_rts_before_send = v[CONFIG(DELAY_BEFORE_US)] / 1000;
	if (settings_has(settings, CONFIG(DELAY_AFTER_US)))
		mode.delay_rts_after_send = v[CONFIG(DELAY_AFTER_US)] / 1000;
	mode.flags |= SER_RS485_ENABLED;
	if (ioctl(fd, TIOCSRS485, &mode) || ioctl(fd, TIOCGRS485, &mode) ||
	    !(mode.flags & SER_RS485_ENABLED))
		return rtu_fail(EOPNOTSUPP, "has no RS-485 mode in its driver; " OTHER_WAYS);

	v[CONFIG(DIRECTION_INVERT)] = !(mode.flags & SER_RS485_RTS_ON_SEND) &&
				      (mode.flags & SER_RS485_RTS_AFTER_SEND);
	v[CONFIG(DELAY_BEFORE_US)] = mode.delay_rts_before_send * 1000;
	v[CONFIG(DELAY_AFTER_US)] = mode.delay_rts_after_send * 1000;
	if (settings_differ(settings, &got) & settings->given)
		return rtu_fail(EOPNOTSUPP,
				"ignored a setting of its RS-485 mode: it has direction-invert %s, delay-before %ums and delay-after %ums; use those, or "
				OTHER_WAYS, v[CONFIG(DIRECTION_INVERT)] ? "yes" : "no",
				mode.delay_rts_before_send, mode.delay_rts_after_send);
	*settings = got;
	settings->given |= SETTINGS_RS485;
	return 0;
}

/* FTDI adapters then deliver after 1 ms in place of 16. Others ignore or refuse it. */
static void ask_low_latency(int fd)
{
	struct serial_struct serial;

	if (ioctl(fd, TIOCGSERIAL, &serial) || (serial.flags & ASYNC_LOW_LATENCY))
		return;
	serial.flags |= ASYNC_LOW_LATENCY;
	ioctl(fd, TIOCSSERIAL, &serial);
}

static int prepare(int fd, struct rtu_settings *settings, int ldisc)
{
	int ret = take(fd, settings->value[SETTING_FORCE], ldisc) ?: silence(fd, settings);

	if (!ret && settings->value[CONFIG(DIRECTION)] == MBRTU_DIRECTION_RS485)
		ret = enter_rs485(fd, settings);
	if (ret)
		return ret;
	if (settings->value[CONFIG(DIRECTION)] == MBRTU_DIRECTION_RTS) {
		leave_rs485(fd);
		release_rts(fd, settings);
	}
	if (settings->value[SETTING_LOW_LATENCY])
		ask_low_latency(fd);
	if (!ioctl(fd, TIOCEXCL) && !ioctl(fd, TIOCSETD, &ldisc))
		return 0;
	ret = rtu_fail(errno, errno == EPERM ? "cannot be attached without CAP_NET_ADMIN; run this as root" :
		       "does not take the line discipline: %m; is it a serial port?");
	ioctl(fd, TIOCNXCL);
	return ret;
}

int port_open(struct rtu_session *session, const char *bus, struct rtu_settings *settings)
{
	char text[16];
	int ldisc = atoi(text_first_line("/sys/module/modbus_rtu/parameters/ldisc", text,
					 sizeof(text)));
	int fd, ret;

	if (!ldisc)
		return rtu_fail(ENOENT, "%s: /sys/module/modbus_rtu is missing; mount sysfs", bus);
	ret = port_check(session, bus, settings);
	if (ret)
		return ret;
	fd = open_node(settings->port);
	ret = fd < 0 ? fd : prepare(fd, settings, ldisc);
	if (!ret)
		return fd;
	if (fd >= 0)
		close(fd);
	return rtu_fail(-ret, "%s: %s %s", bus, settings->port, rtu_error());
}

void port_close(int fd, bool taken)
{
	int code = errno;

	if (!taken) {
		ioctl(fd, TIOCSETD, &(int){ N_TTY });
		ioctl(fd, TIOCNXCL);
	}
	close(fd);
	errno = code;
}
