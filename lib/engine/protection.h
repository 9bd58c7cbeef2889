/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A chip's protection as a list of runs, and changing it for a write. */
#ifndef NK_LIB_ENGINE_PROTECTION_H
#define NK_LIB_ENGINE_PROTECTION_H

#include "lib/core/protection.h"

/* The runs are in order of address, and neighbours that are alike are joined. */
struct norkit_protection {
	struct nk_description description;
	struct nk_protected_run *runs; /* With their own copies of the reasons. */
	size_t count;
	bool failed; /* An allocation did. */
};

/* Fill in a zeroed @protection from @settings alone. */
void nk_protection_list_runs(const struct norkit_flash *flash, const struct nk_settings *settings,
			     struct norkit_protection *protection);

/* Fill in a zeroed @protection from @settings, which may be NULL, and the programmer's locks. */
int nk_protection_describe(struct norkit_flash *flash, const struct nk_settings *settings,
			   struct norkit_protection *protection);

void nk_protection_clear(struct norkit_protection *protection);

/* Add the protected ranges, or only those that software cannot lift. */
void nk_protection_ranges(const struct norkit_protection *protection, bool only_locked, struct nk_ranges *ranges);

/* The first run that overlaps @range, a locked one if there is any; or NULL. */
const struct nk_protected_run *nk_protection_run_in(const struct norkit_protection *protection,
						    struct norkit_range range);

/* nk_settings_store() for a write, noting what nk_check_lifted() must watch. */
int nk_settings_apply(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted,
		      enum nk_persistence persistence);

#endif
