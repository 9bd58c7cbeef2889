/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "chipdrivers/nor/mode.h"

#include <string.h>

#include "chipdrivers/nor/nor.h"
#include "chipdrivers/nor/registers.h"

#define OP_ENTER_4BYTE 0xb7
#define OP_LEAVE_4BYTE 0xe9

/* Spansion's and ISSI's bank register, and the other makers' extended address register. */
#define OP_READ_BANK 0x16
#define OP_WRITE_BANK 0x17
#define OP_READ_EAR 0xc8
#define OP_WRITE_EAR 0xc5

#define SWITCH_OPS_MAX 3
#define QUESTION_OPS_MAX (NK_MODE_REGISTERS_MAX + 1) /* And a sample. */

static struct nk_address_mode *mode_of(const struct norkit_flash *flash)
{
	return &nk_nor(flash)->addressing.mode;
}

static bool has_mode_opcodes(const struct norkit_chip *chip)
{
	return nk_chip_has(chip, NK_4BYTE_B7) || nk_chip_has(chip, NK_4BYTE_WREN_B7);
}

bool nk_nor_has_modes(const struct norkit_chip *chip)
{
	return !nk_chip_has(chip, NK_4BYTE_ONLY) && (has_mode_opcodes(chip) || nk_chip_has(chip, NK_4BYTE_EAR_BIT7));
}

uint8_t nk_nor_bank_opcode(const struct norkit_chip *chip)
{
	return nk_chip_has(chip, NK_EAR_17) ? OP_READ_BANK : OP_READ_EAR;
}

bool nk_nor_has_bank(const struct norkit_flash *flash)
{
	const struct norkit_chip *chip = &flash->chip;
	return (nk_chip_has(chip, NK_EAR_17) || nk_chip_has(chip, NK_EAR_C5)) &&
	       (chip->size > 16 * NK_MIB || nk_chip_has(chip, NK_4BYTE_EAR_BIT7)) &&
	       nk_nor_can_send(flash, nk_nor_bank_opcode(chip), 1);
}

int nk_nor_write_bank(struct norkit_flash *flash, uint8_t value, uint8_t mask)
{
	const struct norkit_chip *chip = &flash->chip;
	uint8_t found = 0;
	const struct norkit_spi_op ops[] = {
		{ .opcode = NK_OP_WRITE_ENABLE },
		{ .opcode = nk_chip_has(chip, NK_EAR_17) ? OP_WRITE_BANK : OP_WRITE_EAR,
		  .out = &value,
		  .out_length = 1 },
		{ .opcode = NK_OP_WRITE_DISABLE },
		{ .opcode = nk_nor_bank_opcode(chip), .in = &found, .in_length = 1 },
	};
	nk_nor(flash)->write_enabled = true;
	int err = nk_run_confirmed(flash, ops, NK_COUNT(ops));
	if (err || !((found ^ value) & mask))
		return err;
	return nk_fail(flash->context, NORKIT_ERR_CHIP,
		       "the chip's extended address register reads 0x%02x after 0x%02x was written to it; "
		       "check the wiring",
		       found, value);
}

static bool mode_is_in_bank(const struct norkit_flash *flash)
{
	return nk_chip_has(&flash->chip, NK_4BYTE_EAR_BIT7) && nk_nor_has_bank(flash);
}

bool nk_nor_can_switch_mode(const struct norkit_flash *flash)
{
	return has_mode_opcodes(&flash->chip) && !mode_is_in_bank(flash) && nk_nor_can_send(flash, OP_ENTER_4BYTE, 0) &&
	       nk_nor_can_send(flash, OP_LEAVE_4BYTE, 0);
}

/* Whoever shares the chip must not meet it in another mode, if only for a moment. */
static bool may_try_modes(const struct norkit_flash *flash)
{
	return nk_nor_can_switch_mode(flash) && !nk_bus_has(flash->programmer, NORKIT_SHARED_CHIP);
}

/* Add the commands to @ops. Until they have been seen to work, mode and bank are in doubt. */
static size_t start_switch(struct norkit_flash *flash, struct norkit_spi_op *ops, bool to_4byte)
{
	struct nk_nor *nor = nk_nor(flash);
	bool needs_enable = nk_chip_has(&flash->chip, NK_4BYTE_WREN_B7);
	nor->write_enabled |= needs_enable;
	nor->addressing.bank_known = false;
	nor->addressing.mode.is_known = false;
	nor->addressing.mode.may_differ = true;

	size_t count = 0;
	if (needs_enable)
		ops[count++] = (struct norkit_spi_op){ .opcode = NK_OP_WRITE_ENABLE };
	ops[count++] = (struct norkit_spi_op){ .opcode = to_4byte ? OP_ENTER_4BYTE : OP_LEAVE_4BYTE };
	if (needs_enable)
		ops[count++] = (struct norkit_spi_op){ .opcode = NK_OP_WRITE_DISABLE };
	return count;
}

static struct nk_mode_bit makers_bit(const struct norkit_flash *flash)
{
	const struct norkit_chip *chip = &flash->chip;
	struct nk_mode_bit bit = { 0 };
	if (mode_is_in_bank(flash))
		bit = (struct nk_mode_bit){ nk_nor_bank_opcode(chip), NK_BANK_4BYTE, NK_BANK_4BYTE };
	else if (nk_chip_has(chip, NK_ERRORS_FLAG_STATUS))
		bit = (struct nk_mode_bit){ NK_OP_READ_FLAGS, 0x01, 0x01 };
	else if (nk_made_by(chip, NK_MAKER_MACRONIX))
		bit = (struct nk_mode_bit){ NK_OP_READ_SR3, 0x20, 0x20 };
	else if (nk_made_by(chip, NK_MAKER_WINBOND) || nk_made_by(chip, NK_MAKER_XMC) ||
		 nk_made_by(chip, NK_MAKER_PUYA))
		bit = (struct nk_mode_bit){ NK_OP_READ_SR3, 0x01, 0x01 };
	return bit.opcode && nk_nor_can_send(flash, bit.opcode, 1) ? bit : (struct nk_mode_bit){ 0 };
}

bool nk_nor_mode_bit_is_sure(const struct norkit_chip *chip)
{
	return nk_chip_has(chip, NK_ERRORS_FLAG_STATUS) || nk_made_by(chip, NK_MAKER_WINBOND) ||
	       (nk_made_by(chip, NK_MAKER_MACRONIX) && nk_nor_has_register(chip, NK_REG_CONFIG));
}

/* The opcode of a register that may show the mode, or 0. */
static uint8_t candidate_register(const struct norkit_flash *flash, size_t index)
{
	const struct norkit_chip *chip = &flash->chip;
	uint8_t opcodes[NK_MODE_REGISTERS_MAX] = { makers_bit(flash).opcode };
	if (!opcodes[0]) {
		opcodes[0] = nk_nor_has_register(chip, NK_REG_SR2) ? NK_OP_READ_SR2 : 0;
		opcodes[1] = nk_nor_has_register(chip, NK_REG_SR3) ? NK_OP_READ_SR3 : 0;
	}
	/* The MX25L25635E has no configuration register, and shows its mode in this one. */
	if (nk_made_by(chip, NK_MAKER_MACRONIX))
		opcodes[1] = NK_OP_READ_SECURITY;
	if (!opcodes[0] && nk_made_by(chip, NK_MAKER_GIGADEVICE))
		opcodes[0] = NK_OP_READ_FLAGS;
	return opcodes[index] && nk_nor_can_send(flash, opcodes[index], 1) ? opcodes[index] : 0;
}

/* In 3-byte mode the fourth address byte passes while the first data byte does, which shifts the rest. */
static size_t add_sample(const struct norkit_flash *flash, struct norkit_spi_op *op, nk_addr position, uint8_t *sample)
{
	*op = (struct norkit_spi_op){ .opcode = NK_OP_READ,
				      .address_bytes = 4,
				      .address = (uint32_t)nk_round_down(position, NK_MODE_SAMPLE),
				      .in = sample,
				      .in_length = NK_MODE_SAMPLE };
	return nk_bus_can_send(flash->programmer, op);
}

/* Send the first @count of @ops, and then ask all that may show the mode. */
static int ask(struct norkit_flash *flash, struct norkit_spi_op *ops, size_t count, struct nk_mode_answers *answers)
{
	*answers = (struct nk_mode_answers){ 0 };
	for (size_t i = 0; i < NK_MODE_REGISTERS_MAX; i++) {
		ops[count] = (struct norkit_spi_op){ .opcode = candidate_register(flash, i),
						     .in = &answers->registers[i],
						     .in_length = 1 };
		count += ops[count].opcode != 0;
	}
	if (!makers_bit(flash).opcode)
		count += add_sample(flash, &ops[count], 0, answers->sample);
	return nk_run_confirmed(flash, ops, count);
}

/* Makers show the mode in different bits, GigaDevice alone in several. So ask in both modes, and compare. */
static int test_modes(struct norkit_flash *flash)
{
	struct nk_address_mode *mode = mode_of(flash);
	struct norkit_spi_op ops[SWITCH_OPS_MAX + QUESTION_OPS_MAX];
	struct nk_mode_answers in_4byte, in_3byte;
	int err = NORKIT_OK;
	if (!mode->may_differ)
		err = ask(flash, ops, 0, &mode->as_found);
	if (!err)
		err = ask(flash, ops, start_switch(flash, ops, true), &in_4byte);
	if (!err)
		err = ask(flash, ops, start_switch(flash, ops, false), &in_3byte);
	if (err)
		return err;

	/* The sample counts only where no register tells. */
	bool found_4byte = memcmp(&in_3byte, &in_4byte, sizeof(in_4byte)) != 0 &&
			   memcmp(&mode->as_found, &in_4byte, sizeof(in_4byte)) == 0;
	mode->bit = (struct nk_mode_bit){ 0 };
	for (size_t i = 0; i < NK_MODE_REGISTERS_MAX && !mode->bit.opcode; i++) {
		uint8_t mask = in_3byte.registers[i] ^ in_4byte.registers[i];
		if (!mask)
			continue;
		mode->bit = (struct nk_mode_bit){ candidate_register(flash, i), mask, in_4byte.registers[i] & mask };
		found_4byte = (mode->as_found.registers[i] & mask) == mode->bit.in_4byte;
	}
	if (memcmp(&in_3byte, &in_4byte, sizeof(in_4byte)) == 0)
		nk_log(flash->context, NORKIT_LOG_VERBOSE,
		       "The chip does not show its address mode, so it will be left in 3-byte mode.");
	if (!mode->was_found)
		mode->found_4byte = found_4byte;
	mode->was_found = mode->bit_was_tested = true;
	return NORKIT_OK;
}

static bool shows_4byte(struct nk_mode_bit bit, uint8_t shown)
{
	return bit.opcode && (shown & bit.mask) == bit.in_4byte;
}

static int switch_by_opcode(struct norkit_flash *flash, bool to_4byte, bool *followed)
{
	struct nk_address_mode *mode = mode_of(flash);
	struct nk_mode_bit bit = mode->bit;
	struct norkit_spi_op ops[SWITCH_OPS_MAX + 1];
	uint8_t shown = 0;
	size_t count = start_switch(flash, ops, to_4byte);
	ops[count] = (struct norkit_spi_op){ .opcode = bit.opcode, .in = &shown, .in_length = 1 };
	int err = nk_run_confirmed(flash, ops, count + (bit.opcode != 0));
	*followed = !bit.opcode || shows_4byte(bit, shown) == to_4byte;

	/* To set the mode that the chip is in changes no bit. If one does change, that is the bit that shows it. */
	if (!err && mode->found_by_makers_bit && shown != mode->as_found.registers[0])
		*followed = mode->was_found = false;
	mode->found_by_makers_bit &= err != NORKIT_OK;
	return err;
}

static int switch_by_bank(struct norkit_flash *flash, bool to_4byte)
{
	uint8_t bank = 0;
	nk_nor(flash)->addressing.bank_known = false;
	int err = nk_read_confirmed(flash, nk_nor_bank_opcode(&flash->chip), &bank, 1);
	if (err || !!(bank & NK_BANK_4BYTE) == to_4byte)
		return err;
	return nk_nor_write_bank(flash, bank ^ NK_BANK_4BYTE, NK_BANK_4BYTE);
}

int nk_nor_set_mode(struct norkit_flash *flash, bool to_4byte)
{
	struct nk_address_mode *mode = mode_of(flash);
	bool followed = true;
	int err;
	if (mode_is_in_bank(flash))
		err = switch_by_bank(flash, to_4byte);
	else
		err = switch_by_opcode(flash, to_4byte, &followed);
	if (NK_CHOSEN_MODE_TESTS && !err && !followed && !mode->bit_was_tested) {
		err = test_modes(flash);
		if (!err)
			err = switch_by_opcode(flash, to_4byte, &followed);
	}
	if (err)
		return err;
	if (!followed)
		return nk_fail(flash->context, NORKIT_ERR_CHIP,
			       "the chip does not switch to %d-byte address mode; check the wiring", to_4byte ? 4 : 3);
	mode->is_known = true;
	mode->is_4byte = to_4byte;
	mode->may_differ = to_4byte != mode->found_4byte;
	return NORKIT_OK;
}

/* Without a register to read, the chip counts as being in 3-byte mode. */
static int read_mode(struct norkit_flash *flash)
{
	struct nk_address_mode *mode = mode_of(flash);
	uint8_t shown = 0;
	mode->bit = makers_bit(flash);
	int err = NORKIT_OK;
	if (mode->bit.opcode)
		err = nk_read_confirmed(flash, mode->bit.opcode, &shown, 1);
	if (err)
		return err;
	if (shown == NK_REGISTER_ABSENT)
		mode->bit = (struct nk_mode_bit){ 0 };
	mode->is_4byte = shows_4byte(mode->bit, shown);
	mode->as_found.registers[0] = shown;
	return NORKIT_OK;
}

static int learn_by_reading(struct norkit_flash *flash)
{
	struct nk_address_mode *mode = mode_of(flash);
	int err = read_mode(flash);
	if (err)
		return err;
	if (!mode->was_found)
		mode->found_4byte = mode->is_4byte;
	mode->was_found = mode->is_known = true;
	return NORKIT_OK;
}

/* A run that is cut while it tests both modes leaves the wrong one, so a bit that is sure to exist comes first. */
static int find_mode(struct norkit_flash *flash)
{
	struct nk_address_mode *mode = mode_of(flash);
	if (!mode->may_differ && nk_nor_mode_bit_is_sure(&flash->chip)) {
		int err = read_mode(flash);
		mode->found_4byte = mode->is_4byte;
		mode->was_found = mode->found_by_makers_bit = !err && mode->bit.opcode;
		if (err || mode->was_found)
			return err;
	}
	return test_modes(flash);
}

int nk_nor_learn_mode(struct norkit_flash *flash)
{
	struct nk_address_mode *mode = mode_of(flash);
	if (mode->is_known || !nk_nor_has_modes(&flash->chip))
		return NORKIT_OK;
	int err = NORKIT_OK;
	if (!NK_CHOSEN_MODE_TESTS || !may_try_modes(flash))
		err = learn_by_reading(flash);
	else if (!mode->was_found)
		err = find_mode(flash);
	/* Setting the mode makes it certain, whatever the bit was worth. */
	if (!err && (!mode->is_known || (!NK_CHOSEN_MODE_TESTS && may_try_modes(flash))))
		err = nk_nor_set_mode(flash, mode->found_4byte);
	if (!err)
		nk_log(flash->context, NORKIT_LOG_VERBOSE, "The chip is in %d-byte address mode.",
		       mode->is_4byte ? 4 : 3);
	return err;
}

void nk_nor_forget_mode(struct nk_address_mode *mode)
{
	mode->is_known = false;
	mode->may_differ |= mode->was_found;
}

int nk_nor_restore_mode(struct norkit_flash *flash)
{
	struct nk_address_mode *mode = mode_of(flash);
	if (!mode->may_differ || !(nk_nor_can_switch_mode(flash) || mode_is_in_bank(flash)))
		return NORKIT_OK;
	int err = NORKIT_OK;
	if (NK_CHOSEN_MODE_TESTS && !mode->was_found)
		err = test_modes(flash);
	return err ? err : nk_nor_set_mode(flash, mode->found_4byte);
}

size_t nk_nor_add_mode_read(const struct nk_address_mode *mode, struct norkit_spi_op *op, uint8_t *shown)
{
	*op = (struct norkit_spi_op){ .opcode = mode->bit.opcode, .in = shown, .in_length = 1 };
	return mode->is_known && mode->bit.opcode;
}

bool nk_nor_shows_other_mode(const struct nk_address_mode *mode, uint8_t shown)
{
	return mode->is_known && mode->bit.opcode && shows_4byte(mode->bit, shown) != mode->is_4byte;
}

bool nk_nor_mode_is_unseen(const struct norkit_flash *flash)
{
	return mode_of(flash)->is_known && !mode_of(flash)->bit.opcode && may_try_modes(flash);
}

static int take_samples(struct norkit_flash *flash, nk_addr position, uint8_t samples[2][NK_MODE_SAMPLE])
{
	struct norkit_spi_op ops[2];
	size_t count = add_sample(flash, ops, 0, samples[0]);
	count += add_sample(flash, &ops[count], position, samples[1]);
	return nk_run_confirmed(flash, ops, count);
}

int nk_nor_renew_mode(struct norkit_flash *flash, nk_addr position, bool *changed)
{
	uint8_t before[2][NK_MODE_SAMPLE] = { 0 };
	uint8_t after[2][NK_MODE_SAMPLE] = { 0 };
	int err = take_samples(flash, position, before);
	if (!err)
		err = nk_nor_set_mode(flash, mode_of(flash)->is_4byte);
	if (!err)
		err = take_samples(flash, position, after);
	*changed = memcmp(before, after, sizeof(before)) != 0;
	return err;
}
