/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_PDU_H
#define MBRTU_PDU_H

#include <linux/modbus_rtu.h>
#include <linux/types.h>

enum {
	MBRTU_FC_READ_COILS = 1,
	MBRTU_FC_READ_DISCRETE = 2,
	MBRTU_FC_READ_HOLDING = 3,
	MBRTU_FC_READ_INPUT = 4,
	MBRTU_FC_WRITE_COIL = 5,
	MBRTU_FC_WRITE_REGISTER = 6,
	MBRTU_FC_EXCEPTION_STATUS = 7,
	MBRTU_FC_DIAGNOSTICS = 8,
	MBRTU_FC_EVENT_COUNTER = 11,
	MBRTU_FC_EVENT_LOG = 12,
	MBRTU_FC_WRITE_COILS = 15,
	MBRTU_FC_WRITE_REGISTERS = 16,
	MBRTU_FC_SERVER_ID = 17,
	MBRTU_FC_READ_FILE = 20,
	MBRTU_FC_WRITE_FILE = 21,
	MBRTU_FC_MASK_WRITE = 22,
	MBRTU_FC_READ_WRITE = 23,
	MBRTU_FC_READ_FIFO = 24,
	MBRTU_FC_ENCAPSULATED = 43,
	MBRTU_FC_EXCEPTION = 0x80,	/* a flag on the others */
};

/* Sub-functions of MBRTU_FC_DIAGNOSTICS */
enum {
	MBRTU_DIAG_ECHO = 0x00,
	MBRTU_DIAG_RESTART = 0x01,
	MBRTU_DIAG_REGISTER = 0x02,
	MBRTU_DIAG_LISTEN_ONLY = 0x04,
	MBRTU_DIAG_CLEAR = 0x0a,
	MBRTU_DIAG_BUS_MESSAGES = 0x0b,
	MBRTU_DIAG_BUS_ERRORS = 0x0c,
	MBRTU_DIAG_EXCEPTIONS = 0x0d,
	MBRTU_DIAG_MESSAGES = 0x0e,
	MBRTU_DIAG_UNANSWERED = 0x0f,
	MBRTU_DIAG_NAKS = 0x10,
	MBRTU_DIAG_BUSY = 0x11,
	MBRTU_DIAG_OVERRUNS = 0x12,
	MBRTU_DIAG_CLEAR_OVERRUNS = 0x14,
};

enum {
	MBRTU_EX_FUNCTION = 1,
	MBRTU_EX_ADDRESS = 2,
	MBRTU_EX_VALUE = 3,
	MBRTU_EX_FAILURE = 4,
	MBRTU_EX_ACKNOWLEDGE = 5,
	MBRTU_EX_BUSY = 6,
	MBRTU_EX_NAK = 7,
};

#define MBRTU_ADDRESSES		0x10000

/* What the length functions return in place of a length */
enum {
	MBRTU_LEN_MORE = 0,		/* too few bytes to tell */
	MBRTU_LEN_NEVER = -1,		/* no such PDU starts like this */
	MBRTU_LEN_UNKNOWN = -2,		/* only silence will tell */
};

static inline bool mbrtu_table_is_bits(u8 table)
{
	return table == MBRTU_TABLE_COIL || table == MBRTU_TABLE_DISCRETE;
}

static inline bool mbrtu_table_is_writable(u8 table)
{
	return table == MBRTU_TABLE_COIL || table == MBRTU_TABLE_HOLDING;
}

static inline unsigned int mbrtu_table_bits(u8 table, unsigned int count)
{
	return mbrtu_table_is_bits(table) ? count : count * 16;
}

static inline unsigned int mbrtu_table_bytes(u8 table, unsigned int count)
{
	return (mbrtu_table_bits(table, count) + 7) / 8;
}

/* PDUs are big-endian, and rarely aligned. */
static inline u16 mbrtu_get16(const u8 *p)
{
	return p[0] << 8 | p[1];
}

static inline void mbrtu_put16(u8 *p, u16 value)
{
	p[0] = value >> 8;
	p[1] = value;
}

u8 mbrtu_pdu_table(u8 code);
unsigned int mbrtu_pdu_max_count(u8 table, bool write);

int mbrtu_pdu_request_len(const u8 *pdu, unsigned int have);
int mbrtu_pdu_reply_len(const u8 *pdu, unsigned int have);
int mbrtu_pdu_answer_len(const u8 *request, unsigned int request_len, const u8 *pdu,
			 unsigned int have);
bool mbrtu_pdu_answers(const u8 *request, unsigned int request_len, const u8 *pdu);

u8 mbrtu_pdu_check(const u8 *pdu, unsigned int len);
bool mbrtu_pdu_is_read(const u8 *pdu, unsigned int len);

unsigned int mbrtu_pdu_read(u8 *pdu, u8 table, u16 address, u16 count);
unsigned int mbrtu_pdu_write(u8 *pdu, u8 table, u16 address, u16 count, const u8 *data,
			     bool multiple);

#endif
