/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A programmer plugin, built outside norkit:
 *
 *   cc -shared -fPIC tap.c $(pkg-config --cflags --libs norkit) -o tap.so
 *   NORKIT_PLUGIN_PATH=. norkit -p tap:chip=W25X10,image=chip.bin -VV
 *
 * A real one would move the bytes over USB or GPIO lines. This one logs each command and clocks it
 * into a simulated chip.
 */
#include <stdio.h>
#include <stdlib.h>

#include <norkit/programmer.h>
#include <norkit/simulator.h>

struct tap {
	struct norkit_programmer *programmer;
	struct norkit_programmer *board;
	struct norkit_simulator *chip;
	uint64_t last_command_us;
};

static int tap_transfer(void *state, const struct norkit_spi_op *op)
{
	struct tap *tap = state;
	norkit_programmer_log(tap->programmer, NORKIT_LOG_DEBUG, "tap: command %02Xh", op->opcode);

	/* Without a batch function the library sleeps in real time, which the simulated chip must be told. */
	uint64_t now_us = norkit_now_us();
	norkit_simulator_advance(tap->chip, (now_us - tap->last_command_us) * 1000);
	tap->last_command_us = now_us;

	uint8_t header[NORKIT_SPI_HEADER_MAX];
	size_t header_length = norkit_spi_header(op, header);
	norkit_simulator_select(tap->chip);
	norkit_simulator_exchange(tap->chip, header, NULL, header_length);
	norkit_simulator_exchange(tap->chip, op->out, NULL, op->out_length);
	norkit_simulator_exchange(tap->chip, NULL, op->in, op->in_length);
	norkit_simulator_deselect(tap->chip);
	return NORKIT_OK;
}

static const struct norkit_spi_bus spi_bus = { .size = sizeof(spi_bus), .transfer = tap_transfer };

static int tap_close(void *state)
{
	struct tap *tap = state;
	int err = norkit_programmer_close(tap->board);
	free(tap);
	return err;
}

static int tap_open(struct norkit_programmer *programmer, void **state)
{
	const char *chip = norkit_programmer_parameter(programmer, "chip");
	const char *image = norkit_programmer_parameter(programmer, "image");
	char spec[4096];
	if (!chip || !image)
		return norkit_programmer_fail(programmer, NORKIT_ERR_ARGUMENT, "give chip=NAME and image=FILE");
	if (snprintf(spec, sizeof(spec), "dummy:emulate=%s,image=%s,timing=1", chip, image) >= (int)sizeof(spec))
		return norkit_programmer_fail(programmer, NORKIT_ERR_ARGUMENT, "the parameters are too long");

	struct tap *tap = calloc(1, sizeof(*tap));
	if (!tap)
		return norkit_programmer_fail(programmer, NORKIT_ERR_MEMORY, "out of memory");
	int err = norkit_programmer_open(norkit_programmer_context(programmer), spec, &tap->board);
	if (!err)
		err = norkit_simulator_get(tap->board, &tap->chip);
	if (!err)
		err = norkit_programmer_offer_spi(programmer, &spi_bus, tap);
	if (err) {
		tap_close(tap);
		return err;
	}
	tap->programmer = programmer;
	tap->last_command_us = norkit_now_us();
	norkit_programmer_limits(programmer)->max_in = 1024;
	*state = tap;
	return NORKIT_OK;
}

static int tap_end(void *state)
{
	const struct tap *tap = state;
	return norkit_simulator_save(tap->chip);
}

static const struct norkit_parameter parameters[] = {
	{ "chip", "the chip to simulate" },
	{ "image", "the file that holds its contents" },
	{ NULL, NULL },
};

NORKIT_BACKEND(tap) = {
	.version = NORKIT_BACKEND_VERSION,
	.name = "tap",
	.description = "An example that logs commands on their way to a simulated chip",
	.parameters = parameters,
	.open = tap_open,
	.close = tap_close,
	.end = tap_end,
};
