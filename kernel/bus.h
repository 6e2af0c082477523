/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A bus: the protocol core with a lock, a clock and a port.
 * Documentation/internals.rst has the lock order and the lifetimes.
 */
#ifndef MBRTU_BUS_H
#define MBRTU_BUS_H

#include <linux/bitmap.h>
#include <linux/cdev.h>
#include <linux/completion.h>
#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/mutex.h>
#include <linux/rwsem.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "core.h"
#include "direction.h"
#include "leds.h"
#include "port.h"

struct mbrtu_client;

/**
 * struct mbrtu_bus - one line
 * @dev: /dev/rtuN, whose references are the bus's
 * @cdev: likewise
 * @index: the N
 * @name: never changes
 * @published: it can be found by name; under the registry's mutex
 * @permanent: the device tree describes it
 * @gone: it is deleted, and its name and number are free
 * @mutex: serialises set-up; guards @draft, @load and @direction. What it changes
 *	under @lock too (@port, @dead, the core's settings and list) can be read
 *	under either.
 * @draft: the scan list in the making, or NULL
 * @load: its number
 * @direction: switches the line driver
 * @list_sem: held for writing while the list is swapped or the bus is deleted
 * @swaps: counts swaps; under @list_sem
 * @lock: guards all below
 * @port: NULL while there is none
 * @dead: the bus is deleted
 * @generation: of the image's layout
 * @timer: runs the core when it asks for that
 * @timer_at: when @timer expires, or KTIME_MAX
 * @quiet: woken when a held core has become quiet
 * @flush: empties a stalled port, which may sleep
 * @flushing: that is under way
 * @catch_up: waits for what the port has received
 * @clients: the open descriptors
 * @tracers: those of them that record frames
 * @opened: the length of @clients
 * @claimant: the only one that may supply outputs, or NULL
 * @notify: sends netlink events and sets the LEDs
 * @status: the core's, when @notify was last queued
 * @bus_changed: @notify is to tell of the bus
 * @units_changed: and of these units
 * @leds: its triggers
 * @core: the protocol
 */
struct mbrtu_bus {
	struct device dev;
	struct cdev cdev;
	u32 index;
	char name[MBRTU_NAME_SIZE];
	bool published;
	bool permanent;
	struct completion gone;

	struct mutex mutex;		/* see above */
	struct mbrtu_draft *draft;
	u32 load;
	struct mbrtu_driver direction;

	struct rw_semaphore list_sem;
	u32 swaps;

	spinlock_t lock;		/* see above */
	struct mbrtu_port *port;
	bool dead;
	u32 generation;
	struct hrtimer timer;
	ktime_t timer_at;
	wait_queue_head_t quiet;
	struct work_struct flush;
	bool flushing;
	struct work_struct catch_up;

	struct list_head clients;
	struct list_head tracers;
	unsigned int opened;
	struct mbrtu_client *claimant;

	struct work_struct notify;
	u32 status;
	bool bus_changed;
	DECLARE_BITMAP(units_changed, MBRTU_UNITS);
	struct mbrtu_leds leds;

	struct mbrtu_core core;
};

static inline struct mbrtu_bus *mbrtu_bus_get(struct mbrtu_bus *bus)
{
	get_device(&bus->dev);
	return bus;
}

static inline void mbrtu_bus_put(struct mbrtu_bus *bus)
{
	put_device(&bus->dev);
}

void mbrtu_bus_init(struct mbrtu_bus *bus, const struct mbrtu_config *cfg,
		    struct mbrtu_list *empty);
void mbrtu_bus_run(struct mbrtu_bus *bus);
void mbrtu_bus_lock(struct mbrtu_bus *bus) __acquires(&bus->lock);
void mbrtu_bus_unlock(struct mbrtu_bus *bus) __releases(&bus->lock);
int mbrtu_bus_pin_list(struct mbrtu_bus *bus);
void mbrtu_bus_unpin_list(struct mbrtu_bus *bus);
void mbrtu_bus_changed(struct mbrtu_bus *bus);

#endif
