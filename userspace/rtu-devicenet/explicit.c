// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "protocol.h"

#define HEADER_FRAGMENTED	0x80
#define SERVICE_RESPONSE	0x80
#define SERVICE_ERROR		0x94
#define FRAGMENT_BODY		(DN_FRAME_MAX - 2)
#define ACK_ACCEPTED		0
#define ACK_TOO_MUCH		1
#define ACK_NS			NS_PER_S

static void send_frame(struct dn_slave *dn, const uint8_t *head, size_t head_len,
		       const uint8_t *body, size_t len)
{
	uint8_t frame[DN_FRAME_MAX];

	memcpy(mempcpy(frame, head, head_len), body, len);
	dn->ops->send(dn, group_2(dn, MSG_RESPONSE), frame, head_len + len);
}

static void send_fragment(struct dn_slave *dn, uint64_t now_ns)
{
	const struct dn_message *response = &dn->response;
	size_t at = dn->transfer.offset, left = response->len - at;
	bool last = left <= FRAGMENT_BODY;
	const uint8_t head[] = {
		dn->transfer.header | HEADER_FRAGMENTED,
		(last ? FRAGMENT_LAST : at ? FRAGMENT_MIDDLE : FRAGMENT_FIRST) | response->count,
	};

	send_frame(dn, head, sizeof(head), response->data + at, last ? left : FRAGMENT_BODY);
	dn->transfer.deadline_ns = now_ns + ACK_NS;
}

static void serve(struct dn_slave *dn, uint8_t header, const uint8_t *body, size_t len,
		  bool connected, uint64_t now_ns)
{
	struct dn_message response = { .len = 1, .active = true };
	enum status status;

	if (!len || (body[0] & SERVICE_RESPONSE))
		return;
	response.data[0] = body[0] | SERVICE_RESPONSE;
	status = objects_serve(dn, body, len, connected, &response, now_ns);
	if (status)
		response = (struct dn_message){ { SERVICE_ERROR, status >> 8, status }, .len = 3 };

	if (response.len < DN_FRAME_MAX)
		return send_frame(dn, &header, 1, response.data, response.len);
	dn->response = response;
	dn->transfer = (typeof(dn->transfer)){ .header = header };
	send_fragment(dn, now_ns);
}

static void receive_ack(struct dn_slave *dn, const uint8_t *data, size_t len, uint64_t now_ns)
{
	struct dn_message *response = &dn->response;

	if (!response->active || len < 3 || (data[1] & FRAGMENT_COUNT) != response->count)
		return;
	dn->transfer.offset += FRAGMENT_BODY;
	dn->transfer.repeated = false;
	response->count++;
	response->active = data[2] == ACK_ACCEPTED && dn->transfer.offset < response->len;
	if (response->active)
		send_fragment(dn, now_ns);
}

static void acknowledge(struct dn_slave *dn, const uint8_t *fragment, uint8_t status)
{
	const uint8_t head[] = { fragment[0], FRAGMENT_ACK | fragment[1] };

	send_frame(dn, head, sizeof(head), &status, 1);
}

static void receive_fragment(struct dn_slave *dn, const uint8_t *data, size_t len, uint64_t now_ns)
{
	uint8_t type = data[1] & FRAGMENT_TYPE, count = data[1] & FRAGMENT_COUNT;
	struct dn_message *request = &dn->request;

	if (data[1] == FRAGMENT_FIRST) {
		*request = (struct dn_message){ .active = true };
		dn->response.active = false;
	} else if (type != FRAGMENT_FIRST && request->len && count == request->count) {
		/* Our acknowledgement was lost, perhaps that of the last fragment. */
		return acknowledge(dn, data, ACK_ACCEPTED);
	} else if (type == FRAGMENT_FIRST || !request->active ||
		   count != ((request->count + 1) & FRAGMENT_COUNT)) {
		*request = (struct dn_message){ };
		return;
	}

	if (request->len + len - 2 > sizeof(request->data)) {
		*request = (struct dn_message){ };
		return acknowledge(dn, data, ACK_TOO_MUCH);
	}
	memcpy(request->data + request->len, data + 2, len - 2);
	request->len += len - 2;
	request->count = count;
	acknowledge(dn, data, ACK_ACCEPTED);
	if (type == FRAGMENT_LAST) {
		request->active = false;
		serve(dn, data[0] & ~HEADER_FRAGMENTED, request->data, request->len, true, now_ns);
	}
}

void explicit_receive(struct dn_slave *dn, const uint8_t *data, size_t len, uint64_t now_ns)
{
	if (dn->connections[DN_EXPLICIT].state == DN_NONEXISTENT || len < 2)
		return;
	connection_feed(dn, DN_EXPLICIT, now_ns);

	if (!(data[0] & HEADER_FRAGMENTED)) {
		dn->request = (struct dn_message){ };
		dn->response.active = false;
		serve(dn, data[0], data + 1, len - 1, true, now_ns);
	} else if ((data[1] & FRAGMENT_TYPE) == FRAGMENT_ACK) {
		receive_ack(dn, data, len, now_ns);
	} else {
		receive_fragment(dn, data, len, now_ns);
	}
}

void explicit_unconnected(struct dn_slave *dn, const uint8_t *data, size_t len, uint64_t now_ns)
{
	if (len && !(data[0] & HEADER_FRAGMENTED))
		serve(dn, data[0], data + 1, len - 1, false, now_ns);
}

uint64_t explicit_tick(struct dn_slave *dn, uint64_t now_ns)
{
	if (dn->response.active && due(dn->transfer.deadline_ns, now_ns)) {
		dn->response.active = !dn->transfer.repeated;
		dn->transfer.repeated = true;
		if (dn->response.active)
			send_fragment(dn, now_ns);
	}
	return dn->response.active ? dn->transfer.deadline_ns : 0;
}
