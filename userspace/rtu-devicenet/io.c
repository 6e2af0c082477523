// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "protocol.h"

#define FRAGMENT_DATA	(DN_FRAME_MAX - 1)

static void produce(struct dn_slave *dn, unsigned int message, const uint8_t *data, size_t size)
{
	if (size <= DN_FRAME_MAX)
		return dn->ops->send(dn, group_1(dn, message), data, size);

	for (size_t at = 0; at < size; at += FRAGMENT_DATA) {
		bool last = size - at <= FRAGMENT_DATA;
		size_t len = last ? size - at : FRAGMENT_DATA;
		uint8_t frame[DN_FRAME_MAX];

		frame[0] = (last ? FRAGMENT_LAST : at ? FRAGMENT_MIDDLE : FRAGMENT_FIRST) |
			   at / FRAGMENT_DATA;
		memcpy(frame + 1, data + at, len);
		dn->ops->send(dn, group_1(dn, message), frame, 1 + len);
	}
}

void io_make_safe(struct dn_slave *dn)
{
	dn->command.active = false;
	if (!dn->running)
		return;
	dn->running = false;
	memset(dn->outputs, 0, sizeof(dn->outputs));
	dn->ops->outputs(dn, NULL, 0);
}

/* No data at all means that the master is idle. */
static void consume(struct dn_slave *dn, const uint8_t *data, size_t len, uint64_t now_ns)
{
	const struct dn_connection *connection = &dn->connections[DN_POLL];

	dn->wrong_size = len == assembly_size(connection, DN_OUTPUT) ? 0 : len;
	if (dn->wrong_size)
		return;
	connection_feed(dn, DN_POLL, now_ns);

	if (dn->allocated & CHOICE_POLL)
		produce(dn, MSG_POLL_RESPONSE, dn->inputs, assembly_size(connection, DN_INPUT));
	else if (!(dn->allocated & CHOICE_NO_ACKS))
		produce(dn, MSG_POLL_RESPONSE, dn->inputs, 0);

	if (!len)
		return io_make_safe(dn);
	memcpy(dn->outputs, data, len);
	dn->running = true;
	dn->ops->outputs(dn, dn->outputs, len);
}

static void reassemble(struct dn_slave *dn, const uint8_t *data, size_t len, uint64_t now_ns)
{
	uint8_t type = data[0] & FRAGMENT_TYPE, count = data[0] & FRAGMENT_COUNT;
	struct dn_message *command = &dn->command;

	if (data[0] == FRAGMENT_FIRST) {
		command->active = true;
		command->len = 0;
	} else if ((type != FRAGMENT_MIDDLE && type != FRAGMENT_LAST) ||
		   count != ((command->count + 1) & FRAGMENT_COUNT)) {
		command->active = false;
	}
	if (!command->active || command->len + len - 1 > sizeof(command->data)) {
		command->active = false;
		return;
	}
	memcpy(command->data + command->len, data + 1, len - 1);
	command->len += len - 1;
	command->count = count;
	if (type == FRAGMENT_LAST) {
		command->active = false;
		consume(dn, command->data, command->len, now_ns);
	}
}

void io_receive(struct dn_slave *dn, const uint8_t *data, size_t len, uint64_t now_ns)
{
	const struct dn_connection *connection = &dn->connections[DN_POLL];

	if (connection->state != DN_ESTABLISHED)
		return;
	if (!len || assembly_size(connection, DN_OUTPUT) <= DN_FRAME_MAX) {
		consume(dn, data, len, now_ns);
	} else if (data[0] == FRAGMENT_ONLY) {
		dn->command.active = false;
		consume(dn, data + 1, len - 1, now_ns);
	} else {
		reassemble(dn, data, len, now_ns);
	}
}

void io_acknowledged(struct dn_slave *dn, uint64_t now_ns)
{
	if (dn->connections[DN_CHANGE].state != DN_ESTABLISHED)
		return;
	dn->produced.ack_ns = 0;
	connection_feed(dn, DN_CHANGE, now_ns);
}

static void send_change(struct dn_slave *dn, size_t size, uint64_t now_ns)
{
	produce(dn, MSG_CHANGE, dn->produced.data, size);
	dn->produced.ack_ns = dn->allocated & CHOICE_NO_ACKS ? 0 : now_ns + dn->ack_ms * NS_PER_MS;
}

/* A cycle keeps its phase, unless it has fallen behind. */
static uint64_t next_heartbeat(const struct dn_slave *dn, uint64_t now_ns)
{
	uint64_t period_ns = dn->connections[DN_CHANGE].rate_ms * NS_PER_MS;
	uint64_t last_ns = dn->produced.heartbeat_ns;

	if (!period_ns)
		return 0;
	if (dn->produced.started && due(last_ns, now_ns) && last_ns + period_ns > now_ns)
		return last_ns + period_ns;
	return now_ns + period_ns;
}

uint64_t io_tick(struct dn_slave *dn, uint64_t now_ns)
{
	const struct dn_connection *connection = &dn->connections[DN_CHANGE];
	size_t size = assembly_size(connection, DN_INPUT);
	bool changed;

	if (connection->state != DN_ESTABLISHED)
		return 0;
	changed = (dn->allocated & CHOICE_COS) && memcmp(dn->produced.data, dn->inputs, size);

	if (!dn->produced.started || due(dn->produced.heartbeat_ns, now_ns) ||
	    (changed && now_ns >= dn->produced.inhibit_ns)) {
		if (changed || !dn->produced.started)
			dn->produced.inhibit_ns = now_ns + connection->inhibit_ms * NS_PER_MS;
		memcpy(dn->produced.data, dn->inputs, size);
		dn->produced.heartbeat_ns = next_heartbeat(dn, now_ns);
		dn->produced.retries = dn->ack_retries;
		dn->produced.started = true;
		changed = false;
		send_change(dn, size, now_ns);
	} else if (due(dn->produced.ack_ns, now_ns)) {
		dn->produced.ack_ns = 0;
		if (dn->produced.retries) {
			dn->produced.retries--;
			send_change(dn, size, now_ns);
		}
	}
	return sooner(sooner(dn->produced.heartbeat_ns, dn->produced.ack_ns),
		      changed ? dn->produced.inhibit_ns : 0);
}
