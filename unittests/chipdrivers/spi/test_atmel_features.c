/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The security register, power modes, reset and page size of the AT25 and AT45 parts. */
#include "unittests/chipdrivers/spi/atmel_checks.h"

static void the_security_register_takes_one_write_with_consent(void **state)
{
	(void)state;
	static const char *const chips[] = { "AT25XE041B", "AT25XE041B,max_in=7", "AT45DB321D", "AT45DB321D,max_in=7" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct rig rig;
		uint8_t wanted[64], found[64];
		rig_open(&rig, "emulate=%s", chips[i]);
		if (norkit_dataflash_buffers(rig.flash))
			OK(norkit_dataflash_buffer_write(rig.flash, 1, 0, "in the way", 10));
		assert_int_equal(norkit_otp_size(rig.flash), 64);

		uint64_t commands = counted(&rig, NORKIT_COUNT_COMMANDS);
		FAILS(norkit_otp_write(rig.flash, 20, "serial", 6, NORKIT_FORCE), NORKIT_ERR_PERMANENT, "for good");
		assert_int_equal(counted(&rig, NORKIT_COUNT_COMMANDS), commands);
		OK(norkit_otp_write(rig.flash, 20, "serial", 6, NORKIT_PERMANENT));
		FAILS(norkit_otp_write(rig.flash, 40, "more", 4, NORKIT_PERMANENT), NORKIT_ERR_PROTECTED,
		      "only one write");
		assert_int_equal(sent(&rig, 0x9b), 1);

		norkit_simulator_power_cycle(rig.simulator);
		memset(wanted, 0xff, sizeof(wanted));
		memcpy(wanted + 20, (const uint8_t[]){ 's', 'e', 'r', 'i', 'a', 'l' }, 6);
		OK(norkit_otp_read(rig.flash, 0, found, sizeof(found)));
		assert_memory_equal(found, wanted, sizeof(wanted));
		rig_close(&rig);
	}
}

static void the_unique_id_is_the_second_half(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		size_t command_length;
	} cases[] = { { "AT25XE041B", 6 }, { "AT45DB321D", 4 } };
	struct rig rig;
	uint8_t id[NORKIT_UNIQUE_ID_MAX], whole[128];
	size_t length;
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		rig_open(&rig, "emulate=%s", cases[i].chip);
		rig_transfer(&rig, (const uint8_t[6]){ 0x77 }, cases[i].command_length, whole, sizeof(whole));
		OK(norkit_unique_id(rig.flash, id, &length));
		assert_int_equal(length, 64);
		assert_memory_equal(id, whole + 64, 64);
		assert_memory_not_equal(id, whole, 64);
		rig_close(&rig);
	}
	rig_open(&rig, "emulate=AT25DF041A");
	FAILS(norkit_unique_id(rig.flash, id, &length), NORKIT_ERR_UNSUPPORTED, "no unique ID");
	assert_int_equal(norkit_otp_size(rig.flash), 0);
	rig_close(&rig);
}

static void short_transfers_do_not_spoil_the_security_register(void **state)
{
	(void)state;
	struct rig rig;
	rig_open(&rig, "emulate=AT45DB321D,max_out=32");
	FAILS(norkit_otp_write(rig.flash, 0, "x", 1, NORKIT_PERMANENT), NORKIT_ERR_UNSUPPORTED, "64 data bytes");
	assert_int_equal(sent(&rig, 0x9b), 0);
	rig_close(&rig);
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
		struct rig rig;
		rig_open(&rig, "emulate=%s", cases[i].chip);
		for (int round = 0; cases[i].opcode && round < 3; round++) {
			OK(norkit_power(rig.flash, cases[i].action));
			assert_int_equal(sent(&rig, cases[i].opcode), round + 1);
			if (round == 0) {
				OK(norkit_power(rig.flash, NORKIT_POWER_UP));
				assert_int_equal(rig_register(&rig, 0x9f), 0x1f);
			} else if (round == 1) {
				rig_probe(&rig, NULL);
			}
			OK(write_random(&rig, 100, 100, round));
		}
		if (!cases[i].opcode)
			FAILS(norkit_power(rig.flash, cases[i].action), NORKIT_ERR_UNSUPPORTED, "has no");
		rig_close(&rig);
	}
}

static void start_erasing(struct rig *rig)
{
	assert_ok(rig->context, norkit_protection_set_ranges(rig->flash, NULL, 0, 0));
	RIG_SEND(rig, 0x06);
	RIG_SEND(rig, 0xd8, 0x00, 0x00, 0x00);
}

static void a_reset_leaves_rste_as_it_was(void **state)
{
	(void)state;
	for (uint32_t enabled = 0; enabled < 2; enabled++) {
		struct rig rig;
		rig_open(&rig, "emulate=AT25XE041B");
		OK(norkit_field_set(rig.flash, "rste", enabled, 0));
		start_erasing(&rig);
		uint64_t start = norkit_simulator_now(rig.simulator);
		OK(norkit_power(rig.flash, NORKIT_POWER_RESET));
		bool cut_short = norkit_simulator_now(rig.simulator) - start < 1000000;
		assert_int_equal(cut_short, enabled);
		assert_int_equal(sent(&rig, 0xf0), 1);
		assert_int_equal(field(&rig, "RSTE"), enabled);
		FAILS(norkit_field_set(rig.flash, "RSTE", 2, 0), NORKIT_ERR_ARGUMENT, "0 or 1");
		rig_close(&rig);
	}
}

static void power_down_waits_for_a_busy_chip(void **state)
{
	(void)state;
	struct rig rig;
	rig_open(&rig, "emulate=AT25XE041B");
	OK(norkit_field_set(rig.flash, "RSTE", 1, 0));
	start_erasing(&rig);
	OK(norkit_power(rig.flash, NORKIT_POWER_ULTRA_DOWN));
	assert_int_equal(field(&rig, "RSTE"), 0);
	assert_int_equal(field(&rig, "SWP"), 3);
	rig_close(&rig);
}

static void the_page_size_changes_once_with_consent(void **state)
{
	(void)state;
	struct rig rig;
	rig_open(&rig, "emulate=AT45DB321D");
	assert_int_equal(field(&rig, "page-size"), 528);
	uint64_t commands = counted(&rig, NORKIT_COUNT_COMMANDS);
	FAILS(norkit_field_set(rig.flash, "page-size", 512, NORKIT_FORCE), NORKIT_ERR_PERMANENT, "for good");
	assert_int_equal(counted(&rig, NORKIT_COUNT_COMMANDS), commands);
	FAILS(norkit_field_set(rig.flash, "page-size", 1, NORKIT_PERMANENT), NORKIT_ERR_ARGUMENT, "528 or 512");
	OK(norkit_field_set(rig.flash, "page-size", 528, NORKIT_PERMANENT));
	assert_int_equal(sent(&rig, 0x3d), 0);

	OK(norkit_field_set(rig.flash, "page-size", 512, NORKIT_PERMANENT));
	norkit_simulator_power_cycle(rig.simulator);
	FAILS(norkit_flash_erase(rig.flash, 0, 528, NULL), NORKIT_ERR_REFUSED, "probe again");
	rig_probe(&rig, NULL);
	assert_int_equal(field(&rig, "page-size"), 512);
	assert_int_equal(norkit_flash_size(rig.flash), 4194304);
	FAILS(norkit_field_set(rig.flash, "page-size", 528, NORKIT_PERMANENT), NORKIT_ERR_UNSUPPORTED, "for good");
	OK(write_random(&rig, 4194000, 304, 1));
	rig_close(&rig);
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
