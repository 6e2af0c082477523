// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "fdl.h"

#define SD1		0x10	/* no data */
#define SD2		0x68	/* data, with its length */
#define SD3		0xa2	/* eight bytes of data */
#define SD4		0xdc	/* the token */
#define ED		0x16

#define HEAD		3	/* DA, SA and FC */
#define LE_MAX		249
#define EXTENDED	0x80	/* in an address: a SAP opens the data */
#define SAP_MAX		63

/* Tsyn is 33 bits; this leaves a character's room for our own timing. */
#define SYNC_BITS	22

static uint8_t checksum(const uint8_t *bytes, size_t len)
{
	uint8_t sum = 0;

	while (len--)
		sum += *bytes++;
	return sum;
}

/* The telegram's length, or the least that it can be so far; 0 if this is none. */
static size_t expected(const uint8_t *bytes, size_t len)
{
	switch (bytes[0]) {
	case FDL_SHORT_ACK:
		return 1;
	case SD4:
		return 3;
	case SD1:
		return 6;
	case SD3:
		return 14;
	case SD2:
		if (len < 4)
			return 4;
		if (bytes[1] != bytes[2] || bytes[3] != SD2 || bytes[1] < HEAD || bytes[1] > LE_MAX)
			return 0;
		return bytes[1] + 6;
	default:
		return 0;
	}
}

static bool take_sap(struct fdl_telegram *telegram, uint8_t address, int *sap)
{
	*sap = FDL_NO_SAP;
	if (!(address & EXTENDED))
		return true;
	if (!telegram->len)
		return false;
	*sap = *telegram->data > SAP_MAX ? FDL_FOREIGN_SAP : *telegram->data;
	telegram->data++;
	telegram->len--;
	return true;
}

static bool decode(const uint8_t *bytes, size_t len, struct fdl_telegram *telegram)
{
	const uint8_t *body = bytes + (bytes[0] == SD2 ? 4 : 1);
	size_t body_len = bytes + len - 2 - body;

	if (bytes[len - 1] != ED || bytes[len - 2] != checksum(body, body_len))
		return false;
	*telegram = (struct fdl_telegram){
		.da = body[0] & ~EXTENDED, .sa = body[1] & ~EXTENDED, .fc = body[2],
		.data = body + HEAD, .len = body_len - HEAD,
	};
	return take_sap(telegram, body[0], &telegram->dsap) &&
	       take_sap(telegram, body[1], &telegram->ssap);
}

void fdl_fault(struct fdl_receiver *rx)
{
	rx->len = 0;
	rx->lost = true;
}

void fdl_idle(struct fdl_receiver *rx, uint64_t bits, unsigned int patience_bits)
{
	if (bits >= SYNC_BITS)
		rx->lost = false;
	if (bits >= patience_bits)
		rx->len = 0;
}

bool fdl_receive(struct fdl_receiver *rx, uint8_t byte, struct fdl_telegram *telegram)
{
	size_t len;

	if (rx->lost)
		return false;
	rx->bytes[rx->len++] = byte;
	len = expected(rx->bytes, rx->len);
	if (rx->len < len)
		return false;

	rx->len = 0;
	if (rx->bytes[0] == FDL_SHORT_ACK || rx->bytes[0] == SD4)
		return false;
	if (len && decode(rx->bytes, len, telegram))
		return true;
	fdl_fault(rx);
	return false;
}

size_t fdl_encode(const struct fdl_telegram *telegram, uint8_t bytes[FDL_TELEGRAM_MAX])
{
	bool dsap = telegram->dsap != FDL_NO_SAP, ssap = telegram->ssap != FDL_NO_SAP;
	size_t body_len = HEAD + dsap + ssap + telegram->len;
	uint8_t *at = bytes, *body;

	if (body_len == HEAD) {
		*at++ = SD1;
	} else {
		*at++ = SD2;
		*at++ = body_len;
		*at++ = body_len;
		*at++ = SD2;
	}
	body = at;
	*at++ = telegram->da | (dsap ? EXTENDED : 0);
	*at++ = telegram->sa | (ssap ? EXTENDED : 0);
	*at++ = telegram->fc;
	if (dsap)
		*at++ = telegram->dsap;
	if (ssap)
		*at++ = telegram->ssap;
	if (telegram->len)
		at = mempcpy(at, telegram->data, telegram->len);
	*at++ = checksum(body, body_len);
	*at++ = ED;
	return at - bytes;
}
