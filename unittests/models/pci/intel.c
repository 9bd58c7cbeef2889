/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Intel's SPI controllers: ICH7, ICH8 to the 9 series, and the 100 series and later. At reset they
 * load the flash descriptor from the chip, as the real ones do. Settings, each after NORKIT_MODEL_:
 *
 * COMPONENTS       2 if there is a second chip
 * SMI_RELOCKS      firmware answers the SMI that BIOS lock enable raises by clearing the write enable
 * NO_BIOSWE        the write enable cannot be set at all
 * NO_SFDP_CYCLE    hardware sequencing refuses to read SFDP
 * OVERRIDE_STRAP   the descriptor's permissions are overridden
 * BIOS_CONTROL_AT  its offset among the controller's registers, where it is not in configuration space
 * TOP_SWAP         the window shows the two topmost 64 KiB exchanged
 * NO_SEQUENCER     there is no software sequencing
 * VSCC_PER_CHIP    as on the 8 series, which has no FPB
 */
#include <string.h>
#include <sys/param.h>

#include "unittests/models/pci/board.h"

#define NONE 0x10000U
enum {
	HSFS = 0x04,
	HSFC = 0x06,
	FRAP = 0x50,
	FREG = 0x54,
	BIOS_CNTL = 0xdc,
	LVSCC = 0xc4,
	UVSCC = 0xc8,
	FPB = 0xd0
};
enum {
	BIOSWE = 0x01,
	BLE = 0x02,
	SMM_BWP = 0x20
};

static const struct layout {
	unsigned lock, address, data, status, control, preop, bbar, ranges, range_count, fdoc, region_count;
} layouts[] = {
	{ 0x01, 0x04, 0x08, 0x00, 0x02, 0x54, 0x50, 0x60, 3, NONE, 0 },
	{ 0x05, 0x08, 0x10, 0x90, 0x91, 0x94, 0xa0, 0x74, 5, 0xb0, 5 },
	{ 0x05, 0x08, 0x10, 0xa0, 0xa1, 0xa4, NONE, 0x84, 6, 0xb4, 12 },
};

static struct {
	const struct layout *at;
	bool is_ich7, is_pch100, vscc_per_chip;
	uint8_t reserved_control; /* The top of SSFC, as the firmware left it. */
	uint8_t *bios_control;
	uint8_t descriptor[4096];
	const uint8_t *map; /* Within it, or NULL. */
	uint32_t readable, writable;
	uint32_t first_size, size;

	/* A cycle's result is held back for some polls, so that a driver has to wait for it. */
	unsigned cycles;
	unsigned polls_left;
	bool hung;
	uint8_t *result_register;
	uint8_t result;
} intel;

static uint32_t word_at(unsigned offset)
{
	return get_word(board.registers + offset);
}

static const uint8_t *section(unsigned map_byte)
{
	return intel.descriptor + intel.map[map_byte] * 16;
}

static void load_descriptor(void)
{
	host_read(model_chip(0), 0, intel.descriptor, sizeof(intel.descriptor));
	for (unsigned at = 0; at <= 16; at += 16)
		if (get_word(intel.descriptor + at) == 0x0ff0a55a)
			intel.map = intel.descriptor + at;
	bool overridden = SETTING("OVERRIDE_STRAP", 0);
	board.registers[HSFS + 1] |= (intel.map ? 0x40 : 0) | (overridden ? 0 : 0x20);
	if (!intel.map)
		return;

	for (unsigned i = 0; i < intel.at->region_count; i++)
		put_word(board.registers + FREG + 4 * i, get_word(section(6) + 4 * i));
	uint32_t master = overridden ? UINT32_MAX : get_word(section(8));
	intel.readable = intel.is_pch100 ? master >> 8 & 0xfff : master >> 16 & 0xff;
	intel.writable = intel.is_pch100 ? master >> 20 : master >> 24;
	put_word(board.registers + FRAP, (intel.readable & 0xff) | (intel.writable & 0xff) << 8);
}

static void reset(void)
{
	intel.is_ich7 = board.controller == &ich7;
	intel.is_pch100 = board.controller == &pch100;
	intel.at = &layouts[intel.is_pch100 ? 2 : !intel.is_ich7];
	intel.vscc_per_chip = SETTING("VSCC_PER_CHIP", 0);
	intel.reserved_control = board.registers[intel.at->control + 2] & 0xf8;
	unsigned mapped = SETTING("BIOS_CONTROL_AT", 0);
	intel.bios_control = mapped ? board.registers + mapped : board.config + BIOS_CNTL;
	intel.first_size = host_size(model_chip(0));
	intel.size = intel.first_size + (SETTING("COMPONENTS", 1) == 2 ? host_size(model_chip(1)) : 0);
	if (!intel.is_ich7)
		load_descriptor();
}

static void store_bios_control(uint8_t value)
{
	uint8_t old = *intel.bios_control;
	uint8_t fixed = (old & BLE ? BLE | SMM_BWP : 0) | 0xd0;
	value = (value & ~fixed) | (old & fixed);
	if ((value & BLE && SETTING("SMI_RELOCKS", 0)) || SETTING("NO_BIOSWE", 0))
		value &= ~BIOSWE;
	*intel.bios_control = value;
}

static void store_config(unsigned offset, uint8_t value)
{
	if (board.config + offset == intel.bios_control)
		store_bios_control(value);
	else
		board.config[offset] = value;
}

static bool holds(uint32_t bounds, uint32_t address)
{
	return address >> 12 >= (bounds & 0x7fff) && address >> 12 <= (bounds >> 16 & 0x7fff);
}

static bool ranges_allow(uint32_t address, bool write)
{
	for (unsigned i = 0; i < intel.at->range_count; i++) {
		uint32_t range = word_at(intel.at->ranges + 4 * i);
		bool applies = write ? range >> 31 : !intel.is_ich7 && range & 0x8000;
		if (applies && holds(intel.is_ich7 ? (range & 0xfff) | (range >> 12 & 0xfff) << 16 : range, address))
			return false;
	}
	return true;
}

static bool allows(uint32_t address, bool write)
{
	int region = intel.map ? -1 : 1;
	for (unsigned i = 0; intel.map && i < intel.at->region_count; i++)
		if (holds(word_at(FREG + 4 * i), address))
			region = (int)i;
	if (region < 0 || !ranges_allow(address, write))
		return false;
	if (write && (!(*intel.bios_control & BIOSWE) || (*intel.bios_control & SMM_BWP && region == 1)))
		return false;
	if (intel.map)
		return region == 1 || (write ? intel.writable : intel.readable) >> region & 1;
	return intel.at->bbar == NONE || address >= (word_at(intel.at->bbar) & 0xffff00);
}

/* Decide on a cycle, and arrange for its result to show up in @status. */
static bool admit(uint8_t *status, uint8_t done, uint8_t blocked, bool allowed, bool changes_chip)
{
	enum fault fault = changes_chip ? board_next_fault() : FAULT_NONE;
	intel.hung = fault == FAULT_HANG;
	/* The error log is the bit above the error, and only for what the access rights forbid. */
	if (allowed)
		blocked &= ~(blocked << 1);
	allowed = allowed && fault != FAULT_REFUSE;
	model_count(allowed ? "cycles" : "blocked_cycles", 1);
	intel.result_register = status;
	intel.result = allowed ? done : blocked;
	intel.polls_left = intel.cycles++ % 16 ? 1 : 3;
	return allowed && !intel.hung;
}

static bool span_allowed(uint32_t address, uint32_t length, bool write)
{
	bool allowed = true;
	for (uint32_t at = address; at < address + length; at = (at | 0xfff) + 1)
		allowed &= allows(at, write);
	return allowed;
}

static void check_boundary(uint32_t address, uint32_t length, uint32_t boundary)
{
	if (address % boundary + length > boundary)
		model_violation("%u bytes at 0x%x cross a boundary of %u", length, address, boundary);
}

static uint32_t erase_size(uint32_t address)
{
	static const uint32_t sizes[] = { 256, 4096, 8192, 65536 };
	bool lower = intel.vscc_per_chip ? address < intel.first_size : address >> 12 < (word_at(FPB) & 0x1fff);
	return sizes[board.registers[lower ? LVSCC : UVSCC] & 3];
}

/* WET chooses the write enable. */
static void write_status(struct model_chip *chip, const uint8_t *data, size_t length)
{
	uint8_t out[1 + 64] = { 0x01 };
	memcpy(out + 1, data, length);
	host_command(chip, (const uint8_t[]){ board.registers[HSFC] & 0x20 ? 0x50 : 0x06 }, 1, NULL, 0);
	host_command(chip, out, 1 + length, NULL, 0);
	host_wait(chip);
	model_count("status_writes", 1);
	model_count("volatile_status_writes", board.registers[HSFC] >> 5 & 1);
}

static void run_hardware_cycle(void)
{
	unsigned cycle = board.registers[HSFC] >> 1 & (intel.is_pch100 ? 15 : 3);
	uint32_t address = word_at(intel.at->address) & 0x7ffffff;
	uint32_t length = (board.registers[HSFC + 1] & 0x3f) + 1;
	bool erases = cycle == 3 || cycle == 4;
	if (erases) {
		length = intel.is_pch100 ? 0x1000U << (cycle == 4 ? 4 : 0) : erase_size(address);
		address -= address % length;
	}
	if (cycle == 0 || cycle == 2)
		check_boundary(address, length, cycle ? 256 : 4096);
	bool writes = erases || cycle == 2;
	bool allowed = intel.map && (cycle > 4 || (address < intel.size && span_allowed(address, length, writes)));
	bool second = address >= intel.first_size;
	if (cycle == 4)
		allowed &= word_at(second ? UVSCC : LVSCC) >> 29 & 1;
	if (cycle == 5)
		allowed &= !SETTING("NO_SFDP_CYCLE", 0);
	if (cycle == 7)
		allowed &= !(board.registers[HSFS + 1] & 0x08);
	model_count("hardware_cycles", 1);
	if (!admit(board.registers + HSFS, 0x01, 0x06, allowed, writes))
		return;

	struct model_chip *chip = model_chip(second);
	address -= second ? intel.first_size : 0;
	uint8_t *data = board.registers + intel.at->data;
	if (cycle == 0)
		host_read(chip, address, data, length);
	else if (cycle == 2)
		host_program(chip, address, data, length);
	else if (erases)
		host_erase(chip, address, length);
	else if (cycle == 5)
		host_command(chip,
			     (const uint8_t[]){ 0x5a, (uint8_t)(address >> 16), (uint8_t)(address >> 8),
						(uint8_t)address, 0 },
			     5, data, length);
	else if (cycle == 7)
		write_status(chip, data, length);
	else if (cycle == 6 || cycle == 8)
		host_command(chip, (const uint8_t[]){ cycle == 6 ? 0x9f : 0x05 }, 1, data, length);
	else
		model_violation("hardware cycle %u", cycle);
}

static void run_software_cycle(void)
{
	const uint8_t *control = board.registers + intel.at->control;
	const uint8_t *menu = board.registers + intel.at->preop;
	unsigned slot = control[0] >> 4 & 7;
	unsigned type = get_word(menu) >> (16 + 2 * slot) & 3;
	bool writes = type & 1;
	bool addressed = type & 2;
	uint32_t length = control[1] & 0x40 ? (control[1] & 0x3f) + 1 : 0;
	uint32_t address = word_at(intel.at->address) & 0xffffff;
	if (SETTING("NO_SEQUENCER", 0))
		model_violation("a software cycle on a chipset that has none");
	if (!intel.is_ich7 && (control[2] & 0xf8) != intel.reserved_control)
		model_violation("a software cycle with the reserved bits of SSFC changed");
	if (addressed)
		check_boundary(address, length, 4096);
	bool allowed =
		addressed ? span_allowed(address, MAX(length, 1), writes) : !writes || *intel.bios_control & BIOSWE;
	model_count("software_cycles", 1);
	if (!admit(board.registers + intel.at->status, 0x04, intel.is_ich7 ? 0x08 : 0x18, allowed, writes && addressed))
		return;

	struct model_chip *chip = model_chip(0);
	uint8_t out[4 + 64] = { menu[4 + slot], (uint8_t)(address >> 16), (uint8_t)(address >> 8), (uint8_t)address };
	size_t header = addressed ? 4 : 1;
	uint8_t *data = board.registers + intel.at->data;
	memcpy(out + header, data, length);
	bool atomic = control[0] & 0x04;
	if (atomic)
		host_command(chip, menu + (control[0] >> 3 & 1), 1, NULL, 0);
	host_command(chip, out, header + (writes ? length : 0), data, writes ? 0 : length);
	if (atomic)
		host_wait(chip);
}

static bool is_busy(void)
{
	return intel.polls_left > 0;
}

static void settle(void)
{
	uint8_t *software = board.registers + intel.at->control;
	if (!intel.is_ich7 && board.registers[HSFC] & 1) {
		board.registers[HSFC] &= ~1;
		run_hardware_cycle();
	} else if (*software & 2) {
		*software &= ~2;
		run_software_cycle();
	}
	if ((!intel.is_ich7 && board.registers[HSFC + 1] & 0x80 && board.registers[HSFS] & 0x01) ||
	    (software[1] & 0x80 && board.registers[intel.at->status] & 0x04))
		model_violation("a finished cycle raises an SMI that the firmware does not expect");
}

static uint8_t load_status(unsigned offset, uint8_t in_progress)
{
	if (is_busy() && !intel.hung && --intel.polls_left == 0)
		*intel.result_register |= intel.result;
	return board.registers[offset] | (is_busy() ? in_progress : 0);
}

static uint8_t observe_descriptor(unsigned byte)
{
	uint32_t control = word_at(intel.at->fdoc);
	const uint8_t *sections[] = { intel.map, section(4), section(6), section(8), section(10) };
	return sections[MIN(control >> 12 & 7, 4)][(control & 0xfc) + byte];
}

static uint8_t load(unsigned offset)
{
	if (offset == intel.at->status)
		return load_status(offset, 0x01);
	if (offset == HSFS && !intel.is_ich7) {
		uint32_t block = intel.is_pch100 ? 256 : erase_size(word_at(intel.at->address));
		return load_status(offset, 0x20) | (block == 65536 ? 3 : block / 4096) << 3;
	}
	if (intel.map && within(offset, intel.at->fdoc + 4, 4))
		return observe_descriptor(offset % 4);
	if (is_busy() && within(offset, intel.at->data, 64))
		model_violation("data is read before the cycle has ended");
	return board.registers[offset];
}

static bool is_fixed(unsigned offset)
{
	const struct layout *at = intel.at;
	if (!intel.is_ich7 && within(offset, FRAP, 4 + 4 * at->region_count))
		return true;
	if (intel.is_pch100 && within(offset, at->ranges + 4 * 5, 4))
		return true;
	return board.registers[at->lock] & 0x80 && (within(offset, at->preop, 12) || within(offset, at->bbar, 4) ||
						    within(offset, at->ranges, 4 * at->range_count));
}

static void store(unsigned offset, uint8_t value)
{
	uint8_t *byte = board.registers + offset;
	if (is_busy() && !intel.hung && (within(offset, intel.at->data, 64) || within(offset, intel.at->address, 4)))
		model_violation("register 0x%x is written during a cycle", offset);
	if (offset == intel.at->status || (offset == HSFS && !intel.is_ich7))
		*byte &= ~value;
	else if (offset == intel.at->lock)
		*byte |= value & 0x80;
	else if (byte == intel.bios_control)
		store_bios_control(value);
	else if (!is_fixed(offset))
		*byte = value;
}

static bool is_scratch(unsigned offset)
{
	return offset == intel.at->status || (offset == HSFS && !intel.is_ich7) || within(offset, intel.at->data, 64);
}

static void show(uint8_t *window)
{
	uint32_t bios = intel.map ? word_at(FREG + 4) : (intel.size / 4096 - 1) << 16;
	uint32_t end = ((bios >> 16) + 1) << 12;
	uint32_t length = MIN(end - ((bios & 0x7fff) << 12), WINDOW_SIZE);
	uint32_t swap = SETTING("TOP_SWAP", 0) ? 0x10000 : 0;
	for (uint32_t below = 4096; below <= length; below += 4096) {
		uint32_t address = (end - below) ^ (below <= 0x20000 ? swap : 0);
		bool second = address >= intel.first_size;
		size_t size;
		const uint8_t *memory = norkit_simulator_memory(model_simulator(model_chip(second)), &size);
		if (ranges_allow(address, false))
			memcpy(window + WINDOW_SIZE - below, memory + address - (second ? intel.first_size : 0), 4096);
	}
}

#define CONTROLLER(text)                                                                                \
	{                                                                                               \
		.name = (text), .reset = reset, .load = load, .store = store, .is_scratch = is_scratch, \
		.settle = settle, .store_config = store_config, .show = show,                           \
	}

const struct controller ich7 = CONTROLLER("ich7");
const struct controller ich9 = CONTROLLER("ich9");
const struct controller pch100 = CONTROLLER("pch100");
