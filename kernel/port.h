/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_PORT_H
#define MBRTU_PORT_H

#include <linux/types.h>

#include "config.h"

struct gpio_desc;
struct mbrtu_bus;
struct mbrtu_port;

/**
 * struct mbrtu_port_ops - what an attachment does for its bus
 * @write: returns how many bytes it took; may not sleep
 * @unsent: how many it still holds; may not sleep; NULL if it cannot tell
 * @flush: drops them
 * @catch_up: waits until what it has received has been delivered
 * @configure: sets rate and format, and refuses what the port cannot do
 * @set_rts: asserts or releases RTS
 */
struct mbrtu_port_ops {
	int (*write)(struct mbrtu_port *port, const u8 *data, unsigned int len);
	unsigned int (*unsent)(struct mbrtu_port *port);
	void (*flush)(struct mbrtu_port *port);
	void (*catch_up)(struct mbrtu_port *port);
	int (*configure)(struct mbrtu_port *port, const struct mbrtu_config *cfg,
			 struct mbrtu_why *why);
	int (*set_rts)(struct mbrtu_port *port, bool on);
};

/**
 * struct mbrtu_port - a tty or a serdev device. It serves one bus, one time.
 * @ops: of its kind
 * @name: the kernel's
 * @devt: its device number, or 0
 * @prompt: it delivers bytes within a few characters' time
 * @gpio: the direction GPIO that its firmware node names, or NULL
 * @bus: set when it is attached, with a reference that lasts until it is closed
 */
struct mbrtu_port {
	const struct mbrtu_port_ops *ops;
	const char *name;
	dev_t devt;
	bool prompt;
	struct gpio_desc *gpio;
	struct mbrtu_bus *bus;
};

int mbrtu_port_check_rate(const struct mbrtu_port *port, u32 wanted, u32 got,
			  struct mbrtu_why *why);
int mbrtu_port_set_up(struct mbrtu_bus *bus, struct mbrtu_port *port,
		      const struct mbrtu_config *cfg, struct mbrtu_why *why);
void mbrtu_port_bind(struct mbrtu_bus *bus, struct mbrtu_port *port);
void mbrtu_port_unbind(struct mbrtu_bus *bus);
bool mbrtu_port_is_spent(struct mbrtu_port *port);
void mbrtu_port_close(struct mbrtu_port *port);
void mbrtu_port_receive(struct mbrtu_port *port, const u8 *data, const u8 *flags, size_t count);

#endif
