/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Telling a back end, which knows no chips, when a name for the chip would make erases smaller. */
#include <stdio.h>
#include <string.h>

#include <norkit/chip.h>
#include <norkit/flash.h>
#include <norkit/programmer.h>

#include "lib/core/util.h"

static uint32_t smallest_block(const struct norkit_chip *chip)
{
	uint32_t smallest = UINT32_MAX;
	uint32_t size;
	uint32_t count;
	for (size_t eraser = 0; norkit_chip_erase_blocks(chip, eraser, 0, &size, &count); eraser++)
		smallest = (uint32_t)nk_min(smallest, size);
	return smallest;
}

bool norkit_programmer_erases_coarsely(const struct norkit_programmer *programmer, uint32_t *block_size, char *names,
				       size_t names_size)
{
	/* The library erases by the smallest block that every chip with the ID has. */
	uint32_t common = 0;
	const struct norkit_chip *chip;
	for (size_t i = 0; (chip = norkit_probe_candidate(programmer, i)); i++)
		common = (uint32_t)nk_max(common, smallest_block(chip));

	bool is_coarse = false;
	for (size_t i = 0; (chip = norkit_probe_candidate(programmer, i)); i++) {
		if (smallest_block(chip) == common)
			continue;
		size_t used = is_coarse && names_size ? strlen(names) : 0;
		snprintf(names + used, names_size - used, "%s%s", is_coarse ? ", " : "", norkit_chip_name(chip));
		*block_size = common;
		is_coarse = true;
	}
	return is_coarse;
}
