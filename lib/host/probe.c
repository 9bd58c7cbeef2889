/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Probing, with the list of families and the context's definitions. */
#include <norkit/chip.h>
#include <norkit/flash.h>

#include "chipdrivers/registry.h"
#include "lib/core/flags.h"
#include "lib/db/database.h"
#include "lib/db/names.h"
#include "lib/engine/probe/probe.h"

static const struct nk_catalog catalog = {
	.families = nk_families,
	.find = norkit_chips_find,
	.load = nk_load_built_in,
	.at = norkit_chips_at,
	.rank = nk_name_rank,
};

int norkit_flash_probe(struct norkit_programmer *programmer, const char *name, unsigned flags,
		       struct norkit_flash **flash)
{
	int err = nk_check_flags(programmer->context, flags, NK_COMMON_FLAGS);
	if (err)
		return err;
	return nk_probe_flash(programmer, &catalog, name, flags & NORKIT_FORCE, flash);
}

int norkit_flash_assume(struct norkit_programmer *programmer, uint64_t size, struct norkit_flash **flash)
{
	return nk_assume_flash(programmer, &catalog, size, flash);
}
