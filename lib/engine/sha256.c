/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/engine/sha256.h"

void nk_sha256_start(struct nk_sha256 *hash)
{
	sha256_init(&hash->state);
}

void nk_sha256_add(struct nk_sha256 *hash, const void *data, size_t size)
{
	if (size)
		sha256_update(&hash->state, size, data);
}

void nk_sha256_finish(struct nk_sha256 *hash, uint8_t digest[NORKIT_SHA256_SIZE])
{
	sha256_digest(&hash->state, NORKIT_SHA256_SIZE, digest);
}

void norkit_sha256(const void *data, size_t size, uint8_t *digest)
{
	struct nk_sha256 hash;
	nk_sha256_start(&hash);
	nk_sha256_add(&hash, data, size);
	nk_sha256_finish(&hash, digest);
}
