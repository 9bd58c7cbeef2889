/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An SPI command on the wire: its bytes and its time. */
#include <string.h>

#include "lib/core/bus.h"
#include "lib/core/util.h"

#define ASSUMED_CLOCK_HZ 12000000

static size_t dummy_bytes(const struct norkit_spi_op *op)
{
	return (op->dummy_cycles * nk_lanes(op->address_lanes) + 7) / 8;
}

size_t nk_header_length(const struct norkit_spi_op *op)
{
	return 1 + op->address_bytes + dummy_bytes(op);
}

size_t norkit_spi_header(const struct norkit_spi_op *op, uint8_t header[NORKIT_SPI_HEADER_MAX])
{
	size_t length = 0;
	header[length++] = op->opcode;
	for (unsigned i = op->address_bytes; i > 0; i--)
		header[length++] = (uint8_t)(op->address >> (8 * (i - 1)));
	size_t dummies = nk_min(dummy_bytes(op), NORKIT_SPI_HEADER_MAX - length);
	memset(header + length, 0xff, dummies);
	return length + dummies;
}

uint64_t nk_bus_time_ns(const struct norkit_programmer *programmer, const struct norkit_spi_op *op)
{
	if (op->kind == NORKIT_OP_DELAY)
		return (uint64_t)op->delay_us * 1000;
	uint64_t cycles = 8 + op->address_bytes * 8U / nk_lanes(op->address_lanes) + op->dummy_cycles +
			  ((uint64_t)op->out_length + op->in_length) * 8 / nk_lanes(op->data_lanes);
	uint32_t hz = programmer->limits.clock_hz ? programmer->limits.clock_hz : ASSUMED_CLOCK_HZ;
	return cycles * 1000000000 / hz;
}

int nk_bus_command(struct norkit_programmer *programmer, uint8_t opcode, uint8_t *in, size_t in_length)
{
	return nk_bus_run(programmer, &(struct norkit_spi_op){ .opcode = opcode, .in = in, .in_length = in_length }, 1);
}
