/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Learning when to ask a chip whether it has finished. */
#ifndef NK_LIB_CORE_PACING_H
#define NK_LIB_CORE_PACING_H

#include <stdbool.h>

#include "lib/core/config.h"

#define NK_PACES_MAX 16

/* What we know about one opcode. */
struct nk_pace {
	uint8_t opcode;
	bool bracketed;	 /* The chip has been found busy at the first look, so that look is not far too late. */
	uint32_t streak; /* First looks in a row that found it ready. */
	uint32_t share;	 /* When to look first, as a share of the typical time, in units of 2^-24. */
};

struct nk_pacing {
	struct nk_pace paces[NK_PACES_MAX];
	unsigned count;
};

struct nk_pace *nk_pace_for(struct nk_pacing *pacing, uint8_t opcode);

/* How long after the command to look first. @pace is NULL where nothing is learnt. */
nk_us nk_pace_first_look_us(const struct nk_pace *pace, uint32_t typical_us);

/* The pause before looking again at a chip that is still busy after @elapsed_us. */
nk_us nk_pace_pause_us(nk_us elapsed_us, uint32_t round_trip_us);

/* Learn from a finished wait in which the chip was last seen busy at @busy_at_us, or with 0 never. */
void nk_pace_learn(struct nk_pace *pace, uint32_t typical_us, uint32_t round_trip_us, uint64_t busy_at_us);

#endif
