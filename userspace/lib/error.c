// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "error.h"

static __thread char message[ERROR_SIZE];

const char *rtu_error(void)
{
	return message;
}

void defuse(char *text)
{
	for (char *c = text; *c; c++) {
		if ((unsigned char)*c < ' ' || *c == 0x7f)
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
