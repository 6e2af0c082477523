// SPDX-License-Identifier: GPL-2.0
/* The settings of a bus: defaults, and the rules between them. */

#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "config.h"

int mbrtu_refuse(struct mbrtu_why *why, int err, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(why->text, sizeof(why->text), fmt, args);
	va_end(args);
	return err;
}

void mbrtu_config_init(struct mbrtu_config *cfg)
{
	*cfg = (struct mbrtu_config) {
		.baud = 19200,
		.data_bits = 8,
		.parity = MBRTU_PARITY_EVEN,
		.stop_bits = 1,
		.timeout_us = 500000,
		.retries = 2,
		.turnaround_us = 100000,
		.guard_us = MBRTU_GUARD_AUTO,
		.gpio_line = MBRTU_GPIO_BY_NAME,
	};
}

/* The range of each single setting is the caller's to check. */
int mbrtu_config_check(const struct mbrtu_config *cfg, struct mbrtu_why *why)
{
	if (cfg->mode == MBRTU_MODE_RTU && cfg->data_bits != 8)
		return mbrtu_refuse(why, -EINVAL, "RTU needs 8 data bits; 7 are for ASCII mode");
	if (cfg->mode == MBRTU_MODE_ASCII && cfg->framing == MBRTU_FRAMING_STRICT)
		return mbrtu_refuse(why, -EINVAL, "strict framing is for RTU, not ASCII mode");
	return 0;
}

bool mbrtu_config_same_format(const struct mbrtu_config *a, const struct mbrtu_config *b)
{
	return a->baud == b->baud && a->data_bits == b->data_bits && a->parity == b->parity &&
	       a->stop_bits == b->stop_bits;
}

bool mbrtu_config_same_direction(const struct mbrtu_config *a, const struct mbrtu_config *b)
{
	return a->direction == b->direction && a->direction_invert == b->direction_invert &&
	       a->gpio_line == b->gpio_line && !strcmp(a->gpio, b->gpio);
}
