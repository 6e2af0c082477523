// SPDX-License-Identifier: LGPL-2.1-or-later
/* [mqtt], for rtu-mqtt. */
#include <errno.h>
#include <string.h>

#include <rtu/error.h>

#include "net_keys.h"
#include "parse.h"
#include "section.h"

#define TOPIC_MAX	200
#define NAME_MAX_LEN	64

static int check_name(const char *value)
{
	if (!net_made_of(value, NET_NAME_CHARS) || strlen(value) > NAME_MAX_LEN)
		return rtu_fail(EINVAL, "use 1 to %d letters, digits, '_' and '-'", NAME_MAX_LEN);
	return 0;
}

static int check_topic(const char *value)
{
	size_t len = strlen(value);

	if (!len || len > TOPIC_MAX || value[0] == '$' || value[len - 1] == '/' ||
	    strpbrk(value, "+#\t"))
		return rtu_fail(EINVAL, "a topic has 1 to %d bytes, %s", TOPIC_MAX,
				"no '+' or '#', no '$' at its start and no '/' at its end");
	return 0;
}

static int check_deadband(const char *value)
{
	const char *rest = value + strspn(value, NET_DIGITS);

	if (rest > value && *rest == '.')
		rest += 1 + strspn(rest + 1, NET_DIGITS);
	if (rest == value || (*rest && strcmp(rest + strspn(rest, " "), "%")))
		return rtu_fail(EINVAL, "'%s' is not a deadband; write it like 0.5 or 2%%", value);
	return 0;
}

static const struct key keys[] = {
	{ "broker", KEY_STRING, .fallback = "127.0.0.1", .check = net_check_endpoint },
	{ "protocol", KEY_CHOICE, .fallback = "5", .choices = "5|3.1.1" },
	{ "name", KEY_STRING, .check = check_name },
	{ "topic", KEY_STRING, .check = check_topic },
	{ "username", .type = KEY_STRING },
	{ "password", .type = KEY_STRING },
	{ "password-file", .type = KEY_PATH },
	{ "tls", KEY_BOOL, .fallback = "no" },
	{ "ca-file", .type = KEY_PATH },
	{ "cert-file", .type = KEY_PATH },
	{ "key-file", .type = KEY_PATH },
	{ "keepalive", KEY_TIME, .fallback = "30s", .min = 5 * US_PER_S, .max = 3600 * US_PER_S },
	{ "points", KEY_STRING, .fallback = "*" },
	{ "deadband", KEY_STRING, .fallback = "0", .check = check_deadband },
	{ "interval", KEY_TIME, .fallback = "250ms", .min = 10000, .max = 86400 * US_PER_S },
	{ "refresh", KEY_TIME, .fallback = "0", .max = 7 * 86400 * US_PER_S },
	{ "qos", KEY_UINT, .fallback = "1", .max = 1 },
	{ "retain", KEY_BOOL, .fallback = "yes" },
	{ "writes", KEY_BOOL, .fallback = "no" },
	{ "discovery", KEY_BOOL, .fallback = "no" },
	{ "discovery-topic", KEY_STRING, .fallback = "homeassistant", .check = check_topic },
	{ }
};

static int check(struct rtu_section *section)
{
	static const struct {
		const char *key, *needs;
	} pairs[] = {
		{ "password", "username" }, { "password-file", "username" },
		{ "cert-file", "key-file" }, { "key-file", "cert-file" },
	};
	static const char *const tls_keys[] = { "ca-file", "cert-file" };

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		if (rtu_section_has(section, pairs[i].key) &&
		    !rtu_section_has(section, pairs[i].needs))
			return rtu_section_fail(section, pairs[i].key, "'%s' needs '%s'; add it",
						pairs[i].key, pairs[i].needs);
	}
	for (size_t i = 0; i < ARRAY_SIZE(tls_keys); i++) {
		if (rtu_section_has(section, tls_keys[i]) && !rtu_section_uint(section, "tls"))
			return rtu_section_fail(section, tls_keys[i],
						"'%s' is for TLS; add 'tls = yes'", tls_keys[i]);
	}
	if (rtu_section_has(section, "password") && rtu_section_has(section, "password-file"))
		return rtu_section_fail(section, "password",
					"give 'password' or 'password-file', not both");
	if (rtu_section_uint(section, "writes") &&
	    strcmp(rtu_section_string(section, "protocol"), "5"))
		return rtu_section_fail(section, "writes", "writes need 'protocol = 5': %s",
					"3.1.1 does not always tell that a message is retained");
	return 0;
}

const struct section_type section_mqtt = { .name = "mqtt", .keys = keys, .check = check };
