/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Bad contact: a result is right, or it is an error. */
#include <stdlib.h>
#include <string.h>

#include "unittests/support/fixture.h"

#define SMALL_CHIP "emulate=W25X10"

static int read_all(struct fixture *fixture, bool *right)
{
	uint8_t *data = malloc(fixture->sim.size);
	assert_non_null(data);
	int err = norkit_flash_read(fixture->flash, 0, data, fixture->sim.size, fixture->options);
	*right = !err && memcmp(data, fixture->original, fixture->sim.size) == 0;
	free(data);
	return err;
}

static void a_thousand_noisy_runs_never_succeed_wrongly(void **state)
{
	(void)state;
	unsigned successes[2] = { 0 };
	for (uint64_t seed = 0; seed < 1000; seed++) {
		struct fixture fixture;
		fixture_open(&fixture, seed, seed % 4 < 2 ? SMALL_CHIP : "emulate=AT25DF021");
		fixture_set(&fixture, NORKIT_OPTION_VERIFY, NORKIT_VERIFY_TARGET + random_below(&fixture.seed, 2));
		fixture_set_faults(&fixture, "flip_every=%u,flip_in=%s", 64U << random_below(&fixture.seed, 14),
				   random_below(&fixture.seed, 2) ? "all" : "array");
		bool right;
		int err;
		if (seed % 2) {
			uint64_t start = random_below(&fixture.seed, 100000);
			fixture_change(&fixture, start, 9000);
			err = fixture_write(&fixture, start, 9000);
			right = memcmp(fixture.sim.memory, fixture.expected, fixture.sim.size) == 0;
		} else {
			err = read_all(&fixture, &right);
		}
		if (!err && !right)
			fail_msg("seed %u succeeded with wrong data", (unsigned)seed);
		successes[seed % 2] += !err;
		fixture_close(&fixture);
	}
	/* Light noise must be overcome and heavy noise refused, or the above proves little. */
	assert_in_range(successes[0], 150, 450);
	assert_in_range(successes[1], 150, 450);
}

static void a_read_is_made_twice_unless_contact_is_solid(void **state)
{
	(void)state;
	static const struct {
		const char *parameters;
		unsigned asked, made;
	} cases[] = { { SMALL_CHIP, 0, 2 },
		      { SMALL_CHIP, 1, 1 },
		      { SMALL_CHIP ",solid_contact=yes", 0, 1 },
		      { SMALL_CHIP, 5, 5 } };
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct fixture fixture;
		fixture_open(&fixture, 1, cases[i].parameters);
		fixture_set(&fixture, NORKIT_OPTION_READ_PASSES, cases[i].asked);
		bool right;
		assert_ok(fixture.context, read_all(&fixture, &right));
		assert_true(right);
		assert_int_equal(fixture_count(&fixture, NORKIT_COUNT_BUS_BYTES) / fixture.sim.size, cases[i].made);
		fixture_close(&fixture);
	}
}

static void repeated_reads_need_a_majority(void **state)
{
	(void)state;
	struct fixture fixture;
	bool right;
	fixture_open(&fixture, 1, SMALL_CHIP);
	fixture_set(&fixture, NORKIT_OPTION_READ_PASSES, 41);
	fixture_set_faults(&fixture, "flip_every=600000");
	assert_ok(fixture.context, read_all(&fixture, &right));
	assert_true(right);
	assert_in_range(fixture_figure(&fixture, NORKIT_FIGURE_AGREEING_READS), 21, 40);

	fixture_set_faults(&fixture, "flip_every=20000");
	assert_fails(fixture.context, read_all(&fixture, &right), NORKIT_ERR_CONTACT, "no majority");
	fixture_close(&fixture);
}

static void dead_lines_do_not_pass_for_contents(void **state)
{
	(void)state;
	static const char *const chips[] = { SMALL_CHIP, "emulate=AT45DB041B", "emulate=25LC1024" };
	for (size_t i = 0; i < 2 * NK_COUNT(chips); i++) {
		struct fixture fixture;
		bool right;
		fixture_open(&fixture, 1, chips[i / 2]);
		fixture_set_faults(&fixture, "counting=commands,contact_loss=3,lines=%s", i % 2 ? "00" : "ff");
		assert_fails(fixture.context, read_all(&fixture, &right), NORKIT_ERR_CONTACT, "contact");
		assert_int_not_equal(norkit_flash_erase(fixture.flash, 0, fixture.sim.size, NULL), NORKIT_OK);
		fixture_close(&fixture);
	}
}

static void verify_gives_the_first_difference(void **state)
{
	(void)state;
	struct fixture fixture;
	fixture_open(&fixture, 1, SMALL_CHIP);
	fixture.expected[0x1234] ^= 1;
	fixture.expected[0x1f000] ^= 1;
	assert_fails(fixture.context,
		     norkit_flash_verify(fixture.flash, 0x1000, fixture.expected + 0x1000, 0x1f000, NULL),
		     NORKIT_ERR_VERIFY, "2 bytes differ");
	uint64_t address = 0;
	assert_true(norkit_error_address(fixture.context, &address));
	assert_int_equal(address, 0x1234);
	fixture_close(&fixture);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_thousand_noisy_runs_never_succeed_wrongly),
		cmocka_unit_test(a_read_is_made_twice_unless_contact_is_solid),
		cmocka_unit_test(repeated_reads_need_a_majority),
		cmocka_unit_test(dead_lines_do_not_pass_for_contents),
		cmocka_unit_test(verify_gives_the_first_difference),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
