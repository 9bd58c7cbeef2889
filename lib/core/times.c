/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/core/times.h"

#include "lib/core/util.h"

/* A firmware rounds the ratio up, which spares it the code for a division of 64 bits. */
static uint32_t scale(uint32_t us, uint32_t size, uint32_t listed_size)
{
	if (!NK_HOST)
		return (uint32_t)nk_min((uint64_t)us * ((size - 1) / listed_size + 1), UINT32_MAX);
	return (uint32_t)nk_min((uint64_t)us * size / listed_size, UINT32_MAX);
}

static bool is_nearer(const struct nk_erase_time *item, const struct nk_erase_time *best, uint32_t size)
{
	if (best->size > size)
		return item->size < best->size;
	return item->size > best->size && item->size <= size;
}

struct nk_timing nk_erase_time(const struct nk_erase_time *times, size_t count, const struct nk_eraser *eraser)
{
	uint32_t size = nk_largest_block(&eraser->blocks);
	const struct nk_erase_time *best = times;
	for (const struct nk_erase_time *item = best; item < times + count; item++)
		if (is_nearer(item, best, size))
			best = item;
	size = (uint32_t)nk_max(size, best->size);
	return (struct nk_timing){ scale(best->time.typical_us, size, best->size),
				   scale(best->time.max_us, size, best->size) };
}

static void default_time(struct nk_timing *time, bool is_needed, uint32_t typical_us, uint32_t max_us)
{
	if (is_needed && !time->typical_us)
		*time = (struct nk_timing){ typical_us, max_us };
}

void nk_chip_default_times(struct norkit_chip *chip)
{
	static const struct nk_erase_time generous[] = {
		{ 256, { 12000, 500000 } },
		{ 4 * NK_KIB, { 60000, 2000000 } },
		{ 32 * NK_KIB, { 200000, 4000000 } },
		{ 64 * NK_KIB, { 300000, 6000000 } },
	};
	for (size_t i = 0; i < chip->eraser_count; i++)
		if (!chip->erasers[i].time.typical_us)
			chip->erasers[i].time = nk_erase_time(generous, NK_COUNT(generous), &chip->erasers[i]);

	enum nk_write_method method = chip->write_method;
	default_time(&chip->page_program, method == NK_WRITE_PAGE, 800, 20000);
	default_time(&chip->page_program, method == NK_WRITE_DATAFLASH, 3000, 50000);
	default_time(&chip->page_program, method == NK_WRITE_EEPROM, 5000, 50000);
	default_time(&chip->byte_program, method == NK_WRITE_BYTE || method == NK_WRITE_AAI_WORD, 20, 20000);
	default_time(&chip->page_overwrite, method == NK_WRITE_EEPROM, 5000, 50000);
	default_time(&chip->status_write, method != NK_WRITE_DATAFLASH, 10000, 3000000);
}
