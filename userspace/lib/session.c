// SPDX-License-Identifier: LGPL-2.1-or-later
/* Making, changing and asking about buses. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include <rtu/address.h>
#include <rtu/error.h>

#include "error.h"
#include "netlink.h"
#include "parse.h"
#include "port.h"
#include "settings.h"

#define DUMP_TRIES	10

static const struct {
	unsigned int attr, on, off;
} switches[] = {
	{ MBRTU_A_RUN, RTU_CONTROL_START, RTU_CONTROL_STOP },
	{ MBRTU_A_READS, RTU_CONTROL_READS_ON, RTU_CONTROL_READS_OFF },
	{ MBRTU_A_WRITES, RTU_CONTROL_WRITES_ON, RTU_CONTROL_WRITES_OFF },
};

static const struct {
	unsigned int control, action;
} actions[] = {
	{ RTU_CONTROL_SKIP, MBRTU_ACTION_SKIP },
	{ RTU_CONTROL_RESTART, MBRTU_ACTION_RESTART },
	{ RTU_CONTROL_CLEAR_ERRORS, MBRTU_ACTION_CLEAR_ERRORS },
	{ RTU_CONTROL_CLEAR_COUNTERS, MBRTU_ACTION_CLEAR_COUNTERS },
};

static struct rtu_records *query(struct rtu_session *session, unsigned int cmd, int flags,
				 const char *bus)
{
	int ret = -EAGAIN;

	for (int i = 0; i < DUMP_TRIES && ret == -EAGAIN; i++) {
		struct rtu_records *records = records_new();

		if (!records)
			return NULL;
		ret = netlink_call(session, netlink_request(session, cmd, flags, bus), bus, records);
		if (!ret)
			return records;
		rtu_records_free(records);
	}
	errno = -ret;
	return NULL;
}

struct rtu_records *rtu_session_buses(struct rtu_session *session, const char *bus)
{
	return query(session, MBRTU_CMD_BUS_GET, bus ? 0 : NLM_F_DUMP, bus);
}

struct rtu_records *rtu_session_slaves(struct rtu_session *session, const char *bus)
{
	return query(session, MBRTU_CMD_SLAVE_GET, NLM_F_DUMP, bus);
}

struct rtu_records *rtu_session_entries(struct rtu_session *session, const char *bus)
{
	return query(session, MBRTU_CMD_ENTRY_GET, NLM_F_DUMP, bus);
}

int session_settings(struct rtu_session *session, const char *bus, struct rtu_settings *settings)
{
	struct rtu_records *records = rtu_session_buses(session, bus);

	if (!records)
		return -errno;
	record_settings(rtu_records_at(records, 0), settings);
	rtu_records_free(records);
	return 0;
}

void session_put_settings(struct nl_msg *msg, const struct rtu_settings *settings)
{
	struct nlattr *nest;

	if (!msg || !settings)
		return;
	nest = nla_nest_start(msg, MBRTU_A_CONFIG | NLA_F_NESTED);
	for (unsigned int id = 1; id <= MBRTU_A_CONFIG_MAX; id++) {
		if (!settings_has(settings, id))
			continue;
		if (id == MBRTU_A_CONFIG_GPIO)
			nla_put_string(msg, id, settings->gpio);
		else
			nla_put_u32(msg, id, rtu_settings_value(settings, id));
	}
	nla_nest_end(msg, nest);
}

int session_command(struct rtu_session *session, unsigned int cmd, const char *bus,
		    const struct rtu_settings *settings, int fd)
{
	struct nl_msg *msg = netlink_request(session, cmd, 0, bus);

	session_put_settings(msg, settings);
	if (msg && fd >= 0)
		nla_put_u32(msg, MBRTU_A_FD, fd);
	return netlink_call(session, msg, bus, NULL);
}

int session_hand_over(struct rtu_session *session, unsigned int cmd, const char *bus,
		      const struct rtu_settings *settings)
{
	struct rtu_settings used = *settings;
	int fd = port_open(session, bus, &used), ret;

	if (fd < 0)
		return fd;
	ret = session_command(session, cmd, bus, &used, fd);
	port_close(fd, !ret);
	return ret;
}

static int check_settings(const char *bus, const struct rtu_settings *settings)
{
	return rtu_settings_check(settings) ? rtu_fail(EINVAL, "%s: %s", bus, rtu_error()) : 0;
}

int rtu_session_add(struct rtu_session *session, const char *bus,
		    const struct rtu_settings *settings)
{
	struct rtu_settings existing;
	int ret = rtu_parse_bus_name(bus) ?: settings ? check_settings(bus, settings) : 0;

	if (ret)
		return ret;
	/* If the name is taken, have the kernel say so before the port is touched. */
	if (!settings || !settings_has(settings, SETTING_PORT) ||
	    !session_settings(session, bus, &existing))
		return session_command(session, MBRTU_CMD_BUS_NEW, bus, settings, -1);
	return session_hand_over(session, MBRTU_CMD_BUS_NEW, bus, settings);
}

static int change_port(struct rtu_session *session, const char *bus,
		       const struct rtu_settings *old, const struct rtu_settings *new)
{
	struct saved_error error;
	int ret;

	if (!old->device)
		return session_hand_over(session, MBRTU_CMD_BUS_ATTACH, bus, new);
	ret = port_is(new, old->device) ? 0 : port_check(session, bus, new);
	ret = ret ?: rtu_session_detach(session, bus);
	if (ret)
		return ret;
	if (!session_hand_over(session, MBRTU_CMD_BUS_ATTACH, bus, new))
		return 0;
	error_save(&error);
	session_hand_over(session, MBRTU_CMD_BUS_ATTACH, bus, old);
	return error_restore(&error);
}

int rtu_session_set(struct rtu_session *session, const char *bus,
		    const struct rtu_settings *settings)
{
	struct rtu_settings old, new;
	int ret = session_settings(session, bus, &old);

	if (ret)
		return ret;
	new = old;
	new.given &= SETTING_BIT(SETTING_PORT);
	settings_merge(&new, settings, UINT64_MAX);
	ret = check_settings(bus, &new);
	if (ret)
		return ret;
	if (port_must_open(&old, &new))
		return change_port(session, bus, &old, &new);
	if (!(new.given & SETTINGS_KERNEL))
		return 0;
	return session_command(session, MBRTU_CMD_BUS_SET, bus, &new, -1);
}

int rtu_session_detach(struct rtu_session *session, const char *bus)
{
	return session_command(session, MBRTU_CMD_BUS_DETACH, bus, NULL, -1);
}

int rtu_session_del(struct rtu_session *session, const char *bus)
{
	return session_command(session, MBRTU_CMD_BUS_DEL, bus, NULL, -1);
}

int rtu_session_control(struct rtu_session *session, const char *bus, unsigned int controls)
{
	struct nl_msg *msg;
	uint32_t wanted = 0;

	if (controls >= 2 * RTU_CONTROL_CLEAR_COUNTERS)
		return rtu_fail(EINVAL, "%s: this librtu does not know the controls %#x", bus,
				controls);
	msg = netlink_request(session, MBRTU_CMD_BUS_CONTROL, 0, bus);
	if (!msg)
		return -errno;
	for (size_t i = 0; i < ARRAY_SIZE(switches); i++) {
		if (controls & (switches[i].on | switches[i].off))
			nla_put_u8(msg, switches[i].attr, !(controls & switches[i].off));
	}
	for (size_t i = 0; i < ARRAY_SIZE(actions); i++)
		wanted |= controls & actions[i].control ? actions[i].action : 0;
	if (wanted)
		nla_put_u32(msg, MBRTU_A_ACTIONS, wanted);
	return netlink_call(session, msg, bus, NULL);
}
