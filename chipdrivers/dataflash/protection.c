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

#define OP_READ_PROTECTION 0x32
#define OP_READ_LOCKDOWN 0x35

/* Four-byte commands: this opcode, and then one of the sequences. */
#define OP_PROTECTION 0x3d
#define ENABLE 0x2a7fa9
#define DISABLE 0x2a7f9a
#define ERASE_REGISTER 0x2a7fcf
#define PROGRAM_REGISTER 0x2a7ffc
#define LOCK_DOWN 0x2a7f30

static struct norkit_spi_op protection_op(uint32_t sequence)
{
	return (struct norkit_spi_op){ .opcode = OP_PROTECTION, .address_bytes = 3, .address = sequence };
}

/* Both registers have a byte for each sector, but that 0a and 0b, our first two, share one. */
static size_t register_byte(size_t sector)
{
	return sector ? sector - 1 : 0;
}

static uint8_t register_mask(size_t sector)
{
	return sector == 0 ? 0xc0 : sector == 1 ? 0x30 : 0xff;
}

/* Bytes beyond the reach of very short transfers count as marked, but not as locked down. */
static int read_bits(struct norkit_flash *flash, enum nk_sector_bit bit, size_t count, struct nk_settings *settings)
{
	uint8_t bytes[NK_SECTORS_MAX];
	bool marks = bit == NK_SECTOR_MARKED;
	size_t got;
	int err = nk_at45_read_register(flash, marks ? OP_READ_PROTECTION : OP_READ_LOCKDOWN, 0, bytes,
					register_byte(count - 1) + 1, &got);
	for (size_t i = 0; !err && i < count; i++)
		nk_sector_set(settings, i, bit,
			      register_byte(i) < got ? (bytes[register_byte(i)] & register_mask(i)) != 0 : marks);
	return err;
}

static int load(struct norkit_flash *flash, struct nk_settings *settings)
{
	if (flash->driver != &nk_dataflash_driver)
		return nk_fail(flash->context, NORKIT_ERR_FORMAT,
			       "the definition of %s has DataFlash protection, but another driver", flash->chip.name);
	int err = nk_sectors_clear(flash, settings);
	if (!err)
		err = nk_at45_wait_idle(flash);
	if (err)
		return err;
	settings->bytes[0] = nk_at45_state(flash)->status & NK_AT45_PROTECT;
	err = read_bits(flash, NK_SECTOR_MARKED, nk_sector_count(settings), settings);
	if (!err && nk_chip_has(&flash->chip, NK_LOCKDOWN))
		err = read_bits(flash, NK_SECTOR_LOCKED_DOWN, nk_sector_count(settings), settings);
	return err;
}

int nk_at45_switch_protection(struct norkit_flash *flash, bool enable)
{
	const struct norkit_spi_op op = protection_op(enable ? ENABLE : DISABLE);
	struct nk_wait wait = { .activity = "switching its protection" };
	return nk_at45_run(flash, &op, 1, &wait);
}

/* This is also the only way to see the WP pin, and changes nothing if the pin is low. */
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
	const struct norkit_spi_op erase = protection_op(ERASE_REGISTER);
	struct nk_wait wait = { .time = { 15000, 50000 }, .activity = "erasing its protection register" };
	int err = nk_at45_run(flash, &erase, 1, &wait);
	wait = (struct nk_wait){ .time = flash->chip.page_program, .activity = "programming its protection register" };
	return err ? err : nk_at45_run(flash, program, 1, &wait);
}

static int read_marks(struct norkit_flash *flash, const void *subject, void *data, size_t length)
{
	(void)subject;
	return nk_at45_read_register(flash, OP_READ_PROTECTION, 0, data, length, NULL);
}

/* A byte with one bit wrong would load as a mark, yet the datasheet leaves its sector's protection undefined. */
static int program_every_bit(struct norkit_flash *flash, const struct norkit_spi_op *program)
{
	uint8_t found[NK_SECTORS_MAX];
	for (int tries = 1; tries <= NK_WRITE_TRIES; tries++) {
		int err = program_register(flash, program);
		if (!err)
			err = nk_confirm(flash, read_marks, NULL, found, program->out_length, "protection register");
		if (err)
			return err;
		if (memcmp(found, program->out, program->out_length) == 0) {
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
			bytes[register_byte(i)] |= register_mask(i);
	struct norkit_spi_op program = protection_op(PROGRAM_REGISTER);
	program.out = bytes;
	program.out_length = register_byte(nk_sector_count(now) - 1) + 1;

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
	return is_on && persistence == NK_STORE_FOR_WRITE ? NORKIT_OK : nk_at45_switch_protection(flash, true);
}

static void describe(const struct norkit_flash *flash, const struct nk_settings *settings,
		     struct nk_description *description)
{
	bool is_on = settings->bytes[0] & NK_AT45_PROTECT;
	description->mode = is_on ? NORKIT_WP_HARDWARE : NORKIT_WP_DISABLED;
	description->pin = is_on ? NORKIT_PIN_UNKNOWN : NORKIT_PIN_HIGH;
	description->is_volatile = is_on;
	nk_sectors_describe(flash, settings, description, NORKIT_HELD_BY_SOFTWARE,
			    is_on ? "the sector protection register" : NULL);
}

/* The register endures only 10,000 changes, so a write uses the switch. */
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

static int lockdown(struct norkit_flash *flash, struct norkit_range sector)
{
	uint32_t address = nk_at45_op(flash, 0, sector.start).address;
	const uint8_t bytes[] = { (uint8_t)(address >> 16), (uint8_t)(address >> 8), (uint8_t)address };
	struct norkit_spi_op op = protection_op(LOCK_DOWN);
	op.out = bytes;
	op.out_length = sizeof(bytes);
	struct nk_wait wait = { .time = flash->chip.page_program, .activity = "locking a sector down" };
	return nk_at45_run(flash, &op, 1, &wait);
}

const struct nk_protection_scheme nk_dataflash_scheme = {
	.name = "dataflash",
	.load = load,
	.store = store,
	.describe = describe,
	.lift = lift,
	.set_ranges = set_ranges,
	.selected = nk_sectors_selected,
	.set_mode = set_mode,
	.sectors = nk_sectors_get,
	.lockdown = lockdown,
};

/* Find the first of these pages that the registers guard, reading no more of them than that takes. */
static int find_guard(struct norkit_flash *flash, uint32_t *page, uint32_t count, enum nk_at45_guard *guard)
{
	*guard = NK_AT45_OPEN;
	if (flash->scheme != &nk_dataflash_scheme || !count)
		return NORKIT_OK;
	struct nk_settings settings;
	int err = nk_sectors_clear(flash, &settings);
	if (err)
		return err;
	uint64_t start = nk_at45_page_start(flash, *page);
	size_t last = nk_sector_index(&flash->chip, nk_at45_page_start(flash, *page + count - 1));
	if (nk_at45_state(flash)->status & NK_AT45_PROTECT)
		err = read_bits(flash, NK_SECTOR_MARKED, last + 1, &settings);
	if (!err && nk_chip_has(&flash->chip, NK_LOCKDOWN))
		err = read_bits(flash, NK_SECTOR_LOCKED_DOWN, last + 1, &settings);

	for (size_t i = nk_sector_index(&flash->chip, start); !err && i <= last; i++) {
		if (!nk_sector_is(&settings, i, NK_SECTOR_MARKED | NK_SECTOR_LOCKED_DOWN))
			continue;
		*guard = nk_sector_is(&settings, i, NK_SECTOR_LOCKED_DOWN) ? NK_AT45_LOCKED_DOWN : NK_AT45_PROTECTED;
		*page = (uint32_t)(nk_max(start, nk_sector_range(&flash->chip, i).start) / flash->chip.page_size);
		break;
	}
	return err;
}

int nk_at45_page_guard(struct norkit_flash *flash, uint32_t page, enum nk_at45_guard *guard)
{
	return find_guard(flash, &page, 1, guard);
}

int nk_at45_check_writable(struct norkit_flash *flash, uint32_t page, uint32_t count)
{
	enum nk_at45_guard guard;
	int err = find_guard(flash, &page, count, &guard);
	if (err || guard == NK_AT45_OPEN)
		return err;
	return nk_fail_at(flash->context, NORKIT_ERR_PROTECTED, nk_at45_page_start(flash, page),
			  "page %" PRIu32 " is in a sector that is %s", page,
			  guard == NK_AT45_LOCKED_DOWN ?
				  "locked down for good" :
				  "protected; unprotect it or disable protection, with the WP pin high");
}
