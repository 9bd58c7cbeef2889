/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/engine/check/sample.h"

#include <string.h>

#include "lib/engine/read_locks.h"
#include "lib/engine/reader.h"

/* On a slow link, the search for data and the reading of the sample end after these times. */
#define SEARCH_US 2000000
#define READING_US 3000000

#define SEARCHED_BYTES 64 /* At the start of each piece. */
#define RECURRING_PIECES 16

/* A latency that is wrong by up to 16 clocks on four lanes shifts the data by this much. */
#define SHIFT_BITS_MAX 64
#define SHIFT_TEST_BITS 256

static int read_range(const struct nk_sample *sample, struct norkit_range range, uint8_t *data)
{
	struct norkit_flash *flash = sample->flash;
	int err = nk_check_cancel(flash->context);
	if (err)
		return err;
	return flash->driver->read(flash, range.start, data, range.length);
}

/* Always 0 for a simulated programmer, which therefore meets no time limit. */
static uint64_t now_us(const struct nk_sample *sample)
{
	uint64_t now;
	return nk_bus_real_time(sample->flash->programmer, &now) ? now : 0;
}

/* Counting with reversed bits visits the whole chip first coarsely and then ever more finely. */
static uint64_t reverse_bits(uint64_t value, unsigned width)
{
	uint64_t reversed = 0;
	for (unsigned bit = 0; bit < width; bit++)
		reversed = reversed << 1 | (value >> bit & 1);
	return reversed;
}

/* Blank bytes hide most misreadings, so pieces with data come first and blank ones only fill the sample up. */
static int choose_pieces(struct nk_sample *sample)
{
	uint64_t size = sample->flash->chip.size;
	unsigned width = 0;
	while (NK_PIECE_SIZE << width < size)
		width++;

	struct norkit_range blanks[NK_PIECES_MAX];
	size_t blank_count = 0;
	uint64_t deadline_us = now_us(sample) + SEARCH_US;
	for (uint64_t i = 0; i >> width == 0 && sample->data_count < NK_PIECES_MAX; i++) {
		uint64_t start = reverse_bits(i, width) * NK_PIECE_SIZE;
		if (start >= size)
			continue;
		struct norkit_range piece = { start, nk_min(NK_PIECE_SIZE, size - start) };
		if (nk_ranges_overlap(&sample->unreadable, piece.start, piece.length))
			continue;

		uint8_t data[SEARCHED_BYTES];
		size_t length = nk_min(sizeof(data), piece.length);
		int err = read_range(sample, (struct norkit_range){ start, length }, data);
		if (err)
			return err;
		sample->places++;
		if (memcmp(data, data + 1, length - 1) != 0)
			sample->pieces[sample->data_count++] = piece;
		else if (blank_count < NK_PIECES_MAX)
			blanks[blank_count++] = piece;
		if (now_us(sample) > deadline_us)
			break;
	}

	sample->piece_count = sample->data_count;
	for (size_t i = 0; i < blank_count && sample->piece_count < NK_PIECES_MAX; i++)
		sample->pieces[sample->piece_count++] = blanks[i];
	return NORKIT_OK;
}

/* It reads as many pieces as a comparison will, to learn how many fit the time. */
static int read_reference(struct nk_sample *sample)
{
	uint64_t deadline_us = now_us(sample) + READING_US;
	while (sample->piece_count && sample->length < NK_PIECES_MAX) {
		size_t index = sample->length++ % sample->piece_count;
		int err = read_range(sample, sample->pieces[index], sample->reference[index]);
		if (err)
			return err;
		if (now_us(sample) > deadline_us)
			break;
	}
	sample->piece_count = nk_min(sample->piece_count, sample->length);
	sample->data_count = nk_min(sample->data_count, sample->length);
	return nk_check_contact(sample->flash);
}

int nk_sample_take(struct nk_sample *sample, struct norkit_flash *flash)
{
	sample->flash = flash;
	nk_unreadable_pages(flash, &sample->unreadable);
	int err = nk_add_read_locks(flash, &sample->unreadable);
	if (!err)
		err = choose_pieces(sample);
	if (!err)
		err = read_reference(sample);
	return err;
}

static bool bit_at(const uint8_t *bytes, size_t index)
{
	return bytes[index / 8] >> (7 - index % 8) & 1;
}

static bool is_delayed_copy(const uint8_t *early, const uint8_t *late, size_t bits, size_t shift)
{
	for (size_t i = 0; i + shift < bits; i++)
		if (bit_at(early, i) != bit_at(late, i + shift))
			return false;
	return true;
}

static int find_shift(const uint8_t *reference, const uint8_t *found, size_t length)
{
	/* A short start is compared, since a programmer may split the piece into several commands. */
	size_t bits = nk_min(8 * length, SHIFT_TEST_BITS);
	if (bits < 2 * (size_t)SHIFT_BITS_MAX || is_delayed_copy(reference, found, bits, 0))
		return 0;
	for (int shift = 1; shift <= SHIFT_BITS_MAX; shift++) {
		if (is_delayed_copy(reference, found, bits, shift))
			return shift;
		if (is_delayed_copy(found, reference, bits, shift))
			return -shift;
	}
	return 0;
}

/* readings[0] holds a wrong reading of piece @index. */
static int study_misreading(struct nk_sample *sample, size_t index, struct nk_comparison *result)
{
	struct norkit_range piece = sample->pieces[index];
	int err = read_range(sample, piece, sample->readings[1]);
	if (err)
		return err;
	result->repeats = memcmp(sample->readings[0], sample->readings[1], piece.length) == 0;
	if (result->repeats && index < sample->data_count)
		result->late_bits = find_shift(sample->reference[index], sample->readings[0], piece.length);
	return NORKIT_OK;
}

int nk_sample_compare(struct nk_sample *sample, bool to_the_end, struct nk_comparison *result)
{
	*result = (struct nk_comparison){ 0 };
	for (size_t i = 0; i < sample->length && (to_the_end || !result->wrong_bytes); i++) {
		size_t index = i % sample->piece_count;
		struct norkit_range piece = sample->pieces[index];
		int err = read_range(sample, piece, sample->readings[0]);
		if (err)
			return err;
		result->bytes += piece.length;
		if (memcmp(sample->readings[0], sample->reference[index], piece.length) == 0)
			continue;

		if (!result->wrong_bytes)
			err = study_misreading(sample, index, result);
		if (err)
			return err;
		for (size_t at = 0; at < piece.length; at++)
			result->wrong_bytes += sample->readings[0][at] != sample->reference[index][at];
	}
	return NORKIT_OK;
}

int nk_sample_recurs(struct nk_sample *sample, bool *recurs)
{
	uint64_t half = sample->flash->chip.size / 2;
	*recurs = sample->data_count && !sample->unreadable.count && half >= SEARCHED_BYTES;
	for (size_t i = 0; *recurs && i < nk_min(sample->data_count, RECURRING_PIECES); i++) {
		struct norkit_range twin = sample->pieces[i];
		twin.start = (twin.start + half) % (2 * half);
		twin.length = nk_min(twin.length, half - twin.start % half);
		int err = read_range(sample, twin, sample->readings[0]);
		if (err)
			return err;
		*recurs = memcmp(sample->readings[0], sample->reference[i], twin.length) == 0;
	}
	return NORKIT_OK;
}
