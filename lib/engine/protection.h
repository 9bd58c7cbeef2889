/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading and changing a chip's protection, whatever its scheme. */
#ifndef NK_LIB_ENGINE_PROTECTION_H
#define NK_LIB_ENGINE_PROTECTION_H

#include "lib/core/flash.h"

/* Load the settings, confirmed where contact may be bad: a misread bit would later be written back. */
int nk_settings_load(struct norkit_flash *flash, struct nk_settings *settings);

/* Fill in a zeroed @protection from @settings, which may be NULL, and the programmer's locks. */
int nk_protection_describe(struct norkit_flash *flash, const struct nk_settings *settings,
			   struct norkit_protection *protection);

void nk_protection_clear(struct norkit_protection *protection);

/* Add the protected ranges, or only those that software cannot lift. */
void nk_protection_ranges(const struct norkit_protection *protection, bool only_locked, struct nk_ranges *ranges);

/* The first run that overlaps @range, a locked one if there is any; or NULL. */
const struct nk_protected_run *nk_protection_run_in(const struct norkit_protection *protection,
						    struct norkit_range range);

/*
 * Store @wanted, read it back, and try again if that differs. Settings that the chip refuses give
 * NORKIT_ERR_PROTECTED. So does a one-time bit in those for a write, before anything has changed.
 */
int nk_settings_apply(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted,
		      enum nk_persistence persistence);

/* Fail, once, if protection that a write has lifted is back. */
int nk_check_lifted(struct norkit_flash *flash);

bool nk_settings_equal(const struct nk_settings *a, const struct nk_settings *b);

#endif
