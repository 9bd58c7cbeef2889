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
static inline void power_cycle(struct scene *scene)
{
	scene_set_faults(scene, "%s", "");
	norkit_simulator_power_cycle(scene->rig.simulator);
	scene_reprobe(scene);
	struct norkit_protection *protection = NULL;
	if (norkit_protection_read(scene->flash, &protection) == NORKIT_OK && norkit_protection_is_volatile(protection))
		scene_note_protection(scene);
	norkit_protection_free(protection);
}

static inline void reconnect(struct scene *scene, const char *fault)
{
	if (strcmp(fault, "power_cut") == 0) {
		power_cycle(scene);
	} else {
		scene_set_faults(scene, "%s", "");
		scene_reprobe(scene);
	}
}

/* Returns false if the write was through before the fault. */
static inline bool interrupt(struct scene *scene, const char *fault, unsigned at, uint64_t start, size_t length)
{
	scene_set_faults(scene, "%s=%u,seed=%u,lines=%s", fault, at, at, at % 3 ? "ff" : "00");
	int err = scene_write(scene, start, length);
	reconnect(scene, err ? fault : "");
	return err != NORKIT_OK;
}

static inline void open_interrupted(struct scene *scene, const char *parameters, const char *fault, unsigned at)
{
	scene_open(scene, at, parameters);
	scene_keep_recovery(scene);
	scene_protect(scene);
	scene_change(scene, START, LENGTH);
	assert_true(interrupt(scene, fault, at, START, LENGTH));
	assert_int_equal(scene_count_files(scene), 1);
}

static inline int apply_file(struct scene *scene, const char *path, bool undo, unsigned flags)
{
	struct norkit_recovery *recovery;
	assert_ok(scene->context, norkit_recovery_open(scene->context, path, &recovery));
	int err = (undo ? norkit_recovery_undo : norkit_recovery_finish)(recovery, scene->flash, flags);
	norkit_recovery_free(recovery);
	return err;
}

static inline const char *file_in_question(const struct scene *scene)
{
	const char *path = norkit_report_recovery_file(norkit_flash_report(scene->flash), 0);
	assert_non_null(path);
	return path;
}

/* Repeat the write on the chip that was cut. Returns false if that took the advised force. */
static inline bool repeat(struct scene *scene, uint64_t start, size_t length)
{
	int err = scene_write(scene, start, length);
	if (!err)
		return true;
	assert_fails(scene->context, err, NORKIT_ERR_REFUSED, "nothing proves");
	assert_ok(scene->context, apply_file(scene, file_in_question(scene), false, NORKIT_FORCE));
	assert_ok(scene->context, scene_write(scene, start, length));
	return false;
}

#endif
