/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "unittests/support/sim.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void expect_result(struct norkit_context *context, int got, int wanted, const char *words, const char *file, int line)
{
	const char *message = got ? norkit_error_message(context) : "";
	if (got == wanted && (!words || strstr(message, words)))
		return;
	print_error("got %s \"%s\", wanted %s \"%s\"\n", norkit_error_name(got), message, norkit_error_name(wanted),
		    words ? words : "");
	_fail(file, line);
}

__attribute__((format(printf, 2, 0))) static void connect_va(struct rig *rig, const char *format, va_list args)
{
	char spec[1024] = "dummy:";
	vsnprintf(spec + strlen(spec), sizeof(spec) - strlen(spec), format, args);
	*rig = (struct rig){ 0 };
	assert_int_equal(norkit_context_new(&rig->context), NORKIT_OK);
	assert_ok(rig->context, norkit_programmer_open(rig->context, spec, &rig->programmer));
	assert_ok(rig->context, norkit_simulator_get(rig->programmer, &rig->simulator));
	rig->memory = norkit_simulator_memory(rig->simulator, &rig->size);
}

void rig_connect(struct rig *rig, const char *format, ...)
{
	va_list args;
	va_start(args, format);
	connect_va(rig, format, args);
	va_end(args);
}

void rig_open(struct rig *rig, const char *format, ...)
{
	va_list args;
	va_start(args, format);
	connect_va(rig, format, args);
	va_end(args);
	rig_probe(rig, NULL);
}

void rig_probe(struct rig *rig, const char *name)
{
	norkit_flash_free(rig->flash);
	rig->flash = NULL;
	assert_ok(rig->context, norkit_flash_probe(rig->programmer, name, 0, &rig->flash));
	rig->memory = norkit_simulator_memory(rig->simulator, &rig->size);
}

void rig_close(struct rig *rig)
{
	const char *violation = norkit_simulator_violation(rig->simulator, 0);
	if (violation)
		fail_msg("the datasheet was breached: %s", violation);
	rig_close_unchecked(rig);
}

void rig_close_unchecked(struct rig *rig)
{
	norkit_flash_free(rig->flash);
	assert_ok(rig->context, norkit_programmer_close(rig->programmer));
	norkit_context_free(rig->context);
	*rig = (struct rig){ 0 };
}

void rig_transfer(struct rig *rig, const uint8_t *out, size_t out_length, uint8_t *in, size_t in_length)
{
	assert_ok(rig->context, norkit_programmer_transfer(rig->programmer, out, out_length, in, in_length));
}

uint8_t rig_register(struct rig *rig, uint8_t opcode)
{
	uint8_t value = 0;
	rig_transfer(rig, &opcode, 1, &value, 1);
	return value;
}

/* SplitMix64. */
uint64_t random_next(uint64_t *seed)
{
	uint64_t value = *seed += 0x9e3779b97f4a7c15U;
	value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9U;
	value = (value ^ value >> 27) * 0x94d049bb133111ebU;
	return value ^ value >> 31;
}

uint64_t random_below(uint64_t *seed, uint64_t limit)
{
	return random_next(seed) % limit;
}

void random_fill(uint64_t *seed, uint8_t *data, size_t length)
{
	for (size_t i = 0; i < length; i += 8)
		nk_put_le(data + i, nk_min(8, length - i), random_next(seed));
}

void scratch_create(char path[SCRATCH_PATH_MAX])
{
	const char *base = getenv("TMPDIR");
	snprintf(path, SCRATCH_PATH_MAX, "%s/norkit-test-XXXXXX", base ? base : "/tmp");
	assert_non_null(mkdtemp(path));
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	(void)status;
	(void)type;
	(void)walk;
	return remove(path);
}

void scratch_remove(const char *path)
{
	assert_int_equal(nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
}
