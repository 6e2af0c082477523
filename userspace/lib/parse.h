/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Small parsers that several files of the library share. */
#ifndef LIBRTU_PARSE_H
#define LIBRTU_PARSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a)	(sizeof(a) / sizeof((a)[0]))
#endif

/* The place of @text among "a|b|c", in any case. */
int parse_choice(const char *text, const char *choices);
/* Copy choice @index into @text; false past the last. */
bool choice_at(const char *choices, unsigned int index, char *text, size_t size);
/* 1 or 0. */
int parse_bool(const char *text);
int parse_time_range(const char *text, uint64_t min_us, uint64_t max_us, uint64_t *us);
/* A time that the kernel takes in whole milliseconds. */
int parse_ms(const char *text, uint32_t *ms);
/* A name that fits @size with its NUL. */
int parse_name(const char *text, const char *what, size_t size);

/* Whether two keys are one, but for case and '_' in place of '-'. */
bool same_key(const char *a, const char *b);
/* Whether @typed is likely a slip of the finger for @known. */
bool near_key(const char *typed, const char *known);

/* Make an array (given by its address) hold @count + 1 items; fails with ENOMEM. */
bool make_room(void *array, size_t *room, size_t count, size_t size);

#endif /* LIBRTU_PARSE_H */
