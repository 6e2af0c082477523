// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "rtuctl.h"

#define COLUMNS_MAX	24

struct cell {
	char *text;
	enum colour colour;
};

struct table {
	size_t columns, count, room;
	struct cell *cells;
	int width[COLUMNS_MAX];
	bool right[COLUMNS_MAX];
};

/* In UTF-8, whatever the locale. From U+3000 on, most characters are wide. */
static int width_of(const char *text)
{
	int width = 0;

	for (const unsigned char *c = (const void *)text; *c; c++)
		width += (*c >> 6 != 2) + (*c >= 0xe3);
	return width;
}

struct table *table_new(const char *heads)
{
	struct table *table = need_memory(calloc(1, sizeof(*table)));

	table->columns = 1;
	for (const char *c = heads; *c; c++)
		table->columns += *c == '\t' && table->columns < COLUMNS_MAX;
	for (size_t i = 0; i < table->columns; i++) {
		int len;

		table->right[i] = *heads == '>';
		heads += table->right[i];
		len = strcspn(heads, "\t");
		table_cell(table, DIM, "%.*s", len, heads);
		heads += len + 1;
	}
	return table;
}

void table_cell(struct table *table, enum colour which, const char *format, ...)
{
	int *width = &table->width[table->count % table->columns];
	va_list args;
	char *text;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		text = NULL;
	va_end(args);
	if (table->count == table->room) {
		table->room = 2 * table->room + 64;
		table->cells = need_memory(reallocarray(table->cells, table->room,
							sizeof(*table->cells)));
	}
	table->cells[table->count++] = (struct cell){ need_memory(text), which };
	if (width_of(text) > *width)
		*width = width_of(text);
}

void table_print(struct table *table, const char *indent)
{
	int owed = 0;	/* spaces, which the end of a row goes without */

	for (size_t i = 0; i < table->count; i++) {
		const struct cell *cell = &table->cells[i];
		size_t column = i % table->columns;
		int pad = table->width[column] - width_of(cell->text);

		if (!column)
			fputs(indent, stdout);
		owed = (column ? owed + 2 : 0) + (table->right[column] ? pad : 0);
		if (*cell->text) {
			printf("%*s%s%s%s", owed, "", cell->colour ? colour(cell->colour) : "",
			       cell->text, cell->colour ? colour(PLAIN) : "");
			owed = 0;
		}
		owed += table->right[column] ? 0 : pad;
		if (column == table->columns - 1 || i == table->count - 1)
			putchar('\n');
		free(cell->text);
	}
	free(table->cells);
	free(table);
}
