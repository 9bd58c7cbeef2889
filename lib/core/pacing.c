/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Looking too late wastes the difference; looking too early wastes a round trip. So where round
 * trips are dear the first look should come just after the slowest finish, and where they are cheap
 * just after the quickest. Each wait nudges the first look toward the share of misses that fits.
 */
#include "lib/core/pacing.h"

#include "lib/core/util.h"

/* Shares and factors are in fixed point. */
#define ONE ((uint64_t)1 << 24)
#define PERCENT(value) (ONE * (value) / 100)

#define START_SHARE PERCENT(40) /* Early, because a miss tells more than a hit. */
#define LEAST_SHARE (ONE / 1000)
#define MOST_SHARE (100 * ONE)
#define SPREAD PERCENT(30) /* Between a chip's quick and slow finishes, as a share of their time. */
#define NUDGE PERCENT(3)
#define FEWEST_MISSES PERCENT(3)
#define MOST_MISSES PERCENT(85)
#define OVERDUE_MISSES (5 * ONE) /* If so many were to be expected and none came, the look is far too late. */

#define LOOKS_A_DOUBLING 32 /* Roughly; a late look then wastes under 2 % on average. */

/* Looks that are a millisecond apart cost the host next to nothing, so long waits can be watched closely. */
#define RESTFUL_US 1000
#define LONG_LOOKS_A_DOUBLING 256

static uint64_t times(uint64_t factor, uint64_t value)
{
	return factor * value / ONE;
}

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

nk_us nk_pace_first_look_us(const struct nk_pace *pace, uint32_t typical_us)
{
	return times(NK_HOST && pace ? pace->share : START_SHARE, typical_us) + 1;
}

nk_us nk_pace_pause_us(nk_us elapsed_us, uint32_t round_trip_us)
{
	nk_us interval = nk_min(elapsed_us / LOOKS_A_DOUBLING, RESTFUL_US + elapsed_us / LONG_LOOKS_A_DOUBLING) + 1;
	return interval > round_trip_us ? interval - round_trip_us : 0;
}

static uint64_t clamp(uint64_t value, uint64_t least, uint64_t most)
{
	return nk_min(nk_max(value, least), most);
}

/* The share of first looks that should find the chip busy: the cheaper a second look, the more. */
static uint64_t wanted_misses(uint64_t first_us, uint32_t round_trip_us)
{
	uint64_t retry_us = round_trip_us + nk_pace_pause_us(first_us, round_trip_us);
	uint64_t retry_share = nk_min(retry_us * ONE / first_us, SPREAD);
	return clamp(ONE - retry_share * ONE / SPREAD, FEWEST_MISSES, MOST_MISSES);
}

/* The factor for the share after a first look that found the chip ready. */
static uint64_t after_hit(struct nk_pace *pace, uint64_t misses)
{
	if (!pace->bracketed)
		return PERCENT(60);
	if (++pace->streak * misses > OVERDUE_MISSES)
		return PERCENT(90);
	return ONE - times(NUDGE, misses);
}

/* The same after one that found it busy. */
static uint64_t after_miss(struct nk_pace *pace, uint64_t misses, uint64_t first_us, uint64_t busy_at_us)
{
	uint64_t quickest = (ONE - SPREAD) * busy_at_us / first_us;
	/* Once settled, one slow finish must not throw the pace off. */
	uint64_t most = pace->bracketed ? PERCENT(125) : 1000 * ONE;
	pace->bracketed = true;
	pace->streak = 0;
	return clamp(quickest, ONE + times(NUDGE, ONE - misses), most);
}

void nk_pace_learn(struct nk_pace *pace, uint32_t typical_us, uint32_t round_trip_us, uint64_t busy_at_us)
{
	if (!typical_us)
		return;
	uint64_t first_us = nk_pace_first_look_us(pace, typical_us);
	uint64_t misses = wanted_misses(first_us, round_trip_us);
	uint64_t factor;
	if (busy_at_us < first_us)
		factor = after_hit(pace, misses);
	else
		factor = after_miss(pace, misses, first_us, busy_at_us);
	pace->share = (uint32_t)clamp(times(factor, pace->share), LEAST_SHARE, MOST_SHARE);
}
