/* SPDX-License-Identifier: GPL-2.0 */
/* Frames as text, and the tests' own checksums. */
#ifndef SELFTESTS_BYTES_H
#define SELFTESTS_BYTES_H

#include <stddef.h>
#include <stdint.h>

#define BYTES_MAX 1024

struct bytes {
	unsigned int len;
	uint8_t data[BYTES_MAX];
};

static inline unsigned int be16(const uint8_t *p)
{
	return p[0] << 8 | p[1];
}

void bytes_add(struct bytes *b, const void *data, size_t len);
void bytes_add8(struct bytes *b, unsigned int value);
void bytes_add16(struct bytes *b, unsigned int value);

/* "05 03 02 12 34". The text lasts for the next few calls. */
const char *hex(const void *data, size_t len);
/* Takes that form, and the word "crc" as vline.h describes it. */
struct bytes unhex(const char *text);
/* A formatted string, with the lifetime of hex(). */
const char *fmt(const char *format, ...) __attribute__((format(printf, 1, 2)));

unsigned int crc(const uint8_t *data, size_t len);
/* A unit and its PDU, as they pass on the line. */
struct bytes rtu_frame(const uint8_t *data, size_t len);
struct bytes ascii_frame(const uint8_t *data, size_t len);

/* A small generator whose sequence depends on the seed alone. Gives 0 to @limit - 1. */
uint32_t draw(uint64_t *seed, uint32_t limit);

#endif
