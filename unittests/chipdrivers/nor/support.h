/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the tests of the NOR driver share. */
#ifndef NK_UNITTESTS_CHIPDRIVERS_NOR_SUPPORT_H
#define NK_UNITTESTS_CHIPDRIVERS_NOR_SUPPORT_H

#include <string.h>

#include "lib/engine/protection.h"
#include "unittests/support/sim.h"

#define BANK (16 * NK_MIB)

/* Emulate @chip with further @parameters, each after a comma, and probe for it by name. */
void open_chip(struct sim *sim, const char *chip, const char *parameters);

/* Send write enable and a raw command, and let it finish. */
#define CHANGE(sim, ...) \
	(SIM_SEND(sim, 0x06), SIM_SEND(sim, __VA_ARGS__), norkit_simulator_advance((sim)->simulator, 2000000000))

uint64_t sent(const struct sim *sim, uint8_t opcode);

/* Write random bytes over random ones, and return the result. */
int try_write(struct sim *sim, uint64_t address, size_t length);

/* The same must succeed, read back, and leave the neighbours alone; then so must erasing half of it. */
void check_write(struct sim *sim, uint64_t address, size_t length);

/* The chip must protect just this range. */
void expect_protected(struct sim *sim, uint64_t start, uint64_t length);

int protect_only(struct sim *sim, uint64_t start, uint64_t length, unsigned flags);

/* Sits between the library and the simulator, for one chip at a time. */
struct tap {
	struct norkit_spi_bus real;
	struct sim *sim;
	size_t commands;
	size_t failing_command; /* Counted from 1. The link fails there, once. */
	/* Sees each command first, and returns false to swallow it. */
	bool (*before)(const struct norkit_spi_op *op);
	void (*after)(const struct norkit_spi_op *op);
};

struct tap *tap_into(struct sim *sim);

/*
 * Repeat a write with the link failing at each command in turn, then with a cancel at each chance.
 * @prepare sets the chip up before each, and @check looks at it afterwards.
 */
void disturb_write(struct sim *sim, uint64_t address, size_t length, void (*prepare)(struct sim *sim),
		   void (*check)(struct sim *sim));

#endif
