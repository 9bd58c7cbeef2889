/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/engine/protection.h"

#include <stdlib.h>
#include <string.h>

#include "lib/core/util.h"

static bool continues(const struct nk_protected_run *earlier, const struct nk_protected_run *run)
{
	/* A chip's read locks are listed block by block. */
	if (run->unreadable && run->holder != NORKIT_HELD_BY_PROGRAMMER)
		return false;
	return nk_end(&earlier->range) == run->range.start && earlier->holder == run->holder &&
	       earlier->unreadable == run->unreadable && strcmp(earlier->reason, run->reason) == 0;
}

static void insert_run(struct nk_description *description, const struct nk_protected_run *run)
{
	struct norkit_protection *protection = (struct norkit_protection *)description;
	if (!run->range.length)
		return;
	size_t at = protection->count;
	while (at > 0 && protection->runs[at - 1].range.start > run->range.start)
		at--;
	for (size_t i = at; i-- > 0;) {
		if (continues(&protection->runs[i], run)) {
			protection->runs[i].range.length += run->range.length;
			return;
		}
	}
	char *reason = strdup(run->reason);
	struct nk_protected_run *runs =
		reason ? realloc(protection->runs, (protection->count + 1) * sizeof(*runs)) : NULL;
	if (!runs) {
		free(reason);
		protection->failed = true;
		return;
	}
	memmove(runs + at + 1, runs + at, (protection->count++ - at) * sizeof(*runs));
	runs[at] = *run;
	runs[at].reason = reason;
	protection->runs = runs;
}

void nk_protection_list_runs(const struct norkit_flash *flash, const struct nk_settings *settings,
			     struct norkit_protection *protection)
{
	protection->description.add = insert_run;
	flash->scheme->describe(flash, settings, &protection->description);
}

void nk_protection_clear(struct norkit_protection *protection)
{
	for (size_t i = 0; i < protection->count; i++)
		free((char *)protection->runs[i].reason);
	free(protection->runs);
	*protection = (struct norkit_protection){ 0 };
}

int nk_protection_describe(struct norkit_flash *flash, const struct nk_settings *settings,
			   struct norkit_protection *protection)
{
	if (settings)
		nk_protection_list_runs(flash, settings, protection);
	for (size_t i = 0; i < flash->programmer->lock_count; i++) {
		const struct nk_programmer_lock *lock = &flash->programmer->locks[i];
		if (lock->range.start >= flash->chip.size || !lock->range.length)
			continue;
		struct nk_protected_run run = {
			.range = { lock->range.start,
				   nk_min(lock->range.length, flash->chip.size - lock->range.start) },
			.holder = NORKIT_HELD_BY_PROGRAMMER,
			.unreadable = lock->forbids & NORKIT_LOCK_READ,
			.reason = lock->holder,
		};
		insert_run(&protection->description, &run);
	}
	if (!protection->failed)
		return NORKIT_OK;
	nk_protection_clear(protection);
	return nk_out_of_memory(flash->context);
}

void nk_protection_ranges(const struct norkit_protection *protection, bool only_locked, struct nk_ranges *ranges)
{
	for (size_t i = 0; i < protection->count; i++)
		if (!only_locked || nk_run_is_locked(&protection->runs[i]))
			nk_ranges_add(ranges, protection->runs[i].range.start, protection->runs[i].range.length);
}

const struct nk_protected_run *nk_protection_run_in(const struct norkit_protection *protection,
						    struct norkit_range range)
{
	const struct nk_protected_run *found = NULL;
	for (size_t i = 0; i < protection->count; i++) {
		const struct nk_protected_run *run = &protection->runs[i];
		if (run->range.start >= nk_end(&range) || nk_end(&run->range) <= range.start)
			continue;
		if (nk_run_is_locked(run))
			return run;
		if (!found)
			found = run;
	}
	return found;
}

/* Note whether the chip now leaves open anything that it protected before. */
static int find_lifted(struct norkit_flash *flash, struct nk_protection_work *work)
{
	nk_settings_ranges(flash, &work->found, NK_ANY_HOLDER, &work->sets[0]);
	nk_settings_ranges(flash, &work->result, NK_ANY_HOLDER, &work->sets[1]);
	nk_ranges_remove_all(&work->sets[0], &work->sets[1]);
	int err = nk_check_sets(flash, work);
	flash->has_lifted = !err && work->sets[0].count;
	flash->lifted = work->result;
	return err;
}

int nk_settings_apply(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted,
		      enum nk_persistence persistence)
{
	struct nk_protection_work work = { .found = *now, .wanted = *wanted };
	flash->has_lifted = false;
	int err = nk_settings_store(flash, &work, persistence);
	if (!err && persistence == NK_STORE_FOR_WRITE && !nk_has_solid_contact(flash))
		err = find_lifted(flash, &work);
	nk_ranges_free(&work.sets[0]);
	nk_ranges_free(&work.sets[1]);
	return err;
}

/* A selection that is not in force protects nothing, so it is no run; but a user would want to know. */
static void mention_dormant(struct norkit_flash *flash, const struct nk_settings *settings,
			    const struct norkit_protection *protection)
{
	struct nk_ranges dormant = { 0 };
	struct nk_ranges in_force = { 0 };
	flash->scheme->selected(flash, settings, &dormant);
	nk_protection_ranges(protection, false, &in_force);
	nk_ranges_remove_all(&dormant, &in_force);
	for (size_t i = 0; !dormant.failed && i < dormant.count; i++)
		nk_log(flash->context, NORKIT_LOG_INFO,
		       NK_RANGE_FORMAT
		       " is marked, and will be protected once protection is enabled or the WP pin is low.",
		       NK_RANGE_ARGS(dormant.items[i].start, dormant.items[i].length));
	nk_ranges_free(&dormant);
	nk_ranges_free(&in_force);
}

static int read_protection(struct norkit_flash *flash, struct norkit_protection *protection)
{
	if (!flash->scheme)
		return nk_protection_describe(flash, NULL, protection);
	struct nk_settings settings;
	int err = nk_settings_load(flash, &settings);
	if (!err)
		err = nk_protection_describe(flash, &settings, protection);
	if (!err && flash->scheme->selected)
		mention_dormant(flash, &settings, protection);
	return err;
}

int norkit_protection_read(struct norkit_flash *flash, struct norkit_protection **protection)
{
	if (!flash->scheme && !flash->programmer->lock_count)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "no write protection is known for %s",
			       flash->chip.name);
	struct norkit_protection *made = calloc(1, sizeof(*made));
	int err = made ? nk_flash_begin(flash) : nk_out_of_memory(flash->context);
	if (!err)
		err = nk_flash_end(flash, read_protection(flash, made));
	if (err) {
		norkit_protection_free(made);
		return err;
	}
	*protection = made;
	return NORKIT_OK;
}

void norkit_protection_free(struct norkit_protection *protection)
{
	if (protection)
		nk_protection_clear(protection);
	free(protection);
}

bool norkit_protection_range(const struct norkit_protection *protection, size_t index, struct norkit_range *range,
			     enum norkit_holder *holder, const char **reason)
{
	if (index >= protection->count)
		return false;
	*range = protection->runs[index].range;
	*holder = protection->runs[index].holder;
	*reason = protection->runs[index].reason;
	return true;
}

bool norkit_protection_is_unreadable(const struct norkit_protection *protection, size_t index)
{
	return index < protection->count && protection->runs[index].unreadable;
}

enum norkit_wp_mode norkit_protection_mode(const struct norkit_protection *protection)
{
	return protection->description.mode;
}

enum norkit_pin norkit_protection_pin(const struct norkit_protection *protection)
{
	return protection->description.pin;
}

bool norkit_protection_is_volatile(const struct norkit_protection *protection)
{
	return protection->description.is_volatile;
}
