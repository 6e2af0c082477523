/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Processes that use a bus without pause, while a stress test pulls it from
 * under them. Each ends by abort() if it sees something that must never be.
 */
#ifndef SELFTESTS_KERNEL_CLIENT_H
#define SELFTESTS_KERNEL_CLIENT_H

#include <stdbool.h>

#define CLIENTS 5

/* Loads one of two lists that give the same bytes of the images to different slaves. */
int clients_load(bool second);

void client_start(unsigned int which);
/* Kills it, and returns whether it had found nothing wrong. */
bool client_kill(unsigned int which);
/* Whether each has had a success since the last call that returned true. */
bool clients_progressed(void);

#endif
