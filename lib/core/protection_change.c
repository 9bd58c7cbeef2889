/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Changing what a chip protects, and the consent that a lasting lock needs. */
#include "lib/core/flags.h"
#include "lib/core/protection.h"

static int check_range(const struct norkit_flash *flash, const struct norkit_range *range)
{
	return nk_flash_check_range(flash, range->start, range->length);
}

static int store(struct norkit_flash *flash, struct nk_protection_work *work, unsigned flags)
{
	return nk_settings_store(flash, work, flags & NORKIT_TEMPORARY ? NK_STORE_TEMPORARY : NK_STORE_LASTING);
}

/* Protect exactly work->sets[0]. */
static int store_ranges(struct norkit_flash *flash, struct nk_protection_work *work, unsigned flags)
{
	int err = nk_check_sets(flash, work);
	if (err)
		return err;
	work->wanted = work->found;
	err = flash->scheme->set_ranges(flash, &work->wanted, &work->sets[0], flags);
	if (NK_HOST && err == NORKIT_ERR_RANGE && work->explain_ranges)
		work->explain_ranges(flash, &work->found, &work->sets[0]);
	else if (err == NORKIT_ERR_RANGE)
		nk_set_failure(flash->context, "%s cannot protect exactly those ranges", flash->chip.name);
	return err ? err : store(flash, work, flags);
}

int nk_protection_set_ranges(struct norkit_flash *flash, struct nk_protection_work *work,
			     const struct norkit_range *ranges, size_t count, unsigned flags)
{
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS);
	for (size_t i = 0; !err && i < count; i++) {
		err = check_range(flash, &ranges[i]);
		if (!err)
			nk_ranges_add(&work->sets[0], ranges[i].start, ranges[i].length);
	}
	if (!err)
		err = nk_begin_with_settings(flash, &work->found);
	return err ? err : nk_flash_end(flash, store_ranges(flash, work, flags));
}

struct reason_finder {
	struct nk_description description;
	struct norkit_context *context;
	uint64_t start;
};

static void add_reason(struct nk_description *description, const struct nk_protected_run *run)
{
	const struct reason_finder *finder = (struct reason_finder *)description;
	if (run->holder == NORKIT_HELD_FOR_GOOD && run->range.start == finder->start)
		nk_explain(finder->context, ", by %s", run->reason);
}

static int check_not_for_good(struct norkit_flash *flash, struct nk_protection_work *work,
			      const struct norkit_range *range)
{
	struct nk_ranges *locked = &work->sets[1];
	nk_settings_ranges(flash, &work->found, NK_HELD_BY(NORKIT_HELD_FOR_GOOD), locked);
	if (!nk_ranges_overlap(locked, range->start, range->length))
		return NORKIT_OK;
	const struct norkit_range *first = &locked->items[nk_ranges_search(locked, range->start)];
	nk_set_failure_at(flash->context, first->start, NK_RANGE_FORMAT " is protected for good",
			  NK_RANGE_ARGS(first->start, first->length));
	struct reason_finder finder = { .description.add = add_reason,
					.context = flash->context,
					.start = first->start };
	if (NK_WITH_MESSAGES)
		flash->scheme->describe(flash, &work->found, &finder.description);
	return NORKIT_ERR_PROTECTED;
}

int nk_protect(struct norkit_flash *flash, struct nk_protection_work *work, const struct norkit_range *range,
	       bool protect, unsigned flags)
{
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS);
	if (!err)
		err = check_range(flash, range);
	if (!err)
		err = nk_begin_with_settings(flash, &work->found);
	if (err)
		return err;

	nk_settings_selection(flash, &work->found, &work->sets[0]);
	if (protect) {
		nk_ranges_add(&work->sets[0], range->start, range->length);
	} else {
		nk_ranges_remove(&work->sets[0], range->start, range->length);
		err = check_not_for_good(flash, work, range);
		flags |= NK_ONLY_UNPROTECTS;
	}
	if (!err)
		err = store_ranges(flash, work, flags);
	return nk_flash_end(flash, err);
}

int nk_protection_set_mode(struct norkit_flash *flash, struct nk_protection_work *work, enum norkit_wp_mode mode,
			   unsigned flags)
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
	err = nk_begin_with_settings(flash, &work->found);
	if (err)
		return err;
	work->wanted = work->found;
	err = flash->scheme->set_mode(flash, &work->wanted, mode);
	if (!err)
		err = store(flash, work, flags);
	return nk_flash_end(flash, err);
}

/* Fail unless the chip has locked down all of @range, and nothing else. */
static int check_locked_down(struct norkit_flash *flash, struct nk_protection_work *work,
			     const struct norkit_range *range)
{
	struct nk_ranges *locked = &work->sets[0];
	const struct nk_ranges *expected = &work->sets[1];
	int err = nk_settings_load(flash, &work->result);
	if (err)
		return err;
	nk_settings_ranges(flash, &work->result, NK_HELD_BY(NORKIT_HELD_FOR_GOOD), locked);
	if (!locked->failed && nk_ranges_equal(locked, expected))
		return NORKIT_OK;
	/* The rest only words the failure. */
	if (!NK_WITH_MESSAGES)
		return nk_fail_at(flash->context, NORKIT_ERR_CHIP, range->start, "lockdown failed");
	bool is_whole = nk_ranges_contain(locked, range->start, range->length);
	for (size_t i = 0; i < expected->count; i++)
		nk_ranges_remove(locked, expected->items[i].start, expected->items[i].length);
	err = nk_check_sets(flash, work);
	if (!err && locked->count)
		return nk_fail_at(flash->context, NORKIT_ERR_CHIP, locked->items[0].start,
				  "a command was garbled on its way, and the chip has locked down " NK_RANGE_FORMAT
				  " for good, which was not asked for; check the clip and the wires",
				  NK_RANGE_ARGS(locked->items[0].start, locked->items[0].length));
	if (!err && !is_whole)
		return nk_fail_at(flash->context, NORKIT_ERR_CHIP, range->start,
				  "the chip did not lock down " NK_RANGE_FORMAT,
				  NK_RANGE_ARGS(range->start, range->length));
	return err;
}

static int lock_sectors(struct norkit_flash *flash, struct nk_protection_work *work, const struct norkit_range *range)
{
	const struct nk_blocks *sectors = &flash->chip.sectors;
	nk_addr start = nk_block_at(sectors, nk_start(range)).start;
	struct norkit_range sector = nk_block_at(sectors, nk_end(range) - 1);
	nk_addr end = nk_end(&sector);
	if (start != nk_start(range) || end != nk_end(range))
		return nk_fail(flash->context, NORKIT_ERR_RANGE,
			       "only whole sectors can be locked down; the nearest range is start=0x%08" PRIx64
			       " length=0x%08" PRIx64,
			       (uint64_t)start, (uint64_t)end - start);

	/* What the chip must show afterwards. If there is no room for it, nothing has been locked yet. */
	nk_settings_ranges(flash, &work->found, NK_HELD_BY(NORKIT_HELD_FOR_GOOD), &work->sets[1]);
	nk_ranges_add(&work->sets[1], range->start, range->length);
	int err = nk_check_sets(flash, work);
	/* A command that is garbled on its way would lock the wrong sector for good. */
	if (!err)
		err = nk_check_contact(flash);
	if (err)
		return err;
	for (; !err && start < end; start = nk_end(&sector)) {
		sector = nk_block_at(sectors, start);
		err = flash->scheme->lockdown(flash, start);
	}
	if (!err)
		err = check_locked_down(flash, work, range);
	return nk_explain_doubt(flash, err, NK_TEXT("the chip's lockdown"));
}

int nk_lockdown(struct norkit_flash *flash, struct nk_protection_work *work, const struct norkit_range *range,
		unsigned flags)
{
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS);
	if (err)
		return err;
	if (!flash->scheme || !flash->scheme->lockdown || !nk_chip_has(&flash->chip, NK_LOCKDOWN))
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s has no sector lockdown", flash->chip.name);
	err = check_range(flash, range);
	if (err || !range->length)
		return err;
	if (!(flags & NORKIT_PERMANENT))
		return nk_fail(flash->context, NORKIT_ERR_PERMANENT,
			       "this would make " NK_RANGE_FORMAT
			       " read-only for good: it could never be erased or written again",
			       NK_RANGE_ARGS(range->start, range->length));
	err = nk_begin_with_settings(flash, &work->found);
	return err ? err : nk_flash_end(flash, lock_sectors(flash, work, range));
}
