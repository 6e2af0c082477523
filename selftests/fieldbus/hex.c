// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <stdio.h>

#include "hex.h"

struct bytes from_hex(const char *text)
{
	struct bytes bytes = { };
	int used;

	while (sscanf(text, " %2hhx%n", &bytes.data[bytes.len], &used) == 1) {
		text += used;
		bytes.len++;
		assert(bytes.len < HEX_MAX);
	}
	return bytes;
}

const char *to_hex(const uint8_t *data, size_t len, const char *separator)
{
	static char text[3 * HEX_MAX];
	char *at = text;

	*at = '\0';
	for (size_t i = 0; i < len; i++)
		at += sprintf(at, "%s%02X", i ? separator : "", data[i]);
	return text;
}
