/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's image as the input assembly. */
#ifndef DEVICENET_IMAGE_H
#define DEVICENET_IMAGE_H

#include <rtu/rtu.h>

#include "slave.h"

#define IMAGE_NO_BUS	255	/* in place of the failing command */

/*
 * Whether the assemblies can carry the bus's list, and that is @scan unless
 * that is empty. Fails as librtu does.
 */
int image_check(struct rtu_bus *bus, const struct rtu_scan *scan);

/* Refresh what the slave knows of the bus. With a NULL @bus, there is none to serve. */
void image_read(struct rtu_bus *bus, struct dn_slave *dn);

#endif
