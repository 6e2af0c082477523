// SPDX-License-Identifier: GPL-2.0
// runs: host
/* The scan that is derived from points. */
#include <math.h>
#include <stdlib.h>

#include <kselftest_harness.h>

#include "rig.h"

#define POINTS	9

static struct rig rig;

struct span {
	unsigned int first, end, period_ms;
};

static int plan(const char *bus_keys, const char *slave_keys, const char *map)
{
	return rig_load(&rig, bus_keys, slave_keys, map, strlen(map)) ?: rig_plan(&rig);
}

/* The requests that the kernel will make of the entries. */
static size_t requests(struct span *list)
{
	struct mbrtu_map_entry entry;
	size_t count = 0;

	for (size_t i = 0; !rtu_scan_get(rig.scan, i, &entry); i++) {
		if (!(entry.flags & MBRTU_ENTRY_F_JOIN))
			list[count++] = (struct span){ entry.address, 0, entry.period_ms };
		list[count - 1].end = entry.address + entry.count;
	}
	return count;
}

/* "0-2 10-10": the first and last address of each request */
static const char *planned(const char *bus_keys, const char *slave_keys, const char *map)
{
	static char text[200];
	struct span list[POINTS];
	char *out = text;

	if (plan(bus_keys, slave_keys, map))
		return rtu_error();
	for (size_t i = 0, count = requests(list); i < count; i++)
		out += sprintf(out, "%s%u-%u", i ? " " : "", list[i].first, list[i].end - 1);
	return text;
}

static void random_map(char *map, struct span *points, bool periods)
{
	unsigned int at = 0;

	map += sprintf(map, "name,address,type,period\n");
	for (int i = 0; i < POINTS; i++) {
		unsigned int size = 1 << random() % 3;

		at += random() % 2 ? random() % 40 : 0;
		points[i] = (struct span){ at, at + size, periods ? 500 * (random() % 3) : 0 };
		map += sprintf(map, "p%d,%u,u%u,%ums\n", i, at, 16 * size, points[i].period_ms);
		at += size;
	}
}

/* A request of 8 bytes, a reply of 5 and its data, and t3.5 after each. */
static double read_us(unsigned int baud, unsigned int count)
{
	double char_us = 11e6 / baud;

	return (13 + 2 * count) * char_us + 2 * (baud > 19200 ? 1750 : 3.5 * char_us);
}

/* Try every way to cut the row of points. */
static double least_us(const struct span *points, unsigned int baud, unsigned int most)
{
	double least = INFINITY;

	for (unsigned int cuts = 1 << (POINTS - 1); cuts < 1 << POINTS; cuts++) {
		double us = 0;

		for (int i = 0, first = 0; i < POINTS; i++) {
			unsigned int count = points[i].end - points[first].first;

			if (cuts >> i & 1) {
				us += count > most ? INFINITY : read_us(baud, count);
				first = i + 1;
			}
		}
		least = us < least ? us : least;
	}
	return least;
}

TEST(no_other_grouping_takes_less_time_on_the_line)
{
	static const unsigned int bauds[] = { 1200, 19200, 115200, 921600 };
	struct span points[POINTS], list[POINTS];
	char map[512], bus[32], slave[32];

	srandom(1);
	for (int round = 0; round < 300; round++) {
		unsigned int baud = bauds[round % 4], most = 4 + random() % 122;
		double us = 0;

		random_map(map, points, false);
		sprintf(bus, "baud = %u", baud);
		sprintf(slave, "max-read = %u", most);
		ASSERT_EQ(0, plan(bus, slave, map)) TH_LOG("%s", rtu_error());
		for (size_t i = requests(list); i--;)
			us += read_us(baud, list[i].end - list[i].first);
		ASSERT_TRUE(fabs(us - least_us(points, baud, most)) < 1) TH_LOG("%s %s", bus, map);
	}
}

TEST(each_point_is_one_entry_that_is_read_at_least_as_often_as_asked)
{
	struct mbrtu_map_entry entry;
	struct span points[POINTS];
	char map[512], slave[32];

	srandom(1);
	for (int round = 0; round < 300; round++) {
		random_map(map, points, true);
		sprintf(slave, "max-read = %ld", 4 + random() % 122);
		ASSERT_EQ(0, plan("baud = 115200", slave, map)) TH_LOG("%s", rtu_error());
		for (const struct span *point = points; point < points + POINTS; point++) {
			int holders = 0;

			for (size_t i = 0; !rtu_scan_get(rig.scan, i, &entry); i++)
				holders += entry.address == point->first &&
					   entry.address + entry.count == point->end &&
					   entry.period_ms <= point->period_ms;
			ASSERT_EQ(1, holders) TH_LOG("%u of %s", point->first, map);
		}
	}
}

TEST(a_faster_line_bridges_a_wider_hole)
{
	EXPECT_STREQ("0-0 20-20", planned("baud = 9600", "", "name,address\na,0\nb,20\n"));
	EXPECT_STREQ("0-20", planned("baud = 115200", "", "name,address\na,0\nb,20\n"));
}

TEST(registers_that_must_not_be_read_are_not_bridged)
{
	EXPECT_STREQ("0-0 2-2", planned("", "max-gap = 0", "name,address\na,0\nb,2\n"));
	EXPECT_STREQ("0-0 2-2", planned("", "", "name,address,access\na,0\nx,1,w\nb,2\n"));
	EXPECT_STREQ("0-0 2-2", planned("", "", "name,address,period\na,0\nx,1,never\nb,2\n"));
}

TEST(points_that_share_a_register_share_an_entry)
{
	EXPECT_STREQ("65535-65535",
		     planned("", "", "name,address\nword,65535\nbit,holding:65535.3\n"));
	EXPECT_EQ(1, rtu_scan_length(rig.scan));
}

TEST(a_value_longer_than_a_read_is_refused_and_not_cut)
{
	EXPECT_NE(NULL, strstr(planned("", "max-read = 2", "name,address,type\na,0,f64\n"),
			       "m.a takes 4 registers"));
}

TEST_HARNESS_MAIN
