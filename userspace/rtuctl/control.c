// SPDX-License-Identifier: GPL-2.0
/* The controls of a bus. They last over new lists and ports. */
#include <string.h>

#include "rtuctl.h"

static const struct {
	const struct command *command;
	const char *word;	/* after the bus */
	unsigned int controls;
} table[] = {
	{ &cmd_start, "", RTU_CONTROL_START },
	{ &cmd_stop, "", RTU_CONTROL_STOP },
	{ &cmd_reads, "on", RTU_CONTROL_READS_ON },
	{ &cmd_reads, "off", RTU_CONTROL_READS_OFF },
	{ &cmd_writes, "on", RTU_CONTROL_WRITES_ON },
	{ &cmd_writes, "off", RTU_CONTROL_WRITES_OFF },
	{ &cmd_skip, "", RTU_CONTROL_SKIP },
	{ &cmd_restart, "", RTU_CONTROL_RESTART },
	{ &cmd_clear, "", RTU_CONTROL_CLEAR_ERRORS | RTU_CONTROL_CLEAR_COUNTERS },
	{ &cmd_clear, "errors", RTU_CONTROL_CLEAR_ERRORS },
	{ &cmd_clear, "counters", RTU_CONTROL_CLEAR_COUNTERS },
};

static int run(struct call *call)
{
	for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
		if (table[i].command != call->command || strcmp(table[i].word, call->argv[1] ?: ""))
			continue;
		return rtu_session_control(need_session(), call->argv[0], table[i].controls) ?
		       fail_rtu() : 0;
	}
	return fail_usage("unexpected '%s'; usage: rtuctl %s %s", call->argv[1], call->command->name,
			  call->command->args);
}

const struct command cmd_start = {
	.name = "start", .args = "BUS", .min_args = 1, .max_args = 1, .run = run,
	.summary = "start the scan",
	.example = "rtuctl start line1\n",
};

const struct command cmd_stop = {
	.name = "stop", .args = "BUS", .min_args = 1, .max_args = 1, .run = run,
	.summary = "stop the scan",
	.help = "Inputs become stale. One-off requests still work. A slave falls silent.\n",
	.example = "rtuctl stop line1\n",
};

const struct command cmd_reads = {
	.name = "reads", .args = "BUS on|off", .min_args = 2, .max_args = 2, .run = run,
	.summary = "enable or disable the scan's reads",
	.example = "rtuctl reads line1 off\n",
};

const struct command cmd_writes = {
	.name = "writes", .args = "BUS on|off", .min_args = 2, .max_args = 2, .run = run,
	.summary = "enable or disable all writes, one-off ones too",
	.example = "rtuctl writes line1 off\n",
};

const struct command cmd_skip = {
	.name = "skip", .args = "BUS", .min_args = 1, .max_args = 1, .run = run,
	.summary = "stop waiting for the present reply",
	.example = "rtuctl skip line1\n",
};

const struct command cmd_restart = {
	.name = "restart", .args = "BUS", .min_args = 1, .max_args = 1, .run = run,
	.summary = "go back to the first entry of the list",
	.example = "rtuctl restart line1\n",
};

const struct command cmd_clear = {
	.name = "clear", .args = "BUS [errors|counters]", .min_args = 1, .max_args = 2, .run = run,
	.summary = "clear the last errors, the counters, or both",
	.example = "rtuctl clear line1 counters\n",
};
