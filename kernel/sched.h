/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_SCHED_H
#define MBRTU_SCHED_H

#include <linux/ktime.h>
#include <linux/timerqueue.h>

struct mbrtu_entry;
struct mbrtu_list;
struct mbrtu_unit;

/* Where an entry is queued. The lanes hold those that could be sent now. */
enum mbrtu_place {
	MBRTU_LANE_URGENT,	/* safe values, identity checks, changes; oldest first */
	MBRTU_LANE_PERIODIC,	/* earliest deadline first */
	MBRTU_LANE_CYCLIC,	/* round by round, in list order */
	MBRTU_LANES,
	MBRTU_PLACE_WAITING = MBRTU_LANES,
	MBRTU_PLACE_NONE,
};

/**
 * struct mbrtu_sched - the order of a scan list's work
 * @lanes: the units that are not resting, each by the first key of its own lane
 * @waiting: entries, by the time when they are due
 * @resting: units, by the time when they may be asked again
 * @probes: offline units, by the time when they may be probed
 * @round: of the cyclic lane
 * @scan: the number of the present scan
 * @cyclic: how many entries the cyclic lane holds
 * @owed: how many of them the present scan has not visited
 * @since_cyclic: periodic entries sent since the last cyclic one
 * @urgent_last: the last entry sent was urgent
 * @scan_start: when the present scan began, or 0
 * @cycle_us: how long the last one took
 */
struct mbrtu_sched {
	struct timerqueue_head lanes[MBRTU_LANES];
	struct timerqueue_head waiting;
	struct timerqueue_head resting;
	struct timerqueue_head probes;
	u64 round;
	u32 scan;
	u32 cyclic;
	u32 owed;
	u32 since_cyclic;
	bool urgent_last;
	ktime_t scan_start;
	u32 cycle_us;
};

/* The first key of a queue, or KTIME_MAX */
static inline ktime_t mbrtu_sched_first(struct timerqueue_head *head)
{
	struct timerqueue_node *node = timerqueue_getnext(head);

	return node ? node->expires : KTIME_MAX;
}

void mbrtu_sched_init(struct mbrtu_list *list);
void mbrtu_sched_move(struct timerqueue_head *head, struct timerqueue_node *node, ktime_t key);
void mbrtu_sched_put(struct mbrtu_list *list, struct mbrtu_entry *entry, enum mbrtu_place place,
		     ktime_t key);
void mbrtu_sched_rest(struct mbrtu_list *list, struct mbrtu_unit *unit, ktime_t until);
struct mbrtu_entry *mbrtu_sched_due(struct mbrtu_list *list, ktime_t now);
ktime_t mbrtu_sched_next_due(struct mbrtu_list *list);
struct mbrtu_entry *mbrtu_sched_choose(struct mbrtu_list *list);
bool mbrtu_sched_awaits(struct mbrtu_list *list, struct mbrtu_unit *unit, ktime_t now);
bool mbrtu_sched_empty(struct mbrtu_list *list);

#endif
