// SPDX-License-Identifier: LGPL-2.1-or-later
/* Every spelling of an address. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <rtu/address.h>
#include <rtu/error.h>
#include <rtu/names.h>

#include "parse.h"

#define DIGITS		"0123456789"
#define HEX_DIGITS	DIGITS "abcdefABCDEF"
#define TOO_BIG		10000000L

/* How the number after a prefix is to be read. */
enum style {
	STYLE_PLAIN,	/* there is no prefix */
	STYLE_WIRE,
	STYLE_X,
};

/* A prefix stands before any that it starts with. */
static const struct prefix {
	const char *text;
	enum style style;
	unsigned int table;
	unsigned int flags;
} prefixes[] = {
	{ "coil:", STYLE_WIRE, MBRTU_TABLE_COIL, RTU_ADDRESS_TABLE },
	{ "discrete:", STYLE_WIRE, MBRTU_TABLE_DISCRETE, RTU_ADDRESS_TABLE },
	{ "input:", STYLE_WIRE, MBRTU_TABLE_INPUT, RTU_ADDRESS_TABLE },
	{ "holding:", STYLE_WIRE, MBRTU_TABLE_HOLDING, RTU_ADDRESS_TABLE },
	{ "%MW", STYLE_WIRE, MBRTU_TABLE_HOLDING, RTU_ADDRESS_TABLE },
	{ "%MD", STYLE_WIRE, MBRTU_TABLE_HOLDING, RTU_ADDRESS_TABLE | RTU_ADDRESS_DWORD },
	{ "%MF", STYLE_WIRE, MBRTU_TABLE_HOLDING, RTU_ADDRESS_TABLE | RTU_ADDRESS_FLOAT },
	{ "%M", STYLE_WIRE, MBRTU_TABLE_COIL, RTU_ADDRESS_TABLE },
	{ "%IW", STYLE_WIRE, MBRTU_TABLE_INPUT, RTU_ADDRESS_TABLE },
	{ "%I", STYLE_WIRE, MBRTU_TABLE_DISCRETE, RTU_ADDRESS_TABLE },
	{ "1x", STYLE_X, MBRTU_TABLE_DISCRETE, RTU_ADDRESS_TABLE },
	{ "3x", STYLE_X, MBRTU_TABLE_INPUT, RTU_ADDRESS_TABLE },
	{ "4x", STYLE_X, MBRTU_TABLE_HOLDING, RTU_ADDRESS_TABLE },
	{ "", STYLE_PLAIN, MBRTU_TABLE_HOLDING, 0 },
};

/* The first digit of a Modicon number, by table. */
static const char modicon_digits[] = "0134";

struct reader {
	const char *whole;
	const char *at;
	unsigned int options;
};

struct number {
	long value;
	size_t digits;
	bool hex;
	bool letters;	/* hex only because of its letters */
};

static int not_an_address(const struct reader *r)
{
	return rtu_fail(EINVAL,
			"'%.80s' is not an address; write it like holding:107, input:0 or coil:5",
			r->whole);
}

static int past_the_end(const struct reader *r)
{
	return rtu_fail(ERANGE, "%.80s lies past the last address, 65535", r->whole);
}

static bool take(struct reader *r, const char *text)
{
	if (strncasecmp(r->at, text, strlen(text)))
		return false;
	r->at += strlen(text);
	r->at += strspn(r->at, " \t");
	return true;
}

static bool take_number(struct reader *r, enum style how, struct number *n)
{
	bool prefixed = !strncasecmp(r->at, "0x", 2), suffixed;
	const char *digits = r->at + 2 * prefixed;

	n->digits = strspn(digits, HEX_DIGITS);
	suffixed = !prefixed && tolower((unsigned char)digits[n->digits]) == 'h';
	n->letters = !prefixed && !suffixed && strspn(digits, DIGITS) < n->digits;
	if (!n->digits || (n->letters && how != STYLE_X))
		return false;
	n->hex = prefixed || suffixed || n->letters ||
		 (how == STYLE_X && (r->options & RTU_PARSE_X_HEX));
	n->value = 0;
	for (size_t i = 0; i < n->digits && n->value < TOO_BIG; i++) {
		int digit = digits[i] <= '9' ? digits[i] - '0' : (digits[i] | 0x20) - 'a' + 10;

		n->value = n->value * (n->hex ? 16 : 10) + digit;
	}
	r->at = digits + n->digits + suffixed;
	r->at += strspn(r->at, " \t");
	return true;
}

static bool take_modicon(const struct reader *r, struct number *n, struct rtu_address *out)
{
	long block = n->digits == 6 ? 100000 : 10000;
	const char *digit;

	if (n->hex || (r->options & RTU_PARSE_LITERAL) || n->digits > 6 ||
	    (n->digits < 5 && !(r->options & RTU_PARSE_MODICON)))
		return false;
	digit = strchr(modicon_digits, '0' + n->value / block);
	if (!digit)
		return false;
	out->table = digit - modicon_digits;
	out->flags |= RTU_ADDRESS_TABLE | RTU_ADDRESS_MODICON;
	n->value %= block;
	return true;
}

/* One address, without its bit. A bare number inherits @prefix, if that is not NULL. */
static int take_address(struct reader *r, const struct prefix **prefix, struct rtu_address *out)
{
	const struct prefix *p = prefixes;
	struct number n, step;

	while (!take(r, p->text))
		p++;
	if (p->style == STYLE_PLAIN && *prefix)
		p = *prefix;
	*prefix = p;
	*out = (struct rtu_address){ .table = p->table, .flags = p->flags };
	if (!take_number(r, p->style, &n))
		return not_an_address(r);
	if (n.letters)
		out->flags |= RTU_ADDRESS_X_HEX;

	if (p->style == STYLE_PLAIN && take_modicon(r, &n, out)) {
		if (!n.value--)
			return rtu_fail(EINVAL,
					"%.80s is no Modicon number, as those count from 1; write %s:0 for the first of its table, or TABLE:N for a literal address",
					r->whole, rtu_table_name(out->table));
	} else if (p->style == STYLE_PLAIN && !n.hex && (r->options & RTU_PARSE_MODICON)) {
		return rtu_fail(EINVAL, "%.80s is no Modicon number; those start with 0, 1, 3 or 4",
				r->whole);
	} else if (p->style != STYLE_WIRE && (r->options & RTU_PARSE_BASE1) && !n.value--) {
		return rtu_fail(EINVAL, "%.80s is no address where addresses count from 1",
				r->whole);
	}
	if (take(r, "+")) {
		if (!take_number(r, STYLE_WIRE, &step))
			return not_an_address(r);
		n.value += step.value;
	}
	if (n.value > 65535)
		return past_the_end(r);
	out->address = n.value;
	out->count = p->flags & (RTU_ADDRESS_DWORD | RTU_ADDRESS_FLOAT) ? 2 : 1;
	return 0;
}

static int take_range(struct reader *r, const struct prefix *prefix, struct rtu_address *first)
{
	struct rtu_address last;
	int ret = take_address(r, &prefix, &last);

	if (ret)
		return ret;
	if (last.table != first->table || last.address < first->address ||
	    ((last.flags ^ first->flags) & RTU_ADDRESS_MODICON))
		return rtu_fail(EINVAL,
				"%.80s is no range; write its first and last address alike, as in 107~108",
				r->whole);
	first->count = last.address + last.count - first->address;
	first->flags |= RTU_ADDRESS_RANGE | (last.flags & RTU_ADDRESS_X_HEX);
	return 0;
}

static int take_bit(struct reader *r, struct rtu_address *out)
{
	size_t digits = strspn(r->at, DIGITS);

	/* Three digits are a group of thousands, as in 40,001. */
	if (!digits || digits > 2)
		return not_an_address(r);
	if (rtu_table_is_bits(out->table) || out->count != 1 || atoi(r->at) > 15)
		return rtu_fail(EINVAL, "%.80s names no bit; a register has bits 0 to 15",
				r->whole);
	out->bit = atoi(r->at);
	out->flags |= RTU_ADDRESS_BIT;
	r->at += digits;
	return 0;
}

int rtu_address_parse(const char *text, unsigned int options, struct rtu_address *address)
{
	struct reader r = { .whole = text, .at = text, .options = options };
	const struct prefix *prefix = NULL;
	struct rtu_address out;
	int ret;

	take(&r, "");
	ret = take_address(&r, &prefix, &out);
	if (ret)
		return ret;
	/* Spreadsheets also have the en dash and the wide tilde. */
	if (take(&r, "~") || take(&r, "..") || take(&r, "-") || take(&r, "\xe2\x80\x93") ||
	    take(&r, "\xef\xbd\x9e"))
		ret = take_range(&r, prefix, &out);
	else if (take(&r, ":X") || take(&r, ".X") || take(&r, ".") || take(&r, ","))
		ret = take_bit(&r, &out);
	if (ret)
		return ret;
	take(&r, "");
	if (*r.at)
		return not_an_address(&r);
	if (out.address + out.count > 65536)
		return past_the_end(&r);
	if ((options & RTU_PARSE_NEED_TABLE) && !(out.flags & RTU_ADDRESS_TABLE))
		return rtu_fail(EINVAL, "%.80s does not name its table; write holding:%u or coil:%u",
				text, out.address, out.address);
	*address = out;
	return 0;
}

char *rtu_address_format(const struct rtu_address *address, char text[RTU_ADDRESS_SIZE])
{
	int len = snprintf(text, RTU_ADDRESS_SIZE, "%s:%u", rtu_table_name(address->table),
			   address->address);

	if (address->flags & RTU_ADDRESS_BIT)
		snprintf(text + len, RTU_ADDRESS_SIZE - len, ".%u", address->bit);
	return text;
}
