/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Testing the way to the chip by reading: which clocks and read commands are right, and whether they stay so. */
#include <stdlib.h>

#include "lib/engine/check/check.h"
#include "lib/engine/check/sample.h"
#include "lib/engine/read_mode.h"

#define ID_READINGS 200
#define TRIAL_IDS 8
#define SOAK_ROUNDS 2 /* Further comparisons, at the setting that the check recommends. */
#define REFERENCE_HZ 1000000
#define UNRATED_HZ 32000000 /* For a chip whose rating is not recorded. */
#define RUNGS_MAX 16

#define CHECK_THE_CONTACT "check the clip, the wires and the supply"

/* One clock, and how the chip read at it. */
struct rung {
	uint32_t hz;
	bool works;
	enum nk_read_mode mode; /* The fastest that was right. */

	/* How the fastest mode was wrong, or the last that was tried if none works. */
	struct nk_comparison fault;
	unsigned fault_lanes;
	bool fault_is_plain;
};

struct link {
	struct norkit_check *check;
	struct norkit_flash *flash;
	uint32_t in_use_hz;
	struct rung rungs[RUNGS_MAX]; /* From the slowest up. */
	size_t working;		      /* So many work. If the next has a clock, it failed. */
	struct nk_sample sample;
};

static int count_wrong_ids(struct link *link, unsigned readings, unsigned *wrong)
{
	*wrong = 0;
	for (unsigned i = 0; i < readings; i++) {
		int err = nk_check_contact(link->flash);
		if (err && err != NORKIT_ERR_CONTACT)
			return err;
		*wrong += err != NORKIT_OK;
	}
	return NORKIT_OK;
}

static void note_fault(struct rung *rung, const struct norkit_flash *flash, const struct nk_comparison *fault)
{
	rung->fault = *fault;
	rung->fault_lanes = nk_max(flash->read_lanes, 1);
	rung->fault_is_plain = flash->read_was_plain;
}

/* Find the fastest read mode that is right at the present clock. The ID comes first, as the most harmless command. */
static int try_rung(struct link *link, struct rung *rung)
{
	struct norkit_flash *flash = link->flash;
	unsigned wrong_ids;
	int err = count_wrong_ids(link, TRIAL_IDS, &wrong_ids);
	if (err || wrong_ids)
		return err;

	for (rung->mode = NK_READ_MODE_FASTEST; rung->mode <= NK_READ_MODE_PLAIN; rung->mode++) {
		struct nk_comparison result;
		flash->read_mode = rung->mode;
		err = nk_sample_compare(&link->sample, false, &result);
		if (err)
			return err == NORKIT_ERR_CONTACT ? NORKIT_OK : err;
		rung->works = !result.wrong_bytes;
		if (rung->works)
			break;
		/* Noise is not the command's fault, and another command could pass by luck. */
		bool is_last = !result.repeats || rung->mode == NK_READ_MODE_PLAIN ||
			       !nk_has_trait(&flash->chip, NK_TRAIT_READ_MODES);
		if (is_last || rung->mode == NK_READ_MODE_FASTEST)
			note_fault(rung, flash, &result);
		if (is_last)
			break;
	}
	return NORKIT_OK;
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

/* Go up from the present clock until one fails. A programmer rounds a clock down, so some steps repeat. */
static int climb(struct link *link, uint32_t highest_hz)
{
	struct norkit_programmer *programmer = link->flash->programmer;
	for (uint32_t hz = programmer->limits.clock_hz;; hz = next_clock(hz, link->in_use_hz, highest_hz)) {
		int err = nk_set_clock(programmer, hz);
		if (err)
			return err;
		uint32_t actual_hz = programmer->limits.clock_hz;
		if (!link->working || actual_hz > link->rungs[link->working - 1].hz) {
			struct rung *rung = &link->rungs[link->working];
			rung->hz = actual_hz;
			err = try_rung(link, rung);
			if (err || !rung->works)
				return err;
			link->working++;
		}
		if (hz >= highest_hz || !actual_hz || link->working == RUNGS_MAX - 1)
			return NORKIT_OK;
	}
}

/* The fastest that works and is no faster than the clock in use, or else the slowest. */
static struct rung *chosen_rung(struct link *link)
{
	size_t index = 0;
	while (index + 1 < link->working && link->rungs[index + 1].hz <= link->in_use_hz)
		index++;
	return &link->rungs[index];
}

static int use_chosen_rung(struct link *link)
{
	struct norkit_flash *flash = link->flash;
	const struct rung *rung = chosen_rung(link);
	flash->read_mode = rung->works ? rung->mode : NK_READ_MODE_PLAIN;
	int err = nk_set_clock(flash->programmer, rung->hz);
	if (!err && link->rungs[link->working].hz && flash->driver->resync)
		err = flash->driver->resync(flash);
	return err;
}

/* Read at length on the chosen rung, and climb down for as long as that goes wrong. */
static int soak(struct link *link, struct nk_comparison *total)
{
	for (;;) {
		struct rung *rung = chosen_rung(link);
		int err = use_chosen_rung(link);
		*total = (struct nk_comparison){ 0 };
		for (int round = 0; !err && round < SOAK_ROUNDS; round++) {
			struct nk_comparison result;
			err = nk_sample_compare(&link->sample, true, &result);
			if (result.wrong_bytes && !total->wrong_bytes)
				note_fault(rung, link->flash, &result);
			total->bytes += result.bytes;
			total->wrong_bytes += result.wrong_bytes;
			if (!err)
				err = nk_check_contact(link->flash);
		}
		if (err || !total->wrong_bytes)
			return err;
		rung->works = false;
		link->working = rung - link->rungs;
		if (!link->working)
			return NORKIT_OK;
	}
}

/*
 * By how many clocks a changed latency delays the data of @rung's wrong command, or 0 if that is not shown. Too fast
 * a clock can also delay it, but only by one, and not on the slowest rung.
 */
static int latency_error(const struct link *link, const struct rung *rung)
{
	int lanes = (int)rung->fault_lanes;
	if (!rung->fault.late_bits || rung->fault_is_plain || rung->fault.late_bits % lanes)
		return 0;
	int clocks = rung->fault.late_bits / lanes;
	return clocks != 1 || link->rungs[0].fault.late_bits ? clocks : 0;
}

static void report_fallback(struct link *link, const struct rung *rung)
{
	struct norkit_check *check = link->check;
	const char *used = rung->mode == NK_READ_MODE_PLAIN ? "the plain read command" : "one data line";
	int clocks = latency_error(link, rung);
	if (clocks)
		nk_add_finding(
			check, "reads", NORKIT_GRADE_WARNING,
			"the chip's read latency is not the usual one: fast reads come %d clock%s %s, so norkit uses %s",
			abs(clocks), abs(clocks) == 1 ? "" : "s", clocks > 0 ? "late" : "early", used);
	else if (rung->fault_lanes == 1)
		nk_add_finding(check, "reads", NORKIT_GRADE_WARNING,
			       "the fast read command gives other bytes than the plain one, so norkit uses that");
	else if (link->rungs[0].mode == NK_READ_MODE_FASTEST)
		nk_add_finding(check, "reads", NORKIT_GRADE_WARNING,
			       "reads on %u data lines are wrong at %s and right at %s; lower the clock, or use %s",
			       rung->fault_lanes, nk_clock_text(rung->hz).text, nk_clock_text(link->rungs[0].hz).text,
			       used);
	else
		nk_add_finding(check, "reads", NORKIT_GRADE_WARNING,
			       "reads on %u data lines are wrong at any clock, so norkit uses %s%s", rung->fault_lanes,
			       used, rung->fault_lanes == 4 ? "; check IO2 and IO3" : "");
}

static void report_too_fast(struct link *link, const struct rung *best, const struct rung *failed)
{
	struct nk_clock_text used = nk_clock_text(link->in_use_hz);
	struct nk_clock_text right = nk_clock_text(best->hz), wrong = nk_clock_text(failed->hz);
	if (latency_error(link, failed)) {
		nk_add_finding(link->check, "clock", NORKIT_GRADE_WARNING,
			       "reads are right up to %s; %s needs a fast read command, and the chip's read latency is "
			       "not the usual one; lower the clock from %s",
			       right.text, wrong.text, used.text);
		return;
	}
	/* Reading twice catches noise. It does not catch bytes that are wrong in the same way each time. */
	bool repeats = failed->fault.repeats;
	nk_add_finding(
		link->check, "clock", repeats ? NORKIT_GRADE_BAD : NORKIT_GRADE_WARNING,
		"%s is too fast: reads are right up to %s and wrong at %s%s; lower the clock, or shorten the wires",
		used.text, right.text, wrong.text,
		repeats ? ", in the same way each time, which reading twice does not catch" : "");
}

static void report_clock(struct link *link)
{
	struct norkit_check *check = link->check;
	const struct rung *best = &link->rungs[link->working - 1], *failed = best + 1;
	struct nk_clock_text used = nk_clock_text(link->in_use_hz);
	if (!link->in_use_hz)
		nk_add_finding(check, "clock",
			       nk_has_solid_contact(link->flash) ? NORKIT_GRADE_DETAIL : NORKIT_GRADE_NOTE,
			       "the programmer does not tell its clock, so no slower one was compared with it");
	else if (failed->hz && best->hz < link->in_use_hz)
		report_too_fast(link, best, failed);
	else if (failed->hz)
		nk_add_finding(check, "clock", NORKIT_GRADE_GOOD,
			       "%s is in use; reads are right up to %s and wrong at %s", used.text,
			       nk_clock_text(best->hz).text, nk_clock_text(failed->hz).text);
	else
		nk_add_finding(check, "clock", NORKIT_GRADE_GOOD,
			       "%s is in use; reads are right up to %s, the fastest tried", used.text,
			       nk_clock_text(best->hz).text);

	uint32_t rated_hz = link->flash->chip.max_hz;
	if (rated_hz && link->in_use_hz > rated_hz)
		nk_add_finding(check, "clock", NORKIT_GRADE_WARNING, "the chip is rated for %s at most",
			       nk_clock_text(rated_hz).text);
	check->clock_hz = best->hz;
}

static void report_reads(struct link *link, const struct nk_comparison *total)
{
	struct norkit_check *check = link->check;
	const struct rung *rung = chosen_rung(link);
	const char *advice = CHECK_THE_CONTACT ", and that nothing else drives the chip";
	if (link->flash->programmer->limits.abilities & NORKIT_SHARED_CHIP)
		advice = "the running system may be writing to the chip";

	if (total->wrong_bytes)
		nk_add_finding(check, "reads", NORKIT_GRADE_BAD,
			       "%" PRIu64 " of %" PRIu64
			       " bytes differed between two readings even at the slowest setting; %s",
			       total->wrong_bytes, total->bytes, advice);
	else if (!link->working)
		nk_add_finding(check, "reads", NORKIT_GRADE_BAD,
			       "a reading was wrong once even at the slowest setting; %s", advice);
	else if (rung > link->rungs)
		nk_add_finding(check, "reads", NORKIT_GRADE_GOOD,
			       "%" PRIu64 " bytes read the same at %s as with the plain command at %s", total->bytes,
			       nk_clock_text(rung->hz).text, nk_clock_text(link->rungs[0].hz).text);
	else
		nk_add_finding(check, "reads", NORKIT_GRADE_GOOD, "%" PRIu64 " bytes read the same again",
			       total->bytes);
	if (rung->works && rung->mode != NK_READ_MODE_FASTEST)
		report_fallback(link, rung);
}

static int test_id(struct link *link, bool *is_steady)
{
	const struct norkit_flash *flash = link->flash;
	*is_steady = true;
	if (!flash->driver->check_contact)
		return NORKIT_OK;
	if (!flash->id_length && !flash->latch_follows) {
		*is_steady = link->sample.data_count > 0;
		nk_add_finding(link->check, "id", *is_steady ? NORKIT_GRADE_WARNING : NORKIT_GRADE_BAD,
			       "the chip gives no ID and no other sign, so a lost contact could go unnoticed");
		return NORKIT_OK;
	}

	unsigned wrong;
	int err = count_wrong_ids(link, ID_READINGS, &wrong);
	if (err)
		return err;
	*is_steady = !wrong;
	const char *what = flash->id_length ? "ID" : "write-enable latch, which stands in for an ID,";
	if (wrong)
		nk_add_finding(link->check, "id", NORKIT_GRADE_BAD,
			       "the %s was wrong in %u of %u readings; " CHECK_THE_CONTACT, what, wrong, ID_READINGS);
	else
		nk_add_finding(link->check, "id", NORKIT_GRADE_GOOD, "the %s was right in %u readings", what,
			       ID_READINGS);
	return NORKIT_OK;
}

static int test_contents(struct link *link)
{
	struct nk_sample *sample = &link->sample;
	if (!sample->data_count)
		nk_add_finding(
			link->check, "contents", NORKIT_GRADE_WARNING,
			"no data was found in %zu places (the first holds %02Xh), so reading proves little here; "
			"a write's verify will tell more",
			sample->places, sample->reference[0][0]);

	/* A counterfeit, or a chip that is named as a larger one, shows its lower half again in the upper. */
	bool recurs;
	int err = nk_sample_recurs(sample, &recurs);
	if (!err && recurs)
		nk_add_finding(
			link->check, "contents", NORKIT_GRADE_WARNING,
			"all samples recur in the other half: the chip holds two copies, or is smaller than it claims");
	return err;
}

/* It leaves the clock at the reference's. */
static int take_sample(struct link *link)
{
	struct norkit_flash *flash = link->flash;
	struct nk_read_setting setting;
	int err = nk_reference_begin(flash, &setting);
	if (!err && nk_has_trait(&flash->chip, NK_TRAIT_CLOCKED) && link->in_use_hz > REFERENCE_HZ)
		err = nk_set_clock(flash->programmer, REFERENCE_HZ);
	if (!err)
		err = nk_sample_take(&link->sample, flash);
	setting.clock_hz = flash->programmer->limits.clock_hz;
	return nk_reference_end(flash, &setting, err);
}

static int test_link(struct link *link)
{
	struct norkit_flash *flash = link->flash;
	bool is_clocked = nk_has_trait(&flash->chip, NK_TRAIT_CLOCKED);
	uint32_t highest_hz = is_clocked ? highest_clock(flash) : 0;
	int err = take_sample(link);
	if (err)
		return err;
	if (!link->sample.piece_count) {
		nk_add_finding(link->check, "reads", NORKIT_GRADE_WARNING, "no part of the chip could be read");
		return NORKIT_OK;
	}

	struct nk_comparison total;
	bool id_is_steady;
	err = climb(link, highest_hz);
	if (!err)
		err = soak(link, &total);
	if (!err)
		err = test_id(link, &id_is_steady);
	if (err)
		return err;

	/* The rest of the check runs on the chosen rung. */
	if (link->working && id_is_steady && is_clocked)
		report_clock(link);
	report_reads(link, &total);
	return test_contents(link);
}

int nk_examine_link(struct norkit_check *check, struct norkit_flash *flash)
{
	struct link *link = calloc(1, sizeof(*link));
	if (!link)
		return nk_out_of_memory(flash->context);
	link->check = check;
	link->flash = flash;
	link->in_use_hz = flash->programmer->limits.clock_hz;
	int err = nk_flash_begin(flash);
	if (!err)
		err = nk_flash_end(flash, test_link(link));
	if (err)
		check->clock_hz = 0;
	nk_ranges_free(&link->sample.unreadable);
	free(link);
	return err;
}
