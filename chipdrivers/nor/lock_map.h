/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Protection with a lock for each unit of a layout, kept as one bit a unit from address 0 up. */
#ifndef NK_CHIPDRIVERS_NOR_LOCK_MAP_H
#define NK_CHIPDRIVERS_NOR_LOCK_MAP_H

#include "lib/core/scheme.h"

static inline bool nk_map_get(const uint8_t *map, size_t index)
{
	return map[index / 8] >> index % 8 & 1;
}

static inline void nk_map_put(uint8_t *map, size_t index, bool locked)
{
	map[index / 8] = (map[index / 8] & ~(1U << index % 8)) | locked << index % 8;
}

/* Unlock the units that @needed touches. */
void nk_map_lift(const struct nk_blocks *units, uint8_t *map, const struct nk_ranges *needed);

/* Lock exactly @ranges. NORKIT_ERR_RANGE, without a message, if they cut through a unit. */
int nk_map_set(const struct nk_blocks *units, uint8_t *map, const struct nk_ranges *ranges);

#endif
