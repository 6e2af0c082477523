// SPDX-License-Identifier: GPL-2.0
/* The attributes that a master may set. */
#include <string.h>

#include "attributes.h"

static struct dn_connection *connection_of(const struct call *call)
{
	return &call->dn->connections[call->instance];
}

static enum status set_devicenet(const struct call *call, uint8_t attribute, unsigned int value)
{
	struct dn_slave *dn = call->dn;

	if (attribute == 1) {
		dn->next_mac = value;
		dn->resetting = value != dn->settings.mac;
	} else if (attribute == 3) {
		dn->settings.restart = value;
	} else {
		dn->bus_offs = 0;
	}
	return STATUS_OK;
}

/* The response carries the rate as it was rounded. */
static enum status set_rate(const struct call *call, uint8_t attribute, unsigned int value)
{
	enum status status = connection_set_rate(call->dn, call->instance, value, call->now_ns);

	attribute_get(call, attribute);
	return status;
}

static enum status set_action(const struct call *call, uint8_t attribute, unsigned int value)
{
	(void)attribute;
	if (call->instance == DN_EXPLICIT ? value != ACTION_DELETE && value != ACTION_DEFER :
					    value == ACTION_DEFER)
		return STATUS_BAD_VALUE;
	connection_of(call)->action = value;
	return STATUS_OK;
}

static enum status set_path(const struct call *call, uint8_t attribute, unsigned int value)
{
	enum dn_direction direction = attribute == 14 ? DN_INPUT : DN_OUTPUT;
	const uint8_t path[] = ASSEMBLY_PATH(call->data[PATH_INSTANCE]);
	int place = assembly_place(direction, path[PATH_INSTANCE]);

	(void)value;
	if (call->instance == DN_EXPLICIT || (call->instance == DN_CHANGE && direction == DN_OUTPUT))
		return STATUS_READ_ONLY;
	if (connection_of(call)->state != DN_CONFIGURING)
		return STATUS_WRONG_STATE;
	if (place < 0 || memcmp(call->data, path, sizeof(path)))
		return STATUS_BAD_VALUE;
	connection_of(call)->assembly[direction] = place;
	return STATUS_OK;
}

static enum status set_inhibit(const struct call *call, uint8_t attribute, unsigned int value)
{
	struct dn_connection *connection = connection_of(call);

	(void)attribute;
	if (call->instance != DN_CHANGE)
		return STATUS_READ_ONLY;
	if (connection->rate_ms && value > connection->rate_ms)
		return STATUS_BAD_VALUE;
	connection->inhibit_ms = value;
	return STATUS_OK;
}

static enum status set_ack_handler(const struct call *call, uint8_t attribute, unsigned int value)
{
	if (attribute == 1)
		call->dn->ack_ms = value;
	else if (attribute == 2)
		call->dn->ack_retries = value;
	return STATUS_OK;
}

/* Connections that carry data keep their size. */
static enum status set_size(const struct call *call, uint8_t attribute, unsigned int value)
{
	enum dn_direction direction = attribute - DN_GATEWAY_INPUTS;
	struct dn_slave *dn = call->dn;

	if (value >= dn_assemblies[direction].count)
		return STATUS_BAD_VALUE;
	dn->settings.assembly[direction] = value;
	for (int instance = 0; instance < DN_INSTANCES; instance++) {
		if (dn->connections[instance].state == DN_CONFIGURING)
			dn->connections[instance].assembly[direction] = value;
	}
	return STATUS_OK;
}

static enum status set_enable(const struct call *call, uint8_t attribute, unsigned int value)
{
	(void)attribute;
	if (!call->dn->ops->enable(call->dn, value))
		return STATUS_UNAVAILABLE;
	call->dn->enabled = value;
	return STATUS_OK;
}

static const struct setter {
	uint8_t class, attribute;
	uint8_t len;
	uint16_t min, max;	/* of the first two bytes */
	enum status (*set)(const struct call *call, uint8_t attribute, unsigned int value);
} setters[] = {
	{ CLASS_DEVICENET, 1, 1, 0, DN_MAC_MAX, set_devicenet },
	{ CLASS_DEVICENET, 3, 1, 0, 1, set_devicenet },
	{ CLASS_DEVICENET, 4, 1, 0, UINT8_MAX, set_devicenet },
	{ CLASS_CONNECTION, 9, 2, 0, UINT16_MAX, set_rate },
	{ CLASS_CONNECTION, 12, 1, 0, ACTION_DEFER, set_action },
	{ CLASS_CONNECTION, 14, PATH_LEN, 0, UINT16_MAX, set_path },
	{ CLASS_CONNECTION, 16, PATH_LEN, 0, UINT16_MAX, set_path },
	{ CLASS_CONNECTION, 17, 2, 0, UINT16_MAX, set_inhibit },
	{ CLASS_ACK_HANDLER, 1, 2, 1, UINT16_MAX, set_ack_handler },
	{ CLASS_ACK_HANDLER, 2, 1, 0, UINT8_MAX, set_ack_handler },
	{ CLASS_ACK_HANDLER, 3, 2, DN_CHANGE, DN_CHANGE, set_ack_handler },
	{ DN_CLASS_GATEWAY, DN_GATEWAY_INPUTS, 1, 0, UINT8_MAX, set_size },
	{ DN_CLASS_GATEWAY, DN_GATEWAY_OUTPUTS, 1, 0, UINT8_MAX, set_size },
	{ DN_CLASS_GATEWAY, DN_GATEWAY_ENABLE, 1, 0, 1, set_enable },
	{ }
};

enum status attribute_set(const struct call *call, uint8_t attribute)
{
	const struct setter *setter = setters;
	unsigned int value;

	while (setter->set && (setter->class != call->class || setter->attribute != attribute))
		setter++;
	if (!setter->set || !call->instance)
		return attribute_get(call, attribute) ? STATUS_READ_ONLY : STATUS_NO_ATTRIBUTE;
	if (call->len != setter->len)
		return call_needs(call, setter->len);

	value = call->data[0] | (call->len > 1 ? call->data[1] << 8 : 0);
	if (value < setter->min || value > setter->max)
		return STATUS_BAD_VALUE;
	return setter->set(call, attribute, value);
}
