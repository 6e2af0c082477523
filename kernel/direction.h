/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_DIRECTION_H
#define MBRTU_DIRECTION_H

#include <linux/kthread.h>

#include "port.h"

/**
 * struct mbrtu_driver - the enable of an RS-485 line driver, where we switch it
 * @port: NULL while it is closed
 * @gpio: the enable; NULL if that is RTS
 * @invert: it is off while sending
 * @worker: switches it, if that may sleep
 * @work: of @worker
 * @wanted: what @work is to switch to; under the bus's lock
 */
struct mbrtu_driver {
	struct mbrtu_port *port;
	struct gpio_desc *gpio;
	bool invert;
	struct kthread_worker *worker;
	struct kthread_work work;
	bool wanted;
};

int mbrtu_driver_open(struct mbrtu_driver *driver, struct mbrtu_port *port,
		      const struct mbrtu_config *cfg, struct mbrtu_why *why);
void mbrtu_driver_close(struct mbrtu_driver *driver);
bool mbrtu_driver_switch(struct mbrtu_driver *driver, bool on);

#endif
