// SPDX-License-Identifier: GPL-2.0
/* What a bus costs: processor time, kernel memory and system calls. */
#include <err.h>
#include <linux/seccomp.h>
#include <malloc.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <rtu/rtu.h>

#include "rig.h"
#include "wait.h"

#define CALIBRATION_ROUNDS	1000
#define MEMORY_BUSES		128
#define MEMORY_ENTRIES		16384
#define MAPPED_READS		10000
#define MAPPED_UPDATES		10

/* A fixed amount of work, done only when the processor has nothing else to do. */
static double work_ns(unsigned long rounds)
{
	struct sched_param none = {};
	uint64_t start;

	if (sched_setscheduler(0, SCHED_IDLE, &none))
		err(1, "SCHED_IDLE");
	start = now_ns();
	for (unsigned long i = 0; i < rounds * 1000; i++)
		asm volatile(".rept 64; nop; .endr");
	start = now_ns() - start;
	sched_setscheduler(0, SCHED_OTHER, &none);
	return start;
}

/* By how much the line slows that work down, which leaves out no interrupt and no worker. */
void measure_cpu(const struct rig *rig)
{
	double round_ns = work_ns(CALIBRATION_ROUNDS) / CALIBRATION_ROUNDS, busy_ns, span_ns;
	unsigned long rounds = 1 + rig->transactions * rig_limit_ns(rig) / rig->buses / round_ns;
	__u64 transactions;

	rig_start(rig);
	transactions = rig_transactions(rig);
	span_ns = now_ns();
	busy_ns = work_ns(rounds) - rounds * round_ns;
	span_ns = now_ns() - span_ns;
	transactions = rig_transactions(rig) - transactions;
	rig_stop(rig);
	if (!transactions)
		errx(1, "the line was silent");
	printf("cpu_ns=%.0f rate=%.1f\n", busy_ns / transactions, transactions * 1e9 / span_ns);
}

/* The free pages of the whole machine, those in the processors' own lists included. */
static long free_bytes(void)
{
	long pages = 0, count;
	char line[128];
	FILE *file;

	malloc_trim(0);
	sleep_ms(3000);		/* for RCU, and for the counters to be folded */
	file = fopen("/proc/zoneinfo", "r");
	if (!file)
		err(1, "/proc/zoneinfo");
	while (fgets(line, sizeof(line), file))
		if (sscanf(line, " pages free %ld", &count) == 1 ||
		    sscanf(line, " count: %ld", &count) == 1)
			pages += count;
	fclose(file);
	return pages * getpagesize();
}

void measure_memory(const struct rig *rig)
{
	struct rig long_list = *rig;
	long before = 0, with_buses;

	for (unsigned int wire = 0; wire <= MEMORY_BUSES / VLINE_FIRST_PORTS; wire++)
		for (unsigned int unit = 1; unit <= UNITS; unit++)
			vline_set_slave(rig_wire(wire), .unit = unit);
	/* Bus 0 is not counted: it brings in what all buses share, and this program's pages. */
	for (unsigned int bus = 0; bus <= MEMORY_BUSES; bus++) {
		kernel_add(rig, bus, vline_tty(bus / VLINE_FIRST_PORTS, bus % VLINE_FIRST_PORTS));
		if (!bus) {
			kernel_load(rig, bus);
			before = free_bytes();
		}
	}
	with_buses = free_bytes();
	long_list.entries += MEMORY_ENTRIES;
	kernel_load(&long_list, 0);
	printf("bus_bytes=%ld entry_bytes=%ld\n", (before - with_buses) / MEMORY_BUSES,
	       (with_buses - free_bytes()) / MEMORY_ENTRIES - 2 * REGISTERS);
	for (unsigned int bus = 0; bus <= MEMORY_BUSES; bus++)
		kernel_del(bus);
}

static uint64_t read_value(struct rtu_bus *bus)
{
	struct mbrtu_map_entry entry;
	uint16_t value;

	if (rtu_bus_entry(bus, 0, &entry, &value, sizeof(value)) < 0)
		abort();
	return entry.time_ns;
}

/* Strict seccomp kills for any call but read() and write(), and those find the file closed. */
static void follow_updates(struct rtu_bus *bus)
{
	close(rtu_bus_fd(bus));
	if (prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT))
		err(1, "seccomp");
	for (int i = 0; i < MAPPED_UPDATES; i++)
		for (uint64_t last = read_value(bus); read_value(bus) == last;)
			;
	syscall(SYS_exit, 0);
}

void measure_mapped(const struct rig *rig)
{
	struct rtu_bus *bus;
	uint64_t time_ns;
	int status;
	pid_t child;

	rig_start(rig);
	bus = rtu_bus_open(kernel_bus_name(0), 0);
	if (!bus)
		errx(1, "%s", rtu_error());
	child = fork();
	if (!child)
		follow_updates(bus);
	if (waitpid(child, &status, 0) < 0)
		err(1, "fork");
	time_ns = now_ns();
	for (int i = 0; i < MAPPED_READS; i++)
		read_value(bus);
	time_ns = now_ns() - time_ns;
	rtu_bus_close(bus);
	rig_stop(rig);
	printf("without_calls=%d read_ns=%.0f\n", !status, (double)time_ns / MAPPED_READS);
}
