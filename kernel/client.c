// SPDX-License-Identifier: GPL-2.0
/* What a bus keeps for each open descriptor: events, requests and frames, all bounded. */

#include <linux/poll.h>
#include <linux/slab.h>

#include "client.h"

#define WATCHED_AT_OPEN \
	(MBRTU_EVENT_INPUT | MBRTU_EVENT_LAYOUT | MBRTU_EVENT_REPLY | MBRTU_EVENT_FRAME)

struct mbrtu_client *mbrtu_client_open(struct mbrtu_bus *bus, bool writable)
{
	struct mbrtu_client *client = kzalloc(sizeof(*client), GFP_KERNEL_ACCOUNT);
	int err = 0;

	if (!client)
		return ERR_PTR(-ENOMEM);
	INIT_LIST_HEAD(&client->tracing);
	init_waitqueue_head(&client->wait);
	client->bus = bus;
	client->writable = writable;
	client->watched = WATCHED_AT_OPEN;

	spin_lock_irq(&bus->lock);
	if (bus->dead) {
		err = -ENODEV;
	} else if (bus->opened == MBRTU_OPEN_MAX) {
		err = -EMFILE;
	} else {
		bus->opened++;
		client->generation = bus->generation;
		list_add_tail(&client->link, &bus->clients);
	}
	spin_unlock_irq(&bus->lock);

	if (err) {
		kfree(client);
		return ERR_PTR(err);
	}
	mbrtu_bus_get(bus);
	return client;
}

void mbrtu_client_close(struct mbrtu_client *client)
{
	struct mbrtu_bus *bus = client->bus;
	bool alive = !mbrtu_bus_pin_list(bus);

	mbrtu_bus_lock(bus);
	bus->opened--;
	list_del(&client->link);
	list_del(&client->tracing);
	if (client->queue)
		mbrtu_queue_close(&bus->core, client->queue);
	if (bus->claimant == client) {
		bus->claimant = NULL;
		mbrtu_core_set_status(&bus->core, MBRTU_STATUS_CLAIMED, false);
		if (alive)
			mbrtu_watchdog_trip(&bus->core);
	}
	mbrtu_bus_unlock(bus);
	if (alive)
		mbrtu_bus_unpin_list(bus);

	kvfree(client->queue);
	kvfree(client->ring);
	kfree(client);
	mbrtu_bus_put(bus);
}

int mbrtu_client_need_queue(struct mbrtu_client *client)
{
	struct mbrtu_queue *queue;

	if (READ_ONCE(client->queue))
		return 0;
	queue = kvzalloc(sizeof(*queue), GFP_KERNEL_ACCOUNT);
	if (!queue)
		return -ENOMEM;
	mbrtu_queue_init(queue, client->writable);
	queue->owner = client;

	spin_lock_irq(&client->bus->lock);
	if (!client->queue)
		swap(client->queue, queue);
	spin_unlock_irq(&client->bus->lock);
	kvfree(queue);
	return 0;
}

int mbrtu_client_need_ring(struct mbrtu_client *client)
{
	struct mbrtu_ring *ring;

	if (READ_ONCE(client->ring))
		return 0;
	ring = kvzalloc(sizeof(*ring), GFP_KERNEL_ACCOUNT);
	if (!ring)
		return -ENOMEM;

	spin_lock_irq(&client->bus->lock);
	if (!client->ring)
		swap(client->ring, ring);
	spin_unlock_irq(&client->bus->lock);
	kvfree(ring);
	return 0;
}

u32 mbrtu_client_pending(const struct mbrtu_client *client)
{
	u32 events = client->events;

	if (client->generation != client->bus->generation)
		events |= MBRTU_EVENT_LAYOUT;
	if (client->queue && !list_empty(&client->queue->done))
		events |= MBRTU_EVENT_REPLY;
	if (client->ring && client->ring->head != client->ring->tail)
		events |= MBRTU_EVENT_FRAME;
	return events;
}

static void wake(struct mbrtu_client *client, u32 events)
{
	if (events & client->watched)
		wake_up_interruptible_poll(&client->wait, EPOLLIN | EPOLLRDNORM);
}

void mbrtu_client_finished(struct mbrtu_queue *queue)
{
	wake(queue->owner, MBRTU_EVENT_REPLY);
}

void mbrtu_clients_notify(struct mbrtu_bus *bus, u32 events)
{
	struct mbrtu_client *client;

	list_for_each_entry(client, &bus->clients, link) {
		u32 fresh = events & ~client->events;

		client->events |= events & ~MBRTU_EVENT_LAYOUT;
		wake(client, fresh);
	}
}

void mbrtu_clients_hang_up(struct mbrtu_bus *bus)
{
	struct mbrtu_client *client;

	list_for_each_entry(client, &bus->clients, link)
		wake_up_interruptible_all(&client->wait);
}

/* A ring that is full loses the new frame, so a slow reader costs the line nothing. */
void mbrtu_clients_record(struct mbrtu_bus *bus, const struct mbrtu_seen *seen)
{
	u8 ascii = bus->core.cfg.mode == MBRTU_MODE_ASCII ? MBRTU_FRAME_F_ASCII : 0;
	struct mbrtu_client *client;

	list_for_each_entry(client, &bus->tracers, tracing) {
		struct mbrtu_ring *ring = client->ring;
		struct mbrtu_frame *frame = &ring->frames[ring->head % MBRTU_TRACE_MAX];

		if (ring->head - ring->tail == MBRTU_TRACE_MAX) {
			ring->lost += ring->lost < U32_MAX;
			continue;
		}
		frame->start_ns = seen->start;
		frame->end_ns = seen->end;
		frame->lost = ring->lost;
		frame->len = seen->len;
		frame->kind = seen->kind;
		frame->flags = seen->flags | ascii;
		memcpy(frame->data, seen->data, seen->len);
		ring->lost = 0;
		ring->head++;
		wake(client, MBRTU_EVENT_FRAME);
	}
}

int mbrtu_client_next_frame(struct mbrtu_client *client, struct mbrtu_frame *frame)
{
	struct mbrtu_ring *ring = client->ring;

	if (!ring || ring->head == ring->tail)
		return -EAGAIN;
	*frame = ring->frames[ring->tail++ % MBRTU_TRACE_MAX];
	memset(frame->data + frame->len, 0, sizeof(frame->data) - frame->len);
	return 0;
}
