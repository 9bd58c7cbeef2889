/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Macronix's protection bits and failure flags, and the sector locks of Micron and Spansion parts. */
#include "lib/engine/write/journal.h"
#include "unittests/chipdrivers/nor/support.h"

#define ADDRESS_4(address) (uint8_t)((address) >> 24), (uint8_t)((address) >> 16), (uint8_t)((address) >> 8), 0

static uint64_t array_commands(const struct rig *rig)
{
	static const uint8_t opcodes[] = { 0x02, 0x12, 0x20, 0x21, 0x52, 0x5c, 0xd8, 0xdc, 0x60, 0xc7 };
	uint64_t count = 0;
	for (size_t i = 0; i < NK_COUNT(opcodes); i++)
		count += sent(rig, opcodes[i]);
	return count;
}

static void expect_refused_first(struct rig *rig, uint64_t address, size_t length, const char *words)
{
	uint64_t before = array_commands(rig);
	assert_fails(rig->context, try_write(rig, address, length), NORKIT_ERR_PROTECTED, words);
	assert_null(strstr(norkit_error_message(rig->context), "WP pin"));
	assert_int_equal(array_commands(rig), before);
}

static void open_with_wpsel(struct rig *rig, const char *model)
{
	rig_open(rig, "emulate=%s", model);
	CHANGE(rig, 0x68);
	norkit_simulator_power_cycle(rig->simulator);
}

static void wpsel_is_seen_without_a_name(void **state)
{
	(void)state;
	static const struct {
		const char *model;
		bool has_dpb;
	} cases[] = {
		{ "MX25L6436F", true },	 { "MX25L6445E", false },
		{ "MX25L12835F", true }, { "MX25L12845E/MX25L12865E", false },
		{ "MX25L25645G", true }, { "MX25L6436F,id=c22f17", true },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct rig rig;
		open_with_wpsel(&rig, cases[i].model);
		expect_protected(&rig, 0, rig.size);
		check_write(&rig, rig.size - 0x10010, 0x20);
		expect_protected(&rig, 0, rig.size);
		assert_int_equal(sent(&rig, 0xe1) > 0, cases[i].has_dpb);
		assert_int_equal(sent(&rig, 0x39) > 0, !cases[i].has_dpb);
		assert_int_equal(sent(&rig, 0x3c) > 0, !cases[i].has_dpb);
		assert_ok(rig.context, protect_only(&rig, 0, 0, 0));
		expect_protected(&rig, 0, 0);
		rig_close(&rig);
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
	struct rig rig;
	open_with_wpsel(&rig, "MX25L6445E");
	tap_into(&rig)->after = pull_unknown_commands_low;
	expect_protected(&rig, 0, rig.size);
	rig_close(&rig);

	static const char *const chips[] = { "S25FL128S......0", "MT25QL128" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		open_chip(&rig, chips[i], "");
		tap_into(&rig)->after = pull_unknown_commands_low;
		expect_protected(&rig, 0, 0);
		rig_close(&rig);
	}
}

static void solid_bits_are_refused_first(void **state)
{
	(void)state;
	struct rig rig;
	open_with_wpsel(&rig, "MX25L6436F");
	CHANGE(&rig, 0xe3, ADDRESS_4(0x20000));
	expect_refused_first(&rig, 0x1fff0, 0x20, "0x020000-0x02ffff is protected by solid protection bits");
	check_write(&rig, 0x31000, 0x20);
	assert_fails(rig.context, protect_only(&rig, 0, 0, 0), NORKIT_ERR_PROTECTED, "SPB");
	rig_close(&rig);
}

static void macronix_failure_flags_are_read(void **state)
{
	(void)state;
	static const char *const models[] = { "MX25L6436F", "MX25L6445E" };
	for (size_t i = 0; i < NK_COUNT(models); i++) {
		struct rig rig;
		rig_open(&rig, "emulate=%s,stuck_high=0x1005", models[i]);
		assert_fails(rig.context, norkit_flash_write(rig.flash, 0x1000, (uint8_t[16]){ 0 }, 16, NULL),
			     NORKIT_ERR_CHIP, "failure programming at 0x001005 (security register 0x20)");
		check_write(&rig, 0x8000, 0x20);
		rig_close_unchecked(&rig);

		rig_open(&rig, "emulate=%s,stuck_low=0x1005", models[i]);
		assert_fails(rig.context, norkit_flash_erase(rig.flash, 0x1000, 0x1000, NULL), NORKIT_ERR_CHIP,
			     "failure erasing at 0x001005 (security register 0x40)");
		rig_close_unchecked(&rig);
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
	struct rig rig;
	rig_open(&rig, "emulate=MX25L6436F");
	tap_into(&rig)->after = set_both_flags;
	uint8_t data[16] = { 0 };
	assert_ok(rig.context, norkit_flash_write(rig.flash, 0, data, sizeof(data), NULL));
	assert_ok(rig.context, norkit_flash_erase(rig.flash, 0, sizeof(data), NULL));
	rig_close(&rig);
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
		struct rig rig;
		struct norkit_range locked = cases[i].locked;
		rig_open(&rig, "emulate=%s", cases[i].model);
		RIG_SEND(&rig, 0x06);
		rig_transfer(&rig, cases[i].command, cases[i].length, NULL, 0);
		expect_protected(&rig, locked.start, locked.length);
		assert_ok(rig.context, try_write(&rig, locked.start + 0x800, 0x20));
		expect_protected(&rig, locked.start, locked.length);
		assert_ok(rig.context, norkit_unprotect(rig.flash, locked.start, locked.length, 0));
		expect_protected(&rig, 0, 0);
		rig_close(&rig);
	}
}

static void a_write_scans_an_unlocked_chip_only_twice(void **state)
{
	(void)state;
	struct rig rig;
	open_chip(&rig, "M25PX16", "");
	assert_ok(rig.context, try_write(&rig, 0, 10));
	assert_int_equal(sent(&rig, 0xe8), 2 * rig.size / 0x10000);
	CHANGE(&rig, 0xe5, 0x01, 0, 0, 0x01);
	expect_protected(&rig, 0x10000, 0x10000);
	rig_close(&rig);
}

static void lock_second_sector(struct rig *rig)
{
	CHANGE(rig, 0xe5, 0x01, 0, 0, 0x01);
}

static void expect_second_sector(struct rig *rig)
{
	expect_protected(rig, 0x10000, 0x10000);
}

static void lock_registers_return_after_failure_and_cancel(void **state)
{
	(void)state;
	struct rig rig;
	open_chip(&rig, "M25PE10", "");
	disturb_write(&rig, 0xfff0, 0x20, lock_second_sector, expect_second_sector);
	rig_close(&rig);
}

static void a_locked_down_register_holds_until_power_off(void **state)
{
	(void)state;
	struct rig rig;
	rig_open(&rig, "emulate=N25Q032..3E");
	CHANGE(&rig, 0xe5, 0x02, 0, 0, 0x03);
	expect_refused_first(&rig, 0x1fff0, 0x20, "locked down, until the chip's power is switched off");
	assert_fails(rig.context, protect_only(&rig, 0, 0, 0), NORKIT_ERR_PROTECTED, "locked down");

	/* The BP bits go on working beside it. */
	assert_ok(rig.context, norkit_protect(rig.flash, rig.size - 0x10000, 0x10000, 0));
	norkit_simulator_power_cycle(rig.simulator);
	expect_protected(&rig, rig.size - 0x10000, 0x10000);
	rig_close(&rig);
}

static void lasting_locks_are_refused_first(void **state)
{
	(void)state;
	static const char *const cases[][2] = { { "S25FL128S......0", "persistent protection bits (PPB)" },
						{ "MT25QL128", "non-volatile lock bits" } };
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct rig rig;
		rig_open(&rig, "emulate=%s", cases[i][0]);
		CHANGE(&rig, 0xe3, ADDRESS_4(0x50000));
		norkit_simulator_power_cycle(rig.simulator);
		expect_protected(&rig, 0x50000, 0x10000);
		expect_refused_first(&rig, 0x4fff0, 0x20, cases[i][1]);
		assert_null(strstr(norkit_error_message(rig.context), "for good"));
		assert_fails(rig.context, protect_only(&rig, 0, 0, 0), NORKIT_ERR_PROTECTED, cases[i][1]);
		assert_ok(rig.context, try_write(&rig, 0x60000, 0x20));
		rig_close(&rig);
	}
}

static void a_cut_between_two_locks_is_recognised(void **state)
{
	(void)state;
	struct rig rig;
	struct nk_settings saved, lifted, now;
	open_chip(&rig, "M25PX16", "");
	CHANGE(&rig, 0xe5, 0x07, 0, 0, 0x01);
	CHANGE(&rig, 0xe5, 0x08, 0, 0, 0x01);
	assert_ok(rig.context, rig.flash->scheme->load(rig.flash, &saved));
	lifted = saved;
	rig.flash->scheme->lift(rig.flash, &lifted,
				&(struct nk_ranges){ .items = &(struct norkit_range){ 0x70000, 0x20000 }, .count = 1 });
	CHANGE(&rig, 0xe5, 0x08, 0, 0, 0x00);
	assert_ok(rig.context, rig.flash->scheme->load(rig.flash, &now));
	assert_true(nk_settings_left_lifted(rig.flash, &now, &saved, &lifted, true));

	CHANGE(&rig, 0xe5, 0x02, 0, 0, 0x01);
	assert_ok(rig.context, rig.flash->scheme->load(rig.flash, &now));
	assert_false(nk_settings_left_lifted(rig.flash, &now, &saved, &lifted, true));
	rig_close(&rig);
}

/* Recovery files of 0.1.0 hold five bytes for these chips. */
static void settings_grow_only_with_a_lock(void **state)
{
	(void)state;
	struct rig rig;
	struct nk_settings settings;
	open_chip(&rig, "M25PE10", "");
	assert_ok(rig.context, rig.flash->scheme->load(rig.flash, &settings));
	assert_int_equal(settings.length, 5);
	CHANGE(&rig, 0xe5, 0x01, 0, 0, 0x03);
	assert_ok(rig.context, rig.flash->scheme->load(rig.flash, &settings));
	assert_int_equal(settings.length, 8);
	assert_memory_equal(settings.bytes, "\0\0\0\0\0\x02\0\x02", 8);
	rig_close(&rig);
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
