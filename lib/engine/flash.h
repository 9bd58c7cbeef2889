/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Making a flash on the heap. */
#ifndef NK_LIB_ENGINE_FLASH_H
#define NK_LIB_ENGINE_FLASH_H

#include "lib/core/flash.h"

/* Make a flash from a copy of @chip and its name, with the ID in programmer->probe, and attach its driver. */
int nk_flash_new(struct norkit_programmer *programmer, const struct nk_family *const *families,
		 const struct norkit_chip *chip, struct norkit_flash **flash);

#endif
