/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A back end whose chip has nothing but an ID, SFDP bytes, and registers for a sector map to ask about. */
#ifndef NK_UNITTESTS_CHIPDRIVERS_SPI_TABLE_CHIP_H
#define NK_UNITTESTS_CHIPDRIVERS_SPI_TABLE_CHIP_H

#include <string.h>

#include <norkit/norkit.h>
#include <norkit/programmer.h>

static struct table_chip {
	uint8_t id[3];
	const uint8_t *sfdp;
	size_t sfdp_size;
	uint8_t registers[8]; /* Read by 65h, by the lowest bits of the address. */
	bool is_noisy;
	unsigned opcode_counts[256];
} table_chip;

static int table_chip_open(struct norkit_programmer *programmer, void **state)
{
	(void)programmer;
	*state = &table_chip;
	return NORKIT_OK;
}

static int table_chip_close(void *state)
{
	(void)state;
	return NORKIT_OK;
}

static int table_chip_transfer(void *state, const struct norkit_spi_op *op)
{
	struct table_chip *chip = state;
	unsigned count = ++chip->opcode_counts[op->opcode];
	for (size_t i = 0; i < op->in_length; i++) {
		op->in[i] = op->opcode == 0x05 ? 0x00 : 0xff;
		if (op->opcode == 0x9f && i < sizeof(chip->id))
			op->in[i] = chip->id[i];
		if (op->opcode == 0x5a && op->address + i < chip->sfdp_size)
			op->in[i] = chip->sfdp[op->address + i] ^ (chip->is_noisy && i == 28 && count % 2);
		if (op->opcode == 0x65 && i + op->dummy_cycles / 8 > 0)
			op->in[i] = chip->registers[op->address % sizeof(chip->registers)];
	}
	return NORKIT_OK;
}

static const struct norkit_backend table_backend = {
	.version = NORKIT_BACKEND_VERSION,
	.name = "tables",
	.description = "a chip that only describes itself",
	.open = table_chip_open,
	.close = table_chip_close,
	.transfer = table_chip_transfer,
};

#endif
