/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Testing the way to the chip by reading: which clocks and read commands are right, and whether they stay so. */
#include <stdlib.h>
#include <string.h>

#include "lib/core/util.h"
#include "lib/engine/check/check.h"
#include "lib/engine/read_mode.h"
#include "lib/engine/reader.h"

#define SPOT ((uint64_t)256)
#define SPOTS_MAX 16
#define PLACES 128 /* Where data is looked for. */
#define ID_READINGS 200
#define TRIAL_IDS 8
#define TRIAL_READS 3
#define UNRATED_HZ 32000000 /* For a chip whose rating is not recorded. */

/* The search for rare misreads ends at whichever comes first. A serial link is too slow for all those bytes. */
#define SOAK_CHUNK (16 * NK_KIB)
#define SOAK_CHUNKS 64
#define SOAK_US 3000000

struct link {
	struct norkit_check *check;
	struct norkit_flash *flash;
	struct nk_ranges unreadable;
	struct norkit_range spots[SPOTS_MAX]; /* Each holds data, unless @is_blank. */
	size_t spot_count;
	bool is_blank;
	uint8_t reference[SPOTS_MAX][SPOT];
	uint8_t readings[2][SOAK_CHUNK];
};

static int read_range(struct link *link, struct norkit_range range, uint8_t *data)
{
	int err = nk_check_cancel(link->flash->context);
	return err ? err : link->flash->driver->read(link->flash, range.start, data, range.length);
}

/* Piece @index of @count, spread over the chip. It is empty where the programmer cannot read. */
static struct norkit_range piece_at(const struct link *link, size_t index, size_t count, uint64_t length)
{
	uint64_t size = link->flash->chip.size;
	uint64_t start = nk_round_down(size * index / count, SPOT);
	struct norkit_range piece = { start, nk_min(length, size - start) };
	if (nk_ranges_overlap(&link->unreadable, piece.start, piece.length))
		piece.length = 0;
	return piece;
}

/* Blank bytes read the same however wrongly they are read, so the sample takes what data each part of the chip has. */
static int take_sample(struct link *link)
{
	size_t places = nk_min(PLACES, nk_round_up(link->flash->chip.size, SPOT) / SPOT);
	size_t group = nk_round_up(places, SPOTS_MAX) / SPOTS_MAX;
	struct norkit_range last = { 0, 0 };
	for (size_t i = 0; i < places; i++) {
		struct norkit_range spot = piece_at(link, i, places, SPOT);
		if (!spot.length)
			continue;
		uint8_t *data = link->reference[link->spot_count];
		int err = read_range(link, spot, data);
		if (err)
			return err;
		last = spot;
		if (memcmp(data, data + 1, spot.length - 1) != 0) {
			link->spots[link->spot_count++] = spot;
			i += group - 1 - i % group;
		}
	}
	link->is_blank = !link->spot_count;
	if (link->is_blank && last.length)
		link->spots[link->spot_count++] = last;
	return NORKIT_OK;
}

static int count_wrong_ids(struct link *link, unsigned readings, unsigned *wrong)
{
	*wrong = 0;
	for (unsigned i = 0; i < readings; i++) {
		int err = nk_run_and_check_id(link->flash, NULL, 0);
		if (err && err != NORKIT_ERR_CONTACT)
			return err;
		*wrong += err != NORKIT_OK;
	}
	return NORKIT_OK;
}

static int matches_sample(struct link *link, bool *matches)
{
	*matches = true;
	for (size_t i = 0; *matches && i < TRIAL_READS * link->spot_count; i++) {
		size_t spot = i % link->spot_count;
		int err = read_range(link, link->spots[spot], link->readings[0]);
		if (err && err != NORKIT_ERR_CONTACT)
			return err;
		*matches = !err && memcmp(link->readings[0], link->reference[spot], link->spots[spot].length) == 0;
	}
	return NORKIT_OK;
}

/* Choose the fastest read mode that is right at the present clock. The ID comes first, as the most harmless command. */
static int try_clock(struct link *link, bool *works)
{
	unsigned wrong;
	int err = count_wrong_ids(link, TRIAL_IDS, &wrong);
	*works = false;
	for (enum nk_read_mode mode = NK_READ_MODE_FASTEST; !err && !wrong && !*works && mode <= NK_READ_MODE_PLAIN;
	     mode++) {
		link->flash->read_mode = mode;
		err = matches_sample(link, works);
	}
	return err;
}

/*
 * A clock that is too fast can garble a command. NOR flash ignores what would change it without a write enable, but
 * DataFlash does not, and a chip without an ID is sent write enables. A running system's controller is not ours to
 * speed up.
 */
static uint32_t highest_clock(const struct norkit_flash *flash)
{
	const struct norkit_limits *limits = &flash->programmer->limits;
	if (flash->driver->needs_no_write_enable || !flash->id_length ||
	    limits->abilities & (NORKIT_SHARED_CHIP | NORKIT_SOLID_CONTACT))
		return limits->clock_hz;
	return (uint32_t)nk_max(flash->chip.max_hz ? flash->chip.max_hz : UNRATED_HZ, limits->clock_hz);
}

static uint32_t next_clock(uint32_t hz, uint32_t in_use, uint32_t highest)
{
	static const uint8_t steps_mhz[] = { 2, 4, 8, 12, 16, 24, 32, 48, 64, 80, 104, 133 };
	uint32_t next = hz < in_use ? in_use : highest;
	for (size_t i = 0; i < NK_COUNT(steps_mhz); i++)
		if (steps_mhz[i] * 1000000U > hz)
			return (uint32_t)nk_min(steps_mhz[i] * 1000000U, next);
	return next;
}

struct ladder {
	bool works;
	uint32_t best_hz, failed_hz;
	struct nk_read_setting chosen; /* The best that is no faster than the clock in use. */
};

/* Go up from the reference's clock until one fails. A programmer rounds a clock down, so some steps repeat. */
static int climb(struct link *link, struct ladder *ladder)
{
	struct norkit_programmer *programmer = link->flash->programmer;
	uint32_t in_use = programmer->limits.clock_hz, highest = highest_clock(link->flash);
	for (uint32_t hz = nk_reference_hz(programmer);; hz = next_clock(hz, in_use, highest)) {
		int err = nk_set_clock(programmer, hz);
		uint32_t actual = programmer->limits.clock_hz;
		bool is_new = !ladder->works || actual > ladder->best_hz;
		bool works = true;
		if (!err && is_new)
			err = try_clock(link, &works);
		if (err || !works) {
			ladder->failed_hz = actual;
			return err;
		}
		ladder->works = true;
		ladder->best_hz = actual;
		if (actual <= in_use)
			ladder->chosen = (struct nk_read_setting){ link->flash->read_mode, actual };
		if (hz >= highest || !actual)
			return NORKIT_OK;
	}
}

static void report_clock(struct link *link, const struct ladder *ladder, uint32_t in_use)
{
	static const char *const fallbacks[] = {
		[NK_READ_MODE_ONE_LANE] =
			"reads on several data lines are wrong, so norkit uses one; check IO2 and IO3",
		[NK_READ_MODE_PLAIN] =
			"the fast read command gives other bytes than the plain one, so norkit uses that",
	};
	struct norkit_check *check = link->check;
	struct nk_clock_text best = nk_clock_text(ladder->best_hz), used = nk_clock_text(in_use);
	if (ladder->chosen.mode != NK_READ_MODE_FASTEST)
		nk_add_finding(check, "reads", NORKIT_GRADE_WARNING, "%s", fallbacks[ladder->chosen.mode]);
	if (!in_use)
		nk_add_finding(check, "clock",
			       nk_has_solid_contact(link->flash) ? NORKIT_GRADE_DETAIL : NORKIT_GRADE_NOTE,
			       "the programmer does not tell its clock, so no slower one was compared with it");
	else if (ladder->best_hz < in_use)
		nk_add_finding(
			check, "clock", NORKIT_GRADE_WARNING,
			"%s is too fast: reads are right up to %s and wrong at %s; lower the clock, or shorten the wires",
			used.text, best.text, nk_clock_text(ladder->failed_hz).text);
	else if (ladder->failed_hz)
		nk_add_finding(check, "clock", NORKIT_GRADE_GOOD,
			       "%s is in use; reads are right up to %s and wrong at %s", used.text, best.text,
			       nk_clock_text(ladder->failed_hz).text);
	else
		nk_add_finding(check, "clock", NORKIT_GRADE_GOOD,
			       "%s is in use; reads are right up to %s, the fastest tried", used.text, best.text);
	uint32_t rated_hz = link->flash->chip.max_hz;
	if (rated_hz && in_use > rated_hz)
		nk_add_finding(check, "clock", NORKIT_GRADE_WARNING, "the chip is rated for %s at most",
			       nk_clock_text(rated_hz).text);
	check->clock_hz = ladder->best_hz;
}

static int test_id(struct link *link)
{
	const struct norkit_flash *flash = link->flash;
	if (!flash->driver->check_contact)
		return NORKIT_OK;
	if (!flash->id_length && !flash->latch_follows) {
		nk_add_finding(link->check, "id", link->is_blank ? NORKIT_GRADE_BAD : NORKIT_GRADE_WARNING,
			       "the chip gives no ID and no other sign, so a lost contact could go unnoticed");
		return NORKIT_OK;
	}
	unsigned wrong;
	int err = count_wrong_ids(link, ID_READINGS, &wrong);
	const char *what = flash->id_length ? "ID" : "write-enable latch, which stands in for an ID,";
	if (!err && wrong)
		nk_add_finding(link->check, "id", NORKIT_GRADE_BAD,
			       "the %s was wrong in %u of %u readings; check the clip, the wires and the supply", what,
			       wrong, ID_READINGS);
	else if (!err)
		nk_add_finding(link->check, "id", NORKIT_GRADE_GOOD, "the %s was right in %u readings", what,
			       ID_READINGS);
	return err;
}

static int soak(struct link *link)
{
	uint64_t bytes = 0, differing = 0, started = norkit_now_us();
	size_t chunks = nk_min(SOAK_CHUNKS, nk_round_up(link->flash->chip.size, SOAK_CHUNK) / SOAK_CHUNK);
	bool has_limit = !link->flash->programmer->has_modelled_time;
	for (size_t i = 0; i < SOAK_CHUNKS && !(has_limit && bytes && norkit_now_us() - started > SOAK_US); i++) {
		struct norkit_range chunk = piece_at(link, i % chunks, chunks, SOAK_CHUNK);
		for (int reading = 0; reading < 2 && chunk.length; reading++) {
			int err = read_range(link, chunk, link->readings[reading]);
			if (!err)
				err = nk_check_contact(link->flash);
			if (err)
				return err;
		}
		for (size_t at = 0; at < chunk.length; at++)
			differing += link->readings[0][at] != link->readings[1][at];
		bytes += chunk.length;
	}
	bool is_shared = link->flash->programmer->limits.abilities & NORKIT_SHARED_CHIP;
	if (differing)
		nk_add_finding(
			link->check, "reads", NORKIT_GRADE_BAD,
			"%" PRIu64 " of %" PRIu64 " bytes differed between two readings; %s", differing, bytes,
			is_shared ? "the running system may be writing to the chip" :
				    "check the clip, the wires and the supply, and that nothing else drives the chip");
	else if (bytes)
		nk_add_finding(link->check, "reads", NORKIT_GRADE_GOOD, "%" PRIu64 " bytes read the same twice", bytes);
	else
		nk_add_finding(link->check, "reads", NORKIT_GRADE_WARNING, "no part of the chip could be read");
	return NORKIT_OK;
}

/* A counterfeit, or a chip that is named as a larger one, shows its lower half again in the upper. */
static int test_wrap(struct link *link)
{
	uint64_t half = link->flash->chip.size / 2;
	bool repeats = !link->is_blank && !link->unreadable.count && half >= SPOT;
	for (size_t i = 0; repeats && i < link->spot_count; i++) {
		struct norkit_range spot = link->spots[i];
		spot.start = spot.start < half ? spot.start + half : spot.start - half;
		spot.length = nk_min(spot.length, 2 * half - spot.start);
		int err = read_range(link, spot, link->readings[0]);
		if (err)
			return err;
		repeats = memcmp(link->readings[0], link->reference[i], spot.length) == 0;
	}
	if (repeats)
		nk_add_finding(
			link->check, "contents", NORKIT_GRADE_WARNING,
			"all samples recur in the other half: the chip holds two copies, or is smaller than it claims");
	if (link->is_blank && link->spot_count)
		nk_add_finding(
			link->check, "contents", NORKIT_GRADE_WARNING,
			"all samples are uniform (%02Xh), so reading proves little here; a write's verify will tell more",
			link->reference[0][0]);
	return NORKIT_OK;
}

static int test_link(struct link *link)
{
	struct norkit_flash *flash = link->flash;
	struct nk_read_setting in_use;
	int err = nk_reference_begin(flash, &in_use);
	if (!err)
		err = take_sample(link);
	err = nk_reference_end(flash, &in_use, err);

	struct ladder ladder = { .chosen = { NK_READ_MODE_PLAIN, nk_reference_hz(flash->programmer) } };
	if (!err && nk_has_trait(&flash->chip, NK_TRAIT_READ_MODES))
		err = climb(link, &ladder);
	if (!err && ladder.works)
		report_clock(link, &ladder, in_use.clock_hz);
	else if (!err && nk_has_trait(&flash->chip, NK_TRAIT_READ_MODES))
		nk_add_finding(link->check, "clock", NORKIT_GRADE_BAD,
			       "readings differ even at the slowest setting; check the clip, the wires and the supply");

	/* The rest of the check runs on a setting that works. */
	err = nk_reference_end(flash, &ladder.chosen, err);
	if (!err && ladder.failed_hz && flash->driver->resync)
		err = flash->driver->resync(flash);
	if (!err)
		err = test_id(link);
	if (!err)
		err = soak(link);
	return err ? err : test_wrap(link);
}

int nk_examine_link(struct norkit_check *check, struct norkit_flash *flash)
{
	struct link *link = calloc(1, sizeof(*link));
	if (!link)
		return nk_out_of_memory(flash->context);
	link->check = check;
	link->flash = flash;
	nk_unreadable_pages(flash, &link->unreadable);
	int err = link->unreadable.failed ? nk_out_of_memory(flash->context) : nk_flash_begin(flash);
	if (!err)
		err = nk_flash_end(flash, test_link(link));
	if (err || norkit_check_verdict(check) == NORKIT_GRADE_BAD)
		check->clock_hz = 0;
	nk_ranges_free(&link->unreadable);
	free(link);
	return err;
}
