// SPDX-License-Identifier: LGPL-2.1-or-later
/* A configuration in memory. */
#include <errno.h>
#include <search.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config.h"
#include "error.h"
#include "parse.h"
#include "settings.h"

static int by_name(const void *a, const void *b)
{
	const struct rtu_section *x = a, *y = b;

	return strcmp(x->type->name, y->type->name) ?: strcasecmp(x->name, y->name);
}

static void keep(void *section)
{
	(void)section;
}

static void section_free(struct rtu_section *section)
{
	for (size_t i = 0; i < section->count; i++)
		free(section->values[i].text);
	free(section->values);
	rtu_settings_free(section->settings);
	rtu_scan_free(section->scan);
	free(section);
}

void rtu_config_free(struct rtu_config *config)
{
	if (!config)
		return;
	tdestroy(config->by_name, keep);
	for (size_t i = 0; i < config->count; i++)
		section_free(config->sections[i]);
	for (size_t i = 0; i < config->warning_count; i++)
		free(config->warnings[i]);
	free(config->sections);
	free(config->path);
	free(config);
}

static int enter(struct rtu_config *config, struct rtu_section *section)
{
	struct rtu_section **found = tsearch(section, &config->by_name, by_name);

	if (!found)
		return rtu_fail(ENOMEM, "%m");
	if (*found != section)
		return rtu_fail(EINVAL, "[%s%s%s] is repeated; it first stands on line %u",
				section->type->name, *section->name ? " " : "", section->name,
				(*found)->line);
	for (size_t i = config->count; i--;) {
		if (config->sections[i]->type == section->type) {
			config->sections[i]->next = section;
			break;
		}
	}
	config->sections[config->count++] = section;
	return 0;
}

struct rtu_section *config_add_section(struct rtu_config *config, const struct section_type *type,
				       const char *name, unsigned int line)
{
	struct rtu_section *section;

	if (config->count == CONFIG_SECTIONS_MAX) {
		rtu_fail(E2BIG, "a file has at most %d sections", CONFIG_SECTIONS_MAX);
		return NULL;
	}
	if (!make_room(&config->sections, &config->room, config->count, sizeof(section)))
		return NULL;
	section = malloc(sizeof(*section));
	if (!section) {
		rtu_fail(ENOMEM, "%m");
		return NULL;
	}
	*section = (struct rtu_section){ .config = config, .type = type, .line = line };
	snprintf(section->name, sizeof(section->name), "%s", name);
	if (type == &section_bus)
		section->settings = rtu_settings_new();
	if ((type != &section_bus || section->settings) && !enter(config, section))
		return section;
	section_free(section);
	return NULL;
}

const char *rtu_config_path(const char *path)
{
	const char *variable = secure_getenv("RTU_CONFIG");

	return path ?: variable && *variable ? variable : "/etc/rtu/rtu.ini";
}

const char *rtu_config_file(const struct rtu_config *config)
{
	return config->path;
}

struct rtu_section *rtu_config_section(const struct rtu_config *config, const char *type,
				       const char *name)
{
	struct section_type wanted_type = { .name = type };
	struct rtu_section wanted = { .type = &wanted_type }, **found;

	for (size_t i = 0; !name && i < config->count; i++) {
		if (!strcmp(config->sections[i]->type->name, type))
			return config->sections[i];
	}
	if (!name || strlen(name) >= sizeof(wanted.name))
		return NULL;
	strcpy(wanted.name, name);
	found = tfind(&wanted, &config->by_name, by_name);
	return found ? *found : NULL;
}

struct rtu_section *rtu_section_next(const struct rtu_section *section)
{
	return section->next;
}

struct rtu_config *rtu_section_config(const struct rtu_section *section)
{
	return section->config;
}

const char *rtu_section_name(const struct rtu_section *section)
{
	return section->name;
}

const struct value *section_value(const struct rtu_section *section, const char *key)
{
	for (size_t i = 0; key && i < section->count; i++) {
		if (same_key(section->values[i].key, key))
			return &section->values[i];
	}
	return NULL;
}

bool rtu_section_has(const struct rtu_section *section, const char *key)
{
	return section_value(section, key);
}

const char *rtu_section_string(const struct rtu_section *section, const char *key)
{
	const struct value *value = section_value(section, key);
	const struct key *known = key_find(section->type, key);

	return value ? value->text : known ? known->fallback : NULL;
}

uint64_t rtu_section_uint(const struct rtu_section *section, const char *key)
{
	const struct value *value = section_value(section, key);
	const struct key *known = key_find(section->type, key);
	uint64_t number = value ? value->number : 0;

	if (section->settings)
		settings_number(section->settings, key, &number);
	else if (!value && known && known->fallback)
		key_parse(known, known->fallback, &number);
	return number;
}

const struct rtu_settings *rtu_section_settings(const struct rtu_section *bus)
{
	return bus->settings;
}

int config_blame(const struct rtu_config *config, unsigned int line)
{
	return rtu_fail(EINVAL, "%s:%u: %s", config->path, line, rtu_error());
}

static unsigned int line_of(const struct rtu_section *section, const char *key)
{
	const struct value *value = section_value(section, key);

	return value ? value->line : section->line;
}

int rtu_section_fail(const struct rtu_section *section, const char *key, const char *format, ...)
{
	char text[ERROR_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	rtu_fail(EINVAL, "%s", text);
	return config_blame(section->config, line_of(section, key));
}

/* A list may be built more than once, so a warning may come again. */
static void add_warning(struct rtu_config *config, unsigned int line, const char *format,
			va_list args)
{
	char text[ERROR_SIZE], *warning;

	if (config->warning_count == CONFIG_WARNINGS_MAX)
		return;
	vsnprintf(text, sizeof(text), format, args);
	if (asprintf(&warning, "%s:%u: %s", config->path, line, text) < 0)
		return;
	defuse(warning);
	for (size_t i = 0; i < config->warning_count; i++) {
		if (!strcmp(config->warnings[i], warning)) {
			free(warning);
			return;
		}
	}
	config->warnings[config->warning_count++] = warning;
}

void config_warn(struct rtu_config *config, unsigned int line, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	add_warning(config, line, format, args);
	va_end(args);
}

void section_warn(const struct rtu_section *section, const char *key, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	add_warning(section->config, line_of(section, key), format, args);
	va_end(args);
}

const char *rtu_config_warning(const struct rtu_config *config, size_t index)
{
	return index < config->warning_count ? config->warnings[index] : NULL;
}
