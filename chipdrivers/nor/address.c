/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "chipdrivers/nor/nor.h"

#define BANK_SIZE (16 * NK_MIB)
#define OPCODE_A8 0x08

/* Whether any chip in this build has an address mode or a bank, or is so large that it needs one. */
#define MAY_HAVE_STATE (NK_ANY_CHIP(.size > BANK_SIZE) || NK_CHOSEN_FEATURES & NK_ADDRESS_STATE_FEATURES)

/* The number that recovery files store. */
#define SAVED_MODE 0x01
#define SAVED_4BYTE 0x02
#define SAVED_BANK 0x04
#define SAVED_BANK_SHIFT 8

static uint8_t plain_width(const struct norkit_chip *chip)
{
	if (nk_chip_has(chip, NK_4BYTE_ONLY))
		return 4;
	return chip->address_bytes ? chip->address_bytes : 3;
}

size_t nk_nor_reach(const struct norkit_chip *chip, nk_addr position, size_t length)
{
	nk_addr span = BANK_SIZE;
	if (nk_chip_is(chip, .address_bytes < 3))
		span = nk_min(span, 1U << (8 * nk_min(plain_width(chip), 3)));
	nk_addr reach = nk_min(length, span - position % span);
	if (nk_chip_is(chip, .die_size != 0))
		reach = nk_min(reach, chip->die_size - position % chip->die_size);
	return reach;
}

/* What addresses reach: the chip, or one of its separate dies. */
static nk_addr address_space(const struct norkit_chip *chip)
{
	return nk_chip_has(chip, NK_SEPARATE_DIES) ? chip->die_size : chip->size;
}

/* The bits of the bank register that are address bits; the others have other uses. */
static uint8_t bank_mask(const struct norkit_chip *chip)
{
	uint8_t mask = 0;
	while (((uint64_t)mask + 1) * BANK_SIZE < address_space(chip))
		mask = mask << 1 | 1;
	return mask;
}

static int learn_bank(struct norkit_flash *flash)
{
	struct nk_addressing *state = &nk_nor(flash)->addressing;
	if (state->bank_known || !nk_nor_has_bank(flash))
		return NORKIT_OK;
	int err = nk_read_confirmed(flash, nk_nor_bank_opcode(&flash->chip), &state->bank, 1);
	if (err)
		return err;
	if (!state->bank_found && state->bank == UINT8_MAX && nk_chip_has(&flash->chip, NK_EAR_17))
		return nk_fail(flash->context, NORKIT_ERR_CONTACT,
			       "the chip's bank register reads 0xff, which is no setting; check the wiring, and switch "
			       "the chip off and on");
	if (!state->bank_found)
		state->found_bank = state->bank;
	state->bank_found = state->bank_known = true;
	return NORKIT_OK;
}

static int select_bank(struct norkit_flash *flash, uint8_t bank, uint8_t mask)
{
	struct nk_addressing *state = &nk_nor(flash)->addressing;
	int err = learn_bank(flash);
	if (err || !((state->bank ^ bank) & mask))
		return err;
	state->bank_known = false;
	state->bank = (state->bank & ~mask) | (bank & mask);
	err = nk_nor_write_bank(flash, state->bank, bank_mask(&flash->chip));
	state->bank_known = !err;
	return err;
}

static void forget(struct nk_addressing *state)
{
	state->bank_known = state->relied_on_mode = state->relied_on_bank = false;
	nk_nor_forget_mode(&state->mode);
}

/* Name in @changed what is not as the driver believes, or leave it NULL. */
static int find_change(struct norkit_flash *flash, const char **changed)
{
	struct nk_addressing *state = &nk_nor(flash)->addressing;
	struct norkit_spi_op ops[2];
	uint8_t shown = 0;
	uint8_t bank = state->bank;
	size_t count = nk_nor_add_mode_read(&state->mode, ops, &shown);
	if (state->bank_known)
		ops[count++] = (struct norkit_spi_op){ .opcode = nk_nor_bank_opcode(&flash->chip),
						       .in = &bank,
						       .in_length = 1 };
	int err = nk_run_and_check_id(flash, ops, count);
	if (!err && (nk_nor_shows_other_mode(&state->mode, shown) || bank != state->bank))
		err = nk_run_confirmed(flash, ops, count);
	bool mode_changed = nk_nor_shows_other_mode(&state->mode, shown);
	if (!err && state->relied_on_mode && nk_nor_mode_is_unseen(flash))
		err = nk_nor_renew_mode(flash, state->latest_position, &mode_changed);
	if (err)
		return err;

	if ((bank ^ state->bank) & bank_mask(&flash->chip))
		*changed = "bank register";
	if (mode_changed)
		*changed = "address mode";
	state->bank = bank;
	flash->was_displaced |= *changed && state->relied_on_mode;
	state->relied_on_mode = state->relied_on_bank = false;
	return NORKIT_OK;
}

int nk_nor_check_addressing(struct norkit_flash *flash)
{
	if (!MAY_HAVE_STATE)
		return nk_run_and_check_id(flash, NULL, 0);
	const char *changed = NULL;
	int err = find_change(flash, &changed);
	if (err || !changed)
		return err;
	forget(&nk_nor(flash)->addressing);
	return nk_fail_reset(flash, changed);
}

int nk_nor_resync_addressing(struct norkit_flash *flash)
{
	struct nk_addressing *state = &nk_nor(flash)->addressing;
	const char *changed = NULL;
	flash->was_displaced |= state->relied_on_mode && nk_nor_mode_is_unseen(flash);
	int err = find_change(flash, &changed);
	if (!err)
		forget(state);
	return err;
}

/*
 * A new mode or bank would cover the traces of a reset, so the commands that relied on the old one are checked first.
 * A firmware's chip has no clip to slip, and is not reset without it.
 */
static int check_before_change(struct norkit_flash *flash)
{
	if (!NK_HOST || !nk_nor(flash)->addressing.relied_on_mode)
		return NORKIT_OK;
	return nk_nor_check_addressing(flash);
}

static int address_native(struct norkit_flash *flash, nk_addr position, struct norkit_spi_op *op)
{
	struct nk_addressing *state = &nk_nor(flash)->addressing;
	int err = NORKIT_OK;
	if (NK_HOST && state->relied_on_bank)
		err = nk_nor_check_addressing(flash);
	if (!err && MAY_HAVE_STATE && !state->bank_found)
		err = learn_bank(flash);
	state->bank_known = false;
	op->address_bytes = 4;
	op->address = (uint32_t)position;
	return err;
}

int nk_nor_address_native(struct norkit_flash *flash, nk_addr position, struct norkit_spi_op *op)
{
	int err = nk_nor_select_die(flash, position);
	return err ? err : address_native(flash, position % address_space(&flash->chip), op);
}

static bool can_send_with(const struct norkit_flash *flash, struct norkit_spi_op op, uint8_t address_bytes)
{
	op.address_bytes = address_bytes;
	return nk_bus_can_send(flash->programmer, &op);
}

bool nk_nor_can_address(const struct norkit_flash *flash, struct norkit_spi_op op)
{
	return can_send_with(flash, op, plain_width(&flash->chip));
}

/* From 3-byte mode. The bank that the chip is in costs nothing; any other takes a change of state. */
static int reach_bank(struct norkit_flash *flash, nk_addr position, const struct norkit_spi_op *op)
{
	struct nk_addressing *state = &nk_nor(flash)->addressing;
	uint8_t mask = bank_mask(&flash->chip);
	uint8_t bank = (uint8_t)(position / BANK_SIZE);
	int err = learn_bank(flash);
	if (err)
		return err;
	/* A large chip may have a bank register that its definition does not tell of. */
	bool bank_is_certain = nk_nor_has_bank(flash) || !mask;
	bool in_bank = (state->bank & mask) == bank;
	if (in_bank && bank_is_certain)
		return NORKIT_OK;
	/* A programmer's fast path may know only 3-byte addresses, and a bank can be checked where a mode cannot. */
	bool prefers_bank = nk_bus_has(flash->programmer, NORKIT_PREFERS_FAST_PATH) || nk_nor_mode_is_unseen(flash);
	bool can_switch = nk_nor_can_switch_mode(flash) && can_send_with(flash, *op, 4);
	if (nk_nor_has_bank(flash) && (prefers_bank || !can_switch)) {
		err = check_before_change(flash);
		return err ? err : select_bank(flash, bank, mask);
	}
	if (can_switch) {
		err = check_before_change(flash);
		return err ? err : nk_nor_set_mode(flash, true);
	}
	if (in_bank)
		return NORKIT_OK;
	return nk_fail_at(flash->context, NORKIT_ERR_UNSUPPORTED, position,
			  "cannot reach 0x%08" PRIx64 ": %s neither 4-byte addresses nor a bank register, so only "
			  "the first 16 MiB can be used",
			  (uint64_t)position,
			  nk_nor_has_modes(&flash->chip) ? "the programmer offers" : "the chip's definition has");
}

static int learn_mode_and_bank(struct norkit_flash *flash)
{
	int err = NORKIT_OK;
	if (!nk_nor(flash)->addressing.bank_found)
		err = learn_bank(flash);
	return err ? err : nk_nor_learn_mode(flash);
}

static int address_by_mode(struct norkit_flash *flash, nk_addr position, struct norkit_spi_op *op)
{
	struct nk_addressing *state = &nk_nor(flash)->addressing;
	uint8_t width = plain_width(&flash->chip);
	if (NK_CHOSEN_ADDRESS_MODES && width == 3) {
		int err = NORKIT_OK;
		if (NK_HOST && nk_nor_mode_is_unseen(flash))
			err = check_before_change(flash);
		if (!err)
			err = learn_mode_and_bank(flash);
		if (!err && !state->mode.is_4byte)
			err = reach_bank(flash, position, op);
		if (err)
			return err;
		if (NK_CHECKS_CONTACT) {
			state->relied_on_bank = state->bank_known && !state->mode.is_4byte;
			state->relied_on_mode = state->mode.is_known || state->relied_on_bank;
			state->latest_position = position;
		}
	}
	if (width == 4 || (NK_CHOSEN_ADDRESS_MODES && state->mode.is_4byte))
		return address_native(flash, position, op);

	/* 512-byte EEPROMs take their ninth address bit in the opcode. */
	if (NK_ANY_CHIP(.address_bytes == 1) && width == 1 && position >> 8)
		op->opcode |= OPCODE_A8;
	op->address_bytes = width;
	op->address = position % (1U << (8 * width));
	return NORKIT_OK;
}

int nk_nor_address(struct norkit_flash *flash, nk_addr position, struct norkit_spi_op *op)
{
	if (!nk_chip_has(&flash->chip, NK_SEPARATE_DIES))
		return address_by_mode(flash, position, op);
	int err = nk_nor_select_die(flash, position);
	return err ? err : address_by_mode(flash, position % flash->chip.die_size, op);
}

/* Whether a write can do without any command that depends on the mode. */
static bool is_stateless(const struct norkit_flash *flash)
{
	const struct norkit_chip *chip = &flash->chip;
	for (size_t i = 0; i < chip->eraser_count; i++)
		if (chip->erasers[i].address == NK_ERASE_ADDRESS_CURRENT)
			return false;
	struct norkit_spi_op read;
	return nk_nor_programs_natively(flash) && nk_nor_choose_read(flash, 4, NK_READ_NATIVE, &read);
}

int nk_nor_get_modes(struct norkit_flash *flash, uint32_t *modes)
{
	const struct nk_addressing *state = &nk_nor(flash)->addressing;
	int err = nk_nor_select_die(flash, 0);
	if (!err && !state->bank_found)
		err = learn_bank(flash);
	if (!err && !state->mode.was_found && !is_stateless(flash))
		err = nk_nor_learn_mode(flash);
	*modes = 0;
	if (state->mode.was_found)
		*modes |= SAVED_MODE | (state->mode.found_4byte ? SAVED_4BYTE : 0);
	if (state->bank_found)
		*modes |= SAVED_BANK | (uint32_t)(state->found_bank & bank_mask(&flash->chip)) << SAVED_BANK_SHIFT;
	return err;
}

int nk_nor_set_modes(struct norkit_flash *flash, uint32_t modes)
{
	struct nk_addressing *state = &nk_nor(flash)->addressing;
	bool has_mode = modes & SAVED_MODE && nk_nor_has_modes(&flash->chip);
	int err = nk_nor_select_die(flash, 0);
	if (!err && has_mode)
		err = learn_mode_and_bank(flash);
	else if (!err)
		err = learn_bank(flash);
	if (err)
		return err;
	uint8_t mask = bank_mask(&flash->chip);
	if (modes & SAVED_BANK)
		state->found_bank = (state->found_bank & ~mask) | (modes >> SAVED_BANK_SHIFT & mask);
	if (has_mode) {
		state->mode.may_differ = true;
		state->mode.found_4byte = modes & SAVED_4BYTE;
	}
	if (has_mode && nk_chip_has(&flash->chip, NK_4BYTE_EAR_BIT7))
		state->found_bank = (state->found_bank & ~NK_BANK_4BYTE) | (modes & SAVED_4BYTE ? NK_BANK_4BYTE : 0);
	return NORKIT_OK;
}

int nk_nor_restore_addressing(struct norkit_flash *flash)
{
	if (!MAY_HAVE_STATE)
		return NORKIT_OK;
	struct nk_addressing *state = &nk_nor(flash)->addressing;
	int err = NORKIT_OK;
	if (NK_CHOSEN_ADDRESS_MODES)
		err = nk_nor_restore_mode(flash);
	/* Any bit may have changed: by a garbled address, or by 17h, which is one bit from 13h and 16h. */
	if (!err && state->bank_found)
		err = select_bank(flash, state->found_bank, UINT8_MAX);
	if (err)
		nk_explain(flash->context, "; the chip may be left in another address mode until its power is cycled");
	else
		*state = (struct nk_addressing){ 0 };
	return err;
}
