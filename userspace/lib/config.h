/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef LIBRTU_CONFIG_H
#define LIBRTU_CONFIG_H

#include "section.h"

#define CONFIG_SIZE_MAX		(16 << 20)
#define CONFIG_SECTIONS_MAX	65536
#define CONFIG_WARNINGS_MAX	1000
#define SECTION_NAME_SIZE	64

struct value {
	const char *key;	/* as its table spells it */
	char *text;
	uint64_t number;
	unsigned int line;
};

struct rtu_section {
	struct rtu_config *config;
	const struct section_type *type;
	struct rtu_section *next;	/* of the same type */
	unsigned int line;
	struct value *values;		/* in the file's order */
	size_t count, room;
	struct rtu_settings *settings;	/* of a bus */
	struct rtu_scan *scan;		/* of a bus, after rtu_config_check() */
	unsigned int address_options;	/* of a slave: RTU_PARSE_* */
	char name[SECTION_NAME_SIZE];
};

struct rtu_config {
	char *path;
	struct rtu_section **sections;	/* in the file's order */
	size_t count, room;
	void *by_name;			/* for tsearch() */
	char *warnings[CONFIG_WARNINGS_MAX];
	size_t warning_count;
};

/* config.c */

/* Fails if the file has the section already. */
struct rtu_section *config_add_section(struct rtu_config *config, const struct section_type *type,
				       const char *name, unsigned int line);
const struct value *section_value(const struct rtu_section *section, const char *key);
/* Put "FILE:LINE: " before the last error, and make it an EINVAL. */
int config_blame(const struct rtu_config *config, unsigned int line);
void config_warn(struct rtu_config *config, unsigned int line, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* config_keys.c */

const struct key *key_at(const struct section_type *type, size_t index);
const struct key *key_find(const struct section_type *type, const char *name);
/* Check @text, and give it as rtu_section_uint() does. */
int key_parse(const struct key *key, const char *text, uint64_t *number);
int section_set(struct rtu_section *section, const char *typed, const char *text, unsigned int line);

/* config_check.c */

/* What can be said only once the whole file is read. */
int config_check_sections(struct rtu_config *config);
/* The section with this SECTION_OWNS_* flag on a bus, or NULL. */
struct rtu_section *config_owner(const struct rtu_config *config, const char *bus,
				 unsigned int flag);

/* section_slave.c: add a slave's settings and entries to the list of its bus. */
int slave_add_to_scan(struct rtu_section *slave, const struct rtu_settings *settings,
		      struct rtu_scan *scan);

#endif /* LIBRTU_CONFIG_H */
