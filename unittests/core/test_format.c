/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The firmware's formatter gives what the C library's does. */
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "lib/core/format.h"
#include "unittests/support/sim.h"

#define TEXT_MAX 96

/* In every size of buffer, so that each place where the text can be cut is tried. */
NORKIT_PRINTF(1, 2)
static void compare(const char *format, ...)
{
	for (size_t size = 0; size < TEXT_MAX; size++) {
		char ours[TEXT_MAX], theirs[TEXT_MAX];
		memset(ours, '#', sizeof(ours));
		memset(theirs, '#', sizeof(theirs));
		va_list args;
		va_start(args, format);
		int our_length = nk_vformat(ours, size, format, args);
		va_end(args);
		va_start(args, format);
		int their_length = vsnprintf(theirs, size, format, args);
		va_end(args);
		if (our_length != their_length || memcmp(ours, theirs, sizeof(ours)) != 0)
			fail_msg("\"%s\" in %zu bytes: \"%.96s\", not \"%.96s\"", format, size, ours, theirs);
	}
}

static void text_and_extremes_match(void **state)
{
	(void)state;
	compare("plain, 100%% so");
	compare("%s|%8s|%2s|%s|%c|%3c", "chip", "chip", "chip", "", 'a', 'b');
	compare("%d %d %d %5d %05d %01d", 0, INT_MIN, INT_MAX, -42, -42, -42);
	compare("%lld %lld %ld %zd", LLONG_MIN, LLONG_MAX, LONG_MIN, (ssize_t)-1);
	compare("%u %lu %llu %zu", UINT_MAX, ULONG_MAX, ULLONG_MAX, SIZE_MAX);
	compare("%x %02X %06llx %llX", 0U, 0xaU, 0xbeefULL, ULLONG_MAX);
}

static void random_numbers_match(void **state)
{
	(void)state;
	uint64_t seed = 1;
	for (unsigned i = 0; i < 640; i++) {
		uint64_t value = random_next(&seed) >> i % 64;
		compare("0x%06" PRIx64 " %" PRIu64 " %12" PRId64 " %02Xh %011d %zu", value, value,
			-(int64_t)(value / 2), (unsigned)value, (int)value, (size_t)value);
	}
}

static void an_unknown_conversion_takes_no_argument(void **state)
{
	(void)state;
	char text[TEXT_MAX];
	assert_int_equal(nk_format(text, sizeof(text), "%u V, not %g V: %s", 3U, 1.8, "stop"), 17);
	assert_string_equal(text, "3 V, not %g V: %s");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(text_and_extremes_match),
		cmocka_unit_test(random_numbers_match),
		cmocka_unit_test(an_unknown_conversion_takes_no_argument),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
