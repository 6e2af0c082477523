// SPDX-License-Identifier: LGPL-2.1-or-later
/* Numbers, times and words. Nothing here depends on the locale. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include <linux/modbus_rtu_netlink.h>
#include <rtu/address.h>
#include <rtu/error.h>

#include "parse.h"

#define DIGITS	"0123456789"

/* The first six are also printed. */
static const struct {
	const char *name;
	uint64_t us;
} time_units[] = {
	{ "d", 86400000000 }, { "h", 3600000000 }, { "min", 60000000 },
	{ "s", 1000000 }, { "ms", 1000 }, { "us", 1 },
	{ "\xc2\xb5s", 1 }, { "\xce\xbcs", 1 }, { "sec", 1000000 },
};

int rtu_parse_uint(const char *text, uint64_t min, uint64_t max, uint64_t *value)
{
	bool hex = !strncasecmp(text, "0x", 2);
	const char *digits = text + (hex ? 2 : text[0] == '+' || text[0] == '-');
	uint64_t number;

	if (!*digits || digits[strspn(digits, hex ? DIGITS "abcdefABCDEF" : DIGITS)])
		return rtu_fail(EINVAL, "'%.80s' is not a whole number; write it like 26 or 0x1A",
				text);
	errno = 0;
	number = strtoull(digits, NULL, hex ? 16 : 10);
	if (errno || (text[0] == '-' && number) || number < min || number > max)
		return rtu_fail(ERANGE, "%.80s is out of range; use %" PRIu64 " to %" PRIu64,
				text, min, max);
	*value = number;
	return 0;
}

int rtu_parse_item(const char *text, unsigned int table, void *data, size_t index)
{
	bool negative = text[0] == '-' && text[1] >= '0' && text[1] <= '9';
	uint8_t *bytes = data;
	uint64_t value;
	int ret;

	if (rtu_table_is_bits(table)) {
		ret = parse_bool(text);
		if (ret < 0)
			return rtu_fail(EINVAL, "'%.80s' is not a bit; use 0, 1, off or on", text);
		bytes[index / 8] &= ~(1 << index % 8);
		bytes[index / 8] |= ret << index % 8;
		return 0;
	}
	ret = rtu_parse_uint(text + negative, 0, negative ? 32768 : 65535, &value);
	if (ret == -ERANGE)
		return rtu_fail(ERANGE, "%.80s does not fit a register; use -32768 to 65535", text);
	if (ret)
		return ret;
	if (negative)
		value = -value;
	bytes[2 * index] = value >> 8;
	bytes[2 * index + 1] = value;
	return 0;
}

int rtu_parse_time(const char *text, uint64_t *us)
{
	size_t whole = strspn(text, DIGITS), places = 0;
	uint64_t number = 0, divisor = 1, scale = 0;
	const char *unit = text + whole;

	if (*unit == '.') {
		places = strspn(unit + 1, DIGITS);
		unit += 1 + places;
	}
	if (!whole && !places)
		goto bad;
	if (whole + places > 18)
		goto too_long;
	for (const char *c = text; c < unit; c++) {
		if (*c != '.')
			number = 10 * number + (*c - '0');
	}
	while (places--)
		divisor *= 10;

	unit += strspn(unit, " \t");
	if (!*unit && number)
		return rtu_fail(EINVAL, "%s needs a unit, such as %sms or %ss", text, text, text);
	for (size_t i = 0; i < ARRAY_SIZE(time_units); i++) {
		if (!*unit || !strcasecmp(unit, time_units[i].name))
			scale = time_units[i].us;
	}
	if (!scale)
		goto bad;
	if (__builtin_mul_overflow(number, scale, &number))
		goto too_long;
	if (number % divisor)
		return rtu_fail(EINVAL, "%s is finer than a microsecond; round it", text);
	*us = number / divisor;
	return 0;
too_long:
	return rtu_fail(ERANGE, "%.80s has too many digits for a time", text);
bad:
	return rtu_fail(EINVAL, "'%.80s' is not a time; write it like 750us, 200ms, 1.5s or 2min",
			text);
}

char *rtu_format_time(uint64_t us, char text[RTU_TIME_SIZE])
{
	size_t i = 0;

	while (us % time_units[i].us)
		i++;
	snprintf(text, RTU_TIME_SIZE, "%" PRIu64 "%s", us / time_units[i].us,
		 us ? time_units[i].name : "");
	return text;
}

uint64_t rtu_now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

int parse_time_range(const char *text, uint64_t min_us, uint64_t max_us, uint64_t *us)
{
	char low[RTU_TIME_SIZE], high[RTU_TIME_SIZE];
	int ret = rtu_parse_time(text, us);

	if (!ret && (*us < min_us || *us > max_us))
		return rtu_fail(ERANGE, "%s is out of range; use %s to %s", text,
				rtu_format_time(min_us, low), rtu_format_time(max_us, high));
	return ret;
}

int parse_ms(const char *text, uint32_t *ms)
{
	uint64_t us;
	int ret = parse_time_range(text, 0, MBRTU_PERIOD_MAX_MS * 1000ULL, &us);

	if (ret)
		return ret;
	if (us % 1000)
		return rtu_fail(EINVAL, "%s is not a whole number of milliseconds; round it", text);
	*ms = us / 1000;
	return 0;
}

bool choice_at(const char *choices, unsigned int index, char *text, size_t size)
{
	for (; index; index--) {
		choices = strchr(choices, '|');
		if (!choices)
			return false;
		choices++;
	}
	snprintf(text, size, "%.*s", (int)strcspn(choices, "|"), choices);
	return true;
}

int parse_choice(const char *text, const char *choices)
{
	char choice[64];

	for (int i = 0; choice_at(choices, i, choice, sizeof(choice)); i++) {
		if (same_key(text, choice))
			return i;
	}
	return rtu_fail(EINVAL, "'%.80s' is not one of %s", text, choices);
}

int parse_bool(const char *text)
{
	int index = parse_choice(text, "no|yes|off|on|false|true|0|1");

	return index < 0 ? rtu_fail(EINVAL, "'%.80s' is neither yes nor no", text) : index % 2;
}

int parse_name(const char *text, const char *what, size_t size)
{
	size_t len = strspn(text, DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_-");

	if (len && len < size && !text[len])
		return 0;
	return rtu_fail(EINVAL, "'%.80s' cannot name a %s; use 1 to %zu of a-z, A-Z, 0-9, _ and -",
			text, what, size - 1);
}

int rtu_parse_bus_name(const char *text)
{
	return parse_name(text, "bus", MBRTU_NAME_SIZE);
}

static char fold(char c)
{
	if (c == '_')
		return '-';
	return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool same_key(const char *a, const char *b)
{
	for (; fold(*a) == fold(*b); a++, b++) {
		if (!*a)
			return true;
	}
	return false;
}

bool near_key(const char *typed, const char *known)
{
	size_t same = 0;
	const char *a, *b;

	while (typed[same] && fold(typed[same]) == fold(known[same]))
		same++;
	a = typed + same;
	b = known + same;
	/* One starts the other, or a letter is added, dropped, wrong or out of place. */
	if (!*a || !*b)
		return same >= 3;
	return same_key(a + 1, b) || same_key(a, b + 1) || same_key(a + 1, b + 1) ||
	       (fold(a[0]) == fold(b[1]) && fold(a[1]) == fold(b[0]) && same_key(a + 2, b + 2));
}

bool make_room(void *array, size_t *room, size_t count, size_t size)
{
	size_t more = count ? 2 * count : 8;
	void *items;

	if (count < *room)
		return true;
	memcpy(&items, array, sizeof(items));
	items = reallocarray(items, more, size);
	if (!items) {
		rtu_fail(ENOMEM, "%m");
		return false;
	}
	memcpy(array, &items, sizeof(items));
	*room = more;
	return true;
}
