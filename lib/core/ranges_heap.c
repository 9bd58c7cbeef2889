/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Range sets that grow on the heap. A firmware leaves this file out, and has only fixed sets. */
#include <stdlib.h>

#include "lib/core/ranges.h"
#include "lib/core/util.h"

bool nk_ranges_grow(struct nk_ranges *set, size_t needed)
{
	size_t capacity = 2 * needed + 4;
	struct norkit_range *items = realloc(set->items, capacity * sizeof(*items));
	if (!items)
		return false;
	set->items = items;
	set->capacity = capacity;
	return true;
}

void nk_ranges_free(struct nk_ranges *set)
{
	free(set->items);
	*set = (struct nk_ranges){ 0 };
}

void nk_ranges_widen(struct nk_ranges *set, uint64_t unit)
{
	struct nk_ranges wide = { .failed = set->failed };
	for (size_t i = 0; i < set->count; i++) {
		uint64_t start = nk_round_down(set->items[i].start, unit);
		nk_ranges_add(&wide, start, nk_round_up(nk_end(&set->items[i]), unit) - start);
	}
	free(set->items);
	*set = wide;
}

void nk_ranges_intersect(struct nk_ranges *set, const struct nk_ranges *other)
{
	struct nk_ranges common = { .failed = set->failed || other->failed };
	for (size_t i = 0; i < set->count; i++)
		nk_ranges_add_within(&common, other, set->items[i]);
	free(set->items);
	*set = common;
}

/* By way of the complement, which stays linear where removing one range at a time would not. */
void nk_ranges_remove_all(struct nk_ranges *set, const struct nk_ranges *other)
{
	struct nk_ranges outside = { .failed = other->failed };
	uint64_t start = 0;
	for (size_t i = 0; i < other->count; i++) {
		nk_ranges_add(&outside, start, other->items[i].start - start);
		start = nk_end(&other->items[i]);
	}
	nk_ranges_add(&outside, start, UINT64_MAX - start);
	nk_ranges_intersect(set, &outside);
	nk_ranges_free(&outside);
}
