// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family: its commands that change things, and its events. */

#include <linux/module.h>

#include "compat.h"
#include "ldisc.h"
#include "netlink.h"
#include "registry.h"
#include "setup.h"

#define ALL_ACTIONS	(2 * MBRTU_ACTION_CLEAR_COUNTERS - 1)

/* A command at work */
struct call {
	struct genl_info *info;
	struct nlattr **attrs;
	struct mbrtu_bus *bus;		/* the one named, with a reference */
	struct mbrtu_port *port;	/* the one handed over, or NULL */
	struct mbrtu_why why;
};

static int reply_u32(struct call *call, int type, u32 value)
{
	struct sk_buff *reply = genlmsg_new(nla_total_size(sizeof(value)), GFP_KERNEL);
	void *header;

	if (!reply)
		return -ENOMEM;
	header = genlmsg_put_reply(reply, call->info, &mbrtu_family, 0, call->info->genlhdr->cmd);
	if (!header || nla_put_u32(reply, type, value)) {
		nlmsg_free(reply);
		return -EMSGSIZE;
	}
	genlmsg_end(reply, header);
	return genlmsg_reply(reply, call->info);
}

static int bus_new(struct call *call)
{
	struct mbrtu_config cfg;
	struct mbrtu_bus *bus;
	int err;

	if (!call->attrs[MBRTU_A_NAME])
		return mbrtu_refuse(&call->why, -EINVAL, "the bus's name is missing");
	mbrtu_config_init(&cfg);
	err = mbrtu_parse_config(call->attrs[MBRTU_A_CONFIG], &cfg, &call->why);
	if (err)
		return err;

	bus = mbrtu_bus_create(call->port, nla_data(call->attrs[MBRTU_A_NAME]), &cfg, NULL,
			       &call->why);
	if (IS_ERR(bus))
		return PTR_ERR(bus);
	err = reply_u32(call, MBRTU_A_INDEX, bus->index);
	if (err)
		mbrtu_bus_delete(bus);
	mbrtu_bus_put(bus);
	return err;
}

/* The bus's settings, with the changes that the message asks for */
static int new_config(struct call *call, struct mbrtu_config *cfg)
{
	*cfg = call->bus->core.cfg;
	return mbrtu_parse_config(call->attrs[MBRTU_A_CONFIG], cfg, &call->why);
}

static int bus_set(struct call *call)
{
	struct mbrtu_config cfg;

	return new_config(call, &cfg) ?: mbrtu_setup_change(call->bus, &cfg, NULL, &call->why);
}

static int check_removable(struct call *call)
{
	if (!call->bus->permanent)
		return 0;
	return mbrtu_refuse(&call->why, -EPERM, "bus %s comes from the device tree",
			    call->bus->name);
}

static int bus_del(struct call *call)
{
	int err = check_removable(call);

	if (!err)
		mbrtu_bus_delete(call->bus);
	return err;
}

static int bus_attach(struct call *call)
{
	struct mbrtu_config cfg;

	if (!call->port)
		return mbrtu_refuse(&call->why, -EINVAL, "the port's descriptor is missing");
	return new_config(call, &cfg) ?: mbrtu_setup_attach(call->bus, call->port, &cfg, &call->why);
}

static int bus_detach(struct call *call)
{
	int err = check_removable(call);

	if (!err)
		mbrtu_setup_detach(call->bus);
	return err;
}

static u32 switched(u32 controls, u32 control, const struct nlattr *attr)
{
	if (!attr)
		return controls;
	return nla_get_u8(attr) ? controls | control : controls & ~control;
}

/* Does not wait for the bus's mutex: whoever holds it may be waiting for a skip. */
static int bus_control(struct call *call)
{
	struct mbrtu_bus *bus = call->bus;
	struct nlattr **attrs = call->attrs;
	u32 controls;

	if (mbrtu_bus_pin_list(bus))
		return mbrtu_refuse(&call->why, -ENODEV, "bus %s has been deleted", bus->name);

	mbrtu_bus_lock(bus);
	controls = bus->core.status & MBRTU_CONTROLS;
	controls = switched(controls, MBRTU_STATUS_RUNNING, attrs[MBRTU_A_RUN]);
	controls = switched(controls, MBRTU_STATUS_READS, attrs[MBRTU_A_READS]);
	controls = switched(controls, MBRTU_STATUS_WRITES, attrs[MBRTU_A_WRITES]);
	mbrtu_core_control(&bus->core, controls,
			   attrs[MBRTU_A_ACTIONS] ? nla_get_u32(attrs[MBRTU_A_ACTIONS]) : 0);
	mbrtu_bus_unlock(bus);
	mbrtu_bus_unpin_list(bus);
	return 0;
}

static void set_draft(struct mbrtu_bus *bus, struct mbrtu_draft *draft)
{
	mbrtu_draft_free(bus->draft);
	bus->draft = draft;
}

static int scan_begin(struct call *call)
{
	/* Shared by all buses, so that one made anew takes no load meant for the old. */
	static atomic_t loads;
	struct mbrtu_draft *draft = mbrtu_draft_new();

	if (!draft)
		return -ENOMEM;
	set_draft(call->bus, draft);
	call->bus->load = atomic_inc_return(&loads);
	return reply_u32(call, MBRTU_A_LOAD, call->bus->load);
}

static int check_load(struct call *call)
{
	if (!call->attrs[MBRTU_A_LOAD])
		return mbrtu_refuse(&call->why, -EINVAL, "the load's number is missing");
	if (!call->bus->draft || nla_get_u32(call->attrs[MBRTU_A_LOAD]) != call->bus->load)
		return mbrtu_refuse(&call->why, -ESTALE,
				    "this list was dropped, or another was begun; begin again");
	return 0;
}

static int scan_append(struct call *call)
{
	struct mbrtu_bus *bus = call->bus;
	int err = check_load(call), left;
	const struct nlattr *attr;

	if (err)
		return err;

	nlmsg_for_each_attr(attr, call->info->nlhdr, GENL_HDRLEN, left) {
		if (nla_type(attr) == MBRTU_A_SLAVE)
			err = mbrtu_parse_slave(attr, bus->draft, &call->why);
		else if (nla_type(attr) == MBRTU_A_ENTRY)
			err = mbrtu_parse_entry(attr, bus->draft, &call->why);
		if (err) {
			NL_SET_BAD_ATTR(call->info->extack, attr);
			set_draft(bus, NULL);
			break;
		}
	}
	return err;
}

static int scan_commit(struct call *call)
{
	struct mbrtu_bus *bus = call->bus;
	struct mbrtu_config cfg;
	struct mbrtu_list *list;
	int err;

	err = check_load(call) ?: new_config(call, &cfg);
	if (err)
		return err;
	list = mbrtu_list_build(bus->draft, cfg.role, &call->why);
	if (IS_ERR(list))
		return PTR_ERR(list);

	if (call->attrs[MBRTU_A_DRY_RUN]) {
		mbrtu_list_free(list);
		return 0;
	}
	err = mbrtu_setup_change(bus, &cfg, list, &call->why);
	if (!err)
		set_draft(bus, NULL);
	return err;
}

enum {
	NAMED = BIT(0),		/* it acts on a bus that exists */
	LOCKED = BIT(1),	/* under that bus's mutex */
	TAKES_PORT = BIT(2),
	FREES_PORT = BIT(3),	/* it may leave a tty without a bus */
};

static const struct handler {
	int (*run)(struct call *call);
	unsigned int needs;
} handlers[] = {
	[MBRTU_CMD_BUS_NEW] = { bus_new, TAKES_PORT | FREES_PORT },
	[MBRTU_CMD_BUS_SET] = { bus_set, NAMED | LOCKED | FREES_PORT },
	[MBRTU_CMD_BUS_DEL] = { bus_del, NAMED | FREES_PORT },
	[MBRTU_CMD_BUS_ATTACH] = { bus_attach, NAMED | LOCKED | TAKES_PORT },
	[MBRTU_CMD_BUS_DETACH] = { bus_detach, NAMED | LOCKED | FREES_PORT },
	[MBRTU_CMD_BUS_CONTROL] = { bus_control, NAMED },
	[MBRTU_CMD_SCAN_BEGIN] = { scan_begin, NAMED | LOCKED },
	[MBRTU_CMD_SCAN_APPEND] = { scan_append, NAMED | LOCKED },
	[MBRTU_CMD_SCAN_COMMIT] = { scan_commit, NAMED | LOCKED | FREES_PORT },
};

static int run_locked(const struct handler *handler, struct call *call)
{
	int err;

	if (!(handler->needs & LOCKED))
		return handler->run(call);
	err = mbrtu_setup_lock(call->bus, &call->why);
	if (err)
		return err;
	err = handler->run(call);
	mbrtu_setup_unlock(call->bus);
	return err;
}

static int run_with_port(const struct handler *handler, struct call *call)
{
	int err;

	if (!(handler->needs & TAKES_PORT) || !call->attrs[MBRTU_A_FD])
		return run_locked(handler, call);
	call->port = mbrtu_ldisc_borrow(nla_get_u32(call->attrs[MBRTU_A_FD]), &call->why);
	if (IS_ERR(call->port))
		return PTR_ERR(call->port);
	err = run_locked(handler, call);
	mbrtu_ldisc_return(call->port);
	return err;
}

static int change(struct sk_buff *skb, struct genl_info *info)
{
	const struct handler *handler = &handlers[info->genlhdr->cmd];
	struct call call = { .info = info, .attrs = info->attrs };
	int err;

	if (handler->needs & NAMED) {
		call.bus = mbrtu_netlink_find(info->attrs, info->extack);
		if (IS_ERR(call.bus))
			return PTR_ERR(call.bus);
	}
	err = run_with_port(handler, &call);
	if (call.bus)
		mbrtu_bus_put(call.bus);
	if (handler->needs & FREES_PORT)
		mbrtu_ldisc_release_spent();

	if (call.why.text[0])
		mbrtu_extack_text(info->extack, call.why.text);
	else if (err == -ENOMEM)
		GENL_SET_ERR_MSG(info, "the kernel is out of memory");
	return err;
}

#define NAME_POLICY	{ .type = NLA_NUL_STRING, .len = MBRTU_NAME_SIZE - 1 }

static const struct nla_policy name_policy[] = {
	[MBRTU_A_NAME] = NAME_POLICY,
};

static const struct nla_policy set_policy[] = {
	[MBRTU_A_NAME] = NAME_POLICY,
	[MBRTU_A_CONFIG] = NLA_POLICY_NESTED(mbrtu_config_policy),
};

static const struct nla_policy port_policy[] = {
	[MBRTU_A_NAME] = NAME_POLICY,
	[MBRTU_A_FD] = { .type = NLA_U32 },
	[MBRTU_A_CONFIG] = NLA_POLICY_NESTED(mbrtu_config_policy),
};

static const struct nla_policy control_policy[] = {
	[MBRTU_A_NAME] = NAME_POLICY,
	[MBRTU_A_RUN ... MBRTU_A_WRITES] = NLA_POLICY_MAX(NLA_U8, 1),
	[MBRTU_A_ACTIONS] = NLA_POLICY_MASK(NLA_U32, ALL_ACTIONS),
};

static const struct nla_policy append_policy[] = {
	[MBRTU_A_NAME] = NAME_POLICY,
	[MBRTU_A_LOAD] = { .type = NLA_U32 },
	[MBRTU_A_SLAVE] = NLA_POLICY_NESTED(mbrtu_slave_policy),
	[MBRTU_A_ENTRY] = NLA_POLICY_NESTED(mbrtu_entry_policy),
};

static const struct nla_policy commit_policy[] = {
	[MBRTU_A_NAME] = NAME_POLICY,
	[MBRTU_A_CONFIG] = NLA_POLICY_NESTED(mbrtu_config_policy),
	[MBRTU_A_LOAD] = { .type = NLA_U32 },
	[MBRTU_A_DRY_RUN] = { .type = NLA_FLAG },
};

#define GET_OP(name, get) {			\
	.cmd = MBRTU_CMD_##name,		\
	.doit = get,				\
	.start = mbrtu_netlink_dump_start,	\
	.dumpit = mbrtu_netlink_dump,		\
	.done = mbrtu_netlink_dump_done,	\
	.policy = name_policy,			\
	.maxattr = ARRAY_SIZE(name_policy) - 1,	\
}

#define CHANGE_OP(name, attrs) {		\
	.cmd = MBRTU_CMD_##name,		\
	.doit = change,				\
	.flags = GENL_ADMIN_PERM,		\
	.policy = attrs##_policy,		\
	.maxattr = ARRAY_SIZE(attrs##_policy) - 1, \
}

static const struct genl_ops ops[] = {
	GET_OP(BUS_GET, mbrtu_netlink_get),
	CHANGE_OP(BUS_NEW, port),
	CHANGE_OP(BUS_SET, set),
	CHANGE_OP(BUS_DEL, name),
	CHANGE_OP(BUS_ATTACH, port),
	CHANGE_OP(BUS_DETACH, name),
	CHANGE_OP(BUS_CONTROL, control),
	CHANGE_OP(SCAN_BEGIN, name),
	CHANGE_OP(SCAN_APPEND, append),
	CHANGE_OP(SCAN_COMMIT, commit),
	GET_OP(SLAVE_GET, NULL),
	GET_OP(ENTRY_GET, NULL),
};

static const struct genl_multicast_group groups[] = {
	{ .name = MBRTU_MCGRP_EVENTS },
};

/* A swap can wait for seconds, which the lock of all families must not. */
struct genl_family mbrtu_family __ro_after_init = {
	.name = MBRTU_FAMILY_NAME,
	.version = MBRTU_FAMILY_VERSION,
	.module = THIS_MODULE,
	.parallel_ops = true,
	.ops = ops,
	.n_ops = ARRAY_SIZE(ops),
	.mcgrps = groups,
	.n_mcgrps = ARRAY_SIZE(groups),
};

/* Guards the family's group against events of buses that outlive it. */
static DECLARE_RWSEM(family_sem);
static bool family_registered;

static int fill_event(struct sk_buff *skb, struct mbrtu_bus *bus, u8 cmd,
		      const struct mbrtu_unit *unit)
{
	if (cmd == MBRTU_CMD_SLAVE_NTF)
		return mbrtu_fill_slave(skb, bus, unit);
	if (cmd == MBRTU_CMD_BUS_NTF)
		return mbrtu_fill_bus(skb, bus);
	return nla_put_string(skb, MBRTU_A_NAME, bus->name) ?:
	       nla_put_u32(skb, MBRTU_A_INDEX, bus->index);
}

/* Listeners that miss an event get ENOBUFS, and know to ask again. */
static void send_event(struct mbrtu_bus *bus, u8 cmd, const struct mbrtu_unit *unit)
{
	struct sk_buff *skb = genlmsg_new(SZ_1K, GFP_KERNEL);
	void *header = skb ? genlmsg_put(skb, 0, 0, &mbrtu_family, 0, cmd) : NULL;

	if (!header || fill_event(skb, bus, cmd, unit)) {
		nlmsg_free(skb);
		genl_set_err(&mbrtu_family, &init_net, 0, 0, -ENOBUFS);
		return;
	}
	genlmsg_end(skb, header);
	genlmsg_multicast(&mbrtu_family, skb, 0, 0, GFP_KERNEL);
}

/* Needs the list pinned, unless the bus is deleted. @unit is for SLAVE_NTF. */
void mbrtu_netlink_notify(struct mbrtu_bus *bus, u8 cmd, const struct mbrtu_unit *unit)
{
	down_read(&family_sem);
	if (family_registered && genl_has_listeners(&mbrtu_family, &init_net, 0))
		send_event(bus, cmd, unit);
	up_read(&family_sem);
}

static void set_registered(bool registered)
{
	down_write(&family_sem);
	family_registered = registered;
	up_write(&family_sem);
}

int __init mbrtu_netlink_init(void)
{
	int err = genl_register_family(&mbrtu_family);

	set_registered(!err);
	return err;
}

void mbrtu_netlink_exit(void)
{
	set_registered(false);
	genl_unregister_family(&mbrtu_family);
}
