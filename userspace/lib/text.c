// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <rtu/error.h>

#include "parse.h"
#include "text.h"

/* UTF-32LE stands before UTF-16LE, whose mark starts its own. */
static const struct form {
	const char *name;
	const char *mark;
	size_t mark_size;
	size_t width;
	bool big_endian;
} forms[] = {
	{ "UTF-32", "\xff\xfe\0\0", 4, 4, false },
	{ "UTF-32", "\0\0\xfe\xff", 4, 4, true },
	{ "UTF-16", "\xff\xfe", 2, 2, false },
	{ "UTF-16", "\xfe\xff", 2, 2, true },
	{ "UTF-8", "\xef\xbb\xbf", 3, 1, false },
};

static const char *const spaces[] = {
	" ", "\t", "\n", "\r", "\f", "\v",
	"\xc2\xa0", "\xe2\x80\x87", "\xe2\x80\x89", "\xe2\x80\xaf", "\xe3\x80\x80",
	"\xe2\x80\x8b", "\xe2\x80\x8e", "\xe2\x80\x8f", "\xe2\x81\xa0", "\xef\xbb\xbf",
};

char *text_slurp(const char *path, size_t limit, size_t *size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	size_t used = 0, room = 0;
	char *data = NULL, *bigger;
	ssize_t got = 1;
	int code;

	if (fd < 0)
		goto fail;
	while (got && used <= limit) {
		if (used == room) {
			room = room ? 2 * room : 16384;
			room = room > limit ? limit + 1 : room;
			bigger = realloc(data, room + 1);
			if (!bigger)
				goto fail;
			data = bigger;
		}
		got = read(fd, data + used, room - used);
		if (got < 0 && errno != EINTR)
			goto fail;
		used += got > 0 ? got : 0;
	}
	close(fd);
	if (used > limit) {
		free(data);
		rtu_fail(EFBIG, "%s: larger than the limit of %zu KiB; is it the right file?", path,
			 limit / 1024);
		return NULL;
	}
	data[used] = '\0';
	*size = used;
	return data;
fail:
	code = errno;
	if (fd >= 0)
		close(fd);
	free(data);
	rtu_fail(code, "cannot read %s: %m", path);
	return NULL;
}

static uint32_t unit_at(const uint8_t *bytes, const struct form *form)
{
	uint32_t unit = 0;

	for (size_t i = 0; i < form->width; i++)
		unit = unit << 8 | bytes[form->big_endian ? i : form->width - 1 - i];
	return unit;
}

static const struct form *find_form(const uint8_t *data, size_t size)
{
	const struct form *best = NULL;
	size_t best_score = 0;

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		if (size >= forms[i].mark_size && !memcmp(data, forms[i].mark, forms[i].mark_size))
			return &forms[i];
	}
	/* Without a mark: the form in which most bytes are ASCII characters, if a fifth are. */
	size = size < 4096 ? size : 4096;
	for (const struct form *form = forms; form->width > 1; form++) {
		size_t score = 0;

		for (size_t at = 0; at + form->width <= size; at += form->width) {
			uint32_t unit = unit_at(data + at, form);

			score += unit >= '\t' && unit < 0x7f ? form->width : 0;
		}
		if (score > best_score && score > size / 5) {
			best = form;
			best_score = score;
		}
	}
	return best;
}

static char *put_utf8(char *out, uint32_t c)
{
	int tail = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);

	*out++ = tail ? (0xff80 >> tail) | (c >> 6 * tail) : c;
	while (tail--)
		*out++ = 0x80 | ((c >> 6 * tail) & 0x3f);
	return out;
}

static bool is_character(uint32_t c)
{
	return c <= 0x10ffff && (c < 0xd800 || c > 0xdfff);
}

/*
 * The converters stop at the first fault, and return whether there was none.
 * Unicode needs no iconv here, since small systems leave its modules out.
 */
static bool from_wide(const uint8_t *in, size_t size, const struct form *form, char **out)
{
	size_t at = 0;

	for (; at + form->width <= size; at += form->width) {
		uint32_t c = unit_at(in + at, form);

		if (form->width == 2 && c >> 10 == 0x36 && at + 4 <= size &&
		    unit_at(in + at + 2, form) >> 10 == 0x37) {
			at += 2;
			c = 0x10000 + ((c & 0x3ff) << 10) + (unit_at(in + at, form) & 0x3ff);
		}
		if (!is_character(c))
			return false;
		*out = put_utf8(*out, c);
	}
	return at == size;
}

size_t utf8_length(const uint8_t *in, size_t size)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t len = 1 + (in[0] >= 0xc0) + (in[0] >= 0xe0) + (in[0] >= 0xf0);
	uint32_t c = in[0] & (0x7f >> len);

	if (len == 1)
		return in[0] < 0x80;
	if (len > size || in[0] >= 0xf8)
		return 0;
	for (size_t i = 1; i < len; i++) {
		if (in[i] >> 6 != 2)
			return 0;
		c = c << 6 | (in[i] & 0x3f);
	}
	return c >= least[len] && is_character(c) ? len : 0;
}

static bool from_utf8(const uint8_t *in, size_t size, bool lossy, char **out)
{
	for (size_t at = 0, len; at < size; at += len ?: 1) {
		len = utf8_length(in + at, size - at);
		if (!len && !lossy)
			return false;
		*out = len ? mempcpy(*out, in + at, len) : stpcpy(*out, TEXT_REPLACEMENT);
	}
	return true;
}

static int from_code_page(const void *in, size_t size, const char *encoding, char **out)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	size_t room = 4 * size;
	char *next = (char *)in;
	bool whole;

	if (converter == (iconv_t)-1)
		return -1;
	whole = iconv(converter, &next, &size, out, &room) != (size_t)-1 &&
		iconv(converter, NULL, NULL, out, &room) != (size_t)-1;
	iconv_close(converter);
	return whole;
}

/* Make every line end a "\n" and drop byte-order marks. Stops at a NUL; returns its line. */
static unsigned int tidy(char *text)
{
	unsigned int line = 1;
	char *out = text;

	for (const char *in = text; *in; in++) {
		if (*in == '\xef' && !strncmp(in, "\xef\xbb\xbf", 3)) {
			in += 2;
			continue;
		}
		if (in[0] == '\r' && in[1] == '\r' && in[2] == '\n')
			in += 2;
		else if (in[0] == '\r' && in[1] == '\n')
			in++;
		*out = *in == '\r' ? '\n' : *in;
		line += *out++ == '\n';
	}
	*out = '\0';
	return line;
}

char *text_decode(const char *name, const void *data, size_t size, const char *encoding)
{
	const struct form *form = find_form(data, size);
	const char *tried = form ? form->name : "UTF-8";
	char *text = malloc(4 * size + 1), *end = text;
	unsigned int line;
	bool binary;
	int whole;

	if (!text) {
		rtu_fail(ENOMEM, "%s: %m", name);
		return NULL;
	}
	if (form && form->width > 1)
		whole = from_wide(data, size, form, &end);
	else
		whole = from_utf8(data, size, encoding && !*encoding, &end);
	if (!whole && !form && encoding) {
		end = text;
		tried = encoding;
		whole = from_code_page(data, size, encoding, &end);
	}
	/* DOS ends a file with Ctrl-Z, and some transfers pad it with zeros. */
	while (whole > 0 && end > text && (end[-1] == '\x1a' || !end[-1]))
		end--;
	*end = '\0';
	binary = text + strlen(text) != end;
	line = tidy(text);
	if (whole > 0 && !binary)
		return realloc(text, strlen(text) + 1) ?: text;

	free(text);
	if (whole < 0)
		rtu_fail(EINVAL, "%s: unknown encoding '%s'; iconv -l lists them", name, encoding);
	else if (binary)
		rtu_fail(EINVAL, "%s:%u: this is not a text file; save it as plain text", name, line);
	else
		rtu_fail(EILSEQ, "%s:%u: the text is not valid %s", name, line, tried);
	return NULL;
}

/* The length of the space at the start or the end of @len bytes, or 0. */
static size_t space_at(const char *text, size_t len, bool at_end)
{
	unsigned char edge = len ? text[at_end ? len - 1 : 0] : 'x';

	if (edge > ' ' && edge < 0x80)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(spaces); i++) {
		size_t size = strlen(spaces[i]);

		if (size <= len && !memcmp(at_end ? text + len - size : text, spaces[i], size))
			return size;
	}
	return 0;
}

char *text_trim(char *text)
{
	size_t len = strlen(text), size;

	for (; (size = space_at(text, len, false)); len -= size)
		text += size;
	while ((size = space_at(text, len, true)))
		len -= size;
	text[len] = '\0';
	return text;
}

char *text_first_line(const char *path, char *text, size_t size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t len = fd < 0 ? 0 : read(fd, text, size - 1);

	if (fd >= 0)
		close(fd);
	text[len > 0 ? len : 0] = '\0';
	text[strcspn(text, "\n")] = '\0';
	return text;
}
