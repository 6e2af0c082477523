// SPDX-License-Identifier: GPL-2.0
/* The joint between a bus and its port, whichever kind that is. */

#include "bus.h"

/* A character of 11 bits bears about 4% between two stations. */
#define RATE_ONE_IN	50

int mbrtu_port_check_rate(const struct mbrtu_port *port, u32 wanted, u32 got,
			  struct mbrtu_why *why)
{
	if (max(wanted, got) - min(wanted, got) <= wanted / RATE_ONE_IN)
		return 0;
	return mbrtu_refuse(why, -EINVAL, "%s cannot run at %u baud; its driver chose %u",
			    port->name, wanted, got);
}

/* Needs the bus's mutex, and a core that does not send. */
int mbrtu_port_set_up(struct mbrtu_bus *bus, struct mbrtu_port *port,
		      const struct mbrtu_config *cfg, struct mbrtu_why *why)
{
	mbrtu_driver_close(&bus->direction);
	return port->ops->configure(port, cfg, why) ?:
	       mbrtu_driver_open(&bus->direction, port, cfg, why);
}

/* Needs the bus's mutex. @port is set up. */
void mbrtu_port_bind(struct mbrtu_bus *bus, struct mbrtu_port *port)
{
	/* Pairs with mbrtu_port_receive(). */
	smp_store_release(&port->bus, mbrtu_bus_get(bus));

	mbrtu_bus_lock(bus);
	bus->port = port;
	bus->flushing = false;
	mbrtu_core_attach(&bus->core, port->prompt);
	mbrtu_bus_unlock(bus);
}

/* Needs the bus's mutex. Afterwards nothing of the bus calls the port. */
void mbrtu_port_unbind(struct mbrtu_bus *bus)
{
	struct mbrtu_port *port = bus->port;
	bool unsent;

	if (!port)
		return;

	mbrtu_bus_lock(bus);
	unsent = bus->core.line.state != MBRTU_LINE_IDLE || bus->core.line.stalled;
	mbrtu_core_detach(&bus->core);
	bus->port = NULL;
	mbrtu_bus_unlock(bus);

	cancel_work_sync(&bus->flush);
	cancel_work_sync(&bus->catch_up);
	if (unsent)
		port->ops->flush(port);
	mbrtu_driver_close(&bus->direction);
}

/* Whether its bus has let go of it */
bool mbrtu_port_is_spent(struct mbrtu_port *port)
{
	return port->bus && READ_ONCE(port->bus->port) != port;
}

/* The port goes away. The caller puts &mbrtu_port.bus once nothing more is received. */
void mbrtu_port_close(struct mbrtu_port *port)
{
	struct mbrtu_bus *bus = port->bus;

	if (!bus)
		return;
	mutex_lock(&bus->mutex);
	if (bus->port == port)
		mbrtu_port_unbind(bus);
	mutex_unlock(&bus->mutex);
}

/* Called from the tty layer's worker. @flags may be NULL. */
void mbrtu_port_receive(struct mbrtu_port *port, const u8 *data, const u8 *flags, size_t count)
{
	/* Pairs with mbrtu_port_bind(). */
	struct mbrtu_bus *bus = smp_load_acquire(&port->bus);

	while (bus && count) {
		unsigned int batch = min_t(size_t, count, MBRTU_RX_BATCH);

		count -= batch;
		mbrtu_bus_lock(bus);
		if (bus->port == port && mbrtu_rx_add(&bus->core, data, flags, batch, count))
			mbrtu_bus_run(bus);
		spin_unlock_irq(&bus->lock);
		data += batch;
		flags = flags ? flags + batch : NULL;
	}
}
