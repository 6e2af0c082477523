/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The configuration file, which all the programs share. */
#ifndef RTU_CONFIG_H
#define RTU_CONFIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <rtu/scan.h>
#include <rtu/session.h>
#include <rtu/settings.h>

#ifdef __cplusplus
extern "C" {
#endif

struct rtu_config;
struct rtu_section;

/* @path if it is not NULL, or else $RTU_CONFIG, or else /etc/rtu/rtu.ini. */
const char *rtu_config_path(const char *path);

/*
 * Read rtu_config_path(@path), and check every section, key and value, and the
 * references between them. Register maps are not read yet.
 */
struct rtu_config *rtu_config_load(const char *path);
/* The same from memory. @path names it in messages, and anchors relative paths. */
struct rtu_config *rtu_config_parse(const char *path, const void *data, size_t size);
void rtu_config_free(struct rtu_config *config);

const char *rtu_config_file(const struct rtu_config *config);

/* [@type @name]; with a NULL @name, the first of its type. NULL (no error) if absent. */
struct rtu_section *rtu_config_section(const struct rtu_config *config, const char *type,
				       const char *name);
/* The next of the same type, in the file's order, or NULL. */
struct rtu_section *rtu_section_next(const struct rtu_section *section);

struct rtu_config *rtu_section_config(const struct rtu_section *section);
/* "meter" for [slave meter], and "" for [tcp]. */
const char *rtu_section_name(const struct rtu_section *section);

/* Values were checked when the file was read, so these cannot fail. */

/* Whether the file gives the key. */
bool rtu_section_has(const struct rtu_section *section, const char *key);
/* The value, or its default, or NULL. A path is already joined to the file's folder. */
const char *rtu_section_string(const struct rtu_section *section, const char *key);
/*
 * The value, or its default, or 0: a number, a time in microseconds, 1 or 0 for
 * yes or no, or the place of a choice in its list.
 */
uint64_t rtu_section_uint(const struct rtu_section *section, const char *key);

/*
 * rtu_fail(EINVAL, ...) with "FILE:LINE: " in front: the line of @key, or of the
 * section if that is NULL or absent.
 */
int rtu_section_fail(const struct rtu_section *section, const char *key, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* The settings that a [bus] section gives. They belong to the configuration. */
const struct rtu_settings *rtu_section_settings(const struct rtu_section *bus);

/* Build the list of a bus from its [slave] sections and their maps. The caller frees it. */
struct rtu_scan *rtu_config_scan(struct rtu_config *config, const char *bus);

/* Build and check every list, and gather warnings. Needs neither root nor the module. */
int rtu_config_check(struct rtu_config *config);

/* The warnings so far, each starting with "FILE:LINE: ". NULL past the last. */
const char *rtu_config_warning(const struct rtu_config *config, size_t index);

enum rtu_applied {
	RTU_APPLIED_UNCHANGED,
	RTU_APPLIED_ADDED,
	RTU_APPLIED_CHANGED,
	RTU_APPLIED_WAITING,	/* set up but for its port; rtu_error() says why */
};

/* A port that cannot be attached is no error: its bus is set up without it. */
#define RTU_APPLY_WAIT		(1 << 0)

/*
 * Make the kernel match the file. Everything is checked before anything changes,
 * and a bus that matches already is not disturbed. On success, @report (or NULL)
 * is told about each bus.
 */
int rtu_config_apply(struct rtu_config *config, struct rtu_session *session, unsigned int flags,
		     void (*report)(void *arg, const char *bus, enum rtu_applied what), void *arg);

#ifdef __cplusplus
}
#endif

#endif /* RTU_CONFIG_H */
