// SPDX-License-Identifier: GPL-2.0
/* Bytes, addresses and settings, as tests write them. */
#include <ctype.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "vline.h"

unsigned int vline_crc(const __u8 *bytes, size_t len)
{
	unsigned int crc = 0xffff;

	for (size_t bit = 0; bit < 8 * len; bit++)
		crc = crc >> 1 ^ ((crc ^ bytes[bit / 8] >> bit % 8) & 1 ? 0xa001 : 0);
	return crc;
}

unsigned int vline_parse_number(const char *text)
{
	char *end;
	unsigned long value = strtoul(text, &end, strncmp(text, "0x", 2) ? 10 : 16);

	if (end == text || *end)
		errx(2, "'%s' is neither decimal nor 0x hex", text);
	return value;
}

unsigned int vline_parse_word(const char *const *words, const char *text)
{
	for (unsigned int i = 0; words[i]; i++)
		if (!strcmp(words[i], text))
			return i;
	return vline_parse_number(text);
}

void vline_parse_range(char *text, unsigned int *first, unsigned int *last)
{
	*first = vline_parse_number(strsep(&text, "-"));
	*last = text ? vline_parse_number(text) : *first;
}

struct vline_value vline_parse_place(char *text)
{
	static const char *const tables[] = { "coil", "discrete", "input", "holding", NULL };
	struct vline_value value = { .table = vline_parse_word(tables, strsep(&text, ":")) };

	if (!text || value.table > VLINE_HOLDING)
		errx(2, "an address is coil:N, discrete:N, input:N or holding:N");
	value.address = vline_parse_number(text);
	return value;
}

size_t vline_parse_hex(const char *hex, __u8 *bytes, size_t size)
{
	size_t len = 0, start = 0;

	for (const char *p = hex; *p;) {
		if (isspace(*p)) {
			p++;
		} else if (!strncmp(p, "crc", 3) && len + 2 <= size) {
			unsigned int crc = vline_crc(bytes + start, len - start);

			bytes[len++] = crc;
			bytes[len++] = crc >> 8;
			start = len;
			p += 3;
		} else if (isxdigit(p[0]) && isxdigit(p[1]) && len < size &&
			   sscanf(p, "%2hhx", &bytes[len++]) == 1) {
			p += 2;
		} else {
			errx(1, "vline: '%s' is not up to %zu bytes in hex", hex, size);
		}
	}
	return len;
}

const char *vline_frame_hex(const struct vline_frame *frame)
{
	static char text[3 * VLINE_MAX_BYTES + 1];

	text[1] = 0;
	for (size_t i = 0; i < frame->len && i < VLINE_MAX_BYTES; i++)
		sprintf(text + 3 * i, " %02X", frame->data[i]);
	return text + 1;
}

void vline_parse_keys(void *object, const struct vline_key *keys, char **args)
{
	for (; *args; args++) {
		size_t len = strcspn(*args, "=");
		const char *value = (*args)[len] ? *args + len + 1 : "1";
		const struct vline_key *key = keys;
		void *field;

		while (key->name && (strlen(key->name) != len || strncmp(key->name, *args, len)))
			key++;
		if (!key->name)
			errx(2, "unknown setting '%s'; see --help", *args);
		field = object + key->offset;
		if (!strcmp(key->name, "format"))
			snprintf(((struct vline_format *)field)->name, 4, "%s", value);
		else
			*(__u32 *)field = vline_parse_word(key->words, value);
	}
}

void vline_print_keys(const struct vline_key *keys)
{
	for (const struct vline_key *key = keys; key && key->name; key++) {
		printf("%s%s", key == keys ? "\n      " : " ", key->name);
		for (const char *const *word = key->words; *word; word++)
			printf("%c%s", word == key->words ? '=' : '|', *word);
	}
	puts("");
}
