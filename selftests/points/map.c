// SPDX-License-Identifier: GPL-2.0
// runs: host
/* Maps as people save them. */
#include <iconv.h>

#include <kselftest_harness.h>

#include "rig.h"

static struct rig rig;

/* The points in words, or the error. */
static const char *summary(const char *keys, const void *map, size_t size)
{
	char address[RTU_ADDRESS_SIZE];
	const struct rtu_point *p;
	static char text[1024];
	char *out = text;

	if (rig_load(&rig, "", keys, map, size))
		return rtu_error();
	for (size_t i = 0; (p = rtu_points_at(rig.points, i)); i++)
		out += sprintf(out, "%s%s %s %s %s%s%s", i ? "; " : "", rtu_point_name(p),
			       rtu_address_format(rtu_point_address(p), address), rtu_point_type(p),
			       rtu_point_scale(p), rtu_point_unit(p),
			       rtu_point_flags(p) & RTU_POINT_WRITE ? " rw" : "");
	return text;
}

static const char *read_map(const char *keys, const char *map)
{
	return summary(keys, map, strlen(map));
}

static const char *read_saved_as(const char *encoding, const char *keys, const char *map)
{
	iconv_t converter = iconv_open(encoding, "UTF-8");
	char saved[1024], *in = (char *)map, *out = saved;
	size_t left = strlen(map), room = sizeof(saved);

	iconv(converter, &in, &left, &out, &room);
	iconv_close(converter);
	return summary(keys, saved, out - saved);
}

#define CLEAN	"name,address,type,scale,unit,access\n" \
		"flow,holding:26,u32,0.01,m³/h,r\n" \
		"set_point,holding:107,i16,0.5,°C,rw\n" \
		"hours,input:3,f32,1,h,r\n"
#define POINTS	"m.flow holding:26 u32 0.01m³/h; m.set_point holding:107 i16 0.5°C rw; " \
		"m.hours input:3 f32 1h"

TEST(every_spelling_of_a_map_gives_the_same_points)
{
	static const char *const spellings[] = {
		CLEAN,
		"Boiler 7, rev. B;;;;;\r\n;;;;;\r\nRegister;Meaning;Data format;Factor;Unit;R/W\r\n"
		"40027;Flow;UDINT;0,01;m³/h;R\r\n;;;;;\r\n40029;Reserved;;;;\r\n"
		"400108;Set point;INT;0,5;°C;R/W\r\n30004;Hours;REAL;;h;R\r\n",

		"FC\tAddress\tName\tType\tUnit\r03\t001AH~001BH\tFlow\tDWORD\t0.01m³/h\r"
		"03/06\t0x006B\tSet Point\tS16\t0.5 °C\r04\t0003H\tHours\tFLOAT32\th",

		"\xef\xbb\xbfsep=,\n# a comment\n\"Divisor\", \"Name\" ,Address (hex),Type,Unit,Access\n"
		"100,Flow,1A,uint32,m³/h,RO\n2,\"Set\npoint\",6B,int16,°C,Read/Write\n"
		"Input registers\n-,Hours,3,float,h,RO\n",

		"名称|地址|数据类型|系数|单位|读写\nflow|4x0026|U32|1/100|m³/h|只读\n"
		"set point|％ＭＷ１０７|I16|5E-1|°C|读写\nhours|3x0003|浮点|1|h|只读\n",

		"name,register,type,gain,unit,access\nflow,\"40,027\",u32,100,m³/h,r\n"
		"set_point,40108.0,i16,2,°C,rw\nhours,3.0004E+04,f32,1,h,r\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++)
		EXPECT_STREQ(POINTS, read_map("", spellings[i]));
}

TEST(unicode_and_western_files_need_no_key)
{
	static const char *const encodings[] = { "UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32", "CP1252" };

	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++)
		EXPECT_STREQ(POINTS, read_saved_as(encodings[i], "", CLEAN));
}

TEST(another_code_page_is_asked_for_and_then_read)
{
	static const char *const cases[][3] = {
		{ "GBK", "name,address\n电压,1\n", "m.电压 holding:1 u16 1" },
		{ "CP1250", "name,address\nŁódź Šířka,1\n", "m.lodz_sirka holding:1 u16 1" },
		{ "CP1251", "name,address\nТок,1\n", "m.ток holding:1 u16 1" },
	};
	char key[32];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		sprintf(key, "encoding = %s", cases[i][0]);
		EXPECT_NE(NULL, strstr(read_saved_as(cases[i][0], "", cases[i][1]), "encoding ="));
		EXPECT_STREQ(cases[i][2], read_saved_as(cases[i][0], key, cases[i][1]));
	}
}

TEST(keys_settle_what_an_address_means)
{
	static const char *const cases[][3] = {
		{ "", "40108", "holding:107" },
		{ "addresses = literal", "40108", "holding:40108" },
		{ "", "108", "holding:108" },
		{ "base = 1", "108", "holding:107" },
		{ "base = 1", "holding:108", "holding:108" },
		{ "table = input", "108", "input:108" },
		{ "addresses = hex", "4x0010", "holding:16" },
		{ "", "%MW7:X3", "holding:7.3" },
		{ "", "\"40008,3\"", "holding:7.3" },
		{ "", "%M7", "coil:7" },
		{ "", "10008", "discrete:7" },
	};
	char map[64], wanted[64];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *got;

		sprintf(map, "name,address\np,%s\n", cases[i][1]);
		got = read_map(cases[i][0], map);
		EXPECT_EQ(0, strncmp(got, wanted, sprintf(wanted, "m.p %s ", cases[i][2])))
			TH_LOG("%s", got);
	}
}

TEST(an_order_is_the_points_then_the_slaves_then_the_addresss)
{
	static const char map[] = "name,address,type,order\na,0,u32,dcba\nb,%MD2\nc,4,u32\n";

	read_map("", map);
	EXPECT_STREQ("cdab", rtu_point_order(rtu_points_at(rig.points, 1)));
	EXPECT_STREQ("abcd", rtu_point_order(rtu_points_at(rig.points, 2)));
	read_map("order = badc", map);
	EXPECT_STREQ("dcba", rtu_point_order(rtu_points_at(rig.points, 0)));
	EXPECT_STREQ("badc", rtu_point_order(rtu_points_at(rig.points, 1)));
}

TEST(a_wrong_or_ambiguous_map_is_refused_with_its_line_column_and_cause)
{
	static const char *const cases[][2] = {
		{ "", "1: the file is empty" },
		{ "a,b\n1,2\n", "1: no header" },
		{ "PK\3\4....", " this is a workbook" },
		{ "name;address;scale\na;1;1,000\n", "2: column 3 (scale): in '1,000' the mark" },
		{ "name,address,scale\na,1,0,1\n", "2: column 4: the header has only 3" },
		{ "name,address,scale\na,1,0\n", "2: column 3 (scale): a scale of 0" },
		{ "name,address,scale,unit\na,1,10,0.1V\n", "2: column 4 (unit): '0.1V' holds a scale" },
		{ "name,address,type\n\na,1,u24\n", "3: column 3 (type): 'u24' is not a type" },
		{ "name,address,type\na,65535,u32\n", "2: column 3 (type): u32 at holding:65535 runs past" },
		{ "name,address,type\na,1~3,u32\n", "2: column 3 (type): u32 has a length of 2" },
		{ "name,address,type\na,,u16\n", "2: column 2 (address): it is empty" },
		{ "name,address,order\na,1,little\n", "2: column 3 (order): 'little' can mean two" },
		{ "name,address,access\na,input:1,rw\n", "2: column 3 (access): Modbus cannot write" },
		{ "name,address,fc\na,30001,03\n", "2: column 3 (fc): it says holding" },
		{ "name,address,min,max\na,1,5,4\n", "2: column 3 (min): 5 is above" },
		{ "name,address\nA b,1\na_B,2\n", "3: 'a_B' makes the name m.a_b, as line 2" },
		{ "name,address\n\"a,1\nb,2\n", "2: column 1: a quote is opened" },
		{ "name,address,offset\na,40002,1\nb,40003,2\n", "1: column 3 (offset): it repeats" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *got = read_map("", cases[i][0]);

		EXPECT_EQ(got + strlen("m.csv:"), strstr(got, cases[i][1])) TH_LOG("%s", got);
	}
}

TEST(a_guess_comes_with_a_warning)
{
	static const char *const cases[][2] = {
		{ "name,address\na,40001\nb,7\n", "taken as a Modicon number" },
		{ "name,address,gain\na,1,10\n", "taken to divide" },
		{ "name,address,scael\na,1,10\n", "not used: 'scael'" },
		{ "name,address\nZ\xe4hler,1\n", "read as Windows-1252" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		read_map("", cases[i][0]);
		EXPECT_NE(NULL, strstr(rtu_config_warning(rig.config, 0) ?: "", cases[i][1]));
	}
	read_map("", CLEAN);
	EXPECT_EQ(NULL, rtu_config_warning(rig.config, 0));
}

TEST_HARNESS_MAIN
