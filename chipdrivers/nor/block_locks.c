/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a chip's block locks lie, and what they protect. None of this does I/O. */
#include "chipdrivers/nor/block_locks.h"

#include "lib/core/util.h"

#if NK_WITH_NOR && NK_WITH_PROTECTION

#define SECTOR (4 * NK_KIB)
#define BLOCK (64 * NK_KIB)
#define LARGE_BLOCK (256 * NK_KIB)
#define PARAMETER_SECTORS_MAX 32

bool nk_has_sector_locks(const struct norkit_chip *chip)
{
	return (nk_chip_has(chip, NK_LOCK_REGISTERS) || nk_chip_has(chip, NK_DYNAMIC_LOCKS)) &&
	       chip->wps.reg == NK_REG_NONE;
}

static bool is_spansion(const struct norkit_chip *chip)
{
	return nk_has_sector_locks(chip) && !nk_chip_has(chip, NK_LOCK_REGISTERS);
}

/* The most that one lock may cover. The fifth byte of Spansion's ID is 0 for sectors of 256 KiB. */
static uint32_t block_size(const struct norkit_chip *chip)
{
	return is_spansion(chip) && chip->id_length > 4 && !chip->id[4] ? LARGE_BLOCK : BLOCK;
}

/* A setting decides whether Spansion's parameter sectors exist, and at which end, so both ends get units for them. */
static struct nk_blocks spansion_units(const struct norkit_chip *chip)
{
	const struct nk_block_run small = { SECTOR, PARAMETER_SECTORS_MAX };
	const struct nk_block_run rest = { LARGE_BLOCK - PARAMETER_SECTORS_MAX * SECTOR, 1 };
	if (block_size(chip) == LARGE_BLOCK)
		return (struct nk_blocks){ { small, rest, { LARGE_BLOCK, chip->size / LARGE_BLOCK - 2 }, rest, small },
					   5 };
	return (struct nk_blocks){ { small, { BLOCK, chip->size / BLOCK - 4 }, small }, 3 };
}

struct nk_blocks nk_block_lock_units(const struct norkit_chip *chip)
{
	const struct nk_block_run small = { SECTOR, BLOCK / SECTOR };
	if (is_spansion(chip) && chip->size > 2 * LARGE_BLOCK)
		return spansion_units(chip);
	if (nk_has_sector_locks(chip) && !nk_chip_has(chip, NK_LASTING_LOCKS))
		return (struct nk_blocks){ { { BLOCK, chip->size / BLOCK } }, 1 };
	if (chip->size <= 2 * BLOCK)
		return (struct nk_blocks){ { { SECTOR, chip->size / SECTOR } }, 1 };
	return (struct nk_blocks){ { small, { BLOCK, chip->size / BLOCK - 2 }, small }, 3 };
}

size_t nk_lock_map_size(const struct norkit_chip *chip)
{
	struct nk_blocks units = nk_block_lock_units(chip);
	return (nk_block_count(&units) + 7) / 8;
}

static void open_locks(const struct norkit_chip *chip, uint8_t *maps, const struct nk_ranges *ranges, bool inside)
{
	struct nk_blocks units = nk_block_lock_units(chip);
	const uint8_t *frozen = maps + NK_LOCKS_FROZEN * nk_lock_map_size(chip);
	for (size_t i = 0, count = nk_block_count(&units); i < count; i++) {
		struct norkit_range unit = nk_block_numbered(&units, i);
		/* The small units of a block may turn out to share one lock, so they are lifted together. */
		if (nk_has_sector_locks(chip))
			unit = (struct norkit_range){ nk_round_down(unit.start, block_size(chip)), block_size(chip) };
		bool opens = inside ? nk_ranges_overlap(ranges, unit.start, unit.length) :
				      !nk_ranges_contain(ranges, unit.start, unit.length);
		if (opens && !nk_map_get(frozen, i))
			nk_map_put(maps, i, false);
	}
}

void nk_block_locks_lift(const struct norkit_chip *chip, uint8_t *maps, const struct nk_ranges *needed)
{
	open_locks(chip, maps, needed, true);
}

void nk_block_locks_keep_only(const struct norkit_chip *chip, uint8_t *maps, const struct nk_ranges *kept)
{
	open_locks(chip, maps, kept, false);
}

static const char *volatile_reason(const struct norkit_chip *chip)
{
	if (!nk_has_sector_locks(chip))
		return "individual block locks (WPS is set)";
	return is_spansion(chip) ? "dynamic protection bits (DYB)" : "sector lock registers";
}

static const char *lasting_reason(const struct norkit_chip *chip)
{
	if (!nk_has_sector_locks(chip))
		return "solid protection bits (SPB), which norkit does not erase";
	return is_spansion(chip) ? "persistent protection bits (PPB), which norkit does not erase" :
				   "non-volatile lock bits, which norkit does not erase";
}

/* The map that holds unit @index most firmly, or NK_LOCK_MAPS if it is open. */
static enum nk_lock_map lock_of(const uint8_t *maps, size_t map_size, size_t index)
{
	if (nk_map_get(maps + NK_LOCKS_LASTING * map_size, index))
		return NK_LOCKS_LASTING;
	if (!nk_map_get(maps, index))
		return NK_LOCK_MAPS;
	return nk_map_get(maps + NK_LOCKS_FROZEN * map_size, index) ? NK_LOCKS_FROZEN : NK_LOCKS_VOLATILE;
}

bool nk_block_locks_next(const struct norkit_chip *chip, const uint8_t *maps, size_t *index,
			 struct nk_protected_run *run)
{
	struct nk_blocks units = nk_block_lock_units(chip);
	size_t count = nk_block_count(&units);
	size_t size = nk_lock_map_size(chip);
	while (*index < count && lock_of(maps, size, *index) == NK_LOCK_MAPS)
		++*index;
	if (*index == count)
		return false;

	enum nk_lock_map lock = lock_of(maps, size, *index);
	uint64_t start = nk_block_numbered(&units, *index).start;
	while (*index < count && lock_of(maps, size, *index) == lock)
		++*index;
	*run = (struct nk_protected_run){ .range = { start, nk_block_numbered(&units, *index).start - start },
					  .holder = NORKIT_HELD_BY_SOFTWARE,
					  .reason = volatile_reason(chip) };
	if (lock == NK_LOCKS_LASTING) {
		run->is_fixed = true;
		run->reason = lasting_reason(chip);
	} else if (lock == NK_LOCKS_FROZEN) {
		run->holder = NORKIT_HELD_UNTIL_POWER_OFF;
		run->reason = "sector lock registers that are locked down";
	}
	return true;
}

#endif
