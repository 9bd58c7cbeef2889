/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Some bytes of somebody else's memory. */
#ifndef NK_LIB_ENGINE_PIECE_H
#define NK_LIB_ENGINE_PIECE_H

#include <stdbool.h>
#include <string.h>

struct nk_piece {
	const void *data;
	size_t size;
};

static inline bool nk_piece_holds(struct nk_piece piece, const void *data, size_t size)
{
	return piece.size == size && (!size || memcmp(piece.data, data, size) == 0);
}

#endif
