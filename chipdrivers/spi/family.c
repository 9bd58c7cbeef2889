/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "chipdrivers/spi/family.h"

#include "lib/core/util.h"

/* Write enable, the command, and a status read. */
#define COMMANDS_A_STEP 3

const char *const nk_spi_clear_at_rest[] = { "WEL",   "SUS",   "WSE",	"WSP", "AAI", "ADS",
					     "4BYTE", "E_ERR", "P_ERR", "EPE", NULL };

uint64_t nk_spi_read_ns(const struct norkit_programmer *programmer, size_t length, uint8_t lanes)
{
	return nk_bus_time_ns(programmer, &(struct norkit_spi_op){ .in_length = length, .data_lanes = lanes });
}

uint64_t nk_spi_command_us(const struct norkit_programmer *programmer, size_t length)
{
	const struct norkit_spi_op op = { .address_bytes = 3, .out_length = length };
	uint64_t room = nk_max(nk_bus_max_out(programmer, &op), 1);
	uint64_t trips = nk_max(nk_round_up(length, room) / room, 1);
	if (!programmer->spi.batch)
		trips *= COMMANDS_A_STEP;
	return nk_bus_time_ns(programmer, &op) / 1000 + trips * programmer->limits.round_trip_us;
}

int nk_spi_pause(struct norkit_flash *flash, uint32_t microseconds)
{
	const struct norkit_spi_op delay = nk_delay(microseconds);
	return nk_bus_run(flash->programmer, &delay, 1);
}

int nk_spi_check_program_room(const struct norkit_flash *flash, uint32_t bytes)
{
	const struct norkit_chip *chip = &flash->chip;
	const struct norkit_spi_op program = { .address_bytes = chip->size > 16 * NK_MIB ? 4 : chip->address_bytes };
	if (flash->programmer->limits.abilities & NORKIT_PREFERS_FAST_PATH ||
	    nk_bus_max_out(flash->programmer, &program) >= bytes)
		return NORKIT_OK;
	return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED,
		       "the programmer's transfers are too short to program %s, which takes %" PRIu32
		       " bytes at a time",
		       chip->name, bytes);
}

int nk_spi_check_programmable(const struct norkit_flash *flash)
{
	return nk_spi_check_program_room(flash, flash->chip.write_unit);
}
