/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Faults that pass: garbled commands, dropouts, resets and misreads; and what a cut leaves. */
#include "programmers/dummy/weak.h"
#include "unittests/programmers/dummy/script.h"

#define CHIP "emulate=AT25DF041A,spi_status=0"

static void inject(struct sim *sim, const char *faults)
{
	assert_ok(sim->context, norkit_simulator_set_faults(sim->simulator, faults));
}

static size_t zero_bits(const uint8_t *bytes, size_t length)
{
	size_t count = 0;
	for (size_t i = 0; i < length; i++)
		count += 8 - __builtin_popcount(bytes[i]);
	return count;
}

static void a_garble_flips_the_chosen_bit_once(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, CHIP ",garble=2,garble_in=data,garble_bit=9");
	script(&sim, "06; 02 000000 11. 06; 20 001000. 06; 02 000001 00 00. 06; 02 000003 00 00.");
	script(&sim, "03 000000 > 11 00 02 00 00");
	inject(&sim, "garble=1,garble_in=address,garble_bit=12");
	script(&sim, "03 000000 > 11; 06; 20 001000. 03 000000 > ff");
	inject(&sim, "garble=1,garble_bit=16");
	script(&sim, "06; 02 000000 22. 03 000100 > 22");
	inject(&sim, "garble=2,garble_opcode=9f,garble_in=opcode,garble_bit=0");
	script(&sim, "9f > 1f; 05 > 10; 9f > ff; 9f > 1f");
	inject(&sim, "garble=2,counting=commands,garble_bit=1");
	script(&sim, "05 > 10; 06; 05 > 10");
	sim_close(&sim);
}

static void the_seed_garbles_every_part(void **state)
{
	(void)state;
	int lost = 0;
	int moved = 0;
	int changed = 0;
	for (int seed = 0; seed < 24; seed++) {
		struct sim sim;
		sim_connect(&sim, CHIP ",garble=1,seed=%d", seed);
		script(&sim, "06; 02 000000 00 00.");
		size_t zeros = zero_bits(sim.memory, sim.size);
		lost += !zeros;
		moved += zeros == 16 && sim.memory[0];
		changed += zeros == 15;
		sim_close_unchecked(&sim);
	}
	assert_true(lost && moved && changed);
}

static void dataflash_data_is_garbled_on_its_way_to_the_buffer(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT45DB321D,garble=1,garble_in=data,garble_bit=0");
	script(&sim, "84 000000 10; 83 000000. 03 000000 > 11");
	inject(&sim, "garble=1,garble_in=address,garble_bit=10");
	script(&sim, "84 000000 20; 83 000000. 03 000000 > 11; 03 000400 > 20");
	sim_close(&sim);
}

static void sent_bits_flip_at_the_rate(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, CHIP);
	uint8_t page[256];
	memset(page, 0xff, sizeof(page));
	for (uint8_t i = 0; i < 64; i++) {
		script(&sim, "06");
		norkit_simulator_select(sim.simulator);
		norkit_simulator_exchange(sim.simulator, (const uint8_t[]){ 0x02, 0, i, 0 }, NULL, 4);
		inject(&sim, "garble_every=16");
		norkit_simulator_exchange(sim.simulator, page, NULL, sizeof(page));
		inject(&sim, "");
		norkit_simulator_deselect(sim.simulator);
		script(&sim, ".");
	}
	assert_in_range(zero_bits(sim.memory, sim.size), 900, 1150);
	sim_close(&sim);
}

static void a_dropout_swallows_some_commands(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, CHIP ",dropout=2");
	script(&sim, "06; 02 000000 11. 06; 02 000001 22. 05 > ff; 04; 05 > 12; 03 000000 > 11 ff");
	inject(&sim, "dropout=2,dropout_opcode=9f,dropout_length=1,lines=00");
	script(&sim, "9f > 1f; 05 > 12; 9f > 00; 9f > 1f");
	inject(&sim, "dropout=0,dropout_length=2");
	script(&sim, "9f > ff; 9f > ff; 9f > 1f");
	inject(&sim, "dropout=2,counting=commands,dropout_length=1");
	script(&sim, "9f > 1f; 9f > ff; 9f > 1f");
	sim_close(&sim);
}

static void a_reset_spoils_the_work_and_the_volatile_registers(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, CHIP ",reset=1");
	script(&sim, "06; 02 000000 00*256; 05 > 1c");
	assert_in_range(count_bytes(sim.memory, 256, 0), 0, 20);
	sim_close(&sim);

	sim_connect(&sim, "emulate=W25Q256FV,bank=1,reset=2,counting=commands");
	script(&sim, "c8 > 01; c8 > 00");
	sim_close(&sim);
}

static void a_misread_happens_once(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, CHIP ",misread=2,misread_opcode=9f,misread_bit=8");
	script(&sim, "9f > 1f 44; 05 > 10; 9f > 1f 45; 9f > 1f 44");
	inject(&sim, "misread=1");
	script(&sim, "04");
	assert_int_equal(__builtin_popcount(sim_register(&sim, 0x05) ^ 0x10), 1);
	script(&sim, "05 > 10");
	sim_close(&sim);
}

static void a_weak_block_is_remembered_until_it_is_erased(void **state)
{
	(void)state;
	char folder[SCRATCH_PATH_MAX];
	scratch_create(folder);
	struct sim sim;
	sim_connect(&sim, CHIP ",state=%s/chip.ini,weak_erase=yes,power_cut=1", folder);
	memset(sim.memory, 0, sim.size);
	script(&sim, "06; d8 010000");
	assert_only_erased(&sim, 0x10000, 0x10000);
	sim_close(&sim);

	sim_connect(&sim, CHIP ",state=%s/chip.ini", folder);
	assert_false(nk_sim_is_weak(sim.simulator, 0, 0x10000));
	script(&sim, "06; 20 011000. 06; 02 011000 00.");
	assert_null(norkit_simulator_violation(sim.simulator, 0));
	script_violates(&sim, "06; 02 010fff 00.", "0x10fff, which is weakly erased");
	script_violates(&sim, "06; 02 012000 00.", "weakly erased");
	script(&sim, "06; d8 010000.");
	assert_false(nk_sim_is_weak(sim.simulator, 0, sim.size));
	sim_close_unchecked(&sim);
	scratch_remove(folder);
}

static void gradual_cuts_stop_part_of_the_way(void **state)
{
	(void)state;
	int zeroing = 0;
	int raising = 0;
	for (int seed = 0; seed < 16; seed++) {
		struct sim sim;
		sim_connect(&sim, CHIP ",cut_style=gradual,reset=1,seed=%d", seed);
		script(&sim, "06; 02 020000 00*256; 06; 01 00");
		const uint8_t *page = sim.memory + 0x20000;
		size_t done = count_bytes(page, 256, 0);
		assert_int_equal(count_bytes(page, done, 0), done);
		assert_in_range(count_bytes(page, 256, 0xff) + done, 255, 256);

		memset(sim.memory, 0x5a, 0x10000);
		inject(&sim, "cut_style=gradual,reset=3,counting=commands");
		script(&sim, "06; d8 000000; 05 > 1c");
		size_t zeros = count_bytes(sim.memory, 0x10000, 0);
		size_t old = count_bytes(sim.memory + zeros, 0x10000 - zeros, 0x5a);
		zeroing += zeros && old && zeros + old == 0x10000;
		raising += count_bytes(sim.memory, 0x10000, 0xff) > 0x8000;
		sim_close(&sim);
	}
	assert_true(zeroing && raising);
}

static void wrong_values_are_refused(void **state)
{
	(void)state;
	assert_refused(CHIP ",garble=0", NORKIT_ERR_ARGUMENT, "1 or more");
	assert_refused(CHIP ",garble_in=dummy", NORKIT_ERR_ARGUMENT, "opcode, address or data");
	assert_refused(CHIP ",misread_opcode=123", NORKIT_ERR_ARGUMENT, "two hex digits");
	assert_refused(CHIP ",dropout_length=0", NORKIT_ERR_ARGUMENT, "1 or more");
	assert_refused(CHIP ",cut_style=clean", NORKIT_ERR_ARGUMENT, "gradual");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_garble_flips_the_chosen_bit_once),
		cmocka_unit_test(the_seed_garbles_every_part),
		cmocka_unit_test(dataflash_data_is_garbled_on_its_way_to_the_buffer),
		cmocka_unit_test(sent_bits_flip_at_the_rate),
		cmocka_unit_test(a_dropout_swallows_some_commands),
		cmocka_unit_test(a_reset_spoils_the_work_and_the_volatile_registers),
		cmocka_unit_test(a_misread_happens_once),
		cmocka_unit_test(a_weak_block_is_remembered_until_it_is_erased),
		cmocka_unit_test(gradual_cuts_stop_part_of_the_way),
		cmocka_unit_test(wrong_values_are_refused),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
