/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Looking too late wastes the difference; looking too early wastes a round trip. So where round
 * trips are dear the first look should come just after the slowest finish, and where they are cheap
 * just after the quickest. Each wait nudges the first look toward the share of misses that fits.
 */
#include "lib/core/pacing.h"

#include "lib/core/util.h"

#define START_SHARE 0.4 /* Early, because a miss tells more than a hit. */
#define LEAST_SHARE 0.001
#define SPREAD 0.3 /* Between a chip's quick and slow finishes, as a share of their time. */
#define NUDGE 0.03
#define LOOKS_A_DOUBLING 32 /* Roughly; a late look then wastes under 2 % on average. */

/* Looks that are a millisecond apart cost the host next to nothing, so long waits can be watched closely. */
#define RESTFUL_US 1000
#define LONG_LOOKS_A_DOUBLING 256

struct nk_pace *nk_pace_for(struct nk_pacing *pacing, uint8_t opcode)
{
	for (unsigned i = 0; i < pacing->count; i++)
		if (pacing->paces[i].opcode == opcode)
			return &pacing->paces[i];
	if (pacing->count < NK_PACES_MAX)
		pacing->count++;
	struct nk_pace *pace = &pacing->paces[pacing->count - 1];
	*pace = (struct nk_pace){ .opcode = opcode, .share = START_SHARE };
	return pace;
}

uint64_t nk_pace_first_look_us(const struct nk_pace *pace, uint32_t typical_us)
{
	return (uint64_t)(pace->share * typical_us) + 1;
}

uint64_t nk_pace_pause_us(uint64_t elapsed_us, uint32_t round_trip_us)
{
	uint64_t interval = nk_min(elapsed_us / LOOKS_A_DOUBLING, RESTFUL_US + elapsed_us / LONG_LOOKS_A_DOUBLING) + 1;
	return interval > round_trip_us ? interval - round_trip_us : 0;
}

static double clamp(double value, double least, double most)
{
	return value < least ? least : value > most ? most : value;
}

void nk_pace_learn(struct nk_pace *pace, uint32_t typical_us, uint32_t round_trip_us, uint64_t busy_at_us)
{
	if (!typical_us)
		return;
	uint64_t first_us = nk_pace_first_look_us(pace, typical_us);
	double retry_us = (double)(round_trip_us + nk_pace_pause_us(first_us, round_trip_us));
	double wanted_misses = clamp(1 - retry_us / (SPREAD * (double)first_us), 0.03, 0.85);

	if (busy_at_us < first_us) {
		bool far_too_late = !pace->bracketed || ++pace->streak * wanted_misses > 5;
		pace->share *= !far_too_late ? 1 - NUDGE * wanted_misses : pace->bracketed ? 0.9 : 0.6;
	} else {
		/* Once settled, one slow finish must not throw the pace off. */
		double quickest = (1 - SPREAD) * (double)busy_at_us / (double)first_us;
		pace->share *= clamp(quickest, 1 + NUDGE * (1 - wanted_misses), pace->bracketed ? 1.25 : 1000);
		pace->bracketed = true;
		pace->streak = 0;
	}
	pace->share = clamp(pace->share, LEAST_SHARE, 100);
}
