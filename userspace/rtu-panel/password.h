/* SPDX-License-Identifier: GPL-2.0 */
/* Passwords, hashed by crypt(3). */
#ifndef PASSWORD_H
#define PASSWORD_H

#include <rtu/config.h>

/* Whether this system has the hash's method, and thinks it strong. */
bool password_hash_is_usable(const char *hash);
bool password_matches(const char *password, const char *hash);

/* Compares in a time that does not tell where two texts differ. */
bool secrets_equal(const char *a, const char *b);

/* The option --hash. Fails as librtu does. */
int password_print_hash(struct rtu_section *unused);

#endif
