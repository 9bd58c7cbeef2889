/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Two whole chips behind one chip select, as in the W25M512. No register tells which one listens, and a reset
 * selects the first, so they are told apart by their unique IDs.
 */
#include <string.h>

#include "chipdrivers/nor/nor.h"
#include "chipdrivers/nor/registers.h"

#define OP_READ_UNIQUE_ID 0x4b
#define SR3_4BYTE 0x01

NK_INLINE bool has_dies(const struct norkit_flash *flash)
{
	return nk_chip_has(&flash->chip, NK_SEPARATE_DIES);
}

/* In 4-byte mode the ID comes one byte later. */
static int read_unique_id(struct norkit_flash *flash, uint8_t id[NK_DIE_ID_BYTES])
{
	uint8_t sr3 = 0;
	uint8_t bytes[NK_DIE_ID_BYTES + 1];
	const struct norkit_spi_op ops[] = {
		{ .opcode = NK_OP_READ_SR3, .in = &sr3, .in_length = 1 },
		{ .opcode = OP_READ_UNIQUE_ID,
		  .address_bytes = 3,
		  .dummy_cycles = 8,
		  .in = bytes,
		  .in_length = sizeof(bytes) },
	};
	int err = nk_run_confirmed(flash, ops, NK_COUNT(ops));
	if (!err)
		memcpy(id, bytes + (sr3 & SR3_4BYTE), NK_DIE_ID_BYTES);
	return err;
}

/* Nothing shows yet whether the command arrived, so it is sent twice. The die may be busy with someone else's work. */
static int send_select(struct norkit_flash *flash, uint8_t die, uint8_t id[NK_DIE_ID_BYTES])
{
	const struct norkit_spi_op select = { .opcode = flash->chip.die_select_opcode, .out = &die, .out_length = 1 };
	const struct norkit_spi_op ops[] = { select, select };
	nk_nor(flash)->quad_checked = false;
	int err = nk_bus_run(flash->programmer, ops, NK_COUNT(ops));
	if (!err)
		err = nk_nor_wait_idle(flash, nk_longest_busy_us(&flash->chip));
	return err ? err : read_unique_id(flash, id);
}

static int switch_to(struct norkit_flash *flash, uint8_t die)
{
	struct nk_dies *dies = &nk_nor(flash)->dies;
	uint8_t id[NK_DIE_ID_BYTES];
	dies->selected = die;
	int err = send_select(flash, die, id);
	dies->is_sure = !err && memcmp(id, dies->ids[die], sizeof(id)) == 0;
	if (err || dies->is_sure)
		return err;
	return nk_fail(flash->context, NORKIT_ERR_CONTACT,
		       "the chip does not switch to its die %u; check the clip, the wires and the supply", die);
}

static int learn_ids(struct norkit_flash *flash)
{
	struct nk_dies *dies = &nk_nor(flash)->dies;
	for (int tries = 0; tries < NK_WRITE_TRIES; tries++) {
		int err = send_select(flash, 1, dies->ids[1]);
		struct nk_clean_up clean_up;
		nk_clean_up_begin(flash->context, &clean_up, err);
		err = nk_clean_up_end(flash->context, &clean_up, send_select(flash, 0, dies->ids[0]));
		dies->are_known = dies->is_sure = !err && memcmp(dies->ids[0], dies->ids[1], NK_DIE_ID_BYTES) != 0;
		if (err || dies->are_known)
			return err;
	}
	return nk_fail(
		flash->context, NORKIT_ERR_CHIP,
		"%s has two dies, but after command %02Xh the same one answers, so only half of it can be reached",
		flash->chip.name, flash->chip.die_select_opcode);
}

int nk_nor_check_die(struct norkit_flash *flash)
{
	struct nk_dies *dies = &nk_nor(flash)->dies;
	if (!has_dies(flash) || !dies->is_sure)
		return NORKIT_OK;
	uint8_t id[NK_DIE_ID_BYTES];
	int err = read_unique_id(flash, id);
	if (err || memcmp(id, dies->ids[dies->selected], sizeof(id)) == 0)
		return err;
	dies->is_sure = false;
	flash->was_displaced = true;
	return nk_fail_reset(flash, "selected die");
}

int nk_nor_confirm_die(struct norkit_flash *flash)
{
	struct nk_dies *dies = &nk_nor(flash)->dies;
	if (!has_dies(flash) || dies->is_sure)
		return NORKIT_OK;
	if (dies->are_known)
		return switch_to(flash, dies->selected);
	return learn_ids(flash);
}

int nk_nor_switch_die(struct norkit_flash *flash, nk_addr position)
{
	const struct nk_dies *dies = &nk_nor(flash)->dies;
	uint8_t die = (uint8_t)(position / flash->chip.die_size);
	/* After a reset, commands for the second die would hit the first. A switch would cover its traces. */
	int err = NORKIT_OK;
	if (NK_HOST && dies->selected)
		err = nk_nor_check_die(flash);
	if (!err)
		err = nk_nor_confirm_die(flash);
	if (err || die == dies->selected)
		return err;
	if (NK_HOST)
		err = nk_nor_check_addressing(flash);
	if (!err)
		err = nk_nor_restore_addressing(flash);
	if (!err)
		err = nk_nor_settle(flash);
	return err ? err : switch_to(flash, die);
}
