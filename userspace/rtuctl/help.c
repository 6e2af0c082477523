// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "rtuctl.h"

#define FLAG_WIDTH	28

void help_all(FILE *to, const char *group)
{
	fputs("Usage: rtuctl COMMAND [ARGUMENT...] [FLAG...]\n", to);
	if (!group)
		fputs("Set up Modbus RTU buses, and talk to their slaves.\n", to);
	fputc('\n', to);
	for (size_t i = 0; commands[i]; i++) {
		if (!group || !strncmp(commands[i]->name, group, strlen(group)))
			fprintf(to, "  %-25s %s\n", commands[i]->name, commands[i]->summary);
	}
	fputs("\nrtuctl COMMAND --help gives its flags and an example. See also rtuctl(1).\n", to);
}

static void print_flag(const struct flag *flag)
{
	int width = flag->letter ? printf("  -%c, ", flag->letter) : printf("      ");

	width += printf("--%s%s%s", flag->name, flag->value ? " " : "", flag->value ?: "");
	if (width >= FLAG_WIDTH) {
		putchar('\n');
		width = 0;
	}
	printf("%*s%s\n", FLAG_WIDTH - width, "", flag->help);
}

void help_command(const struct command *command)
{
	struct flag flag;

	printf("Usage: rtuctl %s %s\n\n", command->name, command->args);
	printf("%c%s.\n%s\n", command->summary[0] & ~0x20, command->summary + 1, command->help ?: "");
	for (unsigned int i = 0; flag_at(command, i, &flag); i++)
		print_flag(&flag);
	puts("\nExample:");
	for (const char *line = command->example; *line; line += strspn(line, "\n")) {
		int len = strcspn(line += strspn(line, " "), "\n");

		printf("  %.*s\n", len, line);
		line += len;
	}
}
