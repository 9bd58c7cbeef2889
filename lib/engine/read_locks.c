/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/engine/read_locks.h"

#include "lib/core/scheme.h"
#include "lib/engine/report.h"

int nk_add_read_locks(struct norkit_flash *flash, struct nk_ranges *ranges)
{
	struct norkit_protection *protection = NULL;
	if (flash->scheme && flash->scheme->has_read_locks) {
		int err = norkit_protection_read(flash, &protection);
		/* A programmer that cannot ask for the locks cannot lift them either. */
		if (err && err != NORKIT_ERR_UNSUPPORTED)
			return err;
	}

	struct norkit_range range;
	enum norkit_holder holder;
	const char *reason;
	for (size_t i = 0; protection && norkit_protection_range(protection, i, &range, &holder, &reason); i++)
		if (holder != NORKIT_HELD_BY_PROGRAMMER && norkit_protection_is_unreadable(protection, i))
			nk_ranges_add(ranges, range.start, range.length);
	norkit_protection_free(protection);
	return ranges->failed ? nk_out_of_memory(flash->context) : NORKIT_OK;
}

/* Only trying shows whether a lock can be lifted: the WP pin or the programmer may be in the way. */
static int skip_if_kept(struct norkit_flash *flash, struct nk_ranges *ranges, struct norkit_range locked)
{
	uint8_t byte;
	int err = nk_flash_begin(flash);
	if (!err)
		err = nk_flash_end(flash, flash->driver->read(flash, locked.start, &byte, 1));
	if (err != NORKIT_ERR_PROTECTED)
		return err;
	nk_log(flash->context, NORKIT_LOG_WARNING,
	       "Warning: leaving out " NK_RANGE_FORMAT ", which cannot be read: the chip keeps its read lock.",
	       NK_RANGE_ARGS(locked.start, locked.length));
	nk_report_skip(flash->report, ranges, locked);
	return ranges->failed || flash->report->skipped.failed ? nk_out_of_memory(flash->context) : NORKIT_OK;
}

int nk_skip_read_locks(struct norkit_flash *flash, struct nk_ranges *ranges)
{
	struct nk_ranges locked = { 0 };
	int err = nk_add_read_locks(flash, &locked);
	nk_ranges_intersect(&locked, ranges);
	if (!err && locked.failed)
		err = nk_out_of_memory(flash->context);
	for (size_t i = 0; !err && i < locked.count; i++)
		err = skip_if_kept(flash, ranges, locked.items[i]);
	nk_ranges_free(&locked);
	return err;
}
