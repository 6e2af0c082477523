// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Making the kernel match a file. First every bus is examined, which changes
 * nothing. What only a driver can refuse, such as a rate, shows later: so the
 * riskiest steps go first, and a failure undoes those before it.
 */
#include <errno.h>
#include <stdlib.h>

#include "config.h"
#include "error.h"
#include "netlink.h"
#include "port.h"
#include "scan.h"
#include "settings.h"

#define CONFIG_BIT(name)	SETTING_BIT(MBRTU_A_CONFIG_##name)
#define SETTINGS_DRIVER		(CONFIG_BIT(BAUD) | CONFIG_BIT(DATA_BITS) | CONFIG_BIT(PARITY) | \
				 CONFIG_BIT(STOP_BITS) | CONFIG_BIT(DIRECTION) | \
				 CONFIG_BIT(GPIO) | CONFIG_BIT(GPIO_LINE))

enum risk { RISK_NEW_BUS, RISK_DRIVER, RISK_NONE };

struct step {
	const struct rtu_section *section;
	const char *bus;
	struct rtu_settings old, new;
	struct rtu_scan *old_scan;
	const struct rtu_scan *new_scan;	/* NULL if a bridge owns the list */
	bool exists, differs;
	bool opens;	/* the port is to be opened */
	bool waits;	/* for its port, or for the bus to exist; @why says why */
	bool detached, added, loaded, attached;
	struct saved_error why;
};

struct plan {
	struct rtu_session *session;
	unsigned int flags;
	struct step *steps;
	size_t count;
};

static int blame(const struct step *step, const char *key)
{
	int code = errno;

	if (code == EPERM)
		return -code;
	rtu_section_fail(step->section, key, "%s", rtu_error());
	return rtu_fail(code, "%s", rtu_error());
}

/* With a port, the file says it all: a key left out has its default. Without, it is kept. */
static void choose_settings(struct step *step)
{
	const struct rtu_settings *given = step->section->settings;
	uint64_t kept = SETTINGS_KERNEL & ~given->given;

	step->new = *given;
	if (settings_has(given, SETTING_PORT)) {
		uint64_t others = 0;

		if (config_owner(step->section->config, step->bus, SECTION_OWNS_OUTPUTS))
			others |= SETTINGS_WATCHDOG;
		if (given->value[MBRTU_A_CONFIG_DIRECTION] == MBRTU_DIRECTION_RS485)
			others |= SETTINGS_RS485;
		kept &= others;
	}
	if (step->exists)
		settings_merge(&step->new, &step->old, kept);
	step->new.given = (step->new.given | SETTINGS_KERNEL) & ~kept;
}

static int wait_or_fail(const struct plan *plan, struct step *step)
{
	/* A bus that is running does not give up its port for one that does not work. */
	if (!(plan->flags & RTU_APPLY_WAIT) || step->old.device || errno == EPERM)
		return blame(step, "port");
	error_save(&step->why);
	step->waits = true;
	step->opens = false;
	return 0;
}

static int examine(const struct plan *plan, struct step *step)
{
	int ret = session_settings(plan->session, step->bus, &step->old);

	if (ret && ret != -ENODEV)
		return ret;
	step->exists = !ret;
	choose_settings(step);
	step->opens = port_must_open(&step->old, &step->new);
	if (!config_owner(step->section->config, step->bus, SECTION_OWNS_LIST))
		step->new_scan = step->section->scan;
	if (!step->exists && !step->opens) {
		rtu_fail(ENODEV, "%s: there is no such bus; give it a port, or make it first", step->bus);
		return wait_or_fail(plan, step);
	}
	if (!step->exists)
		return 0;

	step->old_scan = session_scan(plan->session, step->bus);
	if (!step->old_scan)
		return -errno;
	step->differs = settings_differ(&step->old, &step->new) ||
			(step->new_scan && !scan_equal(step->old_scan, step->new_scan));
	if (step->differs && step->new_scan && !step->opens &&
	    rtu_session_load(plan->session, step->bus, step->new_scan, &step->new, RTU_LOAD_DRY_RUN))
		return blame(step, NULL);
	return 0;
}

static int examine_port(const struct plan *plan, struct step *step)
{
	if (!step->opens)
		return 0;
	for (const struct step *other = plan->steps; other < plan->steps + plan->count; other++) {
		if (other->opens && other->old.device && port_is(&step->new, other->old.device))
			return 0;
	}
	return port_check(plan->session, step->bus, &step->new) ? wait_or_fail(plan, step) : 0;
}

static int let_go(const struct plan *plan, struct step *step)
{
	if (!step->opens || !step->old.device)
		return 0;
	if (rtu_session_detach(plan->session, step->bus))
		return blame(step, "port");
	step->detached = true;
	return 0;
}

static int load(struct rtu_session *session, const char *bus, const struct rtu_scan *scan,
		const struct rtu_settings *settings)
{
	return scan ? rtu_session_load(session, bus, scan, settings, 0) :
		      session_command(session, MBRTU_CMD_BUS_SET, bus, settings, -1);
}

/* The port comes last, so that an old list never runs on a new line. */
static int carry_out(const struct plan *plan, struct step *step)
{
	if (!step->exists && !settings_has(&step->new, SETTING_PORT))
		return 0;
	if (!step->exists) {
		if (session_command(plan->session, MBRTU_CMD_BUS_NEW, step->bus, &step->new, -1))
			return blame(step, NULL);
		step->added = true;
	}
	if (step->added || step->differs) {
		if (load(plan->session, step->bus, step->new_scan, &step->new))
			return blame(step, NULL);
		step->loaded = true;
	}
	if (!step->opens)
		return 0;
	if (session_hand_over(plan->session, MBRTU_CMD_BUS_ATTACH, step->bus, &step->new))
		return wait_or_fail(plan, step);
	step->attached = true;
	return 0;
}

static void undo(const struct plan *plan)
{
	const struct step *step, *end = plan->steps + plan->count;

	for (step = plan->steps; step < end; step++) {
		if (step->added) {
			rtu_session_del(plan->session, step->bus);
			continue;
		}
		if (step->attached)
			rtu_session_detach(plan->session, step->bus);
		if (step->loaded)
			load(plan->session, step->bus, step->new_scan ? step->old_scan : NULL,
			     &step->old);
	}
	for (step = plan->steps; step < end; step++) {
		if (step->detached)
			session_hand_over(plan->session, MBRTU_CMD_BUS_ATTACH, step->bus, &step->old);
	}
}

static enum risk risk_of(const struct step *step)
{
	if (!step->exists)
		return RISK_NEW_BUS;
	return step->opens || (settings_differ(&step->old, &step->new) & SETTINGS_DRIVER) ?
	       RISK_DRIVER : RISK_NONE;
}

static int each(const struct plan *plan, int (*visit)(const struct plan *, struct step *))
{
	int ret = 0;

	for (size_t i = 0; !ret && i < plan->count; i++)
		ret = visit(plan, &plan->steps[i]);
	return ret;
}

static int run(const struct plan *plan)
{
	int ret = each(plan, examine) ?: each(plan, examine_port) ?: each(plan, let_go);
	struct saved_error error;

	for (enum risk risk = RISK_NEW_BUS; risk <= RISK_NONE; risk++) {
		for (size_t i = 0; !ret && i < plan->count; i++) {
			if (risk_of(&plan->steps[i]) == risk)
				ret = carry_out(plan, &plan->steps[i]);
		}
	}
	if (!ret)
		return 0;
	error_save(&error);
	undo(plan);
	return error_restore(&error);
}

static enum rtu_applied outcome(const struct step *step)
{
	if (step->waits) {
		error_restore(&step->why);
		return RTU_APPLIED_WAITING;
	}
	if (step->added)
		return RTU_APPLIED_ADDED;
	return step->loaded || step->attached ? RTU_APPLIED_CHANGED : RTU_APPLIED_UNCHANGED;
}

int rtu_config_apply(struct rtu_config *config, struct rtu_session *session, unsigned int flags,
		     void (*report)(void *arg, const char *bus, enum rtu_applied what), void *arg)
{
	struct rtu_section *bus = rtu_config_section(config, "bus", NULL);
	struct plan plan = { .session = session, .flags = flags };
	int ret = rtu_config_check(config);

	if (ret)
		return ret;
	if (flags & ~RTU_APPLY_WAIT)
		return rtu_fail(EINVAL, "this librtu does not know the flags %#x", flags);
	plan.steps = calloc(MBRTU_BUSES_MAX, sizeof(*plan.steps));
	if (!plan.steps)
		return rtu_fail(ENOMEM, "%m");
	for (; bus; bus = bus->next)
		plan.steps[plan.count++] = (struct step){ .section = bus, .bus = bus->name };
	ret = run(&plan);
	for (size_t i = 0; i < plan.count; i++) {
		if (!ret && report)
			report(arg, plan.steps[i].bus, outcome(&plan.steps[i]));
		rtu_scan_free(plan.steps[i].old_scan);
	}
	free(plan.steps);
	return ret;
}
