// SPDX-License-Identifier: GPL-2.0
/* Changing a bus's settings, list or port: between transactions, and wholly or not at all. */

#include "setup.h"
#include "swap.h"

/* A transaction that takes longer than this to end is cancelled. */
#define PATIENCE	(2 * HZ)

int mbrtu_setup_lock(struct mbrtu_bus *bus, struct mbrtu_why *why)
{
	mutex_lock(&bus->mutex);
	if (!bus->dead)
		return 0;
	mutex_unlock(&bus->mutex);
	return mbrtu_refuse(why, -ENODEV, "bus %s has been deleted", bus->name);
}

void mbrtu_setup_unlock(struct mbrtu_bus *bus)
{
	mutex_unlock(&bus->mutex);
}

static bool is_quiet(struct mbrtu_bus *bus)
{
	bool quiet;

	spin_lock_irq(&bus->lock);
	quiet = mbrtu_core_quiet(&bus->core);
	spin_unlock_irq(&bus->lock);
	return quiet;
}

static void set_held(struct mbrtu_bus *bus, bool held)
{
	mbrtu_bus_lock(bus);
	bus->core.held = held;
	mbrtu_bus_unlock(bus);
}

/* Returns with the core held and quiet. */
static void hold(struct mbrtu_bus *bus)
{
	set_held(bus, true);
	if (wait_event_idle_timeout(bus->quiet, is_quiet(bus), PATIENCE))
		return;

	mbrtu_bus_lock(bus);
	mbrtu_master_abort(&bus->core, MBRTU_RESULT_CANCELLED);
	mbrtu_bus_unlock(bus);
	/* A frame is not cut short, but line.c gives up on a port that stalls. */
	wait_event_idle(bus->quiet, is_quiet(bus));
}

/* The core is held and quiet, and nothing can fail any more. Returns the old list. */
static struct mbrtu_list *apply(struct mbrtu_bus *bus, const struct mbrtu_config *cfg,
				struct mbrtu_list *list)
{
	bool same_layout = list && mbrtu_list_same_layout(bus->core.list, list), more = list;
	struct mbrtu_swap swap = {};

	down_write(&bus->list_sem);
	mbrtu_bus_lock(bus);
	mbrtu_core_configure(&bus->core, cfg);
	if (list) {
		mbrtu_swap_begin(&bus->core, &swap, list, same_layout);
		bus->swaps++;
	}
	while (more) {
		mbrtu_bus_unlock(bus);
		cond_resched();
		mbrtu_bus_lock(bus);
		more = mbrtu_swap_step(&bus->core, &swap);
	}
	bus->generation = bus->core.list->image.map->generation;
	if (list && !same_layout)
		WRITE_ONCE(swap.old->image.map->latest, bus->generation);
	mbrtu_bus_changed(bus);
	mbrtu_bus_unlock(bus);
	up_write(&bus->list_sem);

	if (list && !same_layout)
		mbrtu_image_retire(&swap.old->image, bus->generation);
	return swap.old;
}

/* A port that will not take its old settings back is lost. */
static int reconfigure_port(struct mbrtu_bus *bus, const struct mbrtu_config *cfg,
			    struct mbrtu_why *why)
{
	const struct mbrtu_config *old = &bus->core.cfg;
	struct mbrtu_why ignored;
	int err;

	if (!bus->port || (mbrtu_config_same_format(old, cfg) &&
			   mbrtu_config_same_direction(old, cfg)))
		return 0;

	err = mbrtu_port_set_up(bus, bus->port, cfg, why);
	if (err && mbrtu_port_set_up(bus, bus->port, old, &ignored))
		mbrtu_port_unbind(bus);
	return err;
}

/* A new role starts with an empty list, and a list that is as before is not swapped. */
static int choose_list(struct mbrtu_bus *bus, const struct mbrtu_config *cfg,
		       struct mbrtu_list **list)
{
	if (*list && mbrtu_list_same(bus->core.list, *list)) {
		mbrtu_list_free(*list);
		*list = NULL;
	} else if (!*list && cfg->role != bus->core.cfg.role) {
		struct mbrtu_list *empty = mbrtu_list_empty(cfg->role);

		if (IS_ERR(empty))
			return PTR_ERR(empty);
		*list = empty;
	}
	return 0;
}

/* @cfg has been checked. @list may be NULL, to keep the list; it is consumed. */
int mbrtu_setup_change(struct mbrtu_bus *bus, const struct mbrtu_config *cfg,
		       struct mbrtu_list *list, struct mbrtu_why *why)
{
	int err = choose_list(bus, cfg, &list);

	if (err || (!list && !memcmp(cfg, &bus->core.cfg, sizeof(*cfg))))
		return err;

	hold(bus);
	err = reconfigure_port(bus, cfg, why);
	if (!err)
		list = apply(bus, cfg, list);
	set_held(bus, false);
	mbrtu_list_free(list);
	return err;
}

int mbrtu_setup_attach(struct mbrtu_bus *bus, struct mbrtu_port *port,
		       const struct mbrtu_config *cfg, struct mbrtu_why *why)
{
	int err;

	if (bus->port)
		return mbrtu_refuse(why, -EBUSY, "bus %s already has the port %s", bus->name,
				    bus->port->name);

	err = mbrtu_port_set_up(bus, port, cfg, why) ?: mbrtu_setup_change(bus, cfg, NULL, why);
	if (err)
		mbrtu_driver_close(&bus->direction);
	else
		mbrtu_port_bind(bus, port);
	return err;
}

/* The transaction on the line ends first, or its reply would go to the port's next user. */
void mbrtu_setup_detach(struct mbrtu_bus *bus)
{
	hold(bus);
	mbrtu_port_unbind(bus);
	set_held(bus, false);
}

/* While the machine sleeps, a bus is as one without a port. */
void mbrtu_setup_suspend(struct mbrtu_bus *bus)
{
	if (!bus->port)
		return;
	hold(bus);
	mbrtu_bus_lock(bus);
	mbrtu_core_detach(&bus->core);
	bus->core.held = false;
	mbrtu_bus_unlock(bus);
}

/* The watchdog's clock has stood still, and the outputs may be of any age. */
void mbrtu_setup_resume(struct mbrtu_bus *bus)
{
	mbrtu_bus_lock(bus);
	if (bus->core.cfg.watchdog_ms)
		mbrtu_watchdog_trip(&bus->core);
	if (bus->port && !(bus->core.status & MBRTU_STATUS_PORT))
		mbrtu_core_attach(&bus->core, bus->port->prompt);
	mbrtu_bus_unlock(bus);
}
