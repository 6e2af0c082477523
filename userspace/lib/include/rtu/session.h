/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Set-up, status and events, over netlink. Changing anything needs
 * CAP_NET_ADMIN; looking does not. A bus that does not exist gives ENODEV.
 */
#ifndef RTU_SESSION_H
#define RTU_SESSION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <rtu/scan.h>
#include <rtu/settings.h>

#ifdef __cplusplus
extern "C" {
#endif

struct rtu_session;

/* Fails with ENOENT if the module is not loaded. */
struct rtu_session *rtu_session_open(void);
void rtu_session_close(struct rtu_session *session);

/* Make a bus. If @settings has "port", open that without transmitting and hand it over. */
int rtu_session_add(struct rtu_session *session, const char *bus,
		    const struct rtu_settings *settings);

/* Change the keys that @settings has. With "port", the bus ends up on that port. */
int rtu_session_set(struct rtu_session *session, const char *bus,
		    const struct rtu_settings *settings);

/* Let go of the port, and keep the bus. */
int rtu_session_detach(struct rtu_session *session, const char *bus);
int rtu_session_del(struct rtu_session *session, const char *bus);

/* Of two that contradict each other, the one that stops or disables wins. */
#define RTU_CONTROL_START		(1 << 0)
#define RTU_CONTROL_STOP		(1 << 1)
#define RTU_CONTROL_READS_ON		(1 << 2)
#define RTU_CONTROL_READS_OFF		(1 << 3)
#define RTU_CONTROL_WRITES_ON		(1 << 4)
#define RTU_CONTROL_WRITES_OFF		(1 << 5)
#define RTU_CONTROL_SKIP		(1 << 6)
#define RTU_CONTROL_RESTART		(1 << 7)
#define RTU_CONTROL_CLEAR_ERRORS	(1 << 8)
#define RTU_CONTROL_CLEAR_COUNTERS	(1 << 9)

/* Apply any of RTU_CONTROL_* in one step. */
int rtu_session_control(struct rtu_session *session, const char *bus, unsigned int controls);

#define RTU_LOAD_DRY_RUN	(1 << 0)	/* have the kernel check it, and change nothing */

/* Swap the list, and @settings (or NULL) but for "port", together or not at all. */
int rtu_session_load(struct rtu_session *session, const char *bus, const struct rtu_scan *scan,
		     const struct rtu_settings *settings, unsigned int flags);

/* A record is a snapshot of a bus, a slave or an entry, and belongs to its list. */
struct rtu_record;
struct rtu_records;

/* Each takes the name of a bus, or NULL for all. */
struct rtu_records *rtu_session_buses(struct rtu_session *session, const char *bus);
struct rtu_records *rtu_session_slaves(struct rtu_session *session, const char *bus);
struct rtu_records *rtu_session_entries(struct rtu_session *session, const char *bus);

size_t rtu_records_count(const struct rtu_records *records);
/* NULL past the last. */
struct rtu_record *rtu_records_at(const struct rtu_records *records, size_t index);
void rtu_records_free(struct rtu_records *records);

enum rtu_record_type {
	RTU_RECORD_BUS,		/* attributes MBRTU_A_* */
	RTU_RECORD_SLAVE,	/* attributes MBRTU_A_SLAVE_* */
	RTU_RECORD_ENTRY,	/* attributes MBRTU_A_ENTRY_* */
	RTU_RECORD_BUS_GONE,	/* an event; has MBRTU_A_INDEX */
};

enum rtu_record_type rtu_record_type(const struct rtu_record *record);
const char *rtu_record_bus(const struct rtu_record *record);

/* A number among the record's attributes; 0 if it is absent. */
bool rtu_record_has(const struct rtu_record *record, unsigned int attr);
uint64_t rtu_record_get(const struct rtu_record *record, unsigned int attr);

/* The same for MBRTU_A_STATS_*. */
bool rtu_record_has_stat(const struct rtu_record *record, unsigned int stat);
uint64_t rtu_record_stat(const struct rtu_record *record, unsigned int stat);

/* Of a bus: all its settings, with "port" if it has a tty. NULL for other records. */
struct rtu_settings *rtu_record_settings(const struct rtu_record *record);
/* Of a bus: the kernel's name for its port, or NULL. */
const char *rtu_record_port(const struct rtu_record *record);

struct rtu_events;

/* Subscribe to changes of buses and slaves. Do so before asking for their state. */
struct rtu_events *rtu_events_open(void);
void rtu_events_close(struct rtu_events *events);

/* Readable when rtu_events_read() has something. */
int rtu_events_fd(const struct rtu_events *events);

/*
 * The events that wait, perhaps none; never blocks. Fails with ENOBUFS if some
 * were lost: ask for the state again, and go on.
 */
struct rtu_records *rtu_events_read(struct rtu_events *events);

#ifdef __cplusplus
}
#endif

#endif /* RTU_SESSION_H */
