// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "log.h"
#include "rtud.h"

static const struct {
	uint32_t bit;
	bool bad_if_set;
	const char *set, *clear;
} statuses[] = {
	{ MBRTU_STATUS_PORT, false, "its port is attached", "its port is gone" },
	{ MBRTU_STATUS_RUNNING, false, "the scan is started", "the scan is stopped" },
	{ MBRTU_STATUS_READS, false, "reads are enabled", "reads are disabled" },
	{ MBRTU_STATUS_WRITES, false, "writes are enabled", "writes are disabled" },
	{ MBRTU_STATUS_WATCHDOG, true, "the watchdog has fired: nothing supplies the outputs",
	  "the outputs are supplied again" },
	{ MBRTU_STATUS_LINE_BUSY, true, "line busy; look for a second master or missing bias",
	  "the line is free again" },
};

void report_bus(struct watched *bus, const struct rtu_record *record)
{
	uint32_t status = rtu_record_get(record, MBRTU_A_STATUS);

	for (size_t i = 0; i < ARRAY_SIZE(statuses); i++) {
		bool set = status & statuses[i].bit;

		if ((status ^ bus->status) & statuses[i].bit)
			log_line(set == statuses[i].bad_if_set ? LOG_WARNING : LOG_INFO, "%s: %s",
				 bus->name, set ? statuses[i].set : statuses[i].clear);
	}
	bus->status = status;
}

static void name_slave(const struct watched *bus, unsigned int unit, char *text, size_t size)
{
	struct rtu_section *slave = rtu_config_section(rtu_section_config(bus->section), "slave",
						       NULL);

	while (slave && (strcmp(rtu_section_string(slave, "bus"), bus->name) ||
			 rtu_section_uint(slave, "unit") != unit))
		slave = rtu_section_next(slave);
	if (slave)
		snprintf(text, size, "%s: unit %u (%s)", bus->name, unit, rtu_section_name(slave));
	else
		snprintf(text, size, "%s: unit %u", bus->name, unit);
}

void report_slave(struct watched *bus, const struct rtu_record *record)
{
	unsigned int identity = rtu_record_get(record, MBRTU_A_SLAVE_IDENTITY);
	unsigned int state = rtu_record_get(record, MBRTU_A_SLAVE_STATE);
	unsigned int error = rtu_record_stat(record, MBRTU_A_STATS_LAST_ERROR);
	uint8_t unit = rtu_record_get(record, MBRTU_A_SLAVE_UNIT);
	bool was_wrong = bus->slaves[unit].identity == MBRTU_IDENTITY_WRONG;
	char who[160];

	name_slave(bus, unit, who, sizeof(who));
	/* The lost port has a line of its own, and its usual advice is to run us. */
	if (error == MBRTU_RESULT_NO_PORT)
		error = 0;
	if (state != bus->slaves[unit].state && state == MBRTU_SLAVE_ONLINE)
		log_info("%s is online", who);
	if (state != bus->slaves[unit].state && state == MBRTU_SLAVE_OFFLINE)
		log_warning("%s is offline%s%s", who, error ? ": " : "",
			    error ? rtu_result_text(error) : "");
	if (!was_wrong && identity == MBRTU_IDENTITY_WRONG)
		log_warning("%s has the wrong identity, %#06x; nothing is written to it", who,
			    (unsigned int)rtu_record_get(record, MBRTU_A_SLAVE_IDENTITY_SEEN));
	if (was_wrong && identity == MBRTU_IDENTITY_OK)
		log_info("%s has the right identity again", who);
	bus->slaves[unit].state = state;
	bus->slaves[unit].identity = identity;
}
