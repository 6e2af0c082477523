// SPDX-License-Identifier: GPL-2.0
/* /dev/vline, and the life of the wires, which last until the module goes. */
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "wire.h"

/* Orders the making of wires, and the plugging of ports. */
static DEFINE_MUTEX(control_lock);
static struct wire *wires[VLINE_WIRES];

union argument {
	struct vline_wire wire;
	struct vline_port port;
	struct vline_slave slave;
	struct vline_value value;
	struct vline_bytes bytes;
	struct vline_master master;
	struct vline_frame frame;
	struct vline_totals totals;
};

struct wire *wire_find(unsigned int number)
{
	/* Pairs with the release in create(). */
	return smp_load_acquire(&wires[number]);
}

static int reset(struct wire *wire)
{
	unsigned long flags = wire_enter(wire);
	unsigned int i;
	int err = 0;

	for (i = BABBLER; i < SENDERS; i++) {
		kfifo_reset(&wire->senders[i].queue);
		wire->senders[i].shifting = false;
		wire->senders[i].in_frame = false;
	}
	memset(&wire->settings, 0, sizeof(wire->settings));
	memset(&wire->totals, 0, sizeof(wire->totals));
	memset(wire->slaves, 0, sizeof(wire->slaves));
	prandom_seed_state(&wire->random, 0);
	xa_destroy(&wire->values);
	kfifo_reset(&wire->script);
	wire->master_ns = NEVER;
	wire->master_waiting = false;
	wire->quiet_ns = 0;
	wire_leave(wire, flags);

	for (i = 0; i < VLINE_PORTS && !err; i++) {
		struct vline_port plain = { .port = i, .unplugged = i >= VLINE_FIRST_PORTS };

		err = port_configure(&wire->ports[i], &plain);
	}
	return err;
}

static int create(unsigned int number)
{
	struct wire *wire = vzalloc(sizeof(*wire));
	unsigned int i;

	if (!wire)
		return -ENOMEM;
	wire->number = number;
	wire->record_size = number ? 256 : 8192;
	wire->record = vmalloc(wire->record_size * sizeof(*wire->record));
	if (!wire->record) {
		vfree(wire);
		return -ENOMEM;
	}
	wire_init(wire);
	for (i = 0; i < VLINE_PORTS; i++)
		port_init(wire, i);
	/* The GPIO chips look wires up without control_lock. */
	smp_store_release(&wires[number], wire);
	return reset(wire);
}

static void destroy(struct wire *wire)
{
	unsigned int i;

	reset(wire);
	for (i = 0; i < VLINE_PORTS; i++)
		port_configure(&wire->ports[i], &(struct vline_port){ .unplugged = true });
	hrtimer_cancel(&wire->timer);
	for (i = 0; i < VLINE_PORTS; i++)
		tty_port_destroy(&wire->ports[i].tty);
	vfree(wire->record);
	vfree(wire);
}

static bool format_valid(const struct vline_format *format)
{
	const char *name = format->name;

	return format->baud <= INT_MAX &&
	       (!name[0] || (name[0] >= '5' && name[0] <= '8' && memchr("NEO", name[1], 3) &&
			     (name[2] == '1' || name[2] == '2')));
}

static int set_wire(struct wire *wire, const struct vline_wire *settings)
{
	struct sender *babbler = &wire->senders[BABBLER];

	if (!format_valid(&settings->format))
		return -EINVAL;
	wire_send(wire, babbler, wire->now_ns, "", 0);
	wire->settings = *settings;
	prandom_seed_state(&wire->random, settings->seed);
	device_format(wire, &babbler->format);
	return 0;
}

static int access_slave(struct wire *wire, struct vline_slave *given, bool set)
{
	struct vline_slave *slave;

	if (!given->unit || given->unit > 255 || !format_valid(&given->format))
		return -EINVAL;
	slave = &wire->slaves[given->unit];
	if (set)
		memcpy(slave, given, offsetof(struct vline_slave, requests));
	*given = *slave;
	return slave->unit ? 0 : -ENOENT;
}

static int access_value(struct wire *wire, struct vline_value *v, bool set)
{
	if (v->unit > 255 || v->table > VLINE_HOLDING || v->address > U16_MAX || v->value > U16_MAX)
		return -EINVAL;
	if (set)
		return slave_store(wire, v->unit, v->table, v->address, v->value);
	v->value = slave_load(wire, v->unit, v->table, v->address);
	return 0;
}

static int send_bytes(struct wire *wire, const struct vline_bytes *bytes, bool now)
{
	u64 when = wire->now_ns + (u64)bytes->delay_us * NSEC_PER_USEC;
	struct format format;

	if (bytes->len > VLINE_MAX_BYTES)
		return -EINVAL;
	if (!now)
		return kfifo_in(&wire->script, bytes, 1) ? 0 : -ENOSPC;
	device_format(wire, &format);
	if (!device_send(wire, PURPOSE_NOISE, &format, when, bytes->data, bytes->len))
		return -ENOSPC;
	return 0;
}

static int start_master(struct wire *wire, const struct vline_master *master)
{
	if (master->len > sizeof(master->request) - 2 || (master->count && !master->len))
		return -EINVAL;
	wire->master = *master;
	wire->totals.master_left = master->count;
	wire->master_waiting = false;
	wire->master_ns = master->count ? wire->now_ns : NEVER;
	return 0;
}

static int get_frame(struct wire *wire, struct vline_frame *frame)
{
	u64 total = wire->totals.frames, number = frame->number;
	const struct vline_frame *kept;

	if (number >= total)
		return -ENODATA;
	if (total - number > wire->record_size)
		number = total - wire->record_size;
	kept = &wire->record[number & (wire->record_size - 1)];
	memcpy(frame, kept,
	       offsetof(struct vline_frame, data) + min_t(u32, kept->len, VLINE_MAX_BYTES));
	return 0;
}

static void get_totals(struct wire *wire, struct vline_totals *totals)
{
	unsigned int i;

	*totals = wire->totals;
	totals->script_left = kfifo_len(&wire->script);
	for (i = 0; i < VLINE_PORTS; i++) {
		totals->sender[i].enabled = wire->ports[i].enabled_idle;
		totals->sender[i].open = wire->ports[i].open;
	}
}

/* The requests that run inside the wire. */
static int in_wire(struct wire *wire, unsigned int request, union argument *a)
{
	switch (request) {
	case VLINE_GET_WIRE:
		a->wire = wire->settings;
		return 0;
	case VLINE_SET_WIRE:
		return set_wire(wire, &a->wire);
	case VLINE_GET_SLAVE:
	case VLINE_SET_SLAVE:
		return access_slave(wire, &a->slave, request == VLINE_SET_SLAVE);
	case VLINE_GET_VALUE:
	case VLINE_SET_VALUE:
		return access_value(wire, &a->value, request == VLINE_SET_VALUE);
	case VLINE_INJECT:
	case VLINE_SCRIPT:
		return send_bytes(wire, &a->bytes, request == VLINE_INJECT);
	case VLINE_MASTER:
		return start_master(wire, &a->master);
	case VLINE_GET_FRAME:
		return get_frame(wire, &a->frame);
	case VLINE_GET_TOTALS:
		get_totals(wire, &a->totals);
		return 0;
	default:
		return -ENOTTY;
	}
}

static int access_port(struct wire *wire, struct vline_port *given, bool set)
{
	if (given->port >= VLINE_PORTS || given->delivery > VLINE_USB ||
	    given->direction > VLINE_GPIO)
		return -EINVAL;
	if (set)
		return port_configure(&wire->ports[given->port], given);
	*given = wire->ports[given->port].settings;
	return 0;
}

static int select_wire(struct file *file, unsigned long number)
{
	int err;

	if (number >= VLINE_WIRES)
		return -EINVAL;
	err = wires[number] ? 0 : create(number);
	if (!err)
		file->private_data = wires[number];
	return err;
}

static long control_ioctl(struct file *file, unsigned int request, unsigned long argument)
{
	void __user *user = (void __user *)argument;
	size_t size = _IOC_SIZE(request);
	union argument a;
	unsigned long flags;
	struct wire *wire;
	int err;

	if (size > sizeof(a))
		return -ENOTTY;
	memset(&a, 0, sizeof(a));
	if (_IOC_DIR(request) & _IOC_WRITE && copy_from_user(&a, user, size))
		return -EFAULT;

	mutex_lock(&control_lock);
	wire = file->private_data;
	if (request == VLINE_SELECT) {
		err = select_wire(file, argument);
	} else if (request == VLINE_RESET) {
		err = reset(wire);
	} else if (request == VLINE_GET_PORT || request == VLINE_SET_PORT) {
		err = access_port(wire, &a.port, request == VLINE_SET_PORT);
	} else {
		flags = wire_enter(wire);
		err = in_wire(wire, request, &a);
		wire_leave(wire, flags);
	}
	mutex_unlock(&control_lock);

	if (!err && _IOC_DIR(request) & _IOC_READ && copy_to_user(user, &a, size))
		return -EFAULT;
	return err;
}

static int control_open(struct inode *inode, struct file *file)
{
	file->private_data = wire_find(0);
	return 0;
}

static const struct file_operations control_operations = {
	.owner = THIS_MODULE,
	.open = control_open,
	.unlocked_ioctl = control_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static struct miscdevice control = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "vline",
	.fops = &control_operations,
};

static void remove_all(void)
{
	unsigned int i;

	for (i = 0; i < VLINE_WIRES; i++)
		if (wires[i])
			destroy(xchg(&wires[i], NULL));
	ports_unregister();
}

static int __init vline_init(void)
{
	int err = ports_register();

	if (err)
		return err;
	err = create(0) ?: sleep_register();
	if (err)
		goto remove;
	err = misc_register(&control);
	if (!err)
		return 0;
	sleep_unregister();
remove:
	remove_all();
	return err;
}
module_init(vline_init);

static void __exit vline_exit(void)
{
	misc_deregister(&control);
	sleep_unregister();
	remove_all();
}
module_exit(vline_exit);

MODULE_DESCRIPTION("Virtual multi-drop RS-485 line, for tests");
MODULE_LICENSE("GPL");
