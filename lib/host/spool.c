/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/host/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/core/util.h"

/* A chip of this size is not worth a file. */
#define IN_MEMORY_MAX (256 * NK_KIB)

struct file_spool {
	struct nk_spool spool;
	struct norkit_context *context;
	uint64_t size;
	int fd;
	uint8_t *memory;
};

/* The room is reserved at once, so that a full disk cannot stop a write that has begun. */
static int open_temporary(uint64_t size)
{
	const char *folder = secure_getenv("TMPDIR");
	char path[PATH_MAX];
	snprintf(path, sizeof(path), "%s/norkit-XXXXXX", folder && *folder ? folder : "/tmp");
	int fd = mkostemp(path, O_CLOEXEC);
	if (fd < 0)
		return -1;
	unlink(path);
	if (posix_fallocate(fd, 0, (off_t)size) == 0)
		return fd;
	close(fd);
	return -1;
}

static int transfer(struct file_spool *spool, uint64_t address, uint8_t *in, const uint8_t *out, size_t length)
{
	for (size_t done = 0; done < length;) {
		off_t offset = (off_t)(address + done);
		ssize_t moved = in ? pread(spool->fd, in + done, length - done, offset) :
				     pwrite(spool->fd, out + done, length - done, offset);
		if (moved > 0)
			done += moved;
		else if (!moved || errno != EINTR)
			return nk_fail(spool->context, NORKIT_ERR_FILE,
				       "cannot use the temporary file for the chip's contents: %s",
				       strerror(moved ? errno : EIO));
	}
	return NORKIT_OK;
}

static int read_spool(struct nk_spool *base, uint64_t address, uint8_t *data, size_t length)
{
	struct file_spool *spool = (struct file_spool *)base;
	if (spool->fd >= 0)
		return transfer(spool, address, data, NULL, length);
	if (spool->memory)
		memcpy(data, spool->memory + address, length);
	else
		memset(data, 0, length);
	return NORKIT_OK;
}

static int write_spool(struct nk_spool *base, uint64_t address, const uint8_t *data, size_t length)
{
	struct file_spool *spool = (struct file_spool *)base;
	if (!base->is_used && spool->size > IN_MEMORY_MAX)
		spool->fd = open_temporary(spool->size);
	if (!base->is_used && spool->fd < 0)
		spool->memory = calloc(spool->size, 1);
	base->is_used = spool->fd >= 0 || spool->memory;
	if (spool->fd >= 0)
		return transfer(spool, address, NULL, data, length);
	if (!spool->memory)
		return nk_out_of_memory(spool->context);
	memcpy(spool->memory + address, data, length);
	return NORKIT_OK;
}

int nk_write_spooled(struct norkit_flash *flash, struct nk_target *target, const struct norkit_options *options,
		     struct nk_journal *journal)
{
	struct file_spool spool = { { read_spool, write_spool, false }, flash->context, flash->chip.size, -1, NULL };
	int err = nk_write(flash, target, options, &spool.spool, journal);
	if (spool.fd >= 0)
		close(spool.fd);
	free(spool.memory);
	return err;
}
