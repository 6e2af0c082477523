// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "daemon.h"
#include "image.h"
#include "outlet.h"
#include "status.h"

static int set_safe(struct rtu_scan *scan, size_t index, const struct command *command)
{
	size_t size = rtu_table_bytes(command->module->table, command->count);
	unsigned int word = command->values[PARAMETER_SAFE_WORD];
	uint8_t data[DP_DATA_MAX] = { };

	for (size_t i = 0; i < command->count; i++) {
		if (command->module->words) {
			data[2 * i] = word >> 8;
			data[2 * i + 1] = word;
		} else {
			data[i / 8] |= command->values[PARAMETER_SAFE_BIT] << i % 8;
		}
	}
	return rtu_scan_set_safe(scan, index, data, size);
}

static bool add_entry(struct rtu_scan *scan, const struct layout *layout,
		      const struct command *command)
{
	const struct module *module = command->module;
	bool master = module->role == MBRTU_ROLE_MASTER;
	unsigned int unit = command->values[PARAMETER_UNIT], kind = MBRTU_KIND_READ, flags = 0;
	int index;

	if (module->output)
		kind = layout->values[PARAMETER_ALWAYS] ? MBRTU_KIND_WRITE_ALWAYS :
							  MBRTU_KIND_WRITE_ON_CHANGE;
	if (master && module->output && !module->single)
		flags = MBRTU_ENTRY_F_MULTIPLE;
	if (master && !module->output && layout->values[PARAMETER_ZERO])
		flags = MBRTU_ENTRY_F_ZERO;
	if (master && unit && layout->values[PARAMETER_RESEND] &&
	    rtu_scan_set_slave(scan, unit, MBRTU_A_SLAVE_FLAGS, MBRTU_SLAVE_F_RESEND) < 0)
		return false;

	index = rtu_scan_add(scan, unit, module->table, command->values[PARAMETER_ADDRESS],
			     command->count, kind);
	return index >= 0 && rtu_scan_set(scan, index, MBRTU_A_ENTRY_FLAGS, flags) >= 0 &&
	       rtu_scan_set(scan, index, MBRTU_A_ENTRY_OFFSET, command->offset) >= 0 &&
	       (!command->values[PARAMETER_SAFE] || set_safe(scan, index, command) >= 0);
}

struct rtu_scan *image_scan(const struct layout *layout)
{
	struct rtu_scan *scan = rtu_scan_new();

	for (size_t i = 0; scan && i < layout->count; i++) {
		if (!add_entry(scan, layout, &layout->commands[i])) {
			rtu_scan_free(scan);
			return NULL;
		}
	}
	return scan;
}

struct rtu_settings *image_settings(const struct layout *layout)
{
	struct rtu_settings *settings = daemon_need(rtu_settings_new());

	for (const uint8_t *id = station_parameters; *id; id++) {
		const struct parameter *parameter = &parameters[*id];
		unsigned int value = layout->values[*id];
		char time[sizeof("65535ms")] = "none";

		if (!parameter->key || !value)
			continue;
		if (*id != PARAMETER_TIMEOUT || value != TIMEOUT_NONE)
			snprintf(time, sizeof(time), "%ums", value);
		rtu_settings_set(settings, parameter->key,
				 parameter->choices ? parameter->choices[value] : time);
	}
	for (size_t i = 0; i < layout->count; i++) {
		if (layout->commands[i].values[PARAMETER_SAFE])
			rtu_settings_set(settings, "watchdog-action", "safe");
	}
	return settings;
}

void image_outputs(const struct layout *layout, uint8_t *outputs)
{
	for (const struct command *c = layout->commands; c < layout->commands + layout->count; c++) {
		uint8_t *data = outputs + c->offset;

		if (!c->module->output || c->module->words)
			continue;
		if (c->module->single)
			*data = !!*data;
		else if (c->count % 8)
			data[c->count / 8] &= (1 << c->count % 8) - 1;
	}
}

static int read_table(const struct layout *layout, struct rtu_bus *bus, uint8_t *table)
{
	unsigned int units = layout->table->block - 1;

	for (unsigned int i = 0; i < units; i++) {
		struct mbrtu_map_slave slave;
		int err = rtu_bus_slave(bus, layout->units[i], &slave);

		if (err < 0)
			return err;
		if (!layout->units[i] || !slave.listed)
			continue;
		if (layout->table->max == units)
			table[i] = status_of_slave(&slave);
		else
			table[i / 8] |= status_answered(&slave) << i % 8;
	}
	return 0;
}

static bool unlisted(const struct layout *layout, const struct mbrtu_map_entry *entry)
{
	return layout->table && entry->unit && (entry->time_ns || outlet_entry_fails(entry)) &&
	       !memchr(layout->units, entry->unit, sizeof(layout->units));
}

static int read_once(const struct layout *layout, struct rtu_bus *bus, uint8_t control,
		     uint8_t *inputs, struct health *health)
{
	bool any_unlisted = false;
	struct mbrtu_map state;
	int err = rtu_bus_state(bus, &state);

	if (err < 0)
		return err;
	memset(inputs, 0, DP_DATA_MAX);
	*health = (struct health){ };
	for (size_t i = 0; i < layout->count; i++) {
		const struct command *command = &layout->commands[i];
		struct mbrtu_map_entry entry;

		err = rtu_bus_entry(bus, i, &entry,
				    command->module->output ? NULL : inputs + command->offset,
				    rtu_table_bytes(command->module->table, command->count));
		if (err < 0)
			return err;
		if (outlet_entry_fails(&entry))
			health->slots |= 1ULL << command->slot;
		any_unlisted |= unlisted(layout, &entry);
	}
	if (!(state.status & MBRTU_STATUS_PORT))
		health->fault = FAULT_NO_PORT;
	else if (health->slots)
		health->fault = FAULT_COMMAND;

	inputs[0] = status_byte(&state, any_unlisted, control);
	return layout->table ? read_table(layout, bus, inputs + layout->table_offset) : 0;
}

int image_inputs(const struct layout *layout, struct rtu_bus *bus, uint8_t control,
		 uint8_t inputs[DP_DATA_MAX], struct health *health)
{
	uint32_t seq;
	int err;

	do {
		seq = rtu_bus_begin(bus);
		err = read_once(layout, bus, control, inputs, health);
	} while (err >= 0 && rtu_bus_retry(bus, seq));
	return err;
}
