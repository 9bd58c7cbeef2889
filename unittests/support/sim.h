/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A simulated chip to test against, and the assertions that most tests need. */
#ifndef NK_UNITTESTS_SUPPORT_SIM_H
#define NK_UNITTESTS_SUPPORT_SIM_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <norkit/norkit.h>

#include "lib/core/util.h"

struct sim {
	struct norkit_context *context;
	struct norkit_programmer *programmer;
	struct norkit_simulator *simulator;
	struct norkit_flash *flash;
	uint8_t *memory; /* The chip's array, behind the bus. */
	size_t size;
};

/* Open `dummy:` with these parameters, without probing. */
__attribute__((format(printf, 2, 3))) void sim_connect(struct sim *sim, const char *format, ...);

/* The same, and probe without a name. */
__attribute__((format(printf, 2, 3))) void sim_open(struct sim *sim, const char *format, ...);

/* Probe again, for the chip called @name or with NULL for any. */
void sim_probe(struct sim *sim, const char *name);

/* Fails the test if the chip saw its datasheet breached. */
void sim_close(struct sim *sim);

/* For tests that breach it on purpose, or inject faults. */
void sim_close_unchecked(struct sim *sim);

/* Send one raw command; SIM_SEND(&sim, 0x06) reads nothing back. */
void sim_transfer(struct sim *sim, const uint8_t *out, size_t out_length, uint8_t *in, size_t in_length);
#define SIM_SEND(sim, ...) \
	sim_transfer(sim, (const uint8_t[]){ __VA_ARGS__ }, sizeof((const uint8_t[]){ __VA_ARGS__ }), NULL, 0)

/* Send @opcode and read one byte. */
uint8_t sim_register(struct sim *sim, uint8_t opcode);

/* @words, unless NULL, must be part of the message. */
void expect_result(struct norkit_context *context, int got, int wanted, const char *words, const char *file, int line);
#define assert_ok(context, call) expect_result(context, call, NORKIT_OK, NULL, __FILE__, __LINE__)
#define assert_fails(context, call, error, words) expect_result(context, call, error, words, __FILE__, __LINE__)

/* A repeatable sequence; @seed is its state. */
uint64_t random_next(uint64_t *seed);
uint64_t random_below(uint64_t *seed, uint64_t limit);
void random_fill(uint64_t *seed, uint8_t *data, size_t length);

/* A new, empty folder, and its removal with all that is in it. */
#define SCRATCH_PATH_MAX 256
void scratch_create(char path[SCRATCH_PATH_MAX]);
void scratch_remove(const char *path);

#endif
