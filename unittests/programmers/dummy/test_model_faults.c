/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Injected faults. */
#include "unittests/programmers/dummy/script.h"

#define CHIP "emulate=AT25DF041A,spi_status=0"

static void inject(struct sim *sim, const char *faults)
{
	assert_ok(sim->context, norkit_simulator_set_faults(sim->simulator, faults));
}

/* Erase a block of 0Fh bytes as the power fails. Returns whether only bits that an erase sets have changed. */
static bool cut_erase(int seed, const char *command, size_t length)
{
	struct sim sim;
	sim_connect(&sim, CHIP ",power_cut=2,lines=00,seed=%d", seed);
	memset(sim.memory, 0x0f, 0x20000);
	script(&sim, "06; 20 070000. 06");
	script(&sim, command);
	script(&sim, "05 > 00; 9f > 00 00 00. 06; 20 010000.");
	assert_int_equal(count_bytes(sim.memory + length, 0x20000 - length, 0x0f), 0x20000 - length);
	assert_in_range(count_bytes(sim.memory, length, 0xff), 0, length / 4);
	assert_in_range(count_bytes(sim.memory, length, 0x0f), 0, length / 4);
	uint8_t common = 0xff;
	for (size_t i = 0; i < length; i++)
		common &= sim.memory[i];

	inject(&sim, "");
	script(&sim, "9f > ff");
	norkit_simulator_power_cycle(sim.simulator);
	script(&sim, "9f > 1f; 05 > 1c");
	sim_close(&sim);
	return common == 0x0f;
}

static void a_power_cut_leaves_its_block_undefined(void **state)
{
	(void)state;
	int partly[2] = { 0 };
	for (int seed = 0; seed < 16; seed++) {
		partly[0] += cut_erase(seed, "20 000000", 0x1000);
		partly[1] += cut_erase(seed, "d8 000000", 0x10000);
	}
	assert_in_range(partly[0], 1, 15);
	assert_in_range(partly[1], 1, 15);
}

static void a_cut_at_a_command_spoils_only_work_in_progress(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, CHIP ",power_cut=3,counting=commands");
	script(&sim, "06; 02 000000 00*256. 05 > ff");
	assert_int_equal(count_bytes(sim.memory, 256, 0), 256);
	norkit_simulator_power_cycle(sim.simulator);
	script(&sim, "06; 01 00");
	inject(&sim, "power_cut=3,counting=commands");
	script(&sim, "06; 02 000100 00*256; 05 > ff");
	assert_in_range(count_bytes(sim.memory + 256, 256, 0), 0, 20);
	sim_close(&sim);
}

static void a_lost_link_fails_but_the_chip_keeps_its_registers(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, CHIP ",link_loss=1");
	script(&sim, "06");
	assert_fails(sim.context, norkit_programmer_transfer(sim.programmer, "\x20\0\0\0", 4, NULL, 0), NORKIT_ERR_IO,
		     "link");
	assert_fails(sim.context, norkit_programmer_transfer(sim.programmer, "\x05", 1, NULL, 0), NORKIT_ERR_IO,
		     "link");
	inject(&sim, "");
	script(&sim, "05 > 10");
	sim_close(&sim);
}

static void without_contact_the_lines_are_constant(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, CHIP ",contact_loss=0,lines=00");
	script(&sim, "9f > 00 00 00; 06; 02 000000 00.");
	inject(&sim, "contact_loss=1");
	script(&sim, "03 000000 > ff; 06; 02 000000 12. 05 > ff; 03 000000 > ff");
	assert_int_equal(sim.memory[0], 0x12);
	sim_close(&sim);
}

static void a_hung_chip_stays_busy_until_power_off(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, CHIP ",hang=2");
	script(&sim, "06; 20 000000. 05 > 10; 06; 20 000000... 05 > 13");
	norkit_simulator_power_cycle(sim.simulator);
	script(&sim, "05 > 1c; 06; 01 00; 06; 02 010000 12.");
	inject(&sim, "hang=0");
	script(&sim, "05 > 13");
	norkit_simulator_power_cycle(sim.simulator);
	script(&sim, "03 010000 > 12 ff*255");
	sim_close(&sim);
}

static void bits_flip_at_the_rate_and_repeat_with_the_seed(void **state)
{
	(void)state;
	static uint8_t reads[3][0x10000];
	for (int i = 0; i < 3; i++) {
		struct sim sim;
		sim_connect(&sim, CHIP ",flip_every=100,seed=%d", i / 2);
		sim_transfer(&sim, (const uint8_t[]){ 0x03, 0, 0, 0 }, 4, reads[i], sizeof(reads[i]));
		assert_in_range(sizeof(reads[i]) - count_bytes(reads[i], sizeof(reads[i]), 0xff), 580, 730);
		assert_int_equal(count_bytes(sim.memory, sim.size, 0xff), sim.size);
		script(&sim, "05 > 10*1000");
		inject(&sim, "flip_every=1,flip_in=all");
		assert_int_equal(__builtin_popcount(sim_register(&sim, 0x05) ^ 0x10), 1);
		sim_close(&sim);
	}
	assert_memory_equal(reads[0], reads[1], sizeof(reads[0]));
	assert_memory_not_equal(reads[0], reads[2], sizeof(reads[0]));
}

static void an_unstable_id_differs_each_time(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, CHIP ",unstable_id=yes");
	uint8_t ids[2][3];
	for (int i = 0; i < 2; i++)
		sim_transfer(&sim, (const uint8_t[]){ 0x9f }, 1, ids[i], 3);
	assert_memory_not_equal(ids[0], ids[1], 3);
	script(&sim, "05 > 10");
	sim_close(&sim);
}

static void worn_cells_set_the_error_flag(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, CHIP ",stuck_low=0x1001:0x81+0x1003,stuck_high=0x2000:1,bad_block=0x3800");
	sim.memory[0x3000] = 0;
	script(&sim, "06; 20 001000. 05 > 30; 03 001000 > ff 7e ff 00; 06; 20 002000. 05 > 10");
	script(&sim, "06; 02 002000 00. 05 > 30; 03 002000 > 01; 06; 02 002001 00. 05 > 10");
	script(&sim, "06; 20 003000. 05 > 30; 03 003000 > 00");
	sim_close(&sim);
}

static void a_counterfeit_wraps(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, CHIP ",wrap=0x20000");
	script(&sim, "06; 02 060000 12. 03 000000 > 12; 03 01ffff > ff 12; 06; 20 020000. 03 060000 > ff; 06; c7.");
	sim_close(&sim);
}

static void a_wrong_fault_changes_nothing(void **state)
{
	(void)state;
	static const char *const wrong[] = {
		"hang=x", "hang", "hang=-1", "lines=01", "wrap=3", "wrap=0", "stuck_low=1:256", "bad_block=0x80000",
	};
	struct sim sim;
	sim_connect(&sim, CHIP);
	for (size_t i = 0; i < NK_COUNT(wrong); i++) {
		char text[64];
		snprintf(text, sizeof(text), "contact_loss=0,%s", wrong[i]);
		assert_fails(sim.context, norkit_simulator_set_faults(sim.simulator, text), NORKIT_ERR_ARGUMENT,
			     "give");
	}
	assert_fails(sim.context, norkit_simulator_set_faults(sim.simulator, "rain=1"), NORKIT_ERR_ARGUMENT, "rain");
	script(&sim, "9f > 1f");
	sim_close(&sim);
	assert_refused(CHIP ",wrap=3", NORKIT_ERR_ARGUMENT, "wrap=3");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_power_cut_leaves_its_block_undefined),
		cmocka_unit_test(a_cut_at_a_command_spoils_only_work_in_progress),
		cmocka_unit_test(a_lost_link_fails_but_the_chip_keeps_its_registers),
		cmocka_unit_test(without_contact_the_lines_are_constant),
		cmocka_unit_test(a_hung_chip_stays_busy_until_power_off),
		cmocka_unit_test(bits_flip_at_the_rate_and_repeat_with_the_seed),
		cmocka_unit_test(an_unstable_id_differs_each_time),
		cmocka_unit_test(worn_cells_set_the_error_flag),
		cmocka_unit_test(a_counterfeit_wraps),
		cmocka_unit_test(a_wrong_fault_changes_nothing),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
