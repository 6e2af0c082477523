/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_REGISTRY_H
#define MBRTU_REGISTRY_H

#include "bus.h"

int mbrtu_registry_init(void);
void mbrtu_registry_exit(void);

struct mbrtu_bus *mbrtu_bus_create(struct mbrtu_port *port, const char *name,
				   const struct mbrtu_config *cfg, struct device *parent,
				   struct mbrtu_why *why);
void mbrtu_bus_delete(struct mbrtu_bus *bus);

struct mbrtu_bus *mbrtu_bus_find(const char *name);
struct mbrtu_bus *mbrtu_bus_next(u32 index);

#endif
