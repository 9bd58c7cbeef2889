/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Chips of several dies. */
#include "unittests/chipdrivers/nor/support.h"

#define DIE (32 * NK_MIB)
#define SPAN 64

static void fill_dies(struct sim *sim)
{
	uint64_t seed = 1;
	for (uint64_t at = 0; at < sim->size; at += BANK) {
		random_fill(&seed, sim->memory + at, SPAN);
		random_fill(&seed, sim->memory + at + BANK - SPAN, SPAN);
	}
}

static void expect_every_bank(struct sim *sim)
{
	uint8_t data[2 * SPAN];
	for (uint64_t edge = BANK; edge < sim->size; edge += BANK) {
		assert_ok(sim->context, norkit_flash_read(sim->flash, edge - SPAN, data, sizeof(data), NULL));
		assert_memory_equal(data, sim->memory + edge - SPAN, sizeof(data));
	}
}

static void expect_first_die(struct sim *sim)
{
	uint8_t data[8];
	sim_transfer(sim, (const uint8_t[]){ 0x13, 0, 0, 0, 0 }, 5, data, sizeof(data));
	assert_memory_equal(data, sim->memory, sizeof(data));
}

static struct norkit_options *target_only(struct sim *sim)
{
	struct norkit_options *options;
	assert_ok(sim->context, norkit_options_new(sim->context, &options));
	assert_ok(sim->context, norkit_options_set(options, NORKIT_OPTION_VERIFY, NORKIT_VERIFY_TARGET));
	return options;
}

static void both_dies_of_a_w25m512_are_used(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=W25M512JV");
	fill_dies(&sim);
	/* Someone left the second die selected, and in 4-byte mode. */
	SIM_SEND(&sim, 0xc2, 0x01);
	SIM_SEND(&sim, 0xb7);
	sim_probe(&sim, NULL);
	assert_int_equal(norkit_flash_size(sim.flash), 2 * DIE);
	expect_every_bank(&sim);
	check_write(&sim, DIE - 100, 200);
	expect_first_die(&sim);
	assert_int_equal(sim_register(&sim, 0x15) & 1, 0);
	SIM_SEND(&sim, 0xc2, 0x01);
	assert_int_equal(sim_register(&sim, 0x15) & 1, 1);
	assert_int_equal(sim_register(&sim, 0xc8), 0);
	sim_close(&sim);
}

static void each_die_has_its_own_protection(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=W25M512JV");
	assert_ok(sim.context, protect_only(&sim, DIE, 0x20000, 0));
	assert_int_equal(sim_register(&sim, 0x05), 0);
	SIM_SEND(&sim, 0xc2, 0x01);
	assert_int_equal(sim_register(&sim, 0x05), 0x48);
	check_write(&sim, DIE - 100, 200);
	expect_protected(&sim, DIE, 0x20000);

	SIM_SEND(&sim, 0xc2, 0x01);
	CHANGE(&sim, 0x11, 0x04);
	expect_protected(&sim, DIE, DIE);
	assert_ok(sim.context, try_write(&sim, DIE + BANK, 100));
	expect_protected(&sim, DIE, DIE);
	sim_close(&sim);
}

static bool swallow_select(const struct norkit_spi_op *op)
{
	return op->opcode != 0xc2;
}

static void a_die_that_cannot_be_selected_is_an_error(void **state)
{
	(void)state;
	struct sim sim;
	uint8_t data[8];
	sim_open(&sim, "emulate=W25M512JV");
	tap_into(&sim)->before = swallow_select;
	assert_fails(sim.context, norkit_flash_read(sim.flash, DIE, data, sizeof(data), NULL), NORKIT_ERR_CONTACT,
		     "does not switch to its die 1");
	struct norkit_flash *again;
	assert_fails(sim.context, norkit_flash_probe(sim.programmer, NULL, 0, &again), NORKIT_ERR_CHIP, "only half");
	sim_close(&sim);
}

static struct tap *tap;
static size_t reset_at;

static bool reset_once(const struct norkit_spi_op *op)
{
	(void)op;
	if (tap->commands == reset_at)
		norkit_simulator_power_cycle(tap->sim->simulator);
	return true;
}

static void a_reset_never_passes_one_die_for_the_other(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=W25M512JV");
	fill_dies(&sim);
	struct norkit_options *options = target_only(&sim);
	assert_ok(sim.context, norkit_options_set(options, NORKIT_OPTION_READ_PASSES, 1));
	tap = tap_into(&sim);
	tap->before = reset_once;
	size_t failures = 0;
	for (reset_at = 1; reset_at <= tap->commands + 1; reset_at++) {
		uint8_t data[2 * SPAN];
		tap->commands = 0;
		int err = norkit_flash_read(sim.flash, DIE - SPAN, data, sizeof(data), options);
		if (!err)
			assert_memory_equal(data, sim.memory + DIE - SPAN, sizeof(data));
		failures += err != NORKIT_OK;
	}
	assert_true(failures > 0);
	norkit_options_free(options);
	sim_close_unchecked(&sim);
}

static void an_n25q_is_read_right_from_any_mode_and_bank(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=N25Q512..3G");
	fill_dies(&sim);
	uint8_t data[8];
	sim_transfer(&sim, (const uint8_t[]){ 0x13, 0x02, 0, 0, 0 }, 5, data, sizeof(data));
	assert_memory_equal(data, sim.memory, sizeof(data));

	expect_every_bank(&sim);
	CHANGE(&sim, 0xc5, 0x02);
	expect_every_bank(&sim);
	assert_int_equal(sim_register(&sim, 0xc8), 0x02);
	CHANGE(&sim, 0xb7);
	expect_every_bank(&sim);
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(both_dies_of_a_w25m512_are_used),
		cmocka_unit_test(each_die_has_its_own_protection),
		cmocka_unit_test(a_die_that_cannot_be_selected_is_an_error),
		cmocka_unit_test(a_reset_never_passes_one_die_for_the_other),
		cmocka_unit_test(an_n25q_is_read_right_from_any_mode_and_bank),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
