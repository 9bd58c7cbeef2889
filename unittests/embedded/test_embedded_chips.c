/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Every chip of a configuration, whichever they are, is probed, erased, programmed and read. */
#include <stdlib.h>
#include <string.h>

#include "lib/core/chip.h"
#include "unittests/embedded/board.h"

#define OP_WRITE_STATUS 0x01
#define OP_WRITE_ENABLE 0x06
#define OP_ENABLE_STATUS_WRITE 0x50
#define OP_UNLOCK_ALL 0x98
#define STATUS_WRITE_NS 1000000000

/* Some chips protect themselves at power-up. */
static void unprotect(struct board *board, const struct norkit_chip *chip)
{
	if (chip->write_method == NK_WRITE_DATAFLASH)
		return;
	if (chip->id[0] == 0xbf && chip->sectors.run_count) {
		BOARD_SEND(board, OP_WRITE_ENABLE);
		BOARD_SEND(board, OP_UNLOCK_ALL);
	} else if (board_register(board, 0x05) & 0x0c) {
		BOARD_SEND(board, chip->id[0] == 0xbf ? OP_ENABLE_STATUS_WRITE : OP_WRITE_ENABLE);
		BOARD_SEND(board, OP_WRITE_STATUS, 0x00);
		norkit_simulator_advance(board->simulator, STATUS_WRITE_NS);
	}
}

/* Erase the block that holds @address and program most of it, doing the same to @expected. */
static void rewrite_block(struct board *board, uint32_t address, uint8_t *expected)
{
	uint32_t start = address / 128 * 128;
	uint32_t length = 128;
	if (norkit_embedded_erase_block(board->flash, address, &start, &length)) {
		assert_ok(board, norkit_embedded_erase(board->flash, start, length, 0));
		memset(expected + start, 0xff, length);
	} else {
		start = address / 128 * 128;
		length = 128;
	}

	/* From an odd place across pages, as far as the write unit allows. */
	uint32_t unit = norkit_embedded_write_unit(board->flash);
	uint32_t skipped = length > 2 * unit ? unit : 0;
	uint32_t count = (length - skipped < 700 ? length - skipped : 700) / unit * unit;
	if (!count)
		count = unit;
	uint8_t *data = expected + start + skipped;
	fill_pattern(data, count, address + 1);
	assert_ok(board, norkit_embedded_program(board->flash, start + skipped, data, count, 0));

	uint8_t *found = malloc(length);
	assert_ok(board, norkit_embedded_read(board->flash, start, found, length));
	assert_memory_equal(found, expected + start, length);
	free(found);
}

static void exercise(const struct norkit_chip *chip)
{
	struct board board;
	board_open(&board, chip->name);
	assert_string_equal(norkit_chip_name(norkit_flash_chip(board.flash)), chip->name);
	assert_int_equal(norkit_flash_size(board.flash), board.size);
	uint32_t size = (uint32_t)board.size;
	uint8_t *expected = malloc(size);
	memset(expected, 0x5a, size);
	fill_pattern(expected + size / 2 - 32, 64, 7);
	memcpy(board.memory, expected, size);

	/* Across the middle, which is where banks and dies meet. */
	uint8_t found[64];
	assert_ok(&board, norkit_embedded_read(board.flash, size / 2 - 32, found, sizeof(found)));
	assert_memory_equal(found, expected + size / 2 - 32, sizeof(found));

	if (chip->write_method != NK_WRITE_NONE) {
		unprotect(&board, chip);
		rewrite_block(&board, size - 1, expected);
		rewrite_block(&board, 0, expected);
		rewrite_block(&board, size / 2, expected);
	}
	assert_true(memcmp(board.memory, expected, size) == 0);
	free(expected);
	board_close(&board);
}

static void each_chip_changes_just_where_it_is_told(void **state)
{
	(void)state;
	for (size_t i = 0; i < NK_NAMED_COUNT; i++) {
		print_message("%s\n", nk_chosen_chips[i].name);
		exercise(&nk_chosen_chips[i]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(each_chip_changes_just_where_it_is_told) };
	return cmocka_run_group_tests(tests, NULL, NULL);
}
