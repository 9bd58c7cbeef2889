/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Protection block by block: WPS locks, and the SST26's register. */
#include "unittests/chipdrivers/nor/support.h"

#define BPR_BYTES 18

static void open_with_wps(struct sim *sim, const char *chip)
{
	open_chip(sim, chip, "");
	assert_ok(sim->context, norkit_field_set(sim->flash, "WPS", 1, 0));
	norkit_simulator_power_cycle(sim->simulator);
}

static void block_locks_are_reported_lifted_singly_and_restored(void **state)
{
	(void)state;
	static const char *const chips[] = { "W25Q128.V", "GD25Q128C", "W25Q256JW", "FM25Q04", "S25FL128L" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct sim sim;
		open_with_wps(&sim, chips[i]);
		assert_int_equal(sim_register(&sim, 0x05), 0);
		expect_protected(&sim, 0, sim.size);
		assert_ok(sim.context, try_write(&sim, sim.size - 0x10010, 0x20));
		assert_int_equal(sent(&sim, 0x39), 2);
		assert_int_equal(sent(&sim, 0x98), 0);
		expect_protected(&sim, 0, sim.size);

		assert_ok(sim.context, norkit_unprotect(sim.flash, 0, 0x3000, 0));
		check_write(&sim, 0x2ff0, 0x20);
		expect_protected(&sim, 0x3000, sim.size - 0x3000);
		assert_fails(sim.context, norkit_unprotect(sim.flash, 0x20000, 0x1000, 0), NORKIT_ERR_RANGE, NULL);
		sim_close(&sim);
	}
}

static void macronix_block_locks_are_lifted_and_restored(void **state)
{
	(void)state;
	static const char *const chips[] = { "MX25L6436E/MX25L6445E/MX25L6465E", "MX25L12835F" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct sim sim;
		open_chip(&sim, chips[i], "");
		assert_fails(sim.context, norkit_field_set(sim.flash, "WPS", 1, NORKIT_PERMANENT),
			     NORKIT_ERR_UNSUPPORTED, NULL);
		CHANGE(&sim, 0x68);
		norkit_simulator_power_cycle(sim.simulator);
		expect_protected(&sim, 0, sim.size);
		assert_ok(sim.context, norkit_unprotect(sim.flash, 0, 0x3000, 0));
		check_write(&sim, 0x2ff0, 0x20);
		expect_protected(&sim, 0x3000, sim.size - 0x3000);
		sim_close(&sim);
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
	struct sim sim;
	open_with_wps(&sim, "S25FL128L");
	tap_into(&sim)->after = unlock_only_the_first_sector;
	expect_protected(&sim, 0x1000, sim.size - 0x1000);
	sim_close(&sim);
}

static void power_cycle(struct sim *sim)
{
	norkit_simulator_power_cycle(sim->simulator);
}

static void expect_all_locked(struct sim *sim)
{
	expect_protected(sim, 0, sim->size);
}

static void locks_return_after_failure_and_cancel(void **state)
{
	(void)state;
	struct sim sim;
	open_with_wps(&sim, "FM25Q02");
	disturb_write(&sim, 0xff0, 0x20, power_cycle, expect_all_locked);
	sim_close(&sim);
	open_chip(&sim, "SST26VF016B", "");
	disturb_write(&sim, 0x1ff0, 0x20, power_cycle, expect_all_locked);
	sim_close(&sim);
}

static void read_bpr(struct sim *sim, uint8_t bpr[BPR_BYTES])
{
	sim_transfer(sim, (const uint8_t[]){ 0x72 }, 1, bpr, BPR_BYTES);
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
	struct sim sim;
	uint8_t before[BPR_BYTES], after[BPR_BYTES];
	sim_open(&sim, "emulate=SST26VF064B");
	read_bpr(&sim, before);
	expect_all_locked(&sim);
	tap_into(&sim)->before = note_first_bpr;
	check_write(&sim, 0xfff0, 0x20);
	read_bpr(&sim, after);
	assert_memory_equal(after, before, BPR_BYTES);

	/* Bit 126 is the lower 32 KiB block, and bit 0 the 64 KiB block above it. */
	before[2] &= ~0x40;
	before[BPR_BYTES - 1] &= ~0x01;
	assert_memory_equal(first_bpr_written, before, BPR_BYTES);
	sim_close(&sim);
}

static void sst26_read_locks_are_shown_and_kept(void **state)
{
	(void)state;
	struct sim sim;
	open_chip(&sim, "SST26VF016B", "");
	CHANGE(&sim, 0x42, 0x80, 0x00, 0x00, 0x00, 0x00, 0x01);
	check_write(&sim, 0x10000, 10);
	struct norkit_protection *protection;
	assert_ok(sim.context, norkit_protection_read(sim.flash, &protection));
	assert_int_equal(protection->count, 2);
	assert_false(norkit_protection_is_unreadable(protection, 0));
	assert_true(norkit_protection_is_unreadable(protection, 1));
	assert_int_equal(protection->runs[1].range.start, sim.size - 0x2000);
	norkit_protection_free(protection);
	assert_ok(sim.context, protect_only(&sim, 0, 0, 0));
	expect_protected(&sim, 0, 0);
	sim_close(&sim);
}

static void sst26_lock_down_holds_until_power_off(void **state)
{
	(void)state;
	struct sim sim;
	open_chip(&sim, "SST26VF016B", "");
	assert_ok(sim.context, norkit_protection_set_mode(sim.flash, NORKIT_WP_POWER_CYCLE, 0));
	assert_fails(sim.context, try_write(&sim, 0, 10), NORKIT_ERR_PROTECTED, "block protection register");
	power_cycle(&sim);
	check_write(&sim, 0, 10);

	assert_ok(sim.context, norkit_protection_set_mode(sim.flash, NORKIT_WP_HARDWARE, 0));
	norkit_simulator_set_wp(sim.simulator, true);
	assert_fails(sim.context, try_write(&sim, 0, 10), NORKIT_ERR_PROTECTED, "WP pin");
	sim_close_unchecked(&sim);
}

static void lock_first_block_for_reading(struct sim *sim)
{
	CHANGE(sim, 0x42, 0x55, 0x57, 0xff, 0xff, 0xff, 0xff);
}

static void expect_read_lock(struct sim *sim)
{
	uint8_t bpr[BPR_BYTES];
	read_bpr(sim, bpr);
	assert_memory_equal(bpr, "\x55\x57\xff\xff\xff\xff", 6);
}

/* Returns how many bytes were left out. */
static uint64_t read_skipping(struct sim *sim, uint8_t *data, size_t length)
{
	struct norkit_options *options;
	struct norkit_range skipped = { 0, 0 };
	assert_ok(sim->context, norkit_options_new(sim->context, &options));
	assert_ok(sim->context, norkit_options_set(options, NORKIT_OPTION_SKIP_UNREADABLE, 1));
	assert_ok(sim->context, norkit_flash_read(sim->flash, 0, data, length, options));
	norkit_options_free(options);
	norkit_report_skipped(norkit_flash_report(sim->flash), 0, &skipped);
	return skipped.length;
}

static void sst26_read_locks_are_lifted_for_reading_and_put_back(void **state)
{
	(void)state;
	struct sim sim;
	static uint8_t data[0x3000];
	uint64_t seed = 1;
	open_chip(&sim, "SST26VF016B", "");
	random_fill(&seed, sim.memory, sizeof(data));
	lock_first_block_for_reading(&sim);
	sim_transfer(&sim, (const uint8_t[]){ 0x03, 0, 0, 0 }, 4, data, 4);
	assert_memory_equal(data, "\0\0\0\0", 4);

	assert_ok(sim.context, norkit_flash_read(sim.flash, 0, data, sizeof(data), NULL));
	assert_memory_equal(data, sim.memory, sizeof(data));
	expect_read_lock(&sim);
	assert_int_equal(read_skipping(&sim, data, sizeof(data)), 0);
	/* The neighbours in the erase block are the true ones, not zeros. */
	check_write(&sim, 0x1ff0, 0x20);
	expect_read_lock(&sim);

	struct tap *tap = tap_into(&sim);
	for (tap->failing_command = 1; tap->failing_command <= tap->commands + 1 || tap->failing_command < 60;
	     tap->failing_command++) {
		tap->commands = 0;
		if (norkit_flash_read(sim.flash, 0, data, 16, NULL) == NORKIT_OK)
			assert_memory_equal(data, sim.memory, 16);
		size_t failing = tap->failing_command;
		tap->failing_command = 0;
		expect_read_lock(&sim);
		tap->failing_command = failing;
	}
	tap->failing_command = 0;

	CHANGE(&sim, 0x8d);
	assert_fails(sim.context, norkit_flash_read(sim.flash, 0, data, sizeof(data), NULL), NORKIT_ERR_PROTECTED,
		     "0x000000-0x001fff cannot be read: it has a read lock, and that is fixed until");
	assert_int_equal(read_skipping(&sim, data, sizeof(data)), 0x2000);
	assert_memory_equal(data + 0x2000, sim.memory + 0x2000, 0x1000);
	memset(sim.memory + 0x2000, 0, 16);
	assert_ok(sim.context, norkit_flash_read(sim.flash, 0x2000, data, 16, NULL));
	sim_close(&sim);
}

static void an_sst26_block_that_is_locked_for_good_is_called_so(void **state)
{
	(void)state;
	struct sim sim;
	open_chip(&sim, "SST26VF016B", "");
	CHANGE(&sim, 0xe8, 0, 0, 0, 0, 0, 0x02);
	assert_fails(sim.context, try_write(&sim, 0x1fff0, 0x20), NORKIT_ERR_PROTECTED,
		     "keeps 0x020000-0x02ffff locked for good");
	assert_null(strstr(norkit_error_message(sim.context), "WP pin"));
	expect_all_locked(&sim);
	check_write(&sim, 0x31000, 0x20);
	sim_close(&sim);
}

static void an_unlisted_sst26_has_the_protection_of_its_family(void **state)
{
	(void)state;
	static const char *const models[] = { "SST26WF080B", "SST26WF040B,id=bf2674", "SST26VF064B,id=bf2673" };
	for (size_t i = 0; i < NK_COUNT(models); i++) {
		struct sim sim;
		sim_open(&sim, "emulate=%s", models[i]);
		expect_all_locked(&sim);
		check_write(&sim, 0xfff0, 0x20);
		expect_all_locked(&sim);
		sim_close(&sim);
	}
	struct sim sim;
	sim_open(&sim, "emulate=SST26VF080A,id=bf2619");
	assert_string_equal(sim.flash->scheme->name, "bp");
	sim_close(&sim);
}

/* Recovery files hold these bytes. */
static void settings_keep_their_layout(void **state)
{
	(void)state;
	struct sim sim;
	struct nk_settings settings;
	open_chip(&sim, "SST26VF016B", "");
	assert_ok(sim.context, protect_only(&sim, 0x2000, 0x1e000, 0));
	assert_ok(sim.context, sim.flash->scheme->load(sim.flash, &settings));
	assert_int_equal(settings.length, 7);
	assert_memory_equal(settings.bytes, "\x00\x00\x3e\x00\x00\x00\x00", 7);
	sim_close(&sim);

	open_with_wps(&sim, "FM25Q02");
	CHANGE(&sim, 0x01, 0x84, 0x22);
	assert_ok(sim.context, norkit_unprotect(sim.flash, 0x1000, 0x1000, 0));
	assert_ok(sim.context, sim.flash->scheme->load(sim.flash, &settings));
	assert_int_equal(settings.length, 10);
	assert_memory_equal(settings.bytes, "\x84\x20\x00\x00\x00\xfd\xff\xff\xff\x03", 10);
	sim_close(&sim);
}

static bool lacks_72h(void *state, const struct norkit_spi_op *op)
{
	(void)state;
	return op->opcode != 0x72;
}

static void count_read_lock_warnings(void *user, enum norkit_log_level level, const char *line)
{
	*(int *)user += level == NORKIT_LOG_WARNING && strstr(line, "0x000000-0x001fff reads as zeros");
}

static void a_read_lock_that_cannot_be_asked_for_is_warned_of(void **state)
{
	(void)state;
	struct sim sim;
	static uint8_t data[0x3000];
	int warnings = 0;
	open_chip(&sim, "SST26VF016B", "");
	CHANGE(&sim, 0x42, 0x55, 0x57, 0xff, 0xff, 0xff, 0xff);
	sim.programmer->spi.can_send = lacks_72h;
	norkit_context_set_log(sim.context, NORKIT_LOG_WARNING, count_read_lock_warnings, &warnings);
	assert_ok(sim.context, norkit_flash_read(sim.flash, 0, data, sizeof(data), NULL));
	assert_true(warnings);
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_read_lock_that_cannot_be_asked_for_is_warned_of),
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
