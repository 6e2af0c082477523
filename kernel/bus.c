// SPDX-License-Identifier: GPL-2.0
/*
 * Running a bus's core: from its timer, and after anything else has touched it.
 *
 * The timer is of the default kind, so it runs in the interrupt, and on
 * PREEMPT_RT in a thread, where a driver's write may take a sleeping lock.
 */

#include "bus.h"
#include "client.h"
#include "compat.h"
#include "netlink.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static struct mbrtu_bus *bus_of(struct mbrtu_core *core)
{
	return container_of(core, struct mbrtu_bus, core);
}

static unsigned int core_write(struct mbrtu_core *core, const u8 *data, unsigned int len)
{
	struct mbrtu_bus *bus = bus_of(core);
	int taken = bus->flushing ? 0 : bus->port->ops->write(bus->port, data, len);

	/* The first bit cannot have left later than this. */
	core->now = ktime_get();
	return clamp_t(int, taken, 0, len);
}

static unsigned int core_unsent(struct mbrtu_core *core)
{
	struct mbrtu_port *port = bus_of(core)->port;

	return port->ops->unsent ? port->ops->unsent(port) : 0;
}

static void core_flush(struct mbrtu_core *core)
{
	bus_of(core)->flushing = true;
	queue_work(system_highpri_wq, &bus_of(core)->flush);
}

/* For a work that whoever takes the port away waits for */
static struct mbrtu_port *port_of(struct mbrtu_bus *bus)
{
	struct mbrtu_port *port;

	spin_lock_irq(&bus->lock);
	port = bus->port;
	spin_unlock_irq(&bus->lock);
	return port;
}

static void flush_port(struct work_struct *work)
{
	struct mbrtu_bus *bus = container_of(work, struct mbrtu_bus, flush);
	struct mbrtu_port *port = port_of(bus);

	if (port)
		port->ops->flush(port);

	mbrtu_bus_lock(bus);
	bus->flushing = false;
	mbrtu_bus_unlock(bus);
}

static void core_catch_up(struct mbrtu_core *core)
{
	queue_work(system_dfl_wq, &bus_of(core)->catch_up);
}

static void catch_up(struct work_struct *work)
{
	struct mbrtu_bus *bus = container_of(work, struct mbrtu_bus, catch_up);
	struct mbrtu_port *port = port_of(bus);
	ktime_t asked = ktime_get();

	if (port)
		port->ops->catch_up(port);

	mbrtu_bus_lock(bus);
	bus->core.rx.complete = asked;
	mbrtu_bus_unlock(bus);
}

static bool core_drive(struct mbrtu_core *core, bool on)
{
	return mbrtu_driver_switch(&bus_of(core)->direction, on);
}

static void core_frame(struct mbrtu_core *core, const struct mbrtu_seen *seen)
{
	struct mbrtu_bus *bus = bus_of(core);

	trace_modbus_rtu_frame(bus, seen);
	mbrtu_leds_frame(&bus->leds, seen);
	if (!list_empty(&bus->tracers))
		mbrtu_clients_record(bus, seen);
}

static void core_tried(struct mbrtu_core *core, const struct mbrtu_outcome *outcome)
{
	trace_modbus_rtu_result(bus_of(core), outcome);
}

static void core_finished(struct mbrtu_core *core, struct mbrtu_queue *queue)
{
	mbrtu_client_finished(queue);
}

static void core_unit_changed(struct mbrtu_core *core, const struct mbrtu_unit *unit)
{
	struct mbrtu_bus *bus = bus_of(core);

	trace_modbus_rtu_slave(bus, unit);
	if (!unit->spec.address)
		return;
	__set_bit(unit->spec.address, bus->units_changed);
	schedule_work(&bus->notify);
}

static const struct mbrtu_core_ops core_ops = {
	.write = core_write,
	.unsent = core_unsent,
	.flush = core_flush,
	.catch_up = core_catch_up,
	.drive = core_drive,
	.frame = core_frame,
	.tried = core_tried,
	.finished = core_finished,
	.unit_changed = core_unit_changed,
};

/* Has its listeners told. Needs the lock. */
void mbrtu_bus_changed(struct mbrtu_bus *bus)
{
	bus->bus_changed = true;
	schedule_work(&bus->notify);
}

/* Needs the lock. */
void mbrtu_bus_run(struct mbrtu_bus *bus)
{
	struct mbrtu_core *core = &bus->core;
	ktime_t wake;

	if (bus->dead)
		return;

	/* To wake early does no harm, and is cheaper than moving the timer for each byte. */
	wake = mbrtu_core_run(core);
	if (wake < bus->timer_at) {
		bus->timer_at = wake;
		hrtimer_start(&bus->timer, wake, HRTIMER_MODE_ABS);
	}

	if (core->events && !core->frozen) {
		mbrtu_clients_notify(bus, core->events);
		core->events = 0;
	}
	if (core->status != bus->status) {
		bus->status = core->status;
		trace_modbus_rtu_status(bus);
		mbrtu_bus_changed(bus);
	}
	if (core->held && !core->frozen && mbrtu_core_quiet(core))
		wake_up(&bus->quiet);
}

static enum hrtimer_restart expired(struct hrtimer *timer)
{
	struct mbrtu_bus *bus = container_of(timer, struct mbrtu_bus, timer);
	unsigned long flags;

	spin_lock_irqsave(&bus->lock, flags);
	bus->timer_at = KTIME_MAX;
	bus->core.now = ktime_get();
	mbrtu_bus_run(bus);
	spin_unlock_irqrestore(&bus->lock, flags);
	return HRTIMER_NORESTART;
}

/* Around any change to the core, from a task */
void mbrtu_bus_lock(struct mbrtu_bus *bus) __acquires(&bus->lock)
{
	spin_lock_irq(&bus->lock);
	bus->core.now = ktime_get();
}

void mbrtu_bus_unlock(struct mbrtu_bus *bus) __releases(&bus->lock)
{
	mbrtu_bus_run(bus);
	spin_unlock_irq(&bus->lock);
}

/* Keeps the list from being swapped. Do not touch user memory while it is pinned. */
int mbrtu_bus_pin_list(struct mbrtu_bus *bus)
{
	down_read(&bus->list_sem);
	if (!bus->dead)
		return 0;
	up_read(&bus->list_sem);
	return -ENODEV;
}

void mbrtu_bus_unpin_list(struct mbrtu_bus *bus)
{
	up_read(&bus->list_sem);
}

static bool any_fault(const struct mbrtu_core *core)
{
	const struct mbrtu_unit *unit;

	mbrtu_for_each_unit(unit, core->list) {
		if (unit->state == MBRTU_SLAVE_OFFLINE || unit->identity == MBRTU_IDENTITY_WRONG)
			return true;
	}
	return mbrtu_core_outage(core) || core->status & MBRTU_STATUS_WATCHDOG;
}

/* Changes that come faster than this runs are told as one. */
static void notify(struct work_struct *work)
{
	struct mbrtu_bus *bus = container_of(work, struct mbrtu_bus, notify);
	DECLARE_BITMAP(units, MBRTU_UNITS);
	bool changed, fault, running;
	unsigned int address;

	if (!READ_ONCE(bus->published) || mbrtu_bus_pin_list(bus))
		return;

	spin_lock_irq(&bus->lock);
	changed = bus->bus_changed;
	bus->bus_changed = false;
	bitmap_copy(units, bus->units_changed, MBRTU_UNITS);
	bitmap_zero(bus->units_changed, MBRTU_UNITS);
	fault = any_fault(&bus->core);
	running = bus->core.status & MBRTU_STATUS_RUNNING;
	spin_unlock_irq(&bus->lock);

	mbrtu_leds_show(&bus->leds, running && !fault, fault);
	if (changed)
		mbrtu_netlink_notify(bus, MBRTU_CMD_BUS_NTF, NULL);
	for_each_set_bit(address, units, MBRTU_UNITS) {
		if (bus->core.list->unit[address])
			mbrtu_netlink_notify(bus, MBRTU_CMD_SLAVE_NTF,
					     bus->core.list->unit[address]);
	}
	mbrtu_bus_unpin_list(bus);
}

/* @bus is zeroed. */
void mbrtu_bus_init(struct mbrtu_bus *bus, const struct mbrtu_config *cfg,
		    struct mbrtu_list *empty)
{
	mutex_init(&bus->mutex);
	init_rwsem(&bus->list_sem);
	spin_lock_init(&bus->lock);
	hrtimer_setup(&bus->timer, expired, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	bus->timer_at = KTIME_MAX;
	init_waitqueue_head(&bus->quiet);
	INIT_WORK(&bus->flush, flush_port);
	INIT_WORK(&bus->catch_up, catch_up);
	INIT_WORK(&bus->notify, notify);
	INIT_LIST_HEAD(&bus->clients);
	INIT_LIST_HEAD(&bus->tracers);

	mbrtu_core_init(&bus->core, &core_ops, cfg, empty);
	bus->generation = empty->image.map->generation;
	bus->status = bus->core.status;
}
