// SPDX-License-Identifier: GPL-2.0
/* The netlink commands that only tell, and which anyone may use. */

#include "compat.h"
#include "netlink.h"
#include "registry.h"

/**
 * struct cursor - where a dump stands
 * @only: the bus that was asked for, with a reference; NULL for all
 * @index: of the bus at hand
 * @position: the next of its slaves or entries
 * @swaps: that bus's count when its dump began
 */
struct cursor {
	struct mbrtu_bus *only;
	u32 index;
	u32 position;
	u32 swaps;
};

static struct cursor *cursor_of(struct netlink_callback *cb)
{
	BUILD_BUG_ON(sizeof(struct cursor) > sizeof(cb->ctx));
	return (struct cursor *)cb->ctx;
}

/* Returns a reference to the bus that @attrs name. */
struct mbrtu_bus *mbrtu_netlink_find(struct nlattr **attrs, struct netlink_ext_ack *extack)
{
	struct mbrtu_bus *bus;

	if (!attrs[MBRTU_A_NAME]) {
		NL_SET_ERR_MSG(extack, "the bus's name is missing");
		return ERR_PTR(-EINVAL);
	}
	bus = mbrtu_bus_find(nla_data(attrs[MBRTU_A_NAME]));
	if (!bus)
		NL_SET_ERR_MSG_ATTR(extack, attrs[MBRTU_A_NAME], "there is no such bus");
	return bus ?: ERR_PTR(-ENODEV);
}

int mbrtu_netlink_get(struct sk_buff *skb, struct genl_info *info)
{
	struct mbrtu_bus *bus = mbrtu_netlink_find(info->attrs, info->extack);
	struct sk_buff *reply;
	void *header;
	int err;

	if (IS_ERR(bus))
		return PTR_ERR(bus);
	reply = genlmsg_new(GENLMSG_DEFAULT_SIZE, GFP_KERNEL);
	err = reply ? mbrtu_bus_pin_list(bus) : -ENOMEM;
	if (!err) {
		header = genlmsg_put_reply(reply, info, &mbrtu_family, 0, MBRTU_CMD_BUS_GET);
		err = header ? mbrtu_fill_bus(reply, bus) : -EMSGSIZE;
		mbrtu_bus_unpin_list(bus);
	}
	mbrtu_bus_put(bus);
	if (err) {
		nlmsg_free(reply);
		return err;
	}
	genlmsg_end(reply, header);
	return genlmsg_reply(reply, info);
}

int mbrtu_netlink_dump_start(struct netlink_callback *cb)
{
	struct nlattr **attrs = genl_info_dump(cb)->attrs;
	struct mbrtu_bus *bus;

	cb->seq = 1;
	if (!attrs || !attrs[MBRTU_A_NAME])
		return 0;
	bus = mbrtu_netlink_find(attrs, cb->extack);
	if (IS_ERR(bus))
		return PTR_ERR(bus);
	cursor_of(cb)->only = bus;
	return 0;
}

int mbrtu_netlink_dump_done(struct netlink_callback *cb)
{
	if (cursor_of(cb)->only)
		mbrtu_bus_put(cursor_of(cb)->only);
	return 0;
}

static int put_one(struct sk_buff *skb, struct netlink_callback *cb, u8 cmd, struct mbrtu_bus *bus,
		   u32 position)
{
	const struct mbrtu_list *list = bus->core.list;
	void *header;
	int err;

	/* The broadcast address is no slave. */
	if (cmd == MBRTU_CMD_SLAVE_GET && !list->units[position].spec.address)
		return 0;

	header = genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq, &mbrtu_family,
			     NLM_F_MULTI, cmd);
	if (!header)
		return -EMSGSIZE;
	if (cmd == MBRTU_CMD_SLAVE_GET)
		err = mbrtu_fill_slave(skb, bus, &list->units[position]);
	else if (cmd == MBRTU_CMD_ENTRY_GET)
		err = mbrtu_fill_entry(skb, bus, &list->entries[position]);
	else
		err = mbrtu_fill_bus(skb, bus);

	if (err) {
		genlmsg_cancel(skb, header);
		return err;
	}
	genl_dump_check_consistent(cb, header);
	genlmsg_end(skb, header);
	return 0;
}

static int dump_bus(struct sk_buff *skb, struct netlink_callback *cb, struct mbrtu_bus *bus)
{
	u8 cmd = ((struct genlmsghdr *)nlmsg_data(cb->nlh))->cmd;
	struct cursor *cursor = cursor_of(cb);
	u32 length = 1;
	int err = 0;

	if (mbrtu_bus_pin_list(bus)) {
		cb->seq += !!cursor->position;
		return 0;
	}
	if (cursor->position && cursor->swaps != bus->swaps)
		cb->seq++;
	cursor->swaps = bus->swaps;

	if (cmd == MBRTU_CMD_SLAVE_GET)
		length = bus->core.list->unit_count;
	else if (cmd == MBRTU_CMD_ENTRY_GET)
		length = bus->core.list->length;
	while (!err && cursor->position < length) {
		err = put_one(skb, cb, cmd, bus, cursor->position);
		cursor->position += !err;
	}
	mbrtu_bus_unpin_list(bus);
	return err;
}

static struct mbrtu_bus *next_bus(const struct cursor *cursor)
{
	if (!cursor->only)
		return mbrtu_bus_next(cursor->index);
	return cursor->index <= cursor->only->index ? mbrtu_bus_get(cursor->only) : NULL;
}

int mbrtu_netlink_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct cursor *cursor = cursor_of(cb);
	struct mbrtu_bus *bus;
	int err = 0;

	while (!err && (bus = next_bus(cursor))) {
		if (bus->index != cursor->index)
			cursor->position = 0;
		cursor->index = bus->index;
		err = dump_bus(skb, cb, bus);
		if (!err) {
			cursor->index++;
			cursor->position = 0;
		}
		mbrtu_bus_put(bus);
	}
	return skb->len ?: err;
}
