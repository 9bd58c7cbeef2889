/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The protection of B-series DataFlash: no registers, only a WP pin that guards the first pages unseen. */
#include "chipdrivers/dataflash/at45.h"
#include "chipdrivers/spi/atmel.h"
#include "lib/core/util.h"

static struct norkit_range pin_range(const struct norkit_flash *flash)
{
	return (struct norkit_range){ 0, nk_min(nk_at45_page_start(flash, NK_AT45_GUARDED_PAGES), flash->chip.size) };
}

int nk_at45_fail_pin(struct norkit_flash *flash, uint32_t page)
{
	return nk_fail_at(flash->context, NORKIT_ERR_PROTECTED, nk_at45_page_start(flash, page),
			  "the chip only pretended to write page %" PRIu32 ", as it does with " NK_RANGE_FORMAT
			  " (the first %d pages) while the WP pin is low; pull the pin high",
			  page, NK_RANGE_ARGS(0, pin_range(flash).length), NK_AT45_GUARDED_PAGES);
}

static int load(struct norkit_flash *flash, struct nk_settings *settings)
{
	(void)flash;
	settings->length = 0;
	return NORKIT_OK;
}

static int store(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted,
		 enum nk_persistence persistence)
{
	(void)flash;
	(void)now;
	(void)wanted;
	(void)persistence;
	return NORKIT_OK;
}

static void describe(const struct norkit_flash *flash, const struct nk_settings *settings,
		     struct nk_description *description)
{
	(void)settings;
	description->mode = NORKIT_WP_HARDWARE;
	nk_describe_run(description, pin_range(flash), NORKIT_HELD_BY_WP_PIN,
			NK_TEXT("the WP pin, but only while it is low, which the chip does not tell"));
}

static int fail_fixed(const struct norkit_flash *flash)
{
	return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED,
		       "%s has no protection settings: its first %d pages are protected while the WP pin is low",
		       flash->chip.name, NK_AT45_GUARDED_PAGES);
}

static int set_ranges(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *ranges,
		      unsigned flags)
{
	(void)settings;
	(void)flags;
	if (!ranges->count)
		return fail_fixed(flash);
	bool same = ranges->count == 1 && !ranges->items[0].start && ranges->items[0].length == pin_range(flash).length;
	return same ? NORKIT_OK : NORKIT_ERR_RANGE;
}

static int set_mode(const struct norkit_flash *flash, struct nk_settings *settings, enum norkit_wp_mode mode)
{
	(void)settings;
	return mode == NORKIT_WP_HARDWARE ? NORKIT_OK : fail_fixed(flash);
}

static bool range_at(const struct norkit_flash *flash, const struct nk_settings *settings, size_t index,
		     struct norkit_range *range)
{
	(void)settings;
	*range = pin_range(flash);
	return index == 0;
}

/* A firmware without protection still has the table, which tells the driver that the chip has such a pin. */
const struct nk_protection_scheme nk_dataflash_wp_scheme = {
	.name = NK_IF(NK_HOST, "dataflash-wp"),
	.is_unseen = true,
	.load = NK_IF(NK_WITH_PROTECTION, load),
	.store = NK_IF(NK_WITH_PROTECTION, store),
	.describe = NK_IF(NK_WITH_PROTECTION, describe),
	.set_ranges = NK_IF(NK_WITH_PROTECTION, set_ranges),
	.set_mode = NK_IF(NK_WITH_PROTECTION, set_mode),
	.range_at = NK_IF(NK_HOST, range_at),
};
