/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The list of families. */
#ifndef NK_CHIPDRIVERS_REGISTRY_H
#define NK_CHIPDRIVERS_REGISTRY_H

#include "lib/core/family.h"

/* In the order of probing; ends with NULL. A definition without a driver is of the first. */
extern const struct nk_family *const nk_families[];

#endif
