// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <rtu/error.h>
#include <rtu/names.h>

#include "entry_line.h"
#include "parse.h"

#define READS		(1 << LINE_READ)
#define WRITES		(1 << LINE_WRITE)
#define IDENTITIES	(1 << LINE_IDENTITY)

static const char *const grammar[] = {
	[LINE_READ] = "ADDRESS [COUNT] [every TIME] [offset N] [hold|zero]",
	[LINE_WRITE] = "ADDRESS [COUNT] [on-change|always|once] [every TIME] [offset N] [multiple] [safe VALUE...]",
	[LINE_IDENTITY] = "ADDRESS VALUE [every TIME]",
};

/* @word is the one in hand; NULL at the end. */
struct words {
	char *word, *rest;
};

static char *take(struct words *words)
{
	char *word = words->word;

	words->word = strtok_r(NULL, " \t,", &words->rest);
	return word ?: "";
}

static bool at_number(const struct words *words)
{
	return words->word && strchr("0123456789+-", words->word[0]);
}

static int take_period(struct words *words, struct entry_line *line)
{
	char time[128];
	const char *number = take(words);
	bool apart = *number && !number[strspn(number, "0123456789.")] && strcmp(number, "0") &&
		     words->word && strlen(words->word) <= 3;

	snprintf(time, sizeof(time), "%.80s%s", number, apart ? take(words) : "");
	return parse_ms(time, &line->period_ms);
}

static int take_offset(struct words *words, struct entry_line *line)
{
	uint64_t offset = 0;
	int ret = rtu_parse_uint(take(words), 0, MBRTU_IMAGE_MAX - 1, &offset);

	line->offset = offset;
	return ret;
}

static int take_safe(struct words *words, struct entry_line *line)
{
	const char *text = NULL;
	unsigned int count = 0;
	int ret = 0;

	if (rtu_table_bytes(line->table, line->count) > sizeof(line->safe))
		return rtu_fail(E2BIG, "it has at most %zu bytes; split the entry", sizeof(line->safe));
	memset(line->safe, 0, rtu_table_bytes(line->table, line->count));
	for (; !ret && words->word && (at_number(words) || parse_bool(words->word) >= 0); count++) {
		text = take(words);
		if (count < line->count)
			ret = rtu_parse_item(text, line->table, line->safe, count);
	}
	if (!ret && count != 1 && count != line->count)
		return rtu_fail(EINVAL, "give %u values, or one for all; there are %u", line->count,
				count);
	for (; !ret && count < line->count; count++)
		ret = rtu_parse_item(text, line->table, line->safe, count);
	return ret;
}

static const struct option {
	const char *word;
	unsigned int lines, given;
	int (*take)(struct words *words, struct entry_line *line);
	unsigned int kind, flags;
} options[] = {
	{ "every", READS | WRITES | IDENTITIES, GIVEN_PERIOD, .take = take_period },
	{ "offset", READS | WRITES, GIVEN_OFFSET, .take = take_offset },
	{ "hold", READS, GIVEN_FAILURE, .flags = 0 },
	{ "zero", READS, GIVEN_FAILURE, .flags = MBRTU_ENTRY_F_ZERO },
	{ "on-change", WRITES, GIVEN_KIND, .kind = MBRTU_KIND_WRITE_ON_CHANGE },
	{ "always", WRITES, GIVEN_KIND, .kind = MBRTU_KIND_WRITE_ALWAYS },
	{ "once", WRITES, GIVEN_KIND, .kind = MBRTU_KIND_WRITE_ONCE },
	{ "multiple", WRITES, GIVEN_MULTIPLE, .flags = MBRTU_ENTRY_F_MULTIPLE },
	{ "safe", WRITES, GIVEN_SAFE, .take = take_safe },
};

static int take_option(struct words *words, enum line_kind kind, struct entry_line *line)
{
	const char *word = take(words);

	for (const struct option *o = options; o < options + ARRAY_SIZE(options); o++) {
		if (!(o->lines & 1 << kind) || !same_key(word, o->word))
			continue;
		if (line->given & o->given)
			return rtu_fail(EINVAL, "'%s' repeats or contradicts an earlier word", word);
		line->given |= o->given;
		line->flags |= o->flags;
		line->kind = o->kind ?: line->kind;
		if (o->take && o->take(words, line))
			return rtu_fail(EINVAL, "%s: %s", o->word, rtu_error());
		return 0;
	}
	return rtu_fail(EINVAL, "unexpected '%.80s'; write %s", word, grammar[kind]);
}

static int take_count(struct words *words, const struct rtu_address *address,
		      struct entry_line *line)
{
	uint64_t count = address->count;

	if (at_number(words) && (address->flags & RTU_ADDRESS_RANGE))
		return rtu_fail(EINVAL, "give a range or a count, not both");
	if (at_number(words) && rtu_parse_uint(take(words), 1, 65536, &count))
		return rtu_fail(EINVAL, "the count %s", rtu_error());
	if (address->address + count > 65536)
		return rtu_fail(ERANGE, "%s:%u with a count of %u runs past the last address, 65535",
				rtu_table_name(address->table), address->address,
				(unsigned int)count);
	line->count = count;
	return 0;
}

static int take_expected(struct words *words, const struct rtu_address *address,
			 struct entry_line *line)
{
	uint8_t value[2];

	if (words->word && !strcmp(words->word, "="))
		take(words);
	if (rtu_table_is_bits(address->table) || address->count != 1 || !at_number(words))
		return rtu_fail(EINVAL, "give one register and its value, as in holding:0 0x1234");
	if (rtu_parse_item(take(words), address->table, value, 0))
		return -EINVAL;
	line->expected = value[0] << 8 | value[1];
	return 0;
}

static int parse(char *text, enum line_kind kind, unsigned int options, struct entry_line *line)
{
	struct words words;
	struct rtu_address address;
	int ret;

	/* A comma in the address names a bit. */
	words.word = strtok_r(text, " \t", &words.rest);
	ret = rtu_address_parse(take(&words),
				options | (kind == LINE_WRITE ? RTU_PARSE_NEED_TABLE : 0), &address);
	if (ret)
		return ret;
	if (address.flags & RTU_ADDRESS_BIT)
		return rtu_fail(EINVAL, "the scan moves whole registers; leave out the bit");
	line->table = address.table;
	line->address = address.address;
	ret = (kind == LINE_IDENTITY ? take_expected : take_count)(&words, &address, line);
	while (!ret && words.word)
		ret = take_option(&words, kind, line);
	return ret;
}

int entry_line_parse(const char *text, enum line_kind kind, unsigned int options,
		     struct entry_line *line)
{
	char *copy = strdup(text);
	int ret;

	if (!copy)
		return rtu_fail(ENOMEM, "%m");
	memset(line, 0, offsetof(struct entry_line, safe));
	line->kind = kind == LINE_WRITE ? MBRTU_KIND_WRITE_ON_CHANGE : MBRTU_KIND_READ;
	ret = parse(copy, kind, options, line);
	free(copy);
	return ret;
}
