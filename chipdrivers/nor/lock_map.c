/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "chipdrivers/nor/lock_map.h"

void nk_map_lift(const struct nk_blocks *units, uint8_t *map, const struct nk_ranges *needed)
{
	for (size_t i = 0, count = nk_block_count(units); i < count; i++) {
		struct norkit_range unit = nk_block_numbered(units, i);
		if (nk_ranges_overlap(needed, unit.start, unit.length))
			nk_map_put(map, i, false);
	}
}

int nk_map_set(const struct nk_blocks *units, uint8_t *map, const struct nk_ranges *ranges)
{
	for (size_t i = 0, count = nk_block_count(units); i < count; i++) {
		struct norkit_range unit = nk_block_numbered(units, i);
		bool locked = nk_ranges_overlap(ranges, unit.start, unit.length);
		if (locked && !nk_ranges_contain(ranges, unit.start, unit.length))
			return NORKIT_ERR_RANGE;
		nk_map_put(map, i, locked);
	}
	return NORKIT_OK;
}
