/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The netlink family, with messages written as literals. It does not go through
 * librtu, so a test can also say what the library never would.
 */
#ifndef SELFTESTS_KERNEL_NL_H
#define SELFTESTS_KERNEL_NL_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include <linux/modbus_rtu_netlink.h>
#include <netlink/attr.h>
#include <netlink/msg.h>

/* Holds one of @value, @data and @nest. Type 0 ends a list. */
struct attr {
	uint16_t type;
	uint16_t len;
	uint32_t value;
	const void *data;
	const struct attr *nest;
};

/* Stands for the attributes of another list, or for none. */
#define SPLICE			UINT16_MAX
#define ALL(list)		{ .type = SPLICE, .nest = (list) }

#define ATTRS(...)	((const struct attr[]){ ALL(NULL) __VA_OPT__(, __VA_ARGS__), { 0 } })
#define U8(t, v)		{ .type = (t), .len = 1, .value = (v) }
#define U16(t, v)		{ .type = (t), .len = 2, .value = (v) }
#define U32(t, v)		{ .type = (t), .len = 4, .value = (v) }
#define FLAG(t)			{ .type = (t), .data = "" }
#define BYTES(t, p, n)		{ .type = (t), .len = (n), .data = (p) }
#define STRING(t, s)		BYTES(t, s, strlen(s) + 1)
#define NEST(t, ...)		{ .type = (t), .nest = ATTRS(__VA_ARGS__) }

#define NAME(s)			STRING(MBRTU_A_NAME, s)
#define CONFIG(...)		NEST(MBRTU_A_CONFIG, __VA_ARGS__)
#define SET(key, v)		U32(MBRTU_A_CONFIG_##key, v)

#define ENTRY(kind, unit, table, address, count, ...)					\
	NEST(MBRTU_A_ENTRY, U8(MBRTU_A_ENTRY_KIND, kind), U8(MBRTU_A_ENTRY_UNIT, unit),	\
	     U8(MBRTU_A_ENTRY_TABLE, table), U16(MBRTU_A_ENTRY_ADDRESS, address),	\
	     U16(MBRTU_A_ENTRY_COUNT, count), ##__VA_ARGS__)
#define READ(...)		ENTRY(MBRTU_KIND_READ, __VA_ARGS__)
#define ON_CHANGE(...)		ENTRY(MBRTU_KIND_WRITE_ON_CHANGE, __VA_ARGS__)
#define ALWAYS(...)		ENTRY(MBRTU_KIND_WRITE_ALWAYS, __VA_ARGS__)
#define ONCE(...)		ENTRY(MBRTU_KIND_WRITE_ONCE, __VA_ARGS__)
#define EVERY(ms)		U32(MBRTU_A_ENTRY_PERIOD_MS, ms)
#define AT(offset)		U32(MBRTU_A_ENTRY_OFFSET, offset)
#define WITH(flag)		U32(MBRTU_A_ENTRY_FLAGS, MBRTU_ENTRY_F_##flag)
#define SAFE(literal)		BYTES(MBRTU_A_ENTRY_SAFE, literal, sizeof(literal) - 1)

#define SLAVE(unit, ...)	NEST(MBRTU_A_SLAVE, U8(MBRTU_A_SLAVE_UNIT, unit), ##__VA_ARGS__)
#define OWN(key, v)		U32(MBRTU_A_SLAVE_##key, v)
#define IDENTITY(address, v)	\
	ALL(ATTRS(U16(MBRTU_A_SLAVE_IDENTITY_ADDRESS, address),	\
		  U16(MBRTU_A_SLAVE_IDENTITY_VALUE, v)))

#define COIL			MBRTU_TABLE_COIL
#define DISCRETE		MBRTU_TABLE_DISCRETE
#define INPUT			MBRTU_TABLE_INPUT
#define HOLDING			MBRTU_TABLE_HOLDING

/* What nl_number() gives for an attribute that is not there. */
#define ABSENT			UINT64_MAX

/* The attributes of a message or a nest. */
struct nl_attrs {
	const struct nlattr *head;
	int len;
};

typedef void nl_visitor(int cmd, struct nl_attrs attrs, void *arg);

struct nl_msg *nl_start(int cmd, int flags);
void nl_put(struct nl_msg *msg, const struct attr *attrs);
/* Sends and frees @msg. Like those below, returns 0 or a negative errno. */
int nl_finish(struct nl_msg *msg, nl_visitor *visit, void *arg);
int nl_call(int cmd, int flags, const struct attr *attrs, nl_visitor *visit, void *arg);
#define nl_do(cmd, ...)		nl_call(MBRTU_CMD_##cmd, 0, ATTRS(__VA_ARGS__), NULL, NULL)

/* Of this thread's latest call: its last reply, and its extended ack or "". */
struct nl_attrs nl_reply(void);
const char *nl_refusal(void);

struct nl_attrs nl_nest(struct nl_attrs attrs, int type);
uint64_t nl_number(struct nl_attrs attrs, int type);
const char *nl_string(struct nl_attrs attrs, int type);

/* Joins the events group; then visits what has been sent to it so far. */
void nl_subscribe(void);
void nl_events(nl_visitor *visit, void *arg);

#endif
