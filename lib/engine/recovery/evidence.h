/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a chip's state says about a recovery file. */
#ifndef NK_LIB_ENGINE_RECOVERY_EVIDENCE_H
#define NK_LIB_ENGINE_RECOVERY_EVIDENCE_H

#include "lib/engine/recovery/file.h"

/* In rising order of confidence. */
enum nk_match {
	NK_MATCH_NONE,	    /* Another chip, or one that has been changed since. */
	NK_MATCH_ELSEWHERE, /* All is as the file says, but for the block at hand, which looks like somebody's data. */
	NK_MATCH_POSSIBLE,  /* The interruption could have left this, and so could ordinary use of a twin. */
	NK_MATCH_EXACT,	    /* Only the interruption explains it. */
};

struct nk_evidence {
	const struct norkit_recovery *file;
	const struct nk_survey *survey; /* It holds the file's ranges. */
	bool has_same_id;		/* The unique IDs are equal. */
	bool has_lifted_part;		/* The chip has just those ranges unprotected that the write had lifted. */

	/* The results; zero them first. */
	struct norkit_range changed; /* The first block outside the pages at risk that is not as it was. */
	bool is_vouched;	     /* The unique ID counts: the chip has not been given other contents since. */
	bool has_begun;		     /* Something else shows that the write ran on this chip. */
	bool has_data;		     /* Some of what agrees with the file is not blank. */
	enum nk_match match;
	bool is_old, is_new; /* All pages at risk are as found, or as wanted, and the rest is as it was. */
	bool keeps_rest;     /* Within the damage, only bytes that were to change have. */
	struct norkit_range damage;
};

/* Fails only if the spool does. */
int nk_evidence_weigh(struct nk_evidence *evidence);

#endif
