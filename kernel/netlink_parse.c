// SPDX-License-Identifier: GPL-2.0
/* Settings, slaves and entries from their netlink attributes, which a policy has passed. */

#include "netlink.h"

const struct nla_policy mbrtu_config_policy[] = {
	[MBRTU_A_CONFIG_ROLE ... MBRTU_A_CONFIG_GPIO_LINE] = { .type = NLA_U32 },
	[MBRTU_A_CONFIG_GPIO] = { .type = NLA_NUL_STRING, .len = MBRTU_GPIO_NAME_SIZE - 1 },
};

const struct nla_policy mbrtu_slave_policy[] = {
	[MBRTU_A_SLAVE_UNIT] = { .type = NLA_U8 },
	[MBRTU_A_SLAVE_FLAGS ... MBRTU_A_SLAVE_MAX_READ] = { .type = NLA_U32 },
	[MBRTU_A_SLAVE_IDENTITY_TABLE] = { .type = NLA_U8 },
	[MBRTU_A_SLAVE_IDENTITY_ADDRESS] = { .type = NLA_U16 },
	[MBRTU_A_SLAVE_IDENTITY_VALUE] = { .type = NLA_U16 },
	[MBRTU_A_SLAVE_IDENTITY_PERIOD_MS] = { .type = NLA_U32 },
};

const struct nla_policy mbrtu_entry_policy[] = {
	[MBRTU_A_ENTRY_UNIT] = { .type = NLA_U8 },
	[MBRTU_A_ENTRY_TABLE] = { .type = NLA_U8 },
	[MBRTU_A_ENTRY_ADDRESS] = { .type = NLA_U16 },
	[MBRTU_A_ENTRY_COUNT] = { .type = NLA_U16 },
	[MBRTU_A_ENTRY_KIND] = { .type = NLA_U8 },
	[MBRTU_A_ENTRY_FLAGS ... MBRTU_A_ENTRY_OFFSET] = { .type = NLA_U32 },
	[MBRTU_A_ENTRY_SAFE] = { .type = NLA_BINARY },
};

/* Ranges are checked here and not by the policy, so that a refusal can name them. */
struct setting {
	const char *name;
	size_t offset;
	u32 min;
	u32 max;
};

#define SETTING(attr, field, min, max) \
	[MBRTU_A_CONFIG_##attr] = { #field, offsetof(struct mbrtu_config, field), min, max }

static const struct setting settings[] = {
	SETTING(ROLE, role, 0, MBRTU_ROLE_MONITOR),
	SETTING(MODE, mode, 0, MBRTU_MODE_ASCII),
	SETTING(BAUD, baud, MBRTU_BAUD_MIN, MBRTU_BAUD_MAX),
	SETTING(DATA_BITS, data_bits, 7, 8),
	SETTING(PARITY, parity, 0, MBRTU_PARITY_ODD),
	SETTING(STOP_BITS, stop_bits, 1, 2),
	SETTING(TIMEOUT_US, timeout_us, 0, MBRTU_TIME_MAX_US),
	SETTING(RETRIES, retries, 0, MBRTU_RETRIES_MAX),
	SETTING(FRAMING, framing, 0, MBRTU_FRAMING_STRICT),
	SETTING(ECHO, echo, 0, MBRTU_ECHO_YES),
	SETTING(EXACT_T35, exact_t35, 0, 1),
	SETTING(FRAME_DELAY_US, frame_delay_us, 0, MBRTU_TIME_MAX_US),
	SETTING(INTERVAL_US, interval_us, 0, MBRTU_TIME_MAX_US),
	SETTING(TURNAROUND_US, turnaround_us, 0, MBRTU_TIME_MAX_US),
	SETTING(GUARD_US, guard_us, 0, MBRTU_TIME_MAX_US),
	SETTING(MARGIN_US, margin_us, 0, MBRTU_DELAY_MAX_US),
	SETTING(UPDATE, update, 0, MBRTU_UPDATE_SCAN),
	SETTING(WATCHDOG_MS, watchdog_ms, 0, MBRTU_PERIOD_MAX_MS),
	SETTING(WATCHDOG_ACTION, watchdog_action, 0, MBRTU_WATCHDOG_SAFE),
	SETTING(DIRECTION, direction, 0, MBRTU_DIRECTION_GPIO),
	SETTING(DIRECTION_INVERT, direction_invert, 0, 1),
	SETTING(DELAY_BEFORE_US, delay_before_us, 0, MBRTU_DELAY_MAX_US),
	SETTING(DELAY_AFTER_US, delay_after_us, 0, MBRTU_DELAY_MAX_US),
	SETTING(GPIO_LINE, gpio_line, 0, MBRTU_GPIO_BY_NAME),
};

/* The field of a numeric MBRTU_A_CONFIG_*, or NULL */
u32 *mbrtu_config_field(struct mbrtu_config *cfg, int type)
{
	if (type >= ARRAY_SIZE(settings) || !settings[type].name)
		return NULL;
	return (void *)cfg + settings[type].offset;
}

/* Changes @cfg by what @nest holds, if there is one. */
int mbrtu_parse_config(const struct nlattr *nest, struct mbrtu_config *cfg, struct mbrtu_why *why)
{
	const struct nlattr *attr;
	int left;

	if (!nest)
		return 0;

	nla_for_each_nested(attr, nest, left) {
		int type = nla_type(attr);
		u32 *field = mbrtu_config_field(cfg, type);

		if (type == MBRTU_A_CONFIG_GPIO)
			strscpy_pad(cfg->gpio, nla_data(attr), sizeof(cfg->gpio));
		if (!field)
			continue;
		*field = nla_get_u32(attr);
		if (type == MBRTU_A_CONFIG_GUARD_US && *field == MBRTU_GUARD_AUTO)
			continue;
		if (*field < settings[type].min || *field > settings[type].max)
			return mbrtu_refuse(why, -ERANGE, "%s must be %u to %u", settings[type].name,
					    settings[type].min, settings[type].max);
	}
	return mbrtu_config_check(cfg, why);
}

/* The value of a u8, u16 or u32, or @absent */
static u32 number(const struct nlattr *attr, u32 absent)
{
	if (!attr)
		return absent;
	if (nla_len(attr) == sizeof(u8))
		return nla_get_u8(attr);
	return nla_len(attr) == sizeof(u16) ? nla_get_u16(attr) : nla_get_u32(attr);
}

/* For a field in which MBRTU_UNSET stands for absence: if given, that is out of range. */
static u32 number_or_unset(const struct nlattr *attr)
{
	return attr ? min(nla_get_u32(attr), MBRTU_UNSET - 1) : MBRTU_UNSET;
}

int mbrtu_parse_slave(const struct nlattr *nest, struct mbrtu_draft *draft, struct mbrtu_why *why)
{
	struct nlattr *a[ARRAY_SIZE(mbrtu_slave_policy)];
	struct mbrtu_unit_spec spec;

	if (nla_parse_nested(a, ARRAY_SIZE(a) - 1, nest, mbrtu_slave_policy, NULL) ||
	    !a[MBRTU_A_SLAVE_UNIT])
		return mbrtu_refuse(why, -EINVAL, "a slave needs its unit");

	mbrtu_unit_spec_init(&spec, nla_get_u8(a[MBRTU_A_SLAVE_UNIT]));
	if (!a[MBRTU_A_SLAVE_IDENTITY_ADDRESS] != !a[MBRTU_A_SLAVE_IDENTITY_VALUE])
		return mbrtu_refuse(why, -EINVAL, "unit %u: an identity needs address and value",
				    spec.address);

	spec.flags = number(a[MBRTU_A_SLAVE_FLAGS], 0);
	spec.timeout_us = number_or_unset(a[MBRTU_A_SLAVE_TIMEOUT_US]);
	spec.retries = number_or_unset(a[MBRTU_A_SLAVE_RETRIES]);
	spec.pause_us = number(a[MBRTU_A_SLAVE_PAUSE_US], 0);
	spec.max_read = number(a[MBRTU_A_SLAVE_MAX_READ], spec.max_read);
	spec.has_identity = a[MBRTU_A_SLAVE_IDENTITY_ADDRESS];
	spec.identity_table = number(a[MBRTU_A_SLAVE_IDENTITY_TABLE], spec.identity_table);
	spec.identity_address = number(a[MBRTU_A_SLAVE_IDENTITY_ADDRESS], 0);
	spec.identity_value = number(a[MBRTU_A_SLAVE_IDENTITY_VALUE], 0);
	spec.identity_period_ms = number(a[MBRTU_A_SLAVE_IDENTITY_PERIOD_MS],
					 spec.identity_period_ms);
	return mbrtu_draft_add_unit(draft, &spec, why);
}

int mbrtu_parse_entry(const struct nlattr *nest, struct mbrtu_draft *draft, struct mbrtu_why *why)
{
	struct nlattr *a[ARRAY_SIZE(mbrtu_entry_policy)], *safe;
	struct mbrtu_entry_spec spec;

	if (nla_parse_nested(a, ARRAY_SIZE(a) - 1, nest, mbrtu_entry_policy, NULL) ||
	    !a[MBRTU_A_ENTRY_UNIT] || !a[MBRTU_A_ENTRY_TABLE] || !a[MBRTU_A_ENTRY_ADDRESS] ||
	    !a[MBRTU_A_ENTRY_COUNT])
		return mbrtu_refuse(why, -EINVAL, "entry %u needs unit, table, address and count",
				    draft->length);

	spec = (struct mbrtu_entry_spec) {
		.unit = nla_get_u8(a[MBRTU_A_ENTRY_UNIT]),
		.table = nla_get_u8(a[MBRTU_A_ENTRY_TABLE]),
		.address = nla_get_u16(a[MBRTU_A_ENTRY_ADDRESS]),
		.count = nla_get_u16(a[MBRTU_A_ENTRY_COUNT]),
		.kind = number(a[MBRTU_A_ENTRY_KIND], MBRTU_KIND_READ),
		.flags = number(a[MBRTU_A_ENTRY_FLAGS], 0),
		.period_ms = number(a[MBRTU_A_ENTRY_PERIOD_MS], 0),
		.offset = number_or_unset(a[MBRTU_A_ENTRY_OFFSET]),
	};
	safe = a[MBRTU_A_ENTRY_SAFE];
	return mbrtu_draft_add_entry(draft, &spec, safe ? nla_data(safe) : NULL,
				     safe ? nla_len(safe) : 0, why);
}
