// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "daemon.h"
#include "leds.h"
#include "log.h"

static const struct timeval flash_time = { .tv_usec = 500000 };

static const struct {
	const char *key;
	enum dn_light (*light)(const struct dn_slave *dn);
	enum dn_light steady, flashing;
} colours[LEDS] = {
	{ "module-green", dn_module_light, DN_GREEN, DN_FLASHING_GREEN },
	{ "module-red", dn_module_light, DN_RED, DN_FLASHING_RED },
	{ "network-green", dn_network_light, DN_GREEN, DN_FLASHING_GREEN },
	{ "network-red", dn_network_light, DN_RED, DN_FLASHING_RED },
};

static void show(struct led *led, bool on)
{
	if (led->fd < 0 || led->shown == on)
		return;
	led->shown = on;
	/* The kernel cuts 255 down to the most that the LED has. */
	if (pwrite(led->fd, on ? "255\n" : "000\n", 4, 0) < 0)
		log_limited("cannot set a status LED: %m");
}

void leds_update(struct leds *leds)
{
	for (int i = 0; i < LEDS; i++) {
		enum dn_light light = colours[i].light(leds->dn);

		show(&leds->led[i],
		     light == colours[i].steady || (light == colours[i].flashing && leds->phase));
	}
}

static void on_timer(evutil_socket_t fd, short what, void *arg)
{
	struct leds *leds = arg;

	(void)fd;
	(void)what;
	leds->phase = !leds->phase;
	leds_update(leds);
}

int leds_start(struct leds *leds, struct event_base *base, struct rtu_section *section,
	       const struct dn_slave *dn)
{
	leds->dn = dn;
	leds->timer = daemon_need(event_new(base, -1, EV_PERSIST, on_timer, leds));
	for (int i = 0; i < LEDS; i++)
		leds->led[i] = (struct led){ -1, -1 };

	for (int i = 0; i < LEDS; i++) {
		const char *folder = rtu_section_string(section, colours[i].key);
		char path[PATH_MAX];

		if (!folder)
			continue;
		snprintf(path, sizeof(path), "%s/brightness", folder);
		leds->led[i].fd = open(path, O_WRONLY | O_CLOEXEC);
		if (leds->led[i].fd < 0)
			return rtu_section_fail(section, colours[i].key,
						"%s: %s; name a folder in /sys/class/leds that this user may write to",
						path, strerror(errno));
		event_add(leds->timer, &flash_time);
	}
	return 0;
}

void leds_stop(struct leds *leds)
{
	for (int i = 0; leds->timer && i < LEDS; i++) {
		show(&leds->led[i], false);
		if (leds->led[i].fd >= 0)
			close(leds->led[i].fd);
	}
	daemon_free_event(leds->timer);
}
