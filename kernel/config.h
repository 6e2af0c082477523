/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_CONFIG_H
#define MBRTU_CONFIG_H

#include <linux/modbus_rtu_netlink.h>
#include <linux/types.h>

/* Why something was refused. The text ends up in an extended ack. */
struct mbrtu_why {
	char text[80];
};

/* The settings of a bus; MBRTU_A_CONFIG_* describes each. */
struct mbrtu_config {
	u32 role;
	u32 mode;
	u32 baud;
	u32 data_bits;
	u32 parity;
	u32 stop_bits;
	u32 timeout_us;
	u32 retries;
	u32 framing;
	u32 echo;
	u32 exact_t35;
	u32 frame_delay_us;
	u32 interval_us;
	u32 turnaround_us;
	u32 guard_us;
	u32 margin_us;
	u32 update;
	u32 watchdog_ms;
	u32 watchdog_action;
	u32 direction;
	u32 direction_invert;
	u32 delay_before_us;
	u32 delay_after_us;
	u32 gpio_line;
	char gpio[MBRTU_GPIO_NAME_SIZE];
};

/* Whether we switch the line driver, and not the UART or the adapter. */
static inline bool mbrtu_config_switches(const struct mbrtu_config *cfg)
{
	return cfg->direction == MBRTU_DIRECTION_RTS || cfg->direction == MBRTU_DIRECTION_GPIO;
}

__printf(3, 4) int mbrtu_refuse(struct mbrtu_why *why, int err, const char *fmt, ...);

void mbrtu_config_init(struct mbrtu_config *cfg);
int mbrtu_config_check(const struct mbrtu_config *cfg, struct mbrtu_why *why);
bool mbrtu_config_same_format(const struct mbrtu_config *a, const struct mbrtu_config *b);
bool mbrtu_config_same_direction(const struct mbrtu_config *a, const struct mbrtu_config *b);

#endif
