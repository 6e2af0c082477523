/* SPDX-License-Identifier: GPL-2.0 */
/* What the PLC has plugged, read from Set_Prm and Chk_Cfg. No I/O. */
#ifndef PROFIBUS_LAYOUT_H
#define PROFIBUS_LAYOUT_H

#include "catalog.h"

#define NO_SLOT		0xff

struct verdict {
	uint8_t fault;		/* enum fault */
	uint8_t slot;
};

struct command {
	const struct module *module;
	uint16_t values[PARAMETERS];	/* those that the module has */
	uint8_t slot;
	uint8_t offset;		/* in the PLC's inputs or outputs, and in the kernel's image */
	uint16_t count;		/* of bits or registers */
};

struct layout {
	uint16_t values[PARAMETERS];	/* those of the station */
	struct command commands[SLOTS_MAX];
	size_t count;
	size_t input_size, output_size;

	const struct module *table;	/* of the slaves' status, or NULL */
	uint8_t table_offset, table_slot;
	uint8_t units[TABLE_UNITS_MAX];	/* 0 is unused */
};

/* Check what the user data of Set_Prm shows by itself. */
struct verdict layout_check_parameters(const uint8_t *prm, size_t prm_len);

/* @prm has passed that check. After a fault, @layout is of no use. */
struct verdict layout_parse(struct layout *layout, const uint8_t *prm, size_t prm_len,
			    const uint8_t *cfg, size_t cfg_len);

/* Whether every module suits a bus of this enum mbrtu_role. */
struct verdict layout_check_role(const struct layout *layout, unsigned int role);

#endif
