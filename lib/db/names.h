/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Matching what users call a chip with its definitions. */
#ifndef NK_LIB_DB_NAMES_H
#define NK_LIB_DB_NAMES_H

#include "lib/db/definition.h"

/* From worst to best. */
enum nk_name_fit {
	NK_NAME_NO_FIT,
	NK_NAME_LISTED,	 /* One of the names in "A/B/C", which is how merged definitions are called. */
	NK_NAME_PATTERN, /* W25Q128FV for W25Q128.V */
	NK_NAME_ALIAS,	 /* Another name, or one part number. */
	NK_NAME_EXACT,
};

enum nk_name_fit nk_name_fit(const struct norkit_chip *chip, const char *name);

/*
 * Higher is better, and 0 is no fit: by @name unless it is NULL, then a user's definition before a built-in one,
 * then by the bytes of the ID that fit, then by how early in the chip's own name a part number stands.
 * @chip must be that of a struct nk_definition.
 */
uint64_t nk_name_rank(const struct norkit_chip *chip, const char *name, size_t id_bytes);

/* As norkit_chips_find(), among the definitions that are loaded. */
int nk_find_by_name(struct norkit_context *context, const char *name, const struct norkit_chip **chip);

#endif
