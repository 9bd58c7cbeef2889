/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What chips that cannot be told apart have in common. */
#ifndef NK_CHIPDRIVERS_SPI_PROBE_MERGE_H
#define NK_CHIPDRIVERS_SPI_PROBE_MERGE_H

#include "lib/core/chip.h"

/* Whether one way of reading fits both. */
bool nk_chips_read_alike(const struct norkit_chip *a, const struct norkit_chip *b);

/* What is right for all of @chips, which must read alike. It has the name of the first. */
void nk_chips_merge(const struct norkit_chip *const *chips, size_t count, struct norkit_chip *common);

#endif
