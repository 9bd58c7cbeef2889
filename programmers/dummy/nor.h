/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The pieces that the NOR and EEPROM models are put together from. */
#ifndef NK_PROGRAMMERS_DUMMY_NOR_H
#define NK_PROGRAMMERS_DUMMY_NOR_H

#include "programmers/dummy/model.h"

/* nor_array.c: reading, programming and erasing. */
void nk_sim_nor_create_array(struct norkit_simulator *sim);
void nk_sim_nor_add_array(struct norkit_simulator *sim);
/* The place in the array that the present command addresses. */
uint64_t nk_sim_nor_address(struct norkit_simulator *sim);
/* Bits 1 and 0 of the first status register. */
uint8_t nk_sim_nor_progress(const struct norkit_simulator *sim);

/* nor_otp.c: security registers and unique IDs. */
void nk_sim_nor_create_otp(struct norkit_simulator *sim);
void nk_sim_nor_add_otp(struct norkit_simulator *sim);
/* The bits of SR2 that lock security registers for good. */
uint8_t nk_sim_nor_otp_locks(const struct norkit_simulator *sim);
/* While `otp_mode` is set, these stand in for the array. */
void nk_sim_nor_give_secured(struct norkit_simulator *sim, uint8_t *in, size_t length);
void nk_sim_nor_program_secured(struct norkit_simulator *sim);

/* nor_addressing.c: 4-byte mode and the extended address register. */
void nk_sim_nor_create_addressing(struct norkit_simulator *sim);
void nk_sim_nor_reset_addressing(struct norkit_simulator *sim);

/* nor_status.c: status and configuration registers, and error flags. */
void nk_sim_nor_create_status(struct norkit_simulator *sim);
void nk_sim_nor_reset_status(struct norkit_simulator *sim);
void nk_sim_nor_power_off(struct norkit_simulator *sim);
/* Spansion parts look busy after a failure, until it is cleared. */
bool nk_sim_nor_is_halted(const struct norkit_simulator *sim);
/* For a command that only changes the meaning of the next. */
void nk_sim_prepare_next(struct norkit_simulator *sim);
void nk_sim_nor_report(struct norkit_simulator *sim, bool erasing, enum nk_sim_outcome outcome);
void nk_sim_nor_preset_status(struct norkit_simulator *sim, uint32_t status);

/* nor_locks.c: block-protect bits, block locks and the SST26's protection register. */
int nk_sim_nor_create_locks(struct norkit_simulator *sim);
void nk_sim_nor_reset_locks(struct norkit_simulator *sim);
bool nk_sim_nor_is_protected(const struct norkit_simulator *sim, uint64_t start, uint64_t length);
bool nk_sim_is_sst26(const struct norkit_simulator *sim);

/* nor_suspend.c: a suspended erase. */
bool nk_sim_nor_can_suspend(const struct norkit_simulator *sim);
void nk_sim_nor_add_suspend(struct norkit_simulator *sim);
void nk_sim_nor_suspend(struct norkit_simulator *sim, uint32_t address);
/* The bit that it sets in the answer to the present command, or 0. */
uint8_t nk_sim_nor_suspend_flag(const struct norkit_simulator *sim);
/* Whether it keeps the present command from running. */
bool nk_sim_nor_waits_for_resume(const struct norkit_simulator *sim);

/* sfdp.c: describe the chip in `sfdp`. */
void nk_sim_build_sfdp(struct norkit_simulator *sim);

static inline bool nk_sim_has_4byte_mode(const struct norkit_simulator *sim)
{
	return nk_sim_has(sim, NK_4BYTE_B7) || nk_sim_has(sim, NK_4BYTE_WREN_B7) || nk_sim_has(sim, NK_4BYTE_EAR_BIT7);
}

static inline bool nk_sim_bit(const struct norkit_simulator *sim, struct nk_bit bit)
{
	return bit.reg != NK_REG_NONE && sim->live.status[bit.reg] >> bit.position & 1;
}

#endif
