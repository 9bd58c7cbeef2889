/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A firmware's port onto a simulated chip. The simulator comes from the shared library, which hides its own copy of
 * the drivers. A public name that both have, such as norkit_error_message(), is the firmware's here.
 */
#ifndef NK_UNITTESTS_EMBEDDED_BOARD_H
#define NK_UNITTESTS_EMBEDDED_BOARD_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <norkit/embedded.h>
#include <norkit/simulator.h>

struct board {
	struct norkit_context *host;
	struct norkit_programmer *programmer;
	struct norkit_simulator *simulator;
	uint8_t *memory; /* The chip's array, behind the bus. */
	size_t size;

	struct norkit_port port;
	unsigned transfers;
	unsigned failing_transfer; /* The port fails the one with this number, counted from 1. */

	struct norkit_embedded storage;
	struct norkit_flash *flash;
};

/* Open `dummy:` with these parameters, without probing. */
__attribute__((format(printf, 2, 3))) void board_connect(struct board *board, const char *format, ...);

int board_probe(struct board *board, const char *name);

/* Connect to the chip called @name, and probe for it. */
void board_open(struct board *board, const char *name);

/* Fails the test if the chip saw its datasheet breached. */
void board_close(struct board *board);
void board_close_unchecked(struct board *board);

/* Send one command behind the firmware's back. */
void board_transfer(struct board *board, const uint8_t *out, size_t out_length, uint8_t *in, size_t in_length);
#define BOARD_SEND(board, ...) \
	board_transfer(board, (const uint8_t[]){ __VA_ARGS__ }, sizeof((const uint8_t[]){ __VA_ARGS__ }), NULL, 0)
uint8_t board_register(struct board *board, uint8_t opcode);

/* @words, unless NULL, must be part of the message, where messages are compiled in. */
void board_expect(struct board *board, int got, int wanted, const char *words, const char *file, int line);
#define assert_ok(board, call) board_expect(board, call, NORKIT_OK, NULL, __FILE__, __LINE__)
#define assert_fails(board, call, error, words) board_expect(board, call, error, words, __FILE__, __LINE__)

/* Repeatable bytes. */
void fill_pattern(uint8_t *data, size_t length, uint32_t seed);

#endif
