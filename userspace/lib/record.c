// SPDX-License-Identifier: LGPL-2.1-or-later
/* A record keeps the kernel's message, so it has attributes that are newer than the library. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <rtu/error.h>

#include "netlink.h"
#include "parse.h"
#include "port.h"
#include "settings.h"

struct rtu_record {
	enum rtu_record_type type;
	struct nlattr *own;	/* the nest of a slave or an entry */
	int len;
	uint32_t attrs[];
};

struct rtu_records {
	struct rtu_record **items;
	size_t count, room;
};

static struct nlattr *top_attr(const struct rtu_record *record, unsigned int attr)
{
	return nla_find((void *)record->attrs, record->len, attr);
}

static struct nlattr *in_nest(struct nlattr *nest, unsigned int attr)
{
	return nest ? nla_find(nla_data(nest), nla_len(nest), attr) : NULL;
}

static uint64_t number(struct nlattr *attr)
{
	switch (attr ? nla_len(attr) : -1) {
	case 0:
		return 1;
	case 1:
		return nla_get_u8(attr);
	case 2:
		return nla_get_u16(attr);
	case 4:
		return nla_get_u32(attr);
	case 8:
		return nla_get_u64(attr);
	}
	return 0;
}

struct rtu_records *records_new(void)
{
	struct rtu_records *records = calloc(1, sizeof(*records));

	if (!records)
		rtu_fail(ENOMEM, "%m");
	return records;
}

int records_add(struct rtu_records *records, struct nlmsghdr *message)
{
	struct genlmsghdr *header = nlmsg_data(message);
	int len = genlmsg_attrlen(header, 0);
	struct rtu_record *record;

	if (header->cmd > MBRTU_CMD_SLAVE_NTF)
		return 0;
	if (!make_room(&records->items, &records->room, records->count, sizeof(record)))
		return -ENOMEM;
	record = calloc(1, sizeof(*record) + len);
	if (!record)
		return rtu_fail(ENOMEM, "%m");
	record->len = len;
	memcpy(record->attrs, genlmsg_attrdata(header, 0), len);
	record->own = top_attr(record, MBRTU_A_SLAVE) ?: top_attr(record, MBRTU_A_ENTRY);
	if (record->own)
		record->type = nla_type(record->own) == MBRTU_A_SLAVE ? RTU_RECORD_SLAVE :
									RTU_RECORD_ENTRY;
	else if (header->cmd == MBRTU_CMD_BUS_DEL_NTF)
		record->type = RTU_RECORD_BUS_GONE;
	records->items[records->count++] = record;
	return 0;
}

size_t rtu_records_count(const struct rtu_records *records)
{
	return records->count;
}

struct rtu_record *rtu_records_at(const struct rtu_records *records, size_t index)
{
	return index < records->count ? records->items[index] : NULL;
}

void rtu_records_free(struct rtu_records *records)
{
	if (!records)
		return;
	for (size_t i = 0; i < records->count; i++)
		free(records->items[i]);
	free(records->items);
	free(records);
}

enum rtu_record_type rtu_record_type(const struct rtu_record *record)
{
	return record->type;
}

const char *rtu_record_bus(const struct rtu_record *record)
{
	struct nlattr *name = top_attr(record, MBRTU_A_NAME);

	return name ? nla_get_string(name) : "";
}

struct nlattr *record_attr(const struct rtu_record *record, unsigned int attr)
{
	return record->own ? in_nest(record->own, attr) : top_attr(record, attr);
}

bool rtu_record_has(const struct rtu_record *record, unsigned int attr)
{
	return record_attr(record, attr);
}

uint64_t rtu_record_get(const struct rtu_record *record, unsigned int attr)
{
	return number(record_attr(record, attr));
}

static struct nlattr *stat_attr(const struct rtu_record *record, unsigned int stat)
{
	static const unsigned int nests[] = {
		[RTU_RECORD_BUS] = MBRTU_A_STATS,
		[RTU_RECORD_SLAVE] = MBRTU_A_SLAVE_STATS,
		[RTU_RECORD_ENTRY] = MBRTU_A_ENTRY_STATS,
		[RTU_RECORD_BUS_GONE] = MBRTU_A_STATS,
	};

	return in_nest(record_attr(record, nests[record->type]), stat);
}

bool rtu_record_has_stat(const struct rtu_record *record, unsigned int stat)
{
	return stat_attr(record, stat);
}

uint64_t rtu_record_stat(const struct rtu_record *record, unsigned int stat)
{
	return number(stat_attr(record, stat));
}

const char *rtu_record_port(const struct rtu_record *record)
{
	struct nlattr *port = top_attr(record, MBRTU_A_PORT);

	return port ? nla_get_string(port) : NULL;
}

void record_settings(const struct rtu_record *record, struct rtu_settings *settings)
{
	struct nlattr *config = top_attr(record, MBRTU_A_CONFIG);

	settings_init(settings);
	settings->given = SETTINGS_KERNEL;
	for (unsigned int id = 1; id <= MBRTU_A_CONFIG_MAX; id++) {
		struct nlattr *attr = in_nest(config, id);

		if (attr && id == MBRTU_A_CONFIG_GPIO)
			nla_strlcpy(settings->gpio, attr, sizeof(settings->gpio));
		else if (attr)
			settings->value[id] = number(attr);
	}
	settings->device = number(top_attr(record, MBRTU_A_PORT_DEV));
	if (settings->device) {
		port_path(settings->device, settings->port, sizeof(settings->port));
		settings->given |= SETTING_BIT(SETTING_PORT);
	}
}

struct rtu_settings *rtu_record_settings(const struct rtu_record *record)
{
	struct rtu_settings *settings;

	if (record->type != RTU_RECORD_BUS) {
		rtu_fail(EINVAL, "only the record of a bus has settings");
		return NULL;
	}
	settings = rtu_settings_new();
	if (settings)
		record_settings(record, settings);
	return settings;
}
