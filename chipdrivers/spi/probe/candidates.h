/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Narrowing the definitions down to those that a chip may be. */
#ifndef NK_CHIPDRIVERS_SPI_PROBE_CANDIDATES_H
#define NK_CHIPDRIVERS_SPI_PROBE_CANDIDATES_H

#include "chipdrivers/spi/id.h"
#include "lib/core/search.h"

/* Load at least the definitions that @id could mean, which spares a probe most of the parsing. */
int nk_load_candidates(const struct nk_search *search, const struct nk_id *id);

/* Whether a definition has exactly this ID, as far as it was read. */
bool nk_id_is_known(const struct nk_search *search, const struct nk_id *id);

/*
 * Fill in @probe with @id and the definitions that fit it best: among those called @name, unless
 * that is NULL. Where no extended ID fits, all that share the first three bytes are candidates.
 */
void nk_find_candidates(const struct nk_search *search, const struct nk_id *id, const char *name,
			struct nk_probe_result *probe);

#endif
