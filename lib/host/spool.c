/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/host/spool.h"

#include <stdlib.h>
#include <string.h>

#include "lib/core/util.h"
#include "lib/os/file.h"

/* A chip of this size is not worth a file. */
#define IN_MEMORY_MAX (256 * NK_KIB)

struct file_spool {
	struct nk_spool spool;
	struct norkit_context *context;
	uint64_t size;
	nk_handle file; /* Once it is used, either this or @memory holds the bytes. */
	uint8_t *memory;
};

static int check(const struct file_spool *spool, int cause)
{
	if (!cause)
		return NORKIT_OK;
	return nk_fail(spool->context, NORKIT_ERR_FILE, "cannot use the temporary file for the chip's contents: %s",
		       strerror(cause));
}

static int read_spool(struct nk_spool *base, uint64_t address, uint8_t *data, size_t length)
{
	struct file_spool *spool = (struct file_spool *)base;
	if (spool->file != NK_NO_HANDLE)
		return check(spool, nk_os_read_at(spool->file, address, data, length));
	if (spool->memory)
		memcpy(data, spool->memory + address, length);
	else
		memset(data, 0, length);
	return NORKIT_OK;
}

static bool make_room(struct file_spool *spool)
{
	if (spool->size > IN_MEMORY_MAX && nk_os_open_scratch(spool->size, &spool->file) == 0)
		return true;
	spool->memory = calloc(spool->size, 1);
	return spool->memory;
}

static int write_spool(struct nk_spool *base, uint64_t address, const uint8_t *data, size_t length)
{
	struct file_spool *spool = (struct file_spool *)base;
	if (!base->is_used && !make_room(spool))
		return nk_out_of_memory(spool->context);
	base->is_used = true;
	if (!spool->memory)
		return check(spool, nk_os_write_at(spool->file, address, data, length));
	memcpy(spool->memory + address, data, length);
	return NORKIT_OK;
}

int nk_write_spooled(struct norkit_flash *flash, struct nk_target *target, const struct norkit_options *options,
		     struct nk_journal *journal)
{
	struct file_spool spool = {
		.spool = { .read = read_spool, .write = write_spool },
		.context = flash->context,
		.size = flash->chip.size,
		.file = NK_NO_HANDLE,
	};
	int err = nk_write(flash, target, options, &spool.spool, journal);
	nk_os_close(spool.file);
	free(spool.memory);
	return err;
}
