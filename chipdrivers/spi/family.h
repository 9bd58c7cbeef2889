/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The members of a family's table that every family on SPI can use. */
#ifndef NK_CHIPDRIVERS_SPI_FAMILY_H
#define NK_CHIPDRIVERS_SPI_FAMILY_H

#include "lib/core/flash.h"
#include "lib/core/search.h"

#define NK_SPI_TRAITS (NK_TRAIT_CLOCKED | NK_TRAIT_READ_MODES)

/* For chips that answer the ID commands of id.h, or have SFDP. */
extern const struct nk_probe nk_spi_probe;

extern const char *const nk_spi_clear_at_rest[];

uint64_t nk_spi_read_ns(const struct norkit_programmer *programmer, size_t length, uint8_t lanes);
uint64_t nk_spi_command_us(const struct norkit_programmer *programmer, size_t length);
int nk_spi_pause(struct norkit_flash *flash, uint32_t microseconds);

/* For a chip that must get each write unit in one command. */
int nk_spi_check_programmable(const struct norkit_flash *flash);

/* Fail unless a program command has room for @bytes. */
int nk_spi_check_program_room(const struct norkit_flash *flash, uint32_t bytes);

#endif
