/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading, erasing and programming the AT25DF041A and AT25XE041B. */
#include "unittests/chipdrivers/spi/atmel_checks.h"

static void the_read_command_fits_clock_and_lanes(void **state)
{
	(void)state;
	static const struct {
		const char *parameters;
		uint8_t opcode;
	} cases[] = {
		{ "AT25DF041A,freq=33M", 0x03 },	 { "AT25DF041A,freq=34M", 0x0b },
		{ "AT25DF041A,freq=8M,lanes=2", 0x03 },	 { "AT25XE041B,freq=25M", 0x03 },
		{ "AT25XE041B,freq=26M", 0x0b },	 { "AT25XE041B,freq=40M,lanes=2", 0x3b },
		{ "AT25XE041B,freq=41M,lanes=2", 0x0b },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		uint8_t data[5000];
		sim_open(&sim, "emulate=%s", cases[i].parameters);
		fill_chip(&sim, i);
		OK(norkit_flash_read(sim.flash, 0x7e001, data, sizeof(data), NULL));
		assert_memory_equal(data, sim.memory + 0x7e001, sizeof(data));
		assert_true(sent(&sim, cases[i].opcode));
		/* Slow readings with 03h vouch for the others. */
		assert_true(sent(&sim, 0x03));
		assert_int_equal(sent(&sim, 0x0b) + sent(&sim, 0x3b),
				 cases[i].opcode == 0x03 ? 0 : sent(&sim, cases[i].opcode));
		sim_close(&sim);
	}
}

static void each_erase_size_is_used(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		uint32_t start, length;
		uint8_t opcode, twin;
	} cases[] = {
		{ "AT25DF041A", 0x1000, 0x1000, 0x20, 0 },   { "AT25DF041A", 0x78000, 0x8000, 0x52, 0 },
		{ "AT25DF041A", 0x70000, 0x10000, 0xd8, 0 }, { "AT25DF041A", 0, 0x80000, 0x60, 0xc7 },
		{ "AT25XE041B", 0x7ff00, 0x100, 0x81, 0 },   { "AT25XE041B", 0x1000, 0x1000, 0x20, 0 },
		{ "AT25XE041B", 0x78000, 0x8000, 0x52, 0 },  { "AT25XE041B", 0x70000, 0x10000, 0xd8, 0 },
		{ "AT25XE041B", 0, 0x80000, 0x60, 0xc7 },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		sim_open(&sim, "emulate=%s", cases[i].chip);
		fill_chip(&sim, i);
		uint8_t *wanted = copy_chip(&sim);
		memset(wanted + cases[i].start, 0xff, cases[i].length);
		OK(norkit_flash_erase(sim.flash, cases[i].start, cases[i].length, NULL));
		expect_chip(&sim, wanted);
		assert_int_equal(changes(&sim), 1);
		assert_int_equal(sent(&sim, cases[i].opcode) + (cases[i].twin ? sent(&sim, cases[i].twin) : 0), 1);
		sim_close(&sim);
	}
}

static void the_program_command_fits_the_programmer(void **state)
{
	(void)state;
	static const struct {
		const char *parameters;
		uint8_t opcode;
	} cases[] = {
		{ "AT25DF041A", 0x02 },
		{ "AT25DF041A,lanes=2", 0x02 },
		{ "AT25XE041B,lanes=2", 0xa2 },
		{ "AT25DF041A,max_out=5,round_trip_us=1000", 0xaf },
		{ "AT25XE041B,max_out=16,round_trip_us=0", 0xaf },
		{ "AT25XE041B,max_out=16,round_trip_us=1000", 0x02 },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		sim_open(&sim, "emulate=%s", cases[i].parameters);
		fill_chip(&sim, i);
		OK(write_random(&sim, 0x77f00, 0x234, 99));
		OK(write_random(&sim, 0x7ff00, 0x100, 98));
		assert_true(sent(&sim, cases[i].opcode));
		assert_int_equal(sent(&sim, 0x02) + sent(&sim, 0xa2) + sent(&sim, 0xaf), sent(&sim, cases[i].opcode));
		assert_int_equal(field(&sim, "SPM"), 0);
		assert_int_equal(field(&sim, "WEL"), 0);
		sim_close(&sim);
	}
}

static void sequential_mode_that_was_left_on_is_ended(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT25DF041A");
	OK(norkit_unprotect(sim.flash, 0, sim.size, 0));
	SIM_SEND(&sim, 0x06);
	SIM_SEND(&sim, 0xad, 0x00, 0x00, 0x00, 0x12);
	norkit_simulator_advance(sim.simulator, 1000000);
	assert_true(sim_register(&sim, 0x05) & 0x40);
	OK(write_random(&sim, 0x100, 0x100, 1));
	assert_int_equal(sim.memory[0], 0x12);
	sim_close(&sim);
}

static void the_active_status_interrupt_replaces_polling(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT25XE041B,watch_line=yes");
	OK(write_random(&sim, 0, 0x4000, 1));
	assert_in_range(sent(&sim, 0x25), 64, 70);
	assert_in_range(sent(&sim, 0x05), 64, 100);
	sim_close(&sim);

	sim_open(&sim, "emulate=AT25DF041A,watch_line=yes");
	OK(write_random(&sim, 0, 0x400, 1));
	assert_int_equal(sent(&sim, 0x25), 0);
	sim_close(&sim);
}

static void epe_is_reported_with_its_address(void **state)
{
	(void)state;
	static const struct {
		const char *parameters, *words;
		uint32_t address;
	} cases[] = {
		{ "AT25DF041A,bad_block=0x21234", "(EPE) while erasing at 0x021000", 0x21000 },
		{ "AT25XE041B,stuck_high=0x21234", "(EPE) while programming at 0x021234", 0x21234 },
		{ "AT25DF041A,stuck_high=0x21234,max_out=5", "(EPE) while programming at 0x021234", 0x21234 },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		uint8_t data[0x1000];
		memset(data, 0x5a, sizeof(data));
		sim_open(&sim, "emulate=%s", cases[i].parameters);
		memset(sim.memory, 0, sim.size);
		FAILS(norkit_flash_write(sim.flash, 0x21000, data, sizeof(data), NULL), NORKIT_ERR_CHIP,
		      cases[i].words);
		expect_error_address(&sim, cases[i].address);
		EXPECT_PROTECTION(NORKIT_WP_DISABLED, { 0, 0x80000, NORKIT_HELD_BY_SOFTWARE });
		sim_close(&sim);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_read_command_fits_clock_and_lanes),
		cmocka_unit_test(each_erase_size_is_used),
		cmocka_unit_test(the_program_command_fits_the_programmer),
		cmocka_unit_test(sequential_mode_that_was_left_on_is_ended),
		cmocka_unit_test(the_active_status_interrupt_replaces_polling),
		cmocka_unit_test(epe_is_reported_with_its_address),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
