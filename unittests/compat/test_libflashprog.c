/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where libflashprog differs from libflashrom. */
#include <libflashprog.h>

#include "unittests/formats/file_fixture.h"

static struct flashprog_programmer *open_dummy(const char *parameters)
{
	struct flashprog_programmer *programmer = NULL;
	assert_int_equal(flashprog_programmer_init(&programmer, "dummy", parameters), 0);
	assert_non_null(programmer);
	return programmer;
}

static size_t probed_size(const struct flashprog_programmer *programmer)
{
	struct flashprog_flashctx *flash;
	assert_int_equal(flashprog_flash_probe(&flash, programmer, NULL), 0);
	size_t size = flashprog_flash_getsize(flash);
	flashprog_flash_release(flash);
	return size;
}

static void handles_tell_programmers_apart(void **state)
{
	assert_int_equal(flashprog_init(1), 0);
	struct flashprog_programmer *first = open_dummy("emulate=W25X40");
	struct flashprog_programmer *second = open_dummy("emulate=SST25VF032B");
	assert_int_equal(probed_size(first), CHIP_SIZE);
	assert_int_equal(probed_size(NULL), 4 * NK_MIB);
	assert_int_equal(flashprog_programmer_shutdown(first), 0);
	assert_int_equal(probed_size(second), 4 * NK_MIB);

	struct flashprog_flashctx *flash = *state;
	assert_int_equal(flashprog_flash_probe(&flash, second, "no such chip"), 5);
	assert_int_equal(flashprog_flash_probe(&flash, second, "W25X40"), 2);
	assert_int_equal(flashprog_flash_probe(&flash, first, NULL), 1);
	assert_ptr_equal(flash, *state);
	assert_int_equal(flashprog_programmer_init(&first, "dummy", "colour=red"), 1);
	assert_int_equal(flashprog_shutdown(), 0);
	assert_int_equal(flashprog_flash_probe(&flash, NULL, NULL), 1);
}

static const struct flashprog_chip *find(const struct flashprog_chips *chips, const char *name)
{
	const struct flashprog_chip *found = NULL;
	unsigned count = 0;
	for (const struct flashprog_chip *chip = flashprog_chip_first(chips); chip; chip = flashprog_chip_next(chip)) {
		count++;
		if (strcmp(flashprog_chip_name(chip), name) == 0)
			found = chip;
	}
	assert_int_equal(flashprog_chips_count(chips), count);
	assert_non_null(found);
	return found;
}

static void assert_bus(const struct flashprog_chip *chip, enum flashprog_bus_type bus, const char *name)
{
	char *names = flashprog_chip_bus_names(chip);
	assert_int_equal(flashprog_chip_buses(chip), bus);
	assert_string_equal(names, name);
	free(names);
}

static void definitions_are_described(void **state)
{
	(void)state;
	struct flashprog_chips *chips;
	assert_int_equal(flashprog_chips_all(&chips), 0);
	const struct flashprog_chip *chip = find(chips, "W25X40");
	assert_string_equal(flashprog_chip_vendor(chip), "Winbond");
	assert_int_equal(flashprog_chip_size(chip), CHIP_SIZE);
	assert_bus(chip, FLASHPROG_BUS_SPI, "SPI");
	assert_float_equal(flashprog_chip_voltage_range(chip).min, 2.7, 0.001);
	assert_float_equal(flashprog_chip_voltage_range(chip).max, 3.6, 0.001);
	struct flashprog_test_status status = flashprog_chip_test_status(chip);
	assert_true(status.probe == FLASHPROG_TEST_OK && status.write == FLASHPROG_TEST_OK);
	assert_true(status.block_protection == FLASHPROG_TEST_NT);

	struct flashprog_programmer *programmer = open_dummy("emulate=W25X40");
	struct flashprog_flashctx *flash;
	assert_int_equal(flashprog_flash_probe_chip(&flash, programmer, find(chips, "W25X20")), 2);
	assert_int_equal(flashprog_flash_probe_chip(&flash, programmer, chip), 0);
	flashprog_flash_release(flash);
	assert_int_equal(flashprog_programmer_shutdown(programmer), 0);
	flashprog_chips_release(chips);
}

/* The list, after its programmer has gone. The chip called @name can be opened from it. */
static struct flashprog_chips *list_matches(const char *parameters, const char *name)
{
	struct flashprog_programmer *programmer = open_dummy(parameters);
	struct flashprog_chips *chips;
	struct flashprog_flashctx *flash = NULL;
	assert_int_equal(flashprog_chips_probe(&chips, programmer), 0);
	if (name)
		assert_int_equal(flashprog_flash_probe_chip(&flash, programmer, find(chips, name)), 0);
	flashprog_flash_release(flash);
	assert_int_equal(flashprog_programmer_shutdown(programmer), 0);
	return chips;
}

static void a_probe_lists_its_matches(void **state)
{
	(void)state;
	struct flashprog_chips *chips = list_matches(NULL, NULL);
	assert_null(flashprog_chip_first(chips));
	flashprog_chips_release(chips);
	chips = list_matches("emulate=MX25L6405,sfdp=none", "MX25L6405");
	assert_true(flashprog_chips_count(chips) > 1);
	flashprog_chips_release(chips);
	chips = list_matches("emulate=W25Q128FV,id=123456", "SFDP-capable chip");
	assert_int_equal(flashprog_chip_size(flashprog_chip_first(chips)), 16 * NK_MIB);
	flashprog_chips_release(chips);
	chips = list_matches("emulate=VARIABLE_SIZE,size=4096", "Opaque flash chip");
	assert_bus(flashprog_chip_first(chips), FLASHPROG_BUS_OPAQUE, "Programmer-specific");
	flashprog_chips_release(chips);
}

/* Switch the chip off and on, protect @length bytes, and return how many were protected before. */
static size_t protect_after_power_cycle(size_t length, bool lasting)
{
	struct flashprog_programmer *programmer = open_dummy("emulate=W25Q128FV,state=chip.ini,power_cycle=yes");
	struct flashprog_flashctx *flash;
	struct flashprog_wp_cfg *config;
	size_t start, before;
	assert_int_equal(flashprog_flash_probe(&flash, programmer, NULL), 0);
	assert_int_equal(flashprog_wp_cfg_new(&config), FLASHPROG_WP_OK);
	assert_int_equal(flashprog_wp_read_cfg(config, flash), FLASHPROG_WP_OK);
	flashprog_wp_get_range(&start, &before, config);

	assert_false(flashprog_flag_get(flash, FLASHPROG_FLAG_NON_VOLATILE_WRSR));
	flashprog_flag_set(flash, FLASHPROG_FLAG_NON_VOLATILE_WRSR, lasting);
	flashprog_wp_set_range(config, 0, length);
	assert_int_equal(flashprog_wp_write_cfg(flash, config), FLASHPROG_WP_OK);
	flashprog_wp_cfg_release(config);
	flashprog_flash_release(flash);
	assert_int_equal(flashprog_programmer_shutdown(programmer), 0);
	return before;
}

static void protection_lasts_only_with_the_flag(void **state)
{
	(void)state;
	assert_int_equal(protect_after_power_cycle(0x1000, false), 0);
	assert_int_equal(protect_after_power_cycle(0x2000, true), 0);
	assert_int_equal(protect_after_power_cycle(0, false), 0x2000);
}

static void note_written(enum flashprog_progress_stage stage, size_t current, size_t total, void *user)
{
	if (stage == FLASHPROG_PROGRESS_WRITE && current == total)
		++*(int *)user;
}

static void a_region_is_written_with_progress(void **state)
{
	struct sim *sim = *state;
	struct flashprog_programmer *programmer = open_dummy("emulate=W25X40,image=chip.bin");
	struct flashprog_flashctx *flash;
	struct flashprog_layout *layout;
	size_t start, length;
	assert_int_equal(flashprog_flash_probe(&flash, programmer, NULL), 0);
	assert_int_equal(flashprog_layout_new(&layout), 0);
	assert_int_equal(flashprog_layout_add_region(layout, 0x100, 0x2ff, "part"), 0);
	assert_int_equal(flashprog_layout_include_region(layout, "part"), 0);
	assert_int_equal(flashprog_layout_get_region_range(layout, "other", &start, &length), 1);
	assert_int_equal(flashprog_layout_get_region_range(layout, "part", &start, &length), 0);
	assert_true(start == 0x100 && length == 0x200);

	int ends = 0;
	flashprog_layout_set(flash, layout);
	flashprog_set_progress_callback(flash, note_written, &ends);
	memset(sim->memory, 0, CHIP_SIZE);
	assert_int_equal(flashprog_image_write(flash, sim->memory, CHIP_SIZE, NULL), 0);
	assert_true(ends > 0);
	memset(sim->memory, 0xff, CHIP_SIZE);
	memset(sim->memory + start, 0, length);
	assert_file_holds("chip.bin", sim->memory, CHIP_SIZE);
	flashprog_layout_release(layout);
	flashprog_flash_release(flash);
	assert_int_equal(flashprog_programmer_shutdown(programmer), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FILE_TEST(handles_tell_programmers_apart),    FILE_TEST(definitions_are_described),
		FILE_TEST(a_probe_lists_its_matches),	      FILE_TEST(protection_lasts_only_with_the_flag),
		FILE_TEST(a_region_is_written_with_progress),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
