// SPDX-License-Identifier: LGPL-2.1-or-later
/* Between a point's registers and its value: orders, states and strings. */
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <rtu/error.h>

#include "parse.h"
#include "point.h"

static size_t size_of(const struct rtu_point *point)
{
	return rtu_table_bytes(point->address.table, point->address.count);
}

/* Where byte @index of the value, counted from the highest or the first, travels. */
static size_t place_of(const struct rtu_point *point, size_t index)
{
	size_t word = index / 2;

	if (rtu_table_is_bits(point->address.table))
		return 0;
	if ((point->order & ORDER_LOW_WORD_FIRST) && point->type->coding != CODING_STRING)
		word = point->address.count - 1 - word;
	return 2 * word + (index % 2 ^ !!(point->order & ORDER_LOW_BYTE_FIRST));
}

static unsigned int shift_of(const struct rtu_point *point)
{
	return point->address.flags & RTU_ADDRESS_BIT ? point->address.bit : point->type->shift;
}

static uint64_t mask_of(const struct rtu_point *point)
{
	return UINT64_MAX >> (64 - point->type->bits);
}

static uint64_t load(const struct rtu_point *point, const uint8_t *data)
{
	uint64_t raw = 0;

	for (size_t i = 0; i < size_of(point); i++)
		raw = raw << 8 | data[place_of(point, i)];
	return raw >> shift_of(point) & mask_of(point);
}

static void store(const struct rtu_point *point, uint64_t raw, uint8_t *data)
{
	raw <<= shift_of(point);
	for (size_t i = size_of(point); i--; raw >>= 8)
		data[place_of(point, i)] = raw;
}

static void decode_string(const struct rtu_point *point, const uint8_t *data, char *text)
{
	size_t len = size_of(point);

	while (len && !data[place_of(point, len - 1)])
		len--;
	for (size_t i = 0; i < len; i++) {
		uint8_t c = data[place_of(point, i)];

		if (c == '\\')
			text = stpcpy(text, "\\\\");
		else
			text += sprintf(text, c < ' ' || c > '~' ? "\\x%02X" : "%c", c);
	}
	*text = '\0';
}

static int encode_string(const struct rtu_point *point, const char *text, uint8_t *data)
{
	memset(data, 0, size_of(point));
	for (size_t i = 0; *text; i++) {
		uint8_t c = *text++;

		if (c == '\\' && text[0] == 'x' && isxdigit((uint8_t)text[1]) &&
		    isxdigit((uint8_t)text[2])) {
			c = strtoul((char[]){ text[1], text[2], '\0' }, NULL, 16);
			text += 3;
		} else if (c == '\\' && *text++ != '\\') {
			return rtu_fail(EINVAL, "a backslash starts \\xNN; write \\\\ for one itself");
		}
		if (i == size_of(point))
			return rtu_fail(ERANGE, "the text is too long; there is room for %zu bytes", i);
		data[place_of(point, i)] = c;
	}
	return 0;
}

/* The exact spelling goes first, so that "mA" and "MA" can both be states. */
static const struct point_state *state_named(const struct rtu_point *point, const char *name)
{
	for (int exact = 1; exact >= 0; exact--) {
		for (size_t i = 0; i < point->state_count; i++) {
			if (!(exact ? strcmp : strcasecmp)(name, point->states[i].name))
				return &point->states[i];
		}
	}
	return NULL;
}

/* Whatever is printed must lead back to @raw, even if names repeat or look like numbers. */
static void name_state(const struct rtu_point *point, int64_t raw, struct rtu_value *value)
{
	for (size_t i = 0; i < point->state_count; i++) {
		const struct point_state *state = &point->states[i];

		if (state->raw == raw && state_named(point, state->name) == state) {
			snprintf(value->text, sizeof(value->text), "%s", state->name);
			value->flags = RTU_VALUE_STATE;
			return;
		}
	}
	while (state_named(point, value->text))
		strcat(value->text, strchr(value->text, '.') ? "0" : ".0");
}

void rtu_point_decode(const struct rtu_point *point, const void *data, struct rtu_value *value)
{
	uint64_t raw;

	memset(value, 0, offsetof(struct rtu_value, text));
	value->number = NAN;
	value->quality = RTU_QUALITY_GOOD;
	if (point->type->coding == CODING_STRING) {
		decode_string(point, data, value->text);
		return;
	}
	raw = load(point, data);
	if (!number_format(point, raw, value->text)) {
		value->quality = RTU_QUALITY_INVALID;
		return;
	}
	value->number = number_value(value->text);
	value->flags = RTU_VALUE_NUMERIC;
	if (value->number < rtu_point_limit(point, RTU_LIMIT_LOW))
		value->alarm = RTU_ALARM_LOW;
	else if (value->number > rtu_point_limit(point, RTU_LIMIT_HIGH))
		value->alarm = RTU_ALARM_HIGH;
	if (point->state_count)
		name_state(point, number_signed(point, raw), value);
}

static int no_such_state(const struct rtu_point *point, const char *text)
{
	char names[200] = "";
	size_t len = 0;

	for (size_t i = 0; i < point->state_count && len < sizeof(names); i++)
		len += snprintf(names + len, sizeof(names) - len, "%s, ", point->states[i].name);
	return rtu_fail(EINVAL, "'%.80s' is not a state; use %s%sor a number", text, names,
			len < sizeof(names) ? "" : "... ");
}

/* Cut spaces off the end of @text, and then @suffix if it is there. */
static void cut(char *text, const char *suffix)
{
	size_t len = strlen(text);

	while (len && isspace((uint8_t)text[len - 1]))
		text[--len] = '\0';
	if (len > strlen(suffix) && !strcmp(text + len - strlen(suffix), suffix))
		text[len - strlen(suffix)] = '\0';
}

static int encode_number(const struct rtu_point *point, const char *given, uint64_t *raw)
{
	const struct point_state *state;
	char text[RTU_VALUE_SIZE];
	int ret;

	if (snprintf(text, sizeof(text), "%s", given + strspn(given, " \t")) >= RTU_VALUE_SIZE)
		return rtu_fail(EINVAL, "a value has at most %d characters", RTU_VALUE_SIZE - 1);
	cut(text, "");
	if (!state_named(point, text)) {
		cut(text, point->unit);
		cut(text, "");
	}
	state = state_named(point, text);
	if (state) {
		/* By way of its number, which the limits apply to. */
		number_holds(point, state->raw, raw);
		number_format(point, *raw, text);
	} else if (point->type->coding == CODING_BIT) {
		ret = parse_bool(text);
		if (ret >= 0)
			sprintf(text, "%d", ret);
	}
	ret = number_parse(point, text, raw);
	if (ret == -EINVAL && point->state_count)
		return no_such_state(point, text);
	if (ret && point->type->coding == CODING_BIT && !state)
		return rtu_fail(-ret, "'%.80s' is not a value of this bit; use 0, 1, off or on", text);
	return ret;
}

int rtu_point_encode(const struct rtu_point *point, const char *text, void *data, void *mask)
{
	bool string = point->type->coding == CODING_STRING;
	uint64_t raw = 0;
	int ret;

	ret = string ? encode_string(point, text, data) : encode_number(point, text, &raw);
	if (ret)
		return *point->name ? rtu_fail(-ret, "%s: %s", point->name, rtu_error()) : ret;
	if (string) {
		memset(mask, 0xff, size_of(point));
	} else {
		store(point, raw, data);
		store(point, mask_of(point), mask);
	}
	return 0;
}
