/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finding out, switching and restoring whether a chip's ordinary commands take three address bytes or four. */
#ifndef NK_CHIPDRIVERS_NOR_MODE_H
#define NK_CHIPDRIVERS_NOR_MODE_H

#include "lib/core/flash.h"

#define NK_MODE_REGISTERS_MAX 2
#define NK_MODE_SAMPLE 32

/* The answers to harmless commands that depend on the address mode. */
struct nk_mode_answers {
	uint8_t registers[NK_MODE_REGISTERS_MAX];
	uint8_t sample[NK_MODE_SAMPLE];
};

/* Where a chip shows its mode. The opcode is 0 if it does not. */
struct nk_mode_bit {
	uint8_t opcode, mask;
	uint8_t in_4byte; /* The masked value. */
};

/* Zeroed, nothing is known. */
struct nk_address_mode {
	bool was_found; /* @found_4byte is what the end of the operation puts back. */
	bool found_4byte;
	bool may_differ; /* The chip may not be in that mode. */
	struct nk_mode_answers as_found;

	bool is_known; /* @is_4byte is up to date. */
	bool is_4byte;
	struct nk_mode_bit bit;
	bool found_by_makers_bit; /* And no switch has borne that out yet. */
	bool bit_was_tested;	  /* By switching. Otherwise it is only where the maker usually has it. */
};

/* Whether the width of the chip's ordinary addresses depends on a mode. */
bool nk_nor_has_modes(const struct norkit_chip *chip);

/* Whether every part that the definition may stand for shows the mode in its maker's usual bit. */
bool nk_nor_mode_bit_is_sure(const struct norkit_chip *chip);

bool nk_nor_can_switch_mode(const struct norkit_flash *flash);

/* Make the mode known, if the chip has modes. */
int nk_nor_learn_mode(struct norkit_flash *flash);
void nk_nor_forget_mode(struct nk_address_mode *mode);

/* Switch, and check that the chip did. */
int nk_nor_set_mode(struct norkit_flash *flash, bool to_4byte);
int nk_nor_restore_mode(struct norkit_flash *flash);

/* Make @op read the register that shows a known mode into @shown. Returns 1, or 0 if there is none. */
size_t nk_nor_add_mode_read(const struct nk_address_mode *mode, struct norkit_spi_op *op, uint8_t *shown);
bool nk_nor_shows_other_mode(const struct nk_address_mode *mode, uint8_t shown);

/* Whether the mode is known only because the driver set it: no register shows it. */
bool nk_nor_mode_is_unseen(const struct norkit_flash *flash);

/* Set such a mode again. It had @changed if that alters what the chip gives at 0 or at @position. */
int nk_nor_renew_mode(struct norkit_flash *flash, nk_addr position, bool *changed);

/* The extended address register, or bank register. Some makers keep the mode in it. */
#define NK_BANK_4BYTE 0x80
bool nk_nor_has_bank(const struct norkit_flash *flash);
uint8_t nk_nor_bank_opcode(const struct norkit_chip *chip);

/* Fails unless the bits in @mask read back. */
int nk_nor_write_bank(struct norkit_flash *flash, uint8_t value, uint8_t mask);

#endif
