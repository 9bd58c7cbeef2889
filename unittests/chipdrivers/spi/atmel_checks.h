/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the tests of the Atmel chips share. */
#ifndef NK_UNITTESTS_CHIPDRIVERS_SPI_ATMEL_CHECKS_H
#define NK_UNITTESTS_CHIPDRIVERS_SPI_ATMEL_CHECKS_H

#include <stdlib.h>
#include <string.h>

#include "unittests/support/sim.h"

#define OK(call) assert_ok(sim.context, call)
#define FAILS(call, error, words) assert_fails(sim.context, call, error, words)

static inline uint64_t sent(const struct sim *sim, uint8_t opcode)
{
	return norkit_simulator_opcode_count(sim->simulator, opcode);
}

static inline uint64_t counted(const struct sim *sim, enum norkit_counter counter)
{
	return norkit_simulator_count(sim->simulator, counter);
}

static inline uint64_t changes(const struct sim *sim)
{
	return counted(sim, NORKIT_COUNT_ERASES) + counted(sim, NORKIT_COUNT_PROGRAMS);
}

static inline uint32_t page_size(const struct sim *sim)
{
	return norkit_chip_page_size(norkit_flash_chip(sim->flash));
}

static inline uint8_t *page_memory(const struct sim *sim, uint32_t page)
{
	return sim->memory + (size_t)page * page_size(sim);
}

static inline uint32_t field(struct sim *sim, const char *name)
{
	uint32_t value = 0;
	assert_ok(sim->context, norkit_field_get(sim->flash, name, &value));
	return value;
}

static inline void fill_chip(struct sim *sim, uint64_t seed)
{
	random_fill(&seed, sim->memory, sim->size);
}

static inline uint8_t *copy_chip(const struct sim *sim)
{
	uint8_t *copy = malloc(sim->size);
	assert_non_null(copy);
	return memcpy(copy, sim->memory, sim->size);
}

/* Frees @wanted. */
static inline void expect_chip(const struct sim *sim, uint8_t *wanted)
{
	assert_int_equal(memcmp(sim->memory, wanted, sim->size), 0);
	free(wanted);
}

/* Write random bytes; on failure the chip must be as it was. */
static inline int write_random(struct sim *sim, size_t start, size_t length, uint64_t seed)
{
	uint8_t *wanted = copy_chip(sim);
	uint8_t *before = copy_chip(sim);
	random_fill(&seed, wanted + start, length);
	int err = norkit_flash_write(sim->flash, start, wanted + start, length, NULL);
	expect_chip(sim, err ? before : wanted);
	free(err ? wanted : before);
	return err;
}

static inline void expect_error_address(const struct sim *sim, uint64_t wanted)
{
	uint64_t address = 0;
	assert_true(norkit_error_address(sim->context, &address));
	assert_int_equal(address, wanted);
}

struct run {
	uint64_t start, length;
	enum norkit_holder holder;
};

/* @runs ends with an empty one. */
static inline void expect_protection(struct sim *sim, enum norkit_wp_mode mode, const struct run *runs)
{
	struct norkit_protection *protection;
	assert_ok(sim->context, norkit_protection_read(sim->flash, &protection));
	assert_int_equal(norkit_protection_mode(protection), mode);
	struct norkit_range range;
	enum norkit_holder holder;
	const char *reason;
	size_t i = 0;
	for (; runs[i].length; i++) {
		assert_true(norkit_protection_range(protection, i, &range, &holder, &reason));
		assert_int_equal(range.length, runs[i].length);
		assert_int_equal(range.start, runs[i].start);
		assert_int_equal(holder, runs[i].holder);
	}
	assert_false(norkit_protection_range(protection, i, &range, &holder, &reason));
	norkit_protection_free(protection);
}
#define EXPECT_PROTECTION(mode, ...) expect_protection(&sim, mode, (const struct run[]){ __VA_ARGS__, { 0 } })
#define NO_RUNS   \
	{         \
		0 \
	}

#endif
