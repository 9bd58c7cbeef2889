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
#define DESK_TEST(test) cmocka_unit_test_setup_teardown(test, desk_set_up, desk_tear_down)

struct desk {
	struct rig rig; /* First, so that the state is a rig too. */
	char folder[SCRATCH_PATH_MAX];
};

static inline int desk_set_up(void **state)
{
	struct desk *desk = test_calloc(1, sizeof(*desk));
	scratch_create(desk->folder);
	rig_open(&desk->rig, "emulate=AT25DF041A");
	*state = desk;
	setenv("XDG_STATE_HOME", desk->folder, 1); /* Keeps recovery files out of the user's home. */
	return chdir(desk->folder);
}

static inline int desk_tear_down(void **state)
{
	struct desk *desk = *state;
	rig_close(&desk->rig);
	scratch_remove(desk->folder);
	test_free(desk);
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
