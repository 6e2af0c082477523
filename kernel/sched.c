// SPDX-License-Identifier: GPL-2.0
/*
 * The queues of a scan list. Entries queue at their unit, and units at the bus,
 * so that a unit can rest without a look at its entries. Every step costs the
 * logarithm of the list's length.
 */

#include "list.h"

/* Periodic entries that overload the line leave the cyclic ones this share. */
#define CYCLIC_ONE_IN	16

void mbrtu_sched_init(struct mbrtu_list *list)
{
	struct mbrtu_sched *sched = &list->sched;
	struct mbrtu_unit *unit;
	unsigned int i;

	for (i = 0; i < MBRTU_LANES; i++) {
		timerqueue_init_head(&sched->lanes[i]);
		mbrtu_for_each_unit(unit, list) {
			timerqueue_init_head(&unit->lanes[i]);
			timerqueue_init(&unit->turns[i]);
		}
	}
	mbrtu_for_each_unit(unit, list) {
		timerqueue_init(&unit->rest);
		timerqueue_init(&unit->probe);
	}
	timerqueue_init_head(&sched->waiting);
	timerqueue_init_head(&sched->resting);
	timerqueue_init_head(&sched->probes);
	sched->scan = 1;
}

/* Gives @node a new key in @head. KTIME_MAX takes it out. */
void mbrtu_sched_move(struct timerqueue_head *head, struct timerqueue_node *node, ktime_t key)
{
	if (timerqueue_node_queued(node)) {
		if (node->expires == key)
			return;
		timerqueue_del(head, node);
	}
	node->expires = key;
	if (key != KTIME_MAX)
		timerqueue_add(head, node);
}

static void line_up(struct mbrtu_list *list, struct mbrtu_unit *unit, unsigned int lane)
{
	ktime_t key = KTIME_MAX;

	if (!timerqueue_node_queued(&unit->rest))
		key = mbrtu_sched_first(&unit->lanes[lane]);
	mbrtu_sched_move(&list->sched.lanes[lane], &unit->turns[lane], key);
}

static void move_entry(struct mbrtu_list *list, struct mbrtu_entry *entry, ktime_t key)
{
	struct mbrtu_unit *unit = mbrtu_unit_of(list, entry);
	struct mbrtu_sched *sched = &list->sched;
	int step = key == KTIME_MAX ? -1 : 1;

	if (entry->place == MBRTU_PLACE_WAITING) {
		mbrtu_sched_move(&sched->waiting, &entry->node, key);
	} else if (entry->place < MBRTU_LANES) {
		mbrtu_sched_move(&unit->lanes[entry->place], &entry->node, key);
		line_up(list, unit, entry->place);
	}

	if (entry->place == MBRTU_LANE_CYCLIC) {
		sched->cyclic += step;
		if (entry->scan != sched->scan)
			sched->owed += step;
	}
}

void mbrtu_sched_put(struct mbrtu_list *list, struct mbrtu_entry *entry, enum mbrtu_place place,
		     ktime_t key)
{
	move_entry(list, entry, KTIME_MAX);
	entry->place = place;
	move_entry(list, entry, key);
}

/* KTIME_MAX ends the rest. */
void mbrtu_sched_rest(struct mbrtu_list *list, struct mbrtu_unit *unit, ktime_t until)
{
	unsigned int lane;

	mbrtu_sched_move(&list->sched.resting, &unit->rest, until);
	for (lane = 0; lane < MBRTU_LANES; lane++)
		line_up(list, unit, lane);
}

static void wake_units(struct mbrtu_list *list, ktime_t now)
{
	struct timerqueue_head *resting = &list->sched.resting;

	while (mbrtu_sched_first(resting) <= now)
		mbrtu_sched_rest(list, container_of(timerqueue_getnext(resting),
						    struct mbrtu_unit, rest), KTIME_MAX);
}

/* Wakes the units that have rested, and returns an entry that has waited enough. */
struct mbrtu_entry *mbrtu_sched_due(struct mbrtu_list *list, ktime_t now)
{
	struct mbrtu_sched *sched = &list->sched;

	wake_units(list, now);
	if (mbrtu_sched_first(&sched->waiting) > now)
		return NULL;
	return container_of(timerqueue_getnext(&sched->waiting), struct mbrtu_entry, node);
}

ktime_t mbrtu_sched_next_due(struct mbrtu_list *list)
{
	ktime_t rested = mbrtu_sched_first(&list->sched.resting);
	ktime_t due = mbrtu_sched_first(&list->sched.waiting);

	return min(rested, due);
}

static bool has(struct mbrtu_sched *sched, unsigned int lane)
{
	return timerqueue_getnext(&sched->lanes[lane]);
}

bool mbrtu_sched_empty(struct mbrtu_list *list)
{
	return !has(&list->sched, MBRTU_LANE_URGENT) && !has(&list->sched, MBRTU_LANE_PERIODIC) &&
	       !has(&list->sched, MBRTU_LANE_CYCLIC);
}

static bool leads(struct mbrtu_sched *sched, struct mbrtu_unit *unit, unsigned int lane)
{
	return timerqueue_getnext(&sched->lanes[lane]) == &unit->turns[lane];
}

/* Whether @unit has the next entry of some lane */
bool mbrtu_sched_awaits(struct mbrtu_list *list, struct mbrtu_unit *unit, ktime_t now)
{
	unsigned int lane;

	wake_units(list, now);
	for (lane = 0; lane < MBRTU_LANES; lane++) {
		if (leads(&list->sched, unit, lane))
			return true;
	}
	return false;
}

/*
 * A unit that pauses has few turns, and the other units fill the lanes' shares
 * of the line meanwhile. So its own turns are shared out in the same way.
 */
static unsigned int share_turns(struct mbrtu_sched *sched, struct mbrtu_unit *unit,
				unsigned int lane)
{
	static const u8 patience[MBRTU_LANES] = {
		[MBRTU_LANE_URGENT] = 1,
		[MBRTU_LANE_PERIODIC] = 1,
		[MBRTU_LANE_CYCLIC] = CYCLIC_ONE_IN - 1,
	};
	unsigned int i;

	for (i = 0; i < MBRTU_LANES; i++) {
		if (unit->passed[i] == patience[i] && leads(sched, unit, i))
			lane = i;
	}
	for (i = 0; i < MBRTU_LANES; i++) {
		if (i == lane || !timerqueue_getnext(&unit->lanes[i]))
			unit->passed[i] = 0;
		else if (unit->passed[i] < patience[i])
			unit->passed[i]++;
	}
	return lane;
}

/* Urgent entries take turns with all others, but for those with key 0. */
static unsigned int choose_lane(struct mbrtu_sched *sched)
{
	bool periodic = has(sched, MBRTU_LANE_PERIODIC), cyclic = has(sched, MBRTU_LANE_CYCLIC);
	ktime_t urgent = mbrtu_sched_first(&sched->lanes[MBRTU_LANE_URGENT]);

	sched->urgent_last = !urgent || !(periodic || cyclic) ||
			     (urgent != KTIME_MAX && !sched->urgent_last);
	if (sched->urgent_last)
		return MBRTU_LANE_URGENT;
	if (periodic && (!cyclic || ++sched->since_cyclic < CYCLIC_ONE_IN))
		return MBRTU_LANE_PERIODIC;
	sched->since_cyclic = 0;
	return MBRTU_LANE_CYCLIC;
}

/* The entry whose turn it is, which stays queued; or NULL */
struct mbrtu_entry *mbrtu_sched_choose(struct mbrtu_list *list)
{
	struct timerqueue_node *turn;
	struct mbrtu_unit *unit;
	unsigned int lane;

	if (mbrtu_sched_empty(list))
		return NULL;
	lane = choose_lane(&list->sched);
	turn = timerqueue_getnext(&list->sched.lanes[lane]);
	unit = container_of(turn - lane, struct mbrtu_unit, turns[0]);
	if (unit->spec.pause_us && mbrtu_sched_first(&list->sched.lanes[MBRTU_LANE_URGENT]))
		lane = share_turns(&list->sched, unit, lane);
	return container_of(timerqueue_getnext(&unit->lanes[lane]), struct mbrtu_entry, node);
}
