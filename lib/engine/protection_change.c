/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The calls that list and change what a chip protects. */
#include <stdlib.h>

#include "lib/core/util.h"
#include "lib/engine/protection.h"

#define RANGES_IN_A_MESSAGE 4

static bool has_sectors(const struct norkit_flash *flash, const struct nk_settings *settings, struct nk_blocks *sectors)
{
	return flash->scheme->sectors && flash->scheme->sectors(flash, settings, sectors);
}

static bool offered_range(const struct norkit_flash *flash, const struct nk_settings *settings, size_t index,
			  struct norkit_range *range)
{
	struct nk_blocks sectors;
	if (!has_sectors(flash, settings, &sectors))
		return flash->scheme->range_at && flash->scheme->range_at(flash, settings, index, range);
	/* Nothing, everything, and then each sector. */
	if (index < 2) {
		*range = (struct norkit_range){ 0, index * flash->chip.size };
		return true;
	}
	*range = nk_block_numbered(&sectors, index - 2);
	return range->length;
}

static int shortest_first(const void *first, const void *second)
{
	const struct norkit_range *a = first;
	const struct norkit_range *b = second;
	if (a->length != b->length)
		return a->length < b->length ? -1 : 1;
	return (a->start > b->start) - (a->start < b->start);
}

int norkit_protection_list(struct norkit_flash *flash, struct norkit_range **ranges, size_t *count)
{
	struct nk_settings settings;
	int err = nk_begin_with_settings(flash, &settings);
	if (!err)
		err = nk_flash_end(flash, NORKIT_OK);
	if (err)
		return err;

	size_t offered = 0;
	for (struct norkit_range range; offered_range(flash, &settings, offered, &range);)
		offered++;
	if (!offered)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "the ranges that %s can protect are not known",
			       flash->chip.name);
	struct norkit_range *list = calloc(offered, sizeof(*list));
	if (!list)
		return nk_out_of_memory(flash->context);
	for (size_t i = 0; i < offered; i++)
		offered_range(flash, &settings, i, &list[i]);
	qsort(list, offered, sizeof(*list), shortest_first);

	*count = 1;
	for (size_t i = 1; i < offered; i++)
		if (shortest_first(&list[i], &list[*count - 1]) != 0)
			list[(*count)++] = list[i];
	*ranges = list;
	return NORKIT_OK;
}

static void explain_ranges(struct norkit_context *context, const struct nk_ranges *ranges)
{
	if (!ranges->count)
		nk_explain(context, "nothing");
	for (size_t i = 0; i < ranges->count && i < RANGES_IN_A_MESSAGE; i++)
		nk_explain(context, "%sstart=0x%08" PRIx64 " length=0x%08" PRIx64, i ? " plus " : "",
			   ranges->items[i].start, ranges->items[i].length);
	if (ranges->count > RANGES_IN_A_MESSAGE)
		nk_explain(context, " and %zu more", ranges->count - RANGES_IN_A_MESSAGE);
}

static void nearest_sectors(const struct nk_blocks *sectors, const struct nk_ranges *wanted, struct nk_ranges *less,
			    struct nk_ranges *more)
{
	for (struct norkit_range sector = nk_block_at(sectors, 0); sector.length;
	     sector = nk_block_at(sectors, nk_end(&sector))) {
		if (nk_ranges_contain(wanted, sector.start, sector.length))
			nk_ranges_add(less, sector.start, sector.length);
		if (nk_ranges_overlap(wanted, sector.start, sector.length))
			nk_ranges_add(more, sector.start, sector.length);
	}
}

static void nearest_offers(const struct norkit_flash *flash, const struct nk_settings *settings,
			   const struct nk_ranges *wanted, struct nk_ranges *less, struct nk_ranges *more)
{
	struct norkit_range inside = { 0, 0 };
	struct norkit_range around = { 0, 0 };
	struct norkit_range range;
	for (size_t i = 0; wanted->count && offered_range(flash, settings, i, &range); i++) {
		if (range.length > inside.length && nk_ranges_contain(wanted, range.start, range.length))
			inside = range;
		if (range.start <= wanted->items[0].start &&
		    nk_end(&range) >= nk_end(&wanted->items[wanted->count - 1]) &&
		    (!around.length || range.length < around.length))
			around = range;
	}
	nk_ranges_add(less, inside.start, inside.length);
	nk_ranges_add(more, around.start, around.length);
}

static void explain_nearest(struct norkit_flash *flash, const struct nk_settings *settings,
			    const struct nk_ranges *wanted)
{
	struct nk_ranges less = { 0 };
	struct nk_ranges more = { 0 };
	struct nk_blocks sectors;
	if (has_sectors(flash, settings, &sectors))
		nearest_sectors(&sectors, wanted, &less, &more);
	else
		nearest_offers(flash, settings, wanted, &less, &more);

	nk_set_failure(flash->context, "%s cannot protect exactly ", flash->chip.name);
	explain_ranges(flash->context, wanted);
	nk_explain(flash->context, "; the nearest that it can is ");
	if (more.count) {
		explain_ranges(flash->context, &more);
		nk_explain(flash->context, ", or ");
	}
	explain_ranges(flash->context, &less);
	nk_ranges_free(&less);
	nk_ranges_free(&more);
}

static void warn_of_lockdown(struct norkit_flash *flash, const struct nk_settings *settings,
			     const struct norkit_range *ranges, size_t count)
{
	struct nk_ranges set = { 0 };
	for (size_t i = 0; i < count; i++)
		nk_ranges_add(&set, ranges[i].start, ranges[i].length);
	struct norkit_protection protection = { 0 };
	nk_protection_list_runs(flash, settings, &protection);
	for (size_t i = 0; i < protection.count; i++) {
		const struct nk_protected_run *run = &protection.runs[i];
		if (run->holder == NORKIT_HELD_FOR_GOOD &&
		    !nk_ranges_contain(&set, run->range.start, run->range.length))
			nk_log(flash->context, NORKIT_LOG_WARNING,
			       "Warning: " NK_RANGE_FORMAT " stays protected for good, by %s.",
			       NK_RANGE_ARGS(run->range.start, run->range.length), run->reason);
	}
	nk_protection_clear(&protection);
	nk_ranges_free(&set);
}

/* Release @work, and return @error. */
static int finish(struct nk_protection_work *work, int error)
{
	nk_ranges_free(&work->sets[0]);
	nk_ranges_free(&work->sets[1]);
	return error;
}

int norkit_protection_set_ranges(struct norkit_flash *flash, const struct norkit_range *ranges, size_t count,
				 unsigned flags)
{
	struct nk_protection_work work = { .explain_ranges = explain_nearest };
	int err = nk_protection_set_ranges(flash, &work, ranges, count, flags);
	if (!err)
		warn_of_lockdown(flash, &work.found, ranges, count);
	return finish(&work, err);
}

int norkit_protect(struct norkit_flash *flash, uint64_t start, uint64_t length, unsigned flags)
{
	struct nk_protection_work work = { .explain_ranges = explain_nearest };
	return finish(&work, nk_protect(flash, &work, &(struct norkit_range){ start, length }, true, flags));
}

int norkit_unprotect(struct norkit_flash *flash, uint64_t start, uint64_t length, unsigned flags)
{
	struct nk_protection_work work = { .explain_ranges = explain_nearest };
	return finish(&work, nk_protect(flash, &work, &(struct norkit_range){ start, length }, false, flags));
}

int norkit_protection_set_mode(struct norkit_flash *flash, enum norkit_wp_mode mode, unsigned flags)
{
	struct nk_protection_work work = { 0 };
	return finish(&work, nk_protection_set_mode(flash, &work, mode, flags));
}

int norkit_lockdown(struct norkit_flash *flash, uint64_t start, uint64_t length, unsigned flags)
{
	struct nk_protection_work work = { 0 };
	return finish(&work, nk_lockdown(flash, &work, &(struct norkit_range){ start, length }, flags));
}
