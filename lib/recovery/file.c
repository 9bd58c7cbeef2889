/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/recovery/file.h"

#include <stdlib.h>
#include <string.h>

#include <nettle/sha2.h>

#include "lib/util.h"
#include "lib/write/plan.h"

#define MAGIC "NORKITRC"
#define MAGIC_BYTES 8
#define VERSION 2
#define NUMBER_BYTES ((size_t)8)
#define RANGE_BYTES (2 * NUMBER_BYTES)

static size_t digest_bytes(const struct nk_ranges *witness)
{
	size_t count = 0;
	for (size_t i = 0; i < witness->count; i++)
		count += nk_round_up(witness->items[i].length, NK_WITNESS_BLOCK) / NK_WITNESS_BLOCK;
	return count * NK_WITNESS_DIGEST;
}

/* With a NULL @next it only measures. */
struct writer {
	uint8_t *next;
	size_t size;
};

static void put_bytes(struct writer *writer, const void *data, size_t size)
{
	if (writer->next && size)
		writer->next = mempcpy(writer->next, data, size);
	writer->size += size;
}

static void put_number(struct writer *writer, uint64_t value)
{
	uint8_t bytes[NUMBER_BYTES];
	nk_put_le(bytes, sizeof(bytes), value);
	put_bytes(writer, bytes, sizeof(bytes));
}

static void put_field(struct writer *writer, const void *data, size_t size)
{
	put_number(writer, size);
	put_bytes(writer, data, size);
}

static void put_ranges(struct writer *writer, const struct nk_ranges *ranges)
{
	put_number(writer, ranges->count * RANGE_BYTES);
	for (size_t i = 0; i < ranges->count; i++) {
		put_number(writer, ranges->items[i].start);
		put_number(writer, ranges->items[i].length);
	}
}

static void put_erases(struct writer *writer, const struct nk_plan *plan)
{
	size_t count = 0;
	for (size_t i = 0; i < plan->count; i++)
		count += plan->steps[i].kind == NORKIT_STEP_ERASE;
	put_number(writer, count * RANGE_BYTES);
	for (size_t i = 0; i < plan->count; i++) {
		if (plan->steps[i].kind == NORKIT_STEP_ERASE) {
			put_number(writer, plan->steps[i].range.start);
			put_number(writer, plan->steps[i].range.length);
		}
	}
}

static void put_witness(struct writer *writer, const struct nk_ranges *witness, const uint8_t *contents)
{
	put_ranges(writer, witness);
	put_number(writer, digest_bytes(witness));
	for (size_t i = 0; i < witness->count; i++) {
		uint64_t end = nk_end(&witness->items[i]);
		for (uint64_t at = witness->items[i].start; at < end; at += NK_WITNESS_BLOCK) {
			uint8_t digest[NORKIT_SHA256_SIZE];
			if (writer->next)
				norkit_sha256(contents + at, nk_min(NK_WITNESS_BLOCK, end - at), digest);
			put_bytes(writer, digest, NK_WITNESS_DIGEST);
		}
	}
}

static void put_header(struct writer *writer, const struct norkit_recovery *file, const struct nk_plan *plan,
		       size_t copies)
{
	put_bytes(writer, MAGIC, MAGIC_BYTES);
	put_number(writer, VERSION);
	put_number(writer, file->time);
	put_number(writer, file->chip_size);
	put_number(writer, file->page_size);
	put_field(writer, file->chip, strlen(file->chip));
	put_field(writer, file->id.data, file->id.size);
	put_field(writer, file->unique_id.data, file->unique_id.size);
	put_field(writer, file->programmer, strlen(file->programmer));
	put_field(writer, file->scheme, strlen(file->scheme));
	put_field(writer, file->settings.data, file->settings.size);
	put_field(writer, file->lifted_settings.data, file->lifted_settings.size);
	put_ranges(writer, &file->ranges);
	put_erases(writer, plan);
	put_witness(writer, &file->witness, file->copies[NK_FOUND]);
	put_field(writer, file->job.data, file->job.size);
	const uint64_t numbers[] = { file->modes, file->gang, file->is_undo, file->stopped.start,
				     file->stopped.length };
	for (size_t i = 0; i < NK_COUNT(numbers); i++)
		put_number(writer, numbers[i]);
	put_ranges(writer, &file->target);
	put_ranges(writer, &file->exposed);
	put_ranges(writer, &file->weak);
	put_number(writer, copies);
}

int nk_recovery_store(const struct norkit_recovery *file, const struct nk_plan *plan, const char *path)
{
	const struct nk_ranges *ranges = &file->ranges;
	size_t copies = file->copies[NK_FOUND] == file->copies[NK_ORIGINAL] ? NK_FOUND : NK_COPIES;
	struct writer measure = { 0 };
	put_header(&measure, file, plan, copies);
	uint8_t *header = malloc(measure.size);
	struct nk_piece *pieces = calloc(copies * ranges->count + 2, sizeof(*pieces));
	int err = header && pieces ? NORKIT_OK : nk_out_of_memory(file->context);
	if (!err) {
		put_header(&(struct writer){ .next = header }, file, plan, copies);
		size_t count = 0;
		pieces[count++] = (struct nk_piece){ header, measure.size };
		for (size_t i = 0; i < copies; i++)
			for (size_t j = 0; j < ranges->count; j++)
				pieces[count++] = (struct nk_piece){ file->copies[i] + ranges->items[j].start,
								     ranges->items[j].length };

		uint8_t sum[SHA256_DIGEST_SIZE];
		struct sha256_ctx hash;
		sha256_init(&hash);
		for (size_t i = 0; i < count; i++)
			sha256_update(&hash, pieces[i].size, pieces[i].data);
		sha256_digest(&hash, sizeof(sum), sum);
		pieces[count++] = (struct nk_piece){ sum, sizeof(sum) };
		err = nk_file_replace_pieces(file->context, path, 0600, pieces, count);
	}
	free(pieces);
	free(header);
	return err;
}

/* Once @bad is set, everything reads as empty. */
struct reader {
	const uint8_t *next;
	size_t left;
	bool bad;
};

static struct nk_piece take(struct reader *reader, uint64_t size)
{
	reader->bad |= size > reader->left;
	struct nk_piece piece = { reader->next, reader->bad ? 0 : size };
	reader->next += piece.size;
	reader->left -= piece.size;
	return piece;
}

static uint64_t take_number(struct reader *reader)
{
	struct nk_piece piece = take(reader, NUMBER_BYTES);
	return nk_get_le(piece.data, piece.size);
}

static struct nk_piece take_field(struct reader *reader, uint64_t limit)
{
	uint64_t size = take_number(reader);
	reader->bad |= size > limit;
	return take(reader, size);
}

/* It will be printed, so nothing in it may steer a terminal. */
static void take_text(struct reader *reader, char text[NK_RECOVERY_TEXT_MAX])
{
	struct nk_piece piece = take_field(reader, NK_RECOVERY_TEXT_MAX - 1);
	const uint8_t *bytes = piece.data;
	for (size_t i = 0; i < piece.size; i++)
		text[i] = (char)(bytes[i] >= ' ' && bytes[i] <= '~' ? bytes[i] : '?');
	text[piece.size] = '\0';
}

/* Ranges are whole units inside the chip, in rising order. They are kept as they come, even if they touch. */
static void take_ranges(struct reader *reader, uint64_t chip_size, uint64_t unit, struct nk_ranges *set)
{
	struct nk_piece list = take_field(reader, UINT64_MAX);
	struct reader items = { list.data, list.size, false };
	set->capacity = list.size / RANGE_BYTES + 1;
	set->items = calloc(set->capacity, sizeof(*set->items));
	set->failed = !set->items;
	for (uint64_t end = 0; set->items && items.left && !reader->bad; end = nk_end(&set->items[set->count++])) {
		uint64_t start = take_number(&items), length = take_number(&items);
		reader->bad = items.bad || start < end || start >= chip_size || !length || length > chip_size - start ||
			      start % unit || length % unit;
		set->items[set->count] = (struct norkit_range){ start, length };
	}
}

/* Version 1 knows neither the job nor where it stopped. */
static void take_progress(struct reader *reader, struct norkit_recovery *file, uint64_t version)
{
	if (version == 1) {
		file->job.data = reader->next;
		file->stopped.length = file->chip_size;
		nk_ranges_add_all(&file->target, &file->ranges);
		nk_ranges_add_all(&file->exposed, &file->ranges);
		nk_ranges_add_all(&file->weak, &file->erases);
		return;
	}
	file->job = take_field(reader, NORKIT_SHA256_SIZE);
	reader->bad |= file->job.size % NORKIT_SHA256_SIZE != 0;
	uint64_t *numbers[] = { &file->modes, &file->gang, &file->is_undo, &file->stopped.start,
				&file->stopped.length };
	for (size_t i = 0; i < NK_COUNT(numbers); i++)
		*numbers[i] = take_number(reader);
	take_ranges(reader, file->chip_size, 1, &file->target);
	take_ranges(reader, file->chip_size, 1, &file->exposed);
	take_ranges(reader, file->chip_size, 1, &file->weak);
	nk_ranges_intersect(&file->target, &file->ranges);
	nk_ranges_intersect(&file->exposed, &file->ranges);
}

static void take_all(struct reader *reader, struct norkit_recovery *file, uint64_t version)
{
	file->time = take_number(reader);
	file->chip_size = take_number(reader);
	file->page_size = take_number(reader);
	reader->bad |=
		!version || !file->page_size || file->page_size > NK_PAGE_MAX || file->chip_size > NK_CHIP_SIZE_MAX;
	take_text(reader, file->chip);
	file->id = take_field(reader, NK_RECOVERY_TEXT_MAX);
	file->unique_id = take_field(reader, NK_RECOVERY_TEXT_MAX);
	take_text(reader, file->programmer);
	take_text(reader, file->scheme);
	file->settings = take_field(reader, NK_SETTINGS_MAX);
	file->lifted_settings = take_field(reader, NK_SETTINGS_MAX);
	take_ranges(reader, file->chip_size, file->page_size, &file->ranges);
	take_ranges(reader, file->chip_size, file->page_size, &file->erases);
	take_ranges(reader, file->chip_size, file->page_size, &file->witness);
	file->digests = take_field(reader, UINT64_MAX);
	if (!reader->bad)
		take_progress(reader, file, version);

	uint64_t copies = take_number(reader), bytes = nk_ranges_bytes(&file->ranges);
	for (size_t i = 0; i < NK_COPIES; i++)
		file->copies[i] = i < copies ? take(reader, bytes).data : file->copies[NK_ORIGINAL];
	reader->bad |= copies < NK_FOUND || copies > NK_COPIES || !bytes || reader->left != SHA256_DIGEST_SIZE ||
		       file->digests.size != digest_bytes(&file->witness);
	for (size_t i = 0; !reader->bad && i < file->erases.count; i++)
		reader->bad =
			!nk_ranges_contain(&file->ranges, file->erases.items[i].start, file->erases.items[i].length);
	if (!reader->bad && version == 1)
		file->is_undo = memcmp(file->copies[NK_ORIGINAL], file->copies[NK_WANTED], bytes) == 0;
}

bool nk_recovery_has_magic(const struct nk_file *file)
{
	return file->size >= MAGIC_BYTES && memcmp(file->data, MAGIC, MAGIC_BYTES) == 0;
}

int nk_recovery_parse(struct norkit_recovery *file)
{
	if (!nk_recovery_has_magic(&file->storage))
		return nk_fail(file->context, NORKIT_ERR_FORMAT, "%s is not a recovery file", file->path);
	struct reader reader = { file->storage.data + MAGIC_BYTES, file->storage.size - MAGIC_BYTES, false };
	uint64_t version = take_number(&reader);
	if (version > VERSION)
		return nk_fail(file->context, NORKIT_ERR_FORMAT,
			       "%s has format version %" PRIu64 " and needs a newer norkit", file->path, version);
	take_all(&reader, file, version);
	if (nk_recovery_ranges_failed(file))
		return nk_out_of_memory(file->context);
	uint8_t sum[SHA256_DIGEST_SIZE];
	norkit_sha256(file->storage.data, file->storage.size - reader.left, sum);
	if (reader.bad || memcmp(sum, reader.next, sizeof(sum)) != 0)
		return nk_fail(file->context, NORKIT_ERR_FORMAT, "the recovery file %s is damaged or cut short",
			       file->path);
	return NORKIT_OK;
}

uint8_t *nk_recovery_expand(const struct norkit_recovery *file, enum nk_copy copy)
{
	uint8_t *chip = calloc(1, file->chip_size);
	const uint8_t *next = file->copies[copy];
	for (size_t i = 0; chip && i < file->ranges.count; next += file->ranges.items[i++].length)
		memcpy(chip + file->ranges.items[i].start, next, file->ranges.items[i].length);
	return chip;
}

bool nk_recovery_ranges_failed(const struct norkit_recovery *file)
{
	return file->ranges.failed || file->target.failed || file->exposed.failed || file->weak.failed ||
	       file->erases.failed || file->witness.failed;
}

void nk_recovery_free_ranges(struct norkit_recovery *file)
{
	struct nk_ranges *sets[] = { &file->ranges, &file->target, &file->exposed,
				     &file->weak,   &file->erases, &file->witness };
	for (size_t i = 0; i < NK_COUNT(sets); i++)
		nk_ranges_free(sets[i]);
}

int norkit_recovery_open(struct norkit_context *context, const char *path, struct norkit_recovery **recovery)
{
	struct norkit_recovery *made = calloc(1, sizeof(*made));
	if (!made)
		return nk_out_of_memory(context);
	made->context = context;
	made->path = strdup(path);
	int err = made->path ? nk_file_read(context, path, SIZE_MAX / 2, &made->storage) : nk_out_of_memory(context);
	if (!err)
		err = nk_recovery_parse(made);
	if (err)
		norkit_recovery_free(made);
	else
		*recovery = made;
	return err;
}

void norkit_recovery_free(struct norkit_recovery *recovery)
{
	if (!recovery)
		return;
	nk_recovery_free_ranges(recovery);
	free(recovery->storage.data);
	free(recovery->path);
	free(recovery);
}

const char *norkit_recovery_chip(const struct norkit_recovery *recovery)
{
	return recovery->chip;
}

const char *norkit_recovery_programmer(const struct norkit_recovery *recovery)
{
	return recovery->programmer;
}

uint64_t norkit_recovery_time(const struct norkit_recovery *recovery)
{
	return recovery->time;
}

bool norkit_recovery_range(const struct norkit_recovery *recovery, size_t index, struct norkit_range *range)
{
	if (index >= recovery->ranges.count)
		return false;
	*range = recovery->ranges.items[index];
	return true;
}
