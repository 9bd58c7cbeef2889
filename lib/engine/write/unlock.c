/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Lifting the chip's protection for a write, and putting it back. */
#include "lib/engine/write/job.h"

int nk_job_load_protection(struct nk_job *job)
{
	struct nk_record *record = &job->record;
	struct norkit_flash *flash = record->flash;
	if (!flash->scheme || flash->scheme->is_unseen)
		return NORKIT_OK;
	int err = nk_settings_load(flash, &record->found);
	record->has_settings = !err;
	record->final = record->found;
	record->lifted = record->found;
	if (err != NORKIT_ERR_UNSUPPORTED)
		return err;
	nk_log(flash->context, NORKIT_LOG_VERBOSE, "The chip's protection cannot be read: %s.",
	       norkit_error_message(flash->context));
	return NORKIT_OK;
}

static int apply(struct nk_record *record, const struct nk_settings *now, const struct nk_settings *wanted)
{
	int err = nk_settings_apply(record->flash, now, wanted, NK_STORE_FOR_WRITE);
	record->is_in_transit = err != NORKIT_OK;
	return err;
}

int nk_job_lift_protection(struct nk_job *job)
{
	struct nk_record *record = &job->record;
	if (nk_settings_equal(&record->lifted, &record->found))
		return NORKIT_OK;
	job->protection_is_astray = true;
	int err = apply(record, &record->found, &record->lifted);
	if (!err && !job->repairs)
		nk_log(record->flash->context, NORKIT_LOG_INFO,
		       "Lifted the chip's write protection; it is put back after the write.");
	return err;
}

static int try_to_restore(struct nk_job *job)
{
	struct nk_record *record = &job->record;
	struct nk_settings now;
	int err = nk_check_contact(record->flash);
	if (!err)
		err = nk_settings_load(record->flash, &now);
	if (!err && !nk_settings_equal(&now, &record->final))
		err = apply(record, &now, &record->final);
	job->protection_is_astray = err != NORKIT_OK;
	if (!err)
		record->found = record->final;
	return err;
}

/* One glitch must not leave a boot area open. */
int nk_job_restore_protection(struct nk_job *job)
{
	int err = try_to_restore(job);
	if (err != NORKIT_ERR_IO && err != NORKIT_ERR_CONTACT && err != NORKIT_ERR_PROTECTED)
		return err;
	struct nk_failure first = job->record.flash->context->failure;
	if (nk_job_regain_contact(job) == NORKIT_OK)
		return try_to_restore(job);
	job->record.flash->context->failure = first;
	return err;
}

static bool is_lifted_in_steps(const struct norkit_flash *flash, const struct nk_settings *settings)
{
	const struct nk_protection_scheme *scheme = flash->scheme;
	struct nk_blocks sectors;
	if (scheme->is_stored_in_steps)
		return scheme->is_stored_in_steps(flash, settings);
	return scheme->sectors && scheme->sectors(flash, settings, &sectors);
}

bool nk_settings_left_lifted(const struct norkit_flash *flash, const struct nk_settings *now,
			     const struct nk_settings *saved, const struct nk_settings *lifted, bool in_transit)
{
	if (nk_settings_equal(now, saved))
		return false;
	/* Sectors are lifted one by one, so a cut can come between two of them. */
	if (!in_transit || !is_lifted_in_steps(flash, saved))
		return nk_settings_equal(now, lifted);
	/* Lifting can only shorten settings, by leaving out zeros at their end. */
	if (now->length > saved->length || now->length < lifted->length)
		return false;
	for (size_t i = 0; i < saved->length; i++)
		if ((now->bytes[i] ^ saved->bytes[i]) & (now->bytes[i] ^ lifted->bytes[i]))
			return false;
	return true;
}

bool nk_settings_protect_any(const struct norkit_flash *flash, const struct nk_settings *settings)
{
	struct norkit_protection protection = { 0 };
	nk_protection_list_runs(flash, settings, &protection);
	bool protects = protection.count > 0;
	nk_protection_clear(&protection);
	return protects;
}

/* A real write finds this out by trying, before it changes a byte. */
void nk_job_warn_of_hidden_pin(const struct nk_job *job)
{
	struct norkit_flash *flash = job->record.flash;
	if (!flash->scheme || !(job->record.has_settings || flash->scheme->is_unseen))
		return;
	struct norkit_protection protection = { 0 };
	struct nk_ranges guarded = { 0 };
	struct norkit_range common;
	nk_protection_list_runs(flash, &job->record.found, &protection);
	nk_protection_ranges(&protection, false, &guarded);
	if (protection.description.mode == NORKIT_WP_HARDWARE && protection.description.pin == NORKIT_PIN_UNKNOWN &&
	    nk_ranges_first_common(&guarded, &job->attempt.touched, &common))
		nk_log(flash->context, NORKIT_LOG_WARNING,
		       "Warning: " NK_RANGE_FORMAT
		       " can be written only if the WP pin is high, which a dry run cannot tell.",
		       NK_RANGE_ARGS(common.start, common.length));
	nk_ranges_free(&guarded);
	nk_protection_clear(&protection);
}
