/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the engine takes for granted about every chip definition. */
#ifndef NK_LIB_CORE_RULES_H
#define NK_LIB_CORE_RULES_H

#include "lib/core/family.h"

/* NULL if the engine and its family can use @chip; otherwise why not, as a phrase to follow its name. */
const char *nk_chip_fault(const struct norkit_chip *chip);

/* Whether @chip is protected by the scheme of that name. */
bool nk_has_scheme(const struct norkit_chip *chip, const char *name);

static inline bool nk_is_power_of_two(uint64_t value)
{
	return value && !(value & (value - 1));
}

#endif
