/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the driver does and says after a reset, a garbled command or a failure flag. */
#include "lib/engine/protection.h"
#include "unittests/chipdrivers/nor/support.h"

#include "unittests/support/log_book.h"

#define OK(call) assert_ok(sim.context, call)
#define FAILS(call, error, words) assert_fails(sim.context, call, error, words)

static struct sim sim;

static void inject(const char *faults)
{
	OK(norkit_simulator_set_faults(sim.simulator, faults));
}

static int read_byte(uint64_t address)
{
	uint8_t byte;
	return sim.flash->driver->read(sim.flash, address, &byte, 1);
}

static void saved_modes_are_put_back_by_a_later_run(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		uint8_t mode_opcode, mode_bit, bank_opcode;
	} cases[] = {
		{ "W25Q256FV", 0x15, 0x01, 0xc8 },
		{ "MX25L25635F", 0x15, 0x20, 0xc8 },
		{ "S25FL256S......0", 0x16, 0x80, 0x16 },
	};
	for (size_t i = 0; i < 2 * NK_COUNT(cases); i++) {
		bool in_4byte = i % 2;
		bool in_bank = cases[i / 2].bank_opcode == 0x16;
		uint32_t modes[2];
		open_chip(&sim, cases[i / 2].chip, ",spi_blacklist=12");
		for (int run = 0; run < 2; run++) {
			bool wide = in_4byte != run;
			CHANGE(&sim, in_bank ? 0x17 : 0xc5, (in_bank && wide) << 7 | !run);
			if (!in_bank)
				CHANGE(&sim, wide ? 0xb7 : 0xe9);
			OK(nk_flash_begin(sim.flash));
			if (run)
				OK(sim.flash->driver->set_modes(sim.flash, modes[0]));
			OK(sim.flash->driver->get_modes(sim.flash, &modes[run]));
			OK(nk_flash_end(sim.flash, NORKIT_OK));
		}
		/* Recovery files hold these numbers. */
		assert_int_equal(modes[0], in_4byte ? 0x107 : 0x105);
		assert_int_equal(modes[1], modes[0]);
		assert_int_equal(!!(sim_register(&sim, cases[i / 2].mode_opcode) & cases[i / 2].mode_bit), in_4byte);
		assert_int_equal(sim_register(&sim, cases[i / 2].bank_opcode) & 0x7f, 1);
		sim_close(&sim);
	}
}

static void a_small_chip_has_no_modes(void **state)
{
	(void)state;
	uint32_t modes = 1;
	open_chip(&sim, "W25Q32FV", "");
	OK(nk_flash_begin(sim.flash));
	OK(nk_flash_end(sim.flash, sim.flash->driver->get_modes(sim.flash, &modes)));
	assert_int_equal(modes, 0);
	sim_close(&sim);
}

static void a_reset_is_noticed_and_outlived(void **state)
{
	(void)state;
	static const struct {
		const char *parameters, *words;
	} cases[] = {
		{ ",spi_blacklist=130c", "reset or lost power: its address mode" },
		{ ",spi_blacklist=130cb7", "reset or lost power: its bank register" },
		{ ",spi_blacklist=130cc8,id=5e7719", "reset or lost power: its address mode" },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		uint8_t byte = 0;
		sim_open(&sim, "emulate=W25Q256FV%s", cases[i].parameters);
		sim.memory[BANK] = 0x42;
		OK(nk_flash_begin(sim.flash));
		OK(read_byte(BANK));
		OK(nk_check_contact(sim.flash));
		OK(read_byte(BANK));
		inject("reset=0");
		FAILS(nk_check_contact(sim.flash), NORKIT_ERR_CONTACT, cases[i].words);
		assert_true(sim.flash->was_displaced);
		OK(sim.flash->driver->resync(sim.flash));
		OK(nk_flash_end(sim.flash, sim.flash->driver->read(sim.flash, BANK, &byte, 1)));
		assert_int_equal(byte, 0x42);
		assert_int_equal(sim_register(&sim, 0x15) & 1, 0);
		sim_close(&sim);
	}
}

static void a_new_bank_does_not_cover_up_a_reset(void **state)
{
	(void)state;
	open_chip(&sim, "W25Q256FV", ",spi_blacklist=130cb7");
	OK(nk_flash_begin(sim.flash));
	OK(read_byte(BANK));
	inject("reset=0");
	FAILS(nk_flash_end(sim.flash, read_byte(0)), NORKIT_ERR_CONTACT, "was reset");
	sim_close(&sim);
}

static void lifted_protection_that_returns_is_noticed(void **state)
{
	(void)state;
	static const char *const chips[] = { "W25Q32FV,spi_status=0x1c", "SST26VF032B", "AT25DF041A" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct nk_settings found, lifted;
		sim_open(&sim, "emulate=%s", chips[i]);
		OK(nk_flash_begin(sim.flash));
		OK(nk_settings_load(sim.flash, &found));
		lifted = found;
		sim.flash->scheme->lift(sim.flash, &lifted,
					&(struct nk_ranges){ .items = &(struct norkit_range){ 0, 1 }, .count = 1 });
		OK(nk_settings_apply(sim.flash, &found, &lifted, NK_STORE_FOR_WRITE));
		OK(nk_check_contact(sim.flash));
		inject("reset=0");
		FAILS(nk_check_contact(sim.flash), NORKIT_ERR_CONTACT, "its protection changed");
		OK(nk_flash_end(sim.flash, nk_check_contact(sim.flash)));
		sim_close(&sim);
	}
}

static int store_for_write(uint8_t sr1, uint8_t sr2, uint8_t config)
{
	struct nk_settings now;
	const struct nk_settings wanted = { 5, { sr1, sr2, 0, config } };
	OK(nk_flash_begin(sim.flash));
	OK(nk_settings_load(sim.flash, &now));
	return nk_flash_end(sim.flash, nk_settings_apply(sim.flash, &now, &wanted, NK_STORE_FOR_WRITE));
}

static void a_write_never_sets_a_one_time_bit(void **state)
{
	(void)state;
	open_chip(&sim, "MX25R1635F", "");
	FAILS(store_for_write(0x04, 0, 0x08), NORKIT_ERR_PROTECTED, "TB bit for good");
	assert_int_equal(sent(&sim, 0x01), 0);
	sim_close(&sim);
	open_chip(&sim, "W25Q32FV", "");
	FAILS(store_for_write(0x84, 0x01, 0), NORKIT_ERR_PROTECTED, "SRL bit for good");
	assert_int_equal(sent(&sim, 0x01) + sent(&sim, 0x31), 0);
	sim_close(&sim);
}

static void a_write_reports_a_one_time_bit_that_is_newly_set(void **state)
{
	(void)state;
	open_chip(&sim, "MX25R1635F", ",spi_status=0x0800");
	FAILS(store_for_write(0x04, 0, 0), NORKIT_ERR_CHIP, "TB bit has changed to 1");
	sim_close(&sim);
}

static void a_garbled_bit_is_mended_or_named(void **state)
{
	(void)state;
	open_chip(&sim, "MX25R1635F", "");
	start_log_book(sim.context);
	inject("garble=1,garble_opcode=01,garble_in=data,garble_bit=6");
	OK(norkit_protection_set_mode(sim.flash, NORKIT_WP_HARDWARE, 0));
	assert_int_equal(sim_register(&sim, 0x05), 0x80);
	assert_logged("had to be written again");
	sim_close(&sim);

	open_chip(&sim, "W25Q32FV", "");
	inject("garble=1,garble_opcode=31,garble_in=data,garble_bit=4");
	FAILS(norkit_field_set(sim.flash, "QE", 1, 0), NORKIT_ERR_CHIP, "LB2 bit has changed to 1");
	sim_close(&sim);
}

static void a_value_that_does_not_fit_is_refused_first(void **state)
{
	(void)state;
	static const struct {
		const char *chip, *field, *words;
	} cases[] = {
		{ "W25Q32FV", "QE", "QE is 0 or 1, not 3" },
		{ "W25Q32FV", "LB1", "LB1 is 0 or 1" },
		{ "AT25DF041A", "SPRL", "SPRL is 0 or 1" },
		{ "AT45DB321D", "page-size", "page-size is 528 or 512" },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		open_chip(&sim, cases[i].chip, "");
		uint64_t commands = norkit_simulator_count(sim.simulator, NORKIT_COUNT_COMMANDS);
		FAILS(norkit_field_set(sim.flash, cases[i].field, 3, 0), NORKIT_ERR_ARGUMENT, cases[i].words);
		assert_int_equal(norkit_simulator_count(sim.simulator, NORKIT_COUNT_COMMANDS), commands);
		sim_close(&sim);
	}
}

static void a_failure_flag_names_the_byte(void **state)
{
	(void)state;
	static const char *const chips[] = { "MT25QL128", "S25FL128S......0", "AT25DF041A", "AT45DB161E" };
	static const uint8_t zeros[NK_PAGE_MAX];
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		open_chip(&sim, chips[i], "");
		struct norkit_flash *flash = sim.flash;
		const struct nk_eraser *eraser = &flash->chip.erasers[0];
		OK(norkit_protection_set_ranges(flash, NULL, 0, 0));
		OK(nk_flash_begin(flash));
		inject("stuck_high=0x37");
		FAILS(flash->driver->program(flash, 0, zeros, flash->chip.page_size), NORKIT_ERR_CHIP,
		      "programming at 0x000037");
		inject("stuck_low=0x59");
		FAILS(flash->driver->erase(flash, eraser, nk_block_at(&eraser->blocks, 0)), NORKIT_ERR_CHIP,
		      "erasing at 0x000059");
		OK(nk_flash_end(flash, NORKIT_OK));
		sim_close(&sim);
	}
}

static void a_misread_flag_is_no_failure(void **state)
{
	(void)state;
	const uint8_t zero = 0;
	static const char *const cases[][2] = { { "MT25QL128", "70" }, { "AT25DF041A", "05" } };
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		open_chip(&sim, cases[i][0], "");
		OK(norkit_protection_set_ranges(sim.flash, NULL, 0, 0));
		OK(nk_flash_begin(sim.flash));
		for (unsigned position = 1; position < 5; position++) {
			char faults[64];
			snprintf(faults, sizeof(faults), "misread=%u,misread_opcode=%s,misread_bit=5", position,
				 cases[i][1]);
			inject(faults);
			OK(sim.flash->driver->program(sim.flash, (uint64_t)position * 256, &zero, 1));
		}
		OK(nk_flash_end(sim.flash, NORKIT_OK));
		sim_close(&sim);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(saved_modes_are_put_back_by_a_later_run),
		cmocka_unit_test(a_small_chip_has_no_modes),
		cmocka_unit_test(a_reset_is_noticed_and_outlived),
		cmocka_unit_test(a_new_bank_does_not_cover_up_a_reset),
		cmocka_unit_test(lifted_protection_that_returns_is_noticed),
		cmocka_unit_test(a_write_never_sets_a_one_time_bit),
		cmocka_unit_test(a_write_reports_a_one_time_bit_that_is_newly_set),
		cmocka_unit_test(a_garbled_bit_is_mended_or_named),
		cmocka_unit_test(a_value_that_does_not_fit_is_refused_first),
		cmocka_unit_test(a_failure_flag_names_the_byte),
		cmocka_unit_test(a_misread_flag_is_no_failure),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
