/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The status register of the AT25DF, AT25XE and AT26DF parts, and the commands that change them.
 *
 * In this folder, "DF" cites the datasheet of the AT25DF041A, revision E, and "XE" that of the AT25XE041B.
 */
#ifndef NK_CHIPDRIVERS_AT25_AT25_H
#define NK_CHIPDRIVERS_AT25_AT25_H

#include "chipdrivers/spi/atmel_common.h"
#include "chipdrivers/spi/commands.h"

/* DF table 10-1 */
#define NK_AT25_SPRL 0x80
#define NK_AT25_SPM 0x40
#define NK_AT25_EPE 0x20
#define NK_AT25_WPP 0x10
#define NK_AT25_SWP 0x0c

/* In the second status byte. XE table 11-2 has RSTE; only parts with lockdown have SLE. */
#define NK_AT25_RSTE 0x10
#define NK_AT25_SLE 0x08

struct nk_ready_signal nk_at25_signal(const struct norkit_chip *chip);

/* Send write enable and a command that changes a register, and wait for it. */
int nk_at25_write_register(struct norkit_flash *flash, const struct norkit_spi_op *op, struct nk_timing time,
			   const char *activity);

/* Change SPRL and no sector's protection. @status is the present one. */
int nk_at25_set_sprl(struct norkit_flash *flash, uint8_t status, bool locked);

/* Get RSTE and SLE. */
int nk_at25_read_second_status(struct norkit_flash *flash, uint8_t *value);

/* Give those of them in @mask the values in @bits, if need be. @before may be NULL. */
int nk_at25_set_second_status(struct norkit_flash *flash, uint8_t mask, uint8_t bits, uint8_t *before);

struct norkit_spi_op nk_at25_erase_op(const struct nk_eraser *eraser, nk_addr address);
int nk_at25_erase(struct norkit_flash *flash, const struct nk_eraser *eraser, struct norkit_range block);
int nk_at25_program(struct norkit_flash *flash, nk_addr address, const uint8_t *data, size_t length);
uint64_t nk_at25_program_cost_us(const struct norkit_flash *flash, size_t length);

#endif
