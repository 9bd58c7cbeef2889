/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The AT25DF041A and AT25XE041B models against their datasheets. */
#include "unittests/programmers/dummy/script.h"

#define UNPROTECT "06; 01 00;"

static void powers_up_protected_and_identifies_itself(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25DF041A");
	script(&sim, "9f > 1f 44 01 00 ff; 05 > 1c 1c; 3c 07ffff > ff ff; 06; 05 > 1e; 04; 05 > 1c");
	script(&sim, "06; 81 000000; 79; 90 000000 > ff ff; 05 > 1e"); /* It has none of these. */
	sim_close(&sim);
	sim_connect(&sim, "emulate=at25xe041b,hwwp=yes");
	script(&sim, "9f > 1f 44 02 00; 05 > 0c 00 0c 00");
	sim_close(&sim);
}

static void programs_wrap_in_the_page_and_reads_in_the_chip(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25DF041A");
	script(&sim, UNPROTECT "06; 02 0000fe 112233. 03 0000fe > 11 22 ff; 0b 07ffff 00 > ff 33 ff; 03 f80000 > 33");
	script(&sim, "06; 02 000100 aa*256 bb*2. 03 000100 > bb bb aa*254 ff; 05 > 10");
	sim_close(&sim);
}

static void erases_cover_their_blocks_in_their_times(void **state)
{
	(void)state;
	static const struct {
		const char *chip, *command;
		uint32_t start, length, ms;
	} cases[] = {
		{ "AT25DF041A", "20 012345", 0x12000, 0x1000, 50 },
		{ "AT25DF041A", "52 07ffff", 0x78000, 0x8000, 250 },
		{ "AT25DF041A", "d8 01ffff", 0x10000, 0x10000, 400 },
		{ "AT25DF041A", "60", 0, 0x80000, 3000 },
		{ "AT25XE041B", "81 0123ff", 0x12300, 0x100, 6 },
		{ "AT25XE041B", "20 000000", 0, 0x1000, 45 },
		{ "AT25XE041B", "52 008000", 0x8000, 0x8000, 360 },
		{ "AT25XE041B", "c7", 0, 0x80000, 5500 },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		sim_connect(&sim, "emulate=%s,jitter=0", cases[i].chip);
		memset(sim.memory, 0, sim.size);
		script(&sim, UNPROTECT "06");
		assert_int_equal(script_time(&sim, cases[i].command), cases[i].ms * MS);
		script(&sim, "05 > 13. 05 > 10");
		assert_only_erased(&sim, cases[i].start, cases[i].length);
		sim_close(&sim);
	}
}

static void misuse_is_ignored_and_recorded(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25DF041A");
	script_violates(&sim, "06; 02 000000 00; 05 > 1c; 03 000000 > ff", "protected");
	script_violates(&sim, UNPROTECT "02 000000 00; 03 000000 > ff", "without write enable");
	script_violates(&sim, "06; 20 0000; 05 > 10", "cut short");
	script_violates(&sim, "06; 20 001000; 06; 02 000000 00. 03 000000 > ff", "busy");
	script_violates(&sim, "06; 02 000000 0f. 06; 02 000000 f3. 03 000000 > 03", "not erased");
	script_violates(&sim, "06; 36 07a000; 06; d8 070000; 05 > 14", "protected");
	script_violates(&sim, "b9; 03 000000 > ff; ab", "deep power-down");
	sim_close_unchecked(&sim);

	sim_connect(&sim, "emulate=AT25DF041A,freq=34MHz");
	script_violates(&sim, "0b 000000 00 > ff; 03 000000 > ff", "command 03h: clocked at 34000000 Hz");
	sim_close_unchecked(&sim);
}

static void probing_a_busy_or_sleeping_chip_is_no_violation(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25DF041A,busy_ms=500");
	script(&sim, "ab; 9f > ff ff ff; d7 > ff; 05 > 1f. b9; 9f > ff; 05 > ff; ab; 9f > 1f 44 01");
	sim_close(&sim);
}

static void sectors_have_the_datasheets_borders(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25DF041A");
	script(&sim,
	       UNPROTECT "06; 36 079000; 05 > 14; 3c 077fff > 00; 3c 078000 > ff; 3c 079fff > ff; 3c 07a000 > 00");
	script(&sim, "06; 01 7f; 06; 39 07ffff; 3c 07bfff > ff; 3c 07c000 > 00; 06; 39 070000; 3c 06ffff > ff");
	script(&sim, "3c 077fff > 00; 3c 078000 > ff");
	sim_close(&sim);
}

static void status_writes_follow_table_9_2(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25DF041A");
	script(&sim, "06; 01 04; 05 > 1c; 06; 01 f0; 05 > 9c; 06; 39 000000; 05 > 9c");
	script(&sim, "06; 01 00; 05 > 1c; 06; 01 00; 05 > 10; 06; 01 1c; 05 > 10; 06; 01 ff; 05 > 9c; 06; 01 0f");
	norkit_simulator_set_wp(sim.simulator, true);
	script(&sim, "06; 01 80; 05 > 80; 06; 01 7f; 05 > 80; 06; 36 000000; 05 > 80");
	norkit_simulator_power_cycle(sim.simulator);
	script(&sim, "05 > 0c");
	sim_close(&sim);
}

static void sequential_mode_ends_at_protection_and_at_the_top(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25DF041A");
	script(&sim, UNPROTECT "06; ad 000010 01; 05 > 52; af 0902; 04; 05 > 10; 03 000010 > 01 02 ff");
	script(&sim, "06; 36 010000; 06; af 00fffe 03; ad 04; 05 > 14; 06; ad 07ffff 05; 05 > 14; 03 07ffff > 05 ff");
	sim_close(&sim);
}

static void otp_is_programmed_once(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25XE041B,unique_id=c0de");
	script(&sim, "06; 9b ffff3e 010203. 77 00003d 0000 > ff 01 02 c0 de; 77 000000 0000 > 03 ff");
	script(&sim, "06; 9b 000001 00; 05 > 1c; 77 000001 0000 > ff");
	assert_int_equal(counted(&sim, NORKIT_COUNT_LASTING_WRITES), 1);
	sim_close(&sim);
}

static void reset_needs_rste_and_spoils_the_erase(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25XE041B");
	memset(sim.memory, 0, sim.size);
	script(&sim, UNPROTECT "06; 20 000000; f0 d0; 05 > 13 01. 06; 31 ff; 05 > 10 10");
	script(&sim, "06; 20 001000; f0 00; 05 > 13; f0 d0; 05 > 1c 10");
	assert_int_equal(count_bytes(sim.memory, 0x1000, 0xff), 0x1000);
	assert_in_range(count_bytes(sim.memory + 0x1000, 0x1000, 0xff), 0, 0x100);
	sim_close(&sim);
}

static void ultra_deep_ends_on_any_select_and_forgets(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25XE041B,round_trip_us=0");
	script(&sim, UNPROTECT "06; 31 10; 79. 9f > ff ff");
	norkit_simulator_advance(sim.simulator, 60 * US);
	script(&sim, "05 > ff");
	norkit_simulator_advance(sim.simulator, 10 * US);
	script(&sim, "05 > 1c 00; 79");

	uint8_t in[2];
	norkit_simulator_select(sim.simulator);
	norkit_simulator_advance(sim.simulator, 70 * US);
	norkit_simulator_exchange(sim.simulator, (const uint8_t[]){ 0x9f, 0x00 }, in, 2);
	norkit_simulator_deselect(sim.simulator);
	assert_int_equal(in[1], 0x1f);
	sim_close(&sim);
}

static void dual_lanes_and_the_active_status_interrupt(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25XE041B,lanes=2,watch_line=yes,jitter=0,round_trip_us=0");
	script(&sim, UNPROTECT);
	uint8_t page[256];
	uint8_t back[256];
	random_fill(&(uint64_t){ 1 }, page, sizeof(page));
	const struct norkit_spi_op ops[] = {
		{ .opcode = 0x06 },
		{ .opcode = 0xa2, .address_bytes = 3, .data_lanes = 2, .out = page, .out_length = 256 },
		{ .kind = NORKIT_OP_WATCH_LINE, .opcode = 0x25, .dummy_cycles = 8, .delay_us = 100000 },
		{ .opcode = 0x3b,
		  .address_bytes = 3,
		  .dummy_cycles = 8,
		  .data_lanes = 2,
		  .in = back,
		  .in_length = 256 },
	};
	uint64_t start = norkit_simulator_now(sim.simulator);
	assert_ok(sim.context, nk_bus_run(sim.programmer, ops, NK_COUNT(ops)));
	assert_memory_equal(back, page, sizeof(page));
	assert_int_equal(norkit_simulator_now(sim.simulator) - start, (1 + 4 + 128 + 1850 + 5 + 128) * US);
	script_violates(&sim, "3b 000000 00 > ff", "takes 2 lanes");
	sim_close_unchecked(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(powers_up_protected_and_identifies_itself),
		cmocka_unit_test(programs_wrap_in_the_page_and_reads_in_the_chip),
		cmocka_unit_test(erases_cover_their_blocks_in_their_times),
		cmocka_unit_test(misuse_is_ignored_and_recorded),
		cmocka_unit_test(probing_a_busy_or_sleeping_chip_is_no_violation),
		cmocka_unit_test(sectors_have_the_datasheets_borders),
		cmocka_unit_test(status_writes_follow_table_9_2),
		cmocka_unit_test(sequential_mode_ends_at_protection_and_at_the_top),
		cmocka_unit_test(otp_is_programmed_once),
		cmocka_unit_test(reset_needs_rste_and_spoils_the_erase),
		cmocka_unit_test(ultra_deep_ends_on_any_select_and_forgets),
		cmocka_unit_test(dual_lanes_and_the_active_status_interrupt),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
