/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Layouts that are read from the chip itself. */
#include <string.h>

#include <norkit/options.h>

#include "lib/core/flash.h"
#include "lib/core/ranges.h"
#include "lib/core/util.h"
#include "lib/formats/layout.h"

struct chip_reader {
	struct norkit_flash *flash;
	struct norkit_options *single_pass;
	struct nk_ranges readable;
};

/* These short reads are not the stage that a progress bar is there to show. */
static int read_quietly(struct norkit_flash *flash, uint64_t address, uint8_t *data, size_t length,
			const struct norkit_options *options)
{
	norkit_progress_callback progress = flash->context->progress;
	flash->context->progress = NULL;
	int err = norkit_flash_read(flash, address, data, length, options);
	flash->context->progress = progress;
	return err;
}

/* What the programmer cannot read comes back as zeros, in which no map is found. */
static int read_chip(const void *user, uint64_t address, uint8_t *data, size_t length, bool carefully)
{
	const struct chip_reader *reader = user;
	const struct nk_ranges *readable = &reader->readable;
	memset(data, 0, length);
	int err = nk_check_cancel(reader->flash->context);
	for (size_t i = nk_ranges_search(readable, address);
	     !err && i < readable->count && readable->items[i].start < address + length; i++) {
		uint64_t start = nk_max(address, readable->items[i].start);
		uint64_t end = nk_min(address + length, nk_end(&readable->items[i]));
		err = read_quietly(reader->flash, start, data + (start - address), end - start,
				   carefully ? NULL : reader->single_pass);
	}
	return err;
}

static int search_chip(struct chip_reader *reader, struct norkit_range range, struct norkit_layout **layout)
{
	struct norkit_flash *flash = reader->flash;
	int err = nk_flash_begin(flash);
	if (err)
		return err;
	bool is_all = nk_ranges_contain(&reader->readable, 0, flash->chip.size);
	struct nk_fmap_source source = { is_all ? "the chip" : "the part of the chip that was read", range, read_chip,
					 reader };
	struct norkit_layout *made = NULL;
	err = nk_flash_end(flash, nk_fmap_search(flash->context, &source, &made));
	if (!err)
		nk_layout_bind_to_chip(made);
	return nk_layout_finish(made, err, layout);
}

int norkit_layout_from_chip_fmap(struct norkit_flash *flash, uint64_t offset, uint64_t length,
				 struct norkit_layout **layout)
{
	if (!length && offset <= flash->chip.size)
		length = flash->chip.size - offset;
	int err = nk_flash_check_range(flash, offset, length);
	if (err)
		return err;

	struct chip_reader reader = { .flash = flash };
	nk_ranges_add(&reader.readable, offset, length);
	for (size_t i = 0; i < flash->programmer->lock_count; i++) {
		const struct nk_programmer_lock *lock = &flash->programmer->locks[i];
		if (lock->forbids & NORKIT_LOCK_READ)
			nk_ranges_remove(&reader.readable, lock->range.start, lock->range.length);
	}

	if (reader.readable.failed)
		err = nk_out_of_memory(flash->context);
	else
		err = norkit_options_new(flash->context, &reader.single_pass);
	if (!err)
		err = norkit_options_set(reader.single_pass, NORKIT_OPTION_READ_PASSES, 1);
	if (!err)
		err = search_chip(&reader, (struct norkit_range){ offset, length }, layout);
	norkit_options_free(reader.single_pass);
	nk_ranges_free(&reader.readable);
	return err;
}

int norkit_layout_from_chip_descriptor(struct norkit_flash *flash, struct norkit_layout **layout)
{
	uint8_t descriptor[NK_DESCRIPTOR_SIZE];
	size_t size = nk_min(sizeof(descriptor), flash->chip.size);
	int err = read_quietly(flash, 0, descriptor, size, NULL);
	if (!err)
		err = norkit_layout_from_descriptor(flash->context, descriptor, size, layout);
	if (!err)
		nk_layout_bind_to_chip(*layout);
	return err;
}
