/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Interrupted writes are finished or undone. */
#include <string.h>
#include <sys/stat.h>

#include "unittests/engine/interruptions.h"

static void a_cut_at_every_step_is_finished_by_the_same_write(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		uint64_t start;
		size_t length;
	} cases[] = {
		{ AT25DF, START, LENGTH },
		{ "emulate=AT25XE041B", START, LENGTH },
		{ "emulate=AT45DB321D", START, LENGTH },
		{ "emulate=AT45DB041B", START, LENGTH },
		{ "emulate=W25Q16.V", START, LENGTH },
		{ "emulate=W25X40", START, LENGTH },
		{ "emulate=M25P10-A", 0x7000, 0x777 },
		{ "emulate=SST25VF512(A)", 0x1f83, 5 },
		{ "emulate=SST25WF512", 0x1f83, 5 },
		{ "emulate=SST26VF016B(A)", START, LENGTH },
		{ "emulate=M95M02", START, LENGTH },
		{ "emulate=W25Q256JV_Q", 0xffff83, 0x105 },
		{ "emulate=VARIABLE_SIZE,size=65536", START, LENGTH },
	};
	unsigned cuts = 0, by_repeating = 0;
	for (size_t n = 0; n < 2 * NK_COUNT(cases); n++) {
		size_t i = n / 2;
		struct scene scene;
		scene_open(&scene, i, cases[i].chip);
		scene_keep_recovery(&scene);
		/* Byte-wise chips would take thousands of steps to refill a full block. */
		if (cases[i].length < 8) {
			memset(scene.expected + 0x1010, 0xff, 0xf70);
			memset(scene.expected + 0x1f90, 0xff, 0x60);
			memcpy(scene.rig.memory, scene.expected, scene.rig.size);
		}
		unsigned at = 1;
		for (bool interrupted = true; interrupted; at++) {
			scene_protect(&scene);
			scene_change(&scene, cases[i].start, cases[i].length);
			interrupted = interrupt(&scene, n % 2 ? "link_loss" : "power_cut", at, cases[i].start,
						cases[i].length);
			if (!interrupted)
				continue;
			cuts++;
			by_repeating += repeat(&scene, cases[i].start, cases[i].length);
			scene_check(&scene);
			if (scene_count_files(&scene))
				fail_msg("%s, cut at %u: the file is still there", cases[i].chip, at);
		}
		assert_true(at > 3);
		scene_close(&scene);
	}
	print_message("%u of %u cuts were finished by repeating.\n", by_repeating, cuts);
	assert_true(100 * by_repeating >= 95 * cuts);
}

static void repeated_cuts_and_lost_links_lose_nothing(void **state)
{
	(void)state;
	static const char *const faults[] = { "power_cut", "link_loss", "contact_loss" };
	for (unsigned seed = 1; seed <= 60; seed++) {
		struct scene scene;
		open_interrupted(&scene, seed % 2 ? AT25DF : "emulate=W25X40", faults[seed % 3], 2 + seed % 14);
		scene_set(&scene, NORKIT_OPTION_VERIFY, seed % 4);
		for (int more = 0; more < 3; more++)
			assert_true(interrupt(&scene, faults[(seed + more) % 3], 2 + random_below(&scene.seed, 4),
					      START, LENGTH));
		assert_int_equal(scene_count_files(&scene), 1);

		struct norkit_recovery *recovery;
		assert_ok(scene.context, norkit_recovery_open(scene.context, scene.newest_file, &recovery));
		if (seed % 3 == 0) {
			assert_ok(scene.context, scene_write(&scene, START, LENGTH));
			assert_int_equal(scene_figure(&scene, NORKIT_FIGURE_RESUMED), 1);
		} else if (seed % 3 == 1) {
			assert_ok(scene.context, norkit_recovery_finish(recovery, scene.flash, 0));
		} else {
			assert_ok(scene.context, norkit_recovery_undo(recovery, scene.flash, 0));
			memcpy(scene.expected, scene.original, scene.rig.size);
		}
		norkit_recovery_free(recovery);
		scene_check(&scene);
		assert_int_equal(scene_count_files(&scene), 0);
		scene_close(&scene);
	}
}

static void a_block_that_will_not_erase_can_be_undone(void **state)
{
	(void)state;
	struct scene scene;
	scene_open(&scene, 1, AT25DF);
	scene_keep_recovery(&scene);
	scene_set_faults(&scene, "bad_block=0x21000");
	scene_change(&scene, 0, 0x40000);
	assert_fails(scene.context, scene_write(&scene, 0, 0x40000), NORKIT_ERR_CHIP, scene.folder);
	assert_int_equal(scene_count_files(&scene), 1);

	struct stat status;
	assert_int_equal(stat(scene.newest_file, &status), 0);
	assert_int_equal(status.st_mode & 0777, 0600);
	struct norkit_recovery *recovery;
	assert_ok(scene.context, norkit_recovery_open(scene.context, scene.newest_file, &recovery));
	assert_ok(scene.context, norkit_recovery_undo(recovery, scene.flash, 0));
	norkit_recovery_free(recovery);
	memcpy(scene.expected, scene.original, scene.rig.size);
	scene_check(&scene);
	scene_close(&scene);
}

static void neighbours_from_the_file_are_verified_even_when_nothing_else_is(void **state)
{
	(void)state;
	struct scene scene;
	open_interrupted(&scene, "emulate=W25X40", "contact_loss", 2);
	scene_set(&scene, NORKIT_OPTION_VERIFY, NORKIT_VERIFY_NONE);
	scene_set_faults(&scene, "stuck_high=0x1410+0x1411");
	assert_fails(scene.context, scene_write(&scene, START, LENGTH), NORKIT_ERR_VERIFY, "0x001410");
	assert_int_equal(scene_count_files(&scene), 1);
	scene_close(&scene);
}

static void a_write_that_was_taken_back_is_not_finished_by_another(void **state)
{
	(void)state;
	struct scene scene;
	open_interrupted(&scene, "emulate=AT25XE041B", "power_cut", 3);
	memcpy(scene.rig.memory, scene.original, scene.rig.size);
	memcpy(scene.expected, scene.original, scene.rig.size);
	scene_change(&scene, 0x40000, 16);
	assert_ok(scene.context, scene_write(&scene, 0x40000, 16));
	scene_check(&scene);
	assert_int_equal(scene_count_files(&scene), 1);
	scene_close(&scene);
}

static void protection_that_was_set_since_is_not_taken_away(void **state)
{
	(void)state;
	static const char *const chips[] = { "emulate=W25X40", "emulate=AT45DB041D" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct scene scene;
		scene_open(&scene, 1, chips[i]);
		scene_keep_recovery(&scene);
		scene_change(&scene, START, LENGTH);
		assert_true(interrupt(&scene, "power_cut", 3, START, LENGTH));
		scene_protect(&scene);
		repeat(&scene, START, LENGTH);
		scene_check(&scene);
		scene_close(&scene);
	}
}

static void a_cut_undo_does_not_pass_for_the_write(void **state)
{
	(void)state;
	struct scene scene;
	struct norkit_recovery *recovery;
	open_interrupted(&scene, AT25DF, "power_cut", 5);
	assert_ok(scene.context, norkit_recovery_open(scene.context, scene.newest_file, &recovery));
	scene_set_faults(&scene, "power_cut=3");
	assert_int_not_equal(norkit_recovery_undo(recovery, scene.flash, 0), NORKIT_OK);
	norkit_recovery_free(recovery);
	power_cycle(&scene);

	assert_ok(scene.context, norkit_recovery_open(scene.context, scene.newest_file, &recovery));
	assert_fails(scene.context, norkit_recovery_finish(recovery, scene.flash, 0), NORKIT_ERR_ARGUMENT,
		     "undo again");
	assert_ok(scene.context, norkit_recovery_undo(recovery, scene.flash, 0));
	norkit_recovery_free(recovery);
	memcpy(scene.expected, scene.original, scene.rig.size);
	scene_check(&scene);
	scene_close(&scene);
}

static void count_warnings(void *user, enum norkit_log_level level, const char *line)
{
	*(unsigned *)user += level == NORKIT_LOG_WARNING && strstr(line, "without a recovery file");
}

static void without_a_file_a_cut_names_the_lost_bytes(void **state)
{
	(void)state;
	struct scene scene;
	unsigned warnings = 0;
	scene_open(&scene, 1, AT25DF);
	norkit_context_set_log(scene.context, NORKIT_LOG_WARNING, count_warnings, &warnings);
	assert_ok(scene.context, norkit_options_enable_recovery(scene.options, "/dev/null/norkit"));
	scene_change(&scene, START, LENGTH);
	assert_ok(scene.context, scene_write(&scene, START, LENGTH));
	assert_int_equal(warnings, 1);
	scene_check(&scene);

	scene_change(&scene, START, LENGTH);
	scene_set_faults(&scene, "link_loss=2");
	assert_fails(scene.context, scene_write(&scene, START, LENGTH), NORKIT_ERR_IO, "lost: 0x001000-0x001f82;");
	assert_null(strstr(norkit_error_message(scene.context), "repeat"));
	scene_close(&scene);
}

struct onlooker {
	struct scene *writer, sibling;
	bool has_looked;
};

static void look_on(void *user, enum norkit_stage stage, uint64_t done, uint64_t total)
{
	(void)done;
	(void)total;
	struct onlooker *onlooker = user;
	struct scene *sibling = &onlooker->sibling;
	if (stage != NORKIT_STAGE_WRITE || onlooker->has_looked)
		return;
	onlooker->has_looked = true;
	assert_int_equal(scene_count_files(onlooker->writer), 1);
	const char *path = onlooker->writer->newest_file;
	assert_fails(sibling->context, norkit_recovery_discard(sibling->context, path), NORKIT_ERR_IN_USE, "running");
	assert_fails(sibling->context, apply_file(sibling, path, true, NORKIT_FORCE), NORKIT_ERR_IN_USE, "running");
	assert_ok(sibling->context, scene_write(sibling, START, LENGTH));
}

static void the_file_of_a_running_write_is_nobody_elses(void **state)
{
	(void)state;
	struct scene scene;
	struct onlooker onlooker = { .writer = &scene };
	scene_open(&scene, 1, AT25DF);
	scene_keep_recovery(&scene);
	scene_change(&scene, START, LENGTH);
	scene_open(&onlooker.sibling, 2, AT25DF);
	memcpy(onlooker.sibling.expected + START, scene.expected + START, LENGTH);
	assert_ok(onlooker.sibling.context, norkit_options_enable_recovery(onlooker.sibling.options, scene.folder));
	norkit_context_set_progress(scene.context, look_on, &onlooker);
	assert_ok(scene.context, scene_write(&scene, START, LENGTH));
	assert_true(onlooker.has_looked);
	scene_check(&onlooker.sibling);
	scene_close(&onlooker.sibling);
	scene_close(&scene);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_cut_at_every_step_is_finished_by_the_same_write),
		cmocka_unit_test(repeated_cuts_and_lost_links_lose_nothing),
		cmocka_unit_test(a_block_that_will_not_erase_can_be_undone),
		cmocka_unit_test(neighbours_from_the_file_are_verified_even_when_nothing_else_is),
		cmocka_unit_test(a_write_that_was_taken_back_is_not_finished_by_another),
		cmocka_unit_test(protection_that_was_set_since_is_not_taken_away),
		cmocka_unit_test(a_cut_undo_does_not_pass_for_the_write),
		cmocka_unit_test(without_a_file_a_cut_names_the_lost_bytes),
		cmocka_unit_test(the_file_of_a_running_write_is_nobody_elses),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
