/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/host/recovery/skim.h"

#include <stdlib.h>

#include "lib/core/util.h"
#include "lib/engine/sha256.h"
#include "lib/host/recovery/names.h"
#include "lib/os/file.h"

/* Twice what the header needs for erasing each 4 KiB block of a 32 MiB chip. */
#define HEADER_MAX ((size_t)256 * NK_KIB)
#define PIECE_SIZE (16 * NK_KIB)

/* A file of @size bytes ends in the SHA-256 of the rest. Its start has been read into @file already. */
static bool is_intact(nk_handle handle, uint64_t size, const struct norkit_recovery *file)
{
	struct nk_sha256 hash;
	nk_sha256_start(&hash);
	nk_sha256_add(&hash, file->data, file->size);
	uint64_t end = size - NORKIT_SHA256_SIZE;
	for (uint64_t at = file->size; at < end; at += PIECE_SIZE) {
		uint8_t piece[PIECE_SIZE];
		size_t length = nk_min(PIECE_SIZE, end - at);
		if (nk_os_read_at(handle, at, piece, length))
			return false;
		nk_sha256_add(&hash, piece, length);
	}
	uint8_t actual[NORKIT_SHA256_SIZE], stated[NORKIT_SHA256_SIZE];
	nk_sha256_finish(&hash, actual);
	return !nk_os_read_at(handle, end, stated, sizeof(stated)) && memcmp(actual, stated, sizeof(stated)) == 0;
}

static bool skim(nk_handle handle, const uint8_t *job, struct norkit_recovery *file)
{
	struct nk_os_status status;
	if (nk_os_file_status(handle, &status) || status.size < HEADER_MAX + NORKIT_SHA256_SIZE)
		return false;
	file->size = HEADER_MAX;
	file->data = malloc(file->size);
	return file->data && !nk_os_read_at(handle, 0, file->data, file->size) &&
	       nk_recovery_parse_header(file, status.size) && file->job.size &&
	       !nk_piece_holds(file->job, job, NORKIT_SHA256_SIZE) && is_intact(handle, status.size, file);
}

struct norkit_recovery *nk_recovery_skim(struct norkit_context *context, const char *path, const uint8_t *job)
{
	struct nk_os_status status;
	nk_handle handle;
	if (nk_os_path_status(path, &status) || !status.is_regular || nk_os_open(path, &handle))
		return NULL;
	struct norkit_recovery *file = malloc(sizeof(*file));
	if (file)
		*file = (struct norkit_recovery){ .context = context,
						  .path = strdup(path),
						  .state = nk_recovery_state(path) };
	if (file && (!file->path || !skim(handle, job, file))) {
		norkit_recovery_free(file);
		file = NULL;
	}
	nk_os_close(handle);
	return file;
}
