/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Exact decimal numbers, with 45 digits before the point and 36 after it. A
 * double holds neither a 64-bit counter nor 0.1.
 */
#ifndef LIBRTU_DECIMAL_H
#define LIBRTU_DECIMAL_H

#include <stdbool.h>
#include <stdint.h>

#define DECIMAL_LIMBS	9
#define DECIMAL_PLACES	36
#define DECIMAL_SIZE	96	/* of a text */

struct decimal {
	bool negative;			/* never of zero */
	uint32_t limb[DECIMAL_LIMBS];	/* nine digits each, the lowest first */
};

struct decimal decimal_from(uint64_t magnitude, bool negative);

/*
 * Read "-1.5", "15e-1" or "0x1F" from the start of *@text, and move past it.
 * Returns the number of places it was written with, -EINVAL if there is no
 * number, or -ERANGE if it does not fit. Leaves no message.
 */
int decimal_take(const char **text, struct decimal *number);

/* Round to @places and print that many; with a negative @places, as many as it takes. */
char *decimal_format(struct decimal number, int places, char text[DECIMAL_SIZE]);

/* The powers of ten of the highest and lowest digit that is not 0; both are 0 for zero. */
int decimal_highest(const struct decimal *number);
int decimal_lowest(const struct decimal *number);

int decimal_compare(const struct decimal *a, const struct decimal *b);
bool decimal_is_zero(const struct decimal *number);
/* Whether it is a whole number from 0 to 999999999, which then goes to @value. */
bool decimal_to_uint(const struct decimal *number, uint32_t *value);

/* The caller sees to it that results fit. Division cuts off what does not. */
struct decimal decimal_add(struct decimal a, struct decimal b);
struct decimal decimal_negate(struct decimal number);
struct decimal decimal_multiply(struct decimal number, uint64_t factor);
struct decimal decimal_divide(struct decimal number, uint32_t divisor);

#endif /* LIBRTU_DECIMAL_H */
