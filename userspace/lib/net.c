// SPDX-License-Identifier: LGPL-2.1-or-later
#include <arpa/inet.h>
#include <errno.h>
#include <stdbool.h>
#include <string.h>

#include <rtu/address.h>
#include <rtu/error.h>
#include <rtu/net.h>

#include "net_keys.h"

#define ITEM_SIZE	(RTU_HOST_SIZE + 8)
#define ENDPOINTS_MAX	16
#define BLANKS		" \t"

/* Takes the next item off @list. Returns 1, or 0 at the end. */
static int next_item(const char **list, char item[ITEM_SIZE])
{
	const char *start = *list + strspn(*list, "," BLANKS);
	size_t len = strcspn(start, ",");

	*list = start + len;
	while (len && strchr(BLANKS, start[len - 1]))
		len--;
	if (len >= ITEM_SIZE)
		return rtu_fail(EINVAL, "'%.20s...' is longer than %d bytes", start, ITEM_SIZE - 1);
	memcpy(item, start, len);
	item[len] = '\0';
	return len > 0;
}

/* Ends @text at the first of @separators, and returns what follows, or NULL. */
static char *cut(char *text, const char *separators)
{
	char *at = strpbrk(text, separators);

	if (!at)
		return NULL;
	*at++ = '\0';
	return at + strspn(at, BLANKS);
}

bool net_made_of(const char *text, const char *chars)
{
	return *text && !text[strspn(text, chars)];
}

static bool parse_endpoint(char *item, char host[RTU_HOST_SIZE], uint16_t *port)
{
	const char *name = item, *service;
	struct in6_addr ignored;
	uint64_t number = 0;

	/* The end of ::1:502 may be meant as a port. */
	if (inet_pton(AF_INET6, item, &ignored) == 1)
		return false;

	if (item[0] == '[') {
		name++;
		service = cut(item, "]");
		if (!service || (*service && *service != ':') ||
		    !net_made_of(name, NET_NAME_CHARS ":.%"))
			return false;
		service = *service ? service + 1 : NULL;
	} else if (net_made_of(item, NET_DIGITS)) {
		name = "127.0.0.1";
		service = item;
	} else {
		service = cut(item, ":");
		if (!net_made_of(name, NET_NAME_CHARS "."))
			return false;
	}

	if (strlen(name) >= RTU_HOST_SIZE ||
	    (service && rtu_parse_uint(service, 1, UINT16_MAX, &number) < 0))
		return false;
	strcpy(host, name);
	*port = number;
	return true;
}

int rtu_net_endpoint(const char *list, size_t index, char host[RTU_HOST_SIZE], uint16_t *port)
{
	char item[ITEM_SIZE], copy[ITEM_SIZE];
	int found;

	do
		found = next_item(&list, item);
	while (found > 0 && index--);
	if (found <= 0)
		return found;

	if (!parse_endpoint(strcpy(copy, item), host, port))
		return rtu_fail(EINVAL, "'%s' is not a host and a port; write it like %s", item,
				"192.0.2.1:502 or [2001:db8::1]:502");
	return 1;
}

static int check_endpoints(const char *list, size_t max)
{
	char host[RTU_HOST_SIZE];
	size_t count = 0;
	uint16_t port;
	int found;

	while ((found = rtu_net_endpoint(list, count, host, &port)) > 0) {
		if (++count > max)
			return rtu_fail(EINVAL, "too many addresses; give at most %zu", max);
	}
	return found || count ? found : rtu_fail(EINVAL, "no address; give HOST:PORT");
}

int net_check_endpoint(const char *value)
{
	return check_endpoints(value, 1);
}

int net_check_endpoints(const char *value)
{
	return check_endpoints(value, ENDPOINTS_MAX);
}

/* IPv4 is compared in its IPv6 form, in which a dual socket reports it. */
static struct in6_addr mapped(struct in_addr address)
{
	return (struct in6_addr){ .s6_addr32 = { 0, 0, htonl(0xffff), address.s_addr } };
}

/* Returns the length of the prefix. */
static int parse_network(char *item, struct in6_addr *network)
{
	const char *suffix = cut(item, "/");
	struct in_addr v4;
	uint64_t bits;
	int width = 128;

	if (inet_pton(AF_INET, item, &v4) == 1) {
		*network = mapped(v4);
		width = 32;
	} else if (inet_pton(AF_INET6, item, network) != 1) {
		return rtu_fail(EINVAL, "'%s' is not an IP address; write it like %s", item,
				"192.0.2.7, 192.0.2.0/24 or 2001:db8::/32");
	}
	if (!suffix)
		return 128;
	if (rtu_parse_uint(suffix, 0, width, &bits) < 0)
		return rtu_fail(EINVAL, "%s/%s: the prefix has 0 to %d bits", item, suffix, width);
	return 128 - width + bits;
}

static bool same_prefix(const uint8_t *a, const uint8_t *b, unsigned int bits)
{
	return !memcmp(a, b, bits / 8) &&
	       (bits % 8 == 0 || !((a[bits / 8] ^ b[bits / 8]) >> (8 - bits % 8)));
}

int rtu_net_allows(const char *list, const struct sockaddr *peer)
{
	bool is_ip = peer->sa_family == AF_INET || peer->sa_family == AF_INET6;
	struct in6_addr address = in6addr_any, network;
	char item[ITEM_SIZE];
	int found, allowed = 0;

	if (peer->sa_family == AF_INET)
		address = mapped(((const struct sockaddr_in *)peer)->sin_addr);
	else if (is_ip)
		address = ((const struct sockaddr_in6 *)peer)->sin6_addr;

	while ((found = next_item(&list, item)) > 0) {
		int bits = parse_network(item, &network);

		if (bits < 0)
			return bits;
		allowed |= is_ip && same_prefix(address.s6_addr, network.s6_addr, bits);
	}
	return found < 0 ? found : allowed;
}

int net_check_networks(const char *value)
{
	return rtu_net_allows(value, &(struct sockaddr){ .sa_family = AF_UNSPEC });
}

struct route {
	uint64_t first, last, to;
	const char *bus;
};

static bool parse_unit(const char *text, uint64_t *unit)
{
	return rtu_parse_uint(text, 0, MBRTU_UNITS - 1, unit) >= 0;
}

/* @route points into @copy. */
static int parse_route(const char *item, char copy[ITEM_SIZE], struct route *route)
{
	char *bus = cut(strcpy(copy, item), BLANKS);
	const char *last = cut(copy, "-");
	const char *to = bus ? cut(bus, ":") : NULL;

	route->bus = bus;
	if (!bus || !net_made_of(bus, NET_NAME_CHARS) || strlen(bus) >= MBRTU_NAME_SIZE ||
	    !parse_unit(copy, &route->first) || !parse_unit(last ?: copy, &route->last) ||
	    !parse_unit(to ?: copy, &route->to) || route->last < route->first)
		return rtu_fail(EINVAL, "'%s' is not a route of units 0 to 255; write it like %s",
				item, "'255 line1:10' or '20-29 line2'");
	if (route->to + route->last - route->first >= MBRTU_UNITS)
		return rtu_fail(EINVAL, "'%s' runs past unit 255 of %s", item, bus);
	if (!route->to && route->last > route->first)
		return rtu_fail(EINVAL, "'%s' includes the broadcast address; %s", item,
				"start at 1, or give that a route of its own");
	return 0;
}

int rtu_net_route(const char *list, unsigned int unit, char bus[MBRTU_NAME_SIZE], uint8_t *to)
{
	char item[ITEM_SIZE], copy[ITEM_SIZE];
	struct route route = { 0 };
	int found, routed = 0;

	while ((found = next_item(&list, item)) > 0) {
		int err = parse_route(item, copy, &route);

		if (err)
			return err;
		if (unit < route.first || unit > route.last)
			continue;
		if (routed++)
			return rtu_fail(EINVAL, "unit %u has a second route, '%s'; remove one",
					unit, item);
		strcpy(bus, route.bus);
		*to = route.to + unit - route.first;
	}
	return found < 0 ? found : routed;
}

int net_check_routes(const char *value)
{
	char bus[MBRTU_NAME_SIZE];
	uint8_t to;
	int err = 0;

	for (unsigned int unit = 0; unit < MBRTU_UNITS && err >= 0; unit++)
		err = rtu_net_route(value, unit, bus, &to);
	return err < 0 ? err : 0;
}
