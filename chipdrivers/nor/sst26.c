/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The protection scheme of the SST26's block protection register (BPR), which locks all at power-up.
 * Its settings are a byte of WPLD and WPEN, a byte of read locks, and the lock map.
 */
#include <string.h>

#include "chipdrivers/nor/bp.h"
#include "chipdrivers/nor/lock_map.h"
#include "chipdrivers/nor/nor.h"

#if NK_WITH_NOR && NK_WITH_PROTECTION

#define OP_READ_CONFIG 0x35
#define OP_READ_BPR 0x72
#define OP_WRITE_BPR 0x42
#define OP_LOCK_DOWN 0x8d

#define STATUS_WPLD 0x10
#define CONFIG_IOC 0x02	 /* The WP pin is a data line. */
#define CONFIG_BPNV 0x08 /* No block has been locked for good. */
#define CONFIG_WPEN 0x80

#define BLOCK (64 * NK_KIB)
#define SMALL_BLOCK (8 * NK_KIB)
#define SMALL_BLOCKS_AT_AN_END 4
#define SMALL_BLOCKS (2 * SMALL_BLOCKS_AT_AN_END)
#define BPR_BYTES_MAX 34

enum {
	MODE_BYTE,
	READ_LOCK_BYTE,
	MAP_START,
};

static struct nk_blocks units_of(const struct norkit_chip *chip)
{
	const struct nk_block_run small = { SMALL_BLOCK, SMALL_BLOCKS_AT_AN_END }, half = { BLOCK / 2, 1 };
	return (struct nk_blocks){ { small, half, { BLOCK, chip->size / BLOCK - 2 }, half, small }, 5 };
}

static size_t bpr_length(const struct norkit_chip *chip)
{
	return (chip->size / BLOCK + 2 * SMALL_BLOCKS) / 8;
}

static size_t settings_length(const struct norkit_chip *chip)
{
	struct nk_blocks units = units_of(chip);
	return MAP_START + (nk_block_count(&units) + 7) / 8;
}

/* The number of @unit among the small blocks, or SMALL_BLOCKS for a larger one. */
static size_t small_index(const struct nk_blocks *units, size_t unit)
{
	size_t from_top = nk_block_count(units) - 1 - unit;
	if (unit < SMALL_BLOCKS_AT_AN_END)
		return unit;
	return from_top < SMALL_BLOCKS_AT_AN_END ? SMALL_BLOCKS - 1 - from_top : SMALL_BLOCKS;
}

/* From bit 0: the 64 KiB blocks, the two of 32 KiB, then a write and a read lock for each small block. */
static size_t write_lock_bit(const struct nk_blocks *units, size_t unit)
{
	size_t blocks = units->runs[2].count;
	size_t small = small_index(units, unit);
	if (small < SMALL_BLOCKS)
		return blocks + 2 + 2 * small;
	size_t larger = unit - SMALL_BLOCKS_AT_AN_END;
	if (larger == 0)
		return blocks;
	return larger <= blocks ? larger - 1 : blocks + 1;
}

/* The register travels from its highest bit down; reversed, it can be indexed like a map. */
static void reverse(uint8_t *bytes, size_t length)
{
	for (size_t i = 0; i < length / 2; i++) {
		uint8_t byte = bytes[i];
		bytes[i] = bytes[length - 1 - i];
		bytes[length - 1 - i] = byte;
	}
}

static bool has_valid_size(const struct norkit_chip *chip)
{
	return chip->size % (8 * BLOCK) == 0 && bpr_length(chip) <= BPR_BYTES_MAX;
}

static int load(struct norkit_flash *flash, struct nk_settings *settings)
{
	const struct norkit_chip *chip = &flash->chip;
	if (!has_valid_size(chip))
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED,
			       "no SST26 has the size of %s; correct the protection in its definition", chip->name);
	uint8_t status = 0, config = 0, bpr[BPR_BYTES_MAX];
	const struct norkit_spi_op ops[] = {
		{ .opcode = NK_OP_READ_STATUS, .in = &status, .in_length = 1 },
		{ .opcode = OP_READ_CONFIG, .in = &config, .in_length = 1 },
		{ .opcode = OP_READ_BPR, .in = bpr, .in_length = bpr_length(chip) },
	};
	int err = nk_bus_run(flash->programmer, ops, NK_COUNT(ops));
	if (err)
		return err;
	reverse(bpr, bpr_length(chip));

	struct nk_blocks units = units_of(chip);
	size_t count = nk_block_count(&units);
	memset(settings, 0, sizeof(*settings));
	settings->length = settings_length(chip);
	settings->bytes[MODE_BYTE] = (status & STATUS_WPLD) | (config & CONFIG_WPEN);
	for (size_t i = 0; i < count; i++) {
		size_t bit = write_lock_bit(&units, i), small = small_index(&units, i);
		nk_map_put(&settings->bytes[MAP_START], i, nk_map_get(bpr, bit));
		if (small < SMALL_BLOCKS)
			nk_map_put(&settings->bytes[READ_LOCK_BYTE], small, nk_map_get(bpr, bit + 1));
	}
	return NORKIT_OK;
}

static int change(struct norkit_flash *flash, uint8_t opcode, const uint8_t *data, size_t length)
{
	struct nk_nor_job job = { .time = flash->chip.status_write, .activity = NK_TEXT("changing its protection") };
	if (opcode != NK_OP_WRITE_STATUS)
		job.time.typical_us = 0;
	int err = nk_nor_change(flash, &(struct norkit_spi_op){ .opcode = opcode, .out = data, .out_length = length },
				&job);
	return err ? err : nk_nor_settle(flash);
}

static void encode(const struct norkit_chip *chip, const struct nk_settings *settings, uint8_t bpr[BPR_BYTES_MAX])
{
	struct nk_blocks units = units_of(chip);
	memset(bpr, 0, BPR_BYTES_MAX);
	for (size_t i = 0; i < nk_block_count(&units); i++) {
		size_t bit = write_lock_bit(&units, i), small = small_index(&units, i);
		nk_map_put(bpr, bit, nk_map_get(&settings->bytes[MAP_START], i));
		if (small < SMALL_BLOCKS)
			nk_map_put(bpr, bit + 1, nk_map_get(&settings->bytes[READ_LOCK_BYTE], small));
	}
	reverse(bpr, bpr_length(chip));
}

/* 42h is one bit from 02h, which would take the register's first three bytes for an address. */
static int store_bpr(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted)
{
	size_t length = bpr_length(&flash->chip);
	uint8_t before[BPR_BYTES_MAX], bpr[BPR_BYTES_MAX];
	encode(&flash->chip, now, before);
	encode(&flash->chip, wanted, bpr);
	if (!NK_HOST)
		return change(flash, OP_WRITE_BPR, bpr, length);
	struct nk_page_at_risk page;
	int err = nk_nor_note_page(flash, (uint32_t)bpr[0] << 16 | bpr[1] << 8 | bpr[2], &page);
	if (!err)
		err = change(flash, OP_WRITE_BPR, bpr, length);
	if (!err)
		err = nk_bus_command(flash->programmer, OP_READ_BPR, bpr, length);
	if (err || memcmp(bpr, before, length) != 0)
		return err;
	return nk_nor_check_page(flash, &page, "block protection register");
}

/* The configuration register is the second byte of a status write, whose first is ignored. */
static int store_wpen(struct norkit_flash *flash, uint8_t wpen)
{
	uint8_t before = 0;
	int err = nk_read_confirmed(flash, OP_READ_CONFIG, &before, 1);
	const uint8_t bytes[2] = { 0, (before & ~CONFIG_WPEN) | wpen };
	uint8_t found = before;
	for (int tries = 1; !err && tries <= NK_WRITE_TRIES && found != bytes[1]; tries++) {
		err = change(flash, NK_OP_WRITE_STATUS, bytes, sizeof(bytes));
		if (!err)
			err = nk_read_confirmed(flash, OP_READ_CONFIG, &found, 1);
		if (!err && tries > 1 && found == bytes[1])
			nk_warn_of_second_try(flash, "configuration register");
	}
	if (err || !((found ^ before) & ~CONFIG_WPEN))
		return err;
	return nk_fail(
		flash->context, NORKIT_ERR_CHIP,
		"the chip's configuration register has changed from 0x%02x to 0x%02x, which was not asked for, and it "
		"cannot be put back; check the clip, the wires and the supply",
		before, found);
}

static int store(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted,
		 enum nk_persistence persistence)
{
	uint8_t mode = wanted->bytes[MODE_BYTE];
	uint8_t mode_changes = now->bytes[MODE_BYTE] ^ mode;
	if (mode_changes & CONFIG_WPEN && persistence == NK_STORE_TEMPORARY)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED,
			       "%s keeps its WPEN bit through power-off, so that cannot be changed for a while only",
			       flash->chip.name);
	int err = NORKIT_OK;
	if (memcmp(&now->bytes[READ_LOCK_BYTE], &wanted->bytes[READ_LOCK_BYTE], now->length - READ_LOCK_BYTE) != 0)
		err = store_bpr(flash, now, wanted);
	if (!err && mode_changes & CONFIG_WPEN)
		err = store_wpen(flash, mode & CONFIG_WPEN);
	if (!err && mode_changes & mode & STATUS_WPLD)
		err = change(flash, OP_LOCK_DOWN, NULL, 0);
	return err;
}

/* Only trying shows which blocks are locked for good. */
static int explain_kept(struct norkit_flash *flash, const struct nk_settings *before, const struct nk_settings *kept,
			const struct nk_settings *wanted)
{
	uint8_t config = 0;
	int err = nk_read_confirmed(flash, OP_READ_CONFIG, &config, 1);
	if (err || config & CONFIG_BPNV || kept->bytes[MODE_BYTE] & STATUS_WPLD)
		return err;
	bool may_be_pin = (config & (CONFIG_WPEN | CONFIG_IOC)) == CONFIG_WPEN &&
			  memcmp(before->bytes, kept->bytes, kept->length) == 0;
	struct nk_blocks units = units_of(&flash->chip);
	for (size_t i = 0; i < nk_block_count(&units); i++) {
		struct norkit_range unit = nk_block_numbered(&units, i);
		if (nk_map_get(&kept->bytes[MAP_START], i) && !nk_map_get(&wanted->bytes[MAP_START], i))
			return nk_fail_at(
				flash->context, NORKIT_ERR_PROTECTED, unit.start,
				"the chip keeps " NK_RANGE_FORMAT " locked%s", NK_RANGE_ARGS(unit.start, unit.length),
				may_be_pin ? ": it has locked some blocks for good, and a low WP pin would hold all" :
					     " for good");
	}
	return NORKIT_OK;
}

static void describe(const struct norkit_flash *flash, const struct nk_settings *settings,
		     struct nk_description *description)
{
	uint8_t mode = settings->bytes[MODE_BYTE];
	bool locked_down = mode & STATUS_WPLD;
	description->mode = mode & CONFIG_WPEN ? NORKIT_WP_HARDWARE : NORKIT_WP_DISABLED;
	if (locked_down)
		description->mode = NORKIT_WP_POWER_CYCLE;
	description->is_volatile = true;

	struct nk_blocks units = units_of(&flash->chip);
	enum norkit_holder holder = locked_down ? NORKIT_HELD_UNTIL_POWER_OFF : NORKIT_HELD_BY_SOFTWARE;
	for (size_t i = 0; i < nk_block_count(&units); i++) {
		size_t small = small_index(&units, i);
		struct nk_protected_run run = { .range = nk_block_numbered(&units, i),
						.holder = holder,
						.reason = "the block protection register" };
		run.unreadable = small < SMALL_BLOCKS && nk_map_get(&settings->bytes[READ_LOCK_BYTE], small);
		if (run.unreadable)
			run.reason = "a read lock in the block protection register";
		if (run.unreadable || nk_map_get(&settings->bytes[MAP_START], i))
			description->add(description, &run);
	}
}

/* A block that is to be written, or no longer protected, must also be readable. */
static void clear_read_locks(const struct nk_blocks *units, struct nk_settings *settings,
			     const struct nk_ranges *ranges, bool inside)
{
	for (size_t i = 0; i < nk_block_count(units); i++) {
		struct norkit_range unit = nk_block_numbered(units, i);
		size_t small = small_index(units, i);
		if (small < SMALL_BLOCKS && nk_ranges_overlap(ranges, unit.start, unit.length) == inside)
			nk_map_put(&settings->bytes[READ_LOCK_BYTE], small, false);
	}
}

static void lift(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *needed)
{
	struct nk_blocks units = units_of(&flash->chip);
	nk_map_lift(&units, &settings->bytes[MAP_START], needed);
	clear_read_locks(&units, settings, needed, true);
}

static int set_ranges(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *ranges,
		      unsigned flags)
{
	(void)flags;
	struct nk_blocks units = units_of(&flash->chip);
	clear_read_locks(&units, settings, ranges, false);
	return nk_map_set(&units, &settings->bytes[MAP_START], ranges);
}

static int set_mode(const struct norkit_flash *flash, struct nk_settings *settings, enum norkit_wp_mode mode)
{
	if (mode == NORKIT_WP_PERMANENT)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s cannot fix its protection settings for good",
			       flash->chip.name);
	if (mode == NORKIT_WP_POWER_CYCLE)
		settings->bytes[MODE_BYTE] |= STATUS_WPLD;
	else
		settings->bytes[MODE_BYTE] = mode == NORKIT_WP_HARDWARE ? CONFIG_WPEN : 0;
	return NORKIT_OK;
}

static bool sectors(const struct norkit_flash *flash, const struct nk_settings *settings, struct nk_blocks *units)
{
	(void)settings;
	*units = units_of(&flash->chip);
	return true;
}

static int read_settings(struct norkit_flash *flash, const void *subject, void *settings, size_t length)
{
	(void)subject;
	memset(settings, 0, length);
	return load(flash, settings);
}

static bool same_locks(const struct nk_settings *a, const struct nk_settings *b)
{
	return memcmp(&a->bytes[READ_LOCK_BYTE], &b->bytes[READ_LOCK_BYTE], a->length - READ_LOCK_BYTE) == 0;
}

/* NORKIT_ERR_PROTECTED, without a message, if the chip keeps other locks. */
static int put_locks(struct norkit_flash *flash, const struct nk_settings *wanted)
{
	for (int stores = 0;; stores++) {
		struct nk_settings now;
		int err = nk_confirm(flash, read_settings, NULL, &now, sizeof(now), "protection");
		if (err || same_locks(&now, wanted))
			return err;
		err = stores < NK_WRITE_TRIES ? store_bpr(flash, &now, wanted) : NORKIT_ERR_PROTECTED;
		if (err)
			return err;
	}
}

static int put_locks_back(struct norkit_flash *flash, const struct nk_settings *found)
{
	/* One glitch of the link must not leave the block open. */
	int err = put_locks(flash, found);
	if (err)
		err = put_locks(flash, found);
	if (err == NORKIT_ERR_PROTECTED)
		return nk_fail(flash->context, NORKIT_ERR_CHIP,
			       "the chip's read lock was lifted, and cannot be put back");
	return err;
}

static int refuse_read(struct norkit_flash *flash, const struct nk_settings *found, struct norkit_range block,
		       int error)
{
	const char *why = "the chip does not open it";
	if (found->bytes[MODE_BYTE] & STATUS_WPLD)
		why = "that is fixed until the chip's power is switched off";
	else if (error == NORKIT_ERR_UNSUPPORTED)
		why = "the programmer refuses the commands that lift it";
	else if (found->bytes[MODE_BYTE] & CONFIG_WPEN)
		why = "the WP pin holds that while it is low; pull it high";
	return nk_fail_at(flash->context, NORKIT_ERR_PROTECTED, block.start,
			  NK_RANGE_FORMAT " cannot be read: it has a read lock, and %s",
			  NK_RANGE_ARGS(block.start, block.length), why);
}

/* Read @part of small block number @small again, if a read lock hides that. */
static int reveal_block(struct norkit_flash *flash, size_t small, struct norkit_range part, uint8_t *data)
{
	struct nk_settings found;
	int err = nk_confirm(flash, read_settings, NULL, &found, sizeof(found), "protection");
	if (err || !nk_map_get(&found.bytes[READ_LOCK_BYTE], small))
		return err;
	struct nk_settings open = found;
	nk_map_put(&open.bytes[READ_LOCK_BYTE], small, false);
	err = put_locks(flash, &open);
	if (err == NORKIT_ERR_PROTECTED || err == NORKIT_ERR_UNSUPPORTED)
		err = refuse_read(flash, &found,
				  (struct norkit_range){ nk_round_down(part.start, SMALL_BLOCK), SMALL_BLOCK }, err);
	if (!err)
		err = nk_nor_read_array(flash, part.start, data, part.length);
	struct nk_clean_up clean_up;
	nk_clean_up_begin(flash->context, &clean_up, err);
	return nk_clean_up_end(flash->context, &clean_up, put_locks_back(flash, &found));
}

int nk_sst26_reveal(struct norkit_flash *flash, nk_addr address, uint8_t *data, size_t length)
{
	const struct norkit_chip *chip = &flash->chip;
	if (flash->keeps_read_locks || !has_valid_size(chip))
		return NORKIT_OK;
	bool can_ask = nk_nor_can_send(flash, OP_READ_BPR, bpr_length(chip));
	int err = NORKIT_OK;
	for (size_t small = 0; !err && small < SMALL_BLOCKS; small++) {
		uint64_t block = small * SMALL_BLOCK + (small < SMALL_BLOCKS_AT_AN_END ? 0 : chip->size - BLOCK);
		uint64_t start = nk_max(block, address);
		uint64_t end = nk_min(block + SMALL_BLOCK, address + length);
		if (start >= end)
			continue;
		uint8_t *part = data + (start - address);
		if (part[0] || memcmp(part, part + 1, end - start - 1) != 0)
			continue;
		/* A refusal would leave no way to back up a block that really holds zeros. */
		if (can_ask)
			err = reveal_block(flash, small, (struct norkit_range){ start, end - start }, part);
		else if (end - start == SMALL_BLOCK)
			nk_log(flash->context, NORKIT_LOG_WARNING,
			       "Warning: " NK_RANGE_FORMAT " reads as zeros, as it would under a read lock, and the "
			       "programmer cannot ask the chip for those locks (command 72h).",
			       NK_RANGE_ARGS(block, SMALL_BLOCK));
	}
	return err;
}

const struct nk_protection_scheme nk_sst26_scheme = {
	.has_read_locks = true,
	.name = NK_IF(NK_HOST, "sst26"),
	.max_length = NK_IF(NK_HOST, settings_length),
	.load = load,
	.store = store,
	.explain_kept = explain_kept,
	.describe = describe,
	.lift = NK_IF(NK_HOST, lift),
	.set_ranges = set_ranges,
	.set_mode = set_mode,
	.sectors = NK_IF(NK_HOST, sectors),
};

#endif
