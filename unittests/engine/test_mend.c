/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Faults on the way to the chip are mended in the same run, and no single reading is trusted. */
#include "unittests/engine/interruptions.h"

static const char *const chips[] = { AT25DF, "emulate=W25X40", "emulate=AT45DB021D", "emulate=M95M02" };

static void open_for(struct scene *scene, unsigned seed, const char *chip, enum norkit_verify mode)
{
	scene_open(scene, seed, chip);
	scene_keep_recovery(scene);
	scene_protect(scene);
	scene_set(scene, NORKIT_OPTION_VERIFY, mode);
	scene_change(scene, START, LENGTH);
}

static void a_garbled_command_is_mended_wherever_it_lands(void **state)
{
	(void)state;
	unsigned repairs = 0;
	for (unsigned seed = 0; seed < 240; seed++) {
		struct scene scene;
		open_for(&scene, seed, chips[seed % NK_COUNT(chips)], NORKIT_VERIFY_CHIP);
		scene_set_faults(&scene, "garble=%u,garble_in=%s,seed=%u", 1 + seed / 12, seed % 3 ? "address" : "data",
				 seed);
		assert_ok(scene.context, scene_write(&scene, START, LENGTH));
		repairs += scene_figure(&scene, NORKIT_FIGURE_REPAIRS);
		scene_check(&scene);
		assert_int_equal(scene_count_files(&scene), 0);
		scene_close(&scene);
	}
	assert_true(repairs > 120);
}

static void a_command_that_may_have_hit_unread_bytes_is_no_success(void **state)
{
	(void)state;
	struct scene scene;
	open_for(&scene, 1, "emulate=W25X40", NORKIT_VERIFY_TARGET);
	scene_set_faults(&scene, "garble=1,garble_in=address,garble_bit=15");
	assert_fails(scene.context, scene_write(&scene, START, LENGTH), NORKIT_ERR_VERIFY, "backup");
	assert_memory_equal(scene.rig.memory, scene.expected, 0x9000);
	assert_memory_not_equal(scene.rig.memory + 0x9000, scene.expected + 0x9000, 0x1000);
	scene_close(&scene);

	open_for(&scene, 1, "emulate=W25X40", NORKIT_VERIFY_TARGET);
	scene_set_faults(&scene, "garble=1,garble_in=data");
	assert_ok(scene.context, scene_write(&scene, START, LENGTH));
	scene_check(&scene);
	scene_close(&scene);
}

static void a_dropout_or_a_reset_is_mended(void **state)
{
	(void)state;
	for (unsigned seed = 0; seed < 160; seed++) {
		struct scene scene;
		open_for(&scene, seed, chips[seed % NK_COUNT(chips)], NORKIT_VERIFY_CHIP);
		scene_set_faults(&scene, "%s=%u,lines=%s,seed=%u", seed / 4 % 2 ? "dropout" : "reset", 1 + seed / 16,
				 seed / 8 % 2 ? "00" : "ff", seed);
		assert_ok(scene.context, scene_write(&scene, START, LENGTH));
		scene_check(&scene);
		scene_close(&scene);
	}
}

static void one_bad_reading_anywhere_is_no_failure(void **state)
{
	(void)state;
	for (unsigned at = 1; at < 30; at++) {
		struct scene scene;
		open_for(&scene, at, "emulate=W25X40", NORKIT_VERIFY_CHIP);
		scene_set_faults(&scene, "misread=%u,misread_opcode=03,seed=%u", at, at);
		assert_ok(scene.context, scene_write(&scene, START, LENGTH));
		scene_check(&scene);
		scene_close(&scene);
	}
}

static void dead_lines_do_not_pass_for_blank_memory(void **state)
{
	(void)state;
	for (unsigned mode = NORKIT_VERIFY_NONE; mode <= NORKIT_VERIFY_CHIP; mode++) {
		struct scene scene;
		scene_open(&scene, 1, "emulate=W25X40,max_in=4096");
		scene_set(&scene, NORKIT_OPTION_VERIFY, mode);
		memset(scene.expected, 0xff, scene.rig.size);
		memset(scene.rig.memory, 0xff, scene.rig.size);
		scene.rig.memory[0x2345] = 0;
		scene_set_faults(&scene, "dropout=3,dropout_opcode=03,dropout_length=1");
		assert_fails(scene.context, norkit_flash_verify(scene.flash, 0, scene.expected, scene.rig.size, NULL),
			     NORKIT_ERR_VERIFY, "0x002345");
		scene_set_faults(&scene, "dropout=3,dropout_opcode=03,dropout_length=1");
		assert_ok(scene.context, norkit_flash_erase(scene.flash, 0, scene.rig.size, scene.options));
		scene_check(&scene);
		scene_close(&scene);
	}
}

static void a_long_dropout_does_not_outvote_a_good_reading(void **state)
{
	(void)state;
	for (unsigned length = 1; length < 10; length++) {
		struct scene scene;
		uint8_t data[512];
		scene_open(&scene, 1, "emulate=W25X40");
		scene_set_faults(&scene, "dropout=2,dropout_opcode=03,dropout_length=%u", length);
		int err = norkit_flash_read(scene.flash, 0, data, sizeof(data), NULL);
		if (err)
			assert_fails(scene.context, err, NORKIT_ERR_CONTACT, "contact");
		else
			assert_memory_equal(data, scene.expected, sizeof(data));
		scene_close(&scene);
	}
}

static void a_lasting_fault_is_tried_twice_more_and_keeps_its_file(void **state)
{
	(void)state;
	struct scene scene;
	open_for(&scene, 1, "emulate=W25X40", NORKIT_VERIFY_CHIP);
	scene.expected[0x2000] = 0;
	scene_set_faults(&scene, "stuck_high=0x2000");
	assert_fails(scene.context, scene_write(&scene, START, LENGTH), NORKIT_ERR_VERIFY, "worn cell");
	assert_int_equal(scene_figure(&scene, NORKIT_FIGURE_REPAIRS), 2);
	assert_int_equal(scene_count_files(&scene), 1);

	/* The worn place is no business of a write far away. */
	scene_change(&scene, 0x50000, 100);
	assert_ok(scene.context, scene_write(&scene, 0x50000, 100));
	scene.expected[0x2000] = 0xff;
	scene_check(&scene);
	scene_close(&scene);
}

static void an_ignored_first_erase_changes_nothing_and_says_so(void **state)
{
	(void)state;
	for (unsigned mode = NORKIT_VERIFY_NONE; mode <= NORKIT_VERIFY_CHIP; mode++) {
		struct scene scene;
		open_for(&scene, 1, "emulate=W25X40,spi_ignorelist=20d852", mode);
		int err = scene_write(&scene, START, LENGTH);
		assert_fails(scene.context, err, NORKIT_ERR_VERIFY, "ignored the command");
		assert_fails(scene.context, err, NORKIT_ERR_VERIFY, "nothing was erased or written");
		assert_int_equal(scene_count_files(&scene), 0);
		memcpy(scene.expected, scene.original, scene.rig.size);
		scene_check(&scene);
		scene_close(&scene);
	}
}

static void a_stray_command_does_not_pass_for_an_unseen_wp_pin(void **state)
{
	(void)state;
	for (unsigned n = 0; n < 16; n++) {
		struct scene scene;
		scene_open(&scene, n, "emulate=AT45DB041B");
		scene_set(&scene, NORKIT_OPTION_VERIFY, n % 2 ? NORKIT_VERIFY_CHIP : NORKIT_VERIFY_TARGET);
		scene_change(&scene, 26400, 600);
		scene_set_faults(&scene, "garble=%u,garble_in=address,garble_bit=%u", 1 + n / 2 % 4, 17 + n / 8);
		int err = scene_write(&scene, 26400, 600);
		if (err && n % 2 == 0)
			assert_fails(scene.context, err, NORKIT_ERR_VERIFY, "compare the rest with a backup");
		else
			scene_check(&scene);
		scene_close(&scene);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_stray_command_does_not_pass_for_an_unseen_wp_pin),
		cmocka_unit_test(a_garbled_command_is_mended_wherever_it_lands),
		cmocka_unit_test(a_command_that_may_have_hit_unread_bytes_is_no_success),
		cmocka_unit_test(a_dropout_or_a_reset_is_mended),
		cmocka_unit_test(one_bad_reading_anywhere_is_no_failure),
		cmocka_unit_test(dead_lines_do_not_pass_for_blank_memory),
		cmocka_unit_test(a_long_dropout_does_not_outvote_a_good_reading),
		cmocka_unit_test(a_lasting_fault_is_tried_twice_more_and_keeps_its_file),
		cmocka_unit_test(an_ignored_first_erase_changes_nothing_and_says_so),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
