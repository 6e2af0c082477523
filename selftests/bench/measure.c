// SPDX-License-Identifier: GPL-2.0
/* Measures one case of the benchmark, in the guest. */
#include <err.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "rig.h"

static struct rig rig = { .baud = 115200, .buses = 1, .entries = UNITS, .transactions = 1000 };

static const struct vline_key keys[] = {
	VLINE_KEY(rig, driver, "kernel", "libmodbus", "libmodbus-sleep", "libmodbus-fifo",
		  "nobody"),
	VLINE_KEY(rig, role, "master", "slave"), VLINE_KEY(rig, baud),
	VLINE_KEY(rig, delivery, "bytewise", "fifo", "usb"), VLINE_KEY(rig, exact_t35),
	VLINE_KEY(rig, load, "idle", "loaded", "real-time"),
	VLINE_KEY(rig, raised, "none", "workers", "timers-too"), VLINE_KEY(rig, buses),
	VLINE_KEY(rig, entries), VLINE_KEY(rig, transactions), {}
};

static void run_forever(const struct rig *rig)
{
	rig_start(rig);
	puts("running");
	fflush(stdout);
	pause();
}

static const struct {
	const char *name;
	void (*run)(const struct rig *rig);
} figures[] = {
	{ "timing", measure_timing }, { "cpu", measure_cpu }, { "memory", measure_memory },
	{ "mapped", measure_mapped }, { "forever", run_forever }, {}
};

int main(int argc, char **argv)
{
	for (size_t i = 0; argc > 1 && figures[i].name; i++) {
		if (strcmp(argv[1], figures[i].name))
			continue;
		vline_parse_keys(&rig, keys, argv + 2);
		if (!rig.baud || !rig.buses || rig.buses > VLINE_WIRES || rig.transactions < 2 ||
		    rig.entries < UNITS)
			errx(2, "needs a rate, 1-%d buses, %d entries and 2 transactions",
			     VLINE_WIRES, UNITS);
		figures[i].run(&rig);
		return 0;
	}
	fputs("usage: measure timing|cpu|memory|mapped|forever [KEY[=VALUE]...]", stdout);
	vline_print_keys(keys);
	return 2;
}
