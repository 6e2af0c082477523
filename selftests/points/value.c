// SPDX-License-Identifier: GPL-2.0
// runs: host
/* Between registers and values. The vectors were worked out with Python's struct. */
#include <errno.h>
#include <stdlib.h>

#include <kselftest_harness.h>

#include "rig.h"

static const char *const orders[] = { "abcd", "cdab", "badc", "dcba" };
static struct rig rig;

/* @cells are those of the header after the name. */
static const struct rtu_point *point_of(const char *cells)
{
	char map[512];

	snprintf(map, sizeof(map), "name,address,type,order,scale,offset,unit,states,min,max,low,high\np,%s\n",
		 cells);
	if (rig_load(&rig, "", "", map, strlen(map))) {
		fprintf(stderr, "%s\n", rtu_error());
		abort();
	}
	return rtu_points_at(rig.points, 0);
}

static const struct rtu_value *decode(const struct rtu_point *point, const void *data)
{
	static struct rtu_value value;

	rtu_point_decode(point, data, &value);
	return &value;
}

static int encode(const struct rtu_point *point, const char *text)
{
	uint8_t data[RTU_POINT_BYTES_MAX], mask[RTU_POINT_BYTES_MAX];

	return rtu_point_encode(point, text, data, mask);
}

/* Bytes at the ends of their range find more than even ones do. */
static void fill(uint8_t *data, size_t size)
{
	static const uint8_t edges[] = { 0, 0, 1, 0x7f, 0x80, 0x99, 0xff, '\\', ' ' };
	bool plain = random() % 2;

	while (size--)
		*data++ = plain ? random() : edges[random() % sizeof(edges)];
}

TEST(known_bytes_give_known_values)
{
	static const char *const vectors[][3] = {
		{ "0,u16", "\xff\xfe", "65534" },
		{ "0,i16", "\xff\xfe", "-2" },
		{ "0,u16,badc", "\x01\x02", "513" },
		{ "0,u8", "\x12\xfe", "254" },
		{ "0,i8", "\x12\xfe", "-2" },
		{ "0,u8h", "\x12\xfe", "18" },
		{ "0.9,bit", "\x02\x00", "1" },
		{ "0.1,bit", "\xff\xfd", "0" },
		{ "0,u32,abcd", "\x01\x02\x03\x04", "16909060" },
		{ "0,u32,cdab", "\x03\x04\x01\x02", "16909060" },
		{ "0,u32,badc", "\x02\x01\x04\x03", "16909060" },
		{ "0,u32,dcba", "\x04\x03\x02\x01", "16909060" },
		{ "%MD0", "\xff\xfe\xff\xff", "-2" },
		{ "%MF0", "\x19\x9a\x43\x66", "230.1" },
		{ "0,u64,cdab", "\x07\x08\x05\x06\x03\x04\x01\x02", "72623859790382856" },
		{ "0,i64", "\x80\0\0\0\0\0\0\0", "-9223372036854775808" },
		{ "0,u64,,0.001", "\xff\xff\xff\xff\xff\xff\xff\xff", "18446744073709551.615" },
		{ "0,f32", "\x7f\x7f\xff\xff", "3.4028235e+38" },
		{ "0,f64", "\x40\x09\x21\xfb\x54\x44\x2d\x18", "3.141592653589793" },
		{ "0,bcd32", "\x12\x34\x56\x78", "12345678" },
		{ "0,string4,cdab", "AB\x01\0", "AB\\x01" },
		{ "0,string4,badc", "BADC", "ABCD" },
		{ "0,u16,,0.1,-40", "\0\x03", "-39.7" },
		{ "0,u16,,100/27648", "\x6c\0", "100.00000" },
		{ "0,i16,,,,,-1=fault|0=off", "\xff\xff", "fault" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(vectors); i++)
		EXPECT_STREQ(vectors[i][2], decode(point_of(vectors[i][0]), vectors[i][1])->text);
}

TEST(a_printed_integer_or_string_leads_back_to_its_bits)
{
	static const char *const types[] = {
		"u8", "i8h", "u16", "i16", "u32", "i32", "u64", "i64", "bcd16", "bcd64", "string7",
	};
	static const char *const scales[] = {
		",", "0.1,", "0.25,-40", "1/3,", "-10,0.005", "100/27648,4", "1e-9,1e9",
	};
	uint8_t data[8];
	char cells[80];

	srandom(1);
	for (int round = 0; round < 300; round++) {
		const char *type = types[round % ARRAY_SIZE(types)];
		const struct rtu_point *point;

		sprintf(cells, "0,%s,%s,%s,V", type, orders[random() % 4],
			scales[strstr(type, "string") ? 0 : random() % ARRAY_SIZE(scales)]);
		point = point_of(cells);
		for (int i = 0; i < 20; i++) {
			fill(data, sizeof(data));
			ASSERT_TRUE(reads_back(point, data)) TH_LOG("%s: %s", cells, rtu_error());
		}
	}
}

TEST(a_printed_float_leads_back_to_its_bits)
{
	static const char *const kinds[] = {
		"0,f32", "0,f32,cdab,0.001,,kW", "0,f32,,1/3", "0,f64,dcba", "0,f64,,1000",
	};
	uint8_t data[8];

	srandom(1);
	for (size_t kind = 0; kind < ARRAY_SIZE(kinds); kind++) {
		const struct rtu_point *point = point_of(kinds[kind]);

		for (int i = 0; i < 2000; i++) {
			fill(data, sizeof(data));
			ASSERT_TRUE(reads_back(point, data)) TH_LOG("%s: %s", kinds[kind], rtu_error());
		}
	}
}

TEST(states_that_repeat_or_look_like_numbers_lead_back_too)
{
	const struct rtu_point *point = point_of("0,u16,,,,,0=9600|1=2|3=spare|4=spare|5=mA|6=MA");

	for (uint8_t raw = 0; raw < 8; raw++)
		EXPECT_TRUE(reads_back(point, (uint8_t[]){ 0, raw })) TH_LOG("%s", rtu_error());
}

TEST(the_ends_of_a_range_are_taken_and_what_lies_past_them_is_refused)
{
	/* Too low, the least, the most, too high */
	static const char *const ends[][5] = {
		{ "0,u8", "-1", "0", "255", "256" },
		{ "0,i16", "-32769", "-32768", "32767", "0x8000" },
		{ "0,u32", "-1", "0", "4294967295", "4294967296" },
		{ "0,u64", "-1", "0", "18446744073709551615", "18446744073709551616" },
		{ "0,i64", "-9223372036854775809", "-9223372036854775808", "9223372036854775807",
		  "9223372036854775808" },
		{ "0,bcd16", "-1", "0", "9999", "10000" },
		{ "0,f32", "-3.5e38", "-3.4e38", "3.4e38", "1e999" },
		{ "0,u16,,-0.1,10", "-6543.6", "-6543.5", "10", "10.1" },
		{ "0,u16,,0.1,,,,5,50", "4.9", "5", "50", "50.1" },
		{ "0,f32,,,,,,0.1,0.3", "0.09", "0.1", "0.3", "0.31" },
		{ "0,u16,,,,,0=a|1=b|2=c|3=d,1,2", "a", "b", "c", "d" },
		{ "coil:0", "-1", "off", "on", "2" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ends); i++) {
		const struct rtu_point *point = point_of(ends[i][0]);

		for (int end = 1; end <= 4; end++) {
			EXPECT_EQ(end == 1 || end == 4 ? -ERANGE : 0, encode(point, ends[i][end]))
				TH_LOG("%s: %s", ends[i][0], ends[i][end]);
		}
	}
}

TEST(what_is_no_value_is_refused)
{
	static const char *const wrong[] = { "", " ", "nan", "inf", "1,5", "1 2", "1 kV", "V", "0x" };

	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
		EXPECT_EQ(-EINVAL, encode(point_of("0,u16,,,,V"), wrong[i])) TH_LOG("%s", wrong[i]);
		EXPECT_EQ(-EINVAL, encode(point_of("0,f32,,,,V"), wrong[i])) TH_LOG("%s", wrong[i]);
	}
	EXPECT_EQ(-ERANGE, encode(point_of("0,string4"), "ABCDE"));
}

TEST(registers_that_hold_no_number_are_invalid)
{
	EXPECT_EQ(RTU_QUALITY_INVALID, decode(point_of("0,bcd16"), "\x12\x3a")->quality);
	EXPECT_EQ(RTU_QUALITY_INVALID, decode(point_of("0,f32"), "\xff\xff\xff\xff")->quality);
	EXPECT_EQ(RTU_QUALITY_INVALID, decode(point_of("0,f32"), "\x7f\x80\0\0")->quality);
}

TEST(an_alarm_starts_just_past_its_threshold)
{
	const struct rtu_point *point = point_of("0,u16,,0.1,,,,,,0.3,0.7");

	for (uint8_t raw = 2; raw <= 8; raw++)
		EXPECT_EQ(raw == 2 ? RTU_ALARM_LOW : raw == 8 ? RTU_ALARM_HIGH : RTU_ALARM_NONE,
			  decode(point, (uint8_t[]){ 0, raw })->alarm);
}

TEST_HARNESS_MAIN
