/* SPDX-License-Identifier: GPL-2.0 */
/* The slave's classes, and their attributes. */
#ifndef DEVICENET_ATTRIBUTES_H
#define DEVICENET_ATTRIBUTES_H

#include "protocol.h"

enum class_id {
	CLASS_IDENTITY = 1,
	CLASS_ROUTER,
	CLASS_DEVICENET,
	CLASS_ASSEMBLY,
	CLASS_CONNECTION,
	CLASS_ACK_HANDLER = 0x2b,
};

#define IDENTITY_ATTRIBUTES	7	/* that Get_Attributes_All gives */

#define PATH_LEN		6
#define PATH_INSTANCE		3
#define ASSEMBLY_PATH(instance)	{ 0x20, CLASS_ASSEMBLY, 0x24, instance, 0x30, 3 }

/* A request for an object that exists. */
struct call {
	struct dn_slave *dn;
	uint8_t class, instance;
	const uint8_t *data;	/* what follows the path */
	size_t len;
	struct dn_message *response;
	uint64_t now_ns;
};

static inline enum status call_needs(const struct call *call, size_t len)
{
	return call->len < len ? STATUS_TOO_LITTLE : call->len > len ? STATUS_TOO_MUCH : STATUS_OK;
}

/* The place of an instance among the assemblies of @direction, or -1. */
int assembly_place(enum dn_direction direction, uint8_t instance);

bool attributes_have_object(const struct dn_slave *dn, uint8_t class, uint8_t instance);

/* Append its value to the response; false if there is no such attribute. */
bool attribute_get(const struct call *call, uint8_t attribute);

/* The call's data is the value. */
enum status attribute_set(const struct call *call, uint8_t attribute);

#endif
