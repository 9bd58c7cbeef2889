/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Raw commands as hex text, so that a test reads like the datasheet. */
#ifndef NK_UNITTESTS_PROGRAMMERS_DUMMY_SCRIPT_H
#define NK_UNITTESTS_PROGRAMMERS_DUMMY_SCRIPT_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/core/bus.h"
#include "unittests/support/sim.h"

#define SCRIPT_BYTES_MAX 1024
#define US UINT64_C(1000)
#define MS (1000 * US)

/* Pairs of hex digits; `ff*3` repeats a byte. Stops at anything else. */
static inline size_t script_bytes(const char **text, uint8_t bytes[SCRIPT_BYTES_MAX])
{
	size_t count = 0;
	for (*text += strspn(*text, " "); strspn(*text, "0123456789abcdef") >= 2; *text += strspn(*text, " ")) {
		uint8_t byte = strtoul((const char[]){ (*text)[0], (*text)[1], '\0' }, NULL, 16);
		char *end = (char *)*text + 2;
		size_t times = *end == '*' ? strtoul(end + 1, &end, 10) : 1;
		assert_true(count + times <= SCRIPT_BYTES_MAX);
		memset(bytes + count, byte, times);
		count += times;
		*text = end;
	}
	return count;
}

/* Commands end with `;`. After `>` comes the answer that must be read, and `.` waits out any work. */
static inline void script(struct sim *sim, const char *text)
{
	while (*text) {
		const char *start = text;
		uint8_t out[SCRIPT_BYTES_MAX];
		uint8_t wanted[SCRIPT_BYTES_MAX];
		uint8_t got[SCRIPT_BYTES_MAX];
		size_t out_length = script_bytes(&text, out);
		text += *text == '>';
		size_t in_length = script_bytes(&text, wanted);
		if (out_length)
			sim_transfer(sim, out, out_length, got, in_length);
		for (size_t i = 0; out_length && i < in_length; i++) {
			if (got[i] != wanted[i])
				fail_msg("byte %zu is %02x in \"%s\"", i, got[i], start);
		}
		if (*text == '.')
			norkit_simulator_advance(sim->simulator, 1000000 * MS);
		else if (*text && *text != ';')
			fail_msg("cannot understand \"%s\"", text);
		text += !!*text;
	}
}

/* Run a script that must breach the datasheet once more, in a way that @words describe. */
static inline void script_violates(struct sim *sim, const char *text, const char *words)
{
	size_t count = 0;
	while (norkit_simulator_violation(sim->simulator, count))
		count++;
	script(sim, text);
	const char *violation = norkit_simulator_violation(sim->simulator, count);
	if (!violation || !strstr(violation, words))
		fail_msg("\"%s\" gave \"%s\", not \"%s\"", text, violation ? violation : "no violation", words);
}

static inline uint64_t counted(struct sim *sim, enum norkit_counter counter)
{
	return norkit_simulator_count(sim->simulator, counter);
}

/* How long a script keeps the chip busy. */
static inline uint64_t script_time(struct sim *sim, const char *text)
{
	uint64_t before = counted(sim, NORKIT_COUNT_BUSY_NS);
	script(sim, text);
	return counted(sim, NORKIT_COUNT_BUSY_NS) - before;
}

static inline size_t count_bytes(const uint8_t *bytes, size_t length, uint8_t value)
{
	size_t count = 0;
	for (size_t i = 0; i < length; i++)
		count += bytes[i] == value;
	return count;
}

/* The array was all zeros, and must now be erased in this range alone. */
static inline void assert_only_erased(struct sim *sim, size_t start, size_t length)
{
	assert_int_equal(count_bytes(sim->memory + start, length, 0xff), length);
	assert_int_equal(count_bytes(sim->memory, sim->size, 0xff), length);
}

static inline void assert_refused(const char *parameters, int error, const char *words)
{
	char spec[1024];
	snprintf(spec, sizeof(spec), "dummy:%s", parameters);
	struct norkit_context *context = NULL;
	struct norkit_programmer *programmer = NULL;
	assert_int_equal(norkit_context_new(&context), NORKIT_OK);
	assert_fails(context, norkit_programmer_open(context, spec, &programmer), error, words);
	norkit_context_free(context);
}

#endif
