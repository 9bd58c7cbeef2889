/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/engine/protection.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/core/util.h"

static void insert_run(struct norkit_protection *protection, const struct nk_protected_run *run)
{
	size_t at = protection->count;
	while (at > 0 && protection->runs[at - 1].range.start > run->range.start)
		at--;
	for (size_t i = at; i-- > 0;) {
		struct nk_protected_run *earlier = &protection->runs[i];
		if (nk_end(&earlier->range) == run->range.start && earlier->holder == run->holder &&
		    earlier->unreadable == run->unreadable && strcmp(earlier->reason, run->reason) == 0) {
			earlier->range.length += run->range.length;
			return;
		}
	}
	struct nk_protected_run *runs = realloc(protection->runs, (protection->count + 1) * sizeof(*runs));
	if (!runs) {
		protection->failed = true;
		return;
	}
	memmove(runs + at + 1, runs + at, (protection->count++ - at) * sizeof(*runs));
	runs[at] = *run;
	protection->runs = runs;
}

void nk_protection_add(struct norkit_protection *protection, uint64_t start, uint64_t length, enum norkit_holder holder,
		       const char *reason)
{
	struct nk_protected_run run = { .range = { start, length }, .holder = holder };
	snprintf(run.reason, sizeof(run.reason), "%s", reason);
	if (length)
		insert_run(protection, &run);
}

void nk_protection_add_fixed(struct norkit_protection *protection, struct norkit_range range, const char *reason)
{
	struct nk_protected_run run = { .range = range, .holder = NORKIT_HELD_BY_SOFTWARE, .is_fixed = true };
	snprintf(run.reason, sizeof(run.reason), "%s", reason);
	insert_run(protection, &run);
}

void nk_protection_clear(struct norkit_protection *protection)
{
	free(protection->runs);
	*protection = (struct norkit_protection){ 0 };
}

int nk_protection_describe(struct norkit_flash *flash, const struct nk_settings *settings,
			   struct norkit_protection *protection)
{
	if (settings)
		flash->scheme->describe(flash, settings, protection);
	for (size_t i = 0; i < flash->programmer->lock_count; i++) {
		const struct nk_programmer_lock *lock = &flash->programmer->locks[i];
		if (lock->range.start >= flash->chip.size || !lock->range.length)
			continue;
		struct nk_protected_run run = {
			.range = { lock->range.start,
				   nk_min(lock->range.length, flash->chip.size - lock->range.start) },
			.holder = NORKIT_HELD_BY_PROGRAMMER,
			.unreadable = lock->forbids & NORKIT_LOCK_READ,
		};
		snprintf(run.reason, sizeof(run.reason), "%s", lock->holder);
		insert_run(protection, &run);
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
		found = found ? found : run;
	}
	return found;
}

bool nk_settings_equal(const struct nk_settings *a, const struct nk_settings *b)
{
	return a->length == b->length && memcmp(a->bytes, b->bytes, a->length) == 0;
}

static int read_settings(struct norkit_flash *flash, const void *subject, void *data, size_t length)
{
	(void)subject;
	memset(data, 0, length);
	return flash->scheme->load(flash, data);
}

int nk_settings_load(struct norkit_flash *flash, struct nk_settings *settings)
{
	return nk_confirm(flash, read_settings, NULL, settings, sizeof(*settings), "protection");
}

int nk_check_lifted(struct norkit_flash *flash)
{
	if (!flash->has_lifted)
		return NORKIT_OK;
	struct nk_settings now;
	int err = read_settings(flash, NULL, &now, sizeof(now));
	if (!err && !nk_settings_equal(&now, &flash->lifted))
		err = nk_settings_load(flash, &now);
	if (err || nk_settings_equal(&now, &flash->lifted))
		return err;
	flash->has_lifted = false;
	return nk_fail_reset(flash, "protection");
}

/* What settings do. They also hold bits that merely report, so unequal bytes may have the same effect. */
struct effect {
	enum norkit_wp_mode mode;
	struct nk_ranges in_force, selected, unreadable;
};

static bool get_effect(struct norkit_flash *flash, const struct nk_settings *settings, struct effect *effect)
{
	struct norkit_protection protection = { 0 };
	flash->scheme->describe(flash, settings, &protection);
	*effect = (struct effect){ .mode = protection.mode, .in_force.failed = protection.failed };
	nk_protection_ranges(&protection, false, &effect->in_force);
	for (size_t i = 0; i < protection.count; i++)
		if (protection.runs[i].unreadable)
			nk_ranges_add(&effect->unreadable, protection.runs[i].range.start,
				      protection.runs[i].range.length);
	if (flash->scheme->selected)
		flash->scheme->selected(flash, settings, &effect->selected);
	nk_protection_clear(&protection);
	return !effect->in_force.failed && !effect->selected.failed && !effect->unreadable.failed;
}

static void free_effect(struct effect *effect)
{
	nk_ranges_free(&effect->in_force);
	nk_ranges_free(&effect->selected);
	nk_ranges_free(&effect->unreadable);
}

enum difference {
	SAME_EFFECT,
	UNPROTECTS,
	OTHER_EFFECT,
};

static int compare(struct norkit_flash *flash, const struct nk_settings *from, const struct nk_settings *to,
		   enum difference *difference)
{
	struct effect a, b;
	bool whole = get_effect(flash, from, &a);
	whole &= get_effect(flash, to, &b);
	bool same = a.mode == b.mode && nk_ranges_equal(&a.in_force, &b.in_force) &&
		    nk_ranges_equal(&a.selected, &b.selected) && nk_ranges_equal(&a.unreadable, &b.unreadable);
	*difference = same ? SAME_EFFECT : OTHER_EFFECT;
	for (size_t i = 0; i < a.in_force.count; i++)
		if (!nk_ranges_contain(&b.in_force, a.in_force.items[i].start, a.in_force.items[i].length))
			*difference = UNPROTECTS;
	free_effect(&a);
	free_effect(&b);
	return whole ? NORKIT_OK : nk_out_of_memory(flash->context);
}

static int explain_refusal(struct norkit_flash *flash, const struct nk_settings *before,
			   const struct nk_settings *settings, const struct nk_settings *wanted)
{
	int err = nk_check_contact(flash);
	if (!err && flash->scheme->explain_kept)
		err = flash->scheme->explain_kept(flash, before, settings, wanted);
	if (err)
		return err;
	struct norkit_protection protection = { 0 };
	flash->scheme->describe(flash, settings, &protection);
	const char *why =
		"it ignored the change, although no register shows a lock on them; check the supply and the WP pin";
	if (protection.mode == NORKIT_WP_PERMANENT)
		why = "they are locked for good";
	else if (protection.mode == NORKIT_WP_POWER_CYCLE)
		why = "they are locked until its power is switched off";
	else if (protection.pin == NORKIT_PIN_LOW ||
		 (protection.mode == NORKIT_WP_HARDWARE && protection.pin == NORKIT_PIN_UNKNOWN))
		why = "the WP pin locks them while it is low; pull it high";
	nk_protection_clear(&protection);
	if (nk_settings_equal(before, settings))
		return nk_fail(flash->context, NORKIT_ERR_PROTECTED, "the chip keeps its protection settings: %s", why);
	return nk_fail(flash->context, NORKIT_ERR_PROTECTED,
		       "the chip's protection settings have changed, but not as asked, and it keeps them so: %s", why);
}

/* A command may be lost or garbled on its way, so only a second try shows that the chip refuses. */
static int store_and_load(struct norkit_flash *flash, struct nk_settings *settings, const struct nk_settings *wanted,
			  enum nk_persistence persistence)
{
	for (int tries = 1;; tries++) {
		int err = flash->scheme->store(flash, settings, wanted, persistence);
		if (!err)
			err = nk_settings_load(flash, settings);
		bool done = !err && nk_settings_equal(settings, wanted);
		if (done && tries > 1)
			nk_warn_of_second_try(flash, "protection settings");
		if (err || done || tries == NK_WRITE_TRIES)
			return err;
	}
}

int nk_settings_apply(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted,
		      enum nk_persistence persistence)
{
	struct nk_settings result = *now;
	enum difference difference = SAME_EFFECT;
	flash->has_lifted = false;
	int err = store_and_load(flash, &result, wanted, persistence);
	if (!err && !nk_settings_equal(&result, wanted))
		err = compare(flash, &result, wanted, &difference);
	if (!err && difference != SAME_EFFECT)
		return explain_refusal(flash, now, &result, wanted);
	if (persistence != NK_STORE_FOR_WRITE)
		return nk_explain_doubt(flash, err, "the chip's protection");
	if (err || nk_has_solid_contact(flash))
		return err;
	err = compare(flash, now, &result, &difference);
	flash->has_lifted = !err && difference == UNPROTECTS;
	flash->lifted = result;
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
	return protection->mode;
}

enum norkit_pin norkit_protection_pin(const struct norkit_protection *protection)
{
	return protection->pin;
}

bool norkit_protection_is_volatile(const struct norkit_protection *protection)
{
	return protection->is_volatile;
}
