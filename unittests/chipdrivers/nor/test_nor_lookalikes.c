/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Parts that differ from the definition that their ID leads to, each on the model of a part that is like it. */
#include "unittests/chipdrivers/nor/support.h"

#define QE 0x02
#define CMP 0x40

static struct sim sim;

/* These models have no 31h, and a one-byte 01h clears their SR2. */
static void sr2_survives_a_write_and_can_be_changed(void **state)
{
	(void)state;
	static const char *const cases[][2] = {
		{ "W25Q64BV", "C84017" },	 /* GD25Q64B */
		{ "W25Q64BV", "014017" },	 /* S25FL164K */
		{ "W25Q64BV", "010216" },	 /* S25FL064P */
		{ "W25Q32BV", "1F8701" },	 /* AT25SF321 */
		{ "W25Q32BV", "204016" },	 /* XM25QH32 */
		{ "GD25Q128B", "EF4018" },	 /* W25Q128BV */
		{ "GD25Q128B", "0120184D0180" }, /* S25FL127S and S25FL128S */
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		sim_open(&sim, "emulate=%s,id=%s,sfdp=none,spi_status=0x021c", cases[i][0], cases[i][1]);
		check_write(&sim, 0x10000, 50);
		norkit_simulator_power_cycle(sim.simulator);
		assert_int_equal(sim_register(&sim, 0x05), 0x1c);
		assert_int_equal(sim_register(&sim, 0x35), QE);
		if (sim.flash->chip.quad_enable.access == NK_BIT_RW) {
			assert_ok(sim.context, norkit_field_set(sim.flash, "QE", 0, 0));
			assert_int_equal(sim_register(&sim, 0x35), 0);
		}
		sim_close_unchecked(&sim); /* Only trying shows that a part lacks 50h. */
	}
}

static void refuse_short_status_write(const struct norkit_spi_op *op)
{
	if (op->opcode == 0x01)
		assert_int_equal(op->out_length, 2);
}

/* Setting it again afterwards would not help if the power failed in between. */
static void quad_enable_is_not_cleared_even_for_a_moment(void **state)
{
	(void)state;
	sim_open(&sim, "emulate=W25Q64BV,id=C84017,sfdp=none,spi_status=0x021c"); /* GD25Q64B */
	tap_into(&sim)->after = refuse_short_status_write;
	assert_ok(sim.context, protect_only(&sim, 0, 0, 0));
	assert_int_equal(sim_register(&sim, 0x05), 0);
	assert_int_equal(sim_register(&sim, 0x35), QE);
	sim_close(&sim);
}

static void cmp_alone_protects_everything(void **state)
{
	(void)state;
	static const char *const cases[][2] = {
		{ "W25Q80BV", "C84014" }, { "W25Q80BV", "EF5014" }, { "W25Q80RV", "204014" },
		{ "W25Q64BV", "EF7017" }, { "P25Q80H", "856014" },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		sim_open(&sim, "emulate=%s,id=%s,sfdp=none,spi_status=0x4000", cases[i][0], cases[i][1]);
		expect_protected(&sim, 0, sim.size);
		check_write(&sim, 0x10000, 50);
		assert_int_equal(sim_register(&sim, 0x05), 0);
		assert_int_equal(sim_register(&sim, 0x35), CMP);
		sim_close_unchecked(&sim);
	}
}

static void a_missing_sr2_is_neither_believed_nor_written(void **state)
{
	(void)state;
	sim_open(&sim, "emulate=M45PE80");
	assert_string_equal(sim.flash->chip.name, "M45PE80/XM25QH80B");
	expect_protected(&sim, 0, 0);
	check_write(&sim, 0x10000, 50);
	assert_int_equal(sent(&sim, 0x01), 0);
	sim_close(&sim);

	sim_open(&sim, "emulate=W25Q80BV,id=204014,sfdp=none,spi_status=0x1c,spi_ignorelist=35");
	check_write(&sim, 0x10000, 50);
	assert_int_equal(sim_register(&sim, 0x05), 0x1c);
	assert_int_equal(sent(&sim, 0x31), 0);
	sim_close(&sim);
}

static void block_locks_are_seen_without_a_name(void **state)
{
	(void)state;
	static const char *const cases[][2] = {
		{ "W25Q32JV", "EF4016" },
		{ "W25Q64JV-.Q", "EF4017" },
		{ "W25Q128.V", "EF6018" },
		{ "W25Q256JW", "EF4019" },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		sim_open(&sim, "emulate=%s,id=%s,spi_status=0x040000", cases[i][0], cases[i][1]);
		expect_protected(&sim, 0, sim.size);
		check_write(&sim, 0x10000, 50);
		expect_protected(&sim, 0, sim.size);
		sim_close(&sim);
	}
	sim_open(&sim, "emulate=W25Q64BV");
	expect_protected(&sim, 0, 0);
	sim_close(&sim);
}

static void common_ids_have_qe_and_temporary_settings(void **state)
{
	(void)state;
	sim_open(&sim, "emulate=MX25L12835F");
	assert_ok(sim.context, norkit_field_set(sim.flash, "QE", 1, 0));
	assert_int_equal(sim_register(&sim, 0x05), 0x40);
	sim_close(&sim);

	static const char *const chips[] = { "W25Q32JV", "W25Q64JV-.Q", "GD25Q64(B)" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		sim_open(&sim, "emulate=%s", chips[i]);
		assert_ok(sim.context, protect_only(&sim, 0, NK_MIB, NORKIT_TEMPORARY));
		expect_protected(&sim, 0, NK_MIB);
		norkit_simulator_power_cycle(sim.simulator);
		expect_protected(&sim, 0, 0);
		sim_close(&sim);
	}
}

static void no_erase_is_sent_that_such_a_part_lacks_or_does_in_part(void **state)
{
	(void)state;
	static const struct {
		const char *chip, *id;
		uint8_t opcode;
	} cases[] = {
		{ "W25Q40.V", "C22013", 0x52 }, /* 32 KiB on the MX25V40066, 64 on the MX25L4005 */
		{ "W25Q40.V", "204013", 0xdb }, /* The XM25QH40B, not the M45PE40 */
		{ "W25Q32BV", "EF3016", 0x52 }, /* W25X32 */
		{ "W25Q32BV", "EF3016", 0x60 },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		sim_open(&sim, "emulate=%s,id=%s,sfdp=none", cases[i].chip, cases[i].id);
		assert_null(nk_chip_eraser(&sim.flash->chip, cases[i].opcode));
		check_write(&sim, 0x10000, 0x10000);
		sim_close(&sim);
	}
}

static uint8_t cr2, cr3;

static void answer_with_registers(const struct norkit_spi_op *op)
{
	if (op->opcode == 0x65 && (op->address & 0xff) == 3)
		op->in[0] = cr2;
	if (op->opcode == 0x65 && (op->address & 0xff) == 4)
		op->in[0] = cr3;
}

static void spansion_sectors_follow_the_configuration(void **state)
{
	(void)state;
	static const struct {
		const char *chip;
		uint8_t cr2, cr3;
		uint32_t first, largest;
	} cases[] = {
		{ "S25FS128S Small Sectors", 0x08, 0x00, 4 * NK_KIB, 64 * NK_KIB },
		{ "S25FS128S Small Sectors", 0x08, 0x02, 4 * NK_KIB, 256 * NK_KIB },
		{ "S25FS128S Small Sectors", 0x08, 0x08, 64 * NK_KIB, 64 * NK_KIB },
		{ "S25FS128S Small Sectors", 0x08, 0x0a, 256 * NK_KIB, 256 * NK_KIB },
		{ "S25FS128S Large Sectors", 0x08, 0x0a, 256 * NK_KIB, 256 * NK_KIB },
		{ "S25FS512S", 0x08, 0x08, 256 * NK_KIB, 256 * NK_KIB },
		/* No answer, at either level, leaves the chip erase. */
		{ "S25FS512S", 0x00, 0x00, 64 * NK_MIB, 64 * NK_MIB },
		{ "S25FS512S", 0xff, 0xff, 64 * NK_MIB, 64 * NK_MIB },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		sim_connect(&sim, "emulate=%s", cases[i].chip);
		cr2 = cases[i].cr2;
		cr3 = cases[i].cr3;
		tap_into(&sim)->after = answer_with_registers;
		sim_probe(&sim, NULL);
		assert_int_equal(sim.flash->chip.erasers[0].blocks.runs[0].size, cases[i].first);
		assert_int_equal(nk_largest_block(&sim.flash->chip.erasers[0].blocks), cases[i].largest);
		assert_int_equal(sent(&sim, 0x71) + sent(&sim, 0xb7), 0);
		sim_close(&sim);
	}
}

/* On ISSI's parts E9h does not undo B7h. */
static void no_mode_is_entered_that_cannot_be_left(void **state)
{
	(void)state;
	uint8_t byte;
	sim_open(&sim, "emulate=IS25WP256,spi_blacklist=16130C");
	assert_ok(sim.context, norkit_flash_read(sim.flash, 0, &byte, 1, NULL));
	assert_int_equal(sent(&sim, 0xb7), 0);
	sim_close(&sim);
}

static bool is_4byte = true;

static void show_mode_in_the_security_register(const struct norkit_spi_op *op)
{
	if (op->opcode == 0xb7 || op->opcode == 0xe9)
		is_4byte = op->opcode == 0xb7;
	if (op->opcode == 0x15 || op->opcode == 0x2b)
		op->in[0] = op->opcode == 0x15 ? 0xff : is_4byte << 2;
}

static void the_mx25l25635e_is_left_in_4_byte_mode(void **state)
{
	(void)state;
	sim_open(&sim, "emulate=MX25L25635E,address_mode=4");
	tap_into(&sim)->after = show_mode_in_the_security_register;
	check_write(&sim, 0x10000, 50);
	assert_true(is_4byte);
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sr2_survives_a_write_and_can_be_changed),
		cmocka_unit_test(quad_enable_is_not_cleared_even_for_a_moment),
		cmocka_unit_test(cmp_alone_protects_everything),
		cmocka_unit_test(a_missing_sr2_is_neither_believed_nor_written),
		cmocka_unit_test(block_locks_are_seen_without_a_name),
		cmocka_unit_test(common_ids_have_qe_and_temporary_settings),
		cmocka_unit_test(no_erase_is_sent_that_such_a_part_lacks_or_does_in_part),
		cmocka_unit_test(spansion_sectors_follow_the_configuration),
		cmocka_unit_test(no_mode_is_entered_that_cannot_be_left),
		cmocka_unit_test(the_mx25l25635e_is_left_in_4_byte_mode),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
