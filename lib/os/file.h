/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading whole files, and replacing them so that a crash leaves either the old or the new one. */
#ifndef NK_LIB_OS_FILE_H
#define NK_LIB_OS_FILE_H

#include <string.h>
#include <sys/types.h>

#include <norkit/context.h>

#define NK_SIZE_UNKNOWN UINT64_MAX

/* Release @data with free(). It has a NUL after its @size bytes. */
struct nk_file {
	uint8_t *data;
	size_t size;
	uint64_t whole_size; /* Above @size if the file was cut off; NK_SIZE_UNKNOWN if that was a pipe. */
};

struct nk_piece {
	const void *data;
	size_t size;
};

static inline bool nk_piece_holds(struct nk_piece piece, const void *data, size_t size)
{
	return piece.size == size && (!size || memcmp(piece.data, data, size) == 0);
}

/* The folder that @path is in, or NULL without memory. Release it with free(). */
char *nk_file_folder(const char *path);

/* Whether the file at @path still has the bytes that were read into @file. */
bool nk_file_holds(struct norkit_context *context, const char *path, const struct nk_file *file);

/* What messages call @path. */
const char *nk_file_label(const char *path);

/* Read a file, or standard input for "-". More than @limit bytes are NORKIT_ERR_FORMAT. */
int nk_file_read(struct norkit_context *context, const char *path, size_t limit, struct nk_file *file);

/* The same, but cut a longer file off at @limit. */
int nk_file_read_start(struct norkit_context *context, const char *path, size_t limit, struct nk_file *file);

/*
 * Make the file at @path hold these pieces, durably and in one step. A new file gets @mode less the
 * umask, an existing one keeps its mode. Links are followed; pipes and devices are written to.
 */
int nk_file_replace(struct norkit_context *context, const char *path, mode_t mode, const void *data, size_t size);
int nk_file_replace_pieces(struct norkit_context *context, const char *path, mode_t mode, const struct nk_piece *pieces,
			   size_t count);

/* For a name that came from outside: whatever has it, even a link, gives way to a regular file. */
int nk_file_replace_entry(struct norkit_context *context, const char *path, mode_t mode, const void *data, size_t size);

#endif
