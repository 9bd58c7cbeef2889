/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The contents of a file, or of a buffer that stands for one. */
#ifndef NK_LIB_FORMATS_CONTENTS_H
#define NK_LIB_FORMATS_CONTENTS_H

#include "lib/core/context.h"

#define NK_SIZE_UNKNOWN UINT64_MAX

/* Release @data with free(). It has a NUL after its @size bytes. */
struct nk_file {
	uint8_t *data;
	size_t size;
	uint64_t whole_size; /* Above @size if the file was cut off; NK_SIZE_UNKNOWN if that was a pipe. */
};

/* Copy @size bytes at @data, cut off at @limit. */
int nk_file_from_bytes(struct norkit_context *context, const void *data, size_t size, size_t limit,
		       struct nk_file *file);

#endif
