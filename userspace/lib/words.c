// SPDX-License-Identifier: LGPL-2.1-or-later
#include <stdint.h>
#include <string.h>

#include "words.h"

/* U+00C0 to U+017F without their accents. */
static const char latin[][65] = {
	"aaaaaaaceeeeiiiidnooooo_ouuuuytsaaaaaaaceeeeiiiidnooooo_ouuuuyty",
	"aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiiiiijjkkklllllll",
	"lllnnnnnnnnnoooooooorrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzzs",
};

struct range {
	uint32_t first, last;
};

static const struct range spaces[] = {
	{ 0, 0x20 }, { 0x7f, 0xa0 }, { 0x2000, 0x200a }, { 0x2028, 0x2029 }, { 0x202f, 0x202f },
	{ 0x3000, 0x3000 }, {}
};

/* Soft hyphens, zero-width spaces, and the marks that turn the writing direction. */
static const struct range invisible[] = {
	{ 0xad, 0xad }, { 0x200b, 0x200f }, { 0x202a, 0x202e }, { 0x2060, 0x2069 }, {}
};

static const struct range accents[] = { { 0x300, 0x36f }, {} };

/* Outside ASCII, whatever is not listed here counts as a letter. */
static const struct range symbols[] = {
	{ 0x80, 0xbf }, { 0x2000, 0x2bff }, { 0x3000, 0x303f }, { 0xd800, 0xf8ff },
	{ 0xfe00, 0xff65 }, { 0xffe0, 0xffff }, { 0x1f000, 0x1ffff }, {}
};

static bool within(const struct range *ranges, uint32_t c)
{
	for (; ranges->last && ranges->first <= c; ranges++) {
		if (c <= ranges->last)
			return true;
	}
	return false;
}

/* A broken sequence yields some character, and never leads past the end. */
static uint32_t next_char(const char **text)
{
	uint32_t c = (unsigned char)*(*text)++;
	int tail = (c >= 0xc0) + (c >= 0xe0) + (c >= 0xf0);

	if (tail)
		c &= 0x3f >> tail;
	while (tail-- && (**text & 0xc0) == 0x80)
		c = c << 6 | (*(*text)++ & 0x3f);
	return c;
}

void words_tidy(char *text)
{
	bool space = false;
	char *out = text;

	for (const char *in = text; *in;) {
		const char *start = in;
		uint32_t c = next_char(&in);
		size_t code = c == '\033' && *in == '[' ? 1 + strspn(in + 1, "0123456789;") : 0;

		if (code && in[code] == 'm') {
			in += code + 1;
		} else if (within(spaces, c)) {
			space = out > text;
		} else if (!within(invisible, c)) {
			if (space)
				*out++ = ' ';
			space = false;
			while (start < in)
				*out++ = *start++;
		}
	}
	*out = '\0';
}

static uint32_t narrow(uint32_t c)
{
	if (c >= 0xff01 && c <= 0xff5e)
		return c - 0xff01 + '!';
	return c == 0x2212 || (c >= 0x2010 && c <= 0x2015) ? '-' : c;
}

void words_narrow(char *text)
{
	for (const char *in = text; *in;) {
		const char *start = in;
		uint32_t c = narrow(next_char(&in));

		if (c && c < 0x80)
			*text++ = c;
		while (c >= 0x80 && start < in)
			*text++ = *start++;
	}
	*text = '\0';
}

/* The character as it stands in a name; '_' for all that separates words. */
static uint32_t fold(uint32_t c)
{
	if ((c >= 'A' && c <= 'Z') || (c >= 0x391 && c <= 0x3a9) || (c >= 0x410 && c <= 0x42f))
		return c + 0x20;
	if (c >= 0xc0 && c < 0x180)
		return latin[(c - 0xc0) / 64][c % 64];
	if (c >= 0x80)
		return within(symbols, c) ? '_' : c;
	return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '-' || c == '.' ? c : '_';
}

bool words_name(const char *text, char name[WORDS_SIZE])
{
	char *out = name, separator = 0;

	while (*text && out < name + WORDS_SIZE - 6) {
		const char *start = text;
		uint32_t c = fold(narrow(next_char(&text)));

		if (c == '_' || c == '-' || c == '.') {
			separator = separator ? '_' : c;
			continue;
		}
		if (within(accents, c))
			continue;
		if (separator && out > name)
			*out++ = separator;
		separator = 0;
		if (c < 0x80) {
			*out++ = c;
		} else if (c < 0x800) {
			*out++ = 0xc0 | c >> 6;
			*out++ = 0x80 | (c & 0x3f);
		} else {
			out = mempcpy(out, start, text - start);
		}
	}
	*out = '\0';
	return out > name && !*text;
}

char *words_key(const char *text, char key[WORDS_SIZE])
{
	char *out = key;

	if (!words_name(text, key))
		*key = '\0';
	for (const char *in = key; *in; in++) {
		if (*in != '_' && *in != '-' && *in != '.')
			*out++ = *in;
	}
	*out = '\0';
	return key;
}

bool words_include(const char *list, const char *key)
{
	size_t len = strlen(key);

	for (const char *at = list; len && (at = strstr(at, key)); at++) {
		if ((at == list || at[-1] == ' ') && (!at[len] || at[len] == ' '))
			return true;
	}
	return false;
}
