/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Page 0 holds the number of log pages in use, page 1 the refresh state, and the log starts at page 8.
 * The count is changed only once the readings are on the chip, so a cut-off run adds nothing.
 */
#include "log.h"

#ifdef NORKIT_EMBEDDED
#include <norkit/embedded.h>
#else
#include <norkit/norkit.h>
#endif

#define COUNT_PAGE 0
#define STATE_PAGE 1
#define FIRST_LOG_PAGE 8
#define BUFFER 1

/* Records divide every page size. A blank one, all FFh, is the padding at the end of a run. */
#define RECORD_SIZE 8
#define BLANK 0xffffffffU
#define READ_SIZE (33 * RECORD_SIZE) /* A whole page would be much for a firmware's stack. */

static void put_number(uint8_t *bytes, uint32_t value)
{
	for (int i = 0; i < 4; i++)
		bytes[i] = (uint8_t)(value >> 8 * i);
}

static uint32_t get_number(const uint8_t *bytes)
{
	return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* Stands in for a sensor. */
static uint32_t measure(uint32_t sample)
{
	return 2000 + sample * 7 % 100;
}

static uint32_t page_size(const struct norkit_flash *flash)
{
	return norkit_chip_page_size(norkit_flash_chip(flash));
}

static size_t state_room(const struct norkit_flash *flash)
{
	return page_size(flash) < NORKIT_REFRESH_STATE_MAX ? page_size(flash) : NORKIT_REFRESH_STATE_MAX;
}

static int open_log(struct norkit_flash *flash, uint32_t *used_pages)
{
	uint8_t count[4];
	uint8_t state[NORKIT_REFRESH_STATE_MAX];
	int err = norkit_dataflash_page_read(flash, COUNT_PAGE, 0, count, sizeof(count));
	if (!err)
		err = norkit_dataflash_page_read(flash, STATE_PAGE, 0, state, state_room(flash));
	if (err)
		return err;
	*used_pages = get_number(count) == BLANK ? 0 : get_number(count);
	bool has_state = get_number(state) != BLANK;
	return norkit_dataflash_refresh_start(flash, NORKIT_REFRESH_EACH, has_state ? state : NULL, state_room(flash));
}

/* This is all that differs in a firmware, which has no heap. */
static int open_stream(struct norkit_flash *flash, uint32_t page, uint32_t count,
		       struct norkit_dataflash_stream **stream)
{
#ifdef NORKIT_EMBEDDED
	static struct norkit_embedded_stream storage;
	return norkit_embedded_stream_open(&storage, flash, page, count, 0, stream);
#else
	return norkit_dataflash_stream_open(flash, page, count, 0, stream);
#endif
}

static int append(struct norkit_flash *flash, uint32_t *used_pages, uint32_t samples)
{
	uint32_t first = FIRST_LOG_PAGE + *used_pages;
	uint32_t pages = (uint32_t)(norkit_flash_size(flash) / page_size(flash));
	struct norkit_dataflash_stream *stream;
	int err = open_stream(flash, first, first < pages ? pages - first : 0, &stream);
	if (err)
		return err;
	for (uint32_t sample = 0; !err && sample < samples; sample++) {
		uint8_t record[RECORD_SIZE];
		put_number(record, sample);
		put_number(record + 4, measure(sample));
		err = norkit_dataflash_stream_write(stream, record, sizeof(record));
	}
	if (!err)
		err = norkit_dataflash_stream_flush(stream);
	*used_pages = norkit_dataflash_stream_page(stream) - FIRST_LOG_PAGE;
	int close_err = norkit_dataflash_stream_close(stream);
	return err ? err : close_err;
}

static int commit(struct norkit_flash *flash, uint32_t used_pages)
{
	uint8_t count[4];
	uint8_t state[NORKIT_REFRESH_STATE_MAX];
	size_t length;
	put_number(count, used_pages);
	int err = norkit_dataflash_update(flash, BUFFER, COUNT_PAGE * page_size(flash), count, sizeof(count));
	if (!err)
		err = norkit_dataflash_refresh_save(flash, state, &length);
	return err ? err : norkit_dataflash_update(flash, BUFFER, STATE_PAGE * page_size(flash), state, length);
}

static int add_page(struct norkit_flash *flash, uint32_t page, struct log_summary *summary)
{
	uint8_t records[READ_SIZE];
	for (uint32_t offset = 0; offset < page_size(flash); offset += READ_SIZE) {
		uint32_t length = page_size(flash) - offset < READ_SIZE ? page_size(flash) - offset : READ_SIZE;
		int err = norkit_dataflash_page_read(flash, page, offset, records, length);
		if (err)
			return err;
		for (uint32_t at = 0; at < length && get_number(records + at) != BLANK; at += RECORD_SIZE) {
			summary->sum += get_number(records + at + 4);
			summary->readings++;
		}
	}
	return NORKIT_OK;
}

int log_readings(struct norkit_flash *flash, uint32_t samples, struct log_summary *summary)
{
	*summary = (struct log_summary){ 0 };
	int err = open_log(flash, &summary->pages);
	if (!err)
		err = append(flash, &summary->pages, samples);
	if (!err)
		err = commit(flash, summary->pages);
	for (uint32_t i = 0; !err && i < summary->pages; i++)
		err = add_page(flash, FIRST_LOG_PAGE + i, summary);
	return err;
}
