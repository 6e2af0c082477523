// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "rtuctl.h"

const struct command *const commands[] = {
#define COMMAND(name)	(&cmd_##name),
#include "commands.h"
	NULL
};

static bool in_group(const struct command *command, const char *group)
{
	size_t len = strlen(group);

	return !strncmp(command->name, group, len) && command->name[len] == ' ';
}

int command_match(const struct command *command, int count, char **words)
{
	if (count > 0 && !strcmp(command->name, words[0]))
		return 1;
	if (count > 1 && in_group(command, words[0]) &&
	    !strcmp(command->name + strlen(words[0]) + 1, words[1]))
		return 2;
	return 0;
}

static bool is(const char *word, const char *a, const char *b)
{
	return word && (!strcmp(word, a) || !strcmp(word, b));
}

/* @words name no command. */
static int lost(char **words, bool asked)
{
	const char *group = NULL;

	for (size_t i = 0; words[0] && commands[i]; i++)
		group = in_group(commands[i], words[0]) ? words[0] : group;
	if (words[0] && !group)
		return fail_usage("unknown command '%s'; see rtuctl --help", words[0]);
	asked |= group && is(words[1], "-h", "--help");
	if (group && words[1] && !asked)
		fail_usage("unknown command '%s %s'", group, words[1]);
	help_all(asked ? stdout : stderr, group);
	return asked ? EXIT_SUCCESS : EXIT_USAGE;
}

/* How many words are flags that stand before the command. */
static int leading_flags(int argc, char **argv)
{
	int i = 0;

	while (i < argc) {
		if (is(argv[i], "-c", "--config") && i + 1 < argc)
			i += 2;
		else if (is(argv[i], "-j", "--json") || !strncmp(argv[i], "--config=", 9))
			i++;
		else
			break;
	}
	return i;
}

static int dispatch(int argc, char **argv)
{
	bool help = is(argv[0], "-h", "--help") || is(argv[0], "help", "help");
	int at = help ? 1 : leading_flags(argc, argv), words = 0;
	static struct call call;

	if (is(argv[0], "-V", "--version")) {
		printf("rtuctl %s\n", RTU_VERSION);
		return EXIT_SUCCESS;
	}
	if (argc > 1 && !strcmp(argv[0], "--complete")) {
		complete(argc - 1, argv + 1);
		return EXIT_SUCCESS;
	}
	for (size_t i = 0; !words && commands[i]; i++) {
		call.command = commands[i];
		words = command_match(call.command, argc - at, argv + at);
	}
	if (!words)
		return lost(argv + at, help);
	if (help) {
		help_command(call.command);
		return EXIT_SUCCESS;
	}
	memmove(argv + words, argv, at * sizeof(*argv));
	call_parse(&call, argc - words, argv + words);
	return call.command->run(&call);
}

int main(int argc, char **argv)
{
	int status = dispatch(argc - 1, argv + 1);

	if (fflush(stdout) || ferror(stdout))
		return fail("standard output: %m");
	return status;
}
