/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Intel HEX: a colon, then count, 16-bit address, type, data and checksum. */
#include "lib/core/util.h"
#include "lib/formats/records.h"

#define RECORD_SUM 0x00
#define FRAME_BYTES 5
#define DATA_INDEX 4
#define SEGMENT_SIZE 0x10000U

enum record_type {
	TYPE_DATA = 0,
	TYPE_END = 1,
	TYPE_SEGMENT_BASE = 2,
	TYPE_SEGMENT_ENTRY = 3,
	TYPE_LINEAR_BASE = 4,
	TYPE_LINEAR_ENTRY = 5,
};

struct reader {
	struct nk_text *text;
	struct nk_sparse *sparse;
	uint64_t base;
	bool segmented;
	bool ended;
};

/* As on the 8086, an offset wraps around inside its segment. */
static int store(const struct reader *reader, uint64_t offset, const uint8_t *data, size_t length)
{
	size_t first = reader->segmented ? nk_min(length, SEGMENT_SIZE - offset) : length;
	int err = nk_record_store(reader->text, reader->sparse, reader->base + offset, data, first);
	if (err)
		return err;
	return nk_record_store(reader->text, reader->sparse, reader->base, data + first, length - first);
}

static int apply(struct reader *reader, const struct nk_record *record)
{
	static const uint8_t lengths[] = {
		[TYPE_END] = 0,		[TYPE_SEGMENT_BASE] = 2, [TYPE_SEGMENT_ENTRY] = 4,
		[TYPE_LINEAR_BASE] = 2, [TYPE_LINEAR_ENTRY] = 4,
	};
	uint8_t length = record->bytes[0];
	uint8_t type = record->bytes[3];
	if (type == TYPE_DATA)
		return store(reader, nk_record_get(record, 1, 2), record->bytes + DATA_INDEX, length);
	if (type >= NK_COUNT(lengths))
		return nk_text_fail(reader->text, "Intel HEX has no record type %02X", type);
	if (length != lengths[type])
		return nk_text_fail(reader->text, "a record of type %02X holds %d bytes, not %d", type, lengths[type],
				    length);

	reader->ended = type == TYPE_END;
	if (type == TYPE_SEGMENT_BASE || type == TYPE_LINEAR_BASE) {
		reader->segmented = type == TYPE_SEGMENT_BASE;
		reader->base = nk_record_get(record, DATA_INDEX, 2) << (reader->segmented ? 4 : 16);
	}
	return NORKIT_OK;
}

static int parse_line(struct reader *reader, const char *line)
{
	if (reader->ended)
		return nk_text_fail(reader->text, "the file goes on after its end record");
	if (line[0] != ':')
		return nk_text_fail(reader->text,
				    "an Intel HEX record starts with a colon, but this line has \"%.16s\"", line);
	struct nk_record record;
	int err = nk_record_decode(reader->text, line + 1, &record);
	if (!err)
		err = nk_record_check(reader->text, &record, record.bytes[0] + FRAME_BYTES, RECORD_SUM);
	if (err)
		return err;
	return apply(reader, &record);
}

int nk_ihex_parse(struct nk_text *text, struct nk_sparse *sparse)
{
	struct reader reader = { .text = text, .sparse = sparse };
	int err = NORKIT_OK;
	for (const char *line; !err && (line = nk_record_next_line(text));)
		err = parse_line(&reader, line);
	if (!err && !reader.ended)
		return nk_text_fail(text, "the end record :00000001FF is missing, so the file may be cut off");
	return err;
}

static char *print_record(char *out, enum record_type type, uint16_t offset, const uint8_t *data, size_t length)
{
	struct nk_record record = { 0 };
	nk_record_append(&record, length, 1);
	nk_record_append(&record, offset, 2);
	nk_record_append(&record, type, 1);
	for (size_t i = 0; i < length; i++)
		nk_record_append(&record, data[i], 1);
	return nk_record_print(out, ":", &record, RECORD_SUM);
}

char *nk_ihex_print(char *out, uint32_t address, const uint8_t *data, size_t size)
{
	for (size_t done = 0, length; done < size; done += length, address += length) {
		if (!done || address % SEGMENT_SIZE == 0)
			out = print_record(out, TYPE_LINEAR_BASE, 0, (const uint8_t[]){ address >> 24, address >> 16 },
					   2);
		length = nk_min(NK_RECORD_DATA - address % NK_RECORD_DATA, size - done);
		out = print_record(out, TYPE_DATA, address, data + done, length);
	}
	return print_record(out, TYPE_END, 0, NULL, 0);
}
