/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeping DataFlash pages within their rewrite limit. */
#include "unittests/chipdrivers/spi/atmel_checks.h"

#define UPDATES 200000

static uint64_t rewrites(const struct sim *sim)
{
	return sent(sim, 0x58) + sent(sim, 0x59);
}

/* As if the program ended and began again. */
static void restart(struct sim *sim, enum norkit_refresh_method method)
{
	uint8_t saved[NORKIT_REFRESH_STATE_MAX];
	size_t length;
	assert_ok(sim->context, norkit_dataflash_refresh_save(sim->flash, saved, &length));
	sim_probe(sim, NULL);
	assert_ok(sim->context, norkit_dataflash_refresh_start(sim->flash, method, saved, length));
}

/* Most updates go to a few pages, as in real use; spread evenly, they would be a refresh of their own. */
static uint64_t overdue_after_updates(const char *chip, enum norkit_refresh_method method)
{
	struct sim sim;
	uint64_t seed = method;
	/* A slow link keeps the number of status reads, and so the test's time, down. */
	sim_open(&sim, "emulate=%s,round_trip_us=5000", chip);
	fill_chip(&sim, 1);
	uint8_t *wanted = copy_chip(&sim);
	OK(norkit_dataflash_refresh_start(sim.flash, method, NULL, 0));
	for (int i = 1; i <= UPDATES; i++) {
		size_t length = 1 + random_below(&seed, 16);
		size_t reach = random_below(&seed, 10) ? 140 * page_size(&sim) : sim.size;
		size_t address = random_below(&seed, reach - length);
		address -= address / page_size(&sim) % 2 * page_size(&sim);
		random_fill(&seed, wanted + address, length);
		OK(norkit_dataflash_update(sim.flash, 1 + i % 2, address, wanted + address, length));
		if (method == NORKIT_REFRESH_BATCH && i < UPDATES / 2 && i % 50 == 0)
			OK(norkit_dataflash_refresh(sim.flash, 1, 0));
		if (method && i % 1500 == 0)
			restart(&sim, method);
	}
	expect_chip(&sim, wanted);
	uint64_t overdue = counted(&sim, NORKIT_COUNT_OVERDUE_PAGES);
	(method ? sim_close : sim_close_unchecked)(&sim);
	return overdue;
}

static void check_chip(const char *chip)
{
	assert_true(overdue_after_updates(chip, NORKIT_REFRESH_OFF) > 0);
	assert_int_equal(overdue_after_updates(chip, NORKIT_REFRESH_EACH), 0);
	assert_int_equal(overdue_after_updates(chip, NORKIT_REFRESH_BATCH), 0);
	assert_int_equal(overdue_after_updates(chip, NORKIT_REFRESH_SWEEP), 0);
}

static void no_page_of_the_at45db041b_fades(void **state)
{
	(void)state;
	check_chip("AT45DB041B");
}

static void no_page_of_the_at45db321d_fades(void **state)
{
	(void)state;
	check_chip("AT45DB321D");
}

static void each_method_rewrites_at_its_own_time(void **state)
{
	(void)state;
	static const struct {
		enum norkit_refresh_method method;
		unsigned programs, before_asking, after_asking;
	} cases[] = {
		{ NORKIT_REFRESH_EACH, 5, 5, 5 },	  { NORKIT_REFRESH_BATCH, 5, 0, 5 },
		{ NORKIT_REFRESH_BATCH, 130, 128, 130 },  { NORKIT_REFRESH_SWEEP, 9743, 0, 0 },
		{ NORKIT_REFRESH_SWEEP, 9745, 128, 128 },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct sim sim;
		bool equal;
		sim_open(&sim, "emulate=AT45DB321D,round_trip_us=5000");
		fill_chip(&sim, i);
		OK(norkit_dataflash_refresh_start(sim.flash, cases[i].method, NULL, 0));
		OK(norkit_dataflash_load(sim.flash, 1, 1000));
		OK(norkit_dataflash_load(sim.flash, 2, 2000));
		for (unsigned j = 0; j < cases[i].programs; j++)
			OK(norkit_dataflash_program(sim.flash, 1, 200, 0));
		assert_int_equal(rewrites(&sim), cases[i].before_asking);
		for (unsigned buffer = 1; buffer <= 2; buffer++) {
			OK(norkit_dataflash_compare(sim.flash, buffer, 1000 * buffer, &equal));
			assert_true(equal);
		}
		OK(norkit_dataflash_refresh(sim.flash, 2, 0));
		assert_int_equal(rewrites(&sim), cases[i].after_asking);
		sim_close(&sim);
	}
}

static void ordinary_writes_are_counted(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB321D");
	FAILS(norkit_dataflash_refresh(sim.flash, 1, 0), NORKIT_ERR_ARGUMENT, "refresh is off");
	OK(norkit_dataflash_refresh_start(sim.flash, NORKIT_REFRESH_EACH, NULL, 0));
	OK(write_random(&sim, 127 * 528, 3 * 528, 1));
	OK(norkit_dataflash_erase(sim.flash, 800, 8));
	assert_int_equal(rewrites(&sim), 0);
	OK(norkit_dataflash_refresh(sim.flash, 1, 0));
	assert_int_equal(rewrites(&sim), 3 + 8);
	sim_close(&sim);
}

static void protection_is_lifted_where_it_can_be(void **state)
{
	(void)state;
	for (int pin_low = 0; pin_low < 2; pin_low++) {
		struct sim sim;
		sim_open(&sim, "emulate=AT45DB321D,round_trip_us=5000");
		fill_chip(&sim, 1);
		uint8_t *before = copy_chip(&sim);
		OK(norkit_protect(sim.flash, 0, 8 * 528, 0));
		OK(norkit_lockdown(sim.flash, 128 * 528, 128 * 528, NORKIT_PERMANENT));
		norkit_simulator_set_wp(sim.simulator, pin_low);
		OK(norkit_dataflash_refresh_start(sim.flash, NORKIT_REFRESH_SWEEP, NULL, 0));
		OK(norkit_dataflash_refresh(sim.flash, 1, NORKIT_FORCE));
		assert_int_equal(counted(&sim, NORKIT_COUNT_PROGRAMS), 8192 - 128 - 8 * pin_low);
		norkit_simulator_set_wp(sim.simulator, false);
		assert_int_equal(field(&sim, "PROTECT"), 1);
		expect_chip(&sim, before);
		sim_close(&sim);
	}
}

static bool cancel_at_the_hundredth(void *user)
{
	return rewrites(user) == 100;
}

static void a_cancelled_sweep_goes_on_later(void **state)
{
	(void)state;
	struct sim sim;
	sim_open(&sim, "emulate=AT45DB041B,round_trip_us=5000");
	OK(norkit_dataflash_refresh_start(sim.flash, NORKIT_REFRESH_SWEEP, NULL, 0));
	norkit_context_set_cancel(sim.context, cancel_at_the_hundredth, &sim);
	FAILS(norkit_dataflash_refresh(sim.flash, 1, NORKIT_FORCE), NORKIT_ERR_CANCELLED, NULL);
	norkit_context_set_cancel(sim.context, NULL, NULL);
	restart(&sim, NORKIT_REFRESH_SWEEP);
	OK(norkit_dataflash_refresh(sim.flash, 1, 0));
	assert_int_equal(rewrites(&sim), 2048);
	sim_close(&sim);
}

static void a_version_1_state_is_understood(void **state)
{
	(void)state;
	/* Batches on one area of 2048 pages; page 2047 is next, and three rewrites are owed. */
	static const uint8_t sample[] = { 0x01, 0x02, 0x01, 0x00, 0x08, 0xff, 0x07, 0x03, 0x00 };
	static const uint8_t afterwards[] = { 0x01, 0x02, 0x01, 0x00, 0x08, 0x02, 0x00, 0x00, 0x00 };
	struct sim sim;
	uint8_t saved[NORKIT_REFRESH_STATE_MAX];
	size_t length;
	sim_open(&sim, "emulate=AT45DB041B,round_trip_us=5000");
	OK(norkit_dataflash_refresh_start(sim.flash, NORKIT_REFRESH_BATCH, sample, sizeof(sample)));
	OK(norkit_dataflash_refresh(sim.flash, 1, 0));
	OK(norkit_dataflash_refresh_save(sim.flash, saved, &length));
	assert_int_equal(length, sizeof(afterwards));
	assert_memory_equal(saved, afterwards, length);

	for (size_t cut = 0; cut < sizeof(sample); cut++)
		FAILS(norkit_dataflash_refresh_start(sim.flash, NORKIT_REFRESH_BATCH, sample, cut), NORKIT_ERR_FORMAT,
		      "state");
	static const size_t checked_bytes[] = { 0, 2, 3, 4, 6 };
	for (size_t i = 0; i < NK_COUNT(checked_bytes); i++) {
		memcpy(saved, sample, sizeof(sample));
		saved[checked_bytes[i]]++;
		FAILS(norkit_dataflash_refresh_start(sim.flash, NORKIT_REFRESH_BATCH, saved, sizeof(saved)),
		      NORKIT_ERR_FORMAT, "state");
	}

	OK(norkit_dataflash_refresh_start(sim.flash, NORKIT_REFRESH_EACH, sample, sizeof(sample)));
	OK(norkit_dataflash_refresh(sim.flash, 1, 0));
	assert_int_equal(rewrites(&sim), 3 + 2048);
	sim_close(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_page_of_the_at45db041b_fades),
		cmocka_unit_test(no_page_of_the_at45db321d_fades),
		cmocka_unit_test(each_method_rewrites_at_its_own_time),
		cmocka_unit_test(ordinary_writes_are_counted),
		cmocka_unit_test(protection_is_lifted_where_it_can_be),
		cmocka_unit_test(a_cancelled_sweep_goes_on_later),
		cmocka_unit_test(a_version_1_state_is_understood),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
