/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The value of a slave's keys read, write and identity. */
#ifndef LIBRTU_ENTRY_LINE_H
#define LIBRTU_ENTRY_LINE_H

#include <rtu/address.h>

#include "scan.h"

enum line_kind { LINE_READ, LINE_WRITE, LINE_IDENTITY };

/* The options that a line has, as bits of entry_line.given. */
#define GIVEN_PERIOD	(1 << 0)
#define GIVEN_OFFSET	(1 << 1)
#define GIVEN_FAILURE	(1 << 2)
#define GIVEN_KIND	(1 << 3)
#define GIVEN_MULTIPLE	(1 << 4)
#define GIVEN_SAFE	(1 << 5)

struct entry_line {
	unsigned int given;
	unsigned int table, address, count;
	unsigned int kind;		/* enum mbrtu_entry_kind */
	unsigned int flags;		/* MBRTU_ENTRY_F_* */
	uint32_t period_ms, offset;
	uint16_t expected;		/* of an identity */
	uint8_t safe[SCAN_SAFE_MAX];
};

/* @options are RTU_PARSE_*. */
int entry_line_parse(const char *text, enum line_kind kind, unsigned int options,
		     struct entry_line *line);

#endif /* LIBRTU_ENTRY_LINE_H */
