// SPDX-License-Identifier: GPL-2.0
/* A command's flags. getopt would take the value -5 for one. */
#include <stdlib.h>
#include <string.h>

#include "rtuctl.h"

struct given_flag {
	const char *name, *value;
};

static const struct {
	unsigned int trait;
	struct flag flag;
} shared[] = {
	{ COMMAND_REQUEST,
	  { "timeout", 0, "TIME", "how long the reply may take (the slave's or the bus's)" } },
	{ COMMAND_REQUEST,
	  { "retries", 0, "N", "further tries (reads: the slave's or the bus's; others: 0)" } },
	{ COMMAND_JSON, { "json", 'j', NULL, "print JSON" } },
	{ 0, { "config", 'c', "FILE", "the configuration ($RTU_CONFIG, or /etc/rtu/rtu.ini)" } },
	{ 0, { "help", 'h', NULL, "show this text" } },
};

bool flag_at(const struct command *command, unsigned int index, struct flag *flag)
{
	for (const struct flag *own = command->flags; own && own->name; own++) {
		*flag = *own;
		if (!index--)
			return true;
	}
	for (unsigned int i = 0; (command->traits & COMMAND_BUS_KEYS) && rtu_settings_key(i); i++) {
		*flag = (struct flag){
			rtu_settings_key(i), 0, rtu_settings_key_syntax(i), rtu_settings_key_help(i)
		};
		if (!index--)
			return true;
	}
	for (size_t i = 0; i < ARRAY_SIZE(shared); i++) {
		*flag = shared[i].flag;
		if ((command->traits & shared[i].trait) == shared[i].trait && !index--)
			return true;
	}
	return false;
}

bool is_flag(const char *word)
{
	return word[0] == '-' && word[1] && !strchr("0123456789.", word[1]) &&
	       strcasecmp(word, "-inf");
}

bool flag_find(const struct command *command, const char *word, struct flag *flag)
{
	size_t len = strcspn(word, "=") - 2;

	for (unsigned int i = 0; flag_at(command, i, flag); i++) {
		if (word[1] == '-' ? !strncmp(word + 2, flag->name, len) && !flag->name[len] :
				     word[1] == flag->letter)
			return true;
	}
	return false;
}

const char *call_flag(const struct call *call, const char *name)
{
	for (int i = call->given_count; i--;) {
		if (!strcmp(call->given[i].name, name))
			return call->given[i].value;
	}
	return NULL;
}

/* Returns how many of @words it took: the flag, and perhaps its value. */
static int take_flag(struct call *call, char **words)
{
	const char *name = call->command->name, *value, *next = words[1];
	struct flag flag;
	int taken = 1;

	if (!flag_find(call->command, words[0], &flag))
		exit(fail_usage("unknown flag %s; see rtuctl %s --help", words[0], name));
	if (words[0][1] == '-')
		value = strchr(words[0], '=') ? strchr(words[0], '=') + 1 : NULL;
	else
		value = words[0][2] ? words[0] + 2 : NULL;

	if (value && !flag.value)
		exit(fail_usage("--%s takes no value", flag.name));
	if (!value && flag.value && !strcmp(flag.value, "yes|no") &&
	    (!next || (strcmp(next, "yes") && strcmp(next, "no"))))
		value = "yes";
	if (!value && flag.value) {
		if (!next)
			exit(fail_usage("--%s needs a value: %s", flag.name, flag.value));
		value = words[taken++];
	}
	call->given[call->given_count++] = (struct given_flag){ flag.name, value ?: "" };
	return taken;
}

static void take_settings(struct call *call)
{
	const char *key, *value;

	call->settings = need_memory(rtu_settings_new());
	for (unsigned int i = 0; (key = rtu_settings_key(i)); i++) {
		value = call_flag(call, key);
		if (value && rtu_settings_set(call->settings, key, value))
			exit(fail_usage("--%s", rtu_error()));
	}
}

void call_parse(struct call *call, int argc, char **argv)
{
	const struct command *command = call->command;
	bool flags = true;

	call->given = need_memory(calloc(argc + 1, sizeof(*call->given)));
	call->argv = need_memory(calloc(argc + 1, sizeof(*call->argv)));
	for (int i = 0; i < argc; i++) {
		if (flags && !strcmp(argv[i], "--"))
			flags = false;
		else if (flags && is_flag(argv[i]))
			i += take_flag(call, argv + i) - 1;
		else
			call->argv[call->argc++] = argv[i];
	}
	if (call_flag(call, "help")) {
		help_command(command);
		exit(EXIT_SUCCESS);
	}
	if (call->argc < command->min_args || (command->max_args >= 0 && call->argc > command->max_args))
		exit(fail_usage("too %s arguments; usage: rtuctl %s %s",
				call->argc < command->min_args ? "few" : "many", command->name,
				command->args));
	call->json = call_flag(call, "json");
	call->config = call_flag(call, "config");
	if (command->traits & COMMAND_BUS_KEYS)
		take_settings(call);
}
