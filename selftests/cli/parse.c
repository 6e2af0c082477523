// SPDX-License-Identifier: GPL-2.0
// runs: host
/* librtu's small parsers and request builders. */
#include <errno.h>
#include <stdlib.h>

#include <kselftest_harness.h>
#include <rtu/rtu.h>

#define ROUNDS	20000

TEST(every_spelling_of_an_address_gives_the_same_register)
{
	static const char *const spellings[] = {
		"holding:107", "HOLDING:0x6B", "%MW107", "40108", "400108", "40001+107", "4x0107",
		"4x006B", "107", "0x006B", "006BH", " holding: 107 ",
	};
	struct rtu_address address;

	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++) {
		ASSERT_EQ(0, rtu_address_parse(spellings[i], 0, &address)) TH_LOG("%s", rtu_error());
		EXPECT_EQ(MBRTU_TABLE_HOLDING, address.table);
		EXPECT_EQ(107, address.address) TH_LOG("%s", spellings[i]);
	}
}

TEST(what_is_no_address_is_refused)
{
	static const char *const wrong[] = {
		"", "holding:", "holding:65536", "holding:-1", "40000", "465537", "40,001", "coil:1.2",
		"holding:1.16", "108~107", "holding:4294967297", "%MD65535", "1e3", "holding:1 2",
	};
	struct rtu_address address;

	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
		int ret = rtu_address_parse(wrong[i], 0, &address);

		EXPECT_GT(0, ret) TH_LOG("%s", wrong[i]);
	}
}

TEST(a_printed_address_or_time_reads_back_the_same)
{
	srandom(1);
	for (int i = 0; i < ROUNDS; i++) {
		struct rtu_address back, address = { .table = random() % 4, .address = random() };
		uint64_t us_back, us = (uint64_t)(random() % 1000) * (random() % 4 ? 1000 : 60000001);
		char text[RTU_TIME_SIZE];

		ASSERT_EQ(0, rtu_address_parse(rtu_address_format(&address, text), 0, &back));
		ASSERT_EQ(address.table, back.table);
		ASSERT_EQ(address.address, back.address);
		ASSERT_EQ(0, rtu_parse_time(rtu_format_time(us, text), &us_back));
		ASSERT_EQ(us, us_back);
	}
}

TEST(numbers_are_decimal_unless_they_say_hex_and_never_wrap)
{
	uint64_t value;

	EXPECT_EQ(0, rtu_parse_uint("010", 0, 255, &value));
	EXPECT_EQ(10, value);
	EXPECT_EQ(0, rtu_parse_uint("0x10", 0, 255, &value));
	EXPECT_EQ(16, value);
	EXPECT_EQ(-ERANGE, rtu_parse_uint("18446744073709551617", 0, UINT64_MAX, &value));
	EXPECT_EQ(-ERANGE, rtu_parse_uint("-1", 0, UINT64_MAX, &value));
	EXPECT_EQ(-ERANGE, rtu_parse_time("999999999999999d", &value));
	EXPECT_EQ(-EINVAL, rtu_parse_time("1,5s", &value));
}

TEST(a_setting_reads_back_as_it_was_set)
{
	static const char *const pairs[][2] = {
		{ "baud", "28800" }, { "format", "7O1" }, { "timeout", "none" }, { "guard", "auto" },
		{ "frame-delay", "4chars" }, { "watchdog", "1500ms" }, { "gpio", "pinctrl:17" },
		{ "echo", "yes" }, { "exact-t35", "yes" }, { "port", "/dev/ttyS1" },
	};
	struct rtu_settings *settings = rtu_settings_new();

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		ASSERT_EQ(0, rtu_settings_set(settings, pairs[i][0], pairs[i][1]));
		EXPECT_STREQ(pairs[i][1], rtu_settings_get(settings, pairs[i][0]));
	}
	/* Four characters of 10 bits at 28800 baud */
	EXPECT_EQ(1389, rtu_settings_value(settings, MBRTU_A_CONFIG_FRAME_DELAY_US));
	rtu_settings_free(settings);
}

TEST(bits_past_the_count_of_a_write_are_sent_as_zero)
{
	struct mbrtu_request request;

	ASSERT_EQ(0, rtu_request_write(&request, 1, MBRTU_TABLE_COIL, 19, 10, "\xcd\xfc", 0));
	ASSERT_EQ(8, request.len);
	EXPECT_EQ(0, memcmp(request.pdu, "\x0f\x00\x13\x00\x0a\x02\xcd\x00", 8));
}

/* The judge marks every byte of each image. */
TEST(a_list_is_refused_exactly_when_two_entries_share_a_byte)
{
	struct rtu_settings *settings = rtu_settings_new();

	srandom(1);
	for (int round = 0; round < ROUNDS / 10; round++) {
		struct rtu_scan *scan = rtu_scan_new();
		unsigned int next[2] = { 0, 0 };
		bool used[2][256] = { }, clash = false;

		for (int i = 0; i < 5; i++) {
			unsigned int output = random() % 2, count = 1 + random() % 8;

			rtu_scan_add(scan, 1, MBRTU_TABLE_HOLDING, 10 * i, count, output);
			if (random() % 2) {
				next[output] = random() % 100;
				rtu_scan_set(scan, i, MBRTU_A_ENTRY_OFFSET, next[output]);
			}
			for (unsigned int byte = 0; byte < 2 * count; byte++) {
				clash |= used[output][next[output]];
				used[output][next[output]++] = true;
			}
		}
		ASSERT_EQ(clash ? -EINVAL : 0, rtu_scan_check(scan, settings));
		rtu_scan_free(scan);
	}
	rtu_settings_free(settings);
}

TEST_HARNESS_MAIN
