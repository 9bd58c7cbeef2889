/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading, erasing and programming DataFlash through the calls that every chip has. */
#include "lib/core/flash.h"
#include "unittests/chipdrivers/spi/atmel_checks.h"

static void the_read_command_fits_chip_and_clock(void **state)
{
	(void)state;
	static const struct {
		const char *parameters;
		uint8_t opcode;
	} cases[] = {
		{ "AT45DB321D,freq=33M,max_in=100", 0x0b },
		{ "AT45DB321D,freq=34M,page_size=512", 0x0b },
		{ "AT45DB041B,max_in=100", 0xe8 },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		uint8_t data[10000];
		sim_open(&sim, "emulate=%s", cases[i].parameters);
		fill_chip(&sim, i);
		OK(norkit_flash_read(sim.flash, sim.size - sizeof(data), data, sizeof(data), NULL));
		assert_memory_equal(data, sim.memory + sim.size - sizeof(data), sizeof(data));
		assert_true(sent(&sim, cases[i].opcode));
		assert_int_equal(sent(&sim, 0x03) + sent(&sim, 0x0b) + sent(&sim, 0xe8), sent(&sim, cases[i].opcode));
		sim_close(&sim);
	}
}

static void every_geometry_takes_a_write(void **state)
{
	(void)state;
	static const struct {
		const char *parameters;
		uint32_t size, page;
		unsigned buffers;
	} cases[] = {
		{ "AT45DB011D", 135168, 264, 1 },
		{ "AT45DB021D,page_size=256", 262144, 256, 1 },
		{ "AT45DB041B", 540672, 264, 2 },
		{ "AT45DB041B,max_out=5,max_in=16", 540672, 264, 2 },
		{ "AT45DB161B", 2162688, 528, 2 },
		{ "AT45DB161E", 2162688, 528, 2 },
		{ "AT45DB161E,page_size=512", 2097152, 512, 2 },
		{ "AT45DB321C", 4325376, 528, 2 },
		{ "AT45DB321D,max_out=5,max_in=8", 4325376, 528, 2 },
		{ "AT45DB321D,max_out=17", 4325376, 528, 2 },
		{ "AT45DB321D,page_size=512,max_out=64", 4194304, 512, 2 },
		{ "AT45DB642D", 8650752, 1056, 2 },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		sim_open(&sim, "emulate=%s", cases[i].parameters);
		assert_int_equal(norkit_flash_size(sim.flash), cases[i].size);
		assert_int_equal(page_size(&sim), cases[i].page);
		assert_int_equal(norkit_dataflash_buffers(sim.flash), cases[i].buffers);
		OK(write_random(&sim, 3, 20000, 1));
		OK(write_random(&sim, 1001, 15000, 2));
		OK(write_random(&sim, sim.size - 2000, 2000, 3));
		assert_int_equal(sent(&sim, 0x3d), 0);
		sim_close(&sim);
	}
}

static void erasing_everything_takes_blocks(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D");
	memset(sim.memory, 0, sim.size);
	OK(norkit_flash_erase(sim.flash, 0, sim.size, NULL));
	assert_int_equal(sent(&sim, 0x50), 1024);
	assert_int_equal(sent(&sim, 0x7c) + sent(&sim, 0xc7), 0);
	sim_close(&sim);
}

static void sector_erase_is_used_where_there_is_no_other(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45CS1282");
	fill_chip(&sim, 1);
	uint8_t *wanted = copy_chip(&sim);
	memset(wanted, 0xff, 512 * 1056);
	OK(norkit_flash_erase(sim.flash, 0, 256 * 1056, NULL));
	OK(norkit_dataflash_erase(sim.flash, 256, 256));
	FAILS(norkit_dataflash_erase(sim.flash, 512, 1), NORKIT_ERR_RANGE, "single pages");
	assert_int_equal(sent(&sim, 0x50), 1);
	assert_int_equal(sent(&sim, 0x7c), 2);
	expect_chip(&sim, wanted);
	sim_close(&sim);
}

static void a_small_change_is_one_command(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D");
	fill_chip(&sim, 1);
	OK(write_random(&sim, 100000, 16, 2));
	assert_int_equal(sent(&sim, 0x83), 1);
	assert_int_equal(sent(&sim, 0x81) + sent(&sim, 0x88), 0);
	sim_close(&sim);
}

/* At 2 MHz a page is on the bus for 2.1 ms, which must pass within the 3 ms of its predecessor. */
static void one_buffer_fills_while_the_other_programs(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D,freq=2M,round_trip_us=125,max_out=64,solid_contact=yes");
	uint8_t *data = calloc(400, 528);
	struct norkit_options *options;
	OK(norkit_options_new(sim.context, &options));
	OK(norkit_options_set(options, NORKIT_OPTION_VERIFY, NORKIT_VERIFY_NONE));

	uint64_t start = norkit_simulator_now(sim.simulator);
	OK(norkit_flash_write(sim.flash, 0, data, 400 * 528, options));
	uint64_t first_read_ns = 2112000;
	assert_in_range((norkit_simulator_now(sim.simulator) - start) / 400 - first_read_ns, 2500000, 3600000);
	assert_in_range(sent(&sim, 0x89), 190, 200);
	assert_memory_equal(sim.memory, data, 400 * 528);
	norkit_options_free(options);
	free(data);
	sim_close(&sim);
}

static void the_e_series_reports_failures(void **state)
{
	(void)state;
	struct sim sim;
	const uint8_t zeros[3 * 528] = { 0 };
	sim_open(&sim, "emulate=AT45DB161E,stuck_high=1000");
	FAILS(norkit_flash_write(sim.flash, 0, zeros, sizeof(zeros), NULL), NORKIT_ERR_CHIP, "(EPE) while programming");
	expect_error_address(&sim, 1000);
	sim_close(&sim);
}

static void a_garbled_buffer_write_hits_only_its_own_page(void **state)
{
	(void)state;
	struct sim sim;
	const uint8_t zeros[528] = { 0 };
	uint8_t first_page[528];
	sim_open(&sim, "emulate=AT45DB321D");
	fill_chip(&sim, 1);
	memcpy(first_page, sim.memory, sizeof(first_page));
	OK(norkit_simulator_set_faults(sim.simulator, "garble=1,garble_opcode=84,garble_in=opcode,garble_bit=1"));
	OK(nk_flash_begin(sim.flash));
	(void)nk_flash_end(sim.flash,
			   sim.flash->driver->overwrite(sim.flash, 100 * sizeof(zeros), zeros, sizeof(zeros)));
	assert_int_equal(sent(&sim, 0x84), 0);
	assert_memory_equal(sim.memory, first_page, sizeof(first_page));
	sim_close_unchecked(&sim);
}

static void a_page_size_that_comes_into_force_is_noticed(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D");
	OK(norkit_field_set(sim.flash, "page-size", 512, NORKIT_PERMANENT));
	OK(nk_flash_begin(sim.flash));
	norkit_simulator_power_cycle(sim.simulator);
	FAILS(nk_check_contact(sim.flash), NORKIT_ERR_CONTACT, "its page size changed");
	assert_true(sim.flash->was_displaced);
	OK(nk_flash_end(sim.flash, NORKIT_OK));
	sim_close(&sim);
}

static void a_dead_line_is_not_a_ready_chip(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB041B");
	OK(norkit_simulator_set_faults(sim.simulator, "contact_loss=0"));
	FAILS(norkit_dataflash_erase(sim.flash, 300, 1), NORKIT_ERR_CONTACT, "wiring");
	sim_close_unchecked(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_read_command_fits_chip_and_clock),
		cmocka_unit_test(every_geometry_takes_a_write),
		cmocka_unit_test(erasing_everything_takes_blocks),
		cmocka_unit_test(sector_erase_is_used_where_there_is_no_other),
		cmocka_unit_test(a_small_change_is_one_command),
		cmocka_unit_test(one_buffer_fills_while_the_other_programs),
		cmocka_unit_test(the_e_series_reports_failures),
		cmocka_unit_test(a_garbled_buffer_write_hits_only_its_own_page),
		cmocka_unit_test(a_page_size_that_comes_into_force_is_noticed),
		cmocka_unit_test(a_dead_line_is_not_a_ready_chip),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
