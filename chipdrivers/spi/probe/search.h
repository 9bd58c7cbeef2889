/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The parts of nk_spi_probe that also serve where the programmer has read the ID. */
#ifndef NK_CHIPDRIVERS_SPI_PROBE_SEARCH_H
#define NK_CHIPDRIVERS_SPI_PROBE_SEARCH_H

#include "chipdrivers/spi/id.h"
#include "lib/core/search.h"

/* Log the ID in programmer->probe, in the line of flashrom's that scripts look for. */
void nk_spi_log_id(const struct nk_search *search);

/*
 * Make search->chip what the definitions with @id and @size have in common, or zeros if there are none.
 * It asks the chip for nothing but SFDP.
 */
int nk_spi_describe_by_id(struct nk_search *search, const struct nk_id *id, uint64_t size);

#endif
