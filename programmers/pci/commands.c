/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The SPI bus of a chipset: its controller, with the memory window and a stand-in for SR2.
 *
 * On many chips a one-byte status write clears SR2 and with it quad enable, and most Intel chipsets cannot
 * read SR2 to carry it along. Only the user can then say what it shall hold.
 */
#include "programmers/pci/board.h"
#include "programmers/pci/opcodes.h"

#define SR2_QUAD_ENABLE NK_BIT(1)

int nk_given_sr2_configure(struct nk_board *board)
{
	const struct norkit_spi_op read = { .opcode = NK_SPI_READ_SR2, .in_length = 1 };
	bool is_on = false;
	int err = norkit_programmer_parameter_flag(board->programmer, "quad_enable", &is_on);
	if (err || !norkit_programmer_parameter(board->programmer, "quad_enable") || !board->controller->can_send ||
	    board->controller->can_send(board->state, &read))
		return err;
	if (is_on && board->is_opaque) {
		/* flashrom sends one byte only, and nothing can show that the second byte arrived. */
		if (norkit_programmer_is_plain(board->programmer))
			return norkit_programmer_fail(board->programmer, NORKIT_ERR_ARGUMENT,
						      "quad_enable=on needs a shortcut here, which plain=yes forbids");
		norkit_programmer_set_shortcut(board->programmer, "two-byte status writes", NORKIT_SHORTCUT_CHOSEN);
	}
	board->given_sr2 = (struct nk_given_sr2){ .is_given = true, .value = is_on ? SR2_QUAD_ENABLE : 0 };
	return NORKIT_OK;
}

static bool reads_given_sr2(const struct nk_board *board, const struct norkit_spi_op *op)
{
	return board->given_sr2.is_given && op->kind == NORKIT_OP_COMMAND && op->opcode == NK_SPI_READ_SR2 &&
	       op->in_length == 1;
}

static bool writes_given_sr2(const struct nk_board *board, const struct norkit_spi_op *op)
{
	return board->given_sr2.is_given && op->kind == NORKIT_OP_COMMAND && op->opcode == NK_SPI_WRITE_STATUS &&
	       op->out_length == 2;
}

bool nk_board_can_send(void *state, const struct norkit_spi_op *op)
{
	const struct nk_board *board = state;
	return reads_given_sr2(board, op) || board->controller->can_send(board->state, op);
}

static int write_status(const struct nk_board *board, struct norkit_spi_op op)
{
	if (op.out[1] != board->given_sr2.value)
		return norkit_programmer_fail(board->programmer, NORKIT_ERR_UNSUPPORTED,
					      "this needs a change to SR2, which the chipset could not read back");
	/* To leave SR2 at 0, send SR1 alone: every chip takes that, and none sets a bit of SR2 for it. */
	if (!op.out[1])
		op.out_length = 1;
	return board->controller->batch(board->state, &op, 1);
}

int nk_board_batch(void *state, const struct norkit_spi_op *ops, size_t count)
{
	struct nk_board *board = state;
	for (size_t i = 0; i < count; i++)
		if (nk_is_write_enable(&ops[i]))
			nk_window_retire(&board->window);

	if (!board->given_sr2.is_given)
		return board->controller->batch(board->state, ops, count);
	int err = NORKIT_OK;
	for (const struct norkit_spi_op *op = ops; !err && op < ops + count; op++) {
		if (reads_given_sr2(board, op))
			op->in[0] = board->given_sr2.value;
		else if (writes_given_sr2(board, op))
			err = write_status(board, *op);
		else
			err = board->controller->batch(board->state, op, 1);
	}
	return err;
}

int nk_board_read(void *state, const struct norkit_spi_op *how, uint64_t address, uint8_t *data, size_t length)
{
	return nk_window_read(state, how, address, data, length);
}
