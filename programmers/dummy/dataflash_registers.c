/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The lasting registers of DataFlash: sector protection, lockdown, security and page size. */
#include <string.h>

#include "programmers/dummy/dataflash.h"

/* AT45DB321D, table 7-3. */
#define SECTOR_0A 0xc0
#define SECTOR_0B 0x30

/* The three bytes after 3Dh: AT45DB321D, tables 13-3 and 11-1. The last came with the E series. */
enum setting {
	ENABLE_PROTECTION = 0x2a7fa9,
	DISABLE_PROTECTION = 0x2a7f9a,
	ERASE_PROTECTION = 0x2a7fcf,
	PROGRAM_PROTECTION = 0x2a7ffc,
	LOCK_DOWN = 0x2a7f30,
	USE_BINARY_PAGES = 0x2a80a6,
	USE_STANDARD_PAGES = 0x2a80a7,
};

bool nk_sim_dataflash_has_sectors(const struct norkit_simulator *sim)
{
	return sim->chip->protection && !strcmp(sim->chip->protection, "dataflash");
}

/* The byte of a sector register that stands for @page. Sectors 0a and 0b share the first. */
static size_t register_byte(const struct norkit_simulator *sim, size_t page, uint8_t *mask)
{
	size_t sector = 0;
	nk_sim_block(&sim->chip->sectors, (uint64_t)page * sim->chip->page_size, &sector);
	static const uint8_t first_masks[] = { SECTOR_0A, SECTOR_0B };
	*mask = sector < 2 ? first_masks[sector] : 0xff;
	return sector ? sector - 1 : 0;
}

static size_t register_size(const struct norkit_simulator *sim)
{
	uint8_t mask = 0;
	return register_byte(sim, sim->chip->size / sim->chip->page_size, &mask);
}

bool nk_sim_dataflash_is_protected(const struct norkit_simulator *sim, size_t page)
{
	if (!nk_sim_dataflash_has_sectors(sim))
		return false;
	uint8_t mask = 0;
	size_t byte = register_byte(sim, page, &mask);
	bool enabled = sim->live.protection_enabled || sim->wp_low;
	return sim->lasting.lockdown[byte] & mask || (enabled && sim->lasting.protection[byte] & mask);
}

static void give_protection(struct norkit_simulator *sim, uint8_t *in, size_t length)
{
	nk_sim_give_once(sim, in, length, sim->lasting.protection, register_size(sim), 0);
}

static void give_lockdown(struct norkit_simulator *sim, uint8_t *in, size_t length)
{
	nk_sim_give_once(sim, in, length, sim->lasting.lockdown, register_size(sim), 0);
}

static void give_security(struct norkit_simulator *sim, uint8_t *in, size_t length)
{
	uint8_t bytes[NK_SIM_ATMEL_SECURITY_SIZE];
	nk_sim_atmel_security(sim, bytes);
	nk_sim_give_once(sim, in, length, bytes, sizeof(bytes), 0);
}

/* Registers are programmed from buffer 1, so bytes that were not sent are whatever it held. */
static void program_from_buffer(struct norkit_simulator *sim, uint8_t *target, size_t size)
{
	uint8_t *buffer = sim->live.buffers[0];
	if (nk_sim_take_latch(sim, buffer, 0) < size)
		nk_sim_violation(sim, "has fewer than %zu bytes, which leaves the rest undefined", size);
	for (size_t i = 0; i < size; i++)
		target[i] &= buffer[i];
	nk_sim_write_register(sim, sim->chip->page_program.typical_us);
}

static void program_security(struct norkit_simulator *sim)
{
	if (sim->frame.address || sim->lasting.otp_used)
		return;
	sim->lasting.otp_used = true;
	program_from_buffer(sim, sim->lasting.otp, NK_SIM_ATMEL_OTP_SIZE);
}

static bool is_all_or_nothing(uint8_t value, uint8_t mask)
{
	return !(value & mask) || (value & mask) == mask;
}

static void program_protection(struct norkit_simulator *sim)
{
	uint8_t *bytes = sim->lasting.protection;
	size_t size = register_size(sim);
	if (bytes[0] != 0xff || memcmp(bytes, bytes + 1, size - 1) != 0)
		nk_sim_violation(sim, "programs the protection register without erasing it first");
	program_from_buffer(sim, bytes, size);

	bool valid = is_all_or_nothing(bytes[0], SECTOR_0A) && is_all_or_nothing(bytes[0], SECTOR_0B);
	for (size_t i = 1; i < size; i++)
		valid &= is_all_or_nothing(bytes[i], 0xff);
	if (!valid)
		nk_sim_violation(sim, "leaves a sector neither protected nor unprotected");
}

static void erase_protection(struct norkit_simulator *sim)
{
	memset(sim->lasting.protection, 0xff, register_size(sim));
	nk_sim_write_register(sim, nk_sim_dataflash_erase_us(sim, 0x81));
}

static void lock_down(struct norkit_simulator *sim)
{
	if (sim->frame.data_count < 3)
		return;
	uint32_t address = (uint32_t)sim->latch[0] << 16 | sim->latch[1] << 8 | sim->latch[2];
	uint8_t mask = 0;
	size_t byte = register_byte(sim, nk_sim_dataflash_page(sim, address), &mask);
	sim->lasting.lockdown[byte] |= mask;
	nk_sim_write_register(sim, sim->chip->page_program.typical_us);
}

static void order_page_size(struct norkit_simulator *sim, bool binary)
{
	if (!nk_sim_has(sim, NK_BINARY_PAGES) || (!binary && !nk_sim_is_e_series(sim)))
		return;
	sim->lasting.binary_pages_ordered = binary;
	nk_sim_write_register(sim, sim->chip->page_program.typical_us);
	if (nk_sim_is_e_series(sim))
		nk_sim_dataflash_apply_page_size(sim);
}

static void configure(struct norkit_simulator *sim)
{
	uint32_t setting = sim->frame.address;
	if (setting == ENABLE_PROTECTION)
		sim->live.protection_enabled = true;
	else if (setting == LOCK_DOWN && nk_sim_has(sim, NK_LOCKDOWN))
		lock_down(sim);
	else if (setting == USE_BINARY_PAGES || setting == USE_STANDARD_PAGES)
		order_page_size(sim, setting == USE_BINARY_PAGES);
	else if (sim->wp_low)
		return;
	else if (setting == DISABLE_PROTECTION)
		sim->live.protection_enabled = false;
	else if (setting == ERASE_PROTECTION)
		erase_protection(sim);
	else if (setting == PROGRAM_PROTECTION)
		program_protection(sim);
}

void nk_sim_dataflash_add_registers(struct norkit_simulator *sim)
{
	if (nk_sim_dataflash_has_sectors(sim)) {
		NK_SIM_ADD(sim, .opcode = 0x3d, .address = 3, .window = register_size(sim), .run = configure);
		NK_SIM_ADD(sim, .opcode = 0x32, .dummy = 3, .give = give_protection);
	}
	if (nk_sim_has(sim, NK_LOCKDOWN))
		NK_SIM_ADD(sim, .opcode = 0x35, .dummy = 3, .give = give_lockdown);
	if (nk_sim_has(sim, NK_OTP_ATMEL)) {
		NK_SIM_ADD(sim, .opcode = 0x77, .dummy = 3, .give = give_security);
		NK_SIM_ADD(sim, .opcode = 0x9b, .address = 3, .window = NK_SIM_ATMEL_OTP_SIZE, .run = program_security);
	}
}

int nk_sim_dataflash_create_registers(struct norkit_simulator *sim)
{
	size_t size = register_size(sim);
	if (size >= NK_SIM_SECTORS_MAX || (nk_sim_dataflash_has_sectors(sim) && size < 3))
		return nk_sim_cannot_model(sim, "its sectors are missing or too many");
	if (nk_sim_dataflash_has_sectors(sim)) {
		nk_sim_add_field(sim, "protection", sim->lasting.protection, size);
		nk_sim_add_field(sim, "lockdown", sim->lasting.lockdown, size);
		nk_sim_add_field(sim, "protection_enabled", &sim->live.protection_enabled, 1);
	}
	if (nk_sim_has(sim, NK_OTP_ATMEL)) {
		nk_sim_add_field(sim, "otp", sim->lasting.otp, NK_SIM_ATMEL_OTP_SIZE);
		nk_sim_add_field(sim, "otp_used", &sim->lasting.otp_used, 1);
	}
	if (nk_sim_has(sim, NK_BINARY_PAGES)) {
		nk_sim_add_field(sim, "binary_pages", &sim->lasting.binary_pages, 1);
		nk_sim_add_field(sim, "binary_pages_ordered", &sim->lasting.binary_pages_ordered, 1);
	}
	return NORKIT_OK;
}
