/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A recovery file finds the chip and the job that it was made for, and no other. */
#include <glob.h>
#include <stdio.h>

#include "unittests/engine/interruptions.h"

#define XE "emulate=AT25XE041B"

/* A second board with what @first held at the start, the same job, and the same recovery folder. */
static void open_twin(struct scene *twin, const struct scene *first, const char *parameters)
{
	scene_open(twin, 0, parameters);
	memcpy(twin->original, first->original, twin->rig.size);
	memcpy(twin->rig.memory, first->original, twin->rig.size);
	memcpy(twin->expected, first->expected, twin->rig.size);
	assert_ok(twin->context, norkit_options_enable_recovery(twin->options, first->folder));
}

static void give_own_bytes(struct scene *scene, uint64_t start, size_t length)
{
	scene_change(scene, start, length);
	memcpy(scene->rig.memory + start, scene->expected + start, length);
}

static void assert_refused_untouched(struct scene *scene, int err, const char *words)
{
	assert_fails(scene->context, err, NORKIT_ERR_REFUSED, words);
	assert_int_equal(scene_figure(scene, NORKIT_FIGURE_STEPS_STARTED), 0);
}

static void a_sibling_keeps_its_own_bytes(void **state)
{
	(void)state;
	static const struct norkit_range own[] = {
		{ 0x1010, 6 }, { START - 20, 6 }, { START + LENGTH + 20, 6 },
		{ 0x3ff0, 6 }, { 0x1000, 0xf00 }, { 0x60000, 6 },
	};
	unsigned refusals = 0;
	for (unsigned at = 1; at <= 51; at += 2) {
		for (size_t i = 0; i < 2 * NK_COUNT(own); i++) {
			struct scene first, sibling;
			open_interrupted(&first, AT25DF, "power_cut", at);
			open_twin(&sibling, &first, AT25DF);
			/* It has the old firmware, or has had the update already. */
			if (i % 2)
				memcpy(sibling.rig.memory, first.expected, sibling.rig.size);
			give_own_bytes(&sibling, own[i / 2].start, own[i / 2].length);
			int err = scene_write(&sibling, START, LENGTH);
			if (err) {
				refusals++;
				assert_refused_untouched(&sibling, err, "nothing proves");
				assert_ok(sibling.context,
					  norkit_options_ignore_recovery(sibling.options, file_in_question(&sibling)));
				assert_ok(sibling.context, scene_write(&sibling, START, LENGTH));
			}
			scene_check(&sibling);
			scene_close(&sibling);
			repeat(&first, START, LENGTH);
			scene_check(&first);
			scene_close(&first);
		}
	}
	/* Only own bytes in the very block that was cut are in doubt. */
	assert_in_range(refusals, 1, 26 * 2 * NK_COUNT(own) / 3);
}

static void another_job_changes_only_its_own_bytes(void **state)
{
	(void)state;
	static const char *const chips[] = { AT25DF, XE };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct scene scene;
		open_interrupted(&scene, chips[i], "power_cut", 3);
		uint8_t far[16] = "far away";
		static uint8_t damaged[0x80000];
		memcpy(damaged, scene.rig.memory, sizeof(damaged));
		assert_ok(scene.context, norkit_flash_write(scene.flash, 0x40000, far, sizeof(far), scene.options));
		memcpy(damaged + 0x40000, far, sizeof(far));
		assert_memory_equal(scene.rig.memory, damaged, sizeof(damaged));
		assert_int_equal(scene_count_files(&scene), 1);

		assert_ok(scene.context, apply_file(&scene, scene.newest_file, true, NORKIT_FORCE));
		memcpy(scene.expected, scene.original, scene.rig.size);
		memcpy(scene.expected + 0x40000, far, sizeof(far));
		scene_check(&scene);
		scene_close(&scene);
	}
}

static void a_twins_success_does_not_use_the_file_up(void **state)
{
	(void)state;
	for (unsigned at = 1; at <= 51; at++) {
		struct scene first, twin;
		open_interrupted(&first, AT25DF, "power_cut", at);
		open_twin(&twin, &first, AT25DF);
		assert_ok(twin.context, scene_write(&twin, START, LENGTH));
		assert_ok(twin.context, scene_write(&twin, START, LENGTH));
		scene_change(&twin, 0x1100, 100);
		assert_ok(twin.context, scene_write(&twin, 0x1100, 100));
		scene_check(&twin);
		scene_close(&twin);
		repeat(&first, START, LENGTH);
		scene_check(&first);
		scene_close(&first);
	}
}

static void siblings_that_were_cut_alike_are_not_mixed_up(void **state)
{
	(void)state;
	struct scene first, sibling;
	open_interrupted(&first, AT25DF, "contact_loss", 1);
	open_twin(&sibling, &first, AT25DF);
	give_own_bytes(&sibling, 0x1010, 6);
	assert_ok(sibling.context, norkit_options_ignore_recovery(sibling.options, first.newest_file));
	assert_true(interrupt(&sibling, "contact_loss", 1, START, LENGTH));

	assert_refused_untouched(&first, scene_write(&first, START, LENGTH), "nothing proves");
	assert_non_null(norkit_report_recovery_file(norkit_flash_report(first.flash), 1));
	scene_close(&sibling);
	scene_close(&first);
}

static void the_unique_id_tells_exact_copies_apart(void **state)
{
	(void)state;
	struct scene first, copy;
	open_interrupted(&first, XE ",unique_id=0102", "power_cut", 2);
	open_twin(&copy, &first, XE ",unique_id=0103");
	memcpy(copy.rig.memory, first.rig.memory, first.rig.size);
	assert_refused_untouched(&copy, apply_file(&copy, first.newest_file, false, 0), "is a different chip");
	assert_ok(copy.context, scene_write(&copy, START, LENGTH));
	assert_memory_equal(copy.rig.memory, first.rig.memory, START);
	assert_int_equal(scene_count_files(&first), 1);
	scene_close(&copy);
	scene_close(&first);
}

static void force_applies_a_file_to_any_chip_and_can_be_undone(void **state)
{
	(void)state;
	struct scene first, other;
	open_interrupted(&first, AT25DF, "power_cut", 4);
	scene_open(&other, 9, "emulate=W25X40");
	assert_refused_untouched(&other, apply_file(&other, first.newest_file, false, 0), "different");
	assert_ok(other.context, apply_file(&other, first.newest_file, false, NORKIT_FORCE));
	assert_memory_equal(other.rig.memory + 0x1000, first.expected + 0x1000, START + LENGTH - 0x1000);

	char pattern[2 * SCRATCH_PATH_MAX];
	glob_t retired;
	snprintf(pattern, sizeof(pattern), "%s/*.finished", first.folder);
	assert_int_equal(glob(pattern, 0, NULL, &retired), 0);
	assert_ok(other.context, apply_file(&other, retired.gl_pathv[0], true, 0));
	globfree(&retired);
	scene_check(&other);
	scene_close(&other);

	/* The chip that the file was for has not lost it. */
	assert_false(repeat(&first, START, LENGTH));
	scene_check(&first);
	scene_close(&first);
}

static void a_blank_chip_needs_the_users_word(void **state)
{
	(void)state;
	struct scene scene;
	scene_open(&scene, 1, "emulate=W25X40");
	scene_keep_recovery(&scene);
	memset(scene.expected, 0xff, scene.rig.size);
	scene_change(&scene, 0x1000, 0x1000);
	memcpy(scene.rig.memory, scene.expected, scene.rig.size);
	scene_change(&scene, 0x1800, 16);
	assert_true(interrupt(&scene, "contact_loss", 1, 0x1800, 16));
	assert_false(repeat(&scene, 0x1800, 16));
	scene_check(&scene);
	scene_close(&scene);
}

static void sparse_neighbours_are_never_lost_in_silence(void **state)
{
	(void)state;
	for (unsigned seed = 0; seed < 90; seed++) {
		struct scene scene;
		scene_open(&scene, seed, AT25DF);
		scene_keep_recovery(&scene);
		memset(scene.expected + 0x1000, 0xff, 0x1000);
		scene_change(&scene, 0x1000, 32);
		scene_change(&scene, 0x1a40, 6);
		memcpy(scene.rig.memory, scene.expected, scene.rig.size);
		scene_change(&scene, 0x1000, 32);
		scene_set_faults(&scene, "power_cut=%u,seed=%u", 1 + seed % 3, seed);
		assert_int_not_equal(scene_write(&scene, 0x1000, 32), NORKIT_OK);
		power_cycle(&scene);
		repeat(&scene, 0x1000, 32);
		scene_check(&scene);
		scene_close(&scene);
	}
}

static void a_misread_before_the_cut_costs_no_neighbours(void **state)
{
	(void)state;
	for (unsigned seed = 0; seed < 40; seed++) {
		struct scene scene;
		scene_open(&scene, seed, AT25DF);
		scene_keep_recovery(&scene);
		scene_set(&scene, NORKIT_OPTION_VERIFY, seed % 2 ? NORKIT_VERIFY_CHIP : NORKIT_VERIFY_TARGET);
		memset(scene.expected + 0x12000, 0xff, scene.rig.size - 0x12000);
		memcpy(scene.rig.memory, scene.expected, scene.rig.size);
		size_t length = seed % 2 ? LENGTH : 0xc000;
		scene_change(&scene, START, length);
		scene_set_faults(&scene, "power_cut=4,flip_every=50000,seed=%u", seed);
		assert_int_not_equal(scene_write(&scene, START, length), NORKIT_OK);
		power_cycle(&scene);
		assert_true(repeat(&scene, START, length));
		scene_check(&scene);
		scene_close(&scene);
	}
}

static void contents_that_are_out_of_date_cost_no_neighbours(void **state)
{
	(void)state;
	struct scene scene;
	scene_open(&scene, 1, AT25DF);
	scene_keep_recovery(&scene);
	random_fill(&scene.seed, scene.original + 0x10000, scene.rig.size - 0x10000);
	norkit_options_set_contents(scene.options, scene.original, scene.rig.size);
	scene_change(&scene, START, LENGTH);
	assert_true(interrupt(&scene, "power_cut", 3, START, LENGTH));
	assert_true(repeat(&scene, START, LENGTH));
	scene_check(&scene);
	scene_close(&scene);
}

static void a_sibling_without_a_serial_number_is_not_given_one(void **state)
{
	(void)state;
	struct scene scene;
	open_interrupted(&scene, AT25DF, "power_cut", 1);
	memcpy(scene.rig.memory, scene.original, scene.rig.size);
	memset(scene.rig.memory + 0x1010, 0xff, 32);
	assert_refused_untouched(&scene, scene_write(&scene, START, LENGTH), "nothing proves");
	scene_close(&scene);
}

static void changes_elsewhere_are_kept_and_lose_no_neighbours(void **state)
{
	(void)state;
	for (int has_id = 0; has_id < 2; has_id++) {
		struct scene scene;
		open_interrupted(&scene, has_id ? "emulate=W25Q16.V" : AT25DF, "power_cut", 3);
		scene_set(&scene, NORKIT_OPTION_VERIFY, NORKIT_VERIFY_CHIP);
		give_own_bytes(&scene, 0x10000, 0x10000);
		assert_true(repeat(&scene, START, LENGTH));
		scene_check(&scene);

		scene_change(&scene, START, LENGTH);
		assert_true(interrupt(&scene, "power_cut", 3, START, LENGTH));
		give_own_bytes(&scene, 0x10000, 0x10000);
		assert_int_equal(repeat(&scene, START, LENGTH), has_id);
		scene_check(&scene);

		/* These neighbours were never reached, so the file has no claim on them. */
		scene_change(&scene, START, LENGTH);
		assert_true(interrupt(&scene, "power_cut", 3, START, LENGTH));
		give_own_bytes(&scene, 0x3f00, 64);
		repeat(&scene, START, LENGTH);
		scene_check(&scene);
		scene_close(&scene);
	}
}

static void newer_neighbours_are_not_replaced_even_with_the_unique_id(void **state)
{
	(void)state;
	struct scene scene;
	open_interrupted(&scene, "emulate=W25Q16.V", "power_cut", 3);
	memcpy(scene.rig.memory, scene.original, scene.rig.size);
	give_own_bytes(&scene, 0x1200, 4);
	assert_refused_untouched(&scene, scene_write(&scene, START, LENGTH), "nothing proves");
	scene_close(&scene);
}

static void an_unprotected_twin_is_not_given_the_protection(void **state)
{
	(void)state;
	struct scene first, twin;
	scene_open(&first, 1, "emulate=W25X40");
	scene_keep_recovery(&first);
	scene_protect(&first);
	scene_change(&first, 0, first.rig.size);
	assert_true(interrupt(&first, "link_loss", 100, 0, first.rig.size));
	open_twin(&twin, &first, "emulate=W25X40");
	assert_refused_untouched(&twin, scene_write(&twin, 0, twin.rig.size), "nothing proves");
	scene_close(&twin);
	assert_true(repeat(&first, 0, first.rig.size));
	scene_check(&first);
	scene_close(&first);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_sibling_keeps_its_own_bytes),
		cmocka_unit_test(another_job_changes_only_its_own_bytes),
		cmocka_unit_test(a_twins_success_does_not_use_the_file_up),
		cmocka_unit_test(siblings_that_were_cut_alike_are_not_mixed_up),
		cmocka_unit_test(the_unique_id_tells_exact_copies_apart),
		cmocka_unit_test(force_applies_a_file_to_any_chip_and_can_be_undone),
		cmocka_unit_test(a_blank_chip_needs_the_users_word),
		cmocka_unit_test(sparse_neighbours_are_never_lost_in_silence),
		cmocka_unit_test(a_misread_before_the_cut_costs_no_neighbours),
		cmocka_unit_test(contents_that_are_out_of_date_cost_no_neighbours),
		cmocka_unit_test(a_sibling_without_a_serial_number_is_not_given_one),
		cmocka_unit_test(changes_elsewhere_are_kept_and_lose_no_neighbours),
		cmocka_unit_test(newer_neighbours_are_not_replaced_even_with_the_unique_id),
		cmocka_unit_test(an_unprotected_twin_is_not_given_the_protection),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
