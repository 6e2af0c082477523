// SPDX-License-Identifier: GPL-2.0
/* The entry points of the protocol core that concern a bus as a whole. */

#include "core.h"
#include "scan.h"
#include "unit.h"

static void (*const roles[])(struct mbrtu_core *core) = {
	[MBRTU_ROLE_MASTER] = mbrtu_master_run,
	[MBRTU_ROLE_SLAVE] = mbrtu_slave_run,
	[MBRTU_ROLE_MONITOR] = mbrtu_monitor_run,
};

/* @core is zeroed, and @empty a list with no entries. There is no port yet. */
void mbrtu_core_init(struct mbrtu_core *core, const struct mbrtu_core_ops *ops,
		     const struct mbrtu_config *cfg, struct mbrtu_list *empty)
{
	core->ops = ops;
	core->cfg = *cfg;
	core->list = empty;
	core->status = MBRTU_CONTROLS;
	INIT_LIST_HEAD(&core->requests.queues);
	mbrtu_image_number(&empty->image, 1);
	mbrtu_line_configure(core);
}

/* Does all that is due, and returns when more will be, or KTIME_MAX. */
ktime_t mbrtu_core_run(struct mbrtu_core *core)
{
	core->wake = KTIME_MAX;
	core->rx.awaited = 0;
	if (!core->frozen) {
		mbrtu_watchdog_run(core);
		if (core->status & MBRTU_STATUS_PORT) {
			mbrtu_line_run(core);
			roles[core->cfg.role](core);
		}
	}
	mbrtu_image_close(core);
	return core->wake;
}

void mbrtu_core_set_status(struct mbrtu_core *core, u32 status, bool on)
{
	u32 was = core->status;

	core->status = on ? was | status : was & ~status;
	if (core->status != was)
		core->events |= MBRTU_EVENT_STATUS;
}

/* The enum mbrtu_result for which no unit can be reached, or 0 */
u8 mbrtu_core_outage(const struct mbrtu_core *core)
{
	if (!(core->status & MBRTU_STATUS_PORT))
		return MBRTU_RESULT_NO_PORT;
	return core->status & MBRTU_STATUS_LINE_BUSY ? MBRTU_RESULT_LINE_BUSY : 0;
}

/* Whether nothing is under way. It stays so while the core is held. */
bool mbrtu_core_quiet(const struct mbrtu_core *core)
{
	return core->master.state == MBRTU_MASTER_IDLE && core->line.state == MBRTU_LINE_IDLE;
}

/* What was heard says nothing about what comes next, and a frame may be under way. */
static void listen_anew(struct mbrtu_core *core)
{
	mbrtu_rx_discard(core);
	core->rx.last = core->now;
	core->rx.run_start = core->now;
	core->listener.request.len = 0;
	core->listener.echo_due = false;
	core->monitor.waiting = false;
	mbrtu_slave_forget(core);
	mbrtu_core_set_status(core, MBRTU_STATUS_LINE_BUSY, false);
}

void mbrtu_core_attach(struct mbrtu_core *core, bool prompt_port)
{
	core->prompt_port = prompt_port;
	mbrtu_line_reset(core);
	listen_anew(core);
	mbrtu_core_set_status(core, MBRTU_STATUS_PORT, true);
	mbrtu_units_recover(core);
}

void mbrtu_core_detach(struct mbrtu_core *core)
{
	mbrtu_core_set_status(core, MBRTU_STATUS_PORT, false);
	mbrtu_master_abort(core, MBRTU_RESULT_NO_PORT);
	mbrtu_line_reset(core);
	listen_anew(core);
	mbrtu_units_lose(core);
	mbrtu_requests_fail(core, MBRTU_RESULT_NO_PORT);
}

/* The core must be quiet. A new role needs a swap to a list that suits it. */
void mbrtu_core_configure(struct mbrtu_core *core, const struct mbrtu_config *cfg)
{
	bool new_line = !mbrtu_config_same_format(&core->cfg, cfg) || cfg->mode != core->cfg.mode;
	bool new_echo = !mbrtu_config_same_direction(&core->cfg, cfg) ||
			cfg->echo != core->cfg.echo;
	bool new_role = cfg->role != core->cfg.role;

	if (cfg->watchdog_ms != core->cfg.watchdog_ms)
		core->watchdog.fed = core->now;
	if (new_line || new_role)
		listen_anew(core);
	if (new_role) {
		mbrtu_requests_fail(core, MBRTU_RESULT_CANCELLED);
		core->slave.server = NULL;
		core->watchdog.armed = false;
		mbrtu_core_set_status(core, MBRTU_STATUS_WATCHDOG, false);
	}

	core->cfg = *cfg;
	mbrtu_line_configure(core);
	if (new_echo)
		mbrtu_line_reset(core);
	if (new_line && !new_role && !mbrtu_core_outage(core))
		mbrtu_units_recover(core);
}

/* @controls are the MBRTU_CONTROLS that are to be on, @actions MBRTU_ACTION_*. */
void mbrtu_core_control(struct mbrtu_core *core, u32 controls, u32 actions)
{
	if (controls != (core->status & MBRTU_CONTROLS)) {
		mbrtu_core_set_status(core, controls, true);
		mbrtu_core_set_status(core, MBRTU_CONTROLS & ~controls, false);
		mbrtu_units_review(core);
	}

	if (actions & MBRTU_ACTION_SKIP)
		mbrtu_master_abort(core, MBRTU_RESULT_CANCELLED);
	if (actions & MBRTU_ACTION_RESTART) {
		mbrtu_master_end_unlimited_wait(core);
		mbrtu_scan_restart(core);
	}
	if (actions & (MBRTU_ACTION_CLEAR_ERRORS | MBRTU_ACTION_CLEAR_COUNTERS))
		mbrtu_stats_clear(core, actions & MBRTU_ACTION_CLEAR_ERRORS,
				  actions & MBRTU_ACTION_CLEAR_COUNTERS);
}
