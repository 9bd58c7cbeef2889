/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Fetching the SFDP tables that we use. */
#include <stdio.h>
#include <string.h>

#include "chipdrivers/spi/sfdp.h"
#include "lib/core/util.h"

#define OP_READ_SFDP 0x5a
#define SPACE_SIZE 0x1000000U
#define HEADER_BYTES 8
#define HEADERS_MAX 32
#define PIECE_MAX 256
#define PIECES_IN_A_BATCH 4
#define FULL_REVISION 5
#define MAKER_INFINEON 0x34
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
		int err = nk_probe_confirmed(programmer, ops, count, &stable);
		if (err)
			return err;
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
	int err = fetch(programmer, sfdp, (uint32_t)nk_get_le(header + 4, 3), bytes, 4 * table->length);
	for (size_t i = 0; i < table->length && !err; i++)
		table->words[1 + i] = (uint32_t)nk_get_le(bytes + 4 * i, 4);
	return err;
}

/* Where length and revision disagree, either may be wrong, so only the words of the first revision are sure. */
static void keep_vouched_words(struct nk_sfdp *sfdp, unsigned revision)
{
	struct nk_sfdp_table *table = &sfdp->basic;
	bool is_first = revision < FULL_REVISION;
	if (is_first ? table->length == NK_SFDP_FIRST_WORDS : table->length >= NK_SFDP_FULL_WORDS)
		return;
	size_t kept = NK_SFDP_FIRST_WORDS;
	snprintf(sfdp->flaw, sizeof(sfdp->flaw),
		 "SFDP table has %zu words, which does not fit its revision 1.%u; only the first %zu are used",
		 table->length, revision, kept);
	memset(table->words + 1 + kept, 0, (table->length - kept) * sizeof(table->words[0]));
	table->length = kept;
}

static int read_tables(struct norkit_programmer *programmer, struct nk_sfdp *sfdp, const uint8_t *sfdp_header)
{
	size_t count = nk_min(sfdp_header[6] + 1, HEADERS_MAX);
	uint8_t headers[HEADERS_MAX * HEADER_BYTES] = { 0 };
	int err = fetch(programmer, sfdp, HEADER_BYTES, headers, count * HEADER_BYTES);
	const uint8_t *basic = find_header(headers, count, BASIC_TABLE, NK_SFDP_FIRST_WORDS);
	if (err || !basic)
		return err;
	err = read_table(programmer, sfdp, basic, &sfdp->basic);
	/* The S25HL512T calls its table of 20 words revision 1.0, and has the true revision in the SFDP header. */
	keep_vouched_words(sfdp, programmer->probe.id[0] == MAKER_INFINEON ? sfdp_header[4] : basic[1]);
	if (!err)
		err = read_table(programmer, sfdp, find_header(headers, count, FOUR_BYTE_TABLE, FOUR_BYTE_WORDS_MIN),
				 &sfdp->four_byte);
	if (!err)
		err = read_table(programmer, sfdp, find_header(headers, count, SECTOR_MAP_TABLE, SECTOR_MAP_WORDS_MIN),
				 &sfdp->sector_map);
	return err;
}

int nk_sfdp_read_at_clock(struct norkit_programmer *programmer, struct nk_sfdp *sfdp)
{
	memset(sfdp, 0, sizeof(*sfdp));
	if (!nk_bus_can_send(programmer, &read_op))
		return NORKIT_OK;
	uint8_t header[HEADER_BYTES];
	int err = fetch(programmer, sfdp, 0, header, sizeof(header));
	if (err || memcmp(header, "SFDP", 4) != 0) {
		sfdp->is_unstable = false; /* A chip without SFDP lets the line float. */
		sfdp->is_absent = true;
		return err;
	}
	sfdp->has_signature = true;
	unsigned major = header[5];
	if (major == 1)
		err = read_tables(programmer, sfdp, header);
	if (err)
		return err;

	/* The MX25L12845E and others from before JESD216 have a table of two or four words. */
	if (!sfdp->is_unstable && !sfdp->basic.length) {
		nk_log(programmer->context, NORKIT_LOG_VERBOSE, "The chip's SFDP has no basic table of JESD216.");
		return NORKIT_OK;
	}
	if (sfdp->is_unstable || !nk_sfdp_size(sfdp)) {
		snprintf(sfdp->flaw, sizeof(sfdp->flaw), "SFDP tables %s, and are not used",
			 sfdp->is_unstable ? "read differently each time" : "make no sense");
		sfdp->basic.length = 0;
		return NORKIT_OK;
	}
	nk_log(programmer->context, NORKIT_LOG_VERBOSE, "The chip has SFDP %u.%u, with a basic table of %zu words.",
	       major, header[4], sfdp->basic.length);
	return NORKIT_OK;
}
