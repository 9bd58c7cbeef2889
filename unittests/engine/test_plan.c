/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The planner alone, against trying every set of erases on small made-up chips. */
#include <string.h>

#include "lib/engine/write/plan.h"
#include "unittests/support/sim.h"

#define PAGE 4
#define PAGES 8
#define SIZE ((size_t)PAGE * PAGES)
#define NO_PLAN UINT64_MAX

struct puzzle {
	struct norkit_chip chip;
	struct nk_costs costs;
	uint8_t before[SIZE];
	uint8_t after[SIZE];
	struct nk_ranges reach;
	struct nk_step blocks[16];
	size_t block_count;
};

static const struct nk_blocks layouts[][3] = {
	{ { { { 2 * PAGE, 4 } }, 1 }, { { { 4 * PAGE, 2 } }, 1 }, { { { SIZE, 1 } }, 1 } },
	{ { { { PAGE, 8 } }, 1 }, { { { 4 * PAGE, 2 } }, 1 }, { { { SIZE, 1 } }, 1 } },
	{ { { { PAGE, 2 }, { 2 * PAGE, 1 }, { 4 * PAGE, 1 } }, 3 },
	  { { { 4 * PAGE, 2 } }, 1 },
	  { { { SIZE, 1 } }, 1 } },
};

static void fill_page(uint64_t *seed, uint8_t *page)
{
	bool blank = random_below(seed, 3) == 0;
	for (size_t i = 0; i < PAGE; i++)
		page[i] = blank || random_below(seed, 3) == 0 ? 0xff : (uint8_t)random_below(seed, 3);
}

static void make_puzzle(uint64_t *seed, struct puzzle *puzzle)
{
	*puzzle = (struct puzzle){ .chip = { .size = SIZE,
					     .page_size = PAGE,
					     .erased_value = 0xff,
					     .eraser_count = 3,
					     .write_unit = 1U << random_below(seed, 3),
					     .write_method = NK_WRITE_PAGE } };
	size_t layout = random_below(seed, NK_COUNT(layouts));
	for (uint8_t i = 0; i < 3; i++) {
		const struct nk_blocks *blocks = &layouts[layout][i];
		puzzle->chip.erasers[i].blocks = *blocks;
		puzzle->costs.erase_us[i] = 1 + random_below(seed, 40U << i);
		for (struct norkit_range block = nk_block_at(blocks, 0); block.length;
		     block = nk_block_at(blocks, nk_end(&block)))
			puzzle->blocks[puzzle->block_count++] = (struct nk_step){ NORKIT_STEP_ERASE, i, block };
	}
	for (size_t length = 1; length <= PAGE; length++)
		puzzle->costs.program_us[length] = puzzle->costs.program_us[length - 1] + 1 + random_below(seed, 6);
	/* As on real chips, replacing a page takes longer than programming a blank one. */
	if (random_below(seed, 3) == 0)
		puzzle->costs.overwrite_us = puzzle->costs.program_us[PAGE] + random_below(seed, 30);

	for (size_t address = 0; address < SIZE; address += PAGE) {
		bool reachable = random_below(seed, 12);
		fill_page(seed, puzzle->before + address);
		memcpy(puzzle->after + address, puzzle->before + address, PAGE);
		if (reachable && random_below(seed, 2))
			fill_page(seed, puzzle->after + address);
		nk_ranges_add(&puzzle->reach, address, reachable ? PAGE : 0);
	}
}

static uint64_t page_cost(const struct puzzle *puzzle, const uint8_t *held, const uint8_t *wanted)
{
	size_t unit = puzzle->chip.write_unit;
	size_t start = PAGE;
	size_t end = 0;
	bool programmable = true;
	for (size_t i = 0; i < PAGE; i += unit) {
		if (memcmp(held + i, wanted + i, unit) == 0)
			continue;
		start = nk_min(start, i);
		end = i + unit;
		programmable &= memcmp(held + i, "\xff\xff\xff\xff", unit) == 0;
	}
	if (programmable)
		return end ? puzzle->costs.program_us[end - start] : 0;
	return puzzle->costs.overwrite_us ? puzzle->costs.overwrite_us : NO_PLAN;
}

static uint64_t cost_with_erases(const struct puzzle *puzzle, unsigned chosen)
{
	uint8_t held[SIZE];
	memcpy(held, puzzle->before, SIZE);
	uint64_t cost = 0;
	for (size_t i = 0; i < puzzle->block_count; i++) {
		struct norkit_range block = puzzle->blocks[i].range;
		if (!(chosen >> i & 1))
			continue;
		if (!nk_ranges_contain(&puzzle->reach, block.start, block.length))
			return NO_PLAN;
		memset(held + block.start, 0xff, block.length);
		cost += puzzle->costs.erase_us[puzzle->blocks[i].eraser];
	}
	for (size_t address = 0; address < SIZE; address += PAGE) {
		uint64_t more = page_cost(puzzle, held + address, puzzle->after + address);
		if (more == NO_PLAN)
			return NO_PLAN;
		cost += more;
	}
	return cost;
}

static void assert_plan_works(const struct puzzle *puzzle, const struct nk_plan *plan)
{
	uint8_t held[SIZE];
	memcpy(held, puzzle->before, SIZE);
	for (size_t i = 0; i < plan->count; i++) {
		const struct nk_step *step = &plan->steps[i];
		assert_true(nk_ranges_contain(&puzzle->reach, step->range.start, step->range.length));
		assert_int_equal((step->range.start | step->range.length) % puzzle->chip.write_unit, 0);
		for (uint64_t at = step->range.start; at < nk_end(&step->range); at++) {
			if (step->kind == NORKIT_STEP_PROGRAM)
				assert_true(held[at] == 0xff || held[at] == puzzle->after[at]);
			held[at] = step->kind == NORKIT_STEP_ERASE ? 0xff : puzzle->after[at];
		}
	}
	assert_memory_equal(held, puzzle->after, SIZE);
}

static int plan_puzzle(const struct puzzle *puzzle, unsigned sacrifice_percent, struct nk_plan *plan)
{
	struct nk_bytes before = nk_bytes_view(puzzle->before, 0), after = nk_bytes_view(puzzle->after, 0);
	struct nk_plan_request request = { &puzzle->chip,  &puzzle->costs, &before,	     &after,
					   &puzzle->reach, NULL,	   sacrifice_percent };
	uint64_t stuck = SIZE;
	*plan = (struct nk_plan){ 0 };
	int err = nk_plan_make(&request, plan, &stuck);
	if (err)
		assert_true(stuck < SIZE &&
			    memcmp(puzzle->before + stuck, puzzle->after + stuck, puzzle->chip.write_unit) != 0);
	return err;
}

static void plans_match_the_brute_force_optimum(void **state)
{
	(void)state;
	uint64_t seed = 2;
	unsigned impossible = 0;
	for (int round = 0; round < 1500; round++) {
		struct puzzle puzzle;
		make_puzzle(&seed, &puzzle);
		uint64_t best = NO_PLAN;
		for (unsigned chosen = 0; chosen < 1U << puzzle.block_count; chosen++)
			best = nk_min(best, cost_with_erases(&puzzle, chosen));

		struct nk_plan plan;
		assert_int_equal(plan_puzzle(&puzzle, 100, &plan), best == NO_PLAN ? NORKIT_ERR_RANGE : NORKIT_OK);
		impossible += best == NO_PLAN;
		if (best != NO_PLAN) {
			assert_int_equal(plan.cost_us, best);
			assert_plan_works(&puzzle, &plan);
			nk_plan_free(&plan);
			/* No cap on the sacrifice may make a possible write impossible. */
			assert_int_equal(plan_puzzle(&puzzle, 0, &plan), NORKIT_OK);
			assert_plan_works(&puzzle, &plan);
		}
		nk_plan_free(&plan);
		nk_ranges_free(&puzzle.reach);
	}
	assert_in_range(impossible, 20, 500);
}

static void the_sacrifice_ratio_caps_larger_erases(void **state)
{
	(void)state;
	struct puzzle puzzle = { .chip = { .size = SIZE,
					   .page_size = PAGE,
					   .erased_value = 0xff,
					   .write_unit = 1,
					   .eraser_count = 2,
					   .write_method = NK_WRITE_PAGE },
				 .costs = { .erase_us = { 100, 101 }, .program_us = { 0, 1, 1, 1, 1 } } };
	puzzle.chip.erasers[0].blocks = layouts[0][0];
	puzzle.chip.erasers[1].blocks = layouts[0][2];
	nk_ranges_add(&puzzle.reach, 0, SIZE);
	memset(puzzle.after, 1, SIZE * 3 / 4);

	struct nk_plan plan;
	assert_int_equal(plan_puzzle(&puzzle, 25, &plan), NORKIT_OK);
	assert_int_equal(plan.steps[0].range.length, SIZE);
	nk_plan_free(&plan);
	assert_int_equal(plan_puzzle(&puzzle, 24, &plan), NORKIT_OK);
	assert_int_equal(plan.steps[0].range.length, 2 * PAGE);
	nk_plan_free(&plan);
	nk_ranges_free(&puzzle.reach);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(plans_match_the_brute_force_optimum),
		cmocka_unit_test(the_sacrifice_ratio_caps_larger_erases),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
