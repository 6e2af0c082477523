// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <limits.h>
#include <net/if.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <libsocketcan.h>
#include <linux/can/error.h>
#include <linux/can/raw.h>

#include "can.h"
#include "clock.h"
#include "daemon.h"
#include "log.h"

#define REOPEN_NS	(500 * NS_PER_MS)
#define RESEND_NS	(2 * NS_PER_MS)
#define BATCH		64
#define SLOWEST_RATE	125000

static void on_event(evutil_socket_t fd, short what, void *arg);

/* A virtual interface has neither a rate nor a state, and libsocketcan complains of that. */
static bool has_controller(const struct can *can)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "/sys/class/net/%s/device", can->interface);
	return !access(path, F_OK);
}

static bool is_bus_off(const struct can *can)
{
	int state;

	return has_controller(can) && !can_get_state(can->interface, &state) &&
	       state == CAN_STATE_BUS_OFF;
}

static void read_rate(struct can *can)
{
	struct can_bittiming timing = { };

	if (!has_controller(can) || can_get_bittiming(can->interface, &timing))
		return;
	/* Clocks do not always divide evenly. */
	for (int rate = 0; rate < 3; rate++) {
		if ((timing.bitrate + 500) / 1000 * 1000 == (unsigned int)SLOWEST_RATE << rate) {
			can->dn->rate = rate;
			return;
		}
	}
	log_warning("%s runs at %u bit/s, but DeviceNet has 125000, 250000 and 500000; set it with ip link",
		    can->interface, timing.bitrate);
}

void can_restart(struct can *can)
{
	if (is_bus_off(can) && can_do_restart(can->interface))
		log_limited("%s: cannot restart it; that needs CAP_NET_ADMIN, and restart-ms 0",
			    can->interface);
	else
		can->restarted = true;
}

static void close_socket(struct can *can)
{
	daemon_free_event(can->readable);
	can->readable = NULL;
	if (can->fd >= 0)
		close(can->fd);
	can->fd = -1;
	can->count = 0;
}

static void wait_for_interface(struct can *can, int code)
{
	if (code != can->complaint)
		log_warning("%s: %s (waiting for it); %s", can->interface, strerror(code),
			    code == ENETDOWN ? "bring it up with ip link" :
					       "check that it is a CAN interface");
	can->complaint = code;
	can->retry_ns = clock_now_ns() + REOPEN_NS;
	close_socket(can);
	dn_stop(can->dn);
}

static int set_option(const struct can *can, int option, const void *value, size_t size)
{
	return setsockopt(can->fd, SOL_CAN_RAW, option, value, size) ? errno : 0;
}

/* Extended and remote frames never match. */
static int follow_mac(struct can *can)
{
	const struct can_filter filter = {
		DN_GROUP_2(can->dn->settings.mac), DN_GROUP_2_MASK | CAN_EFF_FLAG | CAN_RTR_FLAG
	};

	if (can->filtered_mac == can->dn->settings.mac)
		return 0;
	can->filtered_mac = can->dn->settings.mac;
	return set_option(can, CAN_RAW_FILTER, &filter, sizeof(filter));
}

/* Returns an errno value. */
static int open_socket(struct can *can)
{
	struct sockaddr_can address = { .can_family = AF_CAN };
	const can_err_mask_t errors = CAN_ERR_BUSOFF | CAN_ERR_RESTARTED;
	socklen_t size = sizeof(int);
	const int on = 1;
	int code;

	can->fd = socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_RAW);
	if (can->fd < 0)
		return errno;
	address.can_ifindex = if_nametoindex(can->interface);
	if (!address.can_ifindex)
		return errno;
	can->filtered_mac = -1;
	/* Our own frames come back, marked, once another node has acknowledged them. */
	code = follow_mac(can) ?: set_option(can, CAN_RAW_ERR_FILTER, &errors, sizeof(errors)) ?:
	       set_option(can, CAN_RAW_RECV_OWN_MSGS, &on, sizeof(on));
	if (code)
		return code;
	if (bind(can->fd, (struct sockaddr *)&address, sizeof(address)) ||
	    getsockopt(can->fd, SOL_SOCKET, SO_ERROR, &code, &size))
		return errno;
	return code;
}

static void join(struct can *can)
{
	int code = open_socket(can);

	if (code)
		return wait_for_interface(can, code);
	can->complaint = 0;
	can->readable = daemon_need(event_new(event_get_base(can->timer), can->fd,
					      EV_READ | EV_PERSIST, on_event, can));
	event_add(can->readable, NULL);
	read_rate(can);
	if (is_bus_off(can))
		dn_bus_off(can->dn, clock_now_ns());
	else
		dn_start(can->dn, clock_now_ns());
}

void can_send(struct can *can, unsigned int id, const uint8_t *data, size_t len)
{
	struct can_frame *frame;

	if (can->count == CAN_QUEUE) {
		log_limited("%s: frames do not get out; check the wiring, the rate and the load",
			    can->interface);
		can->count = 0;
	}
	frame = &can->queue[(can->head + can->count++) % CAN_QUEUE];
	*frame = (struct can_frame){ .can_id = id, .can_dlc = len };
	memcpy(frame->data, data, len);
}

static int flush(struct can *can)
{
	if (can->dn->access == DN_BUS_OFF || can->dn->access == DN_DUPLICATE)
		can->count = 0;
	for (; can->count; can->count--, can->head = (can->head + 1) % CAN_QUEUE) {
		if (write(can->fd, &can->queue[can->head], sizeof(struct can_frame)) < 0)
			return errno == ENOBUFS || errno == EAGAIN ? 0 : errno;
	}
	return 0;
}

static int receive(struct can *can)
{
	for (int i = 0; i < BATCH; i++) {
		struct can_frame frame;
		struct iovec part = { &frame, sizeof(frame) };
		struct msghdr message = { .msg_iov = &part, .msg_iovlen = 1 };
		uint64_t now_ns;
		int code;

		if (recvmsg(can->fd, &message, 0) < 0)
			return errno == EAGAIN ? 0 : errno;
		now_ns = clock_now_ns();
		if ((frame.can_id & CAN_ERR_FLAG) && (frame.can_id & CAN_ERR_BUSOFF))
			dn_bus_off(can->dn, now_ns);
		else if (frame.can_id & CAN_ERR_FLAG)
			dn_restarted(can->dn, now_ns);
		else if (message.msg_flags & MSG_CONFIRM)
			dn_sent(can->dn, frame.can_id, now_ns);
		else
			dn_receive(can->dn, frame.can_id, frame.data, frame.can_dlc, now_ns);
		code = follow_mac(can) ?: flush(can);
		if (code)
			return code;
	}
	return 0;
}

static uint64_t run_timers(struct can *can)
{
	uint64_t next_ns = dn_tick(can->dn, clock_now_ns());

	if (!can->restarted)
		return next_ns;
	can->restarted = false;
	dn_restarted(can->dn, clock_now_ns());
	return dn_tick(can->dn, clock_now_ns());
}

static void schedule(struct can *can, uint64_t next_ns)
{
	uint64_t now_ns = clock_now_ns();
	struct timeval span;

	if (can->fd < 0)
		next_ns = can->retry_ns;
	else if (can->count && (!next_ns || next_ns > now_ns + RESEND_NS))
		next_ns = now_ns + RESEND_NS;
	span = clock_timeval(next_ns > now_ns ? next_ns - now_ns : 0);
	if (next_ns)
		evtimer_add(can->timer, &span);
}

static void on_event(evutil_socket_t fd, short what, void *arg)
{
	struct can *can = arg;
	uint64_t next_ns = 0;

	(void)fd;
	(void)what;
	can->before(can);
	if (can->fd < 0 && clock_now_ns() >= can->retry_ns)
		join(can);
	if (can->fd >= 0) {
		int code = receive(can);

		next_ns = run_timers(can);
		code = code ?: flush(can);
		if (code)
			wait_for_interface(can, code);
	}
	schedule(can, next_ns);
	can->after(can);
}

void can_poke(struct can *can)
{
	if (can->timer)
		event_active(can->timer, EV_TIMEOUT, 0);
}

int can_start(struct can *can, struct event_base *base)
{
	int probe = socket(PF_CAN, SOCK_RAW | SOCK_CLOEXEC, CAN_RAW);

	if (probe < 0)
		return rtu_fail(errno, "cannot open a CAN socket: %m; load the module can-raw");
	close(probe);
	can->fd = -1;
	can->timer = daemon_need(evtimer_new(base, on_event, can));
	can_poke(can);
	return 0;
}

void can_stop(struct can *can)
{
	if (can->timer)
		close_socket(can);
	daemon_free_event(can->timer);
	can->timer = NULL;
}
