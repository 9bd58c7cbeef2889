/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The bus of lib/core/bus.h on a firmware's port. */
#include "lib/embedded/device.h"

static int transfer(struct norkit_programmer *programmer, const struct norkit_spi_op *op)
{
	const struct norkit_port *port = nk_port(programmer);
	uint8_t header[NORKIT_SPI_HEADER_MAX];
	const struct norkit_transfer transfer = {
		.command = header,
		.command_length = norkit_spi_header(op, header),
		.out = op->out,
		.out_length = op->out_length,
		.in = op->in,
		.in_length = op->in_length,
	};
	int result = port->transfer(port->user, &transfer);
	if (!result)
		return NORKIT_OK;
	return nk_fail(programmer->context, NORKIT_ERR_IO, "the port returned %d for command %02Xh", result,
		       op->opcode);
}

int nk_bus_delay(struct norkit_programmer *programmer, uint32_t microseconds)
{
	const struct norkit_port *port = nk_port(programmer);
	port->delay_us(port->user, microseconds);
	return NORKIT_OK;
}

int nk_bus_run(struct norkit_programmer *programmer, const struct norkit_spi_op *ops, size_t count)
{
	int err = NORKIT_OK;
	for (const struct norkit_spi_op *op = ops; !err && count--; op++) {
		if (op->kind == NORKIT_OP_DELAY)
			err = nk_bus_delay(programmer, op->delay_us);
		else
			err = transfer(programmer, op);
	}
	return err;
}

int nk_bus_read(struct norkit_programmer *programmer, const struct norkit_spi_op *how, nk_addr position, uint8_t *data,
		size_t length)
{
	(void)position;
	struct norkit_spi_op op = *how;
	op.in = data;
	op.in_length = length;
	return nk_bus_run(programmer, &op, 1);
}
