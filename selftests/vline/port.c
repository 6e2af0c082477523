// SPDX-License-Identifier: GPL-2.0
/* The ttys, and the three things that can enable their transmitters. */
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/tty_driver.h>
#include <linux/uaccess.h>

#include "compat.h"
#include "wire.h"

#define MAX_BAUD 12000000

static struct tty_driver *driver;

static struct port *to_port(struct tty_port *tty)
{
	return container_of(tty, struct port, tty);
}

/* Called in the wire, after a change to anything that it reads. */
static void update_enable(struct port *port)
{
	const struct vline_port *settings = &port->settings;
	bool was_enabled = port->enabled_idle, invert = settings->active_low, idle, sending;

	if (settings->direction == VLINE_AUTO) {
		idle = invert;
		sending = !invert;
	} else if (settings->direction == VLINE_RS485 && port->rs485.flags & SER_RS485_ENABLED) {
		sending = port->rs485.flags & SER_RS485_RTS_ON_SEND;
		idle = !sending;
	} else {
		idle = settings->direction == VLINE_GPIO ? port->gpio : port->rts;
		sending = idle;
	}
	port->enabled_idle = idle != invert;
	port->enabled_sending = sending != invert;
	if (was_enabled && !port->enabled_idle)
		port->deaf_until_ns = port->wire->now_ns;
	if (port->sender->shifting && !port->enabled_sending)
		port->sender->byte_flags |= VLINE_CUT;
}

static void port_set_termios(struct tty_struct *tty, const struct ktermios *old)
{
	struct port *port = to_port(tty->port);
	struct ktermios *termios = &tty->termios;
	unsigned long flags = wire_enter(port->wire);
	u32 baud = port->settings.only_baud ?: tty_termios_baud_rate(termios);
	char name[3];

	termios->c_cflag &= ~(CMSPAR | (port->settings.ignore_parity ? PARENB | PARODD : 0));
	if (!baud || baud > MAX_BAUD)
		baud = port->format.baud;
	tty_termios_encode_baud_rate(termios, baud, baud);
	name[0] = '0' + tty_get_char_size(termios->c_cflag);
	name[1] = !C_PARENB(tty) ? 'N' : C_PARODD(tty) ? 'O' : 'E';
	name[2] = C_CSTOPB(tty) ? '2' : '1';
	format_set(&port->format, baud, name);
	port->sender->format = port->format;
	port->iflag = termios->c_iflag;
	wire_leave(port->wire, flags);
}

static int port_activate(struct tty_port *tty_port, struct tty_struct *tty)
{
	struct port *port = to_port(tty_port);
	unsigned long flags;
	bool open;

	port_set_termios(tty, NULL);
	flags = wire_enter(port->wire);
	open = !port->settings.unplugged;
	port->open = open;
	port->rts = open;
	port->dtr = open;
	__assign_bit(port_number(port), &port->wire->listening, open);
	update_enable(port);
	wire_leave(port->wire, flags);
	return open ? 0 : -ENODEV;
}

static void port_shutdown(struct tty_port *tty_port)
{
	struct port *port = to_port(tty_port);
	unsigned long flags = wire_enter(port->wire);

	port->open = false;
	port->rts = false;
	port->dtr = false;
	port->held = 0;
	__clear_bit(port_number(port), &port->wire->listening);
	__clear_bit(port_number(port), &port->wire->holding);
	kfifo_reset(&port->sender->queue);
	update_enable(port);
	wire_leave(port->wire, flags);
}

static int port_open(struct tty_struct *tty, struct file *file)
{
	return tty_port_open(tty->port, tty, file);
}

static void port_close(struct tty_struct *tty, struct file *file)
{
	tty_port_close(tty->port, tty, file);
}

static void port_hangup(struct tty_struct *tty)
{
	tty_port_hangup(tty->port);
}

static unsigned int room(struct port *port)
{
	unsigned int size = min_not_zero(port->settings.write_limit, (u32)PORT_QUEUE);
	unsigned int queued = kfifo_len(&port->sender->queue);

	return port->open && !port->settings.stall && size > queued ? size - queued : 0;
}

static tty_write_result port_write(struct tty_struct *tty, const u8 *data, tty_write_count count)
{
	struct port *port = to_port(tty->port);
	unsigned long flags = wire_enter(port->wire);
	size_t len = min_t(size_t, count, room(port));
	u64 delay_ns = (u64)port->settings.tx_delay_us * NSEC_PER_USEC;

	if (port->rs485.flags & SER_RS485_ENABLED)
		delay_ns += port->rs485.delay_rts_before_send * NSEC_PER_MSEC;
	wire_send(port->wire, port->sender, port->wire->now_ns + delay_ns, data, len);
	port->wants_room |= len < count;
	wire_leave(port->wire, flags);
	return len;
}

static unsigned int port_write_room(struct tty_struct *tty)
{
	struct port *port = to_port(tty->port);
	unsigned long flags = wire_enter(port->wire);
	unsigned int bytes = room(port);

	port->wants_room |= !bytes;
	wire_leave(port->wire, flags);
	return bytes;
}

static unsigned int unsent(struct port *port, bool count_shifting)
{
	unsigned long flags = wire_enter(port->wire);
	unsigned int bytes = kfifo_len(&port->sender->queue);

	bytes += count_shifting && port->sender->shifting;
	wire_leave(port->wire, flags);
	return bytes;
}

/* As with a UART, the byte in the shift register does not count. */
static unsigned int port_chars_in_buffer(struct tty_struct *tty)
{
	return unsent(to_port(tty->port), false);
}

/* As coarse as the serial core's. */
static void port_wait_until_sent(struct tty_struct *tty, int timeout)
{
	unsigned long end = jiffies + (timeout > 0 && timeout < HZ ? timeout : HZ);

	while (unsent(to_port(tty->port), true) && time_before(jiffies, end) &&
	       !signal_pending(current))
		schedule_timeout_interruptible(1);
}

static void port_flush_buffer(struct tty_struct *tty)
{
	struct port *port = to_port(tty->port);
	unsigned long flags = wire_enter(port->wire);

	kfifo_reset(&port->sender->queue);
	wire_leave(port->wire, flags);
	tty_wakeup(tty);
}

static int port_tiocmget(struct tty_struct *tty)
{
	struct port *port = to_port(tty->port);

	return TIOCM_CAR | TIOCM_CTS | TIOCM_DSR | (port->rts ? TIOCM_RTS : 0) |
	       (port->dtr ? TIOCM_DTR : 0);
}

static int port_tiocmset(struct tty_struct *tty, unsigned int set, unsigned int clear)
{
	struct port *port = to_port(tty->port);
	unsigned long flags;
	unsigned int lines;

	might_sleep();	/* the serial core takes a mutex */
	flags = wire_enter(port->wire);
	lines = (port_tiocmget(tty) | set) & ~clear;
	port->rts = lines & TIOCM_RTS;
	port->dtr = lines & TIOCM_DTR;
	update_enable(port);
	wire_leave(port->wire, flags);
	return 0;
}

static void set_rs485(struct port *port, const struct serial_rs485 *wanted)
{
	bool on_send = wanted->flags & SER_RS485_RTS_ON_SEND ||
		       !(wanted->flags & SER_RS485_RTS_AFTER_SEND);
	unsigned long flags = wire_enter(port->wire);

	memset(&port->rs485, 0, sizeof(port->rs485));
	if (wanted->flags & SER_RS485_ENABLED) {
		port->rs485.flags = SER_RS485_ENABLED |
				    (on_send ? SER_RS485_RTS_ON_SEND : SER_RS485_RTS_AFTER_SEND);
		port->rs485.delay_rts_before_send = min(wanted->delay_rts_before_send, 100U);
		port->rs485.delay_rts_after_send = min(wanted->delay_rts_after_send, 100U);
	}
	update_enable(port);
	wire_leave(port->wire, flags);
}

static int port_ioctl(struct tty_struct *tty, unsigned int command, unsigned long argument)
{
	struct port *port = to_port(tty->port);
	void __user *user = (void __user *)argument;
	struct serial_rs485 rs485;

	if (command == TIOCSERGETLSR)
		return put_user(unsent(port, true) ? 0 : TIOCSER_TEMT, (unsigned int __user *)user);
	if (command != TIOCSRS485 && command != TIOCGRS485)
		return -ENOIOCTLCMD;
	if (port->settings.no_rs485)
		return -ENOTTY;
	if (command == TIOCSRS485) {
		if (copy_from_user(&rs485, user, sizeof(rs485)))
			return -EFAULT;
		set_rs485(port, &rs485);
	}
	rs485 = port->rs485;
	return copy_to_user(user, &rs485, sizeof(rs485)) ? -EFAULT : 0;
}

static const struct tty_port_operations port_operations = {
	.activate = port_activate,
	.shutdown = port_shutdown,
};

static const struct tty_operations operations = {
	.open = port_open,
	.close = port_close,
	.hangup = port_hangup,
	.write = port_write,
	.write_room = port_write_room,
	.chars_in_buffer = port_chars_in_buffer,
	.wait_until_sent = port_wait_until_sent,
	.flush_buffer = port_flush_buffer,
	.set_termios = port_set_termios,
	.tiocmget = port_tiocmget,
	.tiocmset = port_tiocmset,
	.ioctl = port_ioctl,
};

static int plug(struct port *port, bool in)
{
	unsigned int index = port->wire->number * VLINE_PORTS + port_number(port);
	struct tty_struct *tty;
	int err = 0;

	if (in) {
		err = PTR_ERR_OR_ZERO(tty_port_register_device(&port->tty, driver, index, NULL));
	} else {
		tty_unregister_device(driver, index);
		tty = tty_port_tty_get(&port->tty);
		if (tty)
			tty_vhangup(tty);
		tty_kref_put(tty);
		set_rs485(port, &(struct serial_rs485){});
	}
	port->registered = in && !err;
	return err;
}

int port_configure(struct port *port, const struct vline_port *settings)
{
	struct wire *wire = port->wire;
	unsigned long flags = wire_enter(wire);

	/* Bytes that were held leave now; a writer that was stalled tries again. */
	wire_send(wire, port->sender, wire->now_ns, "", 0);
	if (port->wants_room)
		__set_bit(port_number(port), &wire->to_wake);
	port->settings = *settings;
	update_enable(port);
	wire_leave(wire, flags);
	return port->registered == !settings->unplugged ? 0 : plug(port, !settings->unplugged);
}

void port_init(struct wire *wire, unsigned int number)
{
	struct port *port = &wire->ports[number];

	tty_port_init(&port->tty);
	port->tty.ops = &port_operations;
	port->wire = wire;
	port->sender = &wire->senders[number];
	port->settings.port = number;
	port->settings.unplugged = true;
	format_set(&port->format, 19200, "8E1");
	port->sender->format = port->format;
}

static int gpio_output(struct gpio_chip *chip, unsigned int line, int value)
{
	struct wire *wire = wire_find(line);
	unsigned long flags;

	might_sleep_if(chip->can_sleep);
	if (!wire)
		return -ENODEV;
	flags = wire_enter(wire);
	wire->ports[0].gpio = value;
	update_enable(&wire->ports[0]);
	wire_leave(wire, flags);
	return 0;
}

static void gpio_set(struct gpio_chip *chip, unsigned int line, int value)
{
	gpio_output(chip, line, value);
}

static int gpio_get(struct gpio_chip *chip, unsigned int line)
{
	struct wire *wire = wire_find(line);

	return wire && wire->ports[0].gpio;
}

#define CHIP(name, sleeps) {						\
	.label = name, .owner = THIS_MODULE, .base = -1, .ngpio = VLINE_WIRES,	\
	.can_sleep = sleeps, .direction_output = gpio_output,		\
	.set = gpio_set, .get = gpio_get,				\
}

static struct gpio_chip chips[] = { CHIP("vline", false), CHIP("vline-sleeping", true) };

int ports_register(void)
{
	int err;

	driver = tty_alloc_driver(VLINE_WIRES * VLINE_PORTS,
				  TTY_DRIVER_REAL_RAW | TTY_DRIVER_DYNAMIC_DEV);
	if (IS_ERR(driver))
		return PTR_ERR(driver);
	driver->driver_name = "vline";
	driver->name = "ttyVL";
	driver->type = TTY_DRIVER_TYPE_SERIAL;
	driver->subtype = SERIAL_TYPE_NORMAL;
	driver->init_termios = tty_std_termios;
	driver->init_termios.c_cflag = B9600 | CS8 | CREAD | HUPCL | CLOCAL;
	driver->init_termios.c_ispeed = 9600;
	driver->init_termios.c_ospeed = 9600;
	tty_set_operations(driver, &operations);

	err = tty_register_driver(driver);
	if (err)
		goto put;
	err = gpiochip_add_data(&chips[0], NULL);
	if (err)
		goto unregister;
	err = gpiochip_add_data(&chips[1], NULL);
	if (!err)
		return 0;

	gpiochip_remove(&chips[0]);
unregister:
	tty_unregister_driver(driver);
put:
	tty_driver_kref_put(driver);
	return err;
}

void ports_unregister(void)
{
	gpiochip_remove(&chips[1]);
	gpiochip_remove(&chips[0]);
	tty_unregister_driver(driver);
	tty_driver_kref_put(driver);
}
