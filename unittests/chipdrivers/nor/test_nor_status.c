/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Block-protect bits around a write, and what status writes must leave alone. */
#include "unittests/chipdrivers/nor/support.h"

#define W25Q32_SIZE (4 * NK_MIB)
#define QE 0x02

static struct sim sim;

static uint8_t status_at_erase[2];

static bool note_status_at_erase(const struct norkit_spi_op *op)
{
	for (int i = 0; op->opcode == 0x20 && i < 2; i++) {
		const uint8_t opcode = i ? 0x35 : 0x05;
		norkit_simulator_select(sim.simulator);
		norkit_simulator_exchange(sim.simulator, &opcode, NULL, 1);
		norkit_simulator_exchange(sim.simulator, NULL, &status_at_erase[i], 1);
		norkit_simulator_deselect(sim.simulator);
	}
	return true;
}

static void a_write_lifts_no_more_than_it_must(void **state)
{
	(void)state;
	open_chip(&sim, "W25Q32FV", "");
	CHANGE(&sim, 0x01, 0x1c, QE);
	tap_into(&sim)->before = note_status_at_erase;
	check_write(&sim, 100, 50);
	/* All but the first 4 KiB. */
	assert_int_equal(status_at_erase[0] & 0xfc, 0x64);
	assert_int_equal(status_at_erase[1], 0x40 | QE);
	assert_int_equal(sim_register(&sim, 0x05), 0x1c);
	assert_int_equal(sim_register(&sim, 0x35), QE);
	sim_close(&sim);
}

static void nothing_is_written_without_need(void **state)
{
	(void)state;
	open_chip(&sim, "W25Q32FV", "");
	CHANGE(&sim, 0x01, 0x04, 0x00);
	uint8_t byte;
	assert_ok(sim.context, norkit_flash_read(sim.flash, W25Q32_SIZE - 1, &byte, 1, NULL));
	check_write(&sim, 5000, 50);
	assert_ok(sim.context, protect_only(&sim, W25Q32_SIZE - 0x10000, 0x10000, NORKIT_TEMPORARY));
	assert_int_equal(sent(&sim, 0x01) + sent(&sim, 0x31) + sent(&sim, 0x11), 1);
	sim_close(&sim);
}

static bool cut_power_at_erase(const struct norkit_spi_op *op)
{
	if (op->opcode == 0x20)
		norkit_simulator_power_cycle(sim.simulator);
	return true;
}

static void a_lift_does_not_outlive_a_power_cut(void **state)
{
	(void)state;
	open_chip(&sim, "W25Q128.V", "");
	CHANGE(&sim, 0x01, 0x24, 0x00);
	struct tap *tap = tap_into(&sim);
	tap->before = cut_power_at_erase;
	assert_int_not_equal(try_write(&sim, 100, 50), NORKIT_OK);
	norkit_simulator_power_cycle(sim.simulator);
	expect_protected(&sim, 0, 0x40000);
	assert_true(sent(&sim, 0x50) > 0);
	sim_close_unchecked(&sim);
}

static bool swallow_volatile_writes(const struct norkit_spi_op *op)
{
	static bool swallowing;
	bool passes = !swallowing && op->opcode != 0x50;
	swallowing = op->opcode == 0x50;
	return passes;
}

static void a_part_without_50h_is_lifted_and_restored_lastingly(void **state)
{
	(void)state;
	open_chip(&sim, "W25Q128.V", "");
	CHANGE(&sim, 0x01, 0x24, 0x00);
	tap_into(&sim)->before = swallow_volatile_writes;
	check_write(&sim, 100, 50);
	norkit_simulator_power_cycle(sim.simulator);
	expect_protected(&sim, 0, 0x40000);
	sim_close(&sim);
}

static void temporary_settings_end_and_lasting_ones_last(void **state)
{
	(void)state;
	open_chip(&sim, "W25Q128.V", "");
	assert_ok(sim.context, protect_only(&sim, 0x1000, 0xfff000, NORKIT_TEMPORARY));
	expect_protected(&sim, 0x1000, 0xfff000);
	norkit_simulator_power_cycle(sim.simulator);
	expect_protected(&sim, 0, 0);

	assert_ok(sim.context, protect_only(&sim, 0x1000, 0xfff000, NORKIT_TEMPORARY));
	assert_ok(sim.context, protect_only(&sim, 0x1000, 0xfff000, 0));
	norkit_simulator_power_cycle(sim.simulator);
	expect_protected(&sim, 0x1000, 0xfff000);
	sim_close(&sim);
}

static void a_chip_without_volatile_bits_refuses_temporary_settings(void **state)
{
	(void)state;
	open_chip(&sim, "W25X40", "");
	assert_fails(sim.context, protect_only(&sim, 0, 0x10000, NORKIT_TEMPORARY), NORKIT_ERR_UNSUPPORTED, "volatile");
	assert_ok(sim.context, protect_only(&sim, 0, 0, 0));
	assert_int_equal(sent(&sim, 0x01), 0);
	sim_close(&sim);
}

static void qe_never_changes_as_a_side_effect(void **state)
{
	(void)state;
	static const char *const chips[] = { "GD25Q40(B)", "W25Q64BV", "W25Q32FV", "GD25Q64(B)", "MX25L25635F" };
	for (size_t i = 0; i < 2 * NK_COUNT(chips); i++) {
		uint32_t qe = i % 2, found;
		open_chip(&sim, chips[i / 2], "");
		assert_ok(sim.context, norkit_field_set(sim.flash, "qe", qe, 0));
		uint32_t status;
		assert_ok(sim.context, norkit_field_get(sim.flash, "SR1", &status));
		if (protect_only(&sim, 0, sim.size, 0) == NORKIT_ERR_UNSUPPORTED)
			CHANGE(&sim, 0x01, status | 0x1c, qe << 1);
		check_write(&sim, sim.size / 2, 50);
		expect_protected(&sim, 0, sim.size);
		assert_ok(sim.context, protect_only(&sim, 0, 0, 0));
		norkit_simulator_power_cycle(sim.simulator);
		assert_ok(sim.context, norkit_field_get(sim.flash, "QE", &found));
		assert_int_equal(found, qe);
		sim_close(&sim);
	}
}

static void the_wp_pin_stops_a_write_before_its_first_erase(void **state)
{
	(void)state;
	open_chip(&sim, "W25Q32FV", "");
	assert_ok(sim.context, protect_only(&sim, 0x200000, 0x200000, 0));
	assert_ok(sim.context, norkit_protection_set_mode(sim.flash, NORKIT_WP_HARDWARE, 0));
	norkit_simulator_set_wp(sim.simulator, true);
	assert_fails(sim.context, try_write(&sim, 0x1ff000, 0x2000), NORKIT_ERR_PROTECTED, "WP pin");
	assert_int_equal(norkit_simulator_count(sim.simulator, NORKIT_COUNT_ERASES), 0);
	assert_int_equal(sim_register(&sim, 0x05), 0x98);
	assert_fails(sim.context, protect_only(&sim, 0, 0, 0), NORKIT_ERR_PROTECTED, "WP pin");

	norkit_simulator_set_wp(sim.simulator, false);
	check_write(&sim, 0x1ff000, 0x2000);
	assert_int_equal(sim_register(&sim, 0x05), 0x98);
	sim_close_unchecked(&sim);
}

/* SRP and SRL are in registers that this chip writes one by one, and both set would lock them for good. */
static void a_lock_until_power_off_ends_with_it(void **state)
{
	(void)state;
	open_chip(&sim, "B.25Q64AS", "");
	assert_ok(sim.context, protect_only(&sim, 0, 0x20000, 0));
	assert_ok(sim.context, norkit_protection_set_mode(sim.flash, NORKIT_WP_HARDWARE, 0));
	assert_ok(sim.context, norkit_protection_set_mode(sim.flash, NORKIT_WP_POWER_CYCLE, 0));
	assert_fails(sim.context, try_write(&sim, 0, 10), NORKIT_ERR_PROTECTED, "BP0 TB SRL");
	norkit_simulator_power_cycle(sim.simulator);
	check_write(&sim, 0, 10);

	assert_fails(sim.context, norkit_protection_set_mode(sim.flash, NORKIT_WP_PERMANENT, 0), NORKIT_ERR_PERMANENT,
		     NULL);
	assert_ok(sim.context, norkit_protection_set_mode(sim.flash, NORKIT_WP_PERMANENT, NORKIT_PERMANENT));
	norkit_simulator_power_cycle(sim.simulator);
	assert_fails(sim.context, try_write(&sim, 0, 10), NORKIT_ERR_PROTECTED, "for good");
	sim_close(&sim);
}

static void a_one_time_bit_needs_consent(void **state)
{
	(void)state;
	open_chip(&sim, "MX25L25635F", "");
	assert_fails(sim.context, protect_only(&sim, 0, 0x10000, 0), NORKIT_ERR_PERMANENT, "one-time");
	assert_int_equal(sent(&sim, 0x01), 0);

	assert_ok(sim.context, protect_only(&sim, 0, sim.size, 0));
	check_write(&sim, sim.size - 100, 50);
	assert_int_equal(sim_register(&sim, 0x15) & 0x08, 0);

	assert_ok(sim.context, protect_only(&sim, 0, 0x10000, NORKIT_PERMANENT));
	assert_int_equal(sim_register(&sim, 0x15) & 0x08, 0x08);
	assert_fails(sim.context, protect_only(&sim, BANK, BANK, NORKIT_PERMANENT), NORKIT_ERR_RANGE, NULL);
	assert_int_equal(sent(&sim, 0x35), 0);
	sim_close(&sim);
}

static void bits_of_unknown_range_are_named_lifted_and_restored(void **state)
{
	(void)state;
	open_chip(&sim, "SST25VF040B", ",spi_status=0x0c");
	struct norkit_protection *protection;
	assert_ok(sim.context, norkit_protection_read(sim.flash, &protection));
	assert_non_null(strstr(protection->runs[0].reason, "BP0 BP1 (possibly"));
	assert_true(norkit_protection_is_volatile(protection));
	norkit_protection_free(protection);
	expect_protected(&sim, 0, sim.size);

	check_write(&sim, sim.size - 100, 51);
	assert_int_equal(sim_register(&sim, 0x05), 0x0c);
	assert_fails(sim.context, protect_only(&sim, 0, 0x10000, 0), NORKIT_ERR_UNSUPPORTED, "only be removed");
	sim_close(&sim);
}

static void flip_a_bit_of_sr2_once(const struct norkit_spi_op *op)
{
	static bool done;
	if (op->opcode == 0x35 && !done)
		op->in[0] ^= 0x08;
	done |= op->opcode == 0x35;
}

static void a_misread_bit_is_not_written_back(void **state)
{
	(void)state;
	open_chip(&sim, "W25Q32FV", "");
	tap_into(&sim)->after = flip_a_bit_of_sr2_once;
	assert_ok(sim.context, norkit_field_set(sim.flash, "QE", 1, 0));
	assert_int_equal(sim_register(&sim, 0x35), 0x02);
	sim_close(&sim);
}

static void sr2_that_cannot_be_read_is_not_put_at_risk(void **state)
{
	(void)state;
	open_chip(&sim, "W25Q32FV", ",spi_status=0x021c,spi_blacklist=35");
	check_write(&sim, sim.size / 2, 50);
	sim_close(&sim);
	open_chip(&sim, "W25Q64BV", ",spi_status=0x021c,spi_blacklist=35");
	assert_fails(sim.context, try_write(&sim, 0, 50), NORKIT_ERR_PROTECTED, "35h");
	assert_int_equal(sent(&sim, 0x01), 0);
	sim_close(&sim);
}

static void guard_boot_area(struct sim *chip)
{
	CHANGE(chip, 0x01, 0x24, QE);
}

static void expect_boot_area_guarded(struct sim *chip)
{
	assert_int_equal(sim_register(chip, 0x05), 0x24);
	assert_int_equal(sim_register(chip, 0x35), QE);
}

static void protection_returns_after_failure_and_cancel(void **state)
{
	(void)state;
	open_chip(&sim, "W25Q32FV", "");
	disturb_write(&sim, 0xff0, 0x20, guard_boot_area, expect_boot_area_guarded);
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_write_lifts_no_more_than_it_must),
		cmocka_unit_test(nothing_is_written_without_need),
		cmocka_unit_test(a_lift_does_not_outlive_a_power_cut),
		cmocka_unit_test(a_part_without_50h_is_lifted_and_restored_lastingly),
		cmocka_unit_test(temporary_settings_end_and_lasting_ones_last),
		cmocka_unit_test(a_chip_without_volatile_bits_refuses_temporary_settings),
		cmocka_unit_test(qe_never_changes_as_a_side_effect),
		cmocka_unit_test(the_wp_pin_stops_a_write_before_its_first_erase),
		cmocka_unit_test(a_lock_until_power_off_ends_with_it),
		cmocka_unit_test(a_one_time_bit_needs_consent),
		cmocka_unit_test(bits_of_unknown_range_are_named_lifted_and_restored),
		cmocka_unit_test(a_misread_bit_is_not_written_back),
		cmocka_unit_test(sr2_that_cannot_be_read_is_not_put_at_risk),
		cmocka_unit_test(protection_returns_after_failure_and_cancel),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
