/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A firmware's protection calls, judged by what the simulated chip then takes. */
#include <string.h>

#include "lib/core/util.h"
#include "unittests/embedded/board.h"

#define OPEN (-1)
#define KIB(count) ((count)*1024U)

/* From @address on, exactly @length bytes have @holder, or are OPEN. */
static struct norkit_embedded_protection expect_run(struct board *board, uint32_t address, uint32_t length, int holder)
{
	struct norkit_embedded_protection found;
	assert_ok(board, norkit_embedded_protection_at(board->flash, address, &found));
	assert_int_equal(found.is_protected ? (int)found.holder : OPEN, holder);
	assert_int_equal(found.length, length);
	return found;
}

/* Whether the chip programs the blank write unit at @address. It is left blank. */
static bool takes_data(struct board *board, uint32_t address)
{
	static const uint8_t zeros[NK_PAGE_MAX];
	uint32_t unit = norkit_embedded_write_unit(board->flash);
	int err = norkit_embedded_program(board->flash, address, zeros, unit, 0);
	bool took = !board->memory[address];
	assert_int_equal(err == NORKIT_OK, took);
	memset(board->memory + address, 0xff, unit);
	return took;
}

static uint64_t commands(const struct board *board)
{
	return norkit_simulator_count(board->simulator, NORKIT_COUNT_COMMANDS);
}

static void a_range_is_protected_and_freed_on_every_scheme(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		uint32_t start, length;
	} cases[] = {
		{ "AT25DF041A", 0x70000, KIB(40) },
		{ "AT25XE041B", 0x10000, KIB(128) },
		{ "AT45DB321D", 4224, 63360 + KIB(66) },
		{ "AT45DB321E", 0, 4224 },
		{ "W25Q128FV", 0, KIB(256) },
		{ "W25Q256JV_Q", 0x1fe0000, KIB(128) },
		{ "MX25L25635F", 0x1ff0000, KIB(64) },
		{ "SST26VF016B", KIB(24), KIB(40) },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct board board;
		uint32_t start = cases[i].start;
		uint32_t end = start + cases[i].length;
		print_message("%s\n", cases[i].chip);
		board_open(&board, cases[i].chip);
		uint32_t size = (uint32_t)board.size;
		uint32_t unit = norkit_embedded_write_unit(board.flash);
		assert_ok(&board, norkit_protection_set_ranges(board.flash, NULL, 0, 0));
		expect_run(&board, 0, size, OPEN);

		assert_ok(&board, norkit_protect(board.flash, start, cases[i].length, 0));
		expect_run(&board, start + 1, cases[i].length - 1, NORKIT_HELD_BY_SOFTWARE);
		assert_false(takes_data(&board, start) || takes_data(&board, end - unit));
		if (start) {
			expect_run(&board, 0, start, OPEN);
			assert_true(takes_data(&board, start - unit));
		}
		if (end < size) {
			expect_run(&board, end, size - end, OPEN);
			assert_true(takes_data(&board, end));
		}

		assert_fails(&board, norkit_unprotect(board.flash, start + 1, 1, 0), NORKIT_ERR_RANGE,
			     "cannot protect exactly");
		assert_ok(&board, norkit_unprotect(board.flash, start, cases[i].length, 0));
		assert_true(takes_data(&board, start));
		board_close_unchecked(&board);
	}
}

static void the_wp_pin_holds_what_the_mode_says(void **state)
{
	(void)state;
	static const char *const chips[] = { "AT25DF041A", "AT45DB321D", "W25Q128FV" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct board board;
		struct norkit_embedded_protection found;
		board_open(&board, chips[i]);
		assert_ok(&board, norkit_protect(board.flash, 0, board.size, 0));
		assert_ok(&board, norkit_protection_set_mode(board.flash, NORKIT_WP_HARDWARE, 0));
		norkit_simulator_set_wp(board.simulator, true);
		assert_fails(&board, norkit_unprotect(board.flash, 0, board.size, 0), NORKIT_ERR_PROTECTED, "WP pin");
		assert_ok(&board, norkit_embedded_protection_at(board.flash, 0, &found));
		assert_int_equal(found.mode, NORKIT_WP_HARDWARE);
		/* Only the AT25 shows the pin's level. */
		assert_int_equal(found.pin, i ? NORKIT_PIN_UNKNOWN : NORKIT_PIN_LOW);
		assert_int_equal(found.holder, i ? NORKIT_HELD_BY_SOFTWARE : NORKIT_HELD_BY_WP_PIN);

		norkit_simulator_set_wp(board.simulator, false);
		assert_ok(&board, norkit_unprotect(board.flash, 0, board.size, 0));
		assert_true(takes_data(&board, 0));
		board_close_unchecked(&board);
	}
}

static void a_temporary_setting_ends_at_power_off(void **state)
{
	(void)state;
	struct board board;
	board_open(&board, "W25Q128FV");
	assert_ok(&board, norkit_protect(board.flash, 0, KIB(256), NORKIT_TEMPORARY));
	expect_run(&board, 0, KIB(256), NORKIT_HELD_BY_SOFTWARE);
	assert_int_equal(norkit_simulator_count(board.simulator, NORKIT_COUNT_LASTING_WRITES), 0);
	norkit_simulator_power_cycle(board.simulator);
	expect_run(&board, 0, (uint32_t)board.size, OPEN);
	board_close(&board);
}

static void lockdown_needs_consent_and_then_holds_for_good(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		uint32_t sector;
	} cases[] = { { "AT25DF321A", KIB(64) }, { "AT45DB321D", KIB(66) } };
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct board board;
		uint32_t sector = cases[i].sector;
		board_open(&board, cases[i].chip);
		uint64_t before = commands(&board);
		assert_fails(&board, norkit_lockdown(board.flash, 2 * sector, sector, NORKIT_FORCE),
			     NORKIT_ERR_PERMANENT, "for good");
		assert_int_equal(commands(&board), before);
		assert_fails(&board, norkit_lockdown(board.flash, 2 * sector, sector - 1, NORKIT_PERMANENT),
			     NORKIT_ERR_RANGE, "whole sectors");
		assert_int_equal(norkit_simulator_count(board.simulator, NORKIT_COUNT_LASTING_WRITES), 0);

		assert_ok(&board, norkit_lockdown(board.flash, 2 * sector, sector, NORKIT_PERMANENT));
		norkit_simulator_power_cycle(board.simulator);
		/* Where two holders overlap, the firmer one is told. */
		assert_ok(&board, norkit_protection_set_ranges(board.flash,
							       &(struct norkit_range){ sector, 3 * sector }, 1, 0));
		expect_run(&board, sector, sector, NORKIT_HELD_BY_SOFTWARE);
		expect_run(&board, 2 * sector, sector, NORKIT_HELD_FOR_GOOD);
		expect_run(&board, 3 * sector, sector, NORKIT_HELD_BY_SOFTWARE);
		assert_fails(&board, norkit_unprotect(board.flash, 0, board.size, 0), NORKIT_ERR_PROTECTED,
			     "for good, by sector lockdown");
		assert_ok(&board, norkit_protection_set_ranges(board.flash, NULL, 0, 0));
		assert_true(takes_data(&board, sector) && !takes_data(&board, 2 * sector));
		board_close_unchecked(&board);
	}
}

static void one_time_bits_need_consent(void **state)
{
	(void)state;
	struct board board;
	board_open(&board, "MX25L25635F");
	assert_fails(&board, norkit_protect(board.flash, 0, KIB(64), 0), NORKIT_ERR_PERMANENT, "one-time bit");
	assert_int_equal(norkit_simulator_count(board.simulator, NORKIT_COUNT_LASTING_WRITES), 0);
	assert_ok(&board, norkit_protect(board.flash, 0, KIB(64), NORKIT_PERMANENT));
	expect_run(&board, 0, KIB(64), NORKIT_HELD_BY_SOFTWARE);
	board_close(&board);

	board_open(&board, "W25Q128FV");
	assert_ok(&board, norkit_protect(board.flash, 0, KIB(256), 0));
	assert_fails(&board, norkit_protection_set_mode(board.flash, NORKIT_WP_PERMANENT, 0), NORKIT_ERR_PERMANENT,
		     "for good");
	expect_run(&board, 0, KIB(256), NORKIT_HELD_BY_SOFTWARE);
	assert_ok(&board, norkit_protection_set_mode(board.flash, NORKIT_WP_PERMANENT, NORKIT_PERMANENT));
	norkit_simulator_power_cycle(board.simulator);
	expect_run(&board, 0, KIB(256), NORKIT_HELD_FOR_GOOD);
	board_close(&board);
}

/* Its settings are the longest of the configuration, and the last block's lock is at their end. */
static void block_locks_fit_the_storage(void **state)
{
	(void)state;
	struct board board;
	board_connect(&board, "emulate=W25Q256JV_Q,spi_status=0x040000");
	assert_ok(&board, board_probe(&board, "W25Q256JV_Q"));
	uint32_t last = (uint32_t)board.size - KIB(4);
	assert_true(expect_run(&board, 0, (uint32_t)board.size, NORKIT_HELD_BY_SOFTWARE).is_volatile);
	assert_ok(&board, norkit_unprotect(board.flash, last, KIB(4), 0));
	expect_run(&board, 0, last, NORKIT_HELD_BY_SOFTWARE);
	assert_true(takes_data(&board, last) && !takes_data(&board, last - 1));
	board_close_unchecked(&board);
}

static void a_sector_lock_beside_the_status_bits_is_seen_and_opened(void **state)
{
	(void)state;
	struct board board;
	board_open(&board, "MT25QL128");
	BOARD_SEND(&board, 0x06);
	BOARD_SEND(&board, 0xe5, 0x05, 0x00, 0x00, 0x01);
	expect_run(&board, 0x50000, KIB(64), NORKIT_HELD_BY_SOFTWARE);
	assert_ok(&board, norkit_unprotect(board.flash, 0x50000, KIB(64), 0));
	assert_true(takes_data(&board, 0x50000));
	board_close(&board);
}

static void a_read_lock_is_told(void **state)
{
	(void)state;
	struct board board;
	board_open(&board, "SST26VF016B");
	BOARD_SEND(&board, 0x06);
	BOARD_SEND(&board, 0x42, 0x00, 0x07, 0x00, 0x00, 0x00, 0x00);
	assert_true(expect_run(&board, 0, KIB(8), NORKIT_HELD_BY_SOFTWARE).is_unreadable);
	assert_false(expect_run(&board, KIB(8), KIB(8), NORKIT_HELD_BY_SOFTWARE).is_unreadable);
	board_close(&board);
}

static void a_change_with_too_many_ranges_is_not_made(void **state)
{
	(void)state;
	struct board board;
	board_open(&board, "AT25DF321A");
	assert_ok(&board, norkit_protection_set_ranges(board.flash, NULL, 0, 0));
	for (uint32_t i = NK_RANGES_MAX; i > 0; i--)
		assert_ok(&board, norkit_protect(board.flash, i * KIB(128), KIB(64), 0));
	assert_fails(&board, norkit_protect(board.flash, 0, KIB(64), 0), NORKIT_ERR_MEMORY, "only 8 separate");
	expect_run(&board, 0, KIB(128), OPEN);
	assert_ok(&board, norkit_protect(board.flash, KIB(192), KIB(64), 0));
	expect_run(&board, KIB(128), KIB(192), NORKIT_HELD_BY_SOFTWARE);
	expect_run(&board, NK_RANGES_MAX * KIB(128), KIB(64), NORKIT_HELD_BY_SOFTWARE);

	/* Somebody else may leave more. They can still be read, and replaced. */
	for (uint8_t sector = 40; sector < 64; sector += 2) {
		BOARD_SEND(&board, 0x06);
		BOARD_SEND(&board, 0x36, sector, 0x00, 0x00);
		norkit_simulator_advance(board.simulator, 1000000);
	}
	expect_run(&board, 62 * KIB(64), KIB(64), NORKIT_HELD_BY_SOFTWARE);
	assert_fails(&board, norkit_unprotect(board.flash, KIB(128), KIB(64), 0), NORKIT_ERR_MEMORY, NULL);
	assert_ok(&board, norkit_protection_set_ranges(board.flash, NULL, 0, 0));
	expect_run(&board, 0, (uint32_t)board.size, OPEN);
	board_close(&board);
}

static void wrong_arguments_send_nothing(void **state)
{
	(void)state;
	struct board board;
	struct norkit_embedded_protection found;
	board_open(&board, "AT25DF321A");
	uint64_t before = commands(&board);
	/* These would be on the chip if they were cut to 32 bits. */
	assert_fails(&board, norkit_unprotect(board.flash, 1ULL << 32, KIB(64), 0), NORKIT_ERR_RANGE, NULL);
	assert_fails(&board, norkit_lockdown(board.flash, 0, (1ULL << 32) + KIB(64), NORKIT_PERMANENT),
		     NORKIT_ERR_RANGE, NULL);
	assert_fails(&board,
		     norkit_protection_set_ranges(board.flash, &(struct norkit_range){ 1ULL << 32, KIB(64) }, 1, 0),
		     NORKIT_ERR_RANGE, NULL);
	assert_fails(&board, norkit_embedded_protection_at(board.flash, (uint32_t)board.size, &found), NORKIT_ERR_RANGE,
		     NULL);
	assert_fails(&board, norkit_protect(board.flash, 0, KIB(64), 1U << 30), NORKIT_ERR_ARGUMENT, "unknown flags");
	assert_int_equal(commands(&board), before);
	board_close(&board);
}

static void what_cannot_be_set_says_so(void **state)
{
	(void)state;
	struct board board;
	board_open(&board, "AT45DB041B");
	expect_run(&board, 0, 256 * 264, NORKIT_HELD_BY_WP_PIN);
	assert_fails(&board, norkit_protection_set_ranges(board.flash, NULL, 0, 0), NORKIT_ERR_UNSUPPORTED, "WP pin");
	board_close(&board);

	board_open(&board, "W25M512JV");
	assert_fails(&board, norkit_protect(board.flash, 0, KIB(64), 0), NORKIT_ERR_UNSUPPORTED, NULL);
	board_close(&board);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_range_is_protected_and_freed_on_every_scheme),
		cmocka_unit_test(the_wp_pin_holds_what_the_mode_says),
		cmocka_unit_test(a_temporary_setting_ends_at_power_off),
		cmocka_unit_test(lockdown_needs_consent_and_then_holds_for_good),
		cmocka_unit_test(one_time_bits_need_consent),
		cmocka_unit_test(block_locks_fit_the_storage),
		cmocka_unit_test(a_sector_lock_beside_the_status_bits_is_seen_and_opened),
		cmocka_unit_test(a_read_lock_is_told),
		cmocka_unit_test(a_change_with_too_many_ranges_is_not_made),
		cmocka_unit_test(wrong_arguments_send_nothing),
		cmocka_unit_test(what_cannot_be_set_says_so),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
