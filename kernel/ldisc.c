// SPDX-License-Identifier: GPL-2.0
/*
 * The line discipline: a tty as the port of a bus.
 *
 * It has no write_wakeup(). A port that takes only part of a frame is offered
 * the rest each character time, from the timer that also limits the wait.
 */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/capability.h>
#include <linux/file.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/tty.h>
#include <linux/tty_flip.h>

#include "compat.h"
#include "ldisc.h"
#include "registry.h"
#include "termios.h"

static_assert(TTY_NORMAL == MBRTU_CHAR_GOOD && TTY_BREAK == MBRTU_CHAR_BREAK &&
	      TTY_FRAME == MBRTU_CHAR_FRAMING && TTY_PARITY == MBRTU_CHAR_PARITY &&
	      TTY_OVERRUN == MBRTU_CHAR_OVERRUN);

static int ldisc = N_DEVELOPMENT;
module_param(ldisc, int, 0444);
MODULE_PARM_DESC(ldisc, "The number of the line discipline (default 29)");

/**
 * struct ldisc_port - a tty that runs our discipline
 * @port: as its bus sees it
 * @tty: the tty
 * @link: in @ports
 * @file: keeps the tty open for a bus that was handed it, or NULL
 * @own_bus: its bus was made for it, as for ldattach(8), and goes with it
 * @leaving: it is being given back to N_TTY
 * @marks_open: its driver keeps tty_port_initialized(), as most do
 */
struct ldisc_port {
	struct mbrtu_port port;
	struct tty_struct *tty;
	struct list_head link;
	struct file *file;
	bool own_bus;
	bool leaving;
	bool marks_open;
};

/* Guards the list and its members. A port is not closed while this is held. */
static DEFINE_MUTEX(ports_mutex);
static LIST_HEAD(ports);

static struct ldisc_port *to_ldisc_port(struct mbrtu_port *port)
{
	return container_of(port, struct ldisc_port, port);
}

/* A tty's last close reaches its driver before it reaches us, and may stop the UART's clock. */
static bool is_shut_down(struct mbrtu_port *port)
{
	struct ldisc_port *lp = to_ldisc_port(port);

	return lp->marks_open && !tty_port_initialized(lp->tty->port);
}

static int port_write(struct mbrtu_port *port, const u8 *data, unsigned int len)
{
	struct tty_struct *tty = to_ldisc_port(port)->tty;

	return is_shut_down(port) ? 0 : tty->ops->write(tty, data, len);
}

static unsigned int port_unsent(struct mbrtu_port *port)
{
	return tty_chars_in_buffer(to_ldisc_port(port)->tty);
}

static void port_flush(struct mbrtu_port *port)
{
	if (!is_shut_down(port))
		tty_driver_flush_buffer(to_ldisc_port(port)->tty);
}

static void port_catch_up(struct mbrtu_port *port)
{
	flush_work(&to_ldisc_port(port)->tty->port->buf.work);
}

static bool is_on_usb(const struct tty_struct *tty)
{
	const struct device *dev;

	for (dev = tty->dev; dev; dev = dev->parent) {
		if (dev->bus && !strcmp(dev->bus->name, "usb"))
			return true;
	}
	return false;
}

static int port_configure(struct mbrtu_port *port, const struct mbrtu_config *cfg,
			  struct mbrtu_why *why)
{
	struct tty_struct *tty = to_ldisc_port(port)->tty;

	if (mbrtu_config_switches(cfg) && is_on_usb(tty))
		return mbrtu_refuse(why, -EINVAL,
				    "%s is on USB, where RTS or a GPIO cannot be timed; use none",
				    port->name);
	return mbrtu_termios_set(tty, port, cfg, why);
}

static int port_set_rts(struct mbrtu_port *port, bool on)
{
	struct tty_struct *tty = to_ldisc_port(port)->tty;

	if (!tty->ops->tiocmset)
		return -ENOTTY;
	return tty->ops->tiocmset(tty, on ? TIOCM_RTS : 0, on ? 0 : TIOCM_RTS);
}

static const struct mbrtu_port_ops port_ops = {
	.write = port_write,
	.unsent = port_unsent,
	.flush = port_flush,
	.catch_up = port_catch_up,
	.configure = port_configure,
	.set_rts = port_set_rts,
};

/* We write from a timer. The write of any other tty may sleep, as do two serial drivers'. */
static bool is_suitable(const struct tty_struct *tty)
{
	static const char *const sleepers[] = { "ipwireless", "sdio_uart" };
	const struct tty_driver *driver = tty->driver;

	if (driver->driver_name &&
	    match_string(sleepers, ARRAY_SIZE(sleepers), driver->driver_name) >= 0)
		return false;
	return tty->ops->write && tty->port &&
	       (driver->type == TTY_DRIVER_TYPE_SERIAL ||
		(driver->type == TTY_DRIVER_TYPE_PTY && driver->subtype == PTY_TYPE_SLAVE));
}

static int make_own_bus(struct ldisc_port *lp)
{
	struct mbrtu_why why = { "out of memory" };
	struct mbrtu_config cfg;
	struct mbrtu_bus *bus;

	mbrtu_termios_get(lp->tty, &cfg);
	bus = mbrtu_bus_create(&lp->port, NULL, &cfg, NULL, &why);
	if (IS_ERR(bus)) {
		pr_err("%s: %s\n", lp->port.name, why.text);
		if (lp->port.bus)
			mbrtu_bus_put(lp->port.bus);
		return PTR_ERR(bus);
	}
	lp->own_bus = true;
	mbrtu_bus_put(bus);
	return 0;
}

static int ldisc_open(struct tty_struct *tty)
{
	struct ldisc_port *lp;
	int err = 0;

	if (!capable(CAP_NET_ADMIN))
		return -EPERM;
	if (!is_suitable(tty))
		return -EOPNOTSUPP;
	if (tty->port->console)
		return -EBUSY;

	lp = kzalloc(sizeof(*lp), GFP_KERNEL);
	if (!lp)
		return -ENOMEM;
	lp->tty = tty;
	/* A UART that has failed to start counts as shut down. */
	lp->marks_open = tty_port_initialized(tty->port) || tty_io_error(tty);
	lp->port.ops = &port_ops;
	lp->port.name = tty->name;
	lp->port.devt = tty_devnum(tty);
	lp->port.prompt = tty->driver->type == TTY_DRIVER_TYPE_SERIAL && !is_on_usb(tty);

	mutex_lock(&ports_mutex);
	if (!test_bit(TTY_EXCLUSIVE, &tty->flags))
		err = make_own_bus(lp);
	if (!err)
		list_add(&lp->link, &ports);
	mutex_unlock(&ports_mutex);
	if (err) {
		kfree(lp);
		return err;
	}

	if (lp->own_bus)
		set_bit(TTY_EXCLUSIVE, &tty->flags);
	tty->disc_data = lp;
	return 0;
}

static void ldisc_close(struct tty_struct *tty)
{
	struct ldisc_port *lp = tty->disc_data;
	struct mbrtu_bus *bus;

	mutex_lock(&ports_mutex);
	list_del(&lp->link);
	mutex_unlock(&ports_mutex);

	mbrtu_port_close(&lp->port);
	bus = lp->port.bus;
	if (bus) {
		clear_bit(TTY_EXCLUSIVE, &tty->flags);
		if (lp->own_bus)
			mbrtu_bus_delete(bus);
		mbrtu_bus_put(bus);
	}
	/* The last reference is dropped later, outside the tty's locks. */
	if (lp->file)
		fput(lp->file);
	tty->disc_data = NULL;
	kfree(lp);
}

/* The close follows. The bus stays, and the tty does not come back with our discipline. */
static void ldisc_hangup(struct tty_struct *tty)
{
	struct ldisc_port *lp = tty->disc_data;

	mutex_lock(&ports_mutex);
	lp->own_bus = false;
	lp->leaving = true;
	mutex_unlock(&ports_mutex);

	down_write(&tty->termios_rwsem);
	tty->termios.c_line = N_TTY;
	up_write(&tty->termios_rwsem);
}

static mbrtu_ldisc_count_t ldisc_receive(struct tty_struct *tty, const u8 *data,
					 const mbrtu_ldisc_flag_t *flags,
					 mbrtu_ldisc_count_t count)
{
	struct ldisc_port *lp = tty->disc_data;

	mbrtu_port_receive(&lp->port, data, (const u8 *)flags, count);
	return count;
}

static struct tty_ldisc_ops ldisc_ops = {
	.owner = THIS_MODULE,
	.name = KBUILD_MODNAME,
	.open = ldisc_open,
	.close = ldisc_close,
	.hangup = ldisc_hangup,
	.ioctl = mbrtu_termios_ioctl,
	.receive_buf2 = ldisc_receive,
};

/* Only the tty's own list shows that a file is this tty. */
static bool is_file_of(struct tty_struct *tty, const struct file *file)
{
	struct tty_file_private *priv;
	bool found = false;

	spin_lock(&tty->files_lock);
	list_for_each_entry(priv, &tty->tty_files, list)
		found |= priv->file == file;
	spin_unlock(&tty->files_lock);
	return found;
}

static int check_file(struct file *file, struct ldisc_port **found, struct mbrtu_why *why)
{
	struct ldisc_port *lp;

	list_for_each_entry(lp, &ports, link) {
		if (!is_file_of(lp->tty, file))
			continue;
		if (lp->port.bus)
			return mbrtu_refuse(why, -EBUSY, "%s belongs to bus %s", lp->port.name,
					    lp->port.bus->name);
		if (lp->leaving || tty_hung_up_p(file))
			return mbrtu_refuse(why, -EIO, "%s has been hung up", lp->port.name);
		if (!(file->f_mode & FMODE_READ) || !(file->f_mode & FMODE_WRITE))
			return mbrtu_refuse(why, -EBADF, "%s must be open to read and write",
					    lp->port.name);
		*found = lp;
		return 0;
	}
	return mbrtu_refuse(why, -EINVAL, "the descriptor is no tty that runs line discipline %d",
			    ldisc);
}

/* Returns the free port behind @fd, which stays open until mbrtu_ldisc_return(). */
struct mbrtu_port *mbrtu_ldisc_borrow(u32 fd, struct mbrtu_why *why)
{
	struct file *file = fget(fd);
	struct ldisc_port *lp = NULL;
	int err;

	if (!file)
		return ERR_PTR(mbrtu_refuse(why, -EBADF, "descriptor %u is not open", fd));

	mutex_lock(&ports_mutex);
	err = check_file(file, &lp, why);
	if (!lp) {
		mutex_unlock(&ports_mutex);
		fput(file);
		return ERR_PTR(err);
	}
	lp->file = file;
	return &lp->port;
}

/* The file is kept if a bus has taken the port. */
void mbrtu_ldisc_return(struct mbrtu_port *port)
{
	struct ldisc_port *lp = to_ldisc_port(port);

	if (port->bus) {
		set_bit(TTY_EXCLUSIVE, &lp->tty->flags);
	} else {
		fput(lp->file);
		lp->file = NULL;
	}
	mutex_unlock(&ports_mutex);
}

static struct tty_struct *next_spent(struct file **file)
{
	struct tty_struct *tty = NULL;
	struct ldisc_port *lp;

	mutex_lock(&ports_mutex);
	list_for_each_entry(lp, &ports, link) {
		if (lp->leaving || !mbrtu_port_is_spent(&lp->port))
			continue;
		lp->leaving = true;
		lp->own_bus = false;
		*file = lp->file;
		lp->file = NULL;
		tty = tty_kref_get(lp->tty);
		break;
	}
	mutex_unlock(&ports_mutex);
	return tty;
}

/* Gives back every tty whose bus has let go of it. No lock may be held. */
void mbrtu_ldisc_release_spent(void)
{
	/* So that no caller returns while another still gives back its tty */
	static DEFINE_MUTEX(release_mutex);
	struct tty_struct *tty;
	struct file *file;

	mutex_lock(&release_mutex);
	while ((tty = next_spent(&file))) {
		/* It fails if the tty is being closed, which ends our discipline too. */
		tty_set_ldisc(tty, N_TTY);
		tty_kref_put(tty);
		if (file)
			fput(file);
	}
	mutex_unlock(&release_mutex);
}

int __init mbrtu_ldisc_init(void)
{
	int err = -EINVAL;

	ldisc_ops.num = ldisc;
	if (ldisc != N_TTY && ldisc != N_NULL)
		err = tty_register_ldisc(&ldisc_ops);
	if (err)
		pr_err("cannot be line discipline %d; set the parameter ldisc\n", ldisc);
	return err;
}

void mbrtu_ldisc_exit(void)
{
	tty_unregister_ldisc(&ldisc_ops);
}
