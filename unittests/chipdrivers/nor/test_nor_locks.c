/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Protection block by block: WPS locks, and the SST26's register. */
#include "unittests/chipdrivers/nor/support.h"

#define BPR_BYTES 18

static void open_with_wps(struct rig *rig, const char *chip)
{
	open_chip(rig, chip, "");
	assert_ok(rig->context, norkit_field_set(rig->flash, "WPS", 1, 0));
	norkit_simulator_power_cycle(rig->simulator);
}

static void block_locks_are_reported_lifted_singly_and_restored(void **state)
{
	(void)state;
	static const char *const chips[] = { "W25Q128.V", "GD25Q128C", "W25Q256JW", "FM25Q04", "S25FL128L" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct rig rig;
		open_with_wps(&rig, chips[i]);
		assert_int_equal(rig_register(&rig, 0x05), 0);
		expect_protected(&rig, 0, rig.size);
		assert_ok(rig.context, try_write(&rig, rig.size - 0x10010, 0x20));
		assert_int_equal(sent(&rig, 0x39), 2);
		assert_int_equal(sent(&rig, 0x98), 0);
		expect_protected(&rig, 0, rig.size);

		assert_ok(rig.context, norkit_unprotect(rig.flash, 0, 0x3000, 0));
		check_write(&rig, 0x2ff0, 0x20);
		expect_protected(&rig, 0x3000, rig.size - 0x3000);
		assert_fails(rig.context, norkit_unprotect(rig.flash, 0x20000, 0x1000, 0), NORKIT_ERR_RANGE, NULL);
		rig_close(&rig);
	}
}

static void macronix_block_locks_are_lifted_and_restored(void **state)
{
	(void)state;
	static const char *const chips[] = { "MX25L6436E/MX25L6445E/MX25L6465E", "MX25L12835F" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct rig rig;
		open_chip(&rig, chips[i], "");
		assert_fails(rig.context, norkit_field_set(rig.flash, "WPS", 1, NORKIT_PERMANENT),
			     NORKIT_ERR_UNSUPPORTED, NULL);
		CHANGE(&rig, 0x68);
		norkit_simulator_power_cycle(rig.simulator);
		expect_protected(&rig, 0, rig.size);
		assert_ok(rig.context, norkit_unprotect(rig.flash, 0, 0x3000, 0));
		check_write(&rig, 0x2ff0, 0x20);
		expect_protected(&rig, 0x3000, rig.size - 0x3000);
		rig_close(&rig);
	}
}

static void unlock_only_the_first_sector(const struct norkit_spi_op *op)
{
	if (op->opcode == 0x3d)
		op->in[0] = op->address < 0x1000 ? 0xff : 0x00;
}

static void spansion_block_locks_read_as_zero(void **state)
{
	(void)state;
	struct rig rig;
	open_with_wps(&rig, "S25FL128L");
	tap_into(&rig)->after = unlock_only_the_first_sector;
	expect_protected(&rig, 0x1000, rig.size - 0x1000);
	rig_close(&rig);
}

static void power_cycle(struct rig *rig)
{
	norkit_simulator_power_cycle(rig->simulator);
}

static void expect_all_locked(struct rig *rig)
{
	expect_protected(rig, 0, rig->size);
}

static void locks_return_after_failure_and_cancel(void **state)
{
	(void)state;
	struct rig rig;
	open_with_wps(&rig, "FM25Q02");
	disturb_write(&rig, 0xff0, 0x20, power_cycle, expect_all_locked);
	rig_close(&rig);
	open_chip(&rig, "SST26VF016B", "");
	disturb_write(&rig, 0x1ff0, 0x20, power_cycle, expect_all_locked);
	rig_close(&rig);
}

static void read_bpr(struct rig *rig, uint8_t bpr[BPR_BYTES])
{
	rig_transfer(rig, (const uint8_t[]){ 0x72 }, 1, bpr, BPR_BYTES);
}

static uint8_t first_bpr_written[BPR_BYTES];

static bool note_first_bpr(const struct norkit_spi_op *op)
{
	if (op->opcode == 0x42 && !first_bpr_written[0])
		memcpy(first_bpr_written, op->out, BPR_BYTES);
	return true;
}

static void sst26_unlocks_only_what_is_written(void **state)
{
	(void)state;
	struct rig rig;
	uint8_t before[BPR_BYTES], after[BPR_BYTES];
	rig_open(&rig, "emulate=SST26VF064B");
	read_bpr(&rig, before);
	expect_all_locked(&rig);
	tap_into(&rig)->before = note_first_bpr;
	check_write(&rig, 0xfff0, 0x20);
	read_bpr(&rig, after);
	assert_memory_equal(after, before, BPR_BYTES);

	/* Bit 126 is the lower 32 KiB block, and bit 0 the 64 KiB block above it. */
	before[2] &= ~0x40;
	before[BPR_BYTES - 1] &= ~0x01;
	assert_memory_equal(first_bpr_written, before, BPR_BYTES);
	rig_close(&rig);
}

static void sst26_read_locks_are_shown_and_kept(void **state)
{
	(void)state;
	struct rig rig;
	open_chip(&rig, "SST26VF016B", "");
	CHANGE(&rig, 0x42, 0x80, 0x00, 0x00, 0x00, 0x00, 0x01);
	check_write(&rig, 0x10000, 10);
	struct norkit_protection *protection;
	assert_ok(rig.context, norkit_protection_read(rig.flash, &protection));
	assert_int_equal(protection->count, 2);
	assert_false(norkit_protection_is_unreadable(protection, 0));
	assert_true(norkit_protection_is_unreadable(protection, 1));
	assert_int_equal(protection->runs[1].range.start, rig.size - 0x2000);
	norkit_protection_free(protection);
	assert_ok(rig.context, protect_only(&rig, 0, 0, 0));
	expect_protected(&rig, 0, 0);
	rig_close(&rig);
}

static void sst26_lock_down_holds_until_power_off(void **state)
{
	(void)state;
	struct rig rig;
	open_chip(&rig, "SST26VF016B", "");
	assert_ok(rig.context, norkit_protection_set_mode(rig.flash, NORKIT_WP_POWER_CYCLE, 0));
	assert_fails(rig.context, try_write(&rig, 0, 10), NORKIT_ERR_PROTECTED, "block protection register");
	power_cycle(&rig);
	check_write(&rig, 0, 10);

	assert_ok(rig.context, norkit_protection_set_mode(rig.flash, NORKIT_WP_HARDWARE, 0));
	norkit_simulator_set_wp(rig.simulator, true);
	assert_fails(rig.context, try_write(&rig, 0, 10), NORKIT_ERR_PROTECTED, "WP pin");
	rig_close_unchecked(&rig);
}

static void lock_first_block_for_reading(struct rig *rig)
{
	CHANGE(rig, 0x42, 0x55, 0x57, 0xff, 0xff, 0xff, 0xff);
}

static void expect_read_lock(struct rig *rig)
{
	uint8_t bpr[BPR_BYTES];
	read_bpr(rig, bpr);
	assert_memory_equal(bpr, "\x55\x57\xff\xff\xff\xff", 6);
}

static void sst26_read_locks_are_lifted_for_reading_and_put_back(void **state)
{
	(void)state;
	struct rig rig;
	static uint8_t data[0x3000];
	uint64_t seed = 1;
	open_chip(&rig, "SST26VF016B", "");
	random_fill(&seed, rig.memory, sizeof(data));
	lock_first_block_for_reading(&rig);
	rig_transfer(&rig, (const uint8_t[]){ 0x03, 0, 0, 0 }, 4, data, 4);
	assert_memory_equal(data, "\0\0\0\0", 4);

	assert_ok(rig.context, norkit_flash_read(rig.flash, 0, data, sizeof(data), NULL));
	assert_memory_equal(data, rig.memory, sizeof(data));
	expect_read_lock(&rig);
	/* The neighbours in the erase block are the true ones, not zeros. */
	check_write(&rig, 0x1ff0, 0x20);
	expect_read_lock(&rig);

	struct tap *tap = tap_into(&rig);
	for (tap->failing_command = 1; tap->failing_command <= tap->commands + 1 || tap->failing_command < 60;
	     tap->failing_command++) {
		tap->commands = 0;
		if (norkit_flash_read(rig.flash, 0, data, 16, NULL) == NORKIT_OK)
			assert_memory_equal(data, rig.memory, 16);
		size_t failing = tap->failing_command;
		tap->failing_command = 0;
		expect_read_lock(&rig);
		tap->failing_command = failing;
	}
	tap->failing_command = 0;

	CHANGE(&rig, 0x8d);
	assert_fails(rig.context, norkit_flash_read(rig.flash, 0, data, sizeof(data), NULL), NORKIT_ERR_PROTECTED,
		     "0x000000-0x001fff cannot be read: it has a read lock, and that is fixed until");
	memset(rig.memory + 0x2000, 0, 16);
	assert_ok(rig.context, norkit_flash_read(rig.flash, 0x2000, data, 16, NULL));
	rig_close(&rig);
}

static void an_sst26_block_that_is_locked_for_good_is_called_so(void **state)
{
	(void)state;
	struct rig rig;
	open_chip(&rig, "SST26VF016B", "");
	CHANGE(&rig, 0xe8, 0, 0, 0, 0, 0, 0x02);
	assert_fails(rig.context, try_write(&rig, 0x1fff0, 0x20), NORKIT_ERR_PROTECTED,
		     "keeps 0x020000-0x02ffff locked for good");
	assert_null(strstr(norkit_error_message(rig.context), "WP pin"));
	expect_all_locked(&rig);
	check_write(&rig, 0x31000, 0x20);
	rig_close(&rig);
}

static void an_unlisted_sst26_has_the_protection_of_its_family(void **state)
{
	(void)state;
	static const char *const models[] = { "SST26WF080B", "SST26WF040B,id=bf2674", "SST26VF064B,id=bf2673" };
	for (size_t i = 0; i < NK_COUNT(models); i++) {
		struct rig rig;
		rig_open(&rig, "emulate=%s", models[i]);
		expect_all_locked(&rig);
		check_write(&rig, 0xfff0, 0x20);
		expect_all_locked(&rig);
		rig_close(&rig);
	}
	struct rig rig;
	rig_open(&rig, "emulate=SST26VF080A,id=bf2619");
	assert_string_equal(rig.flash->scheme->name, "bp");
	rig_close(&rig);
}

/* Recovery files hold these bytes. */
static void settings_keep_their_layout(void **state)
{
	(void)state;
	struct rig rig;
	struct nk_settings settings;
	open_chip(&rig, "SST26VF016B", "");
	assert_ok(rig.context, protect_only(&rig, 0x2000, 0x1e000, 0));
	assert_ok(rig.context, rig.flash->scheme->load(rig.flash, &settings));
	assert_int_equal(settings.length, 7);
	assert_memory_equal(settings.bytes, "\x00\x00\x3e\x00\x00\x00\x00", 7);
	rig_close(&rig);

	open_with_wps(&rig, "FM25Q02");
	CHANGE(&rig, 0x01, 0x84, 0x22);
	assert_ok(rig.context, norkit_unprotect(rig.flash, 0x1000, 0x1000, 0));
	assert_ok(rig.context, rig.flash->scheme->load(rig.flash, &settings));
	assert_int_equal(settings.length, 10);
	assert_memory_equal(settings.bytes, "\x84\x20\x00\x00\x00\xfd\xff\xff\xff\x03", 10);
	rig_close(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(block_locks_are_reported_lifted_singly_and_restored),
		cmocka_unit_test(macronix_block_locks_are_lifted_and_restored),
		cmocka_unit_test(spansion_block_locks_read_as_zero),
		cmocka_unit_test(locks_return_after_failure_and_cancel),
		cmocka_unit_test(sst26_unlocks_only_what_is_written),
		cmocka_unit_test(sst26_read_locks_are_shown_and_kept),
		cmocka_unit_test(sst26_lock_down_holds_until_power_off),
		cmocka_unit_test(sst26_read_locks_are_lifted_for_reading_and_put_back),
		cmocka_unit_test(an_sst26_block_that_is_locked_for_good_is_called_so),
		cmocka_unit_test(an_unlisted_sst26_has_the_protection_of_its_family),
		cmocka_unit_test(settings_keep_their_layout),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
