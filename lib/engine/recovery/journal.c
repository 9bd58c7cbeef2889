/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/engine/recovery/journal.h"

#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "lib/core/util.h"
#include "lib/engine/protection.h"
#include "lib/engine/report.h"
#include "lib/host/spool.h"

/* Programmers differ in how many ID bytes they can read, but all read these. */
#define ID_BYTES 3

int nk_journal_identify(struct nk_file_journal *journal, struct norkit_flash *flash)
{
	int err = norkit_unique_id(flash, journal->unique_id, &journal->unique_id_size);
	size_t size = journal->unique_id_size;
	/* One byte, repeated, is a register that the factory left blank. */
	if (err || !size || memcmp(journal->unique_id, journal->unique_id + 1, size - 1) == 0)
		journal->unique_id_size = 0;
	return err == NORKIT_ERR_UNSUPPORTED ? NORKIT_OK : err;
}

static bool has_same_id(const struct nk_file_journal *journal, const struct norkit_recovery *file)
{
	return file->unique_id.size && nk_piece_holds(file->unique_id, journal->unique_id, journal->unique_id_size);
}

bool nk_journal_may_own(const struct nk_file_journal *journal, const struct norkit_flash *flash,
			const struct norkit_recovery *file)
{
	size_t length = nk_min(nk_min(file->id.size, flash->id_length), ID_BYTES);
	if (file->chip_size != flash->chip.size || file->page_size != flash->chip.page_size ||
	    (length ? memcmp(file->id.data, flash->id, length) :
		      strncmp(file->chip, flash->chip.name, sizeof(file->chip) - 1)) != 0)
		return false;
	return !file->unique_id.size || !journal->unique_id_size || has_same_id(journal, file);
}

static struct nk_settings settings_in(struct nk_piece piece)
{
	struct nk_settings settings = { .length = piece.size };
	memcpy(settings.bytes, piece.data, piece.size);
	return settings;
}

static void judge_protection(const struct nk_record *record, const struct norkit_recovery *file,
			     struct nk_verdict *verdict)
{
	struct nk_settings saved = settings_in(file->settings), lifted = settings_in(file->lifted_settings);
	verdict->is_lifted =
		record->has_settings && strcmp(file->scheme, record->flash->scheme->name) == 0 &&
		nk_settings_left_lifted(record->flash, &record->found, &saved, &lifted, file->is_in_transit);
	verdict->evidence.has_lifted_part = verdict->is_lifted && nk_settings_equal(&record->found, &lifted) &&
					    nk_settings_protect_any(record->flash, &lifted);
}

/* Neighbours are always read twice. The rest is only where a misread may have spoilt the evidence. */
int nk_journal_judge(const struct nk_file_journal *journal, struct nk_record *record,
		     const struct norkit_recovery *file, struct nk_verdict *verdict)
{
	struct nk_survey *survey = &record->survey;
	struct nk_ranges needed = { 0 }, neighbours = { 0 };
	nk_ranges_add_all(&needed, &file->ranges);
	nk_ranges_add_all(&needed, &file->witness);
	nk_ranges_widen(&needed, record->flash->chip.page_size);
	if (nk_recovery_state(file->path) != NK_FILE_FINISHED)
		nk_ranges_add_all(&neighbours, &file->exposed);
	nk_ranges_remove_all(&neighbours, &record->target.ranges);

	bool corrected;
	int err = nk_bytes_hold(file->context, &survey->bytes, &file->ranges);
	if (!err)
		err = nk_survey_read(survey, &needed);
	if (!err)
		err = nk_survey_confirm(survey, survey->given ? &needed : &neighbours, &corrected);
	for (corrected = true; !err && corrected;) {
		verdict->evidence = (struct nk_evidence){ file, survey, .has_same_id = has_same_id(journal, file) };
		judge_protection(record, file, verdict);
		err = nk_evidence_weigh(&verdict->evidence);
		nk_ranges_free(&verdict->missing);
		nk_add_differing(&verdict->missing, &neighbours, file->page_size, &survey->bytes,
				 file->copies[NK_WANTED]);
		corrected = false;
		bool matters = verdict->missing.count || verdict->is_lifted || journal->resumed;
		if (!err && matters && verdict->evidence.match != NK_MATCH_EXACT)
			err = nk_survey_confirm(survey, &needed, &corrected);
	}
	nk_ranges_free(&needed);
	nk_ranges_free(&neighbours);
	return !err && verdict->missing.failed ? nk_out_of_memory(file->context) : err;
}

int nk_journal_distrust(struct nk_record *record, const struct norkit_recovery *file)
{
	const struct norkit_chip *chip = &record->flash->chip;
	struct nk_ranges weak = { 0 }, blocks = { 0 };
	nk_add_smallest_blocks(chip, &file->weak, &weak);
	nk_add_smallest_blocks(chip, &record->target.ranges, &blocks);
	nk_ranges_intersect(&blocks, &weak);
	bool corrected;
	int err = nk_survey_confirm(&record->survey, &blocks, &corrected);
	for (size_t i = 0; !err && i < blocks.count; i++) {
		struct norkit_range block;
		for (uint64_t at = blocks.items[i].start; at < nk_end(&blocks.items[i]); at = nk_end(&block)) {
			block = nk_smallest_block(chip, at);
			if (nk_is_erased(chip, nk_bytes_at(&record->survey.bytes, block.start), block.length))
				nk_ranges_add(&record->weak, block.start, block.length);
		}
	}
	nk_ranges_free(&weak);
	nk_ranges_free(&blocks);
	return err;
}

int nk_journal_adopt(struct nk_file_journal *journal, struct nk_record *record, const struct nk_verdict *verdict)
{
	const struct norkit_recovery *file = journal->resumed;
	int err = verdict->missing.count ? nk_bytes_hold(file->context, &record->wanted, &verdict->missing) : NORKIT_OK;
	if (err)
		return err;
	nk_bytes_copy(&record->wanted, file->copies[NK_WANTED], &verdict->missing);
	record->flash->report->figures[NORKIT_FIGURE_RESUMED] = 1;
	nk_ranges_add_all(&record->exposed, &verdict->missing);
	nk_ranges_add_within(&record->weak, &file->weak, verdict->evidence.damage);
	if (verdict->missing.count)
		nk_log(file->context, NORKIT_LOG_INFO, "Putting back %" PRIu64 " bytes beside the target.",
		       nk_ranges_bytes(&verdict->missing));
	if (verdict->is_lifted) {
		nk_log(file->context, NORKIT_LOG_INFO, "Putting back the protection that was lifted.");
		record->final = settings_in(file->settings);
	}
	if (nk_journal_may_own(journal, record->flash, file))
		record->modes = (uint32_t)file->modes;
	if (record->options->values[NORKIT_OPTION_DRY_RUN] || *journal->ended)
		return NORKIT_OK;

	/* The file is this chip's, so it keeps its name, unless another write has taken it in the meantime. */
	journal->lock = nk_recovery_lock(file->path);
	if (journal->lock >= 0 &&
	    nk_file_holds(file->context, file->path, (struct nk_piece){ file->storage.data, file->storage.size }))
		snprintf(journal->path, sizeof(journal->path), "%s", file->path);
	return NORKIT_OK;
}

static void describe(const struct nk_file_journal *journal, const struct nk_record *record,
		     struct norkit_recovery *file)
{
	const struct norkit_flash *flash = record->flash;
	*file = (struct norkit_recovery){
		.context = flash->context,
		.time = journal->continues ? journal->resumed->time : (uint64_t)time(NULL),
		.chip_size = flash->chip.size,
		.page_size = flash->chip.page_size,
		.modes = record->modes,
		.gang = flash->context->gang,
		.is_undo = journal->is_undo,
		.is_in_transit = record->is_in_transit,
		.id = { flash->id, flash->id_length },
		.unique_id = { journal->unique_id, journal->unique_id_size },
		.job = { journal->job, journal->lacks_job ? 0 : sizeof(journal->job) },
		.stopped = record->stopped,
		.copies = { nk_record_at_start(record), &record->wanted, &record->survey.bytes },
	};
	snprintf(file->chip, sizeof(file->chip), "%s", flash->chip.name);
	snprintf(file->programmer, sizeof(file->programmer), "%s", flash->programmer->spec);
	if (record->has_settings) {
		snprintf(file->scheme, sizeof(file->scheme), "%s", flash->scheme->name);
		file->settings = (struct nk_piece){ record->final.bytes, record->final.length };
		file->lifted_settings = (struct nk_piece){ record->lifted.bytes, record->lifted.length };
	}
	nk_ranges_add_all(&file->ranges, &record->at_risk);
	if (journal->continues)
		nk_ranges_add_all(&file->ranges, &journal->resumed->ranges);
	nk_ranges_widen(&file->ranges, flash->chip.page_size);
	for (size_t i = 0; i < record->plan.count; i++)
		if (record->plan.steps[i].kind == NORKIT_STEP_ERASE &&
		    nk_ranges_contain(&file->ranges, record->plan.steps[i].range.start,
				      record->plan.steps[i].range.length))
			nk_ranges_append(&file->erases, record->plan.steps[i].range);
	nk_ranges_add_all(&file->target, &record->target.ranges);
	nk_ranges_add_all(&file->exposed, &record->exposed);
	nk_ranges_add_all(&file->weak, &record->weak);
	nk_ranges_add_all(&file->witness, record->survey.given ? &record->survey.confirmed : &record->survey.known);
	nk_ranges_widen(&file->witness, flash->chip.page_size);
	nk_ranges_remove_all(&file->witness, &file->ranges);
}

static int store_in(struct nk_file_journal *journal, struct norkit_recovery *file, const char *directory, int place)
{
	char path[PATH_MAX];
	int err = nk_recovery_new_path(file, directory, place, path);
	if (err)
		return err;
	if (journal->lock >= 0)
		close(journal->lock);
	journal->lock = nk_recovery_lock(path);
	err = nk_recovery_store(file, path);
	if (!err && *journal->path)
		nk_recovery_move(file->context, journal->path, NK_FILE_RESUMED);
	if (!err)
		memcpy(journal->path, path, sizeof(path));
	return err;
}

/* The first folder that takes the file gets it. The first cause is the one to tell. */
static int store_anywhere(struct nk_file_journal *journal, struct norkit_recovery *file, const char *directory)
{
	int err = *journal->path ? nk_recovery_store(file, journal->path) : store_in(journal, file, directory, 0);
	struct nk_failure first = file->context->failure;
	for (int place = !*journal->path; err == NORKIT_ERR_FILE && place < NK_RECOVERY_PLACES; place++) {
		err = store_in(journal, file, directory, place);
		if (!err)
			nk_log(file->context, NORKIT_LOG_WARNING, "Warning: %s, so the recovery file is %s.",
			       first.message, journal->path);
		else if (err == NORKIT_ERR_FILE)
			file->context->failure = first;
	}
	return err;
}

/* Once the write has succeeded, the file need only tell what this call changed. */
static int store(struct nk_file_journal *journal, const struct nk_record *record, bool has_succeeded)
{
	struct norkit_recovery file;
	describe(journal, record, &file);
	if (has_succeeded)
		file.copies[NK_FOUND] = file.copies[NK_ORIGINAL];
	/* However many attempts it takes, an undo goes back to before the first. */
	struct nk_bytes original = { 0 };
	int err = journal->continues ? nk_bytes_hold(file.context, &original, &file.ranges) : NORKIT_OK;
	if (original.data) {
		nk_bytes_copy(&original, file.copies[NK_ORIGINAL], &file.ranges);
		nk_bytes_copy(&original, journal->resumed->copies[NK_ORIGINAL], &journal->resumed->ranges);
		file.copies[NK_ORIGINAL] = &original;
	}
	if (!err)
		err = store_anywhere(journal, &file, record->options->recovery_directory);
	nk_recovery_free_ranges(&file);
	nk_bytes_free(&original);
	return err;
}

static int save(struct nk_journal *base, const struct nk_record *record)
{
	struct nk_file_journal *journal = (struct nk_file_journal *)base;
	struct norkit_context *context = record->flash->context;
	if (*journal->path && !journal->has_saved) {
		if (nk_recovery_keep_copy(journal->resumed))
			nk_log(context, NORKIT_LOG_VERBOSE, "No copy is kept: %s.", norkit_error_message(context));
		nk_recovery_move(context, journal->path, NK_FILE_PENDING);
	}
	journal->has_saved = true;
	int err = store(journal, record, false);
	if (!err && journal->resumed && *journal->ended)
		nk_recovery_move(context, journal->ended, journal->ended_as);
	if (!err)
		nk_log(context, NORKIT_LOG_VERBOSE, "Saved what the write puts at risk in %s.", journal->path);
	else if (err == NORKIT_ERR_FILE)
		nk_log(context, NORKIT_LOG_WARNING,
		       "Warning: going on without a recovery file, so do not interrupt this write: %s.",
		       norkit_error_message(context));
	return err == NORKIT_ERR_FILE ? NORKIT_OK : err;
}

static void retire(struct nk_file_journal *journal, const struct nk_record *record)
{
	struct norkit_context *context = record->flash->context;
	if (*journal->ended)
		nk_recovery_move(context, journal->ended, journal->ended_as);
	if (!*journal->path)
		return;
	if (journal->has_saved && record->at_start.data)
		(void)store(journal, record, true);
	nk_recovery_move(context, journal->path, journal->has_saved ? NK_FILE_FINISHED : NK_FILE_RESUMED);
	if (journal->resumed && journal->has_saved && !has_same_id(journal, journal->resumed))
		nk_log(context, NORKIT_LOG_INFO, "If this was the wrong chip, %s undoes what this run did.",
		       journal->path);
	nk_recovery_prune(journal->path);
}

static const char *conclude(struct nk_journal *base, const struct nk_record *record, enum nk_outcome outcome)
{
	struct nk_file_journal *journal = (struct nk_file_journal *)base;
	if (outcome == NK_OUTCOME_FINISHED) {
		retire(journal, record);
		return NULL;
	}
	if (outcome == NK_OUTCOME_UNTOUCHED && !record->flash->report->figures[NORKIT_FIGURE_RESUMED]) {
		if (*journal->path)
			unlink(journal->path);
		return NULL;
	}
	/* Now it is known where the write stopped. If that cannot be stored, the first file still holds. */
	if (journal->has_saved)
		(void)store(journal, record, false);
	const char *path = *journal->path ? journal->path : journal->ended;
	return *path && nk_strings_add(&record->flash->report->files, path) ? path : NULL;
}

int nk_journal_write(struct nk_file_journal *journal, struct norkit_flash *flash, struct nk_target *target,
		     const struct norkit_options *options)
{
	journal->journal.save = save;
	journal->journal.close = conclude;
	journal->lock = -1;
	journal->ended_as = NK_FILE_UNCLAIMED;
	int err = nk_write_spooled(flash, target, options, &journal->journal);
	if (journal->lock >= 0)
		close(journal->lock);
	norkit_recovery_free(journal->resumed);
	return err;
}
