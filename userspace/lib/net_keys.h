/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Checks that the sections of the network programs share; see struct key. */
#ifndef LIBRTU_NET_KEYS_H
#define LIBRTU_NET_KEYS_H

#include <stdbool.h>

#define US_PER_S	1000000ULL
#define NET_DIGITS	"0123456789"
#define NET_NAME_CHARS	NET_DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_-"

/* Whether @text is not empty, and has only these characters. */
bool net_made_of(const char *text, const char *chars);

int net_check_endpoint(const char *value);
int net_check_endpoints(const char *value);
int net_check_networks(const char *value);
int net_check_routes(const char *value);

#endif /* LIBRTU_NET_KEYS_H */
