/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A request comes from a client (client.c). Unless the image can answer it
 * (cache.c), it becomes a job, which waits for its turn on a line (line.c).
 */
#ifndef GATEWAY_H
#define GATEWAY_H

#include <sys/queue.h>

#include "adu.h"
#include "link.h"
#include "listen.h"

enum exception {
	ILLEGAL_FUNCTION = 0x01,
	ILLEGAL_VALUE = 0x03,
	SERVER_BUSY = 0x06,
	PATH_UNAVAILABLE = 0x0a,
	TARGET_SILENT = 0x0b,
};

#define EXCEPTION_FLAG	0x80

struct job {
	TAILQ_ENTRY(job) of_client, of_flow;
	struct client *client;	/* NULL once that is gone, and so is the flow */
	struct flow *flow;
	uint64_t deadline_ns;	/* for reaching the line */
	int slot;		/* in line.slots, or -1 while it waits */
	uint16_t transaction;
	uint8_t asked, unit;	/* the unit as the client calls it, and on the line */
	uint8_t len;
	uint8_t pdu[];
};

TAILQ_HEAD(jobs, job);
TAILQ_HEAD(flows, flow);

/* The jobs of one client for one line. */
struct flow {
	TAILQ_ENTRY(flow) turn;	/* in line.turns while it has waiting jobs */
	struct line *line;
	struct jobs waiting;
	unsigned int submitted;
};

struct line {
	char name[MBRTU_NAME_SIZE];
	struct link link;
	struct event *pump;
	struct flows turns;
	struct job *slots[MBRTU_QUEUE_MAX];	/* in the kernel, by request id */
	uint8_t submitted[MBRTU_UNITS];
	uint32_t writes[MBRTU_UNITS];		/* unfinished jobs that may change the unit */
};

struct route {
	struct line *line;	/* or NULL */
	uint8_t unit;
};

struct gateway {
	const struct rtu_section *section;
	struct event_base *base;
	struct listeners listeners;
	struct route routes[MBRTU_UNITS];
	struct line *lines[MBRTU_UNITS];
	size_t line_count;
	LIST_HEAD(, client) clients;
	unsigned int client_count;

	bool rtu_frames;
	unsigned int queue;
	uint64_t max_age_ns, queue_timeout_ns, idle_timeout_ns;
};

/* client.c */
void client_accept(struct evconnlistener *listener, evutil_socket_t fd, struct sockaddr *peer,
		   int peer_size, void *gateway);
void client_close_all(struct gateway *gateway);
/* Answer and free a job that its line has let go of. Neither calls back into a line. */
void job_answer(struct job *job, const uint8_t *pdu, size_t len);
void job_refuse(struct job *job, enum exception code);

/* line.c */
struct line *line_new(struct event_base *base, const char *name, bool read_only);
/* Close its clients first. */
void line_free(struct line *line);
void line_enqueue(struct job *job);
/* Let go of a job that was not sent. False if it is on the line, and will be answered. */
bool line_withdraw(struct job *job);

/* cache.c: returns the length of the reply, or 0 if the request must go to the line. */
size_t cache_answer(struct line *line, uint8_t unit, const struct adu *request,
		    uint64_t max_age_ns, uint8_t reply[MBRTU_PDU_MAX]);

#endif
