// SPDX-License-Identifier: GPL-2.0
#include <crypt.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <rtu/error.h>

#include "password.h"

#define PASSWORD_MAX	256

bool secrets_equal(const char *a, const char *b)
{
	size_t len = strlen(a);
	unsigned int difference = 0;

	if (strlen(b) != len)
		return false;
	for (size_t i = 0; i < len; i++)
		difference |= a[i] ^ b[i];
	return !difference;
}

bool password_hash_is_usable(const char *hash)
{
	return crypt_checksalt(hash) == CRYPT_SALT_OK;
}

bool password_matches(const char *password, const char *hash)
{
	const char *result = crypt(password, hash);

	return result && secrets_equal(result, hash);
}

static int read_password(char *password, size_t size)
{
	bool ask = isatty(STDIN_FILENO);

	if (ask)
		snprintf(password, size, "%s", getpass("Password: ") ?: "");
	else if (!fgets(password, size, stdin))
		password[0] = '\0';
	password[strcspn(password, "\r\n")] = '\0';

	if (!password[0] || strlen(password) > PASSWORD_MAX)
		return rtu_fail(EINVAL, "a password has 1 to %d bytes", PASSWORD_MAX);
	if (ask && strcmp(password, getpass("Again: ") ?: ""))
		return rtu_fail(EINVAL, "the two passwords differ; try again");
	return 0;
}

int password_print_hash(struct rtu_section *unused)
{
	char password[PASSWORD_MAX + 2];
	const char *salt, *hash;
	int err = read_password(password, sizeof(password));

	(void)unused;
	if (err)
		return err;
	salt = crypt_gensalt(NULL, 0, NULL, 0);
	hash = salt ? crypt(password, salt) : NULL;
	if (!hash || hash[0] == '*')
		return rtu_fail(errno, "cannot hash the password: %m");
	puts(hash);
	return 0;
}
