/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeps a connection to the broker. Nothing outlives a connection, neither what
 * we published nor what was meant for us, so an outage costs no memory and no
 * command arrives late.
 */
#ifndef BROKER_H
#define BROKER_H

#include <event2/event.h>
#include <mosquitto.h>
#include <rtu/rtu.h>

struct broker {
	/* Set these, and the rest to zero, before broker_start(). */
	const struct rtu_section *section;
	const char *client_id;
	const char *status_topic;	/* says "online", or by our will "offline" */
	const char *subscription;	/* optional */
	void (*connected)(void *arg);
	void (*has_room)(void *arg);	/* broker_room() may have become true */
	void (*received)(void *arg, const struct mosquitto_message *message);
	void *arg;

	char host[RTU_HOST_SIZE];
	uint16_t port;
	struct mosquitto *client;	/* NULL between two attempts */
	struct event *timer, *readable, *writable;
	bool online;
	unsigned int in_flight;
	unsigned int backoff_ms;
	uint64_t since_ns;		/* of this attempt */
	char problem[256], logged[256];
};

/* Fails as librtu does, for settings that cannot work; call broker_stop() either way. */
int broker_start(struct broker *broker, struct event_base *base);
void broker_stop(struct broker *broker);

/* Whether the broker is there and keeps up. Values should wait until it does. */
bool broker_room(const struct broker *broker);

/* Drops the message if the broker is away or far behind. */
void broker_publish(struct broker *broker, const char *topic, const char *payload, bool retain);

#endif
