/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Cells that read as erased although their erase was cut short. */
#ifndef NK_PROGRAMMERS_DUMMY_WEAK_H
#define NK_PROGRAMMERS_DUMMY_WEAK_H

#include <norkit/simulator.h>

#define NK_SIM_WEAK_MAX 64

struct nk_sim_weak {
	struct norkit_range ranges[NK_SIM_WEAK_MAX]; /* When there are more, the oldest is forgotten. */
	size_t count;
	uint64_t programs; /* How many have gone into weak cells. */
};

void nk_sim_weak_add(struct nk_sim_weak *weak, struct norkit_range range);
void nk_sim_weak_remove(struct nk_sim_weak *weak, struct norkit_range range);

/* Whether any byte of the range is weakly erased. */
bool nk_sim_is_weak(const struct norkit_simulator *sim, uint64_t start, uint64_t length);

#endif
