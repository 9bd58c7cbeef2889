/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The NOR driver against flash models that others wrote. What a chip holds is checked with raw commands. */
#include <stdlib.h>
#include <string.h>

#include "unittests/models/qemu/qtest.h"
#include "unittests/support/sim.h"

#define BANK (16 * NK_MIB)
#define WINDOW (32 * NK_KIB)

static const struct part {
	const char *model;
	uint64_t size;
	bool shows_mode; /* QEMU's model takes B7h, and shows it where the real part does or in that same register. */
} parts[] = {
	{ "w25q64", 8 * NK_MIB, false },
	{ "w25x40", 512 * NK_KIB, false },
	{ "w25q256", 32 * NK_MIB, true },
	{ "w25q512jv", 64 * NK_MIB, true },
	{ "mx25l6405d", 8 * NK_MIB, false },
	{ "mx25l25635e", 32 * NK_MIB, true },
	{ "mx66l1g45g", 128 * NK_MIB, true },
	{ "n25q128a13", 16 * NK_MIB, false },
	{ "n25q256a", 32 * NK_MIB, true },
	{ "n25q00", 128 * NK_MIB, true },
	{ "m25p80", NK_MIB, false },
	{ "s25fl512s", 64 * NK_MIB, false },
	{ "s25sl008a", NK_MIB, false },
	{ "gd25q32", 4 * NK_MIB, false },
	{ "is25lp256", 32 * NK_MIB, false },
	{ "en25q64", 8 * NK_MIB, false },
	{ "sst25vf040b", 512 * NK_KIB, false },
	{ "320s33b", 4 * NK_MIB, false },
};

struct session {
	const struct part *part;
	struct sim sim;
};

static int start(void **state)
{
	struct session *session = calloc(1, sizeof(*session));
	assert_non_null(session);
	session->part = *state;
	*state = session;

	struct sim *sim = &session->sim;
	char spec[64] = "qtest:model=";
	strncat(spec, session->part->model, sizeof(spec) - strlen(spec) - 1);
	assert_int_equal(norkit_context_new(&sim->context), NORKIT_OK);
	assert_ok(sim->context, norkit_backend_register(sim->context, &qtest_backend));
	assert_ok(sim->context, norkit_programmer_open(sim->context, spec, &sim->programmer));
	return 0;
}

static int stop(void **state)
{
	struct session *session = *state;
	sim_close_unchecked(&session->sim);
	free(session);
	return 0;
}

/* QEMU takes 13h on every part. */
static void expect_contents(struct sim *sim, uint64_t address, const uint8_t *wanted)
{
	static uint8_t found[WINDOW];
	const uint8_t command[] = { 0x13, address >> 24, address >> 16, address >> 8, address };
	sim_transfer(sim, command, sizeof(command), found, WINDOW);
	assert_memory_equal(found, wanted, WINDOW);
}

/* Fill a window, then overwrite and erase unaligned parts of it. */
static void exercise(struct sim *sim, uint64_t address, uint64_t seed)
{
	static uint8_t wanted[WINDOW], found[WINDOW];
	const size_t middle = WINDOW / 2;
	memset(wanted, 0xff, WINDOW);
	random_fill(&seed, wanted + middle - 1501, 3000);
	assert_ok(sim->context, norkit_flash_write(sim->flash, address, wanted, WINDOW, NULL));
	expect_contents(sim, address, wanted);

	random_fill(&seed, wanted + middle - 333, 700);
	assert_ok(sim->context,
		  norkit_flash_write(sim->flash, address + middle - 333, wanted + middle - 333, 700, NULL));
	memset(wanted + middle + 501, 0xff, 99);
	assert_ok(sim->context, norkit_flash_erase(sim->flash, address + middle + 501, 99, NULL));
	expect_contents(sim, address, wanted);

	assert_ok(sim->context, norkit_flash_read(sim->flash, address, found, WINDOW, NULL));
	assert_memory_equal(found, wanted, WINDOW);
	wanted[middle] ^= 1;
	assert_fails(sim->context, norkit_flash_verify(sim->flash, address, wanted, WINDOW, NULL), NORKIT_ERR_VERIFY,
		     NULL);
}

static void expect_mode_kept(struct sim *sim, bool in_4byte, uint8_t bank)
{
	SIM_SEND(sim, in_4byte ? 0xb7 : 0xe9);
	SIM_SEND(sim, 0x06);
	SIM_SEND(sim, 0xc5, bank);
	SIM_SEND(sim, 0x04);
	exercise(sim, BANK - WINDOW / 2, 10 + 2 * in_4byte + bank);
	assert_int_equal(sim_register(sim, 0x70) & 1, in_4byte);
	assert_int_equal(sim_register(sim, 0xc8), bank);
}

static void takes_unaligned_writes_and_erases(void **state)
{
	struct session *session = *state;
	struct sim *sim = &session->sim;
	uint64_t size = session->part->size;
	assert_ok(sim->context, norkit_flash_probe(sim->programmer, NULL, 0, &sim->flash));
	assert_int_equal(norkit_flash_size(sim->flash), size);

	exercise(sim, 0, 1);
	exercise(sim, size / 2 - WINDOW / 2, 2);
	exercise(sim, size - WINDOW, 3);
	assert_int_equal(sim_register(sim, 0x05) & 0x02, 0);
	if (session->part->shows_mode) {
		expect_mode_kept(sim, false, 0);
		expect_mode_kept(sim, false, 1);
		expect_mode_kept(sim, true, 0);
	}
}

int main(void)
{
	struct CMUnitTest tests[NK_COUNT(parts)];
	for (size_t i = 0; i < NK_COUNT(parts); i++)
		tests[i] = (struct CMUnitTest){ parts[i].model, takes_unaligned_writes_and_erases, start, stop,
						(void *)&parts[i] };
	return cmocka_run_group_tests(tests, NULL, NULL);
}
