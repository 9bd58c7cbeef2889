/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether SR2, and with it quad enable, outlasts a status write (01h) of one byte. */
#ifndef NK_CHIPDRIVERS_SPI_PROBE_SHORT_WRITE_H
#define NK_CHIPDRIVERS_SPI_PROBE_SHORT_WRITE_H

#include "chipdrivers/spi/sfdp.h"
#include "lib/core/bus.h"

/* Whether that is certain of a chip that is one of the @count @chips. @name is the user's for it, or NULL. */
bool nk_keeps_sr2(const struct norkit_chip *const *chips, size_t count, const char *name, const struct nk_sfdp *sfdp);

/* Write the names that would make it certain of one of the @candidates, with "or" between them. */
void nk_names_that_keep_sr2(const struct nk_probe_result *candidates, char *text, size_t size);

#endif
