/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Range sets, held against a plain bit mask. */
#include "lib/core/ranges.h"
#include "unittests/support/sim.h"

#define SPACE 63

static uint64_t mask(uint64_t start, uint64_t length)
{
	return (((uint64_t)1 << length) - 1) << start;
}

static void assert_set_is(const struct nk_ranges *set, uint64_t bits)
{
	uint64_t actual = 0;
	for (size_t i = 0; i < set->count; i++) {
		assert_true(set->items[i].length > 0);
		assert_true(i == 0 || set->items[i].start > nk_end(&set->items[i - 1]));
		actual |= mask(set->items[i].start, set->items[i].length);
	}
	assert_int_equal(actual, bits);
	assert_int_equal(nk_ranges_bytes(set), __builtin_popcountll(bits));
}

static uint64_t random_set(uint64_t *seed, struct nk_ranges *set)
{
	uint64_t bits = 0;
	for (uint64_t edits = random_below(seed, 12); edits > 0; edits--) {
		uint64_t start = random_below(seed, SPACE);
		uint64_t length = random_below(seed, nk_min(SPACE - start, 14));
		assert_int_equal(nk_ranges_overlap(set, start, length), (bits & mask(start, length)) != 0);
		assert_int_equal(nk_ranges_contain(set, start, length), !(~bits & mask(start, length)));
		bool adding = random_below(seed, 3);
		(adding ? nk_ranges_add : nk_ranges_remove)(set, start, length);
		bits = adding ? bits | mask(start, length) : bits & ~mask(start, length);
		assert_set_is(set, bits);
	}
	return bits;
}

static void a_fixed_set_stays_in_its_storage_and_says_when_it_is_full(void **state)
{
	(void)state;
	struct norkit_range room[3] = { [2] = { 77, 77 } };
	struct nk_ranges set = nk_ranges_fixed(room, 2);
	nk_ranges_add(&set, 0, 4);
	nk_ranges_add(&set, 8, 4);
	nk_ranges_add(&set, 12, 4);
	assert_false(set.failed);

	nk_ranges_add(&set, 20, 4);
	assert_true(set.failed);
	set.failed = false;
	nk_ranges_remove(&set, 10, 2);
	assert_true(set.failed);
	assert_set_is(&set, mask(0, 4) | mask(8, 8));
	assert_ptr_equal(set.items, room);
	assert_int_equal(room[2].start, 77);
}

static void sets_behave_like_bit_masks(void **state)
{
	(void)state;
	uint64_t seed = 1;
	for (int round = 0; round < 6000; round++) {
		struct nk_ranges a = { 0 };
		struct nk_ranges b = { 0 };
		uint64_t a_bits = random_set(&seed, &a);
		uint64_t b_bits = random_set(&seed, &b);
		struct norkit_range common;
		assert_int_equal(nk_ranges_equal(&a, &b), a_bits == b_bits);
		assert_int_equal(nk_ranges_first_common(&a, &b, &common), (a_bits & b_bits) != 0);
		if (a_bits & b_bits)
			assert_int_equal(common.start, __builtin_ctzll(a_bits & b_bits));

		(round % 3 == 0 ? nk_ranges_add_all :
		 round % 3 == 1 ? nk_ranges_remove_all :
				  nk_ranges_intersect)(&a, &b);
		assert_set_is(&a, round % 3 == 0 ? a_bits | b_bits :
				  round % 3 == 1 ? a_bits & ~b_bits :
						   a_bits & b_bits);
		nk_ranges_free(&a);
		nk_ranges_free(&b);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sets_behave_like_bit_masks),
		cmocka_unit_test(a_fixed_set_stays_in_its_storage_and_says_when_it_is_full),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
