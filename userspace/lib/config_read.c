// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The lines of the file. inih would not do: its options are global to the
 * process, and it reports neither line numbers nor empty sections.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <rtu/error.h>

#include "config.h"
#include "parse.h"
#include "text.h"

#define BLANKS		" \t"

static const struct section_type *const types[] = {
	&section_bus,
	&section_slave,
	&section_tcp,
	&section_mqtt,
	&section_panel,
	&section_profibus,
	&section_devicenet,
};

/* Word processors and chat programs curl them. */
static const char *const quotes[][2] = {
	{ "\"", "\"" }, { "'", "'" },
	{ "\xe2\x80\x9c", "\xe2\x80\x9d" }, { "\xe2\x80\x98", "\xe2\x80\x99" },
};

static bool is_comment(const char *text)
{
	return *text == ';' || *text == '#';
}

/* Text from a web page or a PDF has no-break spaces. */
static void plain_spaces(char *text)
{
	char *out = text;

	for (; *text; text++) {
		bool no_break = text[0] == '\xc2' && text[1] == '\xa0';

		*out++ = no_break ? ' ' : *text;
		text += no_break;
	}
	*out = '\0';
}

static int check_encoding(const char *text)
{
	if (strstr(text, TEXT_REPLACEMENT))
		return rtu_fail(EILSEQ, "this line is not valid UTF-8; save the file as UTF-8");
	return 0;
}

static const struct section_type *find_type(const char *typed)
{
	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		if (same_key(typed, types[i]->name))
			return types[i];
	}
	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		if (near_key(typed, types[i]->name)) {
			rtu_fail(EINVAL, "unknown section [%.80s]; did you mean [%s%s]?", typed,
				 types[i]->name, types[i]->flags & SECTION_NAMED ? " NAME" : "");
			return NULL;
		}
	}
	rtu_fail(EINVAL, "unknown section [%.80s]; write [bus NAME], [slave NAME] or another from rtu.ini(5)",
		 typed);
	return NULL;
}

static int check_name(const struct section_type *type, const char *name)
{
	if (!(type->flags & SECTION_NAMED))
		return *name ? rtu_fail(EINVAL, "[%s] takes no name", type->name) : 0;
	if (!*name)
		return rtu_fail(EINVAL, "[%s] needs a name, as in [%s %s1]", type->name, type->name,
				type == &section_bus ? "line" : "meter");
	return parse_name(name, type->name, type == &section_bus ? MBRTU_NAME_SIZE :
								   SECTION_NAME_SIZE);
}

static char *unquote(char *text)
{
	for (size_t i = 0; i < ARRAY_SIZE(quotes); i++) {
		size_t len = strlen(quotes[i][0]);
		char *end = strncmp(text, quotes[i][0], len) ? NULL : text + len;

		/* The closing quote is the first that only a comment follows. */
		for (; end && (end = strstr(end, quotes[i][1])); end += len) {
			char *after = end + len + strspn(end + len, BLANKS);

			if (!*after || is_comment(after)) {
				*end = '\0';
				return text + len;
			}
		}
	}
	return NULL;
}

static int read_heading(struct rtu_config *config, char *text, unsigned int line)
{
	char *end = strchr(text, ']'), *after, *name;
	const struct section_type *type;

	if (!end)
		return rtu_fail(EINVAL, "the section's heading lacks its ]");
	*end = '\0';
	after = text_trim(end + 1);
	if (*after && !is_comment(after))
		return rtu_fail(EINVAL, "text follows the section's heading; give it a line of its own");
	plain_spaces(text);
	name = text_trim(text + 1);
	type = check_encoding(name) ? NULL : find_type(strsep(&name, BLANKS));
	if (!type)
		return -EINVAL;
	name = name ? text_trim(name) : "";
	name = unquote(name) ?: name;
	if (check_name(type, name) || !config_add_section(config, type, name, line))
		return -EINVAL;
	return 0;
}

/* A comment starts at a ; or # that follows a blank, outside quotes. */
static char *bare_value(char *text)
{
	bool after_blank = *text == ' ' || *text == '\t';
	char *quoted;

	text = text_trim(text);
	quoted = unquote(text);
	if (quoted)
		return quoted;
	plain_spaces(text);
	for (char *c = text; *c; c++) {
		if (after_blank && is_comment(c)) {
			*c = '\0';
			break;
		}
		after_blank = *c == ' ' || *c == '\t';
	}
	return text_trim(text);
}

/* The line is never quoted in a message, since it may hold a password. */
static int read_key(struct rtu_config *config, char *text, unsigned int line)
{
	char *value = text + strcspn(text, "=:");
	bool has_value = *value;

	*value = '\0';
	text = text_trim(text);
	if (!has_value || !*text || strpbrk(text, BLANKS))
		return rtu_fail(EINVAL, "expected 'key = value', a [section] or a comment after ; or #");
	if (!config->count)
		return rtu_fail(EINVAL, "%.80s stands before any section; start with [bus NAME]", text);
	value = bare_value(value + 1);
	return check_encoding(text) ?: check_encoding(value) ?:
	       section_set(config->sections[config->count - 1], text, value, line);
}

static int read_lines(struct rtu_config *config, char *rest)
{
	for (unsigned int line = 1; rest; line++) {
		char *text = text_trim(strsep(&rest, "\n"));

		if (!*text || is_comment(text))
			continue;
		if (*text == '[' ? read_heading(config, text, line) : read_key(config, text, line))
			return config_blame(config, line);
	}
	return config_check_sections(config);
}

struct rtu_config *rtu_config_parse(const char *path, const void *data, size_t size)
{
	struct rtu_config *config = calloc(1, sizeof(*config));
	char *text = NULL;
	int ret;

	if (config)
		config->path = strdup(path);
	if (!config || !config->path) {
		ret = rtu_fail(ENOMEM, "%s: %m", path);
	} else if (size > CONFIG_SIZE_MAX) {
		ret = rtu_fail(EFBIG, "%s: larger than the limit of %d MiB", path,
			       CONFIG_SIZE_MAX >> 20);
	} else {
		/* Comments may be in any code page. */
		text = text_decode(path, data, size, TEXT_LOSSY);
		ret = text ? read_lines(config, text) : -errno;
	}
	free(text);
	if (!ret)
		return config;
	rtu_config_free(config);
	errno = -ret;
	return NULL;
}

struct rtu_config *rtu_config_load(const char *path)
{
	const char *file = rtu_config_path(path);
	struct rtu_config *config;
	size_t size;
	char *data = text_slurp(file, CONFIG_SIZE_MAX, &size);

	if (!data && !path && errno == ENOENT)
		rtu_fail(ENOENT, "%s; name the configuration with -c or RTU_CONFIG", rtu_error());
	if (!data)
		return NULL;
	config = rtu_config_parse(file, data, size);
	free(data);
	return config;
}
