/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Words as people type them into spreadsheets, in UTF-8. */
#ifndef LIBRTU_WORDS_H
#define LIBRTU_WORDS_H

#include <stdbool.h>

#define WORDS_SIZE	256

/* In place: drop colour codes, and make one space of any run of spaces and controls. */
void words_tidy(char *text);
/* In place: write full-width forms and typographic minus signs in ASCII. */
void words_narrow(char *text);

/* Make "phase_a" of "Phase A". False if that is empty or too long. */
bool words_name(const char *text, char name[WORDS_SIZE]);

/* Make "datatype" of "Data type": a name without its separators, or "" if there is none. */
char *words_key(const char *text, char key[WORDS_SIZE]);
/* Whether @key is one of the words in @list, which spaces separate. */
bool words_include(const char *list, const char *key);

#endif /* LIBRTU_WORDS_H */
