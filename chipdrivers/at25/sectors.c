/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * AT25DF, AT25XE and AT26DF protection: a volatile register for each sector, and SPRL to lock them.
 * The whole chip's byte of the settings has SPRL and WPP where the status has them.
 */
#include "chipdrivers/at25/at25.h"
#include "chipdrivers/spi/atmel.h"
#include "chipdrivers/spi/atmel_sectors.h"
#include "lib/core/util.h"

#define OP_PROTECT 0x36		/* DF section 9.3 */
#define OP_UNPROTECT 0x39	/* DF section 9.4 */
#define OP_READ_PROTECTION 0x3c /* DF section 9.6 */

/* Status bytes to write (DF table 9-2). */
#define GLOBAL_PROTECT 0x3c
#define GLOBAL_UNPROTECT 0x00

/* Only larger parts than those two have lockdown. */
#define OP_LOCKDOWN 0x33
#define OP_READ_LOCKDOWN 0x35
#define LOCKDOWN_CONFIRMATION 0xd0

#define READS_IN_A_BATCH (NK_HOST ? NK_SECTORS_MAX : 1)

static struct norkit_spi_op sector_command(const struct norkit_flash *flash, uint8_t opcode, size_t index)
{
	return (struct norkit_spi_op){ .opcode = opcode,
				       .address_bytes = 3,
				       .address = (uint32_t)nk_sector_range(&flash->chip, index).start };
}

static int read_registers(struct norkit_flash *flash, uint8_t opcode, enum nk_sector_bit bit,
			  struct nk_settings *settings)
{
	struct norkit_spi_op ops[READS_IN_A_BATCH];
	uint8_t values[READS_IN_A_BATCH];
	int err = NORKIT_OK;
	for (size_t first = 0; !err && first < nk_sector_count(settings); first += NK_COUNT(ops)) {
		size_t count = nk_min(NK_COUNT(ops), nk_sector_count(settings) - first);
		for (size_t i = 0; i < count; i++) {
			ops[i] = sector_command(flash, opcode, first + i);
			ops[i].in = &values[i];
			ops[i].in_length = 1;
		}
		err = nk_bus_run(flash->programmer, ops, count);
		for (size_t i = 0; !err && i < count; i++)
			nk_sector_set(settings, first + i, bit, values[i]);
	}
	return err;
}

static int load(struct norkit_flash *flash, struct nk_settings *settings)
{
	uint8_t status;
	int err = nk_sectors_clear(flash, settings);
	if (!err)
		err = nk_bus_command(flash->programmer, NK_OP_READ_STATUS, &status, 1);
	if (err)
		return err;
	settings->bytes[0] = status & (NK_AT25_SPRL | NK_AT25_WPP);

	/* SWP tells whether no sector, some or all are protected (DF section 10.1.5). */
	if ((status & NK_AT25_SWP) == NK_AT25_SWP) {
		for (size_t i = 0; i < nk_sector_count(settings); i++)
			nk_sector_set(settings, i, NK_SECTOR_MARKED, true);
	} else if (status & NK_AT25_SWP) {
		err = read_registers(flash, OP_READ_PROTECTION, NK_SECTOR_MARKED, settings);
	}
	if (!err && nk_chip_has(&flash->chip, NK_LOCKDOWN))
		err = read_registers(flash, OP_READ_LOCKDOWN, NK_SECTOR_LOCKED_DOWN, settings);
	return err;
}

static int change_protection(struct norkit_flash *flash, const struct norkit_spi_op *op)
{
	return nk_at25_write_register(flash, op, flash->chip.status_write, NK_TEXT("changing its sector protection"));
}

/* SPRL is clear. No sector that stays protected is ever unprotected on the way. */
static int store_sectors(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted)
{
	size_t count = nk_sector_count(now);
	size_t marked = nk_sectors_marked(wanted);
	if (marked == 0 || marked == count) {
		const uint8_t value = marked ? GLOBAL_PROTECT : GLOBAL_UNPROTECT;
		const struct norkit_spi_op op = { .opcode = NK_OP_WRITE_STATUS, .out = &value, .out_length = 1 };
		return change_protection(flash, &op);
	}
	/* 39h is one bit from 31h, which would take the address for a second status byte. */
	bool has_second = nk_chip_has(&flash->chip, NK_RESET_F0) || nk_chip_has(&flash->chip, NK_LOCKDOWN);
	uint8_t second = 0;
	int err = has_second ? nk_at25_read_second_status(flash, &second) : NORKIT_OK;
	for (size_t i = 0; !err && i < count; i++) {
		bool protect = nk_sector_is(wanted, i, NK_SECTOR_MARKED);
		const struct norkit_spi_op op = sector_command(flash, protect ? OP_PROTECT : OP_UNPROTECT, i);
		if (protect != nk_sector_is(now, i, NK_SECTOR_MARKED))
			err = change_protection(flash, &op);
	}
	if (err || !has_second)
		return err;
	return nk_at25_set_second_status(flash, UINT8_MAX, second, NULL);
}

static int store(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted,
		 enum nk_persistence persistence)
{
	(void)persistence; /* Nothing here outlasts the power. */
	uint8_t status = now->bytes[0];
	int err = NORKIT_OK;
	if (!nk_sectors_same_marks(now, wanted)) {
		/* The write that clears SPRL cannot change a sector as well (DF table 9-2). */
		err = nk_at25_set_sprl(flash, status, false);
		status &= ~NK_AT25_SPRL;
		if (!err)
			err = store_sectors(flash, now, wanted);
	}
	return err ? err : nk_at25_set_sprl(flash, status, wanted->bytes[0] & NK_AT25_SPRL);
}

static void describe(const struct norkit_flash *flash, const struct nk_settings *settings,
		     struct nk_description *description)
{
	bool locked = settings->bytes[0] & NK_AT25_SPRL;
	bool pin_high = settings->bytes[0] & NK_AT25_WPP;
	description->mode = locked ? NORKIT_WP_HARDWARE : NORKIT_WP_DISABLED;
	description->pin = pin_high ? NORKIT_PIN_HIGH : NORKIT_PIN_LOW;
	description->is_volatile = true;
	/* DF table 9-5 */
	if (locked && !pin_high)
		nk_sectors_describe(
			flash, settings, NK_SECTOR_MARKED, description, NORKIT_HELD_BY_WP_PIN,
			NK_TEXT("the sector protection registers, which SPRL locks while the WP pin is low"));
	else
		nk_sectors_describe(flash, settings, NK_SECTOR_MARKED, description, NORKIT_HELD_BY_SOFTWARE,
				    NK_TEXT("the sector protection registers"));
	nk_sectors_describe_lockdown(flash, settings, description);
}

static void lift(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *needed)
{
	for (size_t i = 0; i < nk_sector_count(settings); i++) {
		struct norkit_range sector = nk_sector_range(&flash->chip, i);
		if (!nk_sector_is(settings, i, NK_SECTOR_MARKED) ||
		    !nk_ranges_overlap(needed, sector.start, sector.length))
			continue;
		nk_sector_set(settings, i, NK_SECTOR_MARKED, false);
		/* Were SPRL set again meanwhile, the WP pin could lock these sectors open. */
		settings->bytes[0] &= ~NK_AT25_SPRL;
	}
}

static int set_mode(const struct norkit_flash *flash, struct nk_settings *settings, enum norkit_wp_mode mode)
{
	return nk_sectors_set_mode(flash, settings, mode, NK_AT25_SPRL);
}

static int lockdown(struct norkit_flash *flash, nk_addr start)
{
	const uint8_t confirmation = LOCKDOWN_CONFIRMATION;
	const struct norkit_spi_op op = { .opcode = OP_LOCKDOWN,
					  .address_bytes = 3,
					  .address = (uint32_t)start,
					  .out = &confirmation,
					  .out_length = 1 };
	uint8_t before;
	int err = nk_at25_set_second_status(flash, NK_AT25_SLE, NK_AT25_SLE, &before);
	if (err)
		return err;
	err = nk_at25_write_register(flash, &op, flash->chip.page_program, NK_TEXT("locking a sector down"));
	return err ? err : nk_at25_set_second_status(flash, NK_AT25_SLE, before, NULL);
}

const struct nk_protection_scheme nk_at25_sectors_scheme = {
	.name = NK_IF(NK_HOST, "at25-sectors"),
	.max_length = NK_IF(NK_HOST, nk_sectors_max_length),
	.load = load,
	.store = store,
	.describe = describe,
	.lift = NK_IF(NK_HOST, lift),
	.set_ranges = nk_sectors_set_ranges,
	.selected = nk_sectors_selected,
	.set_mode = set_mode,
	.sectors = NK_IF(NK_HOST, nk_sectors_get),
	.lockdown = NK_IF(NK_CHOSEN_FEATURES & NK_FEATURE(NK_LOCKDOWN), lockdown),
};
