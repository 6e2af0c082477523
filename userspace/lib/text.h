/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Text files, as editors and spreadsheets save them. */
#ifndef LIBRTU_TEXT_H
#define LIBRTU_TEXT_H

#include <stddef.h>
#include <stdint.h>

/* The bytes of a file of at most @limit, with a NUL after them. The caller frees them. */
char *text_slurp(const char *path, size_t limit, size_t *size);

/*
 * Turn bytes into a UTF-8 string with "\n" line ends and no byte-order mark,
 * which the caller frees. UTF-8, UTF-16 and UTF-32 are told apart by their mark
 * or their zeros. Anything else is read as @encoding, an iconv name; if that is
 * NULL it fails with EILSEQ and "@name:LINE: ...", to which the caller adds the
 * cure. With TEXT_LOSSY it becomes U+FFFD instead.
 */
char *text_decode(const char *name, const void *data, size_t size, const char *encoding);

#define TEXT_LOSSY		""
#define TEXT_REPLACEMENT	"\xef\xbf\xbd"

/* The bytes of the character at @in, of at most @size; 0 if that is not UTF-8. */
size_t utf8_length(const uint8_t *in, size_t size);

/* The first line of a file in /proc or /sys, without its end; "" if it cannot be read. */
char *text_first_line(const char *path, char *text, size_t size);

/* Cut white space from both ends, in place: also no-break, zero-width and wide spaces. */
char *text_trim(char *text);

#endif /* LIBRTU_TEXT_H */
