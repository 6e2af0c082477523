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

#include <rtu/rtu.h>

#include "json_add.h"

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
	/* Completion knows the words BUS, TARGET, FILE, PORT, POINT, ADDRESS and a|b|c. */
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

/* main.c: ends with NULL. */
extern const struct command *const commands[];

#define COMMAND(name)	cmd_##name,
extern const struct command
#include "commands.h"
	cmd_none;	/* ends the list, and is not defined */
#undef COMMAND

/* How many of @words name @command; 0 if they do not. */
int command_match(const struct command *command, int count, char **words);

/* help.c */
void help_all(FILE *to, const char *group);
void help_command(const struct command *command);

/* complete.c: print what may follow @words, of which the last is being typed. */
void complete(int count, char **words);

/* call.c */

/* Every flag that a command takes, its traits' included; false past the last. */
bool flag_at(const struct command *command, unsigned int index, struct flag *flag);
/* The flag that a word such as "--baud=9600" or "-c" names. */
bool flag_find(const struct command *command, const char *word, struct flag *flag);
bool is_flag(const char *word);
/* Fill in @call, which has its command, or end the program with EXIT_USAGE. */
void call_parse(struct call *call, int argc, char **argv);

/* The value of a flag, "" for one that takes none, or NULL if it was not given. */
const char *call_flag(const struct call *call, const char *name);

/* need.c */

/* These end the program with EXIT_USAGE and a message that names @what. */
uint64_t need_uint(const char *what, const char *text, uint64_t min, uint64_t max);
uint64_t need_time_us(const char *what, const char *text);
struct rtu_address need_address(const char *text, unsigned int options);
unsigned int need_unit(const char *text);
/* The length of the range at @address: @text if that is not NULL. */
unsigned int need_count(const struct rtu_address *address, const char *text);
/* Registers or bits from the arguments from @first on, into @data. Returns how many. */
unsigned int need_items(const struct call *call, int first, unsigned int table, void *data,
			unsigned int most);
/* Likewise bytes, written in hex: "03 006B 0003". */
size_t need_bytes(const struct call *call, int first, uint8_t *data, size_t most);

/* These end the program with status 1 if they fail. */
struct rtu_session *need_session(void);
struct rtu_bus *need_bus(const char *name, unsigned int flags);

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

/* Register or bit @index of @data, which is in the image's form. */
unsigned int item_at(unsigned int table, const void *data, size_t index);
void json_add_items(struct json_object *parent, const char *key, unsigned int table,
		    const void *data, size_t count);
/* "03 00 6B" */
void json_add_hex(struct json_object *parent, const char *key, const void *data, size_t size);
/* Print on one line, and free. */
void json_print(struct json_object *object);
/* The same with --json, and a line for each member without. */
void print_result(const struct call *call, struct json_object *object);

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
/* Whether it is a bus in the slave role. */
bool target_is_slave(const struct target *target);
/* Whether its scan writes any of the range. */
bool target_writes(const struct target *target, unsigned int unit, unsigned int table,
		   unsigned int address, unsigned int count);
/* In as many requests as it takes. */
int target_read(struct target *target, unsigned int unit, unsigned int table,
		unsigned int address, unsigned int count, void *data);
int target_write(struct target *target, unsigned int unit, unsigned int table,
		 unsigned int address, unsigned int count, const void *data, unsigned int flags);

/* record.c: add what a record of the kernel says to @object. */
void record_json(struct json_object *object, const struct rtu_record *record);
/* "timeout", "exception 2", or NULL if it has had no error. */
const char *record_error(const struct rtu_record *record, char text[32]);
/* "running", "no port, writes off" */
const char *record_bus_state(const struct rtu_record *bus, char text[96]);

/* causes.c: print what is likely wrong with a bus, or add it to @list if that is not NULL. */
void causes_report(const struct rtu_record *bus, const struct rtu_records *slaves,
		   struct json_object *list);

/* interrupt.c */

/* From now on, Ctrl-C and its kin only make interrupted() true. */
void interrupt_catch(void);
bool interrupted(void);
/* Wait for that, for @fd (or -1) to be readable, or until a time (UINT64_MAX: never). */
void interrupt_wait(int fd, uint64_t until_ns);

/* tcp.c */

#define TCP_SCHEME	"tcp://"

struct target *tcp_target_open(const char *url);

#endif /* RTUCTL_H */
