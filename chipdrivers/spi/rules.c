/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "chipdrivers/spi/rules.h"

#include <string.h>

#include "lib/core/util.h"

#define SECTORS_MAX 1024
#define DIES_MAX 16
#define UNIQUE_ID_MAX 64
#define OTP_MAX (16 * NK_KIB)
#define METHOD(name) (1U << NK_WRITE_##name)

const struct norkit_chip nk_plain_chip = {
	.vendor = "Generic",
	.driver = "nor",
	.page_size = 256,
	.write_unit = 1,
	.address_bytes = 3,
	.erased_value = 0xff,
	.write_method = NK_WRITE_PAGE,
};

static const struct driver_rule {
	const char *name;
	unsigned write_methods;
	bool odd_pages;
} drivers[] = {
	{ "nor", METHOD(NONE) | METHOD(PAGE) | METHOD(BYTE) | METHOD(AAI_WORD) | METHOD(EEPROM), false },
	{ "at25", METHOD(NONE) | METHOD(PAGE), false },
	{ "dataflash", METHOD(NONE) | METHOD(DATAFLASH), true },
};

static const struct scheme_rule {
	const char *name;
	const char *driver;
	bool needs_sectors;
	bool needs_bits;
} schemes[] = {
	{ "bp", "nor", false, true },
	{ "sst26", "nor", true, false },
	{ "at25-sectors", "at25", true, false },
	{ "dataflash", "dataflash", true, false },
	{ "dataflash-wp", "dataflash", false, false },
};

static bool is_power_of_two(uint64_t value)
{
	return value && !(value & (value - 1));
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

static const char *id_fault(const struct norkit_chip *chip)
{
	static const uint8_t lengths[] = {
		[NK_ID_REMS] = 2,  [NK_ID_RES1] = 1, [NK_ID_RES2] = 2,
		[NK_ID_AT25F] = 2, [NK_ID_PAGE] = 3, [NK_ID_DENSITY] = 1,
	};
	if (chip->id_method == NK_ID_JEDEC)
		return chip->id_length < 3 ? "needs at least three ID bytes" : NULL;
	return chip->id_length != lengths[chip->id_method] ? "has the wrong number of bytes for its kind of ID" : NULL;
}

bool nk_chip_is_reachable(const struct norkit_chip *chip)
{
	const uint64_t ways_past_16m = NK_FEATURE(NK_4BYTE_B7) | NK_FEATURE(NK_4BYTE_WREN_B7) | NK_FEATURE(NK_EAR_C5) |
				       NK_FEATURE(NK_EAR_17) | NK_FEATURE(NK_READ_13) | NK_FEATURE(NK_FAST_READ_0C);
	return chip->size <= (uint64_t)1 << (8 * chip->address_bytes) ||
	       (chip->address_bytes == 3 && chip->features & ways_past_16m);
}

static const char *geometry_fault(const struct norkit_chip *chip)
{
	const struct driver_rule *driver = NULL;
	for (size_t i = 0; i < NK_COUNT(drivers) && chip->driver; i++)
		if (strcmp(drivers[i].name, chip->driver) == 0)
			driver = &drivers[i];
	if (!driver)
		return "needs a driver out of nor, at25 and dataflash";
	if (!(driver->write_methods >> chip->write_method & 1))
		return "has a write method that its driver lacks";

	if (!chip->page_size || chip->page_size > NK_PAGE_MAX || chip->size % chip->page_size)
		return "needs a page of 1 to 4096 bytes that divides its size";
	bool has_spare_bytes = chip->page_size % 33 == 0 && is_power_of_two(chip->page_size / 33);
	if (!is_power_of_two(chip->page_size) && !(driver->odd_pages && has_spare_bytes))
		return "needs a page that is a power of two, or on DataFlash 33/32 of one";
	if (nk_chip_has(chip, NK_BINARY_PAGES) && !has_spare_bytes)
		return "has binary-pages, and so needs its factory page, such as 264 or 528";
	if (chip->write_method == NK_WRITE_AAI_WORD && chip->page_size < 2)
		return "needs a page that holds a word";
	if (!is_power_of_two(chip->write_unit) || chip->page_size % chip->write_unit)
		return "needs a write unit that is a power of two and divides its page";
	if (chip->address_bytes < 1 || chip->address_bytes > 4)
		return "needs 1 to 4 address bytes";
	if (!nk_chip_is_reachable(chip))
		return "is larger than its addresses reach; above 16M it needs a feature such as 4byte-b7 or read-13";
	if (chip->erased_value != 0xff && chip->erased_value != 0x00)
		return "must erase to FF or 00";
	if (chip->die_size &&
	    (chip->size % chip->die_size || chip->die_size % chip->page_size || chip->size / chip->die_size > DIES_MAX))
		return "needs a die size that divides it into at most 16";
	if (!chip->die_size && (chip->die_select_opcode || nk_chip_has(chip, NK_STATUS_PER_DIE)))
		return "needs a die size";
	if (nk_chip_has(chip, NK_SEPARATE_DIES) &&
	    (!chip->die_select_opcode || chip->size != 2 * (uint64_t)chip->die_size))
		return "has separate-dies, and so needs two dies and die-select";
	return NULL;
}

static const char *eraser_fault(const struct norkit_chip *chip)
{
	if (!chip->eraser_count && chip->write_method != NK_WRITE_NONE && chip->write_method != NK_WRITE_EEPROM)
		return "needs an eraser, or \"write = none\"";
	for (size_t i = 0; i < chip->eraser_count; i++) {
		const struct nk_eraser *eraser = &chip->erasers[i];
		if (!count_blocks(chip, &eraser->blocks))
			return "has an eraser whose blocks are not whole pages or do not add up to its size";
		if (chip->write_method == NK_WRITE_DATAFLASH && eraser->address == NK_ERASE_ADDRESS_NONE)
			return "is DataFlash, whose chip erase is never used";
		if (nk_chip_has(chip, NK_SEPARATE_DIES) && eraser->address == NK_ERASE_ADDRESS_NONE)
			return "has separate-dies, which no one command erases";
		for (size_t earlier = 0; earlier < i; earlier++)
			if (chip->erasers[earlier].opcode == eraser->opcode)
				return "lists an erase opcode twice";
	}
	return NULL;
}

static const char *bit_fault(const struct norkit_chip *chip)
{
	const struct nk_bit bits[] = { chip->bp[0], chip->bp[1], chip->bp[2], chip->bp[3], chip->tb,	     chip->sec,
				       chip->cmp,   chip->srp,	 chip->srl,   chip->wps,   chip->quad_enable };
	unsigned used[NK_REG_COUNT] = { [NK_REG_SR1] = 0x03 }; /* Busy and the write-enable latch. */
	if (chip->protect_mask & used[NK_REG_SR1])
		return "has busy or the write-enable latch in its protect-mask";
	for (size_t i = 0; i < NK_COUNT(bits); i++) {
		if (bits[i].reg == NK_REG_NONE)
			continue;
		if (used[bits[i].reg] >> bits[i].position & 1)
			return "gives a register bit two meanings";
		used[bits[i].reg] |= 1U << bits[i].position;
	}
	if (chip->quad_enable.reg == NK_REG_SR1 && chip->protect_mask >> chip->quad_enable.position & 1)
		return "has quad enable in its protect-mask";
	if (chip->formula != NK_BP_UNKNOWN && chip->bp[0].reg == NK_REG_NONE)
		return "has a formula but no bp bits";
	return NULL;
}

static const char *protection_fault(const struct norkit_chip *chip)
{
	uint64_t sectors = count_blocks(chip, &chip->sectors);
	if (chip->sectors.run_count && (!sectors || sectors > SECTORS_MAX))
		return "needs at most 1024 sectors of whole pages that add up to its size";
	if (!chip->protection)
		return NULL;
	for (const struct scheme_rule *scheme = schemes; scheme < schemes + NK_COUNT(schemes); scheme++) {
		if (strcmp(scheme->name, chip->protection) != 0 || strcmp(scheme->driver, chip->driver) != 0)
			continue;
		if (scheme->needs_sectors && !sectors)
			return "needs sectors for its protection";
		if (scheme->needs_bits && !chip->protect_mask && chip->bp[0].reg == NK_REG_NONE)
			return "needs bp or a protect-mask for its protection";
		return NULL;
	}
	return "needs a protection that its driver has: bp or sst26 (nor), at25-sectors, dataflash or dataflash-wp";
}

static const char *otp_fault(const struct norkit_chip *chip)
{
	uint64_t kinds =
		chip->features & (NK_FEATURE(NK_OTP_ATMEL) | NK_FEATURE(NK_OTP_WINBOND) | NK_FEATURE(NK_OTP_MACRONIX));
	if (chip->otp_size ? !is_power_of_two(kinds) : kinds != 0)
		return "needs otp together with one of otp-atmel, otp-winbond and otp-macronix";
	if (chip->otp_size > OTP_MAX)
		return "has more than 16K of otp";
	if (nk_chip_has(chip, NK_OTP_ATMEL) && (chip->otp_size != 64 || chip->otp_registers != 1))
		return "has otp-atmel, which is 64 bytes";
	if (nk_chip_has(chip, NK_OTP_WINBOND) &&
	    (chip->otp_registers > 3 || chip->otp_size / chip->otp_registers > 4 * NK_KIB))
		return "has otp-winbond, which is at most 3 registers of 4K";
	if (chip->unique_id_size > UNIQUE_ID_MAX || (nk_chip_has(chip, NK_UNIQUE_ID_4B) && !chip->unique_id_size))
		return "needs a unique-id of 1 to 64 bytes";
	return NULL;
}

const char *nk_chip_fault(const struct norkit_chip *chip)
{
	/* Each relies on those before it. */
	static const char *(*const checks[])(const struct norkit_chip *) = {
		id_fault, geometry_fault, eraser_fault, bit_fault, protection_fault, otp_fault,
	};
	const char *fault = chip->vendor ? NULL : "needs a vendor";
	for (size_t i = 0; i < NK_COUNT(checks) && !fault; i++)
		fault = checks[i](chip);
	return fault;
}
