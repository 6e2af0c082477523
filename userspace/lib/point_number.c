// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Between the raw bits of a number and its text. Integers are scaled exactly,
 * and a float is printed with the fewest digits that lead back to its bits.
 */
#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <rtu/error.h>

#include "point.h"

/* The values that an integer can take, numbered from its least raw number up. */
struct steps {
	struct scale scale;
	struct decimal offset;
	uint64_t zero, last;	/* the numbers of raw 0, and of the greatest */
	int places;		/* that are printed */
	bool round;		/* like 0.25: people can be asked to hit a step */
};

/* The C libraries hand out the "C" locale without allocating, so this cannot fail. */
static locale_t enter_c_locale(void)
{
	return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void leave_c_locale(locale_t previous)
{
	freelocale(uselocale(previous));
}

double number_value(const char *text)
{
	locale_t previous = enter_c_locale();
	double value = strtod(text, NULL);

	leave_c_locale(previous);
	return value;
}

static struct decimal exact(const char *text)
{
	struct decimal number = { 0 };

	decimal_take(&text, &number);
	return number;
}

struct scale scale_parse(const char *text)
{
	const char *slash = strchr(text, '/');

	return (struct scale){ exact(text), slash ? strtoul(slash + 1, NULL, 10) : 1 };
}

static int most(int a, int b)
{
	return a > b ? a : b;
}

static uint64_t all_ones(const struct point_type *type)
{
	return UINT64_MAX >> (64 - type->bits);
}

static uint64_t from_bcd(uint64_t raw, bool *valid)
{
	uint64_t number = 0;

	*valid = true;
	for (int shift = 60; shift >= 0; shift -= 4) {
		*valid &= (raw >> shift & 15) <= 9;
		number = 10 * number + (raw >> shift & 15);
	}
	return number;
}

static struct steps steps_of(const struct rtu_point *point)
{
	struct steps s = { .scale = scale_parse(point->scale), .offset = exact(point->offset) };
	struct decimal step = decimal_divide(s.scale.factor, s.scale.divisor);
	bool valid;

	s.last = all_ones(point->type);
	if (point->type->coding == CODING_SIGNED)
		s.zero = s.last / 2 + 1;
	else if (point->type->coding == CODING_BCD)
		s.last = from_bcd(s.last & 0x9999999999999999, &valid);
	s.round = decimal_highest(&step) - decimal_lowest(&step) < 3;
	s.places = s.scale.divisor == 1 ? -decimal_lowest(&step) : 2 - decimal_highest(&step);
	s.places = most(most(s.places, -decimal_lowest(&s.offset)), 0);
	return s;
}

static struct decimal step_value(const struct steps *s, uint64_t step)
{
	bool below = step < s->zero;
	struct decimal value;

	value = decimal_multiply(s->scale.factor, below ? s->zero - step : step - s->zero);
	value = decimal_divide(below ? decimal_negate(value) : value, s->scale.divisor);
	return decimal_add(value, s->offset);
}

static char *step_text(const struct steps *s, uint64_t step, char text[DECIMAL_SIZE])
{
	return decimal_format(step_value(s, step), s->places, text);
}

static uint64_t step_raw(const struct rtu_point *point, const struct steps *s, uint64_t step)
{
	uint64_t raw = 0;

	if (point->type->coding != CODING_BCD)
		return step ^ s->zero;
	for (int shift = 0; step; shift += 4, step /= 10)
		raw |= step % 10 << shift;
	return raw;
}

int64_t number_signed(const struct rtu_point *point, uint64_t raw)
{
	uint64_t sign = 1ULL << (point->type->bits - 1);
	bool valid;

	if (point->type->coding == CODING_BCD)
		return from_bcd(raw, &valid);
	return point->type->coding == CODING_SIGNED ? (raw ^ sign) - sign : raw;
}

bool number_holds(const struct rtu_point *point, int64_t number, uint64_t *raw)
{
	struct steps s = steps_of(point);
	uint64_t step = number + s.zero;

	if ((number < 0 && !s.zero) || step > s.last)
		return false;
	*raw = step_raw(point, &s, step);
	return true;
}

/* The texts of the least and the greatest value that the type can hold. */
static void type_ends(const struct rtu_point *point, char ends[2][DECIMAL_SIZE])
{
	bool falling = point->scale[0] == '-', single = point->type->bits == 32;
	struct steps s;

	if (point->type->coding == CODING_FLOAT) {
		number_format(point, single ? 0xff7fffff : 0xffefffffffffffff, ends[falling]);
		number_format(point, single ? 0x7f7fffff : 0x7fefffffffffffff, ends[!falling]);
		return;
	}
	s = steps_of(point);
	step_text(&s, 0, ends[falling]);
	step_text(&s, s.last, ends[!falling]);
}

/* The same within the map's limits. */
static void write_ends(const struct rtu_point *point, char ends[2][DECIMAL_SIZE])
{
	const char *min = point->limit[RTU_LIMIT_MIN], *max = point->limit[RTU_LIMIT_MAX];

	type_ends(point, ends);
	if (min && number_value(min) >= number_value(ends[0]))
		strcpy(ends[0], min);
	if (max && number_value(max) <= number_value(ends[1]))
		strcpy(ends[1], max);
}

static int out_of_range(const struct rtu_point *point, const char *text)
{
	char ends[2][DECIMAL_SIZE];

	write_ends(point, ends);
	return rtu_fail(ERANGE, "%.80s is out of range; use %s to %s%s%s", text, ends[0], ends[1],
			*point->unit ? " " : "", point->unit);
}

static bool within_limits(const struct rtu_point *point, struct decimal value)
{
	const char *min = point->limit[RTU_LIMIT_MIN], *max = point->limit[RTU_LIMIT_MAX];
	struct decimal least = min ? exact(min) : value, greatest = max ? exact(max) : value;

	return decimal_compare(&value, &least) >= 0 && decimal_compare(&value, &greatest) <= 0;
}

/* Find the two neighbouring steps around @value, or the two at the nearer end. */
static uint64_t step_before(const struct steps *s, const struct decimal *value)
{
	int direction = s->scale.factor.negative ? -1 : 1;
	uint64_t low = 0, high = s->last;

	while (high - low > 1) {
		uint64_t middle = low + (high - low) / 2;
		struct decimal there = step_value(s, middle);

		if (direction * decimal_compare(&there, value) <= 0)
			low = middle;
		else
			high = middle;
	}
	return low;
}

static struct decimal distance(const struct steps *s, uint64_t step, struct decimal value)
{
	value = decimal_add(step_value(s, step), decimal_negate(value));
	value.negative = false;
	return value;
}

static int parse_integer(const struct rtu_point *point, const char *text, uint64_t *raw)
{
	char near[2][DECIMAL_SIZE], found[DECIMAL_SIZE];
	struct steps s = steps_of(point);
	struct decimal value, below, above, hit;
	const char *end = text;
	int places = decimal_take(&end, &value);
	uint64_t low, step;

	if (places < 0 || decimal_highest(&value) > 40)
		return out_of_range(point, text);
	low = step_before(&s, &value);
	below = distance(&s, low, value);
	above = distance(&s, low + 1, value);
	step = low + (decimal_compare(&above, &below) < 0);

	/* Nobody can type a step of 100/27648: it is enough to agree in the digits given. */
	hit = exact(decimal_format(step_value(&s, step), s.round ? -1 : places, found));
	if (!decimal_compare(&hit, &value)) {
		*raw = step_raw(point, &s, step);
		return within_limits(point, exact(step_text(&s, step, found))) ?
		       0 : out_of_range(point, text);
	}
	below = step_value(&s, low);
	above = step_value(&s, low + 1);
	if (decimal_compare(&below, &value) == decimal_compare(&above, &value) ||
	    !within_limits(point, value))
		return out_of_range(point, text);
	return rtu_fail(ERANGE, "%.80s lies between two values that the device can hold; use %s or %s",
			text, step_text(&s, low, near[0]), step_text(&s, low + 1, near[1]));
}

/* What follows runs in the C locale. */

union real {
	float f32;
	double f64;
	uint32_t u32;
	uint64_t u64;
};

static bool is_scaled(const struct rtu_point *point)
{
	return strcmp(point->scale, "1") || strcmp(point->offset, "0");
}

static long double real_scale(const struct rtu_point *point)
{
	return strtold(point->scale, NULL) / scale_parse(point->scale).divisor;
}

/* False if the type has nothing near the number. */
static bool real_bits(const struct rtu_point *point, const char *text, uint64_t *raw)
{
	long double number = strtold(text, NULL), rounded;
	bool scaled = is_scaled(point);
	union real real;

	if (scaled)
		number = (number - strtold(point->offset, NULL)) / real_scale(point);
	/* Going through a wider type would round twice. */
	if (point->type->bits == 32) {
		real.f32 = scaled ? (float)number : strtof(text, NULL);
		rounded = real.f32;
		*raw = real.u32;
	} else {
		real.f64 = scaled ? (double)number : strtod(text, NULL);
		rounded = real.f64;
		*raw = real.u64;
	}
	return isfinite(rounded) && (rounded != 0 || number == 0);
}

static bool format_real(const struct rtu_point *point, uint64_t raw, char text[DECIMAL_SIZE])
{
	long double number;
	union real narrow = { .u32 = raw }, wide = { .u64 = raw };
	uint64_t back;

	number = point->type->bits == 32 ? narrow.f32 : wide.f64;
	if (strcmp(point->scale, "1"))
		number *= real_scale(point);
	if (strcmp(point->offset, "0"))
		number += strtold(point->offset, NULL);
	if (!isfinite(number)) {
		strcpy(text, isnan(number) ? "nan" : number < 0 ? "-inf" : "inf");
		return false;
	}
	for (int digits = 0; digits < DECIMAL_DIG; digits++) {
		snprintf(text, DECIMAL_SIZE, "%.*Le", digits, number);
		if ((real_bits(point, text, &back) && back == raw) || strtold(text, NULL) == number)
			break;
	}
	if (number == 0)
		strcpy(text, signbit(number) ? "-0" : "0");
	else if (fabsl(number) >= 1e-6L && fabsl(number) < 1e16L)
		decimal_format(exact(text), -1, text);
	return true;
}

static int parse_real(const struct rtu_point *point, const char *text, uint64_t *raw)
{
	long double number = strtold(text, NULL);
	const char *min = point->limit[RTU_LIMIT_MIN], *max = point->limit[RTU_LIMIT_MAX];

	if (!real_bits(point, text, raw) && fabsl(number) < 1)
		return rtu_fail(ERANGE, "%.80s is too small for an %s; use 0", text,
				point->type->name);
	if (!real_bits(point, text, raw) || (min && number < strtold(min, NULL)) ||
	    (max && number > strtold(max, NULL)))
		return out_of_range(point, text);
	return 0;
}

bool number_format(const struct rtu_point *point, uint64_t raw, char text[DECIMAL_SIZE])
{
	bool valid = true;
	struct steps s;

	if (point->type->coding == CODING_FLOAT) {
		locale_t previous = enter_c_locale();

		valid = format_real(point, raw, text);
		leave_c_locale(previous);
		return valid;
	}
	s = steps_of(point);
	step_text(&s, point->type->coding == CODING_BCD ? from_bcd(raw, &valid) : raw ^ s.zero,
		  text);
	if (!valid)
		snprintf(text, DECIMAL_SIZE, "0x%" PRIX64, raw);
	return valid;
}

int number_parse(const struct rtu_point *point, const char *text, uint64_t *raw)
{
	const char *end = text;
	struct decimal number;
	locale_t previous;
	int ret;

	if (decimal_take(&end, &number) == -EINVAL || *end)
		return rtu_fail(EINVAL, "'%.80s' is not a number%s%s; write it like 12 or -0.5",
				text, *point->unit ? " of " : "", point->unit);
	if (point->type->coding != CODING_FLOAT)
		return parse_integer(point, text, raw);
	previous = enter_c_locale();
	ret = parse_real(point, text, raw);
	leave_c_locale(previous);
	return ret;
}

double rtu_point_limit(const struct rtu_point *point, enum rtu_limit limit)
{
	enum coding coding = point->type->coding;
	char ends[2][DECIMAL_SIZE];

	if (limit <= RTU_LIMIT_DEADBAND)
		return point->limit[limit] ? number_value(point->limit[limit]) : NAN;
	if (limit == RTU_LIMIT_STEP && coding != CODING_STRING && coding != CODING_FLOAT)
		return fabs(number_value(point->scale)) / scale_parse(point->scale).divisor;
	if (limit > RTU_LIMIT_MOST || coding == CODING_STRING)
		return NAN;
	write_ends(point, ends);
	return number_value(ends[limit == RTU_LIMIT_MOST]);
}
