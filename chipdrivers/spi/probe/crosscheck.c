/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "chipdrivers/spi/probe/crosscheck.h"

#include "lib/core/util.h"

#define OP_ERASE_4K 0x20
#define MICRON_ID_LENGTH 0x10	 /* Byte 3 of the ID: how many bytes follow. */
#define MICRON_ARCHITECTURE 0x03 /* In byte 4; 0 is uniform ("Extended Device ID, First Byte"). */

/* The block size that the tables give for the opcode of @eraser, if it is another; otherwise 0. */
static uint32_t contradicting_size(const struct nk_sfdp *sfdp, const struct nk_eraser *eraser)
{
	struct nk_sfdp_erase_type types[NK_SFDP_ERASE_TYPES];
	if (sfdp->sector_map.length || eraser->blocks.run_count != 1)
		return 0;
	nk_sfdp_erase_types(sfdp, types);
	for (const struct nk_sfdp_erase_type *type = types; type < types + NK_SFDP_ERASE_TYPES; type++)
		if (type->size && type->size != eraser->blocks.runs[0].size &&
		    (type->opcode == eraser->opcode || type->four_byte_opcode == eraser->opcode))
			return type->size;
	return 0;
}

static bool can_have_sfdp(const struct norkit_chip *chip, const struct nk_sfdp *sfdp)
{
	(void)sfdp;
	return nk_chip_has(chip, NK_SFDP);
}

static bool has_same_size(const struct norkit_chip *chip, const struct nk_sfdp *sfdp)
{
	return chip->size == nk_sfdp_size(sfdp);
}

static bool erases_alike(const struct norkit_chip *chip, const struct nk_sfdp *sfdp)
{
	for (size_t i = 0; i < chip->eraser_count; i++)
		if (contradicting_size(sfdp, &chip->erasers[i]))
			return false;
	return true;
}

static bool agrees_on_qpi(const struct norkit_chip *chip, const struct nk_sfdp *sfdp)
{
	return nk_chip_has(chip, NK_QPI) == nk_sfdp_has_qpi(sfdp);
}

static bool agrees_on_revision(const struct norkit_chip *chip, const struct nk_sfdp *sfdp)
{
	return nk_chip_has(chip, NK_SFDP_1_0) == (sfdp->basic.length == NK_SFDP_FIRST_WORDS);
}

static void narrow(struct nk_probe_result *probe, const struct nk_sfdp *sfdp,
		   bool (*fits)(const struct norkit_chip *, const struct nk_sfdp *))
{
	size_t kept = 0;
	for (size_t i = 0; i < probe->candidate_count; i++)
		if (fits(probe->candidates[i], sfdp))
			probe->candidates[kept++] = probe->candidates[i];
	if (kept)
		probe->candidate_count = kept;
}

void nk_narrow_by_sfdp(struct nk_probe_result *probe, const struct nk_sfdp *sfdp)
{
	if (!sfdp->basic.length) {
		if (sfdp->has_signature)
			narrow(probe, sfdp, can_have_sfdp);
		return;
	}
	narrow(probe, sfdp, has_same_size);
	narrow(probe, sfdp, can_have_sfdp);
	narrow(probe, sfdp, erases_alike);
	narrow(probe, sfdp, agrees_on_qpi);
	narrow(probe, sfdp, agrees_on_revision);
}

/* The MX25L25735F has the ID of the MX25L25635F, but only the ordinary opcodes, each with four address bytes. */
static void widen_addresses(struct norkit_chip *chip)
{
	chip->address_bytes = 4;
	chip->features &= ~(NK_FEATURE(NK_EAR_C5) | NK_FEATURE(NK_EAR_17) | NK_FEATURE(NK_READ_13) |
			    NK_FEATURE(NK_FAST_READ_0C) | NK_FEATURE(NK_PROGRAM_12));
	chip->features |= NK_FEATURE(NK_4BYTE_ONLY);
	uint8_t kept = 0;
	for (size_t i = 0; i < chip->eraser_count; i++)
		if (chip->erasers[i].address != NK_ERASE_ADDRESS_4BYTE)
			chip->erasers[kept++] = chip->erasers[i];
	chip->eraser_count = kept;
}

void nk_check_against_sfdp(struct norkit_programmer *programmer, const struct nk_sfdp *sfdp, struct norkit_chip *chip)
{
	if (!has_same_size(chip, sfdp))
		nk_probe_warn(programmer,
			      "the chip's SFDP states %" PRIu64 " kB, but %s has %" PRIu64
			      " kB; going by the definition. The chip may be mislabelled.",
			      nk_sfdp_size(sfdp) / NK_KIB, chip->name, chip->size / NK_KIB);

	if (nk_sfdp_is_4byte_only(sfdp) && chip->size > 16 * NK_MIB && chip->address_bytes == 3)
		widen_addresses(chip);

	uint8_t kept = 0;
	for (size_t i = 0; i < chip->eraser_count; i++) {
		const struct nk_eraser eraser = chip->erasers[i];
		uint32_t stated = contradicting_size(sfdp, &eraser);
		if (stated)
			nk_probe_warn(programmer,
				      "%02Xh erases %" PRIu32 " bytes by the chip's SFDP, but %" PRIu32
				      " by the definition of %s; it is not used.",
				      eraser.opcode, stated, eraser.blocks.runs[0].size, chip->name);
		else
			chip->erasers[kept++] = eraser;
	}
	if (chip->eraser_count && !kept)
		chip->write_method = NK_WRITE_NONE;
	chip->eraser_count = kept;

	/* The W25Q64RV, say, has the ID of chips that take this register as a second byte of 01h. */
	if (nk_sfdp_needs_31h(sfdp) && chip->quad_enable.reg == NK_REG_SR2)
		chip->features = (chip->features & ~NK_FEATURE(NK_SR2_WRITE_01)) | NK_FEATURE(NK_SR2_WRITE_31);
}

/* It has 4 KiB sectors only in its eight boot blocks, or none if it is uniform. Unlike its successors it has no SFDP.
 */
static bool may_be_first_n25q128(const struct nk_id *id, const struct nk_sfdp *sfdp)
{
	const uint8_t *bytes = id->bytes;
	if (id->method != NK_ID_JEDEC || bytes[0] != 0x20 || (bytes[1] != 0xba && bytes[1] != 0xbb) || bytes[2] != 0x18)
		return false;
	bool has_boot_blocks = id->length > 4 && bytes[3] == MICRON_ID_LENGTH && bytes[4] & MICRON_ARCHITECTURE;
	return has_boot_blocks || sfdp->is_absent;
}

void nk_check_first_n25q128(struct norkit_programmer *programmer, const struct nk_id *id, const struct nk_sfdp *sfdp,
			    struct norkit_chip *chip)
{
	if (!may_be_first_n25q128(id, sfdp) || !nk_chip_eraser(chip, OP_ERASE_4K))
		return;
	nk_probe_note(programmer, "The chip may be an early N25Q128, which cannot erase 4 KiB everywhere; "
				  "20h is not used.");
	uint8_t kept = 0;
	for (size_t i = 0; i < chip->eraser_count; i++)
		if (chip->erasers[i].opcode != OP_ERASE_4K)
			chip->erasers[kept++] = chip->erasers[i];
	chip->eraser_count = kept;
	if (!kept)
		chip->write_method = NK_WRITE_NONE;
}
