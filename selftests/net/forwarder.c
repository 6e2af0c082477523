// SPDX-License-Identifier: GPL-2.0
/*
 * The benchmark's baseline: a plain gateway on libmodbus. It takes one request
 * at a time, and sleeps for t3.5 before each, as the specification demands.
 */
#include <err.h>
#include <stdlib.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <unistd.h>

#include <modbus.h>

#include "adu.h"
#include "wait.h"

#define CRC_SIZE	2
#define UNIT_OFFSET	(ADU_MBAP_SIZE - 1)

static bool forward(modbus_t *tcp, modbus_t *rtu, int fd, uint64_t t35_ns)
{
	uint8_t frame[MODBUS_TCP_MAX_ADU_LENGTH + CRC_SIZE];
	static uint64_t silent_ns;
	uint64_t now;
	int len;

	modbus_set_socket(tcp, fd);
	len = modbus_receive(tcp, frame);
	if (len <= 0)
		return false;

	now = now_ns();
	if (now < silent_ns + t35_ns)
		sleep_us((silent_ns + t35_ns - now) / 1000 + 1);
	modbus_set_slave(rtu, frame[UNIT_OFFSET]);
	modbus_send_raw_request(rtu, frame + UNIT_OFFSET, len - UNIT_OFFSET);
	len = modbus_receive_confirmation(rtu, frame + UNIT_OFFSET) - CRC_SIZE;
	silent_ns = now_ns();
	if (len <= 0)
		return false;
	adu_put16(frame + 4, len);
	return send(fd, frame, UNIT_OFFSET + len, MSG_NOSIGNAL) > 0;
}

int main(int argc, char **argv)
{
	modbus_t *tcp, *rtu;
	fd_set all, ready;
	int server, last, baud;

	if (argc != 4)
		errx(2, "usage: tcp-forwarder TTY BAUD PORT");
	baud = atoi(argv[2]);
	rtu = modbus_new_rtu(argv[1], baud, 'E', 8, 1);
	tcp = modbus_new_tcp("127.0.0.1", atoi(argv[3]));
	server = modbus_tcp_listen(tcp, SOMAXCONN);
	if (server < 0 || modbus_connect(rtu))
		err(1, "cannot start");

	FD_ZERO(&all);
	FD_SET(server, &all);
	for (last = server; ready = all, select(last + 1, &ready, NULL, NULL, NULL) > 0;) {
		for (int fd = 0; fd <= last; fd++) {
			if (fd == server || !FD_ISSET(fd, &ready) ||
			    forward(tcp, rtu, fd, baud > 19200 ? 1750000 : 38500000000 / baud))
				continue;
			close(fd);
			FD_CLR(fd, &all);
		}
		if (FD_ISSET(server, &ready)) {
			int fd = accept(server, NULL, NULL);

			FD_SET(fd, &all);
			last = fd > last ? fd : last;
		}
	}
	err(1, "select");
}
