/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Recovery files as stored: a released one keeps working, and a damaged one is refused. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/os/file.h"
#include "unittests/engine/interruptions.h"
#include "unittests/engine/recovery_samples.h"

#define SAMPLE_DATA "sixteen bytes ok"

static void store_sample(struct scene *scene, const char *sample, size_t size, size_t flipped)
{
	uint8_t bytes[sizeof(version_1) + sizeof(version_2)];
	for (size_t i = 0; i < size; i++)
		bytes[i] = (uint8_t)(strtoul((char[]){ sample[2 * i], sample[2 * i + 1], 0 }, NULL, 16) ^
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

/* Leave the chip as the write of @sample did. */
static void open_sample(struct scene *scene, const char *sample)
{
	scene_open(scene, 0, sample == version_1 ? "emulate=AT25DF041A" : "emulate=AT25XE041B");
	scene_keep_recovery(scene);
	for (size_t i = 0; i < scene->rig.size; i++)
		scene->rig.memory[i] = scene->expected[i] = (uint8_t)(i / 256 + i % 2);
	if (sample == version_1) {
		memset(scene->rig.memory + 0x1010, 0x5a, 16);
		assert_ok(scene->context, norkit_unprotect(scene->flash, 0x70000, 0x8000, 0));
		memset(scene->expected + 0x1010, 0xff, 16);
	} else {
		memset(scene->rig.memory + 0x1000, 0xff, 256);
	}
	scene_note_protection(scene);
	assert_ok(scene->context, norkit_unprotect(scene->flash, 0, 0x10000, 0));
	store_sample(scene, sample, strlen(sample) / 2, SIZE_MAX);
}

static void each_version_is_finished_undone_and_resumed(void **state)
{
	(void)state;
	enum {
		FINISH,
		UNDO,
		REPEAT,
		WAYS
	};
	for (int n = 0; n < 2 * WAYS; n++) {
		struct scene scene;
		open_sample(&scene, n < WAYS ? version_1 : version_2);
		/* Noise over blank bytes could be a sibling's own data, and only a finish goes ahead on that. */
		if (n == UNDO || n == REPEAT)
			memcpy(scene.rig.memory + 0x1010, (const char[16]){ SAMPLE_DATA }, 16);
		if (n % WAYS != UNDO)
			memcpy(scene.expected + 0x1010, (const char[16]){ SAMPLE_DATA }, 16);
		if (n % WAYS == REPEAT)
			assert_ok(scene.context, scene_write(&scene, 0x1010, 16));
		else
			assert_ok(scene.context, apply_file(&scene, scene.newest_file, n % WAYS == UNDO, 0));
		scene_check(&scene);
		scene_close(&scene);
	}
}

static void version_1_is_listed(void **state)
{
	(void)state;
	struct scene scene;
	open_sample(&scene, version_1);
	struct norkit_recovery *recovery;
	struct norkit_range range;
	assert_ok(scene.context, norkit_recovery_open(scene.context, scene.newest_file, &recovery));
	assert_string_equal(norkit_recovery_chip(recovery), "AT25DF041A");
	assert_string_equal(norkit_recovery_programmer(recovery), "dummy:emulate=AT25DF041A,seed=5");
	assert_int_equal(norkit_recovery_time(recovery), 1797626343);
	assert_true(norkit_recovery_range(recovery, 0, &range) && range.start == 0x1000 && range.length == 256);
	assert_false(norkit_recovery_range(recovery, 1, &range));
	norkit_recovery_free(recovery);
	scene_close(&scene);
}

static void any_damage_is_noticed(void **state)
{
	(void)state;
	struct scene scene;
	struct norkit_recovery *recovery;
	open_scene(&scene);
	for (int version = 1; version <= 2; version++) {
		const char *sample = version == 1 ? version_1 : version_2;
		for (size_t i = 0; i < strlen(sample); i++) {
			store_sample(&scene, sample, i % 2 ? i / 2 : strlen(sample) / 2, i % 2 ? SIZE_MAX : i / 2);
			assert_fails(scene.context, norkit_recovery_open(scene.context, scene.newest_file, &recovery),
				     NORKIT_ERR_FORMAT, i == 18 ? "needs a newer norkit" : "sample.recovery");
		}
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
		cmocka_unit_test(each_version_is_finished_undone_and_resumed),
		cmocka_unit_test(version_1_is_listed),
		cmocka_unit_test(any_damage_is_noticed),
		cmocka_unit_test(only_recovery_files_are_discarded),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
