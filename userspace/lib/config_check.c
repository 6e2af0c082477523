// SPDX-License-Identifier: LGPL-2.1-or-later
/* What the sections must be to each other, and the scan lists that they make. */
#include <errno.h>
#include <string.h>

#include <rtu/error.h>

#include "config.h"
#include "scan.h"

static bool is_on(const struct rtu_section *section, const char *bus)
{
	const struct value *value = section_value(section, "bus");

	return value && !strcmp(value->text, bus);
}

struct rtu_section *config_owner(const struct rtu_config *config, const char *bus,
				 unsigned int flag)
{
	for (size_t i = 0; i < config->count; i++) {
		if ((config->sections[i]->type->flags & flag) && is_on(config->sections[i], bus))
			return config->sections[i];
	}
	return NULL;
}

static int check_keys(const struct rtu_section *section)
{
	const struct key *key;

	for (size_t i = 0; (key = key_at(section->type, i)); i++) {
		const struct value *value = section_value(section, key->name);
		const struct rtu_section *bus;

		if (!value && (key->flags & KEY_REQUIRED))
			return rtu_section_fail(section, NULL, "[%s%s%s] lacks the key %s",
						section->type->name, *section->name ? " " : "",
						section->name, key->name);
		if (!value || key->type != KEY_BUS)
			continue;
		bus = rtu_config_section(section->config, "bus", value->text);
		if (bus && strcmp(bus->name, value->text))
			return rtu_section_fail(section, key->name,
						"there is no bus %s; did you mean %s?", value->text,
						bus->name);
	}
	return 0;
}

static int check_owner(const struct rtu_section *section)
{
	const char *bus = rtu_section_string(section, "bus");
	const struct rtu_section *other;

	if (!bus)
		return 0;
	other = config_owner(section->config, bus, section->type->flags & SECTION_OWNS_OUTPUTS);
	if (other && other != section)
		return rtu_section_fail(section, "bus",
					"[%s] on line %u already supplies the outputs of %s; a bus takes one fieldbus bridge",
					other->type->name, other->line, bus);
	if (!(section->type->flags & SECTION_OWNS_LIST))
		return 0;
	for (other = rtu_config_section(section->config, "slave", NULL); other; other = other->next) {
		if (is_on(other, bus))
			return rtu_section_fail(other, "bus",
						"[%s] on line %u supplies the scan list of %s, so it can have no [slave] sections",
						section->type->name, section->line, bus);
	}
	return 0;
}

int config_check_sections(struct rtu_config *config)
{
	int ret = 0;

	for (size_t i = 0; !ret && i < config->count; i++)
		ret = check_keys(config->sections[i]);
	for (size_t i = 0; !ret && i < config->count; i++) {
		struct rtu_section *section = config->sections[i];

		if (section->type->flags & (SECTION_OWNS_LIST | SECTION_OWNS_OUTPUTS))
			ret = check_owner(section);
		if (!ret && section->type->check)
			ret = section->type->check(section);
	}
	return ret;
}

static int fill(struct rtu_section *bus, struct rtu_scan *scan)
{
	struct rtu_section *slave = rtu_config_section(bus->config, "slave", NULL);
	unsigned int line;
	int ret = 0;

	for (; slave && !ret; slave = slave->next) {
		if (is_on(slave, bus->name))
			ret = slave_add_to_scan(slave, bus->settings, scan);
	}
	if (!ret && scan_check(scan, bus->settings, &line))
		ret = config_blame(bus->config, line ?: bus->line);
	return ret;
}

struct rtu_scan *rtu_config_scan(struct rtu_config *config, const char *name)
{
	struct rtu_section *bus = rtu_config_section(config, "bus", name);
	struct rtu_scan *scan;
	int ret;

	if (!bus) {
		rtu_fail(ENOENT, "%s has no [bus %s]", config->path, name);
		return NULL;
	}
	scan = rtu_scan_new();
	ret = scan ? fill(bus, scan) : -ENOMEM;
	if (!ret)
		return scan;
	rtu_scan_free(scan);
	errno = -ret;
	return NULL;
}

int rtu_config_check(struct rtu_config *config)
{
	struct rtu_section *bus = rtu_config_section(config, "bus", NULL);
	int ret = 0;

	if (!config->count)
		return rtu_fail(EINVAL, "%s:1: the file has no sections; start with [bus NAME]",
				config->path);
	for (; bus; bus = bus->next) {
		rtu_scan_free(bus->scan);
		bus->scan = rtu_config_scan(config, bus->name);
		if (!bus->scan)
			return -errno;
	}
	for (size_t i = 0; !ret && i < config->count; i++) {
		struct rtu_section *section = config->sections[i];
		const char *name = section->settings ? section->name :
						       rtu_section_string(section, "bus");

		bus = name ? rtu_config_section(config, "bus", name) : NULL;
		if (bus && section->type->check_scan)
			ret = section->type->check_scan(section, bus->scan);
	}
	return ret;
}
