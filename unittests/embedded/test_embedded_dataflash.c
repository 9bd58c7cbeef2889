/* SPDX-License-Identifier: GPL-2.0-or-later */
/* DataFlash's buffers, streams and refresh in a firmware, with the protection calls and without them. */
#include <string.h>

#include "lib/core/util.h"
#include "unittests/embedded/board.h"

#define PAGE ((size_t)528) /* Of the AT45DB321D */
#define B_PAGE ((size_t)264)

static uint64_t count(const struct board *board, enum norkit_counter counter)
{
	return norkit_simulator_count(board->simulator, counter);
}

static void buffers_carry_data_to_pages_and_back(void **state)
{
	(void)state;
	struct board board;
	uint8_t data[PAGE];
	uint8_t found[PAGE];
	bool equal = false;
	fill_pattern(data, PAGE, 1);
	board_open(&board, "AT45DB321D");
	assert_int_equal(norkit_dataflash_buffers(board.flash), 2);
	assert_ok(&board, norkit_dataflash_buffer_write(board.flash, 2, 0, data, PAGE));
	assert_ok(&board, norkit_dataflash_program(board.flash, 2, 8191, 0));
	assert_memory_equal(board.memory + 8191 * PAGE, data, PAGE);
	assert_ok(&board, norkit_dataflash_load(board.flash, 1, 8191));
	assert_ok(&board, norkit_dataflash_buffer_read(board.flash, 1, 28, found, 500));
	assert_memory_equal(found, data + 28, 500);

	assert_ok(&board, norkit_dataflash_program_through(board.flash, 1, 7, 100, "abc", 3));
	assert_ok(&board, norkit_dataflash_compare(board.flash, 1, 7, &equal));
	assert_true(equal);
	assert_ok(&board, norkit_dataflash_compare(board.flash, 2, 7, &equal));
	assert_false(equal);
	assert_ok(&board, norkit_dataflash_rewrite(board.flash, 2, 7));
	assert_ok(&board, norkit_dataflash_page_read(board.flash, 7, 0, found, PAGE));
	memcpy(data + 100, (const uint8_t[]){ 'a', 'b', 'c' }, 3);
	assert_memory_equal(found, data, PAGE);

	assert_ok(&board, norkit_dataflash_update(board.flash, 1, 8 * PAGE - 2, "wxyz", 4));
	assert_memory_equal(board.memory + 7 * PAGE, data, PAGE - 2);
	assert_memory_equal(board.memory + 8 * PAGE - 2, "wxyz\xff", 5);
	assert_fails(&board, norkit_dataflash_update(board.flash, 1, 1ULL << 32, "a", 1), NORKIT_ERR_RANGE, NULL);

	memset(board.memory, 0, 18 * PAGE);
	assert_ok(&board, norkit_dataflash_erase(board.flash, 7, 10));
	assert_int_equal(norkit_simulator_opcode_count(board.simulator, 0x50), 1);
	for (size_t i = 0; i < 18 * PAGE; i++)
		assert_int_equal(board.memory[i], i >= 7 * PAGE && i < 17 * PAGE ? 0xff : 0x00);
	board_close(&board);
}

static void a_stream_outlasts_other_calls_that_use_the_buffers(void **state)
{
	(void)state;
	struct board board;
	struct norkit_embedded_stream storage;
	struct norkit_dataflash_stream *stream;
	struct norkit_dataflash_stream *second;
	uint8_t data[5 * PAGE];
	fill_pattern(data, sizeof(data), 2);
	memset(data + 2400, 0xff, sizeof(data) - 2400);
	board_open(&board, "AT45DB321D");
	assert_ok(&board, norkit_embedded_stream_open(&storage, board.flash, 20, 5, 0, &stream));
	for (size_t done = 0; done < 2400; done += 100) {
		assert_ok(&board, norkit_dataflash_stream_write(stream, data + done, 100));
		assert_ok(&board, norkit_dataflash_load(board.flash, 1 + done / 100 % 2, 0));
		assert_fails(&board, norkit_embedded_stream_open(&storage, board.flash, 0, 1, 0, &second),
			     NORKIT_ERR_IN_USE, NULL);
	}
	assert_fails(&board, norkit_dataflash_stream_write(stream, data, PAGE), NORKIT_ERR_RANGE, "room for 240");
	assert_ok(&board, norkit_dataflash_stream_close(stream));
	assert_memory_equal(board.memory + 20 * PAGE, data, sizeof(data));
	board_close(&board);
}

static void a_stream_reports_a_worn_page(void **state)
{
	(void)state;
	static const uint8_t zeros[PAGE];
	struct board board;
	struct norkit_embedded_stream storage;
	struct norkit_dataflash_stream *stream;
	board_open(&board, "AT45DB321D");
	assert_int_equal(norkit_simulator_set_faults(board.simulator, "stuck_high=530"), NORKIT_OK);
	assert_ok(&board, norkit_embedded_stream_open(&storage, board.flash, 1, 2, 0, &stream));
	assert_ok(&board, norkit_dataflash_stream_write(stream, zeros, PAGE));
	assert_fails(&board, norkit_dataflash_stream_close(stream), NORKIT_ERR_VERIFY, "page 1 does not hold");
	board_close(&board);
}

static void protected_pages_are_refused_before_anything_changes(void **state)
{
	(void)state;
	struct board board;
	struct norkit_embedded_stream storage;
	struct norkit_dataflash_stream *stream;
	uint64_t address = 0;
	board_open(&board, "AT45DB321D");
	/* Lock sector 2 down, which is pages 256 to 383. */
	BOARD_SEND(&board, 0x3d, 0x2a, 0x7f, 0x30, 0x04, 0x00, 0x00);
	assert_fails(&board, norkit_dataflash_erase(board.flash, 250, 200), NORKIT_ERR_PROTECTED,
		     "page 256 is in a sector that is locked down");
	assert_true(norkit_error_address(norkit_flash_context(board.flash), &address));
	assert_int_equal(address, 256 * PAGE);
	assert_fails(&board, norkit_embedded_stream_open(&storage, board.flash, 383, 9, 0, &stream),
		     NORKIT_ERR_PROTECTED, "page 383");
	assert_int_equal(count(&board, NORKIT_COUNT_ERASES), 0);
	assert_ok(&board, norkit_dataflash_erase(board.flash, 384, 1));

	/* An erased protection register marks every sector, and the pin puts that in force. */
	BOARD_SEND(&board, 0x3d, 0x2a, 0x7f, 0xcf);
	norkit_simulator_advance(board.simulator, 100000000);
	norkit_simulator_set_wp(board.simulator, true);
	assert_fails(&board, norkit_dataflash_update(board.flash, 1, 9 * PAGE, "a", 1), NORKIT_ERR_PROTECTED,
		     "page 9 is in a sector that is protected");
	board_close(&board);
}

static void an_erase_that_the_b_series_only_pretends_is_noticed(void **state)
{
	(void)state;
	struct board board;
	board_open(&board, "AT45DB041B");
	board.memory[12 * B_PAGE - 1] = 0;
	norkit_simulator_set_wp(board.simulator, true);
	assert_fails(&board, norkit_dataflash_erase(board.flash, 8, 8), NORKIT_ERR_PROTECTED,
		     "pretended to write page 11");
	norkit_simulator_set_wp(board.simulator, false);
	assert_ok(&board, norkit_dataflash_erase(board.flash, 8, 8));
	assert_int_equal(board.memory[12 * B_PAGE - 1], 0xff);
	board_close_unchecked(&board);
}

/* The simulator's count of pages past their limit, after one page has been written 21,000 times. */
static uint64_t overdue_pages(enum norkit_refresh_method method)
{
	struct board board;
	uint8_t saved[NORKIT_REFRESH_STATE_MAX];
	size_t length = 0;
	board_open(&board, "AT45DB321D");
	memset(board.memory, 0x5a, 256 * PAGE);
	assert_ok(&board, norkit_dataflash_refresh_start(board.flash, method, NULL, 0));
	for (uint32_t i = 0; i < 21000; i++) {
		assert_ok(&board, norkit_dataflash_update(board.flash, 1, 130 * PAGE, &i, sizeof(i)));
		/* The firmware restarts now and then, and has kept the state. */
		if (method && i % 3000 == 2999) {
			assert_ok(&board, norkit_dataflash_refresh_save(board.flash, saved, &length));
			assert_ok(&board, board_probe(&board, "AT45DB321D"));
			assert_ok(&board, norkit_dataflash_refresh_start(board.flash, method, saved, length));
		}
	}
	uint64_t overdue = count(&board, NORKIT_COUNT_OVERDUE_PAGES);
	board_close_unchecked(&board);
	return overdue;
}

static void refresh_keeps_pages_from_fading_across_restarts(void **state)
{
	(void)state;
	assert_true(overdue_pages(NORKIT_REFRESH_OFF) > 100);
	assert_int_equal(overdue_pages(NORKIT_REFRESH_SWEEP), 0);
}

static void a_refresh_rewrites_what_is_owed(void **state)
{
	(void)state;
	struct board board;
	board_open(&board, "AT45DB041B");
	assert_ok(&board, norkit_dataflash_refresh_start(board.flash, NORKIT_REFRESH_BATCH, NULL, 0));
	assert_ok(&board, norkit_embedded_erase(board.flash, 0, 3 * B_PAGE, 0));
	assert_ok(&board, norkit_dataflash_refresh(board.flash, 2, 0));
	assert_int_equal(norkit_simulator_opcode_count(board.simulator, 0x59), 3);
	board_close(&board);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(buffers_carry_data_to_pages_and_back),
		cmocka_unit_test(a_stream_outlasts_other_calls_that_use_the_buffers),
		cmocka_unit_test(a_stream_reports_a_worn_page),
		cmocka_unit_test(protected_pages_are_refused_before_anything_changes),
		cmocka_unit_test(an_erase_that_the_b_series_only_pretends_is_noticed),
		cmocka_unit_test(refresh_keeps_pages_from_fading_across_restarts),
		cmocka_unit_test(a_refresh_rewrites_what_is_owed),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
