/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Bytes that belong to chip addresses, in no more memory than the job needs. */
#ifndef NK_LIB_ENGINE_BYTES_H
#define NK_LIB_ENGINE_BYTES_H

#include "lib/core/context.h"
#include "lib/core/ranges.h"

/* A chip-sized store outside memory, for what a write only compares. What was never written reads as zeros. */
struct nk_spool {
	int (*read)(struct nk_spool *spool, uint64_t address, uint8_t *data, size_t length);
	int (*write)(struct nk_spool *spool, uint64_t address, const uint8_t *data, size_t length);
	bool is_used;
};

/* Without @offsets, it is a view of somebody's buffer, whose first byte is that of address @origin. */
struct nk_bytes {
	uint8_t *data;
	uint64_t origin;
	struct nk_ranges held;	/* What is in memory. A view needs this only if it has a spool. */
	size_t *offsets;	/* Of each of those ranges in @data. */
	struct nk_spool *spool; /* Has all other addresses, or NULL. */
};

static inline struct nk_bytes nk_bytes_view(const void *data, uint64_t origin)
{
	return (struct nk_bytes){ .data = (uint8_t *)data, .origin = origin };
}

/* The byte of a held @address. The following ones lie behind it, as far as they are held without a gap. */
static inline uint8_t *nk_bytes_at(const struct nk_bytes *bytes, uint64_t address)
{
	if (!bytes->offsets)
		return bytes->data + (address - bytes->origin);
	size_t i = nk_ranges_search(&bytes->held, address);
	return bytes->data + bytes->offsets[i] + (address - bytes->held.items[i].start);
}

/* Have @ranges in memory too, from the spool or as zeros. That moves what was held; a failure changes nothing. */
int nk_bytes_hold(struct norkit_context *context, struct nk_bytes *bytes, const struct nk_ranges *ranges);

/* For ranges that lie one behind the other in a buffer: where each begins, or NULL. Release it with free(). */
size_t *nk_packed_offsets(const struct nk_ranges *ranges);

/* Release what nk_bytes_hold() took. The spool stays. */
void nk_bytes_free(struct nk_bytes *bytes);

/* How many of @length bytes from @address on lie in one place, and whether that is memory. */
uint64_t nk_bytes_run(const struct nk_bytes *bytes, uint64_t address, uint64_t length, bool *is_held);

/* Copy from and to any addresses, held or not. */
int nk_bytes_read(const struct nk_bytes *bytes, uint64_t address, uint8_t *data, size_t length);
int nk_bytes_write(const struct nk_bytes *bytes, uint64_t address, const uint8_t *data, size_t length);

/* These two are for @ranges that both hold. The second adds their parts that differ, unit by unit. */
void nk_bytes_copy(const struct nk_bytes *to, const struct nk_bytes *from, const struct nk_ranges *ranges);
void nk_add_differing(struct nk_ranges *set, const struct nk_ranges *ranges, uint64_t unit, const struct nk_bytes *a,
		      const struct nk_bytes *b);

#endif
