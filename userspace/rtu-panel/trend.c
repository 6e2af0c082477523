// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "clock.h"
#include "daemon.h"
#include "trend.h"

#define FLOAT_DIGITS	7

static void on_tick(evutil_socket_t fd, short what, void *arg)
{
	struct trends *trends = arg;
	const struct plant *plant = trends->plant;
	struct rtu_value value;

	(void)fd;
	(void)what;
	for (size_t i = 0; i < trends->count; i++) {
		plant_sample(plant, i, &value);
		trends->samples[i][trends->oldest] =
			value.quality == RTU_QUALITY_GOOD ? value.number : NAN;
	}
	trends->oldest = (trends->oldest + 1) % TREND_SAMPLES;
}

void trends_start(struct trends *trends, struct event_base *base, const struct plant *plant,
		  uint64_t span_ns)
{
	struct timeval period = clock_timeval(span_ns / TREND_SAMPLES);

	trends->plant = plant;
	trends->count = rtu_points_count(plant->points);
	if (trends->count > TREND_POINTS_MAX)
		trends->count = TREND_POINTS_MAX;
	trends->samples = daemon_need(calloc(trends->count + 1, sizeof(*trends->samples)));
	for (size_t i = 0; i < trends->count * TREND_SAMPLES; i++)
		trends->samples[i / TREND_SAMPLES][i % TREND_SAMPLES] = NAN;

	trends->tick = daemon_need(event_new(base, -1, EV_PERSIST, on_tick, trends));
	evtimer_add(trends->tick, &period);
}

void trends_stop(struct trends *trends)
{
	daemon_free_event(trends->tick);
	free(trends->samples);
}

void trends_add(const struct trends *trends, size_t index, struct json_object *array)
{
	for (unsigned int i = 0; index < trends->count && i < TREND_SAMPLES; i++)
		json_add_double(array, NULL,
				trends->samples[index][(trends->oldest + i) % TREND_SAMPLES],
				FLOAT_DIGITS);
}
