/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the subcommands share. To add one, write a file that defines a struct
 * command cmd_NAME, and add NAME to commands.h. Help, option parsing and
 * completion follow from the structure.
 */
#ifndef RTUCTL_H
#define RTUCTL_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include <json.h>
#include <rtu/rtu.h>

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof((a)[0]))

#define EXIT_USAGE	2

struct flag {
	const char *name;	/* without its dashes */
	char letter;		/* or 0 */
	const char *value;	/* "TIME" or "a|b|c"; NULL if it takes none */
	const char *help;
};

#define COMMAND_JSON		(1 << 0)	/* takes --json */
#define COMMAND_BUS_KEYS	(1 << 1)	/* takes every [bus] key as a flag */
#define COMMAND_REQUEST		(1 << 2)	/* takes --timeout and --retries, for its target */

struct call;

struct command {
	const char *name;	/* one word, or two: "bus add" */
	/* Completion knows the words BUS, TARGET, FILE, PORT, ADDRESS and a|b|c. */
	const char *args;
	int min_args, max_args;	/* a max_args of -1 is no limit */
	const char *summary;	/* one line, for the list of commands */
	const char *help;	/* optional lines for --help, each ending in a newline */
	const char *example;	/* likewise, but required */
	unsigned int traits;	/* COMMAND_* */
	const struct flag *flags;	/* optional; ends with an empty one */
	int (*run)(struct call *call);	/* returns the exit status */
};

/* A parsed command line. Flags may stand anywhere; "-5" is an argument. */
struct call {
	const struct command *command;
	int argc;
	char **argv;		/* the arguments, without the command and the flags */
	bool json;
	const char *config;	/* from -c, or NULL: give it to rtu_config_load() */
	struct rtu_settings *settings;	/* with COMMAND_BUS_KEYS */
	struct given_flag *given;
	int given_count;
};

/* call.c */

/* The value of a flag, "" for one that takes none, or NULL if it was not given. */
const char *call_flag(const struct call *call, const char *name);

/* These end the program with EXIT_USAGE and a message that names @what. */
uint64_t need_uint(const char *what, const char *text, uint64_t min, uint64_t max);
uint64_t need_time_us(const char *what, const char *text);
struct rtu_address need_address(const char *text, unsigned int options);

/* output.c */

/* Print "rtuctl: ..." to standard error. They return 1, 1 and EXIT_USAGE. */
int fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
int fail_rtu(void);	/* with rtu_error() */
int fail_usage(const char *format, ...) __attribute__((format(printf, 1, 2)));
void warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Returns @pointer; ends the program if that is NULL, for lack of memory. */
void *need_memory(void *pointer);

enum colour { PLAIN, GOOD, WARN, BAD, DIM, BOLD };

/* The escape sequence for a colour; "" unless standard output is a terminal that wants one. */
const char *colour(enum colour which);

/* "850 us", "12.3 ms", "4.0 s": for people. Returns @text. */
char *format_duration(uint64_t us, char text[RTU_TIME_SIZE]);

/* A NULL @value becomes null. */
void json_add_string(struct json_object *object, const char *key, const char *value);
void json_add_uint(struct json_object *object, const char *key, uint64_t value);
void json_add_bool(struct json_object *object, const char *key, bool value);
/* Add a new container under @key, or to the end of an array if that is NULL, and return it. */
struct json_object *json_add_object(struct json_object *parent, const char *key);
struct json_object *json_add_array(struct json_object *parent, const char *key);
/* Print on one line, and free. */
void json_print(struct json_object *object);

/* table.c: columns as wide as their widest cell. */

struct table;

/* @heads are separated by tabs; one that starts with '>' is aligned to the right. */
struct table *table_new(const char *heads);
/* Add the next cell; rows wrap by themselves. */
void table_cell(struct table *table, enum colour which, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
/* Print with @indent before each row, and free. */
void table_print(struct table *table, const char *indent);

/* target.c: whatever can carry a request to a unit. */

struct target {
	const char *name;	/* for messages */
	struct rtu_bus *bus;	/* NULL unless it is a bus of this kernel */
	uint32_t timeout_us;	/* from --timeout, or 0 */
	int retries;		/* from --retries, or -1 */
	/* As rtu_bus_transact(): replaces the PDU, and sets len, result, tries and timeout_us. */
	int (*transact)(struct target *target, struct mbrtu_request *request);
	void (*close)(struct target *target);	/* and free */
};

/* These fail as librtu does. @flags are RTU_OPEN_*. */
struct target *target_open(const struct call *call, const char *name, unsigned int flags);
void target_close(struct target *target);
/* Send with the target's timeout and retries, and judge by rtu_request_result(). */
int target_request(struct target *target, struct mbrtu_request *request);
/* In as many requests as it takes. */
int target_read(struct target *target, unsigned int unit, unsigned int table,
		unsigned int address, unsigned int count, void *data);
int target_write(struct target *target, unsigned int unit, unsigned int table,
		 unsigned int address, unsigned int count, const void *data, unsigned int flags);

#endif /* RTUCTL_H */
