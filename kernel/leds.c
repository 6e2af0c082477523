// SPDX-License-Identifier: GPL-2.0
/* The LED triggers rtuN-tx, rtuN-rx, rtuN-ok and rtuN-fault. */

#include "compat.h"
#include "leds.h"
#include "rx.h"

#define BLINK_MS	30

static const char *const suffixes[MBRTU_LEDS] = { "tx", "rx", "ok", "fault" };

/* An LED that is given the trigger shows the present state, not the next. */
static int activate(struct led_classdev *cdev)
{
	struct mbrtu_led *led = container_of(cdev->trigger, struct mbrtu_led, trigger);

	led_set_brightness(cdev, READ_ONCE(led->lit) ? LED_FULL : LED_OFF);
	return 0;
}

/* A bus works without them. */
void mbrtu_leds_register(struct mbrtu_leds *leds, u32 index)
{
	unsigned int i;

	for (i = 0; i < MBRTU_LEDS; i++) {
		struct mbrtu_led *led = &leds->led[i];

		snprintf(led->name, sizeof(led->name), "rtu%u-%s", index, suffixes[i]);
		led->trigger.name = led->name;
		led->trigger.activate = activate;
		led->registered = !led_trigger_register(&led->trigger);
	}
}

void mbrtu_leds_unregister(struct mbrtu_leds *leds)
{
	unsigned int i;

	for (i = 0; i < MBRTU_LEDS; i++) {
		if (leds->led[i].registered)
			led_trigger_unregister(&leds->led[i].trigger);
		leds->led[i].registered = false;
	}
}

/* Does not sleep. */
void mbrtu_leds_frame(struct mbrtu_leds *leds, const struct mbrtu_seen *seen)
{
	bool sent = seen->flags & MBRTU_FRAME_F_SENT;
	struct mbrtu_led *led = &leds->led[sent ? MBRTU_LED_TX : MBRTU_LED_RX];

	if (led->registered && seen->kind != MBRTU_FRAME_ECHO)
		mbrtu_led_blink(&led->trigger, BLINK_MS);
}

static void show(struct mbrtu_led *led, bool lit)
{
	WRITE_ONCE(led->lit, lit);
	if (led->registered)
		led_trigger_event(&led->trigger, lit ? LED_FULL : LED_OFF);
}

void mbrtu_leds_show(struct mbrtu_leds *leds, bool ok, bool fault)
{
	show(&leds->led[MBRTU_LED_OK], ok);
	show(&leds->led[MBRTU_LED_FAULT], fault);
}
