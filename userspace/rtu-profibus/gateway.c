// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "gateway.h"
#include "status.h"

#define DEVICE_BLOCK		3	/* its header, the fault and the slot */
#define IDENTIFIER_BLOCK	0x40

static struct gateway *gateway_of(struct dp_slave *dp)
{
	return (struct gateway *)((char *)dp - offsetof(struct gateway, dp));
}

static void diagnose(struct gateway *gateway)
{
	struct verdict verdict = gateway->verdict;
	uint8_t blocks[DIAGNOSIS_MAX];
	uint64_t slots = 0;
	size_t len = 0;

	if (!verdict.fault) {
		slots = gateway->health.slots;
		verdict.fault = gateway->health.fault;
		verdict.slot = slots ? __builtin_ctzll(slots) : NO_SLOT;
	}
	if (verdict.fault) {
		blocks[len++] = DEVICE_BLOCK;
		blocks[len++] = verdict.fault;
		blocks[len++] = verdict.slot;
	}
	if (slots) {
		for (len++; slots; slots >>= 8)
			blocks[len++] = slots;
		blocks[DEVICE_BLOCK] = IDENTIFIER_BLOCK | (len - DEVICE_BLOCK);
	}
	dp_diagnose(&gateway->dp, blocks, len);
}

static bool judge(struct gateway *gateway, struct verdict verdict)
{
	gateway->verdict = verdict;
	diagnose(gateway);
	return !verdict.fault;
}

static bool on_parameters(struct dp_slave *dp, const uint8_t *data, size_t len)
{
	struct verdict verdict = layout_check_parameters(data, len);

	/* A complaint stands until the configuration has passed too. */
	return !verdict.fault || judge(gateway_of(dp), verdict);
}

static bool on_configuration(struct dp_slave *dp, const uint8_t *data, size_t len)
{
	struct gateway *gateway = gateway_of(dp);
	struct layout *layout = &gateway->layout;

	if (!judge(gateway, layout_parse(layout, dp->parameters.data, dp->parameters.len, data, len)))
		return false;
	gateway->serial++;
	gateway->control = 0;
	dp->inputs = (struct dp_bytes){ .len = layout->input_size };
	dp->outputs.len = layout->output_size;
	return true;
}

static void on_outputs(struct dp_slave *dp, const uint8_t *data)
{
	struct gateway *gateway = gateway_of(dp);

	if (!data) {
		gateway->orders = (struct orders){ .safe = true };
		return;
	}
	gateway->orders.outputs = true;
	gateway->orders.actions |= control_actions(gateway->control, data[0]);
	gateway->control = data[0];
}

void gateway_init(struct gateway *gateway, uint8_t address, uint16_t ident)
{
	static const struct dp_ops ops = { on_parameters, on_configuration, on_outputs };
	struct dp_bytes *configuration = &gateway->dp.configuration;

	memset(gateway, 0, sizeof(*gateway));
	dp_init(&gateway->dp, &ops, address, ident);
	/* Until a master configures it, Get_Cfg shows the modules that are always there. */
	for (const struct module *module = modules; module->class == MODULE_FIXED; module++)
		configuration->len += module_identifier(module, module->min,
							configuration->data + configuration->len);
}

void gateway_conclude(struct gateway *gateway, struct verdict verdict)
{
	if (judge(gateway, verdict))
		dp_confirm(&gateway->dp);
	else
		dp_refuse(&gateway->dp);
}

void gateway_set_health(struct gateway *gateway, struct health health)
{
	gateway->health = health;
	diagnose(gateway);
}
