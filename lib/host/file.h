/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading whole files, and replacing them so that a crash leaves either the old or the new one. */
#ifndef NK_LIB_HOST_FILE_H
#define NK_LIB_HOST_FILE_H

#include "lib/engine/piece.h"
#include "lib/formats/text.h"

/* What messages call @path. */
const char *nk_file_label(const char *path);

/* Read a file, or standard input for "-". More than @limit bytes are NORKIT_ERR_FORMAT. */
int nk_file_read(struct norkit_context *context, const char *path, size_t limit, struct nk_file *file);

/* The same, but cut a longer file off at @limit. */
int nk_file_read_start(struct norkit_context *context, const char *path, size_t limit, struct nk_file *file);

/* Read and decode a text file. Binary data, or a file or a line past its limit, is NORKIT_ERR_FORMAT. */
int nk_text_open(struct nk_text *text, struct norkit_context *context, const char *path, size_t size_limit,
		 size_t line_limit);

/* Whether the file at @path has just these @contents. */
bool nk_file_holds(struct norkit_context *context, const char *path, struct nk_piece contents);

/*
 * Make the file at @path hold these pieces, durably and in one step. A new file gets @mode less the
 * umask, an existing one keeps its mode. Links are followed; pipes and devices are written to.
 */
int nk_file_replace(struct norkit_context *context, const char *path, unsigned mode, const void *data, size_t size);
int nk_file_replace_pieces(struct norkit_context *context, const char *path, unsigned mode,
			   const struct nk_piece *pieces, size_t count);

/* For a name that came from outside: whatever has it, even a link, gives way to a regular file. */
int nk_file_replace_entry(struct norkit_context *context, const char *path, unsigned mode, const void *data,
			  size_t size);

#endif
