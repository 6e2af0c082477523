/* SPDX-License-Identifier: GPL-2.0 */
/* Tells the log what has changed. */
#ifndef DEVICENET_REPORT_H
#define DEVICENET_REPORT_H

#include "slave.h"

struct report {
	enum dn_access access;
	bool owned, running, timed_out;
	size_t wrong_size;
};

void report_changes(struct report *told, const struct dn_slave *dn, const char *interface);

#endif
