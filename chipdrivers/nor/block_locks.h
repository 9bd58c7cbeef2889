/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Locks for single blocks. Those that WPS selects replace the BP bits, and are all set at power-up.
 * Micron's and Spansion's sector locks work beside the BP bits, and are clear at power-up.
 */
#ifndef NK_CHIPDRIVERS_NOR_BLOCK_LOCKS_H
#define NK_CHIPDRIVERS_NOR_BLOCK_LOCKS_H

#include "chipdrivers/nor/lock_map.h"

/* The locks are kept as these maps, one after the other. Recovery files hold this layout. */
enum nk_lock_map {
	NK_LOCKS_VOLATILE,
	NK_LOCKS_LASTING,
	NK_LOCKS_FROZEN, /* Micron's lock-down bits: the volatile lock cannot change until power-off. */
	NK_LOCK_MAPS,
};

bool nk_has_sector_locks(const struct norkit_chip *chip);

/* Blocks, but 4 KiB sectors at the ends where those may have locks of their own. */
struct nk_blocks nk_block_lock_units(const struct norkit_chip *chip);

size_t nk_lock_map_size(const struct norkit_chip *chip);

/* Change the volatile locks so that @needed can be written. */
void nk_block_locks_lift(const struct norkit_chip *chip, uint8_t *maps, const struct nk_ranges *needed);

/* Open the volatile locks that reach outside @kept. */
void nk_block_locks_keep_only(const struct norkit_chip *chip, uint8_t *maps, const struct nk_ranges *kept);

/* Get the next run of units that are locked alike, from unit *@index on, and advance that. False if there is none. */
bool nk_block_locks_next(const struct norkit_chip *chip, const uint8_t *maps, size_t *index,
			 struct nk_protected_run *run);

/* block_lock_commands.c. @maps must come zeroed, and only the volatile locks are stored. */
int nk_block_locks_load(struct norkit_flash *flash, uint8_t *maps);
int nk_block_locks_store(struct norkit_flash *flash, const uint8_t *now, const uint8_t *wanted);

#endif
