/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The wp command, and flashrom's --wp-* options. */
#include "cli/protection.h"
#include "cli/values.h"

int run_wp_status(struct job *job)
{
	return show_protection(job, false);
}

int run_wp_list(struct job *job)
{
	struct norkit_range *ranges;
	size_t count;
	int err = norkit_protection_list(job->flash, &ranges, &count);
	if (err)
		return err;
	json_object *list = put_array(job->json, "available_ranges");
	say(job, "Available protection ranges:");
	for (size_t i = 0; i < count; i++) {
		say(job, "\t%s", wp_range_phrase(job, ranges[i]).text);
		put_range(list, NULL, ranges[i]);
	}
	norkit_free(ranges);
	return NORKIT_OK;
}

/* Say so if a change will not last, whether that was asked for or the chip's settings are volatile. */
static int note_lifetime(struct job *job, int error)
{
	struct norkit_protection *protection = NULL;
	if (error || norkit_protection_read(job->flash, &protection))
		return error;
	bool is_temporary = given(job->request, OPT_TEMPORARY) || norkit_protection_is_volatile(protection);
	if (is_temporary)
		say(job, "This setting ends at power-off.");
	put_flag(job->json, "temporary", is_temporary);
	norkit_protection_free(protection);
	return NORKIT_OK;
}

static int set_mode(struct job *job, enum norkit_wp_mode mode)
{
	int err = norkit_protection_set_mode(job->flash, mode, request_persistence(job->request));
	if (!err && mode == NORKIT_WP_DISABLED)
		say(job, "Disabled hardware protection");
	else if (!err)
		say(job, "Enabled %s protection", wp_mode_names[mode]);
	return err;
}

static int set_ranges(struct job *job)
{
	const struct request *request = job->request;
	struct norkit_range region;
	const struct norkit_range *ranges = request->ranges;
	size_t count = request->range_count;
	int err = NORKIT_OK;
	if (request->wp_region) {
		err = norkit_layout_find(job->layout, request->wp_region, &region);
		ranges = &region;
		count = 1;
	}
	if (!err)
		err = norkit_protection_set_ranges(job->flash, ranges, count, request_persistence(request));
	for (size_t i = 0; i < count && !err; i++)
		say(job, "%s protection range: %s", request->persona == AS_FLASHPROG ? "Configured" : "Activated",
		    wp_range_phrase(job, ranges[i]).text);
	return err;
}

int run_wp_enable(struct job *job)
{
	return note_lifetime(job, set_mode(job, job->request->value));
}

int run_wp_disable(struct job *job)
{
	return note_lifetime(job, set_mode(job, NORKIT_WP_DISABLED));
}

int run_wp_range(struct job *job)
{
	return note_lifetime(job, set_ranges(job));
}

static int adjust(struct job *job, int (*change)(struct norkit_flash *, uint64_t, uint64_t, unsigned))
{
	struct norkit_range range = job->request->ranges[0];
	int err = change(job->flash, range.start, range.length, request_persistence(job->request));
	return err ? err : show_protection(job, false);
}

int run_wp_protect(struct job *job)
{
	return adjust(job, norkit_protect);
}

int run_wp_unprotect(struct job *job)
{
	return adjust(job, norkit_unprotect);
}

int run_wp_lockdown(struct job *job)
{
	return adjust(job, norkit_lockdown);
}

/* The range goes first, so that one which the chip cannot express changes nothing. */
static int apply_options(struct job *job)
{
	const struct request *request = job->request;
	int err = NORKIT_OK;
	if (request->wp_region || request->range_count)
		err = set_ranges(job);
	if (err == NORKIT_ERR_PROTECTED && given(request, OPT_WP_DISABLE)) {
		err = set_mode(job, NORKIT_WP_DISABLED);
		return err ? err : set_ranges(job);
	}
	if (!err && request->given & (BIT(OPT_WP_ENABLE) | BIT(OPT_WP_DISABLE)))
		err = set_mode(job, given(request, OPT_WP_ENABLE) ? NORKIT_WP_HARDWARE : NORKIT_WP_DISABLED);
	return err;
}

int run_wp_options(struct job *job)
{
	const struct request *request = job->request;
	int err = NORKIT_OK;
	if (given(request, OPT_WP_LIST))
		err = run_wp_list(job);
	if (!err && request->given & WP_CHANGE_OPTIONS)
		err = note_lifetime(job, apply_options(job));
	if (!err && given(request, OPT_WP_STATUS))
		err = run_wp_status(job);
	return err;
}
