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
		struct fixture fixture;
		fixture_open(&fixture, i, cases[i].chip);
		fixture_keep_recovery(&fixture);
		/* Byte-wise chips would take thousands of steps to refill a full block. */
		if (cases[i].length < 8) {
			memset(fixture.expected + 0x1010, 0xff, 0xf70);
			memset(fixture.expected + 0x1f90, 0xff, 0x60);
			memcpy(fixture.sim.memory, fixture.expected, fixture.sim.size);
		}
		unsigned at = 1;
		for (bool interrupted = true; interrupted; at++) {
			fixture_protect(&fixture);
			fixture_change(&fixture, cases[i].start, cases[i].length);
			interrupted = interrupt(&fixture, n % 2 ? "link_loss" : "power_cut", at, cases[i].start,
						cases[i].length);
			if (!interrupted)
				continue;
			cuts++;
			by_repeating += repeat(&fixture, cases[i].start, cases[i].length);
			fixture_check(&fixture);
			if (fixture_count_files(&fixture))
				fail_msg("%s, cut at %u: the file is still there", cases[i].chip, at);
		}
		assert_true(at > 3);
		fixture_close(&fixture);
	}
	print_message("%u of %u cuts were finished by repeating.\n", by_repeating, cuts);
	assert_true(100 * by_repeating >= 95 * cuts);
}

static void repeated_cuts_and_lost_links_lose_nothing(void **state)
{
	(void)state;
	static const char *const faults[] = { "power_cut", "link_loss", "contact_loss" };
	for (unsigned seed = 1; seed <= 60; seed++) {
		struct fixture fixture;
		open_interrupted(&fixture, seed % 2 ? AT25DF : "emulate=W25X40", faults[seed % 3], 2 + seed % 14);
		fixture_set(&fixture, NORKIT_OPTION_VERIFY, seed % 4);
		for (int more = 0; more < 3; more++)
			assert_true(interrupt(&fixture, faults[(seed + more) % 3], 2 + random_below(&fixture.seed, 4),
					      START, LENGTH));
		assert_int_equal(fixture_count_files(&fixture), 1);

		struct norkit_recovery *recovery;
		assert_ok(fixture.context, norkit_recovery_open(fixture.context, fixture.newest_file, &recovery));
		if (seed % 3 == 0) {
			assert_ok(fixture.context, fixture_write(&fixture, START, LENGTH));
			assert_int_equal(fixture_figure(&fixture, NORKIT_FIGURE_RESUMED), 1);
		} else if (seed % 3 == 1) {
			assert_ok(fixture.context, norkit_recovery_finish(recovery, fixture.flash, 0));
		} else {
			assert_ok(fixture.context, norkit_recovery_undo(recovery, fixture.flash, 0));
			memcpy(fixture.expected, fixture.original, fixture.sim.size);
		}
		norkit_recovery_free(recovery);
		fixture_check(&fixture);
		assert_int_equal(fixture_count_files(&fixture), 0);
		fixture_close(&fixture);
	}
}

static void a_block_that_will_not_erase_can_be_undone(void **state)
{
	(void)state;
	struct fixture fixture;
	fixture_open(&fixture, 1, AT25DF);
	fixture_keep_recovery(&fixture);
	fixture_set_faults(&fixture, "bad_block=0x21000");
	fixture_change(&fixture, 0, 0x40000);
	assert_fails(fixture.context, fixture_write(&fixture, 0, 0x40000), NORKIT_ERR_CHIP, fixture.folder);
	assert_int_equal(fixture_count_files(&fixture), 1);

	struct stat status;
	assert_int_equal(stat(fixture.newest_file, &status), 0);
	assert_int_equal(status.st_mode & 0777, 0600);
	struct norkit_recovery *recovery;
	assert_ok(fixture.context, norkit_recovery_open(fixture.context, fixture.newest_file, &recovery));
	assert_ok(fixture.context, norkit_recovery_undo(recovery, fixture.flash, 0));
	norkit_recovery_free(recovery);
	memcpy(fixture.expected, fixture.original, fixture.sim.size);
	fixture_check(&fixture);
	fixture_close(&fixture);
}

static void neighbours_from_the_file_are_verified_even_when_nothing_else_is(void **state)
{
	(void)state;
	struct fixture fixture;
	open_interrupted(&fixture, "emulate=W25X40", "contact_loss", 2);
	fixture_set(&fixture, NORKIT_OPTION_VERIFY, NORKIT_VERIFY_NONE);
	fixture_set_faults(&fixture, "stuck_high=0x1410+0x1411");
	assert_fails(fixture.context, fixture_write(&fixture, START, LENGTH), NORKIT_ERR_VERIFY, "0x001410");
	assert_int_equal(fixture_count_files(&fixture), 1);
	fixture_close(&fixture);
}

static void a_write_that_was_taken_back_is_not_finished_by_another(void **state)
{
	(void)state;
	struct fixture fixture;
	open_interrupted(&fixture, "emulate=AT25XE041B", "power_cut", 3);
	memcpy(fixture.sim.memory, fixture.original, fixture.sim.size);
	memcpy(fixture.expected, fixture.original, fixture.sim.size);
	fixture_change(&fixture, 0x40000, 16);
	assert_ok(fixture.context, fixture_write(&fixture, 0x40000, 16));
	fixture_check(&fixture);
	assert_int_equal(fixture_count_files(&fixture), 1);
	fixture_close(&fixture);
}

static void protection_that_was_set_since_is_not_taken_away(void **state)
{
	(void)state;
	static const char *const chips[] = { "emulate=W25X40", "emulate=AT45DB041D" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct fixture fixture;
		fixture_open(&fixture, 1, chips[i]);
		fixture_keep_recovery(&fixture);
		fixture_change(&fixture, START, LENGTH);
		assert_true(interrupt(&fixture, "power_cut", 3, START, LENGTH));
		fixture_protect(&fixture);
		repeat(&fixture, START, LENGTH);
		fixture_check(&fixture);
		fixture_close(&fixture);
	}
}

static void a_cut_undo_does_not_pass_for_the_write(void **state)
{
	(void)state;
	struct fixture fixture;
	struct norkit_recovery *recovery;
	open_interrupted(&fixture, AT25DF, "power_cut", 5);
	assert_ok(fixture.context, norkit_recovery_open(fixture.context, fixture.newest_file, &recovery));
	fixture_set_faults(&fixture, "power_cut=3");
	assert_int_not_equal(norkit_recovery_undo(recovery, fixture.flash, 0), NORKIT_OK);
	norkit_recovery_free(recovery);
	power_cycle(&fixture);

	assert_ok(fixture.context, norkit_recovery_open(fixture.context, fixture.newest_file, &recovery));
	assert_fails(fixture.context, norkit_recovery_finish(recovery, fixture.flash, 0), NORKIT_ERR_ARGUMENT,
		     "undo again");
	assert_ok(fixture.context, norkit_recovery_undo(recovery, fixture.flash, 0));
	norkit_recovery_free(recovery);
	memcpy(fixture.expected, fixture.original, fixture.sim.size);
	fixture_check(&fixture);
	fixture_close(&fixture);
}

static void count_warnings(void *user, enum norkit_log_level level, const char *line)
{
	*(unsigned *)user += level == NORKIT_LOG_WARNING && strstr(line, "without a recovery file");
}

static void without_a_file_a_cut_names_the_lost_bytes(void **state)
{
	(void)state;
	struct fixture fixture;
	unsigned warnings = 0;
	fixture_open(&fixture, 1, AT25DF);
	norkit_context_set_log(fixture.context, NORKIT_LOG_WARNING, count_warnings, &warnings);
	assert_ok(fixture.context, norkit_options_enable_recovery(fixture.options, "/dev/null/norkit"));
	fixture_change(&fixture, START, LENGTH);
	assert_ok(fixture.context, fixture_write(&fixture, START, LENGTH));
	assert_int_equal(warnings, 1);
	fixture_check(&fixture);

	fixture_change(&fixture, START, LENGTH);
	fixture_set_faults(&fixture, "link_loss=2");
	assert_fails(fixture.context, fixture_write(&fixture, START, LENGTH), NORKIT_ERR_IO,
		     "lost: 0x001000-0x001f82;");
	assert_null(strstr(norkit_error_message(fixture.context), "repeat"));
	fixture_close(&fixture);
}

struct onlooker {
	struct fixture *writer, sibling;
	bool has_looked;
};

static void look_on(void *user, enum norkit_stage stage, uint64_t done, uint64_t total)
{
	(void)done;
	(void)total;
	struct onlooker *onlooker = user;
	struct fixture *sibling = &onlooker->sibling;
	if (stage != NORKIT_STAGE_WRITE || onlooker->has_looked)
		return;
	onlooker->has_looked = true;
	assert_int_equal(fixture_count_files(onlooker->writer), 1);
	const char *path = onlooker->writer->newest_file;
	assert_fails(sibling->context, norkit_recovery_discard(sibling->context, path), NORKIT_ERR_IN_USE, "running");
	assert_fails(sibling->context, apply_file(sibling, path, true, NORKIT_FORCE), NORKIT_ERR_IN_USE, "running");
	assert_ok(sibling->context, fixture_write(sibling, START, LENGTH));
}

static void the_file_of_a_running_write_is_nobody_elses(void **state)
{
	(void)state;
	struct fixture fixture;
	struct onlooker onlooker = { .writer = &fixture };
	fixture_open(&fixture, 1, AT25DF);
	fixture_keep_recovery(&fixture);
	fixture_change(&fixture, START, LENGTH);
	fixture_open(&onlooker.sibling, 2, AT25DF);
	memcpy(onlooker.sibling.expected + START, fixture.expected + START, LENGTH);
	assert_ok(onlooker.sibling.context, norkit_options_enable_recovery(onlooker.sibling.options, fixture.folder));
	norkit_context_set_progress(fixture.context, look_on, &onlooker);
	assert_ok(fixture.context, fixture_write(&fixture, START, LENGTH));
	assert_true(onlooker.has_looked);
	fixture_check(&onlooker.sibling);
	fixture_close(&onlooker.sibling);
	fixture_close(&fixture);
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
