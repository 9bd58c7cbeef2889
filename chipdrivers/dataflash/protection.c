/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * DataFlash protection. A lasting register marks sectors, and a volatile switch or a low WP pin puts
 * the marks in force. The whole chip's byte of the settings has PROTECT where the status has it.
 */
#include <string.h>

#include "chipdrivers/dataflash/at45.h"
#include "chipdrivers/spi/atmel.h"
#include "chipdrivers/spi/atmel_sectors.h"
#include "lib/core/util.h"

/* Table 13-3 */
#define ERASE_REGISTER 0x3d2a7fcf
#define PROGRAM_REGISTER 0x3d2a7ffc
#define LOCK_DOWN 0x3d2a7f30

/* Erasing the register takes tPE (section 7.1.1): 15 ms, and at most 35, in table 16-3. */
#define ERASE_TYPICAL_US 15000
#define ERASE_MAX_US 50000

static int read_bits(struct norkit_flash *flash, uint8_t opcode, enum nk_sector_bit bit, struct nk_settings *settings)
{
	uint8_t flags[NK_SECTORS_MAX];
	int err = nk_at45_read_sectors(flash, opcode, flags, nk_sector_count(settings));
	for (size_t i = 0; !err && i < nk_sector_count(settings); i++)
		nk_sector_set(settings, i, bit, flags[i]);
	return err;
}

static int load(struct norkit_flash *flash, struct nk_settings *settings)
{
	if (NK_HOST && flash->driver != &nk_dataflash_driver)
		return nk_fail(flash->context, NORKIT_ERR_FORMAT,
			       "the definition of %s has DataFlash protection, but another driver", flash->chip.name);
	int err = nk_sectors_clear(flash, settings);
	if (!err)
		err = nk_at45_wait_idle(flash);
	if (err)
		return err;
	settings->bytes[0] = nk_at45_state(flash)->status & NK_AT45_PROTECT;
	err = read_bits(flash, NK_AT45_OP_READ_PROTECTION, NK_SECTOR_MARKED, settings);
	if (!err && nk_chip_has(&flash->chip, NK_LOCKDOWN))
		err = read_bits(flash, NK_AT45_OP_READ_LOCKDOWN, NK_SECTOR_LOCKED_DOWN, settings);
	return err;
}

/* This is also the only way to see the WP pin, and changes nothing if the pin is low (table 7-1). */
static int disable(struct norkit_flash *flash)
{
	int err = nk_at45_switch_protection(flash, false);
	/* One lost command must not be blamed on the pin. */
	if (!err && nk_at45_state(flash)->status & NK_AT45_PROTECT)
		err = nk_at45_switch_protection(flash, false);
	if (!err && nk_at45_state(flash)->status & NK_AT45_PROTECT)
		return nk_fail(flash->context, NORKIT_ERR_PROTECTED,
			       "the WP pin is low, which keeps sector protection on and its register fixed; "
			       "pull the pin high");
	return err;
}

static int program_register(struct norkit_flash *flash, const struct norkit_spi_op *program)
{
	const struct norkit_spi_op erase = nk_at45_sequence(ERASE_REGISTER, NULL, 0);
	const struct nk_timing time = { ERASE_TYPICAL_US, ERASE_MAX_US };
	int err = nk_at45_change_register(flash, &erase, time, NK_TEXT("erasing its protection register"));
	if (err)
		return err;
	return nk_at45_change_register(flash, program, flash->chip.page_program,
				       NK_TEXT("programming its protection register"));
}

static int read_marks(struct norkit_flash *flash, const void *subject, void *data, size_t length)
{
	(void)subject;
	return nk_at45_read_register(flash, NK_AT45_OP_READ_PROTECTION, data, length, NULL);
}

NK_OWN_FRAME int compare_register(struct norkit_flash *flash, const struct norkit_spi_op *program, bool *same)
{
	uint8_t found[NK_SECTORS_MAX];
	int err = nk_confirm(flash, read_marks, NULL, found, program->out_length, NK_TEXT("protection register"));
	*same = !err && memcmp(found, program->out, program->out_length) == 0;
	return err;
}

/* A byte with one bit wrong would load as a mark, yet section 7.1.2 leaves its sector's protection undefined. */
static int program_every_bit(struct norkit_flash *flash, const struct norkit_spi_op *program)
{
	for (int tries = 1; tries <= NK_WRITE_TRIES; tries++) {
		bool same = false;
		int err = program_register(flash, program);
		if (!err)
			err = compare_register(flash, program, &same);
		if (err)
			return err;
		if (same) {
			if (tries > 1)
				nk_warn_of_second_try(flash, "protection register");
			return NORKIT_OK;
		}
	}
	return nk_fail(
		flash->context, NORKIT_ERR_CHIP,
		"the chip's protection register does not hold what was programmed; it may be worn out, or the contact bad");
}

static int rewrite_register(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted)
{
	uint8_t bytes[NK_SECTORS_MAX] = { 0 };
	for (size_t i = 0; i < nk_sector_count(now); i++)
		if (nk_sector_is(wanted, i, NK_SECTOR_MARKED))
			bytes[nk_at45_register_byte(i)] |= nk_at45_register_mask(i);
	size_t length = nk_at45_register_byte(nk_sector_count(now) - 1) + 1;
	const struct norkit_spi_op program = nk_at45_sequence(PROGRAM_REGISTER, bytes, length);

	int err = nk_atmel_check_sendable(flash, &program, "program the protection register");
	if (!err && now->bytes[0] & NK_AT45_PROTECT) {
		err = disable(flash);
		if (!err)
			err = nk_at45_switch_protection(flash, true);
	}
	return err ? err : program_every_bit(flash, &program);
}

static int store(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted,
		 enum nk_persistence persistence)
{
	if (!nk_sectors_same_marks(now, wanted)) {
		if (persistence == NK_STORE_TEMPORARY)
			return nk_fail(
				flash->context, NORKIT_ERR_UNSUPPORTED,
				"the protection register of %s outlasts power-off; only enabling it is temporary",
				flash->chip.name);
		int err = rewrite_register(flash, now, wanted);
		if (err)
			return err;
	}
	bool is_on = now->bytes[0] & NK_AT45_PROTECT;
	if (!(wanted->bytes[0] & NK_AT45_PROTECT))
		return is_on ? disable(flash) : NORKIT_OK;
	/* It may be on only through the WP pin, and a user who asks for it wants it to stay when the pin rises. */
	if (is_on && persistence == NK_STORE_FOR_WRITE)
		return NORKIT_OK;
	return nk_at45_switch_protection(flash, true);
}

static void describe(const struct norkit_flash *flash, const struct nk_settings *settings,
		     struct nk_description *description)
{
	bool is_on = settings->bytes[0] & NK_AT45_PROTECT;
	description->mode = is_on ? NORKIT_WP_HARDWARE : NORKIT_WP_DISABLED;
	description->pin = is_on ? NORKIT_PIN_UNKNOWN : NORKIT_PIN_HIGH;
	description->is_volatile = is_on;
	if (is_on)
		nk_sectors_describe(flash, settings, NK_SECTOR_MARKED, description, NORKIT_HELD_BY_SOFTWARE,
				    NK_TEXT("the sector protection register"));
	nk_sectors_describe_lockdown(flash, settings, description);
}

/* The register endures only 10,000 changes (section 7.1.4), so a write uses the switch. */
static void lift(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *needed)
{
	for (size_t i = 0; i < nk_sector_count(settings); i++) {
		struct norkit_range sector = nk_sector_range(&flash->chip, i);
		if (nk_sector_is(settings, i, NK_SECTOR_MARKED) &&
		    nk_ranges_overlap(needed, sector.start, sector.length))
			settings->bytes[0] &= ~NK_AT45_PROTECT;
	}
}

static int set_ranges(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *ranges,
		      unsigned flags)
{
	if (ranges->count && !(flags & NK_ONLY_UNPROTECTS))
		settings->bytes[0] |= NK_AT45_PROTECT;
	return nk_sectors_set_ranges(flash, settings, ranges, flags);
}

static int set_mode(const struct norkit_flash *flash, struct nk_settings *settings, enum norkit_wp_mode mode)
{
	return nk_sectors_set_mode(flash, settings, mode, NK_AT45_PROTECT);
}

/* Section 8.1 */
static int lockdown(struct norkit_flash *flash, nk_addr start)
{
	uint32_t address = nk_at45_op(flash, 0, start).address;
	const uint8_t bytes[] = { (uint8_t)(address >> 16), (uint8_t)(address >> 8), (uint8_t)address };
	const struct norkit_spi_op op = nk_at45_sequence(LOCK_DOWN, bytes, sizeof(bytes));
	return nk_at45_change_register(flash, &op, flash->chip.page_program, NK_TEXT("locking a sector down"));
}

/* A firmware without protection still has the table, which tells the driver that the chip has the registers. */
const struct nk_protection_scheme nk_dataflash_scheme = {
	.name = NK_IF(NK_HOST, "dataflash"),
	.max_length = NK_IF(NK_HOST, nk_sectors_max_length),
	.load = NK_IF(NK_WITH_PROTECTION, load),
	.store = NK_IF(NK_WITH_PROTECTION, store),
	.describe = NK_IF(NK_WITH_PROTECTION, describe),
	.lift = NK_IF(NK_HOST, lift),
	.set_ranges = NK_IF(NK_WITH_PROTECTION, set_ranges),
	.selected = NK_IF(NK_WITH_PROTECTION, nk_sectors_selected),
	.set_mode = NK_IF(NK_WITH_PROTECTION, set_mode),
	.sectors = NK_IF(NK_HOST, nk_sectors_get),
	.lockdown = NK_IF(NK_WITH_PROTECTION, lockdown),
};
