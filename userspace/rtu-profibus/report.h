/* SPDX-License-Identifier: GPL-2.0 */
/* Tells the log what has changed. A master that is refused keeps trying; that is said once. */
#ifndef PROFIBUS_REPORT_H
#define PROFIBUS_REPORT_H

#include "gateway.h"
#include "port.h"

struct facts {
	bool running, clear, watched, port_lost;
	uint8_t owner;
	enum dp_cause cause;
	struct verdict verdict;
	unsigned long late;
	uint64_t heard_ns;
};

struct report {
	const char *path;
	struct facts told;
	uint64_t start_ns, late_ns;
	bool silent;
};

void report_start(struct report *report, const struct port *port, unsigned int address);
void report_changes(struct report *report, const struct facts *facts);

#endif
