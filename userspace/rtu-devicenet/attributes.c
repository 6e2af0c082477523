// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "attributes.h"

#define DEVICENET_REVISION	2
#define IDENTITY_OWNED		0x0001
#define IDENTITY_STANDBY	2
#define IDENTITY_OPERATIONAL	3
#define NO_CAN_ID		0xffff

/* These return true, as a getter that has found its attribute does. */
static bool put_bytes(const struct call *call, const void *data, size_t len)
{
	memcpy(call->response->data + call->response->len, data, len);
	call->response->len += len;
	return true;
}

static bool put(const struct call *call, uint32_t value, size_t len)
{
	return put_bytes(call, (uint8_t[]){ value, value >> 8, value >> 16, value >> 24 }, len);
}

static bool get_identity(const struct call *call, uint8_t attribute)
{
	const struct dn_identity *id = &call->dn->identity;

	switch (attribute) {
	case 1:
		return put(call, id->vendor, 2);
	case 2:
		return put(call, DN_DEVICE_TYPE, 2);
	case 3:
		return put(call, id->product, 2);
	case 4:
		return put(call, id->major | id->minor << 8, 2);
	case 5:
		return put(call, call->dn->allocated ? IDENTITY_OWNED : 0, 2);
	case 6:
		return put(call, id->serial, 4);
	case 7:
		return put(call, strlen(id->name), 1) && put_bytes(call, id->name, strlen(id->name));
	case 8:
		return put(call, call->dn->standby ? IDENTITY_STANDBY : IDENTITY_OPERATIONAL, 1);
	}
	return false;
}

static bool get_devicenet(const struct call *call, uint8_t attribute)
{
	const struct dn_slave *dn = call->dn;

	if (!call->instance)
		return attribute == 1 && put(call, DEVICENET_REVISION, 2);
	switch (attribute) {
	case 1:
		return put(call, dn->settings.mac, 1);
	case 2:
		return put(call, dn->rate, 1);
	case 3:
		return put(call, dn->settings.restart, 1);
	case 4:
		return put(call, dn->bus_offs, 1);
	case 5:
		return put(call, dn->allocated | dn->master << 8, 2);
	case 6:
		/* Whether the address switch has changed; there is none. */
		return put(call, false, 1);
	}
	return false;
}

int assembly_place(enum dn_direction direction, uint8_t instance)
{
	int place = instance - dn_assemblies[direction].first;

	return place >= 0 && place < dn_assemblies[direction].count ? place : -1;
}

static bool get_assembly(const struct call *call, uint8_t attribute)
{
	enum dn_direction direction = assembly_place(DN_INPUT, call->instance) < 0;
	size_t size = dn_assemblies[direction].sizes[assembly_place(direction, call->instance)];

	if (attribute == 3)
		return put_bytes(call, direction == DN_INPUT ? call->dn->inputs : call->dn->outputs,
				 size);
	return attribute == 4 && put(call, size, 2);
}

/* What a connection's place in the predefined set says of it. */
struct traits {
	uint8_t transport, characteristics;
	struct {
		uint16_t id, size;
		uint8_t path_len, path[PATH_LEN];
	} way[DN_DIRECTIONS];
};

static void carry_assembly(struct traits *traits, const struct dn_connection *connection,
			   enum dn_direction direction)
{
	const uint8_t path[] = ASSEMBLY_PATH(dn_assemblies[direction].first +
					     connection->assembly[direction]);

	traits->way[direction].size = assembly_size(connection, direction);
	traits->way[direction].path_len = sizeof(path);
	memcpy(traits->way[direction].path, path, sizeof(path));
}

static struct traits traits_of(const struct dn_slave *dn, enum dn_instance instance)
{
	const struct dn_connection *connection = &dn->connections[instance];
	bool acks = !(dn->allocated & CHOICE_NO_ACKS), polled = dn->allocated & CHOICE_POLL;
	struct traits traits = { 0x83, 0x21, {
		{ .id = group_2(dn, MSG_RESPONSE), .size = DN_BODY_MAX },
		{ .id = group_2(dn, MSG_REQUEST), .size = DN_BODY_MAX },
	} };

	if (instance == DN_POLL) {
		traits = (struct traits){ polled || acks ? 0x82 : 0x80, 0x01, {
			{ .id = polled || acks ? group_1(dn, MSG_POLL_RESPONSE) : NO_CAN_ID },
			{ .id = group_2(dn, MSG_OUTPUTS) },
		} };
		carry_assembly(&traits, connection, DN_OUTPUT);
	} else if (instance == DN_CHANGE) {
		traits = (struct traits){
			(dn->allocated & CHOICE_COS ? 0x10 : 0) | (acks ? 0x02 : 0),
			acks ? 0x01 : 0x0f, {
				{ .id = group_1(dn, MSG_CHANGE) },
				{ acks ? group_2(dn, MSG_ACK) : NO_CAN_ID, 0,
				  acks ? 4 : 0, { 0x20, CLASS_ACK_HANDLER, 0x24, 1 } },
			}
		};
	}
	if (instance == DN_CHANGE || (instance == DN_POLL && polled))
		carry_assembly(&traits, connection, DN_INPUT);
	return traits;
}

static bool get_connection(const struct call *call, uint8_t attribute)
{
	const struct dn_connection *connection = &call->dn->connections[call->instance];
	struct traits traits = traits_of(call->dn, call->instance);

	switch (attribute) {
	case 1:
		return put(call, connection->state, 1);
	case 2:
		return put(call, call->instance != DN_EXPLICIT, 1);
	case 3:
		return put(call, traits.transport, 1);
	case 4 ... 5:
		return put(call, traits.way[attribute - 4].id, 2);
	case 6:
		return put(call, traits.characteristics, 1);
	case 7 ... 8:
		return put(call, traits.way[attribute - 7].size, 2);
	case 9:
		return put(call, connection->rate_ms, 2);
	case 12:
		return put(call, connection->action, 1);
	case 13:
	case 15:
		return put(call, traits.way[attribute == 15].path_len, 2);
	case 14:
	case 16:
		return put_bytes(call, traits.way[attribute == 16].path,
				 traits.way[attribute == 16].path_len);
	case 17:
		return put(call, connection->inhibit_ms, 2);
	}
	return false;
}

static bool get_ack_handler(const struct call *call, uint8_t attribute)
{
	switch (attribute) {
	case 1:
		return put(call, call->dn->ack_ms, 2);
	case 2:
		return put(call, call->dn->ack_retries, 1);
	case 3:
		return put(call, DN_CHANGE, 2);
	}
	return false;
}

static bool get_gateway(const struct call *call, uint8_t attribute)
{
	switch (attribute) {
	case DN_GATEWAY_STATUS:
		return put(call, call->dn->inputs[0], 1);
	case DN_GATEWAY_INPUTS ... DN_GATEWAY_OUTPUTS:
		return put(call, call->dn->settings.assembly[attribute - DN_GATEWAY_INPUTS], 1);
	case DN_GATEWAY_ENABLE:
		return put(call, call->dn->enabled, 1);
	}
	return false;
}

static bool (*const getters[UINT8_MAX + 1])(const struct call *call, uint8_t attribute) = {
	[CLASS_IDENTITY] = get_identity,
	[CLASS_DEVICENET] = get_devicenet,
	[CLASS_ASSEMBLY] = get_assembly,
	[CLASS_CONNECTION] = get_connection,
	[CLASS_ACK_HANDLER] = get_ack_handler,
	[DN_CLASS_GATEWAY] = get_gateway,
};

bool attributes_have_object(const struct dn_slave *dn, uint8_t class, uint8_t instance)
{
	if (!getters[class] && class != CLASS_ROUTER)
		return false;
	if (instance && class == CLASS_ASSEMBLY)
		return assembly_place(DN_INPUT, instance) >= 0 ||
		       assembly_place(DN_OUTPUT, instance) >= 0;
	if (instance && class == CLASS_CONNECTION)
		return instance < DN_INSTANCES && dn->connections[instance].state != DN_NONEXISTENT;
	return instance <= 1;
}

bool attribute_get(const struct call *call, uint8_t attribute)
{
	return getters[call->class] && (call->instance || call->class == CLASS_DEVICENET) &&
	       getters[call->class](call, attribute);
}
