// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <stdlib.h>

#include <netlink/genl/ctrl.h>
#include <rtu/error.h>

#include "netlink.h"

#define QUEUE_BYTES	(1 << 20)
#define BATCH_MAX	1024

struct rtu_events {
	struct rtu_session *session;
};

static int join_group(struct rtu_events *events)
{
	struct nl_sock *socket;
	int ret;

	events->session = rtu_session_open();
	if (!events->session)
		return -errno;
	socket = events->session->socket;
	nl_socket_enable_auto_ack(socket);
	ret = genl_ctrl_resolve_grp(socket, MBRTU_FAMILY_NAME, MBRTU_MCGRP_EVENTS);
	if (ret >= 0)
		ret = nl_socket_add_membership(socket, ret);
	if (ret < 0)
		return rtu_fail(EIO, "cannot subscribe to events: %s", nl_geterror(ret));
	nl_socket_set_buffer_size(socket, QUEUE_BYTES, 0);
	return 0;
}

struct rtu_events *rtu_events_open(void)
{
	struct rtu_events *events = calloc(1, sizeof(*events));
	int ret = events ? join_group(events) : rtu_fail(ENOMEM, "%m");

	if (!ret)
		return events;
	rtu_events_close(events);
	errno = -ret;
	return NULL;
}

void rtu_events_close(struct rtu_events *events)
{
	if (events)
		rtu_session_close(events->session);
	free(events);
}

int rtu_events_fd(const struct rtu_events *events)
{
	return nl_socket_get_fd(events->session->socket);
}

struct rtu_records *rtu_events_read(struct rtu_events *events)
{
	struct rtu_records *records = records_new();
	int ret = 0;

	if (!records)
		return NULL;
	while (!ret && rtu_records_count(records) < BATCH_MAX)
		ret = netlink_read_events(events->session, records);
	if (!ret || ret == -EAGAIN)
		return records;
	/* What still waits is older than the state that the caller will now ask for. */
	while (ret == -ENOBUFS && !netlink_read_events(events->session, records))
		;
	rtu_records_free(records);
	rtu_fail(-ret, ret == -ENOBUFS ? "some events were lost" : "netlink: %m");
	return NULL;
}
