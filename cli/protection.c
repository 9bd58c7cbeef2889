/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "cli/protection.h"

#include <string.h>

#include "cli/values.h"

#define MAP_CELLS 64

/* MrChromebox's scripts take the word "enabled", anywhere in the status, to mean that protection is on. */
static const struct {
	const char *name;
	char mark;
	const char *phrase;
} holders[] = {
	[NORKIT_HELD_BY_SOFTWARE] = { "software", 's', "by software" },
	[NORKIT_HELD_BY_WP_PIN] = { "wp-pin", 'W', "by the WP pin" },
	[NORKIT_HELD_UNTIL_POWER_OFF] = { "until-power-off", 'L', "until power-off" },
	[NORKIT_HELD_FOR_GOOD] = { "for-good", 'X', "for good" },
	[NORKIT_HELD_BY_PROGRAMMER] = { "programmer", 'P', "by the programmer" },
};

static const char *const pin_names[] = {
	[NORKIT_PIN_UNKNOWN] = "unknown",
	[NORKIT_PIN_LOW] = "low",
	[NORKIT_PIN_HIGH] = "high",
};

static uint64_t greatest_common_divisor(uint64_t a, uint64_t b)
{
	while (b) {
		uint64_t rest = a % b;
		a = b;
		b = rest;
	}
	return a;
}

struct phrase wp_range_phrase(const struct job *job, struct norkit_range range)
{
	uint64_t size = norkit_flash_size(job->flash);
	char share[64];
	if (!range.length || range.length == size) {
		snprintf(share, sizeof(share), "%s", range.length ? "all" : "none");
	} else {
		uint64_t divisor = greatest_common_divisor(size, range.length);
		const char *end = "";
		if (range.start == 0)
			end = "lower ";
		else if (range.start + range.length == size)
			end = "upper ";
		snprintf(share, sizeof(share), "%s%" PRIu64 "/%" PRIu64, end, range.length / divisor, size / divisor);
	}
	struct phrase phrase;
	snprintf(phrase.text, sizeof(phrase.text), "start=0x%08" PRIx64 " length=0x%08" PRIx64 " (%s)", range.start,
		 range.length, share);
	return phrase;
}

/* A line for each unbroken protected range. Scripts pass them to --wp-range, so a programmer's locks are left out. */
static void show_ranges(struct job *job, const struct norkit_protection *protection)
{
	struct norkit_range joined = { 0, 0 };
	struct norkit_range run;
	enum norkit_holder holder;
	const char *reason;
	for (size_t i = 0; norkit_protection_range(protection, i, &run, &holder, &reason); i++) {
		if (holder == NORKIT_HELD_BY_PROGRAMMER)
			continue;
		if (joined.length && run.start > joined.start + joined.length)
			say(job, "Protection range: %s", wp_range_phrase(job, joined).text);
		if (!joined.length || run.start > joined.start + joined.length)
			joined = run;
		else if (run.start + run.length > joined.start + joined.length)
			joined.length = run.start + run.length - joined.start;
	}
	say(job, "Protection range: %s", wp_range_phrase(job, joined).text);
}

static void show_holders(struct job *job, const struct norkit_protection *protection, json_object *json)
{
	json_object *list = put_array(json, "ranges");
	struct norkit_range run;
	enum norkit_holder holder;
	const char *reason;
	for (size_t i = 0; norkit_protection_range(protection, i, &run, &holder, &reason); i++) {
		bool is_unreadable = norkit_protection_is_unreadable(protection, i);
		say(job, RANGE_FORMAT " is held %s: %s%s", RANGE_ARGS(run), holders[holder].phrase, reason,
		    is_unreadable ? " (unreadable too)" : "");
		json_object *entry = put_range(list, NULL, run);
		put_text(entry, "holder", holders[holder].name);
		put_text(entry, "reason", reason);
		put_flag(entry, "readable", !is_unreadable);
	}
}

/* A cell shows the strongest hold on any part of it. */
static void show_map(struct job *job, const struct norkit_protection *protection)
{
	uint64_t size = norkit_flash_size(job->flash);
	char map[MAP_CELLS + 1] = "";
	memset(map, '.', MAP_CELLS);
	char legend[160] = ". free";
	for (enum norkit_holder kind = 0; kind < COUNT(holders); kind++) {
		struct norkit_range run;
		enum norkit_holder holder;
		const char *reason;
		for (size_t i = 0; norkit_protection_range(protection, i, &run, &holder, &reason); i++) {
			if (holder != kind)
				continue;
			uint64_t last = (run.start + run.length - 1) * MAP_CELLS / size;
			for (uint64_t cell = run.start * MAP_CELLS / size; cell <= last && cell < MAP_CELLS; cell++)
				map[cell] = holders[kind].mark;
		}
		if (strchr(map, holders[kind].mark))
			snprintf(legend + strlen(legend), sizeof(legend) - strlen(legend), ", %c held %s",
				 holders[kind].mark, holders[kind].phrase);
	}
	say(job, "Map: [%s]", map);
	say(job, "     %s a cell: %s", size_phrase(size / MAP_CELLS).text, legend);
}

int show_protection(struct job *job, bool with_map)
{
	struct norkit_protection *protection;
	int err = norkit_protection_read(job->flash, &protection);
	if (err)
		return err;
	enum norkit_wp_mode mode = norkit_protection_mode(protection);
	enum norkit_pin pin = norkit_protection_pin(protection);
	json_object *json = put_object(job->json, "protection");
	put_text(json, "mode", wp_mode_names[mode]);
	put_text(json, "wp_pin", pin_names[pin]);
	put_flag(json, "volatile", norkit_protection_is_volatile(protection));

	show_ranges(job, protection);
	say(job, "Protection mode: %s", wp_mode_names[mode]);
	if (!with_map) /* For futility, which knows only the ChromeOS wording. */
		say(job, "WP: write protect is %s.", mode == NORKIT_WP_DISABLED ? "disabled" : "enabled");
	show_holders(job, protection, json);
	if (pin != NORKIT_PIN_UNKNOWN)
		say(job, "The WP pin is %s.", pin_names[pin]);
	else if (mode == NORKIT_WP_HARDWARE)
		say(job, "The chip does not tell the level of its WP pin. While that is low, this protection stays.");
	if (norkit_protection_is_volatile(protection))
		say(job, "These settings end at power-off.");
	if (with_map)
		show_map(job, protection);
	norkit_protection_free(protection);
	return NORKIT_OK;
}
