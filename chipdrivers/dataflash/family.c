/* SPDX-License-Identifier: GPL-2.0-or-later */
/* AT45 DataFlash. */
#include "chipdrivers/spi/family.h"
#include "chipdrivers/spi/atmel.h"

/* The chip's buffer can be filled a byte at a time. */
static int check_programmable(const struct norkit_flash *flash)
{
	return nk_spi_check_program_room(flash, 1);
}

static const struct nk_protection_scheme *const schemes[] = { &nk_dataflash_scheme, &nk_dataflash_wp_scheme, NULL };

const struct nk_family nk_dataflash_family = {
	.name = "dataflash",
	.traits = NK_SPI_TRAITS,
	.probe = &nk_spi_probe,
	.driver = &nk_dataflash_driver,
	.schemes = schemes,
	.read_ns = nk_spi_read_ns,
	.command_us = nk_spi_command_us,
	.pause = nk_spi_pause,
	.check_programmable = check_programmable,
};
