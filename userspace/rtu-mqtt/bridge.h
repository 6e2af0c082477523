/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The bridge publishes state, not events: publish.c walks over the slaves and
 * points, and sends whatever differs from what the broker was last told.
 */
#ifndef BRIDGE_H
#define BRIDGE_H

#include "broker.h"
#include "plant.h"
#include "writer.h"

#define GATEWAY_NAME_SIZE	65

/* A point that the key "points" selects, or (without one) a slave. */
struct item {
	const struct plant_slave *slave;
	const struct rtu_point *point;
	bool announced;		/* to Home Assistant */
	/* What was last published: */
	uint64_t sent_ns;	/* 0 if nothing, on this connection */
	double number;
	char *text;		/* of a good value, or a slave's problem */
	uint8_t condition;	/* the quality, or a slave's state */
	uint8_t alarm;
};

struct bridge {
	const struct rtu_section *section;
	char name[GATEWAY_NAME_SIZE];
	char *topic, *client_id, *status_topic, *command_topics;
	struct plant plant;
	struct broker broker;
	struct writer writer;

	struct item *items;
	size_t item_count;
	size_t cursor;		/* item_count between two walks */
	struct event *tick;
	double deadband, deadband_share;
	uint64_t refresh_ns;
	bool retain, writes, discovery;
};

/* topic.c. The caller frees the texts. */
char *text_of(const char *format, ...) __attribute__((format(printf, 1, 2)));
char *topic_of_slave(const struct bridge *bridge, const struct plant_slave *slave);
/* @suffix is "", "/set" or "/result". */
char *topic_of_point(const struct bridge *bridge, const struct rtu_point *point,
		     const char *suffix);
/* Publishes @payload, and frees both. */
void topic_publish(struct bridge *bridge, char *topic, struct json_object *payload, bool retain);

/* publish.c. publish_start() fails as librtu does; call publish_stop() either way. */
int publish_start(struct bridge *bridge, struct event_base *base);
void publish_stop(struct bridge *bridge);
bool publish_selects(const struct bridge *bridge, const struct rtu_point *point);
void publish_everything(void *bridge);
void publish_more(void *bridge);

/* discovery.c */
void discovery_announce(struct bridge *bridge, const struct item *item);

/* command.c */
void command_received(void *bridge, const struct mosquitto_message *message);

#endif
