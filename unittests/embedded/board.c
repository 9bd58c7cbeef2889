/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "unittests/embedded/board.h"

#include <stdio.h>
#include <string.h>

#include <norkit/device.h>

#define CLOCK_HZ 12000000

static int transfer(void *user, const struct norkit_transfer *transfer)
{
	struct board *board = user;
	if (++board->transfers == board->failing_transfer)
		return -5;
	norkit_simulator_select(board->simulator);
	norkit_simulator_exchange(board->simulator, transfer->command, NULL, transfer->command_length);
	norkit_simulator_exchange(board->simulator, transfer->out, NULL, transfer->out_length);
	norkit_simulator_exchange(board->simulator, NULL, transfer->in, transfer->in_length);
	norkit_simulator_deselect(board->simulator);
	return 0;
}

static void delay_us(void *user, uint32_t microseconds)
{
	const struct board *board = user;
	norkit_simulator_advance(board->simulator, (uint64_t)microseconds * 1000);
}

void board_connect(struct board *board, const char *format, ...)
{
	char spec[256] = "dummy:";
	va_list args;
	va_start(args, format);
	vsnprintf(spec + strlen(spec), sizeof(spec) - strlen(spec), format, args);
	va_end(args);

	*board = (struct board){ .port = { transfer, delay_us, board, CLOCK_HZ } };
	memset(&board->storage, 0xa5, sizeof(board->storage));
	assert_int_equal(norkit_context_new(&board->host), NORKIT_OK);
	if (norkit_programmer_open(board->host, spec, &board->programmer) != NORKIT_OK)
		fail_msg("cannot open %s", spec);
	assert_int_equal(norkit_simulator_get(board->programmer, &board->simulator), NORKIT_OK);
	board->memory = norkit_simulator_memory(board->simulator, &board->size);
}

int board_probe(struct board *board, const char *name)
{
	return norkit_embedded_probe(&board->storage, &board->port, name, 0, &board->flash);
}

void board_open(struct board *board, const char *name)
{
	board_connect(board, "emulate=%s", name);
	assert_ok(board, board_probe(board, name));
}

void board_close(struct board *board)
{
	const char *violation = norkit_simulator_violation(board->simulator, 0);
	if (violation)
		fail_msg("%s", violation);
	board_close_unchecked(board);
}

void board_close_unchecked(struct board *board)
{
	norkit_programmer_close(board->programmer);
	norkit_context_free(board->host);
}

void board_transfer(struct board *board, const uint8_t *out, size_t out_length, uint8_t *in, size_t in_length)
{
	norkit_simulator_select(board->simulator);
	norkit_simulator_exchange(board->simulator, out, NULL, out_length);
	norkit_simulator_exchange(board->simulator, NULL, in, in_length);
	norkit_simulator_deselect(board->simulator);
}

uint8_t board_register(struct board *board, uint8_t opcode)
{
	uint8_t value = 0;
	board_transfer(board, &opcode, 1, &value, 1);
	return value;
}

void board_expect(struct board *board, int got, int wanted, const char *words, const char *file, int line)
{
	const char *message = got ? norkit_error_message(norkit_embedded_context(&board->storage)) : "";
	bool is_worded = NK_WITH_MESSAGES ? !words || strstr(message, words) : !message[0];
	if (got == wanted && is_worded)
		return;
	print_error("got %s (%s), wanted %s (%s)\n", norkit_error_name(got), message, norkit_error_name(wanted),
		    words ? words : "");
	_fail(file, line);
}

void fill_pattern(uint8_t *data, size_t length, uint32_t seed)
{
	for (size_t i = 0; i < length; i++) {
		seed = seed * 1664525 + 1013904223;
		data[i] = (uint8_t)(seed >> 24);
	}
}
