// SPDX-License-Identifier: GPL-2.0
// runs: fuzz runs=60000
/*
 * The input is a series of steps: a byte with a kind and a length, and then the
 * data of a frame. Its first byte chooses the sizes and the first allocation.
 */
#include <assert.h>

#include "clock.h"
#include "rtu-devicenet/slave.h"

/* Below these, a step is a frame with that message number of group 2. */
enum step { WAIT = 8, CHANGE, BUS_OFF, RESTART, SET_RATE };

static struct dn_slave dn;
static uint64_t now_ns;

static void on_send(struct dn_slave *slave, unsigned int id, const uint8_t *data, size_t len)
{
	(void)data;
	assert(len <= DN_FRAME_MAX);
	assert((id < 0x400 ? id & 0x3f : id >> 3 & 0x3f) == slave->settings.mac);
	assert(slave->access == DN_ONLINE || (slave->access == DN_CHECKING && id % 8 == 7));
}

static void on_outputs(struct dn_slave *slave, const uint8_t *data, size_t len)
{
	const struct dn_connection *poll = &slave->connections[DN_POLL];

	assert(!data || len == dn_assemblies[DN_OUTPUT].sizes[poll->assembly[DN_OUTPUT]]);
}

static bool on_enable(struct dn_slave *slave, bool on)
{
	return slave->enabled || on;
}

static void on_restart(struct dn_slave *slave)
{
	assert(slave->access == DN_BUS_OFF);
}

static void frame(unsigned int message, const uint8_t *data, size_t len)
{
	dn_receive(&dn, DN_GROUP_2(dn.settings.mac) | message, data, len, now_ns);
}

static void go_online(void)
{
	while (dn.access == DN_CHECKING) {
		dn_sent(&dn, DN_GROUP_2(dn.settings.mac) | 7, now_ns);
		dn_tick(&dn, now_ns += NS_PER_S);
	}
}

static void step(unsigned int kind, const uint8_t *data, size_t len)
{
	uint64_t next_ns;

	if (kind < WAIT)
		frame(kind, data, len);
	else if (kind == WAIT)
		now_ns += NS_PER_MS << 2 * len;
	else if (kind == CHANGE)
		dn.inputs[len]++;
	else if (kind == BUS_OFF)
		dn_bus_off(&dn, now_ns);
	else if (kind == RESTART)
		dn_restarted(&dn, now_ns);
	else
		frame(4, (uint8_t[]){ 2, 0x10, 5, kind % 2 ? 2 : 4, 9, 10 * len, 0 }, 7);
	go_online();

	next_ns = dn_tick(&dn, now_ns);
	assert(!next_ns || next_ns > now_ns);
	assert(!dn.running || dn.connections[DN_POLL].state == DN_ESTABLISHED);
	assert(!dn.allocated == (dn.master == DN_NOBODY));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct dn_ops ops = { on_send, on_outputs, on_enable, on_restart };
	static const uint8_t choices[] = { 0x01, 0x03, 0x11, 0x13, 0x21, 0x23, 0x51, 0x63 };

	if (!size)
		return 0;
	dn = (struct dn_slave){
		.ops = &ops, .identity.name = "A name of exactly 32 characters.",
		.defaults = { 9, true, { data[0] / 8 % 7, data[0] / 56 } },
	};
	now_ns = 1;
	dn_init(&dn);
	dn_start(&dn, now_ns);
	go_online();
	frame(6, (uint8_t[]){ 2, 0x4b, 3, 1, choices[data[0] % 8], 2 }, 6);

	for (size_t at = 1, len; at < size; at += 1 + len) {
		len = data[at] / 16 % (DN_FRAME_MAX + 1);
		if (len < size - at)
			step(data[at] % 16, data + at + 1, len);
	}
	return 0;
}
