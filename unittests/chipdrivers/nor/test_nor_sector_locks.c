/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Macronix's protection bits and failure flags, and the sector locks of Micron and Spansion parts. */
#include "lib/engine/write/journal.h"
#include "unittests/chipdrivers/nor/support.h"

#define ADDRESS_4(address) (uint8_t)((address) >> 24), (uint8_t)((address) >> 16), (uint8_t)((address) >> 8), 0

static uint64_t array_commands(const struct sim *sim)
{
	static const uint8_t opcodes[] = { 0x02, 0x12, 0x20, 0x21, 0x52, 0x5c, 0xd8, 0xdc, 0x60, 0xc7 };
	uint64_t count = 0;
	for (size_t i = 0; i < NK_COUNT(opcodes); i++)
		count += sent(sim, opcodes[i]);
	return count;
}

static void expect_refused_first(struct sim *sim, uint64_t address, size_t length, const char *words)
{
	uint64_t before = array_commands(sim);
	assert_fails(sim->context, try_write(sim, address, length), NORKIT_ERR_PROTECTED, words);
	assert_null(strstr(norkit_error_message(sim->context), "WP pin"));
	assert_int_equal(array_commands(sim), before);
}

static void open_with_wpsel(struct sim *sim, const char *model)
{
	sim_open(sim, "emulate=%s", model);
	CHANGE(sim, 0x68);
	norkit_simulator_power_cycle(sim->simulator);
}

static void wpsel_is_seen_without_a_name(void **state)
{
	(void)state;
	static const struct {
		const char *model;
		bool has_dpb;
	} cases[] = {
		{ "MX25L6436F", true },
		{ "MX25L6445E", false },
		{ "MX25L6436", false },
		{ "MX25L12835F", true },
		{ "MX25L12845E/MX25L12865E", false },
		{ "MX25L25645G", true },
		{ "MX25L6436F,id=c22f17", true },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		open_with_wpsel(&sim, cases[i].model);
		expect_protected(&sim, 0, sim.size);
		check_write(&sim, sim.size - 0x10010, 0x20);
		expect_protected(&sim, 0, sim.size);
		assert_int_equal(sent(&sim, 0xe1) > 0, cases[i].has_dpb);
		assert_int_equal(sent(&sim, 0x39) > 0, !cases[i].has_dpb);
		assert_int_equal(sent(&sim, 0x3c) > 0, !cases[i].has_dpb);
		assert_ok(sim.context, protect_only(&sim, 0, 0, 0));
		expect_protected(&sim, 0, 0);
		sim_close(&sim);
	}
}

static void pull_unknown_commands_low(const struct norkit_spi_op *op)
{
	if (op->opcode == 0xe0 || op->opcode == 0xe2 || op->opcode == 0x2d || (op->opcode == 0x2b && op->in[0] == 0xff))
		op->in[0] = 0x00;
}

static void a_line_that_idles_low_is_no_answer(void **state)
{
	(void)state;
	struct sim sim;
	open_with_wpsel(&sim, "MX25L6445E");
	tap_into(&sim)->after = pull_unknown_commands_low;
	expect_protected(&sim, 0, sim.size);
	sim_close(&sim);

	static const char *const chips[] = { "S25FL128S......0", "MT25QL128" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		open_chip(&sim, chips[i], "");
		tap_into(&sim)->after = pull_unknown_commands_low;
		expect_protected(&sim, 0, 0);
		sim_close(&sim);
	}
}

static void solid_bits_are_refused_first(void **state)
{
	(void)state;
	struct sim sim;
	open_with_wpsel(&sim, "MX25L6436F");
	CHANGE(&sim, 0xe3, ADDRESS_4(0x20000));
	expect_refused_first(&sim, 0x1fff0, 0x20, "0x020000-0x02ffff is protected by solid protection bits");
	check_write(&sim, 0x31000, 0x20);
	assert_fails(sim.context, protect_only(&sim, 0, 0, 0), NORKIT_ERR_PROTECTED, "SPB");
	sim_close(&sim);
}

static void macronix_failure_flags_are_read(void **state)
{
	(void)state;
	static const char *const models[] = { "MX25L6436F", "MX25L6445E" };
	for (size_t i = 0; i < NK_COUNT(models); i++) {
		struct sim sim;
		sim_open(&sim, "emulate=%s,stuck_high=0x1005", models[i]);
		assert_fails(sim.context, norkit_flash_write(sim.flash, 0x1000, (uint8_t[16]){ 0 }, 16, NULL),
			     NORKIT_ERR_CHIP, "failure programming at 0x001005 (security register 0x20)");
		check_write(&sim, 0x8000, 0x20);
		sim_close_unchecked(&sim);

		sim_open(&sim, "emulate=%s,stuck_low=0x1005", models[i]);
		assert_fails(sim.context, norkit_flash_erase(sim.flash, 0x1000, 0x1000, NULL), NORKIT_ERR_CHIP,
			     "failure erasing at 0x001005 (security register 0x40)");
		sim_close_unchecked(&sim);
	}
}

static void set_both_flags(const struct norkit_spi_op *op)
{
	if (op->opcode == 0x2b)
		op->in[0] |= 0x60;
}

static void flags_that_never_clear_are_no_failure(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=MX25L6436F");
	tap_into(&sim)->after = set_both_flags;
	uint8_t data[16] = { 0 };
	assert_ok(sim.context, norkit_flash_write(sim.flash, 0, data, sizeof(data), NULL));
	assert_ok(sim.context, norkit_flash_erase(sim.flash, 0, sizeof(data), NULL));
	sim_close(&sim);
}

static void volatile_locks_are_shown_lifted_and_restored(void **state)
{
	(void)state;
	static const struct {
		const char *model;
		uint8_t command[6];
		size_t length;
		struct norkit_range locked;
	} cases[] = {
		{ "M25PX16", { 0xe5, 0x02, 0, 0, 0x01 }, 5, { 0x20000, 0x10000 } },
		{ "N25Q128..3E", { 0xe5, 0, 0, 0, 0x01 }, 5, { 0, 0x10000 } },
		{ "MT25QL128", { 0xe5, 0, 0x30, 0, 0x01 }, 5, { 0x3000, 0x1000 } },
		{ "MT25QL256", { 0xe1, ADDRESS_4(0x1020000), 0x01 }, 6, { 0x1020000, 0x10000 } },
		{ "S25FL128S......0", { 0xe1, ADDRESS_4(0x13000), 0x00 }, 6, { 0x13000, 0x1000 } },
		{ "S25FL128S......0", { 0xe1, ADDRESS_4(0xff0000), 0x00 }, 6, { 0xff0000, 0x10000 } },
		{ "S25FL128S......1", { 0xe1, ADDRESS_4(0), 0x00 }, 6, { 0, 0x40000 } },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		struct norkit_range locked = cases[i].locked;
		sim_open(&sim, "emulate=%s", cases[i].model);
		SIM_SEND(&sim, 0x06);
		sim_transfer(&sim, cases[i].command, cases[i].length, NULL, 0);
		expect_protected(&sim, locked.start, locked.length);
		assert_ok(sim.context, try_write(&sim, locked.start + 0x800, 0x20));
		expect_protected(&sim, locked.start, locked.length);
		assert_ok(sim.context, norkit_unprotect(sim.flash, locked.start, locked.length, 0));
		expect_protected(&sim, 0, 0);
		sim_close(&sim);
	}
}

static void a_write_scans_an_unlocked_chip_only_twice(void **state)
{
	(void)state;
	struct sim sim;
	open_chip(&sim, "M25PX16", "");
	assert_ok(sim.context, try_write(&sim, 0, 10));
	assert_int_equal(sent(&sim, 0xe8), 2 * sim.size / 0x10000);
	CHANGE(&sim, 0xe5, 0x01, 0, 0, 0x01);
	expect_protected(&sim, 0x10000, 0x10000);
	sim_close(&sim);
}

static void lock_second_sector(struct sim *sim)
{
	CHANGE(sim, 0xe5, 0x01, 0, 0, 0x01);
}

static void expect_second_sector(struct sim *sim)
{
	expect_protected(sim, 0x10000, 0x10000);
}

static void lock_registers_return_after_failure_and_cancel(void **state)
{
	(void)state;
	struct sim sim;
	open_chip(&sim, "M25PE10", "");
	disturb_write(&sim, 0xfff0, 0x20, lock_second_sector, expect_second_sector);
	sim_close(&sim);
}

static void a_locked_down_register_holds_until_power_off(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=N25Q032..3E");
	CHANGE(&sim, 0xe5, 0x02, 0, 0, 0x03);
	expect_refused_first(&sim, 0x1fff0, 0x20, "locked down, until the chip's power is switched off");
	assert_fails(sim.context, protect_only(&sim, 0, 0, 0), NORKIT_ERR_PROTECTED, "locked down");

	/* The BP bits go on working beside it. */
	assert_ok(sim.context, norkit_protect(sim.flash, sim.size - 0x10000, 0x10000, 0));
	norkit_simulator_power_cycle(sim.simulator);
	expect_protected(&sim, sim.size - 0x10000, 0x10000);
	sim_close(&sim);
}

static void lasting_locks_are_refused_first(void **state)
{
	(void)state;
	static const char *const cases[][2] = { { "S25FL128S......0", "persistent protection bits (PPB)" },
						{ "MT25QL128", "non-volatile lock bits" } };
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		sim_open(&sim, "emulate=%s", cases[i][0]);
		CHANGE(&sim, 0xe3, ADDRESS_4(0x50000));
		norkit_simulator_power_cycle(sim.simulator);
		expect_protected(&sim, 0x50000, 0x10000);
		expect_refused_first(&sim, 0x4fff0, 0x20, cases[i][1]);
		assert_null(strstr(norkit_error_message(sim.context), "for good"));
		assert_fails(sim.context, protect_only(&sim, 0, 0, 0), NORKIT_ERR_PROTECTED, cases[i][1]);
		assert_ok(sim.context, try_write(&sim, 0x60000, 0x20));
		sim_close(&sim);
	}
}

static void a_cut_between_two_locks_is_recognised(void **state)
{
	(void)state;
	struct sim sim;
	struct nk_settings saved, lifted, now;
	open_chip(&sim, "M25PX16", "");
	CHANGE(&sim, 0xe5, 0x07, 0, 0, 0x01);
	CHANGE(&sim, 0xe5, 0x08, 0, 0, 0x01);
	assert_ok(sim.context, sim.flash->scheme->load(sim.flash, &saved));
	lifted = saved;
	sim.flash->scheme->lift(sim.flash, &lifted,
				&(struct nk_ranges){ .items = &(struct norkit_range){ 0x70000, 0x20000 }, .count = 1 });
	CHANGE(&sim, 0xe5, 0x08, 0, 0, 0x00);
	assert_ok(sim.context, sim.flash->scheme->load(sim.flash, &now));
	assert_true(nk_settings_left_lifted(sim.flash, &now, &saved, &lifted, true));

	CHANGE(&sim, 0xe5, 0x02, 0, 0, 0x01);
	assert_ok(sim.context, sim.flash->scheme->load(sim.flash, &now));
	assert_false(nk_settings_left_lifted(sim.flash, &now, &saved, &lifted, true));
	sim_close(&sim);
}

/* Recovery files of 0.1.0 hold five bytes for these chips. */
static void settings_grow_only_with_a_lock(void **state)
{
	(void)state;
	struct sim sim;
	struct nk_settings settings;
	open_chip(&sim, "M25PE10", "");
	assert_ok(sim.context, sim.flash->scheme->load(sim.flash, &settings));
	assert_int_equal(settings.length, 5);
	CHANGE(&sim, 0xe5, 0x01, 0, 0, 0x03);
	assert_ok(sim.context, sim.flash->scheme->load(sim.flash, &settings));
	assert_int_equal(settings.length, 8);
	assert_memory_equal(settings.bytes, "\0\0\0\0\0\x02\0\x02", 8);
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(wpsel_is_seen_without_a_name),
		cmocka_unit_test(a_line_that_idles_low_is_no_answer),
		cmocka_unit_test(solid_bits_are_refused_first),
		cmocka_unit_test(macronix_failure_flags_are_read),
		cmocka_unit_test(flags_that_never_clear_are_no_failure),
		cmocka_unit_test(volatile_locks_are_shown_lifted_and_restored),
		cmocka_unit_test(a_write_scans_an_unlocked_chip_only_twice),
		cmocka_unit_test(lock_registers_return_after_failure_and_cancel),
		cmocka_unit_test(a_locked_down_register_holds_until_power_off),
		cmocka_unit_test(lasting_locks_are_refused_first),
		cmocka_unit_test(a_cut_between_two_locks_is_recognised),
		cmocka_unit_test(settings_grow_only_with_a_lock),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
