/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One-time-programmable areas and unique IDs of NOR flash. */
#include <inttypes.h>
#include <string.h>

#include "programmers/dummy/nor.h"

#define ATMEL_PROGRAM_US 400
#define REGISTER_SPACING 0x1000
#define SECURED_LOCKS 0x03
#define SECURED_USER_LOCK 0x02
#define SECURITY_ERASE_US 45000

static size_t otp_size(const struct norkit_simulator *sim)
{
	if (nk_sim_has(sim, NK_OTP_ATMEL))
		return NK_SIM_ATMEL_OTP_SIZE;
	if (nk_sim_has(sim, NK_OTP_WINBOND) || nk_sim_has(sim, NK_OTP_MACRONIX))
		return nk_min(sim->chip->otp_size, NK_SIM_OTP_MAX);
	return 0;
}

static void give_atmel(struct norkit_simulator *sim, uint8_t *in, size_t length)
{
	uint8_t bytes[NK_SIM_ATMEL_SECURITY_SIZE];
	nk_sim_atmel_security(sim, bytes);
	nk_sim_give_ring(sim, in, length, bytes, sizeof(bytes), sim->frame.address);
}

static void program_atmel(struct norkit_simulator *sim)
{
	if (sim->lasting.otp_used)
		return;
	sim->lasting.otp_used = true;
	nk_sim_take_latch(sim, sim->lasting.otp, sim->frame.address);
	nk_sim_write_register(sim, ATMEL_PROGRAM_US);
}

/* Clear bits in the page of @area that holds @offset. */
static void program_area(struct norkit_simulator *sim, uint8_t *area, size_t size, size_t offset)
{
	uint8_t data[NK_PAGE_MAX];
	size_t window = sim->frame.command->window;
	size_t start = nk_round_down(offset, window);
	memset(data, 0xff, window);
	nk_sim_take_latch(sim, data, offset);
	for (size_t i = 0; i < window && start + i < size; i++)
		area[start + i] &= data[i];
	nk_sim_write_register(sim, sim->chip->page_program.typical_us);
}

static size_t register_count(const struct norkit_simulator *sim)
{
	return nk_max(sim->chip->otp_registers, 1);
}

static size_t register_size(const struct norkit_simulator *sim)
{
	return otp_size(sim) / register_count(sim);
}

/* Several registers lie at 1000h, 2000h and so on, and a single one at 0. */
static uint32_t first_register_address(const struct norkit_simulator *sim)
{
	return sim->chip->otp_registers > 1 ? REGISTER_SPACING : 0;
}

/* GigaDevice's single register of 1 KiB has its lock one place below LB1. */
static unsigned first_lock_bit(const struct norkit_simulator *sim)
{
	return !first_register_address(sim) && otp_size(sim) == NK_KIB ? 2 : 3;
}

uint8_t nk_sim_nor_otp_locks(const struct norkit_simulator *sim)
{
	if (!nk_sim_has(sim, NK_OTP_WINBOND))
		return 0;
	return (first_register_address(sim) ? 0x07 : 0x01) << first_lock_bit(sim);
}

/* Returns NULL if there is none, or if it is locked against @writing. */
static uint8_t *addressed_register(struct norkit_simulator *sim, bool writing)
{
	size_t size = register_size(sim);
	uint32_t index = (sim->frame.address - first_register_address(sim)) / REGISTER_SPACING;
	if (index >= register_count(sim) || sim->frame.address % REGISTER_SPACING >= size) {
		nk_sim_violation(sim, "0x%" PRIx32 " is in no security register", sim->frame.address);
		return NULL;
	}
	uint8_t locks = sim->live.status[NK_REG_SR2] & nk_sim_nor_otp_locks(sim);
	if (writing && index < 3 && locks >> (first_lock_bit(sim) + index) & 1) {
		nk_sim_violation(sim, "security register %" PRIu32 " is locked", index + 1);
		return NULL;
	}
	return sim->lasting.otp + index * size;
}

static void give_register(struct norkit_simulator *sim, uint8_t *in, size_t length)
{
	const uint8_t *area = addressed_register(sim, false);
	if (area)
		nk_sim_give_ring(sim, in, length, area, register_size(sim), sim->frame.address % REGISTER_SPACING);
	else
		memset(in, 0xff, length);
}

static void program_register(struct norkit_simulator *sim)
{
	uint8_t *area = addressed_register(sim, true);
	if (area)
		program_area(sim, area, register_size(sim), sim->frame.address % REGISTER_SPACING);
}

static void erase_register(struct norkit_simulator *sim)
{
	uint8_t *area = addressed_register(sim, true);
	if (!area)
		return;
	memset(area, 0xff, register_size(sim));
	nk_sim_write_register(sim, SECURITY_ERASE_US);
}

static void select_secured(struct norkit_simulator *sim)
{
	sim->live.otp_mode = sim->frame.command->argument;
}

/* Macronix parts with a serial number have it at the start of the area, where it cannot be programmed. */
static size_t serial_size(const struct norkit_simulator *sim)
{
	return nk_sim_has(sim, NK_UNIQUE_ID_4B) ? 0 : nk_min(sim->chip->unique_id_size, NK_SIM_UNIQUE_ID_SIZE);
}

void nk_sim_nor_give_secured(struct norkit_simulator *sim, uint8_t *in, size_t length)
{
	uint8_t bytes[NK_SIM_OTP_MAX];
	memcpy(bytes, sim->lasting.otp, sizeof(bytes));
	memcpy(bytes, sim->lasting.unique_id, serial_size(sim));
	nk_sim_give_ring(sim, in, length, bytes, otp_size(sim), sim->frame.address);
}

void nk_sim_nor_program_secured(struct norkit_simulator *sim)
{
	size_t size = otp_size(sim);
	if (!size || sim->live.status[NK_REG_SECURITY] & SECURED_LOCKS)
		nk_sim_violation(sim, "the secured OTP is locked");
	else
		program_area(sim, sim->lasting.otp, size, sim->frame.address % size);
}

static void lock_secured(struct norkit_simulator *sim)
{
	sim->lasting.status[NK_REG_SECURITY] |= SECURED_USER_LOCK;
	sim->live.status[NK_REG_SECURITY] |= SECURED_USER_LOCK;
	nk_sim_write_register(sim, sim->chip->page_program.typical_us);
}

static void give_unique_id(struct norkit_simulator *sim, uint8_t *in, size_t length)
{
	size_t size = nk_min(sim->chip->unique_id_size, NK_SIM_UNIQUE_ID_SIZE);
	size_t start = nk_sim_on_second_die(sim) ? NK_SIM_UNIQUE_ID_SIZE / 2 : 0;
	nk_sim_give_once(sim, in, length, sim->lasting.unique_id + start,
			 nk_min(size ? size : 8, NK_SIM_UNIQUE_ID_SIZE - start), 0);
}

void nk_sim_nor_add_otp(struct norkit_simulator *sim)
{
	static const struct nk_sim_command atmel[] = {
		{ 0x77, .address = 3, .dummy = 2, .give = give_atmel },
		{ 0x9b, .address = 3, .window = NK_SIM_ATMEL_OTP_SIZE, .rules = NK_SIM_WRITE, .run = program_atmel },
	};
	static const struct nk_sim_command winbond[] = {
		{ 0x48, .address = NK_SIM_BY_MODE, .dummy = 1, .give = give_register },
		{ 0x42, .address = NK_SIM_BY_MODE, .window = 256, .rules = NK_SIM_WRITE, .run = program_register },
		{ 0x44, .address = NK_SIM_BY_MODE, .rules = NK_SIM_NEEDS_WEL, .run = erase_register },
	};
	static const struct nk_sim_command macronix[] = {
		{ 0xb1, .argument = true, .run = select_secured },
		{ 0xc1, .argument = false, .rules = NK_SIM_PROBING, .run = select_secured },
		{ 0x2f, .rules = NK_SIM_NEEDS_WEL, .run = lock_secured },
	};
	if (nk_sim_has(sim, NK_UNIQUE_ID_4B))
		NK_SIM_ADD(sim, .opcode = 0x4b, .address = NK_SIM_BY_MODE, .dummy = 1, .give = give_unique_id);
	if (!register_size(sim))
		return;
	if (nk_sim_has(sim, NK_OTP_ATMEL))
		nk_sim_add_commands(sim, atmel, NK_COUNT(atmel));
	else if (nk_sim_has(sim, NK_OTP_WINBOND))
		nk_sim_add_commands(sim, winbond, NK_COUNT(winbond));
	else
		nk_sim_add_commands(sim, macronix, NK_COUNT(macronix));
}

void nk_sim_nor_create_otp(struct norkit_simulator *sim)
{
	if (!register_size(sim))
		return;
	nk_sim_add_field(sim, "otp", sim->lasting.otp, otp_size(sim));
	if (nk_sim_has(sim, NK_OTP_ATMEL))
		nk_sim_add_field(sim, "otp_used", &sim->lasting.otp_used, 1);
	else if (!nk_sim_has(sim, NK_OTP_WINBOND))
		nk_sim_add_field(sim, "otp_mode", &sim->live.otp_mode, 1);
}
