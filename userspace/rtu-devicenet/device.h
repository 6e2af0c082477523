/* SPDX-License-Identifier: GPL-2.0 */
/* The device that a [devicenet] section describes, for the program and for its EDS. */
#ifndef DEVICENET_DEVICE_H
#define DEVICENET_DEVICE_H

#include <rtu/rtu.h>

#include "slave.h"

struct device {
	struct dn_identity identity;
	struct dn_settings settings;
	struct rtu_scan *scan;	/* the file's list for the bus; the caller frees it */
};

/* Fails as librtu does. */
int device_describe(struct device *device, struct rtu_section *section);

/* Print its EDS file. */
int eds_print(struct rtu_section *section);

#endif
