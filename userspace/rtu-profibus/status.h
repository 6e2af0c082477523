/* SPDX-License-Identifier: GPL-2.0 */
/* The status and control bytes, in terms of the kernel's status and controls. No I/O. */
#ifndef PROFIBUS_STATUS_H
#define PROFIBUS_STATUS_H

#include <stdbool.h>
#include <stdint.h>

#include <linux/modbus_rtu.h>

/* @unlisted: a unit has been asked that the slave status table leaves out. */
uint8_t status_byte(const struct mbrtu_map *state, bool unlisted, uint8_t control);

uint8_t status_of_slave(const struct mbrtu_map_slave *slave);
bool status_answered(const struct mbrtu_map_slave *slave);

/* The RTU_CONTROL_* that hold while the byte has this value, */
unsigned int control_levels(uint8_t control);
/* and those that a change of it sets off. */
unsigned int control_actions(uint8_t before, uint8_t control);

/* Whether it lets writes out. */
bool control_writes(uint8_t control);

#endif
