/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/engine/recovery/file.h"

#include <stdlib.h>

#include "lib/core/util.h"
#include "lib/formats/fields.h"
#include "lib/host/recovery_folder.h"

#define MAGIC "NORKITRC"
#define MAGIC_BYTES 8
#define VERSION 2

/* The format up to the copies, for writing and for reading. */
static void transfer_header(struct nk_fields *fields, struct norkit_recovery *file, uint64_t *version, uint64_t *copies)
{
	nk_fields_bytes(fields, &(struct nk_piece){ MAGIC, MAGIC_BYTES });
	nk_fields_number(fields, version);
	nk_fields_number(fields, &file->time);
	nk_fields_number(fields, &file->chip_size);
	nk_fields_number(fields, &file->page_size);
	fields->bad |=
		!*version || !file->page_size || file->page_size > NK_PAGE_MAX || file->chip_size > NK_CHIP_SIZE_MAX;
	nk_fields_text(fields, file->chip, sizeof(file->chip));
	nk_fields_piece(fields, &file->id, NK_RECOVERY_TEXT_MAX);
	nk_fields_piece(fields, &file->unique_id, NK_RECOVERY_TEXT_MAX);
	nk_fields_text(fields, file->programmer, sizeof(file->programmer));
	nk_fields_text(fields, file->scheme, sizeof(file->scheme));
	nk_fields_piece(fields, &file->settings, NK_SETTINGS_MAX);
	nk_fields_piece(fields, &file->lifted_settings, NK_SETTINGS_MAX);
	nk_fields_ranges(fields, &file->ranges, file->page_size, file->chip_size);
	nk_fields_ranges(fields, &file->erases, file->page_size, file->chip_size);
	nk_fields_ranges(fields, &file->witness, file->page_size, file->chip_size);
	nk_fields_piece(fields, &file->digests, UINT64_MAX);
	if (*version > 1) {
		nk_fields_piece(fields, &file->job, NORKIT_SHA256_SIZE);
		nk_fields_number(fields, &file->modes);
		nk_fields_number(fields, &file->gang);
		nk_fields_number(fields, &file->is_undo);
		nk_fields_number(fields, &file->is_in_transit);
		nk_fields_number(fields, &file->stopped.start);
		nk_fields_number(fields, &file->stopped.length);
		nk_fields_ranges(fields, &file->target, 1, file->chip_size);
		nk_fields_ranges(fields, &file->exposed, 1, file->chip_size);
		nk_fields_ranges(fields, &file->weak, 1, file->chip_size);
	}
	nk_fields_number(fields, copies);
}

static size_t digest_bytes(const struct nk_ranges *witness)
{
	size_t count = 0;
	for (size_t i = 0; i < witness->count; i++)
		count += nk_round_up(witness->items[i].length, NK_WITNESS_BLOCK) / NK_WITNESS_BLOCK;
	return count * NK_WITNESS_DIGEST;
}

static int digest_block(const struct nk_bytes *bytes, uint64_t address, uint64_t end,
			uint8_t digest[NORKIT_SHA256_SIZE])
{
	uint8_t block[NK_WITNESS_BLOCK];
	size_t length = nk_min(sizeof(block), end - address);
	int err = nk_bytes_read(bytes, address, block, length);
	if (!err)
		norkit_sha256(block, length, digest);
	return err;
}

int nk_recovery_store(struct norkit_recovery *file, const char *path)
{
	/* Each hash is cut short by the next. */
	uint8_t *digests = malloc(digest_bytes(&file->witness) + NORKIT_SHA256_SIZE);
	int err = digests ? NORKIT_OK : nk_out_of_memory(file->context);
	file->digests = (struct nk_piece){ digests, 0 };
	for (size_t i = 0; i < file->witness.count; i++) {
		uint64_t end = nk_end(&file->witness.items[i]);
		for (uint64_t at = file->witness.items[i].start; !err && at < end; at += NK_WITNESS_BLOCK) {
			err = digest_block(file->copies[NK_FOUND], at, end, digests + file->digests.size);
			file->digests.size += NK_WITNESS_DIGEST;
		}
	}
	if (err) {
		free(digests);
		return err;
	}
	struct nk_fields fields = { 0 };
	uint64_t copies = file->copies[NK_FOUND] == file->copies[NK_ORIGINAL] ? NK_FOUND : NK_COPIES;
	transfer_header(&fields, file, &(uint64_t){ VERSION }, &copies);
	free(digests);
	return nk_fields_save(&fields, file->context, path, &file->ranges, file->copies, copies);
}

/* Version 1 knows neither the job nor where it stopped. */
static void upgrade(struct norkit_recovery *file)
{
	file->is_in_transit = true;
	file->stopped.length = file->chip_size;
	file->is_undo =
		!memcmp(file->stored[NK_ORIGINAL].data, file->stored[NK_WANTED].data, nk_ranges_bytes(&file->ranges));
	nk_ranges_add_all(&file->target, &file->ranges);
	nk_ranges_add_all(&file->weak, &file->erases);
}

bool nk_recovery_has_magic(const struct nk_file *file)
{
	return file->size >= MAGIC_BYTES && memcmp(file->data, MAGIC, MAGIC_BYTES) == 0;
}

int nk_recovery_parse(struct norkit_recovery *file)
{
	if (!nk_recovery_has_magic(&file->storage))
		return nk_fail(file->context, NORKIT_ERR_FORMAT, "%s is not a recovery file", file->path);
	struct nk_fields fields = { .is_reading = true, .data = file->storage.data, .size = file->storage.size };
	uint64_t version = 0, copies = 0;
	transfer_header(&fields, file, &version, &copies);
	if (version > VERSION)
		return nk_fail(file->context, NORKIT_ERR_FORMAT,
			       "%s has format version %" PRIu64 " and needs a newer norkit", file->path, version);
	nk_ranges_widen(&file->ranges, 1);
	file->offsets = nk_packed_offsets(&file->ranges);
	fields.failed |= !file->offsets || file->ranges.failed;
	for (size_t i = 0; i < NK_COPIES; i++) {
		struct nk_piece copy = { NULL, nk_ranges_bytes(&file->ranges) };
		if (i < copies)
			nk_fields_bytes(&fields, &copy);
		file->stored[i] = (struct nk_bytes){ (uint8_t *)copy.data, 0, file->ranges, .offsets = file->offsets };
		file->copies[i] = &file->stored[i < copies ? i : NK_ORIGINAL];
	}
	fields.bad |= copies < NK_FOUND || copies > NK_COPIES || !file->ranges.count ||
		      file->job.size % NORKIT_SHA256_SIZE || file->digests.size != digest_bytes(&file->witness);
	for (size_t i = 0; i < file->erases.count; i++)
		fields.bad |=
			!nk_ranges_contain(&file->ranges, file->erases.items[i].start, file->erases.items[i].length);
	nk_fields_check_end(&fields);
	if (!fields.bad && version == 1)
		upgrade(file);
	if (!file->job.size)
		nk_ranges_add_all(&file->exposed, &file->ranges);
	nk_ranges_intersect(&file->target, &file->ranges);
	nk_ranges_intersect(&file->exposed, &file->ranges);
	if (fields.failed || file->target.failed || file->exposed.failed || file->weak.failed)
		return nk_out_of_memory(file->context);
	if (fields.bad)
		return nk_fail(file->context, NORKIT_ERR_FORMAT, "the recovery file %s is damaged or cut short",
			       file->path);
	return NORKIT_OK;
}

void nk_recovery_free_ranges(struct norkit_recovery *file)
{
	struct nk_ranges *sets[] = { &file->ranges, &file->target, &file->exposed,
				     &file->weak,   &file->erases, &file->witness };
	for (size_t i = 0; i < NK_COUNT(sets); i++)
		nk_ranges_free(sets[i]);
	free(file->offsets);
}

int norkit_recovery_open(struct norkit_context *context, const char *path, struct norkit_recovery **recovery)
{
	struct norkit_recovery *made = calloc(1, sizeof(*made));
	if (!made)
		return nk_out_of_memory(context);
	made->context = context;
	made->path = nk_recovery_locate(path);
	int err = made->path ? nk_file_read(context, made->path, SIZE_MAX / 2, &made->storage) :
			       nk_out_of_memory(context);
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
