/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_NETLINK_H
#define MBRTU_NETLINK_H

#include <net/genetlink.h>

#include "bus.h"

extern struct genl_family mbrtu_family;

/* netlink.c: the family, and the commands that change things */
int mbrtu_netlink_init(void);
void mbrtu_netlink_exit(void);
void mbrtu_netlink_notify(struct mbrtu_bus *bus, u8 cmd, const struct mbrtu_unit *unit);

/* netlink_get.c: the commands that only tell */
struct mbrtu_bus *mbrtu_netlink_find(struct nlattr **attrs, struct netlink_ext_ack *extack);
int mbrtu_netlink_get(struct sk_buff *skb, struct genl_info *info);
int mbrtu_netlink_dump_start(struct netlink_callback *cb);
int mbrtu_netlink_dump(struct sk_buff *skb, struct netlink_callback *cb);
int mbrtu_netlink_dump_done(struct netlink_callback *cb);

/* netlink_parse.c: from attributes */
extern const struct nla_policy mbrtu_config_policy[MBRTU_A_CONFIG_MAX + 1];
extern const struct nla_policy mbrtu_slave_policy[MBRTU_A_SLAVE_IDENTITY_PERIOD_MS + 1];
extern const struct nla_policy mbrtu_entry_policy[MBRTU_A_ENTRY_SAFE + 1];

u32 *mbrtu_config_field(struct mbrtu_config *cfg, int type);
int mbrtu_parse_config(const struct nlattr *nest, struct mbrtu_config *cfg, struct mbrtu_why *why);
int mbrtu_parse_slave(const struct nlattr *nest, struct mbrtu_draft *draft, struct mbrtu_why *why);
int mbrtu_parse_entry(const struct nlattr *nest, struct mbrtu_draft *draft, struct mbrtu_why *why);

/* netlink_fill.c: to attributes. These need the list pinned, and return 0 or -EMSGSIZE. */
int mbrtu_fill_bus(struct sk_buff *skb, struct mbrtu_bus *bus);
int mbrtu_fill_slave(struct sk_buff *skb, struct mbrtu_bus *bus, const struct mbrtu_unit *unit);
int mbrtu_fill_entry(struct sk_buff *skb, struct mbrtu_bus *bus, const struct mbrtu_entry *entry);

#endif
