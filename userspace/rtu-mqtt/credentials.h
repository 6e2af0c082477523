/* SPDX-License-Identifier: GPL-2.0 */
/* The password and the certificates of [mqtt]. */
#ifndef CREDENTIALS_H
#define CREDENTIALS_H

#include <mosquitto.h>
#include <rtu/config.h>

/* Reads the files anew each time, so that they can be replaced. Fails as librtu does. */
int credentials_set(struct mosquitto *client, const struct rtu_section *section);

#endif
