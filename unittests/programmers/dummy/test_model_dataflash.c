/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The DataFlash models against the AT45DB321D datasheet and application note AN-4. */
#include "unittests/programmers/dummy/script.h"

#define PAGE ((size_t)528)

static void identifies_itself(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT45DB321D");
	assert_int_equal(sim.size, 8192 * PAGE);
	script(&sim, "9f > 1f 27 01 00; d7 > b4 b4; 57 > b4; 05 > ff; b9; d7 > ff; ab; d7 > b4");
	sim_close(&sim);

	sim_connect(&sim, "emulate=AT45DB041B");
	assert_int_equal(sim.size, 2048 * 264);
	sim.memory[264] = 0x5a;
	script(&sim, "9f > ff ff ff; 03 000200 > ff; e8 000200 00*4 > 5a; 68 000107 00*4 > ff 5a");
	unsigned low_bits_seen = 0;
	for (int i = 0; i < 100; i++) {
		uint8_t status = sim_register(&sim, 0xd7);
		assert_int_equal(status & 0xf8, 0x98);
		low_bits_seen |= 1U << (status & 7);
	}
	assert_int_equal(low_bits_seen, 0xff);
	sim_close(&sim);
}

static void reads_wrap_in_the_chip_the_page_and_the_buffer(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT45DB321D");
	sim.memory[0] = 1;
	sim.memory[PAGE - 1] = 2;
	sim.memory[PAGE] = 3;
	script(&sim, "03 00020f > 02 03; 0b 7ffe0f 00 > ff 01; d2 00020f 00*4 > 02 01; 52 000400 00*4 > 03");
	script(&sim,
	       "87 00020f aabb; d6 00020f 00 > aa bb; d3 000000 > bb; 53 000400. d1 000000 > 03 ff; 56 000000 00 > bb");
	script_violates(&sim, "03 000210 > 01", "byte 528");
	sim_close_unchecked(&sim);
}

static void programs_compares_and_rewrites(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT45DB321D,jitter=0");
	assert_int_equal(script_time(&sim, "84 000000 0f*528; 88 000400; d7 > 34."), 3 * MS);
	assert_int_equal(script_time(&sim, "60 000400. d7 > b4; 84 000005 f0; 60 000400. d7 > f4"), 600 * US);
	assert_int_equal(script_time(&sim, "83 000400. 03 000404 > 0f f0 0f"), 17 * MS);
	script(&sim, "55 000400. 85 000806 77. 03 000804 > 0f f0 77; 58 000800. d1 000006 > 77");
	assert_int_equal(counted(&sim, NORKIT_COUNT_PROGRAMS), 4);
	assert_null(norkit_simulator_violation(sim.simulator, 0));
	script_violates(&sim, "88 000400", "not erased");
	sim_close_unchecked(&sim);
}

static void only_the_other_buffer_works_while_busy(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT45DB321D");
	script(&sim, "84 000000 11*528; 83 000000; 87 000000 22; d3 000000 > 22; 9f > 1f; d7 > 34");
	assert_null(norkit_simulator_violation(sim.simulator, 0));
	script_violates(&sim, "84 000000 33. d1 000000 > 11", "using that buffer");
	script_violates(&sim, "81 000000; 84 000000 44; 86 000400. 03 000400 > ff", "command 86h: sent while");
	script_violates(&sim, "3d 2a7fcf; 9f > ff; 87 000000 55", "register");
	sim_close_unchecked(&sim);
}

static void erases_cover_their_pages(void **state)
{
	(void)state;
	static const struct {
		const char *command;
		uint32_t first, count, ms;
	} cases[] = {
		{ "81 0017ff", 5, 1, 15 },     { "50 003fff", 8, 8, 45 },	 { "7c 001c00", 0, 8, 1600 },
		{ "7c 002000", 8, 120, 1600 }, { "7c 7fffff", 8064, 128, 1600 },
	};
	struct sim sim;
	sim_connect(&sim, "emulate=AT45DB321D,jitter=0");
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		memset(sim.memory, 0, sim.size);
		assert_int_equal(script_time(&sim, cases[i].command), cases[i].ms * MS);
		script(&sim, ".");
		assert_only_erased(&sim, cases[i].first * PAGE, cases[i].count * PAGE);
	}
	assert_null(norkit_simulator_violation(sim.simulator, 0));
	memset(sim.memory, 0, sim.size);
	script_violates(&sim, "3d 2a7f30 000000. c7 94809a.", "erratum");
	assert_only_erased(&sim, 8 * PAGE, 8184 * PAGE);
	sim_close_unchecked(&sim);
}

static void probes_for_other_families_do_harm(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT45DB321D");
	memset(sim.memory, 0, 8 * PAGE);
	script_violates(&sim, "83 000000 > ff ff ff.", "changes the array");
	assert_in_range(count_bytes(sim.memory, PAGE, 0), 0, 20);
	script_violates(&sim, "50 > ff*4. 89 000000", "command 50h");
	sim_close_unchecked(&sim);
}

static void protection_follows_table_7_1(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT45DB321D");
	script(&sim, "32 000000 > 00*64; 3d 2a7fcf. 32 000000 > ff*64; 3d 2a7ffc 30 ff 00*62. 32 000000 > 30 ff 00");
	script(&sim, "d1 000000 > 30 ff 00; 81 002000. 3d 2a7fa9; d7 > b6; 81 001c00. 81 040000.");
	assert_null(norkit_simulator_violation(sim.simulator, 0));
	script_violates(&sim, "81 002000; d7 > b6", "page 8, which is protected");
	script_violates(&sim, "50 020000; d7 > b6", "page 128, which is protected");

	norkit_simulator_set_wp(sim.simulator, true);
	script(&sim, "3d 2a7f9a; 3d 2a7fcf; 32 000000 > 30");
	norkit_simulator_set_wp(sim.simulator, false);
	script(&sim, "d7 > b6");
	norkit_simulator_power_cycle(sim.simulator);
	script(&sim, "d7 > b4; 32 000000 > 30");
	norkit_simulator_set_wp(sim.simulator, true);
	script_violates(&sim, "d7 > b6; 81 002000", "protected");
	norkit_simulator_set_wp(sim.simulator, false);

	script_violates(&sim, "3d 2a7ffc 00*64.", "without erasing");
	script_violates(&sim, "3d 2a7fcf. 3d 2a7ffc 00 00 17 00*61.", "neither");
	sim_close_unchecked(&sim);
}

static void lockdown_and_the_security_register_are_for_good(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT45DB321D,unique_id=c0de");
	script(&sim, "3d 2a7f30 002000. 3d 2a7f30 7fffff. 9b 000000 12*64 34. 9b 000000 00*64. d1 000000 > 34 12");
	norkit_simulator_power_cycle(sim.simulator);
	script(&sim, "35 000000 > 30 00*62 ff; 77 000000 > 34 12*63 c0 de");
	script_violates(&sim, "81 7e0000", "protected");
	sim_close_unchecked(&sim);
}

static void binary_pages_begin_at_the_next_power_up(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT45DB321D");
	sim.memory[8191 * PAGE + 511] = 0x42;
	script(&sim, "3d 2a80a6. d7 > b4; 03 7ffdff > 42");
	norkit_simulator_power_cycle(sim.simulator);
	script(&sim, "d7 > b5; 03 3fffff > 42; 84 0001ff 0102; d1 000000 > 02; 3d 2a80a7.");
	norkit_simulator_power_cycle(sim.simulator);
	norkit_simulator_memory(sim.simulator, &sim.size);
	assert_int_equal(sim.size, 8192 * 512);
	sim_close(&sim);

	sim_connect(&sim, "emulate=AT45DB321D,page_size=512");
	script(&sim, "d7 > b5");
	sim_close(&sim);
	assert_refused("emulate=AT45DB041B,page_size=256", NORKIT_ERR_ARGUMENT, "cannot have pages of 256");
}

static void the_b_series_wp_pin_fakes_its_writes(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT45DB041B,hwwp=yes,jitter=0");
	assert_int_equal(script_time(&sim, "82 01fe00 00*264. e8 01fe00 00*4 > ff"), 20 * MS);
	assert_int_equal(script_time(&sim, "88 020000. e8 020000 00*4 > 00"), 14 * MS);
	sim_close(&sim);
}

static void rewrite(struct sim *sim, const char *command, int times)
{
	for (int i = 0; i < times; i++)
		script(sim, command);
}

static void pages_fade_past_the_rewrite_limit(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT45DB321D");
	script(&sim, "58 020400.");
	rewrite(&sim, "58 020000.", 19999);
	assert_int_equal(counted(&sim, NORKIT_COUNT_OVERDUE_PAGES), 0);
	script(&sim, "58 020000.");
	assert_int_equal(counted(&sim, NORKIT_COUNT_OVERDUE_PAGES), 126);
	script(&sim, "58 020800."); /* Too late for itself, and one too many for the page that was spared. */
	assert_int_equal(counted(&sim, NORKIT_COUNT_OVERDUE_PAGES), 127);
	sim_close(&sim);

	for (int guarded = 0; guarded < 2; guarded++) {
		sim_connect(&sim, "emulate=AT45DB041B,hwwp=%d", guarded);
		rewrite(&sim, "58 0ffe00.", 10000);
		assert_int_equal(counted(&sim, NORKIT_COUNT_OVERDUE_PAGES), 0);
		script(&sim, "58 0ffe00.");
		assert_int_equal(counted(&sim, NORKIT_COUNT_OVERDUE_PAGES), guarded ? 2047 - 256 : 2047);
		sim_close(&sim);
	}
}

static void other_parts_come_from_the_database(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT45DB011D");
	script(&sim, "9f > 1f 22 00 00; d7 > 8c; 82 000200 55*264. 03 000107 > ff 55; 32 000000 > 00*4 ff");
	sim_close(&sim);
	sim_connect(&sim, "emulate=AT45DB161D,page_size=512");
	assert_int_equal(sim.size, 2 * NK_MIB);
	script(&sim, "d7 > ad; 35 000000 > 00*16 ff");
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(identifies_itself),
		cmocka_unit_test(reads_wrap_in_the_chip_the_page_and_the_buffer),
		cmocka_unit_test(programs_compares_and_rewrites),
		cmocka_unit_test(only_the_other_buffer_works_while_busy),
		cmocka_unit_test(erases_cover_their_pages),
		cmocka_unit_test(probes_for_other_families_do_harm),
		cmocka_unit_test(protection_follows_table_7_1),
		cmocka_unit_test(lockdown_and_the_security_register_are_for_good),
		cmocka_unit_test(binary_pages_begin_at_the_next_power_up),
		cmocka_unit_test(the_b_series_wp_pin_fakes_its_writes),
		cmocka_unit_test(pages_fade_past_the_rewrite_limit),
		cmocka_unit_test(other_parts_come_from_the_database),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
