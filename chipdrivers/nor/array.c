/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading and erasing the array. */
#include <string.h>

#include "chipdrivers/nor/bp.h"
#include "chipdrivers/nor/nor.h"
#include "chipdrivers/nor/registers.h"

/* A chip without a recorded QE bit gets no quad reads: its IO2 and IO3 may well be WP and HOLD. */
static int learn_quad(struct norkit_flash *flash)
{
	struct nk_nor *nor = nk_nor(flash);
	struct nk_bit bit = flash->chip.quad_enable;
	if (nor->quad_checked || !nk_bus_has(flash->programmer, NORKIT_CAN_QUAD_READ))
		return NORKIT_OK;
	struct nk_registers registers;
	int err = nk_nor_read_registers(flash, NK_REGISTER(bit.reg), &registers);
	nor->quad_enabled = !err && nk_bit_get(&registers, bit);
	nor->quad_checked = !err;
	return err;
}

int nk_nor_check_quad(struct norkit_flash *flash)
{
	struct nk_nor *nor = nk_nor(flash);
	if (!NK_HOST || !nor->quad_checked || !nor->quad_enabled)
		return NORKIT_OK;
	nor->quad_checked = false;
	int err = learn_quad(flash);
	if (err || nor->quad_enabled)
		return err;
	return nk_fail_reset(flash, "QE bit");
}

static int prepare_read(struct norkit_flash *flash, nk_addr position, struct norkit_spi_op *how)
{
	const struct norkit_chip *chip = &flash->chip;
	int err = nk_nor_select_die(flash, position);
	if (!err)
		err = learn_quad(flash);
	if (err)
		return err;
	unsigned choices = NK_HOST && nk_nor(flash)->quad_enabled ? NK_READ_QUAD : 0;
	bool has_native_read = nk_chip_has(chip, NK_READ_13) || nk_chip_has(chip, NK_FAST_READ_0C);
	if (has_native_read && nk_nor_choose_read(flash, 4, choices | NK_READ_NATIVE, how))
		return nk_nor_address_native(flash, position, how);

	struct norkit_spi_op plain = { .opcode = NK_OP_READ, .in_length = 1 };
	err = nk_nor_address(flash, position, &plain);
	if (err)
		return err;
	if (!nk_nor_choose_read(flash, plain.address_bytes, choices, how))
		return nk_fail_at(flash->context, NORKIT_ERR_UNSUPPORTED, position,
				  "the programmer cannot send any read command of %s with a %d-byte address",
				  chip->name, plain.address_bytes);
	if (how->opcode == NK_OP_READ)
		how->opcode = plain.opcode;
	how->address = plain.address;
	return NORKIT_OK;
}

int nk_nor_read_array(struct norkit_flash *flash, nk_addr address, uint8_t *data, size_t length)
{
	int err = NORKIT_OK;
	for (size_t done = 0, step; !err && done < length; done += step) {
		struct norkit_spi_op how;
		step = nk_nor_reach(&flash->chip, address + done, length - done);
		err = prepare_read(flash, address + done, &how);
		if (err)
			break;
		nk_flash_note_read(flash, &how, !how.dummy_cycles);
		err = nk_bus_read(flash->programmer, &how, address + done, data + done, step);
	}
	return err;
}

int nk_nor_read(struct norkit_flash *flash, nk_addr address, uint8_t *data, size_t length)
{
	int err = nk_nor_read_array(flash, address, data, length);
	/* A firmware's read locks are its own, and stay. */
	if (!err && NK_HOST && flash->scheme == &nk_sst26_scheme)
		err = nk_sst26_reveal(flash, address, data, length);
	return err;
}

static int read_page(struct norkit_flash *flash, const void *address, void *data, size_t length)
{
	return nk_nor_read_array(flash, *(const nk_addr *)address, data, length);
}

int nk_nor_note_page(struct norkit_flash *flash, nk_addr address, struct nk_page_at_risk *page)
{
	page->address = nk_round_down(address % flash->chip.size, sizeof(page->before));
	return nk_confirm(flash, read_page, &page->address, page->before, sizeof(page->before), "memory");
}

int nk_nor_check_page(struct norkit_flash *flash, const struct nk_page_at_risk *page, const char *target)
{
	struct nk_page_at_risk now;
	int err = nk_nor_note_page(flash, page->address, &now);
	if (err || memcmp(now.before, page->before, sizeof(now.before)) == 0)
		return err;
	flash->was_displaced = true;
	nk_set_failure_at(flash->context, page->address,
			  "a command for the chip's %s went astray, and has changed bytes in " NK_RANGE_FORMAT
			  "; check the clip, the wires and the supply",
			  target, NK_RANGE_ARGS(page->address, sizeof(now.before)));
	nk_log(flash->context, NORKIT_LOG_WARNING, "Warning: %s.", flash->context->failure.message);
	return NORKIT_ERR_CHIP;
}

static bool is_native(const struct nk_eraser *eraser)
{
	return NK_CHOSEN_NATIVE_ERASERS && eraser->address == NK_ERASE_ADDRESS_4BYTE;
}

int nk_nor_erase(struct norkit_flash *flash, const struct nk_eraser *eraser, struct norkit_range block)
{
	struct norkit_spi_op op = { .opcode = nk_erase_opcode(eraser, block) };
	int err = NORKIT_OK;
	if (is_native(eraser))
		err = nk_nor_address_native(flash, block.start, &op);
	else if (eraser->address == NK_ERASE_ADDRESS_CURRENT)
		err = nk_nor_address(flash, block.start, &op);
	if (err)
		return err;

	const struct nk_nor_job job = { eraser->time, NK_TEXT("erasing"), true, block.start, NULL, block.length };
	err = nk_nor_note_fail_flags(flash);
	if (!err)
		err = nk_nor_change(flash, &op, &job);
	if (!err)
		err = nk_nor_check_fail_flags(flash, &job);
	if (!err && nk_chip_is(&flash->chip, .die_size != 0) && block.length > flash->chip.die_size)
		err = nk_nor_wait_idle(flash, nk_generous_us(eraser->time.max_us, 0));
	return err;
}

static bool can_send_erase(const struct norkit_flash *flash, const struct nk_eraser *eraser, uint8_t opcode)
{
	struct norkit_spi_op op = { .opcode = opcode };
	if (eraser->address == NK_ERASE_ADDRESS_CURRENT)
		return nk_nor_can_address(flash, op);
	op.address_bytes = eraser->address == NK_ERASE_ADDRESS_4BYTE ? 4 : 0;
	return nk_bus_can_send(flash->programmer, &op);
}

static int is_usable(struct norkit_flash *flash, struct nk_eraser *eraser, bool *usable)
{
	*usable = true;
	int err = NORKIT_OK;
	if (NK_CHOSEN_HYBRID_SECTORS && eraser->needs_uniform_sectors)
		err = nk_nor_fit_sectors(flash, eraser, usable);
	if (err || !*usable || !NK_HOST)
		return err;
	*usable = can_send_erase(flash, eraser, eraser->opcode) &&
		  (!eraser->small_block_opcode || can_send_erase(flash, eraser, eraser->small_block_opcode));
	if (!*usable)
		nk_log(flash->context, NORKIT_LOG_VERBOSE, "The programmer cannot send erase command %02Xh.",
		       eraser->opcode);
	return NORKIT_OK;
}

/* Whether each block of @coarse is made of blocks of @fine. */
static bool divides(const struct nk_blocks *fine, const struct nk_blocks *coarse)
{
	return nk_blocks_equal(fine, coarse) ||
	       (fine->run_count == 1 && coarse->run_count == 1 && coarse->runs[0].size % fine->runs[0].size == 0);
}

bool nk_nor_eraser_is_redundant(const struct norkit_chip *chip, size_t index)
{
	const struct nk_eraser *eraser = &chip->erasers[index];
	for (size_t i = 0; i < chip->eraser_count; i++) {
		const struct nk_eraser *other = &chip->erasers[i];
		if (eraser->address == NK_ERASE_ADDRESS_CURRENT && is_native(other) &&
		    divides(&other->blocks, &eraser->blocks))
			return true;
		if (i < index && other->address == eraser->address && nk_blocks_equal(&other->blocks, &eraser->blocks))
			return true;
	}
	return false;
}

static void drop_eraser(struct norkit_chip *chip, size_t index)
{
	chip->eraser_count--;
	/* One at a time, which spares a firmware the code of memmove(). */
	for (size_t i = index; i < chip->eraser_count; i++)
		memcpy(&chip->erasers[i], &chip->erasers[i + 1], sizeof(chip->erasers[i]));
}

int nk_nor_choose_erasers(struct norkit_flash *flash)
{
	struct norkit_chip *chip = &flash->chip;
	for (size_t i = chip->eraser_count; i-- > 0;) {
		bool usable;
		int err = is_usable(flash, &chip->erasers[i], &usable);
		if (err)
			return err;
		if (!usable)
			drop_eraser(chip, i);
	}
	for (size_t i = chip->eraser_count; i-- > 0;)
		if (nk_nor_eraser_is_redundant(chip, i))
			drop_eraser(chip, i);
	return NORKIT_OK;
}
