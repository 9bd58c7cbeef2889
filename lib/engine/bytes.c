/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/engine/bytes.h"

#include <stdlib.h>
#include <string.h>

#include "lib/core/util.h"

size_t *nk_packed_offsets(const struct nk_ranges *ranges)
{
	size_t *offsets = calloc(ranges->count + 1, sizeof(*offsets));
	for (size_t i = 0; offsets && i < ranges->count; i++)
		offsets[i + 1] = offsets[i] + ranges->items[i].length;
	return offsets;
}

static int load_spooled(const struct nk_bytes *larger, const struct nk_bytes *smaller)
{
	struct nk_spool *spool = larger->spool;
	int err = NORKIT_OK;
	for (size_t i = 0; spool && spool->is_used && i < larger->held.count; i++) {
		uint64_t end = nk_end(&larger->held.items[i]);
		for (uint64_t at = larger->held.items[i].start, length; !err && at < end; at += length) {
			bool was_held;
			length = nk_bytes_run(smaller, at, end - at, &was_held);
			if (!was_held)
				err = spool->read(spool, at, nk_bytes_at(larger, at), length);
		}
	}
	return err;
}

int nk_bytes_hold(struct norkit_context *context, struct nk_bytes *bytes, const struct nk_ranges *ranges)
{
	struct nk_bytes larger = { .spool = bytes->spool };
	nk_ranges_add_all(&larger.held, &bytes->held);
	nk_ranges_add_all(&larger.held, ranges);
	if (bytes->offsets && !larger.held.failed && nk_ranges_equal(&larger.held, &bytes->held)) {
		nk_ranges_free(&larger.held);
		return NORKIT_OK;
	}

	larger.offsets = nk_packed_offsets(&larger.held);
	larger.data = calloc(nk_ranges_bytes(&larger.held) + 1, 1);
	bool is_whole = larger.offsets && larger.data && !larger.held.failed;
	int err = NORKIT_OK;
	if (is_whole)
		err = load_spooled(&larger, bytes);
	else
		err = nk_out_of_memory(context);
	if (err) {
		free(larger.offsets);
		free(larger.data);
		nk_ranges_free(&larger.held);
		return err;
	}
	nk_bytes_copy(&larger, bytes, &bytes->held);
	nk_bytes_free(bytes);
	*bytes = larger;
	return NORKIT_OK;
}

void nk_bytes_free(struct nk_bytes *bytes)
{
	if (bytes->offsets) {
		free(bytes->data);
		free(bytes->offsets);
		nk_ranges_free(&bytes->held);
	}
	*bytes = (struct nk_bytes){ .spool = bytes->spool };
}

uint64_t nk_bytes_run(const struct nk_bytes *bytes, uint64_t address, uint64_t length, bool *is_held)
{
	*is_held = !bytes->spool;
	size_t i = nk_ranges_search(&bytes->held, address);
	if (!bytes->spool || i == bytes->held.count)
		return length;
	const struct norkit_range *next = &bytes->held.items[i];
	*is_held = next->start <= address;
	return nk_min(length, (*is_held ? nk_end(next) : next->start) - address);
}

int nk_bytes_read(const struct nk_bytes *bytes, uint64_t address, uint8_t *data, size_t length)
{
	int err = NORKIT_OK;
	for (size_t done = 0, run; !err && done < length; done += run) {
		bool is_held;
		run = nk_bytes_run(bytes, address + done, length - done, &is_held);
		if (is_held)
			memcpy(data + done, nk_bytes_at(bytes, address + done), run);
		else
			err = bytes->spool->read(bytes->spool, address + done, data + done, run);
	}
	return err;
}

int nk_bytes_write(const struct nk_bytes *bytes, uint64_t address, const uint8_t *data, size_t length)
{
	int err = NORKIT_OK;
	for (size_t done = 0, run; !err && done < length; done += run) {
		bool is_held;
		run = nk_bytes_run(bytes, address + done, length - done, &is_held);
		if (is_held)
			memcpy(nk_bytes_at(bytes, address + done), data + done, run);
		else
			err = bytes->spool->write(bytes->spool, address + done, data + done, run);
	}
	return err;
}

void nk_bytes_copy(const struct nk_bytes *to, const struct nk_bytes *from, const struct nk_ranges *ranges)
{
	for (size_t i = 0; i < ranges->count; i++) {
		struct norkit_range range = ranges->items[i];
		memcpy(nk_bytes_at(to, range.start), nk_bytes_at(from, range.start), range.length);
	}
}

void nk_add_differing(struct nk_ranges *set, const struct nk_ranges *ranges, uint64_t unit, const struct nk_bytes *a,
		      const struct nk_bytes *b)
{
	set->failed |= ranges->failed;
	for (size_t i = 0; i < ranges->count; i++) {
		uint64_t end = nk_end(&ranges->items[i]);
		for (uint64_t at = ranges->items[i].start, length; at < end; at += length) {
			length = nk_min(unit - at % unit, end - at);
			if (memcmp(nk_bytes_at(a, at), nk_bytes_at(b, at), length) != 0)
				nk_ranges_add(set, at, length);
		}
	}
}
