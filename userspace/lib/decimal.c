// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "decimal.h"

#define BASE		1000000000U
#define ONES		(DECIMAL_PLACES / 9)	/* the limb that holds them */
#define POWER_MAX	(9 * DECIMAL_LIMBS - DECIMAL_PLACES - 1)
#define DIGITS		"0123456789"

static const uint32_t tens[] = { 1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000 };

static unsigned int digit_at(const struct decimal *number, int power)
{
	power += DECIMAL_PLACES;
	return number->limb[power / 9] / tens[power % 9] % 10;
}

/* That digit must be 0 so far. */
static void put_digit(struct decimal *number, int power, unsigned int digit)
{
	power += DECIMAL_PLACES;
	number->limb[power / 9] += digit * tens[power % 9];
}

bool decimal_is_zero(const struct decimal *number)
{
	static const struct decimal zero;

	return !memcmp(number->limb, zero.limb, sizeof(zero.limb));
}

static struct decimal with_sign(struct decimal number, bool negative)
{
	number.negative = negative && !decimal_is_zero(&number);
	return number;
}

struct decimal decimal_negate(struct decimal number)
{
	return with_sign(number, !number.negative);
}

struct decimal decimal_from(uint64_t magnitude, bool negative)
{
	struct decimal number = { 0 };

	for (int i = ONES; magnitude; magnitude /= BASE)
		number.limb[i++] = magnitude % BASE;
	return with_sign(number, negative);
}

static int take_hex(const char **text, const char *digits, struct decimal *number)
{
	bool negative = **text == '-';
	char *end;

	errno = 0;
	*number = decimal_from(strtoull(digits, &end, 16), negative);
	*text = end;
	return errno ? -ERANGE : 0;
}

static long take_exponent(const char **text)
{
	const char *at = *text;
	long exponent;
	char *end;

	if ((*at | 0x20) != 'e' || !strspn(at + 1 + (at[1] == '-' || at[1] == '+'), DIGITS))
		return 0;
	exponent = strtol(at + 1, &end, 10);
	*text = end;
	return exponent > 9999 ? 9999 : exponent < -9999 ? -9999 : exponent;
}

int decimal_take(const char **text, struct decimal *number)
{
	bool negative = **text == '-';
	const char *at = *text + (negative || **text == '+'), *end;
	size_t whole = strspn(at, DIGITS), places = 0;
	long power;

	if (at[0] == '0' && (at[1] | 0x20) == 'x' && strspn(at + 2, DIGITS "abcdefABCDEF"))
		return take_hex(text, at, number);
	if (at[whole] == '.')
		places = strspn(at + whole + 1, DIGITS);
	if (!whole && !places)
		return -EINVAL;
	end = at + whole + (at[whole] == '.') + places;
	*text = end;
	power = take_exponent(text) + (long)whole;
	*number = (struct decimal){ 0 };
	for (; at < end; at++) {
		power -= *at != '.';
		if (*at == '.' || *at == '0')
			continue;
		if (power > POWER_MAX || power < -DECIMAL_PLACES)
			return -ERANGE;
		put_digit(number, power, *at - '0');
	}
	*number = with_sign(*number, negative);
	return power > 0 ? 0 : power < -DECIMAL_PLACES ? DECIMAL_PLACES : -power;
}

int decimal_highest(const struct decimal *number)
{
	for (int i = DECIMAL_LIMBS - 1; i >= 0; i--) {
		for (int digit = 8; number->limb[i]; digit--) {
			if (number->limb[i] >= tens[digit])
				return 9 * i + digit - DECIMAL_PLACES;
		}
	}
	return 0;
}

int decimal_lowest(const struct decimal *number)
{
	for (int i = 0; i < DECIMAL_LIMBS; i++) {
		for (int digit = 0; number->limb[i]; digit++) {
			if (number->limb[i] / tens[digit] % 10)
				return 9 * i + digit - DECIMAL_PLACES;
		}
	}
	return 0;
}

char *decimal_format(struct decimal number, int places, char text[DECIMAL_SIZE])
{
	char *at = text;
	int power;

	if (places < 0) {
		places = decimal_lowest(&number) < 0 ? -decimal_lowest(&number) : 0;
	} else if (places < DECIMAL_PLACES) {
		struct decimal half = { .negative = number.negative };

		put_digit(&half, -places - 1, 5);
		number = decimal_add(number, half);
	}
	power = decimal_highest(&number);
	if (number.negative && power >= -places)
		*at++ = '-';
	for (power = power > 0 ? power : 0; power >= -places; power--) {
		if (power == -1)
			*at++ = '.';
		*at++ = '0' + digit_at(&number, power);
	}
	*at = '\0';
	return text;
}

static int compare_magnitudes(const struct decimal *a, const struct decimal *b)
{
	for (int i = DECIMAL_LIMBS - 1; i >= 0; i--) {
		if (a->limb[i] != b->limb[i])
			return a->limb[i] < b->limb[i] ? -1 : 1;
	}
	return 0;
}

int decimal_compare(const struct decimal *a, const struct decimal *b)
{
	int order = a->negative == b->negative ? compare_magnitudes(a, b) : 1;

	return a->negative ? -order : order;
}

bool decimal_to_uint(const struct decimal *number, uint32_t *value)
{
	*value = number->limb[ONES];
	return !number->negative && decimal_lowest(number) >= 0 && decimal_highest(number) < 9;
}

struct decimal decimal_add(struct decimal a, struct decimal b)
{
	bool swap = compare_magnitudes(&a, &b) < 0;
	const struct decimal *small = swap ? &a : &b;
	int64_t sign = a.negative == b.negative ? 1 : -1, carry = 0;
	struct decimal sum = swap ? b : a;

	for (int i = 0; i < DECIMAL_LIMBS; i++) {
		int64_t limb = sum.limb[i] + sign * small->limb[i] + carry;

		carry = limb < 0 ? -1 : limb >= BASE;
		sum.limb[i] = limb - carry * BASE;
	}
	return with_sign(sum, sum.negative);
}

struct decimal decimal_multiply(struct decimal number, uint64_t factor)
{
	struct decimal product = { 0 };

	for (int shift = 0; factor; shift++, factor /= BASE) {
		uint64_t carry = 0;

		for (int i = shift; i < DECIMAL_LIMBS; i++) {
			carry += product.limb[i] + number.limb[i - shift] * (factor % BASE);
			product.limb[i] = carry % BASE;
			carry /= BASE;
		}
	}
	return with_sign(product, number.negative);
}

struct decimal decimal_divide(struct decimal number, uint32_t divisor)
{
	uint64_t rest = 0;

	for (int i = DECIMAL_LIMBS - 1; i >= 0 && divisor != 1; i--) {
		rest = rest * BASE + number.limb[i];
		number.limb[i] = rest / divisor;
		rest %= divisor;
	}
	return with_sign(number, number.negative);
}
