/* SPDX-License-Identifier: GPL-2.0 */
/* One case of the benchmark: who drives port 0 of the virtual line, and how. */
#ifndef BENCH_RIG_H
#define BENCH_RIG_H

#include <sys/types.h>

#include "vline.h"

#define UNITS		8
#define REGISTERS	10
#define REQUEST_BYTES	8
#define REPLY_BYTES	(5 + 2 * REGISTERS)

enum driver {
	KERNEL,
	LIBMODBUS,		/* as shipped */
	LIBMODBUS_SLEEP,	/* sleeps for t3.5 before it sends */
	LIBMODBUS_FIFO,		/* the same, under SCHED_FIFO */
	NOBODY,			/* the port gets as many bytes as a master does, and drops them */
};

enum role { MASTER, SLAVE };

enum load {
	IDLE,
	LOADED,			/* spinning processes, and pairs that pass a byte over pipes */
	REAL_TIME,		/* those, and one that spins in bursts under SCHED_FIFO */
};

enum raised {
	NONE,
	WORKERS,		/* the unbound ones, which deliver a tty's bytes */
	TIMERS_TOO,		/* and the threads that run timers on PREEMPT_RT */
};

struct rig {
	unsigned int driver, role, baud, delivery, exact_t35, load, raised;
	unsigned int buses, entries;
	unsigned int transactions;
};

/* rig.c. Whatever fails ends the program. */
void rig_start(const struct rig *rig);
void rig_stop(const struct rig *rig);
/* The transactions so far, on all wires. */
__u64 rig_transactions(const struct rig *rig);
int rig_wire(unsigned int number);
unsigned int rig_t35_ns(const struct rig *rig);
/* The least time that the protocol allows for a transaction. */
double rig_limit_ns(const struct rig *rig);
/* fork(), for a child that rig_stop() ends. */
pid_t rig_fork(void);

/* threads.c. Gives SCHED_FIFO to the threads whose names match, and takes it back. */
void threads_raise(const char *pattern);
void threads_restore(void);

/* kernel.c */
const char *kernel_bus_name(unsigned int bus);
void kernel_add(const struct rig *rig, unsigned int bus, const char *port);
void kernel_load(const struct rig *rig, unsigned int bus);
void kernel_verify(const struct rig *rig, unsigned int bus);
void kernel_del(unsigned int bus);

/* libmodbus.c */
void libmodbus_run(const struct rig *rig, const char *port) __attribute__((noreturn));

/* timing.c and cost.c. Each prints its figures as NAME=VALUE. */
void measure_timing(const struct rig *rig);
void measure_cpu(const struct rig *rig);
void measure_memory(const struct rig *rig);
void measure_mapped(const struct rig *rig);

#endif
