/* SPDX-License-Identifier: GPL-2.0 */
/* Modbus on a byte stream: with the MBAP header of Modbus TCP, or as RTU frames. No I/O. */
#ifndef COMMON_ADU_H
#define COMMON_ADU_H

#include <stddef.h>
#include <stdint.h>
#include <linux/modbus_rtu.h>

#define ADU_MBAP_SIZE	7
#define ADU_MAX		(ADU_MBAP_SIZE + MBRTU_PDU_MAX)

struct adu {
	const uint8_t *pdu;
	size_t len;		/* of the PDU: 1 to MBRTU_PDU_MAX */
	uint16_t transaction;	/* MBAP only */
	uint8_t unit;
};

/*
 * Parse the frame at the start of @data, into which @adu then points. Return its
 * size, 0 if more bytes are needed, or -EPROTO if the stream is out of step.
 * ADU_MAX bytes are always enough to decide.
 */
int adu_parse_mbap(const uint8_t *data, size_t size, struct adu *adu);
int adu_parse_rtu_request(const uint8_t *data, size_t size, struct adu *adu);

/* Return the size of the frame. */
size_t adu_build_mbap(const struct adu *adu, uint8_t frame[ADU_MAX]);
size_t adu_build_rtu(const struct adu *adu, uint8_t frame[ADU_MAX]);

static inline uint16_t adu_get16(const uint8_t *data)
{
	return data[0] << 8 | data[1];
}

static inline void adu_put16(uint8_t *data, uint16_t value)
{
	data[0] = value >> 8;
	data[1] = value;
}

#endif
