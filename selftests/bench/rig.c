// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <linux/tty.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "rig.h"
#include "wait.h"

#define SPINNERS	4
#define PIPE_PAIRS	4
#define SETTLE_MS	300
#define BURST_US	2000
#define BURST_PAUSE_US	8000
#define BURST_PRIORITY	40

static pid_t children[SPINNERS + 2 * PIPE_PAIRS + 1 + VLINE_WIRES];
static unsigned int child_count;

pid_t rig_fork(void)
{
	pid_t pid = fork();

	if (pid < 0)
		err(1, "fork");
	if (pid)
		children[child_count++] = pid;
	else
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	return pid;
}

int rig_wire(unsigned int number)
{
	static int wires[VLINE_WIRES];

	if (!wires[number])
		wires[number] = vline_open(number);
	return wires[number];
}

unsigned int rig_t35_ns(const struct rig *rig)
{
	return rig->baud > 19200 && !rig->exact_t35 ? 1750000 : 3.5 * 11e9 / rig->baud + 1;
}

double rig_limit_ns(const struct rig *rig)
{
	return (REQUEST_BYTES + REPLY_BYTES) * 11e9 / rig->baud + 2.0 * rig_t35_ns(rig);
}

__u64 rig_transactions(const struct rig *rig)
{
	__u64 frames = 0;

	for (unsigned int bus = 0; bus < rig->buses; bus++)
		frames += vline_totals(rig_wire(bus)).frames;
	return frames / 2;
}

static void pass_bytes(int from, int to)
{
	char byte;

	if (rig_fork())
		return;
	while (read(from, &byte, 1) == 1 && write(to, &byte, 1) == 1)
		;
	_exit(1);
}

static void start_load(void)
{
	for (int i = 0; i < SPINNERS; i++)
		if (!rig_fork())
			for (;;)
				asm volatile(".rept 64; nop; .endr");
	for (int i = 0; i < PIPE_PAIRS; i++) {
		int there[2], back[2];

		if (pipe(there) || pipe(back) || write(there[1], "", 1) != 1)
			err(1, "pipe");
		pass_bytes(there[0], back[1]);
		pass_bytes(back[0], there[1]);
	}
}

static void start_bursts(void)
{
	if (rig_fork())
		return;
	if (sched_setscheduler(0, SCHED_FIFO, &(struct sched_param) { BURST_PRIORITY }))
		err(1, "SCHED_FIFO");
	for (;; sleep_us(BURST_PAUSE_US))
		for (uint64_t end = now_ns() + BURST_US * 1000; now_ns() < end;)
			;
}

static void drop_bytes(const struct rig *rig, const char *port)
{
	if (ioctl(vline_open_tty(port, rig->baud, "8E1"), TIOCSETD, &(int){ N_NULL }))
		err(1, "%s: N_NULL", port);
	for (;;)
		pause();
}

static void start_bus(const struct rig *rig, unsigned int bus)
{
	const char *port = vline_tty(bus, 0);
	int wire = rig_wire(bus);

	vline_set_wire(wire, .format.baud = rig->baud, .exact_t35 = rig->exact_t35);
	vline_set_port(wire, .port = 0, .delivery = rig->delivery);
	for (unsigned int unit = 1; unit <= UNITS && rig->role == MASTER; unit++)
		vline_set_slave(wire, .unit = unit);

	if (rig->driver == KERNEL) {
		kernel_add(rig, bus, port);
		kernel_load(rig, bus);
	} else if (!rig_fork()) {
		if (rig->driver == NOBODY)
			drop_bytes(rig, port);
		libmodbus_run(rig, port);
	}
}

void rig_start(const struct rig *rig)
{
	for (unsigned int bus = 0; bus < rig->buses; bus++)
		start_bus(rig, bus);
	if (!wait_until(vline_totals(rig_wire(rig->buses - 1)).sender[0].open))
		errx(1, "the port was not opened");
	sleep_ms(SETTLE_MS);
	for (unsigned int bus = 0; bus < rig->buses; bus++) {
		/* With six registers, request and reply together are as long as our reply. */
		if (rig->driver == NOBODY)
			vline_master(rig_wire(bus), ~0U, UNITS, "01 03 0000 0006");
		else if (rig->role == SLAVE)
			vline_master(rig_wire(bus), ~0U, 1, "01 03 0000 000A");
	}
	if (rig->raised >= WORKERS)
		threads_raise("kworker/u*");
	if (rig->raised == TIMERS_TOO)
		threads_raise("ktimers/*");
	if (rig->load >= LOADED)
		start_load();
	if (rig->load == REAL_TIME)
		start_bursts();
	sleep_ms(SETTLE_MS);
}

void rig_stop(const struct rig *rig)
{
	for (unsigned int i = 0; i < child_count; i++)
		kill(children[i], SIGKILL);
	for (int status; child_count; child_count--)
		if (wait(&status) < 0 || !WIFSIGNALED(status) || WTERMSIG(status) != SIGKILL)
			errx(1, "a process of the benchmark ended too soon");
	threads_restore();
	for (unsigned int bus = 0; bus < rig->buses; bus++) {
		if (rig->driver == KERNEL) {
			kernel_verify(rig, bus);
			kernel_del(bus);
		}
		vline_call(rig_wire(bus), VLINE_RESET, NULL);
	}
}
