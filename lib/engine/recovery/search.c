/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Looking for an interrupted run of the same job, and deciding: resume it, go on without it, or stop. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/engine/recovery/journal.h"
#include "lib/engine/report.h"

struct search {
	struct nk_file_journal *journal;
	struct nk_record *record;
	int error;

	struct norkit_recovery *best; /* Of the files with exact evidence. */
	struct nk_verdict verdict;    /* On that. */
	/* Files that could have left the chip so put the others out of the question. */
	bool has_possible;
	uint8_t remedy[NORKIT_SHA256_SIZE]; /* A hash of the bytes that the first of those would put back. */
	bool disagree;
	unsigned live_possible;
	bool lacks_protection; /* By a live file. No contents can speak against that. */
};

/* Version 1 has no hash. It is the same job if it asks for the same bytes and no others; after an undo, any may be. */
static bool is_same_job(const struct search *search, const struct norkit_recovery *file)
{
	if (file->job.size)
		return nk_piece_holds(file->job, search->journal->job, sizeof(search->journal->job));
	const struct nk_target *target = &search->record->target;
	const uint8_t *wanted = file->copies[NK_WANTED]->data, *original = file->copies[NK_ORIGINAL]->data;
	if (file->is_undo)
		return nk_ranges_first_common(&file->ranges, &target->ranges, &(struct norkit_range){ 0, 0 });
	bool same = true;
	for (size_t i = 0; i < file->ranges.count; i++)
		for (uint64_t at = file->ranges.items[i].start; same && at < nk_end(&file->ranges.items[i]);
		     at++, original++)
			same = *wanted++ == (nk_ranges_overlap(&target->ranges, at, 1) ?
						     nk_target_byte(target, &search->record->flash->chip, at) :
						     *original);
	return same;
}

/* Twins that were cut alike have like files. Each takes that of its own programmer, or else of its protection. */
static int rank(const struct search *search, const struct norkit_recovery *file, const struct nk_verdict *verdict)
{
	return 2 * (strcmp(file->programmer, search->record->flash->programmer->spec) == 0) + verdict->is_lifted;
}

static void weigh(struct search *search, struct norkit_recovery **file, struct nk_verdict *verdict)
{
	struct norkit_report *report = search->record->flash->report;
	const struct nk_evidence *evidence = &verdict->evidence;
	const char *path = (*file)->path;
	enum nk_file_state state = nk_recovery_state(path);
	bool is_live = state == NK_FILE_PENDING || state == NK_FILE_UNCLAIMED;
	bool is_exact = evidence->match == NK_MATCH_EXACT || (evidence->has_same_id && !verdict->missing.count);
	is_exact &= (*file)->job.size || !(*file)->is_undo;
	bool is_possible =
		state == NK_FILE_FINISHED ? evidence->is_new : is_exact || evidence->match == NK_MATCH_POSSIBLE;
	bool lacks = verdict->missing.count || (verdict->is_lifted && is_live);
	if (!is_live && !(is_possible && (lacks || state == NK_FILE_FINISHED)))
		return;
	if (state == NK_FILE_FINISHED && search->lacks_protection && !search->has_possible)
		return;
	search->lacks_protection |= is_live && verdict->is_lifted;

	if (is_possible) {
		uint8_t remedy[NORKIT_SHA256_SIZE];
		nk_target_hash(&(struct nk_target){ .ranges = verdict->missing, .bytes = *(*file)->copies[NK_WANTED] },
			       &search->record->flash->chip, remedy);
		if (!search->has_possible) {
			nk_strings_free(&report->files);
			memcpy(search->remedy, remedy, sizeof(remedy));
		}
		search->has_possible = true;
		search->live_possible += is_live;
		search->disagree |= memcmp(search->remedy, remedy, sizeof(remedy)) != 0;
	}
	if (lacks && (is_possible || !search->has_possible) && !nk_strings_add(&report->files, path))
		search->error = nk_out_of_memory((*file)->context);
	/* The job's success ends the file, unless this may well be a board that the cut never touched. */
	if (state == NK_FILE_PENDING && !lacks && !is_exact && evidence->match &&
	    !(evidence->is_old && (*file)->exposed.count))
		snprintf(search->journal->ended, sizeof(search->journal->ended), "%s", path);
	if (state == NK_FILE_FINISHED)
		*search->journal->ended = '\0';
	if (state == NK_FILE_PENDING && !lacks && evidence->changed.length)
		nk_log((*file)->context, NORKIT_LOG_WARNING,
		       "Warning: if this is the chip of %s, then " NK_RANGE_FORMAT
		       " has changed since that write began. "
		       "Unless you know why, compare the chip with a backup.",
		       path, NK_RANGE_ARGS(evidence->changed.start, evidence->changed.length));
	if (is_live && !lacks && is_possible && (*file)->modes)
		search->record->modes = (uint32_t)(*file)->modes;

	if (is_live && is_exact &&
	    (!search->best || rank(search, *file, verdict) > rank(search, search->best, &search->verdict))) {
		struct nk_verdict replaced = search->verdict;
		struct norkit_recovery *replaced_file = search->best;
		search->verdict = *verdict;
		search->best = *file;
		*verdict = replaced;
		*file = replaced_file;
	}
}

static bool is_left_out(const struct search *search, const char *path)
{
	const struct norkit_options *options = search->record->options;
	for (size_t i = 0; i < options->ignored.count; i++)
		if (nk_recovery_same_name(options->ignored.items[i], path))
			return true;
	return search->error || nk_recovery_is_running(path);
}

static void mention(const struct nk_record *record, const struct norkit_recovery *file)
{
	struct nk_ranges neighbours = { 0 };
	nk_ranges_add_all(&neighbours, &file->exposed);
	nk_ranges_remove_all(&neighbours, &record->target.ranges);
	nk_log(file->context, NORKIT_LOG_WARNING,
	       "Warning: another write to a chip of this model was interrupted, and this one leaves that alone. Its "
	       "recovery file is %s.",
	       file->path);
	if (neighbours.count && file->job.size)
		nk_log(file->context, NORKIT_LOG_WARNING,
		       "Warning: if it was this chip, %" PRIu64 " bytes from 0x%06" PRIx64
		       " on may be missing until you "
		       "finish or undo that write. Repeat this one afterwards.",
		       nk_ranges_bytes(&neighbours), neighbours.items[0].start);
	nk_ranges_free(&neighbours);
}

static void consider(void *user, const char *path)
{
	struct search *search = user;
	struct norkit_flash *flash = search->record->flash;
	struct norkit_context *context = flash->context;
	struct norkit_recovery *file = NULL;
	int err = is_left_out(search, path) ? NORKIT_OK : norkit_recovery_open(context, path, &file);
	bool is_unusable = err && err != NORKIT_ERR_MEMORY && access(path, F_OK) == 0;
	if (err == NORKIT_ERR_MEMORY) {
		search->error = err;
	} else if (is_unusable && nk_recovery_state(path) == NK_FILE_PENDING &&
		   nk_recovery_names_job(path, search->journal->job)) {
		nk_explain(context,
			   "; it is from an interrupted run of this write, so bytes beside the target may be missing. "
			   "Restore those from a backup, and have the write ignore the file");
		nk_strings_free(&flash->report->files);
		search->error =
			nk_strings_add(&flash->report->files, path) ? NORKIT_ERR_REFUSED : nk_out_of_memory(context);
	} else if (is_unusable) {
		nk_log(context, NORKIT_LOG_WARNING, "Warning: %s.", norkit_error_message(context));
	}
	/* What failed on another programmer of this very gang is another chip. */
	if (!file || !nk_journal_may_own(search->journal, flash, file) ||
	    (file->gang && file->gang == context->gang && strcmp(file->programmer, flash->programmer->spec) != 0)) {
		norkit_recovery_free(file);
		return;
	}

	struct nk_verdict verdict = { 0 };
	if (nk_recovery_state(path) <= NK_FILE_UNCLAIMED)
		search->error = nk_journal_distrust(search->record, file);
	if (!search->error && is_same_job(search, file)) {
		search->error = nk_journal_judge(search->journal, search->record, file, &verdict);
		if (!search->error)
			weigh(search, &file, &verdict);
	} else if (nk_recovery_state(path) == NK_FILE_PENDING) {
		mention(search->record, file);
	}
	nk_ranges_free(&verdict.missing);
	norkit_recovery_free(file);
}

static int decide(struct search *search)
{
	struct nk_file_journal *journal = search->journal;
	struct norkit_flash *flash = search->record->flash;
	const char *doubt = norkit_report_recovery_file(flash->report, 0);
	if (doubt && (!search->best || search->disagree))
		return nk_fail(
			flash->context, NORKIT_ERR_REFUSED,
			"this write was interrupted before, and the chip lacks bytes or protection that %s has saved; "
			"but nothing proves that it is the same chip, unchanged since. If it is, finish that file by "
			"force; if not, repeat the write and have it ignore the file",
			doubt);
	nk_strings_free(&flash->report->files);
	if (!search->best)
		return NORKIT_OK;

	/* Where twins were cut alike, this one may be taking the other's file, which must then go on counting. */
	snprintf(journal->ended, sizeof(journal->ended), "%s",
		 search->verdict.evidence.has_same_id ? "" : search->best->path);
	journal->ended_as = search->live_possible > 1 ? NK_FILE_UNCLAIMED : NK_FILE_RESUMED;
	journal->resumed = search->best;
	journal->continues = search->verdict.evidence.match != NK_MATCH_NONE;
	search->best = NULL;
	nk_log(flash->context, NORKIT_LOG_WARNING,
	       "Warning: this write was interrupted before on this chip; resuming from %s.", journal->resumed->path);
	return nk_journal_adopt(journal, search->record, &search->verdict);
}

int nk_recovery_search(struct nk_journal *journal, struct nk_record *record)
{
	struct search search = { .journal = (struct nk_file_journal *)journal, .record = record };
	struct norkit_flash *flash = record->flash;
	search.error = nk_journal_identify(search.journal, flash);
	/* In this order, a file that is being retired meanwhile is not missed. */
	for (enum nk_file_state state = NK_FILE_PENDING; !search.error && state <= NK_FILE_FINISHED; state++) {
		if ((state == NK_FILE_RESUMED && search.has_possible) ||
		    (state == NK_FILE_FINISHED && !flash->report->files.count && !*search.journal->ended))
			continue;
		/* A folder that cannot be listed cannot be written either, and saving will say so. */
		if (nk_recovery_walk(flash->context, record->options->recovery_directory, state,
				     state > NK_FILE_UNCLAIMED ? search.journal->job : NULL, consider,
				     &search) == NORKIT_ERR_MEMORY)
			search.error = NORKIT_ERR_MEMORY;
	}
	if (search.error && search.error != NORKIT_ERR_REFUSED)
		nk_strings_free(&flash->report->files);
	int err = search.error ? search.error : decide(&search);
	nk_ranges_free(&search.verdict.missing);
	norkit_recovery_free(search.best);
	return err;
}

int nk_recovery_write(struct norkit_flash *flash, struct nk_target *target, const struct norkit_options *options)
{
	struct nk_file_journal journal = { .journal.resume = nk_recovery_search };
	nk_target_hash(target, &flash->chip, journal.job);
	return nk_journal_write(&journal, flash, target, options);
}
