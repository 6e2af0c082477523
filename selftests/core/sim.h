/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One protocol core, with a simulated clock and port. Whatever a test does, the
 * core must never send before t3.5, send a frame with a wrong check, leave the
 * mapping's count odd or ask to be woken without end.
 *
 * RTU_SEED=N runs that one case of a property test, and shows the line.
 */
#ifndef SELFTESTS_CORE_SIM_H
#define SELFTESTS_CORE_SIM_H

#include "bytes.h"
#include "core.h"

#define MS	NSEC_PER_MSEC

struct sim {
	struct mbrtu_core core;
	struct mbrtu_queue queue;
	/* What the test reckons itself, from the settings */
	s64 char_ns, t35_ns;
	/* The last frame sent: unit and PDU, and when it ends */
	struct bytes sent;
	ktime_t sent_end;
	unsigned int sent_count;
	/* Optional. They may call sim_deliver(), but not the core. */
	void (*on_sent)(void);
	void (*on_frame)(const struct mbrtu_seen *seen);
	void (*on_step)(void);
};

extern struct sim sim;

void sim_fail(const char *file, int line, const char *condition) __attribute__((noreturn));
#define expect(condition)	((condition) ? (void)0 : sim_fail(__FILE__, __LINE__, #condition))
void sim_note(const char *format, ...) __printf(1, 2);

/* Runs @one for each seed below @cases, or RTU_CASES; pick() then follows from the seed. */
void run_seeds(unsigned int cases, void (*one)(void));
unsigned int pick(unsigned int limit);

void sim_start(const struct mbrtu_config *cfg);
void sim_stop(void);
/* Swaps the list in as the module does, and frees the draft. Returns 0 or a negative errno. */
int sim_load(struct mbrtu_draft *draft);
/* Adds an entry at the next free offset. */
void draft_add(struct mbrtu_draft *draft, struct mbrtu_entry_spec spec, const u8 *safe);
int sim_submit(u64 id, const u8 *adu, unsigned int len, u32 flags);

/* A unit and PDU, as they pass on the line in the bus's mode */
struct bytes sim_frame(const u8 *adu, unsigned int len);
/* Has the port deliver a batch at @time. The byte at index @bad has a parity error. */
void sim_deliver(ktime_t time, const u8 *data, unsigned int len, int bad);
/*
 * The same for bytes that begin on the line at @start, in random batches, each
 * up to @pause_ns after the last. Returns the time of the last.
 */
ktime_t sim_trickle(ktime_t start, const struct bytes *bytes, s64 pause_ns, int bad);

/* Advances the clock by @ns. To be called after each call into the core, if only with 0. */
void sim_run(s64 ns);

#endif
