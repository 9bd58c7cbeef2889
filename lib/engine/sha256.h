/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SHA-256. Only this and sha256.c know which library computes it. */
#ifndef NK_LIB_ENGINE_SHA256_H
#define NK_LIB_ENGINE_SHA256_H

#include <nettle/sha2.h>
#include <norkit/image.h>

struct nk_sha256 {
	struct sha256_ctx state;
};

void nk_sha256_start(struct nk_sha256 *hash);
void nk_sha256_add(struct nk_sha256 *hash, const void *data, size_t size);
void nk_sha256_finish(struct nk_sha256 *hash, uint8_t digest[NORKIT_SHA256_SIZE]);

#endif
