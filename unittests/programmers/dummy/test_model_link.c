/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The simulated programmer: its clock, its limits and flashrom's parameters. */
#include "unittests/programmers/dummy/script.h"

static uint64_t time_of_batch(const char *parameters, uint64_t round_trips)
{
	struct sim sim;
	sim_connect(&sim, "emulate=AT25DF041A,round_trip_us=1000,%s", parameters);
	uint8_t data[996];
	const struct norkit_spi_op read = { .opcode = 0x03, .address_bytes = 3, .in = data, .in_length = sizeof(data) };
	const struct norkit_spi_op ops[] = { read, nk_delay(500), read, read };
	assert_ok(sim.context, nk_bus_run(sim.programmer, ops, NK_COUNT(ops)));
	assert_int_equal(counted(&sim, NORKIT_COUNT_ROUND_TRIPS), round_trips);
	assert_int_equal(counted(&sim, NORKIT_COUNT_COMMANDS), 3);
	assert_int_equal(counted(&sim, NORKIT_COUNT_BUS_BYTES), 3000);
	assert_int_equal(norkit_simulator_opcode_count(sim.simulator, 0x03), 3);
	uint64_t now = norkit_simulator_now(sim.simulator);
	sim_close(&sim);
	return now;
}

static void time_is_bus_bytes_delays_and_round_trips(void **state)
{
	(void)state;
	assert_int_equal(time_of_batch("freq=8MHz", 1), (3000 + 500 + 1000) * US);
	assert_int_equal(time_of_batch("freq=30mhz", 1), (800 + 500 + 1000) * US);
	assert_int_equal(time_of_batch("batch=no", 3), (3000 + 500 + 3000) * US);
}

static void the_clock_can_be_changed(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25DF041A,round_trip_us=0");
	assert_ok(sim.context, sim.programmer->spi.set_clock(sim.simulator, 1000000));
	assert_int_equal(norkit_programmer_limits(sim.programmer)->clock_hz, 1000000);
	script(&sim, "05 > 1c");
	assert_int_equal(norkit_simulator_now(sim.simulator), 16 * US);
	sim_close(&sim);
}

static void busy_times_spread_by_15_percent(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25DF041A,spi_status=0");
	uint64_t shortest = UINT64_MAX;
	uint64_t longest = 0;
	for (int i = 0; i < 500; i++) {
		uint64_t time = script_time(&sim, "06; 20 000000.");
		shortest = nk_min(shortest, time);
		longest = nk_max(longest, time);
	}
	assert_in_range(shortest, 42500 * US, 43000 * US);
	assert_in_range(longest, 57000 * US, 57500 * US);
	sim_close(&sim);
}

static void the_status_changes_within_one_command(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25DF041A,spi_status=0,jitter=0,round_trip_us=0");
	script(&sim, "06; 02 000000 00; 05 > 13*6 10");
	sim_close(&sim);
}

static void limits_and_opcode_lists_hold(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25DF041A,max_out=5,max_in=4,spi_blacklist=0x0bd8,spi_ignorelist=9f");
	uint8_t data[8] = { 0x03 };
	assert_fails(sim.context, norkit_programmer_transfer(sim.programmer, data, 6, NULL, 0), NORKIT_ERR_UNSUPPORTED,
		     "too long");
	assert_fails(sim.context, norkit_programmer_transfer(sim.programmer, data, 4, data, 5), NORKIT_ERR_UNSUPPORTED,
		     "too long");
	assert_fails(sim.context, norkit_programmer_transfer(sim.programmer, "\xd8", 1, NULL, 0),
		     NORKIT_ERR_UNSUPPORTED, "D8h");
	script(&sim, "9f > ff ff ff; 05 > 1c");
	sim_close(&sim);
}

static void no_chip_answers_without_emulate_or_off_the_bus(void **state)
{
	(void)state;
	static const char *const parameters[] = { "", "emulate=AT25DF041A,bus=lpc+fwh" };
	for (size_t i = 0; i < NK_COUNT(parameters); i++) {
		struct sim sim;
		sim_connect(&sim, "%s", parameters[i]);
		script(&sim, "9f > ff ff ff; 05 > ff");
		sim_close(&sim);
	}
}

static void variable_size_is_an_opaque_chip(void **state)
{
	(void)state;
	for (int to_zero = 0; to_zero < 2; to_zero++) {
		struct sim sim;
		sim_connect(&sim, "emulate=VARIABLE_SIZE,size=5120,erase_to_zero=%s", to_zero ? "yes" : "no");
		const struct norkit_opaque_bus *bus = &sim.programmer->opaque;
		uint8_t blank = to_zero ? 0x00 : 0xff;
		uint8_t data[4];
		assert_true(sim.programmer->opaque.size);
		assert_ok(sim.context, bus->program(sim.simulator, 1023, (const uint8_t[]){ 1, 2 }, 2));
		assert_ok(sim.context, bus->erase(sim.simulator, 0, 1024));
		assert_ok(sim.context, bus->read(sim.simulator, 1023, data, 3));
		assert_memory_equal(data, ((const uint8_t[]){ blank, 2, blank }), 3);
		assert_fails(sim.context, bus->read(sim.simulator, 5119, data, 2), NORKIT_ERR_RANGE, NULL);
		sim_close(&sim);
	}
}

static void strict_fails_the_close_after_a_violation(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=AT25DF041A,strict=yes");
	script(&sim, "c7");
	assert_fails(sim.context, norkit_programmer_close(sim.programmer), NORKIT_ERR_CHIP, "without write enable");
	norkit_context_free(sim.context);
}

static void wrong_parameters_are_named(void **state)
{
	(void)state;
	assert_refused("emulate=W25Q129", NORKIT_ERR_ARGUMENT, "W25Q129");
	assert_refused("emulate=VARIABLE_SIZE", NORKIT_ERR_ARGUMENT, "needs size=");
	assert_refused("emulate=VARIABLE_SIZE,size=1000", NORKIT_ERR_ARGUMENT, "multiple of 1024");
	assert_refused("emulate=W25Q128FV,size=1024", NORKIT_ERR_ARGUMENT, "only for emulate=VARIABLE_SIZE");
	assert_refused("emulate=W25Q128FV,erase_to_zero=yes", NORKIT_ERR_ARGUMENT, "only for emulate=VARIABLE_SIZE");
	assert_refused("emulate=W25Q128FV,spi_blacklist=3", NORKIT_ERR_ARGUMENT, "spi_blacklist=3");
	assert_refused("emulate=W25Q128FV,id=xy", NORKIT_ERR_ARGUMENT, "id=xy");
	assert_refused("emulate=W25Q128FV,sleep=ultra-deep", NORKIT_ERR_ARGUMENT, "ultra-deep");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(time_is_bus_bytes_delays_and_round_trips),
		cmocka_unit_test(the_clock_can_be_changed),
		cmocka_unit_test(busy_times_spread_by_15_percent),
		cmocka_unit_test(the_status_changes_within_one_command),
		cmocka_unit_test(limits_and_opcode_lists_hold),
		cmocka_unit_test(no_chip_answers_without_emulate_or_off_the_bus),
		cmocka_unit_test(variable_size_is_an_opaque_chip),
		cmocka_unit_test(strict_fails_the_close_after_a_violation),
		cmocka_unit_test(wrong_parameters_are_named),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
