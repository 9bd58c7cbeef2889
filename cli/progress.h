/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The lines and the bar that follow a read, a write or a verification. */
#ifndef NORKIT_CLI_PROGRESS_H
#define NORKIT_CLI_PROGRESS_H

#include <norkit/context.h>

struct job;

enum operation {
	READING,
	WRITING,
	VERIFYING,
};

struct step;

struct progress {
	enum operation operation;
	const struct step *step; /* The one under way, or NULL. */
	bool is_complete;
	bool has_written;
	size_t blocks_shown;
	uint64_t began_us;
	uint64_t drawn_us;
	unsigned tenths; /* Reported so far, for --progress without a terminal. */
};

/* Bracket a call to the library. progress_end() returns @error. */
void progress_begin(struct job *job, enum operation operation);
int progress_end(struct job *job, int error);

#endif
