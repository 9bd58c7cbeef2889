/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The settings of the chips that protect sector by sector. Recovery files store this layout:
 * one byte for the whole chip, whose bits each scheme defines, and then one for each of chip.sectors.
 */
#ifndef NK_CHIPDRIVERS_SPI_ATMEL_SECTORS_H
#define NK_CHIPDRIVERS_SPI_ATMEL_SECTORS_H

#include "lib/core/flash.h"

enum nk_sector_bit {
	NK_SECTOR_MARKED = 1 << 0, /* By its protection register. */
	NK_SECTOR_LOCKED_DOWN = 1 << 1,
};

static inline size_t nk_sector_count(const struct nk_settings *settings)
{
	return settings->length - 1;
}

static inline bool nk_sector_is(const struct nk_settings *settings, size_t index, enum nk_sector_bit bit)
{
	return settings->bytes[1 + index] & bit;
}

static inline void nk_sector_set(struct nk_settings *settings, size_t index, enum nk_sector_bit bit, bool value)
{
	settings->bytes[1 + index] = value ? settings->bytes[1 + index] | bit : settings->bytes[1 + index] & ~bit;
}

/* Empty past the last sector. */
static inline struct norkit_range nk_sector_range(const struct norkit_chip *chip, size_t index)
{
	return nk_block_numbered(&chip->sectors, index);
}

/* NORKIT_ERR_FORMAT if the definition has no sectors, or too many. scripts/embed makes room for a firmware's. */
NK_INLINE int nk_sectors_check(struct norkit_flash *flash)
{
	if (!NK_HOST)
		return NORKIT_OK;
	size_t count = nk_block_count(&flash->chip.sectors);
	if (count && count <= NK_SECTORS_MAX)
		return NORKIT_OK;
	return nk_fail(flash->context, NORKIT_ERR_FORMAT,
		       "the definition of %s has %zu sectors, but its protection needs 1 to %d", flash->chip.name,
		       count, NK_SECTORS_MAX);
}

/* The same, and start @settings with every bit clear. */
int nk_sectors_clear(struct norkit_flash *flash, struct nk_settings *settings);

size_t nk_sectors_marked(const struct nk_settings *settings);
bool nk_sectors_same_marks(const struct nk_settings *a, const struct nk_settings *b);

/* Hand over the sectors that have @bit. */
void nk_sectors_describe(const struct norkit_flash *flash, const struct nk_settings *settings, enum nk_sector_bit bit,
			 struct nk_description *description, enum norkit_holder holder, const char *reason);

static inline void nk_sectors_describe_lockdown(const struct norkit_flash *flash, const struct nk_settings *settings,
						struct nk_description *description)
{
	if (nk_chip_has(&flash->chip, NK_LOCKDOWN))
		nk_sectors_describe(flash, settings, NK_SECTOR_LOCKED_DOWN, description, NORKIT_HELD_FOR_GOOD,
				    NK_TEXT("sector lockdown"));
}

/* For struct nk_protection_scheme. */
size_t nk_sectors_max_length(const struct norkit_chip *chip);
int nk_sectors_set_ranges(const struct norkit_flash *flash, struct nk_settings *settings,
			  const struct nk_ranges *ranges, unsigned flags);
void nk_sectors_selected(const struct norkit_flash *flash, const struct nk_settings *settings,
			 struct nk_ranges *ranges);
bool nk_sectors_get(const struct norkit_flash *flash, const struct nk_settings *settings, struct nk_blocks *sectors);

/* Set or clear @bit of the whole chip's byte for the only two modes that these chips have. */
int nk_sectors_set_mode(const struct norkit_flash *flash, struct nk_settings *settings, enum norkit_wp_mode mode,
			uint8_t bit);

#endif
