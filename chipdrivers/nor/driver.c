/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The driver for SPI NOR flash, and for the EEPROMs and ROMs that speak its commands. */
#include "chipdrivers/nor/bp.h"
#include "chipdrivers/nor/nor.h"

#define OP_POWER_DOWN 0xb9
#define OP_POWER_UP 0xab
#define OP_RESET_ENABLE 0x66
#define OP_RESET 0x99

/* Above what any maker asks of an idle chip. */
#define POWER_CHANGE_US 500
#define LARGEST_EEPROM_WITHOUT_SLEEP (32 * NK_KIB)

/* Undo all that an operation may have left on the chip. Whatever fails stays due. */
static int tidy_up(struct norkit_flash *flash)
{
	struct nk_nor *nor = nk_nor(flash);
	nor->flags_cleared = false;
	nor->empty_lock_scans = 0;
	nor->quad_checked = false;
	int err = nk_nor_settle(flash);
	if (!err && nk_chip_has(&flash->chip, NK_OTP_MACRONIX))
		err = nk_nor_leave_otp_mode(flash);
	/* Boards start from the first die. */
	if (!err)
		err = nk_nor_select_die(flash, 0);
	return err ? err : nk_nor_restore_addressing(flash);
}

/* One glitch of the link must not leave the chip in a mode that its board cannot boot from. */
static int end(struct norkit_flash *flash)
{
	int err = tidy_up(flash);
	if (err == NORKIT_ERR_IO || err == NORKIT_ERR_CONTACT)
		err = tidy_up(flash);
	return err;
}

static int begin(struct norkit_flash *flash)
{
	/* A ROM has no status to ask for. */
	if (nk_chip_is(&flash->chip, .write_method == NK_WRITE_NONE))
		return end(flash);
	nk_nor(flash)->dies.is_sure = false;
	int err = nk_nor_wait_idle(flash, nk_longest_busy_us(&flash->chip));
	return err ? err : end(flash);
}

static int check_contact(struct norkit_flash *flash)
{
	int err = nk_nor_check_die(flash);
	if (!err)
		err = nk_nor_check_addressing(flash);
	return err ? err : nk_nor_check_quad(flash);
}

/* In 3-byte mode a stacked N25Q takes the die from its bank register, even for a read with four address bytes. */
static void avoid_native_reads(struct norkit_chip *chip)
{
	bool is_n25q = nk_chip_has(chip, NK_ERRORS_FLAG_STATUS) && !nk_chip_has(chip, NK_PROGRAM_12);
	if (is_n25q && chip->die_size && nk_nor_has_modes(chip))
		chip->features &= ~(NK_FEATURE(NK_READ_13) | NK_FEATURE(NK_FAST_READ_0C));
}

static int attach(struct norkit_flash *flash)
{
	/* An interrupted run may have left the OTP area in the array's place. A programmer may refuse this. */
	if (nk_chip_has(&flash->chip, NK_OTP_MACRONIX)) {
		nk_nor(flash)->in_otp_mode = true;
		(void)nk_nor_leave_otp_mode(flash);
		nk_nor(flash)->in_otp_mode = false;
	}

	avoid_native_reads(&flash->chip);
	if (NK_HOST)
		nk_nor_add_fields(flash);
	if (NK_WITH_PROTECTION && nk_chip_has(&flash->chip, NK_SEPARATE_DIES) && flash->scheme == &nk_bp_scheme)
		flash->scheme = NK_IF(NK_HOST, &nk_dies_scheme);
	if (nk_bus_has(flash->programmer, NORKIT_PREFERS_FAST_PATH))
		nk_nor_widen_write_unit(flash);
	int err = nk_nor_find_suspension(flash);
	if (!err)
		err = nk_nor_choose_erasers(flash);
	struct nk_clean_up clean_up;
	nk_clean_up_begin(flash->context, &clean_up, err);
	return nk_clean_up_end(flash->context, &clean_up, end(flash));
}

static bool can_power_down(const struct norkit_chip *chip)
{
	if (chip->write_method == NK_WRITE_EEPROM)
		return chip->id_method == NK_ID_NONE && chip->size > LARGEST_EEPROM_WITHOUT_SLEEP;
	if (chip->write_method == NK_WRITE_NONE || chip->id_method == NK_ID_AT25F ||
	    nk_chip_has(chip, NK_SEPARATE_DIES))
		return false;
	return !nk_made_by(chip, NK_MAKER_SST) && chip->write_method != NK_WRITE_AAI_WORD;
}

static int send_and_pause(struct norkit_flash *flash, uint8_t opcode)
{
	const struct norkit_spi_op ops[] = { { .opcode = opcode }, nk_delay(POWER_CHANGE_US) };
	return nk_bus_run(flash->programmer, ops, NK_COUNT(ops));
}

static int reset(struct norkit_flash *flash)
{
	const struct norkit_spi_op ops[] = { { .opcode = OP_RESET_ENABLE },
					     { .opcode = OP_RESET },
					     nk_delay(POWER_CHANGE_US) };
	return nk_bus_run(flash->programmer, ops, NK_COUNT(ops));
}

/*
 * A chip that sleeps gives no ID. Asking wakes some, such as the MX25R, so the chip is woken in any case, which
 * also shows that its silence was no loose wire, and is then sent to sleep again.
 */
static int power_down(struct norkit_flash *flash)
{
	int err = send_and_pause(flash, OP_POWER_DOWN);
	/* These give their ID by the command that wakes them, and a chip that was forced may give none. */
	bool can_ask = flash->id_method == NK_ID_NONE ? flash->latch_follows : flash->id_method == NK_ID_JEDEC;
	if (err || !can_ask)
		return err;
	err = nk_run_and_check_id(flash, NULL, 0);
	if (!err)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED,
			       "the chip still answers after command %02Xh, so this %s has no deep power-down mode",
			       OP_POWER_DOWN, flash->chip.name);
	if (err == NORKIT_ERR_CONTACT)
		err = send_and_pause(flash, OP_POWER_UP);
	if (!err)
		err = nk_run_and_check_id(flash, NULL, 0);
	return err ? err : send_and_pause(flash, OP_POWER_DOWN);
}

static int power(struct norkit_flash *flash, enum norkit_power_action action)
{
	const struct norkit_chip *chip = &flash->chip;
	if (action == NORKIT_POWER_UP && !can_power_down(chip))
		return NORKIT_OK;
	if (action == NORKIT_POWER_UP)
		return send_and_pause(flash, OP_POWER_UP);
	if (action == NORKIT_POWER_RESET && !nk_chip_has(chip, NK_RESET_66_99))
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s has no known reset command", chip->name);
	if (action == NORKIT_POWER_ULTRA_DOWN || (action == NORKIT_POWER_DOWN && !can_power_down(chip)))
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s has no known %sdeep power-down mode",
			       chip->name, action == NORKIT_POWER_DOWN ? "" : "ultra-");

	/* A busy chip would ignore the one command, and lose data by the other. */
	int err = begin(flash);
	if (!err && action != NORKIT_POWER_DOWN)
		err = nk_nor_resume(flash);
	if (err || action == NORKIT_POWER_RESUME)
		return err;
	if (action == NORKIT_POWER_RESET)
		return reset(flash);
	return power_down(flash);
}

static int resync(struct norkit_flash *flash)
{
	struct nk_nor *nor = nk_nor(flash);
	nor->flags_cleared = false;
	nor->empty_lock_scans = 0;
	nor->quad_checked = false;
	nor->in_otp_mode = nk_chip_has(&flash->chip, NK_OTP_MACRONIX);
	if (flash->chip.write_method != NK_WRITE_NONE) {
		nor->write_enabled = true;
		nor->maybe_busy_us = nk_longest_busy_us(&flash->chip);
	}
	/* A garbled opcode may have been the one that sends the chip to sleep. */
	int err = NORKIT_OK;
	if (nk_nor_can_send(flash, OP_POWER_UP, 0))
		err = power(flash, NORKIT_POWER_UP);
	if (!err)
		err = nk_nor_settle(flash);
	if (!err)
		err = nk_nor_leave_otp_mode(flash);
	flash->was_displaced |= nor->dies.selected != 0;
	nor->dies.is_sure = false;
	if (!err)
		err = nk_nor_confirm_die(flash);
	return err ? err : nk_nor_resync_addressing(flash);
}

const struct nk_driver nk_nor_driver = {
	.name = "nor",
	.state_size = sizeof(struct nk_nor),
	.attach = attach,
	.begin = begin,
	.end = end,
	.get_modes = NK_IF(NK_HOST, nk_nor_get_modes),
	.set_modes = NK_IF(NK_HOST, nk_nor_set_modes),
	.resync = NK_IF(NK_HOST, resync),
	.check_contact = NK_IF(NK_CHECKS_CONTACT, check_contact),
	.check_writable = NK_IF(NK_HOST, nk_nor_check_writable),
	.read = nk_nor_read,
	.program = nk_nor_program,
	.overwrite = NK_IF(NK_HOST, nk_nor_program),
	.erase = nk_nor_erase,
	.program_cost_us = NK_IF(NK_HOST, nk_nor_program_cost_us),
	.unique_id = NK_IF(NK_WITH_OTP, nk_nor_unique_id),
	.otp_read = NK_IF(NK_WITH_OTP, nk_nor_otp_read),
	.otp_write = NK_IF(NK_WITH_OTP, nk_nor_otp_write),
	.field_get = NK_IF(NK_HOST, nk_nor_field_get),
	.field_set = NK_IF(NK_HOST, nk_nor_field_set),
	.power = NK_IF(NK_WITH_POWER, power),
};
