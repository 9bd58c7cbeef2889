/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What protects the array of a NOR flash: block-protect bits, block locks, or the SST26's register. */
#include <string.h>

#include "programmers/dummy/nor.h"

#define SECTOR 0x1000U
#define BLOCK 0x10000U
#define SECTORS_IN_A_BLOCK (BLOCK / SECTOR)
#define SST26_SMALL_BLOCK 0x2000U
#define SST26_REGISTER_MAX 64

static unsigned protection_level(const struct norkit_simulator *sim, unsigned *highest)
{
	unsigned level = 0;
	unsigned width = 0;
	for (; width < NK_COUNT(sim->chip->bp) && sim->chip->bp[width].reg != NK_REG_NONE; width++)
		level |= (unsigned)nk_sim_bit(sim, sim->chip->bp[width]) << width;
	*highest = (1U << width) - 1;
	return level;
}

/* The bytes that the bits select, before CMP turns the choice inside out. */
static uint64_t selected_length(const struct norkit_simulator *sim)
{
	enum nk_bp_formula formula = sim->chip->formula;
	unsigned highest = 0;
	unsigned level = protection_level(sim, &highest);
	if (formula == NK_BP_CMP_INVERTS && nk_sim_bit(sim, sim->chip->cmp))
		level = level ? highest - level : 0; /* Levels 8 and 15 of Macronix's table both cover the chip. */
	unsigned lowest = formula == NK_BP_STARTS_AT_3 ? 3 : 1;
	if (level < lowest)
		return 0;
	if (level == highest)
		return nk_sim_die_size(sim);

	unsigned doublings = formula == NK_BP_DOUBLED ? level : level - lowest;
	if (formula != NK_BP_STARTS_AT_3 && nk_sim_bit(sim, sim->chip->sec)) {
		/* The tables of 8 and 16 Mbit parts have one row for the two highest levels. */
		uint64_t blocks = sim->size / BLOCK;
		if (level == highest - 1 && blocks >= 16 && blocks <= 32)
			return sim->size;
		return nk_min((uint64_t)SECTOR << doublings, BLOCK / 2);
	}
	/* Each level below the highest halves the range, unless that would take the first below a block. */
	uint64_t length = (uint64_t)BLOCK << doublings;
	if (formula != NK_BP_FIXED_64K)
		length = nk_max(length, nk_sim_die_size(sim) >> (highest - level));
	return nk_min(length, nk_sim_die_size(sim));
}

static bool bits_protect(const struct norkit_simulator *sim, uint64_t start, uint64_t length)
{
	/* Where the ranges are not known, any of the bits protects everything. */
	if (sim->chip->formula == NK_BP_UNKNOWN)
		return sim->live.status[NK_REG_SR1] & sim->chip->protect_mask & 0x7c;
	uint64_t selected = nk_min(selected_length(sim), nk_sim_die_size(sim));
	bool from_bottom = nk_sim_bit(sim, sim->chip->tb);
	uint64_t border = from_bottom ? selected : nk_sim_die_size(sim) - selected;
	return from_bottom != nk_sim_bit(sim, sim->chip->cmp) ? start < border : start + length > border;
}

/* The first and the last block have a lock for each sector; the others have one. */
static size_t block_lock_at(const struct norkit_simulator *sim, uint64_t address)
{
	uint64_t size = nk_sim_die_size(sim);
	size_t first = address / size * (size / BLOCK + 2 * (SECTORS_IN_A_BLOCK - 1));
	address %= size;
	if (address < BLOCK)
		return first + address / SECTOR;
	size_t number = first + SECTORS_IN_A_BLOCK - 1 + address / BLOCK;
	return size - address <= BLOCK ? number + address % BLOCK / SECTOR : number;
}

static bool has_protection_bits(const struct norkit_simulator *sim)
{
	if (sim->chip->wps.reg != NK_REG_SECURITY || block_lock_at(sim, sim->size - 1) / 8 >= NK_SIM_LOCK_BYTES)
		return false;
	return sim->part.has_protection_bits || (sim->size >= 16 * NK_MIB && nk_sim_has(sim, NK_CONFIG_REGISTER));
}

bool nk_sim_is_early_macronix(const struct norkit_simulator *sim)
{
	return sim->chip->wps.reg == NK_REG_SECURITY && !has_protection_bits(sim);
}

static size_t block_lock_bytes(const struct norkit_simulator *sim)
{
	return block_lock_at(sim, sim->size - 1) / 8 + 1;
}

bool nk_sim_is_sst26(const struct norkit_simulator *sim)
{
	return sim->chip->protection && !strcmp(sim->chip->protection, "sst26");
}

/*
 * From bit 0: the 64 KiB blocks, the bottom and the top 32 KiB block, and then a write lock and a
 * read lock for each of the four 8 KiB blocks at the bottom and the four at the top.
 */
static size_t sst26_lock_at(const struct norkit_simulator *sim, uint64_t address)
{
	size_t large_blocks = sim->size / BLOCK - 2;
	bool at_top = sim->size - address <= BLOCK;
	if (address >= BLOCK && !at_top)
		return address / BLOCK - 1;
	size_t eighth = address % BLOCK / SST26_SMALL_BLOCK;
	if (at_top ? eighth < 4 : eighth >= 4)
		return large_blocks + at_top;
	return large_blocks + 2 + 2 * eighth;
}

static size_t sst26_register_size(const struct norkit_simulator *sim)
{
	return nk_min((sim->size / BLOCK + 16 + 7) / 8, SST26_REGISTER_MAX);
}

bool nk_sim_nor_is_protected(const struct norkit_simulator *sim, uint64_t start, uint64_t length)
{
	bool sst26 = nk_sim_is_sst26(sim);
	if (!sst26 && !nk_sim_bit(sim, sim->chip->wps))
		return bits_protect(sim, start % nk_sim_die_size(sim), length) ||
		       nk_sim_nor_sector_is_locked(sim, start, length);
	bool has_lasting = sst26 || has_protection_bits(sim);
	for (uint64_t address = nk_round_down(start, SECTOR); address < start + length; address += SECTOR) {
		size_t number = sst26 ? sst26_lock_at(sim, address) : block_lock_at(sim, address);
		if (nk_sim_lock(sim, number) || (has_lasting && nk_sim_map_bit(sim->lasting.lasting_locks, number)))
			return true;
	}
	return false;
}

void nk_sim_nor_hide_locked(const struct norkit_simulator *sim, uint64_t start, uint8_t *in, size_t length)
{
	for (size_t done = 0, part; done < length; done += part) {
		uint64_t address = (start + done) % sim->size;
		part = nk_min(length - done, SST26_SMALL_BLOCK - address % SST26_SMALL_BLOCK);
		bool is_small = address < BLOCK / 2 || sim->size - address <= BLOCK / 2;
		if (is_small && nk_sim_lock(sim, sst26_lock_at(sim, address) + 1))
			memset(in + done, 0x00, part);
	}
}

static void set_block_lock(struct norkit_simulator *sim)
{
	nk_sim_set_lock(sim, block_lock_at(sim, nk_sim_nor_address(sim)), sim->frame.command->argument);
}

static void set_all_block_locks(struct norkit_simulator *sim)
{
	uint64_t start = nk_sim_on_second_die(sim) ? sim->chip->die_size : 0;
	size_t last = block_lock_at(sim, start + nk_sim_die_size(sim) - 1);
	for (size_t number = block_lock_at(sim, start); number <= last; number++)
		nk_sim_set_lock(sim, number, sim->frame.command->argument);
}

static uint8_t give_block_lock(struct norkit_simulator *sim)
{
	bool locked = nk_sim_lock(sim, block_lock_at(sim, nk_sim_nor_address(sim)));
	if (sim->maker == NK_SIM_SPANSION)
		return locked ? 0x00 : 0xff;
	return locked ? sim->frame.command->argument : 0x00;
}

static void write_block_lock(struct norkit_simulator *sim)
{
	nk_sim_set_lock(sim, block_lock_at(sim, nk_sim_nor_address(sim)), sim->latch[0]);
}

static uint8_t give_solid_bit(struct norkit_simulator *sim)
{
	return nk_sim_map_bit(sim->lasting.lasting_locks, block_lock_at(sim, nk_sim_nor_address(sim))) ? 0xff : 0x00;
}

static void program_solid_bit(struct norkit_simulator *sim)
{
	if (sim->frame.data_count)
		return;
	nk_sim_set_map_bit(sim->lasting.lasting_locks, block_lock_at(sim, nk_sim_nor_address(sim)), true);
	nk_sim_write_register(sim, sim->chip->page_program.typical_us);
}

static void erase_solid_bits(struct norkit_simulator *sim)
{
	if (sim->frame.data_count)
		return;
	memset(sim->lasting.lasting_locks, 0, sizeof(sim->lasting.lasting_locks));
	nk_sim_write_register(sim, sim->chip->erasers[0].time.typical_us);
}

static void select_block_locks(struct norkit_simulator *sim)
{
	sim->lasting.status[NK_REG_SECURITY] |= 1U << sim->chip->wps.position;
	sim->live.status[NK_REG_SECURITY] |= 1U << sim->chip->wps.position;
	nk_sim_write_register(sim, sim->chip->status_write.typical_us);
}

static void set_sst26_write_locks(struct norkit_simulator *sim, bool locked)
{
	for (uint64_t address = 0; address < sim->size; address += SST26_SMALL_BLOCK)
		nk_sim_set_lock(sim, sst26_lock_at(sim, address), locked);
}

/* The register travels with its highest byte first. */
static uint8_t give_sst26_register(struct norkit_simulator *sim)
{
	size_t size = sst26_register_size(sim);
	if (sim->frame.data_count >= size)
		return 0x00;
	size_t byte = size - 1 - sim->frame.data_count;
	return sim->live.locks[byte] | sim->lasting.lasting_locks[byte];
}

bool nk_sim_sst26_has_permanent_locks(const struct norkit_simulator *sim)
{
	uint8_t any = 0;
	for (size_t i = 0; i < sst26_register_size(sim); i++)
		any |= sim->lasting.lasting_locks[i];
	return any;
}

/* E8h is laid out like the register, but only its write locks count. */
static void lock_sst26_for_good(struct norkit_simulator *sim)
{
	size_t size = sst26_register_size(sim);
	if (sim->frame.data_count != size || sim->live.locks_frozen)
		return;
	for (uint64_t address = 0; address < sim->size; address += SST26_SMALL_BLOCK) {
		size_t number = sst26_lock_at(sim, address);
		if (number / 8 < size && sim->latch[size - 1 - number / 8] >> number % 8 & 1)
			nk_sim_set_map_bit(sim->lasting.lasting_locks, number, true);
	}
	nk_sim_write_register(sim, sim->chip->page_program.typical_us);
}

static bool sst26_register_locked(const struct norkit_simulator *sim)
{
	const uint8_t wpen = 0x80;
	const uint8_t ioc = 0x02;
	return sim->live.locks_frozen || (sim->wp_low && (sim->live.status[NK_REG_SR2] & (wpen | ioc)) == wpen);
}

static void write_sst26_register(struct norkit_simulator *sim)
{
	size_t size = sst26_register_size(sim);
	if (sim->frame.data_count != size) {
		nk_sim_violation(sim, "takes exactly %zu bytes", size);
		return;
	}
	for (size_t i = 0; i < size && !sst26_register_locked(sim); i++)
		sim->live.locks[size - 1 - i] = sim->latch[i];
}

static void unlock_sst26(struct norkit_simulator *sim)
{
	if (!sst26_register_locked(sim))
		set_sst26_write_locks(sim, false);
}

static void freeze_sst26(struct norkit_simulator *sim)
{
	sim->live.locks_frozen = true;
}

void nk_sim_nor_reset_locks(struct norkit_simulator *sim)
{
	static const struct nk_sim_command block_locks[] = {
		{ 0x36, .address = NK_SIM_BY_MODE, .argument = true, .rules = NK_SIM_NEEDS_WEL, .run = set_block_lock },
		{ 0x39, .address = NK_SIM_BY_MODE, .rules = NK_SIM_NEEDS_WEL, .run = set_block_lock },
	};
	static const struct nk_sim_command gang_locks[] = {
		{ 0x7e, .argument = true, .rules = NK_SIM_NEEDS_WEL, .run = set_all_block_locks },
		{ 0x98, .rules = NK_SIM_NEEDS_WEL, .run = set_all_block_locks },
	};
	static const struct nk_sim_command protection_bits[] = {
		{ 0xe0, .address = 4, .argument = 0xff, .give_byte = give_block_lock },
		{ 0xe1, .address = 4, .rules = NK_SIM_WRITE, .run = write_block_lock },
		{ 0xe2, .address = 4, .give_byte = give_solid_bit },
		{ 0xe3, .address = 4, .rules = NK_SIM_NEEDS_WEL, .run = program_solid_bit },
		{ 0xe4, .rules = NK_SIM_NEEDS_WEL, .run = erase_solid_bits },
	};
	static const struct nk_sim_command sst26[] = {
		{ 0x72, .give_byte = give_sst26_register },
		{ 0x42, .rules = NK_SIM_WRITE, .run = write_sst26_register },
		{ 0x98, .rules = NK_SIM_NEEDS_WEL, .run = unlock_sst26 },
		{ 0x8d, .rules = NK_SIM_NEEDS_WEL, .run = freeze_sst26 },
		{ 0xe8, .rules = NK_SIM_WRITE, .run = lock_sst26_for_good },
	};
	if (nk_sim_is_sst26(sim)) {
		nk_sim_add_commands(sim, sst26, NK_COUNT(sst26));
		set_sst26_write_locks(sim, true);
	} else if (sim->chip->wps.reg != NK_REG_NONE) {
		bool macronix = sim->chip->wps.reg == NK_REG_SECURITY;
		nk_sim_add_commands(sim, gang_locks, NK_COUNT(gang_locks));
		if (macronix)
			NK_SIM_ADD(sim, .opcode = 0x68, .rules = NK_SIM_NEEDS_WEL, .run = select_block_locks);
		if (has_protection_bits(sim)) {
			nk_sim_add_commands(sim, protection_bits, NK_COUNT(protection_bits));
		} else {
			nk_sim_add_commands(sim, block_locks, NK_COUNT(block_locks));
			NK_SIM_ADD(sim, .opcode = macronix ? 0x3c : 0x3d, .address = NK_SIM_BY_MODE,
				   .argument = macronix ? 0xff : 0x01, .give_byte = give_block_lock);
		}
		memset(sim->live.locks, 0xff, block_lock_bytes(sim));
	}
}

int nk_sim_nor_create_locks(struct norkit_simulator *sim)
{
	if (nk_sim_is_sst26(sim)) {
		if (sim->size % BLOCK || sim->size < 2 * BLOCK || sim->size > 16 * NK_MIB)
			return nk_sim_cannot_model(sim, "an SST26 has 2 to 256 whole blocks of 64 KiB");
		nk_sim_add_field(sim, "locks", sim->live.locks, sst26_register_size(sim));
		nk_sim_add_field(sim, "locks_frozen", &sim->live.locks_frozen, 1);
		nk_sim_add_field(sim, "lasting_locks", sim->lasting.lasting_locks, sst26_register_size(sim));
	} else if (sim->chip->wps.reg != NK_REG_NONE) {
		nk_sim_add_field(sim, "locks", sim->live.locks, block_lock_bytes(sim));
		if (has_protection_bits(sim))
			nk_sim_add_field(sim, "lasting_locks", sim->lasting.lasting_locks, block_lock_bytes(sim));
	}
	return NORKIT_OK;
}
