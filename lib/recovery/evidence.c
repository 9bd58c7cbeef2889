/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A write goes up the addresses. Wherever it stops, the chip holds new pages, then at most one damaged page or erase
 * block, then old pages, and all else is as it was. Damage is compared in words: chance never keeps one whole, while
 * a sibling's own data always shares some.
 */
#include "lib/recovery/evidence.h"

#include <string.h>

#include "lib/util.h"
#include "lib/write/plan.h"

#define WORD 8
#define TELLING_BITS 32 /* Chance passes this many once in four billion times. */

/* How some bytes of the chip compare with a copy of them. */
struct likeness {
	bool is_faded;	  /* Its bits, or erased ones: what a cut erase or program leaves. */
	bool is_telling;  /* Other data would not pass for faded. Anything does, over a copy that is all zeros. */
	bool shares_word; /* Blank or not. */
	bool shares_data; /* A word that is not blank. */
};

static bool is_blank(const struct nk_evidence *evidence, const uint8_t *data, uint64_t start, uint64_t end)
{
	return start >= end || nk_is_erased(&evidence->survey->flash->chip, data + start, end - start);
}

static struct likeness compare(const struct nk_evidence *evidence, const uint8_t *copy, uint64_t start, uint64_t end)
{
	const uint8_t *held = evidence->survey->data;
	uint8_t erased = evidence->survey->flash->chip.erased_value;
	struct likeness likeness = { .is_faded = true };
	uint64_t tested_bits = 0;
	for (uint64_t at = start; at < end; at++) {
		likeness.is_faded &= !((held[at] ^ copy[at]) & (held[at] ^ erased));
		if (held[at] != erased)
			tested_bits += __builtin_popcount((uint8_t) ~(copy[at] ^ erased));
	}
	likeness.is_telling = tested_bits >= TELLING_BITS || is_blank(evidence, held, start, end);
	for (uint64_t at = start; at < end; at += WORD) {
		bool is_equal = memcmp(held + at, copy + at, nk_min(WORD, end - at)) == 0;
		likeness.shares_word |= is_equal;
		likeness.shares_data |= is_equal && !is_blank(evidence, held, at, nk_min(at + WORD, end));
	}
	return likeness;
}

/* Whether a cut erase or program of @copy explains these bytes. Noise is no proof: random data of its own is alike. */
static enum nk_match match_cut(const struct nk_evidence *evidence, const uint8_t *copy, uint64_t start, uint64_t end)
{
	struct likeness likeness = compare(evidence, copy, start, end);
	if (is_blank(evidence, copy, start, end) && !evidence->is_vouched)
		return likeness.shares_word ? NK_MATCH_ELSEWHERE : NK_MATCH_POSSIBLE;
	if (likeness.is_faded && likeness.shares_data)
		return evidence->is_vouched ? NK_MATCH_EXACT : NK_MATCH_POSSIBLE;
	if (likeness.is_faded)
		return likeness.is_telling || evidence->has_begun ? NK_MATCH_EXACT : NK_MATCH_POSSIBLE;
	if (compare(evidence, evidence->found, start, end).shares_word ||
	    compare(evidence, evidence->wanted, start, end).shares_word)
		return NK_MATCH_ELSEWHERE;
	return evidence->has_begun ? NK_MATCH_EXACT : NK_MATCH_POSSIBLE;
}

/* A block that was being refilled holds the wanted bytes, then those of one cut command, then blank ones. */
static enum nk_match match_refill(const struct nk_evidence *evidence, uint64_t page, uint64_t end)
{
	const uint8_t *held = evidence->survey->data;
	enum nk_write_method method = evidence->survey->flash->chip.write_method;
	uint64_t tail = page + evidence->file->page_size;
	bool is_bytewise = method == NK_WRITE_BYTE || method == NK_WRITE_AAI_WORD;
	for (uint64_t at = tail; is_bytewise && at-- > page;)
		if (held[at] != evidence->wanted[at])
			tail = nk_min(at + 2, end);
	if (!is_blank(evidence, held, tail, end))
		return NK_MATCH_ELSEWHERE;
	bool lacks_tail = !is_blank(evidence, evidence->wanted, tail, end);
	if (is_bytewise)
		return lacks_tail ? NK_MATCH_EXACT : NK_MATCH_POSSIBLE;
	enum nk_match match = match_cut(evidence, evidence->wanted, page, tail);
	if (!lacks_tail)
		return match;
	return match == NK_MATCH_ELSEWHERE ? NK_MATCH_POSSIBLE : NK_MATCH_EXACT;
}

static enum nk_match match_damage(struct nk_evidence *evidence, uint64_t page)
{
	uint64_t start = evidence->damage.start, end = nk_end(&evidence->damage);
	const uint8_t *held = evidence->survey->data;
	for (uint64_t at = start; at < end; at++)
		evidence->keeps_rest &= evidence->found[at] != evidence->wanted[at] || held[at] == evidence->found[at];
	enum nk_match by_erase = match_cut(evidence, evidence->found, start, end);
	enum nk_match by_refill = match_refill(evidence, page, end);
	/* What is left of a faded block tells the chip as well as whole data does. */
	struct likeness old = compare(evidence, evidence->found, start, end);
	struct likeness new = compare(evidence, evidence->wanted, start, end);
	evidence->has_data |= !is_blank(evidence, held, start, end) &&
			      ((old.is_faded && old.is_telling) || (new.is_faded &&new.is_telling));
	return by_erase > by_refill ? by_erase : by_refill;
}

static void check_witness(struct nk_evidence *evidence)
{
	const struct nk_ranges *witness = &evidence->file->witness;
	const uint8_t *digest = evidence->file->digests.data;
	for (size_t i = 0; i < witness->count; i++) {
		uint64_t end = nk_end(&witness->items[i]);
		for (uint64_t at = witness->items[i].start; at < end;
		     at += NK_WITNESS_BLOCK, digest += NK_WITNESS_DIGEST) {
			uint8_t actual[NORKIT_SHA256_SIZE];
			size_t length = nk_min(NK_WITNESS_BLOCK, end - at);
			if (!nk_ranges_contain(&evidence->survey->known, at, length))
				continue;
			norkit_sha256(evidence->survey->data + at, length, actual);
			if (memcmp(actual, digest, NK_WITNESS_DIGEST) != 0) {
				evidence->changed = (struct norkit_range){ at, length };
				evidence->has_data = false;
				return;
			}
			evidence->has_data |= !is_blank(evidence, evidence->survey->data, at, at + length);
		}
	}
}

void nk_evidence_weigh(struct nk_evidence *evidence)
{
	const struct norkit_recovery *file = evidence->file;
	const uint8_t *held = evidence->survey->data;
	uint64_t unfinished = file->chip_size; /* The lowest page that is not new. */
	uint64_t changed_end = 0;	       /* Past the highest that is not old. */
	uint64_t untouched_end = 0;	       /* Past the highest that is old, and was to change. */
	check_witness(evidence);
	if (evidence->changed.length && !evidence->has_same_id)
		return;
	evidence->is_vouched = evidence->has_same_id && !evidence->changed.length;
	evidence->has_begun = evidence->is_vouched || evidence->has_lifted_part;
	evidence->has_data |= evidence->has_begun;
	bool has_new_page = false;
	for (size_t i = 0; i < file->ranges.count; i++) {
		for (uint64_t at = file->ranges.items[i].start; at < nk_end(&file->ranges.items[i]);
		     at += file->page_size) {
			bool is_old = memcmp(held + at, evidence->found + at, file->page_size) == 0;
			bool is_new = memcmp(held + at, evidence->wanted + at, file->page_size) == 0;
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
