// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/*
 * A tenth of all replies are damaged in ways that CRC-16 can detect. RTU_SOAK
 * gives the number of transactions; "make soak" runs a million.
 */
#include "test.h"

#define UNITS	8
#define WORDS	4
#define REPORT	100000

SUITE(soak, (void)0);

static void put_entry(struct nl_msg *msg, unsigned int i)
{
	nl_put(msg, ATTRS(READ(i % UNITS + 1, HOLDING, i / UNITS * WORDS, WORDS)));
}

static long kernel_kib(void)
{
	FILE *file = fopen("/proc/meminfo", "r");
	long sum = 0, kib;
	char line[80];

	while (fgets(line, sizeof(line), file))
		if (sscanf(line, "SUnreclaim: %ld", &kib) == 1 ||
		    sscanf(line, "VmallocUsed: %ld", &kib) == 1)
			sum += kib;
	fclose(file);
	return sum;
}

/* The slaves' values never change, so poll() wakes us for any wrong one. */
static void watch_until(uint64_t requests, const uint8_t *right, size_t len)
{
	uint8_t image[len];

	while (bus_stat(REQUESTS) < requests) {
		polled(bus.fd, 500);
		IS(pread(bus.fd, image, len, 0), len);
		CHECK(!memcmp(image, right, len), " the image is %s", hex(image, len));
	}
}

TEST_F(soak, no_wrong_value_arrives_and_memory_stays_flat)
{
	uint64_t total = atol(getenv("RTU_SOAK") ?: "10000"), corrupted;
	struct bytes right = {};
	long kib;

	for (unsigned int i = 0; i < 2 * UNITS * WORDS; i++)
		bytes_add16(&right, first_held(i / WORDS % UNITS + 1,
					       i / WORDS / UNITS * WORDS + i % WORDS));
	set_port(.delivery = VLINE_FIFO);
	start(SET(BAUD, 921600), SET(TIMEOUT_US, 10000));
	OK(list_generate(2 * UNITS, put_entry));
	SOON(bus_header().scans);
	vline_set_wire(wire, .corrupt_permille = 100, .seed = 1);

	watch_until(total / 10, right.data, right.len);
	kib = kernel_kib();
	for (uint64_t done = total / 10; done < total;) {
		done = done + REPORT < total ? done + REPORT : total;
		watch_until(done, right.data, right.len);
		TH_LOG(" %ju done, kernel memory %+ld KiB", (uintmax_t)done, kernel_kib() - kib);
	}
	kib = kernel_kib() - kib;
	OK(bus_switch(RUN, 0));
	sleep_ms(500);

	corrupted = vline_totals(wire).corrupted;
	TH_LOG(" %ju transactions, %ju damaged, kernel memory %+ld KiB",
	       (uintmax_t)bus_stat(REQUESTS), (uintmax_t)corrupted, kib);
	WITHIN(corrupted, total / 12, total / 8);
	IS(bus_stat(REQUESTS) - bus_stat(REPLIES), corrupted);
	/* The debug kernel holds freed memory back for KASAN, and has kmemleak to judge instead. */
	if (access("/sys/kernel/debug/kmemleak", F_OK))
		WITHIN(kib, -100000, 128);
}

TEST_HARNESS_MAIN
