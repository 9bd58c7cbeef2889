/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The range decoders: against worked examples, the models and flashrom. */
#include <stdio.h>

#include "chipdrivers/nor/bp.h"
#include "unittests/chipdrivers/nor/support.h"

static void decodes_each_formula(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		uint8_t sr1, sr2;
		uint64_t start, length;
	} rows[] = {
		{ "W25Q128.V", 0x04, 0x00, 0xfc0000, 0x040000 },  { "W25Q128.V", 0x24, 0x00, 0x000000, 0x040000 },
		{ "W25Q128.V", 0x54, 0x00, 0xff8000, 0x008000 },  { "W25Q128.V", 0x64, 0x40, 0x001000, 0xfff000 },
		{ "W25Q128.V", 0x1c, 0x40, 0x000000, 0x000000 },  { "W25Q256FV", 0x64, 0x00, 0x000000, 0x1000000 },
		{ "EN25QH64", 0x18, 0x00, 0x600000, 0x200000 },	  { "MX25L6406E", 0x24, 0x00, 0x000000, 0x400000 },
		{ "MX25L6406E", 0x38, 0x00, 0x000000, 0x7e0000 }, { "MX25L6436E", 0x04, 0x00, 0x7e0000, 0x020000 },
		{ "FM25W128", 0x08, 0x00, 0x000000, 0x000000 },	  { "FM25W128", 0x0c, 0x00, 0xf00000, 0x100000 },
	};
	struct norkit_context *context;
	assert_int_equal(norkit_context_new(&context), NORKIT_OK);
	for (size_t i = 0; i < NK_COUNT(rows); i++) {
		const struct norkit_chip *chip;
		assert_ok(context, norkit_chips_find(context, rows[i].chip, &chip));
		struct nk_registers registers = { .value = { [NK_REG_SR1] = rows[i].sr1, [NK_REG_SR2] = rows[i].sr2 } };
		struct norkit_range range = nk_bp_decode(chip, &registers);
		if (range.start != rows[i].start || range.length != rows[i].length)
			fail_msg("row %zu: start 0x%" PRIx64 ", length 0x%" PRIx64, i, range.start, range.length);
	}
	norkit_context_free(context);
}

/* Asks the model, behind the core's back. */
static bool takes_a_program(struct sim *sim, uint64_t address)
{
	const uint8_t zero = 0;
	sim->memory[address] = 0xff;
	assert_ok(sim->context, nk_flash_begin(sim->flash));
	sim->flash->driver->program(sim->flash, address, &zero, 1);
	assert_ok(sim->context, nk_flash_end(sim->flash, NORKIT_OK));
	return sim->memory[address] == 0;
}

static void round_trip(struct sim *sim, struct norkit_range range)
{
	expect_protected(sim, range.start, range.length);
	if (range.start)
		assert_true(takes_a_program(sim, range.start - 1));
	if (nk_end(&range) < sim->size)
		assert_true(takes_a_program(sim, nk_end(&range)));
	if (range.length) {
		assert_false(takes_a_program(sim, range.start));
		assert_false(takes_a_program(sim, nk_end(&range) - 1));
	}
}

static void round_trips_all_ranges(struct sim *sim)
{
	struct norkit_range *ranges;
	size_t count, deferred = 0;
	assert_ok(sim->context, norkit_protection_list(sim->flash, &ranges, &count));
	assert_true(count >= 2);
	/* Ranges behind a one-time bit come last, as there is no way back. */
	for (size_t i = 0; i < count; i++) {
		int err = protect_only(sim, ranges[i].start, ranges[i].length, 0);
		if (err == NORKIT_ERR_PERMANENT) {
			ranges[deferred++] = ranges[i];
			continue;
		}
		assert_ok(sim->context, err);
		round_trip(sim, ranges[i]);
	}
	for (size_t i = 0; i < deferred; i++) {
		assert_ok(sim->context, protect_only(sim, ranges[i].start, ranges[i].length, NORKIT_PERMANENT));
		round_trip(sim, ranges[i]);
	}
	norkit_free(ranges);
}

static bool decodes_alike(const struct norkit_chip *a, const struct norkit_chip *b)
{
	size_t bits = offsetof(struct norkit_chip, quad_enable) - offsetof(struct norkit_chip, bp);
	return b->protection && strcmp(a->protection, b->protection) == 0 && a->size == b->size &&
	       a->formula == b->formula &&
	       memcmp((const char *)a + offsetof(struct norkit_chip, bp),
		      (const char *)b + offsetof(struct norkit_chip, bp), bits) == 0;
}

static void every_decoder_round_trips_its_ranges(void **state)
{
	(void)state;
	struct norkit_context *context;
	size_t count, tested = 0;
	unsigned formulas = 0;
	assert_int_equal(norkit_context_new(&context), NORKIT_OK);
	assert_ok(context, norkit_chips_count(context, &count));
	for (size_t i = 0; i < count; i++) {
		const struct norkit_chip *chip = norkit_chips_at(context, i);
		bool is_new = chip->protection && (chip->formula || strcmp(chip->protection, "sst26") == 0);
		for (size_t earlier = 0; is_new && earlier < i; earlier++)
			is_new = !decodes_alike(chip, norkit_chips_at(context, earlier));
		if (!is_new)
			continue;
		struct sim sim;
		print_message("%s\n", chip->name);
		open_chip(&sim, chip->name, "");
		round_trips_all_ranges(&sim);
		sim_close_unchecked(&sim);
		formulas |= 1U << chip->formula;
		tested++;
	}
	assert_int_equal(formulas, 0x3f);
	assert_true(tested > 40);
	norkit_context_free(context);
}

static void block_locks_round_trip_their_ranges(void **state)
{
	(void)state;
	struct sim sim;
	open_chip(&sim, "W25Q32FV", "");
	assert_ok(sim.context, norkit_field_set(sim.flash, "WPS", 1, 0));
	round_trips_all_ranges(&sim);
	sim_close_unchecked(&sim);
}

static void w25q128fv_lists_what_flashrom_lists(void **state)
{
	(void)state;
	struct sim sim;
	struct norkit_range *ranges;
	size_t count, matched = 0;
	sim_open(&sim, "emulate=W25Q128FV");
	assert_ok(sim.context, norkit_protection_list(sim.flash, &ranges, &count));
	assert_int_equal(count, 40);

	FILE *flashrom = popen("PATH=/usr/sbin:$PATH flashrom -p dummy:emulate=W25Q128FV --wp-list", "r");
	assert_non_null(flashrom);
	for (char line[256]; fgets(line, sizeof(line), flashrom);) {
		uint64_t start, length;
		if (sscanf(line, " start=%" SCNx64 " length=%" SCNx64, &start, &length) != 2)
			continue;
		assert_true(matched < count);
		assert_int_equal(ranges[matched].start, start);
		assert_int_equal(ranges[matched++].length, length);
	}
	assert_int_equal(pclose(flashrom), 0);
	assert_int_equal(matched, count);
	norkit_free(ranges);
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(decodes_each_formula),
		cmocka_unit_test(every_decoder_round_trips_its_ranges),
		cmocka_unit_test(block_locks_round_trip_their_ranges),
		cmocka_unit_test(w25q128fv_lists_what_flashrom_lists),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
