/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The values of the configuration that concern a network. Lists are separated by commas. */
#ifndef RTU_NET_H
#define RTU_NET_H

#include <stddef.h>
#include <stdint.h>
#include <sys/socket.h>

#include <linux/modbus_rtu.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RTU_HOST_SIZE	256

/*
 * Item @index of a list of HOST, HOST:PORT, [IPV6]:PORT or PORT, which is on
 * 127.0.0.1. @port is 0 if the item has none. Returns 1, or 0 past the last.
 */
int rtu_net_endpoint(const char *list, size_t index, char host[RTU_HOST_SIZE], uint16_t *port);

/* 1 if @peer lies in a list of ADDRESS or ADDRESS/BITS, and 0 if not. */
int rtu_net_allows(const char *list, const struct sockaddr *peer);

/*
 * Where a list of "FIRST[-LAST] BUS[:FIRST]" sends @unit. Returns 1, or 0 and
 * leaves @bus and @to alone if it does not name the unit.
 */
int rtu_net_route(const char *list, unsigned int unit, char bus[MBRTU_NAME_SIZE], uint8_t *to);

#ifdef __cplusplus
}
#endif

#endif /* RTU_NET_H */
