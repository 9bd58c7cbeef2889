/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Bad contact: a result is right, or it is an error. */
#include <stdlib.h>
#include <string.h>

#include "unittests/support/fixture.h"

#define SMALL_CHIP "emulate=W25X10"

static int read_all(struct scene *scene, bool *right)
{
	uint8_t *data = malloc(scene->rig.size);
	assert_non_null(data);
	int err = norkit_flash_read(scene->flash, 0, data, scene->rig.size, scene->options);
	*right = !err && memcmp(data, scene->original, scene->rig.size) == 0;
	free(data);
	return err;
}

static void a_thousand_noisy_runs_never_succeed_wrongly(void **state)
{
	(void)state;
	unsigned successes[2] = { 0 };
	for (uint64_t seed = 0; seed < 1000; seed++) {
		struct scene scene;
		scene_open(&scene, seed, seed % 4 < 2 ? SMALL_CHIP : "emulate=AT25DF021");
		scene_set(&scene, NORKIT_OPTION_VERIFY, NORKIT_VERIFY_TARGET + random_below(&scene.seed, 2));
		scene_set_faults(&scene, "flip_every=%u,flip_in=%s", 64U << random_below(&scene.seed, 14),
				 random_below(&scene.seed, 2) ? "all" : "array");
		bool right;
		int err;
		if (seed % 2) {
			uint64_t start = random_below(&scene.seed, 100000);
			scene_change(&scene, start, 9000);
			err = scene_write(&scene, start, 9000);
			right = memcmp(scene.rig.memory, scene.expected, scene.rig.size) == 0;
		} else {
			err = read_all(&scene, &right);
		}
		if (!err && !right)
			fail_msg("seed %u succeeded with wrong data", (unsigned)seed);
		successes[seed % 2] += !err;
		scene_close(&scene);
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
		struct scene scene;
		scene_open(&scene, 1, cases[i].parameters);
		scene_set(&scene, NORKIT_OPTION_READ_PASSES, cases[i].asked);
		bool right;
		assert_ok(scene.context, read_all(&scene, &right));
		assert_true(right);
		assert_int_equal(scene_count(&scene, NORKIT_COUNT_BUS_BYTES) / scene.rig.size, cases[i].made);
		scene_close(&scene);
	}
}

static void repeated_reads_need_a_majority(void **state)
{
	(void)state;
	struct scene scene;
	bool right;
	scene_open(&scene, 1, SMALL_CHIP);
	scene_set(&scene, NORKIT_OPTION_READ_PASSES, 41);
	scene_set_faults(&scene, "flip_every=600000");
	assert_ok(scene.context, read_all(&scene, &right));
	assert_true(right);
	assert_in_range(scene_figure(&scene, NORKIT_FIGURE_AGREEING_READS), 21, 40);

	scene_set_faults(&scene, "flip_every=20000");
	assert_fails(scene.context, read_all(&scene, &right), NORKIT_ERR_CONTACT, "no majority");
	scene_close(&scene);
}

static void dead_lines_do_not_pass_for_contents(void **state)
{
	(void)state;
	static const char *const chips[] = { SMALL_CHIP, "emulate=AT45DB041B", "emulate=25LC1024" };
	for (size_t i = 0; i < 2 * NK_COUNT(chips); i++) {
		struct scene scene;
		bool right;
		scene_open(&scene, 1, chips[i / 2]);
		scene_set_faults(&scene, "counting=commands,contact_loss=3,lines=%s", i % 2 ? "00" : "ff");
		assert_fails(scene.context, read_all(&scene, &right), NORKIT_ERR_CONTACT, "contact");
		assert_int_not_equal(norkit_flash_erase(scene.flash, 0, scene.rig.size, NULL), NORKIT_OK);
		scene_close(&scene);
	}
}

static void verify_gives_the_first_difference(void **state)
{
	(void)state;
	struct scene scene;
	scene_open(&scene, 1, SMALL_CHIP);
	scene.expected[0x1234] ^= 1;
	scene.expected[0x1f000] ^= 1;
	assert_fails(scene.context, norkit_flash_verify(scene.flash, 0x1000, scene.expected + 0x1000, 0x1f000, NULL),
		     NORKIT_ERR_VERIFY, "2 bytes differ");
	uint64_t address = 0;
	assert_true(norkit_error_address(scene.context, &address));
	assert_int_equal(address, 0x1234);
	scene_close(&scene);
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
