// SPDX-License-Identifier: GPL-2.0
// runs: host
/* Noise, echo, splitting, late and foreign frames around the reply to a master. */
#include "test.h"

#define UNIT 5

static struct bytes request, right;
static bool echoes;
/* Appends what the slave makes of @right, and returns the index of a parity error or -1. */
static int (*add_answer)(struct bytes *line);

static void add_clutter(struct bytes *line)
{
	struct bytes other = device_request(6 + pick(200), pick(100), 6);

	switch (pick(4)) {
	case 0:
		bytes_add8(line, pick(2) * 0xff);
		break;
	case 1:
		/* Not the unit: what begins like the reply is awaited, and may hide it. */
		for (unsigned int i = pick(8); i; i--)
			bytes_add8(line, UNIT + 1 + pick(255));
		break;
	case 2:
		add_frame(line, device_answer(other.data, other.len));
		break;
	default:
		add_frame(line, other);
	}
}

static void on_sent(void)
{
	bool asked = sim.sent.len == request.len && !memcmp(sim.sent.data, request.data, request.len);
	ktime_t time = sim.sent_end;
	struct bytes line = {};
	int bad = -1;

	if (echoes) {
		if (!pick(4))
			bytes_add8(&line, 0);
		add_frame(&line, sim.sent);
		time = sim_trickle(sim.core.now, &line, 16 * MS, -1);
		line.len = 0;
	}
	for (unsigned int i = pick(4); i && asked; i--)
		add_clutter(&line);
	/* Anything else is the read that shows whether the port echoes. */
	if (asked)
		bad = add_answer(&line);
	else
		add_frame(&line, device_answer(sim.sent.data, sim.sent.len));
	for (unsigned int i = pick(3); i; i--)
		bytes_add8(&line, pick(2) * 0xff);
	sim_trickle(time + sim.t35_ns, &line, line.len < 100 ? 16 * MS : MS, bad);
}

/* Makes the registers to be read spell a valid frame. */
static void plant_frame(void)
{
	struct bytes frame = unhex(pick(2) ? "05 83 02 crc 00" : "09 03 02 0007 crc 00");

	for (unsigned int i = 0; i < frame.len; i += 2)
		device_set(UNIT, MBRTU_TABLE_HOLDING, be16(request.data + 2) + i / 2,
			   be16(frame.data + i));
}

static struct mbrtu_request exchange(void)
{
	static const char * const self_answering[] = { "05 01 0300 0018", "05 03 02E1 0001" };
	struct mbrtu_config cfg = some_config(MBRTU_ROLE_MASTER);
	struct mbrtu_request done;

	echoes = pick(2);
	cfg.retries = 0;
	cfg.timeout_us = 2000000;
	if (pick(2))
		cfg.echo = echoes ? MBRTU_ECHO_YES : MBRTU_ECHO_NO;
	sim_start(&cfg);
	sim.on_sent = on_sent;

	request = device_request(UNIT, pick(0xf000), pick(8) ? 8 : 123);
	if (!pick(10))
		request = unhex(self_answering[pick(2)]);
	else if (!pick(4))
		plant_frame();
	devices[UNIT].exception = pick(8) ? 0 : 1 + pick(6);
	right = device_answer(request.data, request.len);

	expect(!sim_submit(0, request.data, request.len, 0));
	sim_run(20000 * MS);
	expect(!mbrtu_request_reap(&sim.queue, &done) && done.tries == 1);
	return done;
}

static int add_right(struct bytes *line)
{
	add_frame(line, right);
	return -1;
}

static void right_reply_is_found(void)
{
	struct mbrtu_request done = exchange();

	expect(done.result == (right.data[1] & 0x80 ? MBRTU_RESULT_EXCEPTION : MBRTU_RESULT_OK));
	expect(done.len == right.len - 1 && !memcmp(done.pdu, right.data + 1, done.len));
}

TEST(the_right_reply_is_found_wherever_it_sits)
{
	add_answer = add_right;
	run_seeds(5000, right_reply_is_found);
}

/* A reply with a valid check that does not fit the request */
static struct bytes misfit(void)
{
	struct bytes wrong = right;

	if (right.data[1] & 0x80 || !pick(3)) {
		wrong.data[pick(2)] ^= 1 << pick(7);
	} else if (right.data[1] > 4) {
		wrong.data[2 + pick(4)] ^= 1 << pick(8);
	} else {
		int step = pick(2) && right.data[2] > 2 ? -2 : 2;

		wrong.data[2] += step;
		wrong.len += step;
		wrong.data[wrong.len - 1] = pick(256);
		wrong.data[wrong.len - 2] = pick(256);
	}
	return wrong;
}

static int add_wrong(struct bytes *line)
{
	unsigned int start = line->len, way = pick(5), at;

	if (way)
		add_frame(line, way == 1 ? misfit() : right);
	at = start + pick(line->len - start);
	if (way == 2)
		line->data[at] ^= 1 << pick(5);		/* the next bit is a letter's case */
	else if (way == 3)
		line->len = max(at, start + 1) - 1;	/* a glitch could mend one byte */
	return way == 4 ? (int)at : -1;
}

static void wrong_reply_is_refused(void)
{
	expect(exchange().result != MBRTU_RESULT_OK);
}

TEST(no_damaged_missing_or_unfitting_reply_is_accepted)
{
	add_answer = add_wrong;
	run_seeds(5000, wrong_reply_is_refused);
}

TEST_HARNESS_MAIN
