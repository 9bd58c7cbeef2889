/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A chip definition from SFDP's basic table. Real tables have mistakes, so doubt always picks the safe side. */
#include <string.h>

#include "chipdrivers/spi/chip.h"
#include "chipdrivers/spi/sfdp.h"
#include "lib/core/times.h"
#include "lib/core/util.h"

#define SIZE_MIN (4 * NK_KIB)
#define THREE_BYTE_REACH (16 * NK_MIB)
#define ONE_DIE_MAX (32 * NK_MIB)
#define PAGE_BITS_MAX 8 /* Some chips announce 512 bytes but wrap at 256 until configured. */
#define SHORTEST_LIMIT_US 20000
#define OP_CHIP_ERASE 0xc7
#define MAKER_INFINEON 0x34
#define MAKER_MACRONIX 0xc2
#define MAKER_ISSI 0x9d
#define INFINEON_ECC_UNIT 16
#define ISSI_ECC_UNIT 8
#define MODE_FEATURES                                                                                             \
	(NK_FEATURE(NK_4BYTE_B7) | NK_FEATURE(NK_4BYTE_WREN_B7) | NK_FEATURE(NK_EAR_C5) | NK_FEATURE(NK_EAR_17) | \
	 NK_FEATURE(NK_4BYTE_ONLY))

enum address_widths {
	THREE_BYTES,
	THREE_OR_FOUR_BYTES,
	FOUR_BYTES,
};

enum quad_enable_rule {
	NO_QUAD_ENABLE = 0,
	SR2_CLEARED_BY_SHORT_WRITE = 1,
	SR1_BIT6 = 2,
	SR2_KEPT_BY_SHORT_WRITE = 4,
	SR2_READ_BY_35 = 5,
	SR2_WRITTEN_BY_31 = 6,
	RULE_UNKNOWN = 7,
};

static bool is_full(const struct nk_sfdp *sfdp)
{
	return sfdp->basic.length >= NK_SFDP_FULL_WORDS;
}

static bool bit(uint32_t word, unsigned position)
{
	return word >> position & 1;
}

static void add_if(struct norkit_chip *chip, enum nk_feature feature, bool condition)
{
	if (condition)
		chip->features |= NK_FEATURE(feature);
}

nk_addr nk_sfdp_size(const struct nk_sfdp *sfdp)
{
	uint32_t density = sfdp->basic.words[2];
	if (!bit(density, 31))
		return (density + 1) % (8 * SIZE_MIN) ? 0 : (density + 1) / 8;
	/* The rest is the logarithm of the bits: from 4 KiB to 2 GiB. */
	uint32_t exponent = nk_sfdp_bits(density, 30, 0);
	return exponent >= 15 && exponent <= 34 ? (nk_addr)1 << (exponent - 3) : 0;
}

bool nk_sfdp_has_qpi(const struct nk_sfdp *sfdp)
{
	return bit(sfdp->basic.words[5], 4);
}

bool nk_sfdp_is_4byte_only(const struct nk_sfdp *sfdp)
{
	return nk_sfdp_bits(sfdp->basic.words[1], 18, 17) == FOUR_BYTES;
}

static enum quad_enable_rule quad_enable_rule(const struct nk_sfdp *sfdp)
{
	return is_full(sfdp) ? nk_sfdp_bits(sfdp->basic.words[15], 22, 20) : RULE_UNKNOWN;
}

bool nk_sfdp_needs_31h(const struct nk_sfdp *sfdp)
{
	return quad_enable_rule(sfdp) == SR2_WRITTEN_BY_31;
}

bool nk_sfdp_keeps_sr2(const struct nk_sfdp *sfdp)
{
	return quad_enable_rule(sfdp) == SR2_KEPT_BY_SHORT_WRITE || nk_sfdp_needs_31h(sfdp);
}

bool nk_sfdp_may_clear_sr2(const struct nk_sfdp *sfdp)
{
	return quad_enable_rule(sfdp) == SR2_CLEARED_BY_SHORT_WRITE || quad_enable_rule(sfdp) == SR2_READ_BY_35;
}

struct nk_timing nk_sfdp_timing(uint32_t typical_us, uint32_t multiplier_word)
{
	uint64_t stated_us = (uint64_t)typical_us * 2 * (nk_sfdp_bits(multiplier_word, 3, 0) + 1);
	return (struct nk_timing){ typical_us, (uint32_t)nk_min(nk_max(4 * stated_us, SHORTEST_LIMIT_US), UINT32_MAX) };
}

/* Taking a chip for larger than it is would make writes wrap onto its start. */
static nk_addr believed_size(struct norkit_programmer *programmer, const struct nk_sfdp *sfdp, const struct nk_id *id)
{
	nk_addr stated = nk_sfdp_size(sfdp);
	nk_addr implied = nk_id_implied_size(id);
	if (!implied || implied == stated)
		return stated;
	nk_probe_warn(programmer,
		      "the chip's SFDP states %" PRIu64 " kB, but its ID implies %" PRIu64
		      " kB; using the smaller size.",
		      (uint64_t)stated / NK_KIB, (uint64_t)implied / NK_KIB);
	return nk_min(stated, implied);
}

static void describe_addressing(struct norkit_programmer *programmer, const struct nk_sfdp *sfdp,
				struct norkit_chip *chip)
{
	uint32_t modes = is_full(sfdp) ? sfdp->basic.words[16] : 0;
	enum address_widths widths = nk_sfdp_bits(sfdp->basic.words[1], 18, 17);
	if (widths == FOUR_BYTES) {
		chip->address_bytes = 4;
		chip->features |= NK_FEATURE(NK_4BYTE_ONLY);
	}
	if (widths == FOUR_BYTES || chip->size <= THREE_BYTE_REACH)
		return;

	bool leaves_by_e9 = bit(modes, 14) || bit(modes, 15);
	bool needs_enable = bit(modes, 25) || bit(modes, 15);
	add_if(chip, needs_enable ? NK_4BYTE_WREN_B7 : NK_4BYTE_B7, leaves_by_e9 && (bit(modes, 24) || bit(modes, 25)));
	add_if(chip, NK_EAR_C5, bit(modes, 26));
	add_if(chip, NK_EAR_17, bit(modes, 27));
	add_if(chip, NK_4BYTE_EAR_BIT7, bit(modes, 27));
	/* The first revision cannot say how, and its chips all take this. */
	add_if(chip, NK_4BYTE_WREN_B7, !is_full(sfdp) && widths == THREE_OR_FOUR_BYTES);
	add_if(chip, NK_READ_13, bit(sfdp->four_byte.words[1], 0));
	add_if(chip, NK_FAST_READ_0C, bit(sfdp->four_byte.words[1], 1));
	add_if(chip, NK_PROGRAM_12, bit(sfdp->four_byte.words[1], 6));

	if (!nk_chip_is_reachable(chip)) {
		nk_probe_warn(programmer,
			      "the chip's SFDP states %" PRIu64 " kB but no way past 16 MiB; only those are used.",
			      (uint64_t)chip->size / NK_KIB);
		chip->size = THREE_BYTE_REACH;
		chip->features = 0;
	} else if (widths == THREE_BYTES) {
		nk_probe_warn(programmer,
			      "the chip's SFDP claims 3-byte addresses only, against its size; going by the size.");
	}
}

static void describe_programming(const struct nk_sfdp *sfdp, const struct nk_id *id, struct norkit_chip *chip)
{
	uint32_t word = sfdp->basic.words[11];
	/* The first revision only tells whether 64 bytes fit in a page. */
	unsigned page_bits = is_full(sfdp) ? nk_sfdp_bits(word, 7, 4) : 6 * bit(sfdp->basic.words[1], 2);
	if (!page_bits) {
		chip->write_method = NK_WRITE_BYTE;
		return;
	}
	chip->page_size = 1U << nk_min(page_bits, PAGE_BITS_MAX);
	/* No table tells that these refuse to program an ECC unit twice. */
	if (id->length && id->bytes[0] == MAKER_INFINEON && chip->page_size >= INFINEON_ECC_UNIT)
		chip->write_unit = INFINEON_ECC_UNIT;
	/* The IS25LE and IS25WE, from 16 MiB up. */
	if (id->length && id->bytes[0] == MAKER_ISSI && chip->size >= 16 * NK_MIB && chip->page_size >= ISSI_ECC_UNIT)
		chip->write_unit = ISSI_ECC_UNIT;
	if (is_full(sfdp))
		chip->page_program = nk_sfdp_timing((nk_sfdp_bits(word, 12, 8) + 1) * (bit(word, 13) ? 64 : 8), word);
}

/* Our drivers know each read with its usual opcode and clocks only. */
static bool is_usual_read(uint32_t description, uint8_t opcode, unsigned clocks)
{
	return nk_sfdp_bits(description, 15, 8) == opcode &&
	       nk_sfdp_bits(description, 7, 5) + nk_sfdp_bits(description, 4, 0) == clocks;
}

static void describe_reads(const struct nk_sfdp *sfdp, struct norkit_chip *chip)
{
	const uint32_t *words = sfdp->basic.words;
	add_if(chip, NK_FAST_READ, bit(words[1], 16) || nk_sfdp_bits(words[1], 22, 20));
	/* A firmware has one lane. */
	if (!NK_HOST)
		return;
	bool quad = chip->quad_enable.reg != NK_REG_NONE && chip->quad_enable.access == NK_BIT_RW;
	add_if(chip, NK_DUAL_READ, bit(words[1], 16) && is_usual_read(words[4], 0x3b, 8));
	add_if(chip, NK_DUAL_IO_READ, bit(words[1], 20) && is_usual_read(words[4] >> 16, 0xbb, 4));
	add_if(chip, NK_QUAD_READ, quad && bit(words[1], 22) && is_usual_read(words[3] >> 16, 0x6b, 8));
	add_if(chip, NK_QUAD_IO_READ, quad && bit(words[1], 21) && is_usual_read(words[3], 0xeb, 6));
}

static void describe_registers(const struct nk_sfdp *sfdp, struct norkit_chip *chip)
{
	const uint32_t *words = sfdp->basic.words;
	enum quad_enable_rule rule = quad_enable_rule(sfdp);
	bool is_second_byte =
		rule == SR2_CLEARED_BY_SHORT_WRITE || rule == SR2_KEPT_BY_SHORT_WRITE || rule == SR2_READ_BY_35;
	if (is_second_byte || rule == SR2_WRITTEN_BY_31)
		chip->quad_enable = (struct nk_bit){ NK_REG_SR2, 1, NK_BIT_RW };
	if (rule == SR1_BIT6)
		chip->quad_enable = (struct nk_bit){ NK_REG_SR1, 6, NK_BIT_RW };
	add_if(chip, NK_SR2_WRITE_01, is_second_byte);
	add_if(chip, NK_SR2_WRITE_31, rule == SR2_WRITTEN_BY_31);

	bool only_50 = is_full(sfdp) ? nk_sfdp_bits(words[16], 4, 0) == 0x04 : nk_sfdp_bits(words[1], 4, 3) == 1;
	add_if(chip, NK_STATUS_WREN_06, !only_50);
	add_if(chip, NK_STATUS_WREN_50, only_50 || (is_full(sfdp) && bit(words[16], 3)));
}

static bool is_micron(const struct nk_id *id)
{
	return id->length && (id->bytes[0] == 0x2c || (id->bytes[0] == 0x20 && (id->bytes[1] & 0xfe) == 0xba));
}

static bool is_made_by_any(const struct nk_id *id, const uint8_t *makers, size_t count)
{
	return id->length && memchr(makers, id->bytes[0], count);
}

/*
 * On a quad chip that does not say how, a one-byte status write could clear QE in SR2, and asking for SR2
 * with 35h could enter QPI mode. Returns false if neither can be ruled out.
 */
static bool find_safe_status_write(const struct nk_sfdp *sfdp, const struct nk_id *id, struct norkit_chip *chip)
{
	static const uint8_t without_sr2[] = { 0x9d, 0xc2 }; /* ISSI, Macronix */
	/* Spansion, XTX, Eon, Adesto, XMC, Zbit, Boya, Puya, Fudan, GigaDevice, Winbond */
	static const uint8_t no_qpi_by_35h[] = { 0x01, 0x0b, 0x1c, 0x1f, 0x20, 0x5e, 0x68, 0x85, 0xa1, 0xc8, 0xef };
	bool has_quad_reads = nk_sfdp_bits(sfdp->basic.words[1], 22, 21);
	if (!has_quad_reads || quad_enable_rule(sfdp) != RULE_UNKNOWN || is_micron(id) ||
	    is_made_by_any(id, without_sr2, sizeof(without_sr2)))
		return true;
	if (nk_sfdp_has_qpi(sfdp) && !is_made_by_any(id, no_qpi_by_35h, sizeof(no_qpi_by_35h)))
		return false;
	/* The driver then keeps whatever SR2 holds, by whichever means the chip takes. */
	chip->quad_enable = (struct nk_bit){ NK_REG_SR2, 1, NK_BIT_RO };
	return true;
}

/* Of the SST26 parts, those whose ID ends in 1xh have block-protect bits instead. */
static bool has_sst26_locks(const struct nk_id *id, nk_addr size)
{
	return id->length > 2 && id->bytes[0] == 0xbf && id->bytes[1] == 0x26 && id->bytes[2] >> 4 != 1 &&
	       size % (512 * NK_KIB) == 0 && size <= THREE_BYTE_REACH;
}

static void describe_protection(const struct nk_sfdp *sfdp, const struct nk_id *id, struct norkit_chip *chip)
{
	if (has_sst26_locks(id, chip->size)) {
		const struct nk_block_run small = { 8 * NK_KIB, 4 }, half = { 32 * NK_KIB, 1 };
		const struct nk_block_run blocks = { 64 * NK_KIB, chip->size / (64 * NK_KIB) - 2 };
		chip->protection = "sst26";
		const struct nk_block_run runs[] = { small, half, blocks, half, small };
		chip->sectors.run_count = (uint8_t)nk_min(NK_COUNT(runs), NK_BLOCK_RUNS_MAX);
		memcpy(chip->sectors.runs, runs, chip->sectors.run_count * sizeof(runs[0]));
		return;
	}
	if (!find_safe_status_write(sfdp, id, chip))
		return;
	chip->protection = "bp";
	chip->protect_mask = is_micron(id) ? 0x5c : 0x3c;
	chip->srp = (struct nk_bit){ NK_REG_SR1, 7, NK_BIT_RW };
	if (id->length && id->bytes[0] == MAKER_MACRONIX)
		chip->wps = (struct nk_bit){ NK_REG_SECURITY, 7, NK_BIT_RO };
}

/* The table gives its time but not its opcode. */
static void add_chip_erase(const struct nk_sfdp *sfdp, struct norkit_chip *chip)
{
	static const uint32_t units_us[] = { 16000, 256000, 4000000, 64000000 };
	const uint32_t *words = sfdp->basic.words;
	uint32_t typical_us = (nk_sfdp_bits(words[11], 28, 24) + 1) * units_us[nk_sfdp_bits(words[11], 30, 29)];
	chip->erasers[chip->eraser_count++] = (struct nk_eraser){
		.opcode = OP_CHIP_ERASE,
		.address = NK_ERASE_ADDRESS_NONE,
		.blocks = { { { (uint32_t)chip->size, 1 } }, 1 },
		.time = nk_sfdp_timing(typical_us, words[10]),
	};
}

/* Without a mode or a bank register, only those reach the whole chip. */
static bool needs_4byte_opcodes(const struct norkit_chip *chip)
{
	return chip->size > THREE_BYTE_REACH && !(chip->features & MODE_FEATURES);
}

static bool can_erase_whole(const struct nk_sfdp *sfdp, const struct norkit_chip *chip)
{
	if (!is_full(sfdp) || chip->size != nk_sfdp_size(sfdp))
		return false;
	/* Chips of several dies lack the command, so on large ones it is only the last resort. */
	if (chip->eraser_count)
		return chip->size <= ONE_DIE_MAX &&
		       chip->size > chip->erasers[chip->eraser_count - 1].blocks.runs[0].size;
	return nk_sfdp_maps_cover(sfdp, chip->size) && (!needs_4byte_opcodes(chip) || nk_chip_has(chip, NK_PROGRAM_12));
}

static void keep_what_reaches(struct norkit_chip *chip)
{
	if (!needs_4byte_opcodes(chip))
		return;
	uint8_t kept = 0;
	for (size_t i = 0; i < chip->eraser_count && nk_chip_has(chip, NK_PROGRAM_12); i++)
		if (chip->erasers[i].address == NK_ERASE_ADDRESS_4BYTE)
			chip->erasers[kept++] = chip->erasers[i];
	chip->eraser_count = kept;
}

int nk_sfdp_describe(struct norkit_programmer *programmer, const struct nk_sfdp *sfdp, const struct nk_id *id,
		     struct norkit_chip *chip)
{
	nk_describe_plain_chip(chip, NK_SFDP_CHIP_NAME);
	chip->size = believed_size(programmer, sfdp, id);
	describe_addressing(programmer, sfdp, chip);
	describe_programming(sfdp, id, chip);
	if (NK_WITH_PROTECTION) {
		describe_registers(sfdp, chip);
		describe_protection(sfdp, id, chip);
	}
	add_if(chip, NK_RESET_66_99, NK_WITH_POWER && is_full(sfdp) && bit(sfdp->basic.words[16], 12));
	describe_reads(sfdp, chip);
	chip->features |= NK_FEATURE(NK_SFDP);

	int err = nk_sfdp_add_erasers(programmer, sfdp, chip);
	if (err)
		return err;
	keep_what_reaches(chip);
	bool has_blocks = chip->eraser_count;
	if (can_erase_whole(sfdp, chip))
		add_chip_erase(sfdp, chip);
	if (!chip->eraser_count)
		chip->write_method = NK_WRITE_NONE;
	if (!has_blocks)
		nk_probe_warn(
			programmer,
			"the chip's SFDP does not tell how to erase it as it is configured, so it can only be %s.",
			chip->eraser_count ? "erased as a whole" : "read");
	return NORKIT_OK;
}

/* The one fault of nk_chip_fault() that a description can have. */
static bool protects_with_quad_enable(const struct norkit_chip *chip)
{
	return NK_WITH_PROTECTION && chip->quad_enable.reg == NK_REG_SR1 &&
	       chip->protect_mask >> chip->quad_enable.position & 1;
}

int nk_sfdp_identify(struct norkit_programmer *programmer, struct nk_sfdp *sfdp, struct norkit_chip *chip)
{
	struct nk_id id = { programmer->probe.method, .length = programmer->probe.id_length };
	memcpy(id.bytes, programmer->probe.id, sizeof(id.bytes));
	int err = nk_sfdp_read_at_clock(programmer, sfdp);
	if (!err && sfdp->basic.length)
		err = nk_sfdp_describe(programmer, sfdp, &id, chip);
	if (err)
		return err;
	if (!sfdp->basic.length || protects_with_quad_enable(chip))
		return nk_fail(programmer->context, NORKIT_ERR_UNKNOWN_CHIP,
			       "the chip with the ID %02X %02X %02X has no usable SFDP", id.bytes[0], id.bytes[1],
			       id.bytes[2]);
	chip->id_method = id.method;
	chip->id_length = (uint8_t)id.length;
	memcpy(chip->id, id.bytes, sizeof(chip->id));
	nk_chip_default_times(chip);
	return NORKIT_OK;
}
