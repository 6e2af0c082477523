// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "error.h"
#include "text.h"

static __thread char message[ERROR_SIZE];

const char *rtu_error(void)
{
	return message;
}

void defuse(char *text)
{
	uint8_t *c = (uint8_t *)text, *end = c + strlen(text);

	for (size_t len; c < end; c += len ?: 1) {
		len = utf8_length(c, end - c);
		if (len == 2 && c[0] == 0xc2 && c[1] < 0xa0)
			len = 0;
		if (!len || *c < ' ' || *c == 0x7f)
			*c = *c == '\t' ? ' ' : '?';
	}
}

int rtu_fail(int code, const char *format, ...)
{
	char text[sizeof(message)];
	va_list args;

	errno = code;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	defuse(text);
	strcpy(message, text);
	errno = code;
	return -code;
}

const char *rtu_version(void)
{
	return RTU_VERSION;
}

void error_save(struct saved_error *error)
{
	error->code = errno;
	strcpy(error->text, message);
}

int error_restore(const struct saved_error *error)
{
	return rtu_fail(error->code, "%s", error->text);
}
