/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A firmware's reads, programs and erases, where something is wrong or the chip is in an odd state. */
#include <string.h>

#include "lib/core/util.h"
#include "unittests/embedded/board.h"

#define HIGH_ADDRESS 0x1800000

static const uint8_t zeros[2 * 528];

static void open_with(struct board *board, const char *name, const char *parameters)
{
	board_connect(board, "emulate=%s,%s", name, parameters);
	assert_ok(board, board_probe(board, name));
}

static uint64_t error_address(struct board *board)
{
	uint64_t address = 0;
	assert_true(norkit_error_address(norkit_embedded_context(&board->storage), &address));
	return address;
}

static uint64_t sent(const struct board *board, uint8_t opcode)
{
	return norkit_simulator_opcode_count(board->simulator, opcode);
}

static void a_wrong_range_or_flag_sends_nothing(void **state)
{
	(void)state;
	struct board board;
	board_open(&board, "AT25DF041A");
	struct norkit_flash *flash = board.flash;
	board.transfers = 0;
	uint8_t data[2];
	assert_fails(&board, norkit_embedded_read(flash, 0x7ffff, data, 2), NORKIT_ERR_RANGE, "past the end");
	assert_fails(&board, norkit_embedded_read(flash, UINT32_MAX, data, 2), NORKIT_ERR_RANGE, NULL);
	assert_fails(&board, norkit_embedded_program(flash, 0x80000, zeros, 1, 0), NORKIT_ERR_RANGE, NULL);
	assert_fails(&board, norkit_embedded_program(flash, 0, zeros, 1, 1 << 20), NORKIT_ERR_ARGUMENT, NULL);
	assert_fails(&board, norkit_embedded_erase(flash, 0x1000, 0xfffff000, 0), NORKIT_ERR_RANGE, NULL);
	assert_fails(&board, norkit_embedded_erase(flash, 0x800, 0x1000, 0), NORKIT_ERR_RANGE, "starts at 0x000800");
	assert_fails(&board, norkit_embedded_erase(flash, 0, 0x11800, 0), NORKIT_ERR_RANGE, NULL);
	assert_int_equal(error_address(&board), 0x11000);
	assert_ok(&board, norkit_embedded_read(flash, 0x80000, NULL, 0));
	assert_ok(&board, norkit_embedded_program(flash, 1, NULL, 0, 0));
	assert_ok(&board, norkit_embedded_erase(flash, 1, 0, 0));
	assert_int_equal(board.transfers, 0);
	uint32_t start, length;
	assert_false(norkit_embedded_erase_block(flash, 0x80000, &start, &length));
	board_close(&board);
}

static void dataflash_takes_whole_pages_of_the_size_that_it_has(void **state)
{
	(void)state;
	for (uint32_t page = 512; page <= 528; page += 16) {
		struct board board;
		board_connect(&board, "emulate=AT45DB321D,page_size=%u", page);
		assert_ok(&board, board_probe(&board, NULL));
		assert_int_equal(norkit_embedded_write_unit(board.flash), page);
		assert_fails(&board, norkit_embedded_program(board.flash, 0, zeros, 8, 0), NORKIT_ERR_RANGE, "units");
		assert_fails(&board, norkit_embedded_program(board.flash, 8, zeros, page, 0), NORKIT_ERR_RANGE, NULL);
		assert_ok(&board, norkit_embedded_program(board.flash, 3 * page, zeros, (size_t)2 * page, 0));
		assert_memory_equal(board.memory + (size_t)3 * page, zeros, (size_t)2 * page);
		assert_int_equal(board.memory[3 * page - 1] & board.memory[(size_t)5 * page], 0xff);
		board_close(&board);
	}
}

static void an_eeprom_is_overwritten_and_not_erased(void **state)
{
	(void)state;
	struct board board;
	board_open(&board, "25LC256");
	memset(board.memory, 0, board.size);
	assert_fails(&board, norkit_embedded_erase(board.flash, 0, 64, 0), NORKIT_ERR_UNSUPPORTED, "no erase command");
	assert_ok(&board, norkit_embedded_program(board.flash, 63, "\xff\x01\xff", 3, 0));
	assert_memory_equal(board.memory + 62, "\x00\xff\x01\xff\x00", 5);
	board_close(&board);
}

static void an_erase_takes_the_quickest_blocks_and_no_more(void **state)
{
	(void)state;
	struct board board;
	board_open(&board, "W25Q64FV");
	memset(board.memory, 0, board.size);
	assert_ok(&board, norkit_embedded_erase(board.flash, 0x7000, 0x1b000, 0));
	assert_int_equal(sent(&board, 0x20), 3);
	assert_int_equal(sent(&board, 0x52), 1);
	assert_int_equal(sent(&board, 0xd8), 1);
	assert_ptr_equal(memchr(board.memory, 0xff, board.size), board.memory + 0x7000);
	assert_ptr_equal(memchr(board.memory + 0x7000, 0, 0x20000), board.memory + 0x22000);
	assert_null(memchr(board.memory + 0x22000, 0xff, board.size - 0x22000));
	board_close(&board);
}

static void a_change_that_the_chip_ignores_fails_unless_waived(void **state)
{
	(void)state;
	struct board board;
	board_open(&board, "AT25DF041A");
	board.memory[0x1234] = 0;
	assert_fails(&board, norkit_embedded_program(board.flash, 0x100, "\xff\xff\x01", 3, 0), NORKIT_ERR_VERIFY,
		     "holds 0xff, not 0x01, at 0x000102; that place is protected");
	assert_int_equal(error_address(&board), 0x102);
	assert_fails(&board, norkit_embedded_erase(board.flash, 0x1000, 0x1000, 0), NORKIT_ERR_VERIFY, NULL);
	assert_int_equal(error_address(&board), 0x1234);

	uint64_t reads = sent(&board, 0x03);
	assert_ok(&board, norkit_embedded_program(board.flash, 0x100, zeros, 3, NORKIT_EMBEDDED_NO_VERIFY));
	assert_ok(&board, norkit_embedded_erase(board.flash, 0x1000, 0x1000, NORKIT_EMBEDDED_NO_VERIFY));
	assert_int_equal(sent(&board, 0x03), reads);
	board_close_unchecked(&board);
}

static void the_chips_own_failure_flag_counts_without_a_read_back(void **state)
{
	(void)state;
	static const char *const names[] = { "AT25DF041A", "MX25L25635F" };
	for (size_t i = 0; i < NK_COUNT(names); i++) {
		struct board board;
		open_with(&board, names[i], "spi_status=0,bad_block=0x2000");
		assert_fails(&board, norkit_embedded_erase(board.flash, 0x1000, 0x3000, NORKIT_EMBEDDED_NO_VERIFY),
			     NORKIT_ERR_CHIP, "reports a failure");
		assert_int_equal(error_address(&board), 0x2000);
		assert_ok(&board, norkit_embedded_erase(board.flash, 0x3000, 0x1000, 0));
		board_close(&board);
	}
}

/* The end of the operation waits again and fails again, which must not replace the first cause. */
static void a_hanging_chip_times_out_with_its_address(void **state)
{
	(void)state;
	static const char *const names[] = { "W25Q64FV", "AT25DF041A", "AT45DB321D" };
	for (size_t i = 0; i < NK_COUNT(names); i++) {
		struct board board;
		open_with(&board, names[i], "spi_status=0,hang=1");
		uint32_t unit = norkit_embedded_write_unit(board.flash);
		assert_fails(&board, norkit_embedded_program(board.flash, 2 * unit, zeros, unit, 0), NORKIT_ERR_TIMEOUT,
			     "still busy programming at");
		assert_int_equal(error_address(&board), 2 * unit);
		assert_in_range(norkit_simulator_now(board.simulator), 20000000, 500000000);

		norkit_simulator_power_cycle(board.simulator);
		assert_fails(&board, norkit_embedded_erase(board.flash, 1, 1, 0), NORKIT_ERR_RANGE, "no erase block");
		board_close(&board);
	}
}

static void waiting_takes_little_more_than_the_chip(void **state)
{
	(void)state;
	struct board board;
	board_open(&board, "W25Q64FV");
	uint64_t began = norkit_simulator_now(board.simulator);
	assert_ok(&board, norkit_embedded_erase(board.flash, 0, 0x3000, NORKIT_EMBEDDED_NO_VERIFY));
	uint64_t busy = norkit_simulator_count(board.simulator, NORKIT_COUNT_BUSY_NS);
	assert_in_range(norkit_simulator_now(board.simulator) - began, busy, busy * 104 / 100);
	board_close(&board);
}

static void the_clock_decides_the_read_command(void **state)
{
	(void)state;
	struct board board;
	board_connect(&board, "emulate=AT25DF041A,freq=60MHz");
	board.port.clock_hz = 60000000;
	board.memory[5] = 0x42;
	uint8_t byte = 0;
	assert_ok(&board, board_probe(&board, NULL));
	assert_ok(&board, norkit_embedded_read(board.flash, 5, &byte, 1));
	assert_int_equal(byte, 0x42);
	assert_int_equal(sent(&board, 0x0b), 1);
	board_close(&board);
}

/* Whichever transfer fails, the call says so, and the chip is left in the mode and the bank that it had. */
static void a_failing_port_leaves_the_address_mode(void **state)
{
	(void)state;
	for (unsigned mode = 3; mode <= 4; mode++) {
		struct board board;
		board_connect(&board, "emulate=W25Q256FV,timing=1,address_mode=%u", mode);
		assert_ok(&board, board_probe(&board, NULL));
		uint32_t address = HIGH_ADDRESS;
		for (unsigned failing = 1; board.transfers >= board.failing_transfer; failing++, address += 4) {
			board.failing_transfer = board.transfers + failing;
			int err = norkit_embedded_program(board.flash, address, zeros, 4, 0);
			/* A failure while the modes are put back is tried again. */
			if (err)
				assert_fails(&board, err, NORKIT_ERR_IO, "the port returned -5");
			else
				assert_memory_equal(board.memory + address, zeros, 4);
			assert_int_equal(board_register(&board, 0x05), 0);
			assert_int_equal(board_register(&board, 0x15) & 1, mode == 4);
			assert_int_equal(board_register(&board, 0xc8), 0);
		}
		assert_in_range(address, HIGH_ADDRESS + 4 * 8, HIGH_ADDRESS + 0x1000);
		assert_null(memchr(board.memory, 0, HIGH_ADDRESS));
		board_close(&board);
	}
}

static void a_suspended_erase_refuses_changes(void **state)
{
	(void)state;
	struct board board;
	open_with(&board, "W25Q64FV", "suspended_erase=0x10000");
	assert_fails(&board, norkit_embedded_erase(board.flash, 0, 0x1000, 0), NORKIT_ERR_REFUSED, "suspended");
	board_close(&board);
}

static void two_chips_share_nothing(void **state)
{
	(void)state;
	struct board first, second;
	board_open(&first, "W25Q64FV");
	board_open(&second, "AT45DB321D");
	assert_fails(&first, norkit_embedded_erase(first.flash, 7, 1, 0), NORKIT_ERR_RANGE, "W25Q64FV");
	assert_fails(&second, norkit_embedded_erase(second.flash, 9, 1, 0), NORKIT_ERR_RANGE, "AT45DB321D");
	assert_int_equal(error_address(&first), 7);
	assert_ok(&first, norkit_embedded_program(first.flash, 0, zeros, 1, 0));
	assert_int_equal(first.memory[0], 0);
	assert_int_equal(second.memory[0], 0xff);
	board_close(&first);
	board_close(&second);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_wrong_range_or_flag_sends_nothing),
		cmocka_unit_test(dataflash_takes_whole_pages_of_the_size_that_it_has),
		cmocka_unit_test(an_eeprom_is_overwritten_and_not_erased),
		cmocka_unit_test(an_erase_takes_the_quickest_blocks_and_no_more),
		cmocka_unit_test(a_change_that_the_chip_ignores_fails_unless_waived),
		cmocka_unit_test(the_chips_own_failure_flag_counts_without_a_read_back),
		cmocka_unit_test(a_hanging_chip_times_out_with_its_address),
		cmocka_unit_test(waiting_takes_little_more_than_the_chip),
		cmocka_unit_test(the_clock_decides_the_read_command),
		cmocka_unit_test(a_failing_port_leaves_the_address_mode),
		cmocka_unit_test(a_suspended_erase_refuses_changes),
		cmocka_unit_test(two_chips_share_nothing),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
