// SPDX-License-Identifier: LGPL-2.1-or-later
#include <csv.h>
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <rtu/error.h>

#include "sheet.h"
#include "text.h"
#include "words.h"

#define ROW_MAX		65536	/* bytes */

struct reader {
	const char *name;
	char separator;
	int (*take)(void *arg, struct row *row);
	void *arg;
	int result;
	bool inside;		/* a row */
	struct row row;
	size_t used;
	char cells[ROW_MAX + SHEET_COLUMNS_MAX];
};

/*
 * Western European text has its high bytes alone, or as two letters. Words in
 * other scripts make longer runs, and UTF-8 makes pairs that end in no letter.
 */
static bool looks_western(const uint8_t *data, size_t size, unsigned int *guessed)
{
	/* These mean the same in nearly every Windows code page. */
	static const char common[] = "\x85\x91\x92\x93\x94\x96\x97\xa0\xb0\xb1\xb2\xb3\xb5\xb7";
	unsigned int line = 1, run = 0;

	for (size_t i = 0; i < size; i++) {
		line += data[i] == '\n';
		run = data[i] < 0x80 ? 0 : run + 1;
		if (run > 2 || (run == 2 && data[i - 1] != 0xa0 &&
				(data[i - 1] < 0xc0 || data[i] < 0xc0)))
			return false;
		if (run && !*guessed && !strchr(common, data[i]))
			*guessed = line;
	}
	return true;
}

char *sheet_decode(const char *name, const void *data, size_t size, const char *encoding,
		   unsigned int *guessed)
{
	char *text;

	*guessed = 0;
	if (size >= 4 && (!memcmp(data, "PK\3\4", 4) || !memcmp(data, "\xd0\xcf\x11\xe0", 4))) {
		rtu_fail(EINVAL, "%s: this is a workbook; save its sheet as CSV", name);
		return NULL;
	}
	text = text_decode(name, data, size, encoding);
	if (!text && errno == EILSEQ && !encoding && looks_western(data, size, guessed))
		text = text_decode(name, data, size, "WINDOWS-1252");
	if (!text && errno == EILSEQ)
		rtu_fail(EILSEQ,
			 "%s; save the file as UTF-8, or give its [slave] the right code page, as in encoding = GBK or CP1251",
			 rtu_error());
	return text;
}

static int too_long(const struct reader *r)
{
	return rtu_fail(E2BIG, "%s:%u: a cell has at most %d bytes and a row %d; is a quote left open?",
			r->name, r->row.line, SHEET_CELL_MAX, ROW_MAX);
}

static void count_swallowed(struct reader *r, const char *cell)
{
	size_t count = 0;

	for (cell = strchrnul(cell, '\n'); *cell; cell++) {
		count = *cell == '\n' ? 0 : count + (*cell == r->separator);
		if (count > r->row.swallowed)
			r->row.swallowed = count;
	}
}

static void end_cell(void *data, size_t size, void *arg)
{
	struct reader *r = arg;
	char *cell = r->cells + r->used;

	/* Spreadsheets pad rows to their widest, or wider. */
	if (r->result || (!size && r->row.count == SHEET_COLUMNS_MAX))
		return;
	if (r->row.count == SHEET_COLUMNS_MAX)
		r->result = rtu_fail(E2BIG, "%s:%u: a row has at most %d columns; drop some", r->name,
				     r->row.line, SHEET_COLUMNS_MAX);
	else if (size > SHEET_CELL_MAX || r->used + size >= sizeof(r->cells))
		r->result = too_long(r);
	if (r->result)
		return;
	strcpy(cell, data);
	count_swallowed(r, cell);
	words_tidy(cell);
	r->used += size + 1;
	r->row.cell[r->row.count++] = cell;
	r->row.filled += !!*cell;
}

static void end_row(int c, void *arg)
{
	struct reader *r = arg;

	(void)c;
	if (!r->result && r->row.filled)
		r->result = r->take(r->arg, &r->row);
	r->row.count = 0;
	r->row.filled = 0;
	r->row.swallowed = 0;
	r->used = 0;
	r->inside = false;
}

/* "#" also heads a column of numbers, and starts "#1 pump" and a spreadsheet's errors. */
static bool is_comment(const char *line, char separator)
{
	size_t capitals;

	line += strspn(line, " ");
	if (*line++ != '#' || *line == separator || (*line >= '0' && *line <= '9'))
		return false;
	capitals = strspn(line, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
	return !capitals || (line[capitals] != '!' && line[capitals] != '?' && strncmp(line, "N/A", 3));
}

static int is_space(unsigned char c)
{
	return c == ' ';
}

static void feed(struct reader *r, struct csv_parser *parser, const char *text)
{
	const char *start = text;
	size_t len;

	for (unsigned int line = 1; *text && !r->result; line++, text += len) {
		len = strchrnul(text, '\n') - text;
		len += !!text[len];
		if (!r->inside && (*text == '\n' || is_comment(text, r->separator)))
			continue;
		if (!r->inside) {
			r->row.line = line;
			start = text;
		}
		r->inside = true;
		if (text + len - start > ROW_MAX)
			r->result = too_long(r);
		else if (csv_parse(parser, text, len, end_cell, end_row, r) != len)
			r->result = rtu_fail(ENOMEM, "%s: %m", r->name);
	}
	csv_set_opts(parser, CSV_APPEND_NULL | CSV_STRICT | CSV_STRICT_FINI);
	if (!r->result && csv_fini(parser, end_cell, end_row, r))
		r->result = rtu_fail(EINVAL, "%s:%u: column %zu: a quote is opened and never closed",
				     r->name, r->row.line, r->row.count + 1);
}

int sheet_rows(const char *name, const char *text, char separator,
	       int (*take)(void *arg, struct row *row), void *arg)
{
	struct reader *r = calloc(1, sizeof(*r));
	struct csv_parser parser;
	int ret;

	if (!r)
		return rtu_fail(ENOMEM, "%s: %m", name);
	r->name = name;
	r->separator = separator;
	r->take = take;
	r->arg = arg;
	csv_init(&parser, CSV_APPEND_NULL | CSV_REPALL_NL);
	csv_set_delim(&parser, separator);
	csv_set_space_func(&parser, is_space);
	feed(r, &parser, text);
	csv_free(&parser);
	ret = r->result;
	free(r);
	return ret;
}

bool sheet_blank(const char *cell)
{
	return !cell[strspn(cell, "-/")] || !strcasecmp(cell, "n/a") || !strcasecmp(cell, "na") ||
	       !strcasecmp(cell, "none") || !strcmp(cell, "–") || !strcmp(cell, "—");
}
