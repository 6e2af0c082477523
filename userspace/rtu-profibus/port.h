/* SPDX-License-Identifier: GPL-2.0 */
/* The UART of the PROFIBUS side. */
#ifndef PROFIBUS_PORT_H
#define PROFIBUS_PORT_H

#include <stdbool.h>

#include "fdl.h"

struct port {
	const char *path;
	unsigned int baud;
	bool rs485;

	int fd;			/* -1 while closed */
	bool paced;		/* not a pseudo-terminal, which has no timing */
	unsigned int mark;	/* how much of an escape sequence has come */
};

/* Fails as librtu does. */
int port_open(struct port *port);
void port_close(struct port *port);

/* Pass one byte from read() on to fdl_receive(), undoing the tty's marks for bad characters. */
bool port_receive(struct port *port, uint8_t byte, struct fdl_receiver *rx,
		  struct fdl_telegram *telegram);

/* Whether more has come in. */
bool port_has_input(const struct port *port);

void port_send(const struct port *port, const uint8_t *bytes, size_t len);

#endif
