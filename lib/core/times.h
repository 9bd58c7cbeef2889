/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The times that a chip's description leaves out. */
#ifndef NK_LIB_CORE_TIMES_H
#define NK_LIB_CORE_TIMES_H

#include "lib/core/chip.h"

struct nk_erase_time {
	uint32_t size;
	struct nk_timing time;
};

/* The time of the nearest listed size below, scaled up; for a block below them all, that of the smallest. */
struct nk_timing nk_erase_time(const struct nk_erase_time *times, size_t count, const struct nk_eraser *eraser);

/* Give generous times to the operations of @chip that have none. */
void nk_chip_default_times(struct norkit_chip *chip);

#endif
