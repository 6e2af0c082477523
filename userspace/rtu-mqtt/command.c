// SPDX-License-Identifier: GPL-2.0
/* A message on TOPIC/points/SLAVE/POINT/set asks for a write; .../result gets the answer. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "bridge.h"
#include "clock.h"
#include "daemon.h"
#include "log.h"

#define PAYLOAD_MAX	2048

struct command {
	struct bridge *bridge;
	char *topic;			/* of the answer */
	struct json_object *answer;
	struct json_object *request;	/* if it came as JSON */
};

static void answer(void *arg, enum write_result result, const char *error)
{
	struct command *command = arg;

	writer_add_result(command->answer, result, error);
	json_add_time(command->answer, "time", clock_now_ns());
	topic_publish(command->bridge, command->topic, command->answer, false);
	json_object_put(command->request);
	free(command);
}

/* Returns the value, or NULL with a message. */
static const char *parse(struct command *command, const struct mosquitto_message *message)
{
	char *payload = message->payload;	/* the library ends it with a NUL */
	size_t len = message->payloadlen;
	struct json_object *id;

	if (len && len <= PAYLOAD_MAX && payload[0] == '{') {
		command->request = writer_parse(payload, len);
		if (json_object_object_get_ex(command->request, "id", &id))
			json_object_object_add(command->answer, "id", json_object_get(id));
		return command->request ? writer_member(command->request, "value") : NULL;
	}

	while (len && (payload[len - 1] == '\n' || payload[len - 1] == '\r'))
		payload[--len] = '\0';
	if (len && len <= PAYLOAD_MAX && !mosquitto_validate_utf8(payload, len))
		return payload;
	rtu_fail(EINVAL, "the message must be a value of 1 to %d bytes in UTF-8", PAYLOAD_MAX);
	return NULL;
}

/* @levels is "SLAVE/POINT", which this changes. */
static const struct rtu_point *find_point(const struct bridge *bridge, char *levels)
{
	const struct rtu_point *point;
	char *slash = strchr(levels, '/');

	*slash = '.';
	point = rtu_points_find(bridge->plant.points, levels);
	if (!point || publish_selects(bridge, point))
		return point;
	rtu_fail(ENOENT, "%s is not among the 'points' of [mqtt]", levels);
	return NULL;
}

static void carry_out(struct command *command, const struct mosquitto_message *message,
		      char *levels)
{
	struct bridge *bridge = command->bridge;
	const char *text = parse(command, message);
	const struct rtu_point *point = text ? find_point(bridge, levels) : NULL;

	json_add_string(command->answer, "value", text);
	if (message->retain) {
		log_limited("%s: ignored, because it is retained; publish it without that flag",
			    message->topic);
		answer(command, WRITE_FORBIDDEN, "a retained message never causes a write");
	} else if (!point) {
		answer(command, WRITE_INVALID, rtu_error());
	} else {
		writer_add(&bridge->writer, point, text, "mqtt", answer, command);
	}
}

void command_received(void *arg, const struct mosquitto_message *message)
{
	struct bridge *bridge = arg;
	struct command *command;
	bool ours = false;
	char *stem;

	/* An empty retained message only clears an earlier one. */
	mosquitto_topic_matches_sub(bridge->command_topics, message->topic, &ours);
	if (!ours || (message->retain && !message->payloadlen))
		return;

	stem = daemon_need(strndup(message->topic, strlen(message->topic) - strlen("/set")));
	command = daemon_need(malloc(sizeof(*command)));
	*command = (struct command){
		.bridge = bridge,
		.topic = text_of("%s/result", stem),
		.answer = json_root(),
	};
	carry_out(command, message, stem + strlen(bridge->topic) + strlen("/points/"));
	free(stem);
}
