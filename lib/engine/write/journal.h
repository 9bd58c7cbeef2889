/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All that a write and the keeper of its recovery data know of each other. */
#ifndef NK_LIB_ENGINE_WRITE_JOURNAL_H
#define NK_LIB_ENGINE_WRITE_JOURNAL_H

#include "lib/engine/target.h"
#include "lib/engine/write/plan.h"
#include "lib/engine/write/survey.h"

/*
 * The state of a write that must outlast an interruption. An attempt is one plan, carried out: mending and resuming
 * are further attempts. Neighbours are bytes outside the target that an attempt erases or programs.
 */
struct nk_record {
	struct norkit_flash *flash;
	const struct norkit_options *options;
	struct nk_target target;
	struct nk_survey survey; /* What the chip held when this attempt began. */

	/* Both have what the survey has, in memory or in its spool. */
	struct nk_bytes at_start; /* What the chip held when this call began; empty while the survey still says so. */
	struct nk_bytes wanted;

	struct nk_plan plan;
	struct nk_ranges at_risk;    /* The pages that any attempt of this call touches, or found damaged. */
	struct nk_ranges exposed;    /* Neighbours that may be damaged. Only @wanted has their bytes. */
	struct nk_ranges weak;	     /* Blocks whose erase may have been cut, whatever they read as. */
	struct norkit_range stopped; /* The attempt is through below this, and has not begun above it. */

	bool has_settings;
	struct nk_settings found;  /* By this attempt. */
	struct nk_settings lifted; /* For this attempt. */
	struct nk_settings final;  /* What the chip must be left with. */
	bool is_in_transit;	   /* A change between those may have been cut. */
	uint32_t modes;		   /* Likewise; see nk_driver.get_modes. */
};

static inline const struct nk_bytes *nk_record_at_start(const struct nk_record *record)
{
	return record->at_start.data ? &record->at_start : &record->survey.bytes;
}

enum nk_outcome {
	NK_OUTCOME_UNTOUCHED, /* The call changed nothing. */
	NK_OUTCOME_UNFINISHED,
	NK_OUTCOME_FINISHED,
};

struct nk_journal {
	/*
	 * After the first reading, hand over what an interrupted run left to do: @exposed with its bytes in
	 * @wanted, @weak, @final and @modes. It may extend the survey, or refuse the write.
	 */
	int (*resume)(struct nk_journal *journal, struct nk_record *record);
	/* Before each attempt changes anything. From then on the write may stop at any point. */
	int (*save)(struct nk_journal *journal, const struct nk_record *record);
	/* At the end, without the chip. Returns where the record of an unfinished write is kept, or NULL. */
	const char *(*close)(struct nk_journal *journal, const struct nk_record *record, enum nk_outcome outcome);
};

/* Whether the chip's settings, @now, are those that a write had @lifted from @saved, or @in_transit between the two. */
bool nk_settings_left_lifted(const struct norkit_flash *flash, const struct nk_settings *now,
			     const struct nk_settings *saved, const struct nk_settings *lifted, bool in_transit);
bool nk_settings_protect_any(const struct norkit_flash *flash, const struct nk_settings *settings);

/* The checks of a write that need to know images and layouts. Neither touches the chip. */
struct nk_guards {
	/* First of all. An error refuses the write. */
	int (*check)(struct norkit_flash *flash, const struct nk_target *target, const struct norkit_options *options);
	/* Once it is planned, with what the chip holds and what it is to hold. */
	void (*warn)(const struct norkit_flash *flash, const struct nk_bytes *before, const struct nk_bytes *after);
};

/* Make the chip hold @target, and release that. @journal may be NULL. */
int nk_write(struct norkit_flash *flash, struct nk_target *target, const struct norkit_options *options,
	     const struct nk_guards *guards, struct nk_spool *spool, struct nk_journal *journal);

#endif
