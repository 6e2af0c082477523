// SPDX-License-Identifier: GPL-2.0
// runs: host
/* The DeviceNet slave: node 9 with 16 bytes in and 8 out, under master 2. Frames as in cansend. */
#include <kselftest_harness.h>

#include "clock.h"
#include "hex.h"
#include "rtu-devicenet/slave.h"

#define CHECK		"44F#00D20478563412"
#define POLL		"44D#1122334455667788"
#define RESPONSE	"3C9#0000010203040506 3C9#410708090A0B0C0D 3C9#820E0F"
#define CHANGE		"349#0001020304050607"

#define ASK(frames, replies)	EXPECT_STREQ(replies, hear(frames))

static struct dn_slave dn;
static uint64_t now_ns = NS_PER_S;
static char sent[4096], outputs[256] = "none";
static int restarts;
static bool alone;

static void on_send(struct dn_slave *slave, unsigned int id, const uint8_t *data, size_t len)
{
	sprintf(sent + strlen(sent), "%s%03X#%s", *sent ? " " : "", id, to_hex(data, len, ""));
	if (!alone)
		dn_sent(slave, id, now_ns);
}

static void on_outputs(struct dn_slave *slave, const uint8_t *data, size_t len)
{
	(void)slave;
	strcpy(outputs, data ? to_hex(data, len, "") : "safe");
}

static bool on_enable(struct dn_slave *slave, bool on)
{
	(void)on;
	return !slave->standby;
}

static void on_restart(struct dn_slave *slave)
{
	(void)slave;
	restarts++;
}

/* What the slave sends in that time, if it is woken only when it asks to be. */
static const char *wait_ms(unsigned int ms)
{
	uint64_t end_ns = now_ns + ms * NS_PER_MS, next_ns;

	*sent = '\0';
	while ((next_ns = dn_tick(&dn, now_ns)) && next_ns <= end_ns)
		now_ns = next_ns;
	now_ns = end_ns;
	return sent;
}

static const char *hear(const char *frames)
{
	char *copy = strdupa(frames), *frame;

	*sent = '\0';
	while ((frame = strsep(&copy, " "))) {
		struct bytes data = from_hex(frame + 4);

		dn_receive(&dn, strtoul(frame, NULL, 16), data.data, data.len, now_ns);
		dn_tick(&dn, now_ns);
	}
	return sent;
}

static void power_on(void)
{
	static const struct dn_ops ops = { on_send, on_outputs, on_enable, on_restart };

	dn = (struct dn_slave){
		.ops = &ops, .identity = { 1234, 7, 1, 2, 0x12345678, "Gateway" },
		.defaults = { .mac = 9, .assembly = { 1, 0 } },
	};
	for (int i = 0; i < DN_INPUT_MAX; i++)
		dn.inputs[i] = i;
	dn_init(&dn);
	dn_start(&dn, now_ns);
}

static void allocate(uint8_t choice)
{
	char frame[32];

	power_on();
	wait_ms(2000);
	sprintf(frame, "44E#024B0301%02X02", choice);
	if (strcmp(hear(frame), "44B#02CB00"))
		abort();
}

/* Every 80 ms. */
static void start_polling(void)
{
	allocate(0x03);
	hear("44C#02100502095000 " POLL);
}

/* With 8 bytes in, and a rate of 1 s. */
static const char *start_producing(uint8_t choice)
{
	allocate(choice);
	hear("44C#0210A2016500");
	return hear("44C#0210050409E803");
}

TEST(it_checks_its_mac_id_twice_and_then_defends_it)
{
	power_on();
	EXPECT_STREQ(CHECK, sent);
	EXPECT_STREQ(CHECK, wait_ms(1999));
	ASK("44E#024B03010302", "");
	EXPECT_EQ(DN_DARK, dn_network_light(&dn));
	EXPECT_STREQ("", wait_ms(1));
	EXPECT_EQ(DN_FLASHING_GREEN, dn_network_light(&dn));
	ASK("44F#00010001000000", "44F#80D20478563412");
	ASK("44F#000100", "");
}

TEST(a_check_that_nobody_acknowledges_does_not_count)
{
	alone = true;
	power_on();
	wait_ms(10000);
	EXPECT_EQ(DN_CHECKING, dn.access);
	alone = false;
	EXPECT_STREQ(CHECK " " CHECK, wait_ms(3000));
	EXPECT_EQ(DN_ONLINE, dn.access);
}

TEST(a_duplicate_silences_it_for_good)
{
	power_on();
	ASK("44F#00010001000000", "");
	EXPECT_STREQ("", wait_ms(60000));
	EXPECT_EQ(DN_RED, dn_network_light(&dn));

	start_polling();
	ASK("44F#80010001000000", "");
	EXPECT_STREQ("safe", outputs);
	dn_bus_off(&dn, now_ns);
	dn_restarted(&dn, now_ns);
	ASK(POLL " 44F#00010001000000", "");
	EXPECT_EQ(DN_DUPLICATE, dn.access);
}

TEST(bus_off_holds_it_until_the_controller_is_restarted)
{
	start_polling();
	dn_bus_off(&dn, now_ns);
	EXPECT_STREQ("safe", outputs);
	EXPECT_STREQ("", wait_ms(60000));
	EXPECT_EQ(0, restarts);
	EXPECT_EQ(DN_RED, dn_network_light(&dn));
	dn_restarted(&dn, now_ns);
	wait_ms(2000);
	ASK("44E#024B03010102 44C#020E030104", "44B#02CB00 44B#028E01");

	ASK("44C#021003010301 44C#021003010400 44C#020E030104", "44B#0290 44B#0290 44B#028E00");
	dn_bus_off(&dn, now_ns);
	wait_ms(2000);
	EXPECT_EQ(2, restarts);
}

TEST(a_wrong_allocation_gets_its_codes_and_changes_nothing)
{
	power_on();
	wait_ms(2000);
	ASK("44E#020E010101", "44B#02940203");
	ASK("44E#024B03010002", "44B#02940902");
	ASK("44E#024B03014102", "44B#02940902");
	ASK("44E#024B03013102", "44B#02940902");
	ASK("44E#024B03010502", "44B#02940202");
	ASK("44E#024B03010202", "44B#02940902");
	ASK("44E#024B03010340", "44B#029420FF");
	ASK("44E#024B030103", "44B#029413FF");
	ASK("44E#024C030101", "44B#02940B02");
	ASK("44C#020E010101", "");

	ASK("44E#024B03011102", "44B#02CB00");
	ASK("44E#054B03010105", "44B#05940C01");
	ASK("44E#024B03010302", "44B#02940B02");
	ASK("44E#024B03012002", "44B#02940B02");
	ASK("44C#020E030105", "44B#028E1102");
}

TEST(release_frees_it_for_another_master)
{
	start_polling();
	EXPECT_EQ(DN_GREEN, dn_network_light(&dn));
	ASK("44E#024C030103", "44B#02CC");
	EXPECT_STREQ("safe", outputs);
	ASK(POLL, "");
	ASK("44E#054B03010105", "44B#05CB00");
}

TEST(the_objects_have_their_values)
{
	allocate(0x03);
	ASK("44C#420E010101", "44B#428ED204");
	ASK("44C#020E010102 44C#020E010103 44C#020E010104", "44B#028E0C00 44B#028E0700 44B#028E0102");
	ASK("44C#020E010105 44C#020E010106 44C#020E010108",
	    "44B#028E0100 44B#028E78563412 44B#028E03");
	ASK("44C#020E030001 44C#020E030101 44C#020E030105", "44B#028E0200 44B#028E09 44B#028E0302");
	ASK("44C#020E047A04 44C#020E048504", "44B#028EA000 44B#028E7000");
	ASK("44C#020E050101 44C#020E050103 44C#020E050109", "44B#028E03 44B#028E83 44B#028EC409");
	ASK("44C#020E050201 44C#020E050204 44C#020E050205", "44B#028E01 44B#028EC903 44B#028E4D04");
	ASK("44C#020E050207 44C#020E050208", "44B#028E1000 44B#028E0800");
	ASK("44C#020E05020E 44C#020E050210", "44B#028E200424753003 44B#028E200424803003");
	ASK("44C#020E2B0101 44C#020E2B0102 44C#020E2B0103", "44B#028E1000 44B#028E01 44B#028E0400");
	ASK("44C#020EA20164 44C#020EA20165 44C#020EA20166", "44B#028E00 44B#028E01 44B#028E00");
	ASK("44C#0210A2016701 44C#020EA20167", "44B#0290 44B#028E01");
}

TEST(a_wrong_request_gets_its_code)
{
	allocate(0x03);
	ASK("44C#020E010163", "44B#029414FF");
	ASK("44C#020E020101", "44B#029414FF");
	ASK("44C#020E630101", "44B#029416FF");
	ASK("44C#020E050401", "44B#029416FF");
	ASK("44C#020E047B03", "44B#029416FF");
	ASK("44C#02330101", "44B#029408FF");
	ASK("44C#020E0101", "44B#029413FF");
	ASK("44C#020E01010100", "44B#029415FF");
	ASK("44C#02100101010100", "44B#02940EFF");
	ASK("44C#021004800301", "44B#02940EFF");
	ASK("44C#021005020901", "44B#029413FF");
	ASK("44C#021005010C00", "44B#029409FF");
	ASK("44C#0210A2016606", "44B#029409FF");
	ASK("44C#0210A2016702", "44B#029409FF");
	ASK("44C#0205010102", "44B#029420FF");
	dn.standby = true;
	ASK("44C#0210A2016701", "44B#029402FF");
}

TEST(a_new_mac_id_or_a_reset_is_answered_first_and_checked_then)
{
	start_polling();
	ASK("44C#02100301010A", "44B#0290 457#00D20478563412");
	EXPECT_STREQ("safe", outputs);
	wait_ms(2000);
	ASK("456#024B03010102 454#02050101", "453#02CB00 453#0285 457#00D20478563412");
	wait_ms(2000);
	ASK("456#024B03010102 454#0205010101", "453#02CB00 453#0285 " CHECK);
}

TEST(a_fragmented_request_is_acknowledged_piece_by_piece)
{
	allocate(0x03);
	ASK("44C#82001005020E2004", "44B#82C000");
	ASK("44C#82412474 44C#82412474", "44B#82C100 44B#82C100");
	ASK("44C#82823003", "44B#82C200 44B#0290");
	ASK("44C#82823003", "44B#82C200");
	ASK("44C#020E050207", "44B#028E0800");
	ASK("44C#82001005020E2004 44C#828224753003 44C#828124753003", "44B#82C000");
	ASK("44C#020E050207", "44B#028E0800");
}

TEST(a_request_that_is_too_long_is_told_so)
{
	char frame[32];

	allocate(0x01);
	for (int i = 0; i <= DN_BODY_MAX / 6; i++) {
		sprintf(frame, "44C#82%02X000000000000", i ? 0x40 | i : 0);
		hear(frame);
	}
	EXPECT_STREQ("44B#82DC01", sent);
}

TEST(a_fragmented_response_waits_for_each_acknowledgement)
{
	allocate(0x01);
	ASK("44C#020E010107", "44B#82008E0747617465");
	ASK("44C#82C500", "");
	ASK("44C#82C000", "44B#8281776179");
	ASK("44C#82C100", "");
	EXPECT_STREQ("", wait_ms(3000));

	hear("44C#020E010107");
	EXPECT_STREQ("44B#82008E0747617465", wait_ms(5000));
	ASK("44C#82C000", "");
	ASK("44C#020E010107 44C#82C001", "44B#82008E0747617465");
	ASK("44C#020E010107 44C#020E030101 44C#82C000", "44B#82008E0747617465 44B#028E09");
}

TEST(polls_are_answered_once_the_rate_is_set)
{
	allocate(0x03);
	ASK(POLL, "");
	EXPECT_STREQ("none", outputs);
	ASK("44C#02100502094B00", "44B#02905000");
	ASK(POLL, RESPONSE);
	EXPECT_STREQ("1122334455667788", outputs);
	ASK("44C#82001005020E2004 44C#828124743003", "44B#82C000 44B#82C100 44B#02940CFF");
	ASK("44C#0210050209FFFF", "44B#0290FAFF");
}

TEST(an_idle_poll_gets_the_inputs_and_makes_the_outputs_safe)
{
	start_polling();
	ASK("44D#", RESPONSE);
	EXPECT_STREQ("safe", outputs);
	ASK("44D#0000000000000000", RESPONSE);
	EXPECT_STREQ("0000000000000000", outputs);
}

TEST(only_whole_outputs_of_the_right_size_count)
{
	static const char *const broken[] = {
		"44D#0001020304050607 44D#820F10",
		"44D#0001020304050607 44D#4108090A0B0C0D0E 44D#4108090A0B0C0D0E 44D#820F10",
		"44D#4108090A0B0C0D0E 44D#820F10",
		"44D#0001020304050607 44D#4108090A0B0C0D0E 44D#820F",
		"44D#0001020304050607 44D#4108090A0B0C0D0E 44D#820F1011",
		"44D#3F01",
	};

	allocate(0x03);
	hear("44C#0210A2016601 44C#02100502095000");
	for (size_t i = 0; i < ARRAY_SIZE(broken); i++)
		ASK(broken[i], "");
	EXPECT_STREQ("none", outputs);
	ASK("44D#00FF 44D#0001020304050607 44D#4108090A0B0C0D0E 44D#820F10", RESPONSE);
	EXPECT_STREQ("0102030405060708090A0B0C0D0E0F10", outputs);
	ASK("44D#3F", RESPONSE);
	EXPECT_STREQ("safe", outputs);
	ASK("44D#", RESPONSE);
}

TEST(a_poll_connection_times_out_after_four_rates_and_can_be_allocated_again)
{
	allocate(0x03);
	hear("44C#02100502095000");
	wait_ms(9000);
	ASK(POLL " 44C#020E050201", RESPONSE " 44B#028E03");
	wait_ms(319);
	EXPECT_STREQ("1122334455667788", outputs);
	wait_ms(1);
	EXPECT_STREQ("safe", outputs);
	EXPECT_EQ(DN_FLASHING_RED, dn_network_light(&dn));
	ASK(POLL " 44C#020E050201", "44B#028E04");
	ASK("44E#024B03010202 44C#02100502095000 " POLL, "44B#02CB00 44B#02905000 " RESPONSE);
	EXPECT_EQ(DN_GREEN, dn_network_light(&dn));
}

TEST(the_other_timeout_actions_make_the_outputs_safe_too)
{
	start_polling();
	hear("44C#021005020C02");
	wait_ms(1000);
	EXPECT_STREQ("safe", outputs);
	ASK(POLL " 44C#021005020C01", RESPONSE " 44B#0290");
	wait_ms(1000);
	EXPECT_STREQ("safe", outputs);
	ASK("44C#020E050201", "44B#029416FF");
}

TEST(polling_outlasts_the_explicit_connection)
{
	for (int defer = 0; defer < 2; defer++) {
		start_polling();
		hear(defer ? "44C#021005010C03" : "44C#021005010C01");
		for (int i = 0; i < 110; i++) {
			wait_ms(100);
			ASK(POLL, RESPONSE);
		}
		ASK("44E#054B03010105", "44B#05940C01");
		ASK("44C#020E030105", defer ? "44B#028E0302" : "");
		wait_ms(10000);
		ASK("44E#054B03010105", "44B#05CB00");
	}
}

TEST(change_of_state_sends_changes_heartbeats_and_one_retry)
{
	EXPECT_STREQ("44B#0290E803 " CHANGE, start_producing(0x11));
	EXPECT_STREQ("", wait_ms(15));
	EXPECT_STREQ(CHANGE, wait_ms(984));
	EXPECT_STREQ(CHANGE, wait_ms(1));
	ASK("44A#", "");
	dn.inputs[8] = 0xff;
	EXPECT_STREQ("", wait_ms(500));
	dn.inputs[7] = 0xff;
	EXPECT_STREQ("349#00010203040506FF", wait_ms(0));
	ASK("44C#020E050403 44C#020E050410", "44B#028E12 44B#028E202B2401");
}

TEST(the_inhibit_time_spaces_changes)
{
	start_producing(0x51);
	ASK("44C#02100504116400 44C#02100504093200", "44B#0290 44B#029409FF");
	dn.inputs[7] = 1;
	EXPECT_STREQ("349#0001020304050601", wait_ms(0));
	dn.inputs[7] = 2;
	EXPECT_STREQ("", wait_ms(99));
	EXPECT_STREQ("349#0001020304050602", wait_ms(1));
}

TEST(cyclic_data_keeps_its_beat_and_needs_no_acknowledgement_if_so_chosen)
{
	start_producing(0x61);
	dn.inputs[7] = 1;
	for (int i = 0; i < 9; i++) {
		EXPECT_STREQ("", wait_ms(999));
		EXPECT_STREQ("349#0001020304050601", wait_ms(1));
	}
	ASK("44C#02100502090000 " POLL, "44B#02900000");
	EXPECT_STREQ("1122334455667788", outputs);
	EXPECT_EQ(0U, dn_outputs_deadline(&dn));
}

TEST(under_change_of_state_missing_acknowledgements_end_the_outputs)
{
	start_producing(0x11);
	ASK("44C#02100502090000 " POLL " 44A#", "44B#02900000 3C9#");
	wait_ms(3999);
	EXPECT_STREQ("1122334455667788", outputs);
	wait_ms(1);
	EXPECT_STREQ("safe", outputs);
	EXPECT_STREQ("", wait_ms(5000));
}

TEST(the_module_light_shows_the_modbus_side)
{
	power_on();
	EXPECT_EQ(DN_GREEN, dn_module_light(&dn));
	dn.inputs[0] = 3;
	EXPECT_EQ(DN_FLASHING_RED, dn_module_light(&dn));
	dn.standby = true;
	EXPECT_EQ(DN_FLASHING_GREEN, dn_module_light(&dn));
}

TEST_HARNESS_MAIN
