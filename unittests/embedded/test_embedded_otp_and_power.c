/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A firmware's calls for the security register, the unique ID and power modes. */
#include "lib/core/util.h"
#include "unittests/embedded/board.h"

#define OP_READ_ID 0x9f

static uint64_t lasting_writes(const struct board *board)
{
	return norkit_simulator_count(board->simulator, NORKIT_COUNT_LASTING_WRITES);
}

static void otp_is_written_only_with_consent_and_only_once(void **state)
{
	(void)state;
	/* On the NOR chips the bytes cross a page, and several of the pieces in which a firmware checks them. */
	static const struct {
		const char *chip;
		size_t size, offset, length;
		bool takes_one_write;
	} cases[] = {
		{ "AT25XE041B", 64, 5, 40, true },
		{ "AT45DB321D", 64, 5, 40, true },
		{ "W25Q128FV", 768, 200, 300, false },
		{ "MX25L25635F", 512, 200, 300, false },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct board board;
		uint8_t expected[768];
		uint8_t found[768];
		size_t offset = cases[i].offset;
		size_t length = cases[i].length;
		uint8_t *data = expected + offset;
		board_open(&board, cases[i].chip);
		assert_ok(&board, norkit_otp_read(board.flash, 0, expected, cases[i].size));
		fill_pattern(data, length, 3);
		assert_int_equal(norkit_otp_size(board.flash), cases[i].size);
		assert_fails(&board, norkit_otp_write(board.flash, offset, data, length, 0), NORKIT_ERR_PERMANENT,
			     "for good");
		assert_fails(&board, norkit_otp_write(board.flash, cases[i].size - 1, data, 2, NORKIT_PERMANENT),
			     NORKIT_ERR_RANGE, NULL);
		assert_int_equal(lasting_writes(&board), 0);

		assert_ok(&board, norkit_otp_write(board.flash, offset, data, length, NORKIT_PERMANENT));
		norkit_simulator_power_cycle(board.simulator);
		assert_ok(&board, norkit_otp_read(board.flash, 0, found, cases[i].size));
		assert_memory_equal(found, expected, cases[i].size);
		assert_ok(&board, norkit_otp_read(board.flash, offset + 1, found, 3));
		assert_memory_equal(found, data + 1, 3);
		assert_int_equal(norkit_simulator_count(board.simulator, NORKIT_COUNT_PROGRAMS), 0);

		uint64_t writes = lasting_writes(&board);
		assert_ok(&board, norkit_otp_write(board.flash, offset, data, length, NORKIT_PERMANENT));
		data[length - 1] ^= 1;
		assert_fails(&board, norkit_otp_write(board.flash, offset, data, length, NORKIT_PERMANENT),
			     NORKIT_ERR_PROTECTED, "already programmed");
		assert_int_equal(lasting_writes(&board), writes);
		assert_int_equal(norkit_otp_write(board.flash, offset - 1, data, 1, NORKIT_PERMANENT),
				 cases[i].takes_one_write ? NORKIT_ERR_PROTECTED : NORKIT_OK);
		board_close(&board);
	}
}

static void a_garbled_otp_write_fails(void **state)
{
	(void)state;
	static const struct {
		const char *chip, *faults;
		size_t offset;
	} cases[] = {
		{ "AT25XE041B", "garble=1,garble_opcode=9b,garble_in=data", 0 },
		{ "AT45DB321D", "garble=1,garble_opcode=9b,garble_in=data", 0 },
		{ "W25Q128FV", "garble=1,garble_opcode=42,garble_in=data", 700 },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct board board;
		const uint8_t data[] = { 1, 2, 3, 4 };
		board_open(&board, cases[i].chip);
		assert_int_equal(norkit_simulator_set_faults(board.simulator, cases[i].faults), NORKIT_OK);
		assert_fails(&board,
			     norkit_otp_write(board.flash, cases[i].offset, data, sizeof(data), NORKIT_PERMANENT),
			     NORKIT_ERR_VERIFY, "security register");
		board_close_unchecked(&board);
	}
}

static void the_unique_id_is_the_factorys(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		size_t length;
	} cases[] = { { "AT25XE041B", 64 }, { "AT45DB321D", 64 }, { "W25Q128FV", 8 } };
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct board board;
		uint8_t id[NORKIT_UNIQUE_ID_MAX];
		size_t length = 0;
		board_connect(&board, "emulate=%s,unique_id=0123456789abcdef", cases[i].chip);
		assert_ok(&board, board_probe(&board, cases[i].chip));
		assert_ok(&board, norkit_unique_id(board.flash, id, &length));
		assert_int_equal(length, cases[i].length);
		assert_memory_equal(id, "\x01\x23\x45\x67\x89\xab\xcd\xef", 8);
		board_close(&board);
	}
}

static void a_chip_sleeps_until_the_next_call(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		enum norkit_power_action action;
	} cases[] = {
		{ "AT25DF041A", NORKIT_POWER_DOWN }, { "AT25XE041B", NORKIT_POWER_ULTRA_DOWN },
		{ "AT45DB321D", NORKIT_POWER_DOWN }, { "AT45DB321E", NORKIT_POWER_ULTRA_DOWN },
		{ "W25Q128FV", NORKIT_POWER_DOWN },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct board board;
		uint8_t found = 0;
		board_open(&board, cases[i].chip);
		board.memory[9] = 0x42;
		assert_ok(&board, norkit_power(board.flash, cases[i].action));
		assert_ok(&board, norkit_embedded_read(board.flash, 9, &found, 1));
		assert_int_equal(found, 0x42);

		assert_ok(&board, norkit_power(board.flash, cases[i].action));
		assert_int_equal(board_register(&board, OP_READ_ID), 0xff);
		assert_ok(&board, norkit_power(board.flash, NORKIT_POWER_UP));
		assert_int_not_equal(board_register(&board, OP_READ_ID), 0xff);
		board_close_unchecked(&board);
	}
}

static void a_reset_clears_the_write_enable_latch(void **state)
{
	(void)state;
	static const char *const chips[] = { "AT25XE041B", "W25Q128FV" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct board board;
		board_open(&board, chips[i]);
		BOARD_SEND(&board, 0x06);
		assert_ok(&board, norkit_power(board.flash, NORKIT_POWER_RESET));
		assert_int_equal(norkit_simulator_opcode_count(board.simulator, i ? 0x99 : 0xf0), 1);
		assert_int_equal(board_register(&board, 0x05) & 0x02, 0);
		board_close(&board);
	}
}

static void what_a_chip_lacks_is_unsupported(void **state)
{
	(void)state;
	struct board board;
	uint8_t byte;
	board_open(&board, "AT25DF041A");
	assert_int_equal(norkit_otp_size(board.flash), 0);
	assert_fails(&board, norkit_otp_read(board.flash, 0, &byte, 1), NORKIT_ERR_UNSUPPORTED, "no security register");
	assert_fails(&board, norkit_power(board.flash, NORKIT_POWER_ULTRA_DOWN), NORKIT_ERR_UNSUPPORTED, "ultra-deep");
	assert_fails(&board, norkit_dataflash_load(board.flash, 1, 0), NORKIT_ERR_UNSUPPORTED, "not DataFlash");
	board_close(&board);

	board_open(&board, "AT45DB041B");
	assert_fails(&board, norkit_power(board.flash, NORKIT_POWER_DOWN), NORKIT_ERR_UNSUPPORTED, "no power");
	board_close(&board);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(otp_is_written_only_with_consent_and_only_once),
		cmocka_unit_test(a_garbled_otp_write_fails),
		cmocka_unit_test(the_unique_id_is_the_factorys),
		cmocka_unit_test(a_chip_sleeps_until_the_next_call),
		cmocka_unit_test(a_reset_clears_the_write_enable_latch),
		cmocka_unit_test(what_a_chip_lacks_is_unsupported),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
