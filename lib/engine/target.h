/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What an operation is aimed at: addresses, and the bytes that belong there. */
#ifndef NK_LIB_ENGINE_TARGET_H
#define NK_LIB_ENGINE_TARGET_H

#include "lib/engine/options.h"
#include "lib/engine/reader.h"

struct nk_target {
	struct nk_ranges ranges;
	struct nk_bytes bytes;		  /* Without data, the ranges are to be erased. */
	bool is_whole_image;		  /* The bytes cover the chip, though a layout may narrow the ranges. */
	const struct norkit_image *image; /* For the guards: where the bytes came from, or NULL. */
};

/* The byte that belongs at @address, which is one of the target's. */
uint8_t nk_target_byte(const struct nk_target *target, const struct norkit_chip *chip, uint64_t address);

/* The SHA-256 of each range's start, length and bytes. Recovery files store it. */
void nk_target_hash(const struct nk_target *target, const struct norkit_chip *chip, uint8_t *digest);

/* After locked ranges were skipped: NORKIT_ERR_PROTECTED if nothing is left of @ranges. */
int nk_guard_skipped(struct norkit_flash *flash, const struct nk_ranges *ranges);

#endif
