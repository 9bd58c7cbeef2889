/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finishing or undoing a named file: an ordinary write, whose data comes from the file. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/core/flags.h"
#include "lib/engine/recovery/journal.h"
#include "lib/engine/report.h"
#include "lib/os/path.h"

static int check_chosen(struct nk_journal *base, struct nk_record *record)
{
	struct nk_file_journal *journal = (struct nk_file_journal *)base;
	const struct norkit_recovery *file = journal->resumed;
	struct nk_verdict verdict = { 0 };
	const struct nk_evidence *evidence = &verdict.evidence;
	int err = nk_journal_identify(journal, record->flash);
	if (!err)
		err = nk_journal_judge(journal, record, file, &verdict);
	/* To finish replaces only what the job would replace on any chip. To undo brings one chip's own bytes. */
	bool is_harmless =
		evidence->is_old || evidence->is_new || (evidence->match && evidence->keeps_rest && !journal->is_undo);
	bool is_proved = nk_journal_may_own(journal, record->flash, file) &&
			 (evidence->match == NK_MATCH_EXACT || (is_harmless && !verdict.missing.count));
	bool is_refused = !err && !is_proved && !record->options->values[NORKIT_OPTION_FORCE];
	if (is_refused && nk_journal_may_own(journal, record->flash, file))
		(void)nk_strings_add(&record->flash->report->files, file->path);
	if (is_refused)
		err = nk_fail(
			file->context, NORKIT_ERR_REFUSED,
			"%s was made for %s on %s, and this %s; use force only if you are sure that it is that chip",
			file->path, file->chip, file->programmer,
			nk_journal_may_own(journal, record->flash, file) ?
				"may be a different chip, or has been changed since" :
				"is a different chip");
	if (!err && journal->continues) {
		/* A chip that merely lacks nothing may be a twin, so it does not use the file up. */
		if (evidence->match != NK_MATCH_EXACT && !evidence->has_same_id && is_proved &&
		    nk_recovery_state(file->path) == NK_FILE_PENDING)
			snprintf(journal->ended, sizeof(journal->ended), "%s", file->path);
		err = nk_journal_distrust(record, file);
		if (!err)
			err = nk_journal_adopt(journal, record, &verdict);
	} else if (!err) {
		if (file->copies[NK_FOUND] != file->copies[NK_ORIGINAL])
			nk_log(file->context, NORKIT_LOG_WARNING,
			       "Warning: %s is that of a resumed write, so this goes back to what the interruption had left. "
			       "The .resumed file of that write goes back to before it.",
			       file->path);
		norkit_recovery_free(journal->resumed);
		journal->resumed = NULL;
		journal->is_undo = false;
		err = nk_recovery_search(base, record);
	}
	nk_ranges_free(&verdict.missing);
	return err;
}

/* A finished write is undone by a write of its own, which takes back just what the file's last attempt did. */
static int aim(struct nk_file_journal *journal, const struct norkit_flash *flash, struct nk_target *target)
{
	const struct norkit_recovery *file = journal->resumed;
	const struct nk_bytes *source = file->copies[journal->is_undo ? NK_ORIGINAL : NK_WANTED];
	journal->continues = !journal->is_undo || nk_recovery_state(file->path) != NK_FILE_FINISHED;
	if (journal->continues) {
		nk_ranges_add_all(&target->ranges, &file->target);
	} else {
		source = file->copies[NK_FOUND];
		nk_add_differing(&target->ranges, &file->ranges, 1, source, file->copies[NK_WANTED]);
	}
	int err = nk_bytes_hold(flash->context, &target->bytes, &target->ranges);
	if (err)
		return err;
	nk_bytes_copy(&target->bytes, source, &target->ranges);

	journal->lacks_job = journal->continues && !file->job.size;
	if (!journal->continues)
		nk_target_hash(target, &flash->chip, journal->job);
	else if (file->job.size)
		memcpy(journal->job, file->job.data, file->job.size);
	return NORKIT_OK;
}

static int check_usable(const struct norkit_recovery *file, const struct norkit_flash *flash, bool is_undo,
			bool is_forced)
{
	if (nk_recovery_is_running(file->path))
		return nk_fail(flash->context, NORKIT_ERR_IN_USE, "%s belongs to a write that is still running",
			       file->path);
	if (file->chip_size != flash->chip.size)
		return nk_fail(flash->context, NORKIT_ERR_REFUSED,
			       "%s was made for a different chip, %s of %" PRIu64 " bytes", file->path, file->chip,
			       file->chip_size);
	if (file->is_undo && !is_undo && is_forced)
		nk_log(flash->context, NORKIT_LOG_WARNING,
		       "Warning: %s was left by an undo, so it is the undo that is finished.", file->path);
	else if (file->is_undo && !is_undo)
		return nk_fail(
			flash->context, NORKIT_ERR_ARGUMENT,
			"%s was left by an undo, and no longer has the new contents; undo again, or repeat the write",
			file->path);
	return NORKIT_OK;
}

static int apply(const struct norkit_recovery *recovery, struct norkit_flash *flash, unsigned flags, bool is_undo)
{
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS);
	if (err)
		return err;
	struct norkit_options options = *nk_options_or_defaults(NULL);
	options.values[NORKIT_OPTION_FORCE] = (flags & NORKIT_FORCE) != 0;
	options.values[NORKIT_OPTION_FORCE_BOARD] = 1; /* That check was passed when the write began. */
	options.values[NORKIT_OPTION_VERIFY] = NORKIT_VERIFY_CHIP;
	nk_report_reset(flash->report);

	/* A later attempt may have rewritten the file since it was opened. */
	struct nk_file_journal journal = { .journal.resume = check_chosen, .is_undo = is_undo };
	err = norkit_recovery_open(flash->context, recovery->path, &journal.resumed);
	if (!err)
		err = check_usable(journal.resumed, flash, is_undo, flags & NORKIT_FORCE);
	struct nk_target target = { 0 };
	if (!err) {
		journal.is_undo |= journal.resumed->is_undo;
		err = aim(&journal, flash, &target);
	}
	char folder[NK_PATH_MAX];
	nk_path_folder(recovery->path, folder);
	options.recovery_directory = folder;
	if (err) {
		nk_ranges_free(&target.ranges);
		norkit_recovery_free(journal.resumed);
	} else {
		err = nk_journal_write(&journal, flash, &target, &options);
	}
	nk_bytes_free(&target.bytes);
	return err;
}

int norkit_recovery_finish(const struct norkit_recovery *recovery, struct norkit_flash *flash, unsigned flags)
{
	return apply(recovery, flash, flags, false);
}

int norkit_recovery_undo(const struct norkit_recovery *recovery, struct norkit_flash *flash, unsigned flags)
{
	return apply(recovery, flash, flags, true);
}
