/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Messages to and from the kernel's generic netlink family. */
#ifndef LIBRTU_NETLINK_H
#define LIBRTU_NETLINK_H

#include <netlink/attr.h>
#include <netlink/genl/genl.h>
#include <rtu/session.h>

#define NETLINK_BUFFER_SIZE	32768	/* the most that a dump sends at once */
#define MODULE_MISSING		"the module modbus_rtu is not loaded; run modprobe modbus_rtu"

struct rtu_session {
	struct nl_sock *socket;
	int family;
	uint32_t buffer[NETLINK_BUFFER_SIZE / 4];
};

/* Start a request about @bus (or NULL). Dumps have NLM_F_DUMP in @flags. */
struct nl_msg *netlink_request(struct rtu_session *session, unsigned int cmd, int flags,
			       const char *bus);

/*
 * Send and free @msg, which is NULL if netlink_request() failed. Replies are
 * added to @replies, or dropped if that is NULL. Errors start with @bus.
 */
int netlink_call(struct rtu_session *session, struct nl_msg *msg, const char *bus,
		 struct rtu_records *replies);

/* Add one datagram of events to @records, without blocking; EAGAIN if none waits. */
int netlink_read_events(struct rtu_session *session, struct rtu_records *records);

/* record.c */

struct rtu_records *records_new(void);
int records_add(struct rtu_records *records, struct nlmsghdr *message);
/* An attribute, in the nest of a slave or an entry where the record has one. */
struct nlattr *record_attr(const struct rtu_record *record, unsigned int attr);
/* rtu_record_settings() in place. */
struct rtu_settings;
void record_settings(const struct rtu_record *record, struct rtu_settings *settings);

/* session.c */

/* Add MBRTU_A_CONFIG with what @settings (or NULL) gives. */
void session_put_settings(struct nl_msg *msg, const struct rtu_settings *settings);
/* A command that has a bus, and perhaps settings (or NULL) and a port (or -1). */
int session_command(struct rtu_session *session, unsigned int cmd, const char *bus,
		    const struct rtu_settings *settings, int fd);
/* All the settings of a bus; "port" is among them if it has a tty. */
int session_settings(struct rtu_session *session, const char *bus, struct rtu_settings *settings);
/* Open the port that @settings names, and hand it over with @cmd. */
int session_hand_over(struct rtu_session *session, unsigned int cmd, const char *bus,
		      const struct rtu_settings *settings);

/* session_scan.c: the list that the kernel has. */
struct rtu_scan *session_scan(struct rtu_session *session, const char *bus);

#endif /* LIBRTU_NETLINK_H */
