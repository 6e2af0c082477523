// SPDX-License-Identifier: GPL-2.0
/* When port 0 began its frames, from the record that the line itself keeps. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "rig.h"
#include "wait.h"

#define LOOK_MS 200

struct samples {
	unsigned int count, early, faulty;
	__u64 first_ns, last_ns;
	__s64 *late_ns;
};

static void take(const struct rig *rig, struct samples *samples, const struct vline_frame *frame)
{
	bool request = (frame->sender == 0) == (rig->role == MASTER);

	samples->faulty += frame->len != (request ? REQUEST_BYTES : REPLY_BYTES) ||
			   frame->flags & ~VLINE_EARLY || vline_crc(frame->data, frame->len);
	if (frame->sender)
		return;
	samples->first_ns = samples->first_ns ?: frame->start_ns;
	samples->last_ns = frame->start_ns;
	samples->early += !!(frame->flags & VLINE_EARLY);
	samples->late_ns[samples->count++] = frame->silence_ns - frame->t35_ns;
}

/* Reading the record meanwhile would hold up the tty layer's worker, and show as lateness. */
static void await_frames(const struct rig *rig, __u64 frames)
{
	__u64 now = 0, before;

	do {
		before = now;
		sleep_ms(LOOK_MS + 2 * rig_limit_ns(rig) / 1e6);
		now = vline_totals(rig_wire(0)).frames;
		if (now == before)
			errx(1, "the line has fallen silent");
	} while (now < frames);
}

static void collect(const struct rig *rig, struct samples *samples)
{
	int wire = rig_wire(0);
	__u64 next = vline_totals(wire).frames, wanted = next;
	unsigned int last_sender = ~0U;
	struct vline_frame frame;

	await_frames(rig, next + 2 * rig->transactions);
	while (samples->count < rig->transactions) {
		if (!vline_next_frame(wire, &next, &frame) || frame.number != wanted++)
			errx(1, "the line's record has wrapped");
		if (frame.sender == last_sender)
			errx(1, "frame %llu: a request was not answered", frame.number);
		last_sender = frame.sender;
		take(rig, samples, &frame);
	}
}

static int compare(const void *a, const void *b)
{
	return (*(const __s64 *)a > *(const __s64 *)b) - (*(const __s64 *)a < *(const __s64 *)b);
}

void measure_timing(const struct rig *rig)
{
	struct samples s = { .late_ns = calloc(rig->transactions, sizeof(__s64)) };

	if (!s.late_ns)
		err(1, NULL);
	rig_start(rig);
	collect(rig, &s);
	rig_stop(rig);
	if (s.faulty)
		errx(1, "%u frames were damaged, or not the expected ones", s.faulty);

	qsort(s.late_ns, s.count, sizeof(*s.late_ns), compare);
	printf("frames=%u early=%u ", s.count, s.early);
	printf("share_ppm=%.0f p50_ns=%lld p99_ns=%lld max_ns=%lld late_ns=",
	       1e6 * (s.count - 1) * rig_limit_ns(rig) / (s.last_ns - s.first_ns),
	       s.late_ns[(s.count - 1) / 2], s.late_ns[(s.count * 99 + 99) / 100 - 1],
	       s.late_ns[s.count - 1]);
	for (unsigned int i = 0; i < s.count; i++)
		printf("%lld%c", s.late_ns[i], i + 1 < s.count ? ',' : '\n');
	free(s.late_ns);
}
