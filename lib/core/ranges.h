/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Sets of addresses, kept as sorted ranges that neither touch nor overlap. */
#ifndef NK_LIB_CORE_RANGES_H
#define NK_LIB_CORE_RANGES_H

#include <norkit/context.h>

#include "lib/core/config.h"

/*
 * Zero-initialised, it is empty and grows on the heap. Running out of room sets @failed, which spreads
 * to every set that is derived from it, so that a series of steps needs one check at its end.
 */
struct nk_ranges {
	struct norkit_range *items;
	size_t count;
	size_t capacity;
	bool is_fixed; /* @items is the caller's, and never grows. */
	bool failed;
};

/* An empty set that can hold @capacity ranges in @items. */
static inline struct nk_ranges nk_ranges_fixed(struct norkit_range *items, size_t capacity)
{
	return (struct nk_ranges){ .items = items, .capacity = capacity, .is_fixed = true };
}

/* Empty @set, keeping its storage. */
static inline void nk_ranges_clear(struct nk_ranges *set)
{
	set->count = 0;
	set->failed = false;
}

/* A range that lies on a chip fits nk_addr. */
static inline nk_addr nk_start(const struct norkit_range *range)
{
	return range->start;
}

static inline nk_addr nk_end(const struct norkit_range *range)
{
	return range->start + range->length;
}

void nk_ranges_add(struct nk_ranges *set, nk_addr start, nk_addr length);
/* For a list of blocks: add one above the others, and keep it apart even from one that it touches. */
void nk_ranges_append(struct nk_ranges *set, struct norkit_range range);
void nk_ranges_remove(struct nk_ranges *set, nk_addr start, nk_addr length);
void nk_ranges_add_all(struct nk_ranges *set, const struct nk_ranges *other);
/* Add the part of @other that lies in @window. */
void nk_ranges_add_within(struct nk_ranges *set, const struct nk_ranges *other, struct norkit_range window);

/* The index of the first range that ends after @address, or @count. */
size_t nk_ranges_search(const struct nk_ranges *set, nk_addr address);

bool nk_ranges_overlap(const struct nk_ranges *set, nk_addr start, nk_addr length);
bool nk_ranges_contain(const struct nk_ranges *set, nk_addr start, nk_addr length);
bool nk_ranges_equal(const struct nk_ranges *a, const struct nk_ranges *b);

/* Find the lowest range that both sets have in common. */
bool nk_ranges_first_common(const struct nk_ranges *a, const struct nk_ranges *b, struct norkit_range *common);

uint64_t nk_ranges_bytes(const struct nk_ranges *set);

/* ranges_heap.c: only for sets that grow. */

bool nk_ranges_grow(struct nk_ranges *set, size_t needed);
void nk_ranges_free(struct nk_ranges *set);
void nk_ranges_remove_all(struct nk_ranges *set, const struct nk_ranges *other);
void nk_ranges_intersect(struct nk_ranges *set, const struct nk_ranges *other);

/* Extend each range to whole units. */
void nk_ranges_widen(struct nk_ranges *set, uint64_t unit);

#endif
