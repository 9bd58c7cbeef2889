/* SPDX-License-Identifier: GPL-2.0-or-later */
/* DataFlash buffers, pages and streams. */
#include "unittests/chipdrivers/spi/atmel_checks.h"

#define PAGE_MAX 528

static const char *const chips[] = { "AT45DB041B", "AT45DB321D", "AT45DB321D,page_size=512,max_out=40,max_in=70" };

static void expect_buffer(struct sim *sim, unsigned buffer, const uint8_t *wanted)
{
	uint8_t found[PAGE_MAX];
	assert_ok(sim->context, norkit_dataflash_buffer_read(sim->flash, buffer, 0, found, page_size(sim)));
	assert_memory_equal(found, wanted, page_size(sim));
}

static void every_command_works_on_both_buffers(void **state)
{
	(void)state;
	static const uint8_t opcodes[2][8] = { { 0xd4, 0x84, 0x88, 0x83, 0x82, 0x53, 0x60, 0x58 },
					       { 0xd6, 0x87, 0x89, 0x86, 0x85, 0x55, 0x61, 0x59 } };
	for (uint64_t i = 0; i < 2 * NK_COUNT(chips); i++) {
		struct sim sim;
		unsigned buffer = i % 2 + 1;
		uint8_t data[PAGE_MAX];
		bool equal;
		sim_open(&sim, "emulate=%s", chips[i / 2]);
		fill_chip(&sim, i);
		uint32_t size = page_size(&sim);
		uint32_t last = sim.size / size - 1;
		uint8_t *wanted = copy_chip(&sim);

		OK(norkit_dataflash_page_read(sim.flash, last, 9, data, size - 9));
		assert_memory_equal(data, page_memory(&sim, last) + 9, size - 9);
		OK(norkit_dataflash_load(sim.flash, buffer, last));
		OK(norkit_dataflash_compare(sim.flash, buffer, last, &equal));
		assert_true(equal);
		memcpy(data, page_memory(&sim, last), size);
		data[size - 1] ^= 1;
		OK(norkit_dataflash_buffer_write(sim.flash, buffer, size - 1, data + size - 1, 1));
		expect_buffer(&sim, buffer, data);
		OK(norkit_dataflash_compare(sim.flash, buffer, last, &equal));
		assert_false(equal);

		OK(norkit_dataflash_program(sim.flash, buffer, 5, 0));
		memcpy(wanted + 5 * size, data, size);
		OK(norkit_dataflash_erase(sim.flash, 7, 10));
		assert_int_equal(sent(&sim, 0x81), 2);
		assert_int_equal(sent(&sim, 0x50), 1);
		memset(wanted + 7 * size, 0xff, 10 * size);
		OK(norkit_dataflash_program(sim.flash, buffer, 9, NORKIT_DATAFLASH_ERASED));
		memcpy(wanted + 9 * size, data, size);
		memset(data + 20, 0x33, 200);
		OK(norkit_dataflash_program_through(sim.flash, buffer, 300, 20, data + 20, 200));
		memcpy(wanted + 300 * size, data, size);
		OK(norkit_dataflash_rewrite(sim.flash, buffer, 301));
		expect_buffer(&sim, buffer, page_memory(&sim, 301));

		expect_chip(&sim, wanted);
		for (size_t j = 0; j < NK_COUNT(opcodes[0]); j++) {
			assert_true(sent(&sim, opcodes[buffer - 1][j]));
			assert_false(sent(&sim, opcodes[2 - buffer][j]));
		}
		sim_close(&sim);
	}
}

static void an_update_moves_only_its_bytes(void **state)
{
	(void)state;
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct sim sim;
		sim_open(&sim, "emulate=%s,round_trip_us=1000", chips[i]);
		fill_chip(&sim, i);
		uint8_t *wanted = copy_chip(&sim);
		size_t address = 300 * page_size(&sim) - 3;
		memset(wanted + address, 0x42, 8);
		uint64_t bytes = counted(&sim, NORKIT_COUNT_BUS_BYTES);
		OK(norkit_dataflash_update(sim.flash, 2, address, wanted + address, 8));
		assert_in_range(counted(&sim, NORKIT_COUNT_BUS_BYTES) - bytes, 8, 200);
		OK(norkit_dataflash_update(sim.flash, 2, address, wanted + address, 8));
		assert_int_equal(counted(&sim, NORKIT_COUNT_PROGRAMS), 2);
		expect_chip(&sim, wanted);
		sim_close(&sim);
	}
}

static void bad_arguments_send_nothing(void **state)
{
	(void)state;
	struct sim sim;
	struct norkit_dataflash_stream *stream;
	uint8_t data[PAGE_MAX] = { 0 };
	sim_open(&sim, "emulate=AT45DB011D");
	uint64_t commands = counted(&sim, NORKIT_COUNT_COMMANDS);
	FAILS(norkit_dataflash_load(sim.flash, 0, 0), NORKIT_ERR_ARGUMENT, "no buffer 0");
	FAILS(norkit_dataflash_load(sim.flash, 2, 0), NORKIT_ERR_ARGUMENT, "no buffer 2");
	FAILS(norkit_dataflash_program(sim.flash, 1, 512, 0), NORKIT_ERR_RANGE, "no page 512");
	FAILS(norkit_dataflash_erase(sim.flash, 2, UINT32_MAX), NORKIT_ERR_RANGE, "its last is 511");
	FAILS(norkit_dataflash_buffer_write(sim.flash, 1, 260, data, 5), NORKIT_ERR_RANGE, "264 bytes");
	FAILS(norkit_dataflash_page_read(sim.flash, 0, 1, data, SIZE_MAX), NORKIT_ERR_RANGE, "264 bytes");
	FAILS(norkit_dataflash_update(sim.flash, 1, sim.size - 1, data, 2), NORKIT_ERR_RANGE, "past the end");
	FAILS(norkit_dataflash_stream_open(sim.flash, 500, 13, 0, &stream), NORKIT_ERR_RANGE, "no page 512");
	assert_int_equal(counted(&sim, NORKIT_COUNT_COMMANDS), commands);
	sim_close(&sim);

	sim_open(&sim, "emulate=AT25DF041A");
	assert_int_equal(norkit_dataflash_buffers(sim.flash), 0);
	FAILS(norkit_dataflash_update(sim.flash, 1, 0, data, 1), NORKIT_ERR_UNSUPPORTED, "not DataFlash");
	FAILS(norkit_dataflash_refresh(sim.flash, 1, 0), NORKIT_ERR_UNSUPPORTED, "not DataFlash");
	sim_close(&sim);
}

static int stream_one_page(struct sim *sim, uint32_t page)
{
	struct norkit_dataflash_stream *stream;
	int err = norkit_dataflash_stream_open(sim->flash, page, 1, 0, &stream);
	if (err)
		return err;
	assert_ok(sim->context, norkit_dataflash_stream_write(stream, "x", 1));
	return norkit_dataflash_stream_close(stream);
}

static void expect_page_refused(struct sim *sim, uint32_t page, const char *words)
{
	struct norkit_flash *flash = sim->flash;
	fill_chip(sim, 1);
	uint8_t *before = copy_chip(sim);
	assert_ok(sim->context, norkit_dataflash_load(flash, 1, page + 1));
	assert_fails(sim->context, norkit_dataflash_program(flash, 1, page, 0), NORKIT_ERR_PROTECTED, words);
	assert_fails(sim->context, norkit_dataflash_program_through(flash, 1, page, 0, "ab", 2), NORKIT_ERR_PROTECTED,
		     words);
	assert_fails(sim->context, norkit_dataflash_erase(flash, page, 1), NORKIT_ERR_PROTECTED, words);
	assert_fails(sim->context, norkit_dataflash_update(flash, 1, page * page_size(sim), "ab", 2),
		     NORKIT_ERR_PROTECTED, words);
	assert_fails(sim->context, stream_one_page(sim, page), NORKIT_ERR_PROTECTED, words);
	expect_error_address(sim, page * page_size(sim));
	expect_chip(sim, before);
}

static void protected_pages_are_refused(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D");
	OK(norkit_protect(sim.flash, 8 * 528, 120 * 528, 0));
	OK(norkit_lockdown(sim.flash, 256 * 528, 128 * 528, NORKIT_PERMANENT));
	expect_page_refused(&sim, 8, "page 8 is in a sector that is protected");
	expect_page_refused(&sim, 383, "page 383 is in a sector that is locked down");
	FAILS(norkit_dataflash_rewrite(sim.flash, 1, 127), NORKIT_ERR_PROTECTED, "page 127");
	FAILS(norkit_dataflash_update(sim.flash, 1, 8 * 528 - 1, "ab", 2), NORKIT_ERR_PROTECTED, "page 8");
	assert_int_equal(changes(&sim), 0);
	OK(norkit_dataflash_erase(sim.flash, 0, 8));
	OK(norkit_dataflash_erase(sim.flash, 128, 128));
	sim_close(&sim);

	sim_open(&sim, "emulate=AT45DB041B");
	norkit_simulator_set_wp(sim.simulator, true);
	expect_page_refused(&sim, 255, "WP pin is low");
	OK(stream_one_page(&sim, 256));
	sim_close(&sim);
}

static void a_page_that_was_not_erased_fails_to_verify(void **state)
{
	(void)state;
	struct sim sim;
	struct norkit_dataflash_stream *stream;
	sim_open(&sim, "emulate=AT45DB321D");
	fill_chip(&sim, 1);
	OK(norkit_dataflash_load(sim.flash, 1, 0));
	FAILS(norkit_dataflash_program(sim.flash, 1, 1, NORKIT_DATAFLASH_ERASED), NORKIT_ERR_VERIFY, "not erased");

	OK(norkit_dataflash_stream_open(sim.flash, 10, 9, NORKIT_DATAFLASH_ERASED, &stream));
	FAILS(norkit_dataflash_stream_write(stream, page_memory(&sim, 100), 3 * 528), NORKIT_ERR_VERIFY, "page 10");
	FAILS(norkit_dataflash_stream_write(stream, "x", 1), NORKIT_ERR_VERIFY, "failed earlier");
	FAILS(norkit_dataflash_stream_close(stream), NORKIT_ERR_VERIFY, "failed earlier");
	assert_int_equal(counted(&sim, NORKIT_COUNT_PROGRAMS), 2);
	sim_close_unchecked(&sim);
}

static void a_stream_takes_any_pieces_among_other_calls(void **state)
{
	(void)state;
	for (uint64_t i = 0; i <= NK_COUNT(chips); i++) {
		struct sim sim;
		struct norkit_dataflash_stream *stream, *second;
		uint64_t seed = i;
		sim_open(&sim, "emulate=%s", i < NK_COUNT(chips) ? chips[i] : "AT45DB011D");
		fill_chip(&sim, 99);
		OK(norkit_dataflash_refresh_start(sim.flash, NORKIT_REFRESH_EACH, NULL, 0));
		uint32_t size = page_size(&sim);
		uint8_t *wanted = copy_chip(&sim);
		OK(norkit_dataflash_stream_open(sim.flash, 10, 400, 0, &stream));
		FAILS(norkit_dataflash_stream_open(sim.flash, 0, 1, 0, &second), NORKIT_ERR_IN_USE, "already");
		FAILS(norkit_dataflash_stream_write(stream, wanted, 400 * size + 1), NORKIT_ERR_RANGE, "room");

		for (size_t at = 10 * size; at < 400 * size;) {
			size_t length = random_below(&seed, 3 * size);
			random_fill(&seed, wanted + at, length);
			OK(norkit_dataflash_stream_write(stream, wanted + at, length));
			at += length;
			if (random_below(&seed, 4) == 0) {
				wanted[0]++;
				OK(norkit_dataflash_update(sim.flash, 1, 0, wanted, 1));
			}
			if (random_below(&seed, 8) == 0 || at >= 400 * size) {
				OK(norkit_dataflash_stream_flush(stream));
				for (; at % size; at++)
					wanted[at] = 0xff;
				assert_int_equal(memcmp(sim.memory, wanted, at), 0);
			}
			assert_int_equal(norkit_dataflash_stream_page(stream), at / size);
		}
		OK(norkit_dataflash_stream_close(stream));
		expect_chip(&sim, wanted);
		sim_close(&sim);
	}
}

/* A page needs 4.3 ms of the bus, 8 ms of the caller and 17 ms of the chip; in a stream they overlap. */
static void a_stream_runs_at_the_pace_of_the_chip(void **state)
{
	(void)state;
	struct sim sim;
	struct norkit_dataflash_stream *stream;
	const uint8_t page[528] = { 0 };
	sim_open(&sim, "emulate=AT45DB321D,freq=1M,round_trip_us=125");
	OK(norkit_dataflash_stream_open(sim.flash, 0, 200, 0, &stream));
	uint64_t start = norkit_simulator_now(sim.simulator);
	for (int i = 0; i < 200; i++) {
		norkit_simulator_advance(sim.simulator, 8000000);
		OK(norkit_dataflash_stream_write(stream, page, sizeof(page)));
	}
	OK(norkit_dataflash_stream_close(stream));
	assert_in_range((norkit_simulator_now(sim.simulator) - start) / 200, 16000000, 18700000);
	assert_int_equal(sent(&sim, 0x83), 100);
	assert_int_equal(sent(&sim, 0x86), 100);
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_command_works_on_both_buffers),
		cmocka_unit_test(an_update_moves_only_its_bytes),
		cmocka_unit_test(bad_arguments_send_nothing),
		cmocka_unit_test(protected_pages_are_refused),
		cmocka_unit_test(a_page_that_was_not_erased_fails_to_verify),
		cmocka_unit_test(a_stream_takes_any_pieces_among_other_calls),
		cmocka_unit_test(a_stream_runs_at_the_pace_of_the_chip),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
