// SPDX-License-Identifier: GPL-2.0
// runs: host
/* FDL and the DP-V0 state machine, under an application with 4 bytes in and 2 out. */
#include <kselftest_harness.h>

#include "clock.h"
#include "hex.h"
#include "rtu-profibus/dp.h"

enum { EXCHANGE = FDL_NO_SAP, RD_INP = 56, RD_OUTP, CONTROL, GET_CFG, DIAG, SET_PRM, CHK_CFG };

#define PARAMETERS	"B8 64 01 00 12 34 01 00 00 00"
#define FRESH		"02 05 00 FF 12 34"
#define RUNNING		"00 0C 00 02 12 34"
#define INPUTS		"11 22 33 44"

static struct dp_slave dp;
static struct fdl_receiver rx;
static uint64_t now_ns = NS_PER_S;
static char outputs[16] = "none";
static int deliveries;
static uint8_t master = 2;

static bool on_parameters(struct dp_slave *slave, const uint8_t *data, size_t len)
{
	(void)slave;
	return len >= 3 && !data[0];
}

static bool on_configuration(struct dp_slave *slave, const uint8_t *data, size_t len)
{
	slave->inputs = (struct dp_bytes){ { 0x11, 0x22, 0x33, 0x44 }, 4 };
	slave->outputs.len = 2;
	return len >= 2 && data[0] == 0xd1;
}

static void on_outputs(struct dp_slave *slave, const uint8_t *data)
{
	strcpy(outputs, data ? to_hex(data, slave->outputs.len, " ") : "safe");
	deliveries++;
}

static void __attribute__((constructor)) power_on(void)
{
	static const struct dp_ops ops = { on_parameters, on_configuration, on_outputs };

	dp_init(&dp, &ops, 8, 0x1234);
}

/* The reply to the last telegram among these bytes. */
static const char *wire(const char *hex)
{
	struct bytes bytes = from_hex(hex);
	uint8_t reply[FDL_TELEGRAM_MAX];
	struct fdl_telegram telegram;
	size_t len = 0;

	fdl_idle(&rx, 33, 100);
	for (size_t i = 0; i < bytes.len; i++) {
		if (fdl_receive(&rx, bytes.data[i], &telegram))
			len = dp_receive(&dp, &telegram, now_ns, reply);
	}
	return to_hex(reply, len, " ");
}

static const char *send_as(uint8_t da, uint8_t fc, int sap, const char *hex)
{
	struct bytes data = from_hex(hex);
	struct fdl_telegram request = {
		da, master, fc, sap, sap == EXCHANGE ? FDL_NO_SAP : 62, data.data, data.len
	};
	uint8_t bytes[FDL_TELEGRAM_MAX];

	return wire(to_hex(bytes, fdl_encode(&request, bytes), " "));
}

/* The data of the reply, or else "E5" or "RS". */
static const char *ask(int sap, const char *hex)
{
	struct bytes reply = from_hex(send_as(8, 0x6d, sap, hex));
	size_t head = sap == EXCHANGE ? 7 : 9;

	if (reply.len == 6 && reply.data[3] == FDL_RS)
		return "RS";
	if (reply.len < head)
		return to_hex(reply.data, reply.len, " ");
	return to_hex(reply.data + head, reply.len - head - 2, " ");
}

static void broadcast(const char *hex)
{
	if (*send_as(FDL_BROADCAST, 0x46, CONTROL, hex))
		abort();
}

static void run_with(const char *parameters)
{
	ask(SET_PRM, parameters);
	ask(CHK_CFG, "D1 E0");
	dp_confirm(&dp);
	ask(EXCHANGE, "AB CD");
}

/* The master's side was recorded from pyprofibus. */
TEST(a_recorded_start_up_gets_the_recorded_replies)
{
	EXPECT_STREQ("10 02 08 00 0A 16", wire("10 08 02 49 53 16"));
	EXPECT_STREQ("68 0B 0B 68 82 88 08 3E 3C 02 05 00 FF 12 34 D8 16",
		     wire("68 05 05 68 88 82 6D 3C 3E F1 16"));
	EXPECT_STREQ("E5", wire("68151568 88825D3D3E B8640100123401 000000030064100000 BD16"));
	EXPECT_STREQ("E5", wire("68 07 07 68 88 82 7D 3E 3E D1 E0 B4 16"));
	dp_confirm(&dp);
	EXPECT_STREQ("68 0B 0B 68 82 88 08 3E 3C 00 0C 00 02 12 34 E0 16",
		     wire("68 05 05 68 88 82 5D 3C 3E E1 16"));
	EXPECT_STREQ("none", outputs);
	EXPECT_STREQ("68 07 07 68 02 08 08 11 22 33 44 BC 16",
		     wire("68 05 05 68 08 02 7D AB CD FF 16"));
	EXPECT_STREQ("AB CD", outputs);

	dp_diagnose(&dp, (uint8_t[]){ 2, 1 }, 2);
	EXPECT_STREQ("68 07 07 68 02 08 0A 11 22 33 44 BE 16",
		     wire("68 05 05 68 08 02 5D AB CD DF 16"));
	EXPECT_STREQ("68 0D 0D 68 82 88 08 3E 3C 08 0C 00 02 12 34 02 01 EB 16",
		     wire("68 05 05 68 88 82 7D 3C 3E 01 16"));
	dp_diagnose(&dp, (uint8_t[]){ 2, 1 }, 2);
	EXPECT_STREQ("68 07 07 68 02 08 08 11 22 33 44 BC 16",
		     wire("68 05 05 68 08 02 5D AB CD DF 16"));
}

TEST(a_retry_gets_the_stored_reply_and_is_not_carried_out_again)
{
	run_with(PARAMETERS);
	send_as(8, 0x5d, EXCHANGE, "00 01");
	dp.inputs.data[0] = 0x99;
	deliveries = 0;
	EXPECT_STREQ("68 07 07 68 02 08 08 11 22 33 44 BC 16", send_as(8, 0x5d, EXCHANGE, "00 02"));
	EXPECT_EQ(0, deliveries);
	EXPECT_STREQ("68 07 07 68 02 08 08 99 22 33 44 44 16", send_as(8, 0x7d, EXCHANGE, "00 03"));
	EXPECT_STREQ("00 03", outputs);
	master = 3;
	EXPECT_STREQ("10 03 08 03 0E 16", send_as(8, 0x7d, EXCHANGE, "00 04"));
}

TEST(fixed_length_telegrams_and_low_priority_are_served)
{
	ask(SET_PRM, PARAMETERS);
	EXPECT_STREQ("E5", wire("A2 88 82 7D 3E 3E D1 E0 E0 E0 E0 E0 34 16"));
	EXPECT_STREQ("D1 E0 E0 E0 E0 E0", ask(GET_CFG, ""));
	dp_confirm(&dp);
	send_as(8, 0x6c, EXCHANGE, "12 34");
	EXPECT_STREQ("12 34", outputs);
}

TEST(no_telegram_with_up_to_two_wrong_bits_is_acted_on_unless_its_sum_holds)
{
	const struct bytes good = from_hex("68 05 05 68 08 02 6D AB CD EF 16");

	run_with(PARAMETERS);
	for (size_t a = 0; a < 8 * good.len; a++) {
		for (size_t b = a; b < 8 * good.len; b++) {
			struct bytes bad = good;
			uint8_t sum = 0;

			bad.data[a / 8] ^= 1 << a % 8;
			bad.data[b / 8] ^= (a != b) << b % 8;
			for (int i = 4; i < 9; i++)
				sum += bad.data[i];
			/* On a real line, parity catches those. */
			if (a / 8 >= 4 && b / 8 <= 9 && sum == bad.data[9])
				continue;
			fdl_idle(&rx, 100, 100);
			ASSERT_STREQ("", wire(to_hex(bad.data, bad.len, " ")));
		}
	}
	EXPECT_EQ(1, deliveries);
}

TEST(a_telegram_inside_the_data_of_another_is_not_taken)
{
	EXPECT_STREQ("", wire("68 09 09 68 05 02 6D 10 08 02 49 53 16 40 16"));
	EXPECT_STREQ("", wire("68 09 08 68 05 02 6D 10 08 02 49 53 16 40 16"));
	EXPECT_STREQ("10 02 08 00 0A 16", wire("10 08 02 49 53 16"));
}

TEST(tokens_replies_and_our_echo_pass_without_losing_step)
{
	EXPECT_STREQ("", wire("10 08 02 00 0A 16"));
	EXPECT_STREQ("10 02 08 00 0A 16", wire("DC 02 02 E5 10 02 08 00 0A 16 10 08 02 49 53 16"));
}

TEST(a_pause_in_delivery_is_borne_and_a_long_one_ends_the_telegram)
{
	wire("10 08 02");
	EXPECT_STREQ("10 02 08 00 0A 16", wire("49 53 16"));
	wire("68 F0 F0 68 05 02");
	fdl_idle(&rx, 100, 100);
	EXPECT_STREQ("10 02 08 00 0A 16", wire("10 08 02 49 53 16"));
}

TEST(services_that_are_not_active_get_rs)
{
	EXPECT_STREQ("10 02 08 03 0D 16", send_as(8, 0x6d, 55, "09 12 34 00"));
	EXPECT_STREQ("RS", ask(EXCHANGE, "AB CD"));
	EXPECT_STREQ("RS", ask(RD_INP, ""));
	EXPECT_STREQ("RS", ask(RD_OUTP, ""));
	EXPECT_STREQ("E5", ask(CHK_CFG, "D1 E0"));
	EXPECT_STREQ(FRESH, ask(DIAG, ""));
	EXPECT_STREQ("", send_as(FDL_BROADCAST, 0x6d, DIAG, ""));
	EXPECT_STREQ("none", outputs);
}

TEST(wrong_parameters_are_acknowledged_and_then_shown_in_diagnosis)
{
	static const char *const wrong[][2] = {
		{ "B8 64 01 00 12 35 01 00 00 00", "42 05 00 FF 12 34" },
		{ "B8 00 01 00 12 34 01 00 00 00", "42 05 00 FF 12 34" },
		{ "B8 64 01 00 12 34 01 80 00 00", "42 05 00 FF 12 34" },
		{ "B8 64 01 00 12 34", "42 05 00 FF 12 34" },
		{ "B9 64 01 00 12 34 01 00 00 00", "12 05 00 FF 12 34" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
		run_with(PARAMETERS);
		EXPECT_STREQ(RUNNING, ask(DIAG, ""));
		EXPECT_STREQ("E5", ask(SET_PRM, wrong[i][0]));
		EXPECT_STREQ(wrong[i][1], ask(DIAG, ""));
		EXPECT_STREQ("safe", outputs);
	}
}

TEST(a_wrong_configuration_is_shown_in_diagnosis)
{
	ask(SET_PRM, PARAMETERS);
	EXPECT_STREQ("E5", ask(CHK_CFG, "10"));
	EXPECT_STREQ("06 05 00 FF 12 34", ask(DIAG, ""));
	run_with(PARAMETERS);
	EXPECT_STREQ(RUNNING, ask(DIAG, ""));
	ask(CHK_CFG, "D1 E1");
	EXPECT_STREQ("06 05 00 FF 12 34", ask(DIAG, ""));
	EXPECT_STREQ("safe", outputs);
}

TEST(the_slave_is_not_ready_until_its_application_is)
{
	ask(SET_PRM, PARAMETERS);
	ask(CHK_CFG, "D1 E0");
	EXPECT_STREQ("02 0C 00 02 12 34", ask(DIAG, ""));
	EXPECT_STREQ("RS", ask(EXCHANGE, "AB CD"));
	dp_refuse(&dp);
	EXPECT_STREQ("06 05 00 FF 12 34", ask(DIAG, ""));
	EXPECT_STREQ("none", outputs);
}

TEST(the_same_parameters_do_not_disturb_and_new_ones_need_a_new_check)
{
	run_with(PARAMETERS);
	ask(SET_PRM, PARAMETERS);
	ask(CHK_CFG, "D1 E0");
	EXPECT_STREQ(RUNNING, ask(DIAG, ""));
	EXPECT_STREQ("AB CD", outputs);
	ask(SET_PRM, PARAMETERS " 01");
	EXPECT_STREQ("safe", outputs);
	EXPECT_STREQ("RS", ask(EXCHANGE, "AB CD"));
}

TEST(another_master_can_look_but_not_touch_until_the_owner_unlocks)
{
	run_with(PARAMETERS);
	master = 3;
	run_with(PARAMETERS " 01");
	ask(SET_PRM, "40 00 00 00 12 34 00");
	broadcast("02 00");
	EXPECT_STREQ("RS", ask(EXCHANGE, "00 00"));
	EXPECT_STREQ(RUNNING, ask(DIAG, ""));
	EXPECT_STREQ(INPUTS, ask(RD_INP, ""));
	EXPECT_STREQ("AB CD", ask(RD_OUTP, ""));
	EXPECT_STREQ("D1 E0", ask(GET_CFG, ""));

	master = 2;
	ask(SET_PRM, "C0 00 00 00 12 34 00");
	EXPECT_STREQ("safe", outputs);
	master = 3;
	run_with(PARAMETERS);
	EXPECT_STREQ("00 0C 00 03 12 34", ask(DIAG, ""));
}

TEST(min_tsdr_is_taken_without_a_lock_and_never_falls_below_11)
{
	ask(SET_PRM, "00 00 00 50 00 00 00");
	EXPECT_EQ(0x50, dp.min_tsdr);
	run_with(PARAMETERS);
	EXPECT_EQ(0x50, dp.min_tsdr);
	ask(SET_PRM, "00 00 00 01 00 00 00");
	EXPECT_EQ(11, dp.min_tsdr);
}

TEST(only_the_owner_s_requests_feed_the_watchdog)
{
	run_with(PARAMETERS);
	now_ns += 999 * NS_PER_MS;
	EXPECT_STREQ(INPUTS, ask(EXCHANGE, "AB CD"));
	now_ns += 999 * NS_PER_MS;
	broadcast("00 00");
	master = 3;
	EXPECT_STREQ(RUNNING, ask(DIAG, ""));
	dp_tick(&dp, now_ns + NS_PER_MS);
	EXPECT_STREQ("safe", outputs);
	EXPECT_STREQ(FRESH, ask(DIAG, ""));
}

TEST(outputs_that_come_after_the_watchdog_time_are_refused)
{
	run_with(PARAMETERS);
	now_ns += NS_PER_S;
	EXPECT_STREQ("RS", ask(EXCHANGE, "12 34"));
	EXPECT_STREQ("safe", outputs);
}

TEST(without_a_watchdog_the_slave_stays)
{
	run_with("80 00 00 00 12 34 00 00 00 00");
	now_ns += 1000 * NS_PER_S;
	EXPECT_STREQ("00 04 00 02 12 34", ask(DIAG, ""));
}

TEST(outputs_of_the_wrong_length_end_the_exchange)
{
	run_with(PARAMETERS);
	EXPECT_STREQ("RS", ask(EXCHANGE, "01 02 03"));
	EXPECT_STREQ("safe", outputs);
	EXPECT_STREQ(FRESH, ask(DIAG, ""));
}

TEST(clear_holds_the_outputs_safe_until_operate)
{
	run_with(PARAMETERS);
	EXPECT_STREQ("", wire("68 07 07 68 FF 82 46 3A 3E 02 00 41 16"));
	EXPECT_STREQ("safe", outputs);
	EXPECT_STREQ(INPUTS, ask(EXCHANGE, "12 34"));
	EXPECT_STREQ("safe", outputs);
	broadcast("00 00");
	EXPECT_STREQ("safe", outputs);
	ask(EXCHANGE, "12 34");
	EXPECT_STREQ("12 34", outputs);
}

TEST(a_fail_safe_telegram_makes_the_outputs_safe_and_gets_the_inputs)
{
	run_with(PARAMETERS);
	EXPECT_STREQ(INPUTS, ask(EXCHANGE, ""));
	EXPECT_STREQ("safe", outputs);
	EXPECT_STREQ("00 00", ask(RD_OUTP, ""));
	EXPECT_STREQ(RUNNING, ask(DIAG, ""));
}

TEST(sync_holds_outputs_back_until_the_next_one)
{
	run_with(PARAMETERS);
	broadcast("20 01");
	ask(EXCHANGE, "00 01");
	EXPECT_STREQ("AB CD", ask(RD_OUTP, ""));
	EXPECT_STREQ("00 2C 00 02 12 34", ask(DIAG, ""));
	broadcast("20 01");
	EXPECT_STREQ("00 01", outputs);
	ask(EXCHANGE, "00 02");
	broadcast("30 01");
	EXPECT_STREQ("00 02", outputs);
	EXPECT_STREQ(RUNNING, ask(DIAG, ""));
}

TEST(clear_discards_outputs_that_wait_for_sync)
{
	run_with(PARAMETERS);
	broadcast("20 00");
	ask(EXCHANGE, "00 01");
	broadcast("02 00");
	broadcast("20 00");
	EXPECT_STREQ("safe", outputs);
}

TEST(freeze_reports_one_sample_until_the_next)
{
	run_with(PARAMETERS);
	broadcast("08 01");
	dp.inputs.data[0] = 1;
	EXPECT_STREQ(INPUTS, ask(EXCHANGE, "AB CD"));
	EXPECT_STREQ(INPUTS, ask(RD_INP, ""));
	EXPECT_STREQ("00 1C 00 02 12 34", ask(DIAG, ""));
	broadcast("08 01");
	dp.inputs.data[0] = 2;
	EXPECT_STREQ("01 22 33 44", ask(EXCHANGE, "AB CD"));
	broadcast("0C 01");
	EXPECT_STREQ("02 22 33 44", ask(EXCHANGE, "AB CD"));
}

TEST(commands_for_other_groups_pass_and_unannounced_ones_are_not_supported)
{
	run_with("88 64 01 00 12 34 01 00 00 00");
	broadcast("02 02");
	EXPECT_STREQ("AB CD", outputs);
	broadcast("20 03");
	EXPECT_STREQ("12 05 00 FF 12 34", ask(DIAG, ""));
	EXPECT_STREQ("safe", outputs);
}

TEST_HARNESS_MAIN
