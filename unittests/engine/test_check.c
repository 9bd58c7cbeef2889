/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A check tells a good set-up from a bad one, and changes nothing. */
#include <string.h>

#include "lib/core/bus.h"
#include "unittests/support/fixture.h"

static struct norkit_check *run_check(struct fixture *fixture, const char *name)
{
	struct norkit_check *check = NULL;
	uint32_t clock_hz = fixture->sim.programmer->limits.clock_hz;
	assert_ok(fixture->context, norkit_check_run(fixture->sim.programmer, name, 0, &check));
	assert_int_equal(fixture->sim.programmer->limits.clock_hz, clock_hz);
	return check;
}

static void assert_found(const struct norkit_check *check, const char *about, enum norkit_grade wanted,
			 const char *words)
{
	const char *topic, *text;
	enum norkit_grade grade;
	for (size_t i = 0; norkit_check_finding(check, i, &topic, &grade, &text); i++)
		if (strcmp(topic, about) == 0 && grade == wanted && strstr(text, words))
			return;
	for (size_t i = 0; norkit_check_finding(check, i, &topic, &grade, &text); i++)
		print_message("%d %s: %s\n", grade, topic, text);
	fail_msg("no finding of grade %d on %s says \"%s\"", wanted, about, words);
}

static void a_sound_set_up_is_trusted_and_left_alone(void **state)
{
	(void)state;
	static const char *const chips[] = { "emulate=AT25DF041A",	 "emulate=AT25XE041B,lanes=2",
					     "emulate=AT45DB321D",	 "emulate=AT45DB041B",
					     "emulate=W25Q256JV_Q",	 "emulate=SST26VF016B(A)",
					     "emulate=W25Q16.V,lanes=4", "emulate=VARIABLE_SIZE,size=65536" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct fixture fixture;
		fixture_open(&fixture, i, chips[i]);
		struct norkit_check *check = run_check(&fixture, NULL);
		assert_found(check, "reads", NORKIT_GRADE_GOOD, "bytes read the same");
		if (norkit_check_verdict(check) != NORKIT_GRADE_GOOD)
			assert_found(check, chips[i], NORKIT_GRADE_GOOD, "no warning");
		norkit_check_free(check);
		assert_int_equal(fixture_count(&fixture, NORKIT_COUNT_BUSY_NS), 0);
		assert_null(norkit_simulator_violation(fixture.sim.simulator, 0));
		fixture_check(&fixture);
		fixture_close(&fixture);
	}
}

static void each_fault_is_named(void **state)
{
	(void)state;
	static const struct {
		const char *chip, *faults, *topic;
		enum norkit_grade grade;
		const char *words;
		uint32_t clock_hz;
	} cases[] = {
		{ "emulate=W25Q80.V,freq=30MHz", "skew_every=20,clean_khz=9000", "clock", NORKIT_GRADE_BAD,
		  "30 MHz is too fast: reads are right up to 8 MHz and wrong at 12 MHz", 8000000 },
		{ "emulate=AT25DF041A", "skew_every=10000,clean_khz=3000", "clock", NORKIT_GRADE_BAD,
		  "in the same way each time", 2000000 },
		{ "emulate=AT25DF041A", "skew_every=10000,clean_khz=1500", "clock", NORKIT_GRADE_BAD, "wrong at 2 MHz",
		  1000000 },
		{ "emulate=AT25DF041A", "flip_every=50000,clean_khz=3000", "clock", NORKIT_GRADE_WARNING,
		  "8 MHz is too fast: reads are right up to 2 MHz and wrong at 4 MHz;", 2000000 },
		{ "emulate=AT25DF041A", "skew_every=10000,clean_khz=17000", "clock", NORKIT_GRADE_GOOD,
		  "wrong at 24 MHz", 16000000 },
		{ "emulate=W25Q128FV,freq=60MHz,lanes=4", "extra_latency=4", "reads", NORKIT_GRADE_WARNING,
		  "fast reads come 4 clocks late", 48000000 },
		{ "emulate=W25Q128FV,freq=60MHz,lanes=4", "extra_latency=4", "clock", NORKIT_GRADE_WARNING,
		  "60 MHz needs a fast read command, and the chip's read latency", 48000000 },
		{ "emulate=W25Q80.V,freq=4MHz", "skew_every=20,clean_khz=25000", "clock", NORKIT_GRADE_GOOD,
		  "right up to 24 MHz", 24000000 },
		{ "emulate=AT45DB021D,freq=4MHz", "", "clock", NORKIT_GRADE_GOOD, "4 MHz, the fastest tried", 4000000 },
		{ "emulate=AT25XE041B,freq=20MHz,lanes=2", "extra_latency=1", "reads", NORKIT_GRADE_WARNING,
		  "come 1 clock late", 0 },
		{ "emulate=W25Q80.V", "flip_every=200000", "reads", NORKIT_GRADE_BAD, "differed between two readings",
		  0 },
		{ "emulate=W25Q80.V", "flip_every=50", "reads", NORKIT_GRADE_BAD, "even at the slowest", 0 },
		{ "emulate=W25Q80.V", "misread=200,misread_opcode=9f", "id", NORKIT_GRADE_BAD, "wrong in 1 of 200", 0 },
		{ "emulate=W25Q80.V", "counting=commands,contact_loss=1", "chip", NORKIT_GRADE_BAD, "no chip answers",
		  0 },
		{ "emulate=W25Q80.V", "counting=commands,link_loss=100", "reads", NORKIT_GRADE_BAD, "link", 0 },
		{ "emulate=W25Q80.V", "wrap=262144", "contents", NORKIT_GRADE_WARNING, "smaller than it claims", 0 },
		{ "emulate=W25Q80BW", "", "voltage", NORKIT_GRADE_WARNING, "1.95 V", 0 },
		{ "emulate=AT25DF041A", "", "protection", NORKIT_GRADE_NOTE, "a write lifts that", 0 },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct fixture fixture;
		fixture_open(&fixture, i, cases[i].chip);
		fixture_set_faults(&fixture, "%s", cases[i].faults);
		struct norkit_check *check = run_check(&fixture, NULL);
		assert_found(check, cases[i].topic, cases[i].grade, cases[i].words);
		assert_int_equal(norkit_check_verdict(check),
				 cases[i].grade > NORKIT_GRADE_NOTE ? cases[i].grade : NORKIT_GRADE_GOOD);
		if (cases[i].clock_hz || cases[i].grade == NORKIT_GRADE_BAD)
			assert_int_equal(norkit_check_clock_hz(check), cases[i].clock_hz);
		norkit_check_free(check);
		assert_memory_equal(fixture.sim.memory, fixture.original, fixture.sim.size);
		fixture_close(&fixture);
	}
}

static void a_blank_chip_proves_little_and_a_little_data_is_found(void **state)
{
	(void)state;
	struct fixture fixture;
	fixture_open(&fixture, 1, "emulate=W25Q80.V,freq=30MHz");
	memset(fixture.sim.memory, 0xff, fixture.sim.size);
	struct norkit_check *check = run_check(&fixture, NULL);
	assert_found(check, "contents", NORKIT_GRADE_WARNING, "the first holds FFh");
	norkit_check_free(check);

	memcpy(fixture.sim.memory + 0xe6000, fixture.original, 0x1000);
	fixture_set_faults(&fixture, "skew_every=20,clean_khz=9000");
	check = run_check(&fixture, NULL);
	assert_int_equal(norkit_check_clock_hz(check), 8000000);
	norkit_check_free(check);
	fixture_close(&fixture);
}

static void an_unknown_chip_is_tested_with_the_size_of_its_id(void **state)
{
	(void)state;
	struct fixture fixture = { 0 };
	sim_connect(&fixture.sim, "emulate=W25X40,id=123413,sfdp=none");
	fixture.context = fixture.sim.context;
	struct norkit_check *check = run_check(&fixture, NULL);
	assert_found(check, "chip", NORKIT_GRADE_WARNING, "the 524288 bytes that the ID implies");
	assert_int_equal(norkit_check_clock_hz(check), 32000000);
	norkit_check_free(check);
	sim_close(&fixture.sim);

	sim_connect(&fixture.sim, "emulate=W25X40,id=123456,sfdp=none");
	fixture.context = fixture.sim.context;
	check = run_check(&fixture, NULL);
	assert_found(check, "chip", NORKIT_GRADE_BAD, "implies no size");
	norkit_check_free(check);
	sim_close(&fixture.sim);
}

static void data_is_found_anywhere_in_a_large_chip(void **state)
{
	(void)state;
	struct fixture fixture;
	fixture_open(&fixture, 1, "emulate=W25Q128FV");
	memset(fixture.sim.memory, 0xff, 0x1000);
	memset(fixture.sim.memory + 0x9000, 0xff, fixture.sim.size - 0x9000);
	struct norkit_check *check = run_check(&fixture, NULL);
	assert_int_equal(norkit_check_verdict(check), NORKIT_GRADE_GOOD);
	norkit_check_free(check);
	fixture_close(&fixture);
}

/* Noise this rare often passes the first comparison at a clock, and shows only later. */
static void no_clock_is_called_good_beside_bad_reads(void **state)
{
	(void)state;
	for (unsigned seed = 1; seed <= 12; seed++) {
		struct fixture fixture;
		fixture_open(&fixture, seed, "emulate=AT45DB021D,freq=2MHz");
		fixture_set_faults(&fixture, "flip_every=300000,clean_khz=1500,seed=%u", seed);
		struct norkit_check *check = run_check(&fixture, NULL);
		assert_found(check, "clock", NORKIT_GRADE_WARNING, "right up to 1 MHz");
		assert_found(check, "reads", NORKIT_GRADE_GOOD, "read the same");
		norkit_check_free(check);
		fixture_close(&fixture);
	}
}

static void read_locks_are_not_lifted(void **state)
{
	(void)state;
	struct fixture fixture;
	fixture_open(&fixture, 1, "emulate=SST26VF016B(A)");
	SIM_SEND(&fixture.sim, 0x06);
	SIM_SEND(&fixture.sim, 0x42, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff);
	struct norkit_check *check = run_check(&fixture, NULL);
	assert_found(check, "protection", NORKIT_GRADE_NOTE, "from reading too");
	assert_int_equal(norkit_check_verdict(check), NORKIT_GRADE_GOOD);
	assert_int_equal(norkit_simulator_opcode_count(fixture.sim.simulator, 0x42), 1);
	norkit_check_free(check);
	fixture_close(&fixture);
}

static void a_lock_that_no_write_lifts_is_a_warning(void **state)
{
	(void)state;
	struct fixture fixture;
	fixture_open(&fixture, 1, "emulate=MT25QL128");
	SIM_SEND(&fixture.sim, 0x06);
	SIM_SEND(&fixture.sim, 0xe3, 0x00, 0x05, 0x00, 0x00);
	struct norkit_check *check = run_check(&fixture, NULL);
	assert_found(check, "protection", NORKIT_GRADE_WARNING, "does not erase; it cannot be written");
	norkit_check_free(check);
	fixture_close(&fixture);
}

static void a_mode_that_was_found_is_told_and_kept(void **state)
{
	(void)state;
	struct fixture fixture;
	fixture_open(&fixture, 1, "emulate=W25Q256JV_Q");
	SIM_SEND(&fixture.sim, 0xb7);
	struct norkit_check *check = run_check(&fixture, NULL);
	assert_found(check, "state", NORKIT_GRADE_NOTE, "4-byte address mode");
	norkit_check_free(check);
	assert_int_equal(sim_register(&fixture.sim, 0x15) & 1, 1);
	assert_fails(fixture.context, norkit_check_run(fixture.sim.programmer, "no such chip", 0, &check),
		     NORKIT_ERR_NOT_FOUND, NULL);
	fixture_close(&fixture);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_sound_set_up_is_trusted_and_left_alone),
		cmocka_unit_test(each_fault_is_named),
		cmocka_unit_test(a_blank_chip_proves_little_and_a_little_data_is_found),
		cmocka_unit_test(an_unknown_chip_is_tested_with_the_size_of_its_id),
		cmocka_unit_test(data_is_found_anywhere_in_a_large_chip),
		cmocka_unit_test(no_clock_is_called_good_beside_bad_reads),
		cmocka_unit_test(read_locks_are_not_lifted),
		cmocka_unit_test(a_lock_that_no_write_lifts_is_a_warning),
		cmocka_unit_test(a_mode_that_was_found_is_told_and_kept),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
