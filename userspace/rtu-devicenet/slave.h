/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A Group 2 only DeviceNet slave. It does no I/O and takes time as an argument.
 *
 *   slave.c       network access, and what comes in
 *   connection.c  the predefined connections: allocation, release, timeouts
 *   io.c          poll, change of state and cyclic data
 *   explicit.c    the transport of explicit messages
 *   objects.c     their services
 *   attributes.c  what those get, and setters.c what they set
 */
#ifndef DEVICENET_SLAVE_H
#define DEVICENET_SLAVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DN_MAC_MAX		63
#define DN_NOBODY		0xff
#define DN_FRAME_MAX		8
#define DN_INPUT_MAX		160
#define DN_OUTPUT_MAX		112
#define DN_BODY_MAX		(DN_INPUT_MAX + 8)	/* of an explicit message */
#define DN_DEVICE_TYPE		12			/* communications adapter */

/* Every frame for the slave has this identifier, but for the lowest three bits. */
#define DN_GROUP_2(mac)		(0x400 | (mac) << 3)
#define DN_GROUP_2_MASK		0x7f8

enum dn_direction { DN_INPUT, DN_OUTPUT, DN_DIRECTIONS };

/* The assemblies of one direction have consecutive instances, one for each size. */
struct dn_assemblies {
	uint8_t first, count;
	uint8_t sizes[7];
};

extern const struct dn_assemblies dn_assemblies[DN_DIRECTIONS];

/* The gateway's own object and its attributes. */
#define DN_CLASS_GATEWAY	0xa2
enum { DN_GATEWAY_STATUS = 0x64, DN_GATEWAY_INPUTS, DN_GATEWAY_OUTPUTS, DN_GATEWAY_ENABLE };

struct dn_identity {
	uint16_t vendor, product;
	uint8_t major, minor;
	uint32_t serial;
	const char *name;	/* at most 32 characters */
};

/* What a master may change, and a reset to factory defaults puts back. */
struct dn_settings {
	uint8_t mac;
	bool restart;				/* after bus-off: the attribute BOI */
	uint8_t assembly[DN_DIRECTIONS];	/* counted from the first */
};

enum dn_access {
	DN_OFFLINE,		/* the interface is down */
	DN_CHECKING,
	DN_ONLINE,
	DN_DUPLICATE,
	DN_BUS_OFF,
};

enum dn_state {
	DN_NONEXISTENT = 0,
	DN_CONFIGURING = 1,
	DN_ESTABLISHED = 3,
	DN_TIMED_OUT = 4,
	DN_DEFERRED = 5,
};

/* Instances of the connection object. DN_POLL also takes the outputs of DN_CHANGE. */
enum dn_instance { DN_EXPLICIT = 1, DN_POLL = 2, DN_CHANGE = 4, DN_INSTANCES };

struct dn_connection {
	enum dn_state state;
	uint8_t action;				/* on a timeout */
	uint8_t assembly[DN_DIRECTIONS];
	uint16_t rate_ms;			/* the expected packet rate */
	uint16_t inhibit_ms;
	uint64_t deadline_ns;			/* 0: not watched */
};

/* A message in the making, or on its way out. */
struct dn_message {
	uint8_t data[DN_BODY_MAX];
	size_t len;
	uint8_t count;		/* of the last fragment */
	bool active;
};

struct dn_slave;

/* None of these may block, or call back. */
struct dn_ops {
	void (*send)(struct dn_slave *dn, unsigned int id, const uint8_t *data, size_t len);
	/* A whole output image, or NULL when the outputs must go to their safe state. */
	void (*outputs)(struct dn_slave *dn, const uint8_t *data, size_t len);
	/* Allow or block Modbus writes; returns whether that worked. */
	bool (*enable)(struct dn_slave *dn, bool on);
	/* Bring the controller out of bus-off. dn_restarted() tells of success. */
	void (*restart)(struct dn_slave *dn);
};

struct dn_slave {
	/* Set these, and the rest to zero, before dn_init(). */
	const struct dn_ops *ops;
	void *arg;
	struct dn_identity identity;
	struct dn_settings defaults;

	/* The application keeps these fresh, and calls dn_tick() when inputs change. */
	uint8_t inputs[DN_INPUT_MAX];	/* the first is the number of the failing command */
	uint8_t rate;			/* 0, 1, 2: 125, 250, 500 kbit/s */
	bool enabled;			/* Modbus writes */
	bool standby;			/* there is no bus to serve */

	struct dn_settings settings;
	enum dn_access access;
	unsigned int checks;		/* requests of the MAC ID check so far */
	bool check_sent;		/* the last of them has reached the wire */
	uint64_t access_ns;		/* the next step of that check, or of a restart */
	uint8_t bus_offs;
	bool resetting;			/* once the response is out */
	uint8_t next_mac;

	uint8_t allocated, master;
	struct dn_connection connections[DN_INSTANCES];
	bool timed_out;			/* an I/O connection has, and none was allocated since */

	struct dn_message request, response;
	struct {
		uint8_t header;
		size_t offset;		/* of the fragment that awaits its acknowledgement */
		bool repeated;
		uint64_t deadline_ns;
	} transfer;

	struct dn_message command;	/* outputs that come in fragments */
	uint8_t outputs[DN_OUTPUT_MAX];
	bool running;			/* those are valid */
	size_t wrong_size;		/* of the last outputs, if they were refused; or 0 */

	struct {
		uint8_t data[DN_INPUT_MAX];
		bool started;
		unsigned int retries;
		uint64_t heartbeat_ns, inhibit_ns, ack_ns;
	} produced;
	uint16_t ack_ms;
	uint8_t ack_retries;
};

void dn_init(struct dn_slave *dn);

/* The interface is up: check the MAC ID and go online. */
void dn_start(struct dn_slave *dn, uint64_t now_ns);
/* It is down. */
void dn_stop(struct dn_slave *dn);
void dn_bus_off(struct dn_slave *dn, uint64_t now_ns);
void dn_restarted(struct dn_slave *dn, uint64_t now_ns);

/* A classic data frame with an 11-bit identifier, from another node. */
void dn_receive(struct dn_slave *dn, unsigned int id, const uint8_t *data, size_t len,
		uint64_t now_ns);
/* One of our own has reached the wire. */
void dn_sent(struct dn_slave *dn, unsigned int id, uint64_t now_ns);

/* Do what is due, and return when to call again; 0 is never. */
uint64_t dn_tick(struct dn_slave *dn, uint64_t now_ns);

/* Drop every connection, so that the master starts over. */
void dn_disconnect(struct dn_slave *dn);

/* Until when the master counts as present; 0 if it has set no timeout. */
uint64_t dn_outputs_deadline(const struct dn_slave *dn);

enum dn_light { DN_DARK, DN_FLASHING_GREEN, DN_GREEN, DN_FLASHING_RED, DN_RED };

enum dn_light dn_module_light(const struct dn_slave *dn);
enum dn_light dn_network_light(const struct dn_slave *dn);

#endif
