/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Chips above 16 MiB, found in any mode and bank. */
#include "unittests/chipdrivers/nor/support.h"

static bool start_in_4byte;
static uint8_t start_bank;

static bool has_bank_17(const struct sim *sim)
{
	return nk_chip_has(&sim->flash->chip, NK_4BYTE_EAR_BIT7);
}

static void set_mode(struct sim *sim)
{
	if (has_bank_17(sim)) {
		SIM_SEND(sim, 0x17, start_in_4byte << 7 | start_bank);
		return;
	}
	CHANGE(sim, start_in_4byte ? 0xb7 : 0xe9);
	CHANGE(sim, 0xc5, start_bank);
	SIM_SEND(sim, 0x04);
}

/* Read as a boot ROM does, trusting the mode and the bank. */
static void expect_mode(struct sim *sim)
{
	assert_int_equal(sim_register(sim, 0x05), 0);
	assert_int_equal(sim_register(sim, has_bank_17(sim) ? 0x16 : 0xc8) & 0x7f, start_bank);
	const uint8_t mark[] = { 1, 2, 3, 4 };
	uint8_t *place = sim->memory + 0x030303 + (start_in_4byte ? 0 : start_bank * BANK), found[sizeof(mark)];
	memcpy(place, mark, sizeof(mark));
	const uint8_t three[] = { 0x03, 0x03, 0x03, 0x03 }, four[] = { 0x03, 0x00, 0x03, 0x03, 0x03 };
	sim_transfer(sim, start_in_4byte ? four : three, start_in_4byte ? sizeof(four) : sizeof(three), found,
		     sizeof(found));
	assert_memory_equal(found, mark, sizeof(mark));
	memset(place, 0xff, sizeof(mark));
}

static void check_in_every_mode(struct sim *sim)
{
	for (int start = 0; start < 4; start++) {
		start_in_4byte = start & 2;
		start_bank = start & 1;
		const uint64_t addresses[] = { 0x1001, BANK - 50, sim->size - 0x2001 };
		for (size_t i = 0; i < NK_COUNT(addresses); i++) {
			set_mode(sim);
			check_write(sim, addresses[i], 100);
			expect_mode(sim);
		}
	}
}

static void mode_and_bank_are_left_as_found(void **state)
{
	(void)state;
	static const char *const chips[] = { "W25Q256FV",   "W25Q256JV_Q",	"MT25QL256",
					     "MX25L25635F", "MX77L25650F",	"GD25Q256E",
					     "IS25LP256",   "S25FL256S......0", "XM25RU256C" };
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct sim sim;
		print_message("%s\n", chips[i]);
		open_chip(&sim, chips[i], "");
		check_in_every_mode(&sim);
		sim_close(&sim);
	}
}

static void an_unknown_makers_mode_is_told_from_the_data(void **state)
{
	(void)state;
	struct sim sim;
	uint64_t seed = 1;
	sim_open(&sim, "emulate=W25Q256FV,id=5e7719");
	random_fill(&seed, sim.memory, 64);
	check_in_every_mode(&sim);
	sim_close(&sim);
}

static void a_shared_chip_keeps_its_mode_while_that_will_do(void **state)
{
	(void)state;
	for (int in_4byte = 0; in_4byte < 2; in_4byte++) {
		struct sim sim;
		open_chip(&sim, "W25Q256FV", in_4byte ? ",address_mode=4" : "");
		sim.programmer->limits.abilities |= NORKIT_SHARED_CHIP;
		check_write(&sim, 0x1001, 100);
		assert_int_equal(sent(&sim, 0xb7) + sent(&sim, 0xe9), 0);
		sim_close(&sim);
	}
}

static void stateless_opcodes_are_preferred(void **state)
{
	(void)state;
	struct sim sim;
	open_chip(&sim, "W25Q256JV_Q", "");
	check_write(&sim, BANK + 0x8000, 0x8000);
	assert_true(sent(&sim, 0x12) && sent(&sim, 0x21));
	assert_int_equal(sent(&sim, 0xb7) + sent(&sim, 0x52) + sent(&sim, 0x02), 0);
	sim_close(&sim);
}

static void any_means_will_do(void **state)
{
	(void)state;
	static const struct {
		const char *chip, *parameters;
	} cases[] = {
		{ "W25Q256JV_Q", ",spi_blacklist=130c1221dc" },
		{ "GD25Q256E", ",spi_blacklist=130c12215cdc" },
		{ "MT25QL256", ",spi_blacklist=130c12215cdc" },
		{ "S25FL256S......0", ",spi_blacklist=130c12dc" },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		open_chip(&sim, cases[i].chip, cases[i].parameters);
		check_in_every_mode(&sim);
		sim_close(&sim);
	}
}

static bool takes_3byte_addresses_only(void *state, const struct norkit_spi_op *op)
{
	(void)state;
	return op->address_bytes < 4 && op->opcode != 0xb7;
}

static void the_bank_register_serves_a_programmer_with_3byte_addresses(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=W25Q256JV_Q");
	sim.programmer->spi.can_send = takes_3byte_addresses_only;
	sim_probe(&sim, "W25Q256JV_Q");
	start_in_4byte = false;
	for (start_bank = 0; start_bank < 2; start_bank++) {
		set_mode(&sim);
		check_write(&sim, BANK - 50, 100);
		expect_mode(&sim);
	}
	sim_close(&sim);
}

static void without_any_means_the_upper_half_is_refused(void **state)
{
	(void)state;
	struct sim sim;
	open_chip(&sim, "W25Q256FV", ",spi_blacklist=130cb7c5c8");
	check_write(&sim, 100, 100);
	assert_fails(sim.context, try_write(&sim, BANK + 100, 100), NORKIT_ERR_UNSUPPORTED, "first 16 MiB");
	sim_close(&sim);
}

static void a_chip_that_powers_up_in_4byte_mode_stays_so(void **state)
{
	(void)state;
	struct sim sim;
	sim_connect(&sim, "emulate=MT25QL256,power_up_address_mode=4");
	assert_int_equal(sim_register(&sim, 0x70) & 1, 1);
	sim_probe(&sim, NULL);
	check_write(&sim, 0x12345, 300);
	assert_int_equal(sim_register(&sim, 0x70) & 1, 1);
	assert_int_equal(sent(&sim, 0xb1), 0);
	sim_close(&sim);
}

static void mode_and_bank_return_after_failure_and_cancel(void **state)
{
	(void)state;
	for (int start = 0; start < 3; start++) {
		struct sim sim;
		start_in_4byte = start & 2;
		start_bank = start & 1;
		open_chip(&sim, "W25Q256FV", "");
		disturb_write(&sim, BANK - 16, 32, set_mode, expect_mode);
		sim_close(&sim);
	}
}

static void otp_and_unique_id_do_not_depend_on_the_mode(void **state)
{
	(void)state;
	struct sim sim;
	uint8_t ids[4][NORKIT_UNIQUE_ID_MAX];
	size_t length;
	open_chip(&sim, "W25Q256FV", "");
	for (uint8_t start = 0; start < 4; start++) {
		start_in_4byte = start & 2;
		start_bank = start & 1;
		set_mode(&sim);
		uint8_t otp[4];
		assert_ok(sim.context, norkit_unique_id(sim.flash, ids[start], &length));
		assert_memory_equal(ids[start], ids[0], length);
		assert_ok(sim.context, norkit_otp_write(sim.flash, start, &start, 1, NORKIT_PERMANENT));
		assert_ok(sim.context, norkit_otp_read(sim.flash, 0, otp, sizeof(otp)));
		assert_memory_equal(otp, "\0\1\2\3", start + 1);
		expect_mode(&sim);
	}
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(mode_and_bank_are_left_as_found),
		cmocka_unit_test(an_unknown_makers_mode_is_told_from_the_data),
		cmocka_unit_test(a_shared_chip_keeps_its_mode_while_that_will_do),
		cmocka_unit_test(stateless_opcodes_are_preferred),
		cmocka_unit_test(any_means_will_do),
		cmocka_unit_test(the_bank_register_serves_a_programmer_with_3byte_addresses),
		cmocka_unit_test(without_any_means_the_upper_half_is_refused),
		cmocka_unit_test(a_chip_that_powers_up_in_4byte_mode_stays_so),
		cmocka_unit_test(mode_and_bank_return_after_failure_and_cancel),
		cmocka_unit_test(otp_and_unique_id_do_not_depend_on_the_mode),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
