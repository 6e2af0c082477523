// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include <linux/modbus_rtu_netlink.h>

#include "dp.h"
#include "layout.h"

#define FIXED_SLOTS	2
#define EMPTY_SLOT	0x00
#define FAIL_SAFE	0x40	/* in the first byte of user data; masters set it themselves */

struct cursor {
	const uint8_t *at, *end;
};

/* Fills @values. A bit that no parameter owns must be 0, so that a later GSD can use it. */
static bool read_block(const uint8_t *block, size_t len, uint8_t own_bits, const uint8_t *ids,
		       uint16_t *values)
{
	static const uint8_t zeros[STATION_BLOCK];
	uint8_t rest[STATION_BLOCK] = { };

	memcpy(rest, block, len);
	rest[0] &= ~own_bits;
	for (; *ids; ids++) {
		const struct parameter *parameter = &parameters[*ids];

		values[*ids] = parameter_get(parameter, block);
		if (values[*ids] > parameter_max(parameter))
			return false;
		parameter_put(parameter, rest, 0);
	}
	return !memcmp(rest, zeros, sizeof(rest));
}

static bool read_station(const uint8_t *prm, uint16_t *values)
{
	return read_block(prm, STATION_BLOCK, FAIL_SAFE, station_parameters, values);
}

static bool read_command(const struct module *module, const uint8_t *block, uint16_t *values)
{
	return read_block(block, module->block, MODULE_CODE_MASK, module->parameters, values);
}

struct verdict layout_check_parameters(const uint8_t *prm, size_t prm_len)
{
	uint16_t values[PARAMETERS];
	uint8_t slot = FIXED_SLOTS;

	if (prm_len < STATION_BLOCK || !read_station(prm, values))
		return (struct verdict){ FAULT_STATION, NO_SLOT };
	for (size_t at = STATION_BLOCK; at < prm_len; slot++) {
		const struct module *module = module_by_code(prm[at] & MODULE_CODE_MASK);

		if (!module)
			return (struct verdict){ FAULT_UNKNOWN_MODULE, slot };
		if (module->block > prm_len - at ||
		    (module->class == MODULE_COMMAND && !read_command(module, prm + at, values)))
			return (struct verdict){ FAULT_VALUE, slot };
		at += module->block;
	}
	return (struct verdict){ FAULT_NONE, NO_SLOT };
}

/* Takes the next identifier if it is one of @module's, and returns its size; or else 0. */
static unsigned int take_identifier(struct cursor *cfg, const struct module *module)
{
	for (unsigned int size = module->min; size <= module->max; size++) {
		uint8_t bytes[IDENTIFIER_MAX];
		size_t len = module_identifier(module, size, bytes);

		if (len <= (size_t)(cfg->end - cfg->at) && !memcmp(cfg->at, bytes, len)) {
			cfg->at += len;
			return size;
		}
	}
	return 0;
}

/* A master may read what it writes, and read anything twice. A slave has one of each. */
static bool overlap(const struct command *a, const struct command *b)
{
	unsigned int a_start = a->values[PARAMETER_ADDRESS], b_start = b->values[PARAMETER_ADDRESS];

	if (a->module->role == MBRTU_ROLE_MASTER && !(a->module->output && b->module->output))
		return false;
	return a->module->role == b->module->role && a->module->table == b->module->table &&
	       a->values[PARAMETER_UNIT] == b->values[PARAMETER_UNIT] &&
	       a_start < b_start + b->count && b_start < a_start + a->count;
}

static enum fault add_command(struct layout *layout, struct command command, const uint8_t *block,
			      unsigned int size)
{
	const struct module *module = command.module;

	read_command(module, block, command.values);
	command.count = module->words || module->single ? size : 8 * size;
	if (command.values[PARAMETER_BITS] > command.count)
		return FAULT_BITS;
	command.count = command.values[PARAMETER_BITS] ?: command.count;

	if (command.values[PARAMETER_ADDRESS] + command.count > UINT16_MAX + 1)
		return FAULT_RANGE;
	if (!command.values[PARAMETER_UNIT] &&
	    !(module->output && module->role == MBRTU_ROLE_MASTER))
		return FAULT_BROADCAST;
	for (size_t i = 0; i < layout->count; i++) {
		if (overlap(&layout->commands[i], &command))
			return FAULT_OVERLAP;
	}
	layout->commands[layout->count++] = command;
	return FAULT_NONE;
}

static enum fault add_module(struct layout *layout, uint8_t slot, struct cursor *prm,
			     struct cursor *cfg)
{
	const uint8_t *block = prm->at;
	const struct module *module;
	unsigned int size;
	size_t *used, offset;

	if (slot < FIXED_SLOTS)
		module = &modules[slot];
	else if (block < prm->end)
		module = module_by_code(*block & MODULE_CODE_MASK);
	else
		return FAULT_MISMATCH;
	size = take_identifier(cfg, module);
	if (!size)
		return slot < FIXED_SLOTS ? FAULT_FIRST_SLOTS : FAULT_MISMATCH;
	prm->at += module->block;

	used = module->output ? &layout->output_size : &layout->input_size;
	offset = *used;
	*used += module->words ? 2 * size : size;
	if (*used > DP_DATA_MAX)
		return FAULT_TOO_MUCH;

	if (module->class == MODULE_COMMAND) {
		struct command command = { .module = module, .slot = slot, .offset = offset };

		return add_command(layout, command, block, size);
	}
	if (module->class == MODULE_TABLE) {
		if (layout->table)
			return FAULT_TWO_TABLES;
		layout->table = module;
		layout->table_offset = offset;
		layout->table_slot = slot;
		memcpy(layout->units, block + 1, module->block - 1);
	}
	return FAULT_NONE;
}

struct verdict layout_parse(struct layout *layout, const uint8_t *prm, size_t prm_len,
			    const uint8_t *cfg, size_t cfg_len)
{
	struct cursor blocks = { prm + STATION_BLOCK, prm + prm_len };
	struct cursor identifiers = { cfg, cfg + cfg_len };
	uint8_t slot;

	memset(layout, 0, sizeof(*layout));
	read_station(prm, layout->values);
	for (slot = 0; slot < FIXED_SLOTS || identifiers.at < identifiers.end; slot++) {
		enum fault fault = FAULT_NONE;

		if (slot == SLOTS_MAX)
			return (struct verdict){ FAULT_TOO_MUCH, NO_SLOT };
		if (slot >= FIXED_SLOTS && *identifiers.at == EMPTY_SLOT)
			identifiers.at++;
		else
			fault = add_module(layout, slot, &blocks, &identifiers);
		if (fault)
			return (struct verdict){ fault, slot };
	}
	if (blocks.at < blocks.end)
		return (struct verdict){ FAULT_MISMATCH, slot };
	return (struct verdict){ FAULT_NONE, NO_SLOT };
}

struct verdict layout_check_role(const struct layout *layout, unsigned int role)
{
	for (size_t i = 0; i < layout->count; i++) {
		if (layout->commands[i].module->role != role)
			return (struct verdict){ FAULT_ROLE, layout->commands[i].slot };
	}
	if (layout->table && role != MBRTU_ROLE_MASTER)
		return (struct verdict){ FAULT_ROLE, layout->table_slot };
	return (struct verdict){ FAULT_NONE, NO_SLOT };
}
