/* SPDX-License-Identifier: GPL-2.0-or-later */
/* libflashrom, and through it the adapter: what caller.c cannot compare with release 1.3. */
#include <libflashrom.h>

#include "unittests/formats/file_fixture.h"

#define CHIP "emulate=W25X40,image=chip.bin"
#define SECTOR 0x1000
#define TEST(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

static struct flashrom_flashctx *flash;
static uint8_t old[CHIP_SIZE], new[CHIP_SIZE], buffer[CHIP_SIZE];
static char logged[0x2000];
static size_t bytes_done[FLASHROM_PROGRESS_NR];

static void keep_line(enum flashrom_log_level level, const char *message, void *user)
{
	assert_ptr_equal(user, logged);
	snprintf(logged + strlen(logged), sizeof(logged) - strlen(logged), "%d %s", level, message);
}

static void assert_logged(const char *words)
{
	if (!strstr(logged, words))
		fail_msg("\"%s\" is not in the log:\n%s", words, logged);
	logged[0] = '\0';
}

static int set_up(void **state)
{
	int result = file_fixture_set_up(state);
	uint64_t seed = 1;
	random_fill(&seed, old, CHIP_SIZE);
	random_fill(&seed, new, CHIP_SIZE);
	make_file("chip.bin", old, CHIP_SIZE);
	logged[0] = '\0';
	memset(bytes_done, 0, sizeof(bytes_done));
	flashrom_set_log_level(FLASHROM_MSG_INFO);
	flashrom_set_log_callback_v2(keep_line, logged);
	return result;
}

static int tear_down(void **state)
{
	flashrom_flash_release(flash);
	flash = NULL;
	return flashrom_shutdown() | file_fixture_tear_down(state);
}

static int probe(const char *parameters, const char *name)
{
	flashrom_flash_release(flash);
	struct flashrom_programmer *handle = (void *)buffer;
	assert_int_equal(flashrom_programmer_init(&handle, "dummy", parameters), 0);
	assert_ptr_equal(handle, buffer);
	flash = (void *)buffer;
	int result = flashrom_flash_probe(&flash, handle, name);
	assert_int_equal(flash == NULL, result != 0);
	return result;
}

static struct flashrom_layout *select_range(size_t start, size_t length)
{
	struct flashrom_layout *layout;
	assert_int_equal(flashrom_layout_new(&layout), 0);
	assert_int_equal(flashrom_layout_add_region(layout, start, start + length - 1, "part"), 0);
	assert_int_equal(flashrom_layout_include_region(layout, "part"), 0);
	flashrom_layout_set(flash, layout);
	return layout;
}

static void each_session_finds_its_own_chip(void **state)
{
	(void)state;
	assert_int_equal(probe("emulate=W25Q128FV", NULL), 0);
	assert_int_equal(flashrom_flash_getsize(flash), 16 * NK_MIB);
	assert_logged("2 Found Winbond flash chip \"W25Q128");
	assert_int_equal(probe("emulate=SST25VF032B", NULL), 0);
	assert_int_equal(flashrom_flash_getsize(flash), 4 * NK_MIB);
	assert_int_equal(probe(NULL, NULL), 2);
	assert_int_equal(probe("emulate=W25X40,id=123456", NULL), 2);
	assert_int_equal(probe("emulate=W25X40,unstable_id=yes", NULL), 1);

	assert_int_equal(flashrom_programmer_init(NULL, "dummy", "colour=red"), 1);
	assert_logged("0 Error: dummy: unknown parameter \"colour\"");
	assert_int_equal(flashrom_flash_probe(&flash, NULL, NULL), 1);
	assert_logged("the programmer is not open");
}

static int count_matches(const char *parameters, const char *name, const char *among_them)
{
	flashrom_flash_release(flash);
	assert_int_equal(flashrom_create_context(&flash), 0);
	assert_int_equal(flashrom_programmer_init(NULL, "dummy", parameters), 0);
	const char **names;
	int count = flashrom_flash_probe_v2(flash, &names, NULL, name);
	bool is_there = false;
	for (int i = 0; i < count; i++)
		is_there |= strcmp(names[i], among_them) == 0;
	assert_int_equal(is_there, count > 0);
	assert_null(names[count > 0 ? count : 0]);
	assert_int_equal(flashrom_data_free(names), 0);
	return count;
}

static void the_second_probe_names_every_match(void **state)
{
	(void)state;
	assert_int_equal(count_matches(CHIP, NULL, "W25X40"), 1);
	assert_int_equal(flashrom_image_verify(flash, old, CHIP_SIZE), 0);
	assert_int_equal(count_matches(CHIP, "AT25DF041A", ""), 0);
	assert_int_equal(flashrom_image_read(flash, buffer, CHIP_SIZE), 1);
	assert_int_equal(count_matches(CHIP ",unstable_id=yes", NULL, ""), -1);
	assert_int_equal(count_matches("emulate=VARIABLE_SIZE,size=4096", NULL, "Opaque flash chip"), 1);

	assert_true(count_matches("emulate=MX25L6405,sfdp=none", NULL, "MX25L6405") > 1);
	assert_int_equal(flashrom_flash_getsize(flash), 8 * NK_MIB);
	assert_int_equal(probe("emulate=MX25L6405,sfdp=none", NULL), 0);
}

static void candidates_that_differ_need_a_name(void **state)
{
	(void)state;
	assert_int_equal(probe("emulate=AT25F512", NULL), 3);
	assert_true(count_matches("emulate=AT25F512", NULL, "AT25F512") > 1);
	assert_int_equal(probe("emulate=AT25F512", "AT25F512"), 0);
}

static void a_write_is_complete_without_a_shutdown(void **state)
{
	(void)state;
	assert_int_equal(probe(CHIP, NULL), 0);
	struct flashrom_layout *layout = select_range(0x1234, 0x2345);
	flashrom_flag_set(flash, FLASHROM_FLAG_VERIFY_AFTER_WRITE, true);
	flashrom_flag_set(flash, FLASHROM_FLAG_VERIFY_WHOLE_CHIP, true);
	memcpy(buffer, new, CHIP_SIZE);
	/* A wrong reference must cost no byte. */
	memset(old, 0xff, 0x1234);
	assert_int_equal(flashrom_image_write(flash, buffer, CHIP_SIZE, old), 0);
	assert_memory_equal(buffer, new, CHIP_SIZE);

	random_fill(&(uint64_t){ 1 }, old, CHIP_SIZE);
	memcpy(old + 0x1234, new + 0x1234, 0x2345);
	assert_file_holds("chip.bin", old, CHIP_SIZE);
	flashrom_layout_release(layout);
}

static void a_context_outlives_its_programmer(void **state)
{
	(void)state;
	assert_int_equal(probe(CHIP, NULL), 0);
	struct flashrom_flashctx *second;
	assert_int_equal(flashrom_flash_probe(&second, NULL, NULL), 0);
	assert_int_equal(flashrom_programmer_shutdown(NULL), 0);
	assert_int_equal(flashrom_programmer_shutdown(NULL), 0);
	flashrom_flash_release(second);

	struct flashrom_layout *layout;
	struct flashrom_wp_ranges *ranges;
	assert_int_equal(flashrom_flash_getsize(flash), CHIP_SIZE);
	assert_int_equal(flashrom_image_write(flash, new, CHIP_SIZE, NULL), 1);
	assert_int_equal(flashrom_image_verify(flash, new, CHIP_SIZE), 1);
	assert_int_equal(flashrom_flash_erase(flash), 1);
	assert_int_equal(flashrom_layout_read_from_ifd(&layout, flash, NULL, 0), 1);
	assert_int_equal(flashrom_layout_read_fmap_from_rom(&layout, flash, 0, 0), 1);
	assert_int_equal(flashrom_wp_get_available_ranges(&ranges, flash), FLASHROM_WP_ERR_OTHER);
	assert_logged("has no chip");
	assert_file_holds("chip.bin", old, CHIP_SIZE);
}

static void a_failed_write_tells_whether_the_chip_changed(void **state)
{
	(void)state;
	assert_int_equal(probe(CHIP ",spi_status=0x84,hwwp=yes", NULL), 0);
	assert_int_equal(flashrom_image_write(flash, new, CHIP_SIZE, NULL), 3);
	assert_file_holds("chip.bin", old, CHIP_SIZE);
	flashrom_flag_set(flash, FLASHROM_FLAG_SKIP_UNWRITABLE_REGIONS, true);
	assert_int_equal(flashrom_image_write(flash, new, CHIP_SIZE, NULL), 0);
	memcpy(buffer, old, CHIP_SIZE);
	memcpy(buffer, new, CHIP_SIZE - 0x10000);
	assert_file_holds("chip.bin", buffer, CHIP_SIZE);

	assert_int_equal(probe(CHIP ",link_loss=2", NULL), 0);
	assert_int_equal(flashrom_image_write(flash, old, CHIP_SIZE, NULL), 2);
	assert_int_equal(flashrom_image_read(flash, buffer, CHIP_SIZE), 1);
}

static void only_the_flag_makes_a_write_verify(void **state)
{
	(void)state;
	assert_int_equal(probe("emulate=W25X40,stuck_high=0x100", NULL), 0);
	memset(buffer, 0xff, CHIP_SIZE);
	buffer[0x100] = 0;
	assert_int_equal(flashrom_image_write(flash, buffer, CHIP_SIZE, NULL), 0);
	flashrom_flag_set(flash, FLASHROM_FLAG_VERIFY_AFTER_WRITE, true);
	assert_int_equal(flashrom_image_write(flash, buffer, CHIP_SIZE, NULL), 2);

	assert_int_equal(probe(CHIP ",stuck_low=0x100", NULL), 0);
	assert_int_equal(flashrom_flash_erase(flash), 1);
	flashrom_flag_set(flash, 6, true);
	assert_false(flashrom_flag_get(flash, 6));
}

static void note_progress(enum flashrom_progress_stage stage, size_t current, size_t total, void *user)
{
	assert_ptr_equal(user, bytes_done);
	assert_true(current <= total);
	bytes_done[stage] = current == total ? total : 0;
}

static struct flashrom_progress progress = { .user_data = bytes_done };

static void note_older_progress(struct flashrom_flashctx *context)
{
	assert_ptr_equal(context, flash);
	note_progress(progress.stage, progress.current, progress.total, progress.user_data);
}

static void both_progress_callbacks_see_each_stage_end(void **state)
{
	(void)state;
	assert_int_equal(probe(CHIP, NULL), 0);
	struct flashrom_layout *layout = select_range(0, SECTOR);
	flashrom_set_progress_callback_v2(flash, note_progress, bytes_done);
	assert_int_equal(flashrom_image_write(flash, new, CHIP_SIZE, NULL), 0);
	assert_true(bytes_done[FLASHROM_PROGRESS_READ] && bytes_done[FLASHROM_PROGRESS_WRITE]);
	assert_false(bytes_done[FLASHROM_PROGRESS_ERASE]);

	flashrom_set_progress_callback(flash, note_older_progress, &progress);
	assert_int_equal(flashrom_flash_erase(flash), 0);
	assert_int_equal(bytes_done[FLASHROM_PROGRESS_ERASE], SECTOR);

	bytes_done[FLASHROM_PROGRESS_READ] = 0;
	flashrom_set_progress_callback_v2(flash, NULL, NULL);
	assert_int_equal(flashrom_image_read(flash, buffer, CHIP_SIZE), 0);
	assert_false(bytes_done[FLASHROM_PROGRESS_READ]);
	flashrom_layout_release(layout);
}

static int keep_format(enum flashrom_log_level level, const char *format, va_list args)
{
	(void)args;
	keep_line(level, format, logged);
	return 0;
}

static void the_log_obeys_its_level_and_its_latest_callback(void **state)
{
	(void)state;
	flashrom_set_log_level(FLASHROM_MSG_WARN);
	assert_int_equal(probe(CHIP, NULL), 0);
	assert_string_equal(logged, "");
	flashrom_set_log_level(FLASHROM_MSG_DEBUG);
	assert_int_equal(probe(CHIP, NULL), 0);
	assert_logged("id1 0xef, id2 0x3013");

	flashrom_set_log_callback_v2(NULL, NULL);
	assert_int_equal(flashrom_image_read(flash, buffer, 1), 2);
	assert_string_equal(logged, "");
	flashrom_set_log_callback(keep_format);
	flashrom_set_log_callback_v2(NULL, NULL);
	assert_int_equal(flashrom_image_read(flash, buffer, 1), 2);
	assert_logged("0 Error: the buffer has %zu bytes");
}

static void layouts_are_compared_and_regions_excluded(void **state)
{
	(void)state;
	assert_int_equal(probe(CHIP, NULL), 0);
	struct flashrom_layout *layouts[] = { select_range(1, SECTOR), select_range(0, SECTOR),
					      select_range(0, SECTOR) };
	assert_int_equal(flashrom_layout_compare(layouts[1], layouts[2]), 0);
	assert_int_equal(flashrom_layout_compare(layouts[1], layouts[0]), 1);
	assert_int_equal(flashrom_layout_compare(layouts[1], NULL), 1);
	assert_int_equal(flashrom_layout_add_region(layouts[1], 2, 1, "backwards"), 1);
	assert_int_equal(flashrom_layout_add_region(layouts[1], 1, 1, "more"), 0);
	assert_int_equal(flashrom_layout_compare(layouts[2], layouts[1]), 1);
	assert_logged("differ at the region \"more\"");

	assert_int_equal(flashrom_image_verify(flash, new, CHIP_SIZE), 3);
	assert_int_equal(flashrom_layout_exclude_region(layouts[2], "other"), 1);
	assert_int_equal(flashrom_layout_exclude_region(layouts[2], "part"), 0);
	assert_int_equal(flashrom_image_verify(flash, old, CHIP_SIZE), 1);
	assert_logged("includes no region");
	assert_int_equal(flashrom_image_write(flash, new, CHIP_SIZE, NULL), 1);
	assert_int_equal(flashrom_flash_erase(flash), 1);
	assert_int_equal(flashrom_image_read(flash, buffer, CHIP_SIZE), 0);
	assert_logged("nothing was read");
	for (size_t i = 0; i < NK_COUNT(layouts); i++)
		flashrom_layout_release(layouts[i]);
}

static void maps_are_read_from_the_chip(void **state)
{
	(void)state;
	memset(old, 0xff, SECTOR);
	memcpy(old + 16, BYTES("\x5a\xa5\xf0\x0f\x02\x00\x04\x01\x06\x02\x10\x02"));
	memcpy(old + 0x40, BYTES("\0\0\0\0\x01\0\x7f\0\xff\x1f\0\0\xff\x1f\0\0\xff\x1f\0\0\0\0\0\0"));
	uint8_t *fmap = memset(old + 0x70000, 0, SECTOR);
	memcpy(fmap, BYTES("__FMAP__\1\1\0\0\0\0\0\0\0\0\0\0\x08\0FLASH"));
	memcpy(fmap + 54, BYTES("\1\0\0\x10\0\0\0\x20\0\0RW"));
	make_file("chip.bin", old, CHIP_SIZE);
	assert_int_equal(probe(CHIP, NULL), 0);

	struct flashrom_layout *layout;
	unsigned int start, length;
	assert_int_equal(flashrom_layout_read_fmap_from_rom(&layout, flash, 0, 0x70000), 1);
	assert_int_equal(flashrom_layout_read_fmap_from_rom(&layout, flash, 0, 0), 0);
	assert_int_equal(flashrom_layout_get_region_range(layout, "RW", &start, &length), 0);
	assert_true(start == 0x1000 && length == 0x2000);
	flashrom_layout_release(layout);

	assert_int_equal(flashrom_layout_read_from_ifd(&layout, flash, old, SECTOR), 0);
	flashrom_layout_release(layout);
	old[0x44] = 2;
	assert_int_equal(flashrom_layout_read_from_ifd(&layout, flash, old, SECTOR), 5);
	assert_int_equal(probe(CHIP ",flip_every=20", NULL), 0);
	assert_int_equal(flashrom_layout_read_from_ifd(&layout, flash, NULL, 0), 2);
}

static enum flashrom_wp_result protect(enum flashrom_wp_mode mode, size_t start, size_t length)
{
	struct flashrom_wp_cfg *config;
	assert_int_equal(flashrom_wp_cfg_new(&config), FLASHROM_WP_OK);
	flashrom_wp_set_mode(config, mode);
	flashrom_wp_set_range(config, start, length);
	enum flashrom_wp_result result = flashrom_wp_write_cfg(flash, config);
	flashrom_wp_cfg_release(config);
	return result;
}

static void assert_protection(enum flashrom_wp_result result, enum flashrom_wp_mode mode, size_t start, size_t length)
{
	struct flashrom_wp_cfg *config;
	size_t found[2];
	assert_int_equal(flashrom_wp_cfg_new(&config), FLASHROM_WP_OK);
	assert_int_equal(flashrom_wp_read_cfg(config, flash), result);
	flashrom_wp_get_range(&found[0], &found[1], config);
	assert_int_equal(flashrom_wp_get_mode(config), mode);
	assert_int_equal(found[0], start);
	assert_int_equal(found[1], length);
	flashrom_wp_cfg_release(config);
}

static void a_refused_mode_changes_no_protection(void **state)
{
	(void)state;
	assert_int_equal(probe(CHIP ",state=chip.ini", NULL), 0);
	assert_int_equal(protect(FLASHROM_WP_MODE_HARDWARE, 0, 0x10000), FLASHROM_WP_OK);
	assert_int_equal(protect(FLASHROM_WP_MODE_POWER_CYCLE, 0, 0x20000), FLASHROM_WP_ERR_MODE_UNSUPPORTED);
	assert_int_equal(probe(CHIP ",state=chip.ini,power_cycle=yes", NULL), 0);
	assert_protection(FLASHROM_WP_OK, FLASHROM_WP_MODE_HARDWARE, 0, 0x10000);

	assert_int_equal(probe("emulate=W25Q128FV", NULL), 0);
	assert_int_equal(protect(FLASHROM_WP_MODE_PERMANENT, 0, SECTOR), FLASHROM_WP_ERR_MODE_UNSUPPORTED);
	assert_protection(FLASHROM_WP_OK, FLASHROM_WP_MODE_DISABLED, 0, 0);
	assert_int_equal(probe("emulate=VARIABLE_SIZE,size=4096", NULL), 0);
	assert_protection(FLASHROM_WP_ERR_CHIP_UNSUPPORTED, FLASHROM_WP_MODE_DISABLED, 0, 0);
}

static void sector_protection_is_seen_as_one_range(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT25DF041A,state=chip.ini");
	assert_ok(sim.context, norkit_unprotect(sim.flash, 0x10000, 0x10000, 0));
	sim_close(&sim);
	assert_int_equal(probe("emulate=AT25DF041A,state=chip.ini", "AT25DF041A"), 0);
	assert_protection(FLASHROM_WP_ERR_UNSUPPORTED_STATE, FLASHROM_WP_MODE_DISABLED, 0, 0);

	/* This chip's mode holds its sectors even while the WP pin is high. */
	assert_int_equal(protect(FLASHROM_WP_MODE_HARDWARE, 0x10000, 0x20000), FLASHROM_WP_OK);
	assert_int_equal(protect(FLASHROM_WP_MODE_HARDWARE, 0x40000, 0x10000), FLASHROM_WP_OK);
	assert_int_equal(protect(FLASHROM_WP_MODE_DISABLED, 1, 2), FLASHROM_WP_ERR_RANGE_UNSUPPORTED);
	assert_protection(FLASHROM_WP_OK, FLASHROM_WP_MODE_HARDWARE, 0x40000, 0x10000);
}

static void the_lists_are_norkits(void **state)
{
	struct sim *sim = *state;
	size_t count = 0, wanted;
	struct flashrom_flashchip_info *chips = flashrom_supported_flash_chips();
	while (chips[count].name)
		count++;
	assert_ok(sim->context, norkit_chips_count(sim->context, &wanted));
	assert_int_equal(count, wanted);
	flashrom_data_free(chips);

	const char **names = flashrom_supported_programmers();
	const char *dummy = NULL;
	for (size_t i = 0; names[i]; i++)
		dummy = strcmp(names[i], "dummy") == 0 ? names[i] : dummy;
	flashrom_data_free(names);
	assert_int_equal(flashrom_shutdown(), 0);
	assert_int_equal(flashrom_programmer_init(NULL, dummy, NULL), 0);
	assert_string_equal(flashrom_version_info(), "v1.8.0 (norkit " NORKIT_VERSION ")");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(each_session_finds_its_own_chip),
		TEST(the_second_probe_names_every_match),
		TEST(candidates_that_differ_need_a_name),
		TEST(a_write_is_complete_without_a_shutdown),
		TEST(a_context_outlives_its_programmer),
		TEST(a_failed_write_tells_whether_the_chip_changed),
		TEST(only_the_flag_makes_a_write_verify),
		TEST(both_progress_callbacks_see_each_stage_end),
		TEST(the_log_obeys_its_level_and_its_latest_callback),
		TEST(layouts_are_compared_and_regions_excluded),
		TEST(maps_are_read_from_the_chip),
		TEST(a_refused_mode_changes_no_protection),
		TEST(sector_protection_is_seen_as_one_range),
		TEST(the_lists_are_norkits),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
