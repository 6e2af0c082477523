// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "trace.h"

struct trace {
	bool json, hex;
	int unit;		/* -1 for all */
	FILE *capture;
	uint64_t shown, most, lost;
	uint64_t first_ns, last_end_ns;
	struct mbrtu_frame request;	/* the latest */
};

static bool has_unit(const struct mbrtu_frame *frame)
{
	return frame->kind < MBRTU_FRAME_NOISE;
}

static void print_json(const struct mbrtu_frame *frame, const char *text, const int64_t *gap_ns)
{
	struct json_object *root = json_root();

	json_add_time(root, "time", frame->start_ns);
	json_add_uint(root, "start_ns", frame->start_ns);
	json_add_uint(root, "end_ns", frame->end_ns);
	json_add_double(root, "gap_us", gap_ns ? *gap_ns / 1000.0 : __builtin_nan(""), 15);
	json_add_string(root, "kind", frame_kind(frame));
	json_add_bool(root, "sent", frame->flags & MBRTU_FRAME_F_SENT);
	json_add_bool(root, "stray", frame->flags & MBRTU_FRAME_F_STRAY);
	json_add_bool(root, "bad_char", frame->flags & MBRTU_FRAME_F_BAD_CHAR);
	if (has_unit(frame)) {
		json_add_uint(root, "unit", frame->data[0]);
		json_add_uint(root, "function", frame->data[1] & 0x7f);
	}
	json_add_string(root, "text", text);
	json_add_hex(root, "data", frame->data, frame->len);
	json_add_uint(root, "lost", frame->lost);
	json_print(root);
}

static void print_line(const struct trace *trace, const struct mbrtu_frame *frame, const char *text,
		       const int64_t *gap_ns)
{
	bool odd = frame->flags & (MBRTU_FRAME_F_STRAY | MBRTU_FRAME_F_BAD_CHAR);
	enum colour which = !has_unit(frame) ? BAD : frame->kind == MBRTU_FRAME_ECHO ? DIM :
			    odd || (frame->data[1] & 0x80) ? WARN : PLAIN;
	char gap[32] = "-", unit[8] = "-";

	if (frame->lost)
		printf("%s%u frames lost: the reader was too slow%s\n", colour(WARN), frame->lost,
		       colour(PLAIN));
	if (gap_ns)
		snprintf(gap, sizeof(gap), "%.3f", *gap_ns / 1e6);
	if (has_unit(frame))
		snprintf(unit, sizeof(unit), "%u", frame->data[0]);
	printf("%11.6f %9s  %s%s %-7s %4s  %s%s%s%s\n",
	       (int64_t)(frame->start_ns - trace->first_ns) / 1e9, gap, colour(which),
	       frame->flags & MBRTU_FRAME_F_SENT ? "tx" : "rx", frame_kind(frame), unit, text,
	       frame->flags & MBRTU_FRAME_F_STRAY ? " (not awaited)" : "",
	       frame->flags & MBRTU_FRAME_F_BAD_CHAR ? " (parity or framing error)" : "",
	       colour(PLAIN));
	for (size_t i = 0; trace->hex && has_unit(frame) && i < frame->len; i++)
		printf("%*s%02X%s", i % 16 ? 1 : 40, "", frame->data[i],
		       i % 16 == 15 || i + 1 == frame->len ? "\n" : "");
}

static void take(struct trace *trace, const struct mbrtu_frame *frame)
{
	int64_t gap_ns = frame->start_ns - trace->last_end_ns;
	const int64_t *gap = trace->last_end_ns && !frame->lost ? &gap_ns : NULL;
	char text[FRAME_TEXT_SIZE];

	trace->first_ns = trace->first_ns ?: frame->start_ns;
	trace->lost += frame->lost;
	/* An echo is our frame again, and takes no time of its own. */
	if (frame->kind == MBRTU_FRAME_ECHO)
		gap = NULL;
	else
		trace->last_end_ns = frame->end_ns;
	if (frame->kind == MBRTU_FRAME_REQUEST)
		trace->request = *frame;
	else if (frame->lost)
		trace->request.len = 0;
	if (trace->unit >= 0 && has_unit(frame) && frame->data[0] != trace->unit)
		return;
	trace->shown++;
	if (trace->capture)
		capture_frame(trace->capture, frame);
	else if (trace->json)
		print_json(frame, frame_text(frame, &trace->request, text), gap);
	else
		print_line(trace, frame, frame_text(frame, &trace->request, text), gap);
}

static int follow(struct trace *trace, struct rtu_bus *bus, uint64_t until_ns)
{
	FILE *out = trace->capture ?: stdout;
	struct mbrtu_frame frame;
	int ret;

	while (trace->shown < trace->most && !ferror(out)) {
		/* What was recorded until the end is still to be shown. */
		if (interrupted() && until_ns > rtu_now_ns())
			until_ns = rtu_now_ns();
		ret = rtu_bus_frame(bus, &frame);
		if (ret && ret != -EAGAIN)
			return ret;
		if (ret ? rtu_now_ns() >= until_ns : frame.start_ns > until_ns)
			break;
		if (!ret)
			take(trace, &frame);
		else if (!fflush(out))
			interrupt_wait(rtu_bus_fd(bus), until_ns);
	}
	return 0;
}

static FILE *open_capture(const char *path, const char *bus)
{
	bool piped = !strcmp(path, "-");
	FILE *file;

	if (piped && isatty(STDOUT_FILENO))
		exit(fail_usage("a capture is not for a terminal; give -w a file, or a pipe"));
	file = piped ? stdout : fopen(path, "we");
	if (!file)
		exit(fail("cannot write %s: %m", path));
	capture_start(file, bus);
	return file;
}

static int run(struct call *call)
{
	const char *path = call_flag(call, "write"), *count = call_flag(call, "count");
	const char *unit = call_flag(call, "unit"), *duration = call_flag(call, "duration");
	uint64_t duration_us = duration ? need_time_us("--duration", duration) : 0;
	struct trace trace = {
		.json = call->json, .hex = call_flag(call, "hex"),
		.unit = unit ? (int)need_unit(unit) : -1,
		.most = count ? need_uint("--count", count, 1, UINT32_MAX) : UINT64_MAX,
	};
	struct rtu_bus *bus = need_bus(call->argv[0], 0);
	int status = EXIT_SUCCESS;

	if (duration_us > 365 * 86400000000ULL)
		return fail_usage("--duration: %s is out of range; use up to 365d", duration);
	interrupt_catch();
	if (rtu_bus_watch(bus, MBRTU_EVENT_FRAME) || rtu_bus_trace(bus, true))
		return fail_rtu();
	if (path)
		trace.capture = open_capture(path, rtu_bus_name(bus));
	else if (!trace.json)
		printf("%s%11s %9s  %-10s %4s  %s%s\n", colour(DIM), "TIME s", "GAP ms", "FRAME", "UNIT",
		       "CONTENT", colour(PLAIN));
	if (follow(&trace, bus, duration ? rtu_now_ns() + duration_us * 1000 : UINT64_MAX))
		status = fail_rtu();
	if (trace.capture && trace.capture != stdout && (ferror(trace.capture) | fclose(trace.capture)))
		status = fail("cannot write %s: %m", path);
	fflush(stdout);
	fprintf(stderr, "%" PRIu64 " frames, %" PRIu64 " lost\n", trace.shown, trace.lost);
	rtu_bus_close(bus);
	return status;
}

const struct command cmd_trace = {
	.name = "trace", .args = "BUS", .min_args = 1, .max_args = 1,
	.summary = "show the frames on the line, or capture them for Wireshark",
	.help = "It works in every role, and sends nothing. GAP is the silence before a frame.\n"
		"A reader that falls behind loses frames, which are counted; the line never waits.\n",
	.example = "rtuctl trace line1 --unit 10\n"
		   "rtuctl trace line1 -w line1.pcapng --duration 1min\n",
	.traits = COMMAND_JSON,
	.flags = (const struct flag[]){
		{ "write", 'w', "FILE", "write a capture, and print no frames; - is standard output" },
		{ "unit", 'u', "UNIT", "only this unit's frames, and noise" },
		{ "hex", 'x', NULL, "also print the bytes" },
		{ "count", 'n', "N", "end after this many frames" },
		{ "duration", 'd', "TIME", "end after this time" },
		{ }
	},
	.run = run,
};
