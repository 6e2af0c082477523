// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rtuctl.h"

#define WARNING_PREFIX	"warning: "

static void complain(const char *prefix, const char *format, va_list args)
{
	char text[4096];

	vsnprintf(text, sizeof(text), format, args);
	fflush(stdout);
	fprintf(stderr, "rtuctl: %s%s\n", prefix, text);
}

int fail(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	complain("", format, args);
	va_end(args);
	return EXIT_FAILURE;
}

int fail_rtu(void)
{
	return fail("%s", rtu_error());
}

int fail_usage(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	complain("", format, args);
	va_end(args);
	return EXIT_USAGE;
}

void warning(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	complain(WARNING_PREFIX, format, args);
	va_end(args);
}

const char *colour(enum colour which)
{
	static const char *const codes[] = {
		[PLAIN] = "\033[0m", [GOOD] = "\033[32m", [WARN] = "\033[33m",
		[BAD] = "\033[31m", [DIM] = "\033[2m", [BOLD] = "\033[1m",
	};
	static int wanted = -1;

	if (wanted < 0)
		wanted = isatty(STDOUT_FILENO) && !*(getenv("NO_COLOR") ?: "") &&
			 strcmp(getenv("TERM") ?: "dumb", "dumb");
	return wanted ? codes[which] : "";
}

char *format_duration(uint64_t us, char text[RTU_TIME_SIZE])
{
	static const struct {
		const char *name;
		double us;
	} units[] = { { "d", 864e8 }, { "h", 36e8 }, { "min", 6e7 }, { "s", 1e6 }, { "ms", 1e3 } };

	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (us >= units[i].us) {
			snprintf(text, RTU_TIME_SIZE, "%.1f %s", us / units[i].us, units[i].name);
			return text;
		}
	}
	snprintf(text, RTU_TIME_SIZE, "%u us", (unsigned int)us);
	return text;
}

unsigned int item_at(unsigned int table, const void *data, size_t index)
{
	const uint8_t *bytes = data;

	if (rtu_table_is_bits(table))
		return bytes[index / 8] >> index % 8 & 1;
	return bytes[2 * index] << 8 | bytes[2 * index + 1];
}

void json_add_items(struct json_object *parent, const char *key, unsigned int table,
		    const void *data, size_t count)
{
	struct json_object *items = json_add_array(parent, key);

	for (size_t i = 0; i < count; i++)
		json_add_uint(items, NULL, item_at(table, data, i));
}

void json_add_hex(struct json_object *parent, const char *key, const void *data, size_t size)
{
	char *text = need_memory(calloc(size + 1, 3));

	for (size_t i = 0; i < size; i++)
		sprintf(text + 3 * i, "%02X ", ((const uint8_t *)data)[i]);
	text[size ? 3 * size - 1 : 0] = '\0';
	json_add_string(parent, key, text);
	free(text);
}

void json_print(struct json_object *object)
{
	puts(json_text(object));
	json_object_put(object);
}

void print_result(const struct call *call, struct json_object *object)
{
	if (call->json) {
		json_print(object);
		return;
	}
	json_object_object_foreach(object, key, value) {
		bool many = json_object_is_type(value, json_type_array);

		printf("%s:", key);
		for (size_t i = 0; i < (many ? json_object_array_length(value) : 1); i++)
			printf(" %s", json_object_get_string(many ? json_object_array_get_idx(value, i) :
								    value) ?: "-");
		putchar('\n');
	}
	json_object_put(object);
}
