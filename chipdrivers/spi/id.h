/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Asking a chip of unknown family for its ID, without harming it. */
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

struct nk_identification {
	/* Lets the search go on past an older kind of ID that means nothing. */
	bool (*is_known)(void *user, const struct nk_id *id);
	void *user;
	/* The kind of ID that the user's choice of chip has, or NK_ID_JEDEC. */
	enum nk_id_method expected;
	bool is_doubted; /* An earlier reading was wrong, so a few that agree are not enough. */

	struct nk_id id;
	bool has_status;    /* Without an ID: a 25-series chip is there all the same. */
	bool latch_follows; /* Its write-enable latch showed that, and not just the user's word. */
	bool has_signature; /* It answers ABh as Microchip's EEPROMs do from 64 KiB up, which names no part. */
	bool can_ask;	    /* The programmer can send the JEDEC ID command. */
	uint8_t idle_level;
};

/* Wake the chip, wait for it, and get its ID. NORKIT_ERR_CONTACT if it does not give the same each time. */
int nk_identify_at_clock(struct norkit_programmer *programmer, struct nk_identification *result);

/* The same, but lowers the clock, and says so, if the chip answers better at a slow one. */
int nk_identify(struct norkit_programmer *programmer, struct nk_identification *result);

bool nk_same_outcome(const struct nk_identification *a, const struct nk_identification *b);

/* End the mode in which a chip takes the start of each command for an address. Other chips ignore this. */
int nk_leave_continuous_read(struct norkit_programmer *programmer);

/* Read the ID in one given way, which must be harmless on the chip. @id stays empty if it is blank or cannot be read.
 */
int nk_read_id(struct norkit_programmer *programmer, enum nk_id_method method, struct nk_id *id);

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
uint64_t nk_id_implied_size(const struct nk_id *id);

#endif
