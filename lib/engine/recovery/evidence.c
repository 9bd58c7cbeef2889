/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A write goes up the addresses. Wherever it stops, the chip holds new pages, then at most one damaged page or erase
 * block, then old pages, and all else is as it was. Damage is compared in words: chance never keeps one whole, while
 * a sibling's own data always shares some.
 */
#include "lib/engine/recovery/evidence.h"

#include <string.h>

#include "lib/core/util.h"
#include "lib/engine/write/plan.h"

#define WORD 8
#define TELLING_BITS 32 /* Chance passes this many once in four billion times. */

/* How some bytes of the chip compare with a copy of them. */
struct likeness {
	bool is_faded;	  /* Its bits, or erased ones: what a cut erase or program leaves. */
	bool is_telling;  /* Other data would not pass for faded. Anything does, over a copy that is all zeros. */
	bool shares_word; /* Blank or not. */
	bool shares_data; /* A word that is not blank. */
};

static bool is_blank(const struct nk_evidence *evidence, const struct nk_bytes *bytes, uint64_t start, uint64_t end)
{
	return start >= end || nk_is_erased(&evidence->survey->flash->chip, nk_bytes_at(bytes, start), end - start);
}

static struct likeness compare(const struct nk_evidence *evidence, const struct nk_bytes *bytes, uint64_t start,
			       uint64_t end)
{
	const struct norkit_chip *chip = &evidence->survey->flash->chip;
	const uint8_t *held = nk_bytes_at(&evidence->survey->bytes, start), *copy = nk_bytes_at(bytes, start);
	struct likeness likeness = { .is_faded = true };
	uint64_t length = end - start, tested_bits = 0;
	for (uint64_t i = 0; i < length; i++) {
		likeness.is_faded &= !((held[i] ^ copy[i]) & (held[i] ^ chip->erased_value));
		if (held[i] != chip->erased_value)
			tested_bits += __builtin_popcount((uint8_t) ~(copy[i] ^ chip->erased_value));
	}
	likeness.is_telling = tested_bits >= TELLING_BITS || nk_is_erased(chip, held, length);
	for (uint64_t i = 0; i < length; i += WORD) {
		bool is_equal = memcmp(held + i, copy + i, nk_min(WORD, length - i)) == 0;
		likeness.shares_word |= is_equal;
		likeness.shares_data |= is_equal && !nk_is_erased(chip, held + i, nk_min(WORD, length - i));
	}
	return likeness;
}

/* Whether a cut erase or program of @copy explains these bytes. Noise is no proof: random data of its own is alike. */
static enum nk_match match_cut(const struct nk_evidence *evidence, const struct nk_bytes *copy, uint64_t start,
			       uint64_t end)
{
	struct likeness likeness = compare(evidence, copy, start, end);
	if (is_blank(evidence, copy, start, end) && !evidence->is_vouched)
		return likeness.shares_word ? NK_MATCH_ELSEWHERE : NK_MATCH_POSSIBLE;
	if (likeness.is_faded && likeness.shares_data)
		return evidence->is_vouched ? NK_MATCH_EXACT : NK_MATCH_POSSIBLE;
	if (likeness.is_faded)
		return likeness.is_telling || evidence->has_begun ? NK_MATCH_EXACT : NK_MATCH_POSSIBLE;
	if (compare(evidence, evidence->file->copies[NK_FOUND], start, end).shares_word ||
	    compare(evidence, evidence->file->copies[NK_WANTED], start, end).shares_word)
		return NK_MATCH_ELSEWHERE;
	return evidence->has_begun ? NK_MATCH_EXACT : NK_MATCH_POSSIBLE;
}

/* A block that was being refilled holds the wanted bytes, then those of one cut command, then blank ones. */
static enum nk_match match_refill(const struct nk_evidence *evidence, uint64_t page, uint64_t end)
{
	const struct nk_bytes *held = &evidence->survey->bytes;
	enum nk_write_method method = evidence->survey->flash->chip.write_method;
	uint64_t tail = page + evidence->file->page_size;
	bool is_bytewise = method == NK_WRITE_BYTE || method == NK_WRITE_AAI_WORD;
	for (uint64_t at = tail; is_bytewise && at-- > page;)
		if (*nk_bytes_at(held, at) != *nk_bytes_at(evidence->file->copies[NK_WANTED], at))
			tail = nk_min(at + 2, end);
	if (!is_blank(evidence, held, tail, end))
		return NK_MATCH_ELSEWHERE;
	bool lacks_tail = !is_blank(evidence, evidence->file->copies[NK_WANTED], tail, end);
	if (is_bytewise)
		return lacks_tail ? NK_MATCH_EXACT : NK_MATCH_POSSIBLE;
	enum nk_match match = match_cut(evidence, evidence->file->copies[NK_WANTED], page, tail);
	if (!lacks_tail)
		return match;
	return match == NK_MATCH_ELSEWHERE ? NK_MATCH_POSSIBLE : NK_MATCH_EXACT;
}

static enum nk_match match_damage(struct nk_evidence *evidence, uint64_t page)
{
	uint64_t start = evidence->damage.start, end = nk_end(&evidence->damage);
	const struct nk_bytes *held = &evidence->survey->bytes;
	const uint8_t *now = nk_bytes_at(held, start), *found = nk_bytes_at(evidence->file->copies[NK_FOUND], start);
	const uint8_t *wanted = nk_bytes_at(evidence->file->copies[NK_WANTED], start);
	for (uint64_t i = 0; i < end - start; i++)
		evidence->keeps_rest &= found[i] != wanted[i] || now[i] == found[i];
	enum nk_match by_erase = match_cut(evidence, evidence->file->copies[NK_FOUND], start, end);
	enum nk_match by_refill = match_refill(evidence, page, end);
	/* What is left of a faded block tells the chip as well as whole data does. */
	struct likeness old = compare(evidence, evidence->file->copies[NK_FOUND], start, end);
	struct likeness new = compare(evidence, evidence->file->copies[NK_WANTED], start, end);
	evidence->has_data |= !is_blank(evidence, held, start, end) &&
			      ((old.is_faded && old.is_telling) || (new.is_faded &&new.is_telling));
	return by_erase > by_refill ? by_erase : by_refill;
}

static int check_witness(struct nk_evidence *evidence)
{
	const struct nk_survey *survey = evidence->survey;
	const struct nk_ranges *witness = &evidence->file->witness;
	const uint8_t *digest = evidence->file->digests.data;
	for (size_t i = 0; i < witness->count; i++) {
		uint64_t end = nk_end(&witness->items[i]);
		for (uint64_t at = witness->items[i].start; at < end;
		     at += NK_WITNESS_BLOCK, digest += NK_WITNESS_DIGEST) {
			uint8_t block[NK_WITNESS_BLOCK], actual[NORKIT_SHA256_SIZE];
			size_t length = nk_min(NK_WITNESS_BLOCK, end - at);
			if (!nk_ranges_contain(&survey->known, at, length))
				continue;
			int err = nk_bytes_read(&survey->bytes, at, block, length);
			if (err)
				return err;
			norkit_sha256(block, length, actual);
			if (memcmp(actual, digest, NK_WITNESS_DIGEST) != 0) {
				evidence->changed = (struct norkit_range){ at, length };
				evidence->has_data = false;
				return NORKIT_OK;
			}
			evidence->has_data |= !nk_is_erased(&survey->flash->chip, block, length);
		}
	}
	return NORKIT_OK;
}

static void match_pages(struct nk_evidence *evidence)
{
	const struct norkit_recovery *file = evidence->file;
	const struct nk_bytes *held = &evidence->survey->bytes;
	uint64_t unfinished = file->chip_size; /* The lowest page that is not new. */
	uint64_t changed_end = 0;	       /* Past the highest that is not old. */
	uint64_t untouched_end = 0;	       /* Past the highest that is old, and was to change. */
	evidence->is_vouched = evidence->has_same_id && !evidence->changed.length;
	evidence->has_begun = evidence->is_vouched || evidence->has_lifted_part;
	evidence->has_data |= evidence->has_begun;
	bool has_new_page = false;
	for (size_t i = 0; i < file->ranges.count; i++) {
		for (uint64_t at = file->ranges.items[i].start; at < nk_end(&file->ranges.items[i]);
		     at += file->page_size) {
			bool is_old = memcmp(nk_bytes_at(held, at), nk_bytes_at(evidence->file->copies[NK_FOUND], at),
					     file->page_size) == 0;
			bool is_new = memcmp(nk_bytes_at(held, at), nk_bytes_at(evidence->file->copies[NK_WANTED], at),
					     file->page_size) == 0;
			unfinished = is_new ? unfinished : nk_min(unfinished, at);
			changed_end = is_old ? changed_end : at + file->page_size;
			untouched_end = is_old && !is_new ? at + file->page_size : untouched_end;
			has_new_page |= is_new && !is_old;
			evidence->has_data |= (is_old || is_new) && !is_blank(evidence, held, at, at + file->page_size);
		}
	}
	evidence->has_begun |= has_new_page;
	evidence->is_old = !changed_end;
	evidence->is_new = unfinished == file->chip_size;
	evidence->keeps_rest = true;
	if (unfinished < file->stopped.start || changed_end > nk_end(&file->stopped))
		return;

	evidence->match = NK_MATCH_POSSIBLE;
	if (changed_end > unfinished) {
		size_t erase = nk_ranges_search(&file->erases, unfinished);
		evidence->damage = (struct norkit_range){ unfinished, file->page_size };
		if (nk_ranges_overlap(&file->erases, unfinished, 1))
			evidence->damage = file->erases.items[erase];
		evidence->match =
			changed_end > nk_end(&evidence->damage) ? NK_MATCH_NONE : match_damage(evidence, unfinished);
	} else if (evidence->has_same_id || evidence->has_lifted_part ||
		   (evidence->is_old && file->copies[NK_FOUND] != file->copies[NK_ORIGINAL])) {
		evidence->match = NK_MATCH_EXACT;
	}
	/* No sibling is half updated. */
	if (evidence->match && evidence->keeps_rest && has_new_page && untouched_end > changed_end)
		evidence->match = NK_MATCH_EXACT;
	/* One blank chip is like another. */
	if (evidence->match == NK_MATCH_EXACT && !evidence->has_data)
		evidence->match = NK_MATCH_POSSIBLE;
}

int nk_evidence_weigh(struct nk_evidence *evidence)
{
	int err = check_witness(evidence);
	if (!err && (!evidence->changed.length || evidence->has_same_id))
		match_pages(evidence);
	return err;
}
