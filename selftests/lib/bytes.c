// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <string.h>

#include "bytes.h"
#include "must.h"
#include "vline.h"

#define TEXT_SIZE (3 * BYTES_MAX + 1)

static const char digits[] = "0123456789ABCDEF";

void bytes_add(struct bytes *b, const void *data, size_t len)
{
	must(b->len + len <= BYTES_MAX);
	memcpy(b->data + b->len, data, len);
	b->len += len;
}

void bytes_add8(struct bytes *b, unsigned int value)
{
	must(b->len < BYTES_MAX);
	b->data[b->len++] = value;
}

void bytes_add16(struct bytes *b, unsigned int value)
{
	bytes_add8(b, value >> 8);
	bytes_add8(b, value);
}

static char *next_text(void)
{
	static __thread char texts[8][TEXT_SIZE];
	static __thread unsigned int turn;

	return texts[turn++ % 8];
}

const char *hex(const void *data, size_t len)
{
	const uint8_t *bytes = data;
	char *text = next_text();

	must(len <= BYTES_MAX);
	for (size_t i = 0; i < len; i++) {
		text[3 * i] = digits[bytes[i] >> 4];
		text[3 * i + 1] = digits[bytes[i] & 15];
		text[3 * i + 2] = ' ';
	}
	text[len ? 3 * len - 1 : 0] = 0;
	return text;
}

struct bytes unhex(const char *text)
{
	struct bytes b;

	b.len = vline_parse_hex(text, b.data, sizeof(b.data));
	return b;
}

const char *fmt(const char *format, ...)
{
	char *text = next_text();
	va_list args;

	va_start(args, format);
	vsnprintf(text, TEXT_SIZE, format, args);
	va_end(args);
	return text;
}

unsigned int crc(const uint8_t *data, size_t len)
{
	unsigned int sum = 0xffff;

	while (len--) {
		sum ^= *data++;
		for (int bit = 0; bit < 8; bit++)
			sum = sum >> 1 ^ (-(sum & 1) & 0xa001);
	}
	return sum;
}

struct bytes rtu_frame(const uint8_t *data, size_t len)
{
	unsigned int sum = crc(data, len);
	struct bytes b;

	b.len = 0;
	bytes_add(&b, data, len);
	bytes_add8(&b, sum);
	bytes_add8(&b, sum >> 8);
	return b;
}

struct bytes ascii_frame(const uint8_t *data, size_t len)
{
	struct bytes b = { .len = 1, .data = ":" };
	uint8_t lrc = 0;

	for (size_t i = 0; i <= len; i++) {
		uint8_t byte = i < len ? data[i] : lrc;

		bytes_add8(&b, digits[byte >> 4]);
		bytes_add8(&b, digits[byte & 15]);
		lrc -= byte;
	}
	bytes_add(&b, "\r\n", 2);
	return b;
}

/* SplitMix64 */
uint32_t draw(uint64_t *seed, uint32_t limit)
{
	uint64_t z = *seed += 0x9e3779b97f4a7c15ULL;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
	z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
	return ((z ^ z >> 31) >> 32) * limit >> 32;
}
