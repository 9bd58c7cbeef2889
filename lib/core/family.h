/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The interface between the core and the chip drivers. */
#ifndef NK_LIB_CORE_FAMILY_H
#define NK_LIB_CORE_FAMILY_H

#include <norkit/features.h>

#include "lib/core/chip.h"

struct nk_field {
	const char *name;
	const char *description;
	unsigned traits;	    /* enum norkit_field_trait */
	const char *consequence;    /* For a permanent field: what a change does, to follow "this would ". */
	uint8_t reg, shift, width;  /* The driver's own business. */
	bool waits_for_power_cycle; /* A change may not show before then. */
	uint32_t values[2];	    /* Those that a writable field can take; left empty, 0 and 1. */
};

/*
 * A command set. But for @attach, the core calls these only between @begin and @end, with ranges
 * inside the chip. Each returns with the chip idle, unless it timed out. Any but @read may be NULL.
 */
struct nk_driver {
	const char *name;
	size_t state_size; /* The core provides flash->driver_state, zeroed. */
	/* Programs must repeat what unchanged bytes hold, where NOR flash gets nothing for them. */
	bool programs_replace;
	bool needs_no_write_enable; /* So one garbled command can change the array. */

	/*
	 * Fit flash->chip, the flash's own copy, to the chip and the programmer: the page mode, and only
	 * those erasers that can be sent and are safe. Add fields with nk_flash_add_field().
	 */
	int (*attach)(struct norkit_flash *flash);
	/* Wait until the chip is idle, and note the modes that it is in. */
	int (*begin)(struct norkit_flash *flash);
	/* Put those modes back. Called after failures too. */
	int (*end)(struct norkit_flash *flash);
	/* Get the modes that @end will put back. Recovery files store the number, so its meaning never changes. */
	int (*get_modes)(struct norkit_flash *flash, uint32_t *modes);
	/* Make @end put back what @get_modes gave in an earlier, interrupted operation. 0 means nothing. */
	int (*set_modes)(struct norkit_flash *flash, uint32_t modes);
	/* After lost contact or a reset: assume nothing about the chip's state, but keep what @end must put back. */
	int (*resync)(struct norkit_flash *flash);
	/* All of nk_check_contact(), for a driver that relies on volatile state. It may run outside @begin and @end. */
	int (*check_contact)(struct norkit_flash *flash);
	/* Fail if the chip's state keeps it from taking any change. */
	int (*check_writable)(struct norkit_flash *flash);

	int (*read)(struct norkit_flash *flash, uint64_t address, uint8_t *data, size_t length);
	/* A run of any number of pages, aligned to the write unit. Erased bytes in @data may be skipped. */
	int (*program)(struct norkit_flash *flash, uint64_t address, const uint8_t *data, size_t length);
	/* Replace a run, aligned to the write unit, whatever it holds. Needs chip.page_overwrite. */
	int (*overwrite)(struct norkit_flash *flash, uint64_t address, const uint8_t *data, size_t length);
	int (*erase)(struct norkit_flash *flash, const struct nk_eraser *eraser, struct norkit_range block);
	/* The typical time to program @length bytes of a page, where one command a page is not how it works. */
	uint64_t (*program_cost_us)(const struct norkit_flash *flash, size_t length);

	/* The core checks bounds, values and consent, confirms readings, and reads changes back. */
	int (*unique_id)(struct norkit_flash *flash, uint8_t *id, size_t *length);
	int (*otp_read)(struct norkit_flash *flash, size_t offset, uint8_t *data, size_t length);
	int (*otp_write)(struct norkit_flash *flash, size_t offset, const uint8_t *data, size_t length);
	int (*field_get)(struct norkit_flash *flash, const struct nk_field *field, uint32_t *value);
	int (*field_set)(struct norkit_flash *flash, const struct nk_field *field, uint32_t value, unsigned flags);
	/* Runs outside @begin and @end, since a sleeping chip answers nothing. Waits for idle where it must. */
	int (*power)(struct norkit_flash *flash, enum norkit_power_action action);
};

/* From chipdrivers/registry.c; NULL for an unknown name. */
const struct nk_driver *nk_driver_find(const char *name);

#endif
