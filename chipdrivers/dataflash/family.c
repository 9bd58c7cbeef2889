/* SPDX-License-Identifier: GPL-2.0-or-later */
/* AT45 DataFlash. */
#include "chipdrivers/spi/family.h"
#include "chipdrivers/spi/atmel.h"
#include "chipdrivers/spi/rules.h"
#include "lib/core/rules.h"

/* The chip's buffer can be filled a byte at a time. */
static int check_programmable(const struct norkit_flash *flash)
{
	return nk_spi_check_program_room(flash, 1);
}

static const char *fault(const struct norkit_chip *chip)
{
	static const struct nk_spi_rules rules = {
		.write_methods = NK_METHOD(NK_WRITE_NONE) | NK_METHOD(NK_WRITE_DATAFLASH),
		.has_spare_bytes = true,
	};
	if (nk_has_scheme(chip, nk_dataflash_scheme.name) && !chip->sectors.run_count)
		return "needs sectors for its protection";
	for (size_t i = 0; i < chip->eraser_count; i++)
		if (chip->write_method == NK_WRITE_DATAFLASH && chip->erasers[i].address == NK_ERASE_ADDRESS_NONE)
			return "is DataFlash, whose chip erase is never used";
	return nk_spi_fault(chip, &rules);
}

static const struct nk_protection_scheme *const schemes[] = { &nk_dataflash_scheme, &nk_dataflash_wp_scheme, NULL };

const struct nk_family nk_dataflash_family = {
	.name = "dataflash",
	.traits = NK_SPI_TRAITS,
	.probe = &nk_spi_probe,
	.format = &nk_spi_format,
	.fault = fault,
	.driver = &nk_dataflash_driver,
	.schemes = schemes,
	.clear_at_rest = nk_spi_clear_at_rest,
	.read_ns = nk_spi_read_ns,
	.command_us = nk_spi_command_us,
	.pause = nk_spi_pause,
	.check_programmable = check_programmable,
};
