/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How a firmware finds its chip: by ID, by name and by SFDP, and in whatever state a restart left it. */
#include <string.h>

#include "lib/core/util.h"
#include "unittests/embedded/board.h"

static const char *name_of(const struct board *board)
{
	return norkit_chip_name(norkit_flash_chip(board->flash));
}

static void an_id_of_any_kind_needs_no_name(void **state)
{
	(void)state;
	static const char *const names[] = { "W25Q256FV",  "AT25DF041A",  "AT45DB321D",
					     "AT45DB041B", "SST25VF040B", "M95M02" };
	for (size_t i = 0; i < NK_COUNT(names); i++) {
		struct board board;
		board_connect(&board, "emulate=%s", names[i]);
		assert_ok(&board, board_probe(&board, NULL));
		assert_string_equal(name_of(&board), names[i]);
		board_close(&board);
	}
}

static void a_chip_that_no_id_tells_needs_a_name(void **state)
{
	(void)state;
	static const char *const names[] = { "25LC256", "TWIN-1M" };
	static const char *const models[] = { "25LC256", "W25Q80.V,id=123456" };
	for (size_t i = 0; i < NK_COUNT(names); i++) {
		struct board board;
		board_connect(&board, "emulate=%s", models[i]);
		assert_fails(&board, board_probe(&board, NULL), NORKIT_ERR_AMBIGUOUS, "must be named");
		assert_null(board.flash);
		assert_ok(&board, board_probe(&board, names[i]));
		assert_string_equal(name_of(&board), names[i]);
		board_close(&board);
	}
}

/* Each of the two has a block erase that the other lacks. */
static void chips_that_share_an_id_are_driven_by_what_they_have_in_common(void **state)
{
	(void)state;
	struct board board;
	uint32_t start, length;
	board_connect(&board, "emulate=W25Q80.V,id=123457");
	assert_ok(&board, board_probe(&board, "SOURCE-A"));
	assert_true(norkit_embedded_erase_block(board.flash, 0, &start, &length));
	assert_int_equal(length, 0x1000);

	assert_ok(&board, board_probe(&board, NULL));
	assert_string_equal(name_of(&board), "one of several chips");
	assert_true(norkit_embedded_erase_block(board.flash, 0, &start, &length));
	assert_int_equal(length, 0x10000);
	assert_ok(&board, norkit_embedded_erase(board.flash, start, length, 0));
	board_close(&board);
}

static void a_name_is_checked(void **state)
{
	(void)state;
	struct board board;
	board_connect(&board, "emulate=W25Q256FV");
	assert_ok(&board, board_probe(&board, "w25q256fv"));
	assert_fails(&board, board_probe(&board, "W25Q64FV"), NORKIT_ERR_UNKNOWN_CHIP, "EF 40 19 is not W25Q64FV");
	assert_fails(&board, board_probe(&board, "25LC256"), NORKIT_ERR_UNKNOWN_CHIP, "is not 25LC256");
	assert_fails(&board, board_probe(&board, "W25Q32"), NORKIT_ERR_NOT_FOUND, "called W25Q32");
	board_close(&board);
}

static void wrong_arguments_send_nothing(void **state)
{
	(void)state;
	struct board board;
	board_connect(&board, "emulate=W25Q256FV");
	assert_fails(&board, norkit_embedded_probe(&board.storage, &board.port, NULL, 1 << 20, &board.flash),
		     NORKIT_ERR_ARGUMENT, "unknown flags");
	board.port.delay_us = NULL;
	assert_fails(&board, board_probe(&board, NULL), NORKIT_ERR_ARGUMENT, "delay_us");
	assert_int_equal(board.transfers, 0);
	board_close(&board);
}

static void dead_lines_are_no_chip(void **state)
{
	(void)state;
	static const char *const names[] = { NULL, "25LC256", "AT45DB041B" };
	for (size_t i = 0; i < 2 * NK_COUNT(names); i++) {
		struct board board;
		board_connect(&board, "emulate=W25Q256FV,contact_loss=0,lines=%s", i % 2 ? "00" : "ff");
		assert_fails(&board, board_probe(&board, names[i / 2]), NORKIT_ERR_NO_CHIP,
			     i % 2 ? "all 00" : "all FF");
		board_close(&board);
	}
}

/* 83h reads an EEPROM's ID, and overwrites a page of DataFlash. D7h reads DataFlash's status, and erases others. */
static void no_family_gets_a_command_that_would_harm_it(void **state)
{
	(void)state;
	struct board board;
	board_connect(&board, "emulate=AT45DB041B");
	assert_fails(&board, board_probe(&board, "M95M02"), NORKIT_ERR_NO_CHIP, NULL);
	assert_ok(&board, board_probe(&board, NULL));
	assert_int_equal(norkit_simulator_opcode_count(board.simulator, 0x83), 0);
	board_close(&board);

	board_connect(&board, "emulate=Pm25LV010A");
	assert_fails(&board, board_probe(&board, "AT45DB041B"), NORKIT_ERR_UNKNOWN_CHIP, NULL);
	assert_int_equal(norkit_simulator_opcode_count(board.simulator, 0xd7), 0);
	board_close(&board);
}

static void a_sleeping_or_busy_chip_is_found(void **state)
{
	(void)state;
	static const char *const states[] = {
		"W25Q256FV,sleep=deep",	  "W25Q256FV,busy_ms=3000", "AT25XE041B,sleep=ultra-deep",
		"AT25DF041A,busy_ms=500", "AT45DB321D,sleep=deep",  "AT45DB321D,busy_ms=500",
	};
	for (size_t i = 0; i < NK_COUNT(states); i++) {
		struct board board;
		board_connect(&board, "emulate=%s", states[i]);
		assert_ok(&board, board_probe(&board, NULL));
		assert_memory_equal(name_of(&board), states[i], strcspn(states[i], ","));
		board_close(&board);
	}
}

static void a_sequence_of_programs_is_ended(void **state)
{
	(void)state;
	struct board board;
	board_connect(&board, "emulate=SST25VF040B,spi_status=0");
	BOARD_SEND(&board, 0x06);
	BOARD_SEND(&board, 0xad, 0, 0, 0, 0x12, 0x34);
	assert_ok(&board, board_probe(&board, NULL));
	assert_int_equal(board_register(&board, 0x05), 0);
	board_close(&board);
}

static void a_chip_that_stays_busy_times_out(void **state)
{
	(void)state;
	struct board board;
	board_connect(&board, "emulate=W25Q256FV,hang=1");
	BOARD_SEND(&board, 0x06);
	BOARD_SEND(&board, 0x20, 0, 0, 0);
	assert_fails(&board, board_probe(&board, NULL), NORKIT_ERR_TIMEOUT, "still busy");
	board_close(&board);
}

static void sfdp_describes_a_chip_that_is_not_configured(void **state)
{
	(void)state;
	static const char *const names[] = { "W25Q128FV", "MX25L6436", "S25FL128L", "GD25Q256D", "MT25QL512" };
	for (size_t i = 0; i < NK_COUNT(names); i++) {
		struct board board;
		board_connect(&board, "emulate=%s", names[i]);
		assert_ok(&board, board_probe(&board, NULL));
		assert_string_equal(name_of(&board), "SFDP-capable chip");
		assert_int_equal(norkit_flash_size(board.flash), board.size);

		uint32_t start = (uint32_t)board.size - 0x2000;
		uint8_t expected[0x3000] = { 0 };
		memset(board.memory + start - 0x1000, 0, sizeof(expected));
		memset(expected + 0x1000, 0xff, 0x1000);
		fill_pattern(expected + 0x1003, 600, 1);
		assert_ok(&board, norkit_embedded_erase(board.flash, start, 0x1000, 0));
		assert_ok(&board, norkit_embedded_program(board.flash, start + 3, expected + 0x1003, 600, 0));
		assert_memory_equal(board.memory + start - 0x1000, expected, sizeof(expected));
		board_close(&board);
	}
}

static void an_unknown_chip_without_sfdp_is_refused(void **state)
{
	(void)state;
	struct board board;
	board_connect(&board, "emulate=W25Q128FV,sfdp=none");
	assert_fails(&board, board_probe(&board, NULL), NORKIT_ERR_UNKNOWN_CHIP, "EF 40 18 has no usable SFDP");
	assert_null(board.flash);
	board_close(&board);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_id_of_any_kind_needs_no_name),
		cmocka_unit_test(a_chip_that_no_id_tells_needs_a_name),
		cmocka_unit_test(chips_that_share_an_id_are_driven_by_what_they_have_in_common),
		cmocka_unit_test(a_name_is_checked),
		cmocka_unit_test(wrong_arguments_send_nothing),
		cmocka_unit_test(dead_lines_are_no_chip),
		cmocka_unit_test(no_family_gets_a_command_that_would_harm_it),
		cmocka_unit_test(a_sleeping_or_busy_chip_is_found),
		cmocka_unit_test(a_sequence_of_programs_is_ended),
		cmocka_unit_test(a_chip_that_stays_busy_times_out),
		cmocka_unit_test(sfdp_describes_a_chip_that_is_not_configured),
		cmocka_unit_test(an_unknown_chip_without_sfdp_is_refused),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
