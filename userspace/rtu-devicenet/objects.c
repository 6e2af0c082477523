// SPDX-License-Identifier: GPL-2.0
#include "attributes.h"

#define ANY_CLASS	0
#define PATH_END	3	/* service, class and instance */
#define BODY_8_8	0	/* a byte each for class and instance */

enum { RESET_POWER, RESET_FACTORY };

static enum status get_all(struct call *call)
{
	for (int attribute = 1; attribute <= IDENTITY_ATTRIBUTES; attribute++)
		attribute_get(call, attribute);
	return call_needs(call, 0);
}

static enum status get_single(struct call *call)
{
	if (call->len && !attribute_get(call, call->data[0]))
		return STATUS_NO_ATTRIBUTE;
	return call_needs(call, 1);
}

static enum status set_single(struct call *call)
{
	if (!call->len)
		return STATUS_TOO_LITTLE;
	call->data++;
	call->len--;
	return attribute_set(call, call->data[-1]);
}

static enum status reset_device(struct call *call)
{
	uint8_t kind = call->len ? call->data[0] : RESET_POWER;
	struct dn_slave *dn = call->dn;

	if (call->len > 1)
		return STATUS_TOO_MUCH;
	if (kind > RESET_FACTORY)
		return STATUS_BAD_PARAMETER;
	dn->next_mac = dn->settings.mac;
	dn->resetting = true;
	if (kind == RESET_FACTORY) {
		/* The response still goes out under the present MAC ID. */
		dn->settings = dn->defaults;
		dn->settings.mac = dn->next_mac;
		dn->next_mac = dn->defaults.mac;
	}
	return STATUS_OK;
}

static enum status reset_connection(struct call *call)
{
	return call_needs(call, 0) ?: connection_reset(call->dn, call->instance, call->now_ns);
}

static enum status allocate(struct call *call)
{
	call->response->data[call->response->len++] = BODY_8_8;
	return call_needs(call, 2) ?:
	       connection_allocate(call->dn, call->data[0], call->data[1], call->now_ns);
}

static enum status release(struct call *call)
{
	return call_needs(call, 1) ?: connection_release(call->dn, call->data[0]);
}

static const struct service {
	uint8_t code, class;
	bool unconnected;	/* may come without a connection */
	enum status (*run)(struct call *call);
} services[] = {
	{ 0x01, CLASS_IDENTITY, false, get_all },
	{ 0x05, CLASS_IDENTITY, false, reset_device },
	{ 0x05, CLASS_CONNECTION, false, reset_connection },
	{ 0x0e, ANY_CLASS, false, get_single },
	{ 0x10, ANY_CLASS, false, set_single },
	{ 0x4b, CLASS_DEVICENET, true, allocate },
	{ 0x4c, CLASS_DEVICENET, true, release },
	{ }
};

static bool may_come_unconnected(uint8_t code)
{
	for (const struct service *service = services; service->run; service++) {
		if (service->code == code && service->unconnected)
			return true;
	}
	return false;
}

enum status objects_serve(struct dn_slave *dn, const uint8_t *body, size_t len, bool connected,
			  struct dn_message *response, uint64_t now_ns)
{
	struct call call;

	if (!connected && !may_come_unconnected(body[0]))
		return STATUS_NOT_UNCONNECTED;
	if (len < PATH_END)
		return STATUS_TOO_LITTLE;
	call = (struct call){
		dn, body[1], body[2], body + PATH_END, len - PATH_END, response, now_ns
	};
	if (!attributes_have_object(dn, call.class, call.instance))
		return STATUS_NO_OBJECT;

	for (const struct service *service = services; service->run; service++) {
		if (service->code == body[0] &&
		    (service->class == ANY_CLASS || (service->class == call.class && call.instance)))
			return service->run(&call);
	}
	return STATUS_NO_SERVICE;
}
