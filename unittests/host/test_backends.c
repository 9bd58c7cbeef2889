/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A program's own back ends, their parameters and claims, and gangs. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <norkit/programmer.h>

#include "unittests/support/sim.h"

#define GANG 8
#define GANG_BYTES 20000

struct relay {
	struct norkit_programmer *inner;
	struct norkit_simulator *chip;
};

static int relay_open(struct norkit_programmer *programmer, void **state)
{
	struct relay *relay = calloc(1, sizeof(*relay));
	assert_non_null(relay);
	struct norkit_context *context = norkit_programmer_context(programmer);
	assert_ok(context, norkit_programmer_open(context, "dummy:emulate=W25X10,timing=1,strict=yes", &relay->inner));
	assert_ok(context, norkit_simulator_get(relay->inner, &relay->chip));
	norkit_programmer_limits(programmer)->max_total = 32;
	norkit_programmer_limits(programmer)->supply_mv = 5000;
	*state = relay;
	return NORKIT_OK;
}

static int relay_close(void *state)
{
	struct relay *relay = state;
	int err = norkit_programmer_close(relay->inner);
	free(relay);
	return err;
}

static int relay_transfer(void *state, const struct norkit_spi_op *op)
{
	const struct relay *relay = state;
	uint8_t header[NORKIT_SPI_HEADER_MAX];
	size_t length = norkit_spi_header(op, header);
	assert_true(length + op->out_length + op->in_length <= 32);
	norkit_simulator_advance(relay->chip, 1000000);
	norkit_simulator_select(relay->chip);
	norkit_simulator_exchange(relay->chip, header, NULL, length);
	norkit_simulator_exchange(relay->chip, op->out, NULL, op->out_length);
	norkit_simulator_exchange(relay->chip, NULL, op->in, op->in_length);
	norkit_simulator_deselect(relay->chip);
	return NORKIT_OK;
}

static const struct norkit_parameter relay_parameters[] = { { "a", "" }, { "b", "" }, { NULL, NULL } };
static const struct norkit_backend relay_backend = {
	.version = NORKIT_BACKEND_VERSION,
	.name = "relay",
	.parameters = relay_parameters,
	.open = relay_open,
	.close = relay_close,
	.transfer = relay_transfer,
};

static int set_up(void **state)
{
	struct norkit_context *context;
	assert_int_equal(norkit_context_new(&context), NORKIT_OK);
	*state = context;
	return norkit_backend_register(context, &relay_backend);
}

static int tear_down(void **state)
{
	norkit_context_free(*state);
	return 0;
}

static void keep_line(void *user, enum norkit_log_level level, const char *line)
{
	(void)level;
	snprintf(user, 256, "%s", line);
}

static void one_operation_at_a_time_is_enough(void **state)
{
	struct norkit_context *context = *state;
	struct norkit_programmer *programmer;
	struct norkit_flash *flash;
	char warning[256] = "";
	norkit_context_set_log(context, NORKIT_LOG_WARNING, keep_line, warning);
	assert_ok(context, norkit_programmer_open(context, "relay", &programmer));
	assert_ok(context, norkit_flash_probe(programmer, NULL, 0, &flash));
	assert_non_null(strstr(warning, "relay works at 5 V"));

	char back[40];
	static const char text[sizeof(back)] = "longer than one transfer can carry";
	assert_ok(context, norkit_flash_write(flash, 250, text, sizeof(text), NULL));
	assert_ok(context, norkit_flash_read(flash, 250, back, sizeof(back), NULL));
	assert_string_equal(back, text);
	assert_fails(context, norkit_programmer_transfer(programmer, "\x03", 1, back, 32), NORKIT_ERR_UNSUPPORTED,
		     "too long");
	norkit_flash_free(flash);
	assert_ok(context, norkit_programmer_close(programmer));
}

static void wrong_specs_and_back_ends_are_refused(void **state)
{
	struct norkit_context *context = *state;
	struct norkit_programmer *programmer;
	assert_fails(context, norkit_programmer_open(context, "../relay", &programmer), NORKIT_ERR_NOT_FOUND,
		     "dummy, ");
	assert_fails(context, norkit_programmer_open(context, "", &programmer), NORKIT_ERR_NOT_FOUND, "relay");
	assert_fails(context, norkit_programmer_open(context, "relay:c=1", &programmer), NORKIT_ERR_ARGUMENT,
		     "it takes a, b");
	assert_fails(context, norkit_programmer_open(context, "relay:a", &programmer), NORKIT_ERR_ARGUMENT,
		     "needs a value");
	assert_fails(context, norkit_programmer_open(context, "relay:a=1,a=2", &programmer), NORKIT_ERR_ARGUMENT,
		     "twice");

	struct norkit_backend backend = relay_backend;
	backend.version++;
	assert_fails(context, norkit_backend_register(context, &backend), NORKIT_ERR_UNSUPPORTED, "version");
	backend = relay_backend;
	backend.version = 1;
	backend.transfer = NULL;
	assert_fails(context, norkit_backend_register(context, &backend), NORKIT_ERR_ARGUMENT, "transfer");
}

static void numbers_and_frequencies_are_parsed_strictly(void **state)
{
	struct norkit_context *context = *state;
	static const struct {
		const char *text;
		uint32_t number, hz; /* 0 where it is refused. */
	} cases[] = { { "010", 10, 10000 },    { "0x10", 16, 0 },
		      { "8M", 0, 8000000 },    { "2.6mhz", 0, 2600000 },
		      { "500kHz", 0, 500000 }, { "50Hz", 0, 50 },
		      { "-1", 0, 0 },	       { "101", 0, 101000 },
		      { "5000M", 0, 0 },       { "99999999999999999999999", 0, 0 },
		      { "8 M", 0, 8000000 } };
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		char spec[64];
		snprintf(spec, sizeof(spec), "relay:a=%s", cases[i].text);
		struct norkit_programmer *programmer;
		assert_ok(context, norkit_programmer_open(context, spec, &programmer));
		uint64_t number = 0;
		uint32_t hz = 0;
		assert_int_equal(!norkit_programmer_parameter_number(programmer, "a", 1, 100, &number),
				 cases[i].number != 0);
		assert_int_equal(!norkit_programmer_parameter_frequency(programmer, "a", 1000, &hz), cases[i].hz != 0);
		assert_int_equal(number, cases[i].number);
		assert_int_equal(hz, cases[i].hz);
		assert_ok(context, norkit_programmer_close(programmer));
	}
}

static void a_claim_lasts_until_its_programmer_closes(void **state)
{
	struct norkit_context *context = *state;
	char device[SCRATCH_PATH_MAX];
	scratch_create(device);
	struct norkit_programmer *first;
	struct norkit_programmer *second;
	assert_ok(context, norkit_programmer_open(context, "relay", &first));
	assert_ok(context, norkit_programmer_open(context, "relay", &second));
	assert_ok(context, norkit_programmer_claim(first, device));
	assert_fails(context, norkit_programmer_claim(second, device), NORKIT_ERR_IN_USE, device);
	assert_ok(context, norkit_programmer_close(first));
	assert_ok(context, norkit_programmer_claim(second, device));
	assert_ok(context, norkit_programmer_close(second));
	scratch_remove(device);
}

struct gang {
	struct sim rigs[GANG];
	uint8_t image[GANG_BYTES];
	char folder[SCRATCH_PATH_MAX];
};

static int write_member(void *user, size_t index, struct norkit_context *context)
{
	struct gang *gang = user;
	struct sim *sim = &gang->rigs[index];
	struct norkit_options *options = NULL;
	int err = norkit_flash_probe(sim->programmer, NULL, 0, &sim->flash);
	if (!err)
		err = norkit_options_new(context, &options);
	if (!err)
		err = norkit_options_enable_recovery(options, gang->folder);
	if (!err)
		err = norkit_flash_write(sim->flash, 77, gang->image, GANG_BYTES, options);
	norkit_options_free(options);
	return err;
}

static void one_failure_does_not_stop_a_gang(void **state)
{
	(void)state;
	static const char *const chips[] = { "AT25DF041A", "W25X10", "AT45DB041B" };
	struct gang gang;
	struct norkit_context *contexts[GANG];
	random_fill(&(uint64_t){ 1 }, gang.image, GANG_BYTES);
	scratch_create(gang.folder);
	for (size_t i = 0; i < GANG; i++) {
		sim_connect(&gang.rigs[i], "emulate=%s%s", chips[i % 3], i == 3 ? ",hang=9" : "");
		contexts[i] = gang.rigs[i].context;
	}
	int results[GANG];
	assert_int_equal(norkit_gang_run(contexts, GANG, write_member, &gang, results), NORKIT_ERR_TIMEOUT);
	for (size_t i = 0; i < GANG; i++) {
		assert_fails(contexts[i], results[i], i == 3 ? NORKIT_ERR_TIMEOUT : NORKIT_OK, NULL);
		assert_int_equal(memcmp(gang.rigs[i].memory + 77, gang.image, GANG_BYTES) == 0, i != 3);
		sim_close(&gang.rigs[i]);
	}
	scratch_remove(gang.folder);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(one_operation_at_a_time_is_enough, set_up, tear_down),
		cmocka_unit_test_setup_teardown(wrong_specs_and_back_ends_are_refused, set_up, tear_down),
		cmocka_unit_test_setup_teardown(numbers_and_frequencies_are_parsed_strictly, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_claim_lasts_until_its_programmer_closes, set_up, tear_down),
		cmocka_unit_test(one_failure_does_not_stop_a_gang),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
