/* SPDX-License-Identifier: GPL-2.0-or-later */
/* No read mode or clock is trusted without evidence, and the evidence costs little. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "unittests/support/fixture.h"

#define LOG_MAX 4096

static const struct {
	const char *parameters, *words;
} links[] = {
	{ "emulate=S25FL128L,freq=30MHz,extra_latency=4,lanes=2", "at 30 MHz, so" },
	{ "emulate=W25Q80.V,freq=60MHz,extra_latency=4", "so that is used" },
	{ "emulate=W25Q80.V,freq=30MHz,skew_every=20,clean_khz=8000", "at 7.50 MHz" },
	{ "emulate=W25Q256JV_Q,freq=80MHz,extra_latency=2", "so that is used" },
	{ "emulate=AT25XE041B,freq=20MHz,lanes=2,extra_latency=1", "on one data line" },
	{ "emulate=AT45DB021D,freq=16MHz,skew_every=20,clean_khz=5000", "at 4 MHz" },
	{ "emulate=W25X40,freq=24MHz,flip_every=300,clean_khz=8000", "6 MHz" },
	{ "emulate=W25X40,freq=24MHz,flip_every=3,clean_khz=12000", "12 MHz" },
};

static void keep_line(void *user, enum norkit_log_level level, const char *line)
{
	(void)level;
	snprintf(strchr(user, '\0'), LOG_MAX - strlen(user), "%s\n", line);
}

static void assert_reads_right(struct fixture *fixture)
{
	uint8_t *data = malloc(fixture->sim.size);
	assert_ok(fixture->context, norkit_flash_read(fixture->flash, 0, data, fixture->sim.size, fixture->options));
	assert_true(memcmp(data, fixture->expected, fixture->sim.size) == 0);
	free(data);
}

static void a_read_steps_down_and_says_what_worked(void **state)
{
	(void)state;
	for (size_t i = 0; i < NK_COUNT(links); i++) {
		struct fixture fixture;
		char log[LOG_MAX] = "";
		fixture_open(&fixture, i, links[i].parameters);
		norkit_context_set_log(fixture.context, NORKIT_LOG_WARNING, keep_line, log);
		assert_reads_right(&fixture);
		if (!strstr(log, links[i].words) || strstr(log, "violation"))
			fail_msg("%s: %s", links[i].parameters, log);
		fixture_close(&fixture);
	}
}

static void a_write_and_a_verify_do_too(void **state)
{
	(void)state;
	for (size_t i = 0; i < 3 * NK_COUNT(links); i++) {
		struct fixture fixture;
		fixture_open(&fixture, i, links[i / 3].parameters);
		if (i % 3 == 1) {
			memset(fixture.expected, 0xff, fixture.sim.size);
			memset(fixture.sim.memory, 0xff, fixture.sim.size);
		}
		if (i % 3 == 2)
			assert_ok(fixture.context,
				  norkit_flash_verify(fixture.flash, 0, fixture.expected, 0x8000, NULL));
		fixture_change(&fixture, 0x1234, 300);
		assert_ok(fixture.context, fixture_write(&fixture, 0x1234, 300));
		fixture_check(&fixture);
		fixture_close(&fixture);
	}
}

static void a_little_data_on_a_blank_chip_is_found_for_the_sample(void **state)
{
	(void)state;
	struct fixture fixture;
	fixture_open(&fixture, 1, "emulate=W25Q80.V,freq=60MHz,extra_latency=4");
	memset(fixture.expected, 0xff, fixture.sim.size);
	fixture_change(&fixture, 0x54321, 6);
	memcpy(fixture.sim.memory, fixture.expected, fixture.sim.size);
	assert_reads_right(&fixture);
	fixture_close(&fixture);
}

static void a_rare_misread_that_the_sample_misses_spoils_no_neighbour(void **state)
{
	(void)state;
	for (uint64_t start = 0x100; start < 0x20000; start += 0x1000) {
		struct fixture fixture;
		fixture_open(&fixture, start, "emulate=W25X40,freq=30MHz,skew_every=3000,clean_khz=8000");
		fixture_set(&fixture, NORKIT_OPTION_VERIFY, start / 0x1000 % 4);
		fixture_change(&fixture, start, 300);
		assert_ok(fixture.context, fixture_write(&fixture, start, 300));
		fixture_check(&fixture);
		fixture_close(&fixture);
	}
}

static void a_short_dump_gets_the_sample_of_a_whole_one(void **state)
{
	(void)state;
	uint8_t data[4 * NK_KIB];
	struct fixture fixture;
	fixture_open(&fixture, 1, "emulate=AT25DF041A,clean_khz=3000,skew_every=200");
	assert_ok(fixture.context, norkit_flash_read(fixture.flash, 0, data, sizeof(data), NULL));
	assert_memory_equal(data, fixture.expected, sizeof(data));
	fixture_close(&fixture);
}

static void all_neighbours_are_read_slowly(void **state)
{
	(void)state;
	struct fixture fixture;
	fixture_open(&fixture, 1, "emulate=M25P128,clean_khz=3000,skew_every=50000");
	fixture_change(&fixture, 70000, 6);
	assert_ok(fixture.context, fixture_write(&fixture, 70000, 6));
	fixture_check(&fixture);
	fixture_close(&fixture);
}

static void the_proof_costs_under_two_percent_of_a_read(void **state)
{
	(void)state;
	static const char *const chips[] = { "W25X40,freq=8MHz,round_trip_us=1000", "W25X40,freq=30MHz",
					     "W25Q128FV,freq=30MHz", "W25Q128FV,freq=8MHz,round_trip_us=1000",
					     "W25Q32FV,freq=30MHz,lanes=2" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct fixture fixture;
		char parameters[80];
		snprintf(parameters, sizeof(parameters), "emulate=%s", chips[i]);
		fixture_open(&fixture, i, parameters);
		uint64_t times[3] = { norkit_simulator_now(fixture.sim.simulator) };
		for (int read = 1; read <= 2; read++) {
			assert_reads_right(&fixture);
			times[read] = norkit_simulator_now(fixture.sim.simulator);
		}
		/* The second read has the first one's proof. */
		uint64_t proved = times[2] - times[1];
		assert_in_range(times[1] - times[0], proved + 1, proved * 102 / 100);
		fixture_close(&fixture);
	}
}

static void a_small_write_reads_its_block_and_the_neighbours_once_more(void **state)
{
	(void)state;
	struct fixture fixture;
	fixture_open(&fixture, 1, "emulate=W25Q128FV,freq=30MHz");
	fixture_keep_recovery(&fixture);
	fixture_change(&fixture, 0x1234, 300);
	uint64_t before = fixture_count(&fixture, NORKIT_COUNT_BUS_BYTES);
	assert_ok(fixture.context, fixture_write(&fixture, 0x1234, 300));
	/* Besides three readings, the block is written once, and commands take some bytes. */
	assert_in_range(fixture_count(&fixture, NORKIT_COUNT_BUS_BYTES) - before, 4 * 4096 - 300, 4 * 4096 + 500);
	fixture_close(&fixture);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_read_steps_down_and_says_what_worked),
		cmocka_unit_test(a_write_and_a_verify_do_too),
		cmocka_unit_test(a_little_data_on_a_blank_chip_is_found_for_the_sample),
		cmocka_unit_test(a_rare_misread_that_the_sample_misses_spoils_no_neighbour),
		cmocka_unit_test(a_short_dump_gets_the_sample_of_a_whole_one),
		cmocka_unit_test(all_neighbours_are_read_slowly),
		cmocka_unit_test(the_proof_costs_under_two_percent_of_a_read),
		cmocka_unit_test(a_small_write_reads_its_block_and_the_neighbours_once_more),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
