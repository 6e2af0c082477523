// SPDX-License-Identifier: GPL-2.0
/* Making, finding and deleting buses. */

#include <linux/ctype.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "chardev.h"
#include "client.h"
#include "compat.h"
#include "netlink.h"
#include "registry.h"
#include "setup.h"

/* Holds a reference to each bus from its making to its deletion. */
static DEFINE_IDR(buses);
static DEFINE_MUTEX(registry_mutex);
static dev_t first_devt;

static struct mbrtu_bus *bus_of(const struct device *dev)
{
	return container_of((struct device *)dev, struct mbrtu_bus, dev);
}

static ssize_t name_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", bus_of(dev)->name);
}
static DEVICE_ATTR_RO(name);

static struct attribute *bus_attrs[] = { &dev_attr_name.attr, NULL };
ATTRIBUTE_GROUPS(bus);

static int bus_uevent(mbrtu_uevent_const struct device *dev, struct kobj_uevent_env *env)
{
	return add_uevent_var(env, "MODBUS_RTU_NAME=%s", bus_of(dev)->name);
}

static void bus_release(struct device *dev)
{
	struct mbrtu_bus *bus = bus_of(dev);

	mbrtu_list_free(bus->core.list);
	mutex_destroy(&bus->mutex);
	kvfree(bus);
}

static void with_setup_lock(struct device *dev, void (*change)(struct mbrtu_bus *bus))
{
	struct mbrtu_bus *bus = bus_of(dev);
	struct mbrtu_why why;

	if (mbrtu_setup_lock(bus, &why))
		return;
	change(bus);
	mbrtu_setup_unlock(bus);
}

static int bus_prepare(struct device *dev)
{
	with_setup_lock(dev, mbrtu_setup_suspend);
	return 0;
}

static void bus_complete(struct device *dev)
{
	with_setup_lock(dev, mbrtu_setup_resume);
}

/* These two run before any port is suspended, and after all are back. */
static const struct dev_pm_ops bus_pm = {
	.prepare = bus_prepare,
	.complete = bus_complete,
};

static struct class bus_class = {
	.name = KBUILD_MODNAME,
	.pm = &bus_pm,
	.dev_groups = bus_groups,
	.dev_uevent = bus_uevent,
	.dev_release = bus_release,
};

static struct mbrtu_bus *named(const char *name)
{
	struct mbrtu_bus *bus;
	int index;

	idr_for_each_entry(&buses, bus, index) {
		if (!strcmp(bus->name, name))
			return bus;
	}
	return NULL;
}

/* Returns a reference, or NULL. */
struct mbrtu_bus *mbrtu_bus_find(const char *name)
{
	struct mbrtu_bus *bus;

	mutex_lock(&registry_mutex);
	bus = named(name);
	bus = bus && bus->published ? mbrtu_bus_get(bus) : NULL;
	mutex_unlock(&registry_mutex);
	return bus;
}

/* Returns a reference to the first bus at or after @index, or NULL. */
struct mbrtu_bus *mbrtu_bus_next(u32 index)
{
	struct mbrtu_bus *bus;
	int id = index;

	mutex_lock(&registry_mutex);
	while ((bus = idr_get_next(&buses, &id)) && !bus->published)
		id++;
	if (bus)
		mbrtu_bus_get(bus);
	mutex_unlock(&registry_mutex);
	return bus;
}

/* A name becomes a file name, and must not take that of a bus that is named for us. */
static int check_name(const char *name, struct mbrtu_why *why)
{
	size_t len = strlen(name), i;

	for (i = 0; i < len; i++) {
		if (!isascii(name[i]) || (!isalnum(name[i]) && !strchr("_-", name[i])))
			break;
	}
	if (!len || len >= MBRTU_NAME_SIZE || i < len)
		return mbrtu_refuse(why, -EINVAL, "a bus name is 1 to %u letters, digits, _ and -",
				    MBRTU_NAME_SIZE - 1);
	if (len > 3 && str_has_prefix(name, "rtu") && strspn(name + 3, "0123456789") == len - 3)
		return mbrtu_refuse(why, -EINVAL, "names like %s are kept for unnamed buses", name);
	return 0;
}

static int reserve(struct mbrtu_bus *bus, const char *name, struct mbrtu_why *why)
{
	int index = -EEXIST;

	mutex_lock(&registry_mutex);
	if (!name || !named(name))
		index = idr_alloc(&buses, bus, 0, MBRTU_BUSES_MAX, GFP_KERNEL);
	if (index >= 0 && name)
		strscpy(bus->name, name, sizeof(bus->name));
	else if (index >= 0)
		snprintf(bus->name, sizeof(bus->name), "rtu%d", index);
	mutex_unlock(&registry_mutex);

	if (index == -EEXIST)
		return mbrtu_refuse(why, index, "there is a bus %s already", name);
	if (index == -ENOSPC)
		return mbrtu_refuse(why, index, "there are %u buses already", MBRTU_BUSES_MAX);
	return index;
}

/* Returns a reference to a bus that nobody can find yet. */
static struct mbrtu_bus *allocate(const char *name, const struct mbrtu_config *cfg,
				  struct device *parent, struct mbrtu_why *why)
{
	int err = name ? check_name(name, why) : 0;
	struct mbrtu_list *empty;
	struct mbrtu_bus *bus;

	if (err)
		return ERR_PTR(err);
	empty = mbrtu_list_empty(cfg->role);
	if (IS_ERR(empty))
		return ERR_CAST(empty);
	bus = kvzalloc(sizeof(*bus), GFP_KERNEL);
	if (!bus) {
		mbrtu_list_free(empty);
		return ERR_PTR(-ENOMEM);
	}

	mbrtu_bus_init(bus, cfg, empty);
	mbrtu_image_close(&bus->core);
	device_initialize(&bus->dev);
	bus->dev.class = &bus_class;
	bus->dev.parent = parent;
	bus->permanent = parent;
	init_completion(&bus->gone);
	cdev_init(&bus->cdev, &mbrtu_chardev_fops);
	bus->cdev.owner = THIS_MODULE;

	err = reserve(bus, name, why);
	if (err < 0) {
		mbrtu_bus_put(bus);
		return ERR_PTR(err);
	}
	bus->index = err;
	bus->dev.devt = first_devt + bus->index;
	mbrtu_leds_register(&bus->leds, bus->index);
	return mbrtu_bus_get(bus);
}

static int publish(struct mbrtu_bus *bus)
{
	int err = cdev_device_add(&bus->cdev, &bus->dev);

	if (err)
		return err;

	mutex_lock(&registry_mutex);
	WRITE_ONCE(bus->published, true);
	mutex_unlock(&registry_mutex);

	mbrtu_bus_lock(bus);
	mbrtu_bus_changed(bus);
	mbrtu_bus_unlock(bus);
	return 0;
}

/* From here on the core does not run, and nothing queues work or starts the timer. */
static void kill(struct mbrtu_bus *bus)
{
	down_write(&bus->list_sem);
	spin_lock_irq(&bus->lock);
	bus->dead = true;
	mbrtu_clients_hang_up(bus);
	spin_unlock_irq(&bus->lock);
	up_write(&bus->list_sem);

	hrtimer_cancel(&bus->timer);
	cancel_work_sync(&bus->notify);
	mbrtu_image_retire(&bus->core.list->image, 0);
}

/* The caller has a reference. Of two callers, neither returns before the name is free. */
void mbrtu_bus_delete(struct mbrtu_bus *bus)
{
	struct mbrtu_why why;

	if (mbrtu_setup_lock(bus, &why)) {
		wait_for_completion(&bus->gone);
		return;
	}
	mbrtu_setup_detach(bus);
	kill(bus);
	mbrtu_draft_free(bus->draft);
	bus->draft = NULL;
	/* A system sleep takes the device's lock first, and ours second. */
	mbrtu_setup_unlock(bus);

	/* Its name and number are not free before the old ones are gone. */
	mbrtu_leds_unregister(&bus->leds);
	if (bus->published) {
		cdev_device_del(&bus->cdev, &bus->dev);
		mbrtu_netlink_notify(bus, MBRTU_CMD_BUS_DEL_NTF, NULL);
	}
	mutex_lock(&registry_mutex);
	idr_remove(&buses, bus->index);
	mutex_unlock(&registry_mutex);
	complete_all(&bus->gone);
	mbrtu_bus_put(bus);
}

/*
 * Makes a bus and returns a reference to it. @port may be NULL; even after an
 * error it may hold a reference, to a deleted bus. Without @name the bus is rtuN.
 * One with a @parent is permanent.
 */
struct mbrtu_bus *mbrtu_bus_create(struct mbrtu_port *port, const char *name,
				   const struct mbrtu_config *cfg, struct device *parent,
				   struct mbrtu_why *why)
{
	struct mbrtu_bus *bus = allocate(name, cfg, parent, why);
	int err;

	if (IS_ERR(bus))
		return bus;

	mutex_lock(&bus->mutex);
	err = dev_set_name(&bus->dev, "rtu%u", bus->index);
	if (!err && port)
		err = mbrtu_setup_attach(bus, port, cfg, why);
	if (!err)
		err = publish(bus);
	mutex_unlock(&bus->mutex);
	if (!err)
		return bus;

	mbrtu_bus_delete(bus);
	mbrtu_bus_put(bus);
	return ERR_PTR(err);
}

int __init mbrtu_registry_init(void)
{
	int err = alloc_chrdev_region(&first_devt, 0, MBRTU_BUSES_MAX, KBUILD_MODNAME);

	if (err)
		return err;
	err = class_register(&bus_class);
	if (err)
		unregister_chrdev_region(first_devt, MBRTU_BUSES_MAX);
	return err;
}

/* A bus that is left has no port and no descriptor, or the module would be in use. */
void mbrtu_registry_exit(void)
{
	struct mbrtu_bus *bus;

	while ((bus = mbrtu_bus_next(0))) {
		mbrtu_bus_delete(bus);
		mbrtu_bus_put(bus);
	}
	idr_destroy(&buses);
	class_unregister(&bus_class);
	unregister_chrdev_region(first_devt, MBRTU_BUSES_MAX);
}
