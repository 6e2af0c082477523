// SPDX-License-Identifier: GPL-2.0
/* A tty's rate and format: we set them, read them back, and let nobody else change them. */

#include <linux/tty.h>

#include "termios.h"

#define FORMAT_FLAGS	(CSIZE | CSTOPB | PARENB | PARODD | CMSPAR)

static struct ktermios termios_of(struct tty_struct *tty)
{
	struct ktermios termios;

	down_read(&tty->termios_rwsem);
	termios = tty->termios;
	up_read(&tty->termios_rwsem);
	return termios;
}

/* The default settings, with the tty's rate and format */
void mbrtu_termios_get(struct tty_struct *tty, struct mbrtu_config *cfg)
{
	struct ktermios termios = termios_of(tty);
	speed_t baud = tty_termios_baud_rate(&termios);

	mbrtu_config_init(cfg);
	if (baud >= MBRTU_BAUD_MIN && baud <= MBRTU_BAUD_MAX)
		cfg->baud = baud;
	if ((termios.c_cflag & CSIZE) == CS7) {
		cfg->data_bits = 7;
		cfg->mode = MBRTU_MODE_ASCII;
	}
	if (!(termios.c_cflag & PARENB))
		cfg->parity = MBRTU_PARITY_NONE;
	else if (termios.c_cflag & PARODD)
		cfg->parity = MBRTU_PARITY_ODD;
	if (termios.c_cflag & CSTOPB)
		cfg->stop_bits = 2;
}

static tcflag_t format_flags(const struct mbrtu_config *cfg)
{
	return (cfg->data_bits == 7 ? CS7 : CS8) | (cfg->stop_bits == 2 ? CSTOPB : 0) |
	       (cfg->parity != MBRTU_PARITY_NONE ? PARENB : 0) |
	       (cfg->parity == MBRTU_PARITY_ODD ? PARODD : 0);
}

/* Undoes an XOFF or a tcflow(), without sending what it has held back. */
static void restart_output(struct tty_struct *tty)
{
	if (!tty->flow.stopped)
		return;
	tty_driver_flush_buffer(tty);
	spin_lock_irq(&tty->flow.lock);
	tty->flow.tco_stopped = false;
	spin_unlock_irq(&tty->flow.lock);
	start_tty(tty);
}

int mbrtu_termios_set(struct tty_struct *tty, const struct mbrtu_port *port,
		      const struct mbrtu_config *cfg, struct mbrtu_why *why)
{
	struct ktermios termios = termios_of(tty);
	int err;

	/* Drivers flag bad characters only if asked. With no ECHO, N_TTY stays silent later. */
	termios.c_iflag = INPCK | BRKINT;
	termios.c_oflag = 0;
	termios.c_lflag = 0;
	termios.c_cflag = CREAD | CLOCAL | (termios.c_cflag & HUPCL) | format_flags(cfg);
	tty_termios_encode_baud_rate(&termios, cfg->baud, cfg->baud);
	/* A driver unthrottles by the method that the old settings name. */
	tty_unthrottle(tty);
	tty_set_termios(tty, &termios);
	restart_output(tty);

	/* A pty has no format, and keeps none. */
	if (tty->driver->type == TTY_DRIVER_TYPE_PTY)
		return 0;

	termios = termios_of(tty);
	err = mbrtu_port_check_rate(port, cfg->baud, tty_termios_baud_rate(&termios), why);
	if (!err && (termios.c_cflag & FORMAT_FLAGS) != format_flags(cfg))
		err = mbrtu_refuse(why, -EINVAL, "%s cannot do the format %u%c%u; its driver ignored it",
				   port->name, cfg->data_bits, "NEO"[cfg->parity], cfg->stop_bits);
	return err;
}

int mbrtu_termios_ioctl(struct tty_struct *tty, unsigned int cmd, unsigned long arg)
{
	switch (cmd) {
	case TCGETS:
#ifdef TCGETS2
	case TCGETS2:
#endif
		return tty_mode_ioctl(tty, cmd, arg);
	case TCSETS:
	case TCSETSW:
	case TCSETSF:
#ifdef TCSETS2
	case TCSETS2:
	case TCSETSW2:
	case TCSETSF2:
#endif
	case TCFLSH:
	case TCXONC:
		return -EBUSY;
	default:
		return -ENOIOCTLCMD;
	}
}
