// SPDX-License-Identifier: GPL-2.0
#include "sim.h"
#include "swap.h"

struct delivery {
	struct timerqueue_node node;
	unsigned int len;
	int bad;
	u8 data[];
};

struct sim sim;

static struct timerqueue_head deliveries;
static ktime_t wake, last_heard;
static unsigned int seed_number;
static uint64_t seed;
static bool verbose, catching_up;

void sim_fail(const char *file, int line, const char *condition)
{
	fprintf(stderr, "# %s:%d: not true: %s (RTU_SEED=%u)\n", file, line, condition, seed_number);
	abort();
}

void sim_note(const char *format, ...)
{
	va_list args;

	if (!verbose)
		return;
	fprintf(stderr, "# %10.3f ms  ", (double)sim.core.now / MS);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
}

void run_seeds(unsigned int cases, void (*one)(void))
{
	verbose = getenv("RTU_SEED");
	seed_number = atoi(getenv("RTU_SEED") ?: "0");
	if (getenv("RTU_CASES"))
		cases = atoi(getenv("RTU_CASES"));
	do {
		seed = seed_number;
		one();
		sim_stop();
	} while (!verbose && ++seed_number < cases);
}

unsigned int pick(unsigned int limit)
{
	return draw(&seed, limit);
}

struct bytes sim_frame(const u8 *adu, unsigned int len)
{
	return (sim.core.cfg.mode == MBRTU_MODE_ASCII ? ascii_frame : rtu_frame)(adu, len);
}

static unsigned int port_write(struct mbrtu_core *core, const u8 *data, unsigned int len)
{
	struct bytes frame;

	sim.sent.len = 0;
	bytes_add(&sim.sent, core->line.adu.data, core->line.adu.len - 2);
	if (verbose)
		sim_note("sent  %s", hex(sim.sent.data, sim.sent.len));
	frame = sim_frame(sim.sent.data, sim.sent.len);
	expect(len == frame.len && !memcmp(data, frame.data, len));
	expect(core->now >= max(last_heard, sim.sent_end) + sim.t35_ns);
	expect(core->cfg.role != MBRTU_ROLE_MONITOR && core->status & MBRTU_STATUS_PORT);

	sim.sent_end = core->now + len * sim.char_ns;
	sim.sent_count++;
	if (sim.on_sent)
		sim.on_sent();
	return len;
}

static unsigned int port_unsent(struct mbrtu_core *core)
{
	return 0;
}

static void port_catch_up(struct mbrtu_core *core)
{
	expect(core->rx.complete < core->now);
	catching_up = true;
}

static void on_frame(struct mbrtu_core *core, const struct mbrtu_seen *seen)
{
	static const char * const kinds[] = { "request", "reply", "echo", "noise" };

	expect(seen->len && seen->len <= MBRTU_ADU_MAX && seen->start <= seen->end);
	expect(seen->kind == MBRTU_FRAME_NOISE || !crc(seen->data, seen->len));
	if (verbose && !(seen->flags & MBRTU_FRAME_F_SENT))
		sim_note("      makes %u bytes of %s", seen->len,
			 kinds[seen->kind]);
	if (sim.on_frame)
		sim.on_frame(seen);
}

static void on_try(struct mbrtu_core *core, const struct mbrtu_outcome *outcome)
{
	sim_note("      unit %u: result %u", outcome->unit, outcome->result);
}

static void on_finish(struct mbrtu_core *core, struct mbrtu_queue *queue)
{
}

static void on_unit(struct mbrtu_core *core, const struct mbrtu_unit *unit)
{
	sim_note("      unit %u: state %u, identity %u", unit->spec.address, unit->state,
		 unit->identity);
}

static const struct mbrtu_core_ops ops = {
	.write = port_write,
	.unsent = port_unsent,
	.catch_up = port_catch_up,
	.frame = on_frame,
	.tried = on_try,
	.finished = on_finish,
	.unit_changed = on_unit,
};

void sim_start(const struct mbrtu_config *cfg)
{
	memset(&sim, 0, sizeof(sim));
	last_heard = 0;
	sim.char_ns = (1 + cfg->data_bits + !!cfg->parity + cfg->stop_bits) * NSEC_PER_SEC /
		      cfg->baud;
	sim.t35_ns = cfg->baud > 19200 ? 1750000 : sim.char_ns * 7 / 2;
	sim.core.now = NSEC_PER_SEC;
	sim_note("%u baud, mode %u, echo %u, timeout %u us, %u retries", cfg->baud, cfg->mode,
		 cfg->echo, cfg->timeout_us, cfg->retries);
	mbrtu_core_init(&sim.core, &ops, cfg, mbrtu_list_empty(cfg->role));
	mbrtu_queue_init(&sim.queue, true);
	mbrtu_core_attach(&sim.core, true);
	sim_run(0);
}

static struct delivery *next_delivery(void)
{
	struct delivery *d = container_of(deliveries.first, struct delivery, node);

	timerqueue_del(&deliveries, &d->node);
	return d;
}

void sim_stop(void)
{
	mbrtu_list_free(sim.core.list);
	sim.core.list = NULL;
	while (deliveries.first)
		free(next_delivery());
}

int sim_load(struct mbrtu_draft *draft)
{
	struct mbrtu_why why = {};
	struct mbrtu_list *list = mbrtu_list_build(draft, sim.core.cfg.role, &why);
	struct mbrtu_swap swap;

	mbrtu_draft_free(draft);
	if (IS_ERR(list)) {
		expect(why.text[0]);
		return PTR_ERR(list);
	}

	sim.core.held = true;
	for (unsigned int ms = 0; !mbrtu_core_quiet(&sim.core); ms++) {
		if (ms == 2000)
			mbrtu_master_abort(&sim.core, MBRTU_RESULT_CANCELLED);
		sim_run(MS);
	}
	sim_note("swap");
	mbrtu_swap_begin(&sim.core, &swap, list, mbrtu_list_same_layout(list, sim.core.list));
	while (mbrtu_swap_step(&sim.core, &swap))
		;
	mbrtu_list_free(swap.old);
	sim.core.held = false;
	return 0;
}

void draft_add(struct mbrtu_draft *draft, struct mbrtu_entry_spec spec, const u8 *safe)
{
	struct mbrtu_why why;

	sim_note("entry %u: unit %u, table %u, address %#x, count %u, kind %u, %u ms, flags %u%s",
		 draft->length, spec.unit, spec.table, spec.address, spec.count, spec.kind,
		 spec.period_ms, spec.flags, safe ? ", safe" : "");
	spec.offset = MBRTU_UNSET;
	expect(!mbrtu_draft_add_entry(draft, &spec, safe, mbrtu_spec_bytes(&spec), &why));
}

int sim_submit(u64 id, const u8 *adu, unsigned int len, u32 flags)
{
	struct mbrtu_request request = { .id = id, .unit = adu[0], .len = len - 1, .flags = flags };

	memcpy(request.pdu, adu + 1, len - 1);
	return mbrtu_request_submit(&sim.core, &sim.queue, &request);
}

void sim_deliver(ktime_t time, const u8 *data, unsigned int len, int bad)
{
	struct delivery *d = malloc(sizeof(*d) + len);

	*d = (struct delivery){ .node.expires = max(time, sim.core.now), .len = len, .bad = bad };
	memcpy(d->data, data, len);
	timerqueue_add(&deliveries, &d->node);
}

ktime_t sim_trickle(ktime_t start, const struct bytes *bytes, s64 pause_ns, int bad)
{
	unsigned int longest = 1 << pick(7), len;
	ktime_t time = start;

	for (unsigned int at = 0; at < bytes->len; at += len) {
		len = 1 + pick(longest);
		len = min(len, bytes->len - at);
		if (len * sim.char_ns > 16 * MS)
			len = min(len, 16);
		time += pause_ns && !pick(3) ? pick(pause_ns) : 0;
		time = max(time, start + (at + len) * sim.char_ns);
		sim_deliver(time, bytes->data + at, len, bad - (int)at);
	}
	return time;
}

static void run_core(void)
{
	wake = mbrtu_core_run(&sim.core);
	if (catching_up) {
		catching_up = false;
		sim.core.rx.complete = sim.core.now;
		wake = mbrtu_core_run(&sim.core);
	}
	expect(!(sim.core.list->image.map->seq & 1));
	if (sim.on_step)
		sim.on_step();
}

static void receive(struct delivery *d)
{
	u8 flags[BYTES_MAX] = {};

	if (d->bad >= 0 && d->bad < (int)d->len)
		flags[d->bad] = MBRTU_CHAR_PARITY;
	for (unsigned int at = 0; at < d->len && sim.core.status & MBRTU_STATUS_PORT;) {
		unsigned int len = min(d->len - at, MBRTU_RX_BATCH);

		if (verbose)
			sim_note("heard %s", hex(d->data + at, len));
		last_heard = sim.core.now;
		if (mbrtu_rx_add(&sim.core, d->data + at, flags + at, len, d->len - at - len))
			run_core();
		at += len;
	}
	free(d);
}

void sim_run(s64 ns)
{
	ktime_t end = sim.core.now + ns;
	unsigned int spins = 0;

	for (run_core();;) {
		ktime_t arrival = deliveries.first ? deliveries.first->expires : KTIME_MAX;
		ktime_t next = max(min(wake, arrival), sim.core.now);

		if (next > end)
			break;
		spins = next == sim.core.now && next != arrival ? spins + 1 : 0;
		expect(spins < 4);
		sim.core.now = next;
		if (next == arrival)
			receive(next_delivery());
		else
			run_core();
	}
	sim.core.now = end;
}
