/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * An SPI back end as written for 0.1.0, whose headers are in the folder of that name. Change neither: they stand for
 * the plugins that users have. It walks each kind of array, and has both fast paths.
 */
#include <inttypes.h>
#include <stdlib.h>

#include <norkit/programmer.h>
#include <norkit/simulator.h>

#define PAGE 256
#define PAGE_US 5000

struct device {
	struct norkit_programmer *programmer;
	struct norkit_programmer *board;
	struct norkit_simulator *chip;
	size_t longest_batch;
	size_t fast_reads;
	size_t fast_programs;
};

static int run_batch(void *state, const struct norkit_spi_op *ops, size_t count)
{
	struct device *device = state;
	if (count > device->longest_batch)
		device->longest_batch = count;
	for (const struct norkit_spi_op *op = ops; op < ops + count; op++) {
		if (op->kind == NORKIT_OP_DELAY) {
			norkit_simulator_advance(device->chip, op->delay_us * UINT64_C(1000));
			continue;
		}
		if (op->kind != NORKIT_OP_COMMAND || op->opcode == 0xc7)
			return norkit_programmer_fail(device->programmer, NORKIT_ERR_IO,
						      "it was sent what it cannot run");
		uint8_t header[NORKIT_SPI_HEADER_MAX];
		norkit_simulator_select(device->chip);
		norkit_simulator_exchange(device->chip, header, NULL, norkit_spi_header(op, header));
		norkit_simulator_exchange(device->chip, op->out, NULL, op->out_length);
		norkit_simulator_exchange(device->chip, NULL, op->in, op->in_length);
		norkit_simulator_deselect(device->chip);
	}
	return NORKIT_OK;
}

static bool can_send(void *state, const struct norkit_spi_op *op)
{
	(void)state;
	return op->opcode != 0xc7;
}

static int read_range(void *state, const struct norkit_spi_op *how, uint64_t address, uint8_t *data, size_t length)
{
	struct device *device = state;
	if (how->address != address)
		return NORKIT_ERR_UNSUPPORTED;
	device->fast_reads++;
	struct norkit_spi_op op = *how;
	op.in = data;
	op.in_length = length;
	return run_batch(device, &op, 1);
}

static int program(void *state, const struct norkit_spi_op *how, uint64_t address, const uint8_t *data, size_t length)
{
	struct device *device = state;
	device->fast_programs++;
	int err = NORKIT_OK;
	for (size_t done = 0; !err && done < length; done += PAGE) {
		struct norkit_spi_op ops[] = { { .opcode = 0x06 },
					       *how,
					       { .kind = NORKIT_OP_DELAY, .delay_us = PAGE_US } };
		ops[1].address = (uint32_t)(address + done);
		ops[1].out = data + done;
		ops[1].out_length = PAGE;
		for (size_t i = 0; !err && i < 3; i++)
			err = run_batch(device, &ops[i], 1);
	}
	return err;
}

static int check_write(void *state, const struct norkit_pending_write *write)
{
	const struct device *device = state;
	for (size_t i = 0; i < write->changing_count; i++)
		norkit_programmer_log(device->programmer, NORKIT_LOG_INFO, "changing 0x%" PRIx64 "+0x%" PRIx64,
				      write->changing[i].start, write->changing[i].length);
	return NORKIT_OK;
}

static int close_device(void *state)
{
	struct device *device = state;
	if (device->longest_batch > 1 && device->fast_reads && device->fast_programs)
		norkit_programmer_log(device->programmer, NORKIT_LOG_INFO, "used batches and both fast paths");
	int err = norkit_programmer_close(device->board);
	free(device);
	return err;
}

static int open_device(struct norkit_programmer *programmer, void **state)
{
	struct device *device = calloc(1, sizeof(*device));
	if (!device)
		return norkit_programmer_fail(programmer, NORKIT_ERR_MEMORY, "out of memory");
	device->programmer = programmer;
	uint64_t max_in = 4096;
	int err = norkit_programmer_parameter_number(programmer, "max_in", 64, 4096, &max_in);
	if (!err)
		err = norkit_programmer_open(norkit_programmer_context(programmer),
					     "dummy:emulate=AT25DF021,image=chip.bin,strict=yes", &device->board);
	if (!err)
		err = norkit_simulator_get(device->board, &device->chip);
	if (err) {
		close_device(device);
		return err;
	}
	norkit_programmer_limits(programmer)->max_in = max_in;
	norkit_programmer_limits(programmer)->abilities = NORKIT_PREFERS_FAST_PATH;
	*state = device;
	return NORKIT_OK;
}

static const struct norkit_parameter parameters[] = {
	{ "unused", "so that the next is not the first" },
	{ "max_in", "bytes in a read" },
	{ NULL, NULL },
};

NORKIT_BACKEND(old_spi) = {
	.version = NORKIT_BACKEND_VERSION,
	.name = "old_spi",
	.description = "An SPI back end for 0.1.0",
	.parameters = parameters,
	.open = open_device,
	.close = close_device,
	.batch = run_batch,
	.can_send = can_send,
	.read = read_range,
	.program = program,
	.check_write = check_write,
};
