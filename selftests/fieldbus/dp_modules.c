// SPDX-License-Identifier: GPL-2.0
// runs: host
/* The PLC's modules, and the status and control bytes. The numbers here are a promise. */
#include <kselftest_harness.h>
#include <rtu/session.h>

#include "hex.h"
#include "rtu-profibus/dp.h"
#include "rtu-profibus/layout.h"
#include "rtu-profibus/status.h"

#define STATION	"00 00 00 00 00 00 00 00 00 00 00 00 "

static struct layout layout;

static struct verdict parse(const char *prm_hex, const char *cfg_hex)
{
	struct bytes prm = from_hex(prm_hex), cfg = from_hex(cfg_hex);
	struct verdict verdict = layout_check_parameters(prm.data, prm.len);

	return verdict.fault ? verdict : layout_parse(&layout, prm.data, prm.len, cfg.data, cfg.len);
}

static void repeat(char *text, const char *part, int count)
{
	while (count--)
		strcat(text, part);
}

TEST(the_worked_example_lies_in_slot_order)
{
	static const unsigned int wanted[][4] = {
		{ MBRTU_TABLE_COIL, 0, 24, 1 }, { MBRTU_TABLE_INPUT, 0, 4, 4 },
		{ MBRTU_TABLE_COIL, 0, 16, 1 }, { MBRTU_TABLE_HOLDING, 0, 4, 3 },
		{ MBRTU_TABLE_COIL, 23, 1, 11 }, { MBRTU_TABLE_HOLDING, 39, 1, 12 },
		{ MBRTU_TABLE_HOLDING, 0, 40, 12 },
	};

	ASSERT_EQ(FAULT_NONE, parse(STATION "010A0000 040A0000 0F0A00000000 100A00000000 050A00170000 060A00270000 030A0000",
				    "10 20 92 D3 A1 E3 A0 E0 40E7").fault);
	EXPECT_EQ(92U, layout.input_size);
	EXPECT_EQ(14U, layout.output_size);
	ASSERT_EQ(ARRAY_SIZE(wanted), layout.count);
	for (size_t i = 0; i < layout.count; i++) {
		EXPECT_EQ(10, layout.commands[i].values[PARAMETER_UNIT]);
		EXPECT_EQ(wanted[i][0], layout.commands[i].module->table);
		EXPECT_EQ(wanted[i][1], layout.commands[i].values[PARAMETER_ADDRESS]);
		EXPECT_EQ(wanted[i][2], layout.commands[i].count);
		EXPECT_EQ(wanted[i][3], layout.commands[i].offset);
	}
}

TEST(each_mistake_names_its_fault_and_its_slot)
{
	static const struct {
		const char *prm, *cfg;
		int fault, slot;
	} cases[] = {
		{ "00 00 00", "10 20", FAULT_STATION, NO_SLOT },
		{ "80 00 00 00 00 00 00 00 00 00 00 00", "10 20", FAULT_STATION, NO_SLOT },
		{ "00 00 00 0F 00 00 00 00 00 00 00 00", "10 20", FAULT_STATION, NO_SLOT },
		{ "00 00 00 00 00 00 00 00 00 00 80 00", "10 20", FAULT_STATION, NO_SLOT },
		{ "40 00 00 0E 00 00 00 00 00 00 07 00", "10 20", FAULT_NONE, NO_SLOT },
		{ STATION "03010000 07010000", "10 20 D0 D0", FAULT_UNKNOWN_MODULE, 3 },
		{ STATION "030100", "10 20 D0", FAULT_VALUE, 2 },
		{ STATION "83010000", "10 20 D0", FAULT_VALUE, 2 },
		{ STATION, "", FAULT_FIRST_SLOTS, 0 },
		{ STATION "03010000", "10 D0", FAULT_FIRST_SLOTS, 1 },
		{ STATION "03010000", "10 20 E0", FAULT_MISMATCH, 2 },
		{ STATION "03010000", "10 20 40", FAULT_MISMATCH, 2 },
		{ STATION "03010000", "10 20 40FC", FAULT_MISMATCH, 2 },
		{ STATION "03010000", "10 20", FAULT_MISMATCH, 2 },
		{ STATION "03010000", "10 20 D0 D0", FAULT_MISMATCH, 3 },
		{ STATION "03010000 03010000 03010000", "10 20 40FB 40FB D1", FAULT_TOO_MUCH, 4 },
		{ STATION "0301FFFF", "10 20 D0", FAULT_NONE, NO_SLOT },
		{ STATION "0301FFFF", "10 20 00 D1", FAULT_RANGE, 3 },
		{ STATION "03000000", "10 20 D0", FAULT_BROADCAST, 2 },
		{ STATION "060000000000", "10 20 E0", FAULT_NONE, NO_SLOT },
		{ STATION "240000000000", "10 20 E0", FAULT_BROADCAST, 2 },
		{ STATION "0F0100000900", "10 20 A0", FAULT_BITS, 2 },
		{ STATION "0F0100000700 050100070000", "10 20 A0 A0", FAULT_NONE, NO_SLOT },
		{ STATION "0F0100000000 050100070000", "10 20 A0 A0", FAULT_OVERLAP, 3 },
		{ STATION "21010000 240100010000", "10 20 D1 E0", FAULT_OVERLAP, 3 },
		{ STATION "400102030405060708 400102030405060708", "10201010", FAULT_TWO_TABLES, 3 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct verdict verdict = parse(cases[i].prm, cases[i].cfg);

		EXPECT_EQ(cases[i].fault << 8 | cases[i].slot, verdict.fault << 8 | verdict.slot)
			TH_LOG("%s / %s", cases[i].prm, cases[i].cfg);
	}
}

TEST(modules_must_suit_the_role_of_the_bus)
{
	parse(STATION "03010000 21020000", "10 20 D0 D0");
	EXPECT_EQ(3, layout_check_role(&layout, MBRTU_ROLE_MASTER).slot);
	EXPECT_EQ(2, layout_check_role(&layout, MBRTU_ROLE_SLAVE).slot);
}

TEST(as_many_writes_fit_as_on_the_hardware_gateway)
{
	static const int cases[][2] = { { 0, 37 }, { 8, 36 }, { 16, 34 }, { 24, 33 }, { 32, 32 } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char prm[1024] = STATION, cfg[256] = "10 20";
		int units = cases[i][0];

		for (int unit = 1; unit <= cases[i][1]; unit++)
			sprintf(prm + strlen(prm), "06%02X00000000", unit);
		repeat(cfg, "E0", cases[i][1]);
		if (units) {
			sprintf(prm + strlen(prm), "%02X", 0x40 + units / 8 - 1);
			repeat(prm, "01", units);
			sprintf(cfg + strlen(cfg), "%02X", 0x10 + units / 8 - 1);
		}
		EXPECT_GE((size_t)DP_USER_PRM_MAX, from_hex(prm).len);
		EXPECT_EQ(FAULT_NONE, parse(prm, cfg).fault);
	}
}

TEST(the_slots_have_a_limit)
{
	char prm[1024] = STATION, cfg[256] = "10 20";

	repeat(prm, "03010000", SLOTS_MAX - 2);
	repeat(cfg, "D0", SLOTS_MAX - 2);
	EXPECT_EQ(FAULT_NONE, parse(prm, cfg).fault);
	EXPECT_EQ(FAULT_TOO_MUCH, parse(prm, strcat(cfg, "00")).fault);
}

#define LEVELS(run, reads, writes) \
	(0U | RTU_CONTROL_##run | RTU_CONTROL_READS_##reads | RTU_CONTROL_WRITES_##writes)

TEST(the_control_byte_runs_reads_and_writes)
{
	EXPECT_EQ(LEVELS(STOP, ON, ON), control_levels(0x00));
	EXPECT_EQ(LEVELS(START, ON, ON), control_levels(0x01));
	EXPECT_EQ(LEVELS(START, ON, OFF), control_levels(0x03));
	EXPECT_EQ(LEVELS(START, OFF, ON), control_levels(0x05));
	EXPECT_EQ(LEVELS(START, ON, ON), control_levels(0x07));
	EXPECT_EQ(LEVELS(STOP, ON, ON), control_levels(0x81));
	EXPECT_EQ(LEVELS(START, ON, ON), control_levels(0xc1));
}

TEST(its_upper_bits_act_on_edges)
{
	EXPECT_EQ(RTU_CONTROL_SKIP, (int)control_actions(0x01, 0x41));
	EXPECT_EQ(0U, control_actions(0x41, 0x41));
	EXPECT_EQ(0U, control_actions(0x01, 0xc1));
	EXPECT_EQ(RTU_CONTROL_RESTART | RTU_CONTROL_SKIP, (int)control_actions(0x01, 0x81));
	EXPECT_EQ(0U, control_actions(0x81, 0x81));
	EXPECT_EQ(RTU_CONTROL_CLEAR_ERRORS, (int)control_actions(0x01, 0x21));
}

#define BUS(...) (&(struct mbrtu_map){ .status = MBRTU_STATUS_PORT, __VA_ARGS__ })
#define SLAVE(...) (&(struct mbrtu_map_slave){ .state = MBRTU_SLAVE_ONLINE, __VA_ARGS__ })

TEST(the_status_byte_shows_each_error_in_its_bit)
{
	EXPECT_EQ(0x01, status_byte(BUS(), false, 0));
	EXPECT_EQ(0x00, status_byte(BUS(.active = 1), false, 0));
	EXPECT_EQ(0x05, status_byte(BUS(.exception = 2), false, 0));
	EXPECT_EQ(0x1d, status_byte(BUS(.exception = 0x80), false, 0));
	EXPECT_EQ(0x1f, status_byte(BUS(.exception = 2), true, 0));
	EXPECT_EQ(0x21, status_byte(BUS(.errors = 1 << MBRTU_RESULT_TIMEOUT), false, 0));
	EXPECT_EQ(0x41, status_byte(BUS(.errors = 1 << MBRTU_RESULT_CRC), false, 0));
	EXPECT_EQ(0x81, status_byte(BUS(.errors = 1 << MBRTU_RESULT_PARITY), false, 0));
	EXPECT_EQ(0x01, status_byte(BUS(.errors = ~0U, .exception = 2), true, 0x20));
}

TEST(a_slave_s_byte_shows_its_last_answer)
{
	EXPECT_EQ(0x00, status_of_slave(&(struct mbrtu_map_slave){ }));
	EXPECT_EQ(0x01, status_of_slave(SLAVE()));
	EXPECT_EQ(0x00, status_of_slave(SLAVE(.result = MBRTU_RESULT_TIMEOUT)));
	EXPECT_EQ(0x07, status_of_slave(SLAVE(.result = MBRTU_RESULT_EXCEPTION, .exception = 3)));
	EXPECT_EQ(0x40, status_of_slave(SLAVE(.result = MBRTU_RESULT_CRC)));
	EXPECT_EQ(0x80, status_of_slave(SLAVE(.result = MBRTU_RESULT_PARITY)));
}

TEST_HARNESS_MAIN
