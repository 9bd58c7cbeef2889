/* SPDX-License-Identifier: GPL-2.0-or-later */
/* OTP memory, unique IDs, named fields and power. */
#include "unittests/chipdrivers/nor/support.h"

static uint32_t field(struct sim *sim, const char *name)
{
	uint32_t value;
	assert_ok(sim->context, norkit_field_get(sim->flash, name, &value));
	return value;
}

static void otp_is_written_apart_from_the_array_and_locked(void **state)
{
	(void)state;
	static const struct {
		const char *chip, *lock;
	} cases[] = { { "W25Q128.V", "LB1" }, { "GD25Q128C", "LB1" }, { "MX25L12835F", "LDSO" } };
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		uint8_t data[4096], found[4096];
		uint64_t seed = i;
		open_chip(&sim, cases[i].chip, "");
		size_t length = norkit_otp_size(sim.flash) - 33;
		assert_in_range(length, 400, sizeof(data));
		random_fill(&seed, data, length);
		assert_ok(sim.context, norkit_otp_write(sim.flash, 33, data, length, NORKIT_PERMANENT));
		assert_int_equal(sim.memory[40], 0xff);
		check_write(&sim, 0, 0x4000);
		assert_ok(sim.context, norkit_otp_read(sim.flash, 33, found, length));
		assert_memory_equal(found, data, length);

		assert_fails(sim.context, norkit_field_set(sim.flash, cases[i].lock, 1, 0), NORKIT_ERR_PERMANENT,
			     "for good");
		assert_int_equal(field(&sim, cases[i].lock), 0);
		assert_ok(sim.context, norkit_field_set(sim.flash, cases[i].lock, 1, NORKIT_PERMANENT));
		assert_fails(sim.context, norkit_otp_write(sim.flash, 20, "x", 1, NORKIT_PERMANENT),
			     NORKIT_ERR_PROTECTED, "locked for good");
		sim_close(&sim);
	}
}

static void security_registers_are_where_the_datasheet_has_them(void **state)
{
	(void)state;
	struct sim sim;
	uint8_t found[2];
	open_chip(&sim, "W25Q128.V", "");
	assert_ok(sim.context, norkit_otp_write(sim.flash, 2 * 256 + 5, "ok", 2, NORKIT_PERMANENT));
	sim_transfer(&sim, (const uint8_t[]){ 0x48, 0x00, 0x30, 0x05, 0x00 }, 5, found, 2);
	assert_memory_equal(found, "ok", 2);
	sim_close(&sim);
}

static void expect_array_in_view(struct sim *sim)
{
	uint8_t byte;
	sim->memory[0x20] = 0x42;
	sim_transfer(sim, (const uint8_t[]){ 0x03, 0x00, 0x00, 0x20 }, 4, &byte, 1);
	assert_int_equal(byte, 0x42);
}

static void macronix_otp_mode_is_never_left_on(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=MX25L12835F");
	SIM_SEND(&sim, 0xb1);
	sim_probe(&sim, "MX25L12835F");
	check_write(&sim, 0, 100);

	struct tap *tap = tap_into(&sim);
	int err = NORKIT_ERR_IO;
	for (size_t failing = 1; err; failing++) {
		assert_int_equal(err, NORKIT_ERR_IO);
		tap->commands = 0;
		tap->failing_command = failing;
		err = norkit_otp_write(sim.flash, 0x40 + failing, "x", 1, NORKIT_PERMANENT);
		tap->failing_command = 0;
		expect_array_in_view(&sim);
	}
	sim_close(&sim);
}

static void unique_ids_are_what_4bh_gives(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		size_t length;
	} cases[] = { { "W25Q128.V", 8 }, { "GD25Q256E", 16 } };
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		uint8_t id[NORKIT_UNIQUE_ID_MAX], raw[NORKIT_UNIQUE_ID_MAX];
		size_t length;
		open_chip(&sim, cases[i].chip, "");
		assert_ok(sim.context, norkit_unique_id(sim.flash, id, &length));
		assert_int_equal(length, cases[i].length);
		sim_transfer(&sim, (const uint8_t[]){ 0x4b, 0, 0, 0, 0 }, 5, raw, length);
		assert_memory_equal(id, raw, length);
		assert_memory_not_equal(id, id + 1, length - 1);
		sim_close(&sim);
	}
}

static bool factory_locked;

static void show_factory_lock(const struct norkit_spi_op *op)
{
	if (op->opcode == 0x2b)
		op->in[0] = (op->in[0] & ~1) | factory_locked;
}

static void macronix_has_a_serial_number_only_under_the_factory_lock(void **state)
{
	(void)state;
	struct sim sim;
	uint8_t id[NORKIT_UNIQUE_ID_MAX], otp[16];
	size_t length;
	open_chip(&sim, "MX25L12835F", "");
	tap_into(&sim)->after = show_factory_lock;
	assert_fails(sim.context, norkit_unique_id(sim.flash, id, &length), NORKIT_ERR_UNSUPPORTED, "serial number");
	factory_locked = true;
	assert_ok(sim.context, norkit_unique_id(sim.flash, id, &length));
	assert_int_equal(length, sizeof(otp));
	assert_ok(sim.context, norkit_otp_read(sim.flash, 0, otp, sizeof(otp)));
	assert_memory_equal(id, otp, sizeof(otp));
	sim_close(&sim);
}

static void status_bits_have_their_names(void **state)
{
	(void)state;
	struct sim sim;
	open_chip(&sim, "W25Q128.V", "");
	CHANGE(&sim, 0x01, 0xa8, 0x40);
	static const char *const set[] = { "BP1", "TB", "SRP", "CMP" };
	static const char *const clear[] = { "BUSY", "WEL", "BP0", "BP2", "SEC", "SRL", "QE", "LB3", "SUS", "WPS" };
	for (size_t i = 0; i < NK_COUNT(set); i++)
		assert_int_equal(field(&sim, set[i]), 1);
	for (size_t i = 0; i < NK_COUNT(clear); i++)
		assert_int_equal(field(&sim, clear[i]), 0);
	assert_fails(sim.context, norkit_field_set(sim.flash, "SRL", 1, 0), NORKIT_ERR_UNSUPPORTED, "read-only");

	assert_ok(sim.context, norkit_field_set(sim.flash, "QE", 1, NORKIT_TEMPORARY));
	assert_int_equal(field(&sim, "SR2"), 0x42);
	norkit_simulator_power_cycle(sim.simulator);
	assert_int_equal(field(&sim, "SR2"), 0x40);
	assert_int_equal(field(&sim, "SR1"), 0xa8);
	sim_close(&sim);
}

static void a_sleeping_chip_is_woken_and_a_reset_ends_temporary_settings(void **state)
{
	(void)state;
	struct sim sim;
	open_chip(&sim, "W25Q128.V", "");
	assert_ok(sim.context, norkit_power(sim.flash, NORKIT_POWER_DOWN));
	assert_int_equal(sim_register(&sim, 0x9f), 0xff);
	check_write(&sim, 0, 10);

	assert_ok(sim.context, protect_only(&sim, 0, sim.size, NORKIT_TEMPORARY));
	assert_ok(sim.context, norkit_power(sim.flash, NORKIT_POWER_RESET));
	expect_protected(&sim, 0, 0);
	assert_fails(sim.context, norkit_power(sim.flash, NORKIT_POWER_ULTRA_DOWN), NORKIT_ERR_UNSUPPORTED,
		     "ultra-deep");
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(otp_is_written_apart_from_the_array_and_locked),
		cmocka_unit_test(security_registers_are_where_the_datasheet_has_them),
		cmocka_unit_test(macronix_otp_mode_is_never_left_on),
		cmocka_unit_test(unique_ids_are_what_4bh_gives),
		cmocka_unit_test(macronix_has_a_serial_number_only_under_the_factory_lock),
		cmocka_unit_test(status_bits_have_their_names),
		cmocka_unit_test(a_sleeping_chip_is_woken_and_a_reset_ends_temporary_settings),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
