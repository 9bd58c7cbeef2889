/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Rewriting DataFlash pages before erases and programs of their neighbours make them fade.
 *
 * A saved state, version 1: the version, the method, the number of areas, the pages in an area (two
 * bytes), and for each area its next page and what it is owed (two bytes each). Numbers are little-endian.
 */
#include "chipdrivers/dataflash/at45.h"
#include "chipdrivers/spi/atmel.h"
#include "lib/core/flags.h"
#include "lib/core/util.h"

#if NK_WITH_REFRESH

/*
 * AN-4, "Extended Reprogramming", has the limit and the three methods. Later AT45DB321D datasheets allow 20,000
 * (section 9.3), but nothing tells those chips from the earlier ones.
 */
#define REWRITE_LIMIT 10000
#define AREA_PAGES_MAX 2048
#define EVERYTHING_OWED UINT16_MAX

#define STATE_VERSION 1
#define STATE_HEADER 5
#define STATE_AREA 4
_Static_assert(STATE_HEADER + NK_AT45_REFRESH_AREAS_MAX * STATE_AREA <= NORKIT_REFRESH_STATE_MAX, "state too large");

void nk_at45_count_wear(struct norkit_flash *flash, uint32_t page, uint32_t count)
{
	struct nk_at45_refresh *refresh = &nk_at45_state(flash)->refresh;
	for (uint32_t i = page; refresh->method && i < page + count; i++) {
		struct nk_at45_refresh_area *area = &refresh->areas[i / refresh->area_pages];
		area->owed += area->owed < EVERYTHING_OWED;
	}
}

static int rewrite_and_verify(struct norkit_flash *flash, unsigned buffer, uint32_t page)
{
	int err = nk_at45_page_command(flash, NK_AT45_REWRITE, buffer, page);
	return err ? err : nk_at45_verify(flash, NK_AT45_REWRITE, buffer, page);
}

/* A protected page fades too, so protection is lifted for its rewrite. A page beyond reach is passed over. */
static int rewrite_page(struct norkit_flash *flash, unsigned buffer, uint32_t page)
{
	enum nk_at45_guard guard;
	int err = nk_at45_find_guard(flash, &page, 1, &guard);
	if (err || guard == NK_AT45_LOCKED_DOWN)
		return err;
	if (guard == NK_AT45_OPEN)
		return rewrite_and_verify(flash, buffer, page);

	err = nk_at45_switch_protection(flash, false);
	if (err || nk_at45_state(flash)->status & NK_AT45_PROTECT)
		return err;
	err = rewrite_and_verify(flash, buffer, page);
	struct nk_clean_up clean_up;
	nk_clean_up_begin(flash->context, &clean_up, err);
	int restore_err = nk_at45_wait_idle(flash);
	if (!restore_err)
		restore_err = nk_at45_switch_protection(flash, true);
	return nk_clean_up_end(flash->context, &clean_up, restore_err);
}

/*
 * A sweep starts early enough that its own rewrites, and an erase of the whole area just before it,
 * stay within the limit. The other methods keep a page waiting for at most four times the area's pages.
 */
static bool is_due(const struct nk_at45_refresh *refresh, const struct nk_at45_refresh_area *area, bool asked)
{
	if (refresh->method == NORKIT_REFRESH_SWEEP)
		return area->next || area->owed >= REWRITE_LIMIT - 2 * refresh->area_pages;
	if (refresh->method == NORKIT_REFRESH_BATCH && !asked)
		return area->owed >= refresh->area_pages;
	return area->owed;
}

/* The state is right after each page, so a failure or a cancellation loses nothing. */
static int refresh_area(struct norkit_flash *flash, unsigned buffer, uint32_t index, bool asked)
{
	struct nk_at45_refresh *refresh = &nk_at45_state(flash)->refresh;
	struct nk_at45_refresh_area *area = &refresh->areas[index];
	do {
		int err = asked ? nk_check_cancel(flash->context) : NORKIT_OK;
		if (!err)
			err = rewrite_page(flash, buffer, index * refresh->area_pages + area->next);
		if (err)
			return err;
		area->next = (area->next + 1) % refresh->area_pages;
		if (refresh->method != NORKIT_REFRESH_SWEEP)
			area->owed = nk_min(area->owed, refresh->area_pages) - 1;
		else if (!area->next)
			area->owed = 0;
	} while (is_due(refresh, area, true));
	return NORKIT_OK;
}

int nk_at45_refresh_after(struct norkit_flash *flash, unsigned buffer, uint32_t page)
{
	const struct nk_at45_refresh *refresh = &nk_at45_state(flash)->refresh;
	if (!refresh->method || !is_due(refresh, &refresh->areas[page / refresh->area_pages], false))
		return NORKIT_OK;
	int err = refresh_area(flash, buffer, page / refresh->area_pages, false);
	if (err) {
		nk_explain(flash->context, " (in the refresh after page %" PRIu32 ", which was written)", page);
		return err;
	}
	return nk_at45_page_command(flash, NK_AT45_LOAD, buffer, page);
}

static void owe_everything(struct nk_at45_refresh *refresh)
{
	for (uint32_t i = 0; i < refresh->area_count; i++) {
		refresh->areas[i].next = 0;
		refresh->areas[i].owed = EVERYTHING_OWED;
	}
}

static int check_started(struct norkit_flash *flash, unsigned buffer)
{
	int err = nk_at45_check_arguments(flash, buffer, 0, 0);
	if (!err && !nk_at45_state(flash)->refresh.method)
		return nk_fail(flash->context, NORKIT_ERR_ARGUMENT,
			       "refresh is off; choose a method with norkit_dataflash_refresh_start()");
	return err;
}

int norkit_dataflash_refresh(struct norkit_flash *flash, unsigned buffer, unsigned flags)
{
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS | NORKIT_DATAFLASH_ERASED);
	if (!err)
		err = check_started(flash, buffer);
	if (!err)
		err = nk_flash_begin(flash);
	if (err)
		return err;
	struct nk_at45_refresh *refresh = &nk_at45_state(flash)->refresh;
	if (flags & NORKIT_FORCE)
		owe_everything(refresh);
	for (uint32_t i = 0; !err && i < refresh->area_count; i++)
		if (is_due(refresh, &refresh->areas[i], true))
			err = refresh_area(flash, buffer - 1, i, true);
	return nk_flash_end(flash, err);
}

/* An area is a sector, with 0a and 0b as one. On the B-series it is the array, or 2048 pages of a larger one. */
static int divide_into_areas(struct norkit_flash *flash, struct nk_at45_refresh *refresh)
{
	const struct nk_blocks *sectors = &flash->chip.sectors;
	uint32_t pages = nk_at45_pages(flash);
	refresh->area_pages = nk_min(pages, AREA_PAGES_MAX);
	if (sectors->run_count && !nk_at45_has_only_pin(flash))
		refresh->area_pages = sectors->runs[sectors->run_count - 1].size / flash->chip.page_size;
	if (!refresh->area_pages || refresh->area_pages > AREA_PAGES_MAX || pages % refresh->area_pages ||
	    pages / refresh->area_pages > NK_AT45_REFRESH_AREAS_MAX)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "the sectors of %s do not allow a refresh",
			       flash->chip.name);
	refresh->area_count = pages / refresh->area_pages;
	return nk_at45_check_command(flash, NK_AT45_REWRITE);
}

static uint16_t get_number(const uint8_t *bytes)
{
	return (uint16_t)(bytes[0] | bytes[1] << 8);
}

static void put_number(uint8_t *bytes, uint16_t value)
{
	bytes[0] = (uint8_t)value;
	bytes[1] = (uint8_t)(value >> 8);
}

static int parse_state(struct norkit_flash *flash, const uint8_t *state, size_t length, struct nk_at45_refresh *refresh)
{
	if (length < STATE_HEADER || state[0] != STATE_VERSION)
		return nk_fail(flash->context, NORKIT_ERR_FORMAT, "this is not a refresh state of version %d",
			       STATE_VERSION);
	bool fits = state[2] == refresh->area_count && get_number(state + 3) == refresh->area_pages &&
		    length >= STATE_HEADER + refresh->area_count * STATE_AREA;
	for (size_t i = 0; fits && i < refresh->area_count; i++) {
		const uint8_t *area = state + STATE_HEADER + i * STATE_AREA;
		refresh->areas[i] = (struct nk_at45_refresh_area){ get_number(area), get_number(area + 2) };
		fits = refresh->areas[i].next < refresh->area_pages;
	}
	if (!fits)
		return nk_fail(flash->context, NORKIT_ERR_FORMAT,
			       "the refresh state is damaged, or is not that of an %s", flash->chip.name);
	/* Another method's numbers say too little about the age of the pages. */
	if (state[1] != refresh->method)
		owe_everything(refresh);
	return NORKIT_OK;
}

int norkit_dataflash_refresh_start(struct norkit_flash *flash, enum norkit_refresh_method method, const void *state,
				   size_t length)
{
	struct nk_at45_refresh refresh = { .method = method };
	int err = nk_at45_check_arguments(flash, 1, 0, 0);
	if (!err && (unsigned)method > NORKIT_REFRESH_SWEEP)
		err = nk_fail(flash->context, NORKIT_ERR_ARGUMENT, "there is no refresh method %d", (int)method);
	if (!err && method)
		err = divide_into_areas(flash, &refresh);
	if (!err && method && state)
		err = parse_state(flash, state, length, &refresh);
	if (!err)
		nk_at45_state(flash)->refresh = refresh;
	return err;
}

int norkit_dataflash_refresh_save(struct norkit_flash *flash, void *state, size_t *length)
{
	int err = check_started(flash, 1);
	if (err)
		return err;
	const struct nk_at45_refresh *refresh = &nk_at45_state(flash)->refresh;
	uint8_t *bytes = state;
	bytes[0] = STATE_VERSION;
	bytes[1] = (uint8_t)refresh->method;
	bytes[2] = (uint8_t)refresh->area_count;
	put_number(bytes + 3, refresh->area_pages);
	for (size_t i = 0; i < refresh->area_count; i++) {
		put_number(bytes + STATE_HEADER + i * STATE_AREA, refresh->areas[i].next);
		put_number(bytes + STATE_HEADER + i * STATE_AREA + 2, refresh->areas[i].owed);
	}
	*length = STATE_HEADER + refresh->area_count * STATE_AREA;
	return NORKIT_OK;
}

#endif
