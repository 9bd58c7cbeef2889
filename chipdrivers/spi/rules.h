/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the drivers take for granted about a chip definition. */
#ifndef NK_CHIPDRIVERS_SPI_RULES_H
#define NK_CHIPDRIVERS_SPI_RULES_H

#include "lib/core/chip.h"

/* What a definition starts from: a 25-series chip with 256-byte pages and no size. */
extern const struct norkit_chip nk_plain_chip;

/* NULL if the drivers can use @chip; otherwise why not, as a phrase to follow its name. */
const char *nk_chip_fault(const struct norkit_chip *chip);

/* Whether @chip has a way to address all of itself. */
bool nk_chip_is_reachable(const struct norkit_chip *chip);

#endif
