/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The recovery file. docs/formats.md gives its format, and lib/engine/write/journal.h the meaning of its parts. */
#ifndef NK_LIB_ENGINE_RECOVERY_FILE_H
#define NK_LIB_ENGINE_RECOVERY_FILE_H

#include <norkit/norkit.h>

#include "lib/engine/write/survey.h"
#include "lib/host/file.h"

#define NK_RECOVERY_TEXT_MAX 256
#define NK_WITNESS_BLOCK 4096
#define NK_WITNESS_DIGEST 8

enum nk_copy {
	NK_ORIGINAL, /* Before the first attempt. */
	NK_WANTED,
	NK_FOUND, /* Before the latest attempt. */
	NK_COPIES,
};

struct norkit_recovery {
	struct norkit_context *context;
	char *path;
	struct nk_file storage; /* The file's bytes, which the pieces below point into. */

	uint64_t time, chip_size, page_size, modes, gang, is_undo, is_in_transit;
	char chip[NK_RECOVERY_TEXT_MAX], programmer[NK_RECOVERY_TEXT_MAX], scheme[NK_RECOVERY_TEXT_MAX];
	struct nk_piece id, unique_id, settings, lifted_settings;
	struct nk_piece job; /* The hash of the target's ranges and data. Empty in version 1. */

	struct nk_ranges ranges;		/* Whole pages at risk. */
	struct nk_ranges target, exposed, weak; /* The first two lie within those. */
	struct nk_ranges erases;		/* The plan's erase blocks, which unlike other ranges may touch. */
	struct norkit_range stopped;
	struct nk_ranges witness; /* The other pages that were read. */
	struct nk_piece digests;  /* One for each block of each witness range. */

	const struct nk_bytes *copies[NK_COPIES]; /* Each holds @ranges. The same bytes are the same pointer. */
	struct nk_bytes stored[NK_COPIES];	  /* Once loaded. They share @offsets, and are not to be freed. */
	size_t *offsets;
};

/* Write @file to @path, with the digests of its witness in the NK_FOUND copy. */
int nk_recovery_store(struct norkit_recovery *file, const char *path);

/* Fill in @file from its storage. */
int nk_recovery_parse(struct norkit_recovery *file);

void nk_recovery_free_ranges(struct norkit_recovery *file);
bool nk_recovery_has_magic(const struct nk_file *file);

#endif
