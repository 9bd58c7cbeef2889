/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/input/image.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/flash.h"
#include "lib/input/misfit.h"
#include "lib/util.h"

/* Short records in UTF-16 take about eight bytes for each of data. */
#define TEXT_BYTES_PER_BYTE 10
#define TEXT_ALLOWANCE (4 * NK_MIB)

int norkit_image_new(const struct norkit_flash *flash, struct norkit_image **image)
{
	struct norkit_image *made = calloc(1, sizeof(*made));
	uint8_t *data = calloc(flash->chip.size, 1); /* Takes no memory until it is written to. */
	if (!made || !data) {
		free(made);
		free(data);
		return nk_out_of_memory(flash->context);
	}
	made->context = flash->context;
	made->bytes = (struct nk_sparse){ .data = data, .size = flash->chip.size };
	made->erased_value = flash->chip.erased_value;
	*image = made;
	return NORKIT_OK;
}

static void release(struct nk_sparse *sparse)
{
	free(sparse->data);
	nk_ranges_free(&sparse->defined);
}

void norkit_image_free(struct norkit_image *image)
{
	if (!image)
		return;
	release(&image->bytes);
	nk_ranges_free(&image->parts);
	nk_ranges_free(&image->padding);
	free(image->main_copy);
	free(image);
}

static int check_room(const struct norkit_image *image, uint64_t offset, uint64_t length)
{
	if (offset > image->bytes.size || length > image->bytes.size - offset)
		return nk_fail(image->context, NORKIT_ERR_RANGE,
			       "%" PRIu64 " bytes at 0x%06" PRIx64 " run past the end of the chip, which has %zu",
			       length, offset, image->bytes.size);
	return NORKIT_OK;
}

/* Make @defined the image's ranges, unless building it ran out of memory. */
static int set_ranges(struct norkit_image *image, struct nk_ranges *defined)
{
	if (defined->failed) {
		nk_ranges_free(defined);
		return nk_out_of_memory(image->context);
	}
	nk_ranges_free(&image->bytes.defined);
	image->bytes.defined = *defined;
	return NORKIT_OK;
}

/* Mark @pieces of @data, moved up by @offset, as defined. On failure nothing has changed. */
static int define(struct norkit_image *image, const char *label, uint64_t offset, const uint8_t *data,
		  const struct nk_ranges *pieces)
{
	struct nk_ranges defined = { 0 };
	nk_ranges_add_all(&defined, &image->bytes.defined);
	for (size_t i = 0; i < pieces->count; i++) {
		const struct norkit_range *piece = &pieces->items[i];
		uint64_t where;
		if (nk_sparse_conflict(&image->bytes, offset + piece->start, data + piece->start, piece->length,
				       &where)) {
			nk_ranges_free(&defined);
			return nk_fail_at(image->context, NORKIT_ERR_ARGUMENT, where,
					  "%s overlaps data that was given before, and differs from it at 0x%06" PRIx64,
					  label, where);
		}
		nk_ranges_add(&defined, offset + piece->start, piece->length);
	}
	return set_ranges(image, &defined);
}

/* Note that this room has just been filled. */
static int note_source(struct norkit_image *image, uint64_t offset, uint64_t length)
{
	if (length < image->bytes.size) {
		nk_ranges_add(&image->parts, offset, length);
	} else {
		free(image->main_copy);
		image->main_copy = NULL;
	}
	return image->parts.failed || image->padding.failed ? nk_out_of_memory(image->context) : NORKIT_OK;
}

int norkit_image_put(struct norkit_image *image, uint64_t offset, const void *data, size_t length)
{
	int err = check_room(image, offset, length);
	if (err || !length)
		return err;
	struct nk_ranges whole = { .items = &(struct norkit_range){ 0, length }, .count = 1 };
	err = define(image, "the data", offset, data, &whole);
	if (err)
		return err;
	memmove(image->bytes.data + offset, data, length);
	nk_ranges_remove(&image->padding, offset, length);
	return note_source(image, offset, length);
}

static int copy_main_file(struct norkit_image *image)
{
	if (image->main_copy)
		return NORKIT_OK;
	image->main_copy = calloc(image->bytes.size, 1);
	if (!image->main_copy)
		return nk_out_of_memory(image->context);
	nk_ranges_copy(&image->bytes.defined, image->main_copy, image->bytes.data);
	return NORKIT_OK;
}

int norkit_image_clear(struct norkit_image *image, uint64_t offset, uint64_t length)
{
	int err = check_room(image, offset, length);
	if (!err && length < image->bytes.size)
		err = copy_main_file(image);
	if (err)
		return err;
	nk_ranges_remove(&image->parts, offset, length);
	nk_ranges_remove(&image->padding, offset, length);
	if (2 * image->doubled_offset - offset < length)
		image->doubled_offset = 0;

	struct nk_ranges defined = { 0 };
	nk_ranges_add_all(&defined, &image->bytes.defined);
	nk_ranges_remove(&defined, offset, length);
	return set_ranges(image, &defined);
}

static int read_raw(struct norkit_image *image, const char *path, enum norkit_fit fit, struct nk_sparse *loaded)
{
	struct norkit_context *context = image->context;
	struct nk_file file;
	int err = nk_file_read_start(context, path, loaded->size, &file);
	if (err)
		return err;
	loaded->data = file.data;
	if (!file.size || file.whole_size > loaded->size || (fit == NORKIT_FIT_EXACT && file.size < loaded->size)) {
		image->misfit = nk_explain_misfit(context, nk_file_label(path), &file, loaded->size);
		return NORKIT_ERR_SIZE;
	}

	/* Chips do hold archives and programs, so this is no reason to refuse. */
	const char *kind = file.size < loaded->size ? nk_file_lookalike(context, &file) : NULL;
	if (kind)
		nk_log(context, NORKIT_LOG_WARNING, "Warning: %s is taken as it is, but looks like %s.",
		       nk_file_label(path), kind);
	nk_ranges_add(&loaded->defined, 0, file.size);
	return NORKIT_OK;
}

static int read_records(const struct norkit_image *image, const char *path, enum norkit_format format,
			struct nk_sparse *loaded)
{
	loaded->data = calloc(loaded->size, 1);
	if (!loaded->data)
		return nk_out_of_memory(image->context);
	struct nk_text text;
	size_t limit = nk_min((uint64_t)image->bytes.size * TEXT_BYTES_PER_BYTE + TEXT_ALLOWANCE, SIZE_MAX / 4);
	int err = nk_text_open(&text, image->context, path, limit, NK_RECORD_LINE_MAX);
	if (err)
		return err;
	if (!text.data[0])
		err = nk_fail(image->context, NORKIT_ERR_FORMAT, "%s is empty", text.label);
	else
		err = format == NORKIT_FORMAT_IHEX ? nk_ihex_parse(&text, loaded) : nk_srec_parse(&text, loaded);
	nk_text_close(&text);
	if (!err && !loaded->defined.count)
		return nk_fail(image->context, NORKIT_ERR_FORMAT, "%s has no data records", nk_file_label(path));
	return err;
}

/* A file that is no records may be a raw image under a wrong name, or something else altogether. */
static void explain_bad_records(struct norkit_image *image, const char *path, uint64_t room)
{
	struct nk_failure failure = image->context->failure;
	struct stat status;
	struct nk_file file = { 0 };
	const char *kind = NULL;
	if (strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
	    nk_file_read_start(image->context, path, room, &file) == NORKIT_OK) {
		kind = nk_file_foreign_kind(image->context, &file);
		if (!kind && file.whole_size == room && !nk_file_is_text(image->context, &file))
			image->misfit = NORKIT_MISFIT_RAW;
	}
	free(file.data);
	image->context->failure = failure;
	if (kind)
		nk_explain(image->context, "; it looks like %s", kind);
}

static int pad(const struct norkit_image *image, struct nk_sparse *loaded)
{
	uint8_t *data = realloc(loaded->data, loaded->size);
	if (!data)
		return nk_out_of_memory(image->context);
	loaded->data = data;

	uint64_t gap = 0;
	for (size_t i = 0; i < loaded->defined.count; i++) {
		memset(data + gap, image->erased_value, loaded->defined.items[i].start - gap);
		gap = nk_end(&loaded->defined.items[i]);
	}
	memset(data + gap, image->erased_value, loaded->size - gap);
	nk_ranges_add(&loaded->defined, 0, loaded->size);
	return NORKIT_OK;
}

static int merge(struct norkit_image *image, const char *label, uint64_t offset, struct nk_sparse *loaded)
{
	if (loaded->defined.failed)
		return nk_out_of_memory(image->context);

	/* The usual file fills the chip, and its buffer becomes the image's. */
	if (!image->bytes.defined.count && nk_ranges_contain(&loaded->defined, 0, image->bytes.size)) {
		struct nk_sparse empty = image->bytes;
		image->bytes = *loaded;
		*loaded = empty;
		return NORKIT_OK;
	}

	int err = define(image, label, offset, loaded->data, &loaded->defined);
	for (size_t i = 0; !err && i < loaded->defined.count; i++) {
		const struct norkit_range *piece = &loaded->defined.items[i];
		memcpy(image->bytes.data + offset + piece->start, loaded->data + piece->start, piece->length);
	}
	return err;
}

static int add_file(struct norkit_image *image, const char *label, bool is_raw, uint64_t offset, enum norkit_fit fit,
		    struct nk_sparse *loaded)
{
	uint64_t room = loaded->size;
	struct nk_ranges given = { 0 };
	nk_ranges_add_all(&given, &loaded->defined);
	int err = given.failed ? nk_out_of_memory(image->context) : NORKIT_OK;
	if (!err && fit == NORKIT_FIT_PAD)
		err = pad(image, loaded);
	if (!err)
		err = merge(image, label, offset, loaded);

	if (!err && fit == NORKIT_FIT_PAD && room == image->bytes.size) {
		nk_ranges_add(&image->padding, 0, room);
		nk_ranges_remove_all(&image->padding, &given);
		nk_ranges_remove_all(&image->padding, &image->parts);
		image->padded_size = is_raw ? nk_ranges_bytes(&given) : 0;
	}
	if (!err && !is_raw && offset && given.items[0].start == offset)
		image->doubled_offset = offset;
	nk_ranges_free(&given);
	return err ? err : note_source(image, offset, room);
}

int norkit_image_load(struct norkit_image *image, const char *path, enum norkit_format format, uint64_t offset,
		      uint64_t length, enum norkit_fit fit)
{
	image->misfit = NORKIT_MISFIT_OTHER;
	int err = check_room(image, offset, length);
	if (!err)
		err = nk_format_choose(image->context, path, &format);
	if (err)
		return err;
	if ((unsigned)fit > NORKIT_FIT_PAD)
		return nk_fail(image->context, NORKIT_ERR_ARGUMENT, "%d is not a way to fit a file", (int)fit);
	if (!length)
		return nk_fail(image->context, NORKIT_ERR_RANGE, "there is no room for %s at 0x%06" PRIx64,
			       nk_file_label(path), offset);

	struct nk_sparse loaded = { .size = length };
	bool is_raw = format == NORKIT_FORMAT_RAW;
	err = is_raw ? read_raw(image, path, fit, &loaded) : read_records(image, path, format, &loaded);
	if (err == NORKIT_ERR_FORMAT)
		explain_bad_records(image, path, length);
	if (!err)
		err = add_file(image, nk_file_label(path), is_raw, offset, fit, &loaded);
	release(&loaded);
	return err;
}

enum norkit_misfit norkit_image_misfit(const struct norkit_image *image)
{
	return image->misfit;
}

const uint8_t *norkit_image_data(const struct norkit_image *image, size_t *size)
{
	*size = image->bytes.size;
	return image->bytes.data;
}

bool norkit_image_range(const struct norkit_image *image, size_t index, struct norkit_range *range)
{
	if (index >= image->bytes.defined.count)
		return false;
	*range = image->bytes.defined.items[index];
	return true;
}
