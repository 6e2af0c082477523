/* SPDX-License-Identifier: GPL-2.0 */
/* The virtual line of the bus under test, which is on port 0 of wire 0. */
#ifndef SELFTESTS_KERNEL_LINE_H
#define SELFTESTS_KERNEL_LINE_H

#include "bus.h"
#include "vline.h"

#define TTY		vline_tty(0, 0)
/* At the default of 19200 8E1 */
#define CHAR_US		573
#define T35_US		2005

extern int wire;

/* No bus, and a clean wire with slaves 1 to 10. */
void line_reset(void);
/* Makes the bus, with the given settings beside the defaults. */
#define start(...)	line_start(ATTRS(__VA_ARGS__))
void line_start(const struct attr *config);

#define set_port(...)		vline_set_port(wire, __VA_ARGS__)
#define set_slave(u, ...)	vline_set_slave(wire, .unit = (u), ##__VA_ARGS__)
#define script(hex)		vline_script(wire, 0, hex)
#define held(unit, address)	vline_get(wire, unit, VLINE_HOLDING, address)
#define hold(unit, address, v)	vline_put(wire, unit, VLINE_HOLDING, address, v)
#define first_held(unit, address) vline_default(unit, VLINE_HOLDING, address)

/*
 * The frames that the bus has sent since mark(), picked by how their hex()
 * begins; '?' stands for any digit.
 */
void mark(void);
unsigned int count_sent(const char *prefix);
unsigned int count_writes(void);
/* Waits for the one that has @n before it. */
const struct vline_frame *sent(const char *prefix, unsigned int n);
/* Its unit and PDU. */
const char *sent_hex(const char *prefix, unsigned int n);
/* From the start of one to the start of the next. */
long spacing_us(const char *prefix, unsigned int n);

/* The share, in thousandths, of the next @ms that answered requests and their two t3.5 take. */
unsigned int useful_permille(unsigned int ms);

#endif
