/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Chips that their programmer drives itself. */
#ifndef NK_CHIPDRIVERS_OPAQUE_OPAQUE_H
#define NK_CHIPDRIVERS_OPAQUE_OPAQUE_H

#include "lib/core/flash.h"

extern const struct nk_driver nk_hidden_driver;
extern const struct nk_protection_scheme nk_hidden_scheme;

#endif
