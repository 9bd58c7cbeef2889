/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Binary files of numbers and fields, closed by their SHA-256. One function per type both writes and reads it. */
#ifndef NK_LIB_FORMATS_FIELDS_H
#define NK_LIB_FORMATS_FIELDS_H

#include "lib/engine/bytes.h"
#include "lib/host/file.h"

/* Zeroed, it writes. Once @bad or @failed is set, all that follows reads as empty or is not written. */
struct nk_fields {
	bool is_reading;
	uint8_t *data;
	size_t size;   /* Of the input, or of the room for output. */
	size_t offset; /* How far it has come. */
	bool bad;      /* The input is malformed. */
	bool failed;   /* Memory ran out. */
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

/* Replace a private file with the output, @ranges of each of @copies, and the hash. Releases the output. */
int nk_fields_save(struct nk_fields *fields, struct norkit_context *context, const char *path,
		   const struct nk_ranges *ranges, const struct nk_bytes *const *copies, size_t count);

#endif
