/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The NOR model: status registers, protection and error flags. */
#include "programmers/dummy/model.h"
#include "unittests/programmers/dummy/script.h"

static void status_writes_last_or_end_at_power_off(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=W25Q128FV");
	script(&sim, "06; 01 04 02; 05 > 07. 06; 01 08. 35 > 02; 06; 11 ff. 15 > e4; 50; 01 1c 40; 05 > 1c; 35 > 40");
	assert_int_equal(counted(&sim, NORKIT_COUNT_LASTING_WRITES), 3);
	norkit_simulator_power_cycle(sim.simulator);
	script(&sim, "05 > 08; 35 > 02; 50; 01 00; 66; 99; 05 > 08");
	assert_null(norkit_simulator_violation(sim.simulator, 0));
	script_violates(&sim, "01 00; 05 > 08", "write enable");
	script_violates(&sim, "06; 01 000000; 05 > 08", "dropped");
	sim_close_unchecked(&sim);
}

static void one_byte_clears_quad_enable_on_older_parts(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=GD25LQ16,spi_status=0x0200");
	script(&sim, "06; 01 04 02. 35 > 02; 06; 01 00. 35 > 00");
	sim_close(&sim);
}

static void srp_and_srl_guard_the_registers(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=W25Q128FV,hwwp=yes");
	script(&sim, "06; 01 84. 06; 01 00. 50; 01 00; 05 > 84");
	norkit_simulator_set_wp(sim.simulator, false);
	script(&sim, "06; 01 04 01. 06; 01 00 00. 05 > 04; 35 > 01");
	norkit_simulator_power_cycle(sim.simulator);
	script(&sim, "35 > 00; 06; 01 80 01.");
	norkit_simulator_power_cycle(sim.simulator);
	script(&sim, "06; 01 00 00. 05 > 80; 35 > 01");
	sim_close(&sim);
}

static void assert_protects(struct sim *sim, uint64_t start, uint64_t length)
{
	struct norkit_simulator *simulator = sim->simulator;
	for (uint64_t address = 0; address < simulator->size; address += 0x1000) {
		if (simulator->model->is_protected(simulator, address, 0x1000) !=
		    (address >= start && address - start < length))
			fail_msg("wrong at 0x%zx for 0x%zx+0x%zx", (size_t)address, (size_t)start, (size_t)length);
	}
}

static void each_formula_selects_its_range(void **state)
{
	(void)state;
	static const struct {
		enum nk_bp_formula formula;
		uint32_t status, start, length;
	} cases[] = {
		{ NK_BP_STANDARD, 0x0000, 0, 0 },
		{ NK_BP_STANDARD, 0x0004, 0xfc0000, 0x40000 },
		{ NK_BP_STANDARD, 0x0038, 0, 0x800000 },
		{ NK_BP_STANDARD, 0x001c, 0, 0x1000000 },
		{ NK_BP_STANDARD, 0x0044, 0xfff000, 0x1000 },
		{ NK_BP_STANDARD, 0x0074, 0, 0x8000 },
		{ NK_BP_STANDARD, 0x4000, 0, 0x1000000 },
		{ NK_BP_STANDARD, 0x4004, 0, 0xfc0000 },
		{ NK_BP_STANDARD, 0x4064, 0x1000, 0xfff000 },
		{ NK_BP_STANDARD, 0x401c, 0, 0 },
		{ NK_BP_FIXED_64K, 0x0008, 0xfe0000, 0x20000 },
		{ NK_BP_CMP_INVERTS, 0x4018, 0, 0xfc0000 },
		{ NK_BP_CMP_INVERTS, 0x4000, 0, 0x1000000 },
		{ NK_BP_DOUBLED, 0x0004, 0xfc0000, 0x40000 },
		{ NK_BP_DOUBLED, 0x0044, 0xffe000, 0x2000 },
		{ NK_BP_STARTS_AT_3, 0x0008, 0, 0 },
		{ NK_BP_STARTS_AT_3, 0x004c, 0xf00000, 0x100000 },
		{ NK_BP_UNKNOWN, 0x0004, 0, 0x1000000 },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		sim_connect(&sim, "emulate=W25Q128FV,spi_status=%u", cases[i].status);
		sim.simulator->part.chip.formula = cases[i].formula;
		assert_protects(&sim, cases[i].start, cases[i].length);
		sim_close(&sim);
	}
}

static void block_locks_replace_the_range(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=W25Q128FV,spi_status=0x040004");
	assert_protects(&sim, 0, sim.size);
	script(&sim, "3d 123456 > 01; 06; 98; 3d 123456 > 00; 06; 36 123456");
	assert_protects(&sim, 0x120000, 0x10000);
	script(&sim, "06; 39 120000; 06; 36 ff1000");
	assert_protects(&sim, 0xff1000, 0x1000);
	script(&sim, "06; 7e; 06; 39 000fff");
	assert_protects(&sim, 0x1000, sim.size - 0x1000);
	script_violates(&sim, "06; d8 000000; 05 > 04", "protected");
	sim_close_unchecked(&sim);

	sim_connect(&sim, "emulate=MX25L12833F");
	assert_protects(&sim, 0, 0);
	script(&sim, "06; 68. 2b > 80; e0 00020000 > ff; 06; 98; 06; e1 00020000 ff; e0 00030000 > 00");
	assert_protects(&sim, 0x20000, 0x10000);
	sim_close(&sim);
}

static void sst26_powers_up_locked(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=SST26VF064B");
	script(&sim, "72 > 55 55 ff*16; 06; 98; 72 > 00*18; 06; 42 00*17 01");
	assert_protects(&sim, 0x10000, 0x10000);
	script(&sim, "06; 42 0000 40 00*15");
	assert_protects(&sim, 0x8000, 0x8000);
	script(&sim, "06; 42 0000 80 00*15");
	assert_protects(&sim, 0x7f0000, 0x8000);
	script(&sim, "06; 42 40 00*17; 06; 8d; 06; 98; 05 > 10");
	assert_protects(&sim, 0x7fe000, 0x2000);
	norkit_simulator_power_cycle(sim.simulator);
	assert_protects(&sim, 0, sim.size);
	sim_close(&sim);
}

static void error_flags_stay_until_cleared(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=MT25QL128,bad_block=0,stuck_high=0x10000");
	script(&sim,
	       "06; 20 000000; 70 > 00. 70 > a0; 06; 20 001000. 70 > a0; 50; 06; 02 010000 00. 70 > 90; 50; 70 > 80");
	script_violates(&sim, "06; 01 5c. 06; 02 020000 00; 70 > 92", "protected");
	sim_close_unchecked(&sim);

	sim_connect(&sim, "emulate=S25FL512S,bad_block=0");
	script(&sim, "06; d8 000000; 05 > 03. 05 > 23");
	script_violates(&sim, "03 000000 > ff; 30; 05 > 00", "error flags");
	sim_close_unchecked(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(status_writes_last_or_end_at_power_off),
		cmocka_unit_test(one_byte_clears_quad_enable_on_older_parts),
		cmocka_unit_test(srp_and_srl_guard_the_registers),
		cmocka_unit_test(each_formula_selects_its_range),
		cmocka_unit_test(block_locks_replace_the_range),
		cmocka_unit_test(sst26_powers_up_locked),
		cmocka_unit_test(error_flags_stay_until_cleared),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
