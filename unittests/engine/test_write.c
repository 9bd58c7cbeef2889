/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writing on healthy chips: exact results, and no more work than is needed. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "unittests/support/fixture.h"

#define AT25DF "emulate=AT25DF041A"

static void scatter(struct scene *scene, uint8_t *data, uint64_t start, size_t length)
{
	for (uint64_t patches = random_below(&scene->seed, 6); patches > 0; patches--) {
		size_t at = random_below(&scene->seed, length);
		size_t count = 1 + random_below(&scene->seed, (length - at + 1) >> random_below(&scene->seed, 8) | 1);
		count = nk_min(count, length - at);
		if (random_below(&scene->seed, 2))
			memset(data + start + at, 0xff, count);
		else
			random_fill(&scene->seed, data + start + at, count);
	}
}

static void protect_at_random(struct scene *scene)
{
	struct norkit_range *offered;
	size_t count;
	if (norkit_protection_list(scene->flash, &offered, &count) != NORKIT_OK)
		return;
	struct norkit_range chosen[4];
	size_t picks = scene->flash->chip.sectors.run_count ? 1 + random_below(&scene->seed, NK_COUNT(chosen)) : 1;
	for (size_t i = 0; i < picks; i++)
		chosen[i] = offered[random_below(&scene->seed, count)];
	norkit_free(offered);
	/* A chip whose WP pin is its only protection has nothing to set. */
	if (norkit_protection_set_ranges(scene->flash, chosen, picks, 0) == NORKIT_OK && random_below(&scene->seed, 2))
		norkit_protection_set_mode(scene->flash, NORKIT_WP_HARDWARE, 0);
	scene_note_protection(scene);
}

static void write_random_regions(struct scene *scene)
{
	size_t size = scene->rig.size;
	uint8_t *image = malloc(size);
	assert_non_null(image);
	memcpy(image, scene->expected, size);
	struct norkit_layout *layout;
	assert_ok(scene->context, norkit_layout_new(scene->context, &layout));
	struct norkit_range included[4];
	size_t count = 0;
	for (int i = 0; i < 4; i++) {
		char name[] = { (char)('a' + i), '\0' };
		uint64_t start = random_below(&scene->seed, size);
		size_t length =
			1 + random_below(&scene->seed, nk_min(size - start, 300U << random_below(&scene->seed, 10)));
		scatter(scene, image, start, length);
		assert_ok(scene->context, norkit_layout_add(layout, name, start, length));
		if (random_below(&scene->seed, 4) || (i == 3 && !count)) {
			assert_ok(scene->context, norkit_layout_include(layout, name));
			included[count++] = (struct norkit_range){ start, length };
		}
	}
	for (size_t i = 0; i < count; i++)
		memcpy(scene->expected + included[i].start, image + included[i].start, included[i].length);

	norkit_options_set_layout(scene->options, layout);
	assert_ok(scene->context, norkit_flash_write(scene->flash, 0, image, size, scene->options));
	assert_ok(scene->context, norkit_flash_verify(scene->flash, 0, image, size, scene->options));
	norkit_options_set_layout(scene->options, NULL);
	norkit_layout_free(layout);
	free(image);
}

static void random_writes_are_exact_on_every_family(void **state)
{
	(void)state;
	static const char *const chips[] = {
		"AT25DF041A", "AT25XE041B",  "AT45DB321D", "AT45DB321D,page_size=512", "AT45DB041B",
		"W25Q16.V",   "SST25VF040B", "M95M02",	   "VARIABLE_SIZE,size=262144"
	};
	for (uint64_t seed = 0; seed < 24 * NK_COUNT(chips); seed++) {
		uint64_t dice = seed;
		char parameters[160];
		snprintf(parameters, sizeof(parameters),
			 "emulate=%s,max_out=%u,max_in=%u,lanes=%u,batch=%s,watch_line=%s",
			 chips[seed % NK_COUNT(chips)],
			 8 + (unsigned)random_below(&dice, 2U << random_below(&dice, 11)),
			 140 + (unsigned)random_below(&dice, 5000), 1U << random_below(&dice, 3),
			 random_below(&dice, 3) ? "yes" : "no", random_below(&dice, 2) ? "yes" : "no");
		struct scene scene;
		scene_open(&scene, seed, parameters);
		scatter(&scene, scene.expected, 0, scene.rig.size);
		memcpy(scene.rig.memory, scene.expected, scene.rig.size);
		protect_at_random(&scene);
		scene_set(&scene, NORKIT_OPTION_VERIFY, random_below(&dice, NORKIT_VERIFY_CHIP + 1));

		write_random_regions(&scene);
		uint64_t start = random_below(&dice, scene.rig.size - 9000);
		size_t length = random_below(&dice, 9000);
		memset(scene.expected + start, 0xff, length);
		assert_ok(scene.context, norkit_flash_erase(scene.flash, start, length, scene.options));

		scene_check(&scene);
		if (norkit_simulator_violation(scene.rig.simulator, 0))
			fail_msg("%s: %s", parameters, norkit_simulator_violation(scene.rig.simulator, 0));
		scene_close(&scene);
	}
}

static void what_is_right_is_left_alone(void **state)
{
	(void)state;
	struct scene scene;
	scene_open(&scene, 1, AT25DF);
	assert_ok(scene.context, scene_write(&scene, 0, scene.rig.size));
	assert_int_equal(norkit_simulator_opcode_count(scene.rig.simulator, 0x06), 0);

	memset(scene.rig.memory + 0x1100, 0xff, 0x200);
	assert_ok(scene.context, scene_write(&scene, 0, scene.rig.size));
	assert_int_equal(scene_count(&scene, NORKIT_COUNT_ERASES), 0);
	assert_int_equal(scene_count(&scene, NORKIT_COUNT_PROGRAMS), 2);
	scene_check(&scene);
	scene_close(&scene);
}

static void a_dry_run_plans_and_changes_nothing(void **state)
{
	(void)state;
	struct scene scene;
	scene_open(&scene, 1, AT25DF);
	scene_keep_recovery(&scene);
	scene_set(&scene, NORKIT_OPTION_DRY_RUN, 1);
	scene_change(&scene, 0x10000, 0x10100);
	assert_ok(scene.context, scene_write(&scene, 0x10000, 0x10100));
	assert_int_equal(norkit_simulator_opcode_count(scene.rig.simulator, 0x06), 0);
	assert_int_equal(scene_count_files(&scene), 0);
	assert_int_equal(scene_figure(&scene, NORKIT_FIGURE_ERASES), 2);
	assert_int_equal(scene_figure(&scene, NORKIT_FIGURE_BYTES_ERASED), 0x11000);
	assert_int_equal(scene_figure(&scene, NORKIT_FIGURE_PAGES_PROGRAMMED), 0x110);
	uint64_t estimate_us = scene_figure(&scene, NORKIT_FIGURE_ESTIMATED_US);

	scene_set(&scene, NORKIT_OPTION_DRY_RUN, 0);
	scene_set(&scene, NORKIT_OPTION_VERIFY, NORKIT_VERIFY_NONE);
	uint64_t start_ns = norkit_simulator_now(scene.rig.simulator);
	assert_ok(scene.context, scene_write(&scene, 0x10000, 0x10100));
	assert_in_range((norkit_simulator_now(scene.rig.simulator) - start_ns) / 1000, estimate_us * 9 / 10,
			estimate_us * 13 / 10);
	scene_close(&scene);
}

static void count_unprotected(void *user, enum norkit_stage stage, uint64_t done, uint64_t total)
{
	struct rig *rig = user;
	for (uint8_t sector = 0; stage == NORKIT_STAGE_WRITE && done < total && sector < 8; sector++) {
		uint8_t locked;
		rig_transfer(rig, (const uint8_t[]){ 0x3c, sector, 0, 0 }, 4, &locked, 1);
		assert_int_equal(locked, sector == 3 ? 0xff : 0x00);
	}
}

static void a_quicker_erase_is_no_reason_to_lift_more(void **state)
{
	(void)state;
	struct scene scene;
	scene_open(&scene, 1, AT25DF);
	scene_change(&scene, 0, scene.rig.size);
	memset(scene.expected + 0x30000, 0xff, 0x10000);
	memset(scene.rig.memory + 0x30000, 0xff, 0x10000);
	norkit_context_set_progress(scene.context, count_unprotected, &scene.rig);
	assert_ok(scene.context, scene_write(&scene, 0, scene.rig.size));
	assert_int_equal(scene_figure(&scene, NORKIT_FIGURE_BYTES_ERASED), 0x70000);
	scene_check(&scene);
	scene_close(&scene);
}

static void given_contents_spare_all_but_the_changing_blocks(void **state)
{
	(void)state;
	struct scene scene;
	scene_open(&scene, 1, AT25DF);
	norkit_options_set_contents(scene.options, scene.original, scene.rig.size);
	scene_set(&scene, NORKIT_OPTION_VERIFY, NORKIT_VERIFY_CHANGED);
	scene_change(&scene, 0x23456, 16);
	assert_ok(scene.context, scene_write(&scene, 0, scene.rig.size));
	assert_in_range(scene_count(&scene, NORKIT_COUNT_BUS_BYTES), 3 * 4096, 5 * 4096);
	scene_check(&scene);

	/* They are stale now, and believing them would put the old 16 bytes back. */
	scene_change(&scene, 0x23000, 16);
	assert_ok(scene.context, scene_write(&scene, 0x23000, 16));
	scene_check(&scene);

	norkit_options_set_contents(scene.options, scene.original, 100);
	assert_fails(scene.context, scene_write(&scene, 0, 16), NORKIT_ERR_SIZE, "100 bytes");
	scene_close(&scene);
}

static void programmer_locks_are_refused_or_skipped(void **state)
{
	(void)state;
	struct scene scene;
	scene_open(&scene, 1, AT25DF);
	struct norkit_programmer *programmer = scene.rig.programmer;
	assert_ok(scene.context, norkit_programmer_add_lock(programmer, 0x5000, 0x1000, NORKIT_LOCK_WRITE, "a fuse"));
	scene_change(&scene, 0, 0x20000);
	assert_fails(scene.context, scene_write(&scene, 0, 0x20000), NORKIT_ERR_PROTECTED,
		     "0x005000-0x005fff is protected by a fuse");
	assert_int_equal(norkit_simulator_opcode_count(scene.rig.simulator, 0x06), 0);

	assert_ok(scene.context, norkit_programmer_add_lock(programmer, 0x9000, 0x1000,
							    NORKIT_LOCK_READ | NORKIT_LOCK_WRITE, "a veil"));
	assert_fails(scene.context, scene_write(&scene, 0x8000, 0x2000), NORKIT_ERR_PROTECTED, "a veil");
	scene_set(&scene, NORKIT_OPTION_SKIP_UNWRITABLE, 1);
	scene_set(&scene, NORKIT_OPTION_VERIFY, NORKIT_VERIFY_CHIP);
	assert_ok(scene.context, scene_write(&scene, 0, scene.rig.size));
	struct norkit_range skipped;
	for (size_t i = 0; norkit_report_skipped(norkit_flash_report(scene.flash), i, &skipped); i++)
		memcpy(scene.expected + skipped.start, scene.original + skipped.start, skipped.length);
	assert_int_equal(skipped.start, 0x9000);
	scene_check(&scene);

	assert_ok(scene.context, scene_write(&scene, 0x8000, 0x1100));
	assert_true(norkit_report_skipped(norkit_flash_report(scene.flash), 0, &skipped));
	assert_int_equal(skipped.length, 0x100);
	scene_close(&scene);
}

static void bad_ranges_send_nothing(void **state)
{
	(void)state;
	struct scene scene;
	scene_open(&scene, 1, AT25DF);
	uint64_t commands = scene_count(&scene, NORKIT_COUNT_COMMANDS);
	static const uint64_t starts[] = { 0x7ffff, 0x80001, UINT64_MAX };
	for (size_t i = 0; i < NK_COUNT(starts); i++) {
		uint8_t data[2] = { 0 };
		assert_fails(scene.context, norkit_flash_read(scene.flash, starts[i], data, 2, NULL), NORKIT_ERR_RANGE,
			     "524288");
		assert_fails(scene.context, norkit_flash_write(scene.flash, starts[i], data, 2, NULL), NORKIT_ERR_RANGE,
			     NULL);
		assert_fails(scene.context, norkit_flash_verify(scene.flash, starts[i], data, 2, NULL),
			     NORKIT_ERR_RANGE, NULL);
		assert_fails(scene.context, norkit_flash_erase(scene.flash, starts[i], 2, NULL), NORKIT_ERR_RANGE,
			     NULL);
	}
	assert_fails(scene.context, norkit_flash_write(scene.flash, 0, NULL, 2, NULL), NORKIT_ERR_ARGUMENT, "no data");
	assert_fails(scene.context, norkit_options_set(scene.options, NORKIT_OPTION_VERIFY, 4), NORKIT_ERR_ARGUMENT,
		     "at most 3");
	assert_int_equal(scene_count(&scene, NORKIT_COUNT_COMMANDS), commands);
	scene_close(&scene);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(random_writes_are_exact_on_every_family),
		cmocka_unit_test(what_is_right_is_left_alone),
		cmocka_unit_test(a_dry_run_plans_and_changes_nothing),
		cmocka_unit_test(a_quicker_erase_is_no_reason_to_lift_more),
		cmocka_unit_test(given_contents_spare_all_but_the_changing_blocks),
		cmocka_unit_test(programmer_locks_are_refused_or_skipped),
		cmocka_unit_test(bad_ranges_send_nothing),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
