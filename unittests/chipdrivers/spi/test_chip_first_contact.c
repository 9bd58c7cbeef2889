/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Chips as they come: on a marginal link, at the wrong voltage, or in a state that another host left. */
#include "unittests/support/sim.h"

#include "lib/core/flash.h"
#include "unittests/support/log_book.h"

static struct sim sim;

static int probe(const char *name)
{
	norkit_flash_free(sim.flash);
	sim.flash = NULL;
	start_log_book(sim.context);
	return norkit_flash_probe(sim.programmer, name, 0, &sim.flash);
}

static bool is_noted(const char *words)
{
	for (size_t i = 0; i < sim.programmer->probe.note_count; i++)
		if (strstr(sim.programmer->probe.notes[i], words))
			return true;
	return false;
}

static int write_sample(uint64_t address)
{
	sim.memory[address] = 0x00;
	return norkit_flash_write(sim.flash, address, "norkit", 6, NULL);
}

static uint64_t changes(void)
{
	return norkit_simulator_count(sim.simulator, NORKIT_COUNT_ERASES) +
	       norkit_simulator_count(sim.simulator, NORKIT_COUNT_PROGRAMS) +
	       norkit_simulator_count(sim.simulator, NORKIT_COUNT_LASTING_WRITES);
}

static void an_unstable_id_is_read_at_the_fastest_clock_that_works(void **state)
{
	(void)state;
	static const struct {
		const char *faults, *words;
		uint32_t hz;
	} cases[] = {
		{ "unstable_id=yes,clean_khz=9000", "at 32 MHz. It does at 8 MHz", 8000000 },
		{ "unstable_id=yes,clean_khz=2000", "at 32 MHz. It does at 2 MHz", 2000000 },
		{ "flip_every=3,flip_in=all,clean_khz=4000", "It does at 4 MHz", 4000000 },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		sim_connect(&sim, "emulate=W25X40,freq=32MHz,%s", cases[i].faults);
		assert_ok(sim.context, probe(NULL));
		assert_string_equal(sim.flash->chip.name, "W25X40");
		assert_logged(cases[i].words);
		assert_true(is_noted(cases[i].words));
		assert_int_equal(sim.programmer->limits.clock_hz, cases[i].hz);
		assert_ok(sim.context, write_sample(0));
		sim_close(&sim);
	}
}

static void a_steady_but_late_id_is_not_an_unknown_chip(void **state)
{
	(void)state;
	sim_connect(&sim, "emulate=W25X40,freq=32MHz,late_id=yes,clean_khz=16000");
	assert_ok(sim.context, probe(NULL));
	assert_string_equal(sim.flash->chip.name, "W25X40");
	assert_logged("It does at 16 MHz");
	sim_close(&sim);
}

static void unsteady_sfdp_tables_lower_the_clock_too(void **state)
{
	(void)state;
	int by_sfdp = 0;
	for (int seed = 1; seed <= 20; seed++) {
		sim_connect(&sim, "emulate=W25Q80BV,freq=32MHz,flip_every=24,flip_in=all,clean_khz=8000,seed=%d", seed);
		assert_ok(sim.context, probe(NULL));
		assert_logged("does not read reliably at 32 MHz. It does at 8 MHz");
		assert_string_equal(sim.flash->chip.name, "W25Q80BV/W25Q80DV");
		by_sfdp += is_noted("SFDP does not");
		sim_close(&sim);
	}
	assert_true(by_sfdp > 0);
}

static void a_clock_that_does_not_help_is_put_back_and_not_blamed(void **state)
{
	(void)state;
	static const struct {
		const char *faults, *words;
		int error;
	} cases[] = {
		{ "unstable_id=yes", "a clock of 2 MHz did not help", NORKIT_ERR_CONTACT },
		{ "contact_loss=0", "reads all FF", NORKIT_ERR_NO_CHIP },
		{ "id=685013", "68 50 13 is not in the database", NORKIT_ERR_UNKNOWN_CHIP },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		sim_connect(&sim, "emulate=W25X40,freq=32MHz,%s", cases[i].faults);
		assert_fails(sim.context, probe(NULL), cases[i].error, cases[i].words);
		assert_null(strstr(norkit_error_message(sim.context), "lower the"));
		assert_null(strstr(norkit_error_message(sim.context), "1.8 V"));
		assert_int_equal(sim.programmer->limits.clock_hz, 32000000);
		assert_int_equal(sim.programmer->probe.note_count, 0);
		sim_close(&sim);
	}
}

static void continuous_read_mode_is_ended(void **state)
{
	(void)state;
	for (uint64_t variant = 0; variant < 8; variant++) {
		uint64_t seed = variant;
		sim_connect(&sim, "emulate=W25Q256FV,continuous_read=%s,address_mode=%d", variant & 1 ? "quad" : "dual",
			    variant & 2 ? 4 : 3);
		if (variant & 4)
			random_fill(&seed, sim.memory, sim.size);
		assert_ok(sim.context, probe("W25Q256FV"));
		assert_true(is_noted("continuous-read mode"));
		assert_not_logged("warning");
		assert_int_equal(sim.programmer->limits.clock_hz, 8000000);
		assert_int_equal(changes(), 0);
		sim_close(&sim);
	}
	sim_open(&sim, "emulate=W25Q128FV");
	assert_int_equal(norkit_simulator_opcode_count(sim.simulator, 0xff), 0);
	assert_int_equal(sim.programmer->probe.note_count, 0);
	sim_close(&sim);
}

static void a_suspended_erase_is_named_and_finished_only_on_request(void **state)
{
	(void)state;
	static const char *const chips[] = { "W25Q128FV",	 "GD25Q64(B)",	"MX25L12835F", "MT25QL128",
					     "S25FL128S......0", "SST26VF064B", "GD25Q256D",   "XM25QH128C" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		uint8_t byte;
		sim_connect(&sim, "emulate=%s,suspended_erase=0x100000", chips[i]);
		assert_ok(sim.context, probe(NULL));
		assert_logged("Warning: the chip holds a suspended erase");
		assert_true(is_noted("suspended"));
		assert_ok(sim.context, norkit_flash_read(sim.flash, 0, &byte, 1, NULL));
		assert_fails(sim.context, write_sample(0x200000), NORKIT_ERR_REFUSED, "suspended erase");
		assert_int_equal(changes(), 0);

		assert_ok(sim.context, norkit_power(sim.flash, NORKIT_POWER_RESUME));
		assert_memory_equal(sim.memory + 0x100000, "\xff\xff\xff\xff", 4);
		assert_ok(sim.context, write_sample(0x200000));
		assert_fails(sim.context, norkit_power(sim.flash, NORKIT_POWER_RESUME), NORKIT_ERR_UNSUPPORTED,
			     "no suspended");
		sim_close(&sim);
	}
}

static void a_suspended_erase_is_not_taken_for_the_wp_pin_or_cut_short(void **state)
{
	(void)state;
	sim_open(&sim, "emulate=W25Q128FV,suspended_erase=0,spi_status=0x9c");
	assert_fails(sim.context, norkit_field_set(sim.flash, "QE", 1, 0), NORKIT_ERR_REFUSED, "suspended erase");
	assert_ok(sim.context, norkit_power(sim.flash, NORKIT_POWER_RESET));
	assert_memory_equal(sim.memory, "\xff\xff\xff\xff", 4);
	sim_close(&sim);

	sim_open(&sim, "emulate=W25Q128FV,suspended_erase=0");
	norkit_simulator_power_cycle(sim.simulator);
	assert_ok(sim.context, write_sample(0x200000));
	sim_close(&sim);
}

static void a_chip_can_be_reset_without_a_probe(void **state)
{
	(void)state;
	sim_connect(&sim, "emulate=W25Q128FV,busy_ms=4000000");
	assert_fails(sim.context, probe(NULL), NORKIT_ERR_TIMEOUT, "busy");
	assert_ok(sim.context, norkit_programmer_reset_chip(sim.programmer));
	assert_ok(sim.context, probe(NULL));
	sim_close(&sim);

	static const char *const others[] = { "AT45DB041B", "AT45DB321D", "AT25DF041A", "25LC080", "Pm25LV010" };
	for (size_t i = 0; i < NK_COUNT(others); i++) {
		sim_connect(&sim, "emulate=%s", others[i]);
		assert_ok(sim.context, norkit_programmer_reset_chip(sim.programmer));
		assert_int_equal(changes(), 0);
		sim.programmer->limits.abilities |= NORKIT_SHARED_CHIP;
		assert_fails(sim.context, norkit_programmer_reset_chip(sim.programmer), NORKIT_ERR_REFUSED, "running");
		sim_close(&sim);
	}
}

static void a_failing_low_voltage_part_is_called_one(void **state)
{
	(void)state;
	uint8_t data[16];
	sim_open(&sim, "emulate=W25Q20EW,bad_block=0");
	assert_int_not_equal(write_sample(0), NORKIT_OK);
	assert_non_null(strstr(norkit_error_message(sim.context), "W25Q20EW is a 1.8 V part, so check"));
	sim.programmer->limits.supply_mv = 3300;
	assert_ok(sim.context, norkit_simulator_set_faults(sim.simulator, "contact_loss=0"));
	assert_fails(sim.context, norkit_flash_read(sim.flash, 0, data, sizeof(data), NULL), NORKIT_ERR_TIMEOUT,
		     "is a 1.8 V part, and dummy works at 3.3 V");
	assert_fails(sim.context, probe("W25Q20EW"), NORKIT_ERR_NO_CHIP, "is a 1.8 V part");
	sim.programmer->limits.supply_mv = 1800;
	assert_fails(sim.context, probe("W25Q20EW"), NORKIT_ERR_NO_CHIP, NULL);
	assert_null(strstr(norkit_error_message(sim.context), "1.8 V"));
	sim_close_unchecked(&sim);

	sim_connect(&sim, "emulate=W25Q20EW,flip_every=4,flip_in=all");
	assert_fails(sim.context, probe(NULL), NORKIT_ERR_CONTACT, "W25Q20EW is a 1.8 V part");
	sim_close(&sim);

	sim_open(&sim, "emulate=W25X40,bad_block=0");
	assert_int_not_equal(write_sample(0), NORKIT_OK);
	assert_null(strstr(norkit_error_message(sim.context), "1.8 V"));
	sim_close_unchecked(&sim);
}

static void an_id_of_two_voltages_gets_the_lower(void **state)
{
	(void)state;
	sim_connect(&sim, "emulate=P25Q16L");
	sim.programmer->limits.supply_mv = 3300;
	assert_ok(sim.context, probe(NULL));
	assert_int_equal(sim.flash->chip.min_mv, 1650);
	assert_int_equal(sim.flash->chip.max_mv, 2000);
	assert_logged("suits P25Q16H, but can destroy the 1.65 to 2 V part");
	assert_ok(sim.context, probe("P25Q16H"));
	assert_not_logged("warning");
	sim_close(&sim);

	sim_open(&sim, "emulate=S25FL256S......0,id=0102194D0181");
	assert_int_equal(sim.flash->chip.max_mv, 2000);
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_unstable_id_is_read_at_the_fastest_clock_that_works),
		cmocka_unit_test(a_steady_but_late_id_is_not_an_unknown_chip),
		cmocka_unit_test(unsteady_sfdp_tables_lower_the_clock_too),
		cmocka_unit_test(a_clock_that_does_not_help_is_put_back_and_not_blamed),
		cmocka_unit_test(continuous_read_mode_is_ended),
		cmocka_unit_test(a_suspended_erase_is_named_and_finished_only_on_request),
		cmocka_unit_test(a_suspended_erase_is_not_taken_for_the_wp_pin_or_cut_short),
		cmocka_unit_test(a_chip_can_be_reset_without_a_probe),
		cmocka_unit_test(a_failing_low_voltage_part_is_called_one),
		cmocka_unit_test(an_id_of_two_voltages_gets_the_lower),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
