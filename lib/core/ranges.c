/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/core/ranges.h"

#include <string.h>

#include "lib/core/util.h"

size_t nk_ranges_search(const struct nk_ranges *set, nk_addr address)
{
	size_t low = 0;
	size_t high = set->count;
	while (low < high) {
		size_t middle = low + (high - low) / 2;
		if (nk_end(&set->items[middle]) > address)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

/* A firmware's few ranges are not worth linking memmove(). */
static void move_ranges(struct norkit_range *to, const struct norkit_range *from, size_t count)
{
	if (NK_HOST) {
		memmove(to, from, count * sizeof(*to));
		return;
	}
	for (size_t i = 0; i < count; i++) {
		size_t index = to < from ? i : count - 1 - i;
		to[index] = from[index];
	}
}

/* Put @count ranges in place of those from @first up to @last. */
static void replace(struct nk_ranges *set, size_t first, size_t last, const struct norkit_range *ranges, size_t count)
{
	size_t needed = set->count - (last - first) + count;
	if (needed > set->capacity && (!NK_HOST || set->is_fixed || !nk_ranges_grow(set, needed))) {
		set->failed = true;
		return;
	}
	move_ranges(&set->items[first + count], &set->items[last], set->count - last);
	memcpy(&set->items[first], ranges, count * sizeof(*ranges));
	set->count = needed;
}

void nk_ranges_add(struct nk_ranges *set, nk_addr start, nk_addr length)
{
	if (!length)
		return;
	nk_addr end = start + length;
	size_t first = start ? nk_ranges_search(set, start - 1) : 0;
	size_t last = first;
	for (; last < set->count && nk_start(&set->items[last]) <= end; last++) {
		start = nk_min(start, nk_start(&set->items[last]));
		end = nk_max(end, nk_end(&set->items[last]));
	}
	replace(set, first, last, &(struct norkit_range){ start, end - start }, 1);
}

void nk_ranges_append(struct nk_ranges *set, struct norkit_range range)
{
	replace(set, set->count, set->count, &range, 1);
}

void nk_ranges_remove(struct nk_ranges *set, nk_addr start, nk_addr length)
{
	nk_addr end = start + length;
	size_t first = nk_ranges_search(set, start);
	size_t last = first;
	while (last < set->count && nk_start(&set->items[last]) < end)
		last++;
	if (!length || first == last)
		return;

	struct norkit_range rest[2];
	size_t count = 0;
	if (nk_start(&set->items[first]) < start)
		rest[count++] =
			(struct norkit_range){ nk_start(&set->items[first]), start - nk_start(&set->items[first]) };
	if (nk_end(&set->items[last - 1]) > end)
		rest[count++] = (struct norkit_range){ end, nk_end(&set->items[last - 1]) - end };
	replace(set, first, last, rest, count);
}

void nk_ranges_add_all(struct nk_ranges *set, const struct nk_ranges *other)
{
	set->failed |= other->failed;
	for (size_t i = 0; i < other->count; i++)
		nk_ranges_add(set, nk_start(&other->items[i]), other->items[i].length);
}

void nk_ranges_add_within(struct nk_ranges *set, const struct nk_ranges *other, struct norkit_range window)
{
	set->failed |= other->failed;
	for (size_t i = nk_ranges_search(other, window.start);
	     i < other->count && nk_start(&other->items[i]) < nk_end(&window); i++) {
		nk_addr start = nk_max(window.start, nk_start(&other->items[i]));
		nk_ranges_add(set, start, nk_min(nk_end(&window), nk_end(&other->items[i])) - start);
	}
}

bool nk_ranges_overlap(const struct nk_ranges *set, nk_addr start, nk_addr length)
{
	size_t i = nk_ranges_search(set, start);
	return length && i < set->count && nk_start(&set->items[i]) < start + length;
}

bool nk_ranges_contain(const struct nk_ranges *set, nk_addr start, nk_addr length)
{
	size_t i = nk_ranges_search(set, start);
	return !length ||
	       (i < set->count && nk_start(&set->items[i]) <= start && nk_end(&set->items[i]) >= start + length);
}

bool nk_ranges_equal(const struct nk_ranges *a, const struct nk_ranges *b)
{
	return a->count == b->count && (!a->count || memcmp(a->items, b->items, a->count * sizeof(*a->items)) == 0);
}

bool nk_ranges_first_common(const struct nk_ranges *a, const struct nk_ranges *b, struct norkit_range *common)
{
	for (size_t i = 0; i < a->count; i++) {
		const struct norkit_range *range = &a->items[i];
		size_t j = nk_ranges_search(b, range->start);
		if (j < b->count && nk_start(&b->items[j]) < nk_end(range)) {
			common->start = nk_max(range->start, nk_start(&b->items[j]));
			common->length = nk_min(nk_end(range), nk_end(&b->items[j])) - common->start;
			return true;
		}
	}
	return false;
}

uint64_t nk_ranges_bytes(const struct nk_ranges *set)
{
	uint64_t bytes = 0;
	for (size_t i = 0; i < set->count; i++)
		bytes += set->items[i].length;
	return bytes;
}
