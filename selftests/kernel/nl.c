// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>

#include "must.h"
#include "nl.h"

#define MESSAGE_MAX 65536

/* Each thread, and each child of fork(), has a socket of its own. */
static __thread struct nl_sock *sock;
static __thread pid_t owner;
static __thread int family;
static __thread char refusal[256];
static __thread char reply[MESSAGE_MAX] __attribute__((aligned(8)));
static __thread int reply_len;

static struct nl_sock *events;

static struct nl_sock *open_socket(void)
{
	struct nl_sock *s = nl_socket_alloc();
	int on = 1;

	must(s && !genl_connect(s));
	must(!setsockopt(nl_socket_get_fd(s), SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on)));
	must(!setsockopt(nl_socket_get_fd(s), SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on)));
	/* Replies are read past libnl, which would still expect them. */
	nl_socket_disable_seq_check(s);
	must(!nl_socket_set_buffer_size(s, 1 << 20, 1 << 20));
	return s;
}

struct nl_msg *nl_start(int cmd, int flags)
{
	struct nl_msg *msg = nlmsg_alloc_size(MESSAGE_MAX);

	if (owner != getpid()) {
		owner = getpid();
		sock = open_socket();
		family = 0;
	}
	if (family <= 0)
		family = genl_ctrl_resolve(sock, MBRTU_FAMILY_NAME);
	/* Without the module, no family has the highest number, and the kernel says ENOENT. */
	must(msg && genlmsg_put(msg, NL_AUTO_PORT, NL_AUTO_SEQ, family > 0 ? family : GENL_MAX_ID,
				0, flags, cmd, MBRTU_FAMILY_VERSION));
	return msg;
}

void nl_put(struct nl_msg *msg, const struct attr *a)
{
	for (; a && a->type; a++) {
		if (a->type == SPLICE) {
			nl_put(msg, a->nest);
		} else if (a->nest) {
			struct nlattr *nest = nla_reserve(msg, a->type | NLA_F_NESTED, 0);

			must(nest);
			nl_put(msg, a->nest);
			nest->nla_len = (char *)nlmsg_tail(nlmsg_hdr(msg)) - (char *)nest;
		} else if (a->data) {
			must(!nla_put(msg, a->type, a->len, a->data));
		} else if (a->len == 1) {
			must(!nla_put_u8(msg, a->type, a->value));
		} else if (a->len == 2) {
			must(!nla_put_u16(msg, a->type, a->value));
		} else {
			must(!nla_put_u32(msg, a->type, a->value));
		}
	}
}

static struct nl_attrs attrs_after(struct nlmsghdr *h, int header)
{
	return (struct nl_attrs){ nlmsg_attrdata(h, header), nlmsg_attrlen(h, header) };
}

static int conclusion(struct nlmsghdr *h)
{
	int header = h->nlmsg_type == NLMSG_DONE ? sizeof(int) : sizeof(struct nlmsgerr);

	if (h->nlmsg_flags & NLM_F_ACK_TLVS)
		snprintf(refusal, sizeof(refusal), "%s",
			 nl_string(attrs_after(h, header), NLMSGERR_ATTR_MSG));
	if (*(int *)nlmsg_data(h) == -ENOENT)
		family = 0;
	return *(int *)nlmsg_data(h);
}

int nl_finish(struct nl_msg *msg, nl_visitor *visit, void *arg)
{
	static __thread char buf[MESSAGE_MAX] __attribute__((aligned(8)));
	int err = nl_send_auto(sock, msg) < 0 ? -errno : 0;
	unsigned int seq = nlmsg_hdr(msg)->nlmsg_seq;

	refusal[0] = 0;
	reply_len = 0;
	nlmsg_free(msg);
	if (err)
		return err;
	for (;;) {
		int len = recv(nl_socket_get_fd(sock), buf, sizeof(buf), 0);
		struct nlmsghdr *h = (void *)buf;

		if (len < 0 && errno != EINTR)
			return -errno;
		for (; nlmsg_ok(h, len); h = nlmsg_next(h, &len)) {
			struct nl_attrs attrs = attrs_after(h, GENL_HDRLEN);

			if (h->nlmsg_seq != seq)
				continue;
			if (h->nlmsg_type == NLMSG_ERROR || h->nlmsg_type == NLMSG_DONE)
				return conclusion(h);
			memcpy(reply, attrs.head, attrs.len);
			reply_len = attrs.len;
			if (visit)
				visit(genlmsg_hdr(h)->cmd, attrs, arg);
		}
	}
}

int nl_call(int cmd, int flags, const struct attr *attrs, nl_visitor *visit, void *arg)
{
	struct nl_msg *msg = nl_start(cmd, flags);

	nl_put(msg, attrs);
	return nl_finish(msg, visit, arg);
}

struct nl_attrs nl_reply(void)
{
	return (struct nl_attrs){ (void *)reply, reply_len };
}

const char *nl_refusal(void)
{
	return refusal;
}

struct nl_attrs nl_nest(struct nl_attrs attrs, int type)
{
	const struct nlattr *a = nla_find(attrs.head, attrs.len, type);

	return a ? (struct nl_attrs){ nla_data(a), nla_len(a) } : (struct nl_attrs){ 0 };
}

uint64_t nl_number(struct nl_attrs attrs, int type)
{
	const struct nlattr *a = nla_find(attrs.head, attrs.len, type);

	if (!a)
		return ABSENT;
	switch (nla_len(a)) {
	case 0:
		return 1;
	case 1:
		return nla_get_u8(a);
	case 2:
		return nla_get_u16(a);
	case 4:
		return nla_get_u32(a);
	default:
		return nla_get_u64(a);
	}
}

const char *nl_string(struct nl_attrs attrs, int type)
{
	const struct nlattr *a = nla_find(attrs.head, attrs.len, type);

	return a ? nla_get_string(a) : "";
}

void nl_subscribe(void)
{
	int group;

	events = open_socket();
	group = genl_ctrl_resolve_grp(events, MBRTU_FAMILY_NAME, MBRTU_MCGRP_EVENTS);
	must(group > 0 && !nl_socket_add_membership(events, group));
}

void nl_events(nl_visitor *visit, void *arg)
{
	static char buf[MESSAGE_MAX] __attribute__((aligned(8)));
	int len;

	while ((len = recv(nl_socket_get_fd(events), buf, sizeof(buf), MSG_DONTWAIT)) > 0)
		for (struct nlmsghdr *h = (void *)buf; nlmsg_ok(h, len); h = nlmsg_next(h, &len))
			if (h->nlmsg_type >= NLMSG_MIN_TYPE)
				visit(genlmsg_hdr(h)->cmd, attrs_after(h, GENL_HDRLEN), arg);
}
