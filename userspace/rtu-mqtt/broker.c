// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include <mqtt_protocol.h>

#include "broker.h"
#include "clock.h"
#include "credentials.h"
#include "daemon.h"
#include "log.h"

#define MQTT_PORT	1883
#define MQTT_TLS_PORT	8883

#define WINDOW		64	/* messages in flight, above which values wait */
#define IN_FLIGHT_MAX	1024	/* and above which even answers are dropped */
#define BACKOFF_MIN_MS	500
#define BACKOFF_MAX_MS	30000
#define CONNECT_NS	(30 * NS_PER_S)
#define STEADY_NS	(10 * NS_PER_S)	/* a connection this old has worked */
#define HANDSHAKE_MS	50
#define TICK_MS		1000
#define FAREWELL_NS	(2 * NS_PER_S)

static void set_timer(struct broker *broker, unsigned int ms)
{
	struct timeval span = clock_timeval(ms * NS_PER_MS);

	evtimer_add(broker->timer, &span);
}

/* The first problem of a connection is the cause of the others. */
static void note_problem(struct broker *broker, const char *text)
{
	if (!broker->problem[0])
		snprintf(broker->problem, sizeof(broker->problem), "%s", text);
}

static void disconnect(struct broker *broker)
{
	event_del(broker->readable);
	event_del(broker->writable);
	mosquitto_destroy(broker->client);
	broker->client = NULL;
	broker->online = false;
	broker->in_flight = 0;
}

static void try_later(struct broker *broker)
{
	if (strcmp(broker->problem, broker->logged))
		log_limited("%s port %u: %s (trying again)", broker->host, broker->port,
			    broker->problem);
	strcpy(broker->logged, broker->problem);

	if (broker->online && clock_now_ns() - broker->since_ns > STEADY_NS)
		broker->backoff_ms = BACKOFF_MIN_MS;
	disconnect(broker);
	/* A fleet must not come back all at once. */
	set_timer(broker, broker->backoff_ms / 2 + clock_now_ns() / NS_PER_US %
						   (broker->backoff_ms / 2));
	broker->backoff_ms = broker->backoff_ms * 2 < BACKOFF_MAX_MS ? broker->backoff_ms * 2 :
								       BACKOFF_MAX_MS;
}

bool broker_room(const struct broker *broker)
{
	return broker->online && broker->in_flight < WINDOW;
}

void broker_publish(struct broker *broker, const char *topic, const char *payload, bool retain)
{
	int err;

	if (!broker->online || broker->in_flight >= IN_FLIGHT_MAX)
		return;
	broker->in_flight++;
	err = mosquitto_publish(broker->client, NULL, topic, strlen(payload), payload,
				rtu_section_uint(broker->section, "qos"), retain);
	if (err) {
		broker->in_flight--;
		log_limited("cannot publish %s: %s", topic, mosquitto_strerror(err));
	}
	if (err || mosquitto_want_write(broker->client))
		event_add(broker->writable, NULL);
}

static bool is_v5(const struct broker *broker)
{
	return !strcmp(rtu_section_string(broker->section, "protocol"), "5");
}

static void on_connect(struct mosquitto *client, void *arg, int code)
{
	/* Only this option shows that a message is retained if we were there when it came. */
	const int options = MQTT_SUB_OPT_RETAIN_AS_PUBLISHED;
	struct broker *broker = arg;

	if (code) {
		snprintf(broker->problem, sizeof(broker->problem),
			 "refused: %s; check 'username', 'password' and 'protocol'",
			 is_v5(broker) ? mosquitto_reason_string(code) :
					 mosquitto_connack_string(code));
		return;
	}
	log_info("%s port %u: connected", broker->host, broker->port);
	broker->logged[0] = '\0';
	broker->online = true;
	/* In this order, whoever sees "online" is heard. */
	if (broker->subscription)
		mosquitto_subscribe_v5(client, NULL, broker->subscription, 1, options, NULL);
	broker_publish(broker, broker->status_topic, "online", true);
	broker->connected(broker->arg);
}

static void on_subscribe(struct mosquitto *client, void *arg, int id, int count, const int *codes)
{
	struct broker *broker = arg;

	(void)client;
	(void)id;
	if (count && codes[0] >= MQTT_RC_UNSPECIFIED)
		log_warning("cannot subscribe to %s: %s; check the broker's access list",
			    broker->subscription, mosquitto_reason_string(codes[0]));
}

static void on_published(struct mosquitto *client, void *arg, int id, int code,
			 const mosquitto_property *properties)
{
	struct broker *broker = arg;

	(void)client;
	(void)id;
	(void)properties;
	if (broker->in_flight)
		broker->in_flight--;
	if (code >= MQTT_RC_UNSPECIFIED)
		log_limited("the broker refused a message: %s; check its access list",
			    mosquitto_reason_string(code));
}

static void on_message(struct mosquitto *client, void *arg, const struct mosquitto_message *message)
{
	struct broker *broker = arg;

	(void)client;
	if (broker->subscription)
		broker->received(broker->arg, message);
}

static void on_disconnect(struct mosquitto *client, void *broker, int code)
{
	(void)client;
	if (code == MQTT_RC_SESSION_TAKEN_OVER)
		note_problem(broker, "another gateway has the same 'name'; change one");
	else if (code >= MQTT_RC_UNSPECIFIED)
		note_problem(broker, mosquitto_reason_string(code));
}

/* The library tells why TLS failed in no other way. */
static void on_log(struct mosquitto *client, void *broker, int level, const char *text)
{
	(void)client;
	if (level == MOSQ_LOG_ERR)
		note_problem(broker, text);
}

static void on_activity(evutil_socket_t fd, short what, void *arg);

static int connect_now(struct broker *broker)
{
	int keepalive_s = rtu_section_uint(broker->section, "keepalive") * NS_PER_US / NS_PER_S;
	struct mosquitto *client = daemon_need(mosquitto_new(broker->client_id, true, broker));
	struct event_base *base = event_get_base(broker->timer);
	int err, fd;

	broker->client = client;
	broker->since_ns = clock_now_ns();
	broker->problem[0] = '\0';
	mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION,
			     is_v5(broker) ? MQTT_PROTOCOL_V5 : MQTT_PROTOCOL_V311);
	mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
	mosquitto_connect_callback_set(client, on_connect);
	mosquitto_subscribe_callback_set(client, on_subscribe);
	mosquitto_publish_v5_callback_set(client, on_published);
	mosquitto_message_callback_set(client, on_message);
	mosquitto_disconnect_callback_set(client, on_disconnect);
	mosquitto_log_callback_set(client, on_log);

	err = mosquitto_will_set(client, broker->status_topic, strlen("offline"), "offline", 1,
				 true);
	if (err)
		return rtu_section_fail(broker->section, "topic", "%s", mosquitto_strerror(err));
	err = credentials_set(client, broker->section);
	if (err)
		return err;

	err = mosquitto_connect_async(client, broker->host, broker->port, keepalive_s);
	if (err) {
		note_problem(broker, mosquitto_strerror(err));
		try_later(broker);
		return 0;
	}
	fd = mosquitto_socket(client);
	event_assign(broker->readable, base, fd, EV_READ, on_activity, broker);
	event_assign(broker->writable, base, fd, EV_WRITE, on_activity, broker);
	set_timer(broker, HANDSHAKE_MS);
	return 0;
}

static void on_activity(evutil_socket_t fd, short what, void *arg)
{
	struct broker *broker = arg;
	int err;

	(void)fd;
	(void)what;
	if (!broker->client) {
		if (connect_now(broker) < 0) {
			note_problem(broker, rtu_error());
			try_later(broker);
		}
		return;
	}

	/* The library closes its socket when it fails, which must not be watched by then. */
	event_del(broker->readable);
	event_del(broker->writable);
	err = mosquitto_loop(broker->client, 0, 1);
	if (err && err != MOSQ_ERR_KEEPALIVE)	/* for which the library has no text */
		note_problem(broker, mosquitto_strerror(err));
	else if (err || mosquitto_socket(broker->client) < 0)
		note_problem(broker, "the broker does not answer");
	else if (!broker->online && clock_now_ns() - broker->since_ns > CONNECT_NS)
		note_problem(broker, "no answer; check 'broker' and 'tls'");
	if (broker->problem[0]) {
		try_later(broker);
		return;
	}

	/* During a TLS handshake the library may want to write all the time, so that is polled. */
	set_timer(broker, broker->online ? TICK_MS : HANDSHAKE_MS);
	if (!broker->online)
		return;
	event_add(broker->readable, NULL);
	if (mosquitto_want_write(broker->client))
		event_add(broker->writable, NULL);
	broker->has_room(broker->arg);
}

int broker_start(struct broker *broker, struct event_base *base)
{
	rtu_net_endpoint(rtu_section_string(broker->section, "broker"), 0, broker->host,
			 &broker->port);
	if (!broker->port)
		broker->port = rtu_section_uint(broker->section, "tls") ? MQTT_TLS_PORT : MQTT_PORT;
	broker->backoff_ms = BACKOFF_MIN_MS;
	broker->timer = daemon_need(evtimer_new(base, on_activity, broker));
	broker->readable = daemon_need(evtimer_new(base, on_activity, broker));
	broker->writable = daemon_need(evtimer_new(base, on_activity, broker));
	return connect_now(broker);
}

/* A will that fired after a reload's new "online" would be wrong for good. */
static void say_farewell(struct broker *broker)
{
	uint64_t deadline_ns = clock_now_ns() + FAREWELL_NS;
	int err = 0;

	broker->subscription = NULL;
	broker_publish(broker, broker->status_topic, "offline", true);
	event_del(broker->readable);
	event_del(broker->writable);
	while (!err && broker->in_flight && clock_now_ns() < deadline_ns)
		err = mosquitto_loop(broker->client, HANDSHAKE_MS, 1);
	if (!err && !broker->in_flight)
		mosquitto_disconnect(broker->client);
}

void broker_stop(struct broker *broker)
{
	if (!broker->timer)
		return;
	if (broker->online)
		say_farewell(broker);
	disconnect(broker);
	event_free(broker->timer);
	event_free(broker->readable);
	event_free(broker->writable);
}
