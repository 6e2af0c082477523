// SPDX-License-Identifier: GPL-2.0
/* Switching the RS-485 line driver by RTS or a GPIO, for ports that cannot. */

#include <linux/gpio/consumer.h>
#include <linux/gpio/machine.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "bus.h"
#include "compat.h"

#define CONSUMER	"direction"

static struct mbrtu_bus *bus_of(struct mbrtu_driver *driver)
{
	return container_of(driver, struct mbrtu_bus, direction);
}

static int set(struct mbrtu_driver *driver, bool on)
{
	if (!driver->gpio)
		return driver->port->ops->set_rts(driver->port, on != driver->invert);
	gpiod_set_value_cansleep(driver->gpio, on != driver->invert);
	return 0;
}

/* The core asks for no other switch before it has heard of this one. */
static void switch_slowly(struct kthread_work *work)
{
	struct mbrtu_driver *driver = container_of(work, struct mbrtu_driver, work);
	struct mbrtu_bus *bus = bus_of(driver);
	bool on = READ_ONCE(driver->wanted);

	set(driver, on);
	mbrtu_bus_lock(bus);
	bus->core.line.driving = on;
	mbrtu_bus_unlock(bus);
}

/* Under the bus's lock. Returns whether it is done. */
bool mbrtu_driver_switch(struct mbrtu_driver *driver, bool on)
{
	if (!driver->worker) {
		gpiod_set_value(driver->gpio, on != driver->invert);
		return true;
	}
	WRITE_ONCE(driver->wanted, on);
	kthread_queue_work(driver->worker, &driver->work);
	return false;
}

/* A lookup table is the one way to a GPIO that no firmware node names. */
static struct gpio_desc *get_named(struct device *dev, const struct mbrtu_config *cfg,
				   enum gpiod_flags flags)
{
	struct gpiod_lookup_table *lookup = kzalloc(struct_size(lookup, table, 2), GFP_KERNEL);
	struct gpio_desc *gpio;

	if (!lookup)
		return ERR_PTR(-ENOMEM);
	lookup->dev_id = dev_name(dev);
	lookup->table[0].key = cfg->gpio;
	lookup->table[0].chip_hwnum = cfg->gpio_line;
	lookup->table[0].con_id = CONSUMER;
	gpiod_add_lookup_table(lookup);
	gpio = gpiod_get(dev, CONSUMER, flags);
	gpiod_remove_lookup_table(lookup);
	kfree(lookup);
	return gpio;
}

static int open_gpio(struct mbrtu_driver *driver, const struct mbrtu_config *cfg,
		     struct mbrtu_why *why)
{
	struct gpio_desc *gpio = driver->port->gpio;

	if (cfg->gpio[0])
		gpio = get_named(&bus_of(driver)->dev, cfg,
				 driver->invert ? GPIOD_OUT_HIGH : GPIOD_OUT_LOW);
	if (!gpio)
		return mbrtu_refuse(why, -EINVAL, "direction by GPIO needs the GPIO's name");
	if (gpio == ERR_PTR(-EBUSY))
		return mbrtu_refuse(why, -EBUSY, "GPIO %.40s is in use; see gpioinfo", cfg->gpio);
	if (IS_ERR(gpio))
		return mbrtu_refuse(why, gpio == ERR_PTR(-ENOMEM) ? -ENOMEM : -ENOENT,
				    "no GPIO %.40s can be an output; see gpioinfo", cfg->gpio);
	driver->gpio = gpio;
	return 0;
}

static int start_worker(struct mbrtu_driver *driver)
{
	struct kthread_worker *worker;

	worker = kthread_run_worker(0, "rtu%u-direction", bus_of(driver)->index);
	if (IS_ERR(worker))
		return PTR_ERR(worker);
	sched_set_fifo(worker->task);
	kthread_init_work(&driver->work, switch_slowly);
	driver->worker = worker;
	return 0;
}

/* Needs the bus's mutex. Leaves the line driver off. */
int mbrtu_driver_open(struct mbrtu_driver *driver, struct mbrtu_port *port,
		      const struct mbrtu_config *cfg, struct mbrtu_why *why)
{
	int err;

	if (!mbrtu_config_switches(cfg))
		return 0;

	*driver = (struct mbrtu_driver) { .port = port, .invert = cfg->direction_invert };
	if (cfg->direction == MBRTU_DIRECTION_GPIO) {
		err = open_gpio(driver, cfg, why);
		if (err) {
			driver->port = NULL;
			return err;
		}
	}

	err = set(driver, false);
	if (err)
		err = mbrtu_refuse(why, -EINVAL, "%s has no RTS to switch; use a GPIO, or none",
				   port->name);
	else if (!driver->gpio || gpiod_cansleep(driver->gpio))
		err = start_worker(driver);
	if (err)
		mbrtu_driver_close(driver);
	return err;
}

/* Needs the bus's mutex, and a core that does not send. Leaves the line driver off. */
void mbrtu_driver_close(struct mbrtu_driver *driver)
{
	if (!driver->port)
		return;
	if (driver->worker)
		kthread_destroy_worker(driver->worker);
	set(driver, false);
	if (driver->gpio && driver->gpio != driver->port->gpio)
		gpiod_put(driver->gpio);
	*driver = (struct mbrtu_driver) {};
}
