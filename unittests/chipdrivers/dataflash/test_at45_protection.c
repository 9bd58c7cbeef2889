/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The protection register, the WP pin and lockdown of DataFlash. */
#include <stdio.h>

#include "unittests/chipdrivers/spi/atmel_checks.h"

#define LINE_SIZE 200
#define PAGE 528
#define SECTOR (128 * PAGE)
#define SOFTWARE NORKIT_HELD_BY_SOFTWARE

/* Only sector 0 and the last may have bits set. */
static void expect_register(struct sim *sim, uint8_t opcode, uint8_t first, uint8_t last)
{
	uint8_t wanted[64] = { first, [63] = last };
	uint8_t found[64];
	sim_transfer(sim, (const uint8_t[4]){ opcode }, 4, found, sizeof(found));
	assert_memory_equal(found, wanted, sizeof(wanted));
}

static void sectors_0a_and_0b_share_a_byte(void **state)
{
	(void)state;
	for (uint32_t page = 512; page <= 528; page += 16) {
		struct sim sim;
		sim_open(&sim, "emulate=AT45DB321D,page_size=%u,max_in=30", page);
		EXPECT_PROTECTION(NORKIT_WP_DISABLED, NO_RUNS);
		OK(norkit_protect(sim.flash, 0, 8 * page, 0));
		OK(norkit_protect(sim.flash, sim.size - 128 * page, 128 * page, 0));
		EXPECT_PROTECTION(NORKIT_WP_HARDWARE, { 0, 8 * page, SOFTWARE },
				  { sim.size - 128 * page, 128 * page, SOFTWARE });
		FAILS(norkit_protect(sim.flash, 8 * page, page, 0), NORKIT_ERR_RANGE, "nearest");
		sim_close(&sim);
	}
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D");
	OK(norkit_protect(sim.flash, 0, 8 * PAGE, 0));
	expect_register(&sim, 0x32, 0xc0, 0x00);
	OK(norkit_protect(sim.flash, 8 * PAGE, 120 * PAGE, 0));
	OK(norkit_protect(sim.flash, 63 * SECTOR, SECTOR, 0));
	expect_register(&sim, 0x32, 0xf0, 0xff);
	OK(norkit_unprotect(sim.flash, 0, 8 * PAGE, 0));
	expect_register(&sim, 0x32, 0x30, 0xff);
	sim_close(&sim);
}

static void keep_line(void *user, enum norkit_log_level level, const char *line)
{
	(void)level;
	snprintf(user, LINE_SIZE, "%s", line);
}

static void marks_outlast_the_switch(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D");
	FAILS(norkit_protect(sim.flash, 0, SECTOR, NORKIT_TEMPORARY), NORKIT_ERR_UNSUPPORTED, "outlasts power-off");
	OK(norkit_protect(sim.flash, 0, SECTOR, 0));
	uint64_t register_writes = counted(&sim, NORKIT_COUNT_LASTING_WRITES);
	norkit_simulator_power_cycle(sim.simulator);
	char line[LINE_SIZE] = "";
	norkit_context_set_log(sim.context, NORKIT_LOG_INFO, keep_line, line);
	EXPECT_PROTECTION(NORKIT_WP_DISABLED, NO_RUNS);
	assert_non_null(strstr(line, "0x000000-0x0107ff is marked"));
	OK(norkit_protection_set_mode(sim.flash, NORKIT_WP_HARDWARE, 0));
	EXPECT_PROTECTION(NORKIT_WP_HARDWARE, { 0, SECTOR, SOFTWARE });
	OK(norkit_protect(sim.flash, 0, SECTOR, 0));
	OK(norkit_protection_set_mode(sim.flash, NORKIT_WP_DISABLED, 0));
	assert_int_equal(counted(&sim, NORKIT_COUNT_LASTING_WRITES), register_writes);

	OK(norkit_unprotect(sim.flash, 0, 8 * PAGE, 0));
	assert_int_equal(field(&sim, "PROTECT"), 0);
	OK(norkit_protect(sim.flash, 63 * SECTOR, SECTOR, 0));
	assert_int_equal(field(&sim, "PROTECT"), 1);
	expect_register(&sim, 0x32, 0x30, 0xff);
	sim_close(&sim);
}

static void a_write_uses_the_switch_and_not_the_register(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D");
	OK(norkit_protect(sim.flash, SECTOR, SECTOR, 0));
	uint64_t register_writes = counted(&sim, NORKIT_COUNT_LASTING_WRITES);
	uint64_t switches = sent(&sim, 0x3d);
	OK(write_random(&sim, SECTOR - 1000, 1000, 1));
	assert_int_equal(sent(&sim, 0x3d), switches);
	OK(write_random(&sim, SECTOR - 1000, 2000, 2));
	assert_int_equal(sent(&sim, 0x3d), switches + 2);
	assert_int_equal(counted(&sim, NORKIT_COUNT_LASTING_WRITES), register_writes);
	EXPECT_PROTECTION(NORKIT_WP_HARDWARE, { SECTOR, SECTOR, SOFTWARE });
	sim_close(&sim);
}

static void a_low_pin_stops_a_write_before_it_starts(void **state)
{
	(void)state;
	for (int enabled = 0; enabled < 2; enabled++) {
		struct sim sim;
		sim_open(&sim, "emulate=AT45DB321D");
		OK(norkit_protect(sim.flash, 63 * SECTOR, SECTOR, 0));
		OK(norkit_protection_set_mode(sim.flash, enabled ? NORKIT_WP_HARDWARE : NORKIT_WP_DISABLED, 0));
		norkit_simulator_set_wp(sim.simulator, true);

		FAILS(write_random(&sim, 63 * SECTOR - 9000, 9001, 1), NORKIT_ERR_PROTECTED, "WP pin");
		assert_int_equal(changes(&sim), 0);
		FAILS(norkit_protect(sim.flash, 0, SECTOR, 0), NORKIT_ERR_PROTECTED, "WP pin");
		FAILS(norkit_protection_set_mode(sim.flash, NORKIT_WP_DISABLED, 0), NORKIT_ERR_PROTECTED, "WP pin");

		uint8_t *wanted = copy_chip(&sim);
		memset(wanted + 62 * SECTOR, 0, SECTOR);
		OK(norkit_flash_write(sim.flash, 62 * SECTOR, wanted + 62 * SECTOR, 2 * SECTOR, NULL));
		expect_chip(&sim, wanted);

		norkit_simulator_set_wp(sim.simulator, false);
		assert_int_equal(field(&sim, "PROTECT"), enabled);
		expect_register(&sim, 0x32, 0x00, 0xff);
		sim_close(&sim);
	}
}

static void enabling_under_a_low_pin_outlasts_it(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D");
	norkit_simulator_set_wp(sim.simulator, true);
	OK(norkit_protection_set_mode(sim.flash, NORKIT_WP_HARDWARE, 0));
	norkit_simulator_set_wp(sim.simulator, false);
	assert_int_equal(field(&sim, "PROTECT"), 1);
	sim_close(&sim);
}

static void short_transfers_leave_the_register_alone(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D,max_out=32");
	FAILS(norkit_protect(sim.flash, 0, SECTOR, 0), NORKIT_ERR_UNSUPPORTED, "protection register");
	assert_int_equal(sent(&sim, 0x3d), 0);
	sim_close(&sim);
}

static void lockdown_needs_consent_and_lasts(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D");
	uint64_t commands = counted(&sim, NORKIT_COUNT_COMMANDS);
	FAILS(norkit_lockdown(sim.flash, 0, SECTOR, NORKIT_FORCE), NORKIT_ERR_PERMANENT, "for good");
	assert_int_equal(counted(&sim, NORKIT_COUNT_COMMANDS), commands);
	OK(norkit_lockdown(sim.flash, 8 * PAGE, 120 * PAGE, NORKIT_PERMANENT));
	OK(norkit_lockdown(sim.flash, 63 * SECTOR, SECTOR, NORKIT_PERMANENT));
	norkit_simulator_power_cycle(sim.simulator);
	expect_register(&sim, 0x35, 0x30, 0xff);
	EXPECT_PROTECTION(NORKIT_WP_DISABLED, { 8 * PAGE, 120 * PAGE, NORKIT_HELD_FOR_GOOD },
			  { 63 * SECTOR, SECTOR, NORKIT_HELD_FOR_GOOD });

	FAILS(write_random(&sim, 0, 9 * PAGE, 1), NORKIT_ERR_PROTECTED, "lockdown");
	assert_int_equal(changes(&sim), 0);
	uint8_t *wanted = copy_chip(&sim);
	memset(wanted, 0, 8 * PAGE);
	OK(norkit_flash_write(sim.flash, 0, wanted, SECTOR, NULL));
	expect_chip(&sim, wanted);
	sim_close(&sim);
}

static void a_pretended_write_is_never_a_success(void **state)
{
	(void)state;
	/* What the pages hold, and what they are to hold: a program, an erase and a mixture. */
	static const uint8_t cases[][2] = { { 0xff, 0x55 }, { 0x55, 0xff }, { 0x55, 0xaa } };
	for (size_t i = 0; i < 2 * NK_COUNT(cases); i++) {
		struct sim sim;
		struct norkit_options *options;
		uint8_t data[24 * 264];
		size_t start = (i % 2 ? 248 : 255) * 264;
		sim_open(&sim, "emulate=AT45DB041B");
		OK(norkit_options_new(sim.context, &options));
		OK(norkit_options_set(options, NORKIT_OPTION_VERIFY, NORKIT_VERIFY_NONE));
		memset(sim.memory, cases[i / 2][0], sim.size);
		memset(data, cases[i / 2][1], sizeof(data));

		norkit_simulator_set_wp(sim.simulator, true);
		uint8_t *before = copy_chip(&sim);
		FAILS(norkit_flash_write(sim.flash, start, data, sizeof(data), options), NORKIT_ERR_PROTECTED,
		      "0x000000-0x0107ff (the first 256 pages) while the WP pin is low");
		assert_non_null(strstr(norkit_error_message(sim.context), "nothing was erased or written"));
		expect_chip(&sim, before);
		OK(write_random(&sim, 256 * 264, 1000, 1));

		norkit_simulator_set_wp(sim.simulator, false);
		OK(norkit_flash_write(sim.flash, start, data, sizeof(data), options));
		assert_memory_equal(sim.memory + start, data, sizeof(data));
		norkit_options_free(options);
		sim_close(&sim);
	}
}

static void the_b_series_has_one_fixed_range(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB041B");
	EXPECT_PROTECTION(NORKIT_WP_HARDWARE, { 0, 256 * 264, NORKIT_HELD_BY_WP_PIN });
	OK(norkit_protect(sim.flash, 0, 256 * 264, 0));
	FAILS(norkit_protect(sim.flash, 0, sim.size, 0), NORKIT_ERR_RANGE, "length=0x00010800");
	FAILS(norkit_unprotect(sim.flash, 0, sim.size, 0), NORKIT_ERR_UNSUPPORTED, "WP pin");
	FAILS(norkit_protection_set_mode(sim.flash, NORKIT_WP_DISABLED, 0), NORKIT_ERR_UNSUPPORTED, "WP pin");
	sim_close(&sim);
}

static void a_dry_run_says_that_it_cannot_see_the_pin(void **state)
{
	(void)state;
	static const char *const chips[] = { "AT45DB041D", "AT45DB041B" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct sim sim;
		struct norkit_options *options;
		char line[LINE_SIZE] = "";
		sim_open(&sim, "emulate=%s", chips[i]);
		OK(norkit_protect(sim.flash, 0, 256 * 264, 0));
		OK(norkit_options_new(sim.context, &options));
		OK(norkit_options_set(options, NORKIT_OPTION_DRY_RUN, 1));
		norkit_context_set_log(sim.context, NORKIT_LOG_WARNING, keep_line, line);
		OK(norkit_flash_write(sim.flash, 256 * 264, "x", 1, options));
		assert_string_equal(line, "");
		OK(norkit_flash_write(sim.flash, 264, "x", 1, options));
		assert_non_null(strstr(line, "0x000108-0x00020f can be written only if the WP pin is high"));
		norkit_options_free(options);
		sim_close(&sim);
	}
}

static void clearing_the_ranges_names_what_stays_locked_down(void **state)
{
	(void)state;
	struct sim sim;
	char line[LINE_SIZE] = "";
	sim_open(&sim, "emulate=AT45DB321D");
	OK(norkit_lockdown(sim.flash, 0, 8 * PAGE, NORKIT_PERMANENT));
	norkit_context_set_log(sim.context, NORKIT_LOG_WARNING, keep_line, line);
	OK(norkit_protection_set_ranges(sim.flash, NULL, 0, 0));
	assert_non_null(strstr(line, "0x000000-0x00107f stays protected for good"));
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sectors_0a_and_0b_share_a_byte),
		cmocka_unit_test(marks_outlast_the_switch),
		cmocka_unit_test(a_write_uses_the_switch_and_not_the_register),
		cmocka_unit_test(a_low_pin_stops_a_write_before_it_starts),
		cmocka_unit_test(enabling_under_a_low_pin_outlasts_it),
		cmocka_unit_test(short_transfers_leave_the_register_alone),
		cmocka_unit_test(lockdown_needs_consent_and_lasts),
		cmocka_unit_test(a_pretended_write_is_never_a_success),
		cmocka_unit_test(the_b_series_has_one_fixed_range),
		cmocka_unit_test(a_dry_run_says_that_it_cannot_see_the_pin),
		cmocka_unit_test(clearing_the_ranges_names_what_stays_locked_down),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
