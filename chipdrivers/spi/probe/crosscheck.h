/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Holding the database's definitions against what a chip's SFDP says. */
#ifndef NK_CHIPDRIVERS_SPI_PROBE_CROSSCHECK_H
#define NK_CHIPDRIVERS_SPI_PROBE_CROSSCHECK_H

#include "chipdrivers/spi/sfdp.h"

/* Drop the candidates that the tables rule out, but never all of them. */
void nk_narrow_by_sfdp(struct nk_probe_result *probe, const struct nk_sfdp *sfdp);

/* Warn where the tables contradict @chip, and take from it the erasers that they disagree on. */
void nk_check_against_sfdp(struct norkit_programmer *programmer, const struct nk_sfdp *sfdp, struct norkit_chip *chip);

/* Take 20h from @chip if @id or the lack of SFDP shows that it may be the first N25Q128. */
void nk_check_first_n25q128(struct norkit_programmer *programmer, const struct nk_id *id, const struct nk_sfdp *sfdp,
			    struct norkit_chip *chip);

#endif
