/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One-off requests, whatever carries them. Values are in the image's form:
 * registers big-endian, bits packed from the least significant.
 */
#ifndef RTU_REQUEST_H
#define RTU_REQUEST_H

#include <stddef.h>

#include <linux/modbus_rtu.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RTU_READ_REGISTERS_MAX	125
#define RTU_READ_BITS_MAX	2000
#define RTU_WRITE_REGISTERS_MAX	123
#define RTU_WRITE_BITS_MAX	1968

#define RTU_WRITE_MULTIPLE	(1 << 0)	/* function 15 or 16, even for one value */

/* Each of these three clears @request and fills in its unit, PDU and length. */
int rtu_request_init(struct mbrtu_request *request, unsigned int unit, const void *pdu,
		     size_t len);
int rtu_request_read(struct mbrtu_request *request, unsigned int unit, unsigned int table,
		     unsigned int address, unsigned int count);
int rtu_request_write(struct mbrtu_request *request, unsigned int unit, unsigned int table,
		      unsigned int address, unsigned int count, const void *data,
		      unsigned int flags);

/*
 * Judge a finished request: 0 if it worked. If not, the message starts with
 * @where, and the error is EREMOTEIO for an exception, ETIMEDOUT for no reply,
 * and EIO for the rest.
 */
int rtu_request_result(const struct mbrtu_request *request, const char *where);

#ifdef __cplusplus
}
#endif

#endif /* RTU_REQUEST_H */
