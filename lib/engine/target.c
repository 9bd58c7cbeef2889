/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/engine/target.h"

#include <string.h>

#include "lib/core/util.h"
#include "lib/engine/report.h"
#include "lib/engine/sha256.h"

uint8_t nk_target_byte(const struct nk_target *target, const struct norkit_chip *chip, uint64_t address)
{
	return target->bytes.data ? *nk_bytes_at(&target->bytes, address) : chip->erased_value;
}

void nk_target_hash(const struct nk_target *target, const struct norkit_chip *chip, uint8_t *digest)
{
	uint8_t blank[NK_KIB];
	memset(blank, chip->erased_value, sizeof(blank));
	struct nk_sha256 hash;
	nk_sha256_start(&hash);
	for (size_t i = 0; i < target->ranges.count; i++) {
		struct norkit_range range = target->ranges.items[i];
		uint8_t place[2 * sizeof(uint64_t)];
		nk_put_le(place, sizeof(uint64_t), range.start);
		nk_put_le(place + sizeof(uint64_t), sizeof(uint64_t), range.length);
		nk_sha256_add(&hash, place, sizeof(place));
		if (target->bytes.data)
			nk_sha256_add(&hash, nk_bytes_at(&target->bytes, range.start), range.length);
		for (uint64_t done = 0; !target->bytes.data && done < range.length; done += sizeof(blank))
			nk_sha256_add(&hash, blank, nk_min(sizeof(blank), range.length - done));
	}
	nk_sha256_finish(&hash, digest);
}

int nk_guard_skipped(struct norkit_flash *flash, const struct nk_ranges *ranges)
{
	if (ranges->count || !flash->report->skipped.count)
		return NORKIT_OK;
	return nk_fail_at(flash->context, NORKIT_ERR_PROTECTED, flash->report->skipped.items[0].start,
			  "all that was asked for is locked, so skipping that leaves nothing to do");
}
