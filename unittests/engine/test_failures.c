/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A write that fails says why and where, and leaves as much as it can as it was. */
#include <string.h>

#include "unittests/support/fixture.h"

#define AT25DF "emulate=AT25DF041A"
#define W25Q "emulate=W25Q16.V"

static void assert_says(const struct scene *scene, const char *words)
{
	assert_fails(scene->context, NORKIT_ERR_IO, NORKIT_ERR_IO, words);
}

static void each_fault_is_named(void **state)
{
	(void)state;
	static const struct {
		const char *chip, *faults;
		int error;
		const char *cause, *place;
	} cases[] = {
		{ W25Q, "contact_loss=300", NORKIT_ERR_CONTACT, "contact", "-0x03ffff is unfinished" },
		{ W25Q, "contact_loss=300,lines=00", NORKIT_ERR_CONTACT, "contact", "-0x03ffff is unfinished" },
		{ AT25DF, "contact_loss=300,lines=00", NORKIT_ERR_CONTACT, "contact",
		  "protection could not be put back" },
		{ "emulate=AT45DB321D", "contact_loss=30", NORKIT_ERR_CONTACT, "contact", "is unfinished" },
		{ W25Q, "hang=1", NORKIT_ERR_TIMEOUT, "still busy erasing at 0x000000",
		  "0x000000-0x03ffff is unfinished" },
		{ W25Q, "link_loss=2", NORKIT_ERR_IO, "dummy", "is unfinished" },
		{ W25Q, "stuck_low=0x12345:0xff", NORKIT_ERR_VERIFY, "worn cell", "0x012345" },
		{ W25Q, "stuck_high=0x12345:0xff", NORKIT_ERR_VERIFY, "worn cell", "0x012345" },
		{ AT25DF, "bad_block=0x21000", NORKIT_ERR_CHIP, "0x020000", "0x020000-0x03ffff is unfinished" },
		{ W25Q, "bad_block=0x21000", NORKIT_ERR_VERIFY, "did not erase", "0x0200" },
		{ W25Q, "wrap=131072", NORKIT_ERR_VERIFY, "wrap after 131072 bytes", "0x000000" },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct scene scene;
		scene_open(&scene, 1, cases[i].chip);
		scene_set_faults(&scene, "%s", cases[i].faults);
		scene_change(&scene, 0, 0x40000);
		assert_fails(scene.context, scene_write(&scene, 0, 0x40000), cases[i].error, cases[i].cause);
		assert_says(&scene, cases[i].place);
		assert_says(&scene, "repeat the write");
		scene_close(&scene);
	}
}

static void nothing_more_is_sent_to_a_chip_that_stays_busy(void **state)
{
	(void)state;
	static const char *const chips[] = { AT25DF, W25Q, "emulate=AT45DB321D", "emulate=SST25VF040B" };
	for (size_t i = 0; i < 2 * NK_COUNT(chips); i++) {
		struct scene scene;
		scene_open(&scene, 1, chips[i / 2]);
		scene_protect(&scene);
		scene_set_faults(&scene, "hang=%zu", 1 + i % 2);
		scene_change(&scene, 100, 9000);
		assert_fails(scene.context, scene_write(&scene, 100, 9000), NORKIT_ERR_TIMEOUT, "still busy");
		assert_fails(scene.context, scene_write(&scene, 100, 9000), NORKIT_ERR_TIMEOUT, "still busy");
		if (norkit_simulator_violation(scene.rig.simulator, 0))
			fail_msg("%s: %s", chips[i / 2], norkit_simulator_violation(scene.rig.simulator, 0));
		scene_close(&scene);
	}
}

static void a_status_of_all_ones_points_at_the_wiring(void **state)
{
	(void)state;
	struct scene scene;
	scene_open(&scene, 1, W25Q);
	scene_set_faults(&scene, "contact_loss=0");
	assert_int_not_equal(norkit_flash_erase(scene.flash, 0, 4096, NULL), NORKIT_OK);
	assert_says(&scene, "wiring");
	scene_close(&scene);
}

static void neighbours_and_protection_outlive_a_bad_cell(void **state)
{
	(void)state;
	static const char *const faults[] = { "stuck_low=0x1810:0xff", "stuck_high=0x1810:0xff" };
	for (size_t i = 0; i < NK_COUNT(faults); i++) {
		struct scene scene;
		scene_open(&scene, 1, AT25DF);
		scene_protect(&scene);
		scene_set_faults(&scene, "%s", faults[i]);
		scene_change(&scene, 0x1800, 0x100);
		assert_fails(scene.context, scene_write(&scene, 0x1800, 0x100), NORKIT_ERR_CHIP, "0x001");
		memcpy(scene.expected + 0x1800, scene.rig.memory + 0x1800, 0x100);
		scene_check(&scene);
		scene_close(&scene);
	}
}

static void a_low_wp_pin_refuses_only_what_must_change(void **state)
{
	(void)state;
	static const char *const chips[] = { AT25DF, W25Q };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct scene scene;
		scene_open(&scene, 1, chips[i]);
		scene_keep_recovery(&scene);
		struct norkit_range top = { scene.rig.size - 0x4000, 0x4000 };
		assert_ok(scene.context, norkit_protection_set_ranges(scene.flash, &top, 1, 0));
		assert_ok(scene.context, norkit_protection_set_mode(scene.flash, NORKIT_WP_HARDWARE, 0));
		norkit_simulator_set_wp(scene.rig.simulator, true);
		scene_note_protection(&scene);

		scene_change(&scene, 0, scene.rig.size);
		assert_fails(scene.context, scene_write(&scene, 0, scene.rig.size), NORKIT_ERR_PROTECTED, "WP pin");
		assert_says(&scene, "fff is protected by");
		assert_int_equal(scene_count(&scene, NORKIT_COUNT_ERASES), 0);
		assert_int_equal(scene_count_files(&scene), 0);

		memcpy(scene.expected + top.start, scene.original + top.start, top.length);
		assert_ok(scene.context, scene_write(&scene, 0, scene.rig.size));
		scene_check(&scene);
		scene_close(&scene);
	}
}

static bool count_down(void *user)
{
	unsigned *left = user;
	return !*left || !--*left;
}

static void cancelling_anywhere_keeps_neighbours_and_protection(void **state)
{
	(void)state;
	int err = NORKIT_ERR_CANCELLED;
	unsigned stops = 0;
	for (; err; stops++) {
		struct scene scene;
		scene_open(&scene, 1, AT25DF);
		scene_protect(&scene);
		unsigned left = stops;
		norkit_context_set_cancel(scene.context, count_down, &left);
		scene_change(&scene, 0x6e80, 0x12345);
		err = scene_write(&scene, 0x6e80, 0x12345);
		assert_true(err == NORKIT_OK || err == NORKIT_ERR_CANCELLED);
		if (err)
			memcpy(scene.expected + 0x6e80, scene.rig.memory + 0x6e80, 0x12345);
		scene_check(&scene);
		scene_close(&scene);
	}
	assert_true(stops > 8);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_fault_is_named),
		cmocka_unit_test(nothing_more_is_sent_to_a_chip_that_stays_busy),
		cmocka_unit_test(a_status_of_all_ones_points_at_the_wiring),
		cmocka_unit_test(neighbours_and_protection_outlive_a_bad_cell),
		cmocka_unit_test(a_low_wp_pin_refuses_only_what_must_change),
		cmocka_unit_test(cancelling_anywhere_keeps_neighbours_and_protection),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
