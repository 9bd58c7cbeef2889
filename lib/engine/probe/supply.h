/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What to say about a chip's supply voltage. */
#ifndef NK_LIB_ENGINE_PROBE_SUPPLY_H
#define NK_LIB_ENGINE_PROBE_SUPPLY_H

#include "lib/core/bus.h"

/* Whether @chip is known to be a 1.8 V part. */
bool nk_is_low_voltage(const struct norkit_chip *chip);

bool nk_takes_supply(const struct norkit_chip *chip, uint32_t mv);

/* Warn if the programmer is known to give the probed @chip the wrong voltage. */
void nk_warn_of_supply(struct norkit_programmer *programmer, const struct norkit_chip *chip);

/*
 * Return @error. If a wrong voltage could have caused it and @chip is a 1.8 V part, add that to the message,
 * once.
 */
int nk_explain_supply(const struct norkit_programmer *programmer, const struct norkit_chip *chip, int error);

#endif
