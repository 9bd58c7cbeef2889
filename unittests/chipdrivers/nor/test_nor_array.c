/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading, programming and erasing: the choice of commands, and the chips' error flags. */
#include "unittests/chipdrivers/nor/support.h"

#define DUAL_OUT NORKIT_CAN_DUAL_READ
#define DUAL_IO (DUAL_OUT | NORKIT_CAN_DUAL_WRITE)
#define QUAD_OUT (DUAL_IO | NORKIT_CAN_QUAD_READ)
#define QUAD_IO (QUAD_OUT | NORKIT_CAN_QUAD_WRITE)

static struct sim sim;

static void reads_use_the_lanes_that_there_are(void **state)
{
	(void)state;
	static const struct {
		const char *chip, *parameters;
		uint32_t abilities, qe;
		uint8_t opcode;
	} cases[] = {
		{ "W25Q32FV", ",freq=8MHz", 0, 1, 0x03 }, { "W25Q32FV", ",freq=80MHz", 0, 1, 0x0b },
		{ "W25Q32FV", "", DUAL_OUT, 0, 0x3b },	  { "W25Q32FV", "", QUAD_IO, 0, 0xbb },
		{ "W25Q32FV", "", QUAD_OUT, 1, 0x6b },	  { "W25Q32FV", "", QUAD_IO, 1, 0xeb },
		{ "W25Q256FV", "", QUAD_IO, 1, 0xec },	  { "MX25L25635F", "", DUAL_OUT, 0, 0x3c },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		open_chip(&sim, cases[i].chip, cases[i].parameters);
		sim.programmer->limits.abilities = cases[i].abilities;
		assert_ok(sim.context, norkit_field_set(sim.flash, "QE", cases[i].qe, 0));
		check_write(&sim, sim.size - 1000, 500);
		if (!sent(&sim, cases[i].opcode))
			fail_msg("case %zu did not use %02Xh", i, cases[i].opcode);
		sim_close(&sim);
	}
}

static void programs_fit_short_transfers_and_skip_erased_bytes(void **state)
{
	(void)state;
	open_chip(&sim, "W25X40", "");
	sim.programmer->limits.max_out = 4 + 64;
	uint8_t page[256];
	memset(page, 0xff, sizeof(page));
	memset(page + 30, 0, 64);
	page[255] = 0;
	assert_ok(sim.context, norkit_flash_write(sim.flash, 256, page, sizeof(page), NULL));
	assert_int_equal(sent(&sim, 0x02), 2);
	sim.programmer->limits.max_out = 5;
	check_write(&sim, 4090, 20);
	sim_close(&sim);
}

static void aai_takes_words_and_single_bytes_take_the_odd_ends(void **state)
{
	(void)state;
	open_chip(&sim, "SST25VF040B", "");
	assert_ok(sim.context, norkit_flash_write(sim.flash, 1, "abcdef", 6, NULL));
	assert_int_equal(sent(&sim, 0xad) * 2 + sent(&sim, 0x02), 6);
	assert_int_equal(sent(&sim, 0x02), 2);
	sim_close(&sim);
	open_chip(&sim, "SST25VF040B", ",spi_blacklist=ad");
	check_write(&sim, 1, 6);
	sim_close(&sim);
}

static void lock_all(struct sim *chip)
{
	SIM_SEND(chip, 0x50);
	SIM_SEND(chip, 0x01, 0x1c);
	norkit_simulator_advance(chip->simulator, 1000000);
}

static void expect_no_aai(struct sim *chip)
{
	assert_int_equal(sim_register(chip, 0x05), 0x1c);
}

static void aai_mode_ends_on_every_way_out(void **state)
{
	(void)state;
	open_chip(&sim, "SST25VF040B", "");
	disturb_write(&sim, 4091, 12, lock_all, expect_no_aai);
	sim_close(&sim);
}

static void eeproms_are_overwritten_in_place(void **state)
{
	(void)state;
	static const char *const chips[] = { "25LC080", "25LC512", "M95M02" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		open_chip(&sim, chips[i], "");
		CHANGE(&sim, 0x01, 0x0c);
		check_write(&sim, sim.size - 333, 333);
		assert_int_equal(norkit_simulator_count(sim.simulator, NORKIT_COUNT_ERASES), 0);
		assert_int_equal(sim_register(&sim, 0x05) & 0x0f, 0x0c);
		sim_close(&sim);
	}
}

static struct norkit_spi_op last_command;

static bool note_and_swallow(const struct norkit_spi_op *op)
{
	if (op->address_bytes)
		last_command = *op;
	return !op->address_bytes;
}

static void odd_definitions_get_their_odd_opcodes(void **state)
{
	(void)state;
	open_chip(&sim, "W25X40", "");
	struct norkit_flash *flash = sim.flash;
	tap_into(&sim)->before = note_and_swallow;
	struct nk_eraser eraser = flash->chip.erasers[0];
	eraser.small_block_opcode = 0x81;
	eraser.blocks = (struct nk_blocks){ { { 4096, 1 }, { 8192, 1 } }, 2 };
	assert_ok(sim.context, flash->driver->erase(flash, &eraser, (struct norkit_range){ 0, 4096 }));
	assert_int_equal(last_command.opcode, 0x81);
	assert_ok(sim.context, flash->driver->erase(flash, &eraser, (struct norkit_range){ 4096, 8192 }));
	assert_int_equal(last_command.opcode, eraser.opcode);

	/* As a 25LC040, whose ninth address bit is in the opcode. */
	uint8_t byte = 0;
	flash->chip.address_bytes = 1;
	flash->chip.size = 512;
	flash->chip.features = 0;
	assert_ok(sim.context, flash->driver->read(flash, 0x123, &byte, 1));
	assert_int_equal(last_command.opcode << 8 | last_command.address, 0x0b23);
	assert_int_equal(last_command.address_bytes, 1);
	assert_ok(sim.context, flash->driver->overwrite(flash, 0x1fe, &byte, 1));
	assert_int_equal(last_command.opcode << 8 | last_command.address, 0x0afe);
	sim_close(&sim);
}

static void erasers_that_cannot_be_sent_or_repeat_others_are_dropped(void **state)
{
	(void)state;
	open_chip(&sim, "W25Q32FV", ",spi_blacklist=2052");
	assert_int_equal(sim.flash->chip.eraser_count, 2);
	check_write(&sim, 0x1234, 100);
	assert_int_equal(sent(&sim, 0xd8), 2);
	sim_close(&sim);
}

static void a_chip_erase_waits_for_every_die(void **state)
{
	(void)state;
	open_chip(&sim, "W77Q12NW", "");
	struct norkit_flash *flash = sim.flash;
	const struct nk_eraser *whole = &flash->chip.erasers[flash->chip.eraser_count - 1];
	assert_int_equal(whole->address, NK_ERASE_ADDRESS_NONE);
	assert_ok(sim.context, flash->driver->erase(flash, whole, (struct norkit_range){ 0, sim.size }));
	for (uint8_t die = 0; die < 2; die++) {
		SIM_SEND(&sim, 0xc2, die);
		assert_int_equal(sim_register(&sim, 0x05), 0);
	}
	assert_true(sent(&sim, 0xc2) >= 4);
	sim_close(&sim);
}

/* Flags that a program at WORN_PAGE raises, and that stay until they are cleared. */
#define WORN_PAGE 0x1200
static const struct flags {
	const char *chip;
	uint8_t read_opcode, bits, clear_opcode;
	int error;
} * flags;
static bool flags_raised;

static void raise_flags(const struct norkit_spi_op *op)
{
	flags_raised |= op->out_length && op->address == WORN_PAGE;
	flags_raised &= op->opcode != flags->clear_opcode;
	if (flags_raised && op->opcode == flags->read_opcode) {
		norkit_simulator_advance(sim.simulator, 10000000);
		op->in[0] |= flags->bits;
	}
}

static void error_flags_are_reported_with_the_address_and_cleared(void **state)
{
	(void)state;
	static const struct flags cases[] = {
		{ "MT25QL128", 0x70, 0x10, 0x50, NORKIT_ERR_CHIP },
		{ "MT25QL128", 0x70, 0x12, 0x50, NORKIT_ERR_PROTECTED },
		{ "S25FL256S......0", 0x05, 0x41, 0x30, NORKIT_ERR_CHIP },
	};
	static const uint8_t zeros[0x400];
	for (flags = cases; flags < cases + NK_COUNT(cases); flags++) {
		open_chip(&sim, flags->chip, "");
		tap_into(&sim)->after = raise_flags;
		assert_fails(sim.context, norkit_flash_write(sim.flash, 0x1000, zeros, sizeof(zeros), NULL),
			     flags->error, "failure programming at 0x001200");
		assert_false(flags_raised);

		/* Flags that somebody else left are not ours. */
		flags_raised = true;
		check_write(&sim, 0x80000, 10);
		sim_close(&sim);
	}
}

static void read_all_ones(const struct norkit_spi_op *op)
{
	if (op->in_length)
		memset(op->in, 0xff, op->in_length);
}

static void a_status_of_all_ones_points_at_the_wiring(void **state)
{
	(void)state;
	static const char *const chips[] = { "W25X40", "MT25QL128", "S25FL256S......0" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		open_chip(&sim, chips[i], "");
		tap_into(&sim)->after = read_all_ones;
		assert_int_not_equal(norkit_flash_erase(sim.flash, 0, 4096, NULL), NORKIT_OK);
		assert_non_null(strstr(norkit_error_message(sim.context), "wiring"));
		sim_close(&sim);
	}
}

static size_t fast_bytes;
static bool fast_path_declines;

static int program_fast(void *state, const struct norkit_spi_op *how, uint64_t address, const uint8_t *data,
			size_t length)
{
	(void)state;
	if (fast_path_declines)
		return NORKIT_ERR_UNSUPPORTED;
	assert_int_equal(address % 256 + length % 256, 0);
	assert_int_equal(how->opcode, 0x02);
	assert_int_equal(how->address, address);
	memcpy(sim.memory + address, data, length);
	fast_bytes += length;
	return NORKIT_OK;
}

static void whole_pages_take_the_programmers_fast_path(void **state)
{
	(void)state;
	uint8_t data[5 * 256] = { 0 };
	memset(data + 128 + 256, 0xff, 256);
	open_chip(&sim, "W25X40", "");
	sim.programmer->spi.program = program_fast;
	assert_ok(sim.context, sim.flash->driver->program(sim.flash, 128, data, sizeof(data)));
	assert_memory_equal(sim.memory + 128, data, sizeof(data));
	assert_int_equal(fast_bytes, 3 * 256);
	assert_int_equal(sent(&sim, 0x02), 2);

	fast_path_declines = true;
	check_write(&sim, 0x8000, 0x1000);
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_use_the_lanes_that_there_are),
		cmocka_unit_test(programs_fit_short_transfers_and_skip_erased_bytes),
		cmocka_unit_test(aai_takes_words_and_single_bytes_take_the_odd_ends),
		cmocka_unit_test(aai_mode_ends_on_every_way_out),
		cmocka_unit_test(eeproms_are_overwritten_in_place),
		cmocka_unit_test(odd_definitions_get_their_odd_opcodes),
		cmocka_unit_test(erasers_that_cannot_be_sent_or_repeat_others_are_dropped),
		cmocka_unit_test(a_chip_erase_waits_for_every_die),
		cmocka_unit_test(error_flags_are_reported_with_the_address_and_cleared),
		cmocka_unit_test(a_status_of_all_ones_points_at_the_wiring),
		cmocka_unit_test(whole_pages_take_the_programmers_fast_path),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
