/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The locks that Micron and Spansion parts have for each sector, beside their block-protect bits. */
#include "programmers/dummy/nor.h"

#define SUBSECTOR 0x1000U
#define SECTOR 0x10000U
#define LARGE_SECTOR 0x40000U
#define TBPARM 0x04

static bool is_micron(const struct norkit_simulator *sim)
{
	return nk_sim_has(sim, NK_LOCK_REGISTERS);
}

static bool has_locks(const struct norkit_simulator *sim)
{
	return (is_micron(sim) || nk_sim_has(sim, NK_DYNAMIC_LOCKS)) && sim->chip->wps.reg == NK_REG_NONE &&
	       !nk_sim_is_sst26(sim) && sim->chip->eraser_count && sim->size <= 256 * NK_MIB;
}

/* Numbers from 0 are the sectors'. Those of the subsectors at the ends follow. */
static size_t micron_lock_at(const struct norkit_simulator *sim, uint64_t address, bool lasting)
{
	bool at_top = sim->size - address <= SECTOR;
	if (lasting || !nk_sim_has(sim, NK_LASTING_LOCKS) || (address >= SECTOR && !at_top))
		return address / SECTOR;
	return sim->size / SECTOR + (at_top ? SECTOR / SUBSECTOR : 0) + address % SECTOR / SUBSECTOR;
}

/* Each parameter sector has bits of its own: the S25FS-S has 8, and the S25FL-S with small sectors has 32. */
static size_t spansion_lock_at(const struct norkit_simulator *sim, uint64_t address)
{
	bool is_large = sim->chip->erasers[0].blocks.runs[0].size == LARGE_SECTOR;
	uint64_t parameters = is_large ? 0 : 32 * SUBSECTOR;
	if (sim->chip->erasers[0].needs_uniform_sectors)
		parameters = 8 * SUBSECTOR;
	uint64_t offset = sim->live.status[NK_REG_SR2] & TBPARM ? sim->size - 1 - address : address;
	if (offset < parameters)
		return sim->size / SECTOR + offset / SUBSECTOR;
	return address / (is_large ? LARGE_SECTOR : SECTOR);
}

static size_t lock_at(const struct norkit_simulator *sim, uint64_t address, bool lasting)
{
	if (is_micron(sim))
		return micron_lock_at(sim, address, lasting);
	return spansion_lock_at(sim, address);
}

static size_t addressed_lock(struct norkit_simulator *sim, bool lasting)
{
	return lock_at(sim, nk_sim_nor_address(sim), lasting);
}

bool nk_sim_nor_sector_is_locked(const struct norkit_simulator *sim, uint64_t start, uint64_t length)
{
	if (!has_locks(sim))
		return false;
	for (uint64_t address = nk_round_down(start, SUBSECTOR); address < start + length; address += SUBSECTOR) {
		if (nk_sim_lock(sim, lock_at(sim, address, false)) ||
		    nk_sim_map_bit(sim->lasting.lasting_locks, lock_at(sim, address, true)))
			return true;
	}
	return false;
}

/* Bit 0 locks the sector, and bit 1 the register. */
static uint8_t give_lock_register(struct norkit_simulator *sim)
{
	size_t number = addressed_lock(sim, false);
	return nk_sim_lock(sim, number) | nk_sim_map_bit(sim->live.locked_down, number) << 1;
}

static void write_lock_register(struct norkit_simulator *sim)
{
	size_t number = addressed_lock(sim, false);
	if (nk_sim_map_bit(sim->live.locked_down, number))
		return;
	nk_sim_set_lock(sim, number, sim->latch[0] & 1);
	nk_sim_set_map_bit(sim->live.locked_down, number, sim->latch[0] & 2);
}

static uint8_t give_dynamic_bit(struct norkit_simulator *sim)
{
	return nk_sim_lock(sim, addressed_lock(sim, false)) ? 0x00 : 0xff;
}

static void write_dynamic_bit(struct norkit_simulator *sim)
{
	if (sim->latch[0] == 0x00 || sim->latch[0] == 0xff)
		nk_sim_set_lock(sim, addressed_lock(sim, false), !sim->latch[0]);
	else
		sim->model->report(sim, false, NK_SIM_FAILED);
}

static uint8_t give_lasting_bit(struct norkit_simulator *sim)
{
	return nk_sim_map_bit(sim->lasting.lasting_locks, addressed_lock(sim, true)) ? 0x00 : 0xff;
}

/* E3h sets one bit, and E4h erases them all. */
static void change_lasting_bits(struct norkit_simulator *sim)
{
	bool erasing = !sim->frame.address_bytes;
	if (sim->frame.data_count)
		return;
	if (sim->live.locks_frozen) {
		sim->model->report(sim, erasing, NK_SIM_REFUSED);
	} else if (erasing) {
		memset(sim->lasting.lasting_locks, 0, sizeof(sim->lasting.lasting_locks));
		nk_sim_write_register(sim, sim->chip->erasers[0].time.typical_us);
	} else {
		nk_sim_set_map_bit(sim->lasting.lasting_locks, addressed_lock(sim, true), true);
		nk_sim_write_register(sim, sim->chip->page_program.typical_us);
	}
}

static void freeze(struct norkit_simulator *sim)
{
	sim->live.locks_frozen = true;
}

static uint8_t give_freeze_bit(struct norkit_simulator *sim)
{
	return !sim->live.locks_frozen;
}

/* As shipped, neither the password mode nor the persistent one has been chosen. */
static uint8_t give_protection_mode(struct norkit_simulator *sim)
{
	(void)sim;
	return 0xff;
}

void nk_sim_nor_add_sector_locks(struct norkit_simulator *sim)
{
	static const struct nk_sim_command micron[] = {
		{ 0xe8, .address = NK_SIM_BY_MODE, .give_byte = give_lock_register },
		{ 0xe5, .address = NK_SIM_BY_MODE, .rules = NK_SIM_WRITE, .run = write_lock_register },
	};
	static const struct nk_sim_command mt25q[] = {
		{ 0xe0, .address = 4, .give_byte = give_lock_register },
		{ 0xe1, .address = 4, .rules = NK_SIM_WRITE, .run = write_lock_register },
		{ 0x2d, .give_byte = give_protection_mode },
	};
	static const struct nk_sim_command spansion[] = {
		{ 0xe0, .address = 4, .give_byte = give_dynamic_bit },
		{ 0xe1, .address = 4, .rules = NK_SIM_WRITE, .run = write_dynamic_bit },
		{ 0x2b, .give_byte = give_protection_mode },
	};
	static const struct nk_sim_command lasting[] = {
		{ 0xe2, .address = 4, .give_byte = give_lasting_bit },
		{ 0xe3, .address = 4, .rules = NK_SIM_NEEDS_WEL, .run = change_lasting_bits },
		{ 0xe4, .rules = NK_SIM_NEEDS_WEL, .run = change_lasting_bits },
		{ 0xa6, .rules = NK_SIM_NEEDS_WEL, .run = freeze },
		{ 0xa7, .give_byte = give_freeze_bit },
	};
	if (!has_locks(sim))
		return;
	if (is_micron(sim))
		nk_sim_add_commands(sim, micron, NK_COUNT(micron));
	else
		nk_sim_add_commands(sim, spansion, NK_COUNT(spansion));
	if (!nk_sim_has(sim, NK_LASTING_LOCKS))
		return;
	nk_sim_add_commands(sim, lasting, NK_COUNT(lasting));
	if (is_micron(sim))
		nk_sim_add_commands(sim, mt25q, NK_COUNT(mt25q));
}

void nk_sim_nor_create_sector_locks(struct norkit_simulator *sim)
{
	if (!has_locks(sim))
		return;
	size_t bytes = (sim->size / SECTOR + 32 + 7) / 8;
	nk_sim_add_field(sim, "locks", sim->live.locks, bytes);
	if (is_micron(sim))
		nk_sim_add_field(sim, "locked_down", sim->live.locked_down, bytes);
	if (nk_sim_has(sim, NK_LASTING_LOCKS)) {
		nk_sim_add_field(sim, "lasting_locks", sim->lasting.lasting_locks, bytes);
		nk_sim_add_field(sim, "locks_frozen", &sim->live.locks_frozen, 1);
	}
}
