/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Points: the named values that the register maps of a configuration describe.
 *
 * A point is looked up in the scan list by its address each time, so nothing
 * has to be bound, or bound again after a new list. Numbers in texts are
 * written with a decimal point, whatever the locale.
 */
#ifndef RTU_POINT_H
#define RTU_POINT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <rtu/address.h>
#include <rtu/bus.h>
#include <rtu/config.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Limits. A later release may raise them. */
#define RTU_MAP_POINTS_MAX	100000
#define RTU_POINTS_MAX		500000		/* of a configuration */
#define RTU_MAP_SIZE_MAX	(64 << 20)	/* bytes */

struct rtu_point;
struct rtu_points;

/*
 * Read the maps of all the slaves; warnings go to rtu_config_warning(). The
 * configuration must outlive the points.
 */
struct rtu_points *rtu_points_load(struct rtu_config *config);
/* One point without a map or a name: "f32" in order "cdab" (or NULL), say. */
struct rtu_points *rtu_points_single(const struct rtu_address *address, const char *type,
				     const char *order);
void rtu_points_free(struct rtu_points *points);

size_t rtu_points_count(const struct rtu_points *points);
/* In the order of the slaves and their rows. NULL past the last. */
const struct rtu_point *rtu_points_at(const struct rtu_points *points, size_t index);
/* By its full name, in any case. ENOENT, with a suggestion, if there is none. */
const struct rtu_point *rtu_points_find(const struct rtu_points *points, const char *name);

/* Whether a shell pattern ("*.voltage_l?") fits the name, or is the slave's name. */
bool rtu_point_matches(const struct rtu_point *point, const char *pattern);

/* The texts are valid UTF-8 without control characters; "" if the map gives none. */

/*
 * "meter.phase_a": the slave, a dot, and lower-case letters, digits, '_', '-' and
 * '.'. Latin letters lose their accents, and those of other scripts stay.
 */
const char *rtu_point_name(const struct rtu_point *point);
/* "Phase A": the name as the map spells it. */
const char *rtu_point_label(const struct rtu_point *point);
const char *rtu_point_description(const struct rtu_point *point);
/* "kWh". For the Modbus unit, see rtu_point_slave_unit(). */
const char *rtu_point_unit(const struct rtu_point *point);
/* "u16", "f32", "string". */
const char *rtu_point_type(const struct rtu_point *point);
/* "abcd", "cdab", "badc" or "dcba". */
const char *rtu_point_order(const struct rtu_point *point);
/* "0.1", or "1/3": value = raw * scale + offset. */
const char *rtu_point_scale(const struct rtu_point *point);
const char *rtu_point_offset(const struct rtu_point *point);

const char *rtu_point_bus(const struct rtu_point *point);
const char *rtu_point_slave(const struct rtu_point *point);
unsigned int rtu_point_slave_unit(const struct rtu_point *point);
const struct rtu_address *rtu_point_address(const struct rtu_point *point);
/* 0 means as often as the line allows. */
uint32_t rtu_point_period_ms(const struct rtu_point *point);

enum rtu_point_kind {
	RTU_POINT_BIT,
	RTU_POINT_INTEGER,	/* perhaps scaled */
	RTU_POINT_FLOAT,
	RTU_POINT_STRING,
};

enum rtu_point_kind rtu_point_kind(const struct rtu_point *point);

#define RTU_POINT_READ		(1 << 0)
#define RTU_POINT_WRITE		(1 << 1)
#define RTU_POINT_SCAN		(1 << 2)	/* the scan keeps it up to date */

unsigned int rtu_point_flags(const struct rtu_point *point);

enum rtu_limit {
	RTU_LIMIT_MIN,		/* the map's limits for writes */
	RTU_LIMIT_MAX,
	RTU_LIMIT_LOW,		/* alarm thresholds */
	RTU_LIMIT_HIGH,
	RTU_LIMIT_DEADBAND,	/* the least change worth reporting */
	RTU_LIMIT_LEAST,	/* what can be written, given the type and the limits */
	RTU_LIMIT_MOST,
	RTU_LIMIT_STEP,		/* between two neighbouring values of an integer */
};

/* In the point's unit; NAN if it has none. */
double rtu_point_limit(const struct rtu_point *point, enum rtu_limit limit);

/* The name of a state, and (unless NULL) its raw number. NULL past the last. */
const char *rtu_point_state(const struct rtu_point *point, size_t index, int64_t *raw);

enum rtu_quality {
	RTU_QUALITY_UNKNOWN,	/* there is no value */
	RTU_QUALITY_GOOD,
	RTU_QUALITY_STALE,	/* the last value that was read; it may have changed */
	RTU_QUALITY_INVALID,	/* fresh, but not a number, not BCD, or from the wrong device */
};

enum rtu_alarm {
	RTU_ALARM_NONE,
	RTU_ALARM_LOW,
	RTU_ALARM_HIGH,
};

const char *rtu_quality_name(enum rtu_quality quality);	/* "stale" */
const char *rtu_alarm_name(enum rtu_alarm alarm);	/* "none", "low", "high" */

#define RTU_VALUE_SIZE		1024

#define RTU_VALUE_STATE		(1 << 0)	/* @text is not @number, but a state's name */
#define RTU_VALUE_NUMERIC	(1 << 1)	/* @text is a number as JSON writes them */
#define RTU_VALUE_OUTDATED	(1 << 2)	/* the unit was written to after this was read */
#define RTU_VALUE_UNLISTED	(1 << 3)	/* the scan list does not have the point */

struct rtu_value {
	double number;		/* scaled; NAN for a string, or without a value */
	uint64_t time_ns;	/* when it was read, or 0 */
	uint64_t age_ns;	/* how long before this call that was */
	uint32_t flags;		/* RTU_VALUE_* */
	uint8_t quality;	/* enum rtu_quality */
	uint8_t alarm;		/* enum rtu_alarm; only of a good value */
	uint8_t result;		/* enum mbrtu_result: why it is stale or unknown */
	uint8_t exception;	/* the code, with MBRTU_RESULT_EXCEPTION */
	uint32_t reserved[8];
	/* Exact, without the unit, in the form that a write takes; "" without a value. */
	char text[RTU_VALUE_SIZE];
};

/* Why a value is not good, for people; "" if it is. */
const char *rtu_value_reason(const struct rtu_value *value);

/*
 * Take a point from the mapped image of its bus, with no system call unless the
 * layout has changed. It fails only if the bus does (ENODEV); @value is then
 * unknown. With a NULL @bus, it is unknown too.
 */
int rtu_point_sample(const struct rtu_point *point, struct rtu_bus *bus, struct rtu_value *value);

/* Ask the device itself, and wait. Errors as rtu_request_result(). */
int rtu_point_read(const struct rtu_point *point, struct rtu_bus *bus, struct rtu_value *value);

/* The most bytes that a point takes. */
#define RTU_POINT_BYTES_MAX	250

/* Make a value of the point's registers or bit, which are in the image's form. */
void rtu_point_decode(const struct rtu_point *point, const void *data, struct rtu_value *value);

/*
 * The reverse, for a number (perhaps with the point's unit), a state or a string.
 * @mask gets the bits that are the point's. ERANGE if the value is outside the
 * type or the limits, or between two steps; EINVAL if it is no value at all.
 */
int rtu_point_encode(const struct rtu_point *point, const char *text, void *data, void *mask);

/*
 * Write, and wait for the device's answer. No write is ever repeated. Besides
 * those of rtu_point_encode(), the errors are:
 *
 *	EROFS		the map does not allow it
 *	EREMOTEIO	the device refused it
 *	ETIMEDOUT	it may have been sent, and the outcome is unknown
 *	any other	nothing was written
 */
int rtu_point_write(const struct rtu_point *point, const char *text);

/*
 * The same for event loops. Each write opens the bus for itself, so it can go on
 * beside any other use. Writes that overlap in time end in no set order.
 *
 * Start it; call rtu_write_step() whenever rtu_write_fd() is readable or
 * rtu_write_timeout_ms() has passed, for as long as that returns -EINPROGRESS;
 * then free it. Freeing it early withdraws a request that was not yet sent.
 */
struct rtu_write;

struct rtu_write *rtu_write_start(const struct rtu_point *point, const char *text);
int rtu_write_fd(const struct rtu_write *write);
/* -1 if there is no need for a timer. Ask again after each step. */
int rtu_write_timeout_ms(const struct rtu_write *write);
int rtu_write_step(struct rtu_write *write);
void rtu_write_free(struct rtu_write *write);

#ifdef __cplusplus
}
#endif

#endif /* RTU_POINT_H */
