// SPDX-License-Identifier: LGPL-2.1-or-later
/* Which column of a register map holds what. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include <rtu/error.h>

#include "map.h"
#include "parse.h"

#define HEADER_LINES_MAX	200

/* Earlier rows choose first. Where its column is taken, a title means @otherwise. */
static const struct title {
	enum column column, otherwise;
	const char *words;
} titles[] = {
	{ COLUMN_NAME, COLUMN_NONE,
	  "name pointname tagname signalname parametername variablename registername nom nombre 名称 参数名称" },
	{ COLUMN_NAME, COLUMN_DESCRIPTION,
	  "tag point signal parameter variable label item datapoint bezeichnung 参数" },
	{ COLUMN_NAME, COLUMN_DESCRIPTION,
	  "meaning description desc content designation bedeutung beschreibung descripcion 含义 描述" },
	{ COLUMN_DESCRIPTION, COLUMN_NONE,
	  "comment comments note notes remark remarks kommentar bemerkung 说明 备注" },
	{ COLUMN_ADDRESS, COLUMN_REGISTER,
	  "address addr adr adresse direccion registeraddress regaddr modbusaddress startaddress pduaddress protocoladdress addresshex hexaddress addressdec decaddress decimaladdress 地址 寄存器地址" },
	{ COLUMN_ADDRESS, COLUMN_REGISTER,
	  "register reg registernumber registerno modbusregister startregister plcaddress registre registro 寄存器" },
	{ COLUMN_ADDRESS, COLUMN_OFFSET, "offset" },
	{ COLUMN_TABLE, COLUMN_NONE,
	  "table function functioncode functioncodes fc registertype objecttype area funktion funktionscode 功能码" },
	{ COLUMN_BIT, COLUMN_NONE, "bit bitnumber bitno bitposition 位" },
	{ COLUMN_TYPE, COLUMN_NONE, "datatype dataformat valuetype datentyp 数据类型 数据格式" },
	{ COLUMN_TYPE, COLUMN_KIND, "type typ tipo 类型" },
	{ COLUMN_TYPE, COLUMN_NONE, "format 格式" },
	{ COLUMN_ORDER, COLUMN_NONE, "order byteorder wordorder endianness endian 字节序" },
	{ COLUMN_ACCESS, COLUMN_NONE,
	  "access rw readwrite accesstype accessmode permission permissions zugriff acces 读写 读写属性" },
	{ COLUMN_PERIOD, COLUMN_NONE,
	  "period every interval pollinterval pollperiod periodms intervalms 周期" },
	{ COLUMN_STATES, COLUMN_NONE, "states enum enumeration valuemap 枚举" },
	{ COLUMN_UNIT, COLUMN_NONE, "unit units uom engineeringunit einheit unite unidad 单位" },
	{ COLUMN_LENGTH, COLUMN_NONE,
	  "length len size count words registers quantity numberofregisters bytes lange anzahl 长度 寄存器个数" },
	{ COLUMN_SCALE, COLUMN_NONE,
	  "scale factor multiplier scalefactor scaling scalingfactor resolution coefficient faktor skalierung facteur 系数 倍率 分辨率" },
	{ COLUMN_DIVISOR, COLUMN_NONE, "divisor divider teiler" },
	{ COLUMN_GAIN, COLUMN_NONE, "gain 增益" },
	{ COLUMN_OFFSET, COLUMN_NONE, "valueoffset bias" },
	{ COLUMN_MIN, COLUMN_NONE, "min minimum minvalue writemin lowerlimit 最小值" },
	{ COLUMN_MAX, COLUMN_NONE, "max maximum maxvalue writemax upperlimit 最大值" },
	{ COLUMN_LOW, COLUMN_NONE, "low alarmlow lowalarm alarmmin" },
	{ COLUMN_HIGH, COLUMN_NONE, "high alarmhigh highalarm alarmmax" },
	{ COLUMN_DEADBAND, COLUMN_NONE, "deadband" },
};

/* The title that a cell has, or NULL. */
static const struct title *read_title(const char *cell, struct heading *heading)
{
	char text[WORDS_SIZE], key[WORDS_SIZE], note[WORDS_SIZE];
	char *bracket;

	if (strlen(cell) >= sizeof(heading->title))
		return NULL;
	strcpy(heading->title, cell);
	words_narrow(strcpy(text, cell));
	bracket = text + strcspn(text, "([");
	words_key(bracket, note);
	*bracket = '\0';
	words_key(text, key);
	if (strstr(key, "hex") || !strcmp(note, "h") || !strncmp(note, "hex", 3))
		strcpy(note, "hex");
	else if (words_include("periodms intervalms bytes", key))
		strcpy(note, *key == 'b' ? "bytes" : "ms");
	if (strlen(note) < sizeof(heading->note))
		strcpy(heading->note, note);
	for (size_t i = 0; i < ARRAY_SIZE(titles); i++) {
		if (words_include(titles[i].words, key))
			return &titles[i];
	}
	return NULL;
}

static void ignore(struct header *header, const char *cell)
{
	size_t len = strlen(header->ignored);

	if (*cell && len + strlen(cell) + 5 <= sizeof(header->ignored))
		sprintf(header->ignored + len, "%s'%s'", len ? ", " : "", cell);
}

/* @again says that the row had a title of this rank already. */
static void assign(struct header *header, const struct title *title, const struct heading *heading,
		   bool again)
{
	enum column column = header->column[title->column].place ? title->otherwise : title->column;

	if (column != COLUMN_NONE && !header->column[column].place) {
		header->column[column] = *heading;
		header->known++;
	} else if (again && title->column > COLUMN_REGISTER) {
		header->twin = heading->place;
	} else {
		ignore(header, heading->title);
	}
}

bool map_header(const struct row *row, struct header *header)
{
	struct heading headings[SHEET_COLUMNS_MAX];
	const struct title *found[SHEET_COLUMNS_MAX];
	struct header new = { .width = row->count };

	for (size_t i = 0; i < row->count; i++) {
		headings[i] = (struct heading){ .place = i + 1 };
		found[i] = read_title(row->cell[i], &headings[i]);
		if (!found[i])
			ignore(&new, row->cell[i]);
	}
	for (const struct title *title = titles; title < titles + ARRAY_SIZE(titles); title++) {
		for (size_t i = 0, seen = 0; i < row->count; i++) {
			if (found[i] == title)
				assign(&new, title, &headings[i], seen++);
		}
	}
	if (!new.column[COLUMN_NAME].place || !new.column[COLUMN_ADDRESS].place)
		return false;
	*header = new;
	return true;
}

struct search {
	struct map *map;
	char separator;
};

static int try_row(void *arg, struct row *row)
{
	struct search *search = arg;
	struct map *map = search->map;
	struct header header;

	if (row->line > HEADER_LINES_MAX)
		return 1;
	if (!map_header(row, &header))
		return 0;
	if (header.known > map->header.known) {
		map->header = header;
		map->header_line = row->line;
		map->separator = search->separator;
	}
	return 1;
}

int map_find_header(struct map *map, const char *text)
{
	/* With the wrong separator, any error may come. */
	for (const char *separator = ",;\t|"; *separator; separator++) {
		struct search search = { map, *separator };

		if (sheet_rows(map->path, text, *separator, try_row, &search) == -ENOMEM)
			return -ENOMEM;
	}
	if (map->separator)
		return 0;
	return rtu_fail(EINVAL,
			"%s:1: %s; a map starts with a line such as name,address,type,scale,unit,access",
			map->path, text[strspn(text, " \t\n")] ?
			"no header has a column for the name and one for the address" :
			"the file is empty");
}
