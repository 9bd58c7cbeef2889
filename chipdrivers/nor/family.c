/* SPDX-License-Identifier: GPL-2.0-or-later */
/* 25-series NOR flash and EEPROMs. */
#include "chipdrivers/spi/family.h"

extern const struct nk_driver nk_nor_driver;
extern const struct nk_protection_scheme nk_bp_scheme, nk_sst26_scheme;

static const struct nk_protection_scheme *const schemes[] = { &nk_bp_scheme, &nk_sst26_scheme, NULL };

const struct nk_family nk_nor_family = {
	.name = "nor",
	.traits = NK_SPI_TRAITS,
	.probe = &nk_spi_probe,
	.driver = &nk_nor_driver,
	.schemes = schemes,
	.read_ns = nk_spi_read_ns,
	.command_us = nk_spi_command_us,
	.pause = nk_spi_pause,
	.check_programmable = nk_spi_check_programmable,
};
