/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The planner: from what a chip holds and should hold to the quickest steps. It does no I/O. */
#ifndef NK_LIB_ENGINE_WRITE_PLAN_H
#define NK_LIB_ENGINE_WRITE_PLAN_H

#include <norkit/report.h>

#include "lib/core/chip.h"
#include "lib/engine/bytes.h"

struct nk_step {
	uint8_t kind;	/* enum norkit_step_kind */
	uint8_t eraser; /* An index into the chip's erasers. */
	struct norkit_range range;
};

/* Steps in order of address; an erase is followed by the programs that refill its block. */
struct nk_plan {
	struct nk_step *steps;
	size_t count;
	size_t capacity;
	uint64_t cost_us;
	uint64_t pages;
};

struct nk_costs {
	uint64_t erase_us[NK_ERASERS_MAX];
	uint32_t program_us[NK_PAGE_MAX + 1]; /* By the bytes from a page's first to its last programmed one. */
	uint32_t overwrite_us;		      /* 0 if the chip cannot replace a page in one command. */
};

struct nk_plan_request {
	const struct norkit_chip *chip;
	const struct nk_costs *costs;
	const struct nk_bytes *before; /* Both hold all of @reach. */
	const struct nk_bytes *after;
	const struct nk_ranges *reach;	/* What steps may touch. Only its whole pages count. */
	const struct nk_ranges *forced; /* Smallest blocks within @reach to erase whatever they hold, or NULL. */
	unsigned sacrifice_percent;
};

/*
 * Gives NORKIT_ERR_MEMORY, or NORKIT_ERR_RANGE with the address in @stuck if a change there needs an
 * erase that would leave the reach. Neither comes with a message.
 */
int nk_plan_make(const struct nk_plan_request *request, struct nk_plan *plan, uint64_t *stuck);

void nk_plan_free(struct nk_plan *plan);

/* Fill in an empty @copy. False if memory ran out. */
bool nk_plan_copy(struct nk_plan *copy, const struct nk_plan *plan);

/* Add what the plan erases, by a command of its own or while it overwrites a page. */
void nk_plan_erases(const struct nk_plan *plan, struct nk_ranges *erased);

/* Add the whole pages that the plan erases or programs. */
void nk_plan_touches(const struct nk_plan *plan, const struct norkit_chip *chip, struct nk_ranges *touched);

/* Add the least that any plan must touch: each changing page, or its smallest block if it needs erasing. */
void nk_plan_minimum(const struct nk_plan_request *request, struct nk_ranges *minimum);

/* The smallest erase block around @address, or its page on a chip without erasers. */
struct norkit_range nk_smallest_block(const struct norkit_chip *chip, uint64_t address);

/* Add those around @ranges. */
void nk_add_smallest_blocks(const struct norkit_chip *chip, const struct nk_ranges *ranges, struct nk_ranges *blocks);

bool nk_is_erased(const struct norkit_chip *chip, const uint8_t *data, size_t length);

#endif
