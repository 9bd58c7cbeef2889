/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A simulated chip full of random data, what it should hold, and a folder for recovery files. */
#ifndef NK_UNITTESTS_SUPPORT_FIXTURE_H
#define NK_UNITTESTS_SUPPORT_FIXTURE_H

#include "lib/engine/protection.h"
#include "unittests/support/sim.h"

struct fixture {
	struct sim sim;
	struct norkit_context *context;
	struct norkit_flash *flash;
	struct norkit_options *options;
	uint64_t seed;
	uint8_t *original; /* What the chip held at first. */
	uint8_t *expected;
	struct nk_settings settings;
	char folder[SCRATCH_PATH_MAX];
	char newest_file[2 * SCRATCH_PATH_MAX]; /* Set by fixture_count_files(). */
};

/* @parameters are dummy's. A chip without an ID is probed by the name in them. */
void fixture_open(struct fixture *fixture, uint64_t seed, const char *parameters);
void fixture_close(struct fixture *fixture);

/* Probe again, as the next run of a program would. */
void fixture_reprobe(struct fixture *fixture);

void fixture_set(struct fixture *fixture, enum norkit_option option, uint64_t value);
__attribute__((format(printf, 2, 3))) void fixture_set_faults(struct fixture *fixture, const char *format, ...);
void fixture_keep_recovery(struct fixture *fixture);
size_t fixture_count_files(struct fixture *fixture);

/* Choose new random bytes for a range of @expected, and write that range. */
void fixture_change(struct fixture *fixture, uint64_t start, size_t length);
int fixture_write(struct fixture *fixture, uint64_t start, size_t length);

/* Protect the chip as far as it allows, whatever its family, and note its settings. */
void fixture_protect(struct fixture *fixture);
void fixture_note_protection(struct fixture *fixture);

/* The chip holds @expected, and has the protection that was noted. */
void fixture_check(struct fixture *fixture);

uint64_t fixture_figure(const struct fixture *fixture, enum norkit_figure figure);
uint64_t fixture_count(const struct fixture *fixture, enum norkit_counter counter);

#endif
