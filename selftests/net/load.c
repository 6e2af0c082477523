// SPDX-License-Identifier: GPL-2.0
/*
 * The benchmark's load: libmodbus clients that each read 10 registers from
 * units 1 to 8 in turn, and check them. Prints the reads a second.
 */
#include <err.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include <modbus.h>

#include "abi.h"
#include "wait.h"

#define UNITS		8
#define REGISTERS	10
#define CLIENTS_MAX	256

static pthread_barrier_t connected;
static int port, reads;

static void *client(void *first_unit)
{
	modbus_t *tcp = modbus_new_tcp("127.0.0.1", port);
	uint16_t values[REGISTERS];

	modbus_set_response_timeout(tcp, 60, 0);
	if (modbus_connect(tcp))
		err(1, "cannot connect");
	pthread_barrier_wait(&connected);
	for (int i = 0; i < reads; i++) {
		int unit = 1 + ((long)first_unit + i) % UNITS;

		modbus_set_slave(tcp, unit);
		if (modbus_read_registers(tcp, 0, REGISTERS, values) != REGISTERS)
			errx(1, "unit %d: %s", unit, modbus_strerror(errno));
		for (int n = 0; n < REGISTERS; n++) {
			if (values[n] != vline_default(unit, VLINE_HOLDING, n))
				errx(1, "unit %d: register %d is %u", unit, n, values[n]);
		}
	}
	return NULL;
}

int main(int argc, char **argv)
{
	int clients = argc == 4 ? atoi(argv[2]) : 0;
	pthread_t threads[CLIENTS_MAX];
	uint64_t start_ns;

	if (clients < 1 || clients > CLIENTS_MAX)
		errx(2, "usage: tcp-load PORT CLIENTS READS");
	port = atoi(argv[1]);
	reads = atoi(argv[3]) / clients;

	pthread_barrier_init(&connected, NULL, clients + 1);
	for (long i = 0; i < clients; i++) {
		if (pthread_create(&threads[i], NULL, client, (void *)i))
			errx(1, "cannot start a thread");
	}
	pthread_barrier_wait(&connected);
	start_ns = now_ns();
	for (int i = 0; i < clients; i++)
		pthread_join(threads[i], NULL);
	printf("%.2f\n", 1e9 * reads * clients / (now_ns() - start_ns));
	return 0;
}
