/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Chips that their programmer drives itself. */
#ifndef NK_CHIPDRIVERS_OPAQUE_OPAQUE_H
#define NK_CHIPDRIVERS_OPAQUE_OPAQUE_H

#include "lib/core/flash.h"
#include "lib/core/search.h"

extern const struct nk_family nk_opaque_family;
extern const struct nk_probe nk_opaque_probe;
extern const struct nk_protection_scheme nk_opaque_scheme;

#endif
