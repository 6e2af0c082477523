/* SPDX-License-Identifier: GPL-2.0 */
/* Bytes as text, so that a test reads like a trace of the bus. */
#ifndef FIELDBUS_HEX_H
#define FIELDBUS_HEX_H

#include <stddef.h>
#include <stdint.h>

#define HEX_MAX		512

struct bytes {
	uint8_t data[HEX_MAX];
	size_t len;
};

/* Spaces do not matter. */
struct bytes from_hex(const char *text);

/* Valid until the next call. */
const char *to_hex(const uint8_t *data, size_t len, const char *separator);

#endif
