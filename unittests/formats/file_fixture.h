/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the input tests share: a simulated chip of 512 KiB, and an empty folder to work in. */
#ifndef NK_UNITTESTS_FORMATS_FILE_FIXTURE_H
#define NK_UNITTESTS_FORMATS_FILE_FIXTURE_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "unittests/support/sim.h"

#define CHIP_SIZE (512 * NK_KIB)
#define BYTES(literal) literal, sizeof(literal) - 1
#define FILE_TEST(test) cmocka_unit_test_setup_teardown(test, file_fixture_set_up, file_fixture_tear_down)

struct file_fixture {
	struct sim sim; /* First, so that the state is a sim too. */
	char folder[SCRATCH_PATH_MAX];
};

static inline int file_fixture_set_up(void **state)
{
	struct file_fixture *fixture = test_calloc(1, sizeof(*fixture));
	scratch_create(fixture->folder);
	sim_open(&fixture->sim, "emulate=AT25DF041A");
	*state = fixture;
	setenv("XDG_STATE_HOME", fixture->folder, 1); /* Keeps recovery files out of the user's home. */
	return chdir(fixture->folder);
}

static inline int file_fixture_tear_down(void **state)
{
	struct file_fixture *fixture = *state;
	sim_close(&fixture->sim);
	scratch_remove(fixture->folder);
	test_free(fixture);
	return chdir("/");
}

static inline const char *make_file(const char *path, const void *data, size_t size)
{
	FILE *file = fopen(path, "wb");
	assert_non_null(file);
	assert_int_equal(fwrite(data, 1, size, file), size);
	assert_int_equal(fclose(file), 0);
	return path;
}

static inline const char *make_text(const char *path, const char *text)
{
	return make_file(path, text, strlen(text));
}

static inline void assert_file_holds(const char *path, const void *data, size_t size)
{
	FILE *file = fopen(path, "rb");
	assert_non_null(file);
	uint8_t *found = test_malloc(size + 1);
	assert_int_equal(fread(found, 1, size + 1, file), size);
	assert_memory_equal(found, data, size);
	test_free(found);
	fclose(file);
}

#endif
