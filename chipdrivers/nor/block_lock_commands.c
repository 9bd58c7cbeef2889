/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading and writing block locks, in each maker's way. */
#include <string.h>

#include "chipdrivers/nor/block_locks.h"
#include "chipdrivers/nor/nor.h"

#if NK_WITH_NOR && NK_WITH_PROTECTION

#define OP_LOCK 0x36
#define OP_UNLOCK 0x39
#define OP_LOCK_ALL 0x7e
#define OP_UNLOCK_ALL 0x98
#define OP_READ_LASTING 0xe2

#define LOCK_BIT 0x01
#define LOCK_DOWN_BIT 0x02
/* In the register that chooses between persistent and password protection, these two are never both 0. */
#define MODE_BITS 0x06
#define READS_IN_A_BATCH (NK_HOST ? 128 : 1)

struct dialect {
	uint8_t read_opcode;
	uint8_t write_opcode; /* Without one, 36h locks and 39h unlocks. */
	bool is_native;	      /* Four address bytes in any mode. */
	uint8_t locked, unlocked;
	bool has_lock_down;
	uint8_t mode_opcode; /* Reads that register. */
};

static const struct dialect winbond = { 0x3d, .locked = 0x01 };
static const struct dialect s25fl_l = { 0x3d, .unlocked = 0xff };
static const struct dialect early_macronix = { 0x3c, .locked = 0xff };
static const struct dialect macronix = { 0xe0, 0xe1, true, .locked = 0xff, .mode_opcode = 0x2d };
static const struct dialect spansion = { 0xe0, 0xe1, true, .unlocked = 0xff, .mode_opcode = 0x2b };
static const struct dialect micron = { 0xe8, 0xe5, false, .locked = 0x01, .has_lock_down = true, .mode_opcode = 0x2d };
static const struct dialect large_mt25q = {
	0xe0, 0xe1, true, .locked = 0x01, .has_lock_down = true, .mode_opcode = 0x2d
};

static const struct dialect *dialect_of(const struct norkit_flash *flash)
{
	const struct norkit_chip *chip = &flash->chip;
	if (nk_has_sector_locks(chip) && !nk_chip_has(chip, NK_LOCK_REGISTERS))
		return &spansion;
	if (nk_has_sector_locks(chip))
		return chip->size > 16 * NK_MIB && nk_chip_has(chip, NK_PROGRAM_12) ? &large_mt25q : &micron;
	if (nk_made_by(chip, NK_MAKER_MACRONIX))
		return nk_nor(flash)->has_protection_bits ? &macronix : &early_macronix;
	return nk_made_by(chip, NK_MAKER_SPANSION) ? &s25fl_l : &winbond;
}

static int address_unit(struct norkit_flash *flash, const struct dialect *dialect, nk_addr position,
			struct norkit_spi_op *op)
{
	return dialect->is_native ? nk_nor_address_native(flash, position, op) : nk_nor_address(flash, position, op);
}

static bool can_read(const struct norkit_flash *flash, const struct dialect *dialect)
{
	struct norkit_spi_op op = { .opcode = dialect->read_opcode, .address_bytes = 4, .in_length = 1 };
	return dialect->is_native ? nk_bus_can_send(flash->programmer, &op) : nk_nor_can_address(flash, op);
}

static void note_answer(const struct dialect *dialect, uint8_t answer, size_t index, uint8_t *map, size_t map_size)
{
	/* A lock register has only two bits, so all ones come from a part that has none. */
	if (dialect->has_lock_down && answer == 0xff)
		return;
	nk_map_put(map, index, !((answer ^ dialect->locked) & LOCK_BIT));
	if (dialect->has_lock_down)
		nk_map_put(map + NK_LOCKS_FROZEN * map_size, index, answer & LOCK_DOWN_BIT);
}

static nk_addr unit_start(const struct nk_blocks *units, size_t index)
{
	return nk_block_numbered(units, index).start;
}

/* Read the locks from unit *@index on, as far as one batch and one bank go, and advance it. */
static int load_batch(struct norkit_flash *flash, const struct dialect *dialect, const struct nk_blocks *units,
		      size_t *index, uint8_t *map)
{
	nk_addr start = unit_start(units, *index);
	size_t reach = nk_nor_reach(&flash->chip, start, flash->chip.size - start);
	struct norkit_spi_op first = { .opcode = dialect->read_opcode, .in_length = 1 };
	int err = address_unit(flash, dialect, start, &first);
	if (err)
		return err;

	struct norkit_spi_op ops[READS_IN_A_BATCH];
	uint8_t answers[READS_IN_A_BATCH];
	size_t most = nk_min(NK_COUNT(ops), nk_block_count(units) - *index);
	size_t count = 0;
	for (; count < most && unit_start(units, *index + count) - start < reach; count++) {
		ops[count] = first;
		ops[count].address += unit_start(units, *index + count) - start;
		ops[count].in = &answers[count];
	}
	err = nk_bus_run(flash->programmer, ops, count);
	size_t map_size = nk_lock_map_size(&flash->chip);
	for (size_t i = 0; !err && i < count; i++)
		note_answer(dialect, answers[i], (*index)++, map, map_size);
	return err;
}

static int load_map(struct norkit_flash *flash, const struct dialect *dialect, uint8_t *map)
{
	struct nk_blocks units = nk_block_lock_units(&flash->chip);
	int err = NORKIT_OK;
	for (size_t index = 0; !err && index < nk_block_count(&units);)
		err = load_batch(flash, dialect, &units, &index, map);
	return err;
}

static int load_lasting(struct norkit_flash *flash, uint8_t locked, uint8_t *maps)
{
	const struct dialect lasting = { OP_READ_LASTING, .is_native = true, .locked = locked };
	if (!can_read(flash, &lasting))
		return NORKIT_OK;
	return load_map(flash, &lasting, maps + NK_LOCKS_LASTING * nk_lock_map_size(&flash->chip));
}

/* False where the line stays low, as it may on a part without these commands. */
static int read_mode(struct norkit_flash *flash, const struct dialect *dialect, bool *is_high)
{
	uint8_t value = 0;
	int err = NORKIT_OK;
	if (nk_nor_can_send(flash, dialect->mode_opcode, 1))
		err = nk_bus_command(flash->programmer, dialect->mode_opcode, &value, 1);
	*is_high = value & MODE_BITS;
	return err;
}

/* Where 0 means locked, a line that nothing drives must not pass for a lock. */
static int scan_sector_locks(struct norkit_flash *flash, uint8_t *maps)
{
	const struct dialect *dialect = dialect_of(flash);
	bool has_lasting = nk_chip_has(&flash->chip, NK_LASTING_LOCKS);
	bool is_high = false;
	if (!can_read(flash, dialect))
		return NORKIT_OK;
	int err = has_lasting || !dialect->locked ? read_mode(flash, dialect, &is_high) : NORKIT_OK;
	if (!err && (is_high || dialect->locked))
		err = load_map(flash, dialect, maps);
	if (err || !has_lasting || !is_high)
		return err;
	return load_lasting(flash, 0x00, maps);
}

/* A scan takes a command for each sector, and neither a write nor a reset sets a lock. Two empty ones are enough. */
static int load_sector_locks(struct norkit_flash *flash, uint8_t *maps)
{
	struct nk_nor *nor = nk_nor(flash);
	if (nor->empty_lock_scans == 2)
		return NORKIT_OK;
	int err = scan_sector_locks(flash, maps);
	size_t size = NK_LOCK_MAPS * nk_lock_map_size(&flash->chip);
	bool is_empty = !err && !maps[0] && memcmp(maps, maps + 1, size - 1) == 0;
	nor->empty_lock_scans = is_empty ? nor->empty_lock_scans + 1 : 0;
	return err;
}

static bool all_are(const struct norkit_chip *chip, const uint8_t *map, bool locked)
{
	struct nk_blocks units = nk_block_lock_units(chip);
	for (size_t i = 0, count = nk_block_count(&units); i < count; i++)
		if (nk_map_get(map, i) != locked)
			return false;
	return true;
}

/*
 * Macronix parts of one ID differ in their lock commands. The later ones' reads mean nothing to the earlier,
 * which leave the line at one level throughout. The reverse is not so: 3Ch is a dual read on large later parts.
 */
static int load_macronix(struct norkit_flash *flash, uint8_t *maps)
{
	const struct norkit_chip *chip = &flash->chip;
	size_t size = nk_lock_map_size(chip);
	bool is_high = false;
	nk_nor(flash)->has_protection_bits = false;
	/* Without asking, only a definition that is of early parts alone can tell. */
	if (!can_read(flash, &macronix) && chip->wps.access == NK_BIT_OTP && !nk_chip_has(chip, NK_CONFIG_REGISTER))
		return load_map(flash, &early_macronix, maps);

	int err = read_mode(flash, &macronix, &is_high);
	if (!err)
		err = load_map(flash, &macronix, maps);
	if (!err)
		err = load_lasting(flash, macronix.locked, maps);
	nk_nor(flash)->has_protection_bits =
		!all_are(chip, maps, is_high) || !all_are(chip, maps + NK_LOCKS_LASTING * size, is_high);
	if (err || nk_nor(flash)->has_protection_bits)
		return err;
	memset(maps, 0, NK_LOCK_MAPS * size);
	return load_map(flash, &early_macronix, maps);
}

int nk_block_locks_load(struct norkit_flash *flash, uint8_t *maps)
{
	if (nk_has_sector_locks(&flash->chip))
		return load_sector_locks(flash, maps);
	if (nk_made_by(&flash->chip, NK_MAKER_MACRONIX))
		return load_macronix(flash, maps);
	return load_map(flash, dialect_of(flash), maps);
}

static int change_locks(struct norkit_flash *flash, const struct norkit_spi_op *op)
{
	const struct nk_nor_job job = { .time.max_us = flash->chip.status_write.max_us,
					.activity = NK_TEXT("changing its block locks") };
	return nk_nor_change(flash, op, &job);
}

static int store_one(struct norkit_flash *flash, nk_addr position, bool locked)
{
	const struct dialect *dialect = dialect_of(flash);
	const uint8_t value = locked ? dialect->locked : dialect->unlocked;
	struct norkit_spi_op op = { .opcode = locked ? OP_LOCK : OP_UNLOCK };
	if (dialect->write_opcode)
		op = (struct norkit_spi_op){ .opcode = dialect->write_opcode, .out = &value, .out_length = 1 };
	int err = address_unit(flash, dialect, position, &op);
	return err ? err : change_locks(flash, &op);
}

int nk_block_locks_store(struct norkit_flash *flash, const uint8_t *now, const uint8_t *wanted)
{
	const struct norkit_chip *chip = &flash->chip;
	if (memcmp(now, wanted, nk_lock_map_size(chip)) == 0)
		return NORKIT_OK;
	struct nk_blocks units = nk_block_lock_units(chip);
	bool first = nk_map_get(wanted, 0);
	nk_nor(flash)->empty_lock_scans = 0;
	int err = NORKIT_OK;
	if (!nk_has_sector_locks(chip) && all_are(chip, wanted, first))
		err = change_locks(flash, &(struct norkit_spi_op){ .opcode = first ? OP_LOCK_ALL : OP_UNLOCK_ALL });
	else
		for (size_t i = 0; !err && i < nk_block_count(&units); i++)
			if (nk_map_get(now, i) != nk_map_get(wanted, i))
				err = store_one(flash, unit_start(&units, i), nk_map_get(wanted, i));
	return err ? err : nk_nor_settle(flash);
}

#endif
