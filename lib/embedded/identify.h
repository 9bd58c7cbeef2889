/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Telling which of a firmware's chips is there. */
#ifndef NK_LIB_EMBEDDED_IDENTIFY_H
#define NK_LIB_EMBEDDED_IDENTIFY_H

#include "lib/embedded/device.h"

/*
 * Find the chip's @index in nk_chosen_chips, which are @chips, and leave its ID in programmer->probe. @name is as for
 * norkit_embedded_probe(). After NORKIT_ERR_UNKNOWN_CHIP the chip is awake, and that ID is its JEDEC ID, if any.
 */
int nk_identify_chosen(struct norkit_programmer *programmer, const struct norkit_chip *chips, const char *name,
		       size_t *index);

#endif
