/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How much a write allocates, and that each allocation may fail. The linker sends the library's calls through here. */
#include <stdlib.h>
#include <string.h>

#include "unittests/support/fixture.h"
#include "unittests/support/log_book.h"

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
static struct {
	void *memory;
	size_t size;
} live[LIVE_MAX];
static size_t in_use, peak;

static bool fails(void)
{
	return watching && until_failure-- == 0;
}

static void replace_live(const void *old, void *new, size_t size)
{
	for (size_t i = 0; i < LIVE_MAX; i++) {
		if (live[i].memory == old) {
			in_use += size - live[i].size;
			peak = nk_max(peak, in_use);
			live[i].memory = new;
			live[i].size = size;
			return;
		}
	}
}

static void *track(void *memory, size_t size)
{
	if (watching)
		replace_live(NULL, memory, size);
	return memory;
}

void *__wrap_malloc(size_t size)
{
	return fails() ? NULL : track(__real_malloc(size), size);
}

void *__wrap_calloc(size_t count, size_t size)
{
	return fails() ? NULL : track(__real_calloc(count, size), count * size);
}

char *__wrap_strdup(const char *text)
{
	return fails() ? NULL : track(__real_strdup(text), strlen(text) + 1);
}

void *__wrap_realloc(void *memory, size_t size)
{
	if (fails())
		return NULL;
	replace_live(memory, NULL, 0);
	return track(__real_realloc(memory, size), size);
}

void __wrap_free(void *memory)
{
	replace_live(memory, NULL, 0);
	__real_free(memory);
}

/* Returns false once the write needs fewer allocations than that. */
static bool survive(const char *chip, bool resuming, long allocation)
{
	struct fixture fixture;
	fixture_open(&fixture, 1, chip);
	fixture_keep_recovery(&fixture);
	fixture_protect(&fixture);
	fixture_set(&fixture, NORKIT_OPTION_VERIFY, resuming ? NORKIT_VERIFY_TARGET : NORKIT_VERIFY_CHIP);
	fixture_change(&fixture, START, LENGTH);
	if (resuming) {
		fixture_set_faults(&fixture, "link_loss=3");
		assert_int_not_equal(fixture_write(&fixture, START, LENGTH), NORKIT_OK);
		fixture_set_faults(&fixture, "%s", "");
		fixture_reprobe(&fixture);
	}

	until_failure = allocation;
	watching = true;
	int err = fixture_write(&fixture, START, LENGTH);
	watching = false;
	if (err) {
		assert_fails(fixture.context, err, NORKIT_ERR_MEMORY, "out of memory");
		assert_ok(fixture.context, fixture_write(&fixture, START, LENGTH));
	}
	fixture_check(&fixture);
	fixture_close(&fixture);
	for (size_t i = 0; i < LIVE_MAX; i++)
		if (live[i].memory)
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

/* The peak includes the image. */
static size_t peak_of_write(struct fixture *fixture, uint64_t start, size_t length)
{
	struct norkit_image *image;
	fixture_change(fixture, start, length);
	until_failure = -1;
	peak = 0;
	watching = true;
	assert_ok(fixture->context, norkit_image_new(fixture->flash, &image));
	assert_ok(fixture->context, norkit_image_put(image, start, fixture->expected + start, length));
	assert_ok(fixture->context, norkit_flash_write_image(fixture->flash, image, fixture->options));
	norkit_image_free(image);
	watching = false;
	fixture_check(fixture);
	return peak;
}

static void memory_follows_the_job(void **state)
{
	(void)state;
	struct fixture fixture;
	fixture_open(&fixture, 1, "emulate=W25Q128.V,freq=50MHz");
	fixture_keep_recovery(&fixture);
	for (enum norkit_verify verify = NORKIT_VERIFY_NONE; verify <= NORKIT_VERIFY_CHIP; verify++) {
		fixture_set(&fixture, NORKIT_OPTION_VERIFY, verify);
		assert_in_range(peak_of_write(&fixture, 0x7ffffe, 5), 8 * NK_KIB, NK_MIB / 2);
	}
	/* The planner's table and a verify's buffer come on top of the image and the one copy. */
	assert_in_range(peak_of_write(&fixture, 0, fixture.sim.size), 2 * fixture.sim.size,
			2 * fixture.sim.size + 2 * NK_MIB);
	fixture_close(&fixture);
}

static void flip_a_bit(const char *path, long offset_from_end)
{
	FILE *file = fopen(path, "r+b");
	assert_non_null(file);
	assert_int_equal(fseek(file, offset_from_end, SEEK_END), 0);
	int byte = fgetc(file);
	assert_int_equal(fseek(file, offset_from_end, SEEK_END), 0);
	fputc(byte ^ 1, file);
	assert_int_equal(fclose(file), 0);
}

static void another_jobs_large_file_is_checked_but_not_loaded(void **state)
{
	(void)state;
	struct fixture fixture;
	fixture_open(&fixture, 1, "emulate=W25Q32JV,freq=50MHz");
	fixture_keep_recovery(&fixture);
	fixture_change(&fixture, START, NK_MIB);
	fixture_set_faults(&fixture, "link_loss=3");
	assert_int_not_equal(fixture_write(&fixture, START, NK_MIB), NORKIT_OK);
	fixture_set_faults(&fixture, "%s", "");
	fixture_reprobe(&fixture);
	assert_int_equal(fixture_count_files(&fixture), 1);
	fixture_note_protection(&fixture);
	uint8_t *rerun = __real_malloc(fixture.sim.size);
	assert_non_null(rerun);
	memcpy(rerun, fixture.expected, fixture.sim.size);
	memcpy(fixture.expected, fixture.sim.memory, fixture.sim.size);

	start_log_book(fixture.context);
	assert_in_range(peak_of_write(&fixture, 3 * NK_MIB, 5), 0, NK_MIB / 2);
	assert_logged("another write to a chip of this model was interrupted");
	assert_logged("bytes from 0x001000 on may be missing");

	/* Damage far behind the header still discredits the file. */
	flip_a_bit(fixture.newest_file, -100);
	start_log_book(fixture.context);
	peak_of_write(&fixture, 3 * NK_MIB, 5);
	assert_logged("is damaged or cut short");
	assert_not_logged("another write");
	flip_a_bit(fixture.newest_file, -100);

	/* Its own job needs the copies. */
	memcpy(fixture.expected, rerun, 2 * NK_MIB);
	assert_ok(fixture.context, fixture_write(&fixture, START, NK_MIB));
	assert_int_equal(fixture_figure(&fixture, NORKIT_FIGURE_RESUMED), 1);
	fixture_check(&fixture);
	__real_free(rerun);
	fixture_close(&fixture);
}

static void without_a_temporary_folder_the_spool_takes_memory(void **state)
{
	(void)state;
	struct fixture fixture;
	fixture_open(&fixture, 1, "emulate=W25Q80.V");
	fixture_set(&fixture, NORKIT_OPTION_VERIFY, NORKIT_VERIFY_CHIP);
	assert_int_equal(setenv("TMPDIR", "/no/such/folder", 1), 0);
	assert_in_range(peak_of_write(&fixture, 0x1234, 5), fixture.sim.size, 2 * fixture.sim.size);
	fixture_close(&fixture);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_allocation_may_fail),
		cmocka_unit_test(memory_follows_the_job),
		cmocka_unit_test(another_jobs_large_file_is_checked_but_not_loaded),
		cmocka_unit_test(without_a_temporary_folder_the_spool_takes_memory),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
