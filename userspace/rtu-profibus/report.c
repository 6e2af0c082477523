// SPDX-License-Identifier: GPL-2.0
#include "clock.h"
#include "log.h"
#include "report.h"

#define SILENCE_NS	(10 * NS_PER_S)
#define LATE_PAUSE_NS	(60 * NS_PER_S)

static const char *const causes[] = {
	[DP_CAUSE_UNLOCKED] = "the master has released the station",
	[DP_CAUSE_WATCHDOG] = "the master fell silent, and its watchdog time ran out",
	[DP_CAUSE_IDENT] = "the master expects another ident number; give it the GSD from --gsd",
	[DP_CAUSE_PARAMETERS] = "the master's parameters are refused",
	[DP_CAUSE_CONFIGURATION] = "the master's configuration is refused",
	[DP_CAUSE_UNSUPPORTED] = "the master used a function that is reserved or not announced",
	[DP_CAUSE_LENGTH] = "the master's outputs do not have the configured length",
	[DP_CAUSE_APPLICATION] = "data exchange has ended for lack of the bus or the port",
};

void report_start(struct report *report, const struct port *port, unsigned int address)
{
	*report = (struct report){ .path = port->path, .start_ns = clock_now_ns() };
	log_info("station %u on %s at %u baud is waiting for a master", address, port->path,
		 port->baud);
}

static void report_master(struct facts *told, const struct facts *facts)
{
	const struct verdict *verdict = &facts->verdict;

	if (facts->running && !told->running && log_allowed())
		log_info("exchanging data with master %u%s", facts->owner,
			 facts->watched ? "" : ", which has set no watchdog; the bus's applies");
	if (facts->running && facts->clear != told->clear && log_allowed())
		log_info("the master is %s", facts->clear ? "clearing its outputs" : "operating");
	if (facts->cause && facts->cause != told->cause)
		log_limited("%s", causes[facts->cause]);

	if (verdict->fault &&
	    (verdict->fault != told->verdict.fault || verdict->slot != told->verdict.slot)) {
		if (verdict->slot == NO_SLOT)
			log_limited("%s", fault_texts[verdict->fault]);
		else
			log_limited("slot %u: %s", verdict->slot, fault_texts[verdict->fault]);
	}
	if (verdict->fault || facts->running)
		told->verdict = *verdict;
	told->running = facts->running;
	told->clear = facts->clear;
	told->cause = facts->cause;
}

static void report_port(struct report *report, const struct facts *facts)
{
	uint64_t now_ns = clock_now_ns();
	bool silent = now_ns > (facts->heard_ns ?: report->start_ns) + SILENCE_NS;
	struct facts *told = &report->told;

	if (facts->port_lost != told->port_lost)
		log_limited("%s %s", report->path,
			    facts->port_lost ? "is gone (waiting for it)" : "is back");
	if (silent && !report->silent && !facts->port_lost)
		log_limited("%s: no telegram for 10 s; check the master, the rate and the wiring",
			    report->path);
	report->silent = silent;
	told->port_lost = facts->port_lost;

	if (facts->late != told->late && now_ns >= report->late_ns) {
		log_warning("%lu replies dropped for being late; raise max-tsdr and the master's slot time",
			    facts->late - told->late);
		told->late = facts->late;
		report->late_ns = now_ns + LATE_PAUSE_NS;
	}
}

void report_changes(struct report *report, const struct facts *facts)
{
	report_master(&report->told, facts);
	report_port(report, facts);
}
