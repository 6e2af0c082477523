// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <unistd.h>

#include <rtu/error.h>

#include "clock.h"
#include "line.h"
#include "log.h"

#define REOPEN_NS	(500 * NS_PER_MS)
#define IDLE_MAX_NS	NS_PER_S
#define STACK_SIZE	(256 * 1024)

static uint64_t bits_ns(const struct line *line, uint64_t bits)
{
	return (bits * NS_PER_S + line->port.baud - 1) / line->port.baud;
}

static struct timespec timespec_of(uint64_t ns)
{
	return (struct timespec){ ns / NS_PER_S, ns % NS_PER_S };
}

/*
 * The request ended no later than input_ns. So the reply is never early, and
 * one that is late by that clock would run into the master's next telegram.
 */
static bool send_reply(struct line *line, const uint8_t *reply, size_t len, unsigned int min_tsdr)
{
	struct timespec start = timespec_of(line->input_ns + bits_ns(line, min_tsdr));
	unsigned int max_tsdr = min_tsdr < line->max_tsdr ? line->max_tsdr :
							    min_tsdr + line->max_tsdr;

	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &start, NULL);
	if (line->port.paced && (port_has_input(&line->port) ||
				 clock_now_ns() > line->input_ns + bits_ns(line, max_tsdr)))
		return false;
	port_send(&line->port, reply, len);
	return true;
}

/* @last: nothing has followed it yet, so the master may still be waiting. */
static void serve(struct line *line, const struct fdl_telegram *telegram, bool last)
{
	struct dp_slave *dp = &line->gateway.dp;
	uint8_t reply[FDL_TELEGRAM_MAX];
	unsigned int min_tsdr;
	size_t len;

	pthread_mutex_lock(&line->lock);
	line->heard_ns = line->input_ns;
	len = dp_receive(dp, telegram, line->input_ns, reply);
	min_tsdr = dp->min_tsdr;
	pthread_mutex_unlock(&line->lock);

	if (len && !((last || !line->port.paced) && send_reply(line, reply, len, min_tsdr))) {
		pthread_mutex_lock(&line->lock);
		line->late++;
		pthread_mutex_unlock(&line->lock);
	}
	if (telegram->da == dp->address || telegram->da == FDL_BROADCAST)
		eventfd_write(line->wake_fd, 1);
}

/* The silence before @len bytes that have just come, as far as it can be told. */
static uint64_t idle_bits(const struct line *line, uint64_t now_ns, size_t len)
{
	uint64_t span_ns = now_ns - line->input_ns;
	uint64_t bits = (span_ns < IDLE_MAX_NS ? span_ns : IDLE_MAX_NS) * line->port.baud / NS_PER_S;
	uint64_t busy = line->port.paced ? len * FDL_CHAR_BITS : 0;

	return bits > busy ? bits - busy : 0;
}

/* Returns false if the port is gone. */
static bool receive(struct line *line)
{
	uint8_t bytes[4096];
	ssize_t len = read(line->port.fd, bytes, sizeof(bytes));
	uint64_t now_ns = clock_now_ns();
	struct fdl_telegram telegram;

	if (len <= 0)
		return len < 0 && errno == EAGAIN;
	fdl_idle(&line->rx, idle_bits(line, now_ns, len), line->max_tsdr * 2 / 3);
	line->input_ns = now_ns;
	for (ssize_t i = 0; i < len; i++) {
		if (port_receive(&line->port, bytes[i], &line->rx, &telegram))
			serve(line, &telegram, i == len - 1);
	}
	return true;
}

/* Runs the watchdog, and returns how long to wait for the port; 0 is for ever. */
static uint64_t tick(struct line *line)
{
	struct dp_slave *dp = &line->gateway.dp;
	bool lost = line->port.fd < 0, changed;
	uint64_t now_ns = clock_now_ns(), wait_ns;

	pthread_mutex_lock(&line->lock);
	changed = line->port_lost != lost || (dp->deadline_ns && now_ns >= dp->deadline_ns);
	line->port_lost = lost;
	dp_tick(dp, now_ns);
	if (lost)
		dp_leave(dp);
	wait_ns = dp->deadline_ns ? dp->deadline_ns - now_ns : 0;
	pthread_mutex_unlock(&line->lock);

	if (changed)
		eventfd_write(line->wake_fd, 1);
	return lost ? REOPEN_NS : wait_ns;
}

static void *run(void *arg)
{
	struct line *line = arg;

	for (;;) {
		struct pollfd fds[] = { { line->stop_fd, POLLIN, 0 }, { line->port.fd, POLLIN, 0 } };
		uint64_t wait_ns = tick(line);
		struct timespec wait = timespec_of(wait_ns);

		ppoll(fds, 2, wait_ns ? &wait : NULL, NULL);
		if (fds[0].revents)
			return NULL;
		if (line->port.fd < 0)
			port_open(&line->port);
		else if (fds[1].revents && !receive(line))
			port_close(&line->port);
	}
}

/* The main thread runs just below, so that outputs keep flowing under load too. */
static void set_priorities(struct line *line)
{
	struct sched_param high = { line->priority }, low = { line->priority - 1 };
	int err = pthread_setschedparam(line->thread, line->priority ? SCHED_FIFO : SCHED_OTHER,
					&high);

	if (err)
		log_warning("cannot run in real time (%s), so replies may be late under load; allow it with LimitRTPRIO",
			    strerror(err));
	if (low.sched_priority < 1)
		low.sched_priority = 0;
	pthread_setschedparam(pthread_self(), low.sched_priority ? SCHED_FIFO : SCHED_OTHER, &low);

	/* Not MCL_FUTURE: past the limit on locked memory, that makes allocations fail. */
	if (line->priority && mlockall(MCL_CURRENT | MCL_ONFAULT))
		log_debug("cannot lock the program in memory: %m");
}

static int start_thread(struct line *line)
{
	pthread_attr_t attributes;
	sigset_t all, before;
	int err;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);
	err = pthread_create(&line->thread, &attributes, run, line);
	pthread_attr_destroy(&attributes);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return err ? rtu_fail(err, "cannot start a thread: %m") : 0;
}

int line_start(struct line *line)
{
	pthread_mutexattr_t attributes;
	int err = port_open(&line->port);

	if (err)
		return err;
	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
	pthread_mutex_init(&line->lock, &attributes);
	pthread_mutexattr_destroy(&attributes);
	line->wake_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
	line->stop_fd = eventfd(0, EFD_CLOEXEC);
	line->ready = true;
	if (line->wake_fd < 0 || line->stop_fd < 0)
		return rtu_fail(errno, "eventfd: %m");

	/* We may have come in halfway through a telegram. */
	line->rx.lost = line->port.paced;
	line->input_ns = clock_now_ns();
	err = start_thread(line);
	if (err)
		return err;
	line->running = true;
	set_priorities(line);
	return 0;
}

void line_stop(struct line *line)
{
	if (line->running) {
		eventfd_write(line->stop_fd, 1);
		pthread_join(line->thread, NULL);
	}
	if (!line->ready)
		return;
	port_close(&line->port);
	close(line->wake_fd);
	close(line->stop_fd);
	pthread_mutex_destroy(&line->lock);
}
