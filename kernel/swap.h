/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_SWAP_H
#define MBRTU_SWAP_H

#include "list.h"

/**
 * struct mbrtu_swap - a change of scan lists under way
 * @old: the list that goes
 * @same_layout: the new list has taken over its image
 * @done: how many of the new entries are in place
 */
struct mbrtu_swap {
	struct mbrtu_list *old;
	bool same_layout;
	u32 done;
};

void mbrtu_swap_begin(struct mbrtu_core *core, struct mbrtu_swap *swap, struct mbrtu_list *list,
		      bool same_layout);
bool mbrtu_swap_step(struct mbrtu_core *core, struct mbrtu_swap *swap);

#endif
