/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finding blocks in a layout of uneven sizes. */
#include <string.h>

#include "lib/core/chip.h"
#include "lib/core/util.h"

struct norkit_range nk_block_at(const struct nk_blocks *blocks, nk_addr address)
{
	nk_addr start = 0;
	for (size_t i = 0; i < blocks->run_count; i++) {
		const struct nk_block_run *run = &blocks->runs[i];
		nk_addr length = (nk_addr)run->size * run->count;
		if (address - start < length)
			return (struct norkit_range){ start + nk_round_down(address - start, run->size), run->size };
		start += length;
	}
	return (struct norkit_range){ start, 0 };
}

uint32_t nk_largest_block(const struct nk_blocks *blocks)
{
	uint32_t largest = 0;
	for (size_t i = 0; i < blocks->run_count; i++)
		largest = (uint32_t)nk_max(largest, blocks->runs[i].size);
	return largest;
}

bool nk_blocks_equal(const struct nk_blocks *a, const struct nk_blocks *b)
{
	return a->run_count == b->run_count && memcmp(a->runs, b->runs, a->run_count * sizeof(a->runs[0])) == 0;
}

const struct nk_eraser *nk_chip_eraser(const struct norkit_chip *chip, uint8_t opcode)
{
	for (size_t i = 0; i < chip->eraser_count; i++)
		if (chip->erasers[i].opcode == opcode)
			return &chip->erasers[i];
	return NULL;
}

uint8_t nk_erase_opcode(const struct nk_eraser *eraser, struct norkit_range block)
{
	for (size_t i = 0; i < eraser->blocks.run_count; i++)
		if (eraser->blocks.runs[i].size < block.length)
			return eraser->opcode;
	return eraser->small_block_opcode ? eraser->small_block_opcode : eraser->opcode;
}

size_t nk_block_count(const struct nk_blocks *blocks)
{
	size_t count = 0;
	for (size_t i = 0; i < blocks->run_count; i++)
		count += blocks->runs[i].count;
	return count;
}

struct norkit_range nk_block_numbered(const struct nk_blocks *blocks, size_t index)
{
	nk_addr start = 0;
	for (size_t i = 0; i < blocks->run_count; i++) {
		const struct nk_block_run *run = &blocks->runs[i];
		if (index < run->count)
			return (struct norkit_range){ start + (nk_addr)index * run->size, run->size };
		index -= run->count;
		start += (nk_addr)run->count * run->size;
	}
	return (struct norkit_range){ start, 0 };
}

const struct nk_eraser *nk_quickest_eraser(const struct norkit_chip *chip, uint32_t address, uint32_t room,
					   uint32_t *length)
{
	const struct nk_eraser *best = NULL;
	for (const struct nk_eraser *eraser = chip->erasers; eraser < chip->erasers + chip->eraser_count; eraser++) {
		struct norkit_range block = nk_block_at(&eraser->blocks, address);
		uint32_t size = (uint32_t)block.length;
		if ((uint32_t)block.start != address || size > room)
			continue;
		if (!best || (uint64_t)eraser->time.typical_us * *length <= (uint64_t)best->time.typical_us * size) {
			best = eraser;
			*length = size;
		}
	}
	return best;
}
