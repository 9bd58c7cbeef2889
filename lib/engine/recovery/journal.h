/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Recovery files as the journal of a write. */
#ifndef NK_LIB_ENGINE_RECOVERY_JOURNAL_H
#define NK_LIB_ENGINE_RECOVERY_JOURNAL_H

#include "lib/engine/recovery/evidence.h"
#include "lib/engine/write/journal.h"
#include "lib/host/recovery_folder.h"

struct nk_file_journal {
	struct nk_journal journal;
	uint8_t job[NORKIT_SHA256_SIZE];
	uint8_t unique_id[NORKIT_UNIQUE_ID_MAX];
	size_t unique_id_size;
	bool lacks_job; /* It continues a version 1 file. */
	bool is_undo;

	struct norkit_recovery *resumed; /* The file that this write takes over, or NULL. */
	bool continues;			 /* Its original contents are this chip's, so an undo goes back to them. */
	/* A file that this write ends, but whose chip this may not be. It keeps its name and its contents. */
	char ended[PATH_MAX];
	enum nk_file_state ended_as;
	char path[PATH_MAX]; /* Of this write's file, once there is one. */
	int lock;
	bool has_saved;
};

/* What a file means for a chip. */
struct nk_verdict {
	struct nk_evidence evidence;
	struct nk_ranges missing; /* Neighbours that only the file has. */
	bool is_lifted;		  /* The chip's protection is still as the write had lifted it. */
};

/* search.c: write, after looking for an interrupted run of the same job. */
int nk_recovery_write(struct norkit_flash *flash, struct nk_target *target, const struct norkit_options *options);
int nk_recovery_search(struct nk_journal *journal, struct nk_record *record);

/* journal.c: write with @journal, whose resume function the caller chooses. */
int nk_journal_write(struct nk_file_journal *journal, struct norkit_flash *flash, struct nk_target *target,
		     const struct norkit_options *options);
int nk_journal_identify(struct nk_file_journal *journal, struct norkit_flash *flash);
/* False if the model or the unique ID shows that @file is another chip's. */
bool nk_journal_may_own(const struct nk_file_journal *journal, const struct norkit_flash *flash,
			const struct norkit_recovery *file);
/* Read what it takes to fill in a zeroed @verdict. */
int nk_journal_judge(const struct nk_file_journal *journal, struct nk_record *record,
		     const struct norkit_recovery *file, struct nk_verdict *verdict);
/* Take over @journal->resumed, and hand what it has for the chip to the write. */
int nk_journal_adopt(struct nk_file_journal *journal, struct nk_record *record, const struct nk_verdict *verdict);
/* A block whose erase was cut can read blank and not hold data. To erase it again changes no byte on any chip. */
int nk_journal_distrust(struct nk_record *record, const struct norkit_recovery *file);

#endif
