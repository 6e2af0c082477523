/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_LEDS_H
#define MBRTU_LEDS_H

#include <linux/leds.h>

struct mbrtu_seen;

#ifdef CONFIG_LEDS_TRIGGERS

enum { MBRTU_LED_TX, MBRTU_LED_RX, MBRTU_LED_OK, MBRTU_LED_FAULT, MBRTU_LEDS };

struct mbrtu_led {
	struct led_trigger trigger;
	char name[24];
	bool lit;
	bool registered;
};

struct mbrtu_leds {
	struct mbrtu_led led[MBRTU_LEDS];
};

void mbrtu_leds_register(struct mbrtu_leds *leds, u32 index);
void mbrtu_leds_unregister(struct mbrtu_leds *leds);
void mbrtu_leds_frame(struct mbrtu_leds *leds, const struct mbrtu_seen *seen);
void mbrtu_leds_show(struct mbrtu_leds *leds, bool ok, bool fault);

#else

struct mbrtu_leds {};

static inline void mbrtu_leds_register(struct mbrtu_leds *leds, u32 index) {}
static inline void mbrtu_leds_unregister(struct mbrtu_leds *leds) {}
static inline void mbrtu_leds_frame(struct mbrtu_leds *leds, const struct mbrtu_seen *seen) {}
static inline void mbrtu_leds_show(struct mbrtu_leds *leds, bool ok, bool fault) {}

#endif

#endif
