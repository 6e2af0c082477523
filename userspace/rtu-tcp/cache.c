// SPDX-License-Identifier: GPL-2.0
/* Answers a read from the image. */
#include "gateway.h"

/* By function code, from 1. */
static const uint8_t tables[] = {
	MBRTU_TABLE_COIL, MBRTU_TABLE_DISCRETE, MBRTU_TABLE_HOLDING, MBRTU_TABLE_INPUT,
};

/* Returns when the oldest part of @data was read, or 0 if it is not to be trusted. */
static uint64_t peek(struct rtu_bus *bus, uint8_t unit, unsigned int table, unsigned int address,
		     unsigned int count, uint8_t *data)
{
	struct mbrtu_map_slave slave, all;
	struct mbrtu_map_entry worst;
	struct mbrtu_map state;

	if (rtu_bus_state(bus, &state) < 0 || state.role != MBRTU_ROLE_MASTER ||
	    rtu_bus_slave(bus, unit, &slave) < 0 || !slave.listed ||
	    rtu_bus_slave(bus, 0, &all) < 0 ||
	    rtu_bus_peek(bus, RTU_IMAGE_INPUT, unit, table, address, count, data, &worst) < 0)
		return 0;

	/* A write to any address may change any other: a command, a mode, a reset. */
	if (worst.state != MBRTU_ENTRY_GOOD || worst.time_ns <= slave.write_ns ||
	    worst.time_ns <= all.write_ns)
		return 0;
	return worst.time_ns;
}

size_t cache_answer(struct line *line, uint8_t unit, const struct adu *request,
		    uint64_t max_age_ns, uint8_t reply[MBRTU_PDU_MAX])
{
	unsigned int function = request->pdu[0], table, address, count;
	struct rtu_bus *bus = line->link.bus;
	uint64_t time_ns;
	uint32_t seq;
	bool bits;

	if (!max_age_ns || function < 1 || function > sizeof(tables) || request->len != 5)
		return 0;
	/* The kernel knows only of writes that were sent. A read must not overtake the others. */
	if (line->writes[unit] || line->writes[0])
		return 0;

	table = tables[function - 1];
	bits = rtu_table_is_bits(table);
	address = adu_get16(request->pdu + 1);
	count = adu_get16(request->pdu + 3);
	if (!count || count > (bits ? RTU_READ_BITS_MAX : RTU_READ_REGISTERS_MAX))
		return 0;

	do {
		seq = rtu_bus_begin(bus);
		time_ns = peek(bus, unit, table, address, count, reply + 2);
	} while (rtu_bus_retry(bus, seq));
	if (!time_ns || rtu_now_ns() > time_ns + max_age_ns)
		return 0;

	reply[0] = function;
	reply[1] = rtu_table_bytes(table, count);
	if (bits && count % 8)
		reply[1 + reply[1]] &= (1 << count % 8) - 1;
	return 2 + reply[1];
}
