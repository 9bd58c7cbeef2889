/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Fetching the SFDP tables that we use. */
#include <string.h>

#include "chipdrivers/identify/sfdp.h"
#include "lib/util.h"

#define OP_READ_SFDP 0x5a
#define SPACE_SIZE 0x1000000U
#define HEADER_BYTES 8
#define HEADERS_MAX 32
#define PIECE_MAX 256
#define PIECES_IN_A_BATCH 4
#define BASIC_WORDS_MIN 9
#define FOUR_BYTE_WORDS_MIN 2
#define SECTOR_MAP_WORDS_MIN 2

enum table_id {
	BASIC_TABLE = 0xff00,
	SECTOR_MAP_TABLE = 0xff81,
	FOUR_BYTE_TABLE = 0xff84,
};

static const struct norkit_spi_op read_op = {
	.opcode = OP_READ_SFDP, .address_bytes = 3, .dummy_cycles = 8, .in_length = 1
};

/* Each piece is confirmed, since one flipped bit could change the size of an erase. */
static int fetch(struct norkit_programmer *programmer, struct nk_sfdp *sfdp, uint32_t address, uint8_t *data,
		 size_t length)
{
	size_t room = nk_min(nk_bus_max_in(programmer, &read_op), PIECE_MAX);
	size_t most = nk_min(room * PIECES_IN_A_BATCH, PIECE_MAX);
	for (size_t done = 0; done < length; done += most) {
		struct norkit_spi_op ops[PIECES_IN_A_BATCH];
		size_t step = nk_min(most, length - done);
		size_t count = 0;
		for (size_t at = 0; at < step; at += room, count++) {
			ops[count] = read_op;
			ops[count].address = address + done + at;
			ops[count].in = data + done + at;
			ops[count].in_length = nk_min(room, step - at);
		}
		bool stable;
		int error = nk_probe_confirmed(programmer, ops, count, &stable);
		if (error)
			return error;
		sfdp->is_unstable |= !stable;
	}
	return NORKIT_OK;
}

/* Of several revisions of a table, the latest is the longest or else has the highest number. */
static const uint8_t *find_header(const uint8_t *headers, size_t count, enum table_id id, size_t min_words)
{
	const uint8_t *best = NULL;
	for (const uint8_t *header = headers; header < headers + count * HEADER_BYTES; header += HEADER_BYTES) {
		/* The first revision left the upper ID byte unused, and always has the basic table first. */
		unsigned upper = header == headers ? 0xff : header[7];
		unsigned minor = header[1];
		unsigned major = header[2];
		size_t words = header[3];
		if ((upper << 8 | header[0]) != id || major != 1 || words < min_words ||
		    nk_get_le(header + 4, 3) + 4 * words > SPACE_SIZE)
			continue;
		if (!best || words > best[3] || (words == best[3] && minor > best[1]))
			best = header;
	}
	return best;
}

static int read_table(struct norkit_programmer *programmer, struct nk_sfdp *sfdp, const uint8_t *header,
		      struct nk_sfdp_table *table)
{
	if (!header)
		return NORKIT_OK;
	uint8_t bytes[4 * NK_SFDP_WORDS_MAX] = { 0 };
	table->length = header[3];
	int error = fetch(programmer, sfdp, (uint32_t)nk_get_le(header + 4, 3), bytes, 4 * table->length);
	for (size_t i = 0; i < table->length && !error; i++)
		table->words[1 + i] = (uint32_t)nk_get_le(bytes + 4 * i, 4);
	return error;
}

static int read_tables(struct norkit_programmer *programmer, struct nk_sfdp *sfdp, size_t count)
{
	uint8_t headers[HEADERS_MAX * HEADER_BYTES] = { 0 };
	int error = fetch(programmer, sfdp, HEADER_BYTES, headers, count * HEADER_BYTES);
	if (!error)
		error = read_table(programmer, sfdp, find_header(headers, count, BASIC_TABLE, BASIC_WORDS_MIN),
				   &sfdp->basic);
	if (!error)
		error = read_table(programmer, sfdp, find_header(headers, count, FOUR_BYTE_TABLE, FOUR_BYTE_WORDS_MIN),
				   &sfdp->four_byte);
	if (!error)
		error = read_table(programmer, sfdp,
				   find_header(headers, count, SECTOR_MAP_TABLE, SECTOR_MAP_WORDS_MIN),
				   &sfdp->sector_map);
	return error;
}

int nk_sfdp_read(struct norkit_programmer *programmer, struct nk_sfdp *sfdp)
{
	memset(sfdp, 0, sizeof(*sfdp));
	if (!nk_bus_can_send(programmer, &read_op))
		return NORKIT_OK;
	uint8_t header[HEADER_BYTES];
	int error = fetch(programmer, sfdp, 0, header, sizeof(header));
	if (error || memcmp(header, "SFDP", 4) != 0) {
		sfdp->is_unstable = false; /* A chip without SFDP lets the line float. */
		return error;
	}
	unsigned major = header[5];
	if (major == 1)
		error = read_tables(programmer, sfdp, nk_min(header[6] + 1, HEADERS_MAX));
	if (error)
		return error;

	if (sfdp->is_unstable || !nk_sfdp_size(sfdp)) {
		nk_log(programmer->context, NORKIT_LOG_WARNING, "Warning: the chip's SFDP tables %s, and are not used.",
		       sfdp->is_unstable ? "read differently each time" : "make no sense");
		sfdp->basic.length = 0;
		return NORKIT_OK;
	}
	nk_log(programmer->context, NORKIT_LOG_VERBOSE, "The chip has SFDP %u.%u, with a basic table of %zu words.",
	       major, header[4], sfdp->basic.length);
	return NORKIT_OK;
}
