/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A serial port on its way to the kernel. Errors start with @bus and the port's path. */
#ifndef LIBRTU_PORT_H
#define LIBRTU_PORT_H

#include <sys/types.h>

#include <rtu/session.h>

/* port_check.c: none of this opens the port. */

/* Whether "port" leads to this device. */
bool port_is(const struct rtu_settings *settings, dev_t device);
void port_path(dev_t device, char *path, size_t size);
/* Refuse a port that is missing, not serial, the console, or in use. */
int port_check(struct rtu_session *session, const char *bus, const struct rtu_settings *settings);

/* port.c */

/* Whether a bus can get from @old to @new only by opening its port. */
bool port_must_open(const struct rtu_settings *old, const struct rtu_settings *new);
/*
 * Check the port, open it without transmitting, and return it ready for the
 * hand-over. @settings gets what the driver's RS-485 mode has of its own.
 */
int port_open(struct rtu_session *session, const char *bus, struct rtu_settings *settings);
/* Unless the kernel has @taken it, put its line discipline back. Keeps errno. */
void port_close(int fd, bool taken);

#endif /* LIBRTU_PORT_H */
