/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Errors. Throughout librtu, a function that fails returns a negative errno
 * value or NULL, sets errno, and leaves a message for rtu_error().
 *
 * An object may be used by one thread at a time. Whatever frees or closes an
 * object accepts NULL.
 */
#ifndef RTU_ERROR_H
#define RTU_ERROR_H

#ifdef __cplusplus
extern "C" {
#endif

/*
 * The calling thread's last failure: the thing, the cause and the next step, on
 * one line without a newline. Valid until the thread's next call into librtu.
 */
const char *rtu_error(void);

/*
 * Set the message and errno, and return -@code. The arguments may include
 * rtu_error(), to put context around it. "%m" prints @code.
 */
int rtu_fail(int code, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The release of the library in use, such as "1.2.0". */
const char *rtu_version(void);

#ifdef __cplusplus
}
#endif

#endif /* RTU_ERROR_H */
