/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Reading under ROM Armor. The controller then belongs to the security processor, but the flash still shows,
 * over and over, in the 64 MiB of ROM range 3. Nothing can confirm that view, so every doubt about it stops us.
 * The addresses and values are those that flashprog's authors found; AMD has not published them.
 */
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "programmers/pci/board.h"

#define FIRST_REVISION 0x61 /* Of the SMBus function, on chipsets that are known to have that range. */

/* A copy of the controller's registers that stays readable. */
#define SHADOW 0xfec11000
#define SHADOW_SIZE 0x100
#define ROM2_OVERRIDE 0x30
#define ROM2_NOT_OVERRIDDEN 0x14c0
#define ADDRESS_CONTROL 0x50
#define FOUR_ADDRESS_BYTES NK_BIT(0)
#define ROM_PAGE 0x5c
#define ROM3_BASE 0x60

#define MIB 0x100000U
#define ROM3 UINT64_C(0xfd00000000)
#define ROM3_SIZE (64 * MIB)
#define SAMPLE 64

/* SMBIOS 3.1, section 7.1: BIOS information. */
#define SMBIOS_LENGTH 0x01
#define SMBIOS_ROM_SIZE 0x09
#define SMBIOS_EXTENDED_ROM_SIZE 0x18

struct armor {
	struct norkit_programmer *programmer;
	const char *cause;
	struct nk_mapping rom3;
	bool has_four_address_bytes;
};

static int refuse(const struct armor *armor, const char *obstacle)
{
	return norkit_programmer_fail(armor->programmer, NORKIT_ERR_PROTECTED,
				      "%s, and %s; use the maker's update tool or an external programmer", armor->cause,
				      obstacle);
}

static int check_registers(struct armor *armor, int memory)
{
	struct nk_registers shadow = { 0 };
	int err = nk_physical_map(armor->programmer, memory, SHADOW, SHADOW_SIZE, &shadow.mapping);
	if (err)
		return err;
	uint64_t base =
		(uint64_t)nk_register_read(&shadow, ROM3_BASE + 4, 4) << 32 | nk_register_read(&shadow, ROM3_BASE, 4);
	bool is_remapped = nk_register_read(&shadow, ROM2_OVERRIDE, 2) != ROM2_NOT_OVERRIDDEN ||
			   nk_register_read(&shadow, ROM_PAGE, 4) & 0xff;
	armor->has_four_address_bytes = nk_register_read(&shadow, ADDRESS_CONTROL, 4) & FOUR_ADDRESS_BYTES;
	nk_physical_unmap(&shadow.mapping);
	if (base != ROM3)
		return refuse(armor, "the memory window is not at its known place");
	if (is_remapped)
		return refuse(armor, "the memory window is remapped");
	return NORKIT_OK;
}

static bool are_equal(const volatile uint8_t *a, const volatile uint8_t *b, size_t length)
{
	for (size_t at = 0; at < length; at += SAMPLE) {
		uint8_t first[SAMPLE];
		uint8_t second[SAMPLE];
		nk_physical_copy(first, a + at, SAMPLE);
		nk_physical_copy(second, b + at, SAMPLE);
		if (memcmp(first, second, SAMPLE) != 0)
			return false;
	}
	return true;
}

/* The processor started from the 16 MiB below 4 GiB, so those are the flash. */
static int check_against_rom2(const struct armor *armor, int memory)
{
	struct nk_mapping rom2;
	if (!nk_physical_view(memory, NK_4_GIB - NK_16_MIB, NK_16_MIB, &rom2))
		return refuse(armor, "the kernel does not give out the memory window (try iomem=relaxed)");
	bool agrees = true;
	for (size_t at = 0; agrees && at < NK_16_MIB; at += 0x1000)
		agrees = are_equal(rom2.bytes + at, armor->rom3.bytes + ROM3_SIZE - NK_16_MIB + at, SAMPLE);
	nk_physical_unmap(&rom2);
	if (!agrees)
		return refuse(armor, "the chipset's two memory windows differ");
	return NORKIT_OK;
}

/*
 * The length after which the window repeats, or 0 if under 1 MiB. Every byte is compared, since the halves of a chip
 * may be copies that differ in one variable.
 */
static uint32_t find_period(const struct armor *armor)
{
	uint32_t size = ROM3_SIZE;
	while (size >= MIB && are_equal(armor->rom3.bytes, armor->rom3.bytes + size / 2, size / 2))
		size /= 2;
	return size >= MIB ? size : 0;
}

/* The size that the firmware states, or 0. */
static uint64_t stated_size(void)
{
	uint8_t entry[SMBIOS_EXTENDED_ROM_SIZE + 2] = { 0 };
	int file = open("/sys/firmware/dmi/entries/0-0/raw", O_RDONLY | O_CLOEXEC);
	if (file < 0)
		return 0;
	ssize_t length = read(file, entry, sizeof(entry));
	close(file);
	if (length <= SMBIOS_ROM_SIZE)
		return 0;
	if (entry[SMBIOS_ROM_SIZE] != 0xff)
		return (entry[SMBIOS_ROM_SIZE] + UINT64_C(1)) << 16;
	/* Without the extended field, FFh is "16 MiB or more". */
	if (entry[SMBIOS_LENGTH] < sizeof(entry))
		return 0;
	return (entry[SMBIOS_EXTENDED_ROM_SIZE] | (uint64_t)entry[SMBIOS_EXTENDED_ROM_SIZE + 1] << 8) * MIB;
}

static int find_size(const struct armor *armor, uint64_t *size)
{
	uint64_t given_mib = 0;
	int err = norkit_programmer_parameter_number(armor->programmer, "rom_size_mb", 1, ROM3_SIZE / MIB, &given_mib);
	if (err)
		return err;
	uint32_t period = find_period(armor);
	if (!period)
		return refuse(armor, "the memory window shows no firmware");

	if (given_mib) {
		*size = given_mib * MIB;
		if (*size % period || ROM3_SIZE % *size)
			return norkit_programmer_fail(armor->programmer, NORKIT_ERR_ARGUMENT,
						      "rom_size_mb=%" PRIu64
						      " cannot be right: the memory window repeats every %" PRIu32
						      " MiB",
						      given_mib, period / MIB);
		if (*size > period && *size > NK_16_MIB && !armor->has_four_address_bytes)
			return refuse(armor, "the memory window reaches only 16 MiB of the chip");
		return NORKIT_OK;
	}
	/* One half of a larger chip repeats every 16 MiB as well, if it is read with three address bytes. */
	uint64_t stated = stated_size();
	*size = period;
	if (stated <= period && (period != NK_16_MIB || (stated == period && !armor->has_four_address_bytes)))
		return NORKIT_OK;
	return norkit_programmer_fail(armor->programmer, NORKIT_ERR_AMBIGUOUS,
				      "%s; the memory window shows %" PRIu32
				      " MiB, but the chip may be larger. Look up "
				      "its size in the board's manual, and give it as rom_size_mb=",
				      armor->cause, period / MIB);
}

static int read_range(void *state, uint64_t address, uint8_t *data, size_t length)
{
	const struct armor *armor = state;
	nk_physical_copy(data, armor->rom3.bytes + address, length);
	return NORKIT_OK;
}

static int program(void *state, uint64_t address, const uint8_t *data, size_t length)
{
	(void)address;
	(void)data;
	(void)length;
	return refuse(state, "the memory window cannot write");
}

static int close_armor(void *state)
{
	struct armor *armor = state;
	nk_physical_unmap(&armor->rom3);
	free(armor);
	return NORKIT_OK;
}

static const struct nk_controller armor_controller = { .close = close_armor };
static const struct norkit_opaque_bus opaque_bus = { .size = sizeof(opaque_bus),
						     .read = read_range,
						     .program = program };

int nk_amd_armor_open(struct nk_board *board, uint8_t revision, bool kernel_reports_armor)
{
	struct armor *armor = malloc(sizeof(*armor));
	if (!armor)
		return norkit_programmer_fail(board->programmer, NORKIT_ERR_MEMORY, "out of memory");
	*armor = (struct armor){
		.programmer = board->programmer,
		.cause = kernel_reports_armor ? "ROM Armor is on" :
						"the SPI controller is hidden, as it is under ROM Armor",
	};
	board->controller = &armor_controller;
	board->state = armor;
	board->is_opaque = true;
	if (revision < FIRST_REVISION)
		return refuse(armor, "this chipset is not known to show all of its flash in memory");

	int err = check_registers(armor, board->memory);
	if (!err && !nk_physical_view(board->memory, ROM3, ROM3_SIZE, &armor->rom3))
		err = refuse(armor, "the kernel does not give out the memory window (try iomem=relaxed)");
	if (!err)
		err = check_against_rom2(armor, board->memory);
	struct norkit_hidden_chip chip = { .page_size = 256 };
	if (!err)
		err = find_size(armor, &chip.size);
	if (err)
		return err;
	norkit_programmer_log(board->programmer, NORKIT_LOG_INFO, "Only reading is possible, through memory: %s.",
			      armor->cause);
	err = norkit_programmer_add_lock(board->programmer, 0, chip.size, NORKIT_LOCK_WRITE,
					 kernel_reports_armor ? "ROM Armor" :
								"the firmware, which hides the SPI controller");
	if (err)
		return err;
	return norkit_programmer_offer_opaque(board->programmer, &opaque_bus, armor, &chip);
}
