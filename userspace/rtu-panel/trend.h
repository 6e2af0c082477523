/* SPDX-License-Identifier: GPL-2.0 */
/* The recent past of the points, kept here so that a page shows it as soon as it opens. */
#ifndef TREND_H
#define TREND_H

#include "plant.h"

#define TREND_SAMPLES		60
#define TREND_POINTS_MAX	10000	/* later points have no trend */

struct trends {
	const struct plant *plant;
	struct event *tick;
	float (*samples)[TREND_SAMPLES];	/* a ring for each point; NAN is unknown */
	size_t count;
	unsigned int oldest;
};

void trends_start(struct trends *trends, struct event_base *base, const struct plant *plant,
		  uint64_t span_ns);
/* Takes trends that were never started. */
void trends_stop(struct trends *trends);

/* Appends the samples of the point with this index, oldest first. */
void trends_add(const struct trends *trends, size_t index, struct json_object *array);

#endif
