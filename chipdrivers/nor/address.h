/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reaching any address, whatever mode and bank the chip is in, and leaving both as they were. */
#ifndef NK_CHIPDRIVERS_NOR_ADDRESS_H
#define NK_CHIPDRIVERS_NOR_ADDRESS_H

#include "chipdrivers/nor/mode.h"

#define NK_ADDRESS_STATE_FEATURES                                                                 \
	(NK_FEATURE(NK_4BYTE_B7) | NK_FEATURE(NK_4BYTE_WREN_B7) | NK_FEATURE(NK_4BYTE_EAR_BIT7) | \
	 NK_FEATURE(NK_EAR_C5) | NK_FEATURE(NK_EAR_17))

/* Zeroed, nothing is known. The chip is asked only when a command depends on the answer. */
struct nk_addressing {
	struct nk_address_mode mode;

	bool bank_found; /* @found_bank is what the end of the operation puts back. */
	uint8_t found_bank;
	bool bank_known; /* @bank is up to date. On some parts each 4-byte address overwrites it. */
	uint8_t bank;

	/* Commands since the latest check have depended on these. */
	bool relied_on_mode, relied_on_bank;
	nk_addr latest_position;
};

/* How many of @length bytes at @position can follow one address: up to the end of a bank or a die. */
size_t nk_nor_reach(const struct norkit_chip *chip, nk_addr position, size_t length);

/* Give @op, an ordinary command, an address that means @position, changing mode or bank if need be. */
int nk_nor_address(struct norkit_flash *flash, nk_addr position, struct norkit_spi_op *op);

/* The same for an opcode that takes four address bytes in any mode. */
int nk_nor_address_native(struct norkit_flash *flash, nk_addr position, struct norkit_spi_op *op);

/* Whether the programmer can send @op, an ordinary command, with an address. */
bool nk_nor_can_address(const struct norkit_flash *flash, struct norkit_spi_op op);

/* Check contact, and that mode and bank are as the driver believes. If not, they are learnt again when needed. */
int nk_nor_check_addressing(struct norkit_flash *flash);

/* Learn them again in any case, and keep what is to be put back. */
int nk_nor_resync_addressing(struct norkit_flash *flash);

/* For struct nk_driver. */
int nk_nor_get_modes(struct norkit_flash *flash, uint32_t *modes);
int nk_nor_set_modes(struct norkit_flash *flash, uint32_t modes);

/* Put mode and bank back, and forget them. After a failure it can be tried again. */
int nk_nor_restore_addressing(struct norkit_flash *flash);

#endif
