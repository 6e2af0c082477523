// SPDX-License-Identifier: GPL-2.0
#include "bytes.h"
#include "line.h"
#include "must.h"
#include "wait.h"

#define RECORD_MAX 20000

int wire;

static struct vline_frame record[RECORD_MAX];
static unsigned int recorded;
static __u64 next_number;
static uint64_t mark_ns;

void line_reset(void)
{
	bus_delete_all();
	wire = vline_open(0);
	for (unsigned int unit = 1; unit <= 10; unit++)
		set_slave(unit);
	mark();
}

void line_start(const struct attr *config)
{
	if (bus_create("line", TTY, config)) {
		fprintf(stderr, "# no bus: %s\n", nl_refusal());
		abort();
	}
}

void mark(void)
{
	next_number = vline_totals(wire).frames;
	mark_ns = now_ns();
	recorded = 0;
}

static void catch_up(void)
{
	for (;;) {
		struct vline_frame *frame = &record[recorded];
		__u64 wanted = next_number;

		if (!vline_next_frame(wire, &next_number, frame))
			return;
		must(frame->number == wanted);
		recorded += frame->start_ns >= mark_ns;
		must(recorded < RECORD_MAX);
	}
}

/* @prefix must not come straight from fmt(), whose buffers hex() uses too. */
static bool picks(const char *prefix, const struct vline_frame *frame)
{
	size_t len = (strlen(prefix) + 2) / 3;
	const char *text;

	if (frame->sender || frame->len < len)
		return false;
	for (text = hex(frame->data, len); *prefix; prefix++, text++)
		if (*prefix != '?' && *prefix != *text)
			return false;
	return true;
}

unsigned int count_sent(const char *prefix)
{
	unsigned int count = 0;

	prefix = strdupa(prefix);
	catch_up();
	for (unsigned int i = 0; i < recorded; i++)
		count += picks(prefix, &record[i]);
	return count;
}

unsigned int count_writes(void)
{
	return count_sent("?? 05") + count_sent("?? 06") + count_sent("?? 0F") +
	       count_sent("?? 10");
}

const struct vline_frame *sent(const char *prefix, unsigned int n)
{
	prefix = strdupa(prefix);
	for (unsigned int i = 0, left = n;; i++) {
		if (!wait_until_ms(i < recorded || (catch_up(), i < recorded), 10000) ||
		    record[i].start_ns > mark_ns + 25000000000) {
			fprintf(stderr, "# no frame %u that begins '%s'\n", n, prefix);
			abort();
		}
		if (picks(prefix, &record[i]) && !left--)
			return &record[i];
	}
}

const char *sent_hex(const char *prefix, unsigned int n)
{
	const struct vline_frame *frame = sent(prefix, n);

	must(frame->len > 2 && !crc(frame->data, frame->len));
	return hex(frame->data, frame->len - 2);
}

long spacing_us(const char *prefix, unsigned int n)
{
	return (sent(prefix, n + 1)->start_ns - sent(prefix, n)->start_ns) / 1000;
}

unsigned int useful_permille(unsigned int ms)
{
	uint64_t useful_ns = 0;

	mark();
	for (unsigned int i = 0; i < ms; i += 100) {
		sleep_ms(100);
		catch_up();
	}
	for (const struct vline_frame *f = record; f + 1 < record + recorded; f++)
		if (!f[0].sender && f[1].sender)
			useful_ns += f[0].end_ns - f[0].start_ns + f[1].end_ns - f[1].start_ns +
				     2 * f->t35_ns;
	return useful_ns * 1000 / (now_ns() - mark_ns);
}
