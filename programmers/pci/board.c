/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Regions and locks, as far as they are alike on every board. */
#include "programmers/pci/board.h"

#include <inttypes.h>
#include <norkit/layout.h>
#include <stdio.h>
#include <sys/param.h>

const char *nk_access_name(unsigned forbids)
{
	if (forbids & NORKIT_LOCK_READ)
		return forbids & NORKIT_LOCK_WRITE ? "locked" : "write-only";
	return forbids & NORKIT_LOCK_WRITE ? "read-only" : "read-write";
}

int nk_lock_aliases(const struct nk_board *board, struct norkit_range range, uint64_t size, unsigned forbids,
		    const char *holder)
{
	uint64_t period = MIN(size, NK_16_MIB);
	uint64_t length = MIN(range.length, period);
	uint64_t start = length == period ? 0 : range.start % period;
	uint64_t before_wrap = MIN(length, period - start);
	int err = NORKIT_OK;
	for (uint64_t bank = 0; !err && bank < size; bank += period) {
		err = norkit_programmer_add_lock(board->programmer, bank + start, before_wrap, forbids, holder);
		if (!err && length > before_wrap)
			err = norkit_programmer_add_lock(board->programmer, bank, length - before_wrap, forbids,
							 holder);
	}
	return err;
}

const char *nk_region_name(unsigned region)
{
	static const char *const names[NK_REGIONS_MAX] = {
		"Flash Descriptor",
		"BIOS",
		"Management Engine",
		"Gigabit Ethernet",
		"Platform Data",
		"Device Expansion",
		"BIOS2",
		"Microcode",
		"EC/BMC",
		"Device Expansion 2",
		"Innovation Engine",
		"10GbE0",
		"10GbE1",
	};
	return names[region] ? names[region] : "unknown";
}

int nk_declare_region(const struct nk_board *board, unsigned index, unsigned forbids)
{
	const struct norkit_range *region = &board->regions[index];
	norkit_programmer_log(
		board->programmer, NORKIT_LOG_INFO, "FREG%u: %s region (0x%08" PRIx64 "-0x%08" PRIx64 ") is %s.", index,
		nk_region_name(index), region->start, region->start + region->length - 1, nk_access_name(forbids));
	if (!forbids)
		return NORKIT_OK;
	char holder[80];
	snprintf(holder, sizeof(holder), "the flash descriptor (%s region)", nk_region_name(index));
	return norkit_programmer_add_lock(board->programmer, region->start, region->length, forbids, holder);
}

int nk_descriptor_regions(const struct nk_board *board, const uint8_t *data, size_t size,
			  struct norkit_range regions[NK_REGIONS_MAX], bool *found)
{
	static const char *const keys[NK_REGIONS_MAX] = { "fd", "bios", "me", "gbe", "pd", [NK_REGION_EC] = "ec" };
	struct norkit_layout *layout = NULL;
	int err = norkit_layout_from_descriptor(norkit_programmer_context(board->programmer), data, size, &layout);
	*found = !err;
	if (err)
		return err == NORKIT_ERR_MEMORY ? err : NORKIT_OK;
	for (size_t i = 0; i < NK_REGIONS_MAX; i++)
		if (!keys[i] || norkit_layout_find(layout, keys[i], &regions[i]))
			regions[i] = (struct norkit_range){ 0 };
	norkit_layout_free(layout);
	return NORKIT_OK;
}
