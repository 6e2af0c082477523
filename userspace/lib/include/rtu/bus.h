/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * An open bus, /dev/rtuN: its image, one-off requests and frames. Values are in
 * the image's form: registers big-endian, bits packed from the least
 * significant.
 *
 * What touches the image fails with ESTALE once a new scan list has replaced the
 * layout: call rtu_bus_refresh() and look up entries and offsets again. Once the
 * bus is deleted everything fails with ENODEV: close it, and open it anew.
 */
#ifndef RTU_BUS_H
#define RTU_BUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <linux/modbus_rtu.h>
#include <rtu/request.h>

#ifdef __cplusplus
extern "C" {
#endif

struct rtu_bus;

#define RTU_OPEN_WRITE	(1 << 0)

/* Open a bus by its name or its device's path. ENODEV if there is no such bus. */
struct rtu_bus *rtu_bus_open(const char *name, unsigned int flags);
void rtu_bus_close(struct rtu_bus *bus);

const char *rtu_bus_name(const struct rtu_bus *bus);

/* For poll(): readable while a watched event is pending. */
int rtu_bus_fd(const struct rtu_bus *bus);
/* Choose the MBRTU_EVENT_* that make it so. */
int rtu_bus_watch(struct rtu_bus *bus, uint32_t events);
/* Fetch and clear the pending MBRTU_EVENT_*. */
int rtu_bus_events(struct rtu_bus *bus);
/* Wait for watched events, and fetch them; 0 after @timeout_ms (-1: never), or EINTR. */
int rtu_bus_wait(struct rtu_bus *bus, int timeout_ms);

/* Move on to the present layout. Returns 1 if it changed, and 0 (no system call) if not. */
int rtu_bus_refresh(struct rtu_bus *bus);

/* Reading the image. None of these makes a system call, and each copy is consistent. */

/* The head of the mapping: status, errors, sizes and the number of entries. */
int rtu_bus_state(struct rtu_bus *bus, struct mbrtu_map *state);
int rtu_bus_slave(struct rtu_bus *bus, unsigned int unit, struct mbrtu_map_slave *slave);

/* An entry and, unless @data is NULL, up to @size of its bytes. */
int rtu_bus_entry(struct rtu_bus *bus, size_t index, struct mbrtu_map_entry *entry, void *data,
		  size_t size);

enum rtu_image {
	RTU_IMAGE_INPUT,
	RTU_IMAGE_OUTPUT,
};

/* Raw bytes of an image; ERANGE past its end. */
int rtu_bus_image(struct rtu_bus *bus, enum rtu_image image, size_t offset, void *data,
		  size_t size);

/* The index of an entry that holds the whole range; ENOENT if there is none. */
int rtu_bus_find(struct rtu_bus *bus, enum rtu_image image, unsigned int unit,
		 unsigned int table, unsigned int address, unsigned int count);

/*
 * Copy a range by its Modbus address, from one entry or from several that
 * adjoin; ENOENT if the list does not cover it. @data is only as good as
 * @worst says: that is one of the entries, not GOOD if any is not, and its
 * time_ns is the oldest of all.
 */
int rtu_bus_peek(struct rtu_bus *bus, enum rtu_image image, unsigned int unit,
		 unsigned int table, unsigned int address, unsigned int count, void *data,
		 struct mbrtu_map_entry *worst);

/*
 * For views of several things at one instant:
 *
 *	do {
 *		seq = rtu_bus_begin(bus);
 *		... any of the calls above ...
 *	} while (rtu_bus_retry(bus, seq));
 */
uint32_t rtu_bus_begin(struct rtu_bus *bus);
bool rtu_bus_retry(struct rtu_bus *bus, uint32_t seq);

/* Outputs. These need RTU_OPEN_WRITE; <linux/modbus_rtu.h> has the details. */

/* Set bytes of the output image atomically. @mask may be NULL; @flags are MBRTU_OUTPUT_*. */
int rtu_bus_output(struct rtu_bus *bus, size_t offset, const void *data, const void *mask,
		   size_t size, unsigned int flags);
int rtu_bus_claim(struct rtu_bus *bus);
int rtu_bus_feed(struct rtu_bus *bus);
int rtu_bus_trip(struct rtu_bus *bus);

/*
 * If the scan writes this range, put @data (under @mask, or NULL) in the image
 * to be sent now, and return 1. Return 0 if the scan writes none of it: a
 * one-off request is then the way. Fails, changing nothing, if the scan writes
 * only part of it (EXDEV), or if it cannot be sent now (see MBRTU_OUTPUT_SEND).
 */
int rtu_bus_supply(struct rtu_bus *bus, unsigned int unit, unsigned int table,
		   unsigned int address, unsigned int count, const void *data, const void *mask);

/*
 * What became of it: 0 once the slave has taken it, EINPROGRESS until then, or
 * an error as from rtu_request_result(). MBRTU_EVENT_STATUS tells when to ask.
 */
int rtu_bus_supplied(struct rtu_bus *bus, unsigned int unit, unsigned int table,
		     unsigned int address, unsigned int count);

/* One-off requests for event loops. None blocks; a full or empty queue gives EAGAIN. */
int rtu_bus_submit(struct rtu_bus *bus, const struct mbrtu_request *request);
int rtu_bus_reap(struct rtu_bus *bus, struct mbrtu_request *request);
int rtu_bus_cancel(struct rtu_bus *bus, uint64_t id);

/* RTU_WRITE_MULTIPLE if the unit is set to take only functions 15 and 16, or else 0. */
unsigned int rtu_bus_write_flags(struct rtu_bus *bus, unsigned int unit);
/* The most registers that the unit is set to take in one read; bits are 16 times as many. */
unsigned int rtu_bus_read_max(struct rtu_bus *bus, unsigned int unit);

/* Calls that block. They fail with EBUSY while submitted requests are outstanding. */

/* Send a request and wait for its end. Success says nothing of @request->result. */
int rtu_bus_transact(struct rtu_bus *bus, struct mbrtu_request *request);

/* Read from the device, in as many requests as it takes. Errors as rtu_request_result(). */
int rtu_bus_read(struct rtu_bus *bus, unsigned int unit, unsigned int table,
		 unsigned int address, unsigned int count, void *data);

/*
 * Write, and wait for the device's answer: through the image where the scan
 * writes the range, and by one request where not. @flags are RTU_WRITE_*.
 */
int rtu_bus_write(struct rtu_bus *bus, unsigned int unit, unsigned int table,
		  unsigned int address, unsigned int count, const void *data, unsigned int flags);

/* The slave role: take what the kernel does not serve through rtu_bus_reap(), and answer it. */
int rtu_bus_serve(struct rtu_bus *bus);
int rtu_bus_answer(struct rtu_bus *bus, const struct mbrtu_request *reply);

/* Record the line, and fetch the oldest frame; EAGAIN if there is none. */
int rtu_bus_trace(struct rtu_bus *bus, bool on);
int rtu_bus_frame(struct rtu_bus *bus, struct mbrtu_frame *frame);

#ifdef __cplusplus
}
#endif

#endif /* RTU_BUS_H */
