/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Cutting a write off, and following the advice, for the tests of recovery. */
#ifndef NK_UNITTESTS_ENGINE_INTERRUPTIONS_H
#define NK_UNITTESTS_ENGINE_INTERRUPTIONS_H

#include <string.h>

#include "unittests/support/fixture.h"

#define AT25DF "emulate=AT25DF041A" /* It has no unique ID. */
#define START 0x1f83
#define LENGTH 0x1305

/* Volatile protection that ends with the power is not the write's to put back. */
static inline void power_cycle(struct fixture *fixture)
{
	fixture_set_faults(fixture, "%s", "");
	norkit_simulator_power_cycle(fixture->sim.simulator);
	fixture_reprobe(fixture);
	struct norkit_protection *protection = NULL;
	if (norkit_protection_read(fixture->flash, &protection) == NORKIT_OK &&
	    norkit_protection_is_volatile(protection))
		fixture_note_protection(fixture);
	norkit_protection_free(protection);
}

static inline void reconnect(struct fixture *fixture, const char *fault)
{
	if (strcmp(fault, "power_cut") == 0) {
		power_cycle(fixture);
	} else {
		fixture_set_faults(fixture, "%s", "");
		fixture_reprobe(fixture);
	}
}

/* Returns false if the write was through before the fault. */
static inline bool interrupt(struct fixture *fixture, const char *fault, unsigned at, uint64_t start, size_t length)
{
	fixture_set_faults(fixture, "%s=%u,seed=%u,lines=%s", fault, at, at, at % 3 ? "ff" : "00");
	int err = fixture_write(fixture, start, length);
	reconnect(fixture, err ? fault : "");
	return err != NORKIT_OK;
}

static inline void open_interrupted(struct fixture *fixture, const char *parameters, const char *fault, unsigned at)
{
	fixture_open(fixture, at, parameters);
	fixture_keep_recovery(fixture);
	fixture_protect(fixture);
	fixture_change(fixture, START, LENGTH);
	assert_true(interrupt(fixture, fault, at, START, LENGTH));
	assert_int_equal(fixture_count_files(fixture), 1);
}

static inline int apply_file(struct fixture *fixture, const char *path, bool undo, unsigned flags)
{
	struct norkit_recovery *recovery;
	assert_ok(fixture->context, norkit_recovery_open(fixture->context, path, &recovery));
	int err = (undo ? norkit_recovery_undo : norkit_recovery_finish)(recovery, fixture->flash, flags);
	norkit_recovery_free(recovery);
	return err;
}

static inline const char *file_in_question(const struct fixture *fixture)
{
	const char *path = norkit_report_recovery_file(norkit_flash_report(fixture->flash), 0);
	assert_non_null(path);
	return path;
}

/* Repeat the write on the chip that was cut. Returns false if that took the advised force. */
static inline bool repeat(struct fixture *fixture, uint64_t start, size_t length)
{
	int err = fixture_write(fixture, start, length);
	if (!err)
		return true;
	assert_fails(fixture->context, err, NORKIT_ERR_REFUSED, "nothing proves");
	assert_ok(fixture->context, apply_file(fixture, file_in_question(fixture), false, NORKIT_FORCE));
	assert_ok(fixture->context, fixture_write(fixture, start, length));
	return false;
}

#endif
