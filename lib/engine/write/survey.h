/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a write knows of the chip's contents, and how sure it is. */
#ifndef NK_LIB_ENGINE_WRITE_SURVEY_H
#define NK_LIB_ENGINE_WRITE_SURVEY_H

#include "lib/engine/reader.h"

struct nk_survey {
	struct norkit_flash *flash;
	struct nk_bytes bytes; /* Meaningful within @known. What a plan may touch is held, and the rest is spooled. */
	struct nk_ranges known;
	struct nk_ranges confirmed; /* Read twice. */
	unsigned misreadings;	    /* The flash's count when those readings were made. */
	const uint8_t *given;	    /* The caller's word for the contents, which stands in for a first reading. */
};

/* Extend @known by @ranges, as far as they are readable. */
int nk_survey_read(struct nk_survey *survey, const struct nk_ranges *ranges);

/* The same, and have them in memory. */
int nk_survey_hold(struct nk_survey *survey, const struct nk_ranges *ranges);

/* Read @ranges a second time, unless that was done. @corrected is set if @bytes changed. */
int nk_survey_confirm(struct nk_survey *survey, const struct nk_ranges *ranges, bool *corrected);

/* The same, and slowly enough to show bits that the link misreads each time. For bytes that will be written back. */
int nk_survey_confirm_slowly(struct nk_survey *survey, const struct nk_ranges *ranges, bool *corrected);

void nk_survey_free(struct nk_survey *survey);

#endif
