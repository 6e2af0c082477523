/* SPDX-License-Identifier: GPL-2.0 */
/* What differs between the kernels that the test modules are built for. */
#ifndef VLINE_COMPAT_H
#define VLINE_COMPAT_H

#include <linux/hrtimer.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define hrtimer_setup(timer, callback, clock, mode) do {	\
	struct hrtimer *t_ = (timer);				\
								\
	hrtimer_init(t_, clock, mode);				\
	t_->function = (callback);				\
} while (0)
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 6, 0)
#define tty_write_result int
#define tty_write_count int
#else
#define tty_write_result ssize_t
#define tty_write_count size_t
#endif

#endif
