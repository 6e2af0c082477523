/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the fuzzers share. "make test" runs each briefly from a fixed seed;
 * "make fuzz-core [FUZZ_SECONDS=600]" runs each for long.
 */
#ifndef SELFTESTS_CORE_FUZZ_H
#define SELFTESTS_CORE_FUZZ_H

#include "sim.h"

struct input {
	const u8 *data;
	size_t left;
};

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

/* Past its end, the input reads zero. */
unsigned int take8(struct input *in);
unsigned int take16(struct input *in);
/* A length up to @longest, and so many bytes */
struct bytes take_bytes(struct input *in, unsigned int longest);
struct mbrtu_config take_config(struct input *in, enum mbrtu_role role);
/*
 * Has the port deliver something, and returns it: raw bytes, bytes with a right
 * check, or the last frame sent, perhaps changed. Then lets some time pass.
 */
struct bytes take_delivery(struct input *in);

#endif
