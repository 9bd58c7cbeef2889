/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The drivers and protection schemes for Atmel's and Adesto's own command sets. */
#ifndef NK_CHIPDRIVERS_SPI_ATMEL_H
#define NK_CHIPDRIVERS_SPI_ATMEL_H

#include "lib/core/family.h"
#include "lib/core/scheme.h"

extern const struct nk_driver nk_at25_driver;
extern const struct nk_driver nk_dataflash_driver;

extern const struct nk_protection_scheme nk_at25_sectors_scheme;
extern const struct nk_protection_scheme nk_dataflash_scheme;
extern const struct nk_protection_scheme nk_dataflash_wp_scheme;

#endif
