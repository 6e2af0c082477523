/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the slave share. */
#ifndef DEVICENET_PROTOCOL_H
#define DEVICENET_PROTOCOL_H

#include "clock.h"
#include "slave.h"

/* Messages of group 2, */
enum {
	MSG_ACK = 2,
	MSG_RESPONSE,
	MSG_REQUEST,
	MSG_OUTPUTS,
	MSG_UNCONNECTED,
	MSG_CHECK,
};

/* and of group 1. */
#define MSG_CHANGE		13
#define MSG_POLL_RESPONSE	15

#define CHOICE_EXPLICIT		0x01
#define CHOICE_POLL		0x02
#define CHOICE_COS		0x10
#define CHOICE_CYCLIC		0x20
#define CHOICE_NO_ACKS		0x40
#define CHOICE_CHANGE		(CHOICE_COS | CHOICE_CYCLIC)

enum { ACTION_TIME_OUT, ACTION_DELETE, ACTION_RESTART, ACTION_DEFER };

#define FRAGMENT_FIRST		0x00
#define FRAGMENT_MIDDLE		0x40
#define FRAGMENT_LAST		0x80
#define FRAGMENT_ACK		0xc0
#define FRAGMENT_TYPE		0xc0
#define FRAGMENT_COUNT		0x3f
#define FRAGMENT_ONLY		0x3f	/* a whole I/O message */

/* How a service ended: the general code in the high byte, the additional one in the low. */
enum status {
	STATUS_OK = 0,
	STATUS_UNSUPPORTED_CHOICE = 0x0202,
	STATUS_NOT_UNCONNECTED = 0x0203,
	STATUS_UNAVAILABLE = 0x02ff,
	STATUS_NO_SERVICE = 0x08ff,
	STATUS_BAD_CHOICE = 0x0902,
	STATUS_BAD_VALUE = 0x09ff,
	STATUS_ALREADY = 0x0b02,
	STATUS_OWNED = 0x0c01,
	STATUS_WRONG_STATE = 0x0cff,
	STATUS_READ_ONLY = 0x0eff,
	STATUS_TOO_LITTLE = 0x13ff,
	STATUS_NO_ATTRIBUTE = 0x14ff,
	STATUS_TOO_MUCH = 0x15ff,
	STATUS_NO_OBJECT = 0x16ff,
	STATUS_BAD_PARAMETER = 0x20ff,
};

static inline unsigned int group_1(const struct dn_slave *dn, unsigned int message)
{
	return message << 6 | dn->settings.mac;
}

static inline unsigned int group_2(const struct dn_slave *dn, unsigned int message)
{
	return DN_GROUP_2(dn->settings.mac) | message;
}

static inline bool due(uint64_t deadline_ns, uint64_t now_ns)
{
	return deadline_ns && now_ns >= deadline_ns;
}

/* Of two deadlines, where 0 is never. */
static inline uint64_t sooner(uint64_t a_ns, uint64_t b_ns)
{
	return a_ns && (!b_ns || a_ns < b_ns) ? a_ns : b_ns;
}

static inline size_t assembly_size(const struct dn_connection *connection,
				   enum dn_direction direction)
{
	return dn_assemblies[direction].sizes[connection->assembly[direction]];
}

/* Each _tick() returns its next deadline. */

enum status connection_allocate(struct dn_slave *dn, uint8_t choice, uint8_t master,
				uint64_t now_ns);
enum status connection_release(struct dn_slave *dn, uint8_t choice);
enum status connection_set_rate(struct dn_slave *dn, enum dn_instance instance,
				unsigned int rate_ms, uint64_t now_ns);
enum status connection_reset(struct dn_slave *dn, enum dn_instance instance, uint64_t now_ns);
/* It has consumed a message. */
void connection_feed(struct dn_slave *dn, enum dn_instance instance, uint64_t now_ns);
uint64_t connection_tick(struct dn_slave *dn, uint64_t now_ns);

void io_receive(struct dn_slave *dn, const uint8_t *data, size_t len, uint64_t now_ns);
void io_acknowledged(struct dn_slave *dn, uint64_t now_ns);
void io_make_safe(struct dn_slave *dn);
uint64_t io_tick(struct dn_slave *dn, uint64_t now_ns);

void explicit_receive(struct dn_slave *dn, const uint8_t *data, size_t len, uint64_t now_ns);
void explicit_unconnected(struct dn_slave *dn, const uint8_t *data, size_t len, uint64_t now_ns);
uint64_t explicit_tick(struct dn_slave *dn, uint64_t now_ns);

/* Carry out a request, which starts at its service code, and append the response's data. */
enum status objects_serve(struct dn_slave *dn, const uint8_t *body, size_t len, bool connected,
			  struct dn_message *response, uint64_t now_ns);

#endif
