/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Every allocation of a write fails in turn. The linker sends the library's calls through here. */
#include <stdlib.h>
#include <string.h>

#include "unittests/support/scene.h"

#define START 0x1f83
#define LENGTH 0x1305
#define LIVE_MAX 256

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
char *__real_strdup(const char *text);
void __real_free(void *memory);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *memory, size_t size);
char *__wrap_strdup(const char *text);
void __wrap_free(void *memory);

static bool watching;
static long until_failure;
static void *live[LIVE_MAX];

static bool fails(void)
{
	return watching && until_failure-- == 0;
}

static void replace_live(const void *old, void *new)
{
	for (size_t i = 0; i < LIVE_MAX; i++) {
		if (live[i] == old) {
			live[i] = new;
			return;
		}
	}
}

static void *track(void *memory)
{
	if (watching)
		replace_live(NULL, memory);
	return memory;
}

void *__wrap_malloc(size_t size)
{
	return fails() ? NULL : track(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
	return fails() ? NULL : track(__real_calloc(count, size));
}

char *__wrap_strdup(const char *text)
{
	return fails() ? NULL : track(__real_strdup(text));
}

void *__wrap_realloc(void *memory, size_t size)
{
	if (fails())
		return NULL;
	replace_live(memory, NULL);
	return track(__real_realloc(memory, size));
}

void __wrap_free(void *memory)
{
	replace_live(memory, NULL);
	__real_free(memory);
}

/* Returns false once the write needs fewer allocations than that. */
static bool survive(const char *chip, bool resuming, long allocation)
{
	struct scene scene;
	scene_open(&scene, 1, chip);
	scene_keep_recovery(&scene);
	scene_protect(&scene);
	scene_change(&scene, START, LENGTH);
	if (resuming) {
		scene_set_faults(&scene, "link_loss=3");
		assert_int_not_equal(scene_write(&scene, START, LENGTH), NORKIT_OK);
		scene_set_faults(&scene, "%s", "");
		scene_reprobe(&scene);
	}

	until_failure = allocation;
	watching = true;
	int err = scene_write(&scene, START, LENGTH);
	watching = false;
	if (err) {
		assert_fails(scene.context, err, NORKIT_ERR_MEMORY, "out of memory");
		assert_ok(scene.context, scene_write(&scene, START, LENGTH));
	}
	scene_check(&scene);
	scene_close(&scene);
	for (size_t i = 0; i < LIVE_MAX; i++)
		if (live[i])
			fail_msg("%s leaks when allocation %ld fails", chip, allocation);
	return until_failure < 0;
}

static void every_allocation_may_fail(void **state)
{
	(void)state;
	static const char *const chips[] = { "emulate=AT25DF021", "emulate=W25Q20.W", "emulate=AT45DB021D" };
	for (size_t i = 0; i < 2 * NK_COUNT(chips); i++) {
		long allocation = 0;
		while (survive(chips[i / 2], i % 2, allocation))
			allocation++;
		assert_true(allocation > 20);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(every_allocation_may_fail) };
	return cmocka_run_group_tests(tests, NULL, NULL);
}
