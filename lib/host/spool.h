/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A write's spool, as a temporary file without a name. Where there is no room for one, it takes memory. */
#ifndef NK_LIB_HOST_SPOOL_H
#define NK_LIB_HOST_SPOOL_H

#include "lib/engine/write/journal.h"

/* nk_write(), with such a spool. */
int nk_write_spooled(struct norkit_flash *flash, struct nk_target *target, const struct norkit_options *options,
		     struct nk_journal *journal);

#endif
