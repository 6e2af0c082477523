// SPDX-License-Identifier: GPL-2.0
/*
 * A bus, a slave or an entry as netlink attributes. What the core changes is
 * copied under its lock and put outside it, so a dump does not make a frame late.
 */

#include <linux/math64.h>

#include "netlink.h"

struct snapshot {
	ktime_t now;
	struct mbrtu_record record;
	u64 count[MBRTU_BUS_COUNTERS];
	unsigned int counters;
};

/* Needs the bus's lock. */
static void take(struct snapshot *snap, const struct mbrtu_record *record, const u64 *count,
		 unsigned int counters)
{
	snap->now = ktime_get();
	snap->record = *record;
	snap->counters = counters;
	memcpy(snap->count, count, counters * sizeof(*count));
}

static int end_nest(struct sk_buff *skb, struct nlattr *nest, bool failed)
{
	if (failed)
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_stat(struct sk_buff *skb, int type, u64 value)
{
	return nla_put_u64_64bit(skb, type, value, MBRTU_A_STATS_PAD);
}

static bool put_reply_times(struct sk_buff *skb, const struct snapshot *snap)
{
	const struct mbrtu_record *record = &snap->record;
	u64 replies = snap->count[MBRTU_COUNTER(REPLIES)];

	return record->timed && replies &&
	       (nla_put_u32(skb, MBRTU_A_STATS_REPLY_MIN_US, record->reply_min_us) ||
		nla_put_u32(skb, MBRTU_A_STATS_REPLY_MEAN_US,
			    div64_u64(record->reply_sum_us, replies)) ||
		nla_put_u32(skb, MBRTU_A_STATS_REPLY_MAX_US, record->reply_max_us));
}

static int put_stats(struct sk_buff *skb, int type, const struct snapshot *snap)
{
	const struct mbrtu_record *record = &snap->record;
	struct nlattr *nest = nla_nest_start(skb, type);
	unsigned int i;
	bool failed;

	failed = !nest ||
		 (record->last_error &&
		  nla_put_u8(skb, MBRTU_A_STATS_LAST_ERROR, record->last_error)) ||
		 (record->last_exception &&
		  nla_put_u8(skb, MBRTU_A_STATS_LAST_EXCEPTION, record->last_exception)) ||
		 (record->last_good &&
		  put_stat(skb, MBRTU_A_STATS_AGE_NS, snap->now - record->last_good)) ||
		 put_reply_times(skb, snap);
	for (i = 0; !failed && i < snap->counters; i++)
		failed = put_stat(skb, MBRTU_A_STATS_REQUESTS + i, snap->count[i]);
	return end_nest(skb, nest, failed);
}

/* The settings change only while the list's semaphore is held for writing. */
static int put_config(struct sk_buff *skb, struct mbrtu_config *cfg)
{
	struct nlattr *nest = nla_nest_start(skb, MBRTU_A_CONFIG);
	bool failed = !nest || nla_put_string(skb, MBRTU_A_CONFIG_GPIO, cfg->gpio);
	int type;

	for (type = 0; !failed && type <= MBRTU_A_CONFIG_MAX; type++) {
		const u32 *field = mbrtu_config_field(cfg, type);

		failed = field && nla_put_u32(skb, type, *field);
	}
	return end_nest(skb, nest, failed);
}

int mbrtu_fill_bus(struct sk_buff *skb, struct mbrtu_bus *bus)
{
	struct mbrtu_core *core = &bus->core;
	const struct mbrtu_list *list = core->list;
	u32 status, cycle_us, devt = 0;
	struct snapshot snap;
	char port[64] = "";
	u64 busy_ns;

	spin_lock_irq(&bus->lock);
	take(&snap, &core->record, core->count, MBRTU_BUS_COUNTERS);
	status = core->status;
	cycle_us = list->sched.cycle_us;
	busy_ns = core->line.busy_ns;
	if (bus->port) {
		strscpy(port, bus->port->name, sizeof(port));
		devt = new_encode_dev(bus->port->devt);
	}
	spin_unlock_irq(&bus->lock);

	if (nla_put_string(skb, MBRTU_A_NAME, bus->name) ||
	    nla_put_u32(skb, MBRTU_A_INDEX, bus->index) || put_config(skb, &core->cfg) ||
	    (port[0] && nla_put_string(skb, MBRTU_A_PORT, port)) ||
	    (devt && nla_put_u32(skb, MBRTU_A_PORT_DEV, devt)) ||
	    nla_put_u32(skb, MBRTU_A_STATUS, status) ||
	    nla_put_u32(skb, MBRTU_A_GENERATION, bus->generation) ||
	    nla_put_u32(skb, MBRTU_A_LIST_LENGTH, list->length) ||
	    nla_put_u32(skb, MBRTU_A_INPUT_SIZE, list->image.input_size) ||
	    nla_put_u32(skb, MBRTU_A_OUTPUT_SIZE, list->image.output_size) ||
	    nla_put_u32(skb, MBRTU_A_CYCLE_US, cycle_us) ||
	    nla_put_u64_64bit(skb, MBRTU_A_BUSY_NS, busy_ns, MBRTU_A_PAD) ||
	    nla_put_u64_64bit(skb, MBRTU_A_TIME_NS, snap.now, MBRTU_A_PAD))
		return -EMSGSIZE;
	return put_stats(skb, MBRTU_A_STATS, &snap);
}

static bool put_unit_spec(struct sk_buff *skb, const struct mbrtu_unit_spec *spec)
{
	return nla_put_u8(skb, MBRTU_A_SLAVE_UNIT, spec->address) ||
	       nla_put_u32(skb, MBRTU_A_SLAVE_FLAGS, spec->flags) ||
	       (spec->timeout_us != MBRTU_UNSET &&
		nla_put_u32(skb, MBRTU_A_SLAVE_TIMEOUT_US, spec->timeout_us)) ||
	       (spec->retries != MBRTU_UNSET &&
		nla_put_u32(skb, MBRTU_A_SLAVE_RETRIES, spec->retries)) ||
	       nla_put_u32(skb, MBRTU_A_SLAVE_PAUSE_US, spec->pause_us) ||
	       nla_put_u32(skb, MBRTU_A_SLAVE_MAX_READ, spec->max_read) ||
	       (spec->has_identity &&
		(nla_put_u8(skb, MBRTU_A_SLAVE_IDENTITY_TABLE, spec->identity_table) ||
		 nla_put_u16(skb, MBRTU_A_SLAVE_IDENTITY_ADDRESS, spec->identity_address) ||
		 nla_put_u16(skb, MBRTU_A_SLAVE_IDENTITY_VALUE, spec->identity_value) ||
		 nla_put_u32(skb, MBRTU_A_SLAVE_IDENTITY_PERIOD_MS, spec->identity_period_ms)));
}

int mbrtu_fill_slave(struct sk_buff *skb, struct mbrtu_bus *bus, const struct mbrtu_unit *unit)
{
	struct snapshot snap;
	struct nlattr *nest;
	u8 state, identity;
	int seen;

	spin_lock_irq(&bus->lock);
	take(&snap, &unit->record, unit->count, MBRTU_UNIT_COUNTERS);
	state = unit->state;
	identity = unit->identity;
	seen = unit->identity_read ? unit->identity_seen : -1;
	spin_unlock_irq(&bus->lock);

	if (nla_put_string(skb, MBRTU_A_NAME, bus->name))
		return -EMSGSIZE;
	nest = nla_nest_start(skb, MBRTU_A_SLAVE);
	return end_nest(skb, nest,
			!nest || put_unit_spec(skb, &unit->spec) ||
			nla_put_u8(skb, MBRTU_A_SLAVE_STATE, state) ||
			nla_put_u8(skb, MBRTU_A_SLAVE_IDENTITY, identity) ||
			(seen >= 0 && nla_put_u16(skb, MBRTU_A_SLAVE_IDENTITY_SEEN, seen)) ||
			put_stats(skb, MBRTU_A_SLAVE_STATS, &snap));
}

static bool put_entry_spec(struct sk_buff *skb, const struct mbrtu_list *list,
			   const struct mbrtu_entry_spec *spec)
{
	return nla_put_u8(skb, MBRTU_A_ENTRY_UNIT, spec->unit) ||
	       nla_put_u8(skb, MBRTU_A_ENTRY_TABLE, spec->table) ||
	       nla_put_u16(skb, MBRTU_A_ENTRY_ADDRESS, spec->address) ||
	       nla_put_u16(skb, MBRTU_A_ENTRY_COUNT, spec->count) ||
	       nla_put_u8(skb, MBRTU_A_ENTRY_KIND, spec->kind) ||
	       nla_put_u32(skb, MBRTU_A_ENTRY_FLAGS, spec->flags) ||
	       nla_put_u32(skb, MBRTU_A_ENTRY_PERIOD_MS, spec->period_ms) ||
	       nla_put_u32(skb, MBRTU_A_ENTRY_OFFSET, spec->offset) ||
	       (spec->has_safe && nla_put(skb, MBRTU_A_ENTRY_SAFE, mbrtu_spec_bytes(spec),
					  list->safe + spec->offset));
}

int mbrtu_fill_entry(struct sk_buff *skb, struct mbrtu_bus *bus, const struct mbrtu_entry *entry)
{
	const struct mbrtu_list *list = bus->core.list;
	struct snapshot snap;
	struct nlattr *nest;
	bool split;
	u8 state;

	spin_lock_irq(&bus->lock);
	take(&snap, &entry->record, entry->count, MBRTU_ENTRY_COUNTERS);
	state = entry->state;
	split = entry->span && entry->spec.flags & MBRTU_ENTRY_F_JOIN;
	spin_unlock_irq(&bus->lock);

	if (nla_put_string(skb, MBRTU_A_NAME, bus->name))
		return -EMSGSIZE;
	nest = nla_nest_start(skb, MBRTU_A_ENTRY);
	return end_nest(skb, nest,
			!nest || put_entry_spec(skb, list, &entry->spec) ||
			nla_put_u32(skb, MBRTU_A_ENTRY_INDEX, mbrtu_index_of(list, entry)) ||
			nla_put_u8(skb, MBRTU_A_ENTRY_STATE, state) ||
			(split && nla_put_flag(skb, MBRTU_A_ENTRY_SPLIT)) ||
			put_stats(skb, MBRTU_A_ENTRY_STATS, &snap));
}
