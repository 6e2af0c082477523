// SPDX-License-Identifier: LGPL-2.1-or-later
/* Numbers as spreadsheets show them: 0,5 and 1,234.5 and 1 234,5 and (12) and 12-. */
#include <errno.h>
#include <string.h>

#include <rtu/error.h>

#include "sheet.h"

#define DIGITS	"0123456789"

static const char *first_digit(const char *cell)
{
	return cell + strspn(cell, "(+-");
}

/* The length of the digits and the marks between them. */
static size_t span(const char *start)
{
	const char *at = start + strspn(start, DIGITS);

	while (*at && strchr(".,' ", *at) && strspn(at + 1, DIGITS))
		at += 1 + strspn(at + 1, DIGITS);
	return at - start;
}

/* Whether it is a number if @mark is the decimal mark, and any other groups thousands. */
static bool reads_with(const char *at, char mark)
{
	const char *end = at + span(at);
	size_t lead = strspn(at, DIGITS);
	bool groups = lead >= 1 && lead <= 3 && *at != '0';

	for (at += lead; at < end && *at != mark; at += 4) {
		if (!groups || strspn(at + 1, DIGITS) != 3)
			return false;
	}
	return at == end || at + 1 + strspn(at + 1, DIGITS) == end;
}

static unsigned int possible_marks(const char *start)
{
	if (!*start)
		return 0;
	return MARK_POINT * reads_with(start, '.') | MARK_COMMA * reads_with(start, ',');
}

unsigned int sheet_mark(const char *cell)
{
	unsigned int marks = possible_marks(first_digit(cell));

	return marks == (MARK_POINT | MARK_COMMA) ? 0 : marks;
}

int sheet_number(char *cell, unsigned int marks)
{
	const char *in = first_digit(cell), *end = in + span(in);
	unsigned int possible = possible_marks(in);
	bool bracket = cell[0] == '(' && in == cell + 1 && !strcmp(end, ")");
	bool trailing = in == cell && !strcmp(end, "-");
	char *out = cell + (in - cell);

	if (in == end || !possible)
		return 0;
	if (possible == (MARK_POINT | MARK_COMMA) && in + strcspn(in, ".,") < end) {
		if (marks != MARK_POINT && marks != MARK_COMMA)
			return rtu_fail(EINVAL,
					"in '%.80s' the mark may stand for thousands or for a fraction; set decimal = point or decimal = comma in the [slave] section",
					cell);
		possible = marks;
	}
	for (; in < end; in++) {
		if (*in >= '0' && *in <= '9')
			*out++ = *in;
		else if (*in == (possible == MARK_COMMA ? ',' : '.'))
			*out++ = '.';
	}
	if (trailing)
		memmove(cell + 1, cell, out++ - cell);
	if (bracket || trailing) {
		cell[0] = '-';
		end++;
	}
	memmove(out, end, strlen(end) + 1);
	return 0;
}
