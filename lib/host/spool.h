/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A write's spool, as a temporary file without a name. Where there is no room for one, it takes memory. */
#ifndef NK_LIB_HOST_SPOOL_H
#define NK_LIB_HOST_SPOOL_H

#include "lib/engine/bytes.h"
#include "lib/os/os.h"

struct nk_file_spool {
	struct nk_spool spool;
	struct norkit_context *context;
	uint64_t size;
	nk_handle file; /* Once it is used, either this or @memory holds the bytes. */
	uint8_t *memory;
};

/* It takes nothing until it is first written. */
void nk_file_spool_open(struct nk_file_spool *spool, struct norkit_context *context, uint64_t size);
void nk_file_spool_close(struct nk_file_spool *spool);

#endif
