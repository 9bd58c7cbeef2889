/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "chipdrivers/nor/bp.h"

#include "lib/core/util.h"

#define BLOCK (64 * NK_KIB)
#define SECTOR (4 * NK_KIB)
#define SECTORS_MAX (32 * NK_KIB)
#define USUAL_PROTECT_MASK 0x3c
#define USUAL_SRP_POSITION 7

static const char *const bp_names[] = { "BP0", "BP1", "BP2", "BP3", "BP4", "BP5" };
static const char bp_description[] = "block protect";

static bool is_sr1_bit(struct nk_bit bit, unsigned position)
{
	return bit.reg == NK_REG_SR1 && bit.position == position;
}

static size_t recorded_bp_count(const struct norkit_chip *chip)
{
	size_t count = 0;
	while (count < NK_COUNT(chip->bp) && chip->bp[count].reg != NK_REG_NONE)
		count++;
	return count;
}

static size_t bits_of_mask(const struct norkit_chip *chip, struct nk_named_bit *bits)
{
	uint8_t mask = chip->protect_mask ? chip->protect_mask : USUAL_PROTECT_MASK;
	size_t count = 0;
	for (uint8_t position = 2; position < 8; position++)
		if (mask >> position & 1 && !is_sr1_bit(chip->quad_enable, position) &&
		    !is_sr1_bit(chip->tb, position) && !is_sr1_bit(chip->sec, position) &&
		    !is_sr1_bit(chip->cmp, position)) {
			bits[count] = (struct nk_named_bit){ { NK_REG_SR1, position, NK_BIT_RW },
							     bp_names[count],
							     bp_description };
			count++;
		}
	return count;
}

static size_t bp_bits(const struct norkit_chip *chip, struct nk_named_bit *bits)
{
	size_t count = recorded_bp_count(chip);
	for (size_t i = 0; i < count; i++)
		bits[i] = (struct nk_named_bit){ chip->bp[i], bp_names[i], bp_description };
	return count ? count : bits_of_mask(chip, bits);
}

size_t nk_bp_range_bits(const struct norkit_chip *chip, struct nk_named_bit bits[NK_RANGE_BITS_MAX])
{
	const struct nk_named_bit modifiers[] = {
		{ chip->tb, "TB", "protect from the bottom, not the top" },
		{ chip->sec, "SEC", "protect 4 KiB sectors, not blocks" },
		{ chip->cmp, "CMP", "protect all but the selected range" },
	};
	size_t count = bp_bits(chip, bits);
	for (size_t i = 0; i < NK_COUNT(modifiers); i++)
		if (modifiers[i].bit.reg != NK_REG_NONE)
			bits[count++] = modifiers[i];
	return count;
}

struct nk_bit nk_bp_srp(const struct norkit_chip *chip)
{
	/* Under one name or another, SRWD, BPL or WPEN, nearly every chip has it there. */
	if (chip->srp.reg == NK_REG_NONE && chip->formula == NK_BP_UNKNOWN &&
	    !(chip->protect_mask >> USUAL_SRP_POSITION))
		return (struct nk_bit){ NK_REG_SR1, USUAL_SRP_POSITION, NK_BIT_RW };
	return chip->srp;
}

/* The length that @level selects, of @top_level levels, before CMP. Each level doubles the one below. */
static uint64_t selected_length(const struct norkit_chip *chip, unsigned level, unsigned top_level, bool in_sectors)
{
	unsigned first_level = chip->formula == NK_BP_STARTS_AT_3 ? 3 : 1;
	unsigned unit_level = chip->formula == NK_BP_DOUBLED ? 0 : first_level;
	if (level < first_level)
		return 0;
	if (level == top_level)
		return chip->size;
	/* On the W25Q80, the W25Q16 and their like, BP = 110 selects everything whatever SEC is. */
	if (in_sectors && level == 6 && (chip->size == NK_MIB || chip->size == 2 * NK_MIB))
		return chip->size;
	if (in_sectors && chip->formula != NK_BP_STARTS_AT_3)
		return nk_min((uint64_t)SECTOR << (level - unit_level), SECTORS_MAX);
	uint64_t unit =
		chip->formula == NK_BP_FIXED_64K ? BLOCK : nk_max(BLOCK, chip->size >> (top_level - unit_level));
	return unit << (level - unit_level);
}

struct norkit_range nk_bp_decode(const struct norkit_chip *chip, const struct nk_registers *registers)
{
	struct nk_named_bit bits[NK_RANGE_BITS_MAX];
	size_t count = bp_bits(chip, bits);
	unsigned level = 0;
	for (size_t i = 0; i < count; i++)
		level |= (unsigned)nk_bit_get(registers, bits[i].bit) << i;
	bool complement = nk_bit_get(registers, chip->cmp);
	if (chip->formula == NK_BP_UNKNOWN || count > NK_COUNT(chip->bp))
		return (struct norkit_range){ 0, level || complement ? chip->size : 0 };

	unsigned top_level = (1U << count) - 1;
	/* Macronix's BP3 on its own protects everything, where the pattern of the other levels would give nothing. */
	if (complement && chip->formula == NK_BP_CMP_INVERTS && level)
		level = top_level - level;
	uint64_t length = nk_min(selected_length(chip, level, top_level, nk_bit_get(registers, chip->sec)), chip->size);
	if (complement)
		length = chip->size - length;
	bool from_top = nk_bit_get(registers, chip->tb) == complement;
	return (struct norkit_range){ from_top && length ? chip->size - length : 0, length };
}

bool nk_bp_variant(const struct norkit_chip *chip, const struct nk_registers *registers, bool with_one_time,
		   size_t index, struct nk_registers *variant)
{
	/* Without a formula, only clearing the bits has a known effect. */
	if (chip->formula == NK_BP_UNKNOWN && index)
		return false;
	struct nk_named_bit bits[NK_RANGE_BITS_MAX];
	size_t count = nk_bp_range_bits(chip, bits);
	*variant = *registers;
	for (size_t i = 0; i < count; i++) {
		struct nk_bit bit = bits[i].bit;
		if (bit.access == NK_BIT_RW ||
		    (bit.access == NK_BIT_OTP && with_one_time && !nk_bit_get(registers, bit))) {
			nk_bit_put(variant, bit, index & 1);
			index >>= 1;
		}
	}
	return index == 0;
}
