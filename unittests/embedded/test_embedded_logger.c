/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The DataFlash logger of examples/, built as a firmware. */
#include <string.h>

#include "examples/logger/log.h"
#include "unittests/embedded/board.h"

#define FIRST_LOG_PAGE 8
#define RECORD_SIZE 8

static uint32_t reading(uint32_t sample)
{
	return 2000 + sample * 7 % 100;
}

static uint64_t sum_of(uint32_t samples)
{
	uint64_t sum = 0;
	for (uint32_t sample = 0; sample < samples; sample++)
		sum += reading(sample);
	return sum;
}

static void run_logger(struct board *board, uint32_t samples, uint32_t readings, uint32_t pages, uint64_t sum)
{
	struct log_summary summary;
	assert_int_equal(log_on_port(&board->port, samples, &summary), NORKIT_OK);
	assert_int_equal(summary.readings, readings);
	assert_int_equal(summary.pages, pages);
	assert_int_equal(summary.sum, sum);
}

static void the_log_grows_across_power_cycles(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		uint32_t page_size;
	} cases[] = { { "AT45DB041B", 264 }, { "AT45DB321D", 528 }, { "AT45DB321D,page_size=512", 512 } };
	for (size_t i = 0; i < sizeof(cases) / sizeof(cases[0]); i++) {
		struct board board;
		uint32_t size = cases[i].page_size;
		uint32_t pages = (1000 * RECORD_SIZE + size - 1) / size;
		board_connect(&board, "emulate=%s", cases[i].chip);
		run_logger(&board, 1000, 1000, pages, sum_of(1000));
		norkit_simulator_power_cycle(board.simulator);
		run_logger(&board, 10, 1010, pages + 1, sum_of(1000) + sum_of(10));

		uint8_t expected[528];
		memset(expected, 0xff, size);
		for (uint32_t sample = 0; sample < 10; sample++) {
			const uint8_t record[RECORD_SIZE] = {
				sample, 0, 0, 0, reading(sample) & 0xff, reading(sample) >> 8
			};
			memcpy(expected + (size_t)sample * RECORD_SIZE, record, RECORD_SIZE);
		}
		assert_memory_equal(board.memory + (size_t)(FIRST_LOG_PAGE + pages) * size, expected, size);
		board_close(&board);
	}
}

static void a_run_that_is_cut_off_adds_nothing(void **state)
{
	(void)state;
	struct board board;
	struct log_summary summary;
	board_connect(&board, "emulate=AT45DB321D");
	run_logger(&board, 66, 66, 1, sum_of(66));
	/* Pages and refreshes alternate, so the third program is the second page. */
	assert_int_equal(norkit_simulator_set_faults(board.simulator, "power_cut=3"), NORKIT_OK);
	assert_int_equal(log_on_port(&board.port, 1000, &summary), NORKIT_ERR_CONTACT);
	norkit_simulator_power_cycle(board.simulator);
	run_logger(&board, 5, 71, 2, sum_of(66) + sum_of(5));
	board_close_unchecked(&board);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_log_grows_across_power_cycles),
		cmocka_unit_test(a_run_that_is_cut_off_adds_nothing),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
