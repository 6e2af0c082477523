// SPDX-License-Identifier: GPL-2.0
#include <rtu/session.h>

#include "status.h"

#define STATUS_READY		0x01	/* for a slave: it answered */
#define STATUS_EXCEPTION_SHIFT	1
#define STATUS_TIMEOUT		0x20	/* not for a slave */
#define STATUS_CRC		0x40
#define STATUS_PARITY		0x80

#define EXCEPTION_OTHER		0xe	/* for codes that do not fit */
#define EXCEPTION_UNLISTED	0xf

#define CONTROL_RUN		0x01
#define CONTROL_READS		0x02
#define CONTROL_WRITES		0x04
#define CONTROL_CLEAR		0x20
#define CONTROL_SKIP		0x40
#define CONTROL_RESTART		0x80

/* "Timeout" stands for any missing reply, and "CRC" for any that cannot be used. */
static const uint8_t result_bits[] = {
	[MBRTU_RESULT_TIMEOUT] = STATUS_TIMEOUT,
	[MBRTU_RESULT_LINE_BUSY] = STATUS_TIMEOUT,
	[MBRTU_RESULT_PORT_STALLED] = STATUS_TIMEOUT,
	[MBRTU_RESULT_NO_PORT] = STATUS_TIMEOUT,
	[MBRTU_RESULT_CRC] = STATUS_CRC,
	[MBRTU_RESULT_CRC_SWAPPED] = STATUS_CRC,
	[MBRTU_RESULT_LENGTH] = STATUS_CRC,
	[MBRTU_RESULT_MISMATCH] = STATUS_CRC,
	[MBRTU_RESULT_GAP] = STATUS_CRC,
	[MBRTU_RESULT_ECHO] = STATUS_CRC,
	[MBRTU_RESULT_PARITY] = STATUS_PARITY,
};

static uint8_t exception_bits(unsigned int code)
{
	return (code < EXCEPTION_OTHER ? code : EXCEPTION_OTHER) << STATUS_EXCEPTION_SHIFT;
}

uint8_t status_byte(const struct mbrtu_map *state, bool unlisted, uint8_t control)
{
	uint8_t byte = state->active ? 0 : STATUS_READY;

	if (control & CONTROL_CLEAR)
		return byte;
	for (size_t result = 0; result < sizeof(result_bits); result++) {
		if (state->errors & 1U << result)
			byte |= result_bits[result];
	}
	if (!(state->status & MBRTU_STATUS_PORT))
		byte |= STATUS_TIMEOUT;
	if (unlisted)
		return byte | EXCEPTION_UNLISTED << STATUS_EXCEPTION_SHIFT;
	return byte | exception_bits(state->exception);
}

bool status_answered(const struct mbrtu_map_slave *slave)
{
	return slave->state == MBRTU_SLAVE_ONLINE &&
	       (slave->result == MBRTU_RESULT_OK || slave->result == MBRTU_RESULT_EXCEPTION);
}

uint8_t status_of_slave(const struct mbrtu_map_slave *slave)
{
	uint8_t byte = status_answered(slave) ? STATUS_READY : 0;

	if (slave->result == MBRTU_RESULT_EXCEPTION)
		byte |= exception_bits(slave->exception);
	if (slave->result < sizeof(result_bits))
		byte |= result_bits[slave->result] & ~STATUS_TIMEOUT;
	return byte;
}

/* Either bit of a pair, with the other clear. */
static bool alone(uint8_t control, uint8_t bit, uint8_t other)
{
	return (control & (bit | other)) == bit;
}

static bool runs(uint8_t control)
{
	return (control & CONTROL_RUN) && !alone(control, CONTROL_RESTART, CONTROL_SKIP);
}

unsigned int control_levels(uint8_t control)
{
	bool no_reads = alone(control, CONTROL_WRITES, CONTROL_READS);
	bool no_writes = alone(control, CONTROL_READS, CONTROL_WRITES);

	return (runs(control) ? RTU_CONTROL_START : RTU_CONTROL_STOP) |
	       (no_reads ? RTU_CONTROL_READS_OFF : RTU_CONTROL_READS_ON) |
	       (no_writes ? RTU_CONTROL_WRITES_OFF : RTU_CONTROL_WRITES_ON);
}

bool control_writes(uint8_t control)
{
	return runs(control) && (control_levels(control) & RTU_CONTROL_WRITES_ON);
}

unsigned int control_actions(uint8_t before, uint8_t control)
{
	unsigned int actions = 0;

	/* On the falling edge too: errors count as cleared for as long as the bit is set. */
	if ((before ^ control) & CONTROL_CLEAR)
		actions |= RTU_CONTROL_CLEAR_ERRORS;
	if (alone(control, CONTROL_SKIP, CONTROL_RESTART) && !(before & CONTROL_SKIP))
		actions |= RTU_CONTROL_SKIP;
	if (alone(control, CONTROL_RESTART, CONTROL_SKIP) &&
	    !alone(before, CONTROL_RESTART, CONTROL_SKIP))
		actions |= RTU_CONTROL_RESTART | RTU_CONTROL_SKIP;
	return actions;
}
