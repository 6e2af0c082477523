// SPDX-License-Identifier: GPL-2.0
/* For completion.bash: what may be typed next, from the commands' own tables. */
#include <ctype.h>
#include <glob.h>
#include <string.h>

#include "rtuctl.h"

static void offer(const char *typed, const char *word, int len)
{
	if (!strncmp(word, typed, strlen(typed)) && (int)strlen(typed) <= len)
		printf("%.*s\n", len, word);
}

static void offer_buses(const char *typed)
{
	struct rtu_session *session = rtu_session_open();
	struct rtu_records *buses = session ? rtu_session_buses(session, NULL) : NULL;
	const struct rtu_record *bus;

	for (size_t i = 0; buses && (bus = rtu_records_at(buses, i)); i++)
		offer(typed, rtu_record_bus(bus), MBRTU_NAME_SIZE);
	rtu_records_free(buses);
	rtu_session_close(session);
}

static void offer_ports(const char *typed)
{
	glob_t found;

	if (glob("/dev/{serial/by-*/*,tty[A-Z]*,ttymxc*}", GLOB_BRACE, NULL, &found))
		return;
	for (size_t i = 0; i < found.gl_pathc; i++)
		offer(typed, found.gl_pathv[i], strlen(found.gl_pathv[i]));
	globfree(&found);
}

/* From -c, if that has been typed. */
static const char *config_path;

static void offer_points(const char *typed)
{
	struct rtu_config *config = rtu_config_load(config_path);
	struct rtu_points *points = config ? rtu_points_load(config) : NULL;
	const struct rtu_point *point;

	for (size_t i = 0; points && (point = rtu_points_at(points, i)); i++)
		offer(typed, rtu_point_name(point), strlen(rtu_point_name(point)));
	rtu_points_free(points);
	rtu_config_free(config);
}

/* @syntax is a word of a command's arguments, or a flag's value. */
static void offer_values(const char *typed, const char *syntax)
{
	char copy[256], *rest = copy, *word;

	snprintf(copy, sizeof(copy), "%.*s", (int)strcspn(syntax, " "), syntax);
	while ((word = strsep(&rest, "|[]."))) {
		if (!strcmp(word, "BUS") || !strcmp(word, "TARGET"))
			offer_buses(typed);
		else if (!strcmp(word, "PORT"))
			offer_ports(typed);
		else if (!strcmp(word, "POINT"))
			offer_points(typed);
		else if (!strcmp(word, "FILE"))
			puts("/");
		else if (!strcmp(word, "ADDRESS"))
			offer_values(typed, "coil:|discrete:|input:|holding:");
		else if (*word && !isupper((unsigned char)*word))
			offer(typed, word, strlen(word));
	}
}

/* The first or the second word of each command's name. */
static void offer_commands(const char *typed, const char *group)
{
	size_t skip = group ? strlen(group) + 1 : 0;
	const char *last = "";

	for (size_t i = 0; commands[i]; i++) {
		const char *name = commands[i]->name;
		size_t len = strcspn(name, " ");

		if (group && name[len] && len + 1 == skip && !strncmp(name, group, len))
			offer(typed, name + skip, strlen(name + skip));
		else if (!group && strncmp(name, last, len + 1))
			offer(typed, name, len);
		last = name;
	}
}

static void offer_arguments(const struct command *command, int count, char **words)
{
	const char *typed = words[count - 1], *syntax = command->args;
	char name[64];
	struct flag flag;

	for (int i = 0; i < count - 1; i++) {
		if (!is_flag(words[i])) {
			syntax = strchr(syntax, ' ') ? strchr(syntax, ' ') + 1 :
				 strstr(syntax, "...") ? syntax : "";
		} else if (flag_find(command, words[i], &flag) && flag.value &&
			   !strchr(words[i], '=') && ++i == count - 1) {
			offer_values(typed, flag.value);
			return;
		}
	}
	if (typed[0] != '-')
		offer_values(typed, syntax);
	for (unsigned int i = 0; typed[0] == '-' && flag_at(command, i, &flag); i++)
		offer(typed, name, snprintf(name, sizeof(name), "--%s", flag.name));
}

void complete(int count, char **words)
{
	for (int i = 0; i + 2 < count; i++) {
		if (!strcmp(words[i], "-c") || !strcmp(words[i], "--config"))
			config_path = words[i + 1];
	}
	for (size_t i = 0; commands[i]; i++) {
		int taken = command_match(commands[i], count - 1, words);

		if (taken) {
			offer_arguments(commands[i], count - taken, words + taken);
			return;
		}
	}
	if (count <= 2)
		offer_commands(words[count - 1], count == 2 ? words[0] : NULL);
}
