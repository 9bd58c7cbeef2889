/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The public calls on DataFlash buffers and pages. */
#include "chipdrivers/dataflash/at45.h"
#include "chipdrivers/spi/atmel.h"
#include "lib/core/flags.h"
#include "lib/core/util.h"

#define OP_PAGE_READ 0xd2	   /* Section 4.4 */
#define BUFFER_READ_DUMMY_CYCLES 8 /* Section 4.5 */

unsigned norkit_dataflash_buffers(const struct norkit_flash *flash)
{
	return flash->driver == &nk_dataflash_driver ? nk_at45_buffers(flash) : 0;
}

int nk_at45_check_arguments(struct norkit_flash *flash, unsigned buffer, uint32_t page, uint32_t count)
{
	unsigned buffers = norkit_dataflash_buffers(flash);
	if (!buffers)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s is not DataFlash", flash->chip.name);
	if (buffer < 1 || buffer > buffers)
		return nk_fail(flash->context, NORKIT_ERR_ARGUMENT, "%s has no buffer %u, only %s", flash->chip.name,
			       buffer, buffers == 1 ? "1" : "1 and 2");
	if ((uint64_t)page + count > nk_at45_pages(flash))
		return nk_fail(flash->context, NORKIT_ERR_RANGE, "%s has no page %" PRIu64 "; its last is %" PRIu32,
			       flash->chip.name, (uint64_t)page + count - (count != 0), nk_at45_pages(flash) - 1);
	return NORKIT_OK;
}

int nk_at45_check_command(struct norkit_flash *flash, enum nk_at45_command command)
{
	if (command != NK_AT45_PROGRAM && !flash->chip.page_overwrite.typical_us)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s cannot program with a built-in erase",
			       flash->chip.name);
	return NORKIT_OK;
}

/* Check a piece of one page or buffer, and begin. On success the caller must end the operation. */
static int begin_on_page(struct norkit_flash *flash, unsigned buffer, uint32_t page, size_t offset, size_t length)
{
	int err = nk_at45_check_arguments(flash, buffer, page, 1);
	if (err)
		return err;
	uint32_t size = flash->chip.page_size;
	if (offset >= size || length > size - offset)
		return nk_fail(flash->context, NORKIT_ERR_RANGE,
			       "%zu bytes at offset %zu do not fit a page of %" PRIu32 " bytes", length, offset, size);
	return nk_flash_begin(flash);
}

int norkit_dataflash_buffer_read(struct norkit_flash *flash, unsigned buffer, size_t offset, void *data, size_t length)
{
	int err = begin_on_page(flash, buffer, 0, offset, length);
	if (err)
		return err;
	struct norkit_spi_op how = nk_at45_buffer_op(flash, NK_AT45_READ_BUFFER, buffer - 1, offset);
	how.dummy_cycles = BUFFER_READ_DUMMY_CYCLES;
	return nk_flash_end(flash, nk_atmel_read_pieces(flash, &how, data, length));
}

int norkit_dataflash_buffer_write(struct norkit_flash *flash, unsigned buffer, size_t offset, const void *data,
				  size_t length)
{
	const struct nk_at45_fill fill = { buffer - 1, (uint32_t)offset, data, length, 0 };
	int err = begin_on_page(flash, buffer, 0, offset, length);
	return err ? err : nk_flash_end(flash, nk_at45_fill(flash, &fill));
}

int norkit_dataflash_page_read(struct norkit_flash *flash, uint32_t page, size_t offset, void *data, size_t length)
{
	int err = begin_on_page(flash, 1, page, offset, length);
	if (err)
		return err;
	struct norkit_spi_op how = nk_at45_op(flash, OP_PAGE_READ, nk_at45_page_start(flash, page) + offset);
	how.dummy_cycles = nk_at45_long_dummy_cycles(&how);
	return nk_flash_end(flash, nk_atmel_read_pieces(flash, &how, data, length));
}

int norkit_dataflash_load(struct norkit_flash *flash, unsigned buffer, uint32_t page)
{
	int err = begin_on_page(flash, buffer, page, 0, 0);
	return err ? err : nk_flash_end(flash, nk_at45_page_command(flash, NK_AT45_LOAD, buffer - 1, page));
}

static int compare(struct norkit_flash *flash, unsigned buffer, uint32_t page, bool *equal)
{
	int err = nk_at45_page_command(flash, NK_AT45_COMPARE, buffer, page);
	if (!err)
		*equal = !(nk_at45_state(flash)->status & NK_AT45_DIFFERENT);
	return err;
}

int norkit_dataflash_compare(struct norkit_flash *flash, unsigned buffer, uint32_t page, bool *equal)
{
	int err = begin_on_page(flash, buffer, page, 0, 0);
	return err ? err : nk_flash_end(flash, compare(flash, buffer - 1, page, equal));
}

static int fail_page(struct norkit_flash *flash, enum nk_at45_command command, uint32_t page)
{
	bool without_erase = command == NK_AT45_PROGRAM;
	bool guarded = command != NK_AT45_REWRITE && nk_at45_pin_guards(flash, page);
	if (guarded && !without_erase)
		return nk_at45_fail_pin(flash, page);
	return nk_fail_at(flash->context, guarded ? NORKIT_ERR_PROTECTED : NORKIT_ERR_VERIFY,
			  nk_at45_page_start(flash, page), "page %" PRIu32 " does not hold what was programmed; %s%s",
			  page, guarded ? "the WP pin is low, or " : "",
			  without_erase ? "it was not erased" : "it may be worn out");
}

int nk_at45_verify(struct norkit_flash *flash, enum nk_at45_command command, unsigned buffer, uint32_t page)
{
	bool equal;
	int err = compare(flash, buffer, page, &equal);
	if (err || equal)
		return err;
	return fail_page(flash, command, page);
}

/* Program a page that is known to be writable. The command carries the data of @carried, unless that is NULL. */
static int program(struct norkit_flash *flash, enum nk_at45_command command, unsigned buffer, uint32_t page,
		   const struct nk_at45_fill *carried)
{
	int err = nk_at45_check_command(flash, command);
	if (err)
		return err;
	struct nk_wait wait = nk_at45_page_wait(flash, command, page);
	struct norkit_spi_op op = nk_at45_buffer_op(flash, command, buffer, wait.address);
	if (carried) {
		op.address += carried->offset;
		op.out = carried->data;
		op.out_length = carried->length;
	}
	nk_at45_count_wear(flash, page, 1);
	err = nk_at45_run(flash, &op, 1, &wait);
	if (!err)
		err = nk_at45_verify(flash, command, buffer, page);
	return err ? err : nk_at45_refresh_after(flash, buffer, page);
}

static int program_buffer(struct norkit_flash *flash, enum nk_at45_command command, unsigned buffer, uint32_t page)
{
	int err = begin_on_page(flash, buffer, page, 0, 0);
	if (err)
		return err;
	err = nk_at45_check_writable(flash, page, 1);
	if (!err)
		err = program(flash, command, buffer - 1, page, NULL);
	return nk_flash_end(flash, err);
}

int norkit_dataflash_program(struct norkit_flash *flash, unsigned buffer, uint32_t page, unsigned flags)
{
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS | NORKIT_DATAFLASH_ERASED);
	if (err)
		return err;
	return program_buffer(flash, flags & NORKIT_DATAFLASH_ERASED ? NK_AT45_PROGRAM : NK_AT45_OVERWRITE, buffer,
			      page);
}

int norkit_dataflash_rewrite(struct norkit_flash *flash, unsigned buffer, uint32_t page)
{
	return program_buffer(flash, NK_AT45_REWRITE, buffer, page);
}

/* What one transfer cannot carry goes ahead as buffer writes. */
static int program_through(struct norkit_flash *flash, const struct nk_at45_fill *fill, uint32_t page)
{
	struct nk_at45_fill carried = *fill;
	if (NK_HOST) {
		const struct norkit_spi_op how = nk_at45_buffer_op(flash, NK_AT45_OVERWRITE_THROUGH, fill->buffer, 0);
		carried.length = nk_min(fill->length, nk_bus_max_out(flash->programmer, &how));
	}
	int err = nk_at45_check_writable(flash, page, 1);
	if (!err && carried.length < fill->length) {
		const struct nk_at45_fill ahead = { fill->buffer, fill->offset + (uint32_t)carried.length,
						    fill->data + carried.length, fill->length - carried.length, page };
		err = nk_at45_fill(flash, &ahead);
	}
	return err ? err : program(flash, NK_AT45_OVERWRITE_THROUGH, fill->buffer, page, &carried);
}

int norkit_dataflash_program_through(struct norkit_flash *flash, unsigned buffer, uint32_t page, size_t offset,
				     const void *data, size_t length)
{
	const struct nk_at45_fill fill = { buffer - 1, (uint32_t)offset, data, length, page };
	int err = begin_on_page(flash, buffer, page, offset, length);
	return err ? err : nk_flash_end(flash, program_through(flash, &fill, page));
}

static int erase(struct norkit_flash *flash, uint32_t page, uint32_t count)
{
	uint32_t start = (uint32_t)nk_at45_page_start(flash, page);
	uint32_t end = (uint32_t)nk_at45_page_start(flash, page + count);
	int err = nk_at45_check_writable(flash, page, count);
	for (uint32_t length = 0; !err && start < end; start += length) {
		const struct nk_eraser *eraser = nk_quickest_eraser(&flash->chip, start, end - start, &length);
		if (!eraser)
			return nk_fail_at(flash->context, NORKIT_ERR_RANGE, start,
					  "%s cannot erase single pages, as at 0x%06" PRIx32, flash->chip.name, start);
		err = nk_check_cancel(flash->context);
		if (!err)
			err = nk_at45_erase(flash, eraser, (struct norkit_range){ start, length });
	}
	return err;
}

int norkit_dataflash_erase(struct norkit_flash *flash, uint32_t page, uint32_t count)
{
	int err = nk_at45_check_arguments(flash, 1, page, count);
	if (!err)
		err = nk_flash_begin(flash);
	return err ? err : nk_flash_end(flash, erase(flash, page, count));
}

static int update_page(struct norkit_flash *flash, const struct nk_at45_fill *fill, uint32_t page)
{
	bool equal;
	int err = nk_at45_page_command(flash, NK_AT45_LOAD, fill->buffer, page);
	if (!err)
		err = nk_at45_fill(flash, fill);
	if (!err)
		err = compare(flash, fill->buffer, page, &equal);
	if (err || equal)
		return err;
	return program(flash, NK_AT45_OVERWRITE, fill->buffer, page, NULL);
}

static int update(struct norkit_flash *flash, unsigned buffer, nk_addr address, const uint8_t *data, size_t length)
{
	uint32_t size = flash->chip.page_size;
	uint32_t page = (uint32_t)(address / size);
	struct nk_at45_fill fill = { buffer, (uint32_t)(address % size), data, 0, page };
	int err = nk_at45_check_writable(flash, page, (uint32_t)((address + length - 1) / size) - page + 1);
	for (; !err && length; page++) {
		fill.page = page;
		fill.length = nk_min(length, size - fill.offset);
		err = update_page(flash, &fill, page);
		length -= fill.length;
		fill.data += fill.length;
		fill.offset = 0;
	}
	return err;
}

int norkit_dataflash_update(struct norkit_flash *flash, unsigned buffer, uint64_t address, const void *data,
			    size_t length)
{
	int err = nk_at45_check_arguments(flash, buffer, 0, 0);
	if (!err)
		err = nk_flash_check_range(flash, address, length);
	if (err || !length)
		return err;
	err = nk_flash_begin(flash);
	return err ? err : nk_flash_end(flash, update(flash, buffer - 1, address, data, length));
}
