/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Parts of the chip as the slowest, plainest reading gives them, for other readings to be compared with. */
#ifndef NK_LIB_ENGINE_CHECK_SAMPLE_H
#define NK_LIB_ENGINE_CHECK_SAMPLE_H

#include "lib/core/flash.h"
#include "lib/core/ranges.h"
#include "lib/core/util.h"

#define NK_PIECE_SIZE ((uint64_t)4 * NK_KIB)
#define NK_PIECES_MAX 128

struct nk_sample {
	struct norkit_flash *flash;
	struct nk_ranges unreadable;
	struct norkit_range pieces[NK_PIECES_MAX];
	size_t piece_count;
	size_t data_count; /* So many of the first pieces hold data. The others began with blank bytes. */
	size_t places;	   /* How many places were searched for data. */
	size_t length;	   /* How many pieces a comparison reads. On a small chip it goes round several times. */
	uint8_t reference[NK_PIECES_MAX][NK_PIECE_SIZE];
	uint8_t readings[2][NK_PIECE_SIZE];
};

/* How a reading differed from the sample. All but the first two members describe the first wrong piece. */
struct nk_comparison {
	uint64_t bytes;
	uint64_t wrong_bytes;
	bool repeats;  /* A second reading gave the same wrong bytes. */
	int late_bits; /* The bytes were right but for this shift, which is negative if they came early; or 0. */
};

/* Fill in a zeroed @sample with the present read setting. Free its @unreadable afterwards, even on failure. */
int nk_sample_take(struct nk_sample *sample, struct norkit_flash *flash);

/* Read the sample again with the present setting, up to the first wrong piece unless @to_the_end. */
int nk_sample_compare(struct nk_sample *sample, bool to_the_end, struct nk_comparison *result);

/* Tell whether the sample's data is also found half a chip away. */
int nk_sample_recurs(struct nk_sample *sample, bool *recurs);

#endif
