// SPDX-License-Identifier: GPL-2.0
#include "fuzz.h"

unsigned int take8(struct input *in)
{
	if (!in->left)
		return 0;
	in->left--;
	return *in->data++;
}

unsigned int take16(struct input *in)
{
	unsigned int high = take8(in);

	return high << 8 | take8(in);
}

struct bytes take_bytes(struct input *in, unsigned int longest)
{
	unsigned int code = take8(in), len = code < 224 ? code % 16 : take16(in) % (longest + 1);
	struct bytes b = {};

	while (b.len < min(len, longest))
		bytes_add8(&b, take8(in));
	return b;
}

struct mbrtu_config take_config(struct input *in, enum mbrtu_role role)
{
	unsigned int bits = take8(in);
	struct mbrtu_config cfg;

	mbrtu_config_init(&cfg);
	cfg.role = role;
	cfg.mode = (bits & 3) == 1;
	cfg.framing = (bits & 3) == 2;
	cfg.echo = (bits >> 2 & 3) % 3;
	cfg.baud = bits & 16 ? 921600 : 19200;
	cfg.timeout_us = bits & 32 ? 0 : 50000;
	cfg.retries = bits >> 6 & 1;
	cfg.update = bits >> 7;
	return cfg;
}

struct bytes take_delivery(struct input *in)
{
	unsigned int how = take8(in);
	struct bytes b = take_bytes(in, how & 3 ? MBRTU_ADU_MAX : BYTES_MAX);

	/* The unit and function of the last frame sent, or all of it, without the search. */
	if ((how & 3) == 2 && sim.sent.len)
		memcpy(b.data, sim.sent.data, 2);
	if ((how & 3) == 3)
		b = sim.sent;
	if (how & 3)
		b = sim_frame(b.data, b.len);
	sim_deliver(sim.core.now + b.len * sim.char_ns, b.data, b.len,
		    how & 4 ? (int)take8(in) : -1);
	sim_run(b.len * sim.char_ns + (how >> 3 ? (1LL << (how >> 3) / 2) * 10000 : 0));
	return b;
}
