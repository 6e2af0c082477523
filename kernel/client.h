/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_CLIENT_H
#define MBRTU_CLIENT_H

#include "bus.h"

/* The frames that one descriptor has recorded */
struct mbrtu_ring {
	u32 head;
	u32 tail;
	u32 lost;
	struct mbrtu_frame frames[MBRTU_TRACE_MAX];
};

/**
 * struct mbrtu_client - an open /dev/rtuN; all that changes is under the bus's lock
 * @bus: holds a reference
 * @link: in &mbrtu_bus.clients
 * @tracing: in &mbrtu_bus.tracers, while it records
 * @wait: for poll()
 * @writable: it is open for writing
 * @generation: the layout that it has accepted
 * @watched: the MBRTU_EVENT_* that wake it
 * @events: those that are pending and have to be remembered
 * @queue: its one-off requests; NULL until the first
 * @ring: its frames; NULL until it records
 */
struct mbrtu_client {
	struct mbrtu_bus *bus;
	struct list_head link;
	struct list_head tracing;
	wait_queue_head_t wait;
	bool writable;
	u32 generation;
	u32 watched;
	u32 events;
	struct mbrtu_queue *queue;
	struct mbrtu_ring *ring;
};

struct mbrtu_client *mbrtu_client_open(struct mbrtu_bus *bus, bool writable);
void mbrtu_client_close(struct mbrtu_client *client);
int mbrtu_client_need_queue(struct mbrtu_client *client);
int mbrtu_client_need_ring(struct mbrtu_client *client);

/* These need the bus's lock. */
u32 mbrtu_client_pending(const struct mbrtu_client *client);
int mbrtu_client_next_frame(struct mbrtu_client *client, struct mbrtu_frame *frame);
void mbrtu_client_finished(struct mbrtu_queue *queue);
void mbrtu_clients_notify(struct mbrtu_bus *bus, u32 events);
void mbrtu_clients_record(struct mbrtu_bus *bus, const struct mbrtu_seen *seen);
void mbrtu_clients_hang_up(struct mbrtu_bus *bus);

#endif
