/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Many small allocations that are released together. A NULL pointer is an empty pool. */
#ifndef NK_LIB_DB_POOL_H
#define NK_LIB_DB_POOL_H

#include <stddef.h>

struct nk_pool;

/* Zeroed memory, or NULL. */
void *nk_pool_take(struct nk_pool **pool, size_t size);

/* Release what was begun after @pool had the value @mark: all of it for NULL. */
void nk_pool_release(struct nk_pool **pool, const struct nk_pool *mark);

#endif
