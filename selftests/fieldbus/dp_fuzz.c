// SPDX-License-Identifier: GPL-2.0
// runs: fuzz runs=60000
/*
 * The input is a series of steps: a kind, a length and that many bytes. Most
 * kinds are wrapped in a sound telegram, to get past the checksum and the ident.
 */
#include <assert.h>
#include <string.h>

#include "clock.h"
#include "rtu-profibus/gateway.h"

#define ADDRESS	8

enum step { RAW, TELEGRAM, SET_PRM, CHK_CFG, EXCHANGE, CONTROL, WAIT, VERDICT, STEPS };

static struct gateway gateway;
static struct fdl_receiver rx;
static uint64_t now_ns;

static void check_reply(const uint8_t *reply, size_t len, const struct fdl_telegram *request)
{
	struct fdl_receiver master = { };
	struct fdl_telegram telegram;

	assert(request->da == ADDRESS);
	if (len == 1 && reply[0] == FDL_SHORT_ACK)
		return;
	for (size_t i = 0; i < len; i++)
		assert(fdl_receive(&master, reply[i], &telegram) == (i == len - 1));
	assert(telegram.sa == ADDRESS && telegram.da == request->sa);
	assert(!(telegram.fc & FDL_FC_REQUEST));
}

static void check_state(void)
{
	const struct layout *layout = &gateway.layout;

	assert(!gateway.orders.outputs || gateway.dp.state == DP_DATA_EXCH);
	assert((gateway.dp.owner == DP_NOBODY) == (gateway.dp.state == DP_WAIT_PRM));
	for (size_t i = 0; gateway.dp.state >= DP_WAIT_READY && i < layout->count; i++) {
		const struct command *c = &layout->commands[i];
		size_t size = c->module->words ? 2 * c->count : (c->count + 7) / 8;

		assert(c->count && c->offset && c->slot < SLOTS_MAX);
		assert(c->offset + size <=
		       (c->module->output ? gateway.dp.outputs.len : gateway.dp.inputs.len));
	}
}

static void feed(const uint8_t *bytes, size_t len)
{
	uint8_t reply[FDL_TELEGRAM_MAX];
	struct fdl_telegram telegram;

	for (size_t i = 0; i < len; i++) {
		size_t reply_len = 0;

		if (fdl_receive(&rx, bytes[i], &telegram))
			reply_len = dp_receive(&gateway.dp, &telegram, now_ns, reply);
		if (reply_len)
			check_reply(reply, reply_len, &telegram);
	}
}

static void request(uint8_t sa, uint8_t fc, int sap, const uint8_t *head, size_t head_len,
		    const uint8_t *data, size_t len)
{
	uint8_t all[DP_DATA_MAX + UINT8_MAX], bytes[FDL_TELEGRAM_MAX];
	struct fdl_telegram telegram = {
		ADDRESS, sa & 0x7f, fc, sap, sap == FDL_NO_SAP ? sap : 62, all,
		head_len + len < DP_DATA_MAX ? head_len + len : DP_DATA_MAX,
	};

	memcpy(mempcpy(all, head, head_len), data, len);
	fdl_idle(&rx, 100, 100);
	feed(bytes, fdl_encode(&telegram, bytes));
}

static void step(enum step kind, const uint8_t *data, size_t len)
{
	static const uint8_t prm[7 + STATION_BLOCK] = { 0xb8, 10, 1, 0, 0x12, 0x34, 1 };
	static const uint8_t cfg[] = { 0x10, 0x20 };

	if (kind == RAW)
		feed(data, len);
	else if (kind == TELEGRAM && len >= 3)
		request(data[0], data[1], data[2] - 1, data, 0, data + 3, len - 3);
	else if (kind == SET_PRM)
		request(2, 0x6d, 61, prm, sizeof(prm), data, len);
	else if (kind == CHK_CFG)
		request(2, 0x6d, 62, cfg, sizeof(cfg), data, len);
	else if (kind == EXCHANGE)
		request(2, 0x6d, FDL_NO_SAP, data, 0, data, len);
	else if (kind == CONTROL)
		request(2, 0x46, 58, data, 0, data, len);
	else if (kind == WAIT)
		dp_tick(&gateway.dp, now_ns += len * NS_PER_MS);
	else if (kind == VERDICT)
		gateway_conclude(&gateway, (struct verdict){ len % FAULTS, NO_SLOT });
	check_state();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	gateway_init(&gateway, ADDRESS, 0x1234);
	rx = (struct fdl_receiver){ };
	now_ns = 1;
	for (size_t at = 0; at + 2 <= size; at += 2 + data[at + 1])
		step(data[at] % STEPS, data + at + 2,
		     data[at + 1] < size - at - 2 ? data[at + 1] : size - at - 2);
	return 0;
}
