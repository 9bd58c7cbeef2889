/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "chipdrivers/opaque/opaque.h"

#include <string.h>

#include "lib/core/util.h"

/* The programmer does its own waiting, so these only weigh plans and estimate their time. */
#define PAGE_US 700
#define ERASE_US 30000
#define ERASE_US_A_KIB 2000

/* The settings are the protected ranges, each as 4 bytes of start and 4 of length, low byte first. */
#define RANGE_BYTES 8

#define STATUS_FEATURES                                                                                \
	(NK_FEATURE(NK_STATUS_WREN_06) | NK_FEATURE(NK_STATUS_WREN_50) | NK_FEATURE(NK_SR2_WRITE_31) | \
	 NK_FEATURE(NK_SR2_WRITE_01))

static int hidden_read(struct norkit_flash *flash, uint64_t address, uint8_t *data, size_t length)
{
	return flash->programmer->opaque.read(flash->programmer->opaque_state, address, data, length);
}

static int hidden_program(struct norkit_flash *flash, uint64_t address, const uint8_t *data, size_t length)
{
	return flash->programmer->opaque.program(flash->programmer->opaque_state, address, data, length);
}

static int hidden_erase(struct norkit_flash *flash, const struct nk_eraser *eraser, struct norkit_range block)
{
	(void)eraser;
	return flash->programmer->opaque.erase(flash->programmer->opaque_state, block.start, block.length);
}

const struct nk_driver nk_hidden_driver = {
	.name = "hidden",
	.programs_replace = true,
	.read = hidden_read,
	.program = hidden_program,
	.overwrite = hidden_program,
	.erase = hidden_erase,
};

static void decode(const struct nk_settings *settings, struct nk_ranges *ranges)
{
	for (size_t i = 0; i + RANGE_BYTES <= settings->length; i += RANGE_BYTES)
		nk_ranges_add(ranges, nk_get_le(settings->bytes + i, 4), nk_get_le(settings->bytes + i + 4, 4));
}

static bool is_protected(const struct nk_settings *settings, uint64_t address)
{
	for (size_t i = 0; i + RANGE_BYTES <= settings->length; i += RANGE_BYTES)
		if (address - nk_get_le(settings->bytes + i, 4) < nk_get_le(settings->bytes + i + 4, 4))
			return true;
	return false;
}

/* Blocks come in order of address. Returns false if the settings are full. */
static bool append(struct nk_settings *settings, struct norkit_range block)
{
	uint8_t *end = settings->bytes + settings->length;
	if (settings->length && nk_get_le(end - 8, 4) + nk_get_le(end - 4, 4) == block.start) {
		nk_put_le(end - 4, 4, nk_get_le(end - 4, 4) + block.length);
		return true;
	}
	if (settings->length + RANGE_BYTES > NK_SETTINGS_MAX)
		return false;
	nk_put_le(end, 4, block.start);
	nk_put_le(end + 4, 4, block.length);
	settings->length += RANGE_BYTES;
	return true;
}

static struct norkit_range block_at(const struct norkit_flash *flash, uint64_t address)
{
	return nk_block_at(&flash->chip.sectors, address);
}

static int load(struct norkit_flash *flash, struct nk_settings *settings)
{
	const struct norkit_programmer *programmer = flash->programmer;
	settings->length = 0;
	for (struct norkit_range block = block_at(flash, 0); block.length; block = block_at(flash, nk_end(&block))) {
		bool locked = false;
		int err = programmer->opaque.is_protected(programmer->opaque_state, block.start, block.length, &locked);
		if (err)
			return err;
		if (locked && !append(settings, block))
			return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED,
				       "the chip has more than %d separate protected ranges",
				       NK_SETTINGS_MAX / RANGE_BYTES);
	}
	return NORKIT_OK;
}

/* Whole ranges at a time, since the chip behind may be able to protect only those. */
static int change(struct norkit_flash *flash, const struct nk_settings *these, const struct nk_settings *but_not,
		  bool protect)
{
	struct nk_ranges ranges = { 0 };
	struct nk_ranges others = { 0 };
	decode(these, &ranges);
	decode(but_not, &others);
	nk_ranges_remove_all(&ranges, &others);
	int err = ranges.failed ? nk_out_of_memory(flash->context) : NORKIT_OK;
	for (size_t i = 0; !err && i < ranges.count; i++)
		err = flash->programmer->opaque.set_protected(flash->programmer->opaque_state, ranges.items[i].start,
							      ranges.items[i].length, protect);
	nk_ranges_free(&ranges);
	nk_ranges_free(&others);
	return err;
}

static int store(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted,
		 enum nk_persistence persistence)
{
	if (persistence == NK_STORE_TEMPORARY)
		return norkit_programmer_fail(flash->programmer, NORKIT_ERR_UNSUPPORTED,
					      "it cannot make a setting that ends at power-off");
	int err = change(flash, now, wanted, false);
	return err ? err : change(flash, wanted, now, true);
}

static void describe(const struct norkit_flash *flash, const struct nk_settings *settings,
		     struct norkit_protection *protection)
{
	(void)flash;
	for (size_t i = 0; i + RANGE_BYTES <= settings->length; i += RANGE_BYTES)
		nk_protection_add(protection, nk_get_le(settings->bytes + i, 4), nk_get_le(settings->bytes + i + 4, 4),
				  NORKIT_HELD_BY_SOFTWARE, "the programmer's block locks");
}

/* Frees each whole range that is in the way: a hidden chip may be unable to keep a part of one. */
static void lift(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *needed)
{
	(void)flash;
	size_t kept = 0;
	for (size_t i = 0; i + RANGE_BYTES <= settings->length; i += RANGE_BYTES) {
		if (nk_ranges_overlap(needed, nk_get_le(settings->bytes + i, 4), nk_get_le(settings->bytes + i + 4, 4)))
			continue;
		memmove(settings->bytes + kept, settings->bytes + i, RANGE_BYTES);
		kept += RANGE_BYTES;
	}
	settings->length = kept;
}

static int set_ranges(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *ranges,
		      unsigned flags)
{
	(void)flags;
	settings->length = 0;
	for (struct norkit_range block = block_at(flash, 0); block.length; block = block_at(flash, nk_end(&block))) {
		if (nk_ranges_contain(ranges, block.start, block.length))
			append(settings, block);
		if (nk_ranges_overlap(ranges, block.start, block.length) != is_protected(settings, block.start))
			return NORKIT_ERR_RANGE;
	}
	return NORKIT_OK;
}

static int set_mode(const struct norkit_flash *flash, struct nk_settings *settings, enum norkit_wp_mode mode)
{
	(void)settings;
	if (mode == NORKIT_WP_DISABLED)
		return NORKIT_OK;
	return norkit_programmer_fail(flash->programmer, NORKIT_ERR_UNSUPPORTED,
				      "it protects ranges, but has no say over what guards the settings");
}

static bool get_sectors(const struct norkit_flash *flash, const struct nk_settings *settings, struct nk_blocks *sectors)
{
	(void)settings;
	*sectors = flash->chip.sectors;
	return true;
}

const struct nk_protection_scheme nk_hidden_scheme = {
	.name = "hidden",
	.load = load,
	.store = store,
	.describe = describe,
	.lift = lift,
	.set_ranges = set_ranges,
	.set_mode = set_mode,
	.sectors = get_sectors,
};

static uint32_t erase_time_us(uint32_t block_size)
{
	return ERASE_US + block_size / NK_KIB * ERASE_US_A_KIB;
}

static bool add_large_eraser(struct norkit_chip *chip, uint32_t block_size)
{
	struct nk_eraser *eraser = &chip->erasers[chip->eraser_count++];
	eraser->blocks.runs[eraser->blocks.run_count++] = (struct nk_block_run){ block_size, chip->size / block_size };
	eraser->time.typical_us = erase_time_us(block_size);
	return chip->size % block_size == 0;
}

static bool add_erasers(struct norkit_chip *chip, const struct norkit_hidden_chip *hidden)
{
	struct nk_eraser *eraser = &chip->erasers[0];
	uint64_t covered = 0;
	for (size_t i = 0; i < NK_COUNT(hidden->blocks) && hidden->blocks[i].count; i++) {
		if (!hidden->blocks[i].size || hidden->blocks[i].size % chip->page_size ||
		    hidden->large_block % hidden->blocks[i].size)
			return false;
		eraser->blocks.runs[eraser->blocks.run_count++] =
			(struct nk_block_run){ hidden->blocks[i].size, hidden->blocks[i].count };
		covered += (uint64_t)hidden->blocks[i].size * hidden->blocks[i].count;
	}
	eraser->time.typical_us = erase_time_us(hidden->blocks[0].size);
	chip->eraser_count = 1;
	chip->sectors = eraser->blocks;
	return covered == chip->size && (!hidden->large_block || add_large_eraser(chip, hidden->large_block));
}

static void take_protection(struct norkit_chip *chip, const struct norkit_chip *definition)
{
	chip->driver = definition->driver;
	chip->protection = definition->protection;
	chip->features = definition->features & STATUS_FEATURES;
	chip->keeps_sr2 = definition->keeps_sr2;
	chip->status_write = definition->status_write;
	chip->formula = definition->formula;
	chip->protect_mask = definition->protect_mask;
	memcpy(chip->bp, definition->bp, sizeof(chip->bp));
	chip->tb = definition->tb;
	chip->sec = definition->sec;
	chip->cmp = definition->cmp;
	chip->srp = definition->srp;
	chip->srl = definition->srl;
	chip->wps = definition->wps;
	chip->quad_enable = definition->quad_enable;
}

int nk_flash_new_hidden(struct norkit_programmer *programmer, const struct norkit_chip *definition,
			struct norkit_flash **flash)
{
	const struct norkit_hidden_chip *hidden = &programmer->hidden_chip;
	const struct norkit_opaque_bus *bus = &programmer->opaque;
	bool has_blocks = hidden->blocks[0].count > 0;
	struct norkit_chip chip = {
		.vendor = "Programmer",
		.name = hidden->name,
		.hidden = true,
		.id_length = hidden->id_length,
		.size = hidden->size,
		.write_unit = nk_max(hidden->write_unit, 1),
		.erased_value = hidden->erases_to_zero ? 0x00 : 0xff,
		.write_method = has_blocks ? NK_WRITE_PAGE : NK_WRITE_EEPROM,
		.page_program = { PAGE_US, PAGE_US },
		.page_overwrite = { has_blocks ? 0 : PAGE_US, has_blocks ? 0 : PAGE_US },
	};
	memcpy(chip.id, hidden->id, sizeof(chip.id));
	if (definition)
		take_protection(&chip, definition);
	if (!bus->program || (has_blocks && !bus->erase))
		chip.write_method = NK_WRITE_NONE;

	chip.page_size = nk_max(nk_min(hidden->page_size ? hidden->page_size : 256, NK_PAGE_MAX), chip.write_unit);
	while (chip.size % chip.page_size && chip.page_size % 2 == 0)
		chip.page_size /= 2;
	if (chip.page_size > NK_PAGE_MAX || chip.page_size % chip.write_unit || chip.size % chip.page_size ||
	    (has_blocks && !add_erasers(&chip, hidden)))
		return norkit_programmer_fail(
			programmer, NORKIT_ERR_UNSUPPORTED,
			"its pages and erase blocks do not add up to the chip's %" PRIu64 " bytes", chip.size);
	return nk_flash_new(programmer, &chip, flash);
}
