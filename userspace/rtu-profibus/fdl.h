/* SPDX-License-Identifier: GPL-2.0 */
/* PROFIBUS telegrams (FDL): from characters to fields and back. No I/O. */
#ifndef PROFIBUS_FDL_H
#define PROFIBUS_FDL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FDL_TELEGRAM_MAX	255
#define FDL_CHAR_BITS		11
#define FDL_BROADCAST		127
#define FDL_SHORT_ACK		0xe5

#define FDL_NO_SAP		-1
#define FDL_FOREIGN_SAP		64	/* an address extension that DP does not use */

/* The frame control byte. */
#define FDL_FC_REQUEST		0x40
#define FDL_FC_FCB		0x20
#define FDL_FC_FCV		0x10
#define FDL_FC_FUNCTION		0x0f

enum fdl_request {
	FDL_SDA_LOW = 3,
	FDL_SDN_LOW = 4,
	FDL_SDA_HIGH = 5,
	FDL_SDN_HIGH = 6,
	FDL_STATUS = 9,
	FDL_SRD_LOW = 12,
	FDL_SRD_HIGH = 13,
	FDL_IDENT = 14,
	FDL_LSAP_STATUS = 15,
};

enum fdl_response {
	FDL_OK = 0,
	FDL_RS = 3,	/* the service is not active */
	FDL_DL = 8,	/* data */
	FDL_DH = 10,	/* data, and there is new diagnosis */
};

struct fdl_telegram {
	uint8_t da, sa, fc;
	int dsap, ssap;
	const uint8_t *data;
	size_t len;
};

struct fdl_receiver {
	uint8_t bytes[FDL_TELEGRAM_MAX];
	size_t len;
	/*
	 * After a fault nothing counts until the line has been idle: data may
	 * hold what looks like a whole telegram.
	 */
	bool lost;
};

/*
 * Take one character. Returns true if it ends a sound telegram other than a
 * token or a short acknowledgement. Its data lasts until the next call.
 */
bool fdl_receive(struct fdl_receiver *rx, uint8_t byte, struct fdl_telegram *telegram);

/* A character had a parity or framing error. */
void fdl_fault(struct fdl_receiver *rx);

/*
 * The line seemed idle for @bits before the next character. Ports deliver late
 * and in batches, so only @patience_bits or more cut a telegram short.
 */
void fdl_idle(struct fdl_receiver *rx, uint64_t bits, unsigned int patience_bits);

/* Returns the length. Data and SAPs must not exceed 246 bytes. */
size_t fdl_encode(const struct fdl_telegram *telegram, uint8_t bytes[FDL_TELEGRAM_MAX]);

#endif
