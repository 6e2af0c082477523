/* SPDX-License-Identifier: GPL-2.0 */
/* Every test of the kernel's version. The oldest that we build for is 6.1. */
#ifndef MBRTU_COMPAT_H
#define MBRTU_COMPAT_H

#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/leds.h>
#include <linux/mm.h>
#include <linux/version.h>
#include <linux/workqueue.h>
#include <net/genetlink.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "modbus_rtu needs Linux 6.1 or later"
#endif

/* Split from kernel.h, which no longer includes it in 7.2 */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 12, 0)
#include <linux/hex.h>
#endif

#ifdef NL_SET_ERR_MSG_FMT
#define mbrtu_extack_text(extack, text)	NL_SET_ERR_MSG_FMT(extack, "%s", text)
#else
/* An ack only points to its text, so that is kept until many more have been sent. */
static inline void mbrtu_extack_text(struct netlink_ext_ack *extack, const char *text)
{
	static char texts[64][80];
	static atomic_t next;
	char *kept = texts[atomic_inc_return(&next) & (ARRAY_SIZE(texts) - 1)];

	strscpy(kept, text, sizeof(texts[0]));
	if (extack)
		extack->_msg = kept;
}
#endif

/* Of the device in a class's dev_uevent() */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 2, 0)
#define mbrtu_uevent_const
#else
#define mbrtu_uevent_const	const
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
#define vm_flags_clear(vma, flags)	((vma)->vm_flags &= ~(flags))
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 5, 0) && defined(CONFIG_LEDS_TRIGGERS)
static inline void mbrtu_led_blink(struct led_trigger *trigger, unsigned long ms)
{
	led_trigger_blink_oneshot(trigger, &ms, &ms, 0);
}
#else
#define mbrtu_led_blink(trigger, ms)	led_trigger_blink_oneshot(trigger, ms, ms, 0)
#endif

/* The types in a line discipline's receive_buf2() */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 6, 0)
#define mbrtu_ldisc_count_t	int
#define mbrtu_ldisc_flag_t	char
#define genl_info_dump(cb)	genl_dumpit_info(cb)
#else
#define mbrtu_ldisc_count_t	size_t
#define mbrtu_ldisc_flag_t	u8
#endif

/* What a serdev driver's receive_buf() returns */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 8, 0)
#define mbrtu_serdev_count_t	int
#elif LINUX_VERSION_CODE < KERNEL_VERSION(6, 9, 0)
#define mbrtu_serdev_count_t	ssize_t
#else
#define mbrtu_serdev_count_t	size_t
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
static inline void mbrtu_hrtimer_setup(struct hrtimer *timer,
				       enum hrtimer_restart (*function)(struct hrtimer *),
				       clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}

#define hrtimer_setup		mbrtu_hrtimer_setup
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 14, 0)
#define kthread_run_worker	kthread_create_worker
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
#define system_dfl_wq		system_unbound_wq
#endif

#endif
