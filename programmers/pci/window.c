/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Reading through the chipset's memory window, which is many times faster than its data registers.
 * A window that is undecoded or remapped still reads without complaint, so the controller has to
 * confirm a sample at each end of each piece.
 */
#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

#include "programmers/pci/board.h"

#define PIECE 0x10000U
#define SAMPLE 64U
#define SHORTCUT "the memory window"

void nk_window_offer(struct nk_board *board, struct norkit_range range)
{
	if (range.length && !board->window.range.length)
		norkit_programmer_set_shortcut(board->programmer, SHORTCUT, NORKIT_SHORTCUT_OFF);
	board->window.range = range;
	board->window.retired |= norkit_programmer_is_plain(board->programmer);
}

void nk_window_retire(struct nk_window *window)
{
	nk_physical_unmap(&window->mapping);
	window->retired = true;
}

static bool is_open(struct nk_board *board)
{
	struct nk_window *window = &board->window;
	if (window->retired || !window->range.length)
		return false;
	if (!window->mapping.bytes && !nk_physical_view(board->memory, NK_4_GIB - window->range.length,
							(size_t)window->range.length, &window->mapping))
		nk_window_retire(window);
	return !window->retired;
}

/* With a window the chip has no banks, so an address on the bus is its position. */
static int read_slowly(const struct nk_board *board, const struct norkit_spi_op *how, uint64_t address, uint8_t *data,
		       size_t length)
{
	if (!how)
		return board->controller->read_opaque(board->state, address, data, length);
	size_t most = norkit_programmer_limits(board->programmer)->max_in;
	struct norkit_spi_op op = *how;
	int err = NORKIT_OK;
	for (size_t done = 0; !err && done < length; done += most) {
		op.address = (uint32_t)(address + done);
		op.in = data + done;
		op.in_length = MIN(most, length - done);
		err = board->controller->batch(board->state, &op, 1);
	}
	return err;
}

static int confirm(struct nk_board *board, const struct norkit_spi_op *how, uint64_t address, const uint8_t *shown)
{
	uint8_t sample[SAMPLE];
	int err = read_slowly(board, how, address, sample, SAMPLE);
	if (err)
		return err;
	bool agrees = memcmp(sample, shown, SAMPLE) == 0;
	norkit_programmer_set_shortcut(board->programmer, SHORTCUT,
				       agrees ? NORKIT_SHORTCUT_PROVED : NORKIT_SHORTCUT_FAILED);
	if (!agrees) {
		norkit_programmer_log(board->programmer, NORKIT_LOG_VERBOSE,
				      "The memory window differs from the chip at 0x%06" PRIx64 "; reading without it.",
				      address);
		nk_window_retire(&board->window);
	}
	return NORKIT_OK;
}

static int read_piece(struct nk_board *board, const struct norkit_spi_op *how, uint64_t address, uint8_t *data,
		      size_t length)
{
	struct nk_window *window = &board->window;
	nk_physical_copy(data, window->mapping.bytes + (address - window->range.start), length);
	size_t varies = 1;
	while (varies < length && data[varies] == data[0])
		varies++;
	/* A piece of equal bytes may be blank or not decoded at all, so read it through the controller. */
	if (varies == length)
		return read_slowly(board, how, address, data, length);

	size_t first = MIN(varies - 1, length - SAMPLE);
	int err = confirm(board, how, address + first, data + first);

	/* Sample the end too: copies of a boot block or of a firmware slot have the same beginning. */
	size_t end = length;
	while (data[end - 2] == data[length - 1])
		end--;
	if (!err && !window->retired && end > first + SAMPLE)
		err = confirm(board, how, address + end - SAMPLE, data + end - SAMPLE);
	return err;
}

int nk_window_read(struct nk_board *board, const struct norkit_spi_op *how, uint64_t address, uint8_t *data,
		   size_t length)
{
	if (length <= SAMPLE || (how && how->address != address) || !is_open(board)) {
		if (how)
			return NORKIT_ERR_UNSUPPORTED; /* The library then sends the commands itself. */
		return read_slowly(board, NULL, address, data, length);
	}

	const struct norkit_range *range = &board->window.range;
	int err = NORKIT_OK;
	for (size_t done = 0; !err && done < length;) {
		uint64_t at = address + done;
		size_t step = MIN(length - done, PIECE - at % PIECE);
		if (step > SAMPLE && at >= range->start && at + step <= range->start + range->length)
			err = read_piece(board, how, at, data + done, step);
		else
			err = read_slowly(board, how, at, data + done, step);
		if (!err && board->window.retired)
			return read_slowly(board, how, address, data, length);
		done += step;
	}
	return err;
}
