/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A firmware's protection calls: the core's, in the chip's own storage. */
#include "lib/core/util.h"
#include "lib/embedded/device.h"

#if NK_WITH_PROTECTION

static struct nk_protection_work *fresh_work(struct norkit_flash *flash)
{
	struct nk_device *device = (struct nk_device *)flash->programmer;
	for (size_t i = 0; i < NK_COUNT(device->ranges); i++) {
		struct nk_ranges *set = &device->protection.sets[i];
		set->items = device->ranges[i];
		set->capacity = NK_RANGES_MAX;
		nk_ranges_clear(set);
	}
	return &device->protection;
}

int norkit_protection_set_ranges(struct norkit_flash *flash, const struct norkit_range *ranges, size_t count,
				 unsigned flags)
{
	return nk_protection_set_ranges(flash, fresh_work(flash), ranges, count, flags);
}

int norkit_protection_set_mode(struct norkit_flash *flash, enum norkit_wp_mode mode, unsigned flags)
{
	return nk_protection_set_mode(flash, fresh_work(flash), mode, flags);
}

int norkit_protect(struct norkit_flash *flash, uint64_t start, uint64_t length, unsigned flags)
{
	return nk_protect(flash, fresh_work(flash), &(struct norkit_range){ start, length }, true, flags);
}

int norkit_unprotect(struct norkit_flash *flash, uint64_t start, uint64_t length, unsigned flags)
{
	return nk_protect(flash, fresh_work(flash), &(struct norkit_range){ start, length }, false, flags);
}

int norkit_lockdown(struct norkit_flash *flash, uint64_t start, uint64_t length, unsigned flags)
{
	return nk_lockdown(flash, fresh_work(flash), &(struct norkit_range){ start, length }, flags);
}

/* What holds one address, gathered from runs that come in any order and may overlap. */
struct place {
	struct nk_description description;
	uint32_t address;
	uint32_t end;  /* Where the next run starts or ends. */
	unsigned hold; /* 0 for none, or else 1 more than the firmest holder. */
	bool is_unreadable;
};

static void add_run(struct nk_description *description, const struct nk_protected_run *run)
{
	struct place *place = (struct place *)description;
	uint32_t start = (uint32_t)run->range.start;
	uint32_t end = (uint32_t)nk_end(&run->range);
	if (end <= place->address)
		return;
	if (start > place->address) {
		place->end = nk_min(place->end, start);
		return;
	}
	place->end = nk_min(place->end, end);
	place->hold = nk_max(place->hold, run->holder + 1U);
	place->is_unreadable |= run->unreadable;
}

static void look_at(const struct norkit_flash *flash, const struct nk_settings *settings, uint32_t address,
		    struct place *place)
{
	*place = (struct place){ .description.add = add_run, .address = address, .end = flash->chip.size };
	flash->scheme->describe(flash, settings, &place->description);
}

int norkit_embedded_protection_at(struct norkit_flash *flash, uint32_t address,
				  struct norkit_embedded_protection *protection)
{
	struct nk_settings *settings = &fresh_work(flash)->found;
	int err = nk_flash_check_range(flash, address, 1);
	if (!err)
		err = nk_begin_with_settings(flash, settings);
	if (!err)
		err = nk_flash_end(flash, NORKIT_OK);
	if (err)
		return err;

	struct place first;
	struct place next;
	look_at(flash, settings, address, &first);
	for (; first.end < flash->chip.size; first.end = next.end) {
		look_at(flash, settings, first.end, &next);
		if (next.hold != first.hold || next.is_unreadable != first.is_unreadable)
			break;
	}
	protection->length = first.end - address;
	protection->is_protected = first.hold;
	protection->is_unreadable = first.is_unreadable;
	protection->holder = first.hold ? first.hold - 1 : NORKIT_HELD_BY_SOFTWARE;
	protection->mode = first.description.mode;
	protection->pin = first.description.pin;
	protection->is_volatile = first.description.is_volatile;
	return NORKIT_OK;
}

#endif
