/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The security register, power modes, reset and page size of the AT25 and AT45 parts. */
#include "unittests/chipdrivers/spi/atmel_checks.h"

static void the_security_register_takes_one_write_with_consent(void **state)
{
	(void)state;
	static const char *const chips[] = { "AT25XE041B", "AT25XE041B,max_in=7", "AT45DB321D", "AT45DB321D,max_in=7" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct sim sim;
		uint8_t wanted[64], found[64];
		sim_open(&sim, "emulate=%s", chips[i]);
		if (norkit_dataflash_buffers(sim.flash))
			OK(norkit_dataflash_buffer_write(sim.flash, 1, 0, "in the way", 10));
		assert_int_equal(norkit_otp_size(sim.flash), 64);

		uint64_t commands = counted(&sim, NORKIT_COUNT_COMMANDS);
		FAILS(norkit_otp_write(sim.flash, 20, "serial", 6, NORKIT_FORCE), NORKIT_ERR_PERMANENT, "for good");
		assert_int_equal(counted(&sim, NORKIT_COUNT_COMMANDS), commands);
		OK(norkit_otp_write(sim.flash, 20, "serial", 6, NORKIT_PERMANENT));
		FAILS(norkit_otp_write(sim.flash, 40, "more", 4, NORKIT_PERMANENT), NORKIT_ERR_PROTECTED,
		      "only one write");
		assert_int_equal(sent(&sim, 0x9b), 1);

		norkit_simulator_power_cycle(sim.simulator);
		memset(wanted, 0xff, sizeof(wanted));
		memcpy(wanted + 20, (const uint8_t[]){ 's', 'e', 'r', 'i', 'a', 'l' }, 6);
		OK(norkit_otp_read(sim.flash, 0, found, sizeof(found)));
		assert_memory_equal(found, wanted, sizeof(wanted));
		sim_close(&sim);
	}
}

static void the_unique_id_is_the_second_half(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		size_t command_length;
	} cases[] = { { "AT25XE041B", 6 }, { "AT45DB321D", 4 } };
	struct sim sim;
	uint8_t id[NORKIT_UNIQUE_ID_MAX], whole[128];
	size_t length;
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		sim_open(&sim, "emulate=%s", cases[i].chip);
		sim_transfer(&sim, (const uint8_t[6]){ 0x77 }, cases[i].command_length, whole, sizeof(whole));
		OK(norkit_unique_id(sim.flash, id, &length));
		assert_int_equal(length, 64);
		assert_memory_equal(id, whole + 64, 64);
		assert_memory_not_equal(id, whole, 64);
		sim_close(&sim);
	}
	sim_open(&sim, "emulate=AT25DF041A");
	FAILS(norkit_unique_id(sim.flash, id, &length), NORKIT_ERR_UNSUPPORTED, "no unique ID");
	assert_int_equal(norkit_otp_size(sim.flash), 0);
	sim_close(&sim);
}

static void short_transfers_do_not_spoil_the_security_register(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D,max_out=32");
	FAILS(norkit_otp_write(sim.flash, 0, "x", 1, NORKIT_PERMANENT), NORKIT_ERR_UNSUPPORTED, "64 data bytes");
	assert_int_equal(sent(&sim, 0x9b), 0);
	sim_close(&sim);
}

static void a_sleeping_chip_is_woken(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		enum norkit_power_action action;
		uint8_t opcode; /* 0 if the chip lacks the command. */
	} cases[] = {
		{ "AT25DF041A", NORKIT_POWER_DOWN, 0xb9 },	 { "AT25XE041B", NORKIT_POWER_DOWN, 0xb9 },
		{ "AT25XE041B", NORKIT_POWER_ULTRA_DOWN, 0x79 }, { "AT45DB321D", NORKIT_POWER_DOWN, 0xb9 },
		{ "AT25DF041A", NORKIT_POWER_ULTRA_DOWN, 0 },	 { "AT25DF041A", NORKIT_POWER_RESET, 0 },
		{ "AT45DB321D", NORKIT_POWER_ULTRA_DOWN, 0 },	 { "AT45DB321D", NORKIT_POWER_RESET, 0 },
		{ "AT45DB041B", NORKIT_POWER_DOWN, 0 },		 { "AT45DB161E", NORKIT_POWER_ULTRA_DOWN, 0x79 },
		{ "AT45DB161E", NORKIT_POWER_RESET, 0xf0 },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		sim_open(&sim, "emulate=%s", cases[i].chip);
		for (int round = 0; cases[i].opcode && round < 3; round++) {
			OK(norkit_power(sim.flash, cases[i].action));
			assert_int_equal(sent(&sim, cases[i].opcode), round + 1);
			if (round == 0) {
				OK(norkit_power(sim.flash, NORKIT_POWER_UP));
				assert_int_equal(sim_register(&sim, 0x9f), 0x1f);
			} else if (round == 1) {
				sim_probe(&sim, NULL);
			}
			OK(write_random(&sim, 100, 100, round));
		}
		if (!cases[i].opcode)
			FAILS(norkit_power(sim.flash, cases[i].action), NORKIT_ERR_UNSUPPORTED, "has no");
		sim_close(&sim);
	}
}

static void start_erasing(struct sim *sim)
{
	assert_ok(sim->context, norkit_protection_set_ranges(sim->flash, NULL, 0, 0));
	SIM_SEND(sim, 0x06);
	SIM_SEND(sim, 0xd8, 0x00, 0x00, 0x00);
}

static void a_reset_leaves_rste_as_it_was(void **state)
{
	(void)state;
	for (uint32_t enabled = 0; enabled < 2; enabled++) {
		struct sim sim;
		sim_open(&sim, "emulate=AT25XE041B");
		OK(norkit_field_set(sim.flash, "rste", enabled, 0));
		start_erasing(&sim);
		uint64_t start = norkit_simulator_now(sim.simulator);
		OK(norkit_power(sim.flash, NORKIT_POWER_RESET));
		bool cut_short = norkit_simulator_now(sim.simulator) - start < 1000000;
		assert_int_equal(cut_short, enabled);
		assert_int_equal(sent(&sim, 0xf0), 1);
		assert_int_equal(field(&sim, "RSTE"), enabled);
		FAILS(norkit_field_set(sim.flash, "RSTE", 2, 0), NORKIT_ERR_ARGUMENT, "0 or 1");
		sim_close(&sim);
	}
}

static void power_down_waits_for_a_busy_chip(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT25XE041B");
	OK(norkit_field_set(sim.flash, "RSTE", 1, 0));
	start_erasing(&sim);
	OK(norkit_power(sim.flash, NORKIT_POWER_ULTRA_DOWN));
	assert_int_equal(field(&sim, "RSTE"), 0);
	assert_int_equal(field(&sim, "SWP"), 3);
	sim_close(&sim);
}

static void the_page_size_changes_once_with_consent(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D");
	assert_int_equal(field(&sim, "page-size"), 528);
	uint64_t commands = counted(&sim, NORKIT_COUNT_COMMANDS);
	FAILS(norkit_field_set(sim.flash, "page-size", 512, NORKIT_FORCE), NORKIT_ERR_PERMANENT, "for good");
	assert_int_equal(counted(&sim, NORKIT_COUNT_COMMANDS), commands);
	FAILS(norkit_field_set(sim.flash, "page-size", 1, NORKIT_PERMANENT), NORKIT_ERR_ARGUMENT, "528 or 512");
	OK(norkit_field_set(sim.flash, "page-size", 528, NORKIT_PERMANENT));
	assert_int_equal(sent(&sim, 0x3d), 0);

	OK(norkit_field_set(sim.flash, "page-size", 512, NORKIT_PERMANENT));
	norkit_simulator_power_cycle(sim.simulator);
	FAILS(norkit_flash_erase(sim.flash, 0, 528, NULL), NORKIT_ERR_REFUSED, "probe again");
	sim_probe(&sim, NULL);
	assert_int_equal(field(&sim, "page-size"), 512);
	assert_int_equal(norkit_flash_size(sim.flash), 4194304);
	FAILS(norkit_field_set(sim.flash, "page-size", 528, NORKIT_PERMANENT), NORKIT_ERR_UNSUPPORTED, "for good");
	OK(write_random(&sim, 4194000, 304, 1));
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_security_register_takes_one_write_with_consent),
		cmocka_unit_test(the_unique_id_is_the_second_half),
		cmocka_unit_test(short_transfers_do_not_spoil_the_security_register),
		cmocka_unit_test(a_sleeping_chip_is_woken),
		cmocka_unit_test(a_reset_leaves_rste_as_it_was),
		cmocka_unit_test(power_down_waits_for_a_busy_chip),
		cmocka_unit_test(the_page_size_changes_once_with_consent),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
