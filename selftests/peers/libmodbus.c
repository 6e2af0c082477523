// SPDX-License-Identifier: GPL-2.0
/*
 * Several slaves on one port. libmodbus frames, checks and answers their
 * requests, but it listens for one unit only and must be told which. So the
 * port is copied into a socket, where the next unit can be peeked at.
 */
#include <err.h>
#include <modbus.h>
#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "peer.h"
#include "vline.h"
#include "wait.h"

#define CHANGING_INPUTS 10

static int sockets[2];

static void *copy_port(void *arg)
{
	const struct line *line = arg;
	char bytes[256];

	for (;;) {
		ssize_t len = read(line->fd, bytes, sizeof(bytes));

		if (len <= 0)
			sleep_ms(10);	/* a pty whose other end is closed */
		else if (write(sockets[1], bytes, len) != len)
			err(1, "socket");
	}
}

/* The next byte, which stays in the socket; -1 if none comes in time. */
static int peek(int timeout_ms)
{
	uint8_t byte;

	if (poll(&(struct pollfd){ sockets[0], POLLIN, 0 }, 1, timeout_ms) != 1)
		return -1;
	return recv(sockets[0], &byte, 1, MSG_PEEK) == 1 ? byte : -1;
}

/* Another's frame ends by its CRC, so that a slow host cannot join it to the next. */
static void skip_frame(const struct line *line)
{
	int gap_ms = 1 + 3 * line->char_us / 2000;
	uint8_t frame[MODBUS_RTU_MAX_ADU_LENGTH];
	size_t len = 0;

	while (len < sizeof(frame)) {
		bool whole = len >= 4 && !vline_crc(frame, len);
		int next = peek(whole ? gap_ms : 20 * gap_ms);

		/* A frame that ends in zero has a valid CRC one byte sooner, too. */
		if (next < 0 || (whole && next) || read(sockets[0], frame + len++, 1) != 1)
			return;
	}
}

/* Input N climbs and falls by 100, once in 20 + 2 N seconds. */
static void change_inputs(struct unit *unit, unsigned int number)
{
	for (unsigned int i = 0; i < CHANGING_INPUTS; i++) {
		unsigned int phase = now_ns() / 1000000 / (100 + 10 * i) % 200;

		unit->registers[0][i] = vline_default(number, VLINE_INPUT, i) +
					(phase < 100 ? phase : 200 - phase);
	}
}

static void answer(modbus_t *modbus, const struct line *line, unsigned int number,
		   const uint8_t *request, int len)
{
	struct unit *unit = line->units[number];
	modbus_mapping_t mapping = {
		.nb_bits = unit->size,
		.nb_input_bits = unit->size,
		.nb_input_registers = unit->size,
		.nb_registers = unit->size,
		.tab_bits = unit->bits[0],
		.tab_input_bits = unit->bits[1],
		.tab_input_registers = unit->registers[0],
		.tab_registers = unit->registers[1],
	};

	if (line->changing)
		change_inputs(unit, number);
	unit->requests++;
	unit->writes += request[1] && strchr("\x05\x06\x0f\x10\x16\x17", request[1]);
	modbus_reply(modbus, request, len, &mapping);
}

static bool listens(const struct line *line, unsigned int number)
{
	return line->units[number] && !line->units[number]->stopped;
}

void serve_libmodbus(const struct line *line)
{
	modbus_t *modbus = modbus_new_rtu("unopened", 19200, 'E', 8, 1);
	uint8_t request[MODBUS_RTU_MAX_ADU_LENGTH];
	pthread_t copier;

	if (!modbus || socketpair(AF_UNIX, SOCK_STREAM, 0, sockets) ||
	    pthread_create(&copier, NULL, copy_port, (void *)line))
		err(1, "cannot start");
	/* libmodbus sleeps this long before it sends exception 1 or 3. */
	modbus_set_response_timeout(modbus, 0, 1);
	modbus_set_byte_timeout(modbus, 0, 50000 + 2 * line->char_us);

	for (;;) {
		int number = peek(-1), len;

		if (number < 0)
			continue;
		if (number && !listens(line, number)) {
			skip_frame(line);
			continue;
		}
		modbus_set_slave(modbus, number);
		modbus_set_socket(modbus, sockets[0]);
		len = modbus_receive(modbus, request);
		if (len <= 0)
			continue;
		sleep_us(line->delay_us);
		modbus_set_socket(modbus, line->fd);
		for (int i = 1; i < 256; i++)
			if ((!number || i == number) && listens(line, i))
				answer(modbus, line, i, request, len);
	}
}
