/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_SETUP_H
#define MBRTU_SETUP_H

#include "bus.h"

int mbrtu_setup_lock(struct mbrtu_bus *bus, struct mbrtu_why *why);
void mbrtu_setup_unlock(struct mbrtu_bus *bus);

/* These need mbrtu_setup_lock(). */
int mbrtu_setup_change(struct mbrtu_bus *bus, const struct mbrtu_config *cfg,
		       struct mbrtu_list *list, struct mbrtu_why *why);
int mbrtu_setup_attach(struct mbrtu_bus *bus, struct mbrtu_port *port,
		       const struct mbrtu_config *cfg, struct mbrtu_why *why);
void mbrtu_setup_detach(struct mbrtu_bus *bus);
void mbrtu_setup_suspend(struct mbrtu_bus *bus);
void mbrtu_setup_resume(struct mbrtu_bus *bus);

#endif
