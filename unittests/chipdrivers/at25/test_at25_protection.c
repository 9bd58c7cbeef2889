/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The sector protection of the AT25DF, AT25XE and AT26DF parts. Table numbers are the datasheets'. */
#include "unittests/chipdrivers/spi/atmel_checks.h"

#define ALL 0x7ffU
#define SOME 0x505U

static const char *const chips[] = { "AT25DF041A", "AT25XE041B" };
static const uint32_t bounds[] = { 0x00000, 0x10000, 0x20000, 0x30000, 0x40000, 0x50000,
				   0x60000, 0x70000, 0x78000, 0x7a000, 0x7c000, 0x80000 };

/* A bit for each protected sector, read past the driver at the sector's last byte. */
static unsigned raw_sectors(struct sim *sim)
{
	unsigned sectors = 0;
	for (unsigned i = 0; i < 11; i++) {
		uint32_t last = bounds[i + 1] - 1;
		uint8_t value;
		sim_transfer(sim, (const uint8_t[]){ 0x3c, last >> 16, last >> 8 & 0xff, last & 0xff }, 4, &value, 1);
		sectors |= (value == 0xff) << i;
	}
	return sectors;
}

static bool raw_sprl(struct sim *sim)
{
	return sim_register(sim, 0x05) & 0x80;
}

static int set_sectors(struct sim *sim, unsigned sectors)
{
	struct norkit_range ranges[11];
	size_t count = 0;
	for (unsigned i = 0; i < 11; i++)
		if (sectors >> i & 1)
			ranges[count++] = (struct norkit_range){ bounds[i], bounds[i + 1] - bounds[i] };
	return norkit_protection_set_ranges(sim->flash, ranges, count, 0);
}

static int set_sprl(struct sim *sim, bool locked)
{
	return norkit_protection_set_mode(sim->flash, locked ? NORKIT_WP_HARDWARE : NORKIT_WP_DISABLED, 0);
}

static void open_with(struct sim *sim, const char *chip, unsigned sectors, bool sprl, bool pin_low)
{
	sim_open(sim, "emulate=%s", chip);
	assert_ok(sim->context, set_sectors(sim, sectors));
	assert_ok(sim->context, set_sprl(sim, sprl));
	norkit_simulator_set_wp(sim->simulator, pin_low);
}

static void every_set_of_sectors_can_be_protected(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT25DF041A");
	EXPECT_PROTECTION(NORKIT_WP_DISABLED, { 0, 0x80000, NORKIT_HELD_BY_SOFTWARE });
	for (unsigned i = 0; i <= ALL; i++) {
		unsigned sectors = i * 1237 & ALL;
		OK(set_sectors(&sim, sectors));
		assert_int_equal(raw_sectors(&sim), sectors);
	}
	OK(set_sectors(&sim, 0));
	OK(norkit_protect(sim.flash, 0x70000, 0x10000, 0));
	OK(norkit_unprotect(sim.flash, 0x78000, 0x2000, 0));
	EXPECT_PROTECTION(NORKIT_WP_DISABLED, { 0x70000, 0x8000, NORKIT_HELD_BY_SOFTWARE },
			  { 0x7a000, 0x6000, NORKIT_HELD_BY_SOFTWARE });
	FAILS(norkit_protect(sim.flash, 0x1000, 0x1000, 0), NORKIT_ERR_RANGE, "start=0x00000000 length=0x00010000");
	FAILS(norkit_protection_set_mode(sim.flash, NORKIT_WP_POWER_CYCLE, 0), NORKIT_ERR_UNSUPPORTED, "WP pin");
	FAILS(norkit_lockdown(sim.flash, 0, 0x10000, NORKIT_PERMANENT), NORKIT_ERR_UNSUPPORTED, "no sector lockdown");
	sim_close(&sim);
}

/* Each row of table 9-2: the pin, SPRL, a global unprotect, no change or a global protect, and the new SPRL. */
static void table_9_2(void **state)
{
	(void)state;
	static const unsigned targets[] = { 0, SOME, ALL };
	for (unsigned row = 0; row < 2 * 8 * 3; row++) {
		bool pin_low = row & 1, sprl = row & 2, new_sprl = row & 4;
		bool fixed = pin_low && sprl;
		unsigned target = targets[row / 8 % 3];
		struct sim sim;
		open_with(&sim, chips[row / 24], SOME, sprl, pin_low);
		uint64_t single_commands = sent(&sim, 0x36) + sent(&sim, 0x39);

		FAILS(set_sectors(&sim, target), fixed && target != SOME ? NORKIT_ERR_PROTECTED : NORKIT_OK, NULL);
		assert_int_equal(raw_sprl(&sim), sprl);
		FAILS(set_sprl(&sim, new_sprl), fixed && !new_sprl ? NORKIT_ERR_PROTECTED : NORKIT_OK, NULL);
		assert_int_equal(raw_sectors(&sim), fixed ? SOME : target);
		assert_int_equal(raw_sprl(&sim), fixed || new_sprl);
		assert_int_equal(sent(&sim, 0x36) + sent(&sim, 0x39), single_commands);
		sim_close(&sim);
	}
}

/* Each row of table 9-5, for single sectors and for a write. */
static void table_9_5(void **state)
{
	(void)state;
	for (unsigned row = 0; row < 2 * 4; row++) {
		bool pin_low = row & 1, sprl = row & 2;
		bool fixed = pin_low && sprl;
		int result = fixed ? NORKIT_ERR_PROTECTED : NORKIT_OK;
		const char *words = fixed ? "WP pin" : NULL;
		struct sim sim;
		open_with(&sim, chips[row / 4], 0x001, sprl, pin_low);
		EXPECT_PROTECTION(sprl ? NORKIT_WP_HARDWARE : NORKIT_WP_DISABLED,
				  { 0, 0x10000, fixed ? NORKIT_HELD_BY_WP_PIN : NORKIT_HELD_BY_SOFTWARE });
		assert_int_equal(field(&sim, "WPP"), !pin_low);
		assert_int_equal(field(&sim, "SPRL"), sprl);
		assert_int_equal(field(&sim, "SWP"), 1);

		FAILS(write_random(&sim, 0xff00, 0x200, row), result, words);
		assert_int_equal(changes(&sim) == 0, fixed);
		assert_int_equal(raw_sectors(&sim), 0x001);
		FAILS(norkit_protect(sim.flash, 0x7a000, 0x2000, 0), result, words);
		FAILS(norkit_unprotect(sim.flash, 0, 0x10000, 0), result, words);
		assert_int_equal(raw_sprl(&sim), sprl);
		FAILS(norkit_field_set(sim.flash, "SPRL", !sprl, 0), result, words);
		assert_int_equal(raw_sprl(&sim), fixed || !sprl);
		assert_int_equal(raw_sectors(&sim), fixed ? 0x001 : 0x200);
		sim_close(&sim);
	}
}

static void a_write_lifts_only_its_own_sectors(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT25DF041A");
	OK(write_random(&sim, 0x79f00, 0x200, 1));
	assert_int_equal(sent(&sim, 0x39), 2);
	assert_int_equal(raw_sectors(&sim), ALL);
	sim_close(&sim);
}

static void a_locked_sector_that_matches_is_avoided(void **state)
{
	(void)state;
	for (size_t i = 0; i < NK_COUNT(chips); i++) {
		struct sim sim;
		open_with(&sim, chips[i], 0x200, true, true);
		fill_chip(&sim, 1);
		uint8_t *wanted = copy_chip(&sim);
		memset(wanted, 0xa5, 0x7a000);
		memset(wanted + 0x7c000, 0xa5, 0x4000);

		wanted[0x7b000] ^= 1;
		FAILS(norkit_flash_write(sim.flash, 0, wanted, sim.size, NULL), NORKIT_ERR_PROTECTED, "SPRL");
		assert_int_equal(changes(&sim), 0);
		wanted[0x7b000] ^= 1;
		OK(norkit_flash_write(sim.flash, 0, wanted, sim.size, NULL));
		expect_chip(&sim, wanted);
		sim_close(&sim);
	}
}

static void larger_parts_lock_sectors_down(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT25DF081A");
	uint64_t commands = counted(&sim, NORKIT_COUNT_COMMANDS);
	FAILS(norkit_lockdown(sim.flash, 0x20000, 0x20000, NORKIT_FORCE), NORKIT_ERR_PERMANENT, "for good");
	assert_int_equal(counted(&sim, NORKIT_COUNT_COMMANDS), commands);
	OK(norkit_lockdown(sim.flash, 0x20000, 0x20000, NORKIT_PERMANENT));
	assert_int_equal(field(&sim, "SLE"), 0);

	norkit_simulator_power_cycle(sim.simulator);
	OK(norkit_protection_set_ranges(sim.flash, NULL, 0, 0));
	EXPECT_PROTECTION(NORKIT_WP_DISABLED, { 0x20000, 0x20000, NORKIT_HELD_FOR_GOOD });
	FAILS(norkit_unprotect(sim.flash, 0x30000, 0x10000, 0), NORKIT_ERR_PROTECTED, "for good");
	FAILS(write_random(&sim, 0x1ff00, 0x200, 1), NORKIT_ERR_PROTECTED, "lockdown");
	OK(write_random(&sim, 0x1ff00, 0x100, 1));
	sim_close(&sim);
}

static void each_sector_of_every_part_stands_alone(void **state)
{
	(void)state;
	static const char *const parts[] = { "AT25DF021", "AT25DF021A", "AT25DF641",
					     "AT25DL081", "AT26DF081A", "AT26DF161" };
	for (size_t i = 0; i < NK_COUNT(parts); i++) {
		struct sim sim;
		struct norkit_range *ranges;
		size_t count;
		sim_open(&sim, "emulate=%s", parts[i]);
		OK(norkit_protection_list(sim.flash, &ranges, &count));
		assert_true(count >= 6);
		for (size_t j = 1; j < count; j++) {
			OK(norkit_protection_set_ranges(sim.flash, &ranges[j], 1, 0));
			EXPECT_PROTECTION(NORKIT_WP_DISABLED,
					  { ranges[j].start, ranges[j].length, NORKIT_HELD_BY_SOFTWARE });
		}
		OK(write_random(&sim, sim.size - 40000, 39999, i));
		EXPECT_PROTECTION(NORKIT_WP_DISABLED, { 0, sim.size, NORKIT_HELD_BY_SOFTWARE });
		norkit_free(ranges);
		sim_close(&sim);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_set_of_sectors_can_be_protected),
		cmocka_unit_test(table_9_2),
		cmocka_unit_test(table_9_5),
		cmocka_unit_test(a_write_lifts_only_its_own_sectors),
		cmocka_unit_test(a_locked_sector_that_matches_is_avoided),
		cmocka_unit_test(each_sector_of_every_part_stands_alone),
		cmocka_unit_test(larger_parts_lock_sectors_down),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
