/* SPDX-License-Identifier: GPL-2.0 */
/* Joins the slave to a SocketCAN interface, and waits for one that is down or absent. */
#ifndef DEVICENET_CAN_H
#define DEVICENET_CAN_H

#include <event2/event.h>
#include <linux/can.h>

#include "slave.h"

#define CAN_QUEUE	128

struct can {
	/* Set these, and the rest to zero, before can_start(). */
	const char *interface;
	struct dn_slave *dn;
	void (*before)(struct can *can);	/* the slave gets frames, or its timers run */
	void (*after)(struct can *can);
	void *arg;

	int fd;
	struct event *readable, *timer;
	int complaint;		/* the errno last logged */
	int filtered_mac;
	uint64_t retry_ns;
	bool restarted;

	/* An interface takes some ten frames at a time, and one response may be 23. */
	struct can_frame queue[CAN_QUEUE];
	size_t head, count;
};

/* Fails as librtu does, if waiting cannot help. */
int can_start(struct can *can, struct event_base *base);
/* Takes one that was never started. */
void can_stop(struct can *can);

/* Have the slave's timers run soon, as after a change of its inputs. */
void can_poke(struct can *can);

/* For struct dn_ops. */
void can_send(struct can *can, unsigned int id, const uint8_t *data, size_t len);
void can_restart(struct can *can);

#endif
