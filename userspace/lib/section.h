/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the sections of the configuration may hold. Each type has a file section_TYPE.c. */
#ifndef LIBRTU_SECTION_H
#define LIBRTU_SECTION_H

#include <rtu/config.h>

enum key_type {
	KEY_STRING,
	KEY_UINT,	/* from min to max */
	KEY_TIME,	/* from min to max, in microseconds */
	KEY_BOOL,
	KEY_CHOICE,
	KEY_PATH,	/* counts from the file's folder */
	KEY_BUS,	/* the name of a bus, which need not have a section */
};

#define KEY_REQUIRED	(1 << 0)
#define KEY_REPEATS	(1 << 1)	/* only "read" and "write" do */

struct key {
	const char *name;
	enum key_type type;
	unsigned int flags;
	const char *fallback;	/* the default, as it would be written */
	uint64_t min, max;	/* a max of 0 is no limit */
	const char *choices;	/* "stop|hold|safe" */
	/* Optional. Refuses a value with rtu_fail(); the place and key are added. */
	int (*check)(const char *value);
};

#define SECTION_NAMED		(1 << 0)	/* [type name], any number of them */
/* Of the bus that its key "bus" names: */
#define SECTION_OWNS_LIST	(1 << 1)	/* loads the scan list itself */
#define SECTION_OWNS_OUTPUTS	(1 << 2)	/* supplies the outputs and arms the watchdog */

struct section_type {
	const char *name;
	unsigned int flags;
	const struct key *keys;		/* ends with an empty one */
	const struct key *more_keys;	/* optional */
	/* Optional. Runs once the whole file is read; refuses with rtu_section_fail(). */
	int (*check)(struct rtu_section *section);
	/* Optional. Runs in rtu_config_check() with the finished list of the key "bus". */
	int (*check_scan)(struct rtu_section *section, const struct rtu_scan *scan);
};

extern const struct section_type section_bus, section_slave, section_tcp, section_mqtt,
	section_panel, section_profibus, section_devicenet;

/* Add a warning, placed as by rtu_section_fail(). */
void section_warn(const struct rtu_section *section, const char *key, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* The [slave] keys that concern register maps. */
extern const struct key points_keys[];

/* The RTU_PARSE_* options that a slave's keys ask for; its own addresses obey them too. */
unsigned int points_address_options(const struct rtu_section *slave);

/*
 * Append the entries that a slave's points need. @scan already has the slave's
 * settings, and the entries of its "read" and "write" keys.
 */
int points_plan(struct rtu_section *slave, const struct rtu_settings *settings,
		struct rtu_scan *scan);

#endif /* LIBRTU_SECTION_H */
