// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps instruction-counted time from leaping while the guest waits for a file.
 *
 * With "-icount sleep=off", an idle guest's clock jumps to its next timer. A
 * guest that waits for the host's 9p server is idle, so merely starting a
 * program could use up any deadline. While a request is outstanding, a short
 * timer makes the clock advance in steps no faster than the host's.
 */
#include <linux/hrtimer.h>
#include <linux/module.h>
#include <linux/tracepoint.h>

#include "../vline/compat.h"

#define STEP_NS (10 * NSEC_PER_USEC)
/* A request that a signal interrupted may never be seen to end. */
#define MAX_STEPS 20000

static struct hrtimer timer;
static atomic_t outstanding, steps;

static enum hrtimer_restart step(struct hrtimer *t)
{
	if (atomic_inc_return(&steps) > MAX_STEPS)
		atomic_set(&outstanding, 0);
	if (!atomic_read(&outstanding))
		return HRTIMER_NORESTART;
	hrtimer_forward_now(t, STEP_NS);
	return HRTIMER_RESTART;
}

static void on_request(void *data, void *client, s8 type, int tag)
{
	atomic_set(&steps, 0);
	if (atomic_inc_return(&outstanding) == 1)
		hrtimer_start(&timer, STEP_NS, HRTIMER_MODE_REL_HARD);
}

static void on_reply(void *data, void *client, s8 type, int tag, int err)
{
	atomic_dec_if_positive(&outstanding);
}

static void attach(struct tracepoint *point, void *unused)
{
	if (!strcmp(point->name, "9p_client_req"))
		tracepoint_probe_register(point, on_request, NULL);
	else if (!strcmp(point->name, "9p_client_res"))
		tracepoint_probe_register(point, on_reply, NULL);
}

/* 9pnet does not export its tracepoints, but this is called for loaded modules too. */
static int on_module(struct notifier_block *block, unsigned long state, void *data)
{
	struct module *mod = ((struct tp_module *)data)->mod;
	unsigned int i;

	for (i = 0; state == MODULE_STATE_COMING && i < mod->num_tracepoints; i++)
		attach(tracepoint_ptr_deref(&mod->tracepoints_ptrs[i]), NULL);
	return NOTIFY_OK;
}

static struct notifier_block notifier = { .notifier_call = on_module };

static int __init pace_init(void)
{
	hrtimer_setup(&timer, step, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	for_each_kernel_tracepoint(attach, NULL);
	return register_tracepoint_module_notifier(&notifier);
}
module_init(pace_init);

MODULE_DESCRIPTION("Hold instruction-counted time back during 9p requests");
MODULE_LICENSE("GPL");
