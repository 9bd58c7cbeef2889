/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A simulated chip full of random data, what it should hold, and a folder for recovery files. */
#ifndef NK_UNITTESTS_SUPPORT_FIXTURE_H
#define NK_UNITTESTS_SUPPORT_FIXTURE_H

#include "lib/engine/protection.h"
#include "unittests/support/sim.h"

struct scene {
	struct rig rig;
	struct norkit_context *context;
	struct norkit_flash *flash;
	struct norkit_options *options;
	uint64_t seed;
	uint8_t *original; /* What the chip held at first. */
	uint8_t *expected;
	struct nk_settings settings;
	char folder[SCRATCH_PATH_MAX];
	char newest_file[2 * SCRATCH_PATH_MAX]; /* Set by scene_count_files(). */
};

/* @parameters are dummy's. A chip without an ID is probed by the name in them. */
void scene_open(struct scene *scene, uint64_t seed, const char *parameters);
void scene_close(struct scene *scene);

/* Probe again, as the next run of a program would. */
void scene_reprobe(struct scene *scene);

void scene_set(struct scene *scene, enum norkit_option option, uint64_t value);
__attribute__((format(printf, 2, 3))) void scene_set_faults(struct scene *scene, const char *format, ...);
void scene_keep_recovery(struct scene *scene);
size_t scene_count_files(struct scene *scene);

/* Choose new random bytes for a range of @expected, and write that range. */
void scene_change(struct scene *scene, uint64_t start, size_t length);
int scene_write(struct scene *scene, uint64_t start, size_t length);

/* Protect the chip as far as it allows, whatever its family, and note its settings. */
void scene_protect(struct scene *scene);
void scene_note_protection(struct scene *scene);

/* The chip holds @expected, and has the protection that was noted. */
void scene_check(struct scene *scene);

uint64_t scene_figure(const struct scene *scene, enum norkit_figure figure);
uint64_t scene_count(const struct scene *scene, enum norkit_counter counter);

#endif
