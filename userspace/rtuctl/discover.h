/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RTUCTL_DISCOVER_H
#define RTUCTL_DISCOVER_H

#include "rtuctl.h"

#define SWEEP_MAX	32	/* rates, and formats */

enum finding {
	FINDING_NONE,
	FINDING_GARBLED,	/* something answers, but nothing can be read */
	FINDING_REFUSES,	/* the address; but it is there */
	FINDING_ANSWERS,
};

/* A rate and a format. */
struct line_setting {
	char baud[12], format[12];
};

struct discovery {
	struct rtu_session *session;
	char bus[MBRTU_NAME_SIZE];
	const char *port;		/* or NULL, if it is no tty */
	struct rtu_settings *original;	/* of the bus */
	struct target *target;
	struct rtu_address address;	/* that is read */
	uint32_t timeout_us;
	bool wanted[MBRTU_UNITS];
	bool sweep;
	struct line_setting settings[SWEEP_MAX * SWEEP_MAX], *current, first;
	size_t setting_count;
	enum finding found[MBRTU_UNITS];
	uint32_t reply_us[MBRTU_UNITS];
	double total_us, done_us;	/* of waiting for units that do not answer */
};

/* discover_search.c: fill in @found, and leave @current at their setting. Negative on failure. */
int discover_search(struct discovery *discovery);
int discover_use(struct discovery *discovery, const struct line_setting *setting);

#endif /* RTUCTL_DISCOVER_H */
