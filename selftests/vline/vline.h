/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The virtual line, for tests in C; abi.h explains the structures.
 *
 *	int wire = vline_open(0);
 *
 *	vline_set_slave(wire, .unit = 10);
 *	vline_set_port(wire, .port = 0, .delivery = VLINE_FIFO, .echo = 1);
 *	vline_script(wire, 0, "00 05 03 02 12 34 44 F3");
 *	... run a master on vline_tty(0, 0) ...
 *	EXPECT_EQ(0, vline_totals(wire).sender[0].early);
 *
 * A call that fails is a broken test: it says why and ends the program.
 * Bytes are written in hex, where the word "crc" stands for the CRC of all that
 * came since the start or the last "crc".
 */
#ifndef VLINE_H
#define VLINE_H

#include <stdbool.h>
#include <stddef.h>

#include "abi.h"

/* A descriptor for the wire, which is reset: no slaves, faults, record or totals. */
int vline_open(unsigned int wire);
/* The same, leaving the wire as it is. */
int vline_attach(unsigned int wire);
/* The path of a port; the string lasts. */
const char *vline_tty(unsigned int wire, unsigned int port);
/* Opens any tty raw, at any rate, with a format such as "8E1". */
int vline_open_tty(const char *path, unsigned int baud, const char *format);

void vline_call(int wire, unsigned long request, void *argument);

/* These replace all settings of the thing; fields not named become 0. */
#define vline_set_wire(wire, ...) \
	vline_call(wire, VLINE_SET_WIRE, &(struct vline_wire){ __VA_ARGS__ })
#define vline_set_port(wire, ...) \
	vline_call(wire, VLINE_SET_PORT, &(struct vline_port){ __VA_ARGS__ })
#define vline_set_slave(wire, ...) \
	vline_call(wire, VLINE_SET_SLAVE, &(struct vline_slave){ __VA_ARGS__ })

struct vline_slave vline_slave(int wire, unsigned int unit);
unsigned int vline_get(int wire, unsigned int unit, enum vline_table table, unsigned int address);
void vline_put(int wire, unsigned int unit, enum vline_table table, unsigned int address,
	       unsigned int value);

void vline_inject(int wire, unsigned int delay_us, const char *hex);
/* Queues the reply to one request, in place of the slaves'; "" is no reply. */
void vline_script(int wire, unsigned int delay_us, const char *hex);
/* Adds a part to the reply queued last. */
void vline_script_more(int wire, unsigned int gap_us, const char *hex);
/* Starts the built-in master; hex is unit and PDU. */
void vline_master(int wire, unsigned int count, unsigned int units, const char *hex);

struct vline_totals vline_totals(int wire);
/* Gets frame *number or the oldest after it, and steps *number; false if there is none yet. */
bool vline_next_frame(int wire, __u64 *number, struct vline_frame *frame);

unsigned int vline_crc(const __u8 *bytes, size_t len);

/* For command lines. A word gives its index in a list that ends in NULL, or may be a number. */
unsigned int vline_parse_number(const char *text);
unsigned int vline_parse_word(const char *const *words, const char *text);
/* "3" or "1-8", and "holding:107"; these two cut up the text. */
void vline_parse_range(char *text, unsigned int *first, unsigned int *last);
struct vline_value vline_parse_place(char *text);

/* A __u32 that is set as NAME=NUMBER, NAME=WORD or NAME (for 1). A list of them ends in {}. */
struct vline_key {
	const char *name;
	size_t offset;
	const char *words[6];
};

#define VLINE_KEY(type, field, ...) { #field, offsetof(struct type, field), { __VA_ARGS__ } }

void vline_parse_keys(void *object, const struct vline_key *keys, char **args);
void vline_print_keys(const struct vline_key *keys);

/* Returns the number of bytes. */
size_t vline_parse_hex(const char *hex, __u8 *bytes, size_t size);
/* As in "05 03 00 10"; valid until the next call. */
const char *vline_frame_hex(const struct vline_frame *frame);

#endif
