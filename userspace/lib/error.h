/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef LIBRTU_ERROR_H
#define LIBRTU_ERROR_H

#include <rtu/error.h>

#define ERROR_SIZE	2048

/*
 * Replace control characters and what is not UTF-8, such as half a character of
 * a shortened quote: messages quote users, and end up on terminals and in JSON.
 */
void defuse(char *text);

/* Keeps errno and the message over a clean-up that may fail too. */
struct saved_error {
	int code;
	char text[ERROR_SIZE];
};

void error_save(struct saved_error *error);
/* Returns as rtu_fail() does. */
int error_restore(const struct saved_error *error);

#endif /* LIBRTU_ERROR_H */
