// SPDX-License-Identifier: GPL-2.0
/*
 * Measures the reply delay of the station 19 on wire 1, port 0. The wire itself
 * sends the requests and records the silence before each reply, so this
 * program's own delays do not count. It prints bit times.
 */
#include <err.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "hex.h"
#include "rtu-profibus/fdl.h"
#include "vline.h"
#include "wait.h"

#define STATION		19
#define LOADS		4
#define PATIENCE_NS	1000000000ULL
#define JITTER_US	4000	/* a tick, so that requests end at every phase of it */

static unsigned int baud;
static int wire;
static __u64 next_frame;

static bool child(void)
{
	return !fork() && !prctl(PR_SET_PDEATHSIG, SIGKILL);
}

/* As in the benchmark of the Modbus line: spinners, and pairs that pass a byte over pipes. */
static void load(void)
{
	int ends[2][2];
	char byte = 0;

	if (child()) {
		for (;;)
			asm volatile(".rept 64; nop; .endr");
	}
	if (pipe(ends[0]) || pipe(ends[1]))
		err(1, "pipe");
	for (int side = 0; side < 2; side++) {
		if (!child())
			continue;
		while ((side || write(ends[1][1], &byte, 1) == 1) &&
		       read(ends[side][0], &byte, 1) == 1 &&
		       (!side || write(ends[0][1], &byte, 1) == 1))
			;
		_exit(1);
	}
}

/* Returns false if no reply came. */
static bool ask(int sap, const char *hex, struct vline_frame *reply)
{
	struct bytes data = from_hex(hex);
	struct fdl_telegram request = {
		STATION, 2, 0x6d, sap, sap == FDL_NO_SAP ? sap : 62, data.data, data.len
	};
	uint8_t bytes[FDL_TELEGRAM_MAX];
	size_t len = fdl_encode(&request, bytes);
	unsigned int char_us = 1000000 * FDL_CHAR_BITS / baud + 1;
	unsigned int delay_us = 4 * char_us + rand() % JITTER_US;
	uint64_t end_ns = now_ns() + PATIENCE_NS;

	vline_inject(wire, delay_us, to_hex(bytes, len, " "));
	do {
		/* Waking up makes the scheduler choose again, which would flatter the station. */
		sleep_us(delay_us + (len + 24) * char_us + 4 * JITTER_US);
		while (vline_next_frame(wire, &next_frame, reply)) {
			if (reply->sender == 0)
				return true;
		}
	} while (now_ns() < end_ns);
	return false;
}

/* Two registers each way, on unit 1, with the scan running. */
static void start_up(void)
{
	struct vline_frame reply;

	if (!ask(61, "80 00 00 00 1234 00 000000000000000000000000 03010000 100100000000", &reply) ||
	    !ask(62, "10 20 D1 E1", &reply) ||
	    !wait_until(ask(60, "", &reply) && !reply.data[9]))
		errx(1, "the station does not get ready");
}

static int by_value(const void *a, const void *b)
{
	return *(const int *)a - *(const int *)b;
}

int main(int argc, char **argv)
{
	int count = argc == 4 ? atoi(argv[3]) : 0, got = 0;
	int *bits = calloc(count + 1, sizeof(*bits));

	if (count < 1 || !bits)
		errx(2, "usage: dp-delay BAUD idle|loaded EXCHANGES");
	baud = atoi(argv[1]);
	wire = vline_attach(1);
	vline_set_wire(wire, .format.baud = baud);
	next_frame = vline_totals(wire).frames;
	start_up();
	for (int i = 0; !strcmp(argv[2], "loaded") && i < LOADS; i++)
		load();

	for (int i = 0; i < count; i++) {
		struct vline_frame reply;
		char outputs[32];

		sprintf(outputs, "01 %08X", i);
		if (ask(FDL_NO_SAP, outputs, &reply) && reply.data[0] == 0x68)
			bits[got++] = reply.silence_ns * baud / 1000000000;
	}
	qsort(bits, got, sizeof(*bits), by_value);
	printf("missed=%d min=%d p50=%d p99=%d max=%d\n", count - got, bits[0], bits[got / 2],
	       bits[got * 99 / 100], bits[got ? got - 1 : 0]);
	return 0;
}
