/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A back end whose delays are a shortcut that does not work: plain=yes, errors that name it, and time limits. */
#include <stdlib.h>
#include <string.h>

#include <norkit/programmer.h>

#include "unittests/support/sim.h"

#define BUSY_LOOKS 400

struct hasty {
	struct norkit_programmer *programmer;
	struct sim chip;
	unsigned busy_looks; /* Left before an erase seems to end. */
};

static int hasty_open(struct norkit_programmer *programmer, void **state)
{
	struct hasty *hasty = *state = calloc(1, sizeof(*hasty));
	hasty->programmer = programmer;
	sim_connect(&hasty->chip, "emulate=W25X40,timing=1");
	memset(hasty->chip.memory, 0, hasty->chip.size);
	norkit_programmer_set_shortcut(programmer, "guessing", NORKIT_SHORTCUT_FAILED);
	norkit_programmer_set_shortcut(programmer, "device delays", NORKIT_SHORTCUT_OFF);
	if (!norkit_programmer_is_plain(programmer))
		norkit_programmer_set_shortcut(programmer, "device delays", NORKIT_SHORTCUT_PROVED);
	return NORKIT_OK;
}

static int hasty_close(void *state)
{
	sim_close_unchecked(&((struct hasty *)state)->chip);
	free(state);
	return NORKIT_OK;
}

static int hasty_batch(void *state, const struct norkit_spi_op *ops, size_t count)
{
	struct hasty *hasty = state;
	for (const struct norkit_spi_op *op = ops; op < ops + count; op++) {
		if (op->kind == NORKIT_OP_DELAY)
			continue;
		if (op->opcode == 0xee)
			return norkit_programmer_fail(hasty->programmer, NORKIT_ERR_IO, "no answer");
		uint8_t out[NORKIT_SPI_HEADER_MAX + 256];
		size_t length = norkit_spi_header(op, out);
		if (op->out_length)
			memcpy(out + length, op->out, op->out_length);
		sim_transfer(&hasty->chip, out, length + op->out_length, op->in, op->in_length);
		norkit_simulator_advance(hasty->chip.simulator, 10000000);
		if (op->opcode == 0x20)
			hasty->busy_looks = BUSY_LOOKS;
		if (op->opcode == 0x05 && hasty->busy_looks && hasty->busy_looks--)
			op->in[0] |= 1;
	}
	return NORKIT_OK;
}

static const struct norkit_backend hasty_backend = {
	.version = NORKIT_BACKEND_VERSION,
	.name = "hasty",
	.description = "skips delays",
	.open = hasty_open,
	.close = hasty_close,
	.batch = hasty_batch,
};

static void open_hasty(struct sim *sim, const char *spec)
{
	*sim = (struct sim){ 0 };
	assert_int_equal(norkit_context_new(&sim->context), NORKIT_OK);
	assert_ok(sim->context, norkit_backend_register(sim->context, &hasty_backend));
	assert_ok(sim->context, norkit_programmer_open(sim->context, spec, &sim->programmer));
}

static void an_error_names_the_shortcuts_in_use(void **state)
{
	(void)state;
	struct sim sim;
	open_hasty(&sim, "hasty");
	assert_fails(sim.context, norkit_programmer_transfer(sim.programmer, "\xee", 1, NULL, 0), NORKIT_ERR_IO,
		     "no answer; to rule out device delays, give the programmer plain=yes");
	sim_close_unchecked(&sim);

	open_hasty(&sim, "hasty:plain=yes");
	assert_int_equal(norkit_programmer_transfer(sim.programmer, "\xee", 1, NULL, 0), NORKIT_ERR_IO);
	assert_string_equal(norkit_error_message(sim.context), "hasty: no answer");
	const char *name;
	enum norkit_shortcut_state shortcut;
	assert_true(norkit_programmer_shortcut(sim.programmer, 1, &name, &shortcut));
	assert_int_equal(shortcut, NORKIT_SHORTCUT_OFF);
	assert_false(norkit_programmer_shortcut(sim.programmer, 2, &name, &shortcut));
	sim_close_unchecked(&sim);
}

static void delays_that_are_too_short_abandon_no_erase(void **state)
{
	(void)state;
	struct sim sim;
	open_hasty(&sim, "hasty");
	assert_ok(sim.context, norkit_flash_probe(sim.programmer, NULL, 0, &sim.flash));
	assert_ok(sim.context, norkit_flash_erase(sim.flash, 0, 4096, NULL));
	sim_close_unchecked(&sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_error_names_the_shortcuts_in_use),
		cmocka_unit_test(delays_that_are_too_short_abandon_no_erase),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
