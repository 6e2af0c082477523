// SPDX-License-Identifier: GPL-2.0
/*
 * Asking unit after unit for one register. A sweep tries the units that devices
 * come with in every setting first, then the others, and stays with the first
 * setting in which anything answers.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "discover.h"

#define BAR_WIDTH	24
#define SLOW_TIMEOUT_US	2000000
#define REQUEST_BITS	(11 * (8 + 4))	/* with the silence before it */

enum round { LIKELY = 1, OTHERS = 2 };

static bool in_round(const struct discovery *d, unsigned int unit, unsigned int rounds)
{
	return d->wanted[unit] && (rounds & (unit <= 10 || unit == 247 ? LIKELY : OTHERS));
}

static double probe_us(const struct discovery *d, const struct line_setting *setting)
{
	return d->timeout_us + REQUEST_BITS * 1e6 / strtod(setting->baud, NULL);
}

static double pass_us(const struct discovery *d, const struct line_setting *setting,
		      unsigned int rounds)
{
	double us = 0;

	for (unsigned int unit = 1; unit < MBRTU_UNITS; unit++)
		us += in_round(d, unit, rounds) ? probe_us(d, setting) : 0;
	return us;
}

static unsigned int count_found(const struct discovery *d)
{
	unsigned int count = 0;

	for (unsigned int unit = 1; unit < MBRTU_UNITS; unit++)
		count += d->found[unit] >= FINDING_REFUSES;
	return count;
}

static void show_progress(const struct discovery *d, unsigned int unit)
{
	int filled = BAR_WIDTH * d->done_us / d->total_us;
	char left[RTU_TIME_SIZE];

	if (isatty(STDERR_FILENO))
		fprintf(stderr, "\r[%-*.*s] %s %s, unit %u, %u found, %s left\033[K", BAR_WIDTH, filled,
			"########################", d->current->baud, d->current->format, unit,
			count_found(d), format_duration(MAX(d->total_us - d->done_us, 0), left));
}

static int probe(struct discovery *d, unsigned int unit, uint32_t timeout_us, int retries)
{
	struct mbrtu_request request;
	int ret = rtu_request_read(&request, unit, d->address.table, d->address.address, 1);

	request.timeout_us = timeout_us;
	request.flags = MBRTU_REQUEST_RETRIES;
	request.retries = retries;
	ret = ret ?: rtu_bus_transact(d->target->bus, &request);
	if (ret)
		return ret;
	if (!request.tries || request.result >= MBRTU_RESULT_LINE_BUSY)
		return rtu_request_result(&request, d->bus);
	if (request.result <= MBRTU_RESULT_EXCEPTION)
		d->found[unit] = request.result ? FINDING_REFUSES : FINDING_ANSWERS;
	else
		d->found[unit] = request.result == MBRTU_RESULT_TIMEOUT ? FINDING_NONE : FINDING_GARBLED;
	d->reply_us[unit] = request.reply_us;
	return 0;
}

/* A slow unit answers while a later one is asked. */
static void note_late(struct discovery *d, bool late[MBRTU_UNITS])
{
	struct mbrtu_frame frame;

	while (!rtu_bus_frame(d->target->bus, &frame)) {
		if (frame.kind == MBRTU_FRAME_REPLY && (frame.flags & MBRTU_FRAME_F_STRAY))
			late[frame.data[0]] = true;
	}
}

static int look_again(struct discovery *d, bool late[MBRTU_UNITS], unsigned int rounds)
{
	int ret = 0;

	/* The last units have had nobody after them. */
	interrupt_wait(-1, rtu_now_ns() + (d->sweep ? 1 : 5) * 1000ULL * d->timeout_us);
	note_late(d, late);
	for (unsigned int unit = 1; unit < MBRTU_UNITS && !ret && !interrupted(); unit++) {
		if (!in_round(d, unit, rounds) || d->found[unit] >= FINDING_REFUSES)
			continue;
		if (late[unit])
			ret = probe(d, unit, MAX(d->timeout_us, SLOW_TIMEOUT_US), 0);
		else if (d->found[unit] == FINDING_GARBLED)
			ret = probe(d, unit, d->timeout_us, 2);
	}
	return ret;
}

static int pass(struct discovery *d, unsigned int rounds)
{
	bool late[MBRTU_UNITS] = { false };
	int ret = 0;

	for (unsigned int unit = 1; unit < MBRTU_UNITS && !ret && !interrupted(); unit++) {
		if (!in_round(d, unit, rounds))
			continue;
		show_progress(d, unit);
		ret = probe(d, unit, d->timeout_us, 0);
		note_late(d, late);
		d->done_us += probe_us(d, d->current);
	}
	return ret ?: look_again(d, late, rounds);
}

int discover_use(struct discovery *d, const struct line_setting *setting)
{
	struct rtu_settings *settings = need_memory(rtu_settings_new());
	int ret = rtu_settings_set(settings, "baud", setting->baud) ?:
		  rtu_settings_set(settings, "format", setting->format) ?:
		  rtu_session_set(d->session, d->bus, settings);

	rtu_settings_free(settings);
	return ret;
}

/* Returns 1 if some unit answers. */
static int sweep(struct discovery *d, enum round round)
{
	for (size_t i = 0; i < d->setting_count && !interrupted(); i++) {
		int ret;

		d->current = &d->settings[i];
		if (!pass_us(d, d->current, round))
			break;
		ret = discover_use(d, d->current);
		/* A port need not have every rate and format. */
		if (ret == -EINVAL || ret == -ERANGE || ret == -EOPNOTSUPP) {
			d->done_us += pass_us(d, d->current, round);
			continue;
		}
		memset(d->found, 0, sizeof(d->found));
		ret = ret ?: pass(d, round);
		if (ret || count_found(d))
			return ret ?: 1;
	}
	return 0;
}

static int sweep_all(struct discovery *d)
{
	int ret = sweep(d, LIKELY);

	if (ret <= 0)
		return ret ?: sweep(d, OTHERS);
	d->total_us = d->done_us + pass_us(d, d->current, OTHERS);
	return pass(d, OTHERS);
}

int discover_search(struct discovery *d)
{
	char time[RTU_TIME_SIZE];
	int ret;

	for (size_t i = 0; i < d->setting_count; i++)
		d->total_us += pass_us(d, &d->settings[i], LIKELY | OTHERS);
	fprintf(stderr, "Looking for units with reads only; this takes %s %s.\n",
		d->sweep ? "at most" : "about", format_duration(d->total_us, time));
	d->current = d->settings;
	ret = rtu_bus_trace(d->target->bus, true) ?: d->sweep ? sweep_all(d) : pass(d, LIKELY | OTHERS);
	if (isatty(STDERR_FILENO))
		fputs("\r\033[K", stderr);
	return ret;
}
