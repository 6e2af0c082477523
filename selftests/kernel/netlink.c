// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* The netlink family: settings, lists, dumps, events, and a reason with every refusal. */
#include "test.h"

SUITE(netlink, start());

#define KEY(key)	MBRTU_A_CONFIG_##key

TEST_F(netlink, a_new_bus_has_the_documented_defaults)
{
	IS(bus_setting(BAUD), 19200);
	IS(bus_setting(DATA_BITS), 8);
	IS(bus_setting(PARITY), MBRTU_PARITY_EVEN);
	IS(bus_setting(STOP_BITS), 1);
	IS(bus_setting(TIMEOUT_US), 500000);
	IS(bus_setting(RETRIES), 2);
	IS(bus_setting(TURNAROUND_US), 100000);
	IS(bus_setting(GUARD_US), MBRTU_GUARD_AUTO);
	IS(bus_setting(WATCHDOG_MS), 0);
	SAME(nl_string(bus_attrs(), MBRTU_A_PORT), "ttyVL0");
}

TEST_F(netlink, each_setting_is_taken_up_to_its_limit_and_no_further)
{
	static const uint32_t limits[][2] = {
		{ KEY(ROLE), MBRTU_ROLE_MONITOR }, { KEY(MODE), MBRTU_MODE_ASCII },
		{ KEY(BAUD), MBRTU_BAUD_MAX }, { KEY(DATA_BITS), 8 },
		{ KEY(PARITY), MBRTU_PARITY_ODD }, { KEY(STOP_BITS), 2 },
		{ KEY(TIMEOUT_US), MBRTU_TIME_MAX_US }, { KEY(RETRIES), MBRTU_RETRIES_MAX },
		{ KEY(FRAMING), MBRTU_FRAMING_STRICT }, { KEY(ECHO), MBRTU_ECHO_YES },
		{ KEY(EXACT_T35), 1 }, { KEY(FRAME_DELAY_US), MBRTU_TIME_MAX_US },
		{ KEY(INTERVAL_US), MBRTU_TIME_MAX_US }, { KEY(TURNAROUND_US), MBRTU_TIME_MAX_US },
		{ KEY(GUARD_US), MBRTU_TIME_MAX_US }, { KEY(MARGIN_US), MBRTU_DELAY_MAX_US },
		{ KEY(UPDATE), MBRTU_UPDATE_SCAN }, { KEY(WATCHDOG_MS), MBRTU_PERIOD_MAX_MS },
		{ KEY(WATCHDOG_ACTION), MBRTU_WATCHDOG_SAFE }, { KEY(DIRECTION_INVERT), 1 },
		{ KEY(DELAY_BEFORE_US), MBRTU_DELAY_MAX_US },
		{ KEY(DELAY_AFTER_US), MBRTU_DELAY_MAX_US },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(limits); i++) {
		uint32_t key = limits[i][0], limit = limits[i][1];
		uint32_t before = nl_number(nl_nest(bus_attrs(), MBRTU_A_CONFIG), key);

		OK(bus_set(U32(key, limit)));
		REFUSED(bus_set(U32(key, limit + 1)), "");
		IS(nl_number(nl_nest(bus_attrs(), MBRTU_A_CONFIG), key), limit);
		OK(bus_set(U32(key, before)));
	}
}

TEST_F(netlink, wrong_settings_change_nothing)
{
	REFUSED(bus_set(SET(RETRIES, 7), SET(DATA_BITS, 7)), "ASCII");
	REFUSED(bus_set(SET(RETRIES, 7), SET(BAUD, MBRTU_BAUD_MIN - 1)), "");
	REFUSED(bus_set(SET(RETRIES, 7), SET(STOP_BITS, 0)), "");
	REFUSED(bus_set(SET(RETRIES, 7), SET(DIRECTION, MBRTU_DIRECTION_GPIO)), "gpio");
	REFUSED(bus_set(SET(RETRIES, 7), U32(MBRTU_A_CONFIG_MAX + 1, 0)), "");
	REFUSED(bus_set(SET(RETRIES, 7), U16(KEY(BAUD), 9600)), "");
	set_port(.only_baud = 19200);
	REFUSED(bus_set(SET(RETRIES, 7), SET(BAUD, 9600)), "9600");
	IS(bus_setting(RETRIES), 2);
	IS(ask(1, "03 0000 0001").result, RESULT(OK));
	IS(sent("", 0)->format.baud, 19200);
}

TEST_F(netlink, names_are_checked)
{
	static const char * const wrong[] = {
		"", "a b", "a/b", "..", "a\n", "rtu7", "a2345678901234567890123456789012",
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(wrong); i++)
		REFUSED(nl_do(BUS_NEW, NAME(wrong[i])), "");
	OK(nl_do(BUS_NEW, NAME("A-_4567890123456789012345678901")));
	OK(nl_do(BUS_NEW, NAME("rtu-7")));
	IS(nl_do(BUS_NEW, NAME("line")), -EEXIST);
	TRUE(*nl_refusal());
}

TEST_F(netlink, every_command_says_what_it_lacks)
{
	for (int cmd = MBRTU_CMD_BUS_GET; cmd <= MBRTU_CMD_SCAN_COMMIT; cmd++) {
		REFUSED(nl_call(cmd, 0, ATTRS(), NULL, NULL), "name");
		REFUSED(nl_call(cmd, 0, ATTRS(NAME("line"), U32(MBRTU_A_MAX + 1, 0)), NULL, NULL), "");
		if (cmd != MBRTU_CMD_BUS_NEW)
			REFUSED(nl_call(cmd, 0, ATTRS(NAME("nothing")), NULL, NULL), "");
	}
	IS(nl_do(BUS_DEL, NAME("nothing")), -ENODEV);
	IS(nl_call(MBRTU_CMD_SLAVE_GET, NLM_F_DUMP, ATTRS(NAME("nothing")), NULL, NULL), -ENODEV);
	REFUSED(bus_do(BUS_ATTACH), "");
	REFUSED(bus_do(SCAN_COMMIT), "");
	REFUSED(bus_do(BUS_CONTROL, U32(MBRTU_A_ACTIONS, 1 << 9)), "");
	REFUSED(bus_switch(RUN, 2), "");
}

/* The list is refused with those words, and the scan runs on as it was. */
#define WRONG_LIST(words, ...) do {					\
	REFUSED(load(__VA_ARGS__), words);				\
	IS(nl_number(bus_attrs(), MBRTU_A_GENERATION), bus.info.generation); \
} while (0)

TEST_F(netlink, a_wrong_list_names_its_entry_and_changes_nothing)
{
	OK(load(READ(1, HOLDING, 0, 1)));
	WRONG_LIST("entry 2 overlaps entry 0", READ(1, HOLDING, 0, 4), READ(1, COIL, 0, 1),
		   READ(2, HOLDING, 0, 1, AT(7)));
	WRONG_LIST("entry 1", ALWAYS(1, HOLDING, 0, 4), ON_CHANGE(1, HOLDING, 3, 1));
	WRONG_LIST("entry 1", READ(1, COIL, 0, 1), READ(1, HOLDING, 0, 126));
	WRONG_LIST("entry 0", READ(1, COIL, 0, 2001));
	WRONG_LIST("entry 0", ALWAYS(1, HOLDING, 0, 124));
	WRONG_LIST("entry 0", ALWAYS(1, COIL, 0, 1969));
	WRONG_LIST("entry 0", ALWAYS(1, INPUT, 0, 1));
	WRONG_LIST("entry 0", READ(0, HOLDING, 0, 1));
	WRONG_LIST("entry 0", READ(1, HOLDING, 0, 1, SAFE("ab")));
	WRONG_LIST("entry 0", ALWAYS(1, HOLDING, 0, 2, SAFE("ab")));
	WRONG_LIST("entry 0", READ(1, HOLDING, 0, 1, WITH(JOIN)));
	WRONG_LIST("entry 1", READ(1, HOLDING, 0, 1), READ(2, HOLDING, 1, 1, WITH(JOIN)));
	WRONG_LIST("entry 1", READ(1, HOLDING, 5, 1), READ(1, HOLDING, 1, 1, WITH(JOIN)));
	WRONG_LIST("entry 1", READ(1, HOLDING, 0, 1), READ(1, HOLDING, 125, 1, WITH(JOIN)));
	WRONG_LIST("", READ(1, HOLDING, 0, 0));
	WRONG_LIST("", READ(1, 4, 0, 1));
	WRONG_LIST("", ENTRY(4, 1, HOLDING, 0, 1));
	WRONG_LIST("", READ(1, HOLDING, 0, 1, U32(MBRTU_A_ENTRY_FLAGS, 1 << 8)));
	WRONG_LIST("", READ(1, HOLDING, 0, 1, EVERY(MBRTU_PERIOD_MAX_MS + 1)));
	WRONG_LIST("", READ(1, HOLDING, 0, 1, AT(MBRTU_IMAGE_MAX - 1)));
	WRONG_LIST("", READ(1, HOLDING, 0, 1, AT(UINT32_MAX)));
	WRONG_LIST("", READ(1, HOLDING, 0, 1, U8(MBRTU_A_ENTRY_STATE, 1)));
	WRONG_LIST("", NEST(MBRTU_A_ENTRY, U8(MBRTU_A_ENTRY_UNIT, 1)));
	WRONG_LIST("", SLAVE(1), SLAVE(1));
	WRONG_LIST("", SLAVE(1, U16(MBRTU_A_SLAVE_IDENTITY_ADDRESS, 1)));
	WRONG_LIST("", SLAVE(1, IDENTITY(0, 0), U8(MBRTU_A_SLAVE_IDENTITY_TABLE, COIL)));
	WRONG_LIST("", SLAVE(1, OWN(RETRIES, MBRTU_RETRIES_MAX + 1)));
	hold(1, 0, 7);
	SOON(input_word(0) == 7);
}

TEST_F(netlink, a_list_in_the_making_is_dropped_by_a_newer_one_or_an_error)
{
	uint32_t first = list_begin(), second = list_begin();

	IS(list_append(first, READ(1, HOLDING, 0, 1)), -ESTALE);
	IS(list_commit(first), -ESTALE);
	OK(list_append(second, READ(1, HOLDING, 0, 1)));
	REFUSED(list_append(second, READ(1, HOLDING, 1, 1), READ(1, HOLDING, 2, 0)), "");
	REFUSED(list_commit(second), "");
	IS(nl_number(bus_attrs(), MBRTU_A_LIST_LENGTH), 0);
}

TEST_F(netlink, a_list_and_its_settings_are_committed_together_or_not_at_all)
{
	uint32_t id = list_begin();

	OK(list_append(id, READ(1, HOLDING, 0, 1)));
	OK(list_commit(id, CONFIG(SET(BAUD, 9600)), FLAG(MBRTU_A_DRY_RUN)));
	IS(bus_setting(BAUD), 19200);
	IS(nl_number(bus_attrs(), MBRTU_A_LIST_LENGTH), 0);
	OK(list_commit(id, CONFIG(SET(BAUD, 9600))));
	IS(sent("", 0)->format.baud, 9600);

	id = list_begin();
	OK(list_append(id, READ(2, HOLDING, 0, 1), READ(3, HOLDING, 0, 1)));
	set_port(.ignore_parity = 1);
	REFUSED(list_commit(id, CONFIG(SET(PARITY, MBRTU_PARITY_ODD))), "");
	IS(nl_number(bus_attrs(), MBRTU_A_LIST_LENGTH), 1);
	IS(bus_setting(PARITY), MBRTU_PARITY_EVEN);
}

TEST_F(netlink, a_new_role_empties_the_list_and_a_monitor_takes_none)
{
	OK(load(ON_CHANGE(1, HOLDING, 0, 1)));
	OK(bus_set(SET(ROLE, MBRTU_ROLE_MONITOR)));
	IS(nl_number(bus_attrs(), MBRTU_A_LIST_LENGTH), 0);
	REFUSED(load(READ(1, HOLDING, 0, 1)), "monitor");
}

TEST_F(netlink, dumps_give_back_what_was_loaded)
{
	struct nl_attrs a;

	OK(load(SLAVE(9, OWN(TIMEOUT_US, 1234), OWN(PAUSE_US, 55), IDENTITY(3, 4)),
		READ(1, COIL, 0, 1), ALWAYS(9, HOLDING, 77, 1, EVERY(12), AT(6), SAFE("ab"))));
	a = slave_attrs(9);
	IS(nl_number(a, MBRTU_A_SLAVE_TIMEOUT_US), 1234);
	IS(nl_number(a, MBRTU_A_SLAVE_PAUSE_US), 55);
	IS(nl_number(a, MBRTU_A_SLAVE_IDENTITY_VALUE), 4);
	a = entry_attrs(1);
	IS(nl_number(a, MBRTU_A_ENTRY_ADDRESS), 77);
	IS(nl_number(a, MBRTU_A_ENTRY_PERIOD_MS), 12);
	IS(nl_number(a, MBRTU_A_ENTRY_OFFSET), 6);
	SAME(hex(nl_nest(a, MBRTU_A_ENTRY_SAFE).head, 2), "61 62");
	IS(nl_number(bus_attrs(), MBRTU_A_OUTPUT_SIZE), 8);
}

static char story[256];

static void tell(int cmd, struct nl_attrs attrs, void *arg)
{
	struct nl_attrs slave = nl_nest(attrs, MBRTU_A_SLAVE);
	const char *word = "deleted";

	if (cmd == MBRTU_CMD_BUS_NTF)
		word = nl_number(attrs, MBRTU_A_STATUS) & MBRTU_STATUS_PORT ? "bus" : "portless";
	if (cmd == MBRTU_CMD_SLAVE_NTF)
		word = nl_number(slave, MBRTU_A_SLAVE_STATE) == MBRTU_SLAVE_ONLINE ? "on" : "off";
	strcat(story, fmt("%s:%s ", nl_string(attrs, MBRTU_A_NAME), word));
}

static const char *news(void)
{
	sleep_ms(2500);
	story[0] = 0;
	nl_events(tell, NULL);
	return story;
}

TEST_F(netlink, events_tell_of_changes_and_of_nothing_else)
{
	nl_subscribe();
	OK(load(READ(1, HOLDING, 0, 1, EVERY(100))));
	SAME(news(), "line:bus line:on ");
	SAME(news(), "");
	set_slave(1, .dead = 1);
	SAME(news(), "line:off ");
	set_slave(1);
	sleep_ms(9000);
	SAME(news(), "line:on ");
	OK(bus_switch(WRITES, 0));
	SAME(news(), "line:bus ");
	set_port(.unplugged = 1);
	TRUE(strstr(news(), "line:portless") && strstr(story, "line:off"));
	OK(bus_do(BUS_DEL));
	OK(nl_do(BUS_NEW, NAME("next")));
	SAME(news(), "line:deleted next:portless ");
}

TEST_HARNESS_MAIN
