/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Recovery files as stored: a released one keeps working, and a damaged one is refused. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/host/file.h"
#include "unittests/engine/interruptions.h"
#include "unittests/engine/recovery_samples.h"

#define SAMPLE_DATA "sixteen bytes ok"

static void store_sample(struct fixture *fixture, const char *sample, size_t size, size_t flipped)
{
	uint8_t bytes[sizeof(version_1) + sizeof(version_2)];
	for (size_t i = 0; i < size; i++)
		bytes[i] = (uint8_t)(strtoul((char[]){ sample[2 * i], sample[2 * i + 1], 0 }, NULL, 16) ^
				     (i == flipped ? 2 : 0));
	snprintf(fixture->newest_file, sizeof(fixture->newest_file), "%s/sample.recovery", fixture->folder);
	FILE *file = fopen(fixture->newest_file, "wb");
	assert_non_null(file);
	assert_int_equal(fwrite(bytes, 1, size, file), size);
	assert_int_equal(fclose(file), 0);
}

static void open_fixture(struct fixture *fixture)
{
	fixture_open(fixture, 1, "emulate=AT25DF041A");
	fixture_keep_recovery(fixture);
}

/* Leave the chip as the write of @sample did. */
static void open_sample(struct fixture *fixture, const char *sample)
{
	fixture_open(fixture, 0, sample == version_1 ? "emulate=AT25DF041A" : "emulate=AT25XE041B");
	fixture_keep_recovery(fixture);
	for (size_t i = 0; i < fixture->sim.size; i++)
		fixture->sim.memory[i] = fixture->expected[i] = (uint8_t)(i / 256 + i % 2);
	if (sample == version_1) {
		memset(fixture->sim.memory + 0x1010, 0x5a, 16);
		assert_ok(fixture->context, norkit_unprotect(fixture->flash, 0x70000, 0x8000, 0));
		memset(fixture->expected + 0x1010, 0xff, 16);
	} else {
		memset(fixture->sim.memory + 0x1000, 0xff, 256);
	}
	fixture_note_protection(fixture);
	assert_ok(fixture->context, norkit_unprotect(fixture->flash, 0, 0x10000, 0));
	store_sample(fixture, sample, strlen(sample) / 2, SIZE_MAX);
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
		struct fixture fixture;
		open_sample(&fixture, n < WAYS ? version_1 : version_2);
		/* Noise over blank bytes could be a sibling's own data, and only a finish goes ahead on that. */
		if (n == UNDO || n == REPEAT)
			memcpy(fixture.sim.memory + 0x1010, (const char[16]){ SAMPLE_DATA }, 16);
		if (n % WAYS != UNDO)
			memcpy(fixture.expected + 0x1010, (const char[16]){ SAMPLE_DATA }, 16);
		if (n % WAYS == REPEAT)
			assert_ok(fixture.context, fixture_write(&fixture, 0x1010, 16));
		else
			assert_ok(fixture.context, apply_file(&fixture, fixture.newest_file, n % WAYS == UNDO, 0));
		fixture_check(&fixture);
		fixture_close(&fixture);
	}
}

static void version_1_is_listed(void **state)
{
	(void)state;
	struct fixture fixture;
	open_sample(&fixture, version_1);
	struct norkit_recovery *recovery;
	struct norkit_range range;
	assert_ok(fixture.context, norkit_recovery_open(fixture.context, fixture.newest_file, &recovery));
	assert_string_equal(norkit_recovery_chip(recovery), "AT25DF041A");
	assert_string_equal(norkit_recovery_programmer(recovery), "dummy:emulate=AT25DF041A,seed=5");
	assert_int_equal(norkit_recovery_time(recovery), 1797626343);
	assert_true(norkit_recovery_range(recovery, 0, &range) && range.start == 0x1000 && range.length == 256);
	assert_false(norkit_recovery_range(recovery, 1, &range));
	norkit_recovery_free(recovery);
	fixture_close(&fixture);
}

static void any_damage_is_noticed(void **state)
{
	(void)state;
	struct fixture fixture;
	struct norkit_recovery *recovery;
	open_fixture(&fixture);
	for (int version = 1; version <= 2; version++) {
		const char *sample = version == 1 ? version_1 : version_2;
		for (size_t i = 0; i < strlen(sample); i++) {
			store_sample(&fixture, sample, i % 2 ? i / 2 : strlen(sample) / 2, i % 2 ? SIZE_MAX : i / 2);
			assert_fails(fixture.context,
				     norkit_recovery_open(fixture.context, fixture.newest_file, &recovery),
				     NORKIT_ERR_FORMAT, i == 18 ? "needs a newer norkit" : "sample.recovery");
		}
	}

	fixture_change(&fixture, 0, 100);
	assert_ok(fixture.context, fixture_write(&fixture, 0, 100));
	assert_int_equal(fixture_count_files(&fixture), 1);
	assert_ok(fixture.context, norkit_recovery_discard(fixture.context, fixture.newest_file));
	assert_int_equal(fixture_count_files(&fixture), 0);
	fixture_close(&fixture);
}

static void only_recovery_files_are_discarded(void **state)
{
	(void)state;
	struct fixture fixture;
	open_fixture(&fixture);
	char path[2 * SCRATCH_PATH_MAX];
	snprintf(path, sizeof(path), "%s/backup.bin", fixture.folder);
	assert_ok(fixture.context, nk_file_replace(fixture.context, path, 0600, fixture.original, 1000));
	assert_fails(fixture.context, norkit_recovery_discard(fixture.context, path), NORKIT_ERR_FORMAT,
		     "not a recovery file");
	assert_int_equal(remove(path), 0);
	fixture_close(&fixture);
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
