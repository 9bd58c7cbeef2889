/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/db/pool.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

#include "lib/core/util.h"

#define CHUNK_SIZE (96 * NK_KIB)

struct nk_pool {
	struct nk_pool *older;
	size_t free_bytes;
	alignas(uint64_t) unsigned char bytes[];
};

void *nk_pool_take(struct nk_pool **pool, size_t size)
{
	size = nk_round_up(size, alignof(uint64_t));
	if (!*pool || (*pool)->free_bytes < size) {
		size_t room = nk_max(size, CHUNK_SIZE);
		struct nk_pool *chunk = malloc(sizeof(*chunk) + room);
		if (!chunk)
			return NULL;
		chunk->older = *pool;
		chunk->free_bytes = room;
		*pool = chunk;
	}
	(*pool)->free_bytes -= size;
	return memset((*pool)->bytes + (*pool)->free_bytes, 0, size);
}

void nk_pool_release(struct nk_pool **pool, const struct nk_pool *mark)
{
	while (*pool != mark) {
		struct nk_pool *older = (*pool)->older;
		free(*pool);
		*pool = older;
	}
}
