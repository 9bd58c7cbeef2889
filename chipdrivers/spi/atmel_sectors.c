/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "chipdrivers/spi/atmel_sectors.h"

#include <string.h>

size_t nk_sectors_max_length(const struct norkit_chip *chip)
{
	return 1 + nk_block_count(&chip->sectors);
}

int nk_sectors_clear(struct norkit_flash *flash, struct nk_settings *settings)
{
	int err = nk_sectors_check(flash);
	if (err)
		return err;
	settings->length = nk_sectors_max_length(&flash->chip);
	memset(settings->bytes, 0, settings->length);
	return NORKIT_OK;
}

size_t nk_sectors_marked(const struct nk_settings *settings)
{
	size_t marked = 0;
	for (size_t i = 0; i < nk_sector_count(settings); i++)
		marked += nk_sector_is(settings, i, NK_SECTOR_MARKED);
	return marked;
}

bool nk_sectors_same_marks(const struct nk_settings *a, const struct nk_settings *b)
{
	for (size_t i = 0; i < nk_sector_count(a); i++)
		if (nk_sector_is(a, i, NK_SECTOR_MARKED) != nk_sector_is(b, i, NK_SECTOR_MARKED))
			return false;
	return true;
}

void nk_sectors_describe(const struct norkit_flash *flash, const struct nk_settings *settings, enum nk_sector_bit bit,
			 struct nk_description *description, enum norkit_holder holder, const char *reason)
{
	struct nk_protected_run run = { .holder = holder, .reason = reason };
	for (size_t i = 0; i < nk_sector_count(settings); i++) {
		run.range = nk_sector_range(&flash->chip, i);
		if (nk_sector_is(settings, i, bit))
			description->add(description, &run);
	}
}

int nk_sectors_set_ranges(const struct norkit_flash *flash, struct nk_settings *settings,
			  const struct nk_ranges *ranges, unsigned flags)
{
	(void)flags;
	for (size_t i = 0; i < nk_sector_count(settings); i++) {
		struct norkit_range sector = nk_sector_range(&flash->chip, i);
		bool whole = nk_ranges_contain(ranges, sector.start, sector.length);
		if (!whole && nk_ranges_overlap(ranges, sector.start, sector.length))
			return NORKIT_ERR_RANGE;
		nk_sector_set(settings, i, NK_SECTOR_MARKED, whole);
	}
	return NORKIT_OK;
}

void nk_sectors_selected(const struct norkit_flash *flash, const struct nk_settings *settings, struct nk_ranges *ranges)
{
	for (size_t i = 0; i < nk_sector_count(settings); i++) {
		struct norkit_range sector = nk_sector_range(&flash->chip, i);
		if (nk_sector_is(settings, i, NK_SECTOR_MARKED))
			nk_ranges_add(ranges, sector.start, sector.length);
	}
}

bool nk_sectors_get(const struct norkit_flash *flash, const struct nk_settings *settings, struct nk_blocks *sectors)
{
	(void)settings;
	*sectors = flash->chip.sectors;
	return true;
}

int nk_sectors_set_mode(const struct norkit_flash *flash, struct nk_settings *settings, enum norkit_wp_mode mode,
			uint8_t bit)
{
	if (mode != NORKIT_WP_DISABLED && mode != NORKIT_WP_HARDWARE)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED,
			       "%s can fix its protection only through the WP pin%s", flash->chip.name,
			       nk_chip_has(&flash->chip, NK_LOCKDOWN) ? "; lockdown protects sectors for good" : "");
	settings->bytes[0] &= ~bit;
	if (mode == NORKIT_WP_HARDWARE)
		settings->bytes[0] |= bit;
	return NORKIT_OK;
}
