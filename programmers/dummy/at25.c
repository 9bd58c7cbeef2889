/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The AT25DF, AT25XE and AT26DF family: NOR flash with a protection bit for each sector. */
#include <string.h>

#include "programmers/dummy/nor.h"

/* The status register: AT25DF041A, tables 10-1 and 10-2. */
#define SPRL 0x80
#define SPM 0x40
#define EPE 0x20
#define WPP 0x10
#define SWP_SOME 0x04
#define SWP_ALL 0x0c
#define GLOBAL_BITS 0x3c

/* The second status byte, and commands, of later parts. */
#define RSTE 0x10
#define SLE 0x08
#define CONFIRMATION 0xd0
#define FREEZE_KEY 0x55aa40
#define RESET_US 60
#define LOCKDOWN_US 200

static size_t sector_at(const struct norkit_simulator *sim, uint64_t address)
{
	size_t number = 0;
	nk_sim_block(&sim->chip->sectors, address, &number);
	return number;
}

static size_t sector_count(const struct norkit_simulator *sim)
{
	return sector_at(sim, sim->size);
}

static size_t addressed_sector(struct norkit_simulator *sim)
{
	return sector_at(sim, nk_sim_nor_address(sim));
}

static bool is_protected(const struct norkit_simulator *sim, uint64_t start, uint64_t length)
{
	for (size_t i = sector_at(sim, start), last = sector_at(sim, start + length - 1); i <= last; i++) {
		if (nk_sim_lock(sim, i) || sim->lasting.lockdown[i])
			return true;
	}
	return false;
}

static void report(struct norkit_simulator *sim, bool erasing, enum nk_sim_outcome outcome)
{
	(void)erasing;
	if (outcome != NK_SIM_REFUSED)
		sim->live.errors = outcome == NK_SIM_FAILED;
}

static void protect_all(struct norkit_simulator *sim, bool protect)
{
	for (size_t i = 0, count = sector_count(sim); i < count; i++)
		nk_sim_set_lock(sim, i, protect);
}

static uint8_t protection_summary(const struct norkit_simulator *sim)
{
	size_t count = sector_count(sim);
	size_t locked = 0;
	for (size_t i = 0; i < count; i++)
		locked += nk_sim_lock(sim, i);
	if (!locked)
		return 0;
	return locked == count ? SWP_ALL : SWP_SOME;
}

static uint8_t give_status(struct norkit_simulator *sim)
{
	const struct nk_sim_volatile *live = &sim->live;
	if (nk_sim_has(sim, NK_RESET_F0) && sim->frame.data_count % 2)
		return (live->status[NK_REG_SR2] & (RSTE | SLE)) | nk_sim_is_busy(sim);
	return (live->status[NK_REG_SR1] & SPRL) | (live->in_sequence ? SPM : 0) |
	       (live->errors && !nk_sim_is_busy(sim) ? EPE : 0) | (sim->wp_low ? 0 : WPP) | protection_summary(sim) |
	       nk_sim_nor_progress(sim);
}

static uint8_t give_busy_level(struct norkit_simulator *sim)
{
	return nk_sim_is_busy(sim) ? 0xff : 0x00;
}

static void apply_status(struct norkit_simulator *sim, uint8_t value)
{
	bool locked = sim->live.status[NK_REG_SR1] & SPRL;
	uint8_t global = value & GLOBAL_BITS;
	if (!locked && (!global || global == GLOBAL_BITS))
		protect_all(sim, global);
	if (!locked || !sim->wp_low)
		sim->live.status[NK_REG_SR1] = value & SPRL;
}

static void write_status(struct norkit_simulator *sim)
{
	apply_status(sim, sim->latch[0]);
}

static void write_second_status(struct norkit_simulator *sim)
{
	bool may_lock_down = nk_sim_has(sim, NK_LOCKDOWN) && !sim->lasting.lockdown_frozen;
	sim->live.status[NK_REG_SR2] = sim->latch[0] & (RSTE | (may_lock_down ? SLE : 0));
}

static void preset_status(struct norkit_simulator *sim, uint32_t status)
{
	sim->live.status[NK_REG_SR1] = 0;
	apply_status(sim, status);
	sim->live.status[NK_REG_SR2] = status >> 8 & RSTE;
}

static void set_protection(struct norkit_simulator *sim)
{
	if (!(sim->live.status[NK_REG_SR1] & SPRL))
		nk_sim_set_lock(sim, addressed_sector(sim), sim->frame.command->argument);
}

static uint8_t give_protection(struct norkit_simulator *sim)
{
	return nk_sim_lock(sim, addressed_sector(sim)) ? 0xff : 0x00;
}

static void software_reset(struct norkit_simulator *sim)
{
	struct nk_sim_volatile *live = &sim->live;
	if (sim->latch[0] != CONFIRMATION || !(live->status[NK_REG_SR2] & RSTE))
		return;
	if (nk_sim_is_busy(sim))
		nk_sim_interrupt(sim);
	live->write_enabled = live->in_sequence;
	live->in_sequence = false;
	live->status[NK_REG_SR1] = 0;
	protect_all(sim, true);
	sim->awake_at = sim->now + RESET_US * NK_SIM_US;
}

static bool lockdown_confirmed(const struct norkit_simulator *sim)
{
	return sim->latch[0] == CONFIRMATION && sim->live.status[NK_REG_SR2] & SLE;
}

static void lock_down(struct norkit_simulator *sim)
{
	if (!lockdown_confirmed(sim))
		return;
	sim->lasting.lockdown[addressed_sector(sim)] = 0xff;
	nk_sim_write_register(sim, LOCKDOWN_US);
}

static void freeze_lockdown(struct norkit_simulator *sim)
{
	if (!lockdown_confirmed(sim) || sim->frame.address != FREEZE_KEY)
		return;
	sim->lasting.lockdown_frozen = true;
	sim->live.status[NK_REG_SR2] &= ~SLE;
	nk_sim_write_register(sim, LOCKDOWN_US);
}

static uint8_t give_lockdown(struct norkit_simulator *sim)
{
	return sim->lasting.lockdown[addressed_sector(sim)] ? 0xff : 0x00;
}

static void reset(struct norkit_simulator *sim)
{
	/* AT25DF041A, table 6-1. */
	static const struct nk_sim_command basic[] = {
		{ 0x05, .rules = NK_SIM_STATUS_READ, .give_byte = give_status },
		{ 0x01, .rules = NK_SIM_WRITE, .run = write_status },
		{ 0x36, .address = 3, .argument = true, .rules = NK_SIM_NEEDS_WEL, .run = set_protection },
		{ 0x39, .address = 3, .argument = false, .rules = NK_SIM_NEEDS_WEL, .run = set_protection },
		{ 0x3c, .address = 3, .give_byte = give_protection },
	};
	static const struct nk_sim_command resets[] = {
		{ 0x31, .rules = NK_SIM_WRITE, .run = write_second_status },
		{ 0xf0, .rules = NK_SIM_WHILE_BUSY | NK_SIM_IN_SEQUENCE | NK_SIM_NEEDS_DATA, .run = software_reset },
	};
	static const struct nk_sim_command lockdowns[] = {
		{ 0x31, .rules = NK_SIM_WRITE, .run = write_second_status },
		{ 0x33, .address = 3, .rules = NK_SIM_WRITE, .run = lock_down },
		{ 0x34, .address = 3, .rules = NK_SIM_WRITE, .run = freeze_lockdown },
		{ 0x35, .address = 3, .give_byte = give_lockdown },
	};
	nk_sim_add_jedec_id(sim, 0);
	nk_sim_add_power_down(sim);
	nk_sim_nor_add_array(sim);
	nk_sim_nor_add_otp(sim);
	nk_sim_add_commands(sim, basic, NK_COUNT(basic));
	if (nk_sim_has(sim, NK_RESET_F0))
		nk_sim_add_commands(sim, resets, NK_COUNT(resets));
	if (nk_sim_has(sim, NK_LOCKDOWN))
		nk_sim_add_commands(sim, lockdowns, NK_COUNT(lockdowns));
	if (nk_sim_has(sim, NK_ACTIVE_STATUS))
		NK_SIM_ADD(sim, .opcode = 0x25, .rules = NK_SIM_STATUS_READ, .give_byte = give_busy_level);
	protect_all(sim, true);
}

static int create(struct norkit_simulator *sim)
{
	size_t count = sector_count(sim);
	if (!count || count >= NK_SIM_SECTORS_MAX)
		return nk_sim_cannot_model(sim, "its sectors are missing or too many");
	nk_sim_nor_create_array(sim);
	nk_sim_nor_create_otp(sim);
	nk_sim_add_field(sim, "sr1", &sim->live.status[NK_REG_SR1], 1);
	nk_sim_add_field(sim, "sr2", &sim->live.status[NK_REG_SR2], 1);
	nk_sim_add_field(sim, "locks", sim->live.locks, (count + 7) / 8);
	if (nk_sim_has(sim, NK_LOCKDOWN)) {
		nk_sim_add_field(sim, "lockdown", sim->lasting.lockdown, count);
		nk_sim_add_field(sim, "lockdown_frozen", &sim->lasting.lockdown_frozen, 1);
	}
	return NORKIT_OK;
}

const struct nk_sim_model nk_sim_at25 = {
	.create = create,
	.reset = reset,
	.is_protected = is_protected,
	.report = report,
	.preset_status = preset_status,
};
