// SPDX-License-Identifier: GPL-2.0
// runs: host
/*
 * The numbers that programs have compiled in. If this fails, undo the change:
 * a new name goes at the end of its list, and a new field in place of reserved ones.
 */
#include <stddef.h>

#include <kselftest_harness.h>
#include <rtu/rtu.h>

/* A field that is added or resized before @last moves it. */
#define LAYOUT(type, size, last, offset) do {			\
	EXPECT_EQ(size, sizeof(struct type));			\
	EXPECT_EQ(offset, offsetof(struct type, last));		\
} while (0)

TEST(structures_keep_their_layout)
{
	LAYOUT(mbrtu_map, 128, output_size, 64);
	LAYOUT(mbrtu_map_slave, 16, exception, 12);
	LAYOUT(mbrtu_map_entry, 32, exception, 26);
	LAYOUT(mbrtu_info, 96, output_size, 48);
	LAYOUT(mbrtu_output, 40, flags, 24);
	LAYOUT(mbrtu_request, 304, tries, 33);
	LAYOUT(mbrtu_frame, 288, flags, 23);
	LAYOUT(rtu_address, 24, bit, 11);
	LAYOUT(rtu_value, 1088, exception, 31);
}

TEST(ioctls_keep_their_numbers)
{
	static const unsigned long in_order[] = {
		MBRTU_IOC_INFO, MBRTU_IOC_ACCEPT, MBRTU_IOC_WATCH, MBRTU_IOC_EVENTS,
		MBRTU_IOC_OUTPUT, MBRTU_IOC_FEED, MBRTU_IOC_TRIP, MBRTU_IOC_CLAIM,
		MBRTU_IOC_SUBMIT, MBRTU_IOC_REAP, MBRTU_IOC_CANCEL, MBRTU_IOC_SERVE,
		MBRTU_IOC_ANSWER, MBRTU_IOC_TRACE, MBRTU_IOC_FRAME,
	};

	for (size_t i = 0; i < ARRAY_SIZE(in_order); i++)
		EXPECT_EQ(0xbb40 + i, in_order[i] & 0xffff);
}

TEST(no_name_is_inserted_into_a_list_of_the_kernel)
{
	EXPECT_EQ(3, MBRTU_TABLE_HOLDING);
	EXPECT_EQ(16, MBRTU_RESULT_STOPPED);
	EXPECT_EQ(2, MBRTU_SLAVE_OFFLINE);
	EXPECT_EQ(3, MBRTU_IDENTITY_WRONG);
	EXPECT_EQ(6, MBRTU_ENTRY_SAFE);
	EXPECT_EQ(3, MBRTU_KIND_WRITE_ONCE);
	EXPECT_EQ(3, MBRTU_FRAME_NOISE);
	EXPECT_EQ(15, MBRTU_CMD_SLAVE_NTF);
	EXPECT_EQ(24, MBRTU_A_ENTRY);
	EXPECT_EQ(25, MBRTU_A_CONFIG_GPIO);
	EXPECT_EQ(14, MBRTU_A_SLAVE_STATS);
	EXPECT_EQ(13, MBRTU_A_ENTRY_STATS);
	EXPECT_EQ(32, MBRTU_A_STATS_SCANS);
	EXPECT_EQ(2, MBRTU_ROLE_MONITOR);
	EXPECT_EQ(1, MBRTU_MODE_ASCII);
	EXPECT_EQ(2, MBRTU_PARITY_ODD);
	EXPECT_EQ(1, MBRTU_FRAMING_STRICT);
	EXPECT_EQ(2, MBRTU_ECHO_YES);
	EXPECT_EQ(1, MBRTU_UPDATE_SCAN);
	EXPECT_EQ(3, MBRTU_DIRECTION_GPIO);
	EXPECT_EQ(2, MBRTU_WATCHDOG_SAFE);
}

TEST(no_name_is_inserted_into_a_list_of_the_library)
{
	EXPECT_EQ(1, RTU_IMAGE_OUTPUT);
	EXPECT_EQ(3, RTU_APPLIED_WAITING);
	EXPECT_EQ(5, RTU_FIGURE_OUTPUT_SIZE);
	EXPECT_EQ(3, RTU_RECORD_BUS_GONE);
	EXPECT_EQ(3, RTU_POINT_STRING);
	EXPECT_EQ(7, RTU_LIMIT_STEP);
	EXPECT_EQ(3, RTU_QUALITY_INVALID);
	EXPECT_EQ(2, RTU_ALARM_HIGH);
}

TEST_HARNESS_MAIN
