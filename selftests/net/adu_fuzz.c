// SPDX-License-Identifier: GPL-2.0
// runs: fuzz runs=200000
/*
 * The parsers of rtu-tcp and tcp://. A frame that one finds is exactly what the
 * builder makes of it, and where a segment ends changes nothing.
 */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "adu.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct framing {
	int (*parse)(const uint8_t *data, size_t size, struct adu *adu);
	size_t (*build)(const struct adu *adu, uint8_t frame[ADU_MAX]);
};

static const struct framing mbap = { adu_parse_mbap, adu_build_mbap };
static const struct framing rtu = { adu_parse_rtu_request, adu_build_rtu };

/* In a buffer of its own, so that a look past its end is caught. */
static int parse_prefix(const struct framing *framing, const uint8_t *data, size_t size)
{
	uint8_t *copy = memcpy(malloc(size), data, size);
	struct adu adu;
	int found = framing->parse(copy, size, &adu);

	free(copy);
	return found;
}

static void parse_stream(const struct framing *framing, const uint8_t *data, size_t size)
{
	uint8_t frame[ADU_MAX];
	struct adu adu;
	int found;

	while ((found = framing->parse(data, size, &adu)) > 0) {
		assert((size_t)found <= size && adu.len >= 1 && adu.len <= MBRTU_PDU_MAX);
		assert(framing->build(&adu, frame) == (size_t)found && !memcmp(frame, data, found));
		assert(parse_prefix(framing, data, found) == found);
		/* An RTU frame of an unknown function may hold a shorter one. */
		assert(framing == &rtu || !parse_prefix(framing, data, data[0] % found));
		data += found;
		size -= found;
	}
	assert(found < 0 || size < ADU_MAX);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	uint8_t frame[ADU_MAX];

	parse_stream(&mbap, data, size);
	parse_stream(&rtu, data, size);

	/* Chance would rarely find a right CRC. */
	if (size >= 2 && size <= 1 + MBRTU_PDU_MAX) {
		const struct adu adu = { .unit = data[0], .pdu = data + 1, .len = size - 1 };

		parse_stream(&rtu, frame, adu_build_rtu(&adu, frame));
		assert(parse_prefix(&mbap, frame, adu_build_mbap(&adu, frame)) == (int)size + 6);
	}
	return 0;
}
