/* SPDX-License-Identifier: GPL-2.0-or-later */
/* AT45 DataFlash: the array, the two buffers and the status. */
#include "programmers/dummy/dataflash.h"

#include <inttypes.h>
#include <string.h>

#include "programmers/dummy/wear.h"

/* The status register: AT45DB321D, table 9-1. */
#define READY 0x80
#define MISMATCH 0x40
#define PROTECTED 0x02
#define BINARY_PAGES 0x01
#define UNDEFINED_BITS 0x07 /* In the B series. */
#define EPE 0x20	    /* In the second byte of the E series. */

#define BLOCK_PAGES 8
#define GUARDED_PAGES 256
#define CHIP_ERASE_KEY 0x94809a /* AT45DB321D, table 5-3. */

/* The B series has no JEDEC ID, no sectors and fewer commands. */
static bool is_b_series(const struct norkit_simulator *sim)
{
	return sim->chip->id_method == NK_ID_DENSITY;
}

static size_t page_count(const struct norkit_simulator *sim)
{
	return sim->chip->size / sim->chip->page_size;
}

static unsigned offset_bits(const struct norkit_simulator *sim)
{
	return 32 - __builtin_clz(sim->page_size - 1);
}

size_t nk_sim_dataflash_page(const struct norkit_simulator *sim, uint32_t address)
{
	return (address >> offset_bits(sim)) % page_count(sim);
}

static size_t addressed_page(const struct norkit_simulator *sim)
{
	return nk_sim_dataflash_page(sim, sim->frame.address);
}

static size_t addressed_offset(struct norkit_simulator *sim)
{
	uint32_t offset = sim->frame.address & ((1U << offset_bits(sim)) - 1);
	if (offset >= sim->page_size)
		nk_sim_violation(sim, "addresses byte %" PRIu32 " of a page of %" PRIu32, offset, sim->page_size);
	return offset % sim->page_size;
}

static uint8_t *buffer(struct norkit_simulator *sim)
{
	return sim->live.buffers[sim->frame.command->argument];
}

static uint8_t density_code(const struct norkit_simulator *sim)
{
	unsigned code = 0;
	for (uint64_t size = sim->chip->size / 33 * 32; size > 64 * NK_KIB; size /= 2)
		code++;
	return code < 8 ? code << 3 | 0x04 : 0x10;
}

static uint8_t give_status(struct norkit_simulator *sim)
{
	bool busy = nk_sim_is_busy(sim);
	uint8_t status = busy ? 0 : READY;
	if (nk_sim_is_e_series(sim) && sim->frame.data_count % 2)
		return status | (sim->live.errors && !busy ? EPE : 0);
	status |= sim->live.mismatch ? MISMATCH : 0;
	if (is_b_series(sim))
		return status | sim->chip->id[0] | (nk_sim_random(&sim->random) & UNDEFINED_BITS);
	bool protecting = nk_sim_dataflash_has_sectors(sim) && (sim->live.protection_enabled || sim->wp_low);
	return status | density_code(sim) | (protecting ? PROTECTED : 0) |
	       (sim->lasting.binary_pages ? BINARY_PAGES : 0);
}

static void give_array(struct norkit_simulator *sim, uint8_t *in, size_t length)
{
	uint64_t start = (uint64_t)addressed_page(sim) * sim->page_size + addressed_offset(sim);
	nk_sim_give_array(sim, in, length, (struct norkit_range){ 0, sim->size }, start);
}

static void give_page(struct norkit_simulator *sim, uint8_t *in, size_t length)
{
	struct norkit_range page = { (uint64_t)addressed_page(sim) * sim->page_size, sim->page_size };
	nk_sim_give_array(sim, in, length, page, page.start + addressed_offset(sim));
}

static void give_buffer(struct norkit_simulator *sim, uint8_t *in, size_t length)
{
	nk_sim_give_ring(sim, in, length, buffer(sim), sim->page_size, addressed_offset(sim));
}

static void write_buffer(struct norkit_simulator *sim)
{
	if (nk_sim_take_latch(sim, buffer(sim), addressed_offset(sim)))
		sim->live.buffer_filled[sim->frame.command->argument] = true;
}

static void hold_buffer(struct norkit_simulator *sim)
{
	sim->work.buffer = 1 + sim->frame.command->argument;
}

static void work_on_buffer(struct norkit_simulator *sim)
{
	/* The datasheets give only the longest time, so the mean lies below it by the jitter. */
	nk_sim_work_for(sim, (is_b_series(sim) ? 250 : 300) * 100 / (100 + sim->jitter_percent));
	hold_buffer(sim);
}

static void load_buffer(struct norkit_simulator *sim)
{
	nk_sim_read(sim, (uint64_t)addressed_page(sim) * sim->page_size, buffer(sim), sim->page_size);
	sim->live.buffer_filled[sim->frame.command->argument] = true;
}

static void transfer(struct norkit_simulator *sim)
{
	load_buffer(sim);
	work_on_buffer(sim);
}

static void compare(struct norkit_simulator *sim)
{
	uint8_t page[NK_SIM_BUFFER_MAX];
	nk_sim_read(sim, (uint64_t)addressed_page(sim) * sim->page_size, page, sim->page_size);
	sim->live.mismatch = memcmp(page, buffer(sim), sim->page_size) != 0;
	work_on_buffer(sim);
}

static void note_wear(struct norkit_simulator *sim, size_t first, size_t count)
{
	if (is_b_series(sim)) {
		size_t spared = sim->wp_low ? GUARDED_PAGES : 0;
		nk_sim_wear_disturb(sim->wear, spared, page_count(sim) - spared);
	} else {
		nk_sim_wear_disturb(sim->wear, first, count);
	}
	nk_sim_wear_renew(sim->wear, first, count);
}

/* Blocks and sectors are protected as a whole, so their first page tells. */
static bool may_change(struct norkit_simulator *sim, size_t page, uint32_t us)
{
	if (nk_sim_dataflash_is_protected(sim, page)) {
		nk_sim_violation(sim, "changes page %zu, which is protected", page);
		return false;
	}
	/* The host cannot see this pin but by trying, and the chip goes through the motions. */
	if (!nk_sim_dataflash_has_sectors(sim) && sim->wp_low && page < GUARDED_PAGES) {
		nk_sim_work_for(sim, us);
		return false;
	}
	return true;
}

static void program_page(struct norkit_simulator *sim, bool erase_first)
{
	size_t page = addressed_page(sim);
	size_t index = sim->frame.command->argument;
	uint32_t us = erase_first ? sim->chip->page_overwrite.typical_us : sim->chip->page_program.typical_us;
	if (!sim->live.buffer_filled[index])
		nk_sim_violation(sim, "programs page %zu from a buffer that was never filled", page);
	if (may_change(sim, page, us)) {
		sim->live.errors = !(erase_first ? nk_sim_overwrite : nk_sim_program)(
			sim, (uint64_t)page * sim->page_size, sim->live.buffers[index], sim->page_size, us);
		note_wear(sim, page, 1);
	}
	sim->work.buffer = 1 + index;
}

/* A host that reads on after such a command has taken it for a question, as with 83h. */
static void check_no_data(struct norkit_simulator *sim)
{
	if (sim->frame.data_count)
		nk_sim_violation(sim, "goes on past its address, but changes the array on DataFlash");
}

static void program_erased(struct norkit_simulator *sim)
{
	check_no_data(sim);
	program_page(sim, false);
}

static void erase_and_program(struct norkit_simulator *sim)
{
	check_no_data(sim);
	program_page(sim, true);
}

static void program_through_buffer(struct norkit_simulator *sim)
{
	write_buffer(sim);
	program_page(sim, true);
}

static void rewrite(struct norkit_simulator *sim)
{
	load_buffer(sim);
	program_page(sim, true);
}

static void erase_pages(struct norkit_simulator *sim, size_t first, size_t count, uint64_t us)
{
	sim->live.errors = !nk_sim_erase(sim, (uint64_t)first * sim->page_size, (uint64_t)count * sim->page_size, us);
	note_wear(sim, first, count);
}

static void erase(struct norkit_simulator *sim)
{
	const struct nk_eraser *eraser = &sim->chip->erasers[sim->frame.command->argument];
	uint32_t standard = sim->chip->page_size;
	struct norkit_range block = nk_sim_block(&eraser->blocks, (uint64_t)addressed_page(sim) * standard, NULL);
	check_no_data(sim);
	if (eraser->small_block_opcode && (sim->frame.opcode == eraser->small_block_opcode) != !block.start)
		nk_sim_violation(sim, "cannot erase the sector at page %zu", addressed_page(sim));
	else if (may_change(sim, block.start / standard, eraser->time.typical_us))
		erase_pages(sim, block.start / standard, block.length / standard, eraser->time.typical_us);
}

uint32_t nk_sim_dataflash_erase_us(const struct norkit_simulator *sim, uint8_t opcode)
{
	const struct nk_sim_command *command = &sim->commands[opcode];
	return command->run == erase ? sim->chip->erasers[command->argument].time.typical_us : 0;
}

/* Protected sectors are passed over, and each run of the others counts as an erase. */
static void erase_chip(struct norkit_simulator *sim)
{
	if (sim->frame.address != CHIP_ERASE_KEY)
		return;
	if (sim->part.chip_erase_harms)
		nk_sim_violation(sim, "chip erase can damage this part (erratum 27.1)");
	size_t pages = page_count(sim);
	uint64_t us = (uint64_t)nk_sim_dataflash_erase_us(sim, 0x50) * (pages / BLOCK_PAGES);
	for (size_t first = 0, end = 0; first < pages && !nk_sim_faults_isolate(&sim->faults); first = end + 1) {
		for (end = first; end < pages && !nk_sim_dataflash_is_protected(sim, end);)
			end++;
		if (end > first)
			erase_pages(sim, first, end - first, us);
	}
}

static const char *obstacle(const struct norkit_simulator *sim)
{
	const struct nk_sim_command *command = sim->frame.command;
	if (!nk_sim_is_busy(sim) || command->give_byte == give_status)
		return NULL;
	if (sim->work.exclusive)
		return "while a register was being programmed";
	if (command->rules & NK_SIM_USES_BUFFER && sim->work.buffer == 1 + command->argument)
		return "while the chip was using that buffer";
	return NULL;
}

static void add_buffer_commands(struct norkit_simulator *sim)
{
	const uint16_t beside_work = NK_SIM_WHILE_BUSY | NK_SIM_USES_BUFFER;
	const struct {
		uint8_t opcodes[2];
		struct nk_sim_command command;
	} pairs[] = {
		{ { 0xd4, 0xd6 }, { .dummy = 1, .rules = beside_work, .give = give_buffer } },
		{ { 0x54, 0x56 }, { .dummy = 1, .rules = beside_work, .give = give_buffer } },
		{ { 0x84, 0x87 }, { .window = sim->page_size, .rules = beside_work, .run = write_buffer } },
		{ { 0x82, 0x85 },
		  { .window = sim->page_size, .rules = NK_SIM_CHANGES_ARRAY, .run = program_through_buffer } },
		{ { 0x83, 0x86 }, { .rules = NK_SIM_CHANGES_ARRAY, .run = erase_and_program } },
		{ { 0x88, 0x89 }, { .rules = NK_SIM_CHANGES_ARRAY, .run = program_erased } },
		{ { 0x53, 0x55 }, { .run = transfer } },
		{ { 0x60, 0x61 }, { .run = compare } },
		{ { 0x58, 0x59 }, { .rules = NK_SIM_CHANGES_ARRAY, .run = rewrite } },
		{ { 0xd1, 0xd3 },
		  { .max_hz = sim->chip->max_plain_read_hz, .rules = beside_work, .give = give_buffer } },
	};
	/* The last pair came with the D series. */
	for (size_t i = 0; i < NK_COUNT(pairs) - nk_sim_has(sim, NK_LEGACY_READ); i++) {
		struct nk_sim_command command = pairs[i].command;
		command.address = NK_SIM_BY_MODE;
		for (; command.argument < 2; command.argument++) {
			command.opcode = pairs[i].opcodes[command.argument];
			nk_sim_add_commands(sim, &command, 1);
		}
	}
}

/* AT45DB321D, tables 13-1, 13-2 and 13-5. */
static void add_array_commands(struct norkit_simulator *sim)
{
	uint8_t dummy = 7 - sim->chip->address_bytes;
	const struct nk_sim_command reads[] = {
		{ 0xe8, NK_SIM_BY_MODE, dummy, .rules = NK_SIM_GIVES_ARRAY, .give = give_array },
		{ 0x68, NK_SIM_BY_MODE, dummy, .rules = NK_SIM_GIVES_ARRAY, .give = give_array },
		{ 0xd2, NK_SIM_BY_MODE, dummy, .rules = NK_SIM_GIVES_ARRAY, .give = give_page },
		{ 0x52, NK_SIM_BY_MODE, dummy, .rules = NK_SIM_GIVES_ARRAY, .give = give_page },
	};
	nk_sim_add_commands(sim, reads, NK_COUNT(reads));
	if (!nk_sim_has(sim, NK_LEGACY_READ)) {
		NK_SIM_ADD(sim, .opcode = 0x0b, .address = 3, .dummy = 1, .rules = NK_SIM_GIVES_ARRAY,
			   .give = give_array);
		NK_SIM_ADD(sim, .opcode = 0x03, .address = 3, .max_hz = sim->chip->max_plain_read_hz,
			   .rules = NK_SIM_GIVES_ARRAY, .give = give_array);
		NK_SIM_ADD(sim, .opcode = 0xc7, .address = 3, .rules = NK_SIM_CHANGES_ARRAY, .run = erase_chip);
		nk_sim_add_power_down(sim);
	}
	for (uint8_t i = 0; i < sim->chip->eraser_count; i++) {
		const struct nk_eraser *eraser = &sim->chip->erasers[i];
		struct nk_sim_command command = { eraser->opcode, NK_SIM_BY_MODE, .argument = i,
						  .rules = NK_SIM_CHANGES_ARRAY, .run = erase };
		nk_sim_add_commands(sim, &command, eraser->address != NK_ERASE_ADDRESS_NONE);
		command.opcode = eraser->small_block_opcode;
		nk_sim_add_commands(sim, &command, eraser->small_block_opcode != 0);
	}
}

static void set_geometry(struct norkit_simulator *sim)
{
	sim->page_size = sim->lasting.binary_pages ? sim->chip->page_size / 33 * 32 : sim->chip->page_size;
	sim->size = page_count(sim) * sim->page_size;
	add_buffer_commands(sim);
}

/* Each page keeps its first bytes. Those beyond a binary page are lost, and come back erased. */
void nk_sim_dataflash_apply_page_size(struct norkit_simulator *sim)
{
	if (!sim->lasting.binary_pages == !sim->lasting.binary_pages_ordered)
		return;
	uint8_t *array = nk_sim_array(sim);
	size_t old_size = sim->page_size;
	sim->lasting.binary_pages = sim->lasting.binary_pages_ordered;
	set_geometry(sim);
	size_t new_size = sim->page_size;
	size_t kept = nk_min(old_size, new_size);
	for (size_t i = 0, pages = page_count(sim); i < pages; i++) {
		size_t page = new_size < old_size ? i : pages - 1 - i;
		memmove(array + page * new_size, array + page * old_size, kept);
		memset(array + page * new_size + kept, 0xff, new_size - kept);
	}
	sim->files.changed = true;
	sim->faults.wrap = 0;
}

static void reset(struct norkit_simulator *sim)
{
	uint64_t noise = 0;
	nk_sim_scramble(&noise, sim->live.buffers[0], sizeof(sim->live.buffers[0]));
	nk_sim_scramble(&noise, sim->live.buffers[1], sizeof(sim->live.buffers[1]));
	set_geometry(sim);
	add_array_commands(sim);
	nk_sim_dataflash_add_registers(sim);
	nk_sim_add_jedec_id(sim, NK_SIM_WHILE_BUSY);
	uint16_t rules = NK_SIM_STATUS_READ | (is_b_series(sim) ? NK_SIM_GIVES_ID : 0);
	NK_SIM_ADD(sim, .opcode = 0xd7, .rules = rules, .give_byte = give_status);
	NK_SIM_ADD(sim, .opcode = 0x57, .rules = rules, .give_byte = give_status);
}

static void preset_status(struct norkit_simulator *sim, uint32_t status)
{
	sim->live.protection_enabled = !!(status & PROTECTED);
}

/* Pages age by the sector. In the B series they all age together, except those that WP guards. */
static struct nk_sim_wear *new_wear(const struct norkit_simulator *sim)
{
	const struct nk_blocks *sectors = &sim->chip->sectors;
	if (is_b_series(sim))
		return nk_sim_wear_new(page_count(sim), GUARDED_PAGES, 10000);
	if (!sectors->run_count)
		return nk_sim_wear_new(page_count(sim), page_count(sim), 10000);
	size_t sector_pages = sectors->runs[sectors->run_count - 1].size / sim->chip->page_size;
	return nk_sim_wear_new(page_count(sim), nk_max(sector_pages, 1), 20000);
}

static int create(struct norkit_simulator *sim)
{
	uint32_t page_size = sim->chip->page_size;
	if (!page_size || page_size % 33 || page_size > NK_SIM_BUFFER_MAX || page_count(sim) < GUARDED_PAGES)
		return nk_sim_cannot_model(sim, "DataFlash has at least 256 pages of 264 to 2112 bytes");
	sim->wear = new_wear(sim);
	if (!sim->wear)
		return norkit_programmer_fail(sim->programmer, NORKIT_ERR_MEMORY, "out of memory");
	nk_sim_add_field(sim, "mismatch", &sim->live.mismatch, 1);
	nk_sim_add_field(sim, "errors", &sim->live.errors, 1);
	nk_sim_add_field(sim, "buffer_filled", sim->live.buffer_filled, 2);
	nk_sim_add_field(sim, "buffer1", sim->live.buffers[0], page_size);
	nk_sim_add_field(sim, "buffer2", sim->live.buffers[1], page_size);
	return nk_sim_dataflash_create_registers(sim);
}

const struct nk_sim_model nk_sim_dataflash = {
	.create = create,
	.reset = reset,
	.power_off = nk_sim_dataflash_apply_page_size,
	.obstacle = obstacle,
	.preset_status = preset_status,
};
