// SPDX-License-Identifier: LGPL-2.1-or-later
/* How much of the line a scan list needs. */
#include <math.h>

#include <rtu/address.h>

#include "scan.h"
#include "settings.h"

struct cost {
	double requests, free_running, cycle_us, load, longest_us;
	/* A slave's pause leaves the line to others, but limits the slave itself. */
	double slave_cycle_us[MBRTU_UNITS], slave_load[MBRTU_UNITS];
};

static double frame_us(const struct rtu_settings *settings, size_t pdu)
{
	bool ascii = rtu_settings_value(settings, MBRTU_A_CONFIG_MODE) == MBRTU_MODE_ASCII;
	size_t chars = ascii ? 2 * (pdu + 2) + 3 : pdu + 3;

	return ((double)chars * settings_char_ns(settings) + settings_t35_ns(settings)) / 1000;
}

double scan_transaction_us(const struct rtu_scan *scan, const struct rtu_settings *settings,
			   const struct mbrtu_map_entry *map)
{
	size_t bytes = rtu_table_bytes(map->table, map->count), request = 5, reply = 5;
	uint32_t flags = scan_slave_value(scan, map->unit, MBRTU_A_SLAVE_FLAGS, 0);
	double us;

	if (!scan_is_output(map))
		reply = 2 + bytes;
	else if (map->count > 1 || (map->flags & MBRTU_ENTRY_F_MULTIPLE) ||
		 (flags & MBRTU_SLAVE_F_MULTIPLE))
		request = 6 + bytes;
	us = frame_us(settings, request) +
	     rtu_settings_value(settings, MBRTU_A_CONFIG_FRAME_DELAY_US) +
	     rtu_settings_value(settings, MBRTU_A_CONFIG_DELAY_BEFORE_US);
	if (map->unit)
		us += frame_us(settings, reply);
	else
		us += rtu_settings_value(settings, MBRTU_A_CONFIG_TURNAROUND_US);
	return fmax(us, rtu_settings_value(settings, MBRTU_A_CONFIG_INTERVAL_US));
}

static void add_request(struct cost *cost, const struct rtu_scan *scan,
			const struct rtu_settings *settings, const struct mbrtu_map_entry *map)
{
	double us = scan_transaction_us(scan, settings, map);
	double rested_us = us + scan_slave_value(scan, map->unit, MBRTU_A_SLAVE_PAUSE_US, 0);

	cost->requests++;
	cost->cycle_us += us;
	cost->longest_us = fmax(cost->longest_us, us);
	cost->slave_cycle_us[map->unit] += rested_us;
	if (!map->period_ms) {
		cost->free_running++;
		return;
	}
	cost->load += us / 1000 / map->period_ms;
	cost->slave_load[map->unit] += rested_us / 1000 / map->period_ms;
}

/* Writes on change and once depend on their programs, and are left out. */
static void add_up(struct cost *cost, const struct rtu_scan *scan,
		   const struct rtu_settings *settings)
{
	for (size_t i = 0; i < scan->count; i++) {
		struct mbrtu_map_entry map = scan->entries[i].map;

		while (i + 1 < scan->count && (scan->entries[i + 1].map.flags & MBRTU_ENTRY_F_JOIN))
			i++;
		map.count = scan->entries[i].map.address + scan->entries[i].map.count - map.address;
		if (scan_is_cyclic(&map))
			add_request(cost, scan, settings, &map);
	}
	for (unsigned int unit = 0; unit < MBRTU_UNITS; unit++) {
		struct mbrtu_map_entry identity = {
			.unit = unit, .table = MBRTU_TABLE_HOLDING, .count = 1,
			.period_ms = scan_slave_value(scan, unit, MBRTU_A_SLAVE_IDENTITY_PERIOD_MS,
						      1000),
		};

		if (scan->slaves[unit].given & 1 << MBRTU_A_SLAVE_IDENTITY_ADDRESS)
			add_request(cost, scan, settings, &identity);
	}
	for (unsigned int unit = 0; unit < MBRTU_UNITS; unit++) {
		cost->cycle_us = fmax(cost->cycle_us, cost->slave_cycle_us[unit]);
		cost->load = fmax(cost->load, cost->slave_load[unit]);
	}
}

double scan_longest_us(const struct rtu_scan *scan, const struct rtu_settings *settings)
{
	struct cost cost = { 0 };

	add_up(&cost, scan, settings);
	return cost.longest_us;
}

static double image_size(const struct rtu_scan *scan, bool output)
{
	double size = 0;

	scan_lay_out(scan);
	for (size_t i = 0; i < scan->count; i++) {
		const struct mbrtu_map_entry *map = &scan->entries[i].map;

		if (scan_is_output(map) == output)
			size = fmax(size, map->offset + rtu_table_bytes(map->table, map->count));
	}
	return size;
}

double rtu_scan_figure(const struct rtu_scan *scan, const struct rtu_settings *settings,
		       enum rtu_figure figure)
{
	struct cost cost = { 0 };

	if (rtu_settings_value(settings, MBRTU_A_CONFIG_ROLE) == MBRTU_ROLE_MASTER)
		add_up(&cost, scan, settings);
	switch (figure) {
	case RTU_FIGURE_REQUESTS:
		return cost.requests;
	case RTU_FIGURE_CYCLE_US:
		return cost.cycle_us;
	case RTU_FIGURE_LOAD:
		return cost.load;
	case RTU_FIGURE_FREE_RUNNING:
		return cost.free_running;
	case RTU_FIGURE_INPUT_SIZE:
	case RTU_FIGURE_OUTPUT_SIZE:
		return image_size(scan, figure == RTU_FIGURE_OUTPUT_SIZE);
	}
	return NAN;
}
