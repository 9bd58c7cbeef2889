/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Parts that program, erase or sleep unlike the rest. */
#include "unittests/chipdrivers/nor/support.h"

static void bytes_between_two_gaps_are_not_sent(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=P25Q80H");
	sim.memory[0x2000] = 0x12;
	CHANGE(&sim, 0x02, 0x00, 0x20, 0x00, 0xff);
	assert_int_equal(sim.memory[0x2000], 0xff);

	uint8_t page[256];
	uint64_t seed = 1;
	random_fill(&seed, page, sizeof(page));
	memcpy(sim.memory + 0x1010, page + 0x10, 0xe0);
	assert_ok(sim.context, norkit_flash_write(sim.flash, 0x1000, page, sizeof(page), NULL));
	assert_memory_equal(sim.memory + 0x1000, page, sizeof(page));
	assert_int_equal(norkit_report_figure(norkit_flash_report(sim.flash), NORKIT_FIGURE_REPAIRS), 0);
	assert_int_equal(sent(&sim, 0x20), 0);
	sim_close(&sim);
}

static void expect_erased_bytes(struct sim *sim, uint64_t address, uint64_t bytes)
{
	static uint8_t around[0x80000];
	uint64_t start = nk_round_down(address, sizeof(around));
	uint64_t seed = address;
	random_fill(&seed, around, sizeof(around));
	memcpy(sim->memory + start, around, sizeof(around));
	random_fill(&seed, around + (address - start), 0x1000);
	assert_ok(sim->context, norkit_flash_write(sim->flash, address, around + (address - start), 0x1000, NULL));
	assert_memory_equal(sim->memory + start, around, sizeof(around));
	const struct norkit_report *report = norkit_flash_report(sim->flash);
	assert_int_equal(norkit_report_figure(report, NORKIT_FIGURE_BYTES_ERASED), bytes);
	assert_int_equal(norkit_report_figure(report, NORKIT_FIGURE_REPAIRS), 0);
}

static void an_s25fs_is_erased_by_the_sectors_that_it_has(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=S25FS512S");
	expect_erased_bytes(&sim, 0x2041000, 0x40000);
	expect_erased_bytes(&sim, 0x3000, 0x1000);
	expect_erased_bytes(&sim, 0x8000, 0x38000);
	sim_close(&sim);

	sim_connect(&sim, "emulate=S25FS128S Small Sectors");
	CHANGE(&sim, 0x01, 0x00, 0x04);
	sim_probe(&sim, NULL);
	expect_erased_bytes(&sim, 0x3000, 0x10000);
	expect_erased_bytes(&sim, sim.size - 0x9000, 0x8000);
	expect_erased_bytes(&sim, sim.size - 0x1000, 0x1000);
	sim_close(&sim);
}

static void power_down_is_checked(void **state)
{
	(void)state;
	struct sim sim;
	static const char *const sleepless[] = { "S25FL256S......0", "N25Q128..3E" };
	for (size_t i = 0; i < NK_COUNT(sleepless); i++) {
		sim_open(&sim, "emulate=%s", sleepless[i]);
		assert_fails(sim.context, norkit_power(sim.flash, NORKIT_POWER_DOWN), NORKIT_ERR_UNSUPPORTED,
			     "still answers");
		sim_close(&sim);
	}
	sim_open(&sim, "emulate=N25Q128..1E");
	assert_ok(sim.context, norkit_power(sim.flash, NORKIT_POWER_DOWN));
	assert_int_equal(sim_register(&sim, 0x9f), 0xff);
	sim_close(&sim);
}

static void silence_the_id(const struct norkit_spi_op *op)
{
	if (op->opcode == 0x9f)
		memset(op->in, 0xff, op->in_length);
}

static void a_loose_wire_does_not_pass_for_sleep(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=W25Q128FV");
	tap_into(&sim)->after = silence_the_id;
	assert_fails(sim.context, norkit_power(sim.flash, NORKIT_POWER_DOWN), NORKIT_ERR_CONTACT, "lost contact");
	sim_close(&sim);
}

static void nothing_is_erased_that_cannot_be_programmed(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=S25FL256S......0,max_out=12");
	sim.memory[0] = sim.memory[1] = 0x12;
	assert_fails(sim.context, norkit_flash_write(sim.flash, 0, "x", 1, NULL), NORKIT_ERR_UNSUPPORTED, "too short");
	assert_int_equal(norkit_simulator_count(sim.simulator, NORKIT_COUNT_ERASES), 0);
	sim_close(&sim);
}

/* Like a chipset, the simulator has a program function that declines SPI chips. */
static void ecc_units_fit_a_chipsets_64_bytes(void **state)
{
	(void)state;
	static const char *const chips[] = { "S25FL128S......0", "IS25LP128" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct sim sim;
		open_chip(&sim, chips[i], ",max_out=68");
		check_write(&sim, 0x20010, 50);
		sim_close(&sim);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(bytes_between_two_gaps_are_not_sent),
		cmocka_unit_test(an_s25fs_is_erased_by_the_sectors_that_it_has),
		cmocka_unit_test(nothing_is_erased_that_cannot_be_programmed),
		cmocka_unit_test(ecc_units_fit_a_chipsets_64_bytes),
		cmocka_unit_test(power_down_is_checked),
		cmocka_unit_test(a_loose_wire_does_not_pass_for_sleep),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
