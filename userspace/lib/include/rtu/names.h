/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Words for the kernel's enumerations. None of these returns NULL: a value from
 * a newer kernel is "unknown". A _name is a stable token for JSON and topics; a
 * _text is for people and may be reworded.
 */
#ifndef RTU_NAMES_H
#define RTU_NAMES_H

#ifdef __cplusplus
extern "C" {
#endif

const char *rtu_table_name(unsigned int table);		/* "holding" */
const char *rtu_result_name(unsigned int result);	/* "crc-swapped" */
const char *rtu_result_text(unsigned int result);	/* the cause and the next step */
const char *rtu_exception_text(unsigned int code);	/* "illegal data address" */
const char *rtu_function_text(unsigned int code);	/* "read holding registers" */
const char *rtu_slave_state_name(unsigned int state);	/* "online" */
const char *rtu_identity_name(unsigned int identity);	/* "wrong" */
const char *rtu_entry_state_name(unsigned int state);	/* "stale" */
const char *rtu_entry_kind_name(unsigned int kind);	/* "read", "on-change" */

/*
 * The counter MBRTU_A_STATS_@stat, such as "crc_errors". The exception to the
 * rule: NULL for what is not a counter, so a loop up to MBRTU_A_STATS_MAX
 * lists them.
 */
const char *rtu_counter_name(unsigned int stat);
const char *rtu_counter_text(unsigned int stat);

#ifdef __cplusplus
}
#endif

#endif /* RTU_NAMES_H */
