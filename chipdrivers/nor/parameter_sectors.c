/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The sectors of Spansion's S25FS-S, which its configuration registers decide. See Cypress's note KBA225181. */
#include "chipdrivers/nor/nor.h"

#define OP_READ_ANY_REGISTER 0x65
#define OP_ERASE_PARAMETERS 0x20
#define OP_ERASE_PARAMETERS_4BYTE 0x21

/* The volatile copies of CR1 to CR3 are the ones in force. */
#define CR1V_ADDRESS 0x800002
#define REGISTERS 3
#define CR1_PARAMETERS_AT_TOP 0x04
#define CR2_ADDRESS_AND_LATENCY 0x8f
#define CR2_3_BYTES_8_CLOCKS 0x08
#define CR3_LARGE_BLOCKS 0x02
#define CR3_UNIFORM 0x08

#define LARGE_BLOCK (256 * NK_KIB)
#define PARAMETER_SECTOR (4 * NK_KIB)
#define PARAMETER_SECTORS 8

static int read_configuration(struct norkit_flash *flash, uint8_t values[REGISTERS])
{
	struct norkit_spi_op ops[REGISTERS];
	for (size_t i = 0; i < REGISTERS; i++) {
		ops[i] = (struct norkit_spi_op){
			.opcode = OP_READ_ANY_REGISTER, .dummy_cycles = 8, .in = &values[i], .in_length = 1
		};
		if (!nk_nor_can_address(flash, ops[i]))
			return NORKIT_OK;
		int err = nk_nor_address(flash, CR1V_ADDRESS + i, &ops[i]);
		if (err)
			return err;
	}
	return nk_run_confirmed(flash, ops, REGISTERS);
}

/* The parameter sectors lie over one end of a block, whose erase spares them. */
static struct nk_blocks hybrid_blocks(struct nk_block_run blocks, bool at_top)
{
	const struct nk_block_run parameters = { PARAMETER_SECTOR, PARAMETER_SECTORS };
	const struct nk_block_run rest = { blocks.size - PARAMETER_SECTORS * PARAMETER_SECTOR, 1 };
	blocks.count--;
	const struct nk_block_run runs[NK_HYBRID_RUNS] = { parameters, rest, blocks };
	struct nk_blocks layout = { .run_count = NK_HYBRID_RUNS };
	for (size_t i = 0; i < nk_min(NK_HYBRID_RUNS, NK_BLOCK_RUNS_MAX); i++)
		layout.runs[i] = runs[at_top ? NK_HYBRID_RUNS - 1 - i : i];
	return layout;
}

int nk_nor_fit_sectors(struct norkit_flash *flash, struct nk_eraser *eraser, bool *is_known)
{
	uint8_t values[REGISTERS] = { 0 };
	int err = read_configuration(flash, values);
	uint32_t size = nk_largest_block(&eraser->blocks);
	/* The ID goes on telling of 64 KiB sectors when the chip is set to erase four at a time. */
	if (values[2] & CR3_LARGE_BLOCKS)
		size = nk_max(size, LARGE_BLOCK);
	/* CR2 says how these registers are read, so it shows whether they were read right. */
	*is_known = (values[1] & CR2_ADDRESS_AND_LATENCY) == CR2_3_BYTES_8_CLOCKS &&
		    size > PARAMETER_SECTORS * PARAMETER_SECTOR && size < flash->chip.size &&
		    flash->chip.size % size == 0;
	if (!err && !*is_known)
		nk_log(flash->context, NORKIT_LOG_INFO,
		       "The chip does not tell how its sectors are configured, so erase command %02Xh is not used.",
		       eraser->opcode);
	if (err || !*is_known)
		return err;

	const struct nk_block_run blocks = { size, flash->chip.size / size };
	if (values[2] & CR3_UNIFORM) {
		eraser->blocks = (struct nk_blocks){ { blocks }, 1 };
		eraser->small_block_opcode = 0;
	} else {
		eraser->blocks = hybrid_blocks(blocks, values[0] & CR1_PARAMETERS_AT_TOP);
		eraser->small_block_opcode =
			eraser->address == NK_ERASE_ADDRESS_4BYTE ? OP_ERASE_PARAMETERS_4BYTE : OP_ERASE_PARAMETERS;
	}
	return NORKIT_OK;
}
