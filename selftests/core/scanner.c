// SPDX-License-Identifier: GPL-2.0
// runs: host
/*
 * A master under random calls, on a bad line, beside a model of what was asked
 * for. No input is wrong, no write is unasked, and all recovers afterwards.
 */
#include "output.h"
#include "test.h"

#define UNITS		4
#define OUTPUTS		6
#define TIMEOUT_MS	40
/* Each purpose has addresses of its own. Output N is at OUTPUT + 16 * N. */
#define IDENTITY	0x100
#define OUTPUT		0x200
#define ONE_OFF		0x400
#define ONE_OFFS	256

static const u8 safe_value[] = { 0x5a, 0xfe, 0x5a, 0xfe };

static struct output {
	struct mbrtu_entry_spec spec;
	bool has_safe, listed;
	u32 offset;
	u8 value[4], supplied[4];
	bool asked;		/* since it was last shown as done or dropped */
	bool had_turn, safe_due;
} outputs[OUTPUTS];

static struct {
	bool waiting, writes;
	unsigned int sent;
} one_offs[ONE_OFFS];

static struct mbrtu_core *const core = &sim.core;
static bool echoes, faulty, armed, impostor[UNITS + 1], checked[UNITS + 1];
static unsigned int submitted;

static bool complete(const struct output *o)
{
	return !memchr_inv(o->supplied, 0xff, 2 * o->spec.count);
}

static void check_write(unsigned int address)
{
	const u8 *data = sim.sent.data + (sim.sent.data[1] == 6 ? 4 : 7);
	struct output *o = &outputs[address < ONE_OFF ? (address - OUTPUT) / 16 : 0];

	expect(!impostor[sim.sent.data[0]]);
	if (address >= ONE_OFF) {
		expect(one_offs[address - ONE_OFF].waiting && !one_offs[address - ONE_OFF].sent++);
		expect(core->status & MBRTU_STATUS_WRITES);
		return;
	}
	expect(o->listed && o->spec.unit == sim.sent.data[0]);
	if (o->safe_due && !memcmp(data, safe_value, 2 * o->spec.count))
		return;
	expect(complete(o) && !memcmp(data, o->value, 2 * o->spec.count));
	expect(mbrtu_core_is(core, MBRTU_STATUS_RUNNING | MBRTU_STATUS_WRITES));
	expect(o->asked || o->spec.kind == MBRTU_KIND_WRITE_ALWAYS);
	o->had_turn = true;
	o->asked &= o->spec.kind != MBRTU_KIND_WRITE_ONCE;
}

static void on_sent(void)
{
	struct bytes reply = device_answer(sim.sent.data, sim.sent.len), line = {};
	ktime_t time = sim.sent_end + sim.t35_ns;

	if (sim.sent.data[1] > 4)
		check_write(be16(sim.sent.data + 2));
	if (echoes) {
		add_frame(&line, sim.sent);
		sim_trickle(core->now, &line, 0, -1);
		line.len = 0;
	}
	if (!reply.len || (faulty && !pick(10)))
		return;
	add_frame(&line, reply);
	if (faulty && !pick(10))
		line.data[pick(line.len)] ^= 1 << pick(5);
	/* As late as the guard time allows for */
	if (faulty && !pick(8))
		time += pick(2 * TIMEOUT_MS - 12) * MS;
	sim_deliver(time + line.len * sim.char_ns, line.data, line.len, -1);
}

static void check_image(void)
{
	const struct mbrtu_image *image = &core->list->image;

	for (unsigned int i = 0; i < core->list->length; i++) {
		const struct mbrtu_map_entry *e = &image->entries[i];

		if (e->kind != MBRTU_KIND_READ && e->state != MBRTU_ENTRY_PENDING &&
		    e->state != MBRTU_ENTRY_FAILED)
			outputs[(e->address - OUTPUT) / 16].asked = false;
		if (e->kind != MBRTU_KIND_READ || e->state != MBRTU_ENTRY_GOOD)
			continue;
		expect(mbrtu_core_is(core, MBRTU_STATUS_PORT | MBRTU_STATUS_RUNNING |
					   MBRTU_STATUS_READS));
		expect(be16(image->inputs + e->offset) == device_get(e->unit, e->table, e->address));
	}
}

static void add_reads(struct mbrtu_draft *draft, unsigned int unit)
{
	struct mbrtu_entry_spec spec = { .unit = unit, .table = MBRTU_TABLE_INPUT, .count = 1 };
	struct mbrtu_unit_spec own;
	struct mbrtu_why why;

	mbrtu_unit_spec_init(&own, unit);
	own.pause_us = pick(3) ? 0 : 20000;
	own.has_identity = checked[unit];
	own.identity_address = IDENTITY;
	own.identity_value = device_get(unit, MBRTU_TABLE_HOLDING, IDENTITY) ^ impostor[unit];
	expect(!mbrtu_draft_add_unit(draft, &own, &why));

	for (unsigned int i = 0, count = pick(4); i < count; i++) {
		spec.flags = i && pick(2) ? MBRTU_ENTRY_F_JOIN : 0;
		if (!spec.flags)
			spec.period_ms = pick(3) * 100;
		spec.address += 1 + pick(3);
		draft_add(draft, spec, NULL);
	}
}

static void swap_list(void)
{
	struct mbrtu_draft *draft = mbrtu_draft_new();
	u32 offsets[OUTPUTS];

	for (unsigned int unit = 1; unit <= UNITS; unit++)
		add_reads(draft, unit);
	for (unsigned int i = 0; i < OUTPUTS; i++) {
		offsets[i] = pick(5) ? draft->next[1] : MBRTU_UNSET;
		if (offsets[i] != MBRTU_UNSET)
			draft_add(draft, outputs[i].spec, outputs[i].has_safe ? safe_value : NULL);
	}
	expect(!sim_load(draft));
	for (struct output *o = outputs; o < outputs + OUTPUTS; o++) {
		if (!o->listed)
			*o = (struct output){ o->spec, o->has_safe };
		o->offset = offsets[o - outputs];
		o->listed = o->offset != MBRTU_UNSET;
	}
}

static int supply_output(struct output *o, const u8 *data, const u8 *mask, bool send)
{
	struct mbrtu_supply supply = { data, mask, o->offset, 2 * o->spec.count, send };
	int err = mbrtu_output_supply(core, &supply);

	sim_note("supply %#x: %s, mask %s, send %d: %d", o->spec.address, hex(data, supply.len),
		 hex(mask, supply.len), send, err);
	if (err || !memchr_inv(mask, 0, supply.len))
		return err;
	for (unsigned int i = 0; i < supply.len; i++) {
		o->value[i] = (o->value[i] & ~mask[i]) | (data[i] & mask[i]);
		o->supplied[i] |= mask[i];
	}
	armed = true;
	if (send || o->spec.kind != MBRTU_KIND_WRITE_ONCE || !o->had_turn) {
		o->asked = true;
		o->safe_due &= !complete(o);
	}
	return 0;
}

static void supply_some(void)
{
	u8 data[4] = { pick(2), pick(2), 0, pick(2) }, mask[4] = { 0xff, 0xff, 0xff, 0xff };
	struct output *o = &outputs[pick(OUTPUTS)];

	if (!pick(3))
		mask[pick(4)] = pick(256);
	if (o->listed)
		supply_output(o, data, mask, !pick(4));
}

static void trip(void)
{
	sim_note("watchdog, with action %u", core->cfg.watchdog_action);
	mbrtu_watchdog_trip(core);
	for (struct output *o = outputs; o < outputs + OUTPUTS && armed; o++) {
		if (core->cfg.watchdog_action == MBRTU_WATCHDOG_HOLD)
			continue;
		memset(o->supplied, 0, sizeof(o->supplied));
		o->asked = false;
		o->safe_due = o->has_safe && core->cfg.watchdog_action == MBRTU_WATCHDOG_SAFE;
	}
	armed = false;
}

static void submit_some(void)
{
	unsigned int address = ONE_OFF + submitted;
	u8 adu[] = { 1 + pick(UNITS), pick(2) ? 4 : 6, address >> 8, address, 0, 1 };

	if (submitted < ONE_OFFS && !sim_submit(adu[0] << 16 | address, adu, sizeof(adu), 0))
		one_offs[submitted++] = (typeof(*one_offs)){ true, adu[1] == 6 };
}

static void reap_all(void)
{
	struct mbrtu_request done;

	while (!mbrtu_request_reap(&sim.queue, &done)) {
		typeof(*one_offs) *asked = &one_offs[(u16)done.id - ONE_OFF];

		expect(asked->waiting && (!asked->writes || done.tries == asked->sent));
		expect(done.result || asked->writes ||
		       be16(done.pdu + 2) == device_get(done.unit, MBRTU_TABLE_INPUT, (u16)done.id));
		asked->waiting = false;
	}
}

static void work_controls(void)
{
	u32 controls = pick(2) ? MBRTU_CONTROLS : pick(16) & MBRTU_CONTROLS, actions = pick(16);

	sim_note("controls %#x, actions %#x", controls, actions);
	mbrtu_core_control(core, controls, actions);
}

static void change_device(void)
{
	devices[1 + pick(UNITS)] = (struct device){
		.dead = !pick(3), .exception = pick(6) ? 0 : 6, .hole = pick(8), .hole_len = pick(2),
	};
}

static void replug(void)
{
	sim_note("port %s", core->status & MBRTU_STATUS_PORT ? "gone" : "back");
	if (core->status & MBRTU_STATUS_PORT)
		mbrtu_core_detach(core);
	else
		mbrtu_core_attach(core, true);
}

static void replug_briefly(void)
{
	replug();
	sim_run(pick(100) * MS);
	replug();
}

static void begin(void)
{
	struct mbrtu_config cfg;

	mbrtu_config_init(&cfg);
	cfg.baud = 115200;
	cfg.timeout_us = TIMEOUT_MS * 1000;
	cfg.retries = pick(3);
	cfg.update = pick(2);
	cfg.watchdog_action = pick(3);
	sim_start(&cfg);
	sim.on_sent = on_sent;
	sim.on_step = check_image;
	echoes = pick(2);
	faulty = true;
	armed = false;
	submitted = 0;
	for (unsigned int unit = 1; unit <= UNITS; unit++) {
		checked[unit] = pick(2);
		impostor[unit] = checked[unit] && !pick(3);
	}
	for (unsigned int i = 0; i < OUTPUTS; i++)
		outputs[i] = (struct output){ {
			.unit = 1 + pick(UNITS), .table = MBRTU_TABLE_HOLDING, .kind = 1 + pick(3),
			.address = OUTPUT + 16 * i, .count = 1 + pick(2), .period_ms = pick(2) * 70,
		}, pick(2) };
	swap_list();
}

static void expect_recovery(void)
{
	static const u8 value[] = { 7, 7, 7, 7 }, all[] = { 0xff, 0xff, 0xff, 0xff };
	const struct mbrtu_image *image;

	sim_note("all is well again");
	faulty = false;
	memset(devices, 0, sizeof(devices));
	mbrtu_core_control(core, MBRTU_CONTROLS, 0);
	sim_run(6000 * MS);
	reap_all();
	for (unsigned int i = 0; i < submitted; i++)
		expect(!one_offs[i].waiting);

	for (struct output *o = outputs; o < outputs + OUTPUTS; o++) {
		if (!o->listed || impostor[o->spec.unit])
			continue;
		expect(!supply_output(o, value, all, true));
		device_set(o->spec.unit, MBRTU_TABLE_HOLDING, o->spec.address, 0);
		sim_run(300 * MS);
		expect(device_get(o->spec.unit, MBRTU_TABLE_HOLDING, o->spec.address) == 0x707);
	}
	sim_run(300 * MS);
	image = &core->list->image;
	for (unsigned int i = 0; i < core->list->length; i++)
		expect(image->entries[i].kind != MBRTU_KIND_READ ||
		       (image->entries[i].state == MBRTU_ENTRY_GOOD &&
			(ktime_t)image->entries[i].time_ns > core->now - 3000 * MS));
}

static void one_life(void)
{
	static void (*const steps[])(void) = {
		supply_some, supply_some, supply_some, supply_some, supply_some, submit_some,
		submit_some, reap_all, change_device, change_device, work_controls, trip, swap_list,
		replug_briefly,
	};

	begin();
	for (unsigned int i = 0; i < 150; i++) {
		steps[pick(ARRAY_SIZE(steps))]();
		sim_run(pick(pick(4) ? 10 * MS : 200 * MS));
	}
	expect_recovery();
}

TEST(no_input_is_wrong_no_write_is_unasked_and_all_recovers)
{
	run_seeds(100, one_life);
}

TEST_HARNESS_MAIN
