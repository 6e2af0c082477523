/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef LIBRTU_SETTINGS_H
#define LIBRTU_SETTINGS_H

#include <limits.h>

#include <rtu/settings.h>

/* Keys that the kernel never sees are numbered after its attributes. */
enum {
	SETTING_PORT = MBRTU_A_CONFIG_MAX + 1,
	SETTING_LOW_LATENCY,
	SETTING_FORCE,
	SETTING_COUNT
};

#define SETTING_BIT(id)		(1ULL << (id))
#define SETTINGS_KERNEL		(SETTING_BIT(SETTING_PORT) - 2)
#define SETTINGS_WATCHDOG	(SETTING_BIT(MBRTU_A_CONFIG_WATCHDOG_MS) | \
				 SETTING_BIT(MBRTU_A_CONFIG_WATCHDOG_ACTION))
/* What a driver's RS-485 mode has of its own, from the device tree for one. */
#define SETTINGS_RS485		(SETTING_BIT(MBRTU_A_CONFIG_DIRECTION_INVERT) | \
				 SETTING_BIT(MBRTU_A_CONFIG_DELAY_BEFORE_US) | \
				 SETTING_BIT(MBRTU_A_CONFIG_DELAY_AFTER_US))

/* May be copied by assignment. */
struct rtu_settings {
	uint64_t given;			/* SETTING_BIT()s */
	uint32_t value[SETTING_COUNT];	/* the default where none is given */
	uint32_t delay_chars;		/* frame-delay, if it was given in characters */
	char gpio[MBRTU_GPIO_NAME_SIZE];
	char port[512];
	uint32_t device;		/* of the port, if these came from the kernel */
	char text[MBRTU_GPIO_NAME_SIZE + 16];
};

static inline bool settings_has(const struct rtu_settings *settings, unsigned int id)
{
	return settings->given & SETTING_BIT(id);
}

void settings_init(struct rtu_settings *settings);
/* A key's value as rtu_section_uint() gives it; false if there is no such key. */
bool settings_number(const struct rtu_settings *settings, const char *key, uint64_t *number);
/* Copy those of the settings in @which that @from has. */
void settings_merge(struct rtu_settings *to, const struct rtu_settings *from, uint64_t which);
/* The kernel's settings in which the two differ. */
uint64_t settings_differ(const struct rtu_settings *a, const struct rtu_settings *b);
/* Refuse keys that contradict each other; @key is the one to blame. */
int settings_check(const struct rtu_settings *settings, const char **key);
/* The time of one character, and the silence between two frames. */
uint32_t settings_char_ns(const struct rtu_settings *settings);
uint32_t settings_t35_ns(const struct rtu_settings *settings);

#endif /* LIBRTU_SETTINGS_H */
