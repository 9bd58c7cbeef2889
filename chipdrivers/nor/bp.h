/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Block-protect bits: which there are, and the range that they select. None of this does I/O. */
#ifndef NK_CHIPDRIVERS_NOR_BP_H
#define NK_CHIPDRIVERS_NOR_BP_H

#include "chipdrivers/nor/registers.h"

#define NK_RANGE_BITS_MAX 9

extern const struct nk_protection_scheme nk_bp_scheme;
extern const struct nk_protection_scheme nk_sst26_scheme;
/* nk_bp_scheme on each of two separate dies. */
extern const struct nk_protection_scheme nk_dies_scheme;

struct nk_named_bit {
	struct nk_bit bit;
	const char *name;
	const char *description;
};

/* Get the bits that select the range, and return how many they are. */
size_t nk_bp_range_bits(const struct norkit_chip *chip, struct nk_named_bit bits[NK_RANGE_BITS_MAX]);

/* The bit that makes the WP pin guard the status. */
struct nk_bit nk_bp_srp(const struct norkit_chip *chip);

/* What @registers protect. Without a formula, that is all of the chip as soon as any bit is set. */
struct norkit_range nk_bp_decode(const struct norkit_chip *chip, const struct nk_registers *registers);

/*
 * Make @variant the setting number @index of those that can be reached from @registers, the one
 * that clears most bits first. One-time bits are set only @with_one_time. False past the last.
 */
bool nk_bp_variant(const struct norkit_chip *chip, const struct nk_registers *registers, bool with_one_time,
		   size_t index, struct nk_registers *variant);

#endif
