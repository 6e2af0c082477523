/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel tells over netlink about the plant's buses and slaves. */
#ifndef HEALTH_H
#define HEALTH_H

#include "plant.h"

struct health {
	const struct plant *plant;
	struct rtu_session *session;	/* NULL while the module is away */
	struct event *tick;
	struct load {
		uint64_t busy_ns, time_ns;
		double share;		/* over the last few seconds, or NAN */
	} loads[MBRTU_BUSES_MAX];	/* as plant.links */
};

/* The records of one moment, or NULL for what the kernel does not have. */
struct snapshot {
	struct rtu_record *buses[MBRTU_BUSES_MAX];	/* as plant.links */
	struct rtu_record **slaves;			/* as plant.slaves */
	struct rtu_records *lists[2];
};

void health_start(struct health *health, struct event_base *base, const struct plant *plant);
/* Takes one that was never started. */
void health_stop(struct health *health);

void health_take(struct health *health, struct snapshot *snapshot);
void health_drop(struct snapshot *snapshot);

/* "running", "stopped", "line-busy", "no-port", or for a NULL @bus "missing". */
const char *health_bus_state(const struct rtu_record *bus);

#endif
