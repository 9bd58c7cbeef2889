/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writing consecutive DataFlash pages while the caller gathers the next. */
#include <string.h>

#include "chipdrivers/dataflash/at45.h"
#include "lib/core/flags.h"
#include "lib/core/util.h"

static unsigned other_buffer(const struct norkit_dataflash_stream *stream)
{
	return (stream->buffer + 1) % nk_at45_buffers(stream->flash);
}

/* Send @fill, if any, and read the status, in one batch. */
static int fill_and_look(struct norkit_flash *flash, const struct nk_at45_fill *fill, uint8_t *status)
{
	struct norkit_spi_op ops[NK_WAIT_OPS_MAX];
	size_t count = 0;
	int err = fill ? nk_at45_queue_fill(flash, fill, ops, NK_COUNT(ops) - 1, &count) : NORKIT_OK;
	ops[count++] = (struct norkit_spi_op){ .opcode = NK_AT45_OP_STATUS, .in = status, .in_length = 1 };
	return err ? err : nk_bus_run(flash->programmer, ops, count);
}

/* Send @fill, if any, while the pending page programs, and wait for that page. */
static int wait_for_pending(struct norkit_dataflash_stream *stream, const struct nk_at45_fill *fill)
{
	struct norkit_flash *flash = stream->flash;
	uint8_t status = 0;
	int err = NORKIT_OK;
	if (NK_HOST)
		err = fill_and_look(flash, fill, &status);
	else if (fill)
		err = nk_at45_fill(flash, fill);
	if (err)
		return err;
	if (status & NK_AT45_READY)
		return nk_at45_note_status(flash, status);
	/* The host's wait learns how much of the time this caller usually leaves over. A firmware's looks at once. */
	struct nk_wait wait = nk_at45_page_wait(flash, stream->command, stream->page - 1);
	if (!NK_HOST)
		wait.time.typical_us = 0;
	return nk_at45_run(flash, NULL, 0, &wait);
}

static int check_pending(struct norkit_dataflash_stream *stream)
{
	struct norkit_flash *flash = stream->flash;
	uint32_t page = stream->page - 1;
	const struct nk_at45_fill again = { other_buffer(stream), 0, stream->pending_data, flash->chip.page_size,
					    page };
	stream->pending = false;
	int err = nk_at45_verify(flash, stream->command, again.buffer, page);
	if (err == NORKIT_ERR_VERIFY || err == NORKIT_ERR_PROTECTED) {
		/* Another call may have used the buffer since. */
		err = nk_at45_fill(flash, &again);
		if (!err)
			err = nk_at45_verify(flash, stream->command, again.buffer, page);
	}
	return err ? err : nk_at45_refresh_after(flash, again.buffer, page);
}

static int finish_pending(struct norkit_dataflash_stream *stream, const struct nk_at45_fill *fill)
{
	int err = wait_for_pending(stream, fill);
	return err ? err : check_pending(stream);
}

static int start_page(struct norkit_dataflash_stream *stream)
{
	struct norkit_flash *flash = stream->flash;
	const struct nk_at45_fill fill = { stream->buffer, 0, stream->gathered, flash->chip.page_size, stream->page };
	bool overlaps = stream->pending && other_buffer(stream) != stream->buffer;
	int err = NORKIT_OK;
	if (stream->pending)
		err = finish_pending(stream, overlaps ? &fill : NULL);
	if (!err && !overlaps)
		err = nk_at45_fill(flash, &fill);
	if (err)
		return err;

	const struct norkit_spi_op op =
		nk_at45_buffer_op(flash, stream->command, stream->buffer, nk_at45_page_start(flash, stream->page));
	nk_at45_count_wear(flash, stream->page, 1);
	err = nk_bus_run(flash->programmer, &op, 1);
	if (err)
		return err;
	memcpy(stream->pending_data, stream->gathered, fill.length);
	stream->pending = true;
	stream->length = 0;
	stream->buffer = other_buffer(stream);
	stream->page++;
	return NORKIT_OK;
}

/* Start the gathered page, if there is one, and with @finish wait until all is on the chip. */
static int advance(struct norkit_dataflash_stream *stream, bool finish)
{
	struct nk_at45_state *state = nk_at45_state(stream->flash);
	state->stream_resumes = stream->pending;
	int err = nk_flash_begin(stream->flash);
	state->stream_resumes = false;
	if (!err) {
		err = stream->length ? start_page(stream) : NORKIT_OK;
		if (!err && finish)
			err = finish_pending(stream, NULL);
		err = nk_flash_end(stream->flash, err);
	}
	stream->error = err;
	return err;
}

static int check_usable(const struct norkit_dataflash_stream *stream)
{
	if (!stream->error)
		return NORKIT_OK;
	return nk_fail(stream->flash->context, stream->error, "the stream failed earlier, before page %" PRIu32,
		       stream->page);
}

int nk_at45_stream_open(struct norkit_flash *flash, uint32_t page, uint32_t count, unsigned flags,
			struct norkit_dataflash_stream *storage, struct norkit_dataflash_stream **stream)
{
	enum nk_at45_command command = flags & NORKIT_DATAFLASH_ERASED ? NK_AT45_PROGRAM : NK_AT45_OVERWRITE;
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS | NORKIT_DATAFLASH_ERASED);
	if (!err)
		err = nk_at45_check_arguments(flash, 1, page, count);
	if (!err)
		err = nk_at45_check_command(flash, command);
	if (!err && nk_at45_state(flash)->has_stream)
		err = nk_fail(flash->context, NORKIT_ERR_IN_USE, "the chip already has a stream; close that first");
	if (!err)
		err = nk_flash_begin(flash);
	if (!err)
		err = nk_flash_end(flash, nk_at45_check_writable(flash, page, count));
	if (err)
		return err;

	memset(storage, 0, sizeof(*storage));
	storage->flash = flash;
	storage->command = command;
	storage->page = page;
	storage->end_page = page + count;
	nk_at45_state(flash)->has_stream = true;
	*stream = storage;
	return NORKIT_OK;
}

#if NK_HOST
int norkit_dataflash_stream_open(struct norkit_flash *flash, uint32_t page, uint32_t count, unsigned flags,
				 struct norkit_dataflash_stream **stream)
{
	/* Another family's state has no stream. */
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS | NORKIT_DATAFLASH_ERASED);
	if (!err)
		err = nk_at45_check_arguments(flash, 1, 0, 0);
	return err ? err : nk_at45_stream_open(flash, page, count, flags, &nk_at45_state(flash)->stream, stream);
}
#endif

int norkit_dataflash_stream_write(struct norkit_dataflash_stream *stream, const void *data, size_t length)
{
	size_t size = stream->flash->chip.page_size;
	nk_addr room = nk_at45_page_start(stream->flash, stream->end_page - stream->page) - stream->length;
	int err = check_usable(stream);
	if (!err && length > room)
		return nk_fail(stream->flash->context, NORKIT_ERR_RANGE,
			       "%zu bytes do not fit the stream, which has room for %" PRIu64, length, (uint64_t)room);
	for (size_t done = 0; !err && done < length;) {
		size_t step = nk_min(length - done, size - stream->length);
		memcpy(stream->gathered + stream->length, (const uint8_t *)data + done, step);
		stream->length += step;
		done += step;
		if (stream->length == size)
			err = advance(stream, false);
	}
	return err;
}

int norkit_dataflash_stream_flush(struct norkit_dataflash_stream *stream)
{
	int err = check_usable(stream);
	if (err || (!stream->length && !stream->pending))
		return err;
	memset(stream->gathered + stream->length, 0xff, stream->flash->chip.page_size - stream->length);
	return advance(stream, true);
}

uint32_t norkit_dataflash_stream_page(const struct norkit_dataflash_stream *stream)
{
	return stream->page;
}

int norkit_dataflash_stream_close(struct norkit_dataflash_stream *stream)
{
	if (!stream)
		return NORKIT_OK;
	int err = norkit_dataflash_stream_flush(stream);
	nk_at45_state(stream->flash)->has_stream = false;
	return err;
}
