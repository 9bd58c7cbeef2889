/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The values that depend on a chip's size: erasers, their times, and protection sectors. */
#ifndef NK_LIB_DB_LAYOUTS_H
#define NK_LIB_DB_LAYOUTS_H

#include "lib/db/definition.h"

extern const struct nk_value_type nk_erasers_value, nk_erase_times_value, nk_sectors_value;

#endif
