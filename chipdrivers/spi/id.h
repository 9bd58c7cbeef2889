/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The commands that ask for an ID. probe/identify.h has the host's search among them. */
#ifndef NK_CHIPDRIVERS_SPI_ID_H
#define NK_CHIPDRIVERS_SPI_ID_H

#include "lib/core/bus.h"
#include "lib/core/id_text.h"

#define NK_JEDEC_ID_BYTES 3 /* What follows is the extended ID. */
#define NK_ID_CONTINUATION 0x7f

/* NK_ID_NONE and no bytes if the chip gave none. */
struct nk_id {
	enum nk_id_method method;
	uint8_t bytes[NK_ID_MAX];
	size_t length;
};

/* End the mode in which a chip takes the start of each command for an address. Other chips ignore this. */
int nk_leave_continuous_read(struct norkit_programmer *programmer);

/* The command that reads an ID into @answer. Its in_length is 0 if the programmer cannot send it. */
struct norkit_spi_op nk_id_op(const struct norkit_programmer *programmer, enum nk_id_method method,
			      struct nk_id *answer);

/* Clear the bits of an answer that are status, not ID. */
void nk_keep_id_bits(struct nk_id *id);

/* Only a 25-series chip has a write-enable latch, and neither a dead line nor DataFlash can make one follow. */
#define NK_LATCH_OPS 5
struct nk_latch_readings {
	uint8_t before;
	uint8_t enabled[2]; /* If 05h arrives as 01h, a second byte makes the chip drop that status write. */
	uint8_t after;
};
void nk_latch_ops(struct norkit_spi_op ops[NK_LATCH_OPS], struct nk_latch_readings *status);
bool nk_latch_followed(const struct nk_latch_readings *status);

/* nk_run_confirmed() for the chip in programmer->probe. Answers that never repeat only clear @stable. */
int nk_probe_confirmed(struct norkit_programmer *programmer, const struct norkit_spi_op *ops, size_t count,
		       bool *stable);

/* The size that the last byte of a JEDEC ID stands for with most makers, or 0. */
nk_addr nk_id_implied_size(const struct nk_id *id);

#endif
