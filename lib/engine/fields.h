/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Binary files of numbers and fields, closed by their SHA-256. One function per type both writes and reads it. */
#ifndef NK_LIB_ENGINE_FIELDS_H
#define NK_LIB_ENGINE_FIELDS_H

#include <norkit/image.h>

#include "lib/engine/bytes.h"
#include "lib/engine/piece.h"

/* Zeroed, it writes. Once @bad or @failed is set, all that follows reads as empty or is not written. */
struct nk_fields {
	bool is_reading;
	uint8_t *data;
	size_t size;   /* Of the input, or of the room for output. */
	size_t offset; /* How far it has come. */
	bool bad;      /* The input is malformed. */
	bool failed;   /* Memory ran out. */

	/* The whole output, once it is finished. */
	struct nk_piece *pieces;
	size_t piece_count;
	uint8_t sum[NORKIT_SHA256_SIZE];
};

/* Eight bytes, lowest first. */
void nk_fields_number(struct nk_fields *fields, uint64_t *value);

/* @piece->size bytes. When reading, @piece->data is made to point into the input. */
void nk_fields_bytes(struct nk_fields *fields, struct nk_piece *piece);

/* A number of at most @limit, then that many bytes. */
void nk_fields_piece(struct nk_fields *fields, struct nk_piece *piece, uint64_t limit);

/* The same for a string with room for @size bytes. What is read cannot steer a terminal. */
void nk_fields_text(struct nk_fields *fields, char *text, size_t size);

/* The same for starts and lengths: rising, in whole @unit bytes, below @limit. Those that touch stay apart. */
void nk_fields_ranges(struct nk_fields *fields, struct nk_ranges *set, uint64_t unit, uint64_t limit);

/* Check that all that is left of the input is the hash of the rest. */
void nk_fields_check_end(struct nk_fields *fields);

/* List the output, @ranges of each of @copies, and the hash as pieces. The copies' bytes stay where they are. */
void nk_fields_finish(struct nk_fields *fields, const struct nk_ranges *ranges, const struct nk_bytes *const *copies,
		      size_t count);

/* Release the output. */
void nk_fields_free(struct nk_fields *fields);

#endif
