/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/engine/fields.h"

#include <stdlib.h>

#include "lib/core/util.h"
#include "lib/engine/sha256.h"

#define NUMBER_BYTES ((size_t)8)
#define RANGE_BYTES (2 * NUMBER_BYTES)

static void append(struct nk_fields *fields, struct nk_piece piece)
{
	if (!fields->failed && piece.size > fields->size - fields->offset) {
		size_t size = 2 * (fields->offset + piece.size);
		uint8_t *data = realloc(fields->data, size);
		fields->failed = !data;
		if (data) {
			fields->data = data;
			fields->size = size;
		}
	}
	if (fields->failed || !piece.size)
		return;
	memcpy(fields->data + fields->offset, piece.data, piece.size);
	fields->offset += piece.size;
}

void nk_fields_bytes(struct nk_fields *fields, struct nk_piece *piece)
{
	if (!fields->is_reading) {
		append(fields, *piece);
		return;
	}
	fields->bad |= piece->size > fields->size - fields->offset;
	*piece = (struct nk_piece){ fields->data + fields->offset, fields->bad ? 0 : piece->size };
	fields->offset += piece->size;
}

void nk_fields_number(struct nk_fields *fields, uint64_t *value)
{
	uint8_t bytes[NUMBER_BYTES];
	nk_put_le(bytes, sizeof(bytes), *value);
	struct nk_piece piece = { bytes, sizeof(bytes) };
	nk_fields_bytes(fields, &piece);
	*value = nk_get_le(piece.data, piece.size);
}

void nk_fields_piece(struct nk_fields *fields, struct nk_piece *piece, uint64_t limit)
{
	uint64_t size = piece->size;
	nk_fields_number(fields, &size);
	fields->bad |= size > nk_min(limit, SIZE_MAX);
	piece->size = size;
	nk_fields_bytes(fields, piece);
}

void nk_fields_text(struct nk_fields *fields, char *text, size_t size)
{
	struct nk_piece piece = { text, strlen(text) };
	nk_fields_piece(fields, &piece, size - 1);
	if (!fields->is_reading)
		return;
	const uint8_t *bytes = piece.data;
	for (size_t i = 0; i < piece.size; i++)
		text[i] = (char)(bytes[i] >= ' ' && bytes[i] <= '~' ? bytes[i] : '?');
	text[piece.size] = '\0';
}

void nk_fields_ranges(struct nk_fields *fields, struct nk_ranges *set, uint64_t unit, uint64_t limit)
{
	uint64_t size = set->count * RANGE_BYTES;
	nk_fields_number(fields, &size);
	if (fields->is_reading)
		fields->bad |= size % RANGE_BYTES || size > fields->size - fields->offset;
	uint64_t end = 0;
	for (size_t i = 0; !fields->bad && i < size / RANGE_BYTES; i++) {
		struct norkit_range range = { 0, 0 };
		if (!fields->is_reading)
			range = set->items[i];
		nk_fields_number(fields, &range.start);
		nk_fields_number(fields, &range.length);
		if (!fields->is_reading)
			continue;
		fields->bad = range.start < end || range.start >= limit || !range.length ||
			      range.length > limit - range.start || range.start % unit || range.length % unit;
		end = nk_end(&range);
		if (!fields->bad)
			nk_ranges_append(set, range);
	}
	fields->failed |= set->failed;
}

void nk_fields_check_end(struct nk_fields *fields)
{
	uint8_t sum[NORKIT_SHA256_SIZE];
	fields->bad |= fields->size - fields->offset != sizeof(sum);
	if (fields->bad)
		return;
	norkit_sha256(fields->data, fields->offset, sum);
	fields->bad = memcmp(sum, fields->data + fields->offset, sizeof(sum)) != 0;
}

void nk_fields_finish(struct nk_fields *fields, const struct nk_ranges *ranges, const struct nk_bytes *const *copies,
		      size_t count)
{
	if (!fields->failed)
		fields->pieces = calloc(count * ranges->count + 2, sizeof(*fields->pieces));
	fields->failed = !fields->pieces;
	if (fields->failed)
		return;
	struct nk_piece *next = fields->pieces;
	*next++ = (struct nk_piece){ fields->data, fields->offset };
	for (size_t i = 0; i < count; i++)
		for (size_t j = 0; j < ranges->count; j++)
			*next++ = (struct nk_piece){ nk_bytes_at(copies[i], ranges->items[j].start),
						     ranges->items[j].length };

	struct nk_sha256 hash;
	nk_sha256_start(&hash);
	for (const struct nk_piece *piece = fields->pieces; piece < next; piece++)
		nk_sha256_add(&hash, piece->data, piece->size);
	nk_sha256_finish(&hash, fields->sum);
	*next++ = (struct nk_piece){ fields->sum, sizeof(fields->sum) };
	fields->piece_count = next - fields->pieces;
}

void nk_fields_free(struct nk_fields *fields)
{
	free(fields->pieces);
	free(fields->data);
}
