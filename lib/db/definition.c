/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The keys of a definition, inheritance, defaults, and the way back to text. */
#include "lib/db/definition.h"

#include <stdlib.h>
#include <string.h>

#include <norkit/chip.h>

#include "chipdrivers/registry.h"
#include "chipdrivers/spi/rules.h"
#include "lib/core/util.h"
#include "lib/db/features.h"
#include "lib/db/layouts.h"
#include "lib/db/scanner.h"
#include "lib/db/values.h"

#define END_OF(member) (offsetof(struct nk_definition, member) + sizeof(((struct nk_definition *)0)->member))
#define FIELDS(first, last) \
	.offset = offsetof(struct nk_definition, first), .size = END_OF(last) - offsetof(struct nk_definition, first)
#define FIELD(member) FIELDS(member, member)

/* NOLINTBEGIN(bugprone-sizeof-expression): some fields are pointers. */
const struct nk_key nk_keys[] = {
	{ "vendor", &nk_text_value, FIELD(chip.vendor) },
	{ "also", &nk_names_value, FIELD(chip.aliases), .not_inherited = true },
	{ "id", &nk_id_value, FIELDS(chip.id_method, chip.id_length) },
	{ "size", &nk_capacity_value, FIELD(chip.size) },
	{ "voltage", &nk_voltage_value, FIELDS(chip.min_mv, chip.max_mv) },
	{ "driver", &nk_text_value, FIELD(chip.driver) },
	{ "write", &nk_write_value, FIELD(chip.write_method) },
	{ "page", &nk_size_value, FIELD(chip.page_size) },
	{ "write-unit", &nk_size_value, FIELD(chip.write_unit) },
	{ "address-bytes", &nk_count_value, FIELD(chip.address_bytes) },
	{ "erased", &nk_byte_value, FIELD(chip.erased_value) },
	{ "die", &nk_size_value, FIELD(chip.die_size) },
	{ "die-select", &nk_byte_value, FIELD(chip.die_select_opcode) },
	{ "erase", &nk_erasers_value, FIELD(erasers) },
	{ "erase-time", &nk_erase_times_value, FIELD(erase_times) },
	{ "page-time", &nk_timing_value, FIELD(chip.page_program) },
	{ "byte-time", &nk_timing_value, FIELD(chip.byte_program) },
	{ "overwrite-time", &nk_timing_value, FIELD(chip.page_overwrite) },
	{ "status-time", &nk_timing_value, FIELD(chip.status_write) },
	{ "clock", &nk_clock_value, FIELD(chip.max_hz) },
	{ "plain-read-clock", &nk_clock_value, FIELD(chip.max_plain_read_hz) },
	{ "features", &nk_features_value, FIELD(features), .not_inherited = true /* They add up instead. */ },
	{ "protection", &nk_text_value, FIELD(chip.protection) },
	{ "protect-mask", &nk_byte_value, FIELD(chip.protect_mask) },
	{ "formula", &nk_formula_value, FIELD(chip.formula) },
	{ "bp", &nk_bp_value, FIELD(chip.bp) },
	{ "tb", &nk_bit_value, FIELD(chip.tb) },
	{ "sec", &nk_bit_value, FIELD(chip.sec) },
	{ "cmp", &nk_bit_value, FIELD(chip.cmp) },
	{ "srp", &nk_bit_value, FIELD(chip.srp) },
	{ "srl", &nk_bit_value, FIELD(chip.srl) },
	{ "wps", &nk_bit_value, FIELD(chip.wps) },
	{ "quad-enable", &nk_bit_value, FIELD(chip.quad_enable) },
	{ "sectors", &nk_sectors_value, FIELD(sectors) },
	{ "otp", &nk_otp_value, FIELDS(chip.otp_size, chip.otp_registers) },
	{ "unique-id", &nk_count_value, FIELD(chip.unique_id_size) },
	{ "flashrom", &nk_report_value, FIELD(chip.flashrom_report), .not_inherited = true },
	{ "flashprog", &nk_report_value, FIELD(chip.flashprog_report), .not_inherited = true },
	{ .name = NULL },
};
/* NOLINTEND(bugprone-sizeof-expression) */

_Static_assert(NK_COUNT(nk_keys) <= 64, "keys are bits of a uint64_t");

void nk_definition_init(struct nk_definition *definition)
{
	*definition = (struct nk_definition){ .chip = nk_plain_chip };
}

void nk_definition_inherit(struct nk_definition *definition, const struct nk_definition *base)
{
	for (size_t i = 0; i < NK_COUNT(nk_keys) && base->given >> i; i++) {
		const struct nk_key *key = &nk_keys[i];
		if (base->given >> i & 1 && !key->not_inherited)
			memcpy((char *)definition + key->offset, (const char *)base + key->offset, key->size);
	}
	definition->given |= base->given;
	struct nk_feature_changes *features = &definition->features;
	features->added = (features->added & ~base->features.dropped) | base->features.added;
	features->dropped = (features->dropped & ~base->features.added) | base->features.dropped;
}

/* An open run that has no room disappears. Whether the result covers the chip is checked later. */
static struct nk_blocks fit_blocks(const struct nk_blocks *written, uint64_t size)
{
	struct nk_blocks blocks = { 0 };
	for (size_t i = 0; i < written->run_count; i++)
		size -= nk_min(size, (uint64_t)written->runs[i].size * written->runs[i].count);
	for (size_t i = 0; i < written->run_count; i++) {
		struct nk_block_run run = written->runs[i];
		if (!run.count)
			run.count = (uint32_t)(size / run.size);
		if (run.count || written->run_count == 1)
			blocks.runs[blocks.run_count++] = run;
	}
	return blocks;
}

/* The time of the nearest listed size below, scaled up; for a block below them all, that of the smallest. */
static struct nk_timing erase_time(const struct nk_erase_times *times, const struct nk_eraser *eraser)
{
	uint32_t size = nk_largest_block(&eraser->blocks);
	const struct nk_erase_time *best = &times->items[0];
	for (const struct nk_erase_time *item = best; item < times->items + times->count; item++)
		if (best->size > size ? item->size < best->size : item->size > best->size && item->size <= size)
			best = item;
	uint64_t scaled = nk_max(size, best->size);
	return (struct nk_timing){
		.typical_us = (uint32_t)nk_min(best->time.typical_us * scaled / best->size, UINT32_MAX),
		.max_us = (uint32_t)nk_min(best->time.max_us * scaled / best->size, UINT32_MAX),
	};
}

static void default_time(struct nk_timing *time, bool is_needed, uint32_t typical_us, uint32_t max_us)
{
	if (is_needed && !time->typical_us)
		*time = (struct nk_timing){ typical_us, max_us };
}

void nk_chip_default_times(struct norkit_chip *chip)
{
	static const struct nk_erase_times generous = {
		{ { 256, { 12000, 500000 } },
		  { 4 * NK_KIB, { 60000, 2000000 } },
		  { 32 * NK_KIB, { 200000, 4000000 } },
		  { 64 * NK_KIB, { 300000, 6000000 } } },
		4,
	};
	for (size_t i = 0; i < chip->eraser_count; i++)
		if (!chip->erasers[i].time.typical_us)
			chip->erasers[i].time = erase_time(&generous, &chip->erasers[i]);

	enum nk_write_method method = chip->write_method;
	default_time(&chip->page_program, method == NK_WRITE_PAGE, 800, 20000);
	default_time(&chip->page_program, method == NK_WRITE_DATAFLASH, 3000, 50000);
	default_time(&chip->page_program, method == NK_WRITE_EEPROM, 5000, 50000);
	default_time(&chip->byte_program, method == NK_WRITE_BYTE || method == NK_WRITE_AAI_WORD, 20, 20000);
	default_time(&chip->page_overwrite, method == NK_WRITE_EEPROM, 5000, 50000);
	default_time(&chip->status_write, method != NK_WRITE_DATAFLASH, 10000, 3000000);
}

const char *nk_definition_finish(struct nk_definition *definition)
{
	struct norkit_chip *chip = &definition->chip;
	if (!chip->size || chip->size > NK_CHIP_SIZE_MAX)
		return "needs a size of 1 byte to 2G";

	const struct nk_blocks whole_chip = { { { (uint32_t)chip->size, 1 } }, 1 };
	chip->eraser_count = definition->erasers ? definition->erasers->count : 0;
	for (size_t i = 0; i < chip->eraser_count; i++) {
		struct nk_eraser *eraser = &chip->erasers[i];
		*eraser = definition->erasers->items[i];
		eraser->blocks =
			eraser->address == NK_ERASE_ADDRESS_NONE ? whole_chip : fit_blocks(&eraser->blocks, chip->size);
		if (definition->erase_times)
			eraser->time = erase_time(definition->erase_times, eraser);
	}
	nk_chip_default_times(chip);
	chip->sectors = fit_blocks(&definition->sectors, chip->size);

	chip->features = definition->features.added;
	if (chip->address_bytes == 4 || nk_chip_has(chip, NK_4BYTE_ONLY)) {
		chip->address_bytes = 4;
		chip->features |= NK_FEATURE(NK_4BYTE_ONLY);
	}
	for (size_t i = 0; i < NK_COUNT(chip->bp); i++)
		if (chip->bp[i].reg == NK_REG_SR1)
			chip->protect_mask |= 1U << chip->bp[i].position;
	chip->family = nk_find_family(nk_families, chip->driver);
	return nk_chip_fault(chip);
}

int norkit_chip_definition(struct norkit_context *context, const struct norkit_chip *chip, char **text)
{
	if (nk_has_trait(chip, NK_TRAIT_PROGRAMMER_DESCRIBES))
		return nk_fail(context, NORKIT_ERR_UNSUPPORTED,
			       "the programmer drives this chip itself, so it has no definition");
	char *buffer = NULL;
	size_t size = 0;
	struct nk_printer printer = { .out = open_memstream(&buffer, &size), .chip = chip };
	if (!printer.out)
		return nk_out_of_memory(context);

	const struct nk_definition given = { .chip = *chip };
	const struct nk_definition plain = { .chip = nk_plain_chip };
	fprintf(printer.out, "format = %d\n\n[%s]\n", NK_DEFINITION_FORMAT, chip->name);
	for (const struct nk_key *key = nk_keys; key->name; key++) {
		const char *field = (const char *)&given + key->offset;
		bool in_chip = key->offset < sizeof(*chip);
		if (in_chip && memcmp(field, (const char *)&plain + key->offset, key->size) == 0)
			continue;
		printer.key = key->name;
		key->type->print(&printer, field);
		nk_print_break(&printer);
	}
	bool failed = ferror(printer.out);
	if (fclose(printer.out) != 0 || failed || !buffer) {
		free(buffer);
		return nk_out_of_memory(context);
	}
	*text = buffer;
	return NORKIT_OK;
}
