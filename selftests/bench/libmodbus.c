// SPDX-License-Identifier: GPL-2.0
/* The other side of the benchmark: the loops that a user of libmodbus writes. */
#include <err.h>
#include <errno.h>
#include <modbus.h>
#include <sched.h>

#include "rig.h"
#include "wait.h"

static const struct sched_param priority = { .sched_priority = 50 };

static void keep_silence(const struct rig *rig)
{
	if (rig->driver != LIBMODBUS)
		sleep_us((rig_t35_ns(rig) + 999) / 1000);
}

static void poll_slaves(const struct rig *rig, modbus_t *modbus)
{
	uint16_t values[REGISTERS];

	for (unsigned int i = 0;; i++) {
		modbus_set_slave(modbus, 1 + i % UNITS);
		keep_silence(rig);
		if (modbus_read_registers(modbus, 0, REGISTERS, values) != REGISTERS)
			return;
	}
}

static void serve(const struct rig *rig, modbus_t *modbus)
{
	modbus_mapping_t *mapping = modbus_mapping_new(0, 0, REGISTERS, 0);
	uint8_t request[MODBUS_RTU_MAX_ADU_LENGTH];

	modbus_set_slave(modbus, 1);
	for (;;) {
		int len = modbus_receive(modbus, request);

		if (len <= 0)
			return;
		keep_silence(rig);
		modbus_reply(modbus, request, len, mapping);
	}
}

void libmodbus_run(const struct rig *rig, const char *port)
{
	modbus_t *modbus = modbus_new_rtu(port, rig->baud, 'E', 8, 1);

	if (rig->driver == LIBMODBUS_FIFO && sched_setscheduler(0, SCHED_FIFO, &priority))
		err(1, "SCHED_FIFO");
	if (modbus && !modbus_connect(modbus))
		(rig->role == MASTER ? poll_slaves : serve)(rig, modbus);
	errx(1, "libmodbus: %s", modbus_strerror(errno));
}
