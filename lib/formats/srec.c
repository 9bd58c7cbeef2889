/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Motorola S-records: S and a type digit, then count, address, data and checksum. */
#include "lib/core/util.h"
#include "lib/formats/records.h"

#define RECORD_SUM 0xff

enum record_type {
	TYPE_HEADER = 0,
	TYPE_DATA_16 = 1,
	TYPE_DATA_32 = 3,
	TYPE_COUNT_16 = 5,
	TYPE_COUNT_24 = 6,
	TYPE_END_32 = 7,
};

/* By type; S4 does not exist. */
static const uint8_t address_widths[10] = { 2, 2, 3, 4, 0, 2, 3, 4, 3, 2 };

struct reader {
	struct nk_text *text;
	struct nk_sparse *sparse;
	uint64_t data_records;
	uint64_t since_count;
	bool closed; /* A count or an end record follows the latest data; some tools write only one of them. */
};

static int check_count(struct reader *reader, uint64_t stated, size_t width)
{
	/* Tools differ in whether a count starts again after the previous one, and some let it wrap. */
	uint64_t mask = (UINT64_C(1) << (8 * width)) - 1;
	if (stated != (reader->data_records & mask) && stated != (reader->since_count & mask))
		return nk_text_fail(reader->text,
				    "the file should have %" PRIu64 " data records by now, but has %" PRIu64, stated,
				    reader->data_records);
	reader->since_count = 0;
	return NORKIT_OK;
}

static int apply(struct reader *reader, int type, const struct nk_record *record)
{
	size_t width = address_widths[type];
	if (record->length < 1 + width + 1)
		return nk_text_fail(reader->text, "the record is too short for the address of an S%d", type);
	uint64_t address = nk_record_get(record, 1, width);
	reader->closed = type >= TYPE_COUNT_16;

	if (type >= TYPE_DATA_16 && type <= TYPE_DATA_32) {
		reader->data_records++;
		reader->since_count++;
		return nk_record_store(reader->text, reader->sparse, address, record->bytes + 1 + width,
				       record->length - width - 2);
	}
	if (type == TYPE_COUNT_16 || type == TYPE_COUNT_24)
		return check_count(reader, address, width);
	reader->since_count = 0;
	return NORKIT_OK;
}

static int parse_line(struct reader *reader, const char *line)
{
	int type = line[1] - '0';
	if ((line[0] != 'S' && line[0] != 's') || type < 0 || type > 9 || !address_widths[type])
		return nk_text_fail(reader->text,
				    "an S-record starts with S0 to S3 or S5 to S9, but this line has \"%.16s\"", line);
	struct nk_record record;
	int err = nk_record_decode(reader->text, line + 2, &record);
	if (!err)
		err = nk_record_check(reader->text, &record, record.bytes[0] + 1, RECORD_SUM);
	if (err)
		return err;
	return apply(reader, type, &record);
}

int nk_srec_parse(struct nk_text *text, struct nk_sparse *sparse)
{
	struct reader reader = { .text = text, .sparse = sparse };
	int err = NORKIT_OK;
	for (const char *line; !err && (line = nk_record_next_line(text));)
		err = parse_line(&reader, line);
	if (!err && !reader.closed)
		return nk_text_fail(text, "the closing record (S5 to S9) is missing, so the file may be cut off");
	return err;
}

static char *print_record(char *out, enum record_type type, uint32_t address, const uint8_t *data, size_t length)
{
	struct nk_record record = { 0 };
	nk_record_append(&record, address_widths[type] + length + 1, 1);
	nk_record_append(&record, address, address_widths[type]);
	for (size_t i = 0; i < length; i++)
		nk_record_append(&record, data[i], 1);
	return nk_record_print(out, (const char[]){ 'S', '0' + type, '\0' }, &record, RECORD_SUM);
}

char *nk_srec_print(char *out, uint32_t address, const uint8_t *data, size_t size)
{
	out = print_record(out, TYPE_HEADER, 0, NULL, 0);
	uint32_t count = 0;
	for (size_t done = 0; done < size; done += NK_RECORD_DATA, count++)
		out = print_record(out, TYPE_DATA_32, address + done, data + done, nk_min(NK_RECORD_DATA, size - done));
	out = print_record(out, count > UINT16_MAX ? TYPE_COUNT_24 : TYPE_COUNT_16, count, NULL, 0);
	return print_record(out, TYPE_END_32, 0, NULL, 0);
}
