/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/core/rules.h"

#include <string.h>

#define SECTORS_MAX 1024

bool nk_has_scheme(const struct norkit_chip *chip, const char *name)
{
	return chip->protection && strcmp(chip->protection, name) == 0;
}

/* The number of blocks, or 0 unless they are whole pages that cover the chip exactly. */
static uint64_t count_blocks(const struct norkit_chip *chip, const struct nk_blocks *blocks)
{
	uint64_t covered = 0;
	uint64_t count = 0;
	for (size_t i = 0; i < blocks->run_count; i++) {
		struct nk_block_run run = blocks->runs[i];
		if (!run.size || !run.count || run.size % chip->page_size || run.count > chip->size / run.size)
			return 0;
		covered += (uint64_t)run.size * run.count;
		count += run.count;
	}
	return covered == chip->size ? count : 0;
}

static const char *geometry_fault(const struct norkit_chip *chip)
{
	if (!nk_is_power_of_two(chip->write_unit) || chip->page_size % chip->write_unit)
		return "needs a write unit that is a power of two and divides its page";
	if (chip->erased_value != 0xff && chip->erased_value != 0x00)
		return "must erase to FF or 00";
	if (!chip->eraser_count && chip->write_method != NK_WRITE_NONE && chip->write_method != NK_WRITE_EEPROM)
		return "needs an eraser, or \"write = none\"";
	for (size_t i = 0; i < chip->eraser_count; i++)
		if (!count_blocks(chip, &chip->erasers[i].blocks))
			return "has an eraser whose blocks are not whole pages or do not add up to its size";
	uint64_t sectors = count_blocks(chip, &chip->sectors);
	if (chip->sectors.run_count && (!sectors || sectors > SECTORS_MAX))
		return "needs at most 1024 sectors of whole pages that add up to its size";
	return NULL;
}

const char *nk_chip_fault(const struct norkit_chip *chip)
{
	if (!chip->vendor)
		return "needs a vendor";
	if (!chip->page_size || chip->page_size > NK_PAGE_MAX || chip->size % chip->page_size)
		return "needs a page of 1 to 4096 bytes that divides its size";
	const char *fault = chip->family->fault ? chip->family->fault(chip) : NULL;
	return fault ? fault : geometry_fault(chip);
}
