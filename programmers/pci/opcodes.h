/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The chip commands that chipsets treat specially. */
#ifndef NK_PROGRAMMERS_PCI_OPCODES_H
#define NK_PROGRAMMERS_PCI_OPCODES_H

#include <norkit/programmer.h>

enum {
	NK_SPI_WRITE_STATUS = 0x01,
	NK_SPI_PROGRAM = 0x02,
	NK_SPI_READ = 0x03,
	NK_SPI_WRITE_DISABLE = 0x04,
	NK_SPI_READ_STATUS = 0x05,
	NK_SPI_WRITE_ENABLE = 0x06,
	NK_SPI_FAST_READ = 0x0b,
	NK_SPI_READ_SR2 = 0x35,
	NK_SPI_WRITE_BLOCK_LOCKS = 0x42,
	NK_SPI_ENABLE_STATUS_WRITE = 0x50,
	NK_SPI_READ_SFDP = 0x5a,
	NK_SPI_READ_ID = 0x9f,
};

static inline bool nk_is_write_enable(const struct norkit_spi_op *op)
{
	return op->kind == NORKIT_OP_COMMAND && !op->address_bytes && !op->out_length && !op->in_length &&
	       (op->opcode == NK_SPI_WRITE_ENABLE || op->opcode == NK_SPI_ENABLE_STATUS_WRITE);
}

/* It has no address for a chipset to check, so it would pass under every lock. */
static inline bool nk_is_chip_erase(uint8_t opcode)
{
	return opcode == 0x60 || opcode == 0x62 || opcode == 0xc7;
}

/* The chipset goes on reading the chip for the running firmware, and would not know of the change. */
static inline bool nk_changes_address_width(uint8_t opcode)
{
	return opcode == 0xb7 || opcode == 0xe9;
}

#endif
