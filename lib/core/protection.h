/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading and changing a chip's protection, whatever its scheme, in storage that the caller gives. */
#ifndef NK_LIB_CORE_PROTECTION_H
#define NK_LIB_CORE_PROTECTION_H

#include "lib/core/flash.h"

/* All that a change of protection holds while it runs. The caller sets up @sets and @explain_ranges. */
struct nk_protection_work {
	struct nk_ranges sets[2];
	struct nk_settings found, wanted, result;
	/* Record why the chip cannot protect @ranges. If NULL, the message says only that it cannot. */
	void (*explain_ranges)(struct norkit_flash *flash, const struct nk_settings *settings,
			       const struct nk_ranges *ranges);
};

/* protection.c */

bool nk_settings_equal(const struct nk_settings *a, const struct nk_settings *b);

/* Load the settings, confirmed where contact may be bad: a misread bit would later be written back. */
int nk_settings_load(struct norkit_flash *flash, struct nk_settings *settings);

/* Begin an operation and load the settings. On success the caller must end the operation. */
int nk_begin_with_settings(struct norkit_flash *flash, struct nk_settings *settings);

/* Which runs nk_settings_ranges() collects. */
#define NK_HELD_BY(holder) (1U << (holder))
#define NK_ANY_HOLDER 0xffU
#define NK_UNREADABLE (1U << 8)

/* Make @ranges, unless it is NULL, the addresses of the runs in @which. Returns the rest of the description. */
struct nk_description nk_settings_ranges(const struct norkit_flash *flash, const struct nk_settings *settings,
					 unsigned which, struct nk_ranges *ranges);

/* Make @ranges what was last chosen to be protected, in force or not. */
void nk_settings_selection(const struct norkit_flash *flash, const struct nk_settings *settings,
			   struct nk_ranges *ranges);

/* NORKIT_ERR_MEMORY if one of the sets of @work has run out of room. */
int nk_check_sets(struct norkit_flash *flash, const struct nk_protection_work *work);

/*
 * Take the chip from work->found to work->wanted, read it back into work->result, and try again if that differs.
 * Settings that the chip refuses give NORKIT_ERR_PROTECTED. So does a one-time bit in those for a write, before
 * anything has changed.
 */
int nk_settings_store(struct norkit_flash *flash, struct nk_protection_work *work, enum nk_persistence persistence);

/* Fail, once, if protection that a write has lifted is back. */
int nk_check_lifted(struct norkit_flash *flash);

/* protection_change.c. Each is a whole operation, with the checks and the consent of its public namesake. */

int nk_protection_set_ranges(struct norkit_flash *flash, struct nk_protection_work *work,
			     const struct norkit_range *ranges, size_t count, unsigned flags);
int nk_protection_set_mode(struct norkit_flash *flash, struct nk_protection_work *work, enum norkit_wp_mode mode,
			   unsigned flags);
/* Without @protect, this is norkit_unprotect(). */
int nk_protect(struct norkit_flash *flash, struct nk_protection_work *work, const struct norkit_range *range,
	       bool protect, unsigned flags);
int nk_lockdown(struct norkit_flash *flash, struct nk_protection_work *work, const struct norkit_range *range,
		unsigned flags);

#endif
