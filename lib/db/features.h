/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The words for a chip's features. */
#ifndef NK_LIB_DB_FEATURES_H
#define NK_LIB_DB_FEATURES_H

#include "lib/db/definition.h"

extern const struct nk_value_type nk_features_value;

#endif
