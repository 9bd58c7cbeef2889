/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/host/spool.h"

#include <stdlib.h>
#include <string.h>

#include "lib/core/util.h"
#include "lib/os/file.h"

/* A chip of this size is not worth a file. */
#define IN_MEMORY_MAX (256 * NK_KIB)

static int check(const struct nk_file_spool *spool, int cause)
{
	if (!cause)
		return NORKIT_OK;
	return nk_fail(spool->context, NORKIT_ERR_FILE, "cannot use the temporary file for the chip's contents: %s",
		       strerror(cause));
}

static int read_spool(struct nk_spool *base, uint64_t address, uint8_t *data, size_t length)
{
	struct nk_file_spool *spool = (struct nk_file_spool *)base;
	if (spool->file != NK_NO_HANDLE)
		return check(spool, nk_os_read_at(spool->file, address, data, length));
	if (spool->memory)
		memcpy(data, spool->memory + address, length);
	else
		memset(data, 0, length);
	return NORKIT_OK;
}

static bool make_room(struct nk_file_spool *spool)
{
	if (spool->size > IN_MEMORY_MAX && nk_os_open_scratch(spool->size, &spool->file) == 0)
		return true;
	spool->memory = calloc(spool->size, 1);
	return spool->memory;
}

static int write_spool(struct nk_spool *base, uint64_t address, const uint8_t *data, size_t length)
{
	struct nk_file_spool *spool = (struct nk_file_spool *)base;
	if (!base->is_used && !make_room(spool))
		return nk_out_of_memory(spool->context);
	base->is_used = true;
	if (!spool->memory)
		return check(spool, nk_os_write_at(spool->file, address, data, length));
	memcpy(spool->memory + address, data, length);
	return NORKIT_OK;
}

void nk_file_spool_open(struct nk_file_spool *spool, struct norkit_context *context, uint64_t size)
{
	*spool = (struct nk_file_spool){
		.spool = { .read = read_spool, .write = write_spool },
		.context = context,
		.size = size,
		.file = NK_NO_HANDLE,
	};
}

void nk_file_spool_close(struct nk_file_spool *spool)
{
	nk_os_close(spool->file);
	free(spool->memory);
}
