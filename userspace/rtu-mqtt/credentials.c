// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "credentials.h"

#define PASSWORD_MAX	4096

static int unreadable(const struct rtu_section *section, const char *key)
{
	return rtu_section_fail(section, key, "cannot read %s: %s; check its path and its group",
				rtu_section_string(section, key), strerror(errno));
}

static int read_password(const struct rtu_section *section, char *password, size_t size)
{
	FILE *file = fopen(rtu_section_string(section, "password-file"), "re");

	if (!file)
		return unreadable(section, "password-file");
	if (!fgets(password, size, file))
		password[0] = '\0';
	fclose(file);
	password[strcspn(password, "\r\n")] = '\0';
	if (!password[0] || strlen(password) > PASSWORD_MAX)
		return rtu_section_fail(section, "password-file",
					"its first line must be a password of 1 to %d bytes",
					PASSWORD_MAX);
	return 0;
}

static int set_password(struct mosquitto *client, const struct rtu_section *section)
{
	const char *password = rtu_section_string(section, "password");
	char line[PASSWORD_MAX + 2];
	int err;

	if (rtu_section_has(section, "password-file")) {
		err = read_password(section, line, sizeof(line));
		if (err)
			return err;
		password = line;
	}
	err = mosquitto_username_pw_set(client, rtu_section_string(section, "username"), password);
	return err ? rtu_section_fail(section, "username", "%s", mosquitto_strerror(err)) : 0;
}

/* Without this, OpenSSL would ask on the terminal for the password of a key. */
static int no_passphrase(char *buffer, int size, int writing, void *arg)
{
	(void)buffer;
	(void)size;
	(void)writing;
	(void)arg;
	return 0;
}

static int set_tls(struct mosquitto *client, const struct rtu_section *section)
{
	static const char *const keys[] = { "ca-file", "cert-file", "key-file" };
	const char *files[3];
	int err;

	for (int i = 0; i < 3; i++) {
		files[i] = rtu_section_string(section, keys[i]);
		if (files[i] && access(files[i], R_OK))
			return unreadable(section, keys[i]);
	}
	mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, !files[0]);
	err = mosquitto_tls_set(client, files[0], files[0] ? NULL : "/etc/ssl/certs", files[1],
				files[2], no_passphrase);
	return err ? rtu_section_fail(section, "tls", "%s", mosquitto_strerror(err)) : 0;
}

int credentials_set(struct mosquitto *client, const struct rtu_section *section)
{
	int err = set_password(client, section);

	return err || !rtu_section_uint(section, "tls") ? err : set_tls(client, section);
}
