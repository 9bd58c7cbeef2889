/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The interface between the core and the protection decoders. */
#ifndef NK_LIB_CORE_SCHEME_H
#define NK_LIB_CORE_SCHEME_H

#include <norkit/protection.h>

#include "lib/core/chip.h"
#include "lib/core/ranges.h"

#define NK_REASON_MAX 96

/*
 * A chip's protection registers, in a layout that the scheme defines. Recovery files store these
 * bytes, so a layout never changes once released. Equal protection must give equal bytes.
 */
struct nk_settings {
	size_t length;
	uint8_t bytes[NK_SETTINGS_MAX];
};

struct nk_protected_run {
	struct norkit_range range;
	enum norkit_holder holder;
	bool unreadable;
	bool is_fixed;	    /* Software could change the setting, but norkit does not. */
	const char *reason; /* Ends the phrase "is protected by". */
};

/* Whether no write can lift it. */
static inline bool nk_run_is_locked(const struct nk_protected_run *run)
{
	return run->holder != NORKIT_HELD_BY_SOFTWARE || run->is_fixed;
}

/*
 * What a scheme says of its settings. It hands the runs to @add one by one, so that only a caller
 * who wants a list needs memory for one. A run and its reason are valid only during that call.
 */
struct nk_description {
	void (*add)(struct nk_description *description, const struct nk_protected_run *run);
	enum norkit_wp_mode mode;
	enum norkit_pin pin;
	bool is_volatile;
};

/* Hand over a run that can be read. */
static inline void nk_describe_run(struct nk_description *description, struct norkit_range range,
				   enum norkit_holder holder, const char *reason)
{
	description->add(description, &(struct nk_protected_run){ .range = range, .holder = holder, .reason = reason });
}

enum nk_persistence {
	NK_STORE_LASTING,   /* As lasting as the chip allows. */
	NK_STORE_TEMPORARY, /* Until power-off, or NORKIT_ERR_UNSUPPORTED. */
	NK_STORE_FOR_WRITE, /* Lifting for a write and putting back: volatile wherever the chip can, and never a
			       one-time bit. */
};

/* Among the flags of @set_ranges: the ranges are only a part of those that were selected before. */
#define NK_ONLY_UNPROTECTS (1U << 30)

/*
 * Only @load, @store, @explain_kept and @lockdown touch the chip. A firmware neither lifts protection nor lists ranges,
 * so it needs none of @max_length, @lift, @sectors, @is_stored_in_steps and @range_at.
 */
struct nk_protection_scheme {
	const char *name;
	/* Only a write shows whether the protection is in force, so writes go ahead and the driver checks them. */
	bool is_unseen;
	/* It makes do with the first status register, and needs no call of its driver: fit for an opaque chip. */
	bool needs_only_status;
	bool has_read_locks; /* Some of its runs may be unreadable. */

	/* The most bytes that the settings of @chip take, for sizing a firmware's storage. NULL means none. */
	size_t (*max_length)(const struct norkit_chip *chip);

	/* Read once; the core confirms. */
	int (*load)(struct norkit_flash *flash, struct nk_settings *settings);
	/*
	 * Take the chip from @now to @wanted, writing only what differs. The core reads the result back.
	 * Bits that merely report, such as a pin's level, are not the scheme's to write.
	 */
	int (*store)(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted,
		     enum nk_persistence persistence);
	/* The chip went from @before to @kept, not to @wanted. Fail with the cause, if the settings do not show it. */
	int (*explain_kept)(struct norkit_flash *flash, const struct nk_settings *before,
			    const struct nk_settings *kept, const struct nk_settings *wanted);

	/* Where the WP pin cannot be read, say NORKIT_HELD_BY_SOFTWARE: a lift that does not take tells. */
	void (*describe)(const struct norkit_flash *flash, const struct nk_settings *settings,
			 struct nk_description *description);
	/* Change @settings as little as lets all of @needed, none of it beyond software's reach, be written. */
	void (*lift)(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *needed);

	/*
	 * Change @settings to protect exactly @ranges. Returns NORKIT_ERR_RANGE, without a message, if that
	 * cannot be expressed, and NORKIT_ERR_PERMANENT if it takes a one-time bit and @flags lack consent.
	 */
	int (*set_ranges)(const struct norkit_flash *flash, struct nk_settings *settings,
			  const struct nk_ranges *ranges, unsigned flags);
	/* Add what @set_ranges last chose, in force or not. If NULL, that is what @describe gives. */
	void (*selected)(const struct norkit_flash *flash, const struct nk_settings *settings,
			 struct nk_ranges *ranges);
	/* Change the mode in @settings, or fail with NORKIT_ERR_UNSUPPORTED. */
	int (*set_mode)(const struct norkit_flash *flash, struct nk_settings *settings, enum norkit_wp_mode mode);

	/* Get the units, if these settings protect any set of them. Otherwise false, and @range_at applies. */
	bool (*sectors)(const struct norkit_flash *flash, const struct nk_settings *settings,
			struct nk_blocks *sectors);
	/* Whether a cut can leave these settings partly lifted. If NULL, that goes with having @sectors. */
	bool (*is_stored_in_steps)(const struct norkit_flash *flash, const struct nk_settings *settings);
	/* Get the single ranges on offer, in any order and with repeats. False past the last. */
	bool (*range_at)(const struct norkit_flash *flash, const struct nk_settings *settings, size_t index,
			 struct norkit_range *range);

	/* Lock the one of chip.sectors that begins at @start for good. */
	int (*lockdown)(struct norkit_flash *flash, nk_addr start);
};

#endif
