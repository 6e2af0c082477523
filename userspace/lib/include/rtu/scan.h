/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A scan list in the making. Nothing here needs the kernel. */
#ifndef RTU_SCAN_H
#define RTU_SCAN_H

#include <stddef.h>
#include <stdint.h>

#include <rtu/settings.h>

#ifdef __cplusplus
extern "C" {
#endif

struct rtu_scan;

struct rtu_scan *rtu_scan_new(void);
void rtu_scan_free(struct rtu_scan *scan);

/*
 * Set MBRTU_A_SLAVE_@attr (FLAGS to IDENTITY_PERIOD_MS) of a unit, which lists
 * the unit. MBRTU_A_SLAVE_UNIT only lists it.
 */
int rtu_scan_set_slave(struct rtu_scan *scan, unsigned int unit, unsigned int attr,
		       uint32_t value);

/* Append one entry, as it is. Returns its index. @kind is an enum mbrtu_entry_kind. */
int rtu_scan_add(struct rtu_scan *scan, unsigned int unit, unsigned int table,
		 unsigned int address, unsigned int count, unsigned int kind);

/* Set MBRTU_A_ENTRY_FLAGS, _PERIOD_MS or _OFFSET of an entry. */
int rtu_scan_set(struct rtu_scan *scan, size_t index, unsigned int attr, uint32_t value);

/* Give an output its safe value: all of its bytes, in the image's form. */
int rtu_scan_set_safe(struct rtu_scan *scan, size_t index, const void *data, size_t size);

size_t rtu_scan_length(const struct rtu_scan *scan);

/* Describe an entry as the mapping will, its offset included. */
int rtu_scan_get(const struct rtu_scan *scan, size_t index, struct mbrtu_map_entry *entry);

/* Refuse what the kernel would refuse on a bus with @settings, naming the entry. */
int rtu_scan_check(const struct rtu_scan *scan, const struct rtu_settings *settings);

enum rtu_figure {
	RTU_FIGURE_REQUESTS,	/* in one pass through the list */
	RTU_FIGURE_CYCLE_US,	/* the time of that pass */
	RTU_FIGURE_LOAD,	/* the share of the line that the periods need; 1 is all */
	RTU_FIGURE_FREE_RUNNING, /* requests without a period, which take the rest */
	RTU_FIGURE_INPUT_SIZE,
	RTU_FIGURE_OUTPUT_SIZE,
};

/* What the list needs of a line whose slaves answer after t3.5. NAN if unknown. */
double rtu_scan_figure(const struct rtu_scan *scan, const struct rtu_settings *settings,
		       enum rtu_figure figure);

#ifdef __cplusplus
}
#endif

#endif /* RTU_SCAN_H */
