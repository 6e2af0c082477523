// SPDX-License-Identifier: LGPL-2.1-or-later
/* A scan list on its way to the kernel, and back. */
#include <errno.h>

#include <rtu/address.h>
#include <rtu/error.h>

#include "netlink.h"
#include "scan.h"
#include "settings.h"

/* A message is sent once it is this full; one more entry always fits. */
#define APPEND_BYTES	8192

struct load {
	struct rtu_session *session;
	const char *bus;
	uint32_t id;
	struct nl_msg *msg;	/* the append in the making */
};

static struct nl_msg *load_request(const struct load *load, unsigned int cmd)
{
	struct nl_msg *msg = netlink_request(load->session, cmd, 0, load->bus);

	if (msg)
		nla_put_u32(msg, MBRTU_A_LOAD, load->id);
	return msg;
}

static int begin(struct load *load)
{
	struct rtu_records *reply = records_new();
	int ret;

	if (!reply)
		return -ENOMEM;
	ret = netlink_call(load->session,
			   netlink_request(load->session, MBRTU_CMD_SCAN_BEGIN, 0, load->bus),
			   load->bus, reply);
	if (!ret && rtu_records_count(reply))
		load->id = rtu_record_get(rtu_records_at(reply, 0), MBRTU_A_LOAD);
	rtu_records_free(reply);
	return ret;
}

static int flush(struct load *load)
{
	struct nl_msg *msg = load->msg;

	load->msg = NULL;
	return msg ? netlink_call(load->session, msg, load->bus, NULL) : 0;
}

static int make_way(struct load *load)
{
	int ret = load->msg && nlmsg_hdr(load->msg)->nlmsg_len > APPEND_BYTES ? flush(load) : 0;

	if (ret || load->msg)
		return ret;
	load->msg = load_request(load, MBRTU_CMD_SCAN_APPEND);
	return load->msg ? 0 : -errno;
}

static void put_slave(struct nl_msg *msg, const struct scan_slave *slave)
{
	struct nlattr *nest = nla_nest_start(msg, MBRTU_A_SLAVE | NLA_F_NESTED);

	for (unsigned int attr = 1; attr <= MBRTU_A_SLAVE_IDENTITY_PERIOD_MS; attr++) {
		if (!(slave->given & 1 << attr))
			continue;
		if (attr == MBRTU_A_SLAVE_UNIT || attr == MBRTU_A_SLAVE_IDENTITY_TABLE)
			nla_put_u8(msg, attr, slave->value[attr]);
		else if (attr == MBRTU_A_SLAVE_IDENTITY_ADDRESS ||
			 attr == MBRTU_A_SLAVE_IDENTITY_VALUE)
			nla_put_u16(msg, attr, slave->value[attr]);
		else
			nla_put_u32(msg, attr, slave->value[attr]);
	}
	nla_nest_end(msg, nest);
}

static void put_entry(struct nl_msg *msg, const struct scan_entry *entry)
{
	struct nlattr *nest = nla_nest_start(msg, MBRTU_A_ENTRY | NLA_F_NESTED);
	const struct mbrtu_map_entry *map = &entry->map;

	nla_put_u8(msg, MBRTU_A_ENTRY_UNIT, map->unit);
	nla_put_u8(msg, MBRTU_A_ENTRY_TABLE, map->table);
	nla_put_u16(msg, MBRTU_A_ENTRY_ADDRESS, map->address);
	nla_put_u16(msg, MBRTU_A_ENTRY_COUNT, map->count);
	nla_put_u8(msg, MBRTU_A_ENTRY_KIND, map->kind);
	nla_put_u32(msg, MBRTU_A_ENTRY_FLAGS, map->flags);
	nla_put_u32(msg, MBRTU_A_ENTRY_PERIOD_MS, map->period_ms);
	if (entry->placed)
		nla_put_u32(msg, MBRTU_A_ENTRY_OFFSET, map->offset);
	if (entry->safe)
		nla_put(msg, MBRTU_A_ENTRY_SAFE, rtu_table_bytes(map->table, map->count),
			entry->safe);
	nla_nest_end(msg, nest);
}

static int append(struct load *load, const struct rtu_scan *scan)
{
	int ret = 0;

	for (unsigned int unit = 0; !ret && unit < MBRTU_UNITS; unit++) {
		if (!scan->slaves[unit].given)
			continue;
		ret = make_way(load);
		if (!ret)
			put_slave(load->msg, &scan->slaves[unit]);
	}
	for (size_t i = 0; !ret && i < scan->count; i++) {
		ret = make_way(load);
		if (!ret)
			put_entry(load->msg, &scan->entries[i]);
	}
	return ret ?: flush(load);
}

int rtu_session_load(struct rtu_session *session, const char *bus, const struct rtu_scan *scan,
		     const struct rtu_settings *settings, unsigned int flags)
{
	struct load load = { .session = session, .bus = bus };
	struct rtu_settings merged;
	struct nl_msg *msg;
	int ret;

	if (flags & ~RTU_LOAD_DRY_RUN)
		return rtu_fail(EINVAL, "%s: this librtu does not know the flags %#x", bus, flags);
	/* A delay in characters depends on the rate that the bus has. */
	if (settings && settings->delay_chars) {
		ret = session_settings(session, bus, &merged);
		if (ret)
			return ret;
		settings_merge(&merged, settings, UINT64_MAX);
		settings = &merged;
	}
	ret = begin(&load) ?: append(&load, scan);
	if (ret)
		return ret;
	msg = load_request(&load, MBRTU_CMD_SCAN_COMMIT);
	session_put_settings(msg, settings);
	if (msg && (flags & RTU_LOAD_DRY_RUN))
		nla_put_flag(msg, MBRTU_A_DRY_RUN);
	return netlink_call(session, msg, bus, NULL);
}

static int take_slave(struct rtu_scan *scan, const struct rtu_record *record)
{
	unsigned int unit = rtu_record_get(record, MBRTU_A_SLAVE_UNIT);
	int ret = 0;

	for (unsigned int attr = 1; !ret && attr <= MBRTU_A_SLAVE_IDENTITY_PERIOD_MS; attr++) {
		if (rtu_record_has(record, attr))
			ret = rtu_scan_set_slave(scan, unit, attr, rtu_record_get(record, attr));
	}
	return ret;
}

static int take_entry(struct rtu_scan *scan, const struct rtu_record *record)
{
	struct nlattr *safe = record_attr(record, MBRTU_A_ENTRY_SAFE);
	int ret = 0, index = rtu_scan_add(scan, rtu_record_get(record, MBRTU_A_ENTRY_UNIT),
					  rtu_record_get(record, MBRTU_A_ENTRY_TABLE),
					  rtu_record_get(record, MBRTU_A_ENTRY_ADDRESS),
					  rtu_record_get(record, MBRTU_A_ENTRY_COUNT),
					  rtu_record_get(record, MBRTU_A_ENTRY_KIND));

	if (index < 0)
		return index;
	for (unsigned int attr = MBRTU_A_ENTRY_FLAGS; !ret && attr <= MBRTU_A_ENTRY_OFFSET; attr++)
		ret = rtu_scan_set(scan, index, attr, rtu_record_get(record, attr));
	return ret || !safe ? ret : rtu_scan_set_safe(scan, index, nla_data(safe), nla_len(safe));
}

/* Frees @records, which is NULL after a failure. */
static int take_all(struct rtu_scan *scan, struct rtu_records *records,
		    int (*take)(struct rtu_scan *scan, const struct rtu_record *record))
{
	int ret = records ? 0 : -errno;

	for (size_t i = 0; !ret && i < rtu_records_count(records); i++)
		ret = take(scan, rtu_records_at(records, i));
	rtu_records_free(records);
	return ret;
}

struct rtu_scan *session_scan(struct rtu_session *session, const char *bus)
{
	struct rtu_scan *scan = rtu_scan_new();

	if (scan && !take_all(scan, rtu_session_slaves(session, bus), take_slave) &&
	    !take_all(scan, rtu_session_entries(session, bus), take_entry))
		return scan;
	rtu_scan_free(scan);
	return NULL;
}
