/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The definition files that are part of the library. */
#ifndef NK_CHIPDRIVERS_DB_BUILT_IN_H
#define NK_CHIPDRIVERS_DB_BUILT_IN_H

#include "lib/core/keys.h"

/* In the order of loading; ends with a NULL name. */
extern const struct nk_built_in_file nk_built_in_files[];

#endif
