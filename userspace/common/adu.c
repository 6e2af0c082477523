// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdbool.h>
#include <string.h>

#include "adu.h"

#define RTU_OVERHEAD	3	/* unit and CRC */

/*
 * A stream has no silences, so a request's function must tell where it ends:
 * after @fixed bytes of PDU, the last of which may count those that follow.
 */
static const struct {
	uint8_t fixed;
	bool counted;
} requests[256] = {
	[1 ... 6] = { 5, false },
	[7] = { 1, false },
	[11 ... 12] = { 1, false },
	[15 ... 16] = { 6, true },
	[17] = { 1, false },
	[20 ... 21] = { 2, true },
	[22] = { 7, false },
	[23] = { 10, true },
	[24] = { 3, false },
};

static uint16_t crc16_step(uint16_t crc, uint8_t byte)
{
	crc ^= byte;
	for (int bit = 0; bit < 8; bit++)
		crc = crc >> 1 ^ (crc & 1 ? 0xa001 : 0);
	return crc;
}

/* Over a whole frame, its CRC included, this gives 0. */
static uint16_t crc16(const uint8_t *data, size_t size)
{
	uint16_t crc = 0xffff;

	while (size--)
		crc = crc16_step(crc, *data++);
	return crc;
}

int adu_parse_mbap(const uint8_t *data, size_t size, struct adu *adu)
{
	size_t follow;

	if (size < ADU_MBAP_SIZE - 1)
		return 0;
	follow = adu_get16(data + 4);
	if (adu_get16(data + 2) || follow < 2 || follow > 1 + MBRTU_PDU_MAX)
		return -EPROTO;
	if (size < ADU_MBAP_SIZE - 1 + follow)
		return 0;

	*adu = (struct adu){
		.transaction = adu_get16(data),
		.unit = data[6],
		.pdu = data + ADU_MBAP_SIZE,
		.len = follow - 1,
	};
	return ADU_MBAP_SIZE + adu->len;
}

/*
 * For other functions only the CRC tells. A match takes in the zeros after it: one
 * frame in 256 ends in a zero, and is then valid without it as well.
 */
static int size_by_crc(const uint8_t *data, size_t size)
{
	uint16_t crc = 0xffff;
	int found = 0;

	for (size_t n = 1; n <= size && n <= MBRTU_ADU_MAX; n++) {
		bool ended = found && crc == 0;

		crc = crc16_step(crc, data[n - 1]);
		if (ended && crc)
			break;
		if (!crc && n > RTU_OVERHEAD)
			found = n;
	}
	return found || size < MBRTU_ADU_MAX ? found : -EPROTO;
}

static int size_by_function(const uint8_t *data, size_t size)
{
	size_t len = requests[data[1]].fixed;

	if (size <= len)
		return 0;
	if (requests[data[1]].counted)
		len += data[len];
	if (len > MBRTU_PDU_MAX)
		return -EPROTO;
	if (size < len + RTU_OVERHEAD)
		return 0;
	return crc16(data, len + RTU_OVERHEAD) ? -EPROTO : (int)len + RTU_OVERHEAD;
}

int adu_parse_rtu_request(const uint8_t *data, size_t size, struct adu *adu)
{
	int found;

	if (size <= RTU_OVERHEAD)
		return 0;
	found = requests[data[1]].fixed ? size_by_function(data, size) : size_by_crc(data, size);
	if (found > 0)
		*adu = (struct adu){ .unit = data[0], .pdu = data + 1, .len = found - RTU_OVERHEAD };
	return found;
}

size_t adu_build_mbap(const struct adu *adu, uint8_t frame[ADU_MAX])
{
	adu_put16(frame, adu->transaction);
	adu_put16(frame + 2, 0);
	adu_put16(frame + 4, 1 + adu->len);
	frame[6] = adu->unit;
	memcpy(frame + ADU_MBAP_SIZE, adu->pdu, adu->len);
	return ADU_MBAP_SIZE + adu->len;
}

size_t adu_build_rtu(const struct adu *adu, uint8_t frame[ADU_MAX])
{
	uint16_t crc;

	frame[0] = adu->unit;
	memcpy(frame + 1, adu->pdu, adu->len);
	crc = crc16(frame, 1 + adu->len);
	frame[1 + adu->len] = crc;
	frame[2 + adu->len] = crc >> 8;
	return adu->len + RTU_OVERHEAD;
}
