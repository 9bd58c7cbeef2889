/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Loading protection settings, asking what they protect, and storing them. */
#include "lib/core/protection.h"

#include <string.h>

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
	return nk_confirm(flash, read_settings, NULL, settings, sizeof(*settings), NK_TEXT("protection"));
}

int nk_begin_with_settings(struct norkit_flash *flash, struct nk_settings *settings)
{
	if (!flash->scheme)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "no way to set write protection is known for %s",
			       flash->chip.name);
	int err = nk_flash_begin(flash);
	if (err)
		return err;
	err = nk_settings_load(flash, settings);
	return err ? nk_flash_end(flash, err) : NORKIT_OK;
}

#if NK_HOST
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
#endif

struct collector {
	struct nk_description description;
	unsigned which;
	struct nk_ranges *ranges;
};

static void collect(struct nk_description *description, const struct nk_protected_run *run)
{
	struct collector *collector = (struct collector *)description;
	unsigned kind = NK_HELD_BY(run->holder) | (run->unreadable ? NK_UNREADABLE : 0);
	if (collector->ranges && collector->which & kind)
		nk_ranges_add(collector->ranges, run->range.start, run->range.length);
}

struct nk_description nk_settings_ranges(const struct norkit_flash *flash, const struct nk_settings *settings,
					 unsigned which, struct nk_ranges *ranges)
{
	struct collector collector = { .description.add = collect, .which = which, .ranges = ranges };
	if (ranges)
		nk_ranges_clear(ranges);
	flash->scheme->describe(flash, settings, &collector.description);
	return collector.description;
}

void nk_settings_selection(const struct norkit_flash *flash, const struct nk_settings *settings,
			   struct nk_ranges *ranges)
{
	nk_ranges_clear(ranges);
	if (flash->scheme->selected)
		flash->scheme->selected(flash, settings, ranges);
	else
		nk_settings_ranges(flash, settings, NK_ANY_HOLDER, ranges);
}

int nk_check_sets(struct norkit_flash *flash, const struct nk_protection_work *work)
{
	if (!work->sets[0].failed && !work->sets[1].failed)
		return NORKIT_OK;
	if (NK_HOST)
		return nk_out_of_memory(flash->context);
	return nk_fail(flash->context, NORKIT_ERR_MEMORY, "there is room for only %zu separate protected ranges",
		       work->sets[0].capacity);
}

/* Settings also hold bits that merely report, so unequal bytes may have the same effect. */
static int compare_effects(struct norkit_flash *flash, struct nk_protection_work *work, bool *same)
{
	const struct nk_settings *settings[] = { &work->result, &work->wanted };
	enum norkit_wp_mode modes[2] = { 0 };
	enum {
		IN_FORCE,
		UNREADABLE,
		SELECTED,
		ASPECTS
	};
	int err = NORKIT_OK;
	*same = true;
	for (int aspect = IN_FORCE; !err && *same && aspect < ASPECTS; aspect++) {
		unsigned which = aspect == IN_FORCE ? NK_ANY_HOLDER : NK_UNREADABLE;
		for (size_t i = 0; i < 2; i++) {
			if (aspect == SELECTED)
				nk_settings_selection(flash, settings[i], &work->sets[i]);
			else
				modes[i] = nk_settings_ranges(flash, settings[i], which, &work->sets[i]).mode;
		}
		err = nk_check_sets(flash, work);
		*same = modes[0] == modes[1] && nk_ranges_equal(&work->sets[0], &work->sets[1]);
	}
	return err;
}

static const char *why_kept(const struct norkit_flash *flash, const struct nk_settings *settings)
{
	struct nk_description kept = nk_settings_ranges(flash, settings, 0, NULL);
	if (kept.mode == NORKIT_WP_PERMANENT)
		return "they are locked for good";
	if (kept.mode == NORKIT_WP_POWER_CYCLE)
		return "they are locked until its power is switched off";
	if (kept.pin == NORKIT_PIN_LOW || (kept.mode == NORKIT_WP_HARDWARE && kept.pin == NORKIT_PIN_UNKNOWN))
		return "the WP pin locks them while it is low; pull it high";
	return "it ignored the change, although no register shows a lock on them; check the supply and the WP pin";
}

static int explain_refusal(struct norkit_flash *flash, const struct nk_protection_work *work)
{
	int err = nk_check_contact(flash);
	if (!err && flash->scheme->explain_kept)
		err = flash->scheme->explain_kept(flash, &work->found, &work->result, &work->wanted);
	if (err)
		return err;
	return nk_fail(flash->context, NORKIT_ERR_PROTECTED, "%s: %s",
		       nk_settings_equal(&work->found, &work->result) ?
			       "the chip keeps its protection settings" :
			       "the chip's protection settings have changed, but not as asked, and it keeps them so",
		       why_kept(flash, &work->result));
}

int nk_settings_store(struct norkit_flash *flash, struct nk_protection_work *work, enum nk_persistence persistence)
{
	bool done = false;
	int err = NORKIT_OK;
	work->result = work->found;
	/* A command may be lost or garbled on its way, so only a second try shows that the chip refuses. */
	for (int tries = 1; !err && !done && tries <= NK_WRITE_TRIES; tries++) {
		err = flash->scheme->store(flash, &work->result, &work->wanted, persistence);
		if (!err)
			err = nk_settings_load(flash, &work->result);
		done = !err && nk_settings_equal(&work->result, &work->wanted);
		if (done && tries > 1)
			nk_warn_of_second_try(flash, "protection settings");
	}
	if (!err && !done)
		err = compare_effects(flash, work, &done);
	if (!err && !done)
		return explain_refusal(flash, work);
	if (persistence == NK_STORE_FOR_WRITE)
		return err;
	return nk_explain_doubt(flash, err, NK_TEXT("the chip's protection"));
}
