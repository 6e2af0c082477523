/* SPDX-License-Identifier: GPL-2.0 */
/* The bus under test. Functions that can be refused return 0 or a negative errno. */
#ifndef SELFTESTS_KERNEL_BUS_H
#define SELFTESTS_KERNEL_BUS_H

#include "nl.h"

struct bus {
	char name[MBRTU_NAME_SIZE];
	char path[32];
	int fd;
	const struct mbrtu_map *map;
	struct mbrtu_info info;
};

extern struct bus bus;

/* The errno of a system call, in the form that the functions here return. */
#define sys(call)		({ long ret_ = (call); ret_ < 0 ? -errno : (int)ret_; })

int ldisc_number(void);
/* Opens a tty and gives it our discipline, ready for the hand-over. */
int port_open(const char *tty);

void bus_delete_all(void);
/* Makes a bus, without a port if @tty is NULL, and turns to it. */
int bus_create(const char *name, const char *tty, const struct attr *config);
/* Turns to a bus that exists: opens it and maps it. */
void bus_use(const char *name);
void bus_close(void);
int bus_attach(const char *tty);
int bus_open(int flags);
/* Accepts and maps the present layout. */
void bus_accept(void);

#define bus_do(cmd, ...)	nl_do(cmd, NAME(bus.name), ##__VA_ARGS__)
#define bus_set(...)		bus_do(BUS_SET, CONFIG(__VA_ARGS__))
#define bus_switch(what, on)	bus_do(BUS_CONTROL, U8(MBRTU_A_##what, on))
#define bus_act(what)		bus_do(BUS_CONTROL, U32(MBRTU_A_ACTIONS, MBRTU_ACTION_##what))
#define bus_is(flag)		(!!(bus_header().status & MBRTU_STATUS_##flag))

/* Returns the LOAD attribute that names the new list. */
uint32_t list_begin(void);
#define list_append(id, ...)	bus_do(SCAN_APPEND, U32(MBRTU_A_LOAD, id), ##__VA_ARGS__)
#define list_commit(id, ...)	bus_do(SCAN_COMMIT, U32(MBRTU_A_LOAD, id), ##__VA_ARGS__)
/* Begins, appends, commits and accepts. */
int list_load(const struct attr *list);
#define load(...)		list_load(ATTRS(__VA_ARGS__))
/* The same, with a list of @count entries that @put adds one by one. */
int list_generate(unsigned int count, void (*put)(struct nl_msg *msg, unsigned int index));

/* From netlink; valid until the next call. */
struct nl_attrs bus_attrs(void);
struct nl_attrs slave_attrs(unsigned int unit);
struct nl_attrs entry_attrs(unsigned int index);

#define stat_of(attrs, nest, what)	nl_number(nl_nest(attrs, nest), MBRTU_A_STATS_##what)
#define bus_stat(what)		stat_of(bus_attrs(), MBRTU_A_STATS, what)
#define slave_stat(unit, what)	stat_of(slave_attrs(unit), MBRTU_A_SLAVE_STATS, what)
#define entry_stat(index, what)	stat_of(entry_attrs(index), MBRTU_A_ENTRY_STATS, what)
#define bus_setting(key)	nl_number(nl_nest(bus_attrs(), MBRTU_A_CONFIG), MBRTU_A_CONFIG_##key)

/* From the mapping, under its sequence count. */
void map_copy(const struct mbrtu_map *map, void *to, size_t offset, size_t len);
struct mbrtu_map bus_header(void);
struct mbrtu_map_slave slave(unsigned int unit);
struct mbrtu_map_entry entry(unsigned int index);

/* The register at a byte offset of the input image, by pread(). */
int input_word(unsigned int offset);
/* The bytes there, and those of the output image, in the form of hex(). */
const char *input_hex(unsigned int offset, unsigned int len);
const char *output_hex(unsigned int offset, unsigned int len);
/* pwrite(), and MBRTU_IOC_OUTPUT, of bytes in the form of unhex(). @mask may be NULL. */
int supply(unsigned int offset, const char *bytes);
int supply_with(unsigned int offset, const char *bytes, const char *mask, unsigned int flags);

struct mbrtu_request request(unsigned int unit, const char *pdu);
int submit(int fd, struct mbrtu_request req);
/* Waits for a finished request. */
struct mbrtu_request reap(int fd);
struct mbrtu_request transact(struct mbrtu_request req);
#define ask(unit, pdu)		transact(request(unit, pdu))
/* The reply's PDU in the form of hex(), or else the result's number, as "result 2". */
const char *outcome(struct mbrtu_request req);

/* What poll() says within @ms. */
int polled(int fd, int ms);

#endif
