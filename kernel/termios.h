/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_TERMIOS_H
#define MBRTU_TERMIOS_H

#include "port.h"

struct tty_struct;

void mbrtu_termios_get(struct tty_struct *tty, struct mbrtu_config *cfg);
int mbrtu_termios_set(struct tty_struct *tty, const struct mbrtu_port *port,
		      const struct mbrtu_config *cfg, struct mbrtu_why *why);
int mbrtu_termios_ioctl(struct tty_struct *tty, unsigned int cmd, unsigned long arg);

#endif
