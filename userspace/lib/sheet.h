/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tables as spreadsheets save them. Nothing here knows about Modbus. */
#ifndef LIBRTU_SHEET_H
#define LIBRTU_SHEET_H

#include <stdbool.h>
#include <stddef.h>

#define SHEET_COLUMNS_MAX	256
#define SHEET_CELL_MAX		8192	/* bytes */

struct row {
	unsigned int line;	/* on which it starts */
	size_t count;		/* of its cells */
	size_t filled;		/* of those that are not empty */
	size_t swallowed;	/* the most separators on a later line of any one cell */
	char *cell[SHEET_COLUMNS_MAX];	/* after words_tidy(); may be changed in place */
};

/*
 * text_decode(), but without an @encoding a text that looks Western European is
 * read as Windows-1252. If that was a guess, @guessed is the first line that it
 * matters to, and else 0.
 */
char *sheet_decode(const char *name, const void *data, size_t size, const char *encoding,
		   unsigned int *guessed);

/*
 * Call @take for each row that is neither empty nor a comment, until it returns
 * other than 0, and return that.
 */
int sheet_rows(const char *name, const char *text, char separator,
	       int (*take)(void *arg, struct row *row), void *arg);

/* Whether a cell is empty or says so: "-", "n/a". */
bool sheet_blank(const char *cell);

#define MARK_POINT	(1 << 0)
#define MARK_COMMA	(1 << 1)

/* The decimal mark that the number at the start of @cell gives away, or 0. */
unsigned int sheet_mark(const char *cell);

/*
 * Write the number at the start of @cell as C would, in place. "1,234" is refused
 * unless @marks is exactly one of MARK_*. What is no number is left alone.
 */
int sheet_number(char *cell, unsigned int marks);

#endif /* LIBRTU_SHEET_H */
