/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The calls that list and change what a chip protects. */
#include <stdlib.h>

#include "lib/core/flags.h"
#include "lib/core/util.h"
#include "lib/engine/protection.h"

#define RANGES_IN_A_MESSAGE 4

/* On success the caller must end the operation. */
static int begin_with_settings(struct norkit_flash *flash, struct nk_settings *settings)
{
	if (!flash->scheme)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "no way to set write protection is known for %s",
			       flash->chip.name);
	int err = nk_flash_begin(flash);
	if (err)
		return err;
	err = nk_settings_load(flash, settings);
	return err ? nk_flash_end(flash, err) : NORKIT_OK;
}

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
	*range = index < 2 ? (struct norkit_range){ 0, index * flash->chip.size } :
			     nk_block_numbered(&sectors, index - 2);
	return index < 2 || range->length;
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
	int err = begin_with_settings(flash, &settings);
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

static int refuse_ranges(struct norkit_flash *flash, const struct nk_settings *settings, const struct nk_ranges *wanted)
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
	return NORKIT_ERR_RANGE;
}

static enum nk_persistence persistence(unsigned flags)
{
	return flags & NORKIT_TEMPORARY ? NK_STORE_TEMPORARY : NK_STORE_LASTING;
}

static int change_ranges(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_ranges *ranges,
			 unsigned flags)
{
	if (ranges->failed)
		return nk_out_of_memory(flash->context);
	struct nk_settings wanted = *now;
	int err = flash->scheme->set_ranges(flash, &wanted, ranges, flags);
	if (err == NORKIT_ERR_RANGE)
		return refuse_ranges(flash, now, ranges);
	return err ? err : nk_settings_apply(flash, now, &wanted, persistence(flags));
}

static void warn_of_lockdown(struct norkit_flash *flash, const struct nk_settings *settings,
			     const struct nk_ranges *set)
{
	struct norkit_protection protection = { 0 };
	flash->scheme->describe(flash, settings, &protection);
	for (size_t i = 0; i < protection.count; i++) {
		const struct nk_protected_run *run = &protection.runs[i];
		if (run->holder == NORKIT_HELD_FOR_GOOD && !nk_ranges_contain(set, run->range.start, run->range.length))
			nk_log(flash->context, NORKIT_LOG_WARNING,
			       "Warning: " NK_RANGE_FORMAT " stays protected for good, by %s.",
			       NK_RANGE_ARGS(run->range.start, run->range.length), run->reason);
	}
	nk_protection_clear(&protection);
}

int norkit_protection_set_ranges(struct norkit_flash *flash, const struct norkit_range *ranges, size_t count,
				 unsigned flags)
{
	struct nk_settings now;
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS);
	for (size_t i = 0; !err && i < count; i++)
		err = nk_flash_check_range(flash, ranges[i].start, ranges[i].length);
	if (!err)
		err = begin_with_settings(flash, &now);
	if (err)
		return err;

	struct nk_ranges set = { 0 };
	for (size_t i = 0; i < count; i++)
		nk_ranges_add(&set, ranges[i].start, ranges[i].length);
	err = change_ranges(flash, &now, &set, flags);
	if (!err)
		warn_of_lockdown(flash, &now, &set);
	nk_ranges_free(&set);
	return nk_flash_end(flash, err);
}

static int check_not_for_good(struct norkit_flash *flash, const struct norkit_protection *protection,
			      struct norkit_range range)
{
	const struct nk_protected_run *run = range.length ? nk_protection_run_in(protection, range) : NULL;
	if (!run || run->holder != NORKIT_HELD_FOR_GOOD)
		return NORKIT_OK;
	return nk_fail_at(flash->context, NORKIT_ERR_PROTECTED, run->range.start,
			  NK_RANGE_FORMAT " is protected for good, by %s",
			  NK_RANGE_ARGS(run->range.start, run->range.length), run->reason);
}

static int adjust(struct norkit_flash *flash, uint64_t start, uint64_t length, unsigned flags,
		  void (*edit)(struct nk_ranges *set, uint64_t start, uint64_t length))
{
	struct nk_settings now;
	int err = nk_flash_check_range(flash, start, length);
	if (!err)
		err = begin_with_settings(flash, &now);
	if (err)
		return err;

	struct norkit_protection protection = { 0 };
	flash->scheme->describe(flash, &now, &protection);
	struct nk_ranges set = { .failed = protection.failed };
	if (flash->scheme->selected)
		flash->scheme->selected(flash, &now, &set);
	else
		nk_protection_ranges(&protection, false, &set);
	if (flags & NK_ONLY_UNPROTECTS)
		err = check_not_for_good(flash, &protection, (struct norkit_range){ start, length });
	nk_protection_clear(&protection);
	edit(&set, start, length);
	if (!err)
		err = change_ranges(flash, &now, &set, flags);
	nk_ranges_free(&set);
	return nk_flash_end(flash, err);
}

int norkit_protect(struct norkit_flash *flash, uint64_t start, uint64_t length, unsigned flags)
{
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS);
	if (err)
		return err;
	return adjust(flash, start, length, flags, nk_ranges_add);
}

int norkit_unprotect(struct norkit_flash *flash, uint64_t start, uint64_t length, unsigned flags)
{
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS);
	if (err)
		return err;
	return adjust(flash, start, length, flags | NK_ONLY_UNPROTECTS, nk_ranges_remove);
}

int norkit_protection_set_mode(struct norkit_flash *flash, enum norkit_wp_mode mode, unsigned flags)
{
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS);
	if (err)
		return err;
	if ((unsigned)mode > NORKIT_WP_PERMANENT)
		return nk_fail(flash->context, NORKIT_ERR_ARGUMENT, "there is no protection mode %d", (int)mode);
	if (mode == NORKIT_WP_PERMANENT && flash->scheme && !(flags & NORKIT_PERMANENT))
		return nk_fail(
			flash->context, NORKIT_ERR_PERMANENT,
			"this would fix the protection settings of %s for good: what is protected now could never "
			"be written again",
			flash->chip.name);
	struct nk_settings now;
	err = begin_with_settings(flash, &now);
	if (err)
		return err;
	struct nk_settings wanted = now;
	err = flash->scheme->set_mode(flash, &wanted, mode);
	return nk_flash_end(flash, err ? err : nk_settings_apply(flash, &now, &wanted, persistence(flags)));
}

static void add_locked_down(struct norkit_flash *flash, const struct nk_settings *settings, struct nk_ranges *locked)
{
	struct norkit_protection protection = { 0 };
	flash->scheme->describe(flash, settings, &protection);
	locked->failed |= protection.failed;
	for (size_t i = 0; i < protection.count; i++)
		if (protection.runs[i].holder == NORKIT_HELD_FOR_GOOD)
			nk_ranges_add(locked, protection.runs[i].range.start, protection.runs[i].range.length);
	nk_protection_clear(&protection);
}

static int check_locked_down(struct norkit_flash *flash, const struct nk_settings *before, struct norkit_range range)
{
	struct nk_settings settings;
	int err = nk_settings_load(flash, &settings);
	if (err)
		return err;
	struct nk_ranges locked = { 0 };
	struct nk_ranges expected = { 0 };
	add_locked_down(flash, &settings, &locked);
	add_locked_down(flash, before, &expected);
	nk_ranges_add(&expected, range.start, range.length);
	bool is_whole = nk_ranges_contain(&locked, range.start, range.length);
	nk_ranges_remove_all(&locked, &expected);
	if (locked.failed || expected.failed)
		err = nk_out_of_memory(flash->context);
	else if (locked.count)
		err = nk_fail_at(flash->context, NORKIT_ERR_CHIP, locked.items[0].start,
				 "a command was garbled on its way, and the chip has locked down " NK_RANGE_FORMAT
				 " for good, which was not asked for; check the clip and the wires",
				 NK_RANGE_ARGS(locked.items[0].start, locked.items[0].length));
	else if (!is_whole)
		err = nk_fail_at(flash->context, NORKIT_ERR_CHIP, range.start,
				 "the chip did not lock down " NK_RANGE_FORMAT,
				 NK_RANGE_ARGS(range.start, range.length));
	nk_ranges_free(&locked);
	nk_ranges_free(&expected);
	return err;
}

static int lock_sectors(struct norkit_flash *flash, const struct nk_settings *settings, struct norkit_range range)
{
	struct nk_blocks sectors;
	if (!has_sectors(flash, settings, &sectors))
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "the sectors of %s are not known",
			       flash->chip.name);
	struct norkit_range first = nk_block_at(&sectors, range.start);
	struct norkit_range last = nk_block_at(&sectors, nk_end(&range) - 1);
	if (first.start != range.start || nk_end(&last) != nk_end(&range))
		return nk_fail(flash->context, NORKIT_ERR_RANGE,
			       "only whole sectors can be locked down; the nearest range is start=0x%08" PRIx64
			       " length=0x%08" PRIx64,
			       first.start, nk_end(&last) - first.start);

	/* A command that is garbled on its way would lock the wrong sector for good. */
	int err = nk_check_contact(flash);
	if (err)
		return err;
	for (; !err && first.start < nk_end(&range); first = nk_block_at(&sectors, nk_end(&first)))
		err = flash->scheme->lockdown(flash, first);
	if (!err)
		err = check_locked_down(flash, settings, range);
	return nk_explain_doubt(flash, err, "the chip's lockdown");
}

int norkit_lockdown(struct norkit_flash *flash, uint64_t start, uint64_t length, unsigned flags)
{
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS);
	if (err)
		return err;
	if (!flash->scheme || !flash->scheme->lockdown || !nk_chip_has(&flash->chip, NK_LOCKDOWN))
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s has no sector lockdown", flash->chip.name);
	err = nk_flash_check_range(flash, start, length);
	if (err || !length)
		return err;
	if (!(flags & NORKIT_PERMANENT))
		return nk_fail(flash->context, NORKIT_ERR_PERMANENT,
			       "this would make " NK_RANGE_FORMAT
			       " read-only for good: it could never be erased or written "
			       "again",
			       NK_RANGE_ARGS(start, length));
	struct nk_settings settings;
	err = begin_with_settings(flash, &settings);
	return err ? err : nk_flash_end(flash, lock_sectors(flash, &settings, (struct norkit_range){ start, length }));
}
