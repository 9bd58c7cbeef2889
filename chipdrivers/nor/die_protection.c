/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The protection of two separate dies, each of which has its own block-protect bits. The settings are the length
 * of the first die's, lowest byte first, then the first die's, then the second's. It needs growing range sets
 * and several kilobytes of stack, so a firmware leaves this file out.
 */
#include <string.h>

#include "chipdrivers/nor/bp.h"
#include "chipdrivers/nor/nor.h"

#define DIES 2
#define HEADER 2

/* The chip as one die sees it. */
static struct norkit_flash die_of(const struct norkit_flash *flash)
{
	struct norkit_flash die = *flash;
	die.chip.size = flash->chip.die_size;
	die.chip.die_size = 0;
	die.chip.features &= ~NK_FEATURE(NK_SEPARATE_DIES);
	die.scheme = &nk_bp_scheme;
	die.has_lifted = false;
	return die;
}

static void split(const struct nk_settings *settings, struct nk_settings parts[DIES])
{
	size_t total = settings->length - nk_min(settings->length, HEADER);
	memset(parts, 0, DIES * sizeof(*parts));
	parts[0].length = nk_min((size_t)(settings->bytes[0] | settings->bytes[1] << 8), total);
	parts[1].length = total - parts[0].length;
	memcpy(parts[0].bytes, settings->bytes + HEADER, parts[0].length);
	memcpy(parts[1].bytes, settings->bytes + HEADER + parts[0].length, parts[1].length);
}

/* False if they do not fit. */
static bool join(struct nk_settings *settings, const struct nk_settings parts[DIES])
{
	size_t length = HEADER + parts[0].length + parts[1].length;
	if (length > NK_SETTINGS_MAX)
		return false;
	*settings = (struct nk_settings){ length, { (uint8_t)parts[0].length, (uint8_t)(parts[0].length >> 8) } };
	memcpy(settings->bytes + HEADER, parts[0].bytes, parts[0].length);
	memcpy(settings->bytes + HEADER + parts[0].length, parts[1].bytes, parts[1].length);
	return true;
}

/* The part of @ranges that lies on die @index, in that die's addresses. */
static struct nk_ranges ranges_on(const struct norkit_chip *chip, size_t index, const struct nk_ranges *ranges)
{
	struct nk_ranges part = { .failed = ranges->failed };
	uint64_t base = index * chip->die_size;
	for (size_t i = 0; i < ranges->count; i++) {
		uint64_t start = nk_max(ranges->items[i].start, base);
		uint64_t end = nk_min(nk_end(&ranges->items[i]), base + chip->die_size);
		if (start < end)
			nk_ranges_add(&part, start - base, end - start);
	}
	return part;
}

static int load(struct norkit_flash *flash, struct nk_settings *settings)
{
	struct nk_settings parts[DIES] = { 0 };
	int err = NORKIT_OK;
	for (size_t i = 0; !err && i < DIES; i++) {
		err = nk_nor_select_die(flash, i * flash->chip.die_size);
		struct norkit_flash die = die_of(flash);
		if (!err)
			err = nk_bp_scheme.load(&die, &parts[i]);
		flash->was_displaced |= die.was_displaced;
	}
	if (err || join(settings, parts))
		return err;
	return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s has too many block locks", flash->chip.name);
}

static int store(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted,
		 enum nk_persistence persistence)
{
	struct nk_settings from[DIES], to[DIES];
	split(now, from);
	split(wanted, to);
	int err = NORKIT_OK;
	for (size_t i = 0; !err && i < DIES; i++) {
		err = nk_nor_select_die(flash, i * flash->chip.die_size);
		struct norkit_flash die = die_of(flash);
		if (!err)
			err = nk_bp_scheme.store(&die, &from[i], &to[i], persistence);
		flash->was_displaced |= die.was_displaced;
	}
	return err;
}

/* What one die says of itself, on its way to the description of the whole chip. */
struct die_description {
	struct nk_description own;
	struct nk_description *whole;
	uint64_t base;
};

static void add_to_whole(struct nk_description *description, const struct nk_protected_run *run)
{
	const struct die_description *die = (struct die_description *)description;
	struct nk_protected_run moved = *run;
	moved.range.start += die->base;
	die->whole->add(die->whole, &moved);
}

/* The mode is the stricter one. */
static void describe(const struct norkit_flash *flash, const struct nk_settings *settings,
		     struct nk_description *description)
{
	const struct norkit_flash die = die_of(flash);
	struct nk_settings parts[DIES];
	split(settings, parts);
	for (size_t i = 0; i < DIES; i++) {
		struct die_description part = { .own.add = add_to_whole,
						.whole = description,
						.base = i * die.chip.size };
		nk_bp_scheme.describe(&die, &parts[i], &part.own);
		description->is_volatile |= part.own.is_volatile;
		if (part.own.mode > description->mode)
			description->mode = part.own.mode;
	}
}

static void lift(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *needed)
{
	const struct norkit_flash die = die_of(flash);
	struct nk_settings parts[DIES];
	split(settings, parts);
	for (size_t i = 0; i < DIES; i++) {
		struct nk_ranges own = ranges_on(&flash->chip, i, needed);
		nk_bp_scheme.lift(&die, &parts[i], &own);
		nk_ranges_free(&own);
	}
	join(settings, parts);
}

static int set_ranges(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *ranges,
		      unsigned flags)
{
	const struct norkit_flash die = die_of(flash);
	struct nk_settings parts[DIES];
	split(settings, parts);
	int err = NORKIT_OK;
	for (size_t i = 0; !err && i < DIES; i++) {
		struct nk_ranges own = ranges_on(&flash->chip, i, ranges);
		err = own.failed ? nk_out_of_memory(flash->context) :
				   nk_bp_scheme.set_ranges(&die, &parts[i], &own, flags);
		nk_ranges_free(&own);
	}
	join(settings, parts);
	return err;
}

static int set_mode(const struct norkit_flash *flash, struct nk_settings *settings, enum norkit_wp_mode mode)
{
	const struct norkit_flash die = die_of(flash);
	struct nk_settings parts[DIES];
	split(settings, parts);
	int err = NORKIT_OK;
	for (size_t i = 0; !err && i < DIES; i++)
		err = nk_bp_scheme.set_mode(&die, &parts[i], mode);
	join(settings, parts);
	return err;
}

static bool is_stored_in_steps(const struct norkit_flash *flash, const struct nk_settings *settings)
{
	(void)flash;
	(void)settings;
	return true;
}

/* What one die offers, while the other protects nothing. */
static bool range_at(const struct norkit_flash *flash, const struct nk_settings *settings, size_t index,
		     struct norkit_range *range)
{
	const struct norkit_flash die = die_of(flash);
	struct nk_settings parts[DIES];
	struct nk_blocks units;
	size_t which = index % DIES;
	split(settings, parts);
	if (nk_bp_scheme.sectors(&die, &parts[which], &units)) {
		*range = nk_block_numbered(&units, index / DIES);
		if (!range->length)
			return false;
	} else if (!nk_bp_scheme.range_at(&die, &parts[which], index / DIES, range)) {
		return false;
	}
	if (range->length)
		range->start += which * die.chip.size;
	return true;
}

const struct nk_protection_scheme nk_dies_scheme = {
	.name = "bp-dies",
	.load = load,
	.store = store,
	.describe = describe,
	.lift = lift,
	.set_ranges = set_ranges,
	.set_mode = set_mode,
	.is_stored_in_steps = is_stored_in_steps,
	.range_at = range_at,
};
