// SPDX-License-Identifier: GPL-2.0
#include "protocol.h"

#define CHECK_LEN	7
#define CHECK_RESPONSE	0x80
#define CHECKS		2
#define CHECK_NS	NS_PER_S
#define RESTART_NS	NS_PER_S
#define ACK_MS		16
#define ACK_RETRIES	1

const struct dn_assemblies dn_assemblies[DN_DIRECTIONS] = {
	[DN_INPUT] = { 116, 7, { 8, 16, 32, 64, 96, 128, 160 } },
	[DN_OUTPUT] = { 128, 6, { 8, 16, 32, 64, 96, 112 } },
};

static void send_check(struct dn_slave *dn, uint8_t flag)
{
	const struct dn_identity *id = &dn->identity;
	const uint8_t data[CHECK_LEN] = {
		flag, id->vendor, id->vendor >> 8,
		id->serial, id->serial >> 8, id->serial >> 16, id->serial >> 24,
	};

	dn->ops->send(dn, group_2(dn, MSG_CHECK), data, sizeof(data));
}

static void leave(struct dn_slave *dn, enum dn_access access)
{
	dn_disconnect(dn);
	dn->timed_out = false;
	dn->access = access;
	dn->access_ns = 0;
}

/* A request that no node has acknowledged was heard by nobody, and proves nothing. */
static void step_check(struct dn_slave *dn, uint64_t now_ns)
{
	if (!dn->check_sent)
		dn->checks = 0;
	if (dn->checks == CHECKS) {
		dn->access = DN_ONLINE;
		dn->access_ns = 0;
		return;
	}
	dn->checks++;
	dn->check_sent = false;
	dn->access_ns = now_ns + CHECK_NS;
	send_check(dn, 0);
}

void dn_init(struct dn_slave *dn)
{
	dn->settings = dn->defaults;
	dn->master = DN_NOBODY;
	dn->ack_ms = ACK_MS;
	dn->ack_retries = ACK_RETRIES;
}

void dn_start(struct dn_slave *dn, uint64_t now_ns)
{
	leave(dn, DN_CHECKING);
	dn->check_sent = false;
	step_check(dn, now_ns);
}

void dn_stop(struct dn_slave *dn)
{
	leave(dn, DN_OFFLINE);
}

void dn_bus_off(struct dn_slave *dn, uint64_t now_ns)
{
	if (dn->access == DN_DUPLICATE || dn->access == DN_BUS_OFF)
		return;
	leave(dn, DN_BUS_OFF);
	dn->bus_offs += dn->bus_offs < UINT8_MAX;
	if (dn->settings.restart)
		dn->access_ns = now_ns + RESTART_NS;
}

void dn_restarted(struct dn_slave *dn, uint64_t now_ns)
{
	if (dn->access == DN_BUS_OFF)
		dn_start(dn, now_ns);
}

void dn_sent(struct dn_slave *dn, unsigned int id, uint64_t now_ns)
{
	if (dn->access == DN_CHECKING && id == group_2(dn, MSG_CHECK)) {
		dn->check_sent = true;
		dn->access_ns = now_ns + CHECK_NS;
	}
}

static void receive_check(struct dn_slave *dn, const uint8_t *data, size_t len)
{
	if (len != CHECK_LEN)
		return;
	if (dn->access == DN_CHECKING || (data[0] & CHECK_RESPONSE))
		leave(dn, DN_DUPLICATE);
	else
		send_check(dn, CHECK_RESPONSE);
}

void dn_receive(struct dn_slave *dn, unsigned int id, const uint8_t *data, size_t len,
		uint64_t now_ns)
{
	unsigned int message = id - DN_GROUP_2(dn->settings.mac);

	if (len > DN_FRAME_MAX ||
	    !(dn->access == DN_ONLINE || (dn->access == DN_CHECKING && message == MSG_CHECK)))
		return;
	/* What has waited in a queue must not revive a connection that ran out meanwhile. */
	connection_tick(dn, now_ns);

	switch (message) {
	case MSG_ACK:
		io_acknowledged(dn, now_ns);
		break;
	case MSG_REQUEST:
		explicit_receive(dn, data, len, now_ns);
		break;
	case MSG_OUTPUTS:
		io_receive(dn, data, len, now_ns);
		break;
	case MSG_UNCONNECTED:
		explicit_unconnected(dn, data, len, now_ns);
		break;
	case MSG_CHECK:
		receive_check(dn, data, len);
		break;
	}

	if (dn->resetting) {
		dn->resetting = false;
		dn->settings.mac = dn->next_mac;
		dn_start(dn, now_ns);
	}
}

uint64_t dn_tick(struct dn_slave *dn, uint64_t now_ns)
{
	uint64_t next_ns;

	if (due(dn->access_ns, now_ns) && dn->access == DN_CHECKING) {
		step_check(dn, now_ns);
	} else if (due(dn->access_ns, now_ns)) {
		dn->access_ns = now_ns + RESTART_NS;
		dn->ops->restart(dn);
	}
	next_ns = sooner(dn->access_ns, connection_tick(dn, now_ns));
	next_ns = sooner(next_ns, explicit_tick(dn, now_ns));
	return sooner(next_ns, io_tick(dn, now_ns));
}

enum dn_light dn_module_light(const struct dn_slave *dn)
{
	if (dn->standby)
		return DN_FLASHING_GREEN;
	return dn->inputs[0] ? DN_FLASHING_RED : DN_GREEN;
}

enum dn_light dn_network_light(const struct dn_slave *dn)
{
	switch (dn->access) {
	case DN_ONLINE:
		if (dn->timed_out)
			return DN_FLASHING_RED;
		return dn->allocated ? DN_GREEN : DN_FLASHING_GREEN;
	case DN_DUPLICATE:
	case DN_BUS_OFF:
		return DN_RED;
	default:
		return DN_DARK;
	}
}
