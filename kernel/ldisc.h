/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_LDISC_H
#define MBRTU_LDISC_H

#include "port.h"

int mbrtu_ldisc_init(void);
void mbrtu_ldisc_exit(void);

struct mbrtu_port *mbrtu_ldisc_borrow(u32 fd, struct mbrtu_why *why);
void mbrtu_ldisc_return(struct mbrtu_port *port);
void mbrtu_ldisc_release_spent(void);

#endif
