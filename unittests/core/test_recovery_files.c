/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Recovery files as stored: a released one keeps working, and a damaged one is refused. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/input/file.h"
#include "unittests/support/scene.h"

/* Format version 1: 16 bytes at 0x1010 of an AT25DF041A whose sector 7 alone was unprotected. Never edit it. */
static const char version_1[] =
	"4e4f524b495452430100000000000000e799256b00000000000008000000000000010000000000000a0000000000000041543235"
	"44463034314103000000000000001f440100000000000000001f0000000000000064756d6d793a656d756c6174653d4154323544"
	"46303431412c736565643d350c00000000000000617432352d736563746f72730c00000000000000100101010101010100010101"
	"0c000000000000001000010101010101000101011000000000000000001000000000000000010000000000000000000000000000"
	"1001000000000000000000000000000000040000000000000011000000000000000f000000000000008000000000000000040000"
	"00000000000001000000000000040000000000000080010000000000000400000000000000000200000000000004000000000000"
	"00800200000000000004000000000000000003000000000000040000000000000080030000000000000400000000000000000400"
	"00000000000400000000000000800400000000000004000000000000000005000000000000040000000000000080050000000000"
	"00040000000000000000060000000000000400000000000000800600000000000004000000000000000007000000000000040000"
	"00000000008007000000000000040000000000008800000000000000c6a0a0b379553aeb92dfc33427ea1c28a5c214824f146b6d"
	"c6a0a0b379553aeba5c214824f146b6dc6a0a0b379553aeba5c214824f146b6dc6a0a0b379553aeba5c214824f146b6dc6a0a0b3"
	"79553aeba5c214824f146b6dc6a0a0b379553aeba5c214824f146b6dc6a0a0b379553aeba5c214824f146b6dc6a0a0b379553aeb"
	"a5c214824f146b6d020000000000000010111011101110111011101110111011ffffffffffffffffffffffffffffffff10111011"
	"10111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011"
	"10111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011"
	"10111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011"
	"10111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011"
	"101110111011101110111011101110111011101110111011101110117369787465656e206279746573206f6b1011101110111011"
	"10111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011"
	"10111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011"
	"10111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011"
	"10111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011101110111011"
	"10111011101110119e3293ef73e152c41d8f11d51d86012a8f72cb9b762f0ad70c96d8ebada24a98";

#define SAMPLE_SIZE (sizeof(version_1) / 2)

static void store_sample(struct scene *scene, size_t size, size_t flipped)
{
	uint8_t bytes[SAMPLE_SIZE];
	for (size_t i = 0; i < SAMPLE_SIZE; i++)
		bytes[i] = (uint8_t)(strtoul((char[]){ version_1[2 * i], version_1[2 * i + 1], 0 }, NULL, 16) ^
				     (i == flipped ? 2 : 0));
	snprintf(scene->newest_file, sizeof(scene->newest_file), "%s/sample.recovery", scene->folder);
	FILE *file = fopen(scene->newest_file, "wb");
	assert_non_null(file);
	assert_int_equal(fwrite(bytes, 1, size, file), size);
	assert_int_equal(fclose(file), 0);
}

static void open_scene(struct scene *scene)
{
	scene_open(scene, 1, "emulate=AT25DF041A");
	scene_keep_recovery(scene);
}

static void version_1_is_finished(void **state)
{
	(void)state;
	struct scene scene;
	open_scene(&scene);
	for (size_t i = 0; i < scene.rig.size; i++)
		scene.rig.memory[i] = scene.expected[i] = (uint8_t)(i / 256 + i % 2);
	memcpy(scene.expected + 0x1010, (const char[16]){ "sixteen bytes ok" }, 16);
	memset(scene.rig.memory + 0x1010, 0x5a, 16);
	assert_ok(scene.context, norkit_unprotect(scene.flash, 0x70000, 0x8000, 0));
	scene_note_protection(&scene);
	assert_ok(scene.context, norkit_unprotect(scene.flash, 0, 0x10000, 0));

	store_sample(&scene, SAMPLE_SIZE, SIZE_MAX);
	struct norkit_recovery *recovery;
	struct norkit_range range;
	assert_ok(scene.context, norkit_recovery_open(scene.context, scene.newest_file, &recovery));
	assert_string_equal(norkit_recovery_chip(recovery), "AT25DF041A");
	assert_string_equal(norkit_recovery_programmer(recovery), "dummy:emulate=AT25DF041A,seed=5");
	assert_int_equal(norkit_recovery_time(recovery), 1797626343);
	assert_true(norkit_recovery_range(recovery, 0, &range) && range.start == 0x1000 && range.length == 256);
	assert_false(norkit_recovery_range(recovery, 1, &range));
	assert_ok(scene.context, norkit_recovery_finish(recovery, scene.flash, 0));
	norkit_recovery_free(recovery);
	scene_check(&scene);
	scene_close(&scene);
}

static void any_damage_is_noticed(void **state)
{
	(void)state;
	struct scene scene;
	struct norkit_recovery *recovery;
	open_scene(&scene);
	for (size_t i = 0; i < 2 * SAMPLE_SIZE; i++) {
		store_sample(&scene, i % 2 ? i / 2 : SAMPLE_SIZE, i % 2 ? SIZE_MAX : i / 2);
		assert_fails(scene.context, norkit_recovery_open(scene.context, scene.newest_file, &recovery),
			     NORKIT_ERR_FORMAT, i == 18 ? "needs a newer norkit" : "sample.recovery");
	}

	scene_change(&scene, 0, 100);
	assert_ok(scene.context, scene_write(&scene, 0, 100));
	assert_int_equal(scene_count_files(&scene), 1);
	assert_ok(scene.context, norkit_recovery_discard(scene.context, scene.newest_file));
	assert_int_equal(scene_count_files(&scene), 0);
	scene_close(&scene);
}

static void only_recovery_files_are_discarded(void **state)
{
	(void)state;
	struct scene scene;
	open_scene(&scene);
	char path[2 * SCRATCH_PATH_MAX];
	snprintf(path, sizeof(path), "%s/backup.bin", scene.folder);
	assert_ok(scene.context, nk_file_replace(scene.context, path, 0600, scene.original, 1000));
	assert_fails(scene.context, norkit_recovery_discard(scene.context, path), NORKIT_ERR_FORMAT,
		     "not a recovery file");
	assert_int_equal(remove(path), 0);
	scene_close(&scene);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(version_1_is_finished),
		cmocka_unit_test(any_damage_is_noticed),
		cmocka_unit_test(only_recovery_files_are_discarded),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
