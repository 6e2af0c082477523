/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The settings of a bus: any subset of the keys of a [bus] section. */
#ifndef RTU_SETTINGS_H
#define RTU_SETTINGS_H

#include <stdbool.h>
#include <stdint.h>

#include <linux/modbus_rtu_netlink.h>

#ifdef __cplusplus
extern "C" {
#endif

struct rtu_settings;

struct rtu_settings *rtu_settings_new(void);
void rtu_settings_free(struct rtu_settings *settings);

/* Set a key as the file would: ("format", "8E1"), ("watchdog", "250ms"). */
int rtu_settings_set(struct rtu_settings *settings, const char *key, const char *value);

/*
 * A key's value in the form that rtu_settings_set() takes, or NULL if it is not
 * set. Valid until the next call on @settings.
 */
const char *rtu_settings_get(struct rtu_settings *settings, const char *key);

/* MBRTU_A_CONFIG_@attr in the kernel's unit; its default if it is not set. */
uint32_t rtu_settings_value(const struct rtu_settings *settings, unsigned int attr);

/* Refuse keys that contradict each other, taking defaults for those not set. */
int rtu_settings_check(const struct rtu_settings *settings);

/* The keys, for help and completion. All three return NULL past the last. */
const char *rtu_settings_key(unsigned int index);		/* "echo" */
const char *rtu_settings_key_syntax(unsigned int index);	/* "auto|no|yes" */
const char *rtu_settings_key_help(unsigned int index);

#ifdef __cplusplus
}
#endif

#endif /* RTU_SETTINGS_H */
