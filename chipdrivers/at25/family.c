/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Atmel's and Adesto's AT25 and AT26, which protect sector by sector. */
#include "chipdrivers/spi/family.h"
#include "chipdrivers/spi/atmel.h"
#include "chipdrivers/spi/rules.h"
#include "lib/core/rules.h"

static const char *fault(const struct norkit_chip *chip)
{
	static const struct nk_spi_rules rules = {
		.write_methods = NK_METHOD(NK_WRITE_NONE) | NK_METHOD(NK_WRITE_PAGE),
	};
	if (nk_has_scheme(chip, nk_at25_sectors_scheme.name) && !chip->sectors.run_count)
		return "needs sectors for its protection";
	return nk_spi_fault(chip, &rules);
}

static const struct nk_protection_scheme *const schemes[] = { &nk_at25_sectors_scheme, NULL };

const struct nk_family nk_at25_family = {
	.name = "at25",
	.traits = NK_SPI_TRAITS,
	.probe = &nk_spi_probe,
	.format = &nk_spi_format,
	.fault = fault,
	.driver = &nk_at25_driver,
	.schemes = schemes,
	.clear_at_rest = nk_spi_clear_at_rest,
	.read_ns = nk_spi_read_ns,
	.command_us = nk_spi_command_us,
	.pause = nk_spi_pause,
	.check_programmable = nk_spi_check_programmable,
};
