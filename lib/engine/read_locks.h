/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Ranges that the chip itself hides from reading. Its driver lifts such a lock for a read, where it can. */
#ifndef NK_LIB_ENGINE_READ_LOCKS_H
#define NK_LIB_ENGINE_READ_LOCKS_H

#include "lib/core/flash.h"
#include "lib/core/ranges.h"

/* Add the ranges that have a read lock now. */
int nk_add_read_locks(struct norkit_flash *flash, struct nk_ranges *ranges);

/* Move those parts of @ranges into the report's skipped ones whose read lock cannot be lifted. */
int nk_skip_read_locks(struct norkit_flash *flash, struct nk_ranges *ranges);

#endif
